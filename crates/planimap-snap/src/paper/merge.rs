//! The merging phase (§3.4). Fragment `i` runs from fat vertex `i` to fat vertex `i + 1`.

use std::cell::OnceCell;
use std::ops::Range;

use planimap_curve::{Bounds, BoxTree};
use planimap_exact::{Dyadic, Number, Vector, lie_in_half_plane};

use super::fragment::{Fragment, is_same};
use super::offset::{Control, meets_square};

/// What lies in the pixel neighbourhood of an inner vertex, when all of it is from the vertex's own urcurve.
struct Neighbourhood {
    /// The fragments of the neighbourhood curve: the paper's interval `I^v`.
    fragments: Range<usize>,
    /// The legs of that curve's control polygon.
    legs: OnceCell<Vec<[Dyadic; 2]>>,
}

/// The inner vertices that a fragment brings to a chain. There is no neighbourhood where M1 or M2 fails.
struct Vertices {
    start: Option<Neighbourhood>,
    thin: Option<Vec<Neighbourhood>>,
}

pub(super) fn merge(fragments: &[Fragment], urcurves: &[Fragment]) -> Vec<Fragment> {
    let merger =
        Merger { fragments, urcurves, index: BoxTree::new(fragments.iter().map(|f| f.bounds).zip(0..).collect()) };
    let vertices: Vec<Vertices> = (0..fragments.len()).map(|number| merger.vertices(number)).collect();
    let mut merged = Vec::new();
    let can_merge = |&vertex: &usize| {
        vertices[vertex].start.is_some() && vertices[vertex - 1..=vertex].iter().all(|v| v.thin.is_some())
    };
    let mut pending = chains(0..fragments.len(), |vertex| !can_merge(&vertex));
    while let Some(chain) = pending.pop() {
        // A vertex that fails M3 in a chain fails it in every shorter one, so all that fail can go at once.
        let broken_by = |holds: &dyn Fn(&Neighbourhood) -> bool| {
            let thin_holds = |fragment: usize| vertices[fragment].thin.iter().flatten().all(holds);
            chains(chain.clone(), |vertex| {
                !(vertices[vertex].start.iter().all(holds) && thin_holds(vertex - 1) && thin_holds(vertex))
            })
        };
        let mut parts = broken_by(&|near| chain.start <= near.fragments.start && near.fragments.end <= chain.end);
        if parts.len() == 1 {
            parts = broken_by(&|near| merger.is_robust(near, &chain));
        }
        match (parts.len(), chain.len()) {
            (0, _) => {}
            (1, 1) => merged.push(fragments[chain.start].clone()),
            (1, _) => merged.push(urcurves[fragments[chain.start].urcurve].part(merger.range(&chain))),
            _ => pending.extend(parts),
        }
    }
    merged
}

/// A chain broken at some of its inner vertices, last part first.
fn chains(chain: Range<usize>, breaks_at: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let starts = chain.clone().rev().filter(|&vertex| vertex == chain.start || breaks_at(vertex));
    starts.scan(chain.end, |end, start| Some(start..std::mem::replace(end, start))).collect()
}

struct Merger<'a> {
    fragments: &'a [Fragment],
    urcurves: &'a [Fragment],
    index: BoxTree<usize>,
}

impl Merger<'_> {
    fn vertices(&self, number: usize) -> Vertices {
        let fragment = &self.fragments[number];
        let (mut controls, inner) = (fragment.controls(), fragment.pixels.len() - 2);
        let follows_on = number > 0 && self.fragments[number - 1].urcurve == fragment.urcurve;
        let start = controls
            .next()
            .filter(|_| follows_on)
            .and_then(|start| self.neighbourhood(start, number - 1..number + 1, number..number));
        let thin = || {
            controls
                .take(inner)
                .map(|handle| self.neighbourhood(handle, number..number + 1, number..number + 1))
                .collect()
        };
        Vertices { start, thin: fragment.is_weakly_monotone().then(thin).flatten() }
    }

    /// Conditions M1 and M2, for a control point of the fragments `owners`. The neighbourhood begins as `reach`.
    fn neighbourhood(
        &self,
        point: Control<'_>,
        owners: Range<usize>,
        mut reach: Range<usize>,
    ) -> Option<Neighbourhood> {
        let ring = Vector { x: 2, y: 2 };
        let window = Bounds { min: point.pixel + Vector { x: -ring.x, y: -ring.y }, max: point.pixel + ring };
        let mut is_alone = true;
        self.index.search(window, |&number, _| {
            let fragment = &self.fragments[number];
            let is_own = |control: &Control<'_>| {
                owners.contains(&number) && control.pixel == point.pixel && is_same(control.exact, point.exact)
            };
            let ends = fragment.controls().step_by(fragment.pixels.len() - 1).zip(number..);
            let vertices =
                ends.filter(|(end, _)| window.contains(end.pixel) && !is_own(end)).map(|(_, vertex)| vertex..vertex);
            let passes = fragment.clique().any(|edge| !edge.iter().any(is_own) && meets_square(edge, point.pixel, 1));
            for found in vertices.chain(passes.then_some(number..number + 1)) {
                is_alone &= fragment.urcurve == self.fragments[owners.start].urcurve;
                reach = reach.start.min(found.start)..reach.end.max(found.end);
            }
        });
        is_alone.then_some(Neighbourhood { fragments: reach, legs: OnceCell::new() })
    }

    fn range(&self, chain: &Range<usize>) -> [&Dyadic; 2] {
        [&self.fragments[chain.start].range[0], &self.fragments[chain.end - 1].range[1]]
    }

    /// The rest of M3: the neighbourhood curve stays monotone however the chain's control points round (Lemma 7).
    fn is_robust(&self, near: &Neighbourhood, chain: &Range<usize>) -> bool {
        if near.fragments.is_empty() {
            return true;
        }
        let legs = near.legs.get_or_init(|| {
            let curve = self.urcurves[self.fragments[chain.start].urcurve].exact.part(self.range(&near.fragments));
            curve.control.windows(2).map(|leg| [0, 1].map(|axis| leg[1][axis].minus(&leg[0][axis]))).collect()
        });
        let [own, whole] =
            [&near.fragments, chain].map(|fragments| self.range(fragments)).map(|[from, to]| to.minus(from));
        let shifted = |leg: &[Dyadic; 2], signs: [i64; 2]| {
            [0, 1].map(|axis| leg[axis].times(&whole).plus(&own.times(&Dyadic::of(signs[axis]))))
        };
        lie_in_half_plane(
            legs.iter().flat_map(|leg| [[-1, -1], [-1, 1], [1, -1], [1, 1]].map(|signs| shifted(leg, signs))),
        ) == Some(true)
    }
}
