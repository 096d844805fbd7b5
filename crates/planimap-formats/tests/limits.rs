//! Files that ask for too much are refused by the name of the limit, and read once it is raised.

use planimap_formats::svg::{Document, compress};
use planimap_formats::{ErrorKind, Limit, Limits};

fn limit_hit(bytes: impl AsRef<[u8]>, limits: &Limits) -> Option<Limit> {
    match Document::parse_within(bytes.as_ref(), limits).err()?.kind() {
        ErrorKind::Limit(limit, _) => Some(*limit),
        other => panic!("{other}"),
    }
}

/// Entities that each stand for ten of the one before.
fn laughs(levels: usize, first: &str) -> String {
    let entities: String =
        (1..=levels).map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i - 1).repeat(10))).collect();
    format!("<!DOCTYPE svg [<!ENTITY e0 '{first}'>{entities}]><svg>&e{levels};</svg>")
}

/// Groups that each hold some copies of the one before.
fn copies(levels: usize, each: usize, first: &str) -> String {
    let groups: String = (1..=levels)
        .map(|i| format!("<g id='g{i}'>{}</g>", format!("<use href='#g{}'/>", i - 1).repeat(each)))
        .collect();
    format!("<svg><defs><g id='g0'>{first}</g>{groups}</defs><use href='#g{levels}'/></svg>")
}

fn nest(depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", "<svg>".repeat(depth), "</svg>".repeat(depth))
}

#[test]
fn bombs_are_refused() {
    let long = format!("<path d='M0 0{}'/>", "l1 1".repeat(100_000));
    for (text, limit) in [
        (laughs(9, "ha"), Limit::Expansion),
        (laughs(7, "<g/>").replace("<!ENTITY e0", "<!-- <!ENTITY e0 ''> --><!ENTITY e0"), Limit::Elements),
        (
            format!("<!DOCTYPE svg [<!ENTITY a '{}'>]><svg id='{}'/>", "a".repeat(50_000), "&a;".repeat(50_000)),
            Limit::Expansion,
        ),
        (format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>{}", nest(300, ""), nest(300, "&a;")), Limit::Nesting),
        (format!("<!DOCTYPE svg [<!ENTITY a '<!--'>]>{}", nest(100_000, "")), Limit::Nesting),
        (laughs(9, "ha").replace("<!ENTITY e0", "<!-- <!ENTITY z \" --><!ENTITY e0"), Limit::Expansion),
        (
            format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>{}", "l1 1".repeat(50_000), copies(4, 10, "<path d='M0 0&a;'/>")),
            Limit::Expansion,
        ),
        (copies(40, 2, "<circle r='1'/>"), Limit::Elements),
        (copies(4, 10, &long), Limit::Expansion),
        (copies(50_000, 1, ""), Limit::Nesting),
    ] {
        assert_eq!(limit_hit(&text, &Limits::default()), Some(limit), "{}", &text[..100]);
    }
    let backtracking =
        nest(100, &format!("<style>a {}circle {{ fill: red }}</style><circle r='1'/>", "svg ".repeat(20)));
    let shapes = "<rect width='1' height='1' fill='url(#g)'/>".repeat(500);
    let long_rule = nest(1, &format!("<style>rect {{ a: {} }}</style>{shapes}", "a".repeat(9000)));
    let long_gradient =
        nest(1, &format!("<linearGradient id='g' gradientTransform='{}'/>{shapes}", "scale(1)".repeat(900)));
    for text in [backtracking, long_rule, long_gradient] {
        assert_eq!(limit_hit(text, &Limits::default().with(Limit::Elements, 10_000)), Some(Limit::Elements));
    }
}

#[test]
fn each_limit_can_be_raised() {
    let spaces = format!("<svg>{}</svg>", " ".repeat(5000));
    for (bytes, limit, too_low, enough) in [
        (spaces.clone().into_bytes(), Limit::FileSize, 5010, 5011),
        (compress(&spaces).unwrap(), Limit::DecompressedSize, 5010, 5011),
        (nest(40, "").into_bytes(), Limit::Nesting, 39, 40),
        (copies(3, 10, "<circle r='1'/>").into_bytes(), Limit::Elements, 3000, 4000),
        (laughs(2, "ha").into_bytes(), Limit::Expansion, 200, 2000),
    ] {
        let found = [too_low, enough].map(|value| limit_hit(&bytes, &Limits::default().with(limit, value)));
        assert_eq!(found, [Some(limit), None]);
    }
}

#[test]
fn the_deepest_nest_fits_the_stated_stack() {
    let read = || Document::parse(nest(512, "<circle r='1'/>").as_bytes()).unwrap().shapes().len();
    let thread = std::thread::Builder::new().stack_size(512 * Limits::STACK_PER_LEVEL + (1 << 16)).spawn(read);
    assert_eq!(thread.unwrap().join().unwrap(), 1);
}

#[test]
fn an_external_entity_is_not_opened() {
    let error = Document::parse(b"<!DOCTYPE svg [<!ENTITY a SYSTEM 'Cargo.toml'>]><svg>&a;</svg>").unwrap_err();
    assert_eq!(error.to_string(), "1:54: broken XML: unknown entity reference 'a'");
}
