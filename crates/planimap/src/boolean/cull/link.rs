//! Cuts the source segments at their marks, and links the parts that border the result into rings.
//!
//! The parts of the polylines are the exact border of an area, so as many leave each point as arrive. That stays so when
//! the points are rounded to 1/256 of a step, because equal points round alike. Each part becomes the same range of its
//! source segment, with its ends moved to those points. In 256ths of a step, that moves it by at most 4 for the sag of a
//! chord, and by less than 2 for all rounding.

use std::ops::RangeInclusive;

use hashbrown::HashMap;
use kurbo::Point;
use planimap_curve::{Stop, Watch, parallel};
use planimap_exact::{FinePoint, Vector};
use planimap_flatten::distance_to_chord;

use super::marks::{Hand, Mark};
use super::polylines::{Polyline, Polylines};
use super::{Outline, poll};

/// A detour is taken back if it and the part that it left out keep within so many 256ths of a step of one line. All
/// between them is then within twice this of that part, and with the 6 above within 0.1 steps of its source.
const DETOUR_WIDTH: f64 = 9.0;
/// A detour has at most so many parts.
const DETOUR_PARTS: usize = 6;
/// So many scraps of curves in a row become one line, if they keep as close to it as a detour would.
const SCRAPS: RangeInclusive<usize> = 3..=64;

/// A range of a source segment, in the direction that has the result on its left.
#[derive(Clone, Copy)]
struct Part {
    polyline: u32,
    range: [f64; 2],
    ends: [FinePoint; 2],
    /// Whether the line between its ends stands for it, and for some parts after it.
    is_straightened: bool,
}

impl Part {
    fn is_forward(&self) -> bool {
        self.range[0] <= self.range[1]
    }

    fn is_whole(&self) -> bool {
        self.range == [0.0, 1.0] || self.range == [1.0, 0.0]
    }
}

/// The outline, unless that is all of the drawing as it came. It is not if the polylines lack some curves.
pub(super) fn outline(
    polylines: &Polylines<'_>,
    mut marks: Vec<Mark>,
    lacks_curves: bool,
    watch: &Watch<'_>,
) -> Result<Option<Outline>, Stop> {
    // Marks at one position say the same.
    parallel::sort_by(&mut marks, |a, b| {
        (a.polyline, a.chord).cmp(&(b.polyline, b.chord)).then_with(|| a.along.compare(&b.along))
    });
    let mut parts = Vec::new();
    for (number, of_one) in marks.chunk_by(|a, b| a.polyline == b.polyline).enumerate() {
        poll(watch, number)?;
        add_parts(polylines, of_one, &mut parts);
    }
    drop(marks);
    let has_length = |polyline: &&Polyline<'_>| polyline.control.iter().any(|&point| point != polyline.control[0]);
    let given = polylines.all.iter().filter(has_length).count();
    if !lacks_curves && parts.len() == given && parts.iter().all(Part::is_whole) {
        return Ok(None);
    }

    // A ring begins where a source curve began in its direction, or else at its least joint.
    let begins_curve = |part: &Part| part.range[0] == 0.0 && polylines.all[part.polyline as usize].origin.segment == 0;
    let mut starts: Vec<usize> = (0..parts.len()).collect();
    starts.sort_unstable_by_key(|&part| (!begins_curve(&parts[part]), parts[part].ends[0], part));
    let mut departures = Departures::new(&parts, watch)?;
    let (mut outline, mut ring, mut linked) = (Outline::default(), Vec::new(), 0);
    for start in starts {
        let mut next = departures.take(start);
        while let Some(part) = next {
            linked += 1;
            poll(watch, linked)?;
            extend(polylines, &mut ring, parts[part]);
            if parts[part].ends[1] == parts[start].ends[0] {
                write(polylines, &straightened(polylines, &ring, watch)?, &mut outline);
                ring.clear();
                break;
            }
            next = departures.take_from(parts[part].ends[1]);
        }
        // Every walk comes back to its start. Should one not, the whole map is the safe answer.
        if !ring.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(outline))
}

