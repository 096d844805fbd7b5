//! Gives the segments that overlap removal has left whole their own control points back, implied joints included.
//!
//! The rounding has put every joint on the grid. Taking one back moves two segments by under a step, so the outline is
//! certified again, on the grid of half steps. Whatever fails stays as it was rounded, which is certified already.

use hashbrown::HashMap;
use planimap_exact::{Point, Vector};

use super::Kind;
use super::examine::{self, examine};
use super::outline::{GlyphSegment, Outline};
use crate::grid::Grid;
use crate::{Builder, Curves, Error, Region};

/// A segment of the input, with its points on the grid.
#[derive(Clone)]
pub(super) struct Original {
    pub(super) contour: usize,
    control: Vec<Point>,
    pub(super) nodes: Vec<Option<usize>>,
    pub(super) kind: Kind,
    /// Where each end lies, if it is implied.
    implied: [Option<Point>; 2],
}

/// A segment of the result.
pub(super) struct Link {
    rounded: Vec<Point>,
    /// The segment of the input that it is, and is to be written as.
    pub(super) original: Option<Original>,
    /// For any other, better control points than the rounded ones.
    pub(super) aimed: Option<Vec<Point>>,
}

pub(super) struct Ring(pub(super) Vec<Link>);

impl Ring {
    /// The link before one.
    pub(super) fn before(&self, link: usize) -> usize {
        (link + self.0.len() - 1) % self.0.len()
    }

    /// The joint before a link, if it is implied.
    pub(super) fn implied(&self, link: usize) -> Option<Point> {
        let [before, after] = [self.0[self.before(link)].original.as_ref()?, self.0[link].original.as_ref()?];
        let is_midway = |joint: &Point| *joint == midpoint(before.control[1], after.control[1]);
        after.implied[0].filter(|_| before.implied[1] == after.implied[0]).filter(is_midway)
    }

    /// The control points of a link, as it is to be written.
    pub(super) fn control(&self, link: usize) -> Vec<Point> {
        let Link { rounded, original, aimed } = &self.0[link];
        let Some(original) = original else { return aimed.as_ref().unwrap_or(rounded).clone() };
        let start = self.implied(link).unwrap_or(rounded[0]);
        let end = self.implied((link + 1) % self.0.len()).unwrap_or(rounded[rounded.len() - 1]);
        [&[start], &original.control[1..original.control.len() - 1], &[end]].concat()
    }

    fn is_moved(&self, link: usize) -> bool {
        self.control(link) != self.0[link].rounded
    }
}

/// Grid points have even coordinates, so this is exact.
fn midpoint(a: Point, b: Point) -> Point {
    Point { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }
}

/// The rings of the region, wound as the glyph is.
pub(super) fn restore(region: &Region, outline: &Outline, builder: &Builder) -> Result<Vec<Ring>, Error> {
    let (grid, is_clockwise) = (region.grid(), outline.is_clockwise());
    let originals = originals(outline, grid, builder.rounding.keeps_curves());
    let link = |segment: crate::Segment<'_>| {
        let rounded: Vec<Point> = segment.grid_points().map(|point| point.0).collect();
        let candidates = originals.get(&[rounded[0], rounded[rounded.len() - 1]]).into_iter().flatten();
        let alike = candidates.filter(|original| is_rounding_of(&rounded, &original.control));
        Link { original: alike.min_by_key(|original| original.control != rounded).cloned(), rounded, aimed: None }
    };
    let rings = region.rings().map(|ring| if is_clockwise { ring.reversed() } else { ring });
    let mut rings: Vec<Ring> = rings.map(|ring| Ring(ring.segments().map(link).collect())).collect();
    super::aim::aim(&mut rings, outline, grid);
    loop {
        let links =
            rings.iter().enumerate().flat_map(|(number, ring)| (0..ring.0.len()).map(move |link| [number, link]));
        let moved: Vec<[usize; 2]> = links.filter(|&[ring, link]| rings[ring].is_moved(link)).collect();
        let mut faults = if moved.is_empty() { Vec::new() } else { faults(&rings, grid, is_clockwise, builder)? };
        if faults.is_empty() {
            return Ok(rings);
        }
        // A contour that has slipped to the other side of another touches nothing, and then all must go back.
        faults.retain(|fault| moved.binary_search(fault).is_ok());
        for [ring, link] in if faults.is_empty() { moved } else { faults } {
            let link = &mut rings[ring].0[link];
            (link.original, link.aimed) = (None, None);
        }
    }
}

/// The segments of the input, in both directions, by their rounded ends.
fn originals(outline: &Outline, grid: Grid, keeps_curves: bool) -> HashMap<[Point; 2], Vec<Original>> {
    let (round, mut all) = (|point| grid.to_fine(point).rounded(), HashMap::<_, Vec<_>>::new());
    for (contour, stretches) in outline.contours.iter().enumerate() {
        for (number, GlyphSegment { control, nodes, kind, .. }) in stretches.iter().enumerate() {
            let control: Vec<Point> = control.iter().copied().map(round).collect();
            let (last, count) = (control.len() - 1, stretches.len());
            let implied = [(0, number + count - 1), (last, number + 1)].map(|(end, other)| {
                nodes[end].is_none().then(|| midpoint(control[1], round(stretches[other % count].control[1])))
            });
            let mut original = Original { contour, control, nodes: nodes.clone(), kind: *kind, implied };
            for _ in (0..2).filter(|_| keeps_curves || last == 1) {
                all.entry([original.control[0], original.control[last]]).or_default().push(original.clone());
                original.control.reverse();
                original.nodes.reverse();
                original.implied.reverse();
            }
        }
    }
    all
}

/// Whether a segment differs from another with the same ends by no more than rounding makes it: by a step in each
/// handle, or by being the line that the other nearly is.
fn is_rounding_of(rounded: &[Point], original: &[Point]) -> bool {
    let is_within_a_step = |offset: Vector| offset.x.abs().max(offset.y.abs()) <= 2;
    let (start, chord) = (rounded[0], rounded[rounded.len() - 1] - rounded[0]);
    let is_on_chord = |point: &Point| {
        let (along, aside) = (chord.dot(*point - start), chord.cross(*point - start).abs());
        let slack = i128::from(2 * chord.taxicab_length());
        aside <= slack && (-slack..=chord.dot(chord) + slack).contains(&along)
    };
    if rounded.len() == original.len() {
        rounded.iter().zip(original).all(|(&a, &b)| is_within_a_step(a - b))
    } else {
        rounded.len() == 2 && original.iter().all(is_on_chord)
    }
}

/// The links that meet another, or do not have the fill on their proper side and nowhere else.
fn faults(rings: &[Ring], grid: Grid, is_clockwise: bool, builder: &Builder) -> Result<Vec<[usize; 2]>, Error> {
    let mut curves = Curves::new();
    for ring in rings {
        curves.move_to(grid.to_user(ring.control(0)[0]));
        for link in 0..ring.0.len() {
            curves.curve_to(ring.control(link)[1..].iter().map(|&point| grid.to_user(point)));
        }
    }
    examine(builder, [curves], |glyph| examine::faults(&glyph, Some(is_clockwise)))
}
