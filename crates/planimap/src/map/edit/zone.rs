//! Rounds the neighbourhood of an edit again, from its source curves.
//!
//! The *zone* is a set of edges. What they stand for is handed to the rounding as stretches, [pinned](super::pins) to
//! the vertices that the edges end at, so the result fits into the rest of the map. Each attempt ends in one of these:
//!
//! | The rounding | Then |
//! |---|---|
//! | refuses a pin | That vertex gets more slack, and all that ends there joins the zone |
//! | meets edges outside | They join the zone. If the zone is large, what has met nothing is [settled](super::settled) |
//! | leaves a needless vertex | What ends there joins the zone |
//! | fits | The zone is done |
//!
//! If the attempts have cost many times the whole map, or a refusal names a vertex that holds nothing, the last resort
//! is to round the whole map: first pinned only at erasures, and then not at all. That is a batch, which has no pin to
//! refuse and nothing outside to meet.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{EdgeIndex, NodedEdges, Pace, Source, Stop, Stretch, TableIndex};
use planimap_exact::Point;
use planimap_topology::Corridor;

use super::pins::{Pins, Slack, stretches_of};
use super::settled::Settled;
use crate::Error;
use crate::map::plane::{CurveIndex, HEAVY, Plane};
use crate::rounding::Obstacle;

/// A zone of more stretches than this is large.
const LARGE: usize = 256;
/// How often a large zone settles. After that it only grows, so it cannot go round in circles.
const SETTLINGS: usize = 6;
/// How often the attempts may round as much as the whole map, before the last resort.
const PATIENCE: usize = 32;
/// A pin this many steps from its curve is likely to be refused.
const STRAINED: f64 = 2.1;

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
    /// What the next attempt rounds. With what is settled, it is all that the zone stands for.
    open: Vec<Stretch>,
    pins: Pins,
    settled: Option<Settled>,
    settlings: usize,
    /// How many stretches the attempts have rounded.
    spent: usize,
    is_widened: bool,
}

/// What the segments of an attempt are not certified against.
#[derive(Default)]
struct Clashes {
    /// The segments in question.
    own: Vec<EdgeIndex>,
    outside: BTreeSet<EdgeIndex>,
    settled: BTreeSet<EdgeIndex>,
}

impl Plane {
    pub(super) fn round_again(&self, request: &Request, pace: &Pace<'_>) -> Result<Rounded, Error> {
        Zone::of(self, request, pace).map_err(Error::of_stop)?.round(pace)
    }

    /// Whether rounding everything again gives the edges that there are.
    #[cfg(feature = "serde")]
    pub(in crate::map) fn is_settled(&self) -> Result<bool, Error> {
        let (request, watch) = (Request::default(), self.quiet_watch());
        let mut zone = Zone::new(self, &request);
        zone.take_everything(Slack::UnlessNeeded);
        zone.round(&Pace::new(&watch)).map(|rounded| rounded.old.is_empty() && rounded.new.is_empty())
    }

    /// The edges that new curves are to be rounded with: as a rule, all that they could touch.
    ///
    /// Where a stroke is drawn over many others, that is most of the bundle, and it touches a small part. The Bézier
    /// rounding then begins with that part and with what is near its ends, as the certificate finds any other in the way.
    fn edges_to_round_with(&self, curves: &BTreeSet<CurveIndex>, pace: &Pace<'_>) -> Result<BTreeSet<EdgeIndex>, Stop> {
        let stretches = |edges: &BTreeSet<_>| edges.iter().map(|&edge| self.noded().sources(edge).len()).sum::<usize>();
        let segments = || curves.iter().flat_map(|&curve| self.chain_of(curve).segments());
        let near = self.edges_near(segments(), self.reach(), pace)?;
        if !self.rounding.keeps_curves() || stretches(&near) <= LARGE {
            return Ok(near);
        }
        let mut touched = self.edges_near(segments(), 0.0, pace)?;
        let chains = curves.iter().map(|&curve| self.chain_of(curve).points);
        let ends = chains.flat_map(|points| [&points[..1], &points[points.len() - 1..]]);
        touched.extend(self.edges_near(ends, self.reach(), pace)?);
        Ok(if stretches(&near) > 2 * stretches(&touched) { touched } else { near })
    }
}

