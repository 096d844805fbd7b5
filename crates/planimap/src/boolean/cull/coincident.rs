//! Merges the lines that lie on each other all the way through a cell. No cut would part them, and a square that is
//! dragged along its side leaves thousands.
//!
//! Only the first of them is kept, which is the one that a border there would belong to.

use std::cmp::Ordering;

use super::descent::{Cell, first_run};
use super::polylines::{Polylines, Span};

/// A line that has both ends outside the cell, by the positions of its span and its entry.
#[derive(Clone, Copy)]
struct Through {
    span: usize,
    entry: usize,
}

pub(super) fn merge(cell: &mut Cell, polylines: &Polylines<'_>) {
    let mut lines = Vec::new();
    for (entry, spans) in cell.entries.iter().map(|entry| entry.spans.clone()).enumerate() {
        for span in spans {
            let Span { within: [enters, leaves], chords, polyline, .. } = cell.spans[span];
            if chords == 1 && enters > 0.0 && leaves < 1.0 && polylines.all[polyline as usize].chords == 1 {
                lines.push(Through { span, entry });
            }
        }
    }
    let order = |a: &Through, b: &Through| compare_lines(&cell.spans[a.span], &cell.spans[b.span]);
    lines.sort_by(order);
    let bundles: Vec<&[Through]> = lines.chunk_by(|a, b| order(a, b).is_eq()).filter(|all| all.len() > 1).collect();
    if bundles.is_empty() {
        return;
    }
    let mut is_kept = vec![true; cell.spans.len()];
    for bundle in bundles {
        merge_bundle(cell, bundle, &mut is_kept);
    }
    let spans = std::mem::take(&mut cell.spans);
    for entry in &mut cell.entries {
        let start = cell.spans.len();
        cell.spans.extend(entry.spans.clone().filter(|&span| is_kept[span]).map(|span| spans[span]));
        entry.spans = start..cell.spans.len();
    }
    cell.entries.retain(|entry| !entry.spans.is_empty());
}

/// Within a shape, the weights add up. Of the clauses that are nothing but the same side of the line, one is enough.
fn merge_bundle(cell: &mut Cell, bundle: &[Through], is_kept: &mut [bool]) {
    let mut is_side_taken = [false; 2];
    for of_shape in bundle.chunk_by(|a, b| a.entry == b.entry) {
        let first = of_shape[0];
        let is_ascending = |span: &Span| span.from < span.to;
        for other in &of_shape[1..] {
            let weight = cell.spans[other.span].weight;
            let runs_along = is_ascending(&cell.spans[other.span]) == is_ascending(&cell.spans[first.span]);
            cell.spans[first.span].weight += if runs_along { weight } else { -weight };
            is_kept[other.span] = false;
        }

        let entry = &cell.entries[first.entry];
        let neighbours = [first.entry.wrapping_sub(1), first.entry + 1].map(|position| cell.entries.get(position));
        let is_whole_clause = !neighbours.into_iter().flatten().any(|other| other.shares_clause(entry));
        let (_, change) = first_run(&cell.spans[first.span..=first.span], cell.viewpoint);
        let [near, far] = [0, change].map(|change| entry.term.holds(entry.winding + change) == entry.term.is_wanted);
        if is_whole_clause && entry.spans.len() == of_shape.len() && near != far {
            is_kept[first.span] = !is_side_taken[usize::from(near)];
            is_side_taken[usize::from(near)] = true;
        }
    }
}

/// Orders whole lines by their slopes, and parallel ones from side to side.
fn compare_lines(a: &Span, b: &Span) -> Ordering {
    let [own, other] = [a, b].map(|span| span.from.max(span.to) - span.from.min(span.to));
    own.cross(other).cmp(&0).then_with(|| own.cross(b.from - a.from).cmp(&0))
}
