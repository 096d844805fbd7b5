//! Which operands cover each face.
//!
//! One set of winding numbers is carried from face to face and changed at each edge, so the cost does not grow with
//! the number of operands.

use planimap_curve::{EdgeIndex, Table, TableIndex, Watch, parallel};
use planimap_topology::{Dcel, Face, Side, Walker};

use crate::drawing::Catalogue;

/// Which winding numbers count as inside a shape. An anticlockwise ring winds +1 around its inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FillRule {
    /// Any but zero.
    #[default]
    NonZero,
    /// The odd ones.
    EvenOdd,
    /// Those above zero.
    Positive,
    /// Those below zero.
    Negative,
}

impl FillRule {
    /// Whether a winding number is inside.
    #[inline]
    pub fn fills(self, winding: i32) -> bool {
        match self {
            Self::NonZero => winding != 0,
            Self::EvenOdd => winding % 2 != 0,
            Self::Positive => winding > 0,
            Self::Negative => winding < 0,
        }
    }
}

/// The operands over one face. An operand is named by its position in the call.
#[derive(Debug)]
pub struct Cover<'a> {
    states: &'a [OperandState],
    covering: &'a [usize],
}

impl Cover<'_> {
    /// How many operands cover the face.
    pub fn count(&self) -> usize {
        self.covering.len()
    }

    /// How many operands there are in all.
    pub fn operand_count(&self) -> usize {
        self.states.len()
    }

    /// Whether an operand covers the face.
    pub fn contains(&self, operand: usize) -> bool {
        self.states.get(operand).is_some_and(|state| state.filled_shapes > 0)
    }

    /// How often an operand's curves wind around the face.
    pub fn winding(&self, operand: usize) -> i32 {
        self.states.get(operand).map_or(0, |state| state.winding)
    }

    /// The operands that cover the face, ascending.
    pub fn operands(&self) -> Vec<usize> {
        let mut operands = self.covering.to_vec();
        operands.sort_unstable();
        operands
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct OperandState {
    winding: i32,
    filled_shapes: u32,
    /// Its position among the covering operands, while it is one.
    slot: usize,
}

/// For an edge with one source: twice the number of its shape, plus one if it runs against the edge.
type Owner = u32;
/// The owner of any other edge.
const SHARED: Owner = u32::MAX;

struct Labeller<'a, L, F> {
    /// The walk strays all over the map, so what it needs of an edge is kept small.
    owners: Table<EdgeIndex, Owner>,
    catalogue: &'a Catalogue,
    dcel: &'a Dcel,
    first_operand: usize,
    shape_windings: Vec<i32>,
    /// For each shape: one if it is filled, less one for each of its holes that is.
    depths: Vec<i32>,
    states: Vec<OperandState>,
    covering: Vec<usize>,
    label: F,
    labels: Table<Face, Option<L>>,
}

/// Labels each bounded face. Inputs before `first_operand` are only drawn, and cover nothing.
/// If the watch is stopped, no face has a label.
pub(crate) fn label_faces<L: Clone>(
    dcel: &Dcel,
    catalogue: &Catalogue,
    first_operand: usize,
    watch: &Watch<'_>,
    label: impl FnMut(&Cover<'_>) -> Option<L>,
) -> Table<Face, Option<L>> {
    let owner = |edge: usize| match dcel.noded().sources(EdgeIndex::at(edge)) {
        [only] => u32::try_from(2 * catalogue.curves[only.curve as usize].shape + usize::from(only.reversed))
            .unwrap_or(SHARED),
        _ => SHARED,
    };
    let mut labeller = Labeller {
        owners: parallel::table(dcel.noded().edges().len(), owner).into(),
        catalogue,
        dcel,
        first_operand,
        shape_windings: vec![0; catalogue.shapes.len()],
        depths: vec![0; catalogue.shapes.len()],
        states: vec![OperandState::default(); catalogue.inputs],
        covering: Vec::new(),
        label,
        labels: Table::filled(None, dcel.faces().len()),
    };
    match dcel.walk_watched(&mut labeller, watch) {
        Ok(()) => labeller.labels,
        Err(_) => Table::filled(None, dcel.faces().len()),
    }
}

impl<L, F> Labeller<'_, L, F> {
    /// Steps over a curve of a shape. The winding number is one higher on its left than on its right.
    #[inline]
    fn wind(&mut self, shape: usize, is_to_left: bool) {
        let (entry, winding, change) =
            (self.catalogue.shapes[shape], &mut self.shape_windings[shape], if is_to_left { 1 } else { -1 });
        if entry.input < self.first_operand {
            return;
        }
        let filling = i32::from(entry.fill_rule.fills(*winding + change)) - i32::from(entry.fill_rule.fills(*winding));
        *winding += change;
        let depth = &mut self.depths[shape - entry.to_shell as usize];
        let was_filled = *depth > 0;
        *depth += if entry.to_shell == 0 { filling } else { -filling };
        let is_filled = *depth > 0;
        let state = &mut self.states[entry.input];
        state.winding += change;
        state.filled_shapes = state.filled_shapes + u32::from(is_filled) - u32::from(was_filled);
        match (was_filled, is_filled, state.filled_shapes) {
            (false, true, 1) => {
                state.slot = self.covering.len();
                self.covering.push(entry.input);
            }
            (true, false, 0) => {
                let slot = state.slot;
                self.states[self.covering[self.covering.len() - 1]].slot = slot;
                self.covering.swap_remove(slot);
            }
            _ => {}
        }
    }
}

impl<L, F: FnMut(&Cover<'_>) -> Option<L>> Walker for Labeller<'_, L, F> {
    fn cross(&mut self, side: Side) {
        match self.owners[side.edge()] {
            SHARED => {
                for source in self.dcel.noded().sources(side.edge()) {
                    self.wind(
                        self.catalogue.curves[source.curve as usize].shape,
                        source.reversed == side.is_backward(),
                    );
                }
            }
            owner => self.wind(owner as usize / 2, (owner & 1 == 1) == side.is_backward()),
        }
    }

    fn arrive(&mut self, face: Face) {
        self.labels[face] = (self.label)(&Cover { states: &self.states, covering: &self.covering });
    }
}
