//! Strands: segments on the grid, each certified to be near the stretches of urcurves that ride on it.
//!
//! A strand is always rounded afresh from its first ride, so cutting it again and again does not make it drift.

use planimap_curve::Both;
use thin_vec::ThinVec;

use crate::certify;
use crate::float::{Curve, Vec2};
use crate::urcurve::Urcurves;

/// How far a ride may lie from its strand in a result, in steps. The rest of guarantee 3's three steps covers the
/// conversion of the input, and leaves the validator room for its own proof.
pub(crate) const FINAL_BOUND: f64 = 2.89;
/// How far a ride may lie from its strand before a repair, which moves it by half a step on each axis at most.
pub(crate) const PROPOSAL_BOUND: f64 = FINAL_BOUND - 0.71;

/// A handle this near to its end, in steps, has little say in the shape but all in the tangent.
const HOOK: f64 = 2.3;

/// A stretch of an urcurve. Its range runs as its strand does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ride {
    pub(crate) urcurve: u32,
    pub(crate) range: [f64; 2],
    /// Whether it runs against the urcurve, which a range of no length could not tell.
    pub(crate) is_descending: bool,
}

impl Ride {
    pub(crate) fn whole(urcurve: u32) -> Self {
        Self { urcurve, range: [0.0, 1.0], is_descending: false }
    }

    #[inline]
    pub(crate) fn curve<const N: usize>(&self, urcurves: &Urcurves<N>) -> Curve<N> {
        urcurves.curves[self.urcurve as usize].part(self.range)
    }

    /// The urcurve's parameter at a share of the stretch.
    #[inline]
    pub(crate) fn parameter(&self, share: f64) -> f64 {
        let [from, to] = self.range;
        if share == 1.0 {
            to
        } else {
            let parameter = from + (to - from) * share;
            if (parameter > to) == (to > from) { to } else { parameter }
        }
    }

    #[inline]
    pub(crate) fn part(&self, shares: [f64; 2]) -> Self {
        Self { range: shares.both(|share| self.parameter(share)), ..*self }
    }

