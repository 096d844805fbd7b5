//! Every kind of edit: the map stays valid, and undoing all of them leaves nothing.

#![no_main]

use planimap::kurbo::{Affine, Line};
use planimap::map::Location;
use planimap::{PlanarMap, Rounding, validate};
use planimap_fuzz::{Pen, allowed, builder};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> arbitrary::Result<()> {
    let mut pen = Pen::new(bytes, 14)?;
    let mut map: PlanarMap<u8> = builder(pen.bytes.arbitrary::<u8>()?.into()).grid(1.0).empty_map().unwrap();
    for number in 0..12 {
        if !pen.bytes.is_empty() {
            edit(&mut map, &mut pen, number)?;
            validate::map(&map).unwrap();
        }
    }
    PlanarMap::<u8>::from_json(&map.to_json().unwrap()).unwrap();
    while map.undo().is_some() {}
    assert_eq!(map.edges().len(), 0);
    Ok(())
}

fn edit(map: &mut PlanarMap<u8>, pen: &mut Pen<'_>, number: u8) -> arbitrary::Result<()> {
    let (kind, at) = (pen.bytes.int_in_range(0..=15)?, pen.point()?);
    let face = if let Location::Face(face) = map.locate(at) { face.id() } else { map.unbounded_face().id() };
    let edge = map.nearest_edge(at, f64::INFINITY).map(|nearest| nearest.edge);
    let curve = edge.and_then(|edge| edge.sources().next()).map(|source| source.curve);
    let turn = |pen: &mut Pen<'_>| Ok(Affine::rotate_about(f64::from(pen.bytes.arbitrary::<u8>()?) / 40.0, at));
    let outcome = match (kind, curve) {
        (0, _) => map
            .erase_edges(map.edges_along(Line::new(at, pen.point()?)).iter().map(|edge| edge.id()).collect::<Vec<_>>()),
        (1, Some(curve)) => map.erase_curve(curve),
        (2, Some(curve)) => map.transform_curve(curve, turn(pen)?),
        (3, _) => map.transform(turn(pen)?),
        (4, _) => map.set_data(face, Some(number)),
        (5, _) => map.clean(face),
        (6, _) => map.cut(pen.curves()?),
        (7, _) => map.close_gaps(20.0 * pen.unit),
        (8, _) => map.close_gaps_around(at, 20.0 * pen.unit),
        (9, _) => Ok(map.undo().unwrap_or_default()),
        (10, _) => {
            let others = Rounding::ALL.iter().filter_map(|&rounding| allowed(map.with_rounding(rounding)));
            others.for_each(|other| validate::map(&other).unwrap());
            return Ok(());
        }
        _ => map.insert(pen.curves()?),
    };
    allowed(outcome);
    Ok(())
}
