//! Writes results as plain `<path>` elements.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};
use std::sync::Arc;

use planimap::PlanarMap;
use planimap::kurbo::{BezPath, PathEl, Rect, Shape as _};

use super::gradient::Gradient;
use super::style::Ink;
use super::style::PLAIN_PAINT;
use super::{Document, Shape, colouring};
use crate::xml::Escaped;

const INK: &str = "#263040";

/// An SVG file under construction, with no transforms, that lies on top of the document it is made for.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    frame: Vec<(&'static str, String)>,
    body: String,
    bounds: Option<Rect>,
    stroked_paths: usize,
    definitions: String,
    /// The ids of the gradients that are defined: of each set of stops, and of each element that places a set.
    stops: HashMap<Arc<str>, String>,
    gradients: HashMap<String, String>,
    ids: HashSet<String>,
}

impl Picture {
    /// An empty picture that frames what is added to it.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty picture with the document's size and `viewBox`. If that has neither, it frames what is added to it.
    pub fn over(document: &Document) -> Self {
        Self { frame: document.frame.clone(), ..Self::default() }
    }

    /// Adds a path of class `face` for each bounded face, coloured so that neighbours differ, and then one of class
    /// `edge` for each edge.
    pub fn add_map<T>(&mut self, map: &PlanarMap<T>) {
        self.add_faces_and_edges(map, colouring::colours(map));
    }

    /// The same, with each face's data as its fill. A face without is transparent, so maps can be stacked.
    pub fn add_painted_map(&mut self, map: &PlanarMap<String>) {
        self.add_faces_and_edges(map, map.faces().map(|face| map.data(face.id()).map_or("none", |paint| plain(paint))));
    }

