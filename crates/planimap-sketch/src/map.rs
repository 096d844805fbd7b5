//! The live map, and what can be asked of it.

use std::collections::BTreeSet;

use planimap::kurbo::Line;
use planimap::map::{CurveId, Edge, EdgeId, Face, FaceId, Location, Part};
use planimap::{Error, validate};
use planimap_formats::svg::path_data;
use serde::Serialize;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::ids::Id;
use crate::options::{Options, Shape, rounding_named};
use crate::report::{ControlPoints, Report};
use crate::values::{Point, Result, point, read, write};

/// The vertices, edges and faces into which curves divide the plane. Faces can have a colour.
#[wasm_bindgen]
pub struct PlanarMap(pub(crate) planimap::PlanarMap<String>);

#[wasm_bindgen]
impl PlanarMap {
    /// The map of some curves, or an empty one. Give that a grid: with nothing to go by, its step is 1.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "readonly Shape[]")] curves: JsValue,
    ) -> Result<Self> {
        let options = Options::read(options)?;
        let curves = options.operands(&read::<Option<Vec<Shape>>>("curves", curves)?.unwrap_or_default())?;
        Ok(Self(options.builder()?.map(curves)?.with_data()))
    }

    /// The spacing of the grid.
    #[wasm_bindgen(getter)]
    pub fn step(&self) -> f64 {
        self.0.step()
    }

    /// How curves are brought onto the grid.
    #[wasm_bindgen(getter, unchecked_return_type = "Rounding")]
    pub fn rounding(&self) -> String {
        self.0.rounding().name().into()
    }

    /// How many parts it has.
    #[wasm_bindgen(getter, unchecked_return_type = "Counts")]
    pub fn counts(&self) -> Result<JsValue> {
        #[derive(Serialize)]
        struct Counts {
            vertices: usize,
            edges: usize,
            faces: usize,
        }
        write(Counts { vertices: self.0.vertices().len(), edges: self.0.edges().len(), faces: self.0.faces().len() })
    }

    /// All of it, as the change from an empty map.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn contents(&self) -> Result<JsValue> {
        write(Report::of_all(&self.0))
    }

    /// A new map of the same curves, erasures and paint.
    #[wasm_bindgen(js_name = withRounding)]
    pub fn with_rounding(&self, #[wasm_bindgen(unchecked_param_type = "Rounding")] rounding: &str) -> Result<Self> {
        Ok(Self(self.0.with_rounding(rounding_named(rounding)?)?))
    }

    /// Proves in exact arithmetic that it is planar and near its curves, or throws.
    pub fn validate(&self) -> Result<()> {
        Ok(validate::map(&self.0)?)
    }

    /// The bounded face at a point. On an edge or a vertex, one beside it counts.
    #[wasm_bindgen(js_name = faceAt, unchecked_return_type = "FaceId | undefined")]
    pub fn face_at(&self, #[wasm_bindgen(unchecked_param_type = "Point")] at: JsValue) -> Result<Option<String>> {
        Ok(bounded(self.0.locate(point("at", at)?).faces()).into_iter().next())
    }

    /// The nearest edge within a radius.
    #[wasm_bindgen(js_name = nearestEdge, unchecked_return_type = "EdgeId | undefined")]
    pub fn nearest_edge(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Point")] at: JsValue,
        radius: f64,
    ) -> Result<Option<String>> {
        Ok(self.0.nearest_edge(point("at", at)?, radius).map(|nearest| nearest.edge.id().text()))
    }

    /// The nearest vertex within a radius. A curve that ends at this point ends exactly on it.
    #[wasm_bindgen(js_name = nearestVertex, unchecked_return_type = "Point | undefined")]
    pub fn nearest_vertex(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Point")] at: JsValue,
        radius: f64,
    ) -> Result<JsValue> {
        write(self.0.nearest_vertex(point("at", at)?, radius).map(|vertex| Point::from(vertex.point())))
    }

    /// The edges that a line crosses or touches.
    #[wasm_bindgen(js_name = edgesAlong, unchecked_return_type = "EdgeId[]")]
    pub fn edges_along(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Point")] from: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Point")] to: JsValue,
    ) -> Result<Vec<String>> {
        Ok(texts(self.0.edges_along(Line::new(point("from", from)?, point("to", to)?))))
    }

    /// The bounded faces that a line passes through or touches.
    #[wasm_bindgen(js_name = facesAlong, unchecked_return_type = "FaceId[]")]
    pub fn faces_along(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Point")] from: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Point")] to: JsValue,
    ) -> Result<Vec<String>> {
        let line = Line::new(point("from", from)?, point("to", to)?);
        let first = if let Location::Face(face) = self.0.locate(line.p0) { Some(face) } else { None };
        Ok(bounded(self.0.edges_along(line).into_iter().flat_map(Edge::faces).chain(first)))
    }

    /// The edges that have a face on both sides: what `clean` erases. With no face, those outside all faces.
    #[wasm_bindgen(js_name = danglingEdges, unchecked_return_type = "EdgeId[]")]
    pub fn dangling_edges(
        &self,
        #[wasm_bindgen(unchecked_optional_param_type = "FaceId")] face: Option<String>,
    ) -> Result<Vec<String>> {
        Ok(texts(self.face(face.as_deref())?.sides().map(|side| side.edge()).filter(|edge| edge.is_dangling())))
    }

    /// The border of a face, holes included, as path data to fill.
    #[wasm_bindgen(js_name = facePath)]
    pub fn face_path(&self, #[wasm_bindgen(unchecked_param_type = "FaceId")] face: &str) -> Result<String> {
        Ok(path_data(&self.face(Some(face))?.to_bez_path()))
    }

    /// The paint on a face.
    pub fn colour(&self, #[wasm_bindgen(unchecked_param_type = "FaceId")] face: &str) -> Result<Option<String>> {
        Ok(self.0.data(self.face(Some(face))?.id()).cloned())
    }

    /// The source curves that an edge stands for: more than one where they coincide.
    #[wasm_bindgen(js_name = curvesOf, unchecked_return_type = "CurveId[]")]
    pub fn curves_of(&self, #[wasm_bindgen(unchecked_param_type = "EdgeId")] edge: &str) -> Result<Vec<String>> {
        Ok(self.edge(edge)?.sources().map(|source| source.curve.text()).collect())
    }

    /// The edges that stand for a source curve.
    #[wasm_bindgen(js_name = edgesOf, unchecked_return_type = "EdgeId[]")]
    pub fn edges_of(&self, #[wasm_bindgen(unchecked_param_type = "CurveId")] curve: &str) -> Result<Vec<String>> {
        Ok(texts(find(curve, |id: CurveId| self.0.curve(id))?.edges()))
    }

    /// The points that define some edges.
    #[wasm_bindgen(js_name = controlPoints, unchecked_return_type = "ControlPoints")]
    pub fn control_points(
        &self,
        #[wasm_bindgen(unchecked_param_type = "readonly EdgeId[]")] edges: Vec<String>,
    ) -> Result<JsValue> {
        write(ControlPoints::of(&edges.iter().map(|edge| self.edge(edge)).collect::<Result<Vec<_>>>()?))
    }
}

impl PlanarMap {
    /// With no id, the unbounded face.
    pub(crate) fn face(&self, id: Option<&str>) -> Result<Face<'_>> {
        id.map_or(Ok(self.0.unbounded_face()), |id| find(id, |id: FaceId| self.0.face(id)))
    }

    fn edge(&self, id: &str) -> Result<Edge<'_>> {
        find(id, |id: EdgeId| self.0.edge(id))
    }
}

fn find<I: Id + Into<Part>, View>(text: &str, view: impl FnOnce(I) -> Option<View>) -> Result<View> {
    let id = I::parse(text)?;
    Ok(view(id).ok_or(Error::Stale(id.into()))?)
}

fn once_each(ids: impl Iterator<Item: Id>) -> Vec<String> {
    ids.collect::<BTreeSet<_>>().into_iter().map(Id::text).collect()
}

fn texts<'a>(edges: impl IntoIterator<Item = Edge<'a>>) -> Vec<String> {
    once_each(edges.into_iter().map(Edge::id))
}

fn bounded<'a>(faces: impl IntoIterator<Item = Face<'a>>) -> Vec<String> {
    once_each(faces.into_iter().filter(|face| !face.is_unbounded()).map(Face::id))
}
