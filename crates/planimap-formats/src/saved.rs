//! Saved maps whose data is colours, alone or in layers, as `planimap edit` and the editor read and write them.

use planimap::PlanarMap;
use planimap::map::JsonError;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

const FORMAT: &str = "planimap-layers";
const VERSION: u64 = 1;

/// One of the maps in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// What its author calls it. It may be empty.
    pub name: String,
    /// Whether it is left out of pictures.
    pub is_hidden: bool,
    /// Its curves and paint.
    pub map: PlanarMap<String>,
}

impl Layer {
    /// A visible layer with no name.
    pub fn new(map: PlanarMap<String>) -> Self {
        Self { name: String::new(), is_hidden: false, map }
    }
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u64,
    layers: Vec<SavedLayer>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedLayer {
    name: String,
    hidden: bool,
    map: Box<RawValue>,
}

/// Opens a file in UTF-8 or UTF-16. It has at least one layer, and they run from back to front.
pub fn open(bytes: &[u8]) -> Result<Vec<Layer>, JsonError> {
    let text = crate::text::decode(bytes).map_err(|_| JsonError::NotAMap("it is not UTF-8 or UTF-16 text".into()))?;
    match serde_json::from_str::<Header>(&text).ok().filter(|header| header.format == FORMAT) {
        None => return Ok(vec![Layer::new(PlanarMap::from_json(&text)?)]),
        Some(Header { version, .. }) if version > VERSION => return Err(JsonError::Newer(version)),
        Some(_) => {}
    }
    let file: File = serde_json::from_str(&text).map_err(|error| JsonError::Damaged(error.to_string()))?;
    let layer = |(number, SavedLayer { name, hidden, map }): (usize, SavedLayer)| match PlanarMap::from_json(map.get())
    {
        Ok(map) => Ok(Layer { name, is_hidden: hidden, map }),
        Err(JsonError::Damaged(cause) | JsonError::NotAMap(cause)) => {
            Err(JsonError::Damaged(format!("layer {number}: {cause}")))
        }
        Err(error) => Err(error),
    };
    some(&file.layers)?;
    (1..).zip(file.layers).map(layer).collect()
}

/// The text of a file with one layer or more. A lone layer that is visible and has no name is written as a plain map.
pub fn to_json(layers: &[Layer]) -> Result<String, JsonError> {
    if let [Layer { name, is_hidden: false, map }] = layers
        && name.is_empty()
    {
        return map.to_json();
    }
    let unwritable = |error: serde_json::Error| JsonError::Data(error.to_string());
    let saved = |Layer { name, is_hidden, map }: &Layer| {
        let map = RawValue::from_string(map.to_json()?).map_err(unwritable)?;
        Ok(SavedLayer { name: name.clone(), hidden: *is_hidden, map })
    };
    let layers = some(layers)?.iter().map(saved).collect::<Result<_, JsonError>>()?;
    serde_json::to_string(&File { format: FORMAT.into(), version: VERSION, layers })
        .map(|text| text + "\n")
        .map_err(unwritable)
}

fn some<T>(layers: &[T]) -> Result<&[T], JsonError> {
    if layers.is_empty() { Err(JsonError::NotAMap("it has no layer".into())) } else { Ok(layers) }
}
