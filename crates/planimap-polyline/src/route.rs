//! Bends each polyline through the hot pixels that it visits, and cuts it there into arcs.

use planimap_curve::{Arc, Arcs, Buckets, Chains, Pen, Source, Table, TableIndex, TooLarge, VertexIndex, parallel};
use planimap_exact::Point;
use planimap_flatten::{Polylines, Span};

use crate::search::Visits;

/// A chord, and a hot pixel that it passes.
type Passage = (u32, VertexIndex);

pub(crate) fn route(polylines: &Polylines, found: Vec<Visits>) -> Result<Arcs, TooLarge> {
    let visit_count: usize = found.iter().map(|task| task.visits.len()).sum();
    TooLarge::check(polylines.points().len() + visit_count)?;
    let offsets = found.iter().scan(0, |total, task| Some(std::mem::replace(total, *total + task.hot_pixels.len())));
    let keyed = found.iter().zip(offsets).flat_map(|(task, offset)| {
        task.visits
            .iter()
            .map(move |visit| (visit.span as usize, (visit.chord, VertexIndex::at(offset + visit.pixel as usize))))
    });
    let spans = polylines.spans();
    let (passages, vertices): (Buckets<Passage>, Vec<&[Point]>) =
        (Buckets::new(spans.len(), keyed), found.iter().map(|task| &task.hot_pixels[..]).collect());
    let mut vertices: Table<VertexIndex, Point> = vertices.concat().into();
    drop(found);

    // A span has a visit at each end, and an arc between each two.
    let arc_count = |span: usize| passages.get(span).len().saturating_sub(1);
    let room = |span: usize| spans[span].chords.len() + arc_count(span);
    let mut geometry = Chains::blank((0..spans.len()).map(room).sum());
    let mut arcs = parallel::table((0..spans.len()).map(arc_count).sum(), |_| Arc::default());
    let (mut pen, mut free) = (geometry.pen(), &mut arcs[..]);
    let weights = (0..spans.len()).map(|span| spans[span].chords.len() / 4 + arc_count(span));
    let tasks = parallel::ranges_by_weight(weights).into_iter().map(|some| {
        (pen.take(some.clone().map(room).sum()), parallel::take(&mut free, some.clone().map(arc_count).sum()), some)
    });
    let spikes = parallel::run(tasks, |(pen, arcs, some)| {
        let mut router = Router { polylines, vertices: &vertices, pen, arcs, order: Vec::new(), spikes: Vec::new() };
        some.for_each(|span| router.route(&spans[span], passages.get(span)));
        router.spikes
    });

    // The tip of a spike is a vertex too.
    let mut back = Vec::new();
    for (tip, parameter) in spikes.into_iter().flatten() {
        let position = arcs.partition_point(|arc| arc.points.start < tip) - 1;
        let (vertex, arc) = (vertices.push(geometry.points()[tip as usize]), arcs[position].clone());
        arcs[position] = Arc {
            ends: [arc.ends[0], vertex],
            points: arc.points.start..tip + 1,
            source: Source { to: parameter, ..arc.source },
        };
        back.push(Arc {
            ends: [vertex, arc.ends[1]],
            points: tip..arc.points.end,
            source: Source { from: parameter, ..arc.source },
        });
    }
    arcs.append(&mut back);
    Ok(Arcs { vertices, geometry, arcs })
}

/// A vertex on the way along one curve.
#[derive(Clone, Copy)]
struct Stop {
    vertex: VertexIndex,
    /// Its position in the routed geometry.
    point: u32,
    parameter: f64,
}

/// Routes some spans into the room that was made for them.
struct Router<'a> {
    polylines: &'a Polylines,
    vertices: &'a Table<VertexIndex, Point>,
    pen: Pen<'a, Point>,
    arcs: &'a mut [Arc],
    /// The passages of a span, each after its distance along its chord.
    order: Vec<(u32, i64, VertexIndex)>,
    /// The positions and parameters of joints that a curve goes out to and comes straight back from.
    spikes: Vec<(u32, f64)>,
}

impl Router<'_> {
    fn route(&mut self, span: &Span, passages: &[Passage]) {
        let (Source { curve, from: first, to: final_parameter, .. }, points) = (span.source, self.polylines.points());
        let parameter_at = |chord: usize, point| self.polylines.parameter(chord, point).clamp(first, final_parameter);
        // The cells along a chord are monotone in both coordinates, so this is their exact order.
        let distance =
            |chord: u32, vertex: VertexIndex| (self.vertices[vertex] - points[chord as usize]).taxicab_length();
        self.order.clear();
        self.order.extend(passages.iter().map(|&(chord, vertex)| (chord, distance(chord, vertex), vertex)));
        self.order.sort_unstable_by_key(|&(chord, distance, _)| u128::from(chord) << 64 | distance as u128);

        let (mut last, mut next_joint): (Option<Stop>, usize) = (None, 0);
        for (position, &(chord, distance, vertex)) in self.order.iter().enumerate() {
            let (chord, centre) = (chord as usize, self.vertices[vertex]);
            let joints = if last.is_some() { next_joint..chord + usize::from(distance > 0) } else { 0..0 };
            joints.clone().for_each(|joint| self.pen.push(points[joint], false));
            next_joint = chord + 1;
            let parameter = match last {
                None => first,
                Some(_) if position + 1 == self.order.len() => final_parameter,
                Some(_) => parameter_at(chord, centre),
            };
            let stop = Stop { vertex, point: self.pen.position(), parameter };
            self.pen.push(centre, false);
            let Some(from) = last.replace(stop) else { continue };
            if from.vertex == vertex && joints.len() == 1 {
                self.spikes.push((stop.point - 1, parameter_at(joints.start, points[joints.start])));
            }
            parallel::take(&mut self.arcs, 1)[0] = Arc {
                ends: [from.vertex, vertex],
                points: from.point..stop.point + 1,
                source: Source::along(curve, from.parameter, parameter),
            };
        }
    }
}
