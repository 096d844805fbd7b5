//! The saved map: JSON, as `docs/saved-map.md` lays it down.

use planimap_curve::{Chain, Chains, Source, TableIndex};
use planimap_exact::limits::{MAX_DEGREE, MAX_STEPS_FROM_ORIGIN};
use planimap_exact::{FinePoint, Point};
use planimap_topology::Side;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::PlanarMap;
use super::edit::is_within_limits;
use super::plane::extent_of;
use super::snapshot::Snapshot;
use crate::builder::DEFAULT_SEGMENT_LIMIT;
use crate::{Builder, Error, Rounding, validate};

const FORMAT: &str = "planimap";
const VERSION: u64 = 1;
/// The cookie-cutter keeps a little for each input there has been, so a file must not claim billions.
const MOST_INPUTS: u32 = 1 << 26;
/// The limit counts an estimate, so each segment that a file holds allows for several.
const ALLOWED_PER_SEGMENT: usize = 8;

/// Why a saved map cannot be opened, or a map cannot be saved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum JsonError {
    /// The text is not JSON, or does not say that it is a saved map.
    #[error("this is not a saved map: {0}")]
    NotAMap(String),
    /// A later release wrote it.
    #[error("the map has format version {0}, and this planimap reads up to {VERSION}: use a newer one")]
    Newer(u64),
    /// Its rounding is not compiled in.
    #[error("the map needs the rounding {0:?}, which is not compiled in")]
    Rounding(String),
    /// It has been changed, or does not hold a valid map.
    #[error("the saved map is damaged: {0}")]
    Damaged(String),
    /// The data on its parts is not of the type that was asked for.
    #[error("the map's data is of another type: {0}")]
    Data(String),
    /// Checking its edges against its curves would take more segments than this, far more than it has.
    #[error("checking the saved map would take more than {0} segments")]
    OverLimit(usize),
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
    checksum: String,
    step: f64,
    rounding: String,
    tolerance: f64,

    curves: Vec<SavedCurve>,
    edges: Vec<SavedEdge>,
    faces: Vec<SavedFace>,
}

