//! SVG files and saved maps.

use planimap_formats::saved::{self, Layer};
use planimap_formats::svg::{self, Document, parse_path, path_data};
use planimap_formats::{Limit, Limits};
use serde::Serialize;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::map::PlanarMap;
use crate::options::{Options, Rule};
use crate::values::{Result, write};

/// Lower than elsewhere: WebAssembly has 4 GB of memory, and 1 MB of stack.
const LIMITS: [(Limit, usize); 4] = [
    (Limit::DecompressedSize, 100_000_000),
    (Limit::Expansion, 50_000_000),
    (Limit::Elements, 1_000_000),
    (Limit::Nesting, 200),
];

/// The shapes of an `.svg` or `.svgz` file.
#[wasm_bindgen]
pub struct SvgFile(Document);

#[wasm_bindgen]
impl SvgFile {
    /// Reads the bytes of a file. Nothing that it refers to is loaded, and nothing in it is run.
    #[wasm_bindgen(constructor)]
    pub fn new(file: &[u8]) -> Result<Self> {
        let limits = LIMITS.into_iter().fold(Limits::default(), |limits, (limit, most)| limits.with(limit, most));
        Ok(Self(Document::parse_within(file, &limits)?))
    }

    /// What was left out because it is no geometry.
    #[wasm_bindgen(getter)]
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    /// The visible shapes from back to front, with their transforms applied. Arcs stray by at most `tolerance`.
    #[wasm_bindgen(unchecked_return_type = "SvgShape[]")]
    pub fn shapes(&self, tolerance: f64) -> Result<JsValue> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Shape<'a> {
            path: String,
            fill_rule: Rule,
            fill: Option<&'a str>,
        }
        let shapes = self.0.shapes().iter().map(|shape| Shape {
            path: path_data(&shape.path(tolerance)),
            fill_rule: Rule(shape.paint().fill_rule()),
            fill: shape.paint().fill(),
        });
        write(shapes.collect::<Vec<_>>())
    }

    /// The map of all its curves. Each face has the fill that shows there.
    #[wasm_bindgen(js_name = toMap)]
    pub fn to_map(
        &self,
        #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
    ) -> Result<PlanarMap> {
        let (options, shapes) = (Options::read(options)?, self.0.shapes());
        let paths = options.finely(|tolerance| {
            Ok(shapes.iter().map(|one| (one.path(tolerance), one.paint().fill_rule())).collect())
        })?;
        let all = || paths.iter().zip(shapes).map(|(path, shape)| (path, shape.paint().fill()));
        let curves = all().filter(|(_, fill)| fill.is_none()).map(|(path, _)| path);
        let filled = all().filter_map(|(path, fill)| Some((path, fill?.to_owned())));
        Ok(PlanarMap(options.builder()?.painted_map(curves, filled)?))
    }
}

/// An SVG file under construction.
#[wasm_bindgen]
#[derive(Default)]
pub struct Picture(svg::Picture);

#[wasm_bindgen]
impl Picture {
    /// An empty picture that frames what is added to it.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty picture with the size and `viewBox` of a file.
    pub fn over(file: &SvgFile) -> Self {
        Self(svg::Picture::over(&file.0))
    }

    /// Adds the faces and edges of a map, coloured so that neighbours differ.
    #[wasm_bindgen(js_name = addMap)]
    pub fn add_map(&mut self, map: &PlanarMap) {
        self.0.add_map(&map.0);
    }

    /// Adds the faces and edges of a map, with its own paint.
    #[wasm_bindgen(js_name = addPaintedMap)]
    pub fn add_painted_map(&mut self, map: &PlanarMap) {
        self.0.add_painted_map(&map.0.compacted());
    }

    /// Adds a filled path. Each quarter turn of an arc becomes a cubic.
    #[wasm_bindgen(js_name = addArea)]
    pub fn add_area(&mut self, path: &str, fill: &str) -> Result<()> {
        self.0.add_area(&parse_path(path, f64::INFINITY)?, fill);
        Ok(())
    }

    /// Adds a thinly stroked path, likewise.
    #[wasm_bindgen(js_name = addCurves)]
    pub fn add_curves(&mut self, path: &str, stroke: &str) -> Result<()> {
        self.0.add_curves(&parse_path(path, f64::INFINITY)?, stroke);
        Ok(())
    }

    /// The text of the file. This frees the picture.
    pub fn finish(self) -> String {
        self.0.finish()
    }
}

/// A saved map under construction.
#[wasm_bindgen]
#[derive(Default)]
pub struct LayerWriter(Vec<Layer>);

#[wasm_bindgen]
impl LayerWriter {
    /// One with no layer yet.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a layer in front of the others.
    pub fn add(&mut self, name: String, hidden: bool, map: &PlanarMap) {
        let mut layer = Layer::new(map.0.clone());
        (layer.name, layer.is_hidden) = (name, hidden);
        self.0.push(layer);
    }

    /// The text of the file. This frees the writer.
    pub fn finish(self) -> Result<String> {
        Ok(saved::to_json(&self.0)?)
    }
}

/// The layers of a saved map, from back to front. Each is validated.
#[wasm_bindgen(js_name = openLayers, unchecked_return_type = "SavedLayer[]")]
pub fn open_layers(file: &[u8]) -> Result<JsValue> {
    #[derive(Serialize)]
    struct Opened {
        name: String,
        hidden: bool,
        #[serde(with = "serde_wasm_bindgen::preserve")]
        map: JsValue,
    }
    let opened = |Layer { name, is_hidden, mut map, .. }| {
        map.set_segment_limit(crate::options::MOST_SEGMENTS);
        Opened { name, hidden: is_hidden, map: PlanarMap(map).into() }
    };
    write(saved::open(file)?.into_iter().map(opened).collect::<Vec<_>>())
}
