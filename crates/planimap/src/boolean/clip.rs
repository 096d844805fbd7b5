//! Clips curves, open ones too, by a window.

use kurbo::BezPath;
use planimap_curve::{Chains, Source};
use planimap_exact::Point;
use planimap_topology::Side;

use super::Operands;
use super::kept::{Kept, Kind, Node};
use crate::Polycurve;
use crate::grid::Grid;

/// What clipping leaves of some curves. The parts keep the order and the direction of their curves.
///
/// Parts meet only at joints. Curves that coincide each keep their own copy of the stretch.
#[derive(Clone, Debug, PartialEq)]
pub struct Clipped {
    grid: Grid,
    parts: Chains<Point>,
    inputs: Vec<usize>,
}

impl Clipped {
    /// The grid's step.
    pub fn step(&self) -> f64 {
        self.grid.step()
    }

    /// Each part, with the position of the input that it is from.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (usize, Polycurve<'_>)> + Clone {
        self.inputs.iter().copied().zip(self.parts.iter().map(|chain| Polycurve::new(chain, self.grid)))
    }

    /// The length of all parts.
    pub fn length(&self) -> f64 {
        self.parts().fold(0.0, |length, (_, part)| length + part.length())
    }

    /// All parts as one path. See [`Polycurve::to_bez_path`].
    pub fn to_bez_path(&self) -> BezPath {
        self.parts().flat_map(|(_, part)| part.to_bez_path()).collect()
    }
}

impl Operands<'_> {
    /// The last input is the window.
    pub(crate) fn clipped(&self, inside: bool) -> Clipped {
        let (dcel, catalogue) = (&self.dcel, &self.drawing.catalogue);
        let window = catalogue.inputs - 1;
        let input_of = |source: &Source| catalogue.place(source.curve as usize, 0).input;
        let covered = self.label(window, |cover| cover.contains(window).then_some(()));
        let is_inside = |edge| dcel.faces_beside(edge).iter().any(|&face| covered[face].is_some());

        let mut stretches: Vec<(Source, Side)> = Vec::new();
        for edge in dcel.noded().edges().filter(|&edge| is_inside(edge) == inside) {
            let drawn = dcel.noded().sources(edge).iter().filter(|source| input_of(source) < window);
            stretches.extend(drawn.map(|source| (*source, Side::of(edge, source.reversed))));
        }
        stretches.sort_by_key(|(source, _)| (source.curve, source.from.to_bits(), source.to.to_bits()));

        let mut parts: Vec<&[(Source, Side)]> = Vec::new();
        for of_curve in stretches.chunk_by_mut(|a, b| a.0.curve == b.0.curve) {
            let curve = self.drawing.curves.get(of_curve[0].0.curve as usize);
            let period = curve.is_closed().then(|| curve.segment_count() as f64);
            let runs_on = |(a, a_side): &(Source, Side), (b, b_side): &(Source, Side)| {
                (a.to == b.from || (Some(a.to) == period && b.from == 0.0))
                    && dcel.origin(a_side.twin()) == dcel.origin(*b_side)
            };
            // The start of a closed curve is no reason to end a part.
            if runs_on(&of_curve[of_curve.len() - 1], &of_curve[0]) {
                let last_part = of_curve.chunk_by(runs_on).last().map_or(0, <[_]>::len);
                of_curve.rotate_right(last_part);
            }
            parts.extend(of_curve.chunk_by(runs_on));
        }

        // A part's ends stay, and so does a vertex at which a curve turns straight back.
        let ends = |part: &[(Source, Side)]| [part[0].1, part[part.len() - 1].1.twin()].map(|side| dcel.origin(side));
        let turns = parts.iter().flat_map(|part| part.windows(2)).filter(|pair| pair[1].1 == pair[0].1.twin());
        let pinned: Vec<_> =
            parts.iter().flat_map(|part| ends(part)).chain(turns.map(|pair| dcel.origin(pair[1].1))).collect();
        let kept =
            Kept::new(self.arranged(), parts.iter().flat_map(|part| part.iter().map(|&(_, side)| side)), &pinned);
        let mut clipped = Clipped { grid: self.drawing.grid, parts: Chains::default(), inputs: Vec::new() };
        for part in parts {
            let mut nodes = Vec::new();
            part.iter().for_each(|&(_, side)| kept.list(side, &mut nodes));
            nodes.push(Node { point: dcel.noded().vertices()[ends(part)[1]], kind: Kind::Pinned, begins_curve: false });
            for (position, node) in nodes.iter().enumerate() {
                if node.kind != Kind::Loose || !node.is_idle(&nodes[position - 1], &nodes[position + 1]) {
                    clipped.parts.push(node.point, node.kind == Kind::Handle);
                }
            }
            clipped.parts.finish();
            clipped.inputs.push(input_of(&part[0].0));
        }
        clipped
    }
}
