//! Writes the cells of a piece as geometry. Every joint is kept, so neighbours have the same points.

use geo_types::{Geometry, LineString, MultiLineString, MultiPoint, MultiPolygon, Point};
use planimap_curve::Watch;
use planimap_topology::{Outliner, Side};

use super::Laid;
use super::cells::Group;
use crate::geo::{coord, polygon};

pub(super) struct Assembler<'a> {
    overlay: Laid<'a>,
    outliner: Outliner<'a>,
    watch: &'a Watch<'a>,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(overlay: Laid<'a>, watch: &'a Watch<'a>) -> Self {
        Self { overlay, outliner: Outliner::new(&overlay.map.dcel), watch }
    }

    /// The polygons, the lines and the points, as far as there are any.
    pub(super) fn geometries(&mut self, group: &Group) -> impl Iterator<Item = Geometry> + use<> {
        let outlines = self.outliner.outline(&group.faces);
        let rings = |rings: std::ops::Range<u32>| rings.map(|ring| self.line(outlines.ring(ring).iter().copied()));
        let polygons = outlines.patches().iter().map(|patch| polygon(rings(patch.1.clone()).collect())).collect();

        let (dcel, grid) = (&self.overlay.map.dcel, self.overlay.layers.drawing.grid);
        let mut stretches: Vec<_> =
            group.edges.iter().map(|&(source, edge)| (source, Side::of(edge, source.reversed))).collect();
        stretches.sort_by_key(|(source, _)| (source.curve, source.from.to_bits(), source.to.to_bits()));
        let runs = stretches.chunk_by(|a, b| a.0.curve == b.0.curve && dcel.origin(a.1.twin()) == dcel.origin(b.1));
        let lines = runs.map(|run| self.line(run.iter().map(|&(_, side)| side))).collect();

        let mut points = group.points.clone();
        points.sort_unstable();
        let points = points.into_iter().map(|point| Point(coord(grid.to_user(point)))).collect();
        [one_or_many(polygons, MultiPolygon), one_or_many(lines, MultiLineString), one_or_many(points, MultiPoint)]
            .into_iter()
            .flatten()
    }

    fn line(&self, sides: impl Iterator<Item = Side>) -> LineString {
        let mut coords = Vec::new();
        for side in sides {
            let points = self.overlay.map.dcel.chain(side).points;
            let at = |i: usize| points[if side.is_backward() { points.len() - 1 - i } else { i }];
            let fresh = usize::from(!coords.is_empty())..points.len();
            coords.extend(fresh.map(|i| coord(self.overlay.layers.drawing.grid.to_user(at(i)))));
        }
        self.watch.grow(coords.len());
        LineString(coords)
    }
}

fn one_or_many<T: Into<Geometry>, M: Into<Geometry>>(mut parts: Vec<T>, many: fn(Vec<T>) -> M) -> Option<Geometry> {
    if parts.len() > 1 { Some(many(parts).into()) } else { parts.pop().map(Into::into) }
}
