//! The edits of a map. Each that changes something is one step for `undo`, and one that throws leaves the map as it was.

use planimap::kurbo::{Affine, BezPath};
use planimap::map::{Change, CurveId, EdgeId, FaceId};
use planimap_formats::steps::Steps;
use planimap_formats::svg::{ARC_TOLERANCE, parse_path};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::ids::Id;
use crate::map::PlanarMap;
use crate::report::Report;
use crate::values::{Result, point, read, write};

#[wasm_bindgen]
impl PlanarMap {
    /// Adds each subpath of some path data as a source curve.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn insert(&mut self, path: &str) -> Result<JsValue> {
        let change = self.0.insert(self.path(path)?)?;
        write(Report::of_insertion(&self.0, &change))
    }

    /// Erases some edges for good. Edges that only they had divided join again.
    #[wasm_bindgen(js_name = eraseEdges, unchecked_return_type = "Change")]
    pub fn erase_edges(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "readonly EdgeId[]")] edges: Vec<String>,
    ) -> Result<JsValue> {
        let change = self.0.erase_edges(EdgeId::parse_all(&edges)?)?;
        self.report(Some(change))
    }

    /// Erases all of a source curve.
    #[wasm_bindgen(js_name = eraseCurve, unchecked_return_type = "Change")]
    pub fn erase_curve(&mut self, #[wasm_bindgen(unchecked_param_type = "CurveId")] curve: &str) -> Result<JsValue> {
        let change = self.0.erase_curve(CurveId::parse(curve)?)?;
        self.report(Some(change))
    }

    /// Gives a face a colour, or none. The colour is any text, and is not checked.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn paint(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "FaceId")] face: &str,
        colour: Option<String>,
    ) -> Result<JsValue> {
        let change = self.0.set_data(FaceId::parse(face)?, colour)?;
        self.report(Some(change))
    }

    /// Closes, with lines, the gaps up to a distance through which paint at a point would leak.
    #[wasm_bindgen(js_name = closeGapsAround, unchecked_return_type = "Change")]
    pub fn close_gaps_around(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Point")] at: JsValue,
        distance: f64,
    ) -> Result<JsValue> {
        let change = self.0.close_gaps_around(point("at", at)?, distance)?;
        self.report(Some(change))
    }

    /// Erases the edges that have a face on both sides. With no face, those outside all faces.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn clean(
        &mut self,
        #[wasm_bindgen(unchecked_optional_param_type = "FaceId")] face: Option<String>,
    ) -> Result<JsValue> {
        let change = self.0.clean(self.face(face.as_deref())?.id())?;
        self.report(Some(change))
    }

    /// Erases the edges between some faces. The largest goes on, with its colour.
    #[wasm_bindgen(js_name = mergeFaces, unchecked_return_type = "Change")]
    pub fn merge_faces(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "readonly FaceId[]")] faces: Vec<String>,
    ) -> Result<JsValue> {
        let change = self.0.merge_faces(FaceId::parse_all(&faces)?)?;
        self.report(Some(change))
    }

    /// The cookie-cutter: inserts an outline, and erases all edges and paint outside it.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn cut(&mut self, path: &str) -> Result<JsValue> {
        let change = self.0.cut(self.path(path)?)?;
        self.report(Some(change))
    }

    /// Moves, turns or scales a source curve. Paint follows it.
    #[wasm_bindgen(js_name = transformCurve, unchecked_return_type = "Change")]
    pub fn transform_curve(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "CurveId")] curve: &str,
        #[wasm_bindgen(unchecked_param_type = "Matrix")] matrix: JsValue,
    ) -> Result<JsValue> {
        let change = self.0.transform_curve(CurveId::parse(curve)?, Affine::new(read("matrix", matrix)?))?;
        self.report(Some(change))
    }

    /// Takes back the last edit, if there is one.
    #[wasm_bindgen(unchecked_return_type = "Change | undefined")]
    pub fn undo(&mut self) -> Result<JsValue> {
        let change = self.0.undo();
        self.report(change)
    }

    /// Makes the last edit that was undone again, unless another has been made since.
    #[wasm_bindgen(unchecked_return_type = "Change | undefined")]
    pub fn redo(&mut self) -> Result<JsValue> {
        let change = self.0.redo();
        self.report(change)
    }

    /// Carries out a file of steps as `planimap edit` does, each as an edit, and returns a line for each `locate`.
    #[wasm_bindgen(js_name = runSteps)]
    pub fn run_steps(&mut self, file: &[u8]) -> Result<Vec<String>> {
        Ok(Steps::parse(file)?.run(&mut self.0)?)
    }
}

impl PlanarMap {
    fn path(&self, data: &str) -> Result<BezPath> {
        Ok(parse_path(data, ARC_TOLERANCE * self.0.step())?)
    }

    fn report(&self, change: Option<Change>) -> Result<JsValue> {
        write(change.map(|change| Report::of(&self.0, &change)))
    }
}
