//! Style sheets, `style` attributes and the cascade.
//!
//! Rules are split here and only their selectors go to simplecss, so that nothing is skipped without a warning.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use roxmltree::Node;
use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

#[derive(Clone, Copy)]
struct Declaration<'a> {
    name: &'a str,
    value: &'a str,
    is_important: bool,
}

/// What the last part of a selector asks of an element, so that most rules are never tried.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Any,
    Root,
    Class(&'a str),
    Id(&'a str),
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    /// Each selector, and the position of its block.
    rules: Vec<(Selector<'a>, usize)>,
    blocks: Vec<Vec<Declaration<'a>>>,
    index: HashMap<Key<'a>, Vec<usize>>,
    /// The names that selectors ask of an earlier sibling, and the attributes that they look at.
    siblings: HashSet<&'a str>,
    attributes: HashSet<&'a str>,
    /// How many more steps working out styles may take. A few selectors can ask for any number.
    pub(super) allowance: Cell<usize>,
}

impl<'a> Sheet<'a> {
    /// Adds the rules of a `<style>`, and returns the kinds of those that it leaves out.
    pub(super) fn add(&mut self, mut text: &'a str) -> Vec<&'static str> {
        let mut skipped = Vec::new();
        while !text.is_empty() {
            let (prelude, stop, rest) = split(text, b"{;");
            let (block, _, rest) = if stop == Some(b'{') { split(rest, b"}") } else { ("", None, rest) };
            text = rest;
            match trim(prelude) {
                "" => {}
                at if ["@font-face", "@charset", "@namespace", "@keyframes"]
                    .iter()
                    .any(|idle| at.starts_with(idle)) => {}
                at if at.starts_with("@import") => skipped.push("a style sheet outside the file"),
                at if at.starts_with('@') => skipped.push("a CSS at-rule such as @media"),
                selectors => {
                    let unknown = list(selectors, b",").filter(|selector| self.add_rule(selector).is_none()).count();
                    skipped.extend((unknown > 0).then_some("a CSS selector beyond level 2"));
                    self.blocks.push(declarations(block).collect());
                }
            }
        }
        skipped
    }

    fn add_rule(&mut self, text: &'a str) -> Option<()> {
        let (is_root, text) = if text == ":root" { (true, "svg") } else { (false, text) };
        // Matching recurses into each part of a selector, so their number is bounded.
        let key = SelectorTokenizer::from(text).take(64).enumerate().try_fold(Key::Any, |key, (count, token)| {
            Some(match token.ok().filter(|_| count < 63)? {
                SelectorToken::ClassSelector(class) => Key::Class(class),
                SelectorToken::IdSelector(id) => Key::Id(id),
                SelectorToken::DescendantCombinator
                | SelectorToken::ChildCombinator
                | SelectorToken::AdjacentCombinator => Key::Any,
                _ => key,
            })
        })?;
        self.rules.push((Selector::parse(text)?, self.blocks.len()));
        self.note_names(text);
        let key = if is_root { Key::Root } else { key };
        self.index.entry(key).or_default().push(self.rules.len() - 1);
        Some(())
    }

    fn note_names(&mut self, selector: &'a str) {
        let mut name = None;
        for token in SelectorTokenizer::from(selector).map_while(Result::ok) {
            match token {
                SelectorToken::TypeSelector(own) => name = Some(own),
                SelectorToken::AdjacentCombinator => self.siblings.extend(name.take()),
                SelectorToken::DescendantCombinator | SelectorToken::ChildCombinator => name = None,
                SelectorToken::AttributeSelector(attribute, _) => _ = self.attributes.insert(attribute),
                _ => {}
            }
        }
    }

    /// Whether a selector may match otherwise once a shape is a `<path>` with new data, in a way that
    /// [`Self::style_as_path`] does not make up for.
    pub(super) fn depends_on_markup(&self, node: Node<'_, '_>) -> bool {
        let name = node.tag_name().name();
        let is_lost = |attribute: &&str| node.has_attribute(*attribute) && self.attributes.contains(attribute);
        let is_named =
            node.next_sibling_element().is_some() && [name, "path"].iter().any(|one| self.siblings.contains(one));
        self.attributes.contains("d")
            || (name != "path" && (is_named || super::geometry::ATTRIBUTES.iter().any(is_lost)))
    }

    /// Whether the allowance had so many steps left.
    pub(super) fn spend(&self, steps: usize) -> bool {
        spend(&self.allowance, steps)
    }

    pub(super) fn cascade(&self, node: Node<'a, 'a>) -> Cascade<'a> {
        let mut declared = self.declarations(&self.matching(node, node.tag_name().name()));
        declared.extend(node.attribute("style").into_iter().flat_map(declarations));
        declared.sort_by_key(|declaration| declaration.is_important);
        Cascade { node, declared }
    }

    /// Declarations that keep a basic shape's style as it is, once it is a `<path>` and other rules match it.
    pub(super) fn style_as_path(&self, node: Node<'a, 'a>) -> String {
        let [before, after] = [node.tag_name().name(), "path"].map(|name| self.matching(node, name));
        if before == after {
            return String::new();
        }
        let undone = self.declarations(&after).into_iter().map(|new| Declaration {
            value: node.attribute(new.name).unwrap_or("unset"),
            is_important: false,
            ..new
        });
        let written = |one: Declaration<'_>| {
            format!("{}:{}{};", one.name, one.value, if one.is_important { "!important" } else { "" })
        };
        undone.chain(self.declarations(&before)).map(written).take_while(|text| self.spend(text.len())).collect()
    }

    /// The rules for an element, were it to have this name, from the weakest.
    fn matching(&self, node: Node<'a, 'a>, name: &'a str) -> Vec<usize> {
        if self.rules.is_empty() {
            return Vec::new();
        }
        let classes = node.attribute("class").unwrap_or("").split_whitespace().map(Key::Class);
        let keys = classes
            .chain(node.attribute("id").map(Key::Id))
            .chain([Key::Any])
            .chain(node.parent_element().is_none().then_some(Key::Root));
        let subject = Subject { node, name, allowance: &self.allowance };
        let tried = keys.filter_map(|key| self.index.get(&key)).flatten().copied().take_while(|_| subject.spend(1));
        let mut found: Vec<usize> = tried.filter(|&rule| self.rules[rule].0.matches(&subject)).collect();
        found.sort_unstable_by_key(|&rule| (self.rules[rule].0.specificity(), rule));
        found.dedup();
        let size = |rule: usize| {
            self.blocks[self.rules[rule].1].iter().map(|one| 1 + (one.name.len() + one.value.len()) / 8).sum()
        };
        found.retain(|&rule| self.spend(size(rule)));
        found
    }

    fn declarations(&self, rules: &[usize]) -> Vec<Declaration<'a>> {
        rules.iter().flat_map(|&rule| &self.blocks[self.rules[rule].1]).copied().collect()
    }
}

