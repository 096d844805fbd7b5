//! Proposes an offset, as closed curves that wind once more around each point for each way in which it is near.
//!
//! Each stretch of a contour sweeps its normal to the right, as far as the radius, and a join fills the wedge at a convex
//! corner. All those areas are wound anticlockwise, and where two abut, their borders cancel. What is left is one closed
//! curve, which winds as the contour does and once more for each area. So no trimming is needed but a fill rule.
//!
//! ```text
//!   ──────────╮ offset          A stretch that bends to the right more tightly than the radius would sweep backwards
//!   ↑ ↑ ↑ ↑ ↗ │                 beyond its centres of curvature. No point there has that stretch as its nearest, so the
//!   ──────╮ → │                 sweep stops at those centres.
//! ```
//!
//! Lines that only close the areas are *scaffolding*. They lie within the radius, so they border no true result.

mod pen;
mod stretch;

use kurbo::{CubicBez, PathSeg, Point, Vec2};
use pen::Pen;
pub use pen::Stroke;
use stretch::{Kind, Stretch};

/// What fills the gap on the outside of a corner.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Join {
    /// An arc. The result is then just the points within the radius.
    #[default]
    Round,
    /// The two tangents up to where they meet, if that is within so many radii of the corner, and else a bevel. The
    /// number is SVG's `stroke-miterlimit`.
    Miter(f64),
    /// A line.
    Bevel,
}

/// What ends an open curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cap {
    /// A half circle.
    #[default]
    Round,
    /// Half a square.
    Square,
    /// A line through the end.
    Butt,
}

/// The settings of a sweep, in steps.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// It is positive.
    pub radius: f64,
    /// How far a proposed curve may lie from the true offset.
    pub tolerance: f64,
    /// For the corners between segments. A cusp within one is always round.
    pub join: Join,
    /// For open curves.
    pub cap: Cap,
}

/// What lies between two stretches.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Corner(Join),
    End,
}

impl Sweep {
    /// The curve around a closed contour and what is within the radius on its right.
    pub fn right_of(&self, contour: &[PathSeg]) -> Vec<Stroke> {
        self.trace(self.stretches(contour.iter().copied(), Joint::Corner(self.join)))
    }

    /// The curves around what is within the radius of a curve, on both sides. It has at least one segment.
    pub fn around(&self, curve: &[PathSeg], is_closed: bool) -> [Vec<Stroke>; 2] {
        let last = if is_closed { Joint::Corner(self.join) } else { Joint::End };
        let (there, back) = (
            self.stretches(curve.iter().copied(), last),
            self.stretches(curve.iter().rev().map(PathSeg::reverse), last),
        );
        if there.is_empty() || back.is_empty() {
            [self.dot(curve[0].to_cubic().p0), Vec::new()]
        } else if is_closed {
            [self.trace(there), self.trace(back)]
        } else {
            [self.trace([there, back].concat()), Vec::new()]
        }
    }

    /// Each stretch, with the joint after it.
    fn stretches(&self, segments: impl Iterator<Item = PathSeg>, last: Joint) -> Vec<(Stretch, Joint)> {
        let mut all: Vec<(Stretch, Joint)> = Vec::new();
        for segment in segments {
            stretch::divide(segment, self, &mut |stretch| all.push((stretch, Joint::Corner(Join::Round))));
            all.last_mut().into_iter().for_each(|one| one.1 = Joint::Corner(self.join));
        }
        all.last_mut().into_iter().for_each(|one| one.1 = last);
        all
    }

    /// A curve of no length has two caps, and runs along the x axis as in SVG.
    fn dot(&self, centre: Point) -> Vec<Stroke> {
        let mut pen = Pen::new(centre + (0.0, -self.radius), self);
        [1.0, -1.0].into_iter().for_each(|way| self.cap(&mut pen, centre, Vec2::new(way, 0.0)));
        if self.cap == Cap::Butt { Vec::new() } else { pen.close() }
    }

    fn trace(&self, mut stretches: Vec<(Stretch, Joint)>) -> Vec<Stroke> {
        let count = stretches.len();
        let trims: Vec<Option<[f64; 2]>> =
            (0..count).map(|i| stretch::crossing(&stretches[i].0, &stretches[(i + 1) % count].0, self)).collect();
        for (i, [end, start]) in trims.iter().enumerate().filter_map(|(i, trim)| Some((i, (*trim)?))) {
            (stretches[i].0.range[1], stretches[(i + 1) % count].0.range[0]) = (end, start);
        }
        let Some((last, _)) = stretches.last() else { return Vec::new() };
        let mut pen = Pen::new(
            if last.kind == Kind::Tight { last.centres(self.radius).pop() } else { None }
                .unwrap_or(last.offset(last.range[1], self.radius)),
            self,
        );
        for i in 0..count {
            let (before, (stretch, _)) = ((i + count - 1) % count, &stretches[i]);
            if trims[before].is_none() {
                self.join(&mut pen, &stretches[before], stretch);
            }
            self.follow(&mut pen, stretch);
        }
        pen.close()
    }

