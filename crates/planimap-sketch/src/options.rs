//! The settings of a job, and its shapes.

use planimap::kurbo::BezPath;
use planimap::{Builder, Cap, FillRule, Join, Offset, Rounding};
use planimap_formats::svg::{ARC_TOLERANCE, parse_path};
use serde::{Deserialize, Serialize, Serializer};
use wasm_bindgen::{JsError, JsValue};

use crate::values::{Result, read};

/// More would not fit the 4 GB that WebAssembly can address.
pub(crate) const MOST_SEGMENTS: usize = 4_000_000;

#[derive(Clone, Copy, Deserialize)]
#[serde(remote = "FillRule", rename_all = "lowercase")]
enum FillRuleName {
    NonZero,
    EvenOdd,
    Positive,
    Negative,
}

#[derive(Clone, Copy, Default, Deserialize)]
pub(crate) struct Rule(#[serde(with = "FillRuleName")] pub(crate) FillRule);

/// It is written for SVG's shapes, which have only two rules.
impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(if self.0 == FillRule::EvenOdd { "evenodd" } else { "nonzero" })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum JoinName {
    Round,
    Miter,
    Bevel,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum CapName {
    Round,
    Butt,
    Square,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected path data, or an object with a `path` and perhaps a valid `fillRule`")]
pub(crate) enum Shape {
    Plain(String),
    Ruled {
        path: String,
        #[serde(rename = "fillRule")]
        rule: Option<Rule>,
    },
}

pub(crate) type Operand = (BezPath, FillRule);

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Options {
    grid: Option<f64>,
    rounding: Option<String>,
    fill_rule: Option<Rule>,
    join: Option<JoinName>,
    cap: Option<CapName>,
    miter_limit: Option<f64>,
}

impl Options {
    pub(crate) fn read(options: JsValue) -> Result<Self> {
        Ok(read::<Option<Self>>("options", options)?.unwrap_or_default())
    }

    pub(crate) fn builder(&self) -> Result<Builder> {
        let rounding = self.rounding.as_deref().map_or(Ok(Rounding::default()), rounding_named)?;
        Ok(self.grid.into_iter().fold(Builder::new().rounding(rounding).segment_limit(MOST_SEGMENTS), Builder::grid))
    }

    /// What `convert` gives when it follows arcs as closely as the grid asks. The grid is chosen from a rough reading.
    pub(crate) fn finely(&self, convert: impl Fn(f64) -> Result<Vec<Operand>>) -> Result<Vec<Operand>> {
        convert(ARC_TOLERANCE * self.builder()?.step_for(convert(f64::INFINITY)?)?)
    }

    pub(crate) fn operands(&self, shapes: &[Shape]) -> Result<Vec<Operand>> {
        self.finely(|tolerance| {
            let operand = |(position, shape): (usize, &Shape)| {
                let (Shape::Plain(data) | Shape::Ruled { path: data, .. }) = shape;
                let own = if let Shape::Ruled { rule, .. } = shape { *rule } else { None };
                let path =
                    parse_path(data, tolerance).map_err(|error| JsError::new(&format!("input {position}: {error}")))?;
                Ok((path, own.or(self.fill_rule).unwrap_or_default().0))
            };
            shapes.iter().enumerate().map(operand).collect()
        })
    }

    pub(crate) fn offset(&self, radius: f64) -> Offset {
        let join = match self.join {
            None | Some(JoinName::Round) => Join::Round,
            Some(JoinName::Miter) => Join::Miter(self.miter_limit.unwrap_or(4.0)),
            Some(JoinName::Bevel) => Join::Bevel,
        };
        let cap = match self.cap {
            None | Some(CapName::Round) => Cap::Round,
            Some(CapName::Butt) => Cap::Butt,
            Some(CapName::Square) => Cap::Square,
        };
        Offset::new(radius).join(join).cap(cap)
    }
}

pub(crate) fn rounding_named(name: &str) -> Result<Rounding> {
    let found = Rounding::ALL.iter().copied().find(|rounding| rounding.name() == name);
    found.ok_or_else(|| JsError::new(&format!(r#"{name:?} is no rounding: use "bezier" or "polyline""#)))
}
