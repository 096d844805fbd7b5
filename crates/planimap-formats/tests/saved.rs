//! Every released version of the saved map still opens, whole.

use planimap::map::Location;
use planimap::{Rounding, validate};

#[test]
fn version_1_opens_with_its_erasures_and_its_paint() {
    for rounding in Rounding::ALL {
        let file = format!("{}/../../fixtures/saved/version-1.{}.json", env!("CARGO_MANIFEST_DIR"), rounding.name());
        let mut map = planimap_formats::saved::open(&std::fs::read(file).unwrap()).unwrap();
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
