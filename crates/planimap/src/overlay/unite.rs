//! Unites the polygons of each class of features before a crowded overlay is mapped, which leaves out what they bury.
//!
//! The outline of a class is given to its first feature. Two kinds of feature stay as they are:
//!
//! - One that might vanish on the grid, or has lines or points. The map tells what becomes of it.
//! - One that shares a slanted line with a feature that is not united with it. An outline may have only a part of that
//!   line, which would round to other cells than the whole, and leave a sliver between the two.

use std::collections::BTreeMap;
use std::ops::Range;

use planimap_curve::{Chain, Chains, Stop, Watch, parallel};
use planimap_exact::FinePoint;

use super::Layers;
use crate::FillRule;
use crate::boolean::cull::{self, Operation, Outline};
use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};

/// Snap rounding moves a line by at most √2 steps, and so takes less area than this many steps times its length.
const WIDEST_LOSS: f64 = 4.0;

/// For each feature that is to be united with others, the first of its class.
type Leaders = Vec<Option<usize>>;

/// The same layers with fewer lines. `class` is asked about the features that surely keep some area on the grid.
pub(super) fn unite<C: Ord>(
    layers: &Layers,
    crossings: u64,
    mut class: impl FnMut(usize, usize) -> C,
    watch: &Watch<'_>,
) -> Result<Layers, Stop> {
    let (drawing, count) = (&layers.drawing, layers.feature_count());
    let curves_of_shapes = drawing.catalogue.curves_of_shapes();
    let (mut firsts, mut leaders) = (BTreeMap::new(), vec![None; count]);
    for feature in solid_features(drawing, count, watch)? {
        let layer = layers.layer_of(feature);
        let first = firsts.entry((layer, class(layer, feature - layers.starts[layer]))).or_insert(feature);
        leaders[feature] = Some(*first);
    }
    spare_neighbours(drawing, &mut leaders, watch)?;

    let mut classes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (shape, entry) in drawing.catalogue.shapes.iter().enumerate() {
        if let Some(leader) = leaders[entry.input % count] {
            classes.entry(leader).or_default().push(shape);
        }
    }
    let (mut outlines, mut is_replaced) = (Vec::new(), vec![false; curves_of_shapes.len()]);
    let mut points_done = 0;
    for (leader, shapes) in classes {
        let input = |shape: &usize| drawing.catalogue.shapes[*shape].input;
        if shapes.first().map(input) == shapes.last().map(input) {
            continue;
        }
        let own = selection(drawing, &curves_of_shapes, shapes.iter().copied());
        let share = own.curves.points().len() as f64 / drawing.curves.points().len() as f64;
        points_done += own.curves.points().len();
        watch.stage(cull::SHARE * points_done as f64 / drawing.curves.points().len() as f64)?;
        if let Some(outline) = cull::outline(&own, Operation::Union, (share * crossings as f64) as u64, watch)? {
            shapes.iter().for_each(|&shape| is_replaced[shape] = true);
            outlines.push((2 * count + leader, outline));
        }
    }

    let others = (0..is_replaced.len()).filter(|&shape| !is_replaced[shape]);
    let mut united = selection(drawing, &curves_of_shapes, others);
    for (input, outline) in outlines {
        add_outline(&mut united, input, &outline);
    }
    Ok(Layers { drawing: united, points: layers.points.clone(), starts: layers.starts.clone() })
}

fn selection(drawing: &Drawing, curves_of_shapes: &[Range<usize>], shapes: impl Iterator<Item = usize>) -> Drawing {
    let catalogue = Catalogue { inputs: drawing.catalogue.inputs, ..Catalogue::default() };
    let mut selected = Drawing { grid: drawing.grid, curves: Chains::default(), catalogue };
    for shape in shapes {
        selected.copy_shape(drawing, shape, curves_of_shapes[shape].clone(), drawing.catalogue.shapes[shape].input);
    }
    selected
}

