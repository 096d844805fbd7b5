//! Elliptical arcs as cubics (SVG 2, appendix B.2).

use std::f64::consts::{FRAC_PI_2, PI};

use planimap::kurbo::{Affine, BezPath, Point, Vec2};

use super::transform::rotation;

/// The most cubics for one arc. A full circle across the largest grid needs 60.
const MAX_CUBICS: f64 = 256.0;

/// An arc as path data gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: Point,
    pub(super) to: Point,
    pub(super) radii: Vec2,
    pub(super) degrees: f64,
    pub(super) is_large: bool,
    pub(super) sweeps_positively: bool,
}

impl Arc {
    pub(super) fn add_to(&self, path: &mut BezPath, tolerance: f64) {
        let (rx, ry) = (self.radii.x.abs(), self.radii.y.abs());
        if self.from == self.to {
            return;
        }
        // The work is done on the unit circle. Radii that are too short to span the ends grow until they do.
        let upright = (rotation(-self.degrees) * ((self.to - self.from) / 2.0).to_point()).to_vec2();
        let half_chord = Vec2::new(upright.x / rx, upright.y / ry);
        let span = libm::hypot(half_chord.x, half_chord.y);
        if !span.is_normal() {
            return path.line_to(self.to);
        }
        let (growth, sine) = (span.max(1.0), span.min(1.0));
        let from_circle = rotation(self.degrees) * Affine::scale_non_uniform(rx * growth, ry * growth);
        let half_angle = if self.is_large { PI - libm::asin(sine) } else { libm::asin(sine) };
        let turn = if self.sweeps_positively { 1.0 } else { -1.0 };

        // A cubic over the angle a strays by less than a^6 / 54,000 of the radius, up to a right angle.
        let allowed = libm::pow(54_000.0 * tolerance / (rx.max(ry) * growth), 1.0 / 6.0).min(FRAC_PI_2 * (1.0 + 1e-9));
        let count = (2.0 * half_angle / allowed).ceil().clamp(1.0, MAX_CUBICS);
        let reach = 4.0 / 3.0 * libm::tan(half_angle / count / 2.0);

        // Points are found from the start along a chord, which stays accurate when the centre is very far away.
        let heading = |angle: f64| {
            let ((sin, cos), along) = (libm::sincos(turn * (angle - half_angle)), half_chord / span);
            (from_circle * (along * cos + along.turn_90() * sin).to_point()).to_vec2()
        };
        let (mut start, mut start_heading) = (self.from, heading(0.0));
        for index in 1..=count as u32 {
            let angle = 2.0 * half_angle * f64::from(index) / count;
            let end = if f64::from(index) == count {
                self.to
            } else {
                self.from + heading(angle / 2.0) * (2.0 * libm::sin(angle / 2.0))
            };
            let end_heading = heading(angle);
            path.curve_to(start + start_heading * reach, end - end_heading * reach, end);
            (start, start_heading) = (end, end_heading);
        }
    }
}