    fn follow(&self, pen: &mut Pen, stretch: &Stretch) {
        match stretch.kind {
            Kind::Line => pen.line_to(stretch.offset(stretch.range[1], self.radius)),
            Kind::Bent => pen.follow(stretch, stretch.range),
            Kind::Tight => {
                let centres = stretch.centres(self.radius);
                centres.iter().for_each(|&centre| pen.scaffold_to(centre));
                // Only round joins and caps are sure to cover what the normals sweep beyond the centres.
                if self.join != Join::Round || self.cap != Cap::Round {
                    pen.scaffold_to(stretch.offset(stretch.range[1], self.radius));
                    pen.follow(stretch, [stretch.range[1], stretch.range[0]]);
                    centres.iter().for_each(|&centre| pen.scaffold_to(centre));
                }
            }
        }
    }

    /// Takes the pen to where the next stretch's offset begins, or for a tight one onto its first normal.
    fn join(&self, pen: &mut Pen, (before, joint): &(Stretch, Joint), after: &Stretch) {
        let ([from, to], radius) = ([before.range[1], after.range[0]], self.radius);
        let (incoming, outgoing, corner) = (before.tangent(from), after.tangent(to), before.point(from));
        let (start, end, turn) = (before.offset(from, radius), after.offset(to, radius), (outgoing - incoming).hypot());
        // A hairpin counts as convex, whichever way rounding has tipped it.
        let is_convex = incoming.cross(outgoing) > if incoming.dot(outgoing) < 0.0 { -1e-6 } else { 0.0 };
        let room = |stretch: &Stretch| match stretch.kind {
            Kind::Tight => f64::INFINITY,
            _ => stretch.offset(stretch.range[0], radius).distance(stretch.offset(stretch.range[1], radius)),
        };
        let gap = start.distance(end);
        // The next curve can begin a little early, where that is along its tangent.
        let is_absorbed =
            is_convex && after.kind != Kind::Tight && gap * turn <= self.tolerance / 2.0 && 12.0 * gap <= room(after);
        let is_negligible = gap <= self.tolerance / 2.0 && (is_convex || 2.0 * gap <= room(before).min(room(after)));
        match *joint {
            Joint::Corner(_) if is_absorbed || is_negligible => {}
            Joint::Corner(_) if !is_convex => {
                [corner, after.point(to)].into_iter().for_each(|point| pen.scaffold_to(point))
            }
            Joint::Corner(join) => {
                pen.scaffold_to(start);
                // The tangents meet at the radius over the cosine of half the turn.
                let squared_cosine = (1.0 + incoming.dot(outgoing)) / 2.0;
                match join {
                    Join::Round => pen.arc_to(corner, [incoming, outgoing], end),
                    Join::Miter(limit) if squared_cosine * limit * limit >= 1.0 => {
                        pen.line_to(start + incoming * (radius * turn / 2.0 / squared_cosine.sqrt()));
                        pen.line_to(end);
                    }
                    Join::Miter(_) | Join::Bevel => pen.line_to(end),
                }
            }
            Joint::End => {
                pen.scaffold_to(start);
                self.cap(pen, corner, incoming);
            }
        }
        let is_there = (is_absorbed || is_negligible) && before.kind != Kind::Tight && *joint != Joint::End;
        if after.kind != Kind::Tight && !is_there {
            pen.scaffold_to(if is_absorbed { start } else { end });
        }
    }

    fn cap(&self, pen: &mut Pen, tip: Point, heading: Vec2) {
        let (ahead, left) = (heading * self.radius, heading.turn_90() * self.radius);
        match self.cap {
            Cap::Round => pen.arc_to(tip, [heading, -heading], tip + left),
            Cap::Square => [ahead - left, ahead + left, left].into_iter().for_each(|offset| pen.line_to(tip + offset)),
            Cap::Butt => pen.line_to(tip + left),
        }
    }
}

/// A line as a cubic of even speed.
fn straight(from: Point, to: Point) -> CubicBez {
    CubicBez::new(from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to)
}
