//! Convex cells, and where to cut them.
//!
//! Curves pile up side by side along an outline. A square cell there holds many of them however small it is, but a few
//! cuts along them part the outermost from the rest. So a cell may be cut in any direction.
//!
//! A cell is the points in all the half-planes that it was cut by, whose coefficients are taken as exact. Coordinates are
//! below 2^42 and normals have about unit length, so a height above a border errs by less than 2^-8 units.

use kurbo::Vec2;
use planimap_exact::Point;

use super::polylines::{Span, to_vec2};

/// A cell lists every span that comes within so many units of all its half-planes.
pub(super) const LISTED: f64 = 4.0;
/// A cell is not cut where it is no wider than this.
const NARROW: f64 = 4.0 * LISTED;
/// A cut is chosen by about so many spans.
const SAMPLE: usize = 16;

/// The points whose product with `normal` is at most `level`.
#[derive(Clone, Copy)]
pub(super) struct HalfPlane {
    normal: Vec2,
    level: f64,
}

impl HalfPlane {
    pub(super) fn opposite(self) -> Self {
        Self { normal: -self.normal, level: -self.level }
    }

    #[inline]
    fn height(&self, point: Vec2) -> f64 {
        self.normal.dot(point) - self.level
    }

    /// Narrows a span's range to what may be within `margin` of the half-plane, and tells whether any is left.
    #[inline]
    pub(super) fn clip(&self, span: &mut Span, margin: f64) -> bool {
        let slack = span.spread + margin;
        let (start, end) = (self.height(to_vec2(span.from)) - slack, self.height(to_vec2(span.to)) - slack);
        if start > 0.0 && end > 0.0 {
            return false;
        } else if start > 0.0 {
            span.within[0] = span.within[0].max(start / (start - end));
        } else if end > 0.0 {
            span.within[1] = span.within[1].min(start / (start - end));
        }
        span.within[0] <= span.within[1]
    }
}

/// A cell's corners in order, each with the side that follows it. A corner is a mean of two of an earlier cell, so it is
/// outside a half-plane by no more than the errors of all cuts, which is a small fraction of a unit.
pub(super) struct Polygon(Vec<(Vec2, HalfPlane)>);

impl Polygon {
    /// The box from the origin to a point, and a margin around it.
    pub(super) fn around(size: Point) -> Self {
        let (low, high) = (Vec2::new(-NARROW, -NARROW), to_vec2(size) + Vec2::new(NARROW, NARROW));
        let side = |corner: Vec2, normal: Vec2| (corner, HalfPlane { normal, level: normal.dot(corner) });
        Self(vec![
            side(low, Vec2::new(0.0, -1.0)),
            side(Vec2::new(high.x, low.y), Vec2::new(1.0, 0.0)),
            side(high, Vec2::new(0.0, 1.0)),
            side(Vec2::new(low.x, high.y), Vec2::new(-1.0, 0.0)),
        ])
    }

    /// The part in a half-plane that [`Self::choose_cut`] gave, or in its opposite.
    pub(super) fn part(&self, cut: HalfPlane) -> Self {
        let mut corners = Vec::with_capacity(self.0.len() + 1);
        for (position, &(corner, side)) in self.0.iter().enumerate() {
            let next = self.0.get(position + 1).unwrap_or(&self.0[0]).0;
            let (here, there) = (cut.height(corner), cut.height(next));
            if here <= 0.0 {
                corners.push((corner, side));
            }
            if (here <= 0.0) != (there <= 0.0) {
                let crossing = corner.lerp(next, here / (here - there));
                corners.push((crossing, if here <= 0.0 { cut } else { side }));
            }
        }
        Self(corners)
    }

    /// Narrows a span's range to what may have to be listed, and tells whether any is left.
    pub(super) fn clip(&self, span: &mut Span) -> bool {
        span.within[0] <= span.within[1] && self.0.iter().all(|(_, side)| side.clip(span, LISTED))
    }

    /// A point with odd coordinates, within two units of the cell.
    pub(super) fn viewpoint(&self) -> Point {
        let centre = self.centre();
        let odd = |coordinate: f64| ((coordinate + 2.0 * NARROW) as i64 | 1) - 2 * NARROW as i64;
        Point { x: odd(centre.x), y: odd(centre.y) }
    }

    fn centre(&self) -> Vec2 {
        self.0.iter().fold(Vec2::ZERO, |sum, &(corner, _)| sum + corner) / self.0.len() as f64
    }

    /// A cut through the middle, unless the cell is too small. It runs along some span if that leaves most spans whole,
    /// and else across the cell's length. There is at least one span.
    pub(super) fn choose_cut(&self, spans: &[Span]) -> Option<HalfPlane> {
        let length = self.farthest_from(self.farthest_from(self.0[0].0)) - self.farthest_from(self.0[0].0);
        let mut best = self.middle_cut(length)?;
        let stride = spans.len().div_ceil(SAMPLE) | 1;
        let sample = spans.iter().step_by(stride);
        let mut fewest = count_straddling(sample.clone(), best).min(sample.len() / 2 + 1);
        let guides = if spans.len() > SAMPLE { 4 } else { 2 };
        for guide in 0..guides {
            let span = &spans[spans.len() * (2 * guide + 1) / (2 * guides)];
            let Some(cut) = self.middle_cut((to_vec2(span.to) - to_vec2(span.from)).turn_90()) else { continue };
            let straddling = count_straddling(sample.clone(), cut);
            if straddling < fewest {
                (best, fewest) = (cut, straddling);
            }
        }
        Some(best)
    }

    fn farthest_from(&self, point: Vec2) -> Vec2 {
        let mut farthest = point;
        for &(corner, _) in &self.0 {
            if (corner - point).hypot2() > (farthest - point).hypot2() {
                farthest = corner;
            }
        }
        farthest
    }

    /// The cut that halves the cell's extent in a direction, unless that is narrow.
    fn middle_cut(&self, direction: Vec2) -> Option<HalfPlane> {
        if direction == Vec2::ZERO {
            return None;
        }
        let normal = direction / direction.hypot2().sqrt();
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for &(corner, _) in &self.0 {
            (low, high) = (low.min(normal.dot(corner)), high.max(normal.dot(corner)));
        }
        (high - low > NARROW).then_some(HalfPlane { normal, level: (low + high) / 2.0 })
    }
}

/// How many spans would be listed on both sides of a cut.
fn count_straddling<'a>(spans: impl Iterator<Item = &'a Span>, cut: HalfPlane) -> usize {
    let mut count = 0;
    for span in spans {
        let (start, end) = (cut.height(to_vec2(span.from)), cut.height(to_vec2(span.to)));
        let (entry, exit) = (start + (end - start) * span.within[0], start + (end - start) * span.within[1]);
        let slack = span.spread + LISTED;
        count += usize::from(entry.min(exit) <= slack && entry.max(exit) >= -slack);
    }
    count
}

/// All the half-planes that a cell was cut by, the last one first.
#[derive(Clone, Copy)]
pub(super) struct Cuts<'a> {
    pub(super) last: HalfPlane,
    pub(super) earlier: Option<&'a Cuts<'a>>,
}
