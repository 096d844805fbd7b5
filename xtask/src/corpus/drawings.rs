//! Files of drawing programs and of resvg's tests: each is read as resvg reads it, or gets a message with the cause.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use planimap_formats::svg::Document;
use rayon::prelude::*;

use crate::{find, pictures, stem};

/// The files that get a message: their names, a part of it, and whether the picture is then allowed to differ.
const MESSAGES: &str = include_str!("messages.tsv");

pub(super) fn run(dir: &Path) -> Result<()> {
    let files = [find(&dir.join("svg-editors"), "svg")?, find(&dir.join("resvg"), "svg")?].concat();
    let verdicts: Vec<_> =
        files.par_iter().map(|file| check(file).with_context(|| file.display().to_string())).collect();
    super::tally("drawings", verdicts)
}

fn check(file: &Path) -> Result<()> {
    let (bytes, mut rows) = (std::fs::read(file)?, MESSAGES.lines().map(|line| line.split('\t').collect::<Vec<_>>()));
    let expected = rows.find(|row| row[0] == stem(file));
    let messages = match Document::parse(&bytes) {
        Ok(document) => document.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => vec![error.to_string()],
    };
    let is_as_expected = match (&expected, &messages[..]) {
        (Some(row), [message]) => message.contains(row[1]),
        (row, messages) => row.is_none() && messages.is_empty(),
    };
    ensure!(is_as_expected, "the messages are {messages:?}, where {expected:?} is listed");
    if expected.is_none_or(|row| row[2] == "same") {
        pictures::check_reading(&bytes)?;
        pictures::check_rewriting(&bytes)?;
    }
    Ok(())
}
