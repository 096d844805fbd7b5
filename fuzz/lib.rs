//! What the fuzz targets share. `docs/testing.md` says how to run them.

use arbitrary::{Result, Unstructured};
use planimap::kurbo::{Point, Vec2};
use planimap::{Builder, Curves, Error, Rounding};
use planimap_formats::{Limit, Limits};

/// Limits that keep one run short.
pub fn limits() -> Limits {
    let all = Limit::ALL.iter().map(|&limit| (limit, if limit == Limit::Nesting { 64 } else { 100_000 }));
    all.fold(Limits::default(), |limits, (limit, most)| limits.with(limit, most))
}

/// A builder whose rounding depends on a number, and whose jobs are short.
pub fn builder(choice: usize) -> Builder {
    Builder::new().rounding(Rounding::ALL[choice % 2]).segment_limit(5000)
}

/// A job may refuse its input, but may never fail its own certificate.
pub fn allowed<T>(outcome: std::result::Result<T, Error>) -> Option<T> {
    outcome.inspect_err(|error| assert_ne!(*error, Error::Uncertified)).ok()
}

/// Reads points that are often equal to an earlier one, or a fraction of a step away.
pub struct Pen<'a> {
    /// The bytes that are left.
    pub bytes: Unstructured<'a>,
    /// The distance between neighbours among the 256 coordinates that one byte gives.
    pub unit: f64,
    seen: Vec<Point>,
}

impl<'a> Pen<'a> {
    /// Its drawings are from 8 to 2^`most` steps across.
    pub fn new(bytes: &'a [u8], most: i32) -> Result<Self> {
        let mut bytes = Unstructured::new(bytes);
        Ok(Self { unit: 2f64.powi(bytes.int_in_range(3..=most)? - 8), bytes, seen: Vec::new() })
    }

    /// The next point.
    pub fn point(&mut self) -> Result<Point> {
        let [kind, x, y]: [u8; 3] = self.bytes.arbitrary()?;
        let earlier =
            |number: u8| self.seen.get(usize::from(number) % self.seen.len().max(1)).copied().unwrap_or_default();
        let point = match kind % 4 {
            0 => earlier(x),
            1 => earlier(kind / 4) + Vec2::new(x.cast_signed().into(), y.cast_signed().into()) / 64.0,
            2 => earlier(x).lerp(earlier(y), f64::from(kind / 4) / 64.0),
            _ => Point::new(f64::from(x) * self.unit, f64::from(y) * self.unit),
        };
        self.seen.push(point);
        Ok(point)
    }

    /// A start, and up to four segments of degree 1 to 5.
    pub fn polycurve(&mut self) -> Result<Vec<Vec<Point>>> {
        let mut start = self.point()?;
        let count = self.bytes.int_in_range(1..=4)?;
        let segment = |_| {
            let mut points = vec![start];
            for _ in 0..*self.bytes.choose(&[1, 1, 2, 2, 3, 3, 3, 4, 5])? {
                start = self.point()?;
                points.push(start);
            }
            Ok(points)
        };
        (0..count).map(segment).collect()
    }

    /// The same as an input, open or closed.
    pub fn curves(&mut self) -> Result<Curves> {
        let (segments, mut curves) = (self.polycurve()?, Curves::new());
        curves.move_to(segments[0][0]);
        segments.iter().for_each(|segment| _ = curves.curve_to(segment[1..].iter().copied()));
        if self.bytes.arbitrary()? {
            curves.close_path();
        }
        Ok(curves)
    }
}
