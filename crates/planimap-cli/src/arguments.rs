//! The command line's grammar.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};
use planimap::overlay::How;
use planimap::{Builder, Cap, FillRule, Join, Rounding};
use planimap_formats::{Limit, Limits};

use crate::format::Format;
use crate::values::{
    choice, distance, fill_rules, frame, hows, limit, miter_limit, number, numbers, roundings, size, step, tolerance,
};

/// The name of the one limit that is the library's, and no format's.
pub(crate) const SEGMENTS: &str = "segments";

/// Planar maps, booleans and overlap removal for SVG, fonts and GeoJSON, on a grid and free of crossings.
#[derive(Parser)]
#[command(name = "planimap", version, subcommand_value_name = "JOB", subcommand_help_heading = "Jobs")]
#[command(
    after_help = "With several files, each is one operand. With one, each filled shape or polygon feature is, in order."
)]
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
    /// Each filled shape or glyph on its own, with the same area and no crossing
    RemoveOverlaps {
        #[command(flatten)]
        inputs: Inputs,
        /// Write nothing, list the shapes or glyphs that overlap, and exit 1 if any does
        #[arg(long)]
        check: bool,
    },
    /// GeoJSON layers combined, each piece with the properties of the features over it
    Overlay(Layers),
    /// Filled shapes grown, or shrunk if R is negative; and the area within R of unfilled curves
    Offset(Offsetting),
    /// The points as far from X,Y as from the curves; with two inputs, from the curves of both
    Bisector(Bisecting),
    /// A map after a list of steps: draw, erase, paint, clean, cut, locate, undo and redo
    Edit {
        /// A text file with one step a line
        steps: PathBuf,
        /// Start from this saved map. If it has layers, the steps go to the one in front
        #[arg(long, value_name = "MAP")]
        from: Option<PathBuf>,
    },
    /// Print the script that completes this command in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub(crate) struct Inputs {
    /// .svg, .svgz or .geojson files, or - for standard input; for remove-overlaps also a .ufo font
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) files: Vec<PathBuf>,
    /// Use only the shape, group or feature with this id. Each id is one operand, in the order given
    #[arg(long = "id", value_name = "ID")]
    pub(crate) ids: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Layers {
    /// GeoJSON files of polygons, lines and points, or - for standard input
    #[arg(required = true, value_name = "LAYER")]
    pub(crate) files: Vec<PathBuf>,
    /// Which pieces to keep, as in GeoPandas
    #[arg(long, value_parser = hows(), default_value = "intersection")]
    pub(crate) how: How,
    /// Unite the pieces that agree in this property, and keep no other. It may be given several times
    #[arg(long, value_name = "PROPERTY")]
    pub(crate) dissolve: Vec<String>,
    /// Add the properties `area` and `length`, in the units of the coordinates
    #[arg(long)]
    pub(crate) measure: bool,
    /// Also keep the lines and points in which features merely touch or cross
    #[arg(long)]
    pub(crate) touches: bool,
}

#[derive(Args)]
pub(crate) struct Offsetting {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The distance, in the input's units
    #[arg(long, value_name = "R", value_parser = number, allow_hyphen_values = true)]
    pub(crate) radius: f64,
    /// What fills the outside of a corner
    #[arg(long, value_parser = choice(vec![("round", Join::Round), ("miter", Join::Miter(0.0)), ("bevel", Join::Bevel)]), default_value = "round")]
    pub(crate) join: Join,
    /// A miter that would be more than so many radii long becomes a bevel
    #[arg(long, value_name = "RATIO", value_parser = miter_limit, default_value = "4")]
    pub(crate) miter_limit: f64,
    /// What ends an open curve
    #[arg(long, value_parser = choice(vec![("round", Cap::Round), ("square", Cap::Square), ("butt", Cap::Butt)]), default_value = "round")]
    pub(crate) cap: Cap,
    /// Unite the buffers of all GeoJSON features, as is always done for drawings
    #[arg(long)]
    pub(crate) dissolve: bool,
    #[command(flatten)]
    pub(crate) boxes: Boxes,
}

#[derive(Args)]
pub(crate) struct Bisecting {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The point. Without it, give two inputs or two ids
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub(crate) point: Option<[f64; 2]>,
    /// Where to look [default: the viewBox, or the drawing with half its size around it]
    #[arg(long, value_name = "X,Y,WIDTH,HEIGHT", value_parser = frame, allow_hyphen_values = true)]
    pub(crate) frame: Option<[f64; 4]>,
    #[command(flatten)]
    pub(crate) boxes: Boxes,
}

