//! Compiles `planimap-sketch` to WebAssembly, and wraps it as a JavaScript package.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::process::{answer, cargo, execute, target};

const TARGET: &str = "wasm32-unknown-unknown";
const MISSING: &str = "Rust's WebAssembly target is missing. Run `rustup target add wasm32-unknown-unknown`.\n\
    Where rustup cannot fetch it, Debian's packages will do: `apt install rustc-web cargo-web rust-web-src`.";

pub(super) fn build(package: &Path) -> Result<()> {
    let mut cargo = with_target().or_else(with_debian_sources).context(MISSING)?;
    cargo.args(["--locked", "-p", "planimap-sketch", "--profile", "wasm", "--target", TARGET]);
    execute(cargo.arg("--target-dir").arg(target()))?;
    let mut bindgen = Bindgen::new();
    bindgen.input_path(target().join(TARGET).join("wasm/planimap_sketch.wasm")).out_name("planimap").web(true)?;
    bindgen.typescript(true).omit_default_module_path(false).remove_name_section(true).generate(package)?;
    let manifest = serde_json::json!({
        "name": "planimap",
        "version": env!("CARGO_PKG_VERSION"),
        "description": "Planar maps, booleans and offsets of Bézier curves, on WebAssembly",
        "license": env!("CARGO_PKG_LICENSE"),
        "type": "module",
        "main": "planimap.js",
        "types": "planimap.d.ts",
    });
    Ok(fs::write(package.join("package.json"), format!("{manifest:#}\n"))?)
}

fn printed(rustc: &str, what: &str) -> Option<PathBuf> {
    answer(Command::new(rustc).args(["--print", what])).map(PathBuf::from)
}

fn with_target() -> Option<Command> {
    let mut cargo = cargo();
    cargo.arg("build");
    printed("rustc", "sysroot")?.join("lib/rustlib").join(TARGET).is_dir().then_some(cargo)
}

/// Debian's compiler, which builds the standard library from its sources, with the linker of the usual toolchain.
fn with_debian_sources() -> Option<Command> {
    let sources = printed("/usr/bin/rustc", "sysroot")?.join("lib/rustlib/src/rust/library");
    let linker = printed("rustc", "target-libdir")?.with_file_name("bin/rust-lld");
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.current_dir(crate::workspace()).args(["build", "-Zbuild-std=std,panic_abort"]);
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", &linker);
    (sources.is_dir() && linker.is_file() && Path::new("/usr/bin/cargo").is_file()).then_some(cargo)
}
