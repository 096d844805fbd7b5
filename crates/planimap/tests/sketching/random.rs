//! Random edits against a model.

use std::collections::BTreeMap;

use planimap::kurbo::{Affine, Circle, Point, Shape};
use planimap::map::{Change, Part};
use planimap::{Error, Rounding};

#[cfg(feature = "serde")]
use crate::content;
use crate::support::checks::{self, Outcome, builder, ensure};
use crate::support::drawing::Drawing;
use crate::support::generate::{self, Random};
use crate::{Map, colour, support};

/// All that can be seen of each part, by its id.
pub(crate) fn parts(map: &Map) -> BTreeMap<Part, String> {
    let sorted = |mut all: Vec<String>| {
        all.sort();
        all
    };
    let vertices = map.vertices().map(|v| {
        (
            v.id().into(),
            format!("{} {:?}", v.point(), sorted(v.sides().map(|s| format!("{:?}", s.edge().id())).collect())),
        )
    });
    let edges = map.edges().map(|e| {
        (
            e.id().into(),
            format!(
                "{:?} {:?}",
                Drawing::of([e.polycurve()].into_iter()),
                e.sources().map(|s| (s.curve, s.range, s.reversed)).collect::<Vec<_>>()
            ),
        )
    });
    let sides = |face: planimap::map::Face<'_>| {
        sorted(face.sides().map(|s| format!("{:?} {}", s.edge().id(), s == s.edge().sides()[0])).collect())
    };
    let faces = map.faces().chain([map.unbounded_face()]).map(|f| (f.id().into(), format!("{:?}", sides(f))));
    let curves = map.curves().map(|c| (c.id().into(), format!("{:?}", c.to_curves())));
    vertices
        .chain(edges)
        .chain(faces)
        .chain(curves)
        .map(|(part, text): (Part, _)| (part, format!("{text} {:?}", map.data(part))))
        .collect()
}

/// A renderer that follows the report ends up with the map as it is.
fn check_report(before: &BTreeMap<Part, String>, after: &BTreeMap<Part, String>, change: &Change) -> Outcome {
    let mut followed = before.clone();
    let is_sound = change.removed().all(|part| followed.remove(&part).is_some())
        && change
            .created()
            .all(|part| after.get(&part).is_some_and(|text| followed.insert(part, text.clone()).is_none()))
        && change
            .changed()
            .all(|part| after.get(&part).is_some_and(|text| followed.insert(part, text.clone()).is_some()));
    ensure(is_sound && followed == *after, || {
        format!("the report misses something: {:?}", after.iter().find(|(part, text)| followed.get(part) != Some(text)))
    })
}

/// A generated drawing at the origin.
fn drawing(seed: u64, size: f64) -> Drawing {
    (0..).map(|turn| generate::drawing(seed * 64 + turn, size)).find(|drawing| drawing.0[0][0][0].y >= 0.0).unwrap()
}

/// One edit, picked by geometry alone, so that it is the same on equal maps with other ids.
fn random_edit(map: &mut Map, curves: &Drawing, size: f64, random: &mut Random) -> Result<Change, Error> {
    let point = (Point::new(size / 2.0, size / 2.0) + random.offset(size / 2.0)).round();
    let (curve, choice) = (Drawing(vec![curves.0[random.below(curves.0.len())].clone()]), random.below(24));
    let edge = map.nearest_edge(point, f64::INFINITY).map(|nearest| nearest.edge);
    let source = edge.and_then(|edge| edge.sources().next()).map(|source| source.curve);
    let face = edge.map(|edge| edge.faces()[0].id());
    let turn = Affine::rotate_about(random.unit(), point)
        * Affine::scale_non_uniform(1.0, if random.below(4) == 0 { -1.0 } else { 1.0 });
    match (choice, edge.map(|edge| edge.id()).zip(source).zip(face)) {
        (0..=4, Some(((edge, _), _))) => map.erase_edge(edge),
        (5 | 6, Some(((_, source), _))) => map.erase_curve(source),
        (7 | 8, Some((_, face))) if face != map.unbounded_face().id() => {
            map.set_data(face, Some(format!("paint {point}")))
        }
        (9, Some(((edge, _), _))) => map.set_data(edge, Some(format!("ink {point}"))),
        (10, Some((_, face))) => map.clean(face),
        (11, Some(((_, source), _))) => map.transform_curve(source, Affine::translate(random.offset(size / 8.0))),
        (12, _) => match random.below(4) {
            0 => map.transform(turn),
            1 => map.translate(3, -2),
            2 => map.close_gaps(size / 8.0),
            _ => map.cut(Circle::new(point, size / 2.0).to_path(size)),
        },
        (13, _) => map.insert(Circle::new(point, (size * random.unit() / 4.0).ceil()).to_path(size)),
        _ => map.insert(curve.curves()),
    }
}