impl<'a> Zone<'a> {
    fn new(plane: &'a Plane, request: &'a Request) -> Self {
        let (edges, pins, settled, settlings, spent, is_widened) = Default::default();
        Self { plane, request, edges, open: request.added.clone(), pins, settled, settlings, spent, is_widened }
    }

    /// The edges that meet those that lapse, and those that the new curves come near.
    fn of(plane: &'a Plane, request: &'a Request, pace: &Pace<'_>) -> Result<Self, Stop> {
        let (mut zone, noded) = (Self::new(plane, request), plane.noded());
        let mut lapsing = Vec::from_iter(request.erased_edges.iter().copied());
        if request.dropped_curves.len() == plane.curves.indices().len() {
            lapsing.extend(plane.edges.indices());
        } else {
            lapsing.extend(plane.edges_of_any(&request.dropped_curves, pace)?);
        }
        for end in lapsing.into_iter().flat_map(|edge| noded.ends(edge)) {
            pace.spend(HEAVY)?;
            if zone.pins.slack.insert(noded.vertices()[end], Slack::UnlessNeeded).is_none() {
                zone.take(plane.dcel.leaving(end).map(|side| side.edge()));
            }
        }
        if !zone.is_everything() {
            let curves = request.added.iter().map(|stretch| CurveIndex::of(&stretch.source)).collect();
            zone.take(plane.edges_to_round_with(&curves, pace)?);
        }
        Ok(zone)
    }

    fn round(mut self, pace: &Pace<'_>) -> Result<Rounded, Error> {
        let (plane, watch) = (self.plane, pace.watch());
        loop {
            let stretches = self.pins.release(plane, self.open.clone(), pace).map_err(Error::of_stop)?;
            // Each attempt counts against the limit anew.
            watch.set_size(0).map_err(Error::of_stop)?;
            match plane.rounding.node_stretches(&plane.drawing.curves, &stretches, plane.tolerance, watch) {
                Ok(noded) => {
                    if let Some(rounded) = self.fit(&stretches, noded, pace).map_err(Error::of_stop)? {
                        return Ok(rounded);
                    }
                }
                Err(Obstacle::Pin(pin)) if self.pins.least < Slack::Wholly => {
                    self.give_way(pin, &stretches, pace).map_err(Error::of_stop)?;
                }
                // No stretch has a pin by now, so this would be a fault of the rounding, as it is in a batch.
                Err(Obstacle::Pin(_)) => return Err(Error::Uncertified),
                Err(Obstacle::Error(error)) => return Err(error),
            }
            self.spent += stretches.len();
            if self.spent > PATIENCE * (LARGE + stretches.len() + plane.edges.indices().len()) {
                self.fall_back();
            }
        }
    }

    fn is_everything(&self) -> bool {
        self.edges.len() == self.plane.edges.indices().len()
    }

    /// Has some edges of the map join the zone.
    fn take(&mut self, edges: impl IntoIterator<Item = EdgeIndex>) {
        let Request { erased_edges, dropped_curves, .. } = self.request;
        for edge in edges {
            if self.edges.insert(edge) && !erased_edges.contains(&edge) {
                let stretches = stretches_of(self.plane.noded(), edge);
                self.open.extend(stretches.filter(|one| !dropped_curves.contains(&CurveIndex::of(&one.source))));
            }
        }
    }

    /// Has some settled edges rounded again.
    fn reopen(&mut self, edges: impl IntoIterator<Item = EdgeIndex>) {
        if let Some(settled) = &mut self.settled {
            edges.into_iter().for_each(|edge| settled.reopen(edge, &mut self.open));
        }
    }

