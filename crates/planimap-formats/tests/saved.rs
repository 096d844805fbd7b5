//! Every released version of the saved map still opens, whole.

use planimap::map::Location;
use planimap::{Rounding, validate};
use planimap_formats::saved;

#[test]
fn version_1_opens_with_its_erasures_and_its_paint() {
    for rounding in Rounding::ALL {
        let file = format!("{}/../../fixtures/saved/version-1.{}.json", env!("CARGO_MANIFEST_DIR"), rounding.name());
        let mut map = saved::open(&std::fs::read(file).unwrap()).unwrap().remove(0).map;
        assert_eq!((map.step(), map.rounding(), map.faces().len(), map.curves().len()), (0.1, *rounding, 3, 8));
        for (point, paint) in [((30.0, 60.0), "gold"), ((49.0, 65.0), "steelblue")] {
            let Location::Face(face) = map.locate(point) else { panic!() };
            assert_eq!(map.data(face.id()).unwrap(), paint);
        }
        // What was cleaned away stays erased when the map is rounded anew.
        map.transform(planimap::kurbo::Affine::scale(2.0)).unwrap();
        assert!(validate::map(&map).is_ok() && map.nearest_edge((76.0, 80.0), 10.0).is_none());
    }
}

fn layers() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/saved/layers-1.json")).unwrap()
}

#[test]
fn version_1_of_layers_opens_and_is_written_again() {
    let mut opened = saved::open(layers().as_bytes()).unwrap();
    let seen: Vec<_> = opened
        .iter()
        .map(|one| (&*one.name, one.is_hidden, one.map.rounding().name(), one.map.faces().len()))
        .collect();
    assert_eq!(seen, [("", true, "polyline", 3), ("Ébauche", false, "bezier", 3)]);
    assert_eq!(saved::to_json(&opened).unwrap(), layers());
    opened[0].is_hidden = false;
    assert_eq!(saved::to_json(&opened[..1]), opened[0].map.to_json());
}

#[test]
fn bad_layers_are_refused_with_the_cause() {
    let refusal = |text: &str| saved::open(text.as_bytes()).unwrap_err().to_string();
    assert!(refusal(&layers().replacen(r#""version":1"#, r#""version":2"#, 1)).contains("use a newer one"));
    assert!(refusal(&layers().replace(r#""bezier""#, r#""polyline""#)).contains("damaged: layer 2: its checksum"));
    assert!(refusal(&layers().replace(r#""hidden":true,"#, "")).contains("missing field `hidden`"));
    assert!(refusal(&layers()[..500]).contains("damaged"));
    assert!(refusal(r#"{"format":"planimap-layers","version":1,"layers":[]}"#).contains("no layer"));
}