    #[inline]
    pub(crate) fn reversed_if(self, reverse: bool) -> Self {
        if reverse {
            Self { range: [self.range[1], self.range[0]], is_descending: !self.is_descending, ..self }
        } else {
            self
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Strand<const N: usize> {
    /// Its control points are grid points, and not all the same.
    pub(crate) curve: Curve<N>,
    /// The ride that gives it its shape.
    pub(crate) lead: Ride,
    /// Few strands have any, so the list takes one word.
    pub(crate) others: ThinVec<Ride>,
    pub(crate) origin: Origin,
}

/// How a strand came by its curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// It is a whole urcurve, just as that came.
    Untouched,
    /// It is the shape of its lead, rounded.
    Rounded,
    /// It is a lane of a sheaf, shaped to run beside the other lanes.
    Combed,
    /// It is a line of the last resort.
    Flattened,
}

/// What becomes of rides between two grid points.
pub(crate) enum Fit<const N: usize> {
    Strand(Strand<N>),
    /// They are all near one grid point, which stands for them.
    Collapsed,
    /// Some ride would be too far away.
    Refused,
}

impl<const N: usize> Strand<N> {
    /// An urcurve with its control points rounded, which moves it by less than a step. Only a pin can be refused.
    #[inline]
    pub(crate) fn of_urcurve(urcurve: u32, urcurves: &Urcurves<N>) -> Fit<N> {
        let (shape, lead) = (&urcurves.curves[urcurve as usize], Ride::whole(urcurve));
        let (curve, ends) = (shape.map(Vec2::rounded), Self::ends_of_urcurve(urcurve, urcurves));
        let is_plain = ends == curve.ends();
        if is_plain && curve.is_within(0.0, ends[0]) {
            return Fit::Collapsed;
        } else if is_plain && curve == *shape {
            return Fit::Strand(Self { curve, lead, others: ThinVec::new(), origin: Origin::Untouched });
        }
        Self::fit(lead, ThinVec::new(), ends, PROPOSAL_BOUND, urcurves)
    }

    pub(crate) fn ends_of_urcurve(urcurve: u32, urcurves: &Urcurves<N>) -> [Vec2; 2] {
        [0, 1]
            .both(|end| urcurves.pins(urcurve)[end].unwrap_or(urcurves.curves[urcurve as usize].ends()[end].rounded()))
    }

    /// Rounds `lead` to run between two grid points, and certifies that every ride is within `bound` of the result.
    #[inline(always)]
    pub(crate) fn fit(
        lead: Ride,
        others: ThinVec<Ride>,
        ends: [Vec2; 2],
        bound: f64,
        urcurves: &Urcurves<N>,
    ) -> Fit<N> {
        let (shape, line) = (lead.curve(urcurves), Curve::line(ends[0], ends[1]));
        if shape.degree() == 1 && others.is_empty() && ends[0] != ends[1] && certify::is_in_step(&shape, &line, bound) {
            return Fit::Strand(Self { curve: line, lead, others, origin: Origin::Rounded });
        }
        Self::fit_shape(shape, lead, others, ends, bound, urcurves)
    }

    fn fit_shape(
        shape: Curve<N>,
        lead: Ride,
        others: ThinVec<Ride>,
        ends: [Vec2; 2],
        bound: f64,
        urcurves: &Urcurves<N>,
    ) -> Fit<N> {
        let shapes = || std::iter::once(shape).chain(others.iter().map(|ride| ride.curve(urcurves)));
        if ends[0] == ends[1]
            && shape.size() <= 4.0
            && shapes().all(|shape| certify::is_near_point(&shape, ends[0], bound))
        {
            return Fit::Collapsed;
        }
        let is_near = |curve: &Curve<N>| {
            !curve.is_within(0.0, ends[0]) && shapes().all(|shape| certify::is_near(&shape, curve, bound))
        };
        let line = Curve::line(ends[0], ends[1]);
        let plain = || {
            Curve::from_fn(shape.points().len(), |i| match i {
                0 => ends[0],
                i if i == shape.degree() => ends[1],
                i => shape.points()[i].rounded(),
            })
        };
        // A few steps are too few to tell a curve from a line, and its handles would point anywhere.
        let is_line = shape.degree() == 1 || shape.is_straight(if shape.size() <= 6.0 { 0.5 } else { 1e-3 });
        let is_scribble = || shape.size() <= 4.0 && !plain().is_straight(1.0) && certify::is_near(&shape, &line, 1.0);
        let curve = if (is_line || is_scribble()) && is_near(&line) {
            Some(line)
        } else {
            Some(aim_handles(plain(), &shape, lead, urcurves)).filter(is_near).or_else(|| Some(plain()).filter(is_near))
        };
        curve.map_or(Fit::Refused, |curve| Fit::Strand(Self { curve, lead, others, origin: Origin::Rounded }))
    }

    /// The strand without the detail that is too small for the grid to hold: a speck, a line if it is only a few steps
    /// long, or else with the handles retracted that lie next to its ends. Such handles round to hooks.
    pub(crate) fn tamed(&self, urcurves: &Urcurves<N>) -> Fit<N> {
        let ([start, end], points) = (self.curve.ends(), self.curve.points());
        let shapes = || self.rides().map(|ride| ride.curve(urcurves));
        if start == end && shapes().all(|shape| certify::is_near_point(&shape, start, PROPOSAL_BOUND)) {
            return Fit::Collapsed;
        }
        let near_start = points.iter().take_while(|point| point.is_within(HOOK, start)).count().min(points.len() - 1);
        let near_end = points.iter().rev().take_while(|point| point.is_within(HOOK, end)).count();
        let retracted = |from: usize, to: usize| {
            Curve::from_fn(points.len(), |i| {
                if i < from {
                    start
                } else if i + to < points.len() {
                    points[i]
                } else {
                    end
                }
            })
        };
        let line = (self.curve.size() <= 4.0 * HOOK).then(|| Curve::line(start, end));
        let mut offers =
            line.into_iter().chain([retracted(near_start, near_end), retracted(near_start, 1), retracted(1, near_end)]);
        let will_do = |curve: &Curve<N>| {
            *curve != self.curve
                && !curve.is_within(0.0, start)
                && shapes().all(|shape| certify::is_near(&shape, curve, PROPOSAL_BOUND))
        };
        offers
            .find(will_do)
            .map_or(Fit::Refused, |curve| Fit::Strand(Self { curve, origin: Origin::Rounded, ..self.clone() }))
    }

    #[inline]
    pub(crate) fn is_untouched(&self) -> bool {
        self.origin == Origin::Untouched
    }

    pub(crate) fn rides(&self) -> impl Iterator<Item = Ride> + Clone {
        std::iter::once(self.lead).chain(self.others.iter().copied())
    }

    /// The curve that it is rounded from.
    #[inline]
    pub(crate) fn shape(&self, urcurves: &Urcurves<N>) -> Curve<N> {
        if self.is_untouched() { self.curve } else { self.lead.curve(urcurves) }
    }

    /// The rides of `other`, if it has the same ends, and they are of no lower degree and within `bound` of this strand.
    pub(crate) fn rides_to_take_over(&self, other: &Self, bound: f64, urcurves: &Urcurves<N>) -> Option<Vec<Ride>> {
        let degree = |ride: Ride| urcurves.curves[ride.urcurve as usize].degree();
        if other.rides().any(|ride| degree(ride) < degree(self.lead)) {
            return None;
        }
        let mut directions =
            [false, true].into_iter().filter(|&reverse| other.curve.reversed_if(reverse).ends() == self.curve.ends());
        let is_near = |ride: Ride| certify::is_near(&ride.curve(urcurves), &self.curve, bound);
        let reverse = directions.find(|&reverse| other.rides().all(|ride| is_near(ride.reversed_if(reverse))))?;
        Some(other.rides().map(|ride| ride.reversed_if(reverse)).collect())
    }
}

/// Moves the handle next to each end to that corner of its cell which best keeps the tangent's direction. Two curves
/// that joined smoothly then aim along the same line, as nearly as the grid allows.
fn aim_handles<const N: usize>(plain: Curve<N>, shape: &Curve<N>, lead: Ride, urcurves: &Urcurves<N>) -> Curve<N> {
    let (last, points) = (shape.degree(), shape.points());
    // Where a weld has drawn an end aside, or a long handle leaves a cut, the nearest grid point keeps curves apart best.
    let matters = |end: usize, handle: usize| {
        let is_joint = (0..2).any(|i| lead.range[end.min(1)] == i as f64 && urcurves.pins(lead.urcurve)[i].is_none());
        points[end].is_within(0.75, plain.points()[end]) && (is_joint || points[handle].is_within(256.0, points[end]))
    };
    let aim = |handle: usize| {
        let neighbours = [(handle == 1).then_some(0), (handle + 1 == last).then_some(last)]
            .map(|end| end.filter(|&end| matters(end, handle)));
        let miss = |candidate: &Vec2| {
            let sine = |end: usize| {
                let (wanted, got) = (points[handle] - points[end], *candidate - plain.points()[end]);
                match (wanted.squared_length(), got.squared_length()) {
                    (0.0, length) => length,
                    (_, _) if wanted.dot(got) <= 0.0 => 1.0,
                    (a, b) => wanted.cross(got) * wanted.cross(got) / (a * b),
                }
            };
            neighbours.iter().flatten().map(|&end| sine(end)).sum::<f64>()
        };
        let (nearest, corner) = (plain.points()[handle], points[handle].floored());
        if neighbours == [None; 2] {
            return nearest;
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].map(|(x, y)| corner + Vec2 { x, y });
        let offers = corners
            .into_iter()
            .filter(|&offer| offer != nearest && offer.is_within(0.99, points[handle]) && urcurves.surrounds(offer));
        let offers = offers.map(|offer| (offer, miss(&offer)));
        offers.fold((nearest, miss(&nearest)), |best, offer| if offer.1 < best.1 { offer } else { best }).0
    };
    Curve::from_fn(
        last + 1,
        |i| if 0 < i && i < last && (i == 1 || i + 1 == last) { aim(i) } else { plain.points()[i] },
    )
}
