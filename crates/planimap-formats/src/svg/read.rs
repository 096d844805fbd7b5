//! Walks the XML tree and collects the visible shapes.

use planimap::kurbo::Affine;
use roxmltree::{Node, ParsingOptions};

use super::error::BadAttribute;
use super::geometry::{self, Viewport};
use super::rewrite::Markup;
use super::style::{self, Style};
use super::{Document, Error, ErrorKind, Position, Shape, Warning, transform};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// The XML parser recurses into each element, so this keeps it within a thread's stack.
const MAX_DEPTH: usize = 512;

pub(super) fn read(text: String) -> Result<Document, Error> {
    let (mut frame, mut reader) = (Vec::new(), Reader::default());
    if !text.trim().is_empty() {
        check_depth(&text)?;
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let tree = roxmltree::Document::parse_with_options(&text, options).map_err(|error| xml_error(&error, &text))?;
        let root = tree.root_element();
        if svg_name(root) != Some("svg") {
            let kind = ErrorKind::NotSvg(root.tag_name().name().into());
            return Err(Error { position: reader.position_of(root), kind });
        }
        for name in ["width", "height", "viewBox", "preserveAspectRatio"] {
            frame.extend(root.attribute(name).map(|value| (name, value.to_owned())));
        }
        reader.viewport = Viewport::of(root);
        reader.visit(root, &Style::default(), Affine::IDENTITY)?;
    }
    Ok(Document { text, frame, shapes: reader.shapes, warnings: reader.warnings })
}

#[derive(Default)]
struct Reader {
    viewport: Viewport,
    shapes: Vec<Shape>,
    warnings: Vec<Warning>,
    /// The last position that was asked for, so that the text is counted through once.
    counted: Option<(usize, Position)>,
}

impl Reader {
    fn visit(&mut self, node: Node<'_, '_>, inherited: &Style, outer: Affine) -> Result<(), Error> {
        let Some(name) = svg_name(node) else { return Ok(()) };
        let is_root = node.parent_element().is_none();
        if node
            .descendants()
            .take(if name == "defs" { usize::MAX } else { 1 })
            .any(|node| svg_name(node) == Some("style"))
        {
            self.warn(node, "<style>");
        }
        if style::property(node, "display") == Some("none") {
            return Ok(());
        }
        match name {
            "svg" if !is_root => self.warn(node, "a nested <svg>"),
            "use" => self.warn(node, "<use>"),
            "text" => self.warn(node, "<text>"),
            "image" => self.warn(node, "<image>"),
            "foreignObject" => self.warn(node, "<foreignObject>"),
            "svg" | "g" | "a" | "switch" => {
                let (style, transform) = self.enter(node, inherited, outer)?;
                // No extension is supported, and a `<switch>` draws its first child that needs none.
                let children = node
                    .children()
                    .filter(|child| svg_name(*child).is_some() && !child.has_attribute("requiredExtensions"));
                let drawn = children.filter(|child| !matches!(svg_name(*child), Some("title" | "desc" | "metadata")));
                drawn
                    .take(if name == "switch" { 1 } else { usize::MAX })
                    .try_for_each(|child| self.visit(child, &style, transform))?;
            }
            _ => self.add_shape(node, name, inherited, outer)?,
        }
        Ok(())
    }

    fn add_shape(&mut self, node: Node<'_, '_>, name: &str, inherited: &Style, outer: Affine) -> Result<(), Error> {
        let Some(outline) = geometry::outline(node, self.viewport).map_err(|bad| self.error(node, bad))? else {
            return Ok(());
        };
        let (mut style, transform) = self.enter(node, inherited, outer)?;
        if name == "line" {
            style.paint.fill = None;
        }
        if style.is_visible {
            let (id, position) = (node.attribute("id").map(str::to_owned), self.position_of(node));
            self.shapes.push(Shape { id, position, outline, transform, paint: style.paint, markup: Markup::of(node) });
        }
        Ok(())
    }

    fn enter(&mut self, node: Node<'_, '_>, inherited: &Style, outer: Affine) -> Result<(Style, Affine), Error> {
        for (name, what) in
            [("clip-path", "`clip-path`"), ("mask", "`mask`"), ("transform-origin", "`transform-origin`")]
        {
            if style::property(node, name).is_some_and(|value| value != "none") {
                self.warn(node, what);
            }
        }
        if style::declared(node, "transform").is_some() {
            self.warn(node, "`transform` in a `style` attribute");
        }
        let own = transform::parse(node.attribute("transform").unwrap_or("")).map_err(|bad| self.error(node, bad))?;
        Ok((inherited.for_child(node), outer * own))
    }

    fn warn(&mut self, node: Node<'_, '_>, what: &'static str) {
        if self.warnings.iter().all(|warning| warning.what != what) {
            let position = self.position_of(node);
            self.warnings.push(Warning { position, what });
        }
    }

    fn error(&mut self, node: Node<'_, '_>, BadAttribute { name, cause }: BadAttribute) -> Error {
        let kind = ErrorKind::Attribute { element: node.tag_name().name().into(), attribute: name, cause };
        Error { position: self.position_of(node), kind }
    }

    fn position_of(&mut self, node: Node<'_, '_>) -> Position {
        let offset = node.range().start;
        let (from, known) = self.counted.filter(|&(from, _)| from <= offset).unwrap_or((0, Position::START));
        self.counted.insert((offset, known.after(&node.document().input_text()[from..offset]))).1
    }
}

/// The name of an element of SVG. Files that leave out the namespace are common, and count too.
fn svg_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let is_svg = node.is_element() && node.tag_name().namespace().is_none_or(|namespace| namespace == SVG_NAMESPACE);
    is_svg.then(|| node.tag_name().name())
}

fn xml_error(error: &roxmltree::Error, text: &str) -> Error {
    let (at, message) = (error.pos(), error.to_string());
    let suffix = format!(" at {at}");
    // The parser names no place for a file that ends too soon.
    let position = if message.contains(&suffix) {
        Position { line: at.row as usize, column: at.col as usize }
    } else {
        Position::START.after(text)
    };
    Error { position, kind: ErrorKind::Xml(message.replace(&suffix, "")) }
}

/// Counts opening and closing tags, without building anything.
fn check_depth(text: &str) -> Result<(), Error> {
    let (mut depth, mut rest) = (0usize, text);
    while let Some(start) = rest.find('<') {
        let tag = &rest[start + 1..];
        let past = |end: &str| tag.find(end).map_or("", |at| &tag[at + end.len()..]);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => past("-->"),
            [b'!', b'[', ..] => past("]]>"),
            [b'?', ..] => past("?>"),
            [b'!', ..] => tag,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let mut inside = tag;
                while let Some((at, quote)) =
                    inside.match_indices(['"', '\'', '>']).next().filter(|(_, found)| *found != ">")
                {
                    inside = inside[at + 1..].split_once(quote).map_or("", |(_, after)| after);
                }
                depth += usize::from(!inside.split_once('>').is_some_and(|(before, _)| before.ends_with('/')));
                inside
            }
        };
        if depth > MAX_DEPTH {
            let position = Position::START.after(&text[..text.len() - tag.len() - 1]);
            return Err(Error { position, kind: ErrorKind::TooDeep(MAX_DEPTH) });
        }
    }
    Ok(())
}
