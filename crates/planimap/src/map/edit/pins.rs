//! The stretches that an edit hands to the rounding, and the vertices that they are pinned to.
//!
//! An edge stands for stretches that are pinned to its ends. A vertex that has lost its cause, or that the rounding
//! cannot keep, is given *slack*. Where it is then *released*, the stretches through it become one.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{EdgeIndex, NodedEdges, Pace, Source, Stop, Stretch};
use planimap_exact::Point;

use crate::map::plane::{CurveIndex, HEAVY, Plane};

/// How far a vertex is let go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slack {
    #[default]
    Held,
    /// It is released if every curve runs through it.
    UnlessNeeded,
    /// It holds only the ends that an erasure has made.
    ButForErasures,
    Wholly,
}

impl Slack {
    /// What a vertex gets when the rounding refuses it, unless it holds nothing any more.
    pub(super) fn after_refusal(self) -> Option<Self> {
        match self {
            Self::Held | Self::UnlessNeeded => Some(Self::ButForErasures),
            Self::ButForErasures => Some(Self::Wholly),
            Self::Wholly => None,
        }
    }
}

/// The slack of each vertex. All that ends at a vertex with any is rounded again.
#[derive(Default)]
pub(super) struct Pins {
    pub(super) slack: BTreeMap<Point, Slack>,
    /// What every vertex has at least.
    pub(super) least: Slack,
}

/// What an edge stands for, pinned to its ends.
pub(super) fn stretches_of(noded: &NodedEdges, edge: EdgeIndex) -> impl Iterator<Item = Stretch> {
    let [start, end] = noded.ends(edge).map(|end| Some(noded.vertices()[end]));
    noded.sources(edge).iter().map(move |source| Stretch {
        source: Source { reversed: false, ..*source },
        pins: if source.reversed { [end, start] } else { [start, end] },
    })
}

impl Pins {
    pub(super) fn slack_at(&self, vertex: Point) -> Slack {
        self.slack.get(&vertex).copied().unwrap_or_default().max(self.least)
    }

    /// Joins stretches at the vertices that are released, and drops the pins that hold no more. They come by curve
    /// and parameter.
    pub(super) fn release(&self, plane: &Plane, mut all: Vec<Stretch>, pace: &Pace<'_>) -> Result<Vec<Stretch>, Stop> {
        sort(&mut all);
        if self.slack.is_empty() && self.least == Slack::Held {
            return Ok(all);
        }
        let next = self.successors(plane, &all, pace)?;
        let (mut has_previous, mut is_taken) = (vec![false; all.len()], vec![false; all.len()]);
        for &later in next.iter().flatten() {
            has_previous[later] = true;
        }
        let mut joined = Vec::new();
        // What is left after the runs that have a start is closed curves, whole.
        for first in (0..all.len()).filter(|&i| !has_previous[i]).chain(0..all.len()) {
            if is_taken[first] {
                continue;
            }
            pace.spend(HEAVY)?;
            let (mut run, mut last) = (all[first], first);
            is_taken[first] = true;
            while let Some(later) = next[last].filter(|&later| !is_taken[later]) {
                (run.source, run.pins[1]) = (run.source.followed_by(all[later].source), all[later].pins[1]);
                (is_taken[later], last) = (true, later);
            }
            joined.push(match plane.period(run.source.curve).filter(|_| has_previous[first]) {
                Some(period) => Stretch { source: Source::along(run.source.curve, 0.0, period), pins: [None; 2] },
                None => self.with_pins_that_hold(plane, run),
            });
        }
        sort(&mut joined);
        Ok(joined)
    }

    /// For each stretch, the one that it runs on into through a released vertex.
    fn successors(&self, plane: &Plane, all: &[Stretch], pace: &Pace<'_>) -> Result<Vec<Option<usize>>, Stop> {
        // The stretches that begin, and those that end, at each place on a curve that is pinned with some slack.
        let mut stops = [BTreeMap::new(), BTreeMap::new()];
        let stop = |Stretch { source, pins }: &Stretch, end: usize| {
            let pin = pins[end].filter(|&pin| self.slack_at(pin) > Slack::Held)?;
            let parameter = [source.from, source.to][end];
            Some((
                source.curve,
                if plane.period(source.curve) == Some(parameter) { 0 } else { parameter.to_bits() },
                pin,
            ))
        };
        for (number, stretch) in all.iter().enumerate() {
            pace.spend(HEAVY)?;
            for (end, stops) in stops.iter_mut().enumerate() {
                stops.extend(stop(stretch, end).map(|stop| (stop, number)));
            }
        }
        // A vertex at which some curve ends, or has been erased up to, is still needed by that curve.
        let ([starts, ends], mut needed) = (&stops, BTreeSet::new());
        for (own, others) in [(starts, ends), (ends, starts)] {
            for stop in own.keys() {
                pace.spend(HEAVY)?;
                needed.extend((!others.contains_key(stop)).then_some(stop.2));
            }
        }
        let is_released = |pin: Point| self.slack_at(pin) > Slack::UnlessNeeded || !needed.contains(&pin);
        let successor = |stretch: &Stretch| starts.get(&stop(stretch, 1).filter(|stop| is_released(stop.2))?).copied();
        all.iter().map(|stretch| pace.spend(HEAVY).map(|()| successor(stretch))).collect()
    }

    fn with_pins_that_hold(&self, plane: &Plane, Stretch { source, pins }: Stretch) -> Stretch {
        let is_natural = [source.from == 0.0, source.to == plane.lengths[CurveIndex::of(&source)] as f64];
        let lets_go = is_natural.map(|is_natural| if is_natural { Slack::ButForErasures } else { Slack::Wholly });
        Stretch { source, pins: [0, 1].map(|end| pins[end].filter(|&pin| self.slack_at(pin) < lets_go[end])) }
    }
}

fn sort(stretches: &mut [Stretch]) {
    stretches.sort_by_key(|Stretch { source, pins }| (source.curve, source.from.to_bits(), source.to.to_bits(), *pins));
}
