//! Decides the Fréchet distance of two polylines, by Alt and Godau's free-space diagram.
//!
//! Only the cells that can be reached are visited, which for polylines that follow each other are few. Floating
//! point proposes where the walk enters each cell, and integers confirm it; a cell's free space is convex, so that
//! confirms the way between.

/// A point in fixed point. Within one drawing, coordinates stay below 2^57.
pub(super) type Fixed = [i64; 2];

/// One step, in fixed point.
pub(super) const STEP: i64 = 1 << 24;

/// The end of a line, as a position along it.
const WHOLE: i64 = 1 << 60;

pub(super) fn is_within(a: Fixed, b: Fixed, radius: i64) -> bool {
    i128::from(a[0] - b[0]).pow(2) + i128::from(a[1] - b[1]).pow(2) <= i128::from(radius).pow(2)
}

/// Whether both polylines can be walked from start to end, never backwards, and never more than `radius` apart.
/// Each has two points at least.
pub(super) fn is_at_most(a: &[Fixed], b: &[Fixed], radius: i64) -> bool {
    if !is_within(a[0], b[0], radius) || !is_within(a[a.len() - 1], b[b.len() - 1], radius) {
        return false;
    }
    // For the point of `a` reached so far: lines of `b`, ascending, and the earliest position reached on each.
    let (mut reached, mut next) = (vec![(0usize, 0i64)], Vec::new());
    for (line, is_last) in a.windows(2).zip((2..).map(|count| count == a.len())) {
        let mut entries = reached.iter().copied().peekable();
        // The earliest position on this line of `a` that is reached at the start of line `j` of `b`.
        let (mut j, mut from_below): (usize, Option<i64>) = (0, None);
        loop {
            if from_below.is_none() {
                let Some(&(entry, _)) = entries.peek() else { break };
                j = entry;
            }
            let from_left = entries.next_if(|&(entry, _)| entry == j).map(|(_, position)| position);
            if is_last && j + 2 == b.len() {
                return true;
            }
            let earliest =
                |across: Option<i64>, along: Option<i64>| if across.is_some() { 0 } else { along.unwrap_or(0) };
            next.extend(
                first_free(&b[j..j + 2], line[1], radius, earliest(from_below, from_left))
                    .map(|position| (j, position)),
            );
            if j + 2 == b.len() {
                break;
            }
            from_below = first_free(line, b[j + 1], radius, earliest(from_left, from_below));
            j += 1;
        }
        std::mem::swap(&mut reached, &mut next);
        next.clear();
    }
    false
}

/// About the earliest position on a line, not before `earliest`, that is within `radius` of `centre`.
fn first_free(line: &[Fixed], centre: Fixed, radius: i64, earliest: i64) -> Option<i64> {
    let [along, offset] = [line[1], centre].map(|point| [0, 1].map(|axis| i128::from(point[axis] - line[0][axis])));
    let is_free = |position: i64| {
        let point = [0, 1].map(|axis| line[0][axis] + ((along[axis] * i128::from(position)) >> 60) as i64);
        is_within(point, centre, radius)
    };
    if is_free(earliest) {
        return Some(earliest);
    }
    let [[ax, ay], [ox, oy]] = [along, offset].map(|vector| vector.map(|coordinate| coordinate as i64 as f64));
    let (squared_length, reach) = (ax * ax + ay * ay, 0.999 * radius as f64);
    let half_chord = (reach * reach * squared_length - (ax * oy - ay * ox) * (ax * oy - ay * ox)).max(0.0).sqrt();
    let entry = (((ax * ox + ay * oy - half_chord) / squared_length * WHOLE as f64) as i64).min(WHOLE);
    (entry > earliest && is_free(entry)).then_some(entry)
}
