//! Bytes to text, by the rules of XML 1.0, appendix F; and places in text.

use std::fmt;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Error, ErrorKind};

/// A place in a file. Both numbers count from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The character on that line.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The position at the end of `text`, which begins at this one.
    pub(crate) fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((_, last)) => Self { line: self.line + text.matches('\n').count(), column: 1 + last.chars().count() },
            None => Self { column: self.column + text.chars().count(), ..self },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Finds the positions of byte offsets in any order, each from a milestone shortly before it.
pub(crate) struct Positions<'a> {
    text: &'a str,
    milestones: Vec<(usize, Position)>,
}

impl<'a> Positions<'a> {
    const SPACING: usize = 512;

    pub(crate) fn new(text: &'a str) -> Self {
        let next = |&(from, position): &(usize, Position)| {
            let to = (from + Self::SPACING..text.len()).find(|&to| text.is_char_boundary(to))?;
            Some((to, position.after(&text[from..to])))
        };
        Self { text, milestones: std::iter::successors(Some((0, Position::START)), next).collect() }
    }

    pub(crate) fn at(&self, offset: usize) -> Position {
        let (from, position) = self.milestones[self.milestones.partition_point(|stone| stone.0 <= offset) - 1];
        position.after(&self.text[from..offset])
    }
}

/// The text, with a declaration that is true of it once it is written as UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    if matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(Error::invalid("the text is in UTF-32: save it as UTF-8"));
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [0, 1..=127, ..]) => (UTF_16BE, 0),
        (None, [1..=127, 0, ..]) => (UTF_16LE, 0),
        (None, _) => (declared_encoding(bytes)?, 0),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_damaged {
        let position = Position::START.after(text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or(""));
        return Err(Error::from(ErrorKind::Encoding(encoding.name())).at(position));
    }
    let mut text = text.into_owned();
    if let Some(label) =
        encoding_label(text.as_bytes()).filter(|label| !text[label.clone()].eq_ignore_ascii_case("UTF-8"))
    {
        text.replace_range(label, "UTF-8");
    }
    Ok(text)
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, Error> {
    let Some(label) = encoding_label(bytes).map(|label| &bytes[label]) else { return Ok(UTF_8) };
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    let unknown = || Error::invalid(format!("the encoding {:?} is not known", String::from_utf8_lossy(label)));
    Encoding::for_label_no_replacement(label).map(Encoding::output_encoding).ok_or_else(unknown)
}

fn encoding_label(bytes: &[u8]) -> Option<Range<usize>> {
    let declaration = bytes
        .split(|&byte| byte == b'>')
        .next()
        .filter(|tag| tag.starts_with(b"<?xml") && tag.get(5).is_some_and(u8::is_ascii_whitespace))?;
    let name = declaration.windows(8).position(|word| word == b"encoding")?;
    let quote_from =
        |from: usize| declaration[from..].iter().position(|byte| b"\"'".contains(byte)).map(|at| from + at);
    let start = quote_from(name)? + 1;
    Some(start..quote_from(start)?)
}
