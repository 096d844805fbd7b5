//! Combs a sheaf into lanes that are a step apart. It is snap rounding, with the sheaf's own course for an axis.
//!
//! The *spine* is the shape of the middlemost strand. A *column* is a row of grid points across it, along the axis that
//! is nearer to its normal, and each ride passes through one of them. Between two columns, in a *slab*, an edge is the
//! spine with its ends moved to two such points. Rides change places only in a column, through a common point:
//!
//! ```text
//!     o-------o-------o
//!               .-'
//!     o-------o-------o        The work is in proportion to the rides times the columns, and the columns to
//!       .-'     `-.            how far the rides drift against the spine. The length plays no part.
//!     o-------o-------o
//! ```
//!
//! All this only proposes. Each edge is certified near its rides, and is then a strand like any other. At the ends, and
//! where the spine turns too sharply, the rides are left as *stubs* for the last resort.

use planimap_curve::Watch;
use thin_vec::ThinVec;

use super::Speck;
use super::sheaf::Sheaf;
use crate::certify;
use crate::float::{Curve, Vec2};
use crate::strand::{Fit, Origin, PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::Urcurves;

/// A ride may be so many steps from its point in a column. The rest of the bound is for the slabs on either side.
const DETOUR: f64 = 1.6;
/// No slab is shorter than about so many steps.
const SHORTEST: f64 = 12.0;
/// A slab is made of lines if the spine is within so many steps of one.
const STRAIGHT: f64 = 0.5;
/// The share of the spine that a first slab is tried with.
const FIRST_STRIDE: f64 = 0.125;
const FEW_EDGES: usize = 8;

/// What takes the place of a sheaf.
#[derive(Default)]
pub(super) struct Combed<const N: usize> {
    pub(super) lanes: Vec<Strand<N>>,
    /// The vertices of the slabs that have so few edges that tidying may join them again.
    pub(super) loose: Vec<Vec2>,
    pub(super) stubs: Vec<Strand<N>>,
    pub(super) specks: Vec<Speck>,
}

/// Where each ride is at one parameter of the spine.
#[derive(Clone)]
struct Column {
    parameter: f64,
    /// The share of each ride that lies before the column, and the grid point that it passes.
    places: Vec<(f64, Vec2)>,
    /// The number of each ride's point, counted to the left from the spine.
    lanes: Vec<i64>,
}

pub(super) struct Comb<'a, const N: usize> {
    urcurves: &'a Urcurves<N>,
    spine: Curve<N>,
    spread: f64,
    /// The rides, directed as the spine is, with their curves and the ends of their strands.
    rides: Vec<(Ride, Curve<N>, [Vec2; 2])>,
}

impl<'a, const N: usize> Comb<'a, N> {
    pub(super) fn new(sheaf: &Sheaf<N>, strands: &[Strand<N>], urcurves: &'a Urcurves<N>) -> Self {
        let mut rides = Vec::new();
        for &(number, reverse) in &sheaf.members {
            let ends = strands[number].curve.reversed_if(reverse).ends();
            let directed = strands[number].rides().map(|ride| ride.reversed_if(reverse));
            rides.extend(directed.map(|ride| (ride, ride.curve(urcurves), ends)));
        }
        // No lane may be of a higher degree than a ride on it. The sort is stable, so the middlemost of those leads.
        rides.sort_by_key(|ride| ride.1.degree());
        Self { urcurves, spine: rides[0].1, spread: sheaf.spread + PROPOSAL_BOUND, rides }
    }