    /// Gives a vertex some slack, and opens all that ends there.
    fn loosen(&mut self, vertex: Point, slack: Slack) {
        self.pins.slack.insert(vertex, slack);
        self.take(self.outside_at(vertex));
        self.reopen(self.settled.as_ref().map(|settled| settled.ending_at(vertex)).unwrap_or_default());
    }

    /// Begins anew with the whole map.
    fn take_everything(&mut self, least: Slack) {
        *self = Self { is_widened: self.is_widened, ..Self::new(self.plane, self.request) };
        self.pins.least = least;
        self.take(self.plane.edges.indices());
    }

    /// The next step of the last resort.
    fn fall_back(&mut self) {
        self.is_widened |= self.plane.rounding.keeps_curves();
        self.take_everything(self.pins.least.after_refusal().unwrap_or(Slack::Wholly));
    }

    /// Answers the refusal of a pin. The rounding names only one, so a large zone loosens all that are strained.
    fn give_way(&mut self, pin: Point, stretches: &[Stretch], pace: &Pace<'_>) -> Result<(), Stop> {
        self.is_widened = true;
        let Some(slack) = self.pins.slack_at(pin).after_refusal() else {
            self.fall_back();
            return Ok(());
        };
        self.loosen(pin, slack);
        for &Stretch { source, pins } in stretches.iter().filter(|_| stretches.len() > LARGE) {
            pace.spend(HEAVY)?;
            for (parameter, pin) in [source.from, source.to].into_iter().zip(pins) {
                let Some(pin) = pin.filter(|&pin| self.pins.slack_at(pin) < Slack::ButForErasures) else { continue };
                if self.plane.distance_at(source.curve as usize, parameter, pin) > STRAINED {
                    self.loosen(pin, Slack::ButForErasures);
                }
            }
        }
        Ok(())
    }

    /// The result, if the noded edges of the open stretches fit into the map. Otherwise the zone is changed.
    fn fit(&mut self, stretches: &[Stretch], noded: NodedEdges, pace: &Pace<'_>) -> Result<Option<Rounded>, Stop> {
        let (plane, clashes, count) = (self.plane, self.clashes(&noded, pace)?, noded.edges().len());
        let mut lost = self.lost(stretches, &noded);
        // The settled edges that are in the way are opened in any case, so they are no part of what settles next.
        let earlier = self.open.len();
        self.reopen(clashes.settled);
        let all = match &self.settled {
            Some(settled) => {
                lost.extend(&settled.lost);
                settled.with(&noded)
            }
            None => noded,
        };
        let to_join = self.to_join(&all, pace)?;
        if clashes.own.is_empty() && to_join.is_empty() {
            let joined = all.joined(&|curve| plane.period(curve), &|point| !self.outside_at(point).is_empty())?;
            return if self.release_lone_loops(&joined) { Ok(None) } else { self.finish(joined, lost, pace).map(Some) };
        }

        let is_large = stretches.len() > LARGE || self.settled.is_some();
        if is_large && self.settlings < SETTLINGS && plane.rounding.keeps_curves() {
            // The slack has done its work, and the vertices of the result are held like any other.
            let first = all.edges().len() - count;
            self.open.drain(..earlier);
            (self.pins, self.settled) = (Pins::default(), Some(Settled::new(all, lost)));
            self.settlings += 1;
            self.reopen(clashes.own.iter().map(|edge| EdgeIndex::at(first + edge.position())));
        }
        self.is_widened |= !clashes.outside.is_empty() && plane.rounding.keeps_curves();
        self.take(clashes.outside.into_iter().chain(to_join));
        Ok(None)
    }

    /// The edges outside the zone that end at a point; a loop twice.
    fn outside_at(&self, point: Point) -> Vec<EdgeIndex> {
        let plane = self.plane;
        let vertex = (!self.is_everything()).then(|| plane.locator().vertex_at(&plane.dcel, point)).flatten();
        let edges = vertex.into_iter().flat_map(|vertex| plane.dcel.leaving(vertex)).map(|side| side.edge());
        edges.filter(|edge| !self.edges.contains(edge)).collect()
    }