/// Seeds beyond the usual ones that have shown a fault.
const ONCE_FAILED: [u64; 2] = [216, 312];

fn for_runs(cases: u64, run: impl Fn(Rounding, f64, u64) -> Outcome) {
    for (&rounding, seed) in
        Rounding::ALL.iter().flat_map(|rounding| (0..cases).chain(ONCE_FAILED).map(move |seed| (rounding, seed)))
    {
        let size = [8.0, 40.0, 300.0, 5000.0][seed as usize % 4];
        run(rounding, size, seed).unwrap_or_else(|fault| panic!("{rounding:?}, seed {seed}: {fault}"));
    }
}

#[test]
fn random_edits_stay_valid_are_reported_and_can_be_undone() {
    let edge_types = std::cell::RefCell::new([[0; 8]; 2]);
    for_runs(100, |rounding, size, seed| {
        let (curves, mut random) =
            (Drawing([drawing(seed, size).0, drawing(seed + 9999, size).0].concat()), Random(seed));
        let mut map: Map = builder(rounding).map([curves.operand(seed as usize % 3).curves()])?.with_data();
        let mut states = vec![parts(&map)];
        for step in 0..16 {
            let change = random_edit(&mut map, &curves, size, &mut random).map_err(|e| format!("step {step}: {e}"))?;
            checks::valid_map(&map).map_err(|fault| format!("step {step}: {fault}"))?;
            let state = parts(&map);
            check_report(&states[states.len() - 1], &state, &change)
                .map_err(|fault| format!("step {step}: {fault}"))?;
            states.extend((!change.is_empty()).then_some(state));
            (0..16).for_each(|i| edge_types.borrow_mut()[i / 8][i % 8] += change.edge_types()[i / 8][i % 8]);
        }
        checks::locates(&curves, &map)?;
        for (from, to) in (1..states.len()).rev().map(|i| (i, i - 1)).chain((1..states.len()).map(|i| (i - 1, i))) {
            let change = if to < from { map.undo() } else { map.redo() }.ok_or("the history is too short")?;
            ensure(parts(&map) == states[to], || format!("going from state {from} to {to} gives another"))?;
            check_report(&states[from], &states[to], &change)?;
        }
        checks::valid_map(&map)
    });
    assert!(edge_types.borrow().as_flattened().iter().all(|&count| count > 0), "{edge_types:?}");
}

#[test]
fn a_transaction_is_one_step_and_a_failed_one_leaves_the_history_as_it_was() {
    for_runs(40, |rounding, size, seed| {
        let (curves, mut random) = (drawing(seed, size), Random(seed));
        let mut map: Map = builder(rounding).map([curves.curves()])?.with_data();
        let mut several = |map: &mut Map| {
            assert!(!map.can_undo() && !map.can_redo());
            for _ in 0..4 {
                match random.below(6) {
                    0 => _ = map.undo(),
                    1 => _ = map.transact(|map| random_edit(map, &curves, size, &mut random))?,
                    _ => _ = random_edit(map, &curves, size, &mut random)?,
                }
            }
            Ok::<(), Error>(())
        };
        let mut states = vec![parts(&map)];
        while states.len() < 4 {
            let (((), change), state) = (map.transact(&mut several)?, parts(&map));
            check_report(&states[states.len() - 1], &state, &change)?;
            states.extend((!change.is_empty()).then_some(state));
        }
        for (from, to) in [(3, 2), (2, 1), (1, 0), (0, 1), (1, 2), (2, 3)] {
            let failed = map.transact(|map| several(map).and(Err::<(), _>(Error::Cancelled)));
            ensure(failed == Err(Error::Cancelled) && parts(&map) == states[from], || "a failure shows".into())?;
            let change = if to < from { map.undo() } else { map.redo() }.ok_or("the history is too short")?;
            ensure(parts(&map) == states[to], || format!("going from state {from} to {to} gives another"))?;
            ensure([map.can_undo(), map.can_redo()] == [to > 0, to < 3], || "the history is too long".into())?;
            check_report(&states[from], &states[to], &change)?;
        }
        checks::valid_map(&map)
    });
}

