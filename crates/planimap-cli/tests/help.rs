//! The flags, which every later release must still take, and what is generated from them.

use std::process::Command;

fn printed(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_planimap")).args(arguments).env("COLUMNS", "100").output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    String::from_utf8(output.stdout).unwrap()
}

fn jobs() -> Vec<String> {
    let help = printed(&["--help"]);
    let listed = help.lines().skip_while(|&line| line != "Jobs:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|&name| !name.is_empty() && name != "help").map(String::from).collect()
}

#[test]
#[cfg(all(feature = "bezier", feature = "polyline"))]
fn help_lists_every_flag() {
    let whole = printed(&["-h"]);
    let shared: Vec<_> = whole
        .lines()
        .map(str::split_whitespace)
        .filter_map(|mut words| words.find(|word| word.starts_with("--")))
        .collect();
    // An entry is a line that begins with its flag, and the lines that follow it.
    let own = |job: &String| {
        let (help, mut is_shared) = (printed(&[job, "-h"]), false);
        let is_own = |line: &&str| {
            if line.is_empty() || line.trim_start().starts_with('-') {
                is_shared = line.split_whitespace().take(2).any(|word| shared.contains(&word));
            }
            !is_shared
        };
        format!("\n== {job}\n{}\n", help.lines().filter(is_own).collect::<Vec<_>>().join("\n"))
    };
    insta::assert_snapshot!(whole.clone() + &jobs().iter().map(own).collect::<String>());
}

#[test]
fn the_man_page_and_the_completions_know_every_job() {
    let (page, jobs) = (printed(&["man"]), jobs());
    assert!(jobs.len() > 10 && jobs.iter().all(|job| page.contains(&format!(".SS {job}\n"))));
    assert!(page.contains(".TH planimap 1") && page.contains(r"\-\-radius"));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = printed(&["completions", shell]);
        assert!(jobs.iter().all(|job| script.contains(job)) && script.contains("close-gaps"), "{shell}");
    }
}
