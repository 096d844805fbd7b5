//! Proves guarantees 3 and 4.
//!
//! Each source curve is shown to be cut into stretches whose edges join up, and each stretch to be within the bound
//! of its edge in the Fréchet sense. Sliding every point straight to its partner then turns the curve into its edges
//! and passes over no point that is farther than the bound from it, so such a point keeps its winding number.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{Buckets, Chain, EdgeIndex, NodedEdges, Source, TableIndex, VertexIndex};
use planimap_exact::{FinePoint, Point};

use super::frechet::{self, Fixed, STEP};
use super::{Fault, Verdict, require};
use crate::map::plane::{CurveIndex, Plane};

/// The flattening tolerances to try, as fractions of a step. The first is quick and the last is sharp.
const TOLERANCES: [i64; 2] = [STEP / 2, STEP / 64];
/// Covers all truncation: a curve is cut at most 2 + 40 times, in up to 15 levels that each lose under two units.
const SLACK: i64 = 1 << 12;

pub(super) fn check(plane: &Plane) -> Verdict {
    let (noded, curves, bound) = (plane.dcel.noded(), &plane.drawing.curves, plane.rounding.bound(plane.tolerance));
    let keyed = noded.edges().flat_map(|edge| noded.sources(edge).iter().map(move |s| (s.curve as usize, (*s, edge))));
    let stretches = Buckets::new(curves.len(), keyed);
    let radius = (bound.min(2f64.powi(33)) * STEP as f64) as i64;
    for (number, curve) in curves.iter().enumerate() {
        let (stretches, origin) = (stretches.get(number), curve.points[0]);
        let erased = &plane.erased[CurveIndex::at(number)];
        if !plane.curves.holds(CurveIndex::at(number)) {
            require(stretches.is_empty(), Fault::Stray, origin.rounded())?;
            continue;
        }
        let fixed = |point: FinePoint| [point.x - origin.x, point.y - origin.y].map(|c| c * (STEP >> FinePoint::BITS));
        let segments: Vec<Vec<Fixed>> = curve.segments().map(|s| s.iter().copied().map(fixed).collect()).collect();
        if stretches.is_empty() && erased.is_empty() {
            let start = fixed(origin.rounded().into());
            let mut around = (-3..=3).flat_map(|x| (-3..=3).map(move |y| [start[0] + x * STEP, start[1] + y * STEP]));
            require(
                around.any(|point| are_near(&segments, &[vec![point; 2]], radius)),
                Fault::Broken,
                origin.rounded(),
            )?;
            continue;
        }
        require(cover(noded, curve, stretches, erased), Fault::Broken, origin.rounded())?;
        for &(source, edge) in stretches {
            let chain = noded.chain(edge);
            let mut along: Vec<Vec<Fixed>> =
                chain.segments().map(|s| s.iter().map(|&p: &Point| fixed(p.into())).collect()).collect();
            if source.reversed {
                along.reverse();
                along.iter_mut().for_each(|segment| segment.reverse());
            }
            let stretch: Vec<_> =
                source.ranges(segments.len()).flat_map(|[from, to]| between(&segments, from, to)).collect();
            require(are_near(&stretch, &along, radius), Fault::Stray, chain.points[0])?;
        }
    }
    Ok(())
}

