//! Overlap removal for font compilers, on contours as UFO and TrueType hold them.
//!
//! ```
//! use planimap::glyph::{Contour, Kind, Node};
//!
//! let bar = |x: f64, y: f64| [(x, y), (-x, y), (-x, -y), (x, -y)].map(|point| Node::new(point, Kind::Line));
//! let mut plus = vec![Contour::new(bar(200.0, 40.0)), Contour::new(bar(40.0, 200.0))];
//! assert!(planimap::Builder::new().remove_glyph_overlaps(&mut plus)?);
//! assert_eq!((plus.len(), plus[0].nodes.len()), (1, 12));
//! # Ok::<(), planimap::Error>(())
//! ```
//!
//! A glyph is filled by the nonzero rule. The grid's step is 1, unless the builder sets another. Without the feature
//! `bezier`, overlaps are looked for in the flattened outline, and a near miss counts as one.

mod aim;
mod examine;
mod outline;
mod restore;
mod write;

use examine::{examine, faults};
use kurbo::{Affine, BezPath, Point};
pub(crate) use outline::Outline;
use planimap_topology::Side;

use crate::{Builder, Error};

/// What a [`Node`] is. A node on the curve tells of the segment that ends at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The start of an open contour.
    Move,
    /// The end of a line.
    Line,
    /// A control point.
    OffCurve,
    /// The end of a Bézier curve with up to two control points.
    Curve,
    /// The end of a run of quadratics, which join midway between their control points.
    QCurve,
}

/// A point of a [`Contour`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it lies.
    pub point: Point,
    /// What it is.
    pub kind: Kind,
    /// Whether the contour is meant to be smooth there.
    pub smooth: bool,
    /// A number of the caller's, to find names and identifiers by. It stays with the node, and a new node has none.
    pub tag: Option<usize>,
}

impl Node {
    /// A node that is not smooth and has no tag.
    pub fn new(point: impl Into<Point>, kind: Kind) -> Self {
        Self { point: point.into(), kind, smooth: false, tag: None }
    }
}

/// A cycle of nodes, or an open run if it begins with a move. A cycle of control points alone is a run of quadratics.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// The nodes, from the start point.
    pub nodes: Vec<Node>,
    /// As [`Node::tag`]. Of contours that merge, the first keeps its tag.
    pub tag: Option<usize>,
}

impl Contour {
    /// A contour with no tag.
    pub fn new(nodes: impl IntoIterator<Item = Node>) -> Self {
        Self { nodes: nodes.into_iter().collect(), tag: None }
    }

    /// The contour as a component places it. If that mirrors a closed one, it is reversed too, and so winds as before.
    #[must_use]
    pub fn transformed(&self, transform: Affine) -> Self {
        let mut nodes: Vec<Node> =
            self.nodes.iter().map(|node| Node { point: transform * node.point, ..*node }).collect();
        if transform.determinant() < 0.0 && self.bounds_area() {
            // Each segment's kind passes to its other end.
            let mut kind =
                nodes.iter().map(|node| node.kind).find(|&kind| kind != Kind::OffCurve).unwrap_or(Kind::Line);
            for node in nodes.iter_mut().rev().filter(|node| node.kind != Kind::OffCurve) {
                std::mem::swap(&mut node.kind, &mut kind);
            }
            nodes[1..].reverse();
        }
        Self { nodes, tag: self.tag }
    }

    /// Open contours and lone points do not.
    pub(crate) fn bounds_area(&self) -> bool {
        self.nodes.len() > 1 && self.nodes[0].kind != Kind::Move
    }
}

/// The closed contours of a glyph as a path.
pub fn to_bez_path(contours: &[Contour]) -> Result<BezPath, Error> {
    Ok(Outline::new(contours)?.to_bez_path())
}

impl Builder {
    /// Removes the overlaps of a glyph, and says whether it had any.
    ///
    /// That is decided on the outline as it is given, on the grid or not, and a glyph with none is not touched. In any
    /// other, the closed contours go onto the grid. They keep their order, start points, kinds, smooth flags and tags
    /// as far as those survive, and wind as most of the glyph's area did. Open contours and lone points stay as they are.
    ///
    /// An implied joint of two quadratics stays implied, even between grid points, unless one of the two is changed.
    /// The outline is certified with those joints where they are, so a second call finds nothing to do.
    pub fn remove_glyph_overlaps(&self, contours: &mut Vec<Contour>) -> Result<bool, Error> {
        let outline = Outline::new(contours)?;
        if examine(&self.during([0.0, 0.3]), [&outline], |glyph| faults(&glyph, None))?.is_empty() {
            return self.watched(|_| Ok(false));
        }
        let builder = self.clone().grid(self.step.unwrap_or(1.0));
        let region = builder.during([0.3, 0.9]).remove_overlaps(&outline)?;
        let rings = restore::restore(&region, &outline, &builder.during([0.9; 2]))?;
        *contours = self.watched(|_| Ok(write::write(&rings, contours, &outline, region.grid())))?;
        Ok(true)
    }

    /// The positions of the parts of a glyph that overlap anything, themselves included. The parts are its own contours
    /// and its components, [as they are placed](Contour::transformed). Parts that share only nodes do not overlap. A part that is wound against another and lies within it is a counter, and no overlap.
    pub fn overlapping_glyph_parts(&self, parts: &[&[Contour]]) -> Result<Vec<usize>, Error> {
        let outline =
            |(number, part): (usize, &&[Contour])| Outline::new(part).map_err(|error| error.with_input(|_| number));
        let outlines: Vec<Outline> = parts.iter().enumerate().map(outline).collect::<Result<_, _>>()?;
        examine(self, &outlines, |glyph| {
            let covers = glyph.label(0, |cover| {
                let parts = cover.operands();
                Some((parts.iter().map(|&part| cover.winding(part)).sum::<i32>() != 0, parts))
            });
            let (dcel, mut is_involved) = (&glyph.dcel, vec![false; parts.len()]);
            let is_filled = |face| covers[face].as_ref().is_some_and(|cover| cover.0);
            let faulty = dcel.edges().filter(|&edge| glyph.is_overlap(edge, is_filled));
            for side in faulty.flat_map(|edge| [false, true].map(|backward| Side::of(edge, backward))) {
                let meeting = dcel.leaving(dcel.origin(side)).flat_map(|side| dcel.noded().sources(side.edge()));
                let meeting = meeting.map(|source| glyph.drawing.catalogue.place(source.curve as usize, 0).input);
                let covering = covers[dcel.face(side)].iter().flat_map(|cover| cover.1.iter().copied());
                meeting.chain(covering).for_each(|part| is_involved[part] = true);
            }
            (0..parts.len()).filter(|&part| is_involved[part]).collect()
        })
    }
}