    fn clashes(&self, noded: &NodedEdges, pace: &Pace<'_>) -> Result<Clashes, Stop> {
        let mut clashes = Clashes::default();
        for edge in noded.edges() {
            let chain = noded.chain(edge);
            // A noded edge of several lines has joints that no other curve comes near.
            if chain.segment_after(0) != chain.points {
                continue;
            }
            pace.spend(HEAVY)?;
            let outside = self.in_the_way_of(chain.points, pace)?;
            let settled = self.settled.as_ref().map(|settled| settled.in_the_way_of(chain.points, self.plane.rounding));
            if !outside.is_empty() || settled.as_ref().is_some_and(|edges| !edges.is_empty()) {
                clashes.own.push(edge);
                clashes.outside.extend(outside);
                clashes.settled.extend(settled.into_iter().flatten());
            }
        }
        Ok(clashes)
    }

    /// The edges outside the zone that a new segment is not certified against, or touches where there is no vertex.
    fn in_the_way_of(&self, segment: &[Point], pace: &Pace<'_>) -> Result<Vec<EdgeIndex>, Stop> {
        let (plane, mut found) = (self.plane, Vec::new());
        if self.is_everything() {
            return Ok(found);
        }
        plane.locator().search_along(&plane.dcel, &Corridor::of(segment), |edge, other| {
            if self.edges.contains(&edge) || pace.watch().is_stopped() || pace.spend(HEAVY).is_err() {
                return;
            }
            let vertices = plane.noded().ends(edge).map(|end| plane.noded().vertices()[end]);
            let is_bare_joint =
                |point: &Point| !vertices.contains(point) && [segment[0], segment[segment.len() - 1]].contains(point);
            if [other[0], other[other.len() - 1]].iter().any(is_bare_joint) || !plane.rounding.are_apart(segment, other)
            {
                found.push(edge);
            }
        });
        pace.watch().check().map(|()| found)
    }

    /// The edges outside the zone that may now run on into a new edge, with no junction between.
    fn to_join(&self, noded: &NodedEdges, pace: &Pace<'_>) -> Result<Vec<EdgeIndex>, Stop> {
        let curves = |sources: &[Source]| {
            let mut curves: Vec<u32> = sources.iter().map(|source| source.curve).collect();
            curves.sort_unstable();
            curves
        };
        let (degrees, mut partners) = (degrees(noded), Vec::new());
        for edge in noded.edges() {
            for end in noded.ends(edge).into_iter().filter(|end| degrees[end.position()] == 1) {
                pace.spend(HEAVY)?;
                if let [outside] = self.outside_at(noded.vertices()[end])[..]
                    && curves(self.plane.noded().sources(outside)) == curves(noded.sources(edge))
                {
                    partners.push(outside);
                }
            }
        }
        Ok(partners)
    }

    /// A loop that has come to touch nothing must not keep a vertex just because it was pinned there.
    fn release_lone_loops(&mut self, joined: &NodedEdges) -> bool {
        let (degrees, mut vertices) = (degrees(joined), BTreeSet::new());
        for edge in joined.edges() {
            let [start, end] = joined.ends(edge);
            if start == end && degrees[end.position()] == 2 && joined.sources(edge).iter().any(|source| source.wraps) {
                vertices.insert(joined.vertices()[end]);
            }
        }
        if vertices.is_empty() {
            return false;
        }
        let noded = self.plane.noded();
        let old_vertices = self.edges.iter().flat_map(|&edge| noded.ends(edge)).map(|end| noded.vertices()[end]);
        let pins = old_vertices.chain(self.request.added.iter().flat_map(|stretch| stretch.pins).flatten());
        let is_held = |pin: &Point| self.pins.slack_at(*pin) == Slack::Held && self.outside_at(*pin).is_empty();
        let held: BTreeSet<Point> = pins.filter(|pin| vertices.contains(pin)).filter(is_held).collect();
        for &vertex in &held {
            self.loosen(vertex, Slack::UnlessNeeded);
        }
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
        let mut begun: Vec<_> = noded.edges().flat_map(|edge| noded.sources(edge)).flat_map(parts).map(start).collect();
        begun.sort_unstable();
        let asked = stretches.iter().flat_map(|stretch| parts(&stretch.source));
        asked.filter(|&part| begun.binary_search(&start(part)).is_err()).collect()
    }

