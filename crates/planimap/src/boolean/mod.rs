//! Booleans: labels on the faces of the operands' map, and the outlines of what is labelled.

mod clip;
mod cover;
pub(crate) mod cull;
mod dissolve;
mod kept;
mod rings;

pub use clip::Clipped;
pub(crate) use cover::label_faces;
pub use cover::{Cover, FillRule};
pub(crate) use dissolve::dissolved;
use hashbrown::HashMap;
use planimap_curve::{Chains, EdgeIndex, Source, Table, Watch, parallel};
use planimap_exact::FinePoint;
use planimap_topology::{Dcel, Face, Outlines, Side};

use crate::drawing::Drawing;
use crate::{Region, Rounding};
use rings::RingWriter;

/// A connected area that one set of operands covers.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    region: Region,
    operands: Vec<usize>,
}

impl Piece {
    /// The area. It has one patch.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// The positions of the operands that cover it, ascending. There is at least one.
    pub fn operands(&self) -> &[usize] {
        &self.operands
    }
}

/// The operands of one call, and their map.
///
/// Once the watch has stopped, reading them ends early with nothing of use, and the call fails when it next asks.
pub(crate) struct Operands<'a> {
    pub(crate) watch: &'a Watch<'a>,
    pub(crate) drawing: Drawing,
    pub(crate) dcel: Dcel,
    pub(crate) rounding: Rounding,
}

/// A map that results are read off: that of some operands, or one that is kept.
#[derive(Clone, Copy)]
pub(crate) struct Arranged<'a> {
    pub(crate) drawing: &'a Drawing,
    pub(crate) dcel: &'a Dcel,
    /// Whether source segments are to come back as they came, where nothing cuts them any more. For that each edge must
    /// be one segment, which in a kept map it is not.
    pub(crate) restores_sources: bool,
    #[cfg_attr(not(feature = "bezier"), expect(dead_code))]
    pub(crate) watch: &'a Watch<'a>,
}

impl Arranged<'_> {
    pub(crate) fn region(self, outlines: &Outlines) -> Region {
        RingWriter::new(self, outlines).region(outlines.patches())
    }
}

impl Operands<'_> {
    fn arranged(&self) -> Arranged<'_> {
        let restores_sources = self.rounding.keeps_curves();
        Arranged { drawing: &self.drawing, dcel: &self.dcel, restores_sources, watch: self.watch }
    }

    fn outlines<L: PartialEq>(&self, labels: &Table<Face, Option<L>>) -> Outlines {
        Outlines::watched(&self.dcel, labels, self.watch).unwrap_or_default()
    }

    /// Labels the faces that any operand covers.
    pub(crate) fn filled(&self) -> Table<Face, Option<()>> {
        self.label(0, |cover| (cover.count() > 0).then_some(()))
    }

    pub(crate) fn label<L: Clone>(
        &self,
        first_operand: usize,
        label: impl FnMut(&Cover<'_>) -> Option<L>,
    ) -> Table<Face, Option<L>> {
        label_faces(&self.dcel, &self.drawing.catalogue, first_operand, self.watch, label)
    }

    pub(crate) fn region(&self, mut keep: impl FnMut(&Cover<'_>) -> bool) -> Region {
        self.region_of(&self.label(0, |cover| keep(cover).then_some(())))
    }

    pub(crate) fn region_of(&self, labels: &Table<Face, Option<()>>) -> Region {
        parallel::on_pool(self.dcel.noded().point_count(), || self.arranged().region(&self.outlines(labels)))
    }

    pub(crate) fn without_overlaps(self) -> Region {
        let outlines = self.outlines(&self.filled());
        let mut region = self.arranged().region(&outlines);
        region.as_given = self.are_the_sources(outlines.sides()).then(|| self.drawing.curves.map(FinePoint::rounded));
        region
    }

    /// Whether some sides are, between them, all source segments as they came, and all run one way along those.
    fn are_the_sources(&self, sides: &[Side]) -> bool {
        let (noded, curves) = (self.dcel.noded(), &self.drawing.curves);
        let given_legs = curves.points().len() - curves.len();
        if sides.len() != noded.edges().len()
            || sides.iter().map(|&side| self.dcel.chain(side).points.len() - 1).sum::<usize>() != given_legs
        {
            return false;
        }
        let mut stretches: Vec<(Source, Side)> = sides
            .iter()
            .flat_map(|&side| noded.sources(side.edge()).iter().map(move |&source| (source, side)))
            .collect();
        stretches.sort_unstable_by_key(|(source, _)| (source.curve, source.from.to_bits()));
        let mut found = Chains::with_capacity(curves.points().len());
        for of_curve in stretches.chunk_by(|a, b| a.0.curve == b.0.curve) {
            of_curve.iter().for_each(|&(source, side)| found.append(self.dcel.chain(side), source.reversed));
            found.finish();
        }
        let runs_along = |(source, side): &(Source, Side)| source.reversed == side.is_backward();
        stretches.windows(2).all(|pair| runs_along(&pair[0]) == runs_along(&pair[1]))
            && found.map(FinePoint::from) == *curves
    }

    pub(crate) fn pieces(&self) -> Vec<Piece> {
        let (mut sets, mut numbers): (Vec<Vec<usize>>, HashMap<Vec<usize>, usize>) = Default::default();
        let labels = self.label(0, |cover| {
            let number = |set: &Vec<usize>| {
                sets.push(set.clone());
                sets.len() - 1
            };
            (cover.count() > 0).then(|| *numbers.entry(cover.operands()).or_insert_with_key(number))
        });
        let outlines = self.outlines(&labels);
        let writer = RingWriter::new(self.arranged(), &outlines);
        let piece = |patch: &(_, _)| {
            let operands = sets[labels[patch.0]?].clone();
            Some(Piece { region: writer.region(std::slice::from_ref(patch)), operands })
        };
        let mut pieces: Vec<Piece> = outlines.patches().iter().filter_map(piece).collect();
        pieces.sort_by(|a, b| a.region.chains().cmp(b.region.chains()));
        pieces
    }

    pub(crate) fn has_overlaps(&self) -> bool {
        let filled = self.filled();
        self.dcel.noded().edges().any(|edge| self.is_overlap(edge, |face| filled[face].is_some()))
    }

    /// Whether an edge is anything but whole segments of one curve, with the fill on just one side.
    pub(crate) fn is_overlap(&self, edge: EdgeIndex, is_filled: impl Fn(Face) -> bool) -> bool {
        let is_whole = |source: &Source| source.from.fract() == 0.0 && source.to.fract() == 0.0;
        let [left, right] = self.dcel.faces_beside(edge).map(is_filled);
        left == right || !matches!(self.dcel.noded().sources(edge), [only] if is_whole(only))
    }
}
