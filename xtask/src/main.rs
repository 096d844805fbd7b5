//! The project's longer checks: `cargo xtask --help`.

mod corpus;
mod difference;
mod golden;
mod package;
mod pictures;
mod process;
mod sketch;
mod soak;
// The property tests use the parts that xtask does not.
#[allow(dead_code)]
#[path = "../../crates/planimap/tests/support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Run fixtures/ through each rounding, validate the results, and compare them with the golden files
    Golden {
        /// Write the valid results as the new golden files
        #[arg(long)]
        bless: bool,
    },
    /// Run other projects' drawings, fonts and layers, and compare the results with what they expect
    Corpus {
        /// A folder that holds the sets that docs/testing.md lists
        dir: PathBuf,
    },
    /// Package the crates, and use them outside the checkout, from the packages and from a git URL
    Package,
    /// Build the sketching editor, and serve it on localhost
    Sketch(sketch::Arguments),
    /// Run many seeded drawings through the Bézier rounding, and report how often it needed a repair or the last resort
    Soak {
        /// Which drawings
        #[arg(long, value_enum, default_value = "small")]
        kind: soak::Kind,
        /// How many drawings [default: a million small ones, or 20,000 bundles]
        #[arg(long)]
        count: Option<usize>,
        /// The first seed
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// Only drawings that are 2^EXPONENT steps across, of the sizes that the report lists
        #[arg(long, value_name = "EXPONENT")]
        size: Option<i32>,
        /// Print the first drawing, in the form that fixtures/regressions holds, and run nothing
        #[arg(long)]
        print: bool,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Golden { bless } => golden::run(&workspace().join("fixtures"), &workspace().join("target/golden"), bless),
        Task::Corpus { dir } => corpus::run(&dir),
        Task::Package => package::run(),
        Task::Sketch(arguments) => sketch::run(&arguments),
        Task::Soak { kind, seed, size, print: true, .. } => {
            print!("{:?}", kind.drawing(soak::seeds(seed, 1, size)?[0]));
            Ok(())
        }
        Task::Soak { kind, count, seed, size, .. } => soak::run(
            kind,
            soak::seeds(seed, count.unwrap_or(kind.usual_count()), size)?,
            &workspace().join("target/soak"),
        ),
    }
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).map(Path::to_owned).unwrap_or_default()
}

/// The entries of a folder, in order.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        anyhow::Context::with_context(std::fs::read_dir(folder), || format!("cannot list {}", folder.display()))?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The entries with an extension in a folder and below, in order.
fn find(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in entries(folder)? {
        if entry.extension().is_some_and(|own| own == extension) {
            found.push(entry);
        } else if entry.is_dir() {
            found.extend(find(&entry, extension)?);
        }
    }
    Ok(found)
}

/// The last part of a path, without its extension.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
