//! XML within the limits. No external entity or DTD is ever opened.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::ops::Range;

use roxmltree::{Document, Node, ParsingOptions};

use crate::{Error, Limit, Limits, Position};

/// The parser refuses entities that refer to each other more deeply than this.
const ENTITY_LEVELS: usize = 10;

pub(crate) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Document<'a>, Error> {
    let entities = entities(text);
    let (own, added) = (Size::of(text, limits)?, Size::of_references(text, &entities));
    limits.check(Limit::Expansion, added.bytes)?;
    limits.check(Limit::Elements, own.elements.saturating_add(added.elements))?;
    limits.check(Limit::Nesting, own.depth + added.depth)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let (at, message) = (error.pos(), error.to_string());
        let suffix = format!(" at {at}");
        // The parser names no place for a file that ends too soon.
        let position = match message.contains(&suffix) {
            true => Position { line: at.row as usize, column: at.col as usize },
            false => Position::START.after(text),
        };
        let cause = message.replace(&suffix, "").replace(char::is_control, " ");
        Error::invalid(format!("broken XML: {cause}")).at(position)
    })
}

/// What some markup would make the parser build.
#[derive(Clone, Copy, Default)]
struct Size {
    bytes: usize,
    elements: usize,
    depth: usize,
}

impl Size {
    /// Counts opening and closing tags, without building anything.
    fn of(text: &str, limits: &Limits) -> Result<Self, Error> {
        let elements = text.as_bytes().windows(2).filter(|pair| pair[0] == b'<' && pair[1] != b'/').count();
        let (mut size, mut depth, mut rest) = (Self { bytes: text.len(), elements, depth: 0 }, 0usize, text);
        while let Some(start) = rest.find('<') {
            let tag = &rest[start + 1..];
            let past = |end: &str| tag.find(end).map_or("", |at| &tag[at + end.len()..]);
            rest = match tag.as_bytes() {
                [b'!', b'-', b'-', ..] => tag[3..].split_once("-->").map_or("", |(_, after)| after),
                [b'!', b'[', ..] => past("]]>"),
                [b'?', ..] => past("?>"),
                // A literal may hold anything.
                [b'!', ..] => past_literals(tag, &['"', '\'', '>', '[']),
                [b'/', ..] => {
                    depth = depth.saturating_sub(1);
                    tag
                }
                _ => {
                    let inside = past_literals(tag, &['"', '\'', '>']);
                    depth += usize::from(!inside.split_once('>').is_some_and(|(before, _)| before.ends_with('/')));
                    inside
                }
            };
            size.depth = size.depth.max(depth);
            let here = || Position::START.after(&text[..text.len() - tag.len() - 1]);
            limits.check(Limit::Nesting, depth).map_err(|error| error.at(here()))?;
        }
        Ok(size)
    }

    /// What the references in some text stand for. The parser looks through all entities for each.
    fn of_references(text: &str, entities: &HashMap<&str, Self>) -> Self {
        let names =
            text.split('&').skip(1).take_while(|_| !entities.is_empty()).filter_map(|rest| rest.split_once(';'));
        names.filter_map(|(name, _)| entities.get(name)).fold(Self::default(), |all, one| Self {
            depth: all.depth.max(one.depth),
            ..all.around(Self { bytes: one.bytes.saturating_add(entities.len() / 4), ..*one })
        })
    }

    fn around(self, inner: Self) -> Self {
        Self {
            bytes: self.bytes.saturating_add(inner.bytes),
            elements: self.elements.saturating_add(inner.elements),
            depth: self.depth + inner.depth,
        }
    }
}

/// What follows the last quoted literal of a tag. `stops` are the two quotes, and then what ends the tag.
fn past_literals<'a>(mut tag: &'a str, stops: &[char]) -> &'a str {
    while let Some((at, quote)) = tag.match_indices(stops).next().filter(|(_, found)| found.starts_with(&stops[..2])) {
        tag = tag[at + 1..].split_once(quote).map_or("", |(_, after)| after);
    }
    tag
}

/// A bound on what each entity stands for. All that looks like a declaration counts, so that no comment can hide one.
fn entities(text: &str) -> HashMap<&str, Size> {
    let unlimited = Limits::default().with(Limit::Nesting, usize::MAX);
    let declaration = |(start, keyword): (usize, &str)| {
        let rest = text[start + keyword.len()..].trim_start_matches(|c: char| c.is_whitespace() || c == '%');
        let (name, rest) = rest.split_at(rest.find(|c: char| c.is_whitespace() || "<\"'".contains(c))?);
        let quote = rest.trim_start().chars().next().filter(|quote| ['"', '\''].contains(quote))?;
        let value = rest.trim_start()[1..].split(quote).next()?;
        Some((name, value, Size::of(value, &unlimited).unwrap_or_default()))
    };
    let declared: Vec<_> = text.match_indices("<!ENTITY").filter_map(declaration).collect();
    let mut sizes = HashMap::new();
    for _ in 0..=ENTITY_LEVELS {
        let mut deeper: HashMap<&str, Size> = HashMap::new();
        for &(name, value, own) in &declared {
            let all = deeper.entry(name).or_default();
            *all = all.around(own).around(Size::of_references(value, &sizes));
        }
        sizes = deeper;
    }
    sizes
}

/// The text of an element or attribute, with the white space before it.
pub(crate) fn with_space(node: Node<'_, '_>, range: Range<usize>) -> Range<usize> {
    node.document().input_text()[..range.start].trim_end().len()..range.end
}

/// Text that is safe in an attribute, between quotes of either kind.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' | '\n' | '\r' | '\t' => write!(f, "&#{};", u32::from(c)),
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => Ok(()),
            c => f.write_char(c),
        })
    }
}
