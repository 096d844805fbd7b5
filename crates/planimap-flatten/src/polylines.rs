//! The rounded polylines of a drawing, and their monotone pieces.

use std::ops::Range;

use planimap_curve::{Bounds, Chain, Chains, Source, Stretch, TooLarge};
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point, Vector, cell_of_ratio, passes_through_cell};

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

/// The chords of one source curve, or of a stretch of it.
#[derive(Clone, Debug)]
pub struct Span {
    /// The curve and the parameters.
    pub source: Source,
    /// The chords. Only the cells from the first end to the second count, and neither is where its chord ends, unless
    /// that chord has no length.
    pub chords: Range<usize>,
    /// The first and the last cell.
    pub ends: [Point; 2],
}

/// The rounded polyline of every source curve. Chord `i` runs from point `i` to point `i + 1`.
///
/// A whole polyline ends with a chord of length zero, its only one, so that every point of it begins some chord.
/// A curve that rounds to a single point has no polyline.
#[derive(Clone, Debug, Default)]
pub struct Polylines {
    points: Vec<Point>,
    arrivals: Vec<Arrival>,
    spans: Vec<Span>,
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
            spans: Vec::with_capacity(curves.len()),
        };
        let mut counts = counts.into_iter();
        curves.iter().zip(0..).for_each(|(curve, number)| polylines.push(curve, number, &mut counts));
        Ok(polylines)
    }

    /// The chords of some stretches: the very chords that their whole curves have.
    pub fn of_stretches(
        curves: &Chains<FinePoint>,
        stretches: &[Stretch],
        tolerance: Tolerance,
    ) -> Result<Self, TooLarge> {
        let mut polylines = Self::default();
        for of_curve in stretches.chunk_by(|a, b| a.source.curve == b.source.curve) {
            let (curve, mut alone) = (curves.get(of_curve[0].source.curve as usize), Chains::default());
            alone.append(curve, false);
            alone.finish();
            let whole = Self::new(&alone, tolerance)?;
            for &Stretch { source, pins } in of_curve.iter().filter(|_| !whole.spans.is_empty()) {
                let pins = if source.wraps { [[pins[0], None], [None, pins[1]]] } else { [pins; 2] };
                for (range, pins) in source.ranges(curve.segment_count()).zip(pins) {
                    let [(first, start), (last, end)] = [0, 1].map(|i| whole.cell_at(range[i], pins[i]));
                    if first < last
                        || (first == last && (end - start).dot(whole.points[first + 1] - whole.points[first]) > 0)
                    {
                        let chords = polylines.points.len()..polylines.points.len() + last + 1 - first;
                        polylines.spans.push(Span {
                            source: Source::along(source.curve, range[0], range[1]),
                            chords,
                            ends: [start, end],
                        });
                        polylines.points.extend_from_slice(&whole.points[first..last + 2]);
                        polylines.arrivals.extend_from_slice(&whole.arrivals[first..last + 2]);
                    }
                }
            }
        }
        TooLarge::check(polylines.points.len()).map(|()| polylines)
    }

    /// The chord and the cell of a lone polyline at a parameter: the pinned cell, if the chord passes it there.
    fn cell_at(&self, parameter: f64, pin: Option<Point>) -> (usize, Point) {
        let (count, chord_of) = (self.points.len() - 1, |chord: usize| [self.points[chord], self.points[chord + 1]]);
        let (mut chord, mut beyond) = (0, count);
        while chord + 1 < beyond {
            let middle = (chord + beyond) / 2;
            *if self.parameter(middle, self.points[middle]) <= parameter { &mut chord } else { &mut beyond } = middle;
        }
        let passes = |&(chord, pin): &(usize, Point)| passes_through_cell(chord_of(chord), pin);
        let nearby = pin
            .into_iter()
            .flat_map(|pin| [chord, chord.saturating_sub(1), (chord + 1).min(count - 1)].map(|chord| (chord, pin)));
        let (chord, cell) = nearby.clone().find(passes).unwrap_or_else(|| {
            let ([from, to], whole) = (chord_of(chord), 1i64 << 40);
            let [low, high] = [from, to].map(|end| self.parameter(chord, end));
            let part = i128::from((((parameter - low) / (high - low)).clamp(0.0, 1.0) * whole as f64) as i64);
            let [x, y] =
                [to.x - from.x, to.y - from.y].map(|length| cell_of_ratio(part * i128::from(length), whole.into()));
            (chord, from + Vector { x, y })
        });
        (chord + usize::from(cell == self.points[chord + 1] && chord + 1 < count), cell)
    }

    fn push(&mut self, curve: Chain<'_, FinePoint>, number: u32, counts: &mut impl Iterator<Item = u32>) {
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
        } else {
            self.push_point(last, arrival);
            let source = Source::along(number, 0.0, f64::from(arrival.segment + 1));
            self.spans.push(Span { source, chords: start..self.points.len() - 1, ends: [self.points[start], last] });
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

    /// The polylines.
    pub fn spans(&self) -> &[Span] {
        &self.spans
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

    /// Cuts the polylines into the fewest monotone pieces (Gangnet et al., §3.3). Each is reported with the number of
    /// its span, and whether it begins and whether it ends that.
    pub fn monotone_runs(&self, mut report: impl FnMut(Run, u32, [bool; 2])) {
        for (Span { chords, .. }, span) in self.spans.iter().zip(0..) {
            // One bit each for left, right, down and up.
            let (mut start, mut headings) = (chords.start as u32, 0u8);
            for (ends, chord) in self.points[chords.start..=chords.end].windows(2).zip(start..) {
                let along = ends[1] - ends[0];
                let heading = [along.x < 0, along.x > 0, along.y < 0, along.y > 0];
                let heading = heading.iter().fold(0, |bits, &bit| bits << 1 | u8::from(bit));
                headings |= heading;
                if headings & (headings >> 1) & 0b0101 != 0 {
                    report(Run { start, end: chord }, span, [start as usize == chords.start, false]);
                    (start, headings) = (chord, heading);
                }
            }
            report(Run { start, end: chords.end as u32 }, span, [start as usize == chords.start, true]);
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
