//! Lengths, areas and approximations of segments, in floating point and in steps. They choose among valid
//! results, and no guarantee rests on them.

use kurbo::Vec2;
use planimap_curve::Chain;
use planimap_exact::Point;

/// How far, in steps, [`cubics`] may stray.
const CUBIC_TOLERANCE: f64 = 0.01;

/// The area that the line from `origin` to a moving point sweeps, as the point runs along the chain.
pub(crate) fn swept_area(chain: Chain<'_, Point>, origin: Point) -> f64 {
    let chords: i128 = chain.segments().map(|p| (p[0] - origin).cross(p[p.len() - 1] - p[0])).sum();
    chords as f64 / 8.0 + chain.segments().filter(|segment| segment.len() > 2).map(area_beside_chord).sum::<f64>()
}

/// The same along a side, which may run against its chain.
pub(crate) fn area_along(chain: Chain<'_, Point>, is_backward: bool, origin: Point) -> f64 {
    swept_area(chain, origin) * if is_backward { -1.0 } else { 1.0 }
}

/// Half the integral of `curve × derivative`, term by term in the Bernstein basis.
fn area_beside_chord(segment: &[Point]) -> f64 {
    let (control, degree) = (offsets(segment), segment.len() - 1);
    let binomial = |n: usize, k: usize| (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64);
    let term = |i: usize, j: usize| {
        let weight = binomial(degree, i) * binomial(degree - 1, j) / binomial(2 * degree - 1, i + j);
        weight * control[i].cross(control[j + 1] - control[j]) / 4.0
    };
    (1..=degree).flat_map(|i| (0..degree).map(move |j| term(i, j))).sum()
}

/// The arc length, to about nine digits.
pub(crate) fn length(segment: &[Point]) -> f64 {
    /// Gravesen's estimate: a mean of the chord and the control polygon, once they are close.
    fn of(control: &[Vec2], slack: f64) -> f64 {
        let (polygon, degree) = (polygon_length(control), (control.len() - 1) as f64);
        let chord = (control[control.len() - 1] - control[0]).hypot2().sqrt();
        if polygon - chord <= slack {
            return (2.0 * chord + (degree - 1.0) * polygon) / (degree + 1.0);
        }
        halves(control).iter().map(|half| of(half, slack)).sum()
    }
    let control = offsets(segment);
    of(&control, polygon_length(&control) * 1e-7)
}

/// Cubics that follow a segment of higher degree: all control points but the first, as offsets from its start.
pub(crate) fn cubics(segment: &[Point]) -> Vec<[Vec2; 3]> {
    cubics_along(offsets(segment))
}

/// The same for control points in steps.
pub(crate) fn cubics_along(control: Vec<Vec2>) -> Vec<[Vec2; 3]> {
    let (mut pending, mut cubics) = (vec![control], Vec::new());
    while let Some(control) = pending.pop() {
        // Hermite interpolation strays by at most 1/384 of the fourth derivative.
        let (last, n) = (control.len() - 1, (control.len() - 1) as f64);
        let fourth = |p: &[Vec2]| (p[0] - 4.0 * p[1] + 6.0 * p[2] - 4.0 * p[3] + p[4]).hypot2().sqrt();
        let derivative = n * (n - 1.0) * (n - 2.0) * (n - 3.0) * control.windows(5).map(fourth).fold(0.0, f64::max);
        if derivative / 384.0 <= CUBIC_TOLERANCE {
            let handle = |end: usize, next: usize| control[end] + (control[next] - control[end]) * (n / 3.0);
            cubics.push([handle(0, 1), handle(last, last - 1), control[last]]);
        } else {
            pending.extend(halves(&control).into_iter().rev());
        }
    }
    cubics
}

fn offsets(segment: &[Point]) -> Vec<Vec2> {
    offsets_from(segment[0], segment)
}

pub(crate) fn offsets_from(origin: Point, segment: &[Point]) -> Vec<Vec2> {
    segment.iter().map(|&point| point - origin).map(|v| Vec2::new(v.x as f64, v.y as f64) / 2.0).collect()
}

pub(crate) fn point_at(control: &[Vec2], t: f64) -> Vec2 {
    (1..control.len()).fold(control.to_vec(), |row, _| row.windows(2).map(|leg| leg[0].lerp(leg[1], t)).collect())[0]
}

/// How far the control points stray from those of the chord.
pub(crate) fn bend(control: &[Vec2]) -> f64 {
    let on_chord = |i: usize| control[0].lerp(control[control.len() - 1], i as f64 / (control.len() - 1) as f64);
    (1..control.len() - 1).map(|i| (control[i] - on_chord(i)).hypot2()).fold(0.0, f64::max).sqrt()
}

/// The point of a chord that is nearest to `point`.
pub(crate) fn foot(control: &[Vec2], point: Vec2) -> Vec2 {
    let (from, along) = (control[0], control[control.len() - 1] - control[0]);
    from + along * ((point - from).dot(along) / along.hypot2().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// True if two curves come within `reach` of each other, and false if they stay a step further apart than that.
pub(crate) fn come_near(a: &[Vec2], b: &[Vec2], reach: f64) -> bool {
    let ([a0, a1], [b0, b1]) = ([a[0], a[a.len() - 1]], [b[0], b[b.len() - 1]]);
    let straddles =
        |from: Vec2, to: Vec2, p: Vec2, q: Vec2| (to - from).cross(p - from) * (to - from).cross(q - from) < 0.0;
    let gaps = [(a, b0), (a, b1), (b, a0), (b, a1)].map(|(chord, point)| (foot(chord, point) - point).hypot2());
    let gap = if straddles(a0, a1, b0, b1) && straddles(b0, b1, a0, a1) {
        0.0
    } else {
        gaps.into_iter().fold(f64::INFINITY, f64::min).sqrt()
    };
    let bends = [bend(a), bend(b)];
    let (bent, other) = if bends[0] > bends[1] { (a, b) } else { (b, a) };
    gap <= reach + bends[0] + bends[1]
        && (bends[0] + bends[1] <= 0.5 || halves(bent).iter().any(|half| come_near(half, other, reach)))
}

pub(crate) fn polygon_length(control: &[Vec2]) -> f64 {
    control.windows(2).map(|side| (side[1] - side[0]).hypot2().sqrt()).sum()
}

pub(crate) fn halves(control: &[Vec2]) -> [Vec<Vec2>; 2] {
    let (mut first, mut second) = (Vec::with_capacity(control.len()), control.to_vec());
    for level in 1..=control.len() {
        first.push(second[0]);
        (0..control.len() - level).for_each(|i| second[i] = (second[i] + second[i + 1]) / 2.0);
    }
    [first, second]
}
