//! A GIS overlay of parcels, flood zones and a road: the area of each parcel and the length of road in each zone, and
//! a dissolve by owner. It needs the feature `overlay`.

use std::error::Error;
use std::io::{self, Write};

use planimap::Builder;
use planimap::geo_types::{Geometry, LineString, Rect};
use planimap::overlay::How;

fn rect(x0: f64, y0: f64, x1: f64, y1: f64) -> Geometry {
    Rect::new((x0, y0), (x1, y1)).into()
}

fn run(out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    // The coordinates are metres, and results are kept to the millimetre.
    let builder = Builder::new().grid(0.001);
    let parcels = [
        ("Long Acre", "Ada", rect(0.0, 0.0, 100.0, 60.0)),
        ("Mill Field", "Ada", rect(100.0, 0.0, 160.0, 60.0)),
        ("Orchard", "Ben", rect(0.0, 60.0, 160.0, 100.0)),
    ];
    let zones = [("high", rect(120.0, -20.0, 200.0, 120.0)), ("low", rect(80.0, -20.0, 120.0, 120.0))];
    let road: Geometry = LineString::from(vec![(0.0, 30.0), (100.0, 30.0), (180.0, 90.0)]).into();

    // A layer is geometry alone. A piece names its features by their positions, which lead back to the attributes.
    let parcel_layer: Vec<&Geometry> = parcels.iter().map(|(.., shape)| shape).collect();
    let zone_layer: Vec<&Geometry> = zones.iter().map(|(_, shape)| shape).collect();
    let risk = |zone: Option<usize>| zone.map_or("no", |zone| zones[zone].0);

    // `Identity` keeps all of the first layer, also where no zone covers it.
    let land = builder.overlay([parcel_layer, zone_layer.clone()])?;
    for piece in land.pieces(How::Identity)? {
        let [Some(parcel), zone] = piece.key[..] else { continue };
        writeln!(out, "{}, {} risk: {:.0} m²", parcels[parcel].0, risk(zone), piece.area())?;
    }

    for piece in builder.overlay([vec![&road], zone_layer])?.pieces(How::Identity)? {
        writeln!(out, "road, {} risk: {:.0} m", risk(piece.key[1]), piece.length())?;
    }

    // `Intersection` keeps the land in some zone, and the key unites it across parcels and zones.
    let owner = |features: &[Option<usize>]| features[0].map_or("nobody", |parcel| parcels[parcel].1);
    for piece in land.dissolved(How::Intersection, owner)? {
        writeln!(out, "{} has {:.0} m² at risk", piece.key, piece.area())?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[test]
fn it_prints_the_known_answers() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    for answer in [
        "Mill Field, high risk: 2400 m²",
        "Orchard, no risk: 3200 m²",
        "road, high risk: 75 m",
        "road, low risk: 45 m",
        "Ada has 4800 m² at risk",
    ] {
        assert!(out.lines().any(|line| line == answer), "{answer} is not in\n{out}");
    }
}