    fn add_faces_and_edges<'a, T>(&mut self, map: &PlanarMap<T>, fills: impl IntoIterator<Item = &'a str>) {
        for (face, fill) in map.faces().zip(fills) {
            self.add(&face.to_bez_path(), format_args!(r#"class="face" fill="{}""#, Escaped(fill)));
        }
        for edge in map.edges() {
            self.add(&edge.polycurve().to_bez_path(), format_args!(r#"class="edge" fill="none" stroke="{INK}""#));
        }
        self.stroked_paths += map.edges().len();
    }

    /// Adds a filled path, unless it is empty.
    pub fn add_area(&mut self, path: &BezPath, fill: &str) {
        self.add(path, format_args!(r#"fill="{}""#, Escaped(plain(fill))));
    }

    /// Adds a thinly stroked path, unless it is empty.
    pub fn add_curves(&mut self, path: &BezPath, stroke: &str) {
        self.add(path, format_args!(r#"fill="none" stroke="{}""#, Escaped(plain(stroke))));
        self.stroked_paths += usize::from(!path.elements().is_empty());
    }

    /// Adds one unfilled path of class `boxes`.
    pub fn add_boxes(&mut self, boxes: impl IntoIterator<Item = Rect>) {
        let mut width = 0.0;
        let path: BezPath =
            boxes.into_iter().inspect(|one| width = one.width() / 8.0).flat_map(|one| one.path_elements(1.0)).collect();
        self.add(&path, format_args!(r#"class="boxes" fill="none" stroke="red" stroke-width="{}""#, two_digits(width)));
    }

    /// Adds a path that is filled and stroked as a shape is, or filled with its stroke's paint if it has no fill. The first
    /// such path has the shape's id.
    pub fn add_area_as(&mut self, path: &BezPath, shape: &Shape) {
        if !path.elements().is_empty() {
            let (id, fill) =
                (self.id_of(shape), self.ink("fill", shape.paint.fill.as_ref().or(shape.paint.stroke.as_ref())));
            let stroke = if shape.paint.fill.is_some() { self.stroke_of(shape) } else { String::new() };
            self.add(path, format_args!("{id}{fill}{stroke}"));
        }
    }

    /// Adds a path that is stroked as a shape is, or thinly in the colour of its fill.
    pub fn add_curves_as(&mut self, path: &BezPath, shape: &Shape) {
        if shape.paint.stroke.is_none() {
            self.add_curves(path, shape.paint.fill().unwrap_or("black"));
        } else if !path.elements().is_empty() {
            let (id, stroke) = (self.id_of(shape), self.stroke_of(shape));
            self.add(path, format_args!(r#"{id}fill="none"{stroke}"#));
        }
    }

    fn id_of(&mut self, shape: &Shape) -> String {
        let id = shape.id().filter(|&id| self.ids.insert(id.into()));
        id.map(|id| format!(r#"id="{}" "#, Escaped(id))).unwrap_or_default()
    }

    fn stroke_of(&mut self, shape: &Shape) -> String {
        let Some(ink) = &shape.paint.stroke else { return String::new() };
        format!(r#" {} stroke-width="{}""#, self.ink("stroke", Some(ink)), shape.paint.stroke_width)
    }

    fn ink(&mut self, name: &str, ink: Option<&Ink>) -> String {
        let Some(Ink { colour, opacity, gradient }) = ink else { return format!(r#"{name}="black""#) };
        let paint =
            gradient.as_ref().map_or_else(|| Escaped(colour).to_string(), |one| format!("url(#{})", self.define(one)));
        let opacity = if *opacity < 1.0 { format!(r#" {name}-opacity="{opacity}""#) } else { String::new() };
        format!(r#"{name}="{paint}"{opacity}"#)
    }

    /// The id of a gradient, which is written when it is first used.
    fn define(&mut self, Gradient { element, attributes, stops }: &Gradient) -> &str {
        let Self { definitions, ids, .. } = self;
        let mut write = |element: &str, rest: &str| {
            let id = (ids.len()..)
                .map(|number| format!("gradient-{number}"))
                .find(|id| !ids.contains(id))
                .unwrap_or_default();
            let _ = writeln!(definitions, r#"<{element} id="{id}"{rest}</{element}>"#);
            ids.insert(id.clone());
            id
        };
        let base = self.stops.entry(stops.clone()).or_insert_with(|| write("linearGradient", &format!(">{stops}")));
        let rest = format!(r##" xlink:href="#{base}" {attributes}>"##);
        self.gradients.entry(rest).or_insert_with_key(|rest| write(element, rest))
    }

    fn add(&mut self, path: &BezPath, attributes: fmt::Arguments<'_>) {
        if !path.elements().is_empty() {
            self.bounds = Some(self.bounds.map_or(path.control_box(), |bounds| bounds.union(path.control_box())));
            // Writing to a string cannot fail.
            let _ = writeln!(self.body, r#"<path {attributes} d="{}"/>"#, PathData(path));
        }
    }

    /// The text of the file.
    pub fn finish(self) -> String {
        let mut root = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg""#);
        root.extend(self.frame.iter().map(|(name, value)| format!(r#" {name}="{}""#, Escaped(value))));
        let size = self.bounds.map_or(0.0, |bounds| bounds.width().max(bounds.height()));
        if let Some(bounds) = self.bounds.filter(|_| self.frame.is_empty()) {
            let view = bounds.inflate(two_digits(size / 50.0), two_digits(size / 50.0));
            root += &format!(r#" viewBox="{} {} {} {}""#, view.x0, view.y0, view.width(), view.height());
        }
        if self.stroked_paths > 0 {
            let width = two_digits(size / (15.0 * (self.stroked_paths as f64).sqrt()).max(300.0));
            root += &format!(r#" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#);
        }
        if self.definitions.is_empty() {
            return format!("{root}>\n{}</svg>\n", self.body);
        }
        let (definitions, body) = (self.definitions, self.body);
        format!("{root} xmlns:xlink=\"http://www.w3.org/1999/xlink\">\n<defs>\n{definitions}</defs>\n{body}</svg>\n")
    }
}

fn plain(paint: &str) -> &str {
    if paint.to_ascii_lowercase().contains("url(") { PLAIN_PAINT } else { paint }
}

fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

/// Path data with absolute commands, and the shortest decimals that read back as the same doubles.
pub(super) struct PathData<'a>(pub(super) &'a BezPath);

impl fmt::Display for PathData<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|element| match element {
            PathEl::MoveTo(a) => write!(f, "M{} {}", a.x, a.y),
            PathEl::LineTo(a) => write!(f, "L{} {}", a.x, a.y),
            PathEl::QuadTo(a, b) => write!(f, "Q{} {} {} {}", a.x, a.y, b.x, b.y),
            PathEl::CurveTo(a, b, c) => write!(f, "C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, c.x, c.y),
            PathEl::ClosePath => f.write_char('Z'),
        })
    }
}
