//! Rounds stretches of source curves between pinned vertices, which is what an edit needs.
//!
//! Each stretch is cut from its source exactly and held to 1/256 of a step, so it is rounded afresh however often it is
//! edited. That adds 0.003 steps to the bound.

use planimap_curve::{Bezier, Chains, Source, Stop, Stretch, Watch};
use planimap_exact::{Dyadic, FinePoint, Number};

/// The part of one source segment that is a segment of a stretch.
#[derive(Clone, Copy)]
struct Part {
    segment: usize,
    range: [f64; 2],
    /// Whether the stretch has passed the start of its closed curve.
    has_wrapped: bool,
}

/// Stretches as curves of their own.
pub(crate) struct Excerpts<'a> {
    stretches: &'a [Stretch],
    pub(crate) curves: Chains<FinePoint>,
    parts: Vec<Vec<Part>>,
}

impl<'a> Excerpts<'a> {
    pub(crate) fn new(sources: &Chains<FinePoint>, stretches: &'a [Stretch], watch: &Watch<'_>) -> Result<Self, Stop> {
        let mut all = Self { stretches, curves: Chains::default(), parts: Vec::new() };
        // The stretches are sorted by their curves, so a long curve is read once however many it has.
        let (mut curve, mut segments): (Option<u32>, Vec<&[FinePoint]>) = (None, Vec::new());
        for (number, Stretch { source, .. }) in stretches.iter().enumerate() {
            if !watch.goes_on(number) {
                break;
            } else if curve != Some(source.curve) {
                (curve, segments) = (Some(source.curve), sources.get(source.curve as usize).segments().collect());
            }
            let mut parts = Vec::new();
            for ([from, to], has_wrapped) in source.ranges(segments.len()).zip([false, true]) {
                for (segment, range) in Source::along(source.curve, from, to).segments(segments.len()) {
                    all.curves.push_segment(&part_of(segments[segment], range));
                    parts.push(Part { segment, range, has_wrapped });
                }
            }
            all.curves.finish();
            all.parts.push(parts);
        }
        watch.check().map(|()| all)
    }

    /// The range on a source curve of a range on an excerpt.
    pub(crate) fn original(&self, source: Source) -> Source {
        let (whole, parts) = (self.stretches[source.curve as usize].source, &self.parts[source.curve as usize]);
        let first = (source.from as usize).min(parts.len() - 1);
        let last = (source.to.ceil() as usize).clamp(first + 1, parts.len()) - 1;
        let [from, to] = [(first, source.from), (last, source.to)].map(|(number, parameter)| {
            let (Part { segment, range: [low, high], .. }, share) = (parts[number], parameter - number as f64);
            segment as f64 + if share >= 1.0 { high } else { (low + (high - low) * share).clamp(low, high) }
        });
        Source { curve: whole.curve, from, to, wraps: parts[first].has_wrapped != parts[last].has_wrapped, ..source }
    }
}

fn part_of(segment: &[FinePoint], range: [f64; 2]) -> Vec<FinePoint> {
    if range == [0.0, 1.0] {
        return segment.to_vec();
    }
    let whole = Bezier { control: segment.iter().map(|point| [point.x, point.y].map(Dyadic::of)).collect() };
    let nearest = |coordinate: &Dyadic| coordinate.plus(&Dyadic::of_double(0.5)).floor();
    whole
        .part(range.map(Dyadic::of_double).each_ref())
        .control
        .iter()
        .map(|[x, y]| FinePoint { x: nearest(x), y: nearest(y) })
        .collect()
}
