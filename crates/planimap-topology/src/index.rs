//! The spatial index of a map's edges.
//!
//! An edge is held in stretches of a few segments, by their boxes. Where many boxes lie over one another they tell
//! nothing, so the segments of such a *crowd* are held one by one in [trees of bands](crate::band_tree). Nothing is
//! taken out: a search passes over the entries of an edge that has gone, and a rebuild drops them.

use std::cell::Cell;

use planimap_curve::{Bounds, BoxForest, EdgeIndex, Table, TableIndex, parallel};
use planimap_exact::Point;

use crate::band::Band;
use crate::band_tree::BandTree;
use crate::corridor::Corridor;
use crate::dcel::Dcel;

/// A stretch has about this many control points.
const STRETCH_POINTS: usize = 8;
/// A stretch is in a crowd if so many boxes hold the centre of its own.
const CROWD: usize = 24;
/// One in so many stretches of a new index is tried, to see whether it has crowds at all.
const SAMPLE: usize = 31;
/// A tree of bands is merged into a newer one unless it is this many times as large.
const RATIO: usize = 4;

/// Part of an edge, from one joint to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) edge: EdgeIndex,
    /// The edge's stamp when this was indexed.
    stamp: u32,
    pub(crate) joints: [u32; 2],
}

impl Entry {
    /// Its parts, each of which has at least `legs` legs of the control polygon, or is the last.
    fn parts(self, dcel: &Dcel, legs: usize) -> impl Iterator<Item = (Bounds, Self)> {
        let (chain, [mut first, end]) = (dcel.noded.chain(self.edge), self.joints.map(|joint| joint as usize));
        std::iter::from_fn(move || {
            let at_least = Some((first + legs).min(end)).filter(|&at_least| at_least > first)?;
            let last = at_least + chain.handles[at_least..].iter().take_while(|is_handle| **is_handle).count();
            let part =
                (Bounds::around(&chain.points[first..=last]), Self { joints: [first as u32, last as u32], ..self });
            first = last;
            Some(part)
        })
    }

    fn stretches_of(dcel: &Dcel, edge: EdgeIndex, stamp: u32) -> impl Iterator<Item = (Bounds, Self)> {
        let last = dcel.noded.chain(edge).points.len() - 1;
        Self { edge, stamp, joints: [0, last as u32] }.parts(dcel, STRETCH_POINTS)
    }

    fn points(self, dcel: &Dcel) -> &[Point] {
        &dcel.noded.chain(self.edge).points[self.joints[0] as usize..=self.joints[1] as usize]
    }

    pub(crate) fn segments(self, dcel: &Dcel) -> impl Iterator<Item = &[Point]> {
        dcel.noded.chain(self.edge).part(self.joints[0] as usize..=self.joints[1] as usize).segments()
    }
}

/// For each place of an edge, how many edges have left it. Places beyond the end have seen none leave.
#[derive(Clone, Debug, Default)]
struct Stamps(Table<EdgeIndex, u32>);

impl Stamps {
    fn of(&self, edge: EdgeIndex) -> u32 {
        self.0.items().get(edge.position()).copied().unwrap_or(0)
    }

