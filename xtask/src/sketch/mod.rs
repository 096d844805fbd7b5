//! Builds the editor and the JavaScript package under it, and serves, tests or times them.

mod wasm;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::process::{answer, cargo, execute, target};
use crate::{entries, workspace};

const NODE: &str = "Install Node.js 20.19 or later, with npm.";
const BROWSERS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "chrome"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Only build: the page into sketch/build/site, and the JavaScript package into sketch/pkg
    #[arg(long, group = "mode")]
    build: bool,
    /// Check the TypeScript, test the package, and drive the page in headless Chromium
    #[arg(long, group = "mode")]
    test: bool,
    /// Time strokes on a drawing of 10,000 edges, in headless Chromium
    #[arg(long, group = "mode")]
    bench: bool,
    /// The port to serve on. The browser keeps its work for each port
    #[arg(long, default_value_t = 8642)]
    port: u16,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let browser = (arguments.test || arguments.bench).then(find_browser).transpose()?;
    let folder = workspace().join("sketch");
    let site = build(&folder)?;
    if arguments.build {
        println!("The page is in {}, and the package in {}", site.display(), folder.join("pkg").display());
        return Ok(());
    }
    let Some(browser) = browser else {
        return execute(Command::new("node").current_dir(&folder).arg("serve.js").arg(arguments.port.to_string()));
    };
    if arguments.test {
        execute(npm(&folder).args(["run", "-s", "check"]))?;
        execute(cargo().args(["build", "--locked", "-p", "planimap-cli"]))?;
    }
    let command_line = target().join("debug/planimap").with_extension(env::consts::EXE_EXTENSION);
    let mut script = npm(&folder);
    script.args(["run", "-s", if arguments.test { "test" } else { "bench" }]);
    execute(script.env("CHROMIUM", browser).env("PLANIMAP", command_line))
}

/// Returns the folder of the page.
fn build(folder: &Path) -> Result<PathBuf> {
    let version =
        answer(Command::new("node").arg("--version")).with_context(|| format!("There is no `node`. {NODE}"))?;
    let numbers: Vec<u32> = version.trim_start_matches('v').split('.').filter_map(|part| part.parse().ok()).collect();
    ensure!(numbers[..] >= [20, 19][..], "Node.js is {version}. {NODE}");
    answer(npm(folder).arg("--version")).with_context(|| format!("There is no `npm`. {NODE}"))?;
    let (package, site) = (folder.join("pkg"), folder.join("build/site"));
    wasm::build(&package)?;

    let changed = |file: &str| fs::metadata(folder.join(file)).and_then(|file| file.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        execute(npm(folder).args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
    }
    execute(npm(folder).args(["run", "-s", "build"]))?;
    for file in entries(&folder.join("static"))?.into_iter().chain([package.join("planimap_bg.wasm")]) {
        fs::copy(&file, site.join(file.file_name().unwrap_or_default()))?;
    }
    Ok(site)
}

fn find_browser() -> Result<PathBuf> {
    let on_path =
        |name| env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(|file| file.is_file());
    env::var_os("CHROMIUM").map(PathBuf::from).or_else(|| BROWSERS.into_iter().find_map(on_path)).context(
        "There is no Chromium on the PATH. Install it (on Debian: `apt install chromium`), or set CHROMIUM to a Chrome.",
    )
}

fn npm(folder: &Path) -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.current_dir(folder);
    npm
}
