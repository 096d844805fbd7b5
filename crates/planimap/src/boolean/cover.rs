//! Which operands cover each face.
//!
//! One set of winding numbers is carried from face to face and changed at each edge, so the cost does not grow with
//! the number of operands.

use planimap_curve::Table;
use planimap_topology::{Dcel, Face, Side, Walker};

use crate::drawing::Catalogue;

/// Which winding numbers count as inside a shape. An anticlockwise ring winds +1 around its inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

struct Labeller<'a, L, F> {
    catalogue: &'a Catalogue,
    dcel: &'a Dcel,
    first_operand: usize,
    shape_windings: Vec<i32>,
    states: Vec<OperandState>,
    covering: Vec<usize>,
    label: F,
    labels: Table<Face, Option<L>>,
}

/// Labels each bounded face. Inputs before `first_operand` are only drawn, and cover nothing.
pub(crate) fn label_faces<L: Clone>(
    dcel: &Dcel,
    catalogue: &Catalogue,
    first_operand: usize,
    label: impl FnMut(&Cover<'_>) -> Option<L>,
) -> Table<Face, Option<L>> {
    let mut labeller = Labeller {
        catalogue,
        dcel,
        first_operand,
        shape_windings: vec![0; catalogue.shapes.len()],
        states: vec![OperandState::default(); catalogue.inputs],
        covering: Vec::new(),
        label,
        labels: Table::filled(None, dcel.faces().len()),
    };
    dcel.walk(&mut labeller);
    labeller.labels
}

impl<L, F: FnMut(&Cover<'_>) -> Option<L>> Walker for Labeller<'_, L, F> {
    fn cross(&mut self, side: Side) {
        let catalogue = self.catalogue;
        for source in self.dcel.noded().sources(side.edge()) {
            let shape = catalogue.curves[source.curve as usize].shape;
            let (entry, winding) = (catalogue.shapes[shape], &mut self.shape_windings[shape]);
            if entry.input < self.first_operand {
                continue;
            }
            // The winding number is one higher on a curve's left than on its right.
            let change = if source.reversed == side.is_backward() { 1 } else { -1 };
            let (was_filled, is_filled) = (entry.fill_rule.fills(*winding), entry.fill_rule.fills(*winding + change));
            *winding += change;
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

    fn arrive(&mut self, face: Face) {
        self.labels[face] = (self.label)(&Cover { states: &self.states, covering: &self.covering });
    }
}