/// What one element itself says of its properties.
pub(super) struct Cascade<'a> {
    node: Node<'a, 'a>,
    /// From the weakest.
    declared: Vec<Declaration<'a>>,
}

impl<'a> Cascade<'a> {
    /// The values that CSS gives a property, from the strongest.
    pub(super) fn declared(&self, name: &str) -> impl Iterator<Item = &'a str> {
        self.declared.iter().rev().filter(move |one| one.name.eq_ignore_ascii_case(name)).map(|one| one.value)
    }

    /// The strongest value that can be read, in CSS or in an attribute. Nothing, if the property is inherited.
    pub(super) fn get<T>(&self, name: &str, read: impl FnMut(&'a str) -> Option<T>) -> Option<T> {
        let values = self.declared(name).chain(self.node.attribute(name).map(str::trim));
        values.take_while(|value| !["inherit", "unset"].contains(value)).find_map(read)
    }

    /// The position of a property's value among some keywords.
    pub(super) fn keyword(&self, name: &str, keywords: &[&str]) -> Option<usize> {
        self.get(name, |value| keywords.iter().position(|keyword| keyword.eq_ignore_ascii_case(value)))
    }

    /// Whether a property has another value than `none`.
    pub(super) fn has(&self, name: &str) -> Option<bool> {
        self.get(name, |value| (!value.is_empty()).then(|| !value.eq_ignore_ascii_case("none")))
    }

    pub(super) fn has_variable(&self, name: &str) -> bool {
        self.get(name, Some).is_some_and(|value| value.contains("var("))
    }
}

fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    list(block, b";").filter_map(|declaration| {
        let (name, _, value) = split(declaration, b":");
        let (value, mark, priority) = split(value, b"!");
        let is_important = mark.is_some() && trim(priority).eq_ignore_ascii_case("important");
        Some(Declaration { name: trim(name), value: trim(value), is_important }).filter(|one| !one.value.is_empty())
    })
}

fn list<'a>(mut text: &'a str, separator: &'static [u8]) -> impl Iterator<Item = &'a str> {
    std::iter::from_fn(move || {
        let (item, _, rest) = split(Some(text).filter(|text| !text.is_empty())?, separator);
        text = rest;
        Some(trim(item))
    })
}

/// Splits at the first of some characters that is in no string, comment or bracket.
fn split<'a>(text: &'a str, stops: &[u8]) -> (&'a str, Option<u8>, &'a str) {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = text.as_bytes().get(at) {
        let length =
            |end: &str, from: usize| text[at + from..].find(end).map_or(text.len(), |found| from + found + end.len());
        at += match byte {
            _ if depth == 0 && stops.contains(&byte) => return (&text[..at], Some(byte), &text[at + 1..]),
            b'"' | b'\'' => length(&text[at..=at], 1),
            b'/' if text[at..].starts_with("/*") => length("*/", 2),
            b'\\' => 2,
            _ => {
                depth =
                    (depth + usize::from(b"([{".contains(&byte))).saturating_sub(usize::from(b")]}".contains(&byte)));
                1
            }
        };
    }
    (text, None, "")
}

/// Without white space and comments at its ends.
fn trim(mut text: &str) -> &str {
    loop {
        text = text.trim();
        text = if let Some(rest) = text.strip_prefix("/*") {
            rest.split_once("*/").map_or("", |(_, after)| after)
        } else if let Some(rest) = text.strip_prefix("<!--").or(text.strip_prefix("-->")) {
            rest
        } else if let Some((before, _)) = text.strip_suffix("*/").and_then(|rest| rest.rsplit_once("/*")) {
            before
        } else {
            return text;
        };
    }
}

fn spend(allowance: &Cell<usize>, steps: usize) -> bool {
    allowance.replace(allowance.get().saturating_sub(steps)) > steps
}

#[derive(Clone, Copy)]
struct Subject<'a, 's> {
    node: Node<'a, 'a>,
    name: &'a str,
    allowance: &'s Cell<usize>,
}

impl<'a> Subject<'a, '_> {
    fn spend(&self, steps: usize) -> bool {
        spend(self.allowance, steps)
    }

    fn go_to(&self, node: Option<Node<'a, 'a>>) -> Option<Self> {
        node.filter(|_| self.spend(1)).map(|node| Self { node, name: node.tag_name().name(), ..*self })
    }
}

impl simplecss::Element for Subject<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.go_to(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.go_to(self.node.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.name == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.node.attribute(name).is_some_and(|value| self.spend(value.len() / 16) && operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
