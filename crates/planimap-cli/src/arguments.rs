//! The command line's grammar.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};
use planimap::{Builder, FillRule, Rounding};

use crate::files;

/// Planar maps, booleans and overlap removal for SVG drawings, on a grid and free of crossings.
#[derive(Parser)]
#[command(name = "planimap", version, subcommand_value_name = "JOB", subcommand_help_heading = "Jobs")]
#[command(after_help = "With several files, each is one operand. With one, each filled shape is, in document order.")]
pub(crate) struct Command {
    #[command(subcommand)]
    pub(crate) job: Job,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Subcommand)]
pub(crate) enum Job {
    /// The planar map of every curve, filled or not, open or closed
    Map {
        #[command(flatten)]
        inputs: Inputs,
        /// Join open ends that stop within D of a curve, or of each other
        #[arg(long, value_name = "D", value_parser = distance, allow_negative_numbers = true)]
        close_gaps: Option<f64>,
    },
    /// The area in any operand
    Union(Inputs),
    /// The area in all operands
    Intersect(Inputs),
    /// The first operand without the others
    Subtract(Inputs),
    /// The area in an odd number of operands
    Xor(Inputs),
    /// Each piece of the overlaid operands, painted as the topmost one over it
    Divide(Inputs),
    /// The parts of the curves, open ones too, inside the last operand
    Clip {
        #[command(flatten)]
        inputs: Inputs,
        /// Keep the parts outside instead
        #[arg(long)]
        outside: bool,
    },
    /// Each filled shape on its own, with the same area and no crossing
    RemoveOverlaps {
        #[command(flatten)]
        inputs: Inputs,
        /// Write nothing, list the shapes that overlap, and exit 1 if any does
        #[arg(long)]
        check: bool,
    },
    /// A map after a list of steps: draw, erase, paint, clean, cut, locate, undo and redo
    Edit {
        /// A text file with one step a line
        steps: PathBuf,
        /// Start from this saved map
        #[arg(long, value_name = "MAP")]
        from: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(crate) struct Inputs {
    /// SVG files
    #[arg(required = true, value_name = "INPUT")]
    files: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The file to write: .svg, or .json to save the map of `map` or `edit`
    #[arg(short, long, global = true, value_name = "OUTPUT")]
    pub(crate) output: Option<PathBuf>,
    /// Put results on multiples of STEP, in the input's units [default: a power of ten that suits the drawing]
    #[arg(long, global = true, value_name = "STEP", value_parser = step, allow_negative_numbers = true)]
    pub(crate) grid: Option<f64>,
    /// How curves are brought onto the grid [default: the first]
    #[arg(long, global = true, value_parser = roundings())]
    pub(crate) rounding: Option<Rounding>,
    /// Fill every shape by this rule, not by its own
    #[arg(long, global = true, value_name = "RULE", value_parser = fill_rules())]
    pub(crate) fill_rule: Option<FillRule>,
    /// How many steps a chord of the polyline rounding may lie from its curve [default: 0.5]
    #[arg(long, global = true, value_name = "STEPS", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// End standard error with a line of JSON: the time taken, the grid and the size of the result
    #[arg(long, global = true)]
    pub(crate) stats: bool,
}

impl Command {
    /// The rules that span several arguments.
    pub(crate) fn check_usage(&self) -> Result<(), clap::Error> {
        let refuse = |kind: ErrorKind, message: &str| Err(Self::command().error(kind, message));
        match (&self.job, &self.options.output) {
            (Job::RemoveOverlaps { check: true, .. }, None) => Ok(()),
            (Job::RemoveOverlaps { check: true, .. }, Some(_)) => {
                refuse(ErrorKind::ArgumentConflict, "--check writes nothing: leave out -o")
            }
            (_, None) => refuse(ErrorKind::MissingRequiredArgument, "name the file to write: -o OUTPUT.svg"),
            (Job::Map { .. } | Job::Edit { .. }, _) if self.options.saves_map() => Ok(()),
            (_, Some(output)) if !files::ends_in(output, "svg") => refuse(
                ErrorKind::InvalidValue,
                "the format follows the extension: OUTPUT must end in .svg, or for a map in .json",
            ),
            (Job::RemoveOverlaps { inputs, .. }, _) if inputs.files.len() > 1 => {
                refuse(ErrorKind::TooManyValues, "remove-overlaps rewrites one document: give one INPUT")
            }
            _ => Ok(()),
        }
    }
}

impl Job {
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        match self {
            Self::Edit { .. } => &[],
            Self::Map { inputs, .. }
            | Self::Union(inputs)
            | Self::Intersect(inputs)
            | Self::Subtract(inputs)
            | Self::Xor(inputs)
            | Self::Divide(inputs)
            | Self::Clip { inputs, .. }
            | Self::RemoveOverlaps { inputs, .. } => &inputs.files,
        }
    }
}

impl Options {
    pub(crate) fn saves_map(&self) -> bool {
        self.output.as_ref().is_some_and(|output| files::ends_in(output, "json"))
    }

    /// The settings but for the grid, which each job chooses.
    pub(crate) fn builder(&self) -> Builder {
        self.tolerance.into_iter().fold(Builder::new().rounding(self.rounding.unwrap_or_default()), Builder::tolerance)
    }
}

fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|distance: &f64| distance.is_finite() && *distance >= 0.0)
        .ok_or("not a finite distance of zero or more")
}

fn step(text: &str) -> Result<f64, String> {
    setting(text, Builder::grid)
}

fn tolerance(text: &str) -> Result<f64, String> {
    setting(text, Builder::tolerance)
}

/// A number that the library accepts for a setting.
fn setting(text: &str, set: fn(Builder, f64) -> Builder) -> Result<f64, String> {
    let value: f64 = text.parse().map_err(|_| "not a number")?;
    set(Builder::new(), value).step_for([] as [planimap::Curves; 0]).map(|_| value).map_err(|error| error.to_string())
}

fn roundings() -> impl TypedValueParser<Value = Rounding> {
    choice(Rounding::ALL.iter().map(|&rounding| (rounding.name(), rounding)).collect())
}

fn fill_rules() -> impl TypedValueParser<Value = FillRule> {
    use FillRule::{EvenOdd, Negative, NonZero, Positive};
    choice(vec![("nonzero", NonZero), ("evenodd", EvenOdd), ("positive", Positive), ("negative", Negative)])
}

fn choice<T: Copy + Send + Sync + 'static>(named: Vec<(&'static str, T)>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(named.iter().map(|(name, _)| name)).try_map(move |given| {
        named.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("not a choice")
    })
}
