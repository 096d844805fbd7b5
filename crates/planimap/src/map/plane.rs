//! A map without the caller's data: its source curves, its topology, and the ids of both.

use std::collections::BTreeSet;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use kurbo::Vec2;
use planimap_curve::{
    Bounds, Chain, EdgeIndex, NodedEdges, Pace, Source, Stop, Table, TableIndex, TooLarge, VertexIndex, Watch,
    parallel, table_index,
};
use planimap_exact::{FinePoint, Point, Vector};
use planimap_flatten::Tolerance;
use planimap_topology::{Corridor, Dcel, Face, Locator};

use super::handles::Handles;
use super::{CurveId, EdgeId, FaceId, VertexId};
use crate::builder::{DEFAULT_SEGMENT_LIMIT, Progress};
use crate::drawing::Drawing;
use crate::{Error, Rounding, measure};

/// In an edit, an edge or a stretch weighs about as much as so many light items.
pub(super) const HEAVY: usize = 64;

table_index! {
    /// Names a source curve. Curves are only ever added to the drawing; one that has no id is forgotten.
    pub(crate) CurveIndex
}

impl CurveIndex {
    pub(crate) fn of(source: &Source) -> Self {
        Self::at(source.curve as usize)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plane {
    pub(crate) drawing: Drawing,
    pub(crate) dcel: Dcel,
    pub(crate) rounding: Rounding,
    pub(crate) tolerance: Tolerance,
    pub(super) repairs: planimap_curve::Repairs,
    /// The most segments that one edit may round.
    pub(super) segment_limit: usize,
    /// What edits report to. It holds nothing of the map, which stays as safe to unwind past as its data is.
    pub(super) progress: Option<Arc<AssertUnwindSafe<Progress>>>,
    pub(super) vertices: Handles<VertexId, VertexIndex>,
    pub(super) edges: Handles<EdgeId, EdgeIndex>,
    pub(super) faces: Handles<FaceId, Face>,
    pub(crate) curves: Handles<CurveId, CurveIndex>,
    /// The erased ranges of each curve: ascending, and with gaps between them.
    pub(crate) erased: Table<CurveIndex, Vec<[f64; 2]>>,
    /// The number of segments of each curve.
    pub(super) lengths: Table<CurveIndex, usize>,
    /// A box around the rounded control points of the curves. It may be too large.
    pub(super) extent: Bounds,
    pub(super) locator: OnceLock<Locator>,
}

impl Plane {
    pub(crate) fn of(
        drawing: Drawing,
        rounding: Rounding,
        tolerance: Tolerance,
        watch: &Watch<'_>,
    ) -> Result<Self, Error> {
        parallel::on_pool(Rounding::effort(&drawing.curves), || {
            let (noded, repairs) = rounding.node(&drawing.curves, tolerance, watch)?;
            watch.stage(0.9).map_err(Error::of_stop)?;
            let periods: Vec<_> =
                drawing.curves.iter().map(|curve| curve.is_closed().then(|| curve.segment_count() as f64)).collect();
            let joined =
                noded.joined(&|curve| periods[curve as usize], &|_| false).map_err(|TooLarge| Error::TooLarge)?;
            watch.stage(1.0).map_err(Error::of_stop)?;
            let dcel = Dcel::watched(joined, watch).map_err(Error::of_stop)?;
            Ok(Self { repairs, segment_limit: watch.limit(), ..Self::new(drawing, dcel, rounding, tolerance) })
        })
    }

    pub(crate) fn new(drawing: Drawing, dcel: Dcel, rounding: Rounding, tolerance: Tolerance) -> Self {
        let lengths: Table<CurveIndex, usize> = drawing.curves.iter().map(Chain::segment_count).collect();
        let (vertices, edges) = (dcel.noded().vertices().indices(), dcel.noded().edges());
        let (vertices, edges) = parallel::join(edges.len(), || Handles::new(vertices), || Handles::new(edges));
        Self {
            vertices,
            edges,
            faces: Handles::new(dcel.faces()),
            curves: Handles::new(lengths.indices()),
            erased: Table::filled(Vec::new(), lengths.len()),
            extent: extent_of(drawing.curves.points()),
            locator: OnceLock::new(),
            repairs: Default::default(),
            segment_limit: DEFAULT_SEGMENT_LIMIT,
            progress: None,
            lengths,
            drawing,
            dcel,
            rounding,
            tolerance,
        }
    }

    /// Holds a rounding to the limit, and reports to nobody.
    pub(super) fn quiet_watch(&self) -> Watch<'static> {
        Watch::new(None, self.segment_limit)
    }

    pub(super) fn noded(&self) -> &NodedEdges {
        self.dcel.noded()
    }

    pub(super) fn locator(&self) -> &Locator {
        self.locator.get_or_init(|| Locator::new(&self.dcel))
    }

    pub(super) fn chain_of(&self, curve: CurveIndex) -> Chain<'_, FinePoint> {
        self.drawing.curves.get(curve.position())
    }

