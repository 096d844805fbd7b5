//! A write that fails halfway, or whose process is killed halfway, leaves the old output as it was.

#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures");

/// Runs the command in a shell, after some commands of that.
fn run(folder: &Path, before: &str, arguments: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!(r#"ulimit -c 0; {before}; exec "$0" {arguments}"#)).arg(env!("CARGO_BIN_EXE_planimap"));
    shell.env("F", FIXTURES).current_dir(folder).output().unwrap()
}

fn contents(path: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| contents(&entry.unwrap().path())).collect(),
        Err(_) => [(path.into(), fs::read(path).unwrap())].into(),
    }
}

#[test]
fn the_old_output_survives() {
    let jobs = [
        (r#"map "$F/drawings/garden.svg""#, "out.svg"),
        (r#"map "$F/drawings/garden.svg""#, "out.svgz"),
        (r#"map "$F/drawings/garden.svg""#, "out.json"),
        (r#"map "$F/guides/soils.geojson" "$F/guides/fields.geojson""#, "out.geojson"),
        (r#"remove-overlaps "$F/guides/Sample.ufo""#, "out.ufo"),
    ];
    for (job, output) in jobs {
        let folder = tempfile::tempdir().unwrap();
        let (folder, job) = (folder.path(), format!("{job} -o {output}"));
        assert!(run(folder, ":", &job).status.success());
        let old = contents(folder);
        // Files may have 512 bytes. The system kills a process that writes more, unless that ignores the signal.
        let (limit, again) = ("ulimit -f 1", format!("{job} --grid 0.0005"));
        let refused = run(folder, &format!("trap '' XFSZ; {limit}"), &again);
        let message = String::from_utf8_lossy(&refused.stderr);
        assert!(
            refused.status.code() == Some(1) && message.contains(output) && message.contains("too large"),
            "{message}"
        );
        assert_eq!(contents(folder), old);

        assert!(run(folder, limit, &again).status.signal().is_some(), "{output}");
        assert_eq!(contents(&folder.join(output)), old);
        assert!(
            contents(folder).iter().any(|(file, bytes)| !old.contains_key(file) && bytes.len() == 512),
            "no draft was begun"
        );
        assert!(run(folder, ":", &again).status.success());
    }
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let output = run(folder.path(), "mkfifo out.svg; { cat out.svg & }", r#"map "$F/cases/loop.small.svg" -o out.svg"#);
    assert!(output.stdout.starts_with(b"<svg") && !folder.path().join("out.svg").is_file());
}
