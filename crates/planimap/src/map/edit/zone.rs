//! Rounds the neighbourhood of an edit again, from its source curves.
//!
//! The *zone* is a set of edges. What they stand for is handed to the rounding as stretches, pinned to the vertices
//! that the edges end at, so the result fits into the rest of the map. A vertex that has lost its cause is *released*,
//! and the stretches through it become one. The zone grows until the result is certified against all outside it.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{EdgeIndex, NodedEdges, Source, Stretch, TableIndex, TooLarge};
use planimap_exact::Point;
use planimap_topology::Corridor;

use crate::Error;
use crate::map::plane::{CurveIndex, Plane};
use crate::rounding::Obstacle;

/// What an edit wants.
#[derive(Default)]
pub(super) struct Request {
    pub(super) erased_edges: BTreeSet<EdgeIndex>,
    pub(super) dropped_curves: BTreeSet<CurveIndex>,
    pub(super) added: Vec<Stretch>,
}

pub(super) struct Rounded {
    /// The edges to take out, and those to put in. No edge is in both.
    pub(super) old: Vec<EdgeIndex>,
    pub(super) new: Vec<EdgeIndex>,
    pub(super) noded: NodedEdges,
    /// Stretches that have collapsed.
    pub(super) lost: Vec<Source>,
    pub(super) is_widened: bool,
}

struct Zone<'a> {
    plane: &'a Plane,
    request: &'a Request,
    edges: BTreeSet<EdgeIndex>,
    /// How far each vertex is let go: 1, if every curve runs through it; 2, but for erased ends; 3, wholly.
    slack: BTreeMap<Point, u8>,
}

impl Plane {
    pub(super) fn round_again(&self, request: &Request) -> Result<Rounded, Error> {
        let mut zone = Zone { plane: self, request, edges: BTreeSet::new(), slack: BTreeMap::new() };
        let mut lapsing = request.erased_edges.clone();
        if request.dropped_curves.len() == self.curves.indices().len() {
            lapsing.extend(self.edges.indices());
        } else {
            lapsing.extend(request.dropped_curves.iter().flat_map(|&curve| self.edges_of(curve)));
        }
        for end in lapsing.into_iter().flat_map(|edge| self.noded().ends(edge)) {
            zone.slack.insert(self.noded().vertices()[end], 1);
            zone.edges.extend(self.dcel.leaving(end).map(|side| side.edge()));
        }
        if zone.edges.len() < self.edges.indices().len() {
            let curves: BTreeSet<u32> = request.added.iter().map(|stretch| stretch.source.curve).collect();
            zone.edges.extend(curves.into_iter().flat_map(|curve| self.edges_near(CurveIndex::at(curve as usize))));
        }
        zone.round()
    }

    /// Whether rounding everything again gives the edges that there are.
    #[cfg(feature = "serde")]
    pub(in crate::map) fn is_settled(&self) -> Result<bool, Error> {
        let slack = self.dcel.vertices().map(|vertex| (self.noded().vertices()[vertex], 1)).collect();
        let zone = Zone { plane: self, request: &Request::default(), edges: self.dcel.edges().collect(), slack };
        zone.round().map(|rounded| rounded.old.is_empty() && rounded.new.is_empty())
    }
}

