//! Turns strands into lines that are free of crossings: their rides are flattened, and the chords are snap rounded.
//!
//! A chord has grid points for ends, and is certified to be within the proposal's bound of its stretch of a ride at
//! equal parameters. Snap rounding bends it through the centres of cells that it passes, each within `√½` of the point
//! of the chord that is nearest to it, and those points come in order. So the lines are within the final bound. That
//! they meet only at their ends is Hobby's theorem, and the rounding is done in integers.
//!
//! Rides are cut where a coordinate is a multiple of a high power of two. Near copies are then cut side by side, so
//! that most of their chords are the same or parallel, and few cross.

use std::ops::ControlFlow;

use hashbrown::HashMap;
use planimap_curve::{Buckets, Chains, NodedEdges, Stop, Watch, parallel};
use planimap_exact::FinePoint;
use planimap_flatten::Tolerance;

use crate::certify;
use crate::float::{Curve, Vec2};
use crate::strand::{Origin, PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::{Urcurves, from_grid_point, grid_point};

/// A stretch is flat if its control points are this near to its chord, in steps.
const FLAT: f64 = 0.5;
/// So many rides take the memory of one segment.
const RIDES_PER_SEGMENT: usize = 4;

/// The flattened rides of some strands.
#[derive(Default)]
pub(super) struct Chords {
    /// The distinct chords, each from its lesser end.
    distinct: Chains<FinePoint>,
    numbers: HashMap<[[i64; 2]; 2], u32>,
    /// Each stretch, with the number of its chord.
    rides: Vec<(u32, Ride)>,
}

/// About how many chords a curve is flattened into.
pub(super) fn estimate<const N: usize>(curve: &Curve<N>) -> f64 {
    let bend = curve.points().windows(3).map(|p| ((p[2] - p[1]) - (p[1] - p[0])).length()).fold(0.0, f64::max);
    curve.degree() as f64 * (bend / (4.0 * FLAT)).sqrt()
}

impl Chords {
    /// How many segments they count as.
    pub(super) fn size(&self) -> usize {
        self.distinct.len() + self.rides.len() / RIDES_PER_SEGMENT
    }

    pub(super) fn add<const N: usize>(
        &mut self,
        strands: &[Strand<N>],
        urcurves: &Urcurves<N>,
        watch: &Watch<'_>,
    ) -> Result<(), Stop> {
        let mut rides: Vec<(Ride, [Vec2; 2])> = Vec::new();
        for strand in strands {
            rides.extend(strand.rides().map(|ride| (ride, strand.curve.ends())));
        }
        let weights = rides.iter().map(|(ride, _)| N * (1 + estimate(&ride.curve(urcurves)) as usize));
        let parts = parallel::run(parallel::ranges_by_weight(weights), |some| {
            let mut chords = Vec::new();
            for &(ride, ends) in rides[some].iter().take_while(|_| !watch.is_stopped()) {
                flatten(ride, ends, urcurves, &mut chords);
            }
            watch.grow(chords.len() / RIDES_PER_SEGMENT);
            chords
        });
        for part in parts {
            watch.poll();
            watch.check()?;
            part.into_iter().for_each(|(ends, ride)| self.insert(ends, ride));
        }
        Ok(())
    }

    fn insert(&mut self, [start, end]: [Vec2; 2], ride: Ride) {
        let reverse = start.key() > end.key();
        let ends = if reverse { [end, start] } else { [start, end] };
        let number = *self.numbers.entry(ends.map(Vec2::key)).or_insert_with(|| {
            self.distinct.push_segment(&ends.map(|end| FinePoint::from(grid_point(end))));
            self.distinct.finish();
            self.distinct.len() as u32 - 1
        });
        self.rides.push((number, ride.reversed_if(reverse)));
    }

    /// The snap rounding of the chords. Each edge is one line.
    pub(super) fn node(&self, watch: &Watch<'_>) -> Result<NodedEdges, Stop> {
        // Its progress is no measure of the whole job's.
        let relay = |_: f64| {
            watch.poll();
            if watch.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let inner = Watch::new(Some(&relay), watch.limit());
        let noded = planimap_polyline::node(&self.distinct, Tolerance::default(), &inner);
        watch.check()?;
        noded
    }

    /// The lines as strands, with the rides of all chords that were bent onto them.
    pub(super) fn into_strands<const N: usize>(
        self,
        noded: &NodedEdges,
        urcurves: &Urcurves<N>,
        watch: &Watch<'_>,
    ) -> Result<Vec<Strand<N>>, Stop> {
        let of_chord =
            Buckets::new(self.distinct.len(), self.rides.iter().map(|&(chord, ride)| (chord as usize, ride)));
        let mut strands = Vec::with_capacity(noded.edges().len());
        let mut untold = 0;
        for (edge, curve) in noded.edges().zip(lines(noded)) {
            let mut rides = Vec::new();
            for source in noded.sources(edge) {
                let part = |ride: &Ride| ride.part([source.from, source.to]).reversed_if(source.reversed);
                rides.extend(of_chord.get(source.curve as usize).iter().map(part));
            }
            untold += RIDES_PER_SEGMENT + rides.len();
            if untold >= Watch::INTERVAL {
                watch.grow(std::mem::take(&mut untold) / RIDES_PER_SEGMENT);
                watch.check()?;
            }
            let degree = |position: &usize| urcurves.curves[rides[*position].urcurve as usize].degree();
            let lead = rides.swap_remove((0..rides.len()).min_by_key(degree).unwrap_or(0));
            strands.push(Strand { curve, lead, others: rides.into(), origin: Origin::Flattened });
        }
        Ok(strands)
    }
}

/// The curve of each edge.
pub(super) fn lines<const N: usize>(noded: &NodedEdges) -> impl Iterator<Item = Curve<N>> {
    noded.edges().map(|edge| {
        let [start, end] = noded.ends(edge).map(|vertex| from_grid_point(noded.vertices()[vertex]));
        Curve::line(start, end)
    })
}

/// Appends the chords of a ride whose ends are within the proposal's bound of two grid points.
///
/// Every cut is within `√½` of the ride. So beside it each inner point of a chord has a tenth of a step to spare, even
/// at degree 15, and a stretch that is short enough passes the test.
fn flatten<const N: usize>(ride: Ride, ends: [Vec2; 2], urcurves: &Urcurves<N>, chords: &mut Vec<([Vec2; 2], Ride)>) {
    let shape = ride.curve(urcurves);
    let is_flat = shape.degree() == 1 || shape.size() <= 2.0 * FLAT || shape.is_straight(FLAT);
    if is_flat && certify::has_handles_in_step(&shape, ends, PROPOSAL_BOUND) {
        // What stays in one cell collapses.
        chords.extend((ends[0] != ends[1]).then_some((ends, ride)));
        return;
    }
    let share = aligned_cut(&shape).unwrap_or(0.5);
    let middle = shape.point(share).rounded();
    flatten(ride.part([0.0, share]), [ends[0], middle], urcurves, chords);
    flatten(ride.part([share, 1.0]), [middle, ends[1]], urcurves, chords);
}

/// A parameter near the middle at which the coordinate that changes most is as round as it can be.
fn aligned_cut<const N: usize>(shape: &Curve<N>) -> Option<f64> {
    let chord = shape.chord();
    let coordinate = |point: Vec2| if chord.x.abs() >= chord.y.abs() { point.x } else { point.y };
    let [from, to] = shape.ends().map(coordinate);
    let [low, high] = [0.25, 0.75].map(|share| (from.min(to) + (to - from).abs() * share).max(0.0) as u64);
    // Of the integers above `low` and up to `high`, this one ends in the most zero bits.
    let zeros = (low ^ high).checked_ilog2()?;
    let target = (high >> zeros << zeros) as f64;
    let mut share = (target - from) / (to - from);
    for _ in 0..6 {
        let [value, speed] = shape.at(share).map(coordinate);
        if (value - target).abs() < 1.0 / 16.0 {
            return Some(share);
        }
        share -= (value - target) / speed;
        if !(0.125..=0.875).contains(&share) {
            break;
        }
    }
    None
}
