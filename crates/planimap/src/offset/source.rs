//! The curves that an offset is swept along: lines and cubics, in steps from a corner of the drawing.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, QuadBez, Vec2};
use planimap_curve::{Chain, Chains};
use planimap_exact::FinePoint;
use planimap_offset::sweep::{Stroke, Sweep};

use super::areas::Areas;
use crate::grid::Grid;
use crate::{Cap, Join, measure};

/// Converts between the finer grid, steps and the caller's units.
pub(super) struct Frame {
    pub(super) grid: Grid,
    pub(super) fine: Grid,
    origin: FinePoint,
}

pub(super) struct Spine {
    pub(super) segments: Vec<PathSeg>,
    form: Form,
}

enum Form {
    /// It has the area that is to grow on its left.
    Ring,
    Curve {
        is_closed: bool,
    },
    /// A part of a shape that is too thin for the finer grid. It always has round caps.
    Hair,
}

impl Spine {
    pub(super) fn is_ring(&self) -> bool {
        matches!(self.form, Form::Ring)
    }

    pub(super) fn sweep(&self, sweep: &Sweep) -> [Vec<Stroke>; 2] {
        match self.form {
            Form::Ring => [sweep.right_of(&self.segments), Vec::new()],
            Form::Curve { is_closed } => sweep.around(&self.segments, is_closed),
            Form::Hair => Sweep { cap: Cap::Round, ..*sweep }.around(&self.segments, false),
        }
    }
}

impl Frame {
    pub(super) fn new(grid: Grid, fine: Grid, corner: Point) -> Self {
        Self { grid, fine, origin: fine.to_fine(corner).rounded().into() }
    }

    pub(super) fn to_user(&self, point: Point) -> Point {
        self.fine.fine_to_user(self.origin) + point.to_vec2() * self.grid.step()
    }

    fn to_steps(&self, point: FinePoint) -> Point {
        let scale = self.grid.steps(self.fine.step()) / FinePoint::PER_STEP;
        Point::new((point.x - self.origin.x) as f64 * scale, (point.y - self.origin.y) as f64 * scale)
    }

    /// The rings around the union of the shapes, or around the rest of the plane.
    pub(super) fn outlines(&self, areas: &Areas, is_shrinking: bool, sweep: &Sweep) -> Vec<Spine> {
        let ring = |chain| {
            let mut segments = self.segments(chain, sweep);
            if is_shrinking {
                segments = segments.iter().rev().map(PathSeg::reverse).collect();
            }
            Spine { segments, form: Form::Ring }
        };
        let mut sources: Vec<Spine> = areas.union.chains().map(ring).collect();
        if !is_shrinking && sweep.join == Join::Round {
            sources.extend(
                areas.hairs.iter().map(|hair| Spine { segments: self.segments(hair, sweep), form: Form::Hair }),
            );
        }
        sources
    }

    pub(super) fn curves(&self, curves: &Chains<FinePoint>, sweep: &Sweep) -> impl Iterator<Item = Spine> {
        curves.iter().map(|curve| Spine {
            segments: self.segments(curve, sweep),
            form: Form::Curve { is_closed: curve.is_closed() },
        })
    }

    fn segments<P: Copy + PartialEq + Into<FinePoint>>(&self, chain: Chain<'_, P>, sweep: &Sweep) -> Vec<PathSeg> {
        let mut segments = Vec::with_capacity(chain.points.len());
        for control in chain.segments() {
            let at = |i: usize| self.to_steps(control[i].into());
            match control.len() {
                2 => segments.push(Line::new(at(0), at(1)).into()),
                3 => segments.push(QuadBez::new(at(0), at(1), at(2)).into()),
                4 => segments.push(CubicBez::new(at(0), at(1), at(2), at(3)).into()),
                count => {
                    let (offsets, mut start): (Vec<Vec2>, Point) = ((0..count).map(|i| at(i) - at(0)).collect(), at(0));
                    for [a, b, end] in
                        measure::cubics_along(offsets).into_iter().map(|cubic| cubic.map(|offset| at(0) + offset))
                    {
                        segments.push(CubicBez::new(std::mem::replace(&mut start, end), a, b, end).into());
                    }
                }
            }
        }
        if sweep.join == Join::Round && sweep.cap == Cap::Round {
            thinned(&segments, sweep.tolerance / 4.0)
        } else {
            segments
        }
    }
}

/// Without the corners between lines that hardly show. A round offset moves no more than its curve does.
fn thinned(segments: &[PathSeg], tolerance: f64) -> Vec<PathSeg> {
    let mut kept = Vec::with_capacity(segments.len());
    for run in segments.chunk_by(|a, b| matches!((a, b), (PathSeg::Line(_), PathSeg::Line(_)))) {
        if run.len() < 16 {
            kept.extend_from_slice(run);
            continue;
        }
        let points: Vec<Point> = run.iter().map(ParamCurve::start).chain([run[run.len() - 1].end()]).collect();
        let fewer = planimap_flatten::reduce(&points, tolerance);
        // A ring that is smaller than the tolerance must not vanish.
        match fewer.len() > 2 || fewer[0] != fewer[1] {
            true => kept.extend(fewer.windows(2).map(|ends| PathSeg::from(Line::new(ends[0], ends[1])))),
            false => kept.extend_from_slice(run),
        }
    }
    kept
}
