//! Cuts a segment into arcs, each of which crosses a range of horizontal lines once.
//!
//! The lines are the *levels*. A point's *rank* is the number of levels below it, and a joint on a level lies below
//! that level, as it does for a [`Ray`](planimap_curve::Ray). A curve is halved until each part only rises, only falls,
//! or keeps between two levels. So a turning point is never computed: the part around it is left out.
//!
//! ```text
//!   ──────────────────────  level 2
//!           .-""-.          left out
//!   ───────/──────\───────  level 1
//!         /        \        two arcs, each across levels 0 and 1
//!   ─────/──────────\─────  level 0
//! ```
//!
//! A curve that touches a level between its ends does not cross it. No other curve passes that point, so the level
//! may be thought to bend around it.

use std::cmp::Ordering;
use std::ops::Range;

use planimap_curve::Bezier;
use planimap_exact::{Dyadic, Estimate, Number, Point, Polynomial};

/// How often the filter may halve a curve. Its parameters stay exact doubles.
const FILTER_DEPTH: u32 = 40;

/// The parameters at an arc's lower end and at its upper end.
#[derive(Clone, Debug)]
pub(crate) enum Span {
    /// The arc only rises, and doubles hold its parameters.
    Plain([f64; 2]),
    Exact(Box<[Dyadic; 2]>),
}

impl Span {
    /// Whether its lower end is at this end of the segment, 0 or 1.
    #[inline]
    pub(crate) fn begins_at(&self, end: u8) -> bool {
        match self {
            Self::Plain([lower, _]) => *lower == f64::from(end),
            Self::Exact(range) => range[0].minus(&Dyadic::of(end.into())).sign() == Some(Ordering::Equal),
        }
    }
}

/// Part of a segment. It has just one point on each of its levels.
#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub(crate) span: Span,
    pub(crate) levels: Range<u32>,
    /// Whether its segment runs downwards here.
    pub(crate) falls: bool,
}

/// Visits the arcs of a simple segment. The levels are ascending heights.
#[inline]
pub(crate) fn visit_arcs(segment: &[Point], levels: &[i64], mut visit: impl FnMut(Arc)) {
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for point in segment {
        (low, high) = (low.min(point.y), high.max(point.y));
    }
    let first = levels.partition_point(|&level| level < low);
    if levels.get(first).is_none_or(|&level| level >= high) {
        return;
    }
    let levels = &levels[first..levels.partition_point(|&level| level < high)];
    let mut emit = |ranks: [usize; 2], span: Span| {
        let levels = (first + ranks[0].min(ranks[1])) as u32..(first + ranks[0].max(ranks[1])) as u32;
        visit(Arc { span, levels, falls: ranks[0] > ranks[1] });
    };
    if segment.is_sorted_by_key(|point| point.y) {
        emit([0, levels.len()], Span::Plain([0.0, 1.0]));
    } else if segment.iter().rev().is_sorted_by_key(|point| point.y) {
        emit([levels.len(), 0], Span::Plain([1.0, 0.0]));
    } else if let Some(parts) = Cutter::<Estimate>::parts(segment, levels, FILTER_DEPTH, |_, _, _| false) {
        for part in parts {
            emit(part.ranks, Span::Plain(part.upwards().map(|parameter| parameter.approximately())));
        }
    } else {
        for part in Cutter::parts(segment, levels, u32::MAX, Cutter::has_one_multiple_root).unwrap_or_default() {
            emit(part.ranks, Span::Exact(Box::new(part.upwards())));
        }
    }
}

/// A range of parameters, with the ranks at its ends.
struct Part<T> {
    range: [T; 2],
    ranks: [usize; 2],
}

impl<T: Clone> Part<T> {
    fn upwards(&self) -> [T; 2] {
        let lower = usize::from(self.ranks[0] > self.ranks[1]);
        [self.range[lower].clone(), self.range[1 - lower].clone()]
    }
}

/// A test of a part, which is given the heights of its control points.
type Test<'a, T> = fn(&Cutter<'a, T>, &[T], &Part<T>) -> bool;

/// Its methods answer `None` if its numbers cannot tell.
struct Cutter<'a, T> {
    segment: &'a [Point],
    levels: &'a [i64],
    meets_a_level_once: Test<'a, T>,
    parts: Vec<Part<T>>,
    /// Whether the last part rises, if it only rises or only falls and nothing has been left out since.
    run: Option<bool>,
}

impl<'a, T: Number> Cutter<'a, T> {
    fn parts(
        segment: &'a [Point],
        levels: &'a [i64],
        depth: u32,
        meets_a_level_once: Test<'a, T>,
    ) -> Option<Vec<Part<T>>> {
        let mut cutter = Self { segment, levels, meets_a_level_once, parts: Vec::new(), run: None };
        let ranks = [segment[0], segment[segment.len() - 1]].map(|end| levels.partition_point(|&level| level < end.y));
        cutter.cut(&Bezier::new(segment, segment[0]), Part { range: [T::of(0), T::of(1)], ranks }, depth)?;
        cutter.parts.retain(|part| part.ranks[0] != part.ranks[1]);
        Some(cutter.parts)
    }

