//! The rounded polylines of a drawing, and their monotone pieces.

use std::ops::Range;

use planimap_curve::{Bounds, Chain, Chains, TooLarge};
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point};

use crate::Tolerance;
use crate::differencing::inner_points;

/// Which chord of which segment arrives at a point. Chords that rounding shrinks to nothing are not stored, so this
/// cannot be told from the point's position.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    segment: u32,
    chord: u32,
    chords: u32,
}

/// Chords in a row along which neither coordinate turns back. Its ends give its box, and the same holds of any part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The first chord.
    pub start: u32,
    /// One past the last chord, which is also the position of the last point.
    pub end: u32,
}

/// The rounded polyline of every source curve. Chord `i` runs from point `i` to point `i + 1`.
///
/// Each polyline ends with a chord of length zero, its only one, so that every point of it begins some chord.
/// A curve that rounds to a single point has no polyline.
#[derive(Clone, Debug, Default)]
pub struct Polylines {
    points: Vec<Point>,
    arrivals: Vec<Arrival>,
    chords_of_curves: Vec<Range<usize>>,
}

impl Polylines {
    /// Flattens the curves of one drawing.
    pub fn new(curves: &Chains<FinePoint>, tolerance: Tolerance) -> Result<Self, TooLarge> {
        let segments = curves.iter().flat_map(Chain::segments);
        let mut control = [Point::default(); MAX_DEGREE + 1];
        let counts: Vec<u32> = segments.map(|segment| tolerance.chord_count(round(segment, &mut control))).collect();
        let total = counts.iter().fold(2 * curves.len(), |total, &count| total.saturating_add(count as usize));
        TooLarge::check(total)?;

        let mut polylines = Self {
            points: Vec::with_capacity(total),
            arrivals: Vec::with_capacity(total),
            chords_of_curves: Vec::with_capacity(curves.len()),
        };
        let mut counts = counts.into_iter();
        curves.iter().for_each(|curve| polylines.push(curve, &mut counts));
        Ok(polylines)
    }

    fn push(&mut self, curve: Chain<'_, FinePoint>, counts: &mut impl Iterator<Item = u32>) {
        let start = self.points.len();
        let mut last = curve.points[0].rounded();
        let mut arrival = Arrival { segment: 0, chord: 0, chords: 1 };
        self.push_point(last, arrival);
        let mut control = [Point::default(); MAX_DEGREE + 1];
        for ((points, chords), segment) in curve.segments().zip(counts).zip(0..) {
            let control = round(points, &mut control);
            let mut arrive = |chord: u32, point: Point| {
                arrival = Arrival { segment, chord, chords };
                if std::mem::replace(&mut last, point) != point {
                    self.push_point(point, arrival);
                }
            };
            inner_points(control, chords, &mut arrive);
            arrive(chords, control[control.len() - 1]);
        }
        if self.points.len() == start + 1 {
            self.points.truncate(start);
            self.arrivals.truncate(start);
            self.chords_of_curves.push(start..start);
        } else {
            self.push_point(last, arrival);
            self.chords_of_curves.push(start..self.points.len() - 1);
        }
    }

    #[inline]
    fn push_point(&mut self, point: Point, arrival: Arrival) {
        self.points.push(point);
        self.arrivals.push(arrival);
    }

    /// The points of all polylines.
    #[inline]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The chords of each source curve.
    pub fn curves(&self) -> &[Range<usize>] {
        &self.chords_of_curves
    }

    /// The parameter on its source curve of the point of a chord that is nearest to `point`, up to rounding.
    #[inline]
    pub fn parameter(&self, chord: usize, point: Point) -> f64 {
        let (from, to) = (self.points[chord], self.points[chord + 1]);
        let Arrival { segment, chord, chords } = self.arrivals[chord + 1];
        let part = if from == to {
            1.0
        } else {
            let [along, offset] = [to - from, point - from].map(|vector| (vector.x as f64, vector.y as f64));
            ((offset.0 * along.0 + offset.1 * along.1) / (along.0 * along.0 + along.1 * along.1)).clamp(0.0, 1.0)
        };
        f64::from(segment) + (f64::from(chord - 1) + part) / f64::from(chords)
    }

    /// Cuts the polylines into the fewest monotone pieces (Gangnet et al., §3.3). Each is reported with whether it
    /// begins and whether it ends its curve.
    pub fn monotone_runs(&self, mut report: impl FnMut(Run, [bool; 2])) {
        for chords in self.chords_of_curves.iter().filter(|chords| !chords.is_empty()) {
            // One bit each for left, right, down and up.
            let (mut start, mut headings) = (chords.start as u32, 0u8);
            for (ends, chord) in self.points[chords.start..=chords.end].windows(2).zip(start..) {
                let along = ends[1] - ends[0];
                let heading = [along.x < 0, along.x > 0, along.y < 0, along.y > 0];
                let heading = heading.iter().fold(0, |bits, &bit| bits << 1 | u8::from(bit));
                headings |= heading;
                if headings & (headings >> 1) & 0b0101 != 0 {
                    report(Run { start, end: chord }, [start as usize == chords.start, false]);
                    (start, headings) = (chord, heading);
                }
            }
            report(Run { start, end: chords.end as u32 }, [start as usize == chords.start, true]);
        }
    }
}

impl Run {
    /// The number of chords.
    #[inline]
    pub fn chord_count(self) -> u32 {
        self.end - self.start
    }

    /// The first and the last point.
    #[inline]
    pub fn ends(self, points: &[Point]) -> [Point; 2] {
        [points[self.start as usize], points[self.end as usize]]
    }

    /// The smallest box around it.
    #[inline]
    pub fn bounds(self, points: &[Point]) -> Bounds {
        let [first, last] = self.ends(points);
        Bounds::between(first, last)
    }

    /// The first and the second half of a run of two chords or more.
    #[inline]
    pub fn halves(self) -> [Self; 2] {
        let middle = self.start + self.chord_count() / 2;
        [Self { end: middle, ..self }, Self { start: middle, ..self }]
    }
}

#[inline]
fn round<'a>(segment: &[FinePoint], control: &'a mut [Point]) -> &'a [Point] {
    control.iter_mut().zip(segment).for_each(|(rounded, point)| *rounded = point.rounded());
    &control[..segment.len()]
}
