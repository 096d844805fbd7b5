//! Bends each polyline through the hot pixels that it visits, and cuts it there into arcs.

use planimap_curve::{Arc, Arcs, Buckets, Chains, Pen, Source, Table, TableIndex, TooLarge, VertexIndex, parallel};
use planimap_exact::Point;
use planimap_flatten::{Polylines, Span};

use crate::search::Visits;

/// So many vertices in a row count as one place.
const NEIGHBOURS: usize = 512;

/// A chord, and a hot pixel that it passes.
type Passage = (u32, VertexIndex);

pub(crate) fn route(polylines: &Polylines, found: Vec<Visits>) -> Result<Arcs, TooLarge> {
    let visit_count: usize = found.iter().map(|task| task.visits.len()).sum();
    TooLarge::check(polylines.points().len() + 2 * visit_count)?;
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
    let room = |span: usize| spans[span].chords.len() + 2 * arc_count(span);
    let mut geometry = Chains::blank((0..spans.len()).map(room).sum());
    let mut arcs = parallel::table((0..spans.len()).map(arc_count).sum(), |_| Arc::default());
    let (mut pen, mut free) = (geometry.pen(), &mut arcs[..]);
    // Vertices are numbered tile by tile. Arcs that are laid out in nearly that order are read from the cache later.
    let place = |span: usize| passages.get(span).first().map_or(0, |passage| passage.1.position() / NEIGHBOURS);
    let order = Buckets::new(vertices.len() / NEIGHBOURS + 1, (0..spans.len()).map(|span| (place(span), span)));
    let weights = order.items().iter().map(|&span| spans[span].chords.len() / 4 + arc_count(span));
    let tasks = parallel::ranges_by_weight(weights).into_iter().map(|some| {
        let some = order.items()[some].iter().copied();
        (pen.take(some.clone().map(room).sum()), parallel::take(&mut free, some.clone().map(arc_count).sum()), some)
    });
    let spikes = parallel::run(tasks, |(pen, arcs, some)| {
        let mut router = Router { polylines, vertices: &vertices, pen, arcs, order: Vec::new(), spikes: Vec::new() };
        some.for_each(|span| router.route(&spans[span], passages.get(span)));
        router.spikes
    });

    // The tip of a spike is a vertex too.
    let mut spikes: Vec<_> =
        spikes.into_iter().flatten().map(|(tip, at)| (geometry.points()[tip as usize], tip, at)).collect();
    spikes.sort_unstable_by_key(|&(point, ..)| point);
    let mut back = Vec::new();
    for (point, tip, parameter) in spikes {
        let position = arcs.partition_point(|arc| arc.points.start < tip) - 1;
        let (vertex, arc) = (vertices.push(point), arcs[position].clone());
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

        let Some((&(chord, _, mut from), rest)) = self.order.split_first() else { return };
        let (mut start, mut next_joint, mut parameter) = (self.vertices[from], chord as usize + 1, first);
        let arcs = parallel::take(&mut self.arcs, rest.len());
        for (number, (&(chord, distance, to), arc)) in rest.iter().zip(arcs).enumerate() {
            let (chord, end, first_point) = (chord as usize, self.vertices[to], self.pen.position());
            let joints = next_joint..chord + usize::from(distance > 0);
            self.pen.push(start, false);
            joints.clone().for_each(|joint| self.pen.push(points[joint], false));
            self.pen.push(end, false);
            if from == to && joints.len() == 1 {
                self.spikes.push((first_point + 1, parameter_at(joints.start, points[joints.start])));
            }
            // A map's edges run from their lesser ends.
            let is_turned = start > end;
            if is_turned {
                self.pen.reverse_from(first_point);
            }
            let reached = if number + 1 == rest.len() { final_parameter } else { parameter_at(chord, end) };
            *arc = Arc {
                ends: if is_turned { [to, from] } else { [from, to] },
                points: first_point..self.pen.position(),
                source: Source::along(curve, parameter, reached).flipped_if(is_turned),
            };
            (from, start, next_joint, parameter) = (to, end, chord + 1, reached);
        }
    }
}
