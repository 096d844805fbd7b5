//! Three questions that a map overlay answers, on a small county in metres.
//!
//! `cargo run -p planimap-formats --example three_questions`

use planimap::Builder;
use planimap::overlay::How;
use planimap_formats::geojson::{Feature, Layer, Overlay};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The features of a layer that have a value in a property.
fn select(layer: &Layer, property: &str, value: &str) -> Layer {
    let (mut chosen, wanted) = (Layer::over(layer), format!("{value:?}"));
    let features = layer.features().iter().filter(|feature| feature.property(property) == Some(&wanted));
    features.for_each(|feature| chosen.push(feature.clone()));
    chosen
}

/// The total `area` or `length` of what two layers have in common.
fn total(measure: &str, layers: [Layer; 2]) -> Outcome<f64> {
    let pieces = Overlay::new(How::Intersection).with_measures().run(&layers, &Builder::new())?;
    pieces.features().iter().map(|piece| Ok(piece.property(measure).unwrap_or("0").parse::<f64>()?)).sum()
}

fn answers() -> Outcome<[f64; 3]> {
    let land = Layer::parse(include_bytes!("county/land.geojson"))?;
    let roads = Layer::parse(include_bytes!("county/roads.geojson"))?;
    let rivers = Layer::parse(include_bytes!("county/rivers.geojson"))?;
    let soils = Layer::parse(include_bytes!("county/soils.geojson"))?;

    let lines = Builder::new().grid(0.001).rounding(planimap::Rounding::Polyline);
    let mut banks = Layer::over(&rivers);
    banks
        .push(Feature::new(lines.offset(rivers.features().iter().map(Feature::geometry), 1000.0)?.to_multi_polygon()?));
    Ok([
        total("length", [roads, select(&land, "use", "forest")])?,
        total("area", [select(&land, "use", "corn"), banks])?,
        total("area", [select(&land, "use", "lake"), select(&soils, "soil", "rock")])?,
    ])
}

fn main() -> Outcome<()> {
    let [road, corn, lake] = answers()?;
    println!("Roads through forests:        {:.3} km", road / 1e3);
    println!("Corn within 1 km of a river:  {:.3} km²", corn / 1e6);
    println!("Lakes on rock:                {:.3} km²", lake / 1e6);
    Ok(())
}

#[test]
fn the_answers_match_closed_forms() {
    // The road runs along the diagonal of one forest, and across the other.
    let road = 5000.0 + 2000.0;
    // A strip of one field. Of the other, a quarter of the disc around the spring, and a slice of the next quarter.
    let corn = 1500.0 * 3000.0 + 1e6 * (std::f64::consts::FRAC_PI_4 + 0.75f64.sqrt() / 4.0 + 0.5f64.asin() / 2.0);
    // A trapezoid.
    let lake = 1000.0 * (3000.0 + 1500.0) / 2.0;
    for (found, expected) in answers().unwrap().into_iter().zip([road, corn, lake]) {
        assert!((found / expected - 1.0).abs() < 1e-6, "{found} is not {expected}");
    }
}
