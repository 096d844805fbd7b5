//! The segments that the nodes of a glyph stand for.

use kurbo::{BezPath, Point, Shape};

use super::{Contour, Kind};
use crate::collector::Collector;
use crate::{Error, FillRule, Input, Place};

/// The segments of each contour. One that bounds no area has none.
pub(crate) struct Outline {
    pub(super) contours: Vec<Vec<GlyphSegment>>,
}

/// One segment.
pub(super) struct GlyphSegment {
    pub(super) control: Vec<Point>,
    /// The position in the contour of each control point, unless it is implied.
    pub(super) nodes: Vec<Option<usize>>,
    pub(super) kind: Kind,
    pub(super) begins_smoothly: bool,
}

impl Outline {
    pub(crate) fn new(contours: &[Contour]) -> Result<Self, Error> {
        let stretches = |(curve, contour): (usize, &Contour)| {
            stretches(contour)
                .map_err(|segment| Error::BadContour { place: Place { input: 0, subpath: curve, segment } })
        };
        Ok(Self { contours: contours.iter().enumerate().map(stretches).collect::<Result<_, _>>()? })
    }

    pub(super) fn to_bez_path(&self) -> BezPath {
        let mut path = BezPath::new();
        for contour in self.contours.iter().filter(|contour| !contour.is_empty()) {
            path.move_to(contour[0].control[0]);
            contour.iter().for_each(|stretch| match stretch.control[1..] {
                [a, b, c] => path.curve_to(a, b, c),
                [a, b] => path.quad_to(a, b),
                _ => path.line_to(stretch.control[1]),
            });
            path.close_path();
        }
        path
    }

    /// A glyph with no area to go by follows its curves: TrueType's outlines run clockwise.
    pub(super) fn is_clockwise(&self) -> bool {
        let area = self.to_bez_path().area();
        area < 0.0 || (area == 0.0 && self.contours.iter().flatten().any(|stretch| stretch.kind == Kind::QCurve))
    }

    /// The same without segments of no length, which fonts often have and which draw nothing.
    pub(crate) fn without_points(mut self) -> Self {
        for contour in &mut self.contours {
            contour.retain(|stretch| stretch.control.iter().any(|point| *point != stretch.control[0]));
        }
        self
    }
}

/// The error is the number of the segment at fault.
fn stretches(contour: &Contour) -> Result<Vec<GlyphSegment>, usize> {
    let (nodes, mut all) = (&contour.nodes, Vec::new());
    if !contour.bounds_area() {
        return Ok(all);
    }
    let first = nodes.iter().position(|node| node.kind != Kind::OffCurve);
    let (mut start, mut handles) = (first.unwrap_or(0), Vec::new());
    let real = |node: usize| (nodes[node].point, Some(node));
    let between = |a: usize, b: usize| (nodes[a].point.midpoint(nodes[b].point), None);
    let stretch = |points: &[(Point, Option<usize>)], kind: Kind| {
        let begins_smoothly = points[0].1.is_none_or(|node| nodes[node].smooth);
        let (control, nodes) = points.iter().copied().unzip();
        GlyphSegment { control, nodes, kind, begins_smoothly }
    };
    let around = |node: usize| [(node + nodes.len() - 1) % nodes.len(), (node + 1) % nodes.len()];
    let quadratic = |handle: usize| {
        let [from, to] = around(handle)
            .map(|other| if nodes[other].kind == Kind::OffCurve { between(handle, other) } else { real(other) });
        stretch(&[from, real(handle), to], Kind::QCurve)
    };
    if first.is_none() {
        return Ok((0..nodes.len()).map(quadratic).collect());
    }
    for node in (start + 1..nodes.len()).chain(0..=start) {
        match (nodes[node].kind, handles.len()) {
            (Kind::OffCurve, _) => {
                handles.push(node);
                continue;
            }
            (Kind::Move, _) | (Kind::Line, 1..) | (Kind::Curve, 3..) => return Err(all.len()),
            (Kind::QCurve, 1..) => all.extend(handles.drain(..).map(quadratic)),
            (kind, _) => {
                let points: Vec<_> = [start].into_iter().chain(handles.drain(..)).chain([node]).map(real).collect();
                all.push(stretch(&points, kind));
            }
        }
        start = node;
    }
    Ok(all)
}

impl Input for Outline {
    fn add_to(&self, collector: &mut Collector, _: FillRule) {
        collector.shape(FillRule::NonZero, 0, |pen| {
            for contour in &self.contours {
                // A lone move draws nothing, and keeps the subpaths numbered as the contours are.
                pen.move_to(contour.first().map_or(Point::ZERO, |first| first.control[0]));
                contour.iter().for_each(|stretch| pen.curve_to(&stretch.control[1..]));
            }
        });
    }
}