#[cfg(feature = "polyline")]
#[test]
fn with_polylines_insertions_and_erased_curves_give_exactly_the_batch_map() {
    let geometry = |map: &Map| {
        let map = map.compacted();
        let ranges = |edge: planimap::map::Edge<'_>| {
            edge.sources().map(|s| format!("{:?}", (s.range, s.reversed))).collect::<std::collections::BTreeSet<_>>()
        };
        (
            Drawing::of(map.edges().map(|edge| edge.polycurve())),
            map.edges().map(ranges).collect::<Vec<_>>(),
            map.faces().map(|face| face.to_bez_path()).collect::<Vec<_>>(),
        )
    };
    for seed in (0..400).chain([1532]) {
        let (size, mut random) = ([8.0, 40.0, 300.0, 5000.0][seed as usize % 4], Random(seed));
        let mut curves = [drawing(seed, size).0, drawing(seed + 9999, size).0].concat();
        (0..curves.len()).for_each(|i| curves.swap(i, random.below(i + 1)));
        let (mut map, mut ids) = (builder(Rounding::Polyline).empty_map().unwrap(), Vec::new());
        let batch = |curves: &[_]| {
            builder(Rounding::Polyline)
                .map([Drawing(curves.iter().rev().cloned().collect()).curves()])
                .unwrap()
                .with_data()
        };
        for curve in &curves {
            ids.extend(map.insert(Drawing(vec![curve.clone()]).curves()).unwrap().created_curves());
        }
        assert_eq!(geometry(&map), geometry(&batch(&curves)), "seed {seed}");
        ids[..2].iter().for_each(|&id| _ = map.erase_curve(id).unwrap());
        assert_eq!(geometry(&map), geometry(&batch(&curves[2..])), "seed {seed}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn saving_and_opening_changes_nothing_and_nor_does_it_change_later_edits() {
    for_runs(80, |rounding, size, seed| {
        let (curves, mut random) = (drawing(seed, size), Random(seed));
        let mut map: Map = builder(rounding).map([curves.curves()])?.with_data();
        (0..8).try_for_each(|_| random_edit(&mut map, &curves, size, &mut random).map(drop))?;
        let mut opened = Map::from_json(&map.to_json()?)?;
        ensure(opened.to_json()? == map.to_json()?, || "it is saved differently".into())?;
        for step in 0..8 {
            ensure(content(&opened) == content(&map), || format!("they differ after {step} edits"))?;
            random_edit(&mut opened, &curves, size, &mut Random(random.0))?;
            random_edit(&mut map, &curves, size, &mut random)?;
        }
        Ok(())
    });
}

#[test]
fn splitting_faces_keeps_the_paint_at_every_clear_point() {
    for_runs(60, |rounding, size, seed| {
        let size = size.max(300.0);
        let (first, second) = (drawing(seed, size), drawing(seed + 9999, size));
        let mut map: Map = builder(rounding).map([first.curves()])?.with_data();
        map.faces()
            .map(|face| face.id())
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|id| map.set_data(id, Some(format!("{id:?}"))).map(drop))?;
        let before = map.clone();
        second.0.iter().try_for_each(|curve| map.insert(Drawing(vec![curve.clone()]).curves()).map(drop))?;
        // A face may lose its paint if the rounding opens it: that happens only to one that nearly leaked.
        let probes =
            support::oracle::probes(&first, 40).into_iter().filter(|&point| map.nearest_edge(point, 6.0).is_none());
        let wrong = probes
            .into_iter()
            .find(|p| !colour(&map, p.x, p.y).is_empty() && colour(&map, p.x, p.y) != colour(&before, p.x, p.y));
        ensure(wrong.is_none(), || format!("the paint at {wrong:?} has changed"))
    });
}

#[test]
fn chosen_faces_of_an_edited_map_make_a_valid_region_of_their_area() {
    for_runs(80, |rounding, size, seed| {
        let (curves, mut random) = (drawing(seed, size), Random(seed));
        let mut map: Map = builder(rounding).map([curves.curves()])?.with_data();
        (0..12).try_for_each(|_| random_edit(&mut map, &curves, size, &mut random).map(drop))?;
        let chosen: Vec<_> = map.faces().map(|face| face.id()).filter(|_| random.below(3) > 0).collect();
        let region = map.region(chosen.iter().chain(chosen.first()).copied())?;
        planimap::validate::region(&region)?;
        let area: f64 = chosen.iter().map(|&id| map.face(id).unwrap().area()).sum();
        ensure((region.area() - area).abs() <= 1e-9 * size * size, || format!("{} is not {area}", region.area()))
    });
}