/// Adds the parts of one polyline, whose marks are in order.
fn add_parts(polylines: &Polylines<'_>, marks: &[Mark], parts: &mut Vec<Part>) {
    let number = marks[0].polyline;
    let polyline = &polylines.all[number as usize];
    let mut stretches = marks.chunk_by(|a, b| a.fill == b.fill).map(|alike| &alike[0]).peekable();
    while let Some(start) = stretches.next() {
        let Some(hand) = start.fill else { continue };
        let last = (1.0, polyline.control[polyline.control.len() - 1]);
        let from = locate(polylines, polyline, start);
        let to = stretches.peek().map_or(last, |end| locate(polylines, polyline, end));
        let [from, to] = if hand == Hand::Left { [from, to] } else { [to, from] };
        let is_speck = from.1 == to.1 && (from.0 - to.0).abs() * f64::from(polyline.chords) <= 1.0;
        if !is_speck {
            parts.push(Part { polyline: number, range: [from.0, to.0], ends: [from.1, to.1], is_straightened: false });
        }
    }
}

/// The parameter and the point of a mark.
fn locate(polylines: &Polylines<'_>, polyline: &Polyline<'_>, mark: &Mark) -> (f64, FinePoint) {
    let vertex = |chords: u32| polylines.to_fine(polylines.vertex(polyline, chords));
    let (from, to) = (vertex(mark.chord), vertex(mark.chord + 1));
    // Chords of no length have no marks.
    if mark.along.is_zero() && polylines.is_at_start(mark.polyline, mark.chord) {
        return (0.0, from);
    }
    let (x, y) = (from.x + mark.along.share_of(to.x - from.x), from.y + mark.along.share_of(to.y - from.y));
    ((f64::from(mark.chord) + mark.along.to_f64()) / f64::from(polyline.chords), FinePoint { x, y })
}

/// The parts that are in no ring yet, by the point that they leave.
struct Departures {
    first: HashMap<FinePoint, usize>,
    /// For each part, the next that leaves the same point, or a number beyond all.
    next: Vec<usize>,
    is_taken: Vec<bool>,
}

impl Departures {
    fn new(parts: &[Part], watch: &Watch<'_>) -> Result<Self, Stop> {
        let (mut first, mut next) = (HashMap::with_capacity(parts.len()), vec![usize::MAX; parts.len()]);
        for (number, part) in parts.iter().enumerate().rev() {
            poll(watch, number)?;
            next[number] = first.insert(part.ends[0], number).unwrap_or(usize::MAX);
        }
        Ok(Self { first, next, is_taken: vec![false; parts.len()] })
    }

    fn take(&mut self, part: usize) -> Option<usize> {
        let was_taken = std::mem::replace(&mut self.is_taken[part], true);
        (!was_taken).then_some(part)
    }

    fn take_from(&mut self, point: FinePoint) -> Option<usize> {
        let first = self.first.get_mut(&point)?;
        while *self.is_taken.get(*first)? {
            *first = self.next[*first];
        }
        let part = *first;
        self.take(part)
    }
}

/// Adds a part to a ring.
///
/// Where two curves run on top of each other, their polylines take turns at the border, chord by chord. So a ring that
/// comes back to a segment which it has hardly left stays on that segment.
fn extend(polylines: &Polylines<'_>, ring: &mut Vec<Part>, part: Part) {
    let recent = ring.len().saturating_sub(DETOUR_PARTS + 1)..ring.len();
    if let Some(position) = recent.rev().find(|&position| ring[position].polyline == part.polyline) {
        let left = ring[position];
        let gap = Part { range: [left.range[1], part.range[0]], ends: [left.ends[1], part.ends[0]], ..part };
        let runs_on = left.is_forward() == part.is_forward() && gap.is_forward() == part.is_forward();
        if runs_on
            && ring[position + 1..].iter().chain([&gap]).all(|one| are_along(control_points(polylines, one), gap.ends))
        {
            ring.truncate(position);
            ring.push(Part { range: [left.range[0], part.range[1]], ends: [left.ends[0], part.ends[1]], ..part });
            return;
        }
    }
    ring.push(part);
}

