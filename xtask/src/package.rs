//! Uses the crates as a stranger would: outside the checkout, from their packages and from a git URL.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{answer, cargo, execute, target};
use crate::workspace;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const PUBLISHED: [&str; 10] = [
    "planimap",
    "planimap-cli",
    "planimap-curve",
    "planimap-exact",
    "planimap-flatten",
    "planimap-formats",
    "planimap-offset",
    "planimap-polyline",
    "planimap-snap",
    "planimap-topology",
];

pub(crate) fn run() -> Result<()> {
    let packages = PUBLISHED.into_iter().flat_map(|name| ["-p", name]);
    execute(cargo().args(["package", "--locked", "--allow-dirty"]).args(packages))?;

    let scratch = tempfile::tempdir()?;
    let (folder, mut patches) = (scratch.path(), String::from("[patch.crates-io]\n"));
    let unpacked = |name: &str| folder.join(format!("{name}-{VERSION}"));
    for name in PUBLISHED {
        let package = target().join(format!("package/{name}-{VERSION}.crate"));
        execute(Command::new("tar").arg("-xzf").arg(package).current_dir(folder))?;
        ensure!(unpacked(name).join("LICENSE-MIT").is_file(), "{name} has no licence");
        patches += &format!("{name} = {{ path = '{}' }}\n", unpacked(name).display());
    }
    // The packages stand in for the registry.
    fs::create_dir(folder.join(".cargo"))?;
    fs::write(folder.join(".cargo/config.toml"), patches)?;
    try_as_user(folder, &format!("'{VERSION}'"), &["--path", &unpacked("planimap-cli").to_string_lossy()])?;

    let url = format!("file://{}", workspace().display());
    try_as_user(tempfile::tempdir()?.path(), &format!("{{ git = '{url}' }}"), &["--git", &url, "planimap-cli"])?;
    println!("package: the README's program and command work from the packages, and from git");
    Ok(())
}

/// Runs the README's program with a dependency, and its command after an installation.
fn try_as_user(folder: &Path, dependency: &str, source: &[&str]) -> Result<()> {
    let readme = fs::read_to_string(workspace().join("README.md"))?;
    let lines = readme.split("```rust\n").nth(1).and_then(|rest| rest.split("```").next()).context("no example")?;
    let user = folder.join("user");
    fs::create_dir_all(user.join("src"))?;
    fs::write(user.join("src/main.rs"), format!("fn main() -> Result<(), planimap::Error> {{\n{lines}Ok(())\n}}\n"))?;
    let manifest = format!("[package]\nname = 'user'\nedition = '2024'\n[dependencies]\nplanimap = {dependency}\n");
    fs::write(user.join("Cargo.toml"), manifest)?;
    let cargo = || {
        let mut cargo = cargo();
        cargo.current_dir(&user).env("CARGO_TARGET_DIR", target().join("user"));
        cargo
    };
    execute(cargo().arg("build"))?;
    let path = answer(cargo().arg("run")).context("the README's program fails")?;
    ensure!(path.starts_with('M') && path.contains('C'), "the README's program prints {path:?}");

    execute(cargo().args(["install", "--debug", "--root"]).arg(folder).args(source))?;
    let mut command = Command::new(folder.join("bin/planimap"));
    command.arg("map").arg(workspace().join("fixtures/drawings/garden.svg")).args(["--grid", "0.1", "-o", "-"]);
    let golden = fs::read_to_string(workspace().join("fixtures/golden/bezier/garden.map.svg"))?;
    ensure!(answer(&mut command).as_deref() == Some(golden.trim()), "the installed command gives another map");
    Ok(())
}
