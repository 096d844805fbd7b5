//! What a renderer is told of a map.

use planimap::PlanarMap;
use planimap::kurbo::{BezPath, PathEl};
use planimap::map::{Change, Edge, Part};
use planimap_formats::svg::path_data;
use serde::Serialize;

use crate::ids::Id;
use crate::values::{Point, box_of};

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Report<'a> {
    is_empty: bool,
    only_splits: bool,
    edges: Vec<DrawnEdge>,
    faces: Vec<DrawnFace<'a>>,
    curves: Vec<String>,
    removed_edges: Vec<String>,
    removed_faces: Vec<String>,
    removed_curves: Vec<String>,
}

#[derive(Serialize)]
struct DrawnEdge {
    id: String,
    path: String,
    r#box: [f64; 4],
}

#[derive(Serialize)]
struct DrawnFace<'a> {
    id: String,
    paint: Option<Paint<'a>>,
}

#[derive(Serialize)]
struct Paint<'a> {
    colour: &'a str,
    path: String,
    r#box: [f64; 4],
}

impl<'a> Report<'a> {
    pub(crate) fn of(map: &'a PlanarMap<String>, change: &Change) -> Self {
        let mut report =
            Self { is_empty: change.is_empty(), ..Self::adding(map, change.created().chain(change.changed())) };
        for part in change.removed() {
            match part {
                Part::Edge(id) => report.removed_edges.push(id.text()),
                Part::Face(id) => report.removed_faces.push(id.text()),
                Part::Curve(id) => report.removed_curves.push(id.text()),
                Part::Vertex(_) => {}
            }
        }
        report
    }

    pub(crate) fn of_insertion(map: &'a PlanarMap<String>, change: &Change) -> Self {
        Self { only_splits: true, ..Self::of(map, change) }
    }

    pub(crate) fn of_all(map: &'a PlanarMap<String>) -> Self {
        let parts = map.edges().map(|edge| edge.id().into()).chain(map.faces().map(|face| face.id().into()));
        Self::adding(map, parts.chain(map.curves().map(|curve| curve.id().into())))
    }

    fn adding(map: &'a PlanarMap<String>, parts: impl Iterator<Item = Part>) -> Self {
        let mut report = Self { is_empty: map.edges().len() == 0, ..Self::default() };
        for part in parts {
            match part {
                Part::Edge(id) => report.edges.extend(map.edge(id).map(|edge| {
                    let path = edge.polycurve().to_bez_path();
                    DrawnEdge { id: id.text(), path: path_data(&path), r#box: box_of(&path) }
                })),
                Part::Face(id) => report.faces.extend(map.face(id).filter(|face| !face.is_unbounded()).map(|face| {
                    let paint = map.data(id).map(|colour| {
                        let path = face.to_bez_path();
                        Paint { colour, path: path_data(&path), r#box: box_of(&path) }
                    });
                    DrawnFace { id: id.text(), paint }
                })),
                Part::Curve(id) => report.curves.push(id.text()),
                Part::Vertex(_) => {}
            }
        }
        report
    }
}

#[derive(Serialize)]
pub(crate) struct ControlPoints {
    vertices: Vec<Point>,
    joints: Vec<Point>,
    handles: Vec<Point>,
    arms: String,
}

impl ControlPoints {
    pub(crate) fn of(edges: &[Edge<'_>]) -> Self {
        let mut vertices: Vec<_> = edges.iter().flat_map(|edge| edge.vertices()).collect();
        vertices.sort_by_key(|vertex| vertex.id());
        vertices.dedup();
        let (mut joints, mut handles, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (position, segment) in edges.iter().flat_map(|edge| edge.polycurve().segments().enumerate()) {
            let points: Vec<_> = segment.control_points().collect();
            joints.extend((position > 0).then(|| Point::from(points[0])));
            if let [start, inner @ .., end] = &points[..]
                && let (Some(&first), Some(&last)) = (inner.first(), inner.last())
            {
                handles.extend(inner.iter().copied().map(Point::from));
                arms.extend([
                    PathEl::MoveTo(*start),
                    PathEl::LineTo(first),
                    PathEl::MoveTo(last),
                    PathEl::LineTo(*end),
                ]);
            }
        }
        let vertices = vertices.into_iter().map(|vertex| vertex.point().into()).collect();
        Self { vertices, joints, handles, arms: path_data(&BezPath::from_vec(arms)) }
    }
}
