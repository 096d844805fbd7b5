//! Reads GeoJSON as leniently as its meaning stays clear.
//!
//! Geometry goes to the geojson crate. Features are taken apart here, so that an error can name its feature's place,
//! and so that properties keep their order and their digits.

use ::geojson::GeometryValue;
use indexmap::IndexMap;
use planimap::geo_types::{
    Coord, Geometry, GeometryCollection, LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon,
};
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Feature, Layer};
use crate::text::{self, Positions};
use crate::{Error, Limit, Limits, Position, Warning};

/// Begins each text of a sequence in RFC 8142.
const RECORD_SEPARATOR: char = '\u{1e}';

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    geometry: Option<&'a RawValue>,
    coordinates: Option<&'a RawValue>,
    geometries: Option<Vec<&'a RawValue>>,
    properties: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    crs: Option<Value>,
}

pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Layer, Error> {
    limits.check(Limit::FileSize, bytes.len())?;
    let text = text::decode(bytes)?.replace(RECORD_SEPARATOR, " ");
    let positions = Positions::new(&text);
    let position = |raw: &RawValue| positions.at(raw.get().as_ptr().addr() - text.as_ptr().addr());
    let (mut layer, mut members) = (Layer::default(), Vec::new());
    for raw in serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let raw = raw.map_err(|error| broken(&error, &text))?;
        match object(raw).map_err(|error| error.at(position(raw)))? {
            Object { kind, features, crs, .. } if kind == "FeatureCollection" => {
                members.extend(
                    features.ok_or_else(|| Error::invalid("the collection has no `features`").at(position(raw)))?,
                );
                layer.crs = layer.crs.or(crs);
            }
            Object { crs, .. } => {
                members.push(raw);
                layer.crs = layer.crs.or(crs);
            }
        }
    }
    let read: Vec<_> = members
        .into_par_iter()
        .map(|raw| feature(raw, position(raw)).map_err(|error| error.at(position(raw))))
        .collect();
    let mut firsts = [None; 2];
    for one in read {
        let (feature, reader) = one?;
        for (first, applies) in firsts.iter_mut().zip([reader.positions == 0, reader.has_heights]) {
            *first = first.or(feature.position.filter(|_| applies));
        }
        layer.features.push(feature);
    }
    let messages =
        ["a feature with no geometry has no part in the result", "heights are dropped: the geometry is planar"];
    layer.warnings =
        firsts.into_iter().zip(messages).filter_map(|(first, message)| Some(Warning::new(first?, message))).collect();
    layer.warnings.extend(text.trim().is_empty().then(|| Warning::new(Position::START, "the file is empty")));
    Ok(layer)
}

fn broken(error: &serde_json::Error, text: &str) -> Error {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or("");
    let column = line.char_indices().take_while(|&(offset, _)| offset < error.column()).count().max(1);
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or("");
    let is_no_number = rest.starts_with("NaN") || rest.starts_with("Infinity");
    let cause = if is_no_number { "NaN and Infinity are no numbers in it: write null".into() } else { cause(error) };
    Error::invalid(format!("broken JSON: {cause}")).at(Position { line: error.line().max(1), column })
}

/// The message without its place.
fn cause(error: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", error.line(), error.column());
    error.to_string().replace(&place, "").chars().filter(|c| !c.is_control()).take(300).collect()
}

fn object(raw: &RawValue) -> Result<Object<'_>, Error> {
    if !raw.get().starts_with('{') {
        return Err(Error::invalid("this is not GeoJSON: it must be an object with a `type`"));
    }
    serde_json::from_str(raw.get()).map_err(|error| Error::invalid(format!("this is not GeoJSON: {}", cause(&error))))
}