/// Data is a list of one value or none, so that a value may be `null`.
type Data = Vec<Value>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedCurve {
    input: u32,
    subpath: u32,
    start: [i64; 2],
    segments: Vec<Vec<[i64; 2]>>,
    erased: Vec<[f64; 2]>,
    data: Data,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedEdge {
    start: [i64; 2],
    segments: Vec<Vec<[i64; 2]>>,
    sources: Vec<SavedSource>,
    data: Data,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSource {
    curve: u32,
    from: f64,
    to: f64,
    reversed: bool,
    wraps: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedFace {
    edge: u32,
    right: bool,
    data: Value,
}

impl<T: Serialize> PlanarMap<T> {
    /// The map as JSON, with its source curves, erasures and data, but not its ids or its history. Equal maps give equal
    /// text. It fails only if the data cannot be written as JSON. As always with serde_json, a float in the data that
    /// is not finite is written as `null`, which does not open as a float.
    ///
    /// It needs the feature `serde`.
    pub fn to_json(&self) -> Result<String, JsonError> {
        let snapshot = self.snapshot(serde_json::to_value);
        let value = |data: serde_json::Result<Value>| data.map_err(|error| JsonError::Data(error.to_string()));
        let data = |data: Option<_>| data.into_iter().map(value).collect::<Result<Data, _>>();
        let curve = |(chain, ([input, subpath], erased, own)): (_, ([usize; 2], _, _))| {
            let (start, segments) = write_chain(chain, |point: FinePoint| [point.x, point.y]);
            Ok(SavedCurve { input: input as u32, subpath: subpath as u32, start, segments, erased, data: data(own)? })
        };
        let edge = |(chain, (sources, own)): (_, (Vec<Source>, _))| {
            let (start, segments) = write_chain(chain, |point: Point| [point.x / 2, point.y / 2]);
            let sources = sources.into_iter().map(|Source { curve, reversed, wraps, from, to }| SavedSource {
                curve,
                from,
                to,
                reversed,
                wraps,
            });
            Ok(SavedEdge { start, segments, sources: sources.collect(), data: data(own)? })
        };
        let face = |(side, own): (Side, _)| {
            Ok(SavedFace { edge: side.edge().position() as u32, right: side.is_backward(), data: value(own)? })
        };
        let mut file = File {
            format: FORMAT.into(),
            version: VERSION,
            checksum: String::new(),
            step: self.step(),
            rounding: self.rounding().name().into(),
            tolerance: self.tolerance(),

            curves: snapshot.curves.iter().zip(snapshot.about_curves).map(curve).collect::<Result<_, _>>()?,
            edges: snapshot.edges.iter().zip(snapshot.about_edges).map(edge).collect::<Result<_, _>>()?,
            faces: snapshot.faces.into_iter().map(face).collect::<Result<_, _>>()?,
        };
        file.checksum = file.checksum();
        serde_json::to_string(&file).map(|text| text + "\n").map_err(|error| JsonError::Data(error.to_string()))
    }
}

impl<T: DeserializeOwned> PlanarMap<T> {
    /// Opens what [`Self::to_json`] wrote. The map is validated, exactly, before it is returned.
    ///
    /// It needs the feature `serde`.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        Self::open(text, DEFAULT_SEGMENT_LIMIT)
    }

    /// The check may round so many `spare` segments beyond those that the size of the file allows for.
    fn open(text: &str, spare: usize) -> Result<Self, JsonError> {
        let (mut file, model) = File::read(text)?;
        let allowance =
            |edge: &SavedEdge| (ALLOWED_PER_SEGMENT * edge.segments.len()).saturating_mul(edge.sources.len());
        let limit = file.edges.iter().map(allowance).fold(spare, usize::saturating_add);
        let grid = model.plane.drawing.grid;
        let (snapshot, invalid) = (file.snapshot::<T>()?, |violation: validate::Violation| damaged(violation));
        let noded = snapshot.noded();
        validate::report(validate::check_edges(&noded), grid).map_err(invalid)?;
        let mut map = snapshot.into_map(noded, &model.plane);
        validate::report(validate::check_plane(&map.plane), grid).map_err(invalid)?;
        // An edit with polylines is not certified against its surroundings: it relies on their being what it would make.
        if !map.plane.rounding.keeps_curves() {
            map.set_segment_limit(limit);
            match map.plane.is_settled() {
                Err(Error::OverLimit(limit)) => return Err(JsonError::OverLimit(limit)),
                verdict => require(verdict == Ok(true), "its edges are not those of its curves")?,
            }
            map.set_segment_limit(DEFAULT_SEGMENT_LIMIT);
        }
        require(map.data(map.unbounded_face().id()).is_none(), "the unbounded face has data")?;
        Ok(map)
    }
}

fn damaged(cause: impl ToString) -> JsonError {
    JsonError::Damaged(cause.to_string())
}

fn require(holds: bool, cause: &str) -> Result<(), JsonError> {
    if holds { Ok(()) } else { Err(damaged(cause)) }
}

impl File {
    /// The file, and an empty map with its settings.
    fn read(text: &str) -> Result<(Self, PlanarMap), JsonError> {
        let header: Header =
            serde_json::from_str(text).map_err(|error| match error.is_eof() && text.contains(FORMAT) {
                true => damaged(error),
                false => JsonError::NotAMap(error.to_string()),
            })?;
        if header.format != FORMAT {
            return Err(JsonError::NotAMap(format!("its format is {:?}", header.format)));
        } else if header.version > VERSION {
            return Err(JsonError::Newer(header.version));
        }
        let mut file: Self = serde_json::from_str(text).map_err(damaged)?;
        require(std::mem::take(&mut file.checksum) == file.checksum(), "its checksum does not match its content")?;
        let rounding = Rounding::ALL.iter().find(|rounding| rounding.name() == file.rounding);
        let builder = Builder::new().rounding(*rounding.ok_or_else(|| JsonError::Rounding(file.rounding.clone()))?);
        let model = builder.grid(file.step).tolerance(file.tolerance).empty_map().map_err(damaged)?;
        Ok((file, model))
    }

    /// FNV-1a, over the values and not their spelling, so that a formatter may lay the file out anew.
    fn checksum(&self) -> String {
        fn spell(value: &Value, bytes: &mut Vec<u8>) {
            match value {
                Value::Null => bytes.push(b'n'),
                Value::Bool(truth) => bytes.push(if *truth { b't' } else { b'f' }),
                Value::Number(number) => {
                    let nearest = number.as_f64().unwrap_or(0.0);
                    bytes.extend(nearest.to_le_bytes());
                    bytes.extend(
                        number
                            .as_i128()
                            .filter(|&whole| whole != nearest as i128)
                            .into_iter()
                            .flat_map(i128::to_le_bytes),
                    );
                }
                Value::String(text) => bytes.extend(text.bytes().chain([0xff])),
                Value::Array(items) => {
                    items.iter().for_each(|item| spell(item, bytes));
                    bytes.push(b']');
                }
                Value::Object(members) => {
                    let mut members: Vec<_> = members.iter().collect();
                    members.sort_by_key(|&(name, _)| name);
                    members.into_iter().for_each(|(name, value)| {
                        [&Value::from(name.as_str()), value].into_iter().for_each(|item| spell(item, bytes))
                    });
                    bytes.push(b'}');
                }
            }
        }
        let mut bytes = Vec::new();
        spell(&serde_json::to_value(self).unwrap_or_default(), &mut bytes);
        format!(
            "{:016x}",
            bytes
                .iter()
                .fold(0xcbf2_9ce4_8422_2325u64, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        )
    }

    /// Checks all that building a map from it relies on, but for planarity.
    fn snapshot<T: DeserializeOwned>(&mut self) -> Result<Snapshot<T>, JsonError> {
        let value =
            |value: Value| serde_json::from_value::<T>(value).map_err(|error| JsonError::Data(error.to_string()));
        let data = |mut data: Data| {
            require(data.len() < 2, "a part has two values").and_then(|()| data.pop().map(value).transpose())
        };
        let mut snapshot = Snapshot {
            curves: Chains::default(),
            about_curves: Vec::new(),
            edges: Chains::default(),
            about_edges: Vec::new(),
            faces: Vec::new(),
            inputs: self.curves.iter().map(|curve| curve.input as usize + 1).max().unwrap_or(0),
        };
        let is_parameter =
            |t: f64, curve: Chain<'_, FinePoint>| t.is_sign_positive() && t <= curve.segment_count() as f64;
        for curve in self.curves.drain(..) {
            read_chain(
                curve.start,
                &curve.segments,
                FinePoint::BITS,
                |[x, y]| FinePoint { x, y },
                &mut snapshot.curves,
            )?;
            let chain = snapshot.curves.get(snapshot.curves.len() - 1);
            let limits = curve.erased.as_flattened();
            let is_in_order = limits.is_sorted() && limits.iter().all(|&t| is_parameter(t, chain));
            require(is_in_order && curve.input < MOST_INPUTS, "a curve's erasures or its input are out of range")?;
            snapshot.about_curves.push((
                [curve.input as usize, curve.subpath as usize],
                curve.erased,
                data(curve.data)?,
            ));
        }
        let extent = extent_of(snapshot.curves.points());
        require(is_within_limits(extent), "the curves are beyond the limits")?;
        for edge in self.edges.drain(..) {
            read_chain(edge.start, &edge.segments, 0, |[x, y]| Point::on_grid(x, y), &mut snapshot.edges)?;
            let source = |&SavedSource { curve, from, to, reversed, wraps }: &SavedSource| {
                let chain = ((curve as usize) < snapshot.curves.len()).then(|| snapshot.curves.get(curve as usize))?;
                let is_sound = is_parameter(from, chain)
                    && is_parameter(to, chain)
                    && if wraps { chain.is_closed() } else { from <= to };
                is_sound.then_some(Source { curve, reversed, wraps, from, to })
            };
            let sources =
                edge.sources.iter().map(source).collect::<Option<Vec<_>>>().filter(|sources| !sources.is_empty());
            snapshot
                .about_edges
                .push((sources.ok_or_else(|| damaged("an edge's sources are out of range"))?, data(edge.data)?));
        }
        let all = extent.union(planimap_curve::Bounds::around(snapshot.edges.points()));
        require(is_within_limits(all), "the edges are beyond the limits")?;
        for face in self.faces.drain(..) {
            require((face.edge as usize) < snapshot.edges.len(), "a face's edge is out of range")?;
            snapshot.faces.push((Side::of(TableIndex::at(face.edge as usize), face.right), value(face.data)?));
        }
        Ok(snapshot)
    }
}

fn write_chain<P: Copy + PartialEq>(
    chain: Chain<'_, P>,
    write: impl Fn(P) -> [i64; 2],
) -> ([i64; 2], Vec<Vec<[i64; 2]>>) {
    (
        write(chain.points[0]),
        chain.segments().map(|segment| segment[1..].iter().copied().map(&write).collect()).collect(),
    )
}

/// Coordinates have so many binary `places`.
fn read_chain<P: Copy + PartialEq>(
    start: [i64; 2],
    segments: &[Vec<[i64; 2]>],
    places: u32,
    read: impl Fn([i64; 2]) -> P,
    chains: &mut Chains<P>,
) -> Result<(), JsonError> {
    let mut coordinates = segments.iter().flatten().chain([&start]).flatten();
    require(
        coordinates.all(|coordinate| coordinate.unsigned_abs() >> places <= MAX_STEPS_FROM_ORIGIN.unsigned_abs()),
        "a point is beyond the limits",
    )?;
    require(
        !segments.is_empty() && segments.iter().all(|segment| (1..=MAX_DEGREE).contains(&segment.len())),
        "a segment's degree is out of range",
    )?;
    chains.push(read(start), false);
    segments.iter().for_each(|segment| {
        segment.iter().zip(1..).for_each(|(&point, count)| chains.push(read(point), count < segment.len()))
    });
    chains.finish();
    Ok(())
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    #[cfg(feature = "polyline")]
    #[test]
    fn the_limit_on_opening_grows_with_the_map() {
        let open = |data: String| {
            let map = Builder::new().grid(1.0).rounding(Rounding::Polyline).map([BezPath::from_svg(&data).unwrap()]);
            PlanarMap::<()>::open(&map.unwrap().to_json().unwrap(), 0).map(|map| map.faces().len())
        };
        assert_eq!(open((0..100).map(|i| format!("M{i}0 -5V1000 M-5 {i}0H1000")).collect()), Ok(99 * 99));
        assert_eq!(open("M0 0C90000 0 90000 90000 0 90000Z".repeat(20)), Ok(1));
        assert_eq!(open((0..900).map(|i| format!("M{i}000 900000L-{i}000 -900000")).collect()), Ok(0));

        // All of a curve is flattened again, however little is left of it.
        let builder = Builder::new().grid(1.0).rounding(Rounding::Polyline);
        let mut map = builder.map([BezPath::from_svg("M0 0C9e8 0 9e8 9e8 0 9e8 M50 -9V9").unwrap()]).unwrap();
        map.erase_edge(map.nearest_edge((900.0, 0.0), 5.0).unwrap().edge.id()).unwrap();
        let text = map.to_json().unwrap();
        assert_eq!(PlanarMap::<()>::open(&text, 0).err(), Some(JsonError::OverLimit(3 * ALLOWED_PER_SEGMENT)));
        assert!(PlanarMap::<()>::from_json(&text).is_ok());
    }

    #[test]
    fn the_checksum_sees_an_integer_that_was_rounded_to_a_double() {
        let mut map = Builder::new().grid(1.0).empty_map::<u64>().unwrap();
        map.insert(BezPath::from_svg("M0 0H9").unwrap()).unwrap();
        let edge = map.edges().next().unwrap().id();
        map.set_data(edge, Some(9_007_199_254_740_993)).unwrap();
        let text = map.to_json().unwrap();
        assert!(PlanarMap::<u64>::from_json(&text).is_ok());
        let rounded = PlanarMap::<u64>::from_json(&text.replace("9007199254740993", "9007199254740992"));
        assert_eq!(rounded.err(), Some(damaged("its checksum does not match its content")));
    }

    /// Each number in turn is replaced, and the checksum is made to fit, so that the checks behind it are reached.
    #[test]
    fn a_forged_file_is_refused_or_holds_a_valid_map() {
        for &rounding in Rounding::ALL {
            let mut map = Builder::new().grid(1.0).rounding(rounding).empty_map::<u8>().unwrap();
            map.insert(BezPath::from_svg("M0 0H30Q30 30 0 30Z M-5 9L40 19 M9 4h3v3z").unwrap()).unwrap();
            map.erase_edge(map.nearest_edge((40.0, 19.0), 1.0).unwrap().edge.id()).unwrap();
            let face = map.faces().next().unwrap().id();
            map.set_data(face, Some(7)).unwrap();
            let (text, mut refused) = (map.to_json().unwrap(), 0);
            let numbers = text
                .match_indices([':', '[', ','])
                .map(|(at, _)| at + 1)
                .filter(|&at| text.as_bytes()[at].is_ascii_digit());
            for (at, value) in
                numbers.flat_map(|at| ["0", "1", "17", "-3", "0.5", "9000000000000000000"].map(|value| (at, value)))
            {
                let end = at + text[at..].find([',', ']', '}']).unwrap();
                let Ok(mut file) = serde_json::from_str::<File>(&[&text[..at], value, &text[end..]].concat()) else {
                    continue;
                };
                file.checksum.clear();
                file.checksum = file.checksum();
                match PlanarMap::<u8>::from_json(&serde_json::to_string(&file).unwrap()) {
                    Ok(mut opened) => {
                        opened.insert(BezPath::from_svg("M5 -5L20 40").unwrap()).ok();
                        assert_eq!(validate::map(&opened), Ok(()), "{value} at {at}");
                    }
                    Err(_) => refused += 1,
                }
            }
            assert!(refused > 200);
        }
    }
}
