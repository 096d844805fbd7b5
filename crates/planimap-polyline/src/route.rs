//! Bends each polyline through the hot pixels that it visits, and cuts it there into arcs.

use planimap_curve::{Arc, Arcs, Buckets, Chains, Source, Table, TableIndex, TooLarge, VertexIndex};
use planimap_flatten::{Polylines, Span};

use crate::search::Visits;

pub(crate) fn route(polylines: &Polylines, found: &[Visits]) -> Result<Arcs, TooLarge> {
    let visit_count: usize = found.iter().map(|task| task.visits.len()).sum();
    TooLarge::check(polylines.points().len() + visit_count)?;
    let vertices: Table<VertexIndex, _> = found.iter().flat_map(|task| &task.hot_pixels).copied().collect();
    let offsets = found.iter().scan(0, |total, task| Some(std::mem::replace(total, *total + task.hot_pixels.len())));
    let keyed = found.iter().zip(offsets).flat_map(|(task, offset)| {
        task.visits.iter().map(move |visit| (visit.chord as usize, VertexIndex::at(offset + visit.pixel as usize)))
    });
    let mut visited = Buckets::new(polylines.points().len(), keyed);

    let geometry = Chains::with_capacity(polylines.points().len() + visit_count);
    let mut arcs = Arcs { vertices, geometry, arcs: Vec::with_capacity(visit_count) };
    polylines.spans().iter().for_each(|span| route_span(polylines, span, &mut visited, &mut arcs));
    Ok(arcs)
}

/// A vertex on the way along one curve.
#[derive(Clone, Copy)]
struct Stop {
    vertex: VertexIndex,
    /// Its position in the routed geometry.
    point: u32,
    parameter: f64,
}

fn route_span(polylines: &Polylines, span: &Span, visited: &mut Buckets<VertexIndex>, out: &mut Arcs) {
    let (Source { curve, from: first, to: final_parameter, .. }, first_arc) = (span.source, out.arcs.len());
    let parameter_at = |chord: usize, point| polylines.parameter(chord, point).clamp(first, final_parameter);
    let arc = |from: Stop, to: Stop| Arc {
        ends: [from.vertex, to.vertex],
        points: from.point..to.point + 1,
        source: Source::along(curve, from.parameter, to.parameter),
    };
    let (mut last, mut last_joint): (Option<Stop>, usize) = (None, 0);
    for chord in span.chords.clone() {
        let (start, vertices) = (polylines.points()[chord], visited.get_mut(chord));
        // The cells along a chord are monotone in both coordinates, so this is their exact order.
        vertices.sort_unstable_by_key(|&vertex| (out.vertices[vertex] - start).taxicab_length());
        if last.is_some() && vertices.first().is_none_or(|&vertex| out.vertices[vertex] != start) {
            out.geometry.push(start, false);
            last_joint = chord;
        }
        for &vertex in &*vertices {
            let (centre, point) = (out.vertices[vertex], out.geometry.points().len() as u32);
            let parameter = if last.is_some() { parameter_at(chord, centre) } else { first };
            let stop = Stop { vertex, point, parameter };
            out.geometry.push(centre, false);
            match last.replace(stop) {
                None => {}
                // The curve went out to one joint and straight back. The tip of that spike is a vertex too.
                Some(from) if from.vertex == vertex && from.point + 2 == point => {
                    let tip = polylines.points()[last_joint];
                    let parameter = parameter_at(last_joint, tip);
                    let tip = Stop { vertex: out.vertices.push(tip), point: point - 1, parameter };
                    out.arcs.extend([arc(from, tip), arc(tip, stop)]);
                }
                Some(from) => out.arcs.push(arc(from, stop)),
            }
        }
    }
    out.arcs[first_arc..].last_mut().into_iter().for_each(|last| last.source.to = final_parameter);
}