    /// With exact numbers the halving ends. The parts that neither rise nor fall close in on the points with a level
    /// tangent, and such a point is either between two levels, or a multiple root on one.
    fn cut(&mut self, curve: &Bezier<T>, part: Part<T>, depth: u32) -> Option<()> {
        let heights: Vec<T> = curve.control.iter().map(|point| point[1].clone()).collect();
        let legs = differences(&heights);
        let rises = all_are(&legs, Ordering::is_ge);
        if rises || all_are(&legs, Ordering::is_le) {
            match self.parts.last_mut() {
                Some(last) if self.run == Some(rises) => {
                    (last.range[1], last.ranks[1]) = (part.range[1].clone(), part.ranks[1]);
                }
                _ => self.parts.push(part),
            }
            self.run = Some(rises);
            return Some(());
        }
        let keeps_its_rank = part.ranks[0] == part.ranks[1] && self.lie_within(&heights, part.ranks[0]..part.ranks[0]);
        if keeps_its_rank || (self.meets_a_level_once)(self, &heights, &part) {
            self.parts.push(part);
            self.run = None;
            return Some(());
        }
        let ([first, second], depth) = (curve.halves(), depth.checked_sub(1)?);
        let ([from, to], rank) = (part.range, self.rank_at_end(&first)?);
        let middle = from.mean(&to);
        self.cut(&first, Part { range: [from, middle.clone()], ranks: [part.ranks[0], rank] }, depth)?;
        self.cut(&second, Part { range: [middle, to], ranks: [rank, part.ranks[1]] }, depth)
    }

    fn compare(&self, height: &T, level: i64) -> Option<Ordering> {
        height.minus(&T::of(level - self.segment[0].y)).sign()
    }

    /// Whether the heights pass no level but those in a range.
    fn lie_within(&self, heights: &[T], levels: Range<usize>) -> bool {
        let all = |level: Option<&i64>, test: fn(Ordering) -> bool| {
            level.is_none_or(|&level| heights.iter().all(|height| self.compare(height, level).is_some_and(test)))
        };
        all(self.levels[..levels.start].last(), Ordering::is_ge) && all(self.levels.get(levels.end), Ordering::is_le)
    }

    /// The rank of a point at which the curve is halved. On a level it counts to the side that the curve comes from,
    /// so that a touch there makes no arcs.
    fn rank_at_end(&self, curve: &Bezier<T>) -> Option<usize> {
        let (end, mut is_certain) = (&curve.ends()[1][1], true);
        let rank = self.levels.partition_point(|&level| {
            let order = self.compare(end, level);
            is_certain &= order.is_some();
            order == Some(Ordering::Greater)
        });
        let next = self.levels.get(is_certain.then_some(rank)?);
        if let Some(&level) = next.filter(|&&level| self.compare(end, level) == Some(Ordering::Equal)) {
            for point in curve.control.iter().rev() {
                match self.compare(&point[1], level)? {
                    Ordering::Equal => {}
                    side => return Some(rank + usize::from(side.is_gt())),
                }
            }
        }
        Some(rank)
    }
}

impl Cutter<'_, Dyadic> {
    /// Whether a part meets just one level, in just one point between its ends, where its tangent is level.
    ///
    /// If the `k`th derivative of the height has no root in the part, the height over the level has at most `k`, by
    /// Rolle's theorem. And where the common factor of the lower derivatives changes sign, one root counts `k` times.
    fn has_one_multiple_root(&self, heights: &[Dyadic], part: &Part<Dyadic>) -> bool {
        let candidates = part.ranks[0].saturating_sub(1)..self.levels.len().min(part.ranks[0] + 1);
        let mut passed = candidates.filter(|&level| self.lie_within(heights, level..level + 1));
        passed.any(|level| {
            let mut whole: Vec<i64> = self.segment.iter().map(|point| point.y - self.levels[level]).collect();
            let (mut own, mut common) = (heights.to_vec(), Polynomial::default());
            while own.len() > 1 {
                common = common.gcd(Polynomial::from_bernstein(whole.iter().copied()));
                // Fifteen differences of numbers below 2^35 stay below 2^50.
                whole = whole.windows(2).map(|pair| pair[1] - pair[0]).collect();
                own = differences(&own);
                if common.coefficients().len() <= 1 {
                    return false;
                } else if all_are(&own, Ordering::is_gt) || all_are(&own, Ordering::is_lt) {
                    let [from, to] = part.range.each_ref().map(|parameter| value_at(&common, parameter));
                    return from.times(&to).sign() == Some(Ordering::Less);
                }
            }
            false
        })
    }
}

fn value_at(polynomial: &Polynomial, parameter: &Dyadic) -> Dyadic {
    let mut value = Dyadic::of(0);
    for coefficient in polynomial.coefficients().iter().rev() {
        value = value.times(parameter).plus(&coefficient.clone().into());
    }
    value
}

fn differences<T: Number>(values: &[T]) -> Vec<T> {
    values.windows(2).map(|pair| pair[1].minus(&pair[0])).collect()
}

fn all_are<T: Number>(values: &[T], test: fn(Ordering) -> bool) -> bool {
    values.iter().all(|value| value.sign().is_some_and(test))
}