#[derive(Args)]
pub(crate) struct Boxes {
    /// Also draw boxes that are proved to hold the exact answer
    #[arg(long = "boxes")]
    pub(crate) are_wanted: bool,
    /// The side of those boxes [default: 1/256 of the drawing]
    #[arg(long = "box-size", value_name = "SIZE", value_parser = size, requires = "are_wanted")]
    pub(crate) size: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Options {
    /// What to write: .svg, .svgz, .geojson, .ufo, .json for a saved map, or - for standard output
    #[arg(short, long, global = true, value_name = "OUTPUT")]
    pub(crate) output: Option<PathBuf>,
    /// Put results on multiples of STEP, in the input's units [default: a power of ten that suits the drawing]
    #[arg(long, global = true, value_name = "STEP", value_parser = step, allow_negative_numbers = true)]
    pub(crate) grid: Option<f64>,
    /// How curves are brought onto the grid [default: the first, but polyline for GeoJSON]
    #[arg(long, global = true, value_parser = roundings())]
    pub(crate) rounding: Option<Rounding>,
    /// Fill every shape by this rule, not by its own
    #[arg(long, global = true, value_name = "RULE", value_parser = fill_rules())]
    pub(crate) fill_rule: Option<FillRule>,
    /// How many steps a chord of the polyline rounding may lie from its curve [default: 0.5]
    #[arg(long, global = true, value_name = "STEPS", value_parser = tolerance, allow_negative_numbers = true)]
    pub(crate) tolerance: Option<f64>,
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Change a limit: file-size, decompressed-size, nesting, elements, expansion, output-size or segments
    #[arg(long = "limit", global = true, value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(Option<Limit>, usize)>,
    /// End standard error with a line of JSON: the time taken, the grid and the size of the result
    #[arg(long, global = true)]
    pub(crate) stats: bool,
}

impl Command {
    /// The rules that span several arguments.
    pub(crate) fn check_usage(&self) -> Result<(), clap::Error> {
        self.misuse().map_or(Ok(()), |message| Err(Self::command().error(ErrorKind::ArgumentConflict, message)))
    }

    fn misuse(&self) -> Option<&'static str> {
        if matches!(self.job, Job::Completions { .. } | Job::Man) {
            return self.options.output.as_ref().map(|_| "this is printed: leave out -o, and redirect it");
        }
        let (files, is_check) = (self.job.files(), matches!(self.job, Job::RemoveOverlaps { check: true, .. }));
        if files.iter().filter(|file| Format::of(file) == Some(Format::Standard)).count() > 1 {
            return Some("standard input can be read only once");
        }
        let is_font = files.iter().any(|file| Format::of(file) == Some(Format::Ufo));
        if is_font && matches!(&self.job, Job::RemoveOverlaps { inputs, .. } if !inputs.ids.is_empty()) {
            return Some("a font is always taken whole: leave out --id");
        }
        if matches!(self.job, Job::Edit { .. }) && self.options.fill_rule.is_some_and(|rule| rule != FillRule::NonZero)
        {
            return Some("a cut is always filled by the nonzero rule: leave out --fill-rule");
        }
        if let Job::Bisector(Bisecting { inputs, point: None, .. }) = &self.job
            && if inputs.ids.is_empty() { files.len() } else { inputs.ids.len() } != 2
        {
            return Some("a bisector needs --point X,Y, or two inputs, or two ids");
        }
        let output = match (&self.options.output, is_check) {
            (None, true) => return None,
            (Some(_), true) => return Some("--check writes nothing: leave out -o"),
            (None, false) => {
                return Some("name the file to write, as in -o OUTPUT.svg, or give -o - for standard output");
            }
            (Some(output), false) => Format::of(output),
        };
        let (fits, message) = match self.job {
            Job::RemoveOverlaps { .. } if files.len() > 1 => {
                (false, "remove-overlaps rewrites one document: give one INPUT")
            }
            Job::RemoveOverlaps { .. } if is_font => {
                (output == Some(Format::Ufo), "a font is written as a font: OUTPUT must end in .ufo")
            }
            Job::RemoveOverlaps { .. } => (
                matches!(output, Some(Format::Svg | Format::Svgz | Format::Standard)),
                "remove-overlaps rewrites an .svg or a .ufo as the same: convert other fonts to UFO, and mend GeoJSON with `overlay`",
            ),
            Job::Overlay(_) => (
                matches!(output, Some(Format::GeoJson | Format::GeoJsonLines | Format::Json | Format::Standard)),
                "an overlay has properties: OUTPUT must end in .geojson",
            ),
            Job::Edit { .. } => (
                matches!(output, Some(Format::Svg | Format::Svgz | Format::Json | Format::Standard)),
                "the format follows the extension: OUTPUT must end in .svg or .json",
            ),
            _ => (
                output.is_some_and(|output| {
                    output != Format::Ufo && (output != Format::Json || matches!(self.job, Job::Map { .. }))
                }),
                "the format follows the extension: OUTPUT must end in .svg, .svgz or .geojson, or for a map in .json",
            ),
        };
        (!fits).then_some(message)
    }
}

impl Job {
    fn files(&self) -> &[PathBuf] {
        match self {
            Self::Edit { .. } | Self::Completions { .. } | Self::Man => &[],
            Self::Overlay(layers) => &layers.files,
            Self::Map { inputs, .. }
            | Self::Offset(Offsetting { inputs, .. })
            | Self::Bisector(Bisecting { inputs, .. })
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
    pub(crate) fn format(&self) -> Option<Format> {
        self.output.as_deref().and_then(Format::of)
    }

    /// The settings but for the grid, which each job chooses.
    pub(crate) fn builder(&self) -> Builder {
        let builder = Builder::new().rounding(self.rounding.unwrap_or_default());
        let builder = self.tolerance.into_iter().fold(builder, Builder::tolerance);
        let builder = self.fill_rule.into_iter().fold(builder, Builder::fill_rule);
        self.segment_limit().into_iter().fold(builder, Builder::segment_limit)
    }

    pub(crate) fn segment_limit(&self) -> Option<usize> {
        self.limits.iter().rfind(|limit| limit.0.is_none()).map(|limit| limit.1)
    }

    /// The same with the grid, if one is given.
    pub(crate) fn builder_with_grid(&self) -> Builder {
        self.grid.into_iter().fold(self.builder(), Builder::grid)
    }

    pub(crate) fn limits(&self) -> Limits {
        let given = self.limits.iter().filter_map(|&(limit, value)| Some((limit?, value)));
        given.fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
    }
}
