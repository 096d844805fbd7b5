//! Natural Earth's countries, lakes and rivers: the pieces of an overlay add up to each layer, and do not cross.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use planimap::geo_types::{Geometry, LineString};
use planimap::overlay::How;
use planimap::{Builder, validate};
use planimap_formats::geojson::{Feature, Layer};

use super::jts::Measures;

const LAYERS: [&str; 3] = ["admin_0_countries", "lakes", "rivers_lake_centerlines"];

pub(super) fn run(dir: &Path) -> Result<()> {
    super::tally("natural-earth", ["110m", "50m"].map(|scale| check(&dir.join("natural-earth"), scale)))
}

fn check(dir: &Path, scale: &str) -> Result<()> {
    let read = |name: &&str| Ok(Layer::parse(&std::fs::read(dir.join(format!("ne_{scale}_{name}.geojson")))?)?);
    let layers: Vec<Layer> = LAYERS.iter().map(read).collect::<Result<_>>()?;
    let overlay = Builder::new().overlay(layers.iter().map(|layer| layer.features().iter().map(Feature::geometry)))?;
    ensure!(overlay.step() == 1e-7, "{scale}: the step is {}", overlay.step());
    for (number, layer) in layers.iter().enumerate() {
        let pieces = overlay.dissolved(How::Union, |features| features[number])?;
        let found = Measures::of(pieces.iter().filter(|piece| piece.key.is_some()).map(|piece| &piece.geometry));
        let given = Measures::of(layer.features().iter().map(Feature::geometry));
        let agree = |found: f64, given: f64| (found - given).abs() <= 1e-6 * given;
        ensure!(
            agree(found.area, given.area) && agree(found.length, given.length),
            "{scale} {}: {found:?}, not {given:?}",
            LAYERS[number]
        );
    }

    // Neighbours share their borders exactly if the distinct lines of all pieces meet only at their ends.
    let mut lines = BTreeSet::new();
    for piece in overlay.pieces(How::Union)?.into_iter().map(|piece| piece.geometry) {
        let paths: Vec<LineString> = match piece {
            Geometry::Polygon(one) => [std::slice::from_ref(one.exterior()), one.interiors()].concat(),
            Geometry::MultiPolygon(all) => {
                all.iter().flat_map(|one| [std::slice::from_ref(one.exterior()), one.interiors()].concat()).collect()
            }
            Geometry::LineString(one) => vec![one],
            Geometry::MultiLineString(all) => all.0,
            _ => Vec::new(),
        };
        let ends = paths
            .iter()
            .flat_map(LineString::lines)
            .map(|line| [line.start, line.end].map(|end| [end.x, end.y].map(f64::to_bits)));
        lines.extend(ends.map(|[a, b]| [a.min(b), a.max(b)]));
    }
    let lines: Vec<LineString> =
        lines.into_iter().map(|ends| ends.map(|end| end.map(f64::from_bits)).to_vec().into()).collect();
    Ok(validate::curves([lines], overlay.step())?)
}
