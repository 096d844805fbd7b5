//! Shell completions and the man page, from the command line's grammar.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments::Command;
use crate::failure::Failure;
use crate::files;

pub(crate) fn print(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<(), Failure> {
    let mut text = Vec::new();
    write(&mut text).and_then(|()| files::print(&text)).map_err(|error| Failure::Write("-".into(), error))
}

pub(crate) fn completions(shell: Shell, text: &mut Vec<u8>) -> io::Result<()> {
    clap_complete::generate(shell, &mut Command::command(), "planimap", text);
    Ok(())
}

/// One page, with a section for each job.
pub(crate) fn page(text: &mut Vec<u8>) -> io::Result<()> {
    let whole = Man::new(Command::command());
    let sections =
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section];
    sections.into_iter().try_for_each(|section| section(&whole, text))?;
    writeln!(text, ".SH JOBS")?;
    for job in Command::command().get_subcommands() {
        let (own, mut parts) = (Man::new(job.clone().disable_help_flag(true)), Vec::new());
        own.render_description_section(&mut parts)?;
        own.render_options_section(&mut parts)?;
        writeln!(text, ".SS {}", job.get_name())?;
        let parts = String::from_utf8_lossy(&parts);
        parts.lines().filter(|line| !line.starts_with(".SH")).try_for_each(|line| writeln!(text, "{line}"))?;
    }
    whole.render_extra_section(text)?;
    writeln!(text, ".SH EXIT STATUS\n0 for success, 1 for input that cannot be used, and 2 for wrong usage.")
}
