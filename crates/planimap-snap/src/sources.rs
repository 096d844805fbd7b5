//! Turns rides on urcurves into stretches of source curves that tile them.

use planimap_curve::{Both, Buckets, Source, Watch, parallel};

use crate::float::Vec2;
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

/// A ride as its urcurve runs: the bits of its parameters, its vertices, and where among the strands it is.
#[derive(Clone, Copy, Default)]
struct Leg {
    urcurve: u32,
    range: [u64; 2],
    ends: [Vec2; 2],
    number: usize,
    place: usize,
}

/// Puts the legs that are too short for doubles to tell apart in an order in which they join up. They may pass a vertex
/// several times, so that takes an Euler trail (Hierholzer).
fn order_ties(legs: &mut [Leg]) {
    let mut first = 0;
    while first < legs.len() {
        let end = first + legs[first..].iter().take_while(|leg| leg.range == legs[first].range).count();
        if end > first + 1 {
            let mut unused = legs[first..end].to_vec();
            let count = |vertex: Vec2, end: usize| unused.iter().filter(|leg| leg.ends[end] == vertex).count();
            let surplus = || unused.iter().map(|leg| leg.ends[0]).find(|&vertex| count(vertex, 0) > count(vertex, 1));
            // With nothing before them and no loose end, they come back to where the next leg begins.
            let start = legs[..first].last().map(|leg| leg.ends[1]).or_else(surplus);
            let start = start.unwrap_or(legs.get(end).unwrap_or(&legs[first]).ends[0]);
            let (mut path, mut place): (Vec<Leg>, usize) = (Vec::new(), end);
            loop {
                let at = path.last().map_or(start, |leg| leg.ends[1]);
                if let Some(next) = unused.iter().position(|leg| leg.ends[0] == at) {
                    path.push(unused.remove(next));
                } else if let Some(last) = path.pop() {
                    place -= 1;
                    legs[place] = last;
                } else {
                    break;
                }
            }
            legs[first..place].copy_from_slice(&unused);
        }
        first = end;
    }
}

/// Makes the rides of some urcurves tile them, so that just one begins at 0 and just one ends at 1. What has collapsed
/// into a vertex goes with the next ride, or with the last. Says of each urcurve whether it has any ride.
pub(crate) fn close_up<const N: usize>(strands: &mut [Strand<N>], is_ragged: &[bool], watch: &Watch<'_>) -> Vec<bool> {
    let all = parallel::gather(if is_ragged.contains(&true) { strands.len() } else { 0 }, |number, legs| {
        let strand = &strands[number];
        for (place, ride) in strand.rides().enumerate().filter(|(_, ride)| is_ragged[ride.urcurve as usize]) {
            let [first, last] = strand.curve.ends();
            let ends = if ride.is_descending { [last, first] } else { [first, last] };
            let range = ride.reversed_if(ride.is_descending).range.both(f64::to_bits);
            legs.push(Leg { urcurve: ride.urcurve, range, ends, number, place });
        }
    });
    let mut is_ridden: Vec<bool> = is_ragged.iter().map(|is_ragged| !is_ragged).collect();
    if all.is_empty() {
        return is_ridden;
    }
    watch.poll();
    let of_urcurve = Buckets::new(is_ragged.len(), all.iter().map(|leg| (leg.urcurve as usize, *leg)));
    drop(all);
    let mut legs = Vec::new();
    for (number, own) in of_urcurve.items().chunk_by(|a, b| a.urcurve == b.urcurve).enumerate() {
        if !watch.goes_on(number) {
            break;
        }
        own.clone_into(&mut legs);
        legs.sort_by_key(|leg| leg.range);
        is_ridden[legs[0].urcurve as usize] = true;
        order_ties(&mut legs);
        let mut reached = 0.0;
        for (next, &Leg { range: [_, end], number, place, .. }) in legs.iter().enumerate() {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tied_legs_join_up_from_any_order() {
        for (walk, tied) in [
            ([0, 1, 2, 1, 2, 3], 1..5),
            ([1, 2, 1, 2, 3, 4], 0..4),
            ([1, 2, 3, 2, 1, 4], 0..4),
            ([1, 2, 1, 3, 1, 4], 0..5),
        ] {
            let leg = |i: usize| {
                let rank = if tied.contains(&i) { tied.start } else { i } as u64;
                let ends = [i, i + 1].map(|stop| Vec2 { x: f64::from(walk[stop]), y: 0.0 });
                Leg { urcurve: 0, range: [rank; 2], ends, number: i, place: 0 }
            };
            for turn in 0..2 * tied.len() {
                let mut legs: Vec<Leg> = (0..5).map(leg).collect();
                legs[tied.clone()].rotate_left(turn / 2);
                legs.swap(tied.start, tied.start + turn % 2);
                order_ties(&mut legs);
                assert!(legs.windows(2).all(|pair| pair[0].ends[1] == pair[1].ends[0]), "{walk:?} {turn}");
                assert_eq!(legs.iter().map(|leg| 1 << leg.number).sum::<u32>(), 31);
            }
        }
    }
}
