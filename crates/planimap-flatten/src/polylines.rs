//! The rounded polylines of a drawing, and their monotone pieces.

use std::ops::Range;

use planimap_curve::{Both, Bounds, Chain, Chains, Source, Stop, Stretch, TooLarge, Watch, parallel};
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point, Vector, cell_of_ratio, passes_through_cell};

use crate::Tolerance;
use crate::differencing::inner_points;

/// Which chord of which segment arrives at a point. Chords that rounding shrinks to nothing are not stored, so this
/// cannot be told from the point's position.
#[derive(Clone, Copy, Debug, Default)]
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
/// A curve that rounds to a single point has no polyline. Points between the spans mean nothing.
#[derive(Clone, Debug, Default)]
pub struct Polylines {
    points: Vec<Point>,
    arrivals: Vec<Arrival>,
    spans: Vec<Span>,
}

impl Polylines {
    /// Flattens the curves of one drawing.
    pub fn new(curves: &Chains<FinePoint>, tolerance: Tolerance, watch: &Watch<'_>) -> Result<Self, Stop> {
        let weight =
            |curve: Chain<'_, FinePoint>| curve.points.len() * if curve.handles.get(1) == Some(&true) { 8 } else { 1 };
        let blocks = parallel::run(parallel::ranges_by_weight(curves.iter().map(weight)), |numbers| {
            let (mut control, mut counts) = ([Point::default(); MAX_DEGREE + 1], Vec::new());
            for curve in numbers.clone().map(|number| curves.get(number)) {
                counts.reserve(curve.points.len());
                curve.segments().for_each(|segment| {
                    counts.push(if segment.len() == 2 {
                        1
                    } else {
                        tolerance.chord_count(round(segment, &mut control))
                    });
                });
            }
            (counts.iter().fold(2 * numbers.len(), |room, &count| room.saturating_add(count as usize)), numbers, counts)
        });
        let total = blocks.iter().fold(0, |total: usize, block| total.saturating_add(block.0));
        watch.set_size(total.saturating_sub(2 * curves.len()))?;
        TooLarge::check(total)?;

        let (mut points, mut arrivals) =
            (parallel::filled(Point::default(), total), parallel::filled(Arrival::default(), total));
        let (mut free_points, mut free_arrivals, mut offset) = (&mut points[..], &mut arrivals[..], 0);
        let tasks = blocks.into_iter().map(|(room, numbers, counts)| {
            let (points, arrivals) = (parallel::take(&mut free_points, room), parallel::take(&mut free_arrivals, room));
            offset += room;
            (Writer { points, arrivals, offset: offset - room, written: 0 }, numbers, counts)
        });
        let spans = parallel::concat(parallel::run(tasks, |(mut writer, numbers, counts)| {
            let mut counts = counts.into_iter();
            numbers.filter_map(|number| writer.flatten(curves.get(number), number as u32, &mut counts)).collect()
        }));
        Ok(Self { points, arrivals, spans })
    }

    /// Adds a polyline that is only its last chord, of length zero. It heats its cell, and makes no edge.
    pub fn add_point(&mut self, point: Point) {
        let chords = self.points.len()..self.points.len() + 1;
        self.spans.push(Span { source: Source::default(), chords, ends: [point; 2] });
        self.points.extend([point; 2]);
        self.arrivals.extend([Arrival { segment: 0, chord: 1, chords: 1 }; 2]);
    }

    /// The chords of some stretches: the very chords that their whole curves have.
    pub fn of_stretches(
        curves: &Chains<FinePoint>,
        stretches: &[Stretch],
        tolerance: Tolerance,
        watch: &Watch<'_>,
    ) -> Result<Self, Stop> {
        let mut polylines = Self::default();
        for of_curve in stretches.chunk_by(|a, b| a.source.curve == b.source.curve) {
            let (curve, mut alone) = (curves.get(of_curve[0].source.curve as usize), Chains::default());
            alone.push_chain(curve);
            let whole = Self::new(&alone, tolerance, watch)?;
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
            watch.set_size(polylines.points.len() - polylines.spans.len())?;
        }
        TooLarge::check(polylines.points.len())?;
        Ok(polylines)
    }

    /// The chord and the cell of a lone polyline at a parameter: the pinned cell, if the chord passes it there.
    fn cell_at(&self, parameter: f64, pin: Option<Point>) -> (usize, Point) {
        let (count, chord_of) = (self.spans[0].chords.end, |chord: usize| [self.points[chord], self.points[chord + 1]]);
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
            let [along, offset] = [to - from, point - from].both(|vector| (vector.x as f64, vector.y as f64));
            ((offset.0 * along.0 + offset.1 * along.1) / (along.0 * along.0 + along.1 * along.1)).clamp(0.0, 1.0)
        };
        f64::from(segment) + (f64::from(chord - 1) + part) / f64::from(chords)
    }

    /// Cuts some polylines into the fewest monotone pieces (Gangnet et al., §3.3). Each is reported with the number of
    /// its span, and whether it begins and whether it ends that.
    pub fn monotone_runs(&self, spans: Range<usize>, mut report: impl FnMut(Run, u32, [bool; 2])) {
        for (Span { chords, .. }, span) in self.spans[spans.clone()].iter().zip(spans.start as u32..) {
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

/// Flattens some curves into the room that was made for them.
struct Writer<'a> {
    points: &'a mut [Point],
    arrivals: &'a mut [Arrival],
    /// Where the room begins among all points.
    offset: usize,
    written: usize,
}

impl Writer<'_> {
    fn flatten(
        &mut self,
        curve: Chain<'_, FinePoint>,
        number: u32,
        counts: &mut impl Iterator<Item = u32>,
    ) -> Option<Span> {
        let (start, first) = (self.written, curve.points[0].rounded());
        let (mut last, mut arrival) = (first, Arrival { segment: 0, chord: 0, chords: 1 });
        self.push(last, arrival);
        let mut control = [Point::default(); MAX_DEGREE + 1];
        for ((points, chords), segment) in curve.segments().zip(counts).zip(0..) {
            let mut arrive = |chord: u32, point: Point| {
                arrival = Arrival { segment, chord, chords };
                if std::mem::replace(&mut last, point) != point {
                    self.push(point, arrival);
                }
            };
            if chords > 1 {
                inner_points(round(points, &mut control), chords, &mut arrive);
            }
            arrive(chords, points[points.len() - 1].rounded());
        }
        (self.written > start + 1).then(|| {
            self.push(last, arrival);
            let source = Source::along(number, 0.0, f64::from(arrival.segment + 1));
            Span { source, chords: self.offset + start..self.offset + self.written - 1, ends: [first, last] }
        })
    }

    #[inline]
    fn push(&mut self, point: Point, arrival: Arrival) {
        (self.points[self.written], self.arrivals[self.written]) = (point, arrival);
        self.written += 1;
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

    /// All its points.
    #[inline]
    pub fn points(self, points: &[Point]) -> &[Point] {
        &points[self.start as usize..=self.end as usize]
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
