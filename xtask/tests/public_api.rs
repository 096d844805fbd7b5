//! The promised surface of the two public crates, as rustdoc shows it. A release may only add to it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// What lies between each `start` and the next `end`.
fn between<'a>(html: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    html.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

/// The text of a declaration, on one line.
fn text(html: &str) -> String {
    let fold = between(html, "<summary", "</summary>").next().unwrap_or_default();
    let html = html.replace(&format!("<summary{fold}"), "").replace("<div", " <div").replace("</div>", " ");
    let words: String = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect();
    let words = words.replace("&lt;", "<").replace("&gt;", ">").replace("&#39;", "'").replace("&amp;", "&");
    let line = words.replace('ⓘ', "").split_whitespace().collect::<Vec<_>>().join(" ");
    line.replace("( ", "(").replace(", )", ")").trim_end_matches(',').to_owned()
}

/// An item's declaration, its own functions, and the traits that it has.
fn item(html: &str) -> Vec<String> {
    let html = html.split(r#"id="blanket-implementations""#).next().unwrap();
    let (own, automatic) = html.split_once(r#"id="synthetic-implementations""#).unwrap_or((html, ""));
    let headers = |html| between(html, r#"<h3 class="code-header">"#, "</h3>").map(text);
    let declaration = between(own, r#"<pre class="rust item-decl">"#, "</pre>").map(text);
    let inherent = between(own, r#"id="implementations-list""#, "<h2 id=\"trait-implementations\"");
    let functions = inherent.flat_map(|html| between(html, r#"<h4 class="code-header">"#, "</h4>"));
    let is_promised = |header: &String| [" Send for ", " Sync for "].iter().any(|name| header.contains(name));
    let implementations = headers(own).chain(headers(automatic).filter(is_promised));
    let members: BTreeSet<String> = functions.map(text).chain(implementations).collect();
    let is_marker = |line: &&String| ["StructuralPartialEq", "TrivialClone"].iter().any(|name| line.contains(name));
    declaration.chain(members.iter().filter(|line| !is_marker(line)).map(|line| format!("    {line}"))).collect()
}

fn surface(root: &Path, docs: &Path, name: &str) -> String {
    let read = |page: &str| fs::read_to_string(docs.join(name.replace('-', "_")).join(page)).unwrap();
    let manifest = fs::read_to_string(root.join("crates").join(name).join("Cargo.toml")).unwrap();
    let features = between(&manifest, "[features]\n", "\n[").flat_map(str::lines).filter(|line| !line.starts_with('#'));
    let mut lines: Vec<String> =
        features.filter_map(|line| Some(format!("feature {}", line.split_once(" = ")?.0))).collect();
    lines.extend(
        between(&read("index.html"), "<code>pub use ", "</code>").map(|html| format!("pub use {}", text(html))),
    );
    let all = read("all.html");
    let lists = between(&all, r#"<ul class="all-items">"#, "</ul>");
    for page in lists.flat_map(|list| between(list, r#"href=""#, "\"")).collect::<BTreeSet<_>>() {
        let html = read(page);
        assert!(html.contains("item-decl"), "rustdoc's pages have changed: {page} has no declaration");
        lines.push(format!("\n# {}", page.trim_end_matches(".html")));
        lines.extend(item(&html));
    }
    lines.join("\n")
}

#[test]
#[ignore = "it builds the documentation; .ci/run calls it"]
fn the_public_api_is_as_promised() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut doc = Command::new(env!("CARGO"));
    assert!(doc.args(["doc", "--locked", "--workspace", "--no-deps"]).current_dir(root).status().unwrap().success());
    let docs = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("doc");
    for name in ["planimap", "planimap-formats"] {
        insta::assert_snapshot!(name, surface(root, &docs, name));
    }
}