impl Zone<'_> {
    fn round(mut self) -> Result<Rounded, Error> {
        let (plane, mut is_widened) = (self.plane, false);
        loop {
            let stretches = self.stretches();
            let noded =
                match plane.rounding.node_stretches(&plane.drawing.curves, &stretches, plane.tolerance, &plane.watch())
                {
                    Ok(noded) => noded,
                    Err(Obstacle::Error(error)) => return Err(error),
                    Err(Obstacle::Pin(pin)) => {
                        let slack = self.slack.entry(pin).or_insert(1);
                        *slack = Some(*slack + 1).filter(|&slack| slack <= 3).ok_or(Error::Uncertified)?;
                        self.edges.extend(self.outside_at(pin));
                        is_widened = true;
                        continue;
                    }
                };
            let (in_the_way, to_join) = (self.in_the_way(&noded), self.to_join(&noded));
            if in_the_way.is_empty() && to_join.is_empty() {
                let lost = self.lost(&stretches, &noded);
                let joined = noded
                    .joined(&|curve| plane.period(curve), &|point| !self.outside_at(point).is_empty())
                    .map_err(|TooLarge| Error::TooLarge)?;
                if !self.release_lone_loops(&joined) {
                    return Ok(self.finish(joined, lost, is_widened));
                }
            }
            is_widened |= !in_the_way.is_empty() && plane.rounding.keeps_curves();
            self.edges.extend(in_the_way.into_iter().chain(to_join));
        }
    }

    /// What is to be rounded, by curve and parameter.
    fn stretches(&self) -> Vec<Stretch> {
        let (noded, mut all) = (self.plane.noded(), self.request.added.clone());
        for &edge in self.edges.difference(&self.request.erased_edges) {
            for source in
                noded.sources(edge).iter().filter(|s| !self.request.dropped_curves.contains(&CurveIndex::of(s)))
            {
                let pins = [source.reversed, !source.reversed]
                    .map(|end| Some(noded.vertices()[noded.ends(edge)[usize::from(end)]]));
                all.push(Stretch { source: Source { reversed: false, ..*source }, pins });
            }
        }
        let order = |stretch: &Stretch| {
            (stretch.source.curve, stretch.source.from.to_bits(), stretch.source.to.to_bits(), stretch.pins)
        };
        all.sort_by_key(order);
        let mut joined = self.release(&all);
        joined.sort_by_key(order);
        joined
    }

    fn release(&self, all: &[Stretch]) -> Vec<Stretch> {
        let stop = |stretch: &Stretch, end: usize| {
            let parameter = [stretch.source.from, stretch.source.to][end];
            (
                stretch.source.curve,
                if self.plane.period(stretch.source.curve) == Some(parameter) { 0 } else { parameter.to_bits() },
                stretch.pins[end],
            )
        };
        let [starts, ends] =
            [0, 1].map(|end| (0..all.len()).map(|i| (stop(&all[i], end), i)).collect::<BTreeMap<_, _>>());
        let slack = |pin: Option<Point>| pin.and_then(|pin| self.slack.get(&pin).copied()).unwrap_or(0);
        // A vertex at which some curve ends, or has been erased up to, is still needed by that curve.
        let mut needed = BTreeSet::new();
        for (own, others) in [(&starts, &ends), (&ends, &starts)] {
            needed.extend(own.keys().filter(|stop| !others.contains_key(stop)).map(|stop| stop.2));
        }
        let is_released = |pin: Option<Point>| slack(pin) > u8::from(needed.contains(&pin));
        let next = |i: usize| is_released(all[i].pins[1]).then(|| starts.get(&stop(&all[i], 1)).copied()).flatten();

        let (mut joined, mut is_taken) = (Vec::new(), vec![false; all.len()]);
        let has_previous: BTreeSet<usize> = (0..all.len()).filter_map(next).collect();
        // What is left after the runs that have a start is closed curves, whole.
        for first in (0..all.len()).filter(|i| !has_previous.contains(i)).chain(0..all.len()) {
            let run = std::iter::successors(Some(first), |&i| next(i))
                .take_while(|&i| !std::mem::replace(&mut is_taken[i], true));
            let run = run
                .map(|i| all[i])
                .reduce(|a, b| Stretch { source: a.source.followed_by(b.source), pins: [a.pins[0], b.pins[1]] });
            let Some(Stretch { source, pins }) = run else { continue };
            let last = self.plane.lengths[CurveIndex::of(&source)] as f64;
            let kept = |end: usize| {
                pins[end].filter(|_| {
                    slack(pins[end]) < if [source.from, source.to][end] == end as f64 * last { 2 } else { 3 }
                })
            };
            joined.push(match has_previous.contains(&first) && self.plane.period(source.curve).is_some() {
                true => Stretch { source: Source::along(source.curve, 0.0, last), pins: [None; 2] },
                false => Stretch { source, pins: [kept(0), kept(1)] },
            });
        }
        joined
    }

    /// The edges outside the zone that end at a point; a loop twice.
    fn outside_at(&self, point: Point) -> Vec<EdgeIndex> {
        let (plane, is_everything) = (self.plane, self.edges.len() == self.plane.edges.indices().len());
        let vertex = (!is_everything).then(|| plane.locator().vertex_at(&plane.dcel, point)).flatten();
        vertex
            .into_iter()
            .flat_map(|vertex| plane.dcel.leaving(vertex))
            .map(|side| side.edge())
            .filter(|edge| !self.edges.contains(edge))
            .collect()
    }

    /// The edges outside the zone that new segments are not certified against, or touch where there is no vertex.
    fn in_the_way(&self, noded: &NodedEdges) -> BTreeSet<EdgeIndex> {
        let (plane, mut found) = (self.plane, BTreeSet::new());
        // A noded edge of several lines has joints that no other curve comes near.
        let chains = noded.edges().map(|edge| noded.chain(edge)).filter(|chain| chain.segment_after(0) == chain.points);
        for segment in chains.map(|chain| chain.points).filter(|_| self.edges.len() < plane.edges.indices().len()) {
            plane.locator().search_along(&plane.dcel, &Corridor::of(segment), |edge, other| {
                let vertices = plane.noded().ends(edge).map(|end| plane.noded().vertices()[end]);
                let is_bare_joint = |point: &Point| {
                    !vertices.contains(point) && [segment[0], segment[segment.len() - 1]].contains(point)
                };
                if !self.edges.contains(&edge)
                    && ([other[0], other[other.len() - 1]].iter().any(is_bare_joint)
                        || !plane.rounding.are_apart(segment, other))
                {
                    found.insert(edge);
                }
            });
        }
        found
    }

    /// The edges outside the zone that may now run on into a new edge, with no junction between.
    fn to_join(&self, noded: &NodedEdges) -> Vec<EdgeIndex> {
        let mut stars: BTreeMap<Point, Vec<EdgeIndex>> = BTreeMap::new();
        noded.edges().for_each(|edge| {
            noded.ends(edge).into_iter().for_each(|end| stars.entry(noded.vertices()[end]).or_default().push(edge))
        });
        let curves = |sources: &[Source]| {
            let mut curves: Vec<u32> = sources.iter().map(|source| source.curve).collect();
            curves.sort_unstable();
            curves
        };
        let lone_ends = stars.into_iter().filter(|(_, star)| star.len() == 1);
        let partner = |(point, star): (Point, Vec<EdgeIndex>)| match self.outside_at(point)[..] {
            [outside] if curves(self.plane.noded().sources(outside)) == curves(noded.sources(star[0])) => Some(outside),
            _ => None,
        };
        lone_ends.filter_map(partner).collect()
    }

    /// A loop that has come to touch nothing must not keep a vertex just because it was pinned there.
    fn release_lone_loops(&mut self, joined: &NodedEdges) -> bool {
        let mut degrees = vec![0; joined.vertices().len()];
        joined.edges().flat_map(|edge| joined.ends(edge)).for_each(|end| degrees[end.position()] += 1);
        let loops = joined
            .edges()
            .filter(|&edge| joined.chain(edge).is_closed() && joined.sources(edge).iter().any(|source| source.wraps));
        let points = loops
            .map(|edge| joined.ends(edge)[0])
            .filter(|end| degrees[end.position()] == 2)
            .map(|end| joined.vertices()[end]);
        let held: Vec<Point> =
            points.filter(|point| !self.slack.contains_key(point) && self.outside_at(*point).is_empty()).collect();
        self.slack.extend(held.iter().map(|&point| (point, 1)));
        !held.is_empty()
    }

    /// The parts of the stretches that no edge stands for. The edges are not yet joined.
    fn lost(&self, stretches: &[Stretch], noded: &NodedEdges) -> Vec<Source> {
        // Two stretches can begin at one parameter only if one has no length, and losing that loses nothing.
        // The two parts of a stretch that runs through the start of its curve can be lost apart.
        let parts = |source: &Source| {
            let (curve, segments) = (source.curve, self.plane.lengths[CurveIndex::of(source)]);
            let ranges = source.ranges(segments).filter(|[from, to]| from < to);
            ranges.map(move |[from, to]| Source::along(curve, from, to))
        };
        let start = |part: Source| (part.curve, part.from.to_bits());
        let begun: BTreeSet<_> =
            noded.edges().flat_map(|edge| noded.sources(edge)).flat_map(parts).map(start).collect();
        let asked = stretches.iter().flat_map(|stretch| parts(&stretch.source));
        asked.filter(|&part| !begun.contains(&start(part))).collect()
    }

    fn finish(&self, noded: NodedEdges, lost: Vec<Source>, is_widened: bool) -> Rounded {
        let plane = self.plane;
        let mut old: BTreeMap<_, _> = self.edges.iter().map(|&edge| (plane.noded().chain(edge), edge)).collect();
        let mut new: Vec<EdgeIndex> = noded.edges().collect();
        new.retain(|&edge| {
            let same =
                old.get(&noded.chain(edge)).copied().filter(|&same| plane.noded().sources(same) == noded.sources(edge));
            same.is_none_or(|same| old.remove(&plane.noded().chain(same)).is_none())
        });
        let old = old.into_values().collect();
        Rounded { old, new, noded, lost, is_widened }
    }
}
