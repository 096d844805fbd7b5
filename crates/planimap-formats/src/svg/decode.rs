//! Bytes to text, by the rules of XML 1.0, appendix F.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Error, ErrorKind, Position};

/// The text, with a declaration that is true of it once it is written as UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [0, 1..=127, ..]) => (UTF_16BE, 0),
        (None, [1..=127, 0, ..]) => (UTF_16LE, 0),
        (None, _) => (declared_encoding(bytes)?, 0),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_damaged {
        let position = Position::START.after(text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or(""));
        return Err(Error { position, kind: ErrorKind::Encoding(encoding.name()) });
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
    Encoding::for_label_no_replacement(label).map(Encoding::output_encoding).ok_or_else(|| Error {
        position: Position::START,
        kind: ErrorKind::UnknownEncoding(String::from_utf8_lossy(label).into_owned()),
    })
}

fn encoding_label(bytes: &[u8]) -> Option<Range<usize>> {
    let declaration = bytes.split(|&byte| byte == b'>').next().filter(|tag| tag.starts_with(b"<?xml"))?;
    let name = declaration.windows(8).position(|word| word == b"encoding")?;
    let quote_from =
        |from: usize| declaration[from..].iter().position(|byte| b"\"'".contains(byte)).map(|at| from + at);
    let start = quote_from(name)? + 1;
    Some(start..quote_from(start)?)
}
