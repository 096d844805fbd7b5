//! The outline in a glyph's file (the Glyph Interchange Format, versions 1 and 2).

use std::fmt::Write;
use std::ops::Range;

use planimap::glyph::{Contour, Kind, Node};
use planimap::kurbo::Affine;
use roxmltree::Node as Element;

use super::components::Edit;
use crate::{Error, Limit, Limits, Position, xml};

const KINDS: [(Kind, &str); 5] = [
    (Kind::OffCurve, "offcurve"),
    (Kind::Move, "move"),
    (Kind::Line, "line"),
    (Kind::Curve, "curve"),
    (Kind::QCurve, "qcurve"),
];

/// Markup is a range of the text, with the white space before it.
#[derive(Debug, Default)]
pub(super) struct Glif {
    pub(super) text: String,
    /// Each is tagged with its position. A node with further attributes is tagged with a position in `extras`.
    pub(super) contours: Vec<Contour>,
    /// The markup of each contour, and its attributes.
    contour_markup: Vec<(Range<usize>, String)>,
    extras: Vec<String>,
    pub(super) components: Vec<Component>,
}

#[derive(Debug)]
pub(super) struct Component {
    pub(super) base: String,
    pub(super) transform: Affine,
    pub(super) markup: Range<usize>,
}

impl Glif {
    pub(super) fn parse(text: String, limits: &Limits) -> Result<Self, Error> {
        let (tree, mut glif) = (xml::parse(&text, limits)?, Self::default());
        let root = tree.root_element();
        if !root.has_tag_name("glyph") || !matches!(root.attribute("format"), None | Some("1" | "2")) {
            return Err(invalid(root, "this is not a <glyph> of format 1 or 2"));
        }
        for element in
            root.children().filter(|child| child.has_tag_name("outline")).flat_map(|outline| outline.children())
        {
            let markup = xml::with_space(element, element.range());
            if element.is_element() && markup.start < root.range().start {
                return Err(invalid(element, "an outline in an entity cannot be rewritten"));
            } else if element.has_tag_name("contour") {
                glif.add_contour(element)?;
                glif.contour_markup.push((markup, other_attributes(element, &[])));
            } else if element.has_tag_name("component") {
                let base =
                    element.attribute("base").ok_or_else(|| invalid(element, "the component has no `base`"))?.into();
                let mut matrix = Affine::IDENTITY.as_coeffs();
                for (value, name) in
                    matrix.iter_mut().zip(["xScale", "xyScale", "yxScale", "yScale", "xOffset", "yOffset"])
                {
                    *value = number(element, name, Some(*value))?;
                }
                glif.components.push(Component { base, transform: Affine::new(matrix), markup });
            }
        }
        planimap::glyph::to_bez_path(&glif.contours).map_err(|error| {
            let start = error.place().map_or(0, |place| glif.contour_markup[place.subpath].0.start);
            Error::from(error).at(position(&text, start))
        })?;
        drop(tree);
        Ok(Self { text, ..glif })
    }

    fn add_contour(&mut self, element: Element<'_, '_>) -> Result<(), Error> {
        let mut contour = Contour::default();
        for point in element.children().filter(|child| child.has_tag_name("point")) {
            let name = point.attribute("type").unwrap_or(KINDS[0].1);
            let kind = KINDS
                .iter()
                .find(|kind| kind.1 == name)
                .ok_or_else(|| invalid(point, &format!("{name:?} is no type of point")))?;
            let mut node = Node::new((number(point, "x", None)?, number(point, "y", None)?), kind.0);
            let extra = other_attributes(point, &["x", "y", "type", "smooth"]);
            (node.smooth, node.tag) =
                (point.attribute("smooth") == Some("yes"), (!extra.is_empty()).then_some(self.extras.len()));
            self.extras.extend(node.tag.map(|_| extra));
            contour.nodes.push(node);
        }
        contour.tag = Some(self.contours.len());
        self.contours.push(contour);
        Ok(())
    }

    pub(super) fn position(&self, markup: &Range<usize>) -> Position {
        position(&self.text, markup.start)
    }

    /// The new contours stand where the first old one did, or else the first component that they replace.
    pub(super) fn edited(&self, edit: &Edit) -> Result<Self, Error> {
        let decomposed = self.components.iter().zip(&edit.is_decomposed).filter(|(_, is_decomposed)| **is_decomposed);
        let mut gone: Vec<&Range<usize>> =
            self.contour_markup.iter().map(|one| &one.0).chain(decomposed.map(|one| &one.0.markup)).collect();
        let first = gone.first().copied();
        gone.sort_by_key(|markup| markup.start);
        let (mut text, mut done) = (String::with_capacity(self.text.len()), 0);
        for markup in gone {
            text += &self.text[done..markup.start];
            if Some(markup) == first {
                let old = &self.text[markup.clone()];
                edit.contours
                    .iter()
                    .for_each(|contour| self.write(contour, &old[..old.len() - old.trim_start().len()], &mut text));
            }
            done = markup.end;
        }
        let unlimited = Limit::ALL.iter().fold(Limits::default(), |limits, &limit| limits.with(limit, usize::MAX));
        Self::parse(text + &self.text[done..], &unlimited)
    }

    /// `space` goes before a child of the outline, which is two levels deep.
    fn write(&self, contour: &Contour, space: &str, text: &mut String) {
        let old = contour.tag.map(|number| (&self.contours[number], &self.contour_markup[number]));
        if let Some((_, (markup, _))) = old.filter(|old| old.0 == contour) {
            return *text += &self.text[markup.clone()];
        }
        let indent = space.rsplit(['\n', '\r']).next().unwrap_or("");
        let level = indent.get(indent.len() / 2..).unwrap_or("");
        // Writing to a string cannot fail.
        let _ = write!(text, "{space}<contour{}>", old.map_or("", |old| &old.1.1));
        for node in &contour.nodes {
            let kind = KINDS[1..].iter().find(|kind| kind.0 == node.kind).map(|kind| format!(r#" type="{}""#, kind.1));
            let (kind, smooth) = (kind.unwrap_or_default(), if node.smooth { r#" smooth="yes""# } else { "" });
            let (x, y, extra) = (node.point.x + 0.0, node.point.y + 0.0, node.tag.map_or("", |tag| &self.extras[tag]));
            let _ = write!(text, r#"{space}{level}<point x="{x}" y="{y}"{kind}{smooth}{extra}/>"#);
        }
        let _ = write!(text, "{space}</contour>");
    }
}

/// Where the markup after some white space begins.
fn position(text: &str, start: usize) -> Position {
    Position::START.after(&text[..text.len() - text[start..].trim_start().len()])
}

fn invalid(element: Element<'_, '_>, cause: &str) -> Error {
    Error::invalid(cause).at(position(element.document().input_text(), element.range().start))
}

fn number(element: Element<'_, '_>, name: &str, default: Option<f64>) -> Result<f64, Error> {
    let value = element
        .attribute(name)
        .map_or(default, |text| text.trim().parse().ok())
        .filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        invalid(
            element,
            &format!(
                "`{name}` of <{}> must be a number, not {:?}",
                element.tag_name().name(),
                element.attribute(name).unwrap_or("")
            ),
        )
    })
}

/// The text of an element's attributes but for some.
fn other_attributes(element: Element<'_, '_>, known: &[&str]) -> String {
    let others = element.attributes().filter(|attribute| !known.contains(&attribute.name()));
    others.map(|attribute| &element.document().input_text()[xml::with_space(element, attribute.range())]).collect()
}