    /// It fails if there is no room for a single slab.
    pub(super) fn run(&self, watch: &Watch<'_>) -> Option<Combed<N>> {
        let length: f64 = self.spine.legs().map(Vec2::length).sum();
        let (least_stub, least_stride) = ((2.0 * self.spread + 4.0) / length, SHORTEST / length);
        let (mut combed, mut reached, last) = (Combed::default(), self.end(0), 1.0 - least_stub);
        let (mut parameter, mut leap, mut slabs) = (least_stub, least_stub, 0);
        while parameter + least_stride < last {
            let mut column = self.column(parameter, &reached, None);
            let mut stride = FIRST_STRIDE.max(least_stride);
            while let Some(before) = column.as_ref().filter(|before| before.parameter + least_stride < last) {
                watch.poll();
                if watch.is_stopped() {
                    return None;
                }
                let goal = if before.parameter + 1.25 * stride > last { last } else { before.parameter + stride };
                let Some((after, edges)) = self.slab(before, goal, slabs % 2 == 0) else {
                    stride /= 2.0;
                    column = column.filter(|_| stride >= least_stride);
                    continue;
                };
                if before.parameter > reached.parameter {
                    self.stubs([&reached, before], &mut combed)?;
                }
                watch.grow(edges.len() + self.rides.len() / 4);
                if edges.len() <= FEW_EDGES {
                    combed.loose.extend(edges.iter().flat_map(|edge| edge.curve.ends()));
                }
                combed.lanes.extend(edges);
                (parameter, leap, stride, slabs) = (goal, least_stub, 1.5 * stride, slabs + 1);
                reached = after.clone();
                column = Some(after);
            }
            parameter += leap;
            leap *= 2.0;
        }
        (slabs > 0).then(|| self.stubs([&reached, &self.end(1)], &mut combed))??;
        Some(combed)
    }

    /// The first or the last ends of the strands, as a column.
    fn end(&self, end: usize) -> Column {
        let places = self.rides.iter().map(|ride| (end as f64, ride.2[end])).collect();
        Column { parameter: end as f64, places, lanes: Vec::new() }
    }

    /// Each ride between two columns, on its own.
    fn stubs(&self, [before, after]: [&Column; 2], combed: &mut Combed<N>) -> Option<()> {
        for ((ride, ..), (from, to)) in self.rides.iter().zip(before.places.iter().zip(&after.places)) {
            let part = ride.part([from.0, to.0]);
            match Strand::fit(part, ThinVec::new(), [from.1, to.1], PROPOSAL_BOUND, self.urcurves) {
                Fit::Strand(stub) => combed.stubs.push(stub),
                Fit::Collapsed => combed.specks.push((from.1, part)),
                Fit::Refused => return None,
            }
        }
        Some(())
    }

    /// The column at a parameter of the spine, if every ride passes it after an earlier column. With `leftward` given,
    /// rides that would overtake others since then push those to the left, or else to the right.
    fn column(&self, parameter: f64, earlier: &Column, leftward: Option<bool>) -> Option<Column> {
        let [point, tangent] = self.spine.at(parameter);
        let along = if tangent.x.abs() >= tangent.y.abs() {
            Vec2 { x: tangent.x.signum(), y: 0.0 }
        } else {
            Vec2 { x: 0.0, y: tangent.y.signum() }
        };
        let (foot, across) = (point.rounded(), along.turned_left());
        let (mut shares, mut offsets) = (Vec::new(), Vec::new());
        for ((_, curve, _), &(passed, _)) in self.rides.iter().zip(&earlier.places) {
            let (share, place) = passage(curve, foot, along, passed + (parameter - earlier.parameter))?;
            if share <= passed || share >= 1.0 || !place.is_within(4.0 * self.spread, foot) {
                return None;
            }
            shares.push(share);
            offsets.push((place - foot).dot(across));
        }
        let mut lanes: Vec<i64> = offsets.iter().map(|&offset| planimap_exact::nearest_integer(offset)).collect();
        if let Some(leftward) = leftward {
            keep_order(&mut lanes, &earlier.lanes, leftward);
        }
        let places: Vec<(f64, Vec2)> =
            shares.into_iter().zip(&lanes).map(|(share, &lane)| (share, foot + across * lane as f64)).collect();
        let is_near = lanes.iter().zip(offsets).all(|(&lane, offset)| (lane as f64 - offset).abs() <= DETOUR);
        (is_near && places.iter().all(|place| self.urcurves.surrounds(place.1))).then_some(Column {
            parameter,
            places,
            lanes,
        })
    }

