//! Fewer points for a digitised polyline (Douglas and Peucker).

use kurbo::Point;

/// Some of the points, the first and the last among them, such that each of the others is within `tolerance` of the chord
/// that passes it by. The polyline may be closed. A point that is not finite is kept.
pub fn reduce(points: &[Point], tolerance: f64) -> Vec<Point> {
    let (mut kept, mut start) = (Vec::from_iter(points.first().copied()), 0);
    let mut ends = Vec::from_iter((points.len() > 1).then(|| points.len() - 1));
    while let Some(&end) = ends.last() {
        let gaps = (start + 1..end).map(|i| (distance_to_chord(points[i], points[start], points[end]).abs(), i));
        // Of equal points, one near the middle keeps the work balanced.
        let off_centre = |i: usize| (2 * i).abs_diff(start + end);
        let farthest = gaps.max_by(|a, b| a.0.total_cmp(&b.0).then(off_centre(b.1).cmp(&off_centre(a.1))));
        match farthest.filter(|&(gap, _)| gap > tolerance || gap.is_nan()) {
            Some((_, farthest)) => ends.push(farthest),
            None => {
                kept.push(points[end]);
                (start, _) = (end, ends.pop());
            }
        }
    }
    kept
}

/// The distance from a point to the line segment between two others.
#[inline]
pub fn distance_to_chord(point: Point, from: Point, to: Point) -> f64 {
    let (offset, chord) = (point - from, to - from);
    (offset - chord * (offset.dot(chord) / chord.hypot2().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)).hypot()
}