/// The trail of a brush has a scrap of each dab, and they are flatter than the grid could show. Rounded one by one, they
/// would make a ragged edge.
fn straightened(polylines: &Polylines<'_>, ring: &[Part], watch: &Watch<'_>) -> Result<Vec<Part>, Stop> {
    let (mut parts, mut points, mut first) = (Vec::with_capacity(ring.len()), Vec::new(), 0);
    while first < ring.len() {
        if parts.len() % parallel::BLOCK == parallel::BLOCK - 1 {
            watch.poll();
            watch.check()?;
        }
        let (start, mut count) = (ring[first].ends[0], 0);
        points.clear();
        for part in ring[first..].iter().take(*SCRAPS.end()) {
            if part.is_whole() || degree(polylines, part) == 1 || part.ends[1] == start {
                break;
            }
            points.extend(control_points(polylines, part).skip(1));
            if !are_along(points.iter().copied(), [start, part.ends[1]]) {
                break;
            }
            count += 1;
        }
        if SCRAPS.contains(&count) {
            parts.push(Part { ends: [start, ring[first + count - 1].ends[1]], is_straightened: true, ..ring[first] });
            first += count;
        } else {
            parts.push(ring[first]);
            first += 1;
        }
    }
    Ok(parts)
}

fn degree(polylines: &Polylines<'_>, part: &Part) -> usize {
    if part.is_straightened { 1 } else { polylines.all[part.polyline as usize].control.len() - 1 }
}

/// Whether some control points, and so their curves, are within [`DETOUR_WIDTH`] of a line.
fn are_along(mut points: impl Iterator<Item = FinePoint>, [from, to]: [FinePoint; 2]) -> bool {
    let local = |point: FinePoint| Point::new((point.x - from.x) as f64, (point.y - from.y) as f64);
    points.all(|point| distance_to_chord(local(point), Point::ZERO, local(to)) <= DETOUR_WIDTH)
}

fn control_points(polylines: &Polylines<'_>, part: &Part) -> impl Iterator<Item = FinePoint> {
    let control = polylines.all[part.polyline as usize].control;
    let handles = (1..degree(polylines, part)).map(|position| polylines.control_point(control, part.range, position));
    [part.ends[0]].into_iter().chain(handles).chain([part.ends[1]])
}

/// Adds a closed ring to the outline, without the joints at which one line merely takes over from another.
fn write(polylines: &Polylines<'_>, ring: &[Part], outline: &mut Outline) {
    let is_needless = |position: usize| {
        is_needless_joint(polylines, &ring[(position + ring.len() - 1) % ring.len()], &ring[position])
    };
    let joints: Vec<usize> = (0..ring.len()).filter(|&position| !is_needless(position)).collect();
    if let Some(&first) = joints.first() {
        let mut origins = Vec::with_capacity(joints.len());
        for part in joints.iter().map(|&position| &ring[position]) {
            let polyline = &polylines.all[part.polyline as usize];
            for (position, point) in control_points(polylines, part).take(degree(polylines, part)).enumerate() {
                outline.rings.push(point, position > 0);
            }
            origins.push(polyline.origin);
        }
        outline.rings.push(ring[first].ends[0], false);
        outline.rings.finish();
        outline.origins.push(origins);
    }
}

/// Whether two lines run straight on, and are not neighbours on a source curve.
fn is_needless_joint(polylines: &Polylines<'_>, before: &Part, after: &Part) -> bool {
    let [first, second] = [before, after].map(|part| &polylines.all[part.polyline as usize]);
    let is_own = first.origin.curve == second.origin.curve && before.range[1].fract() + after.range[0].fract() == 0.0;
    let (&[p, q], &[r, s]) = (first.control, second.control) else { return false };
    // The ends of the parts are rounded, so the source lines are asked.
    let between = |from: FinePoint, to: FinePoint| Vector { x: to.x - from.x, y: to.y - from.y };
    let line = between(p, q);
    let is_one_line = line.cross(between(p, r)) == 0 && line.cross(between(p, s)) == 0;
    let are_one_way = (line.dot(between(r, s)) > 0) == (before.is_forward() == after.is_forward());
    is_one_line && are_one_way && !is_own
}
