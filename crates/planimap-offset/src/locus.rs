//! Sets of points in the plane, as pieces of curves with inclusion functions.

use std::sync::Arc;

use kurbo::Point;

use crate::Interval;

/// An upright box.
pub(crate) type Extent = [Interval; 2];

type Inclusion<'a> = dyn Fn(Interval) -> Extent + Send + Sync + 'a;

/// Any number of pieces, which need not join up.
#[derive(Clone, Default)]
pub struct Locus<'a> {
    pub(crate) pieces: Vec<Piece<'a>>,
}

#[derive(Clone)]
pub(crate) enum Piece<'a> {
    /// Its control points. With just one, it is a point.
    Bezier(Vec<Point>),
    Other(Interval, Arc<Inclusion<'a>>),
}

impl<'a> Locus<'a> {
    /// Adds a Bézier curve or a point. Its control points are finite, and there is at least one.
    pub fn add_bezier(&mut self, control: &[Point]) {
        self.pieces.push(Piece::Bezier(control.to_vec()));
    }

    /// Adds a curve on a bounded domain.
    pub fn add_curve(&mut self, domain: Interval, inclusion: impl Fn(Interval) -> Extent + Send + Sync + 'a) {
        self.pieces.push(Piece::Other(domain, Arc::new(inclusion)));
    }

    /// Adds all pieces of another.
    pub fn append(&mut self, mut other: Self) {
        self.pieces.append(&mut other.pieces);
    }

    /// The point that it is, if it is one.
    pub fn as_point(&self) -> Option<Point> {
        match &self.pieces[..] {
            [Piece::Bezier(control)] if control.len() == 1 => Some(control[0]),
            _ => None,
        }
    }

    /// A box around it, unless it is empty.
    pub fn extent(&self) -> Option<Extent> {
        let parts = self.pieces.iter().flat_map(|piece| {
            let eighths = (0..3).fold(vec![piece.domain()], |parts, _| {
                parts.into_iter().flat_map(|part| halves(part).unwrap_or([part; 2])).collect()
            });
            eighths.into_iter().map(|part| piece.include(part))
        });
        parts.reduce(hull)
    }
}

impl Piece<'_> {
    pub(crate) fn domain(&self) -> Interval {
        match self {
            Self::Bezier(control) => Interval::new(0.0, f64::from(control.len() > 1)),
            Self::Other(domain, _) => *domain,
        }
    }

    /// The paper's `G(T)`. For a Bézier curve it is the box of that part's own control points, which hardly overestimates.
    pub(crate) fn include(&self, part: Interval) -> Extent {
        let control = match self {
            Self::Bezier(control) => control,
            Self::Other(_, inclusion) => return inclusion(part),
        };
        [0, 1].map(|axis| {
            let mut row = Vec::with_capacity(control.len());
            let blossom = |highs: usize| {
                row.clear();
                row.extend(control.iter().map(|point| Interval::from([point.x, point.y][axis])));
                for level in 1..control.len() {
                    let t = if level <= highs { part.high() } else { part.low() };
                    (0..control.len() - level).for_each(|i| row[i] = row[i] + (row[i + 1] - row[i]) * t);
                }
                row[0]
            };
            (0..if part.width() > 0.0 { control.len() } else { 1 })
                .map(blossom)
                .reduce(Interval::hull)
                .unwrap_or(Interval::ENTIRE)
        })
    }
}

pub(crate) fn hull(a: Extent, b: Extent) -> Extent {
    [a[0].hull(b[0]), a[1].hull(b[1])]
}

pub(crate) fn size([x, y]: Extent) -> f64 {
    x.width().max(y.width())
}

/// Nothing, if there is no double in between.
pub(crate) fn halves(part: Interval) -> Option<[Interval; 2]> {
    let middle = part.middle();
    (part.low() < middle && middle < part.high())
        .then(|| [Interval::new(part.low(), middle), Interval::new(middle, part.high())])
}