    /// The column at a parameter, and the edges that lead to it, if they are near their rides and clear of each other.
    fn slab(&self, before: &Column, parameter: f64, leftward: bool) -> Option<(Column, Vec<Strand<N>>)> {
        let after = self.column(parameter, before, Some(leftward))?;
        let course = self.spine.part([before.parameter, parameter]);
        let course =
            if course.is_straight(STRAIGHT) { Curve::line(course.ends()[0], course.ends()[1]) } else { course };
        let lanes = |ride: &usize| (before.lanes[*ride], after.lanes[*ride]);
        let mut order: Vec<usize> = (0..self.rides.len()).collect();
        order.sort_by_key(lanes);

        let mut edges: Vec<Strand<N>> = Vec::new();
        for together in order.chunk_by(|a, b| lanes(a) == lanes(b)) {
            let curve = edge(&course, [before, &after].map(|column| column.places[together[0]].1));
            let part = |&ride: &usize| self.rides[ride].0.part([before.places[ride].0, after.places[ride].0]);
            let (lead, others) = (part(&together[0]), together[1..].iter().map(part).collect());
            let strand = Strand { curve, lead, others, origin: Origin::Combed };
            let is_sound = curve.ends()[0] != curve.ends()[1]
                && curve.points().iter().all(|&point| self.urcurves.surrounds(point))
                && strand.rides().all(|ride| certify::is_near(&ride.curve(self.urcurves), &curve, PROPOSAL_BOUND));
            edges.push(is_sound.then_some(strand)?);
        }
        let are_apart = edges.iter().all(|edge| certify::meet_itself(&edge.curve).is_empty())
            && edges.windows(2).all(|pair| certify::meet(&pair[0].curve, &pair[1].curve).is_empty());
        are_apart.then_some((after, edges))
    }
}

/// The parameter and the point at which a curve passes the line through `foot` across `along`, by Newton's method.
fn passage<const N: usize>(curve: &Curve<N>, foot: Vec2, along: Vec2, mut guess: f64) -> Option<(f64, Vec2)> {
    for _ in 0..8 {
        let [point, tangent] = curve.at(guess.clamp(0.0, 1.0));
        let (ahead, speed) = ((point - foot).dot(along), tangent.dot(along));
        if speed <= 0.0 {
            return None;
        } else if ahead.abs() <= 1.0 / 64.0 {
            return Some((guess.clamp(0.0, 1.0), point));
        }
        guess = guess.clamp(0.0, 1.0) - ahead / speed;
    }
    None
}

/// Moves lanes as little as it takes for no ride to be to the right of one that it was to the left of.
fn keep_order(lanes: &mut [i64], earlier: &[i64], leftward: bool) {
    let sign = if leftward { 1 } else { -1 };
    let mut order: Vec<usize> = (0..lanes.len()).collect();
    order.sort_by_key(|&ride| sign * earlier[ride]);
    let mut least = i64::MIN;
    for together in order.chunk_by(|&a, &b| earlier[a] == earlier[b]) {
        together.iter().for_each(|&ride| lanes[ride] = sign * (sign * lanes[ride]).max(least));
        least = together.iter().map(|&ride| sign * lanes[ride]).fold(least, i64::max);
    }
}

/// A stretch of the spine with its ends moved to two grid points.
///
/// The first handle moves as the last end does, and the last handle as the first. Two edges that share one end then
/// differ in the handle beside it, so they part there at an angle, however they are rounded.
fn edge<const N: usize>(course: &Curve<N>, ends: [Vec2; 2]) -> Curve<N> {
    let (last, [from, to]) = (course.degree(), [0, 1].map(|end| ends[end] - course.ends()[end]));
    Curve::from_fn(last + 1, |i| {
        let share = match i {
            0 => return ends[0],
            i if i == last => return ends[1],
            _ if last == 2 => 0.5,
            1 => 1.0,
            i if i + 1 == last => 0.0,
            i => i as f64 / last as f64,
        };
        (course.points()[i] + from.lerp(to, share)).rounded()
    })
}
