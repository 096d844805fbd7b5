//! What elements refer to, and how much `<use>` would add.

use std::collections::{HashMap, HashSet};

use roxmltree::{Node, NodeId};

use super::svg_name;
use crate::{Error, Limit, Limits};

pub(super) struct References<'a> {
    /// The first element with each id.
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// The `<use>` elements that lead back to themselves, and so draw nothing.
    circular: HashSet<NodeId>,
    /// How often an element has been met. A circle makes that happen again.
    counted: usize,
}

/// What an element comes to once its `<use>` elements are filled in.
#[derive(Clone, Copy, Default)]
struct Cost {
    elements: usize,
    /// Of its attributes and those within it, with entities filled in.
    bytes: usize,
    copied_bytes: usize,
}

impl<'a> References<'a> {
    /// Fails, before anything is copied, if the copies would be over a limit.
    pub(super) fn new(root: Node<'a, 'a>, limits: &Limits) -> Result<Self, Error> {
        let by_id = root.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect();
        let mut references = Self { by_id, circular: HashSet::new(), counted: 0 };
        if root.descendants().any(|node| svg_name(node) == Some("use")) {
            references.cost(root, 1, &mut HashMap::new(), limits)?;
        }
        Ok(references)
    }

    pub(super) fn get(&self, id: &str) -> Option<Node<'a, 'a>> {
        self.by_id.get(id).copied()
    }

    /// What an element's `href` names, or why it cannot be followed.
    pub(super) fn target(&self, node: Node<'_, '_>) -> Result<Node<'a, 'a>, &'static str> {
        let href = |namespace: Option<&str>| {
            node.attributes().find(|one| one.name() == "href" && one.namespace() == namespace)
        };
        let href = href(None).or_else(|| href(Some("http://www.w3.org/1999/xlink"))).map_or("#", |href| href.value());
        let id = href.trim().strip_prefix('#').ok_or("a <use> of something outside the file")?;
        let target = self.get(id).ok_or("a <use> of an id that is not in the file")?;
        if self.circular.contains(&node.id()) { Err("a <use> that leads back to itself") } else { Ok(target) }
    }

    /// An element that is still being counted has no cost yet.
    fn cost(
        &mut self,
        node: Node<'a, 'a>,
        depth: usize,
        known: &mut HashMap<NodeId, Option<Cost>>,
        limits: &Limits,
    ) -> Result<Option<Cost>, Error> {
        // An element is met as a child, and each <use> meets one more.
        self.counted += 1;
        limits.check(Limit::Elements, self.counted / 2)?;
        if let Some(&cost) = known.get(&node.id()) {
            return Ok(cost);
        }
        // An empty element is no level of its own.
        limits.check(Limit::Nesting, depth - 1)?;
        known.insert(node.id(), None);
        let target = (svg_name(node) == Some("use")).then(|| self.target(node).ok()).flatten();
        let children = node.children().filter(|&child| !matches!(svg_name(child), None | Some("defs" | "symbol")));
        let mut cost = Cost { elements: 1, bytes: attribute_bytes(node), copied_bytes: 0 };
        for part in target.into_iter().chain(children) {
            let Some(inner) = self.cost(part, depth + 1, known, limits)? else {
                // The circle is broken at the nearest <use>.
                if Some(part) == target {
                    self.circular.insert(node.id());
                    continue;
                }
                known.remove(&node.id());
                return Ok(None);
            };
            cost.elements = cost.elements.saturating_add(inner.elements);
            cost.bytes = cost.bytes.saturating_add(inner.bytes);
            let copied = if Some(part) == target { inner.bytes } else { inner.copied_bytes };
            cost.copied_bytes = cost.copied_bytes.saturating_add(copied);
            limits.check(Limit::Elements, cost.elements)?;
            limits.check(Limit::Expansion, cost.copied_bytes)?;
        }
        known.insert(node.id(), Some(cost));
        Ok(Some(cost))
    }
}

pub(super) fn attribute_bytes(node: Node<'_, '_>) -> usize {
    node.attributes().map(|attribute| attribute.name().len() + attribute.value().len() + 4).sum()
}
