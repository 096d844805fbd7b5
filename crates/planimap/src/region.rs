//! The result of a boolean.

use std::ops::Range;

use kurbo::BezPath;
use planimap_curve::{Chain, Chains, parallel};
use planimap_exact::Point;

use crate::Polycurve;
use crate::grid::Grid;

/// An area on the grid, as patches with holes.
///
/// Outlines run anticlockwise and holes clockwise, so the nonzero, even-odd and positive rules all fill it alike. No
/// ring touches itself, and two rings touch only at joints of both. The order of the rings depends on their geometry
/// alone.
#[derive(Clone, Debug)]
pub struct Region {
    grid: Grid,
    rings: Chains<Point>,
    /// Ring numbers: each patch's outline, then its holes.
    order: Vec<usize>,
    /// Ranges of `order`.
    patches: Vec<Range<usize>>,
    /// The input, if removing its overlaps found nothing to do.
    pub(crate) as_given: Option<Chains<Point>>,
}

impl Region {
    /// Each patch is a range of the rings that begins with its outline.
    pub(crate) fn new(grid: Grid, rings: Chains<Point>, patches: Vec<Range<usize>>) -> Self {
        let mut order: Vec<usize> = (0..rings.len()).collect();
        for patch in &patches {
            order[patch.start + 1..patch.end].sort_unstable_by_key(|&hole| rings.get(hole));
        }
        let mut keyed = parallel::table(patches.len(), |patch| (rings.get(patches[patch].start).points[0], patch));
        let outline = |patch: usize| rings.get(patches[patch].start);
        parallel::sort_by(&mut keyed, |a, b| a.0.cmp(&b.0).then_with(|| outline(a.1).cmp(&outline(b.1))));
        let patches = keyed.into_iter().map(|(_, patch)| patches[patch].clone()).collect();
        Self { grid, rings, order, as_given: None, patches }
    }

    /// The grid's step.
    pub fn step(&self) -> f64 {
        self.grid.step()
    }

    /// Whether it has no area.
    pub fn is_empty(&self) -> bool {
        self.patches.is_empty()
    }

    /// Its connected parts. An island in a hole is a patch of its own.
    pub fn patches(&self) -> impl ExactSizeIterator<Item = Patch<'_>> + Clone {
        self.patches.iter().map(|patch| Patch { region: self, rings: &self.order[patch.clone()] })
    }

    /// Every outline, each followed by its holes.
    pub fn rings(&self) -> impl Iterator<Item = Polycurve<'_>> + Clone {
        self.chains().map(|chain| Polycurve::new(chain, self.grid))
    }

    /// The area, in the input's units.
    pub fn area(&self) -> f64 {
        self.patches().fold(0.0, |area, patch| area + patch.area())
    }

    /// Whether it comes from removing the overlaps of a shape that needed nothing: one that is on the grid, has no
    /// overlap, and winds all its holes against all its outlines.
    pub fn is_unchanged(&self) -> bool {
        self.as_given.is_some()
    }

    /// All rings as one path. See [`Polycurve::to_bez_path`].
    ///
    /// If the region [is unchanged](Self::is_unchanged), the rings have the order and the direction of the input.
    pub fn to_bez_path(&self) -> BezPath {
        match &self.as_given {
            Some(given) => given.iter().flat_map(|ring| Polycurve::new(ring, self.grid).to_bez_path()).collect(),
            None => self.rings().flat_map(Polycurve::to_bez_path).collect(),
        }
    }

    pub(crate) fn chains(&self) -> impl Iterator<Item = Chain<'_, Point>> + Clone {
        self.patches().flat_map(|patch| patch.rings).map(|&ring| self.rings.get(ring))
    }

    pub(crate) fn grid(&self) -> Grid {
        self.grid
    }
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.grid == other.grid && self.chains().eq(other.chains())
    }
}

/// A connected part of a [`Region`].
#[derive(Clone, Copy)]
pub struct Patch<'a> {
    region: &'a Region,
    rings: &'a [usize],
}

impl<'a> Patch<'a> {
    /// The ring around it.
    pub fn outline(self) -> Polycurve<'a> {
        self.ring(self.rings[0])
    }

    /// The rings around its holes.
    pub fn holes(self) -> impl ExactSizeIterator<Item = Polycurve<'a>> + Clone {
        self.rings[1..].iter().map(move |&hole| self.ring(hole))
    }

    /// The area, without the holes.
    pub fn area(self) -> f64 {
        self.rings.iter().map(|&ring| self.ring(ring).area()).sum()
    }

    fn ring(self, number: usize) -> Polycurve<'a> {
        Polycurve::new(self.region.rings.get(number), self.region.grid)
    }
}

impl std::fmt::Debug for Patch<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.rings.iter().map(|&ring| self.ring(ring))).finish()
    }
}