/// Whether the stretches and the erased ranges tile the curve's parameters, and each stretch begins at the vertex where
/// the one before ends.
fn cover(
    noded: &NodedEdges,
    curve: Chain<'_, FinePoint>,
    stretches: &[(Source, EdgeIndex)],
    erased: &[[f64; 2]],
) -> bool {
    let last = curve.segment_count();
    // A stretch too short for doubles has no length. It may be all that erasures have left between them.
    let is_erased = |parameter: f64| erased.iter().any(|&[from, to]| from <= parameter && parameter <= to);
    let mut parts: Vec<[f64; 2]> =
        stretches.iter().flat_map(|(source, _)| source.ranges(last)).chain(erased.iter().copied()).collect();
    parts.retain(|&[from, to]| from != to || !is_erased(from));
    parts.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let reached = parts.iter().try_fold(0.0, |at, &[from, to]| (from == at && from <= to).then_some(to));

    let key = |parameter: f64| if curve.is_closed() && parameter == last as f64 { 0 } else { parameter.to_bits() };
    let mut balance: BTreeMap<(u64, VertexIndex), i32> = BTreeMap::new();
    for &(source, edge) in stretches {
        *balance.entry((key(source.from), noded.ends(edge)[usize::from(source.reversed)])).or_default() += 1;
        *balance.entry((key(source.to), noded.ends(edge)[usize::from(!source.reversed)])).or_default() -= 1;
    }
    // What is left over must be an end of an open curve, or of an erased range.
    let natural = [0.0, last as f64].into_iter().filter(|_| !curve.is_closed());
    let free: BTreeSet<u64> = erased.iter().flatten().copied().chain(natural).map(key).collect();
    let is_free = |parameter: u64| free.contains(&parameter) || is_erased(f64::from_bits(parameter));
    reached == Some(last as f64) && balance.iter().all(|(&(parameter, _), &net)| net == 0 || is_free(parameter))
}

/// The segments of a curve from one parameter to another.
fn between(segments: &[Vec<Fixed>], from: f64, to: f64) -> Vec<Vec<Fixed>> {
    let first = (from as usize).min(segments.len() - 1);
    let last = (to.ceil() as usize).clamp(first + 1, segments.len());
    let weight = |t: f64, number: usize| ((t - number as f64).clamp(0.0, 1.0) * (1u64 << 60) as f64) as i128;
    let part = |number: usize| {
        let (segment, ends) = (&segments[number], [weight(from, number), weight(to, number)]);
        let blossom = |high_count: usize| {
            let mut row = segment.clone();
            for level in 1..segment.len() {
                let t = ends[usize::from(level <= high_count)];
                for i in 0..segment.len() - level {
                    row[i] = [0, 1]
                        .map(|axis| row[i][axis] + ((i128::from(row[i + 1][axis] - row[i][axis]) * t) >> 60) as i64);
                }
            }
            row[0]
        };
        (0..segment.len()).map(blossom).collect()
    };
    (first..last).map(part).collect()
}

fn are_near(a: &[Vec<Fixed>], b: &[Vec<Fixed>], radius: i64) -> bool {
    let are_alike = |(a, b): (&Vec<Fixed>, &Vec<Fixed>)| {
        a.len() == b.len() && a.iter().zip(b).all(|(&p, &q)| frechet::is_within(p, q, radius - SLACK))
    };
    (a.len() == b.len() && a.iter().zip(b).all(are_alike))
        || TOLERANCES.iter().any(|&tolerance| {
            let curved = [a, b].iter().filter(|segments| segments.iter().any(|segment| segment.len() > 2)).count();
            frechet::is_at_most(
                &flatten(a, tolerance),
                &flatten(b, tolerance),
                radius - curved as i64 * tolerance - SLACK,
            )
        })
}

fn flatten(segments: &[Vec<Fixed>], tolerance: i64) -> Vec<Fixed> {
    fn halve(control: &[Fixed], tolerance: i64, points: &mut Vec<Fixed>) {
        // A curve is within d (d - 1) / 8 times its longest second difference of its chord, at equal parameters.
        let degree = control.len() as i64 - 1;
        let is_slight = |p: &[Fixed]| {
            let bend = [0, 1].map(|axis| p[0][axis] - 2 * p[1][axis] + p[2][axis]);
            frechet::is_within(bend, [0, 0], 8 * tolerance / (degree * (degree - 1)))
        };
        if control.windows(3).all(is_slight) {
            return points.push(control[control.len() - 1]);
        }
        let (mut first, mut second, len) = ([[0; 2]; 16], [[0; 2]; 16], control.len());
        second[..len].copy_from_slice(control);
        for level in 1..=len {
            first[level - 1] = second[0];
            (0..len - level).for_each(|i| second[i] = [0, 1].map(|axis| (second[i][axis] + second[i + 1][axis]) >> 1));
        }
        halve(&first[..len], tolerance, points);
        halve(&second[..len], tolerance, points);
    }
    let mut points = vec![segments[0][0]];
    segments.iter().for_each(|segment| halve(segment, tolerance, &mut points));
    points
}