fn feature(raw: &RawValue, position: Position) -> Result<(Feature, Reader), Error> {
    let (Object { kind, geometry, properties, id, .. }, mut reader) = (object(raw)?, Reader::default());
    if kind == "Topology" {
        return Err(Error::invalid("this is TopoJSON: convert it to GeoJSON"));
    }
    let geometry = match if kind == "Feature" { geometry } else { Some(raw) } {
        Some(raw) => reader.parse(raw)?,
        None => None,
    };
    // PHP writes an empty object as an empty array.
    let properties = properties.map(RawValue::get).filter(|&text| text != "[]").unwrap_or("{}");
    let mut properties: IndexMap<String, &RawValue> = serde_json::from_str(properties)
        .map_err(|error| Error::invalid(format!("cannot read the properties: {}", cause(&error))))?;
    let is_new = |id: &&RawValue| properties.get("id").is_none_or(|own| own.get() != id.get());
    if let Some((id, name)) =
        id.filter(is_new).zip(["id", "feature_id"].into_iter().find(|&name| !properties.contains_key(name)))
    {
        properties.shift_insert(0, name.into(), id);
    }
    // A line break in JSON is white space, because none can stand in a string.
    let properties =
        properties.into_iter().map(|(name, value)| (name.into(), value.get().replace(['\n', '\r'], "").into()));
    let geometry = geometry.unwrap_or(Geometry::GeometryCollection(GeometryCollection::default()));
    Ok((Feature { geometry, properties: properties.collect(), position: Some(position) }, reader))
}

#[derive(Default)]
struct Reader {
    positions: usize,
    has_heights: bool,
    is_in_collection: bool,
}

impl Reader {
    fn parse(&mut self, raw: &RawValue) -> Result<Option<Geometry>, Error> {
        let error = match serde_json::from_str::<::geojson::Geometry>(raw.get()) {
            Ok(geometry) => return self.geometry(geometry.value).map(Some),
            Err(error) => cause(&error),
        };
        match object(raw)? {
            // Empty coordinates may be read as null (RFC 7946, §3.1).
            Object { coordinates: Some(all), .. } if all.get().chars().all(|c| "[], \t\r\n".contains(c)) => Ok(None),
            Object { geometries: Some(members), .. } if !std::mem::replace(&mut self.is_in_collection, true) => {
                let members = members.into_iter().filter_map(|member| self.parse(member).transpose());
                Ok(Some(Geometry::GeometryCollection(GeometryCollection(members.collect::<Result<_, _>>()?))))
            }
            _ => Err(Error::invalid(format!("cannot read the geometry: {error}"))),
        }
    }

    fn geometry(&mut self, value: GeometryValue) -> Result<Geometry, Error> {
        Ok(match value {
            GeometryValue::Point { coordinates } => Point(self.coord(coordinates)?).into(),
            GeometryValue::MultiPoint { coordinates } => MultiPoint(self.line(coordinates)?.into_points()).into(),
            GeometryValue::LineString { coordinates } => self.line(coordinates)?.into(),
            GeometryValue::MultiLineString { coordinates } => {
                MultiLineString(self.each(coordinates, Self::line)?).into()
            }
            GeometryValue::Polygon { coordinates } => self.polygon(coordinates)?.into(),
            GeometryValue::MultiPolygon { coordinates } => MultiPolygon(self.each(coordinates, Self::polygon)?).into(),
            GeometryValue::GeometryCollection { geometries } => Geometry::GeometryCollection(GeometryCollection(
                self.each(geometries, |reader, one| reader.geometry(one.value))?,
            )),
        })
    }

    fn each<T, R>(&mut self, items: Vec<T>, read: fn(&mut Self, T) -> Result<R, Error>) -> Result<Vec<R>, Error> {
        items.into_iter().map(|item| read(self, item)).collect()
    }

    /// geo-types closes the rings.
    fn polygon(&mut self, rings: Vec<Vec<::geojson::Position>>) -> Result<Polygon, Error> {
        let mut rings = self.each(rings, Self::line)?.into_iter();
        Ok(Polygon::new(rings.next().unwrap_or_else(LineString::empty), rings.collect()))
    }

    fn line(&mut self, positions: Vec<::geojson::Position>) -> Result<LineString, Error> {
        self.each(positions, Self::coord).map(LineString)
    }

    fn coord(&mut self, position: ::geojson::Position) -> Result<Coord, Error> {
        let &[x, y, ref rest @ ..] = position.as_slice() else {
            return Err(Error::invalid("cannot read the geometry: a position has fewer than two numbers"));
        };
        self.positions += 1;
        self.has_heights |= rest.first().is_some_and(|&height| height != 0.0);
        Ok(Coord { x, y })
    }
}
