//! Carries erasures over to curves that are rounded anew.

use std::collections::BTreeMap;

use planimap_curve::{Chains, Source, Stretch, TableIndex, Watch};
use planimap_exact::Point;

use super::splice::Splice;
use crate::map::plane::{CurveIndex, Plane, fine_offsets};
use crate::{Error, measure};

impl Plane {
    /// An erasure ended at a junction, whose parameter was rounded. This finds that junction again in the map of the
    /// whole curves, as far away as a rounding enlarged by `scale` can have put it, and ends the erasure there.
    pub(super) fn pin_erased_ends(&self, splice: &mut Splice, scale: f64, watch: &Watch<'_>) -> Result<(), Error> {
        if splice.new_curves.iter().all(|curve| curve.erased.is_empty()) {
            return Ok(());
        }
        let (mut whole, first) = (Chains::default(), splice.new_curves[0].index.position());
        for curve in &splice.new_curves {
            whole.push_chain(self.chain_of(curve.index));
        }
        let (noded, _) = self.rounding.node(&whole, self.tolerance, watch)?;
        let mut stops: BTreeMap<(usize, u64), Point> = BTreeMap::new();
        for (edge, source) in
            noded.edges().flat_map(|edge| noded.sources(edge).iter().map(move |source| (edge, source)))
        {
            for (parameter, end) in [(source.from, source.reversed), (source.to, !source.reversed)] {
                stops.insert(
                    (first + source.curve as usize, parameter.to_bits()),
                    noded.vertices()[noded.ends(edge)[usize::from(end)]],
                );
            }
        }
        let reach = self.rounding.bound(self.tolerance) * (1.0 + scale);
        let live = splice.request.added.chunk_by_mut(|a, b| a.source.curve == b.source.curve);
        for (curve, stretches) in splice.new_curves.iter_mut().zip(live) {
            let (number, last) = (curve.index.position(), self.lengths[curve.index] as f64);
            let limits: Vec<f64> =
                [-last].into_iter().chain(curve.erased.iter().flatten().copied()).chain([2.0 * last]).collect();
            for Stretch { source, pins } in stretches.iter_mut() {
                for (parameter, pin) in
                    [&mut source.from, &mut source.to].into_iter().zip(pins).filter(|(t, _)| 0.0 < **t && **t < last)
                {
                    // An end stays inside its curve, and on its own half of the way to the next, so that ranges keep their order.
                    let own = limits.partition_point(|&limit| limit < *parameter);
                    let [low, high] =
                        [own - 1, own + 1].map(|other| ((limits[other] + *parameter) / 2.0).clamp(0.0, last));
                    let within = stops
                        .range((number, low.to_bits())..=(number, high.to_bits()))
                        .map(|(&(_, bits), &stop)| (f64::from_bits(bits), stop));
                    let measured = within
                        .filter(|&(at, _)| low < at && at < high)
                        .map(|(at, stop)| ((at - *parameter).abs(), at, stop));
                    let near = measured.filter(|&(_, _, stop)| self.distance_at(number, *parameter, stop) <= reach);
                    if let Some((_, at, stop)) = near.min_by(|a, b| a.0.total_cmp(&b.0)) {
                        (*parameter, *pin) = (at, Some(stop));
                    }
                }
            }
            curve.erased = gaps(stretches.iter().map(|stretch| stretch.source), self.lengths[curve.index]);
        }
        Ok(())
    }

    /// How far a curve's point is from a grid point, in steps.
    pub(super) fn distance_at(&self, curve: usize, parameter: f64, point: Point) -> f64 {
        let curve = CurveIndex::at(curve);
        let number = (parameter as usize).min(self.lengths[curve].saturating_sub(1));
        let Some(segment) = self.chain_of(curve).segments().nth(number) else { return f64::INFINITY };
        measure::point_at(&fine_offsets(point, segment), parameter - number as f64).hypot2().sqrt()
    }
}

/// The ranges that some stretches leave of a curve.
fn gaps(stretches: impl Iterator<Item = Source>, segments: usize) -> Vec<[f64; 2]> {
    let mut limits: Vec<f64> =
        stretches.flat_map(|source| source.ranges(segments)).flatten().chain([0.0, segments as f64]).collect();
    limits.sort_by(f64::total_cmp);
    limits.as_chunks().0.iter().copied().filter(|[from, to]| from < to).collect()
}
