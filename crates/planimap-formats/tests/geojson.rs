//! Reading GeoJSON, and the properties of an overlay.

use planimap::Builder;
use planimap::overlay::How;
use planimap_formats::geojson::{Layer, Overlay};
use planimap_formats::{ErrorKind, Limit, Limits};
use serde_json::{Value, json};

fn square(x: i32, properties: &str) -> String {
    let ring = json!([[[x, 0], [x + 2, 0], [x + 2, 2], [x, 2], [x, 0]]]);
    format!(r#"{{"type":"Feature","properties":{properties},"geometry":{{"type":"Polygon","coordinates":{ring}}}}}"#)
}

fn layer(features: &[String]) -> Layer {
    Layer::parse(features.join("\n").as_bytes()).unwrap()
}

fn properties(overlay: Overlay, layers: &[Layer]) -> Value {
    let written: Value = serde_json::from_str(&overlay.run(layers, &Builder::new()).unwrap().to_json()).unwrap();
    written["features"].as_array().unwrap().iter().map(|feature| feature["properties"].clone()).collect()
}

#[test]
fn every_form_of_a_file_gives_the_same_geometry() {
    let (feature, bare) =
        (square(0, "null"), r#"{"coordinates":[[[0,0,7],[2,0,7],[2,2,7,1],[0,2,7]]],"type":"Polygon"}"#);
    let collection = format!(r#"{{"features":[{feature}],"type":"FeatureCollection","name":"a"}}"#);
    let utf16: Vec<u8> = format!("\u{feff}{collection}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts =
        [collection, bare.into(), format!("\u{feff}{feature}\r\n\r\n"), format!("\u{1e}{feature}\n"), square(0, "[]")];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let found = Layer::parse(&bytes).unwrap();
        assert_eq!(found.to_json(), layer(std::slice::from_ref(&feature)).to_json());
    }
    assert_eq!(layer(&[bare.into()]).warnings()[0].to_string(), "1:1: heights are dropped: the geometry is planar");
}

#[test]
fn null_and_empty_geometry_is_warned_about_and_has_no_piece() {
    let empty = [
        "null",
        r#"{"type":"Point","coordinates":[]}"#,
        r#"{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[]}]}"#,
        r#"{"type":"Polygon","coordinates":[[]]}"#,
        r#"{"type":"MultiPolygon","coordinates":[[]]}"#,
    ];
    let mut features = vec![square(0, "{}")];
    features.extend(empty.map(|geometry| format!(r#"{{"type":"Feature","geometry":{geometry}}}"#)));
    let found = layer(&features);
    assert_eq!(
        found.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["2:1: a feature with no geometry has no part in the result"]
    );
    assert_eq!(properties(Overlay::new(How::Union), &[found]), json!([{}]));
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let texts = [
        "{\"type\": \"Feature\",\n \"é\": NaN}",
        "{\"type\": \"Point\"",
        "[1, 2]",
        "{}",
        r#"{"type":"FeatureCollection"}"#,
        r#"{"type":"Topology"}"#,
        "{\"type\":\"FeatureCollection\",\"features\":[\n {\"type\":\"Circle\",\"coordinates\":[1,1]}]}",
        r#"{"type":"LineString","coordinates":[[1,1],[2]]}"#,
        r#"{"type":"Polygon","coordinates":[[1,1],[2,2]]}"#,
        r#"{"type":"Point","coordinates":["1","1"]}"#,
        r#"{"type":"Point","coordinates":[1e999,1]}"#,
        &square(0, "7"),
        &(r#"{"type":"GeometryCollection","geometries":["#.repeat(100_000) + &"]}".repeat(100_000)),
    ];
    insta::assert_snapshot!(texts.map(|text| Layer::parse(text.as_bytes()).unwrap_err().to_string()).join("\n"));
}

#[test]
fn clashing_names_get_a_suffix_and_missing_values_are_null() {
    let layers = [
        layer(&[square(0, r#"{"name":"a","name_1":1,"area":9}"#)]),
        layer(&[square(1, r#"{"name":"b","soil":"clay"}"#)]),
    ];
    let row = |first: bool, second: bool| {
        let or_null = |is_in: bool, value: Value| if is_in { value } else { Value::Null };
        json!({"name_1_1": or_null(first, json!("a")), "name_1": or_null(first, json!(1)), "area_1": or_null(first, json!(9)),
            "name_2": or_null(second, json!("b")), "soil": or_null(second, json!("clay")), "area": 2.0, "length": null})
    };
    assert_eq!(
        properties(Overlay::new(How::Union).with_measures(), &layers),
        json!([row(true, true), row(true, false), row(false, true)])
    );
    assert_eq!(properties(Overlay::new(How::Difference), &layers), json!([{"name": "a", "name_1": 1, "area": 9}]));
}

#[test]
fn properties_keep_their_order_and_their_digits() {
    let given = r#""z":12345678901234567890123,"a":1.10,"q\"":{"b": [1]}"#;
    let feature = square(0, &format!("{{{given}}}")).replace(r#""Feature","#, r#""Feature","id":"x","#);
    let written = Overlay::default().run(&[layer(&[feature])], &Builder::new()).unwrap().to_json();
    assert!(written.contains(&format!(r#""properties":{{"id":"x",{given}}}"#)), "{written}");
}

#[test]
fn dissolving_unites_equal_values() {
    let keys = [r#"{"k":1,"n":1}"#, r#"{"n":2,"k":1.0}"#, r#"{"k":"1"}"#, "{}", r#"{"k":null}"#];
    let layers = [layer(&keys.iter().zip(0..).map(|(key, x)| square(x, key)).collect::<Vec<_>>())];
    let found = properties(Overlay::default().dissolved_by("k").with_measures(), &layers);
    let row = |key: Value, area: f64| json!({"k": key, "area": area, "length": null});
    assert_eq!(found, json!([row(json!(1), 6.0), row(json!("1"), 4.0), row(Value::Null, 6.0)]));
    let error = Overlay::default().dissolved_by("N").run(&layers, &Builder::new()).unwrap_err();
    assert_eq!(error.to_string(), r#"there is no property "N" to dissolve by: the pieces have ["n", "k"]"#);
}

#[test]
fn a_feature_that_vanishes_is_warned_about() {
    let flat = r#"{"type":"Polygon","coordinates":[[[0,0],[1,1],[2,2]]]}"#;
    let result =
        Overlay::default().run(&[layer(&[square(0, "{}"), flat.into()]).in_file("a")], &Builder::new()).unwrap();
    assert_eq!(
        result.warnings()[0].to_string(),
        "a:2:1: a feature with no area or length on the grid has no part in the result"
    );
}

#[test]
fn the_coordinate_system_is_kept_and_compared() {
    let named = |name: &str| {
        layer(
            &[json!({"type": "FeatureCollection", "crs": {"properties": {"name": name}}, "features": []}).to_string()],
        )
    };
    assert!(
        named("urn:ogc:def:crs:OGC:1.3:CRS84").has_system_of(&layer(&[]))
            && !named("EPSG:3857").has_system_of(&layer(&[]))
    );
    let result = Overlay::default().run(&[named("EPSG:3857")], &Builder::new()).unwrap();
    assert!(layer(&[result.to_json()]).has_system_of(&named("urn:ogc:def:crs:EPSG::3857")));
}

#[test]
fn a_result_with_too_many_bytes_is_refused() {
    let layers = [layer(&vec![square(0, r#"{"note":"some twenty letters"}"#); 10]), layer(&vec![square(1, "{}"); 10])];
    let error = Overlay::default()
        .within(&Limits::default().with(Limit::OutputSize, 2000))
        .run(&layers, &Builder::new())
        .unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Limit(Limit::OutputSize, 2000)));
}

#[test]
fn a_crowded_dissolve_warns_only_of_the_feature_that_vanishes() {
    let diamond = |x: f64, y: f64, size: f64, class: i32| {
        let ring = json!([[[x - size, y], [x, y - size], [x + size, y], [x, y + size], [x - size, y]]]);
        json!({"type": "Feature", "properties": {"k": class}, "geometry": {"type": "Polygon", "coordinates": ring}})
    };
    let heap = (0..400).map(|i| diamond(f64::from(i * 37 % 401), f64::from(i * 91 % 409), 1000.0, i % 2).to_string());
    let mut features: Vec<String> = heap.collect();
    let (overlay, builder) =
        (Overlay::new(How::Union).dissolved_by("k"), Builder::new().grid(0.1).segment_limit(20_000));
    let found = overlay.run(&[layer(&features)], &builder).unwrap();
    assert_eq!((found.features().len(), found.warnings().len()), (2, 0));
    features.push(diamond(200.0, 200.0, 0.001, 0).to_string());
    assert!(overlay.run(&[layer(&features)], &builder).unwrap().warnings()[0].to_string().starts_with("401:"));
}