fn add_outline(drawing: &mut Drawing, input: usize, outline: &Outline) {
    for (number, ring) in outline.rings.iter().enumerate() {
        drawing.curves.push_chain(ring);
        drawing.catalogue.curves.push(CurveEntry { shape: drawing.catalogue.shapes.len(), number });
    }
    drawing.catalogue.shapes.push(ShapeEntry::new(input, FillRule::Positive));
}

/// The features that are polygons only, one of which has far more area than rounding can take.
fn solid_features(drawing: &Drawing, count: usize, watch: &Watch<'_>) -> Result<Vec<usize>, Stop> {
    let Catalogue { curves, shapes, .. } = &drawing.catalogue;
    let (mut spare_areas, mut has_lines) = (vec![0.0; shapes.len()], vec![false; count]);
    for (number, (ring, curve)) in drawing.curves.iter().zip(curves).enumerate() {
        if number % parallel::BLOCK == 0 {
            watch.poll();
            watch.check()?;
        }
        let ShapeEntry { input, to_shell, .. } = shapes[curve.shape];
        let (area, length) = area_and_length(ring);
        spare_areas[curve.shape - to_shell as usize] += if to_shell == 0 { area } else { -area } - WIDEST_LOSS * length;
        has_lines[input % count] |= input < 2 * count;
    }
    let mut solid = Vec::new();
    for (shape, spare_area) in shapes.iter().zip(spare_areas) {
        let feature = shape.input % count;
        if spare_area > 0.0 && !has_lines[feature] && solid.last() != Some(&feature) {
            solid.push(feature);
        }
    }
    Ok(solid)
}

/// In steps. The length is the taxicab one.
fn area_and_length(ring: Chain<'_, FinePoint>) -> (f64, f64) {
    let (origin, mut twice_area, mut length) = (ring.points[0], 0, 0);
    for ends in ring.points.windows(2) {
        let (across, up) = (i128::from(ends[1].x - ends[0].x), i128::from(ends[1].y - ends[0].y));
        twice_area += i128::from(ends[0].x - origin.x) * up - i128::from(ends[0].y - origin.y) * across;
        length += across.abs() + up.abs();
    }
    (twice_area.abs() as f64 / (2.0 * FinePoint::PER_STEP * FinePoint::PER_STEP), length as f64 / FinePoint::PER_STEP)
}

/// Takes out of its class each feature that shares a slanted line with one that is not in it, until there is none.
fn spare_neighbours(drawing: &Drawing, leaders: &mut Leaders, watch: &Watch<'_>) -> Result<(), Stop> {
    if leaders.iter().all(|leader| *leader == leaders[0]) {
        return Ok(());
    }
    let lines = slanted_lines(drawing, leaders.len(), watch)?;
    let (mut neighbours, mut spared) = (vec![Vec::new(); leaders.len()], Vec::new());
    for pair in lines.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let (a, b) = (pair[0].1, pair[1].1);
        neighbours[a].push(b);
        neighbours[b].push(a);
        if leaders[a] != leaders[b] {
            spared.extend([a, b]);
        }
    }
    while let Some(feature) = spared.pop() {
        leaders[feature] = None;
        spared.append(&mut neighbours[feature]);
    }
    Ok(())
}

/// A hash of each, with its feature, in ascending order. If two collide, more features are spared than need be.
fn slanted_lines(drawing: &Drawing, count: usize, watch: &Watch<'_>) -> Result<Vec<(u64, usize)>, Stop> {
    let mut lines = Vec::with_capacity(drawing.curves.points().len());
    for (number, curve) in drawing.curves.iter().enumerate() {
        let feature = drawing.catalogue.place(number, 0).input % count;
        for ends in curve.points.windows(2).filter(|ends| ends[0].x != ends[1].x && ends[0].y != ends[1].y) {
            cull::poll(watch, lines.len())?;
            lines.push((cull::hash(ends[0].min(ends[1]), ends[0].max(ends[1])), feature));
        }
    }
    parallel::sort_by(&mut lines, Ord::cmp);
    Ok(lines)
}