    /// Leaves out the edges that have come back as they were.
    fn finish(&self, noded: NodedEdges, lost: Vec<Source>, pace: &Pace<'_>) -> Result<Rounded, Stop> {
        let (own, mut old, mut new) = (self.plane.noded(), BTreeMap::new(), Vec::new());
        for &edge in &self.edges {
            pace.spend(HEAVY)?;
            old.insert(own.chain(edge), edge);
        }
        for edge in noded.edges() {
            pace.spend(HEAVY)?;
            match old.get(&noded.chain(edge)).copied().filter(|&same| own.sources(same) == noded.sources(edge)) {
                Some(same) => _ = old.remove(&own.chain(same)),
                None => new.push(edge),
            }
        }
        let old = old.into_values().collect();
        Ok(Rounded { old, new, noded, lost, is_widened: self.is_widened })
    }
}

/// How many edges end at each vertex.
fn degrees(noded: &NodedEdges) -> Vec<u32> {
    let mut degrees = vec![0; noded.vertices().len()];
    for end in noded.edges().flat_map(|edge| noded.ends(edge)) {
        degrees[end.position()] += 1;
    }
    degrees
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;
    use planimap_curve::Watch;

    use super::super::splice::Splice;
    use super::*;
    use crate::{Builder, Rounding, validate};

    /// No drawing is known whose rounding refuses one pin again and again, so the refusals are made up here.
    #[test]
    fn a_pin_that_is_refused_without_end_leads_to_a_valid_map_with_no_pins() {
        for &rounding in Rounding::ALL {
            let curves = BezPath::from_svg("M0 0Q50 90 100 0 M-9 20L109 31 M40 -9V60 M300 0Q350 90 400 0Z").unwrap();
            let mut map = Builder::new().grid(1.0).rounding(rounding).map([curves]).unwrap();
            map.erase_edge(map.nearest_edge((40.0, 58.0), 9.0).unwrap().edge.id()).unwrap();
            let (plane, watch) = (map.plane.clone(), Watch::default());
            let stub = map.nearest_edge((40.0, -5.0), 9.0).unwrap().edge.index;
            let request = || Request { erased_edges: [stub].into(), ..Request::default() };
            let (wanted, pace) = (request(), Pace::new(&watch));
            let mut zone = Zone::of(&plane, &wanted, &pace).unwrap();
            let mut steps = Vec::new();
            while zone.pins.least < Slack::Wholly {
                zone.give_way(Point::on_grid(0, 0), &[], &pace).unwrap();
                steps.push((zone.is_everything(), zone.pins.least));
            }
            let [local, whole] = [(false, Slack::Held), (true, Slack::ButForErasures)];
            assert_eq!(steps, [local, local, whole, whole, (true, Slack::Wholly)]);
            let stretches = zone.pins.release(&plane, zone.open.clone(), &pace).unwrap();
            assert!(stretches.len() == 4 && stretches.iter().all(|stretch| stretch.pins == [None; 2]));

            let (rounded, splice) = (zone.round(&pace).unwrap(), Splice { request: request(), ..Splice::default() });
            map.edit(|edit| edit.swap_in(splice, &rounded).map_err(Error::of_stop)).unwrap();
            validate::map(&map).unwrap();
            assert!(map.curves().len() == 4 && map.nearest_edge((40.0, -5.0), 9.0).is_none());
        }
    }
}
