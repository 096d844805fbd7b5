//! Compares what planimap reads from an SVG file with what resvg draws.

use anyhow::{Context, Result, bail};
use planimap::Builder;
use planimap_formats::svg::{Document, Picture};
use resvg::tiny_skia::{Paint, Pixmap, Stroke, Transform};
use resvg::usvg::{Group, Node, Options, Tree};

/// The longer side of a picture, in pixels.
const SIZE: f32 = 500.0;
/// A channel may lie so far, of 255, outside the range that the other picture has within a pixel.
const SLACK: u8 = 48;
/// So many pixels may differ all the same, where the renderer's coverage of slivers does.
const STRAY_PIXELS: usize = 12;

#[derive(Clone, Copy, Debug)]
enum Aspect {
    Fills,
    /// The middles of the strokes, each in its colour.
    CentreLines,
    All,
}

/// The areas that planimap finds, each in its paint, look as the file's fills do; and its curves as the strokes.
pub(crate) fn check_reading(bytes: &[u8]) -> Result<()> {
    let document = Document::parse(bytes)?;
    let step = Builder::new().step_for(document.shapes().iter().map(|shape| shape.path(f64::INFINITY)))?;
    let (mut fills, mut lines) = (Picture::over(&document), Picture::over(&document));
    for shape in document.shapes() {
        let path = shape.path(step);
        if shape.paint().fill().is_some() {
            fills
                .add_area_as(&Builder::new().remove_overlaps((&path, shape.paint().fill_rule()))?.to_bez_path(), shape);
        }
        if shape.paint().stroke().is_some() {
            lines.add_curves_as(&path, shape);
        }
    }
    let original = document.with_paths([]);
    // Where the file has no frame, planimap gives its result one and resvg has its own.
    let text = |picture: Picture| {
        picture.finish().replace("viewBox", if original.contains("viewBox") { "viewBox" } else { "idle" })
    };
    compare(&original, &text(fills), Aspect::Fills)?;
    compare(&original, &text(lines), Aspect::CentreLines)
}

/// The file looks the same once every shape in it has been rewritten as a path.
pub(crate) fn check_rewriting(bytes: &[u8]) -> Result<()> {
    let document = Document::parse(bytes)?;
    let paths = document.shapes().iter().map(|shape| Some(shape.local_path(1e-4)));
    compare(&document.with_paths([]), &document.with_paths(paths), Aspect::All)
}

fn compare(theirs: &str, ours: &str, aspect: Aspect) -> Result<()> {
    let [theirs, ours] = [parse(theirs, aspect)?, parse(ours, aspect)?];
    let pictures = [draw(&theirs, &theirs, aspect)?, draw(&ours, &theirs, aspect)?];
    let count = strays(&pictures[0], &pictures[1]).max(strays(&pictures[1], &pictures[0]));
    if count > STRAY_PIXELS {
        let folder = crate::workspace().join("target/pictures");
        std::fs::create_dir_all(&folder)?;
        let folder = tempfile::tempdir_in(folder)?.keep();
        pictures
            .iter()
            .zip(["resvg.png", "planimap.png"])
            .try_for_each(|(one, name)| one.save_png(folder.join(name)))?;
        bail!("the pictures of {aspect:?} in {} differ in {count} pixels", folder.display());
    }
    Ok(())
}

fn parse(text: &str, aspect: Aspect) -> Result<Tree> {
    let style_sheet = matches!(aspect, Aspect::Fills).then(|| "* { stroke-opacity: 0 !important }".into());
    Ok(Tree::from_str(text, &Options { font_size: 16.0, style_sheet, ..Options::default() }, &Default::default())?)
}

/// Draws a tree on the page of another.
fn draw(tree: &Tree, page: &Tree, aspect: Aspect) -> Result<Pixmap> {
    let scale = SIZE / page.size().width().max(page.size().height());
    let [width, height] = [page.size().width(), page.size().height()].map(|side| (side * scale).ceil() as u32);
    let (mut pixmap, view) =
        (Pixmap::new(width, height).context("the page has no size")?, Transform::from_scale(scale, scale));
    match aspect {
        Aspect::CentreLines => draw_centre_lines(tree.root(), view, &mut pixmap),
        Aspect::Fills | Aspect::All => resvg::render(tree, view, &mut pixmap.as_mut()),
    }
    Ok(pixmap)
}

fn draw_centre_lines(group: &Group, outer: Transform, pixmap: &mut Pixmap) {
    let transform = outer.pre_concat(group.transform());
    for node in group.children() {
        match node {
            Node::Group(inner) => draw_centre_lines(inner, transform, pixmap),
            Node::Path(path) if path.is_visible() => {
                let (Some(stroke), Some(line)) = (path.stroke(), path.data().clone().transform(transform)) else {
                    continue;
                };
                let mut paint = Paint::default();
                if let resvg::usvg::Paint::Color(colour) = stroke.paint() {
                    paint.set_color_rgba8(colour.red, colour.green, colour.blue, 255);
                }
                let pen = Stroke { width: 3.0, line_join: resvg::tiny_skia::LineJoin::Round, ..Stroke::default() };
                pixmap.stroke_path(&line, &paint, &pen, Transform::identity(), None);
            }
            _ => {}
        }
    }
}

/// How many pixels of one picture are unlike everything near them in the other.
fn strays(own: &Pixmap, other: &Pixmap) -> usize {
    let channels =
        |pixmap: &Pixmap, x: u32, y: u32| pixmap.pixel(x, y).map(|c| [c.red(), c.green(), c.blue(), c.alpha()]);
    let is_stray = |&(x, y): &(u32, u32)| {
        let around =
            (0..9).filter_map(|i| channels(other, (x + i % 3).saturating_sub(1), (y + i / 3).saturating_sub(1)));
        channels(own, x, y).into_iter().flatten().enumerate().any(|(channel, value)| {
            let mut near = around.clone().map(|pixel| pixel[channel]);
            near.clone().all(|one| one.saturating_add(SLACK) < value)
                || near.all(|one| value.saturating_add(SLACK) < one)
        })
    };
    (0..own.height()).flat_map(|y| (0..own.width()).map(move |x| (x, y))).filter(is_stray).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fixtures_are_read_as_a_renderer_reads_them() {
        let files = crate::find(&crate::workspace().join("fixtures/svg"), "svg").unwrap();
        assert!(files.len() >= 4);
        for file in files {
            let bytes = std::fs::read(&file).unwrap();
            assert_eq!(Document::parse(&bytes).unwrap().warnings(), [], "{}", file.display());
            check_reading(&bytes).context(file.display().to_string()).unwrap();
        }
    }

    #[test]
    fn a_small_shift_or_another_colour_is_seen() {
        let svg = |x: f64, paint: &str| {
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><circle cx="{x}" cy="50" r="9" fill="{paint}" stroke="{paint}"/></svg>"#
            )
        };
        for aspect in [Aspect::Fills, Aspect::CentreLines, Aspect::All] {
            assert!(compare(&svg(50.0, "red"), &svg(50.01, "red"), aspect).is_ok());
            assert!(compare(&svg(50.0, "red"), &svg(50.6, "red"), aspect).is_err());
            assert!(compare(&svg(50.0, "red"), &svg(50.0, "maroon"), aspect).is_err());
        }
    }
}
