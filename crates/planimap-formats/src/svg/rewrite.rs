//! Replaces shapes' geometry in the text of a document, and touches nothing else.

use std::ops::Range;

use planimap::kurbo::BezPath;
use roxmltree::Node;

use super::geometry;
use super::picture::PathData;
use crate::xml::{self, Escaped};

/// Where a shape's geometry stands in the text.
#[derive(Clone, Debug)]
pub(super) struct Markup {
    /// In order.
    edits: Vec<(Range<usize>, Edit)>,
}

#[derive(Clone, Debug)]
enum Edit {
    Rename,
    Remove,
    Geometry,
    Insert(Box<str>),
}

impl Markup {
    /// `style` is to go before the element's own declarations.
    pub(super) fn of(node: Node<'_, '_>, style: String) -> Self {
        let (text, element, name) = (node.document().input_text(), node.range(), node.tag_name().name());
        let holds_geometry =
            |attribute: &str| attribute == "d" || (name != "path" && geometry::ATTRIBUTES.contains(&attribute));
        let attributes =
            node.attributes().filter(|attribute| attribute.namespace().is_none() && holds_geometry(attribute.name()));
        let mut ranges = attributes.map(|attribute| xml::with_space(node, attribute.range()));

        let name_at = |start: usize| {
            let end = start + text[start..].find(|c: char| c.is_whitespace() || c == '>' || c == '/').unwrap_or(0);
            end - name.len()..end
        };
        let opening = name_at(element.start + 1);
        let geometry = ranges.next().unwrap_or(opening.end..opening.end);
        let mut edits = vec![(opening, Edit::Rename), (geometry.clone(), Edit::Geometry)];
        edits.extend(ranges.map(|range| (range, Edit::Remove)));
        if let Some(closing) = text[element.clone()].rfind("</").filter(|_| !text[element.clone()].ends_with("/>")) {
            edits.push((name_at(element.start + closing + 2), Edit::Rename));
        }
        // Inkscape would draw the old outline again from these.
        let is_stale = |name: &str| ["type", "nodetypes", "original-d", "path-effect"].contains(&name);
        let is_inkscape = |namespace: &str| namespace.contains("sodipodi") || namespace.contains("inkscape.org");
        let stale = node.attributes().filter(|one| is_stale(one.name()) && one.namespace().is_some_and(is_inkscape));
        edits.extend(stale.map(|attribute| (xml::with_space(node, attribute.range()), Edit::Remove)));
        if !style.is_empty() {
            // Within an entity, only one kind of quote will do.
            let quote = if text[geometry.clone()].ends_with('\'') { '\'' } else { '"' };
            let (at, text) = match node.attribute_node("style") {
                Some(own) => (own.range_value().start, Escaped(&style).to_string()),
                None => (geometry.end, format!(" style={quote}{}{quote}", Escaped(&style))),
            };
            edits.push((at..at, Edit::Insert(text.into())));
        }
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        Self { edits }
    }
}

pub(super) fn rewrite<'a>(text: &str, shapes: impl Iterator<Item = (&'a Markup, BezPath)>) -> String {
    // A shape that is copied by <use> or an entity stands in the text once.
    let mut shapes: Vec<_> = shapes.collect();
    shapes.sort_by_key(|(markup, _)| markup.edits[0].0.start);
    shapes.dedup_by_key(|(markup, _)| markup.edits[0].0.start);
    let mut edits: Vec<_> =
        shapes.iter().flat_map(|(markup, path)| markup.edits.iter().map(move |edit| (edit, path))).collect();
    edits.sort_by_key(|((range, _), _)| range.start);
    let (mut out, mut done) = (String::with_capacity(text.len()), 0);
    for ((range, edit), path) in edits {
        out += &text[done..range.start];
        let old = &text[range.clone()];
        match edit {
            Edit::Insert(new) => out += new,
            Edit::Rename => out += "path",
            Edit::Remove => {}
            Edit::Geometry => {
                let space = if old.is_empty() { " " } else { &old[..old.len() - old.trim_start().len()] };
                let quote = if old.ends_with('\'') { '\'' } else { '"' };
                out += &format!("{space}d={quote}{}{quote}", PathData(path));
            }
        }
        done = range.end;
    }
    out + &text[done..]
}
