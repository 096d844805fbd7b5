//! Turns rides on urcurves into stretches of source curves that tile them.

use planimap_curve::{Both, Buckets, Source, parallel};

use crate::strand::{Ride, Strand};
use crate::urcurve::Urcurves;

/// A source segment that an urcurve stands for.
#[derive(Clone, Copy, Default)]
struct Use {
    curve: u32,
    segment: u32,
    /// The first segment that it answers for, and one past the last. A segment that has collapsed into a vertex goes
    /// with the next one, or at the curve's end with the last.
    reach: [u32; 2],
    backward: bool,
}

/// The uses of each urcurve.
pub(crate) struct Uses(Buckets<Use>);

impl Uses {
    /// `is_ridden` tells the urcurves that have not collapsed.
    pub(crate) fn new<const N: usize>(urcurves: &Urcurves<N>, is_ridden: &[bool]) -> Self {
        let of_source = |source: usize| {
            let segments = urcurves.of_source(source);
            let last = segments.iter().rposition(|&(urcurve, _)| is_ridden[urcurve as usize]);
            let ridden = segments.iter().enumerate().filter(|(_, (urcurve, _))| is_ridden[*urcurve as usize]);
            ridden.scan(0, move |first, (segment, &(urcurve, backward))| {
                let end = if Some(segment) == last { segments.len() } else { segment + 1 } as u32;
                let reach = [std::mem::replace(first, end), end];
                Some((urcurve as usize, Use { curve: source as u32, segment: segment as u32, reach, backward }))
            })
        };
        Self(Buckets::new(urcurves.curves.len(), (0..urcurves.source_count()).flat_map(of_source)))
    }

    /// What a ride stands for, as seen along its strand. The rides [are closed up](close_up).
    #[inline]
    pub(crate) fn sources(&self, ride: Ride) -> impl ExactSizeIterator<Item = Source> {
        self.0.get(ride.urcurve as usize).iter().map(move |&Use { curve, segment, reach, backward }| {
            let is_against = ride.is_descending != backward;
            let [from, to] = ride.reversed_if(is_against).range.both(|t| {
                if t == 0.0 || t == 1.0 {
                    return f64::from(reach[usize::from((t == 1.0) != backward)]);
                }
                // Only the last ride may reach the segment's end: a stretch that began there would name the next.
                let (parameter, end) =
                    (f64::from(segment) + if backward { 1.0 - t } else { t }, f64::from(segment + 1));
                if parameter < end { parameter } else { end.next_down() }
            });
            Source::along(curve, from, to).flipped_if(is_against)
        })
    }
}

/// Makes the rides of some urcurves tile them, so that just one begins at 0 and just one ends at 1. What has collapsed
/// into a vertex goes with the next ride, or with the last. Says of each urcurve whether it has any ride.
pub(crate) fn close_up<const N: usize>(strands: &mut [Strand<N>], is_ragged: &[bool]) -> Vec<bool> {
    let mut legs = parallel::gather(if is_ragged.contains(&true) { strands.len() } else { 0 }, |number, legs| {
        let strand = &strands[number];
        for (place, ride) in strand.rides().enumerate().filter(|(_, ride)| is_ragged[ride.urcurve as usize]) {
            let [first, last] = strand.curve.ends();
            let ends = if ride.is_descending { [last, first] } else { [first, last] };
            legs.push((
                ride.urcurve,
                ride.reversed_if(ride.is_descending).range.both(f64::to_bits),
                ends,
                number,
                place,
            ));
        }
    });
    legs.sort_by_key(|leg| (leg.0, leg.1));
    let mut is_ridden: Vec<bool> = is_ragged.iter().map(|is_ragged| !is_ragged).collect();
    for legs in legs.chunk_by_mut(|a, b| a.0 == b.0) {
        is_ridden[legs[0].0 as usize] = true;
        let mut reached = 0.0;
        for next in 0..legs.len() {
            // Rides too short for doubles to tell apart are put in order by their vertices.
            let mut tied = (next..legs.len()).take_while(|&other| next > 0 && legs[other].1 == legs[next].1);
            let follower = tied.find(|&other| legs[other].2[0] == legs[next - 1].2[1]);
            legs.swap(next, follower.unwrap_or(next));

            let (_, [_, end], _, number, place) = legs[next];
            let end = if next + 1 == legs.len() {
                1.0
            } else {
                f64::from_bits(end).clamp(f64::MIN_POSITIVE, 1f64.next_down())
            };
            let ride = if place == 0 { &mut strands[number].lead } else { &mut strands[number].others[place - 1] };
            ride.range = if ride.is_descending { [end, reached] } else { [reached, end] };
            reached = end;
        }
    }
    is_ridden
}