    /// The last parameter of a curve, if it is closed.
    pub(super) fn period(&self, curve: u32) -> Option<f64> {
        let curve = CurveIndex::at(curve as usize);
        self.chain_of(curve).is_closed().then_some(self.lengths[curve] as f64)
    }

    /// The edges with a source that is not erased, of a curve.
    pub(super) fn edges_of(&self, curve: CurveIndex) -> Vec<EdgeIndex> {
        // Nothing can stop a watch that has no report and no limit.
        self.edges_of_any(&[curve].into(), &Pace::new(&Watch::default())).unwrap_or_default()
    }

    /// The same for several curves.
    pub(super) fn edges_of_any(&self, curves: &BTreeSet<CurveIndex>, pace: &Pace<'_>) -> Result<Vec<EdgeIndex>, Stop> {
        let near = self
            .edges_near(curves.iter().flat_map(|&curve| self.chain_of(curve).segments()), self.reach(), pace)?
            .into_iter();
        Ok(near
            .filter(|&edge| self.noded().sources(edge).iter().any(|one| curves.contains(&CurveIndex::of(one))))
            .collect())
    }

    /// Rounding a curve can touch no edge that is further away than so many steps.
    pub(super) fn reach(&self) -> f64 {
        self.rounding.bound(self.tolerance) + 1.0
    }

    /// Every edge within so many steps of some source segments or points, and hardly any other.
    pub(super) fn edges_near<'a>(
        &self,
        segments: impl Iterator<Item = &'a [FinePoint]>,
        reach: f64,
        pace: &Pace<'_>,
    ) -> Result<BTreeSet<EdgeIndex>, Stop> {
        let mut found = BTreeSet::new();
        for segment in segments {
            let origin = segment[0].rounded();
            let own = fine_offsets(origin, segment);
            // It holds all that may be judged near, so the answer does not depend on the shape of the index.
            let corridor = Corridor::around(segment, reach + 1.5);
            self.locator().search_along(&self.dcel, &corridor, |edge, other| {
                let goes_on = !pace.watch().is_stopped() && pace.spend(HEAVY).is_ok();
                if goes_on
                    && !found.contains(&edge)
                    && measure::come_near(&own, &measure::offsets_from(origin, other), reach)
                {
                    found.insert(edge);
                }
            });
            pace.spend(HEAVY)?;
        }
        pace.watch().check().map(|()| found)
    }
}

pub(super) fn extent_of(points: &[FinePoint]) -> Bounds {
    points.iter().fold(Bounds::EMPTY, |all, point| all.union(Bounds::around(&[point.rounded()])))
}

/// Fine points, in steps from a grid point.
pub(super) fn fine_offsets(origin: Point, points: &[FinePoint]) -> Vec<Vec2> {
    let origin = FinePoint::from(origin);
    points.iter().map(|p| Vec2::new((p.x - origin.x) as f64, (p.y - origin.y) as f64) / FinePoint::PER_STEP).collect()
}

/// A box around all that is within `reach` of some points, which are in steps from `origin`.
pub(super) fn window(origin: Point, points: &[Vec2], reach: f64) -> Bounds {
    let corner = |point: &Vec2, reach: f64| {
        origin + Vector { x: (2.0 * (point.x + reach)) as i64, y: (2.0 * (point.y + reach)) as i64 }
    };
    points.iter().fold(Bounds::EMPTY, |all, point| {
        all.union(Bounds::between(corner(point, -reach - 1.0), corner(point, reach + 1.0)))
    })
}
