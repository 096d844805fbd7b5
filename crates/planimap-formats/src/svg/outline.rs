//! A shape's curves in absolute coordinates. Arcs stay arcs until the grid says how closely to follow them.

use planimap::kurbo::{BezPath, PathEl, Point, Vec2};
use svgtypes::{PathParser, PathSegment};

use super::BadAttribute;
use super::arc::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    elements: Vec<PathEl>,
    /// Each arc, after so many of the elements.
    arcs: Vec<(usize, Arc)>,
    start: Point,
    current: Point,
}

impl Outline {
    pub(crate) fn parse(data: &str) -> Result<Self, BadAttribute> {
        let mut outline = Self::default();
        let mut before_was_arc = false;
        for segment in PathParser::from(if data.trim() == "none" { "" } else { data }) {
            let segment = segment.map_err(|cause| BadAttribute::new("d", cause))?;
            let current = outline.current;
            let at = |x: f64, y: f64| if segment.is_abs() { Point::new(x, y) } else { current + Vec2::new(x, y) };
            let mirrored = |is_cubic: bool| match outline.elements.last().filter(|_| !before_was_arc) {
                Some(&PathEl::CurveTo(_, handle, _)) if is_cubic => current + (current - handle),
                Some(&PathEl::QuadTo(handle, _)) if !is_cubic => current + (current - handle),
                _ => current,
            };
            match segment {
                PathSegment::MoveTo { x, y, .. } => outline.push(PathEl::MoveTo(at(x, y))),
                PathSegment::LineTo { x, y, .. } => outline.push(PathEl::LineTo(at(x, y))),
                PathSegment::HorizontalLineTo { x, .. } => {
                    outline.push(PathEl::LineTo(Point::new(at(x, 0.0).x, current.y)))
                }
                PathSegment::VerticalLineTo { y, .. } => {
                    outline.push(PathEl::LineTo(Point::new(current.x, at(0.0, y).y)))
                }
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    outline.push(PathEl::CurveTo(at(x1, y1), at(x2, y2), at(x, y)))
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    outline.push(PathEl::CurveTo(mirrored(true), at(x2, y2), at(x, y)))
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => outline.push(PathEl::QuadTo(at(x1, y1), at(x, y))),
                PathSegment::SmoothQuadratic { x, y, .. } => outline.push(PathEl::QuadTo(mirrored(false), at(x, y))),
                PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                    let (radii, to) = (Vec2::new(rx, ry), at(x, y));
                    outline.push_arc(Arc {
                        from: current,
                        to,
                        radii,
                        degrees: x_axis_rotation,
                        is_large: large_arc,
                        sweeps_positively: sweep,
                    });
                }
                PathSegment::ClosePath { .. } => outline.push(PathEl::ClosePath),
            }
            before_was_arc = matches!(segment, PathSegment::EllipticalArc { .. });
        }
        Ok(outline)
    }

    pub(super) fn push(&mut self, element: PathEl) {
        if let PathEl::MoveTo(start) = element {
            self.start = start;
        } else {
            self.reopen();
        }
        self.current = element.end_point().unwrap_or(self.start);
        self.elements.push(element);
    }

    /// Adds a quarter of an upright ellipse.
    pub(super) fn push_corner(&mut self, radii: Vec2, to: Point) {
        self.push_arc(Arc { from: self.current, to, radii, degrees: 0.0, is_large: false, sweeps_positively: true });
    }

    pub(super) fn current(&self) -> Point {
        self.current
    }

    fn push_arc(&mut self, arc: Arc) {
        self.reopen();
        self.arcs.push((self.elements.len(), arc));
        self.current = arc.to;
    }

    /// What follows a closed subpath begins a new one at the same start.
    fn reopen(&mut self) {
        if self.elements.last() == Some(&PathEl::ClosePath) {
            self.elements.push(PathEl::MoveTo(self.start));
        }
    }

    pub(crate) fn to_path(&self, tolerance: f64) -> BezPath {
        let (mut path, mut done) = (BezPath::with_capacity(self.elements.len() + self.arcs.len()), 0);
        for &(after, arc) in &self.arcs {
            path.extend(self.elements[done..after].iter().copied());
            arc.add_to(&mut path, tolerance);
            done = after;
        }
        path.extend(self.elements[done..].iter().copied());
        path
    }
}
