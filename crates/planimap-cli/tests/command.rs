//! The binary, run as a user runs it.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use planimap::Rounding;
use tempfile::TempDir;

struct Folder(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    /// Holds `a.svg` with two filled boxes and a line, and `b.svg` with a third box.
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.put(
            "a.svg",
            r#"<rect width="20" height="20" fill="red"/><line x1="-10" y1="15" x2="50" y2="15" stroke="teal"/>
            <path d="M10 10V30H30V10Z" fill="blue"/>"#,
        );
        folder.put("b.svg", r#"<rect y="5" width="40" height="20" fill="gold"/>"#);
        folder
    }

    fn put(&self, name: &str, body: &str) {
        let text = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="6cm" viewBox="-10 0 60 30">{body}</svg>"#);
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn get(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        self.pipe(b"", arguments)
    }

    fn pipe(&self, input: &[u8], arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_planimap"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// The output, which for these drawings of straight lines is the same with every rounding, but for the order of a map.
    fn output_of(&self, arguments: &str) -> String {
        let mut outputs: Vec<_> = Rounding::ALL
            .iter()
            .map(|rounding| {
                let run = self.run(&format!("{arguments} -o out.svg --rounding {}", rounding.name()));
                assert_eq!((run.status, run.stderr.as_str()), (0, ""));
                self.get("out.svg")
            })
            .collect();
        // Each rounding lists the parts of a map in an order of its own, and the colours follow that.
        let parts = |output: &mut String| {
            let (faces, mut others): (Vec<_>, Vec<_>) =
                output.lines().map(String::from).partition(|line| line.contains(r#"class="face""#));
            others.sort();
            (faces.len(), others)
        };
        if arguments.starts_with("map") {
            outputs.dedup_by_key(parts)
        } else {
            outputs.dedup()
        }
        assert_eq!(outputs.len(), 1, "{outputs:#?}");
        outputs.remove(0)
    }
}

#[test]
fn every_job_writes_its_picture() {
    let folder = Folder::new();
    let jobs = [
        "map a.svg",
        "union a.svg",
        "intersect a.svg",
        "subtract a.svg",
        "xor a.svg",
        "divide a.svg",
        "clip a.svg",
        "clip --outside a.svg",
        "subtract b.svg a.svg",
        "clip a.svg b.svg",
        "union a.svg --fill-rule negative",
    ];
    insta::assert_snapshot!(jobs.map(|job| format!("$ planimap {job}\n{}", folder.output_of(job))).join("\n"));
}

#[test]
fn remove_overlaps_keeps_the_document_and_check_lists_what_overlaps() {
    let folder = Folder::new();
    folder.put(
        "in.svg",
        r#"<g transform="scale(10)"><path id="plus" d="M0 1H3V2H0ZM1 0H2V3.04H1.24Z"/></g>
<!-- kept --><polygon points="0 0 9 9 9 0"/><polygon points="0 0 9.01 0 9 9"/><path fill="none" d="M0 0L9 9V0L0 9"/>"#,
    );
    insta::assert_snapshot!(folder.output_of("remove-overlaps in.svg --grid 0.1"));
    let [before, after] = ["in.svg", "out.svg"].map(|name| folder.run(&format!("remove-overlaps --check {name}")));
    assert_eq!((before.status, before.stdout.as_str()), (1, "in.svg:1:100 (#plus)\n"));
    assert_eq!((after.status, after.stdout.as_str()), (0, ""));
}

#[test]
fn stats_end_standard_error() {
    let folder = Folder::new();
    folder.put("text.svg", "<text>A</text>");
    let run = folder.run("map a.svg text.svg -o out.svg --stats --threads 1");
    let lines: Vec<_> = run.stderr.lines().collect();
    assert_eq!(lines[0], "planimap: warning: text.svg:1:75: <text> is not supported and is ignored");
    let mut stats: serde_json::Value = serde_json::from_str(lines[1]).unwrap();
    assert!(stats["compute_seconds"].take().is_f64());
    assert_eq!(
        stats.to_string(),
        r#"{"compute_seconds":null,"edges":13,"faces":6,"grid":0.0001,"segments":21,"vertices":8}"#
    );
}

#[test]
fn empty_input_gives_an_empty_picture() {
    let folder = Folder::new();
    folder.put("empty.svg", "");
    for job in ["map", "union", "intersect", "subtract", "xor", "divide", "clip", "remove-overlaps"] {
        assert!(!folder.output_of(&format!("{job} empty.svg")).contains("<path"));
    }
}

#[test]
fn a_failed_run_names_the_cause_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.put("data.svg", "\n<path d='M0 0Lx'/>");
    folder.put("xml.svg", "<g>");
    folder.put("wide.svg", "<circle r='1'/>\n<path id='long' d='M0 0H1e10V1'/>");
    folder.put("huge.svg", "<path transform='scale(1e300)' d='M0 0H1e300V1'/>");
    folder.put("lines.svg", "<line x2='5'/>");
    folder.put("notes.txt", "");
    folder.put("notes.ufo", "");
    folder.put("out.svg", "old");
    let (old, mut transcript) = (folder.get("out.svg"), String::new());
    for (arguments, status) in [
        ("union data.svg -o out.svg", 1),
        ("union xml.svg -o out.svg", 1),
        ("union a.svg wide.svg -o out.svg --grid 1", 1),
        ("remove-overlaps wide.svg -o out.svg --grid 1", 1),
        ("map huge.svg -o out.svg", 1),
        ("clip lines.svg -o out.svg", 1),
        ("map notes.txt -o out.svg", 1),
        ("union a.svg --id gone -o out.svg", 1),
        ("union a.svg -o out.svg --limit file-size=99", 1),
        ("union a.svg -o out.svg --limit segments=5", 1),
        ("overlay a.svg -o out.geojson", 1),
        ("remove-overlaps notes.ufo -o out.ufo", 1),
        ("union a.svg -o out.svg --limit depth=9", 2),
        ("union - - -o out.svg", 2),
        ("overlay a.geojson -o out.svg", 2),
        ("remove-overlaps notes.ufo -o out.svg", 2),
        ("map a.svg", 2),
        ("map a.svg -o out.png", 2),
        ("map a.svg -o out.svg --grid -1", 2),
        ("map a.svg -o out.svg --tolerance nan", 2),
        ("remove-overlaps a.svg b.svg -o out.svg", 2),
        ("remove-overlaps a.svg --check -o out.svg", 2),
    ] {
        let run = folder.run(arguments);
        assert_eq!((run.status, folder.get("out.svg")), (status, old.clone()), "{arguments}");
        transcript += &format!("$ planimap {arguments}\n{}\n", run.stderr.lines().next().unwrap());
    }
    insta::assert_snapshot!(transcript);

    fs::create_dir(folder.0.path().join("folder.svg")).unwrap();
    let files = || fs::read_dir(folder.0.path()).unwrap().count();
    let before = files();
    for (arguments, start) in [
        ("map gone.svg -o out.svg", "gone.svg: cannot read it"),
        ("map a.svg -o folder.svg", "cannot write folder.svg"),
    ] {
        let run = folder.run(arguments);
        assert!(run.status == 1 && run.stderr.starts_with(&format!("planimap: {start}: ")), "{}", run.stderr);
    }
    assert_eq!(files(), before);
}

#[test]
fn edit_draws_saves_and_goes_on_from_a_saved_map() {
    let folder = Folder::new();
    let put = |name: &str, text: &str| fs::write(folder.0.path().join(name), text).unwrap();
    put(
        "first.txt",
        "# a box and a line\r\ndraw M0 0H90V90H0Z\r\n\r\npaint 5 5 rgb(1, 2, 3)\r\ndraw M-9 30H99\r\nerase -20 31\r\n",
    );
    put(
        "second.txt",
        "paint 5 5 #fc0\nerase 95 30\nundo\nlocate 5 5\nlocate 5 50\nlocate 0 30\nlocate 95 30\nlocate -5 30\n",
    );
    assert_eq!(folder.run("edit first.txt -o map.json").status, 0);
    let run = folder.run("edit second.txt --from map.json -o out.svg");
    let piped = folder.run("edit second.txt --from map.json --tolerance 0.501 -o -");
    assert_eq!((&piped.stderr, piped.stdout), (&run.stdout, folder.get("out.svg")));
    insta::assert_snapshot!(run.stdout + &folder.get("out.svg"));

    put("nothing.txt", "");
    folder.put("gap.svg", "<path d='M0 0H30V30H0V2'/>");
    assert_eq!(folder.run("map gap.svg --close-gaps 3 -o gap.json").status, 0);
    assert!(folder.run("edit nothing.txt --from gap.json -o out.svg --stats").stderr.contains(r#""faces":1"#));
}

#[test]
fn bad_steps_and_bad_saved_maps_are_refused() {
    let folder = Folder::new();
    let (mut transcript, put) =
        (String::new(), |name: &str, text: &str| fs::write(folder.0.path().join(name), text).unwrap());
    let mut refuse = |arguments: &str| {
        let run = folder.run(&format!("edit steps.txt -o out.svg {arguments}"));
        assert!(run.status == 1 && !folder.0.path().join("out.svg").exists());
        transcript += &run.stderr;
    };
    for step in [
        "fill 1 1",
        "draw M0 x",
        "draw",
        "erase 1",
        "erase 1 nan",
        "erase 1 1 1",
        "paint 5 1",
        "paint 50 50 red",
        "paint 0 0 red",
        "redo",
    ] {
        put("steps.txt", &format!("draw M0 0H9V9Z\n{step}"));
        refuse("");
    }
    folder.run("map a.svg -o map.json --grid 1");
    refuse("--from map.json --grid 2");
    refuse("--from map.json --tolerance 2");
    assert_eq!(folder.run("edit steps.txt -o out.svg --fill-rule evenodd").status, 2);
    let saved = folder.get("map.json");
    for text in
        [&saved[..200], &saved.replace(r#""version":1"#, r#""version":2"#), &saved.replace("[20,10]", "[20,11]"), "[]"]
    {
        put("bad.json", text);
        refuse("--from bad.json");
    }
    insta::assert_snapshot!(transcript.replace(Rounding::default().name(), "ROUNDING"));
}

#[test]
fn pipes_and_compressed_files_give_the_same_result() {
    let folder = Folder::new();
    let expected = folder.output_of("xor a.svg");
    assert_eq!(folder.run("xor a.svg -o out.svgz").status, 0);
    for input in [folder.get("a.svg").into_bytes(), fs::read(folder.0.path().join("out.svgz")).unwrap()] {
        assert_eq!(folder.pipe(&input, "xor - -o -").stdout, expected);
    }
}

#[test]
fn geojson_goes_through_every_job() {
    let folder = Folder::new();
    let layer = br#"{"type":"Feature","id":"road","geometry":{"type":"LineString","coordinates":[[-1,1],[9,1]]}}
        {"type":"Feature","id":7,"properties":{"a":1},"geometry":{"type":"Polygon","coordinates":[[[0,0],[0,2],[2,2],[2,0]]]}}
        {"type":"Feature","id":8,"properties":{"b":2},"geometry":{"type":"Polygon","coordinates":[[[1,0],[3,0],[3,2],[1,2]]]}}"#;
    let jobs = [
        "union - -o -",
        "subtract - --id 8 --id 7 -o -",
        "divide - -o -",
        "clip - --id road --id 8 -o -",
        "map - --id 7 -o -",
    ];
    let mut transcript = jobs.map(|job| format!("$ planimap {job}\n{}", folder.pipe(layer, job).stdout)).concat();
    assert_eq!(folder.run("intersect a.svg -o out.geojsonl").status, 0);
    assert_eq!(folder.run("union out.geojsonl -o out.svg").status, 0);
    transcript += &(folder.get("out.geojsonl") + &folder.get("out.svg"));
    insta::assert_snapshot!(transcript);
}

#[test]
fn copies_of_a_shape_are_rewritten_once_unless_they_differ() {
    let folder = Folder::new();
    let body = |rule: &str| {
        format!(
            r##"<defs><path id="p" d="M0 0H4V4H0ZM1 1H3V3H1Z"/></defs><use href="#p"/><use href="#p" x="9" fill-rule="{rule}"/>"##
        )
    };
    folder.put("same.svg", &body("nonzero"));
    folder.put("unlike.svg", &body("evenodd"));
    assert!(folder.output_of("remove-overlaps same.svg").contains(r#"<path id="p" d="M0 0L4 0L4 4L0 4Z"/>"#));
    let run = folder.run("remove-overlaps unlike.svg -o -");
    assert!(run.stdout == folder.get("unlike.svg") && run.stderr.contains("copies differ"), "{}", run.stderr);
}

#[test]
fn an_open_stroke_is_neither_closed_nor_erased() {
    let folder = Folder::new();
    folder.put("open.svg", "<path d='M0 5H30' stroke='red'/><polyline points='0 0 5 9.123456 9 0' stroke='red'/>");
    let run = folder.run("remove-overlaps open.svg -o -");
    assert!(run.stdout == folder.get("open.svg") && run.stderr.lines().count() == 1, "{}", run.stderr);
}

#[test]
fn offsets_and_bisectors_are_drawn() {
    let folder = Folder::new();
    folder.put("line.svg", "<path d='M0 0H40' fill='teal' stroke='teal'/>");
    let layer = br#"{"type":"Feature","properties":{"n":1},"geometry":{"type":"Point","coordinates":[0,0]}}
        {"type":"Feature","properties":{"n":2},"geometry":{"type":"LineString","coordinates":[[1,0],[5,0]]}}"#;
    let jobs = [
        "offset a.svg --radius 1 --join miter --cap square",
        "offset a.svg --radius -2 --join bevel",
        "offset line.svg --radius 2 --cap butt",
        "offset - --radius 1 --cap square",
        "offset - --radius 1 --cap square --dissolve",
        "bisector line.svg --point 20,10 --frame 0,0,40,30 --grid 0.1",
        "bisector line.svg b.svg --frame 5,-5,30,10 --grid 0.1",
        "bisector line.svg --point 5,0",
        "bisector line.svg",
    ];
    let run = |job: &str| {
        let run = folder.pipe(if job.contains(" - ") { layer } else { b"" }, &format!("{job} -o -"));
        format!("$ planimap {job}\n{}{}\n", run.stdout, run.stderr.lines().next().unwrap_or(""))
    };
    insta::assert_snapshot!(jobs.map(run).concat());
    for job in ["offset line.svg --radius 2", "bisector line.svg --point 20,10"] {
        let run = folder.run(&format!("{job} --boxes --stats -o -"));
        assert!(run.stdout.contains(r#"class="boxes""#) && run.stderr.contains("cache_hit_rate"), "{}", run.stderr);
    }
}

#[test]
fn a_raised_limit_on_nesting_gets_its_stack() {
    let folder = Folder::new();
    folder.put("deep.svg", &format!("{}<rect width='1' height='1'/>{}", "<g>".repeat(30_000), "</g>".repeat(30_000)));
    assert!(folder.run("union deep.svg -o -").stderr.ends_with("raise the limit `nesting` with --limit nesting=N\n"));
    assert!(folder.run("union deep.svg -o - --limit nesting=3.1e4").stdout.contains("M0 0L1 0L1 1L0 1Z"));
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        fs::read_dir(from)
            .unwrap()
            .map(Result::unwrap)
            .for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
    } else {
        fs::copy(from, to).unwrap();
    }
}

#[test]
fn the_guides_print_what_they_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for guide in ["svg", "fonts", "gis"] {
        let (folder, text) = (Folder::new(), fs::read_to_string(root.join(format!("docs/{guide}.md"))).unwrap());
        copy(&root.join("fixtures/guides"), folder.0.path());
        let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        let commands: Vec<&str> = blocks.flat_map(|block| block.split("\n$ planimap ").skip(1)).collect();
        assert!(commands.len() >= 3);
        for command in commands {
            let (arguments, expected) = command.split_once('\n').unwrap_or((command, ""));
            let run = folder.run(arguments);
            let status = i32::from(arguments.contains("--check") && !run.stdout.is_empty());
            assert_eq!((run.status, (run.stderr + &run.stdout).trim_end()), (status, expected), "{guide}: {arguments}");
        }
    }
}