    fn is_current(&self, entry: &Entry) -> bool {
        entry.stamp == self.of(entry.edge)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Index {
    stretches: BoxForest<Entry>,
    /// In falling sizes.
    crowds: Vec<BandTree<Entry>>,
    stamps: Stamps,
    /// Around every edge that it has held.
    pub(crate) bounds: Bounds,
}

impl Index {
    pub(crate) fn new(dcel: &Dcel) -> Self {
        let edges: Vec<EdgeIndex> = dcel.edges().collect();
        let list = || parallel::gather(edges.len(), |edge, all| all.extend(Entry::stretches_of(dcel, edges[edge], 0)));
        let all = list();
        let bounds = all.iter().fold(Bounds::EMPTY, |all, (bounds, _)| all.union(*bounds));
        let sample: Vec<Bounds> = all.iter().step_by(SAMPLE).map(|stretch| stretch.0).collect();
        let mut index = Self { stretches: BoxForest::new(all), crowds: Vec::new(), stamps: Stamps::default(), bounds };
        if sample.iter().any(|bounds| index.is_crowded(bounds)) {
            let (crowded, plain) = list().into_iter().partition(|stretch| index.is_crowded(&stretch.0));
            index.stretches = BoxForest::new(plain);
            index.add_to_crowds(dcel, crowded);
        }
        index
    }

    fn is_crowded(&self, &Bounds { min, max }: &Bounds) -> bool {
        let (centre, mut count) = (Point { x: min.x.midpoint(max.x), y: min.y.midpoint(max.y) }, 0);
        self.stretches.search(Bounds::between(centre, centre), |stretch, window| {
            count += usize::from(self.stamps.is_current(stretch));
            if count >= CROWD {
                *window = Bounds::EMPTY;
            }
        });
        count >= CROWD
    }

    fn add_to_crowds(&mut self, dcel: &Dcel, stretches: Vec<(Bounds, Entry)>) {
        let mut segments: Vec<_> = stretches.into_iter().flat_map(|(_, stretch)| stretch.parts(dcel, 1)).collect();
        while let Some(tree) = self.crowds.pop_if(|tree| tree.len() < RATIO * segments.len()) {
            segments.extend(tree.into_items().into_iter().filter(|(_, entry)| self.stamps.is_current(entry)));
        }
        if !segments.is_empty() {
            self.crowds.push(BandTree::new(segments, &|entry: &Entry| entry.points(dcel)));
        }
    }

    pub(crate) fn insert(&mut self, dcel: &Dcel, edge: EdgeIndex) {
        self.bounds = self.bounds.union(Bounds::around(dcel.noded.chain(edge).points));
        let stretches = Entry::stretches_of(dcel, edge, self.stamps.of(edge));
        let (crowded, plain): (_, Vec<_>) = stretches.partition(|stretch| self.is_crowded(&stretch.0));
        if !plain.is_empty() {
            self.stretches.extend(plain, |stretch| self.stamps.is_current(stretch));
        }
        self.add_to_crowds(dcel, crowded);
    }

    pub(crate) fn remove(&mut self, edge: EdgeIndex) {
        let stamps = &mut self.stamps.0;
        while stamps.len() <= edge.position() {
            stamps.push(0);
        }
        stamps[edge] = stamps[edge].wrapping_add(1);
    }

    /// Visits every entry that meets the window, and some near it, until a visit returns false.
    pub(crate) fn search(&self, window: Bounds, mut visit: impl FnMut(&Entry) -> bool) {
        let goes_on = Cell::new(true);
        let mut offer = |entry: &Entry| goes_on.set(!self.stamps.is_current(entry) || visit(entry));
        self.stretches.search(window, |entry, window| {
            offer(entry);
            if !goes_on.get() {
                *window = Bounds::EMPTY;
            }
        });
        let meets = |bounds: &Bounds| goes_on.get() && bounds.meets(&window);
        for tree in &self.crowds {
            tree.search((&meets, &|band: &Band| band.may_meet_box(&window)), &mut offer);
        }
    }

    /// Visits every entry that meets a corridor, and some near it.
    pub(crate) fn search_along(&self, corridor: &Corridor, mut visit: impl FnMut(&Entry)) {
        let mut offer = |entry: &Entry| {
            if self.stamps.is_current(entry) {
                visit(entry);
            }
        };
        let meets = |bounds: &Bounds| corridor.may_meet(bounds);
        self.stretches.search_where(meets, &mut offer);
        for tree in &self.crowds {
            tree.search((&meets, &|band: &Band| corridor.may_meet_band(band)), &mut offer);
        }
    }

    /// Visits the entries whose [gap](Bounds::gap_to) to a point is below a reach, which has no limit until a visit sets
    /// one. It gives up, and returns false, once it has met more than `limit` entries, those that have lapsed included.
    pub(crate) fn search_near(&self, point: Point, limit: usize, mut visit: impl FnMut(&Entry, &mut i64)) -> bool {
        let (reach, mut count) = (Cell::new(i64::MAX), 0);
        let mut offer = |entry: &Entry| {
            let mut lessened = reach.get();
            if self.stamps.is_current(entry) {
                visit(entry, &mut lessened);
            }
            count += 1;
            reach.set(if count > limit { 0 } else { lessened });
        };
        self.stretches.search_near(point, |entry, own| {
            offer(entry);
            *own = reach.get();
        });
        let is_near = |bounds: &Bounds| bounds.gap_to(point) < reach.get();
        let passes_near = |band: &Band| band.may_meet_curve(point, &[[0.0; 2]], reach.get() as f64);
        for tree in &self.crowds {
            tree.search((&is_near, &passes_near), &mut offer);
        }
        count <= limit
    }
}
