//! Proves that an area is thin everywhere.
//!
//! Each chord of its border gets a hexagon whose corners are all within a reach of that border. If nothing is left of
//! the area without the hexagons, it holds no disc of a greater radius.
//!
//! ```text
//!      ╱‾‾‾‾‾‾‾‾‾‾‾‾‾╲
//!     ⟨  •─────────•  ⟩
//!      ╲_____________╱
//! ```

use kurbo::Vec2;
use planimap_curve::{Chains, Stop, Watch};
use planimap_exact::FinePoint;

use super::formula::{Formula, Operation};
use super::poll;
use super::polylines::Polylines;
use super::search::{Budget, search};
use crate::FillRule;
use crate::drawing::{Catalogue, CurveEntry, ShapeEntry};

/// In 256ths of a step, a chord is within 4.75 of its curve, and a hexagon's corner is rounded by less than 1.
const MARGIN: f64 = 6.0;
/// No more steps than this are tried, so that the hexagons hardly add to the size of a drawing.
const MOST_WIDTH: f64 = (1 << 20) as f64;
/// A border with more chords than this is not tried, since their hexagons would take hundreds of megabytes.
const MOST_CHORDS: u64 = 1 << 18;

/// Whether it is proved that no disc of `width` steps across fits in the area that some curves have on their left.
/// They join up into rings, in any order, and the width is at least a step.
pub(crate) fn is_thinner_than(border: &Chains<FinePoint>, width: f64, watch: &Watch<'_>) -> Result<bool, Stop> {
    let mut catalogue = Catalogue {
        curves: (0..border.len()).map(|number| CurveEntry { shape: 0, number }).collect(),
        shapes: vec![ShapeEntry::new(0, FillRule::NonZero)],
        inputs: 2,
    };
    let reach = width.min(MOST_WIDTH) / 2.0 * FinePoint::PER_STEP - MARGIN;
    let polylines = Polylines::new(&Formula::new(border, &catalogue, Operation::Union, watch)?.curves, watch)?;
    if polylines.all.iter().map(|polyline| u64::from(polyline.chords)).sum::<u64>() > MOST_CHORDS {
        return Ok(false);
    }
    let mut curves = border.clone();
    for polyline in &polylines.all {
        for chord in 0..polyline.chords {
            poll(watch, curves.len())?;
            let [from, to] = [chord, chord + 1].map(|chords| polylines.to_fine(polylines.vertex(polyline, chords)));
            if from != to {
                add_hexagon(from, to, reach, &mut curves);
                catalogue.curves.push(CurveEntry { shape: catalogue.shapes.len(), number: 0 });
                catalogue.shapes.push(ShapeEntry::new(1, FillRule::NonZero));
            }
        }
    }
    let formula = Formula::new(&curves, &catalogue, Operation::Difference, watch)?;
    let polylines = Polylines::new(&formula.curves, watch)?;
    let budget = Budget::new(&polylines, curves.points().len(), 0, watch);
    let findings = search(&formula, &polylines, budget, watch)?;
    Ok(findings.is_some_and(|findings| findings.marks.iter().all(|mark| mark.fill.is_none())))
}

fn add_hexagon(from: FinePoint, to: FinePoint, reach: f64, curves: &mut Chains<FinePoint>) {
    let chord = Vec2::new((to.x - from.x) as f64, (to.y - from.y) as f64);
    let ahead = chord * (reach / chord.hypot2().sqrt());
    let left = ahead.turn_90();
    for (end, by) in [(from, -ahead), (from, -left), (to, -left), (to, ahead), (to, left), (from, left), (from, -ahead)]
    {
        curves.push(FinePoint { x: end.x + by.x.round() as i64, y: end.y + by.y.round() as i64 }, false);
    }
    curves.finish();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_thin(corners: &[(i64, i64)]) -> bool {
        let mut border = Chains::default();
        for &(x, y) in corners.iter().chain(&corners[..1]) {
            border.push(FinePoint { x: 256 * x, y: 256 * y }, false);
        }
        border.finish();
        is_thinner_than(&border, 3.0, &Watch::default()).unwrap()
    }

    #[test]
    fn one_wide_place_is_enough_however_long_the_rest_is() {
        let far = 1 << 31;
        assert!(is_thin(&[(0, 0), (far, far), (far, far + 4), (0, 4)]));
        assert!(!is_thin(&[(0, 0), (far, far), (far, far + 5), (0, 4)]));
        assert!(is_thin(&[(0, 0), (far, 0), (far, far), (far - 2, far), (far - 1, 1), (0, 2)]));
        assert!(!is_thin(&[(0, 0), (far, 0), (far, 1), (4, 1), (4, 4), (0, 4)]));
    }
}
