//! Walks the XML tree as a renderer does, and collects the visible shapes.

use std::collections::HashMap;
use std::sync::Arc;

use planimap::kurbo::{Affine, Rect, Shape as _, Vec2};
use roxmltree::{Node, NodeId};

use super::css::{Cascade, Sheet};
use super::gradient::{self, Lineage};
use super::references::References;
use super::rewrite::Markup;
use super::style::PLAIN_PAINT;
use super::style::{Ink, Style};
use super::{BadAttribute, Document, Name, Outline, Paint, Shape, geometry, svg_name, transform};
use crate::text::Positions;
use crate::{Error, Limit, Limits, Warning, xml};

/// Working out styles may take so many steps for each element that the limit allows.
const MATCHING_STEPS: usize = 64;

/// All of a document but its text.
pub(super) fn read(text: &str, limits: &Limits) -> Result<Document, Error> {
    let tree = xml::parse(text, limits)?;
    let (root, positions) = (tree.root_element(), Positions::new(text));
    if svg_name(root) != Some("svg") {
        let cause = format!("the root element is <{}>, not SVG's <svg>", root.tag_name().name());
        return Err(Error::invalid(cause).at(positions.at(root.range().start)));
    }
    let is_css = |node: &Node<'_, '_>| {
        svg_name(*node) == Some("style") && node.attribute("type").is_none_or(|kind| ["text/css", ""].contains(&kind))
    };
    let content = |node: Node<'_, '_>| {
        node.children().filter(Node::is_text).filter_map(|child| child.text().map(String::from)).collect()
    };
    let sheets: Vec<(Node<'_, '_>, String)> =
        root.descendants().filter(is_css).map(|node| (node, content(node))).collect();

    let mut walker = Walker {
        references: References::new(root, limits)?,
        sheet: Sheet::default(),
        stops: HashMap::new(),
        warned: Vec::new(),
        document: Document::default(),
        positions,
        limits,
    };
    walker.sheet.allowance.set(limits.get(Limit::Elements).saturating_mul(MATCHING_STEPS));
    for link in tree.root().children().filter(|node| node.pi().is_some_and(|pi| pi.target == "xml-stylesheet")) {
        walker.warn(link, "a style sheet outside the file");
    }
    for (node, css) in &sheets {
        walker.sheet.add(css).into_iter().for_each(|skipped| walker.warn(*node, skipped));
    }
    walker.visit(root, &Context { style: Style::default(), transform: Affine::IDENTITY, depth: 0, user: None })?;
    walker.check_work().map(|()| walker.document)
}

struct Walker<'a> {
    references: References<'a>,
    sheet: Sheet<'a>,
    stops: HashMap<NodeId, Arc<str>>,
    warned: Vec<&'static str>,
    document: Document,
    positions: Positions<'a>,
    limits: &'a Limits,
}

/// What an element hands down.
#[derive(Clone, Copy)]
struct Context<'a> {
    style: Style<'a>,
    transform: Affine,
    depth: usize,
    /// The nearest `<use>` above.
    user: Option<Node<'a, 'a>>,
}

impl<'a> Walker<'a> {
    fn visit(&mut self, node: Node<'a, 'a>, outer: &Context<'a>) -> Result<(), Error> {
        let (name, first) = (svg_name(node).unwrap_or(""), self.document.shapes.len());
        let left_out = match name {
            "text" | "flowRoot" => Some("<text>"),
            "image" => Some("<image>"),
            "foreignObject" => Some("<foreignObject>"),
            "svg" | "g" | "a" | "switch" | "use" => None,
            "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" => None,
            "symbol" if self.user_of(node, outer).is_some() => None,
            _ => return Ok(()),
        };
        let Some(mut context) = self.enter(node, outer)? else { return Ok(()) };
        match name {
            "svg" | "symbol" => self.visit_viewport(node, &mut context)?,
            "g" | "a" | "switch" => self.visit_children(node, &context)?,
            "use" => match self.references.target(node) {
                Ok(target) => {
                    let offset = context.style.metrics.pair(node, "x", "y").map_err(|bad| self.error(node, bad))?;
                    (context.transform, context.user) = (context.transform * Affine::translate(offset), Some(node));
                    self.visit(target, &context)?;
                }
                Err(what) => self.warn(node, what),
            },
            _ => match left_out {
                Some(what) => self.warn(node, what),
                None => self.add_shape(node, &context)?,
            },
        }
        let (shapes, is_copy) = (first..self.document.shapes.len(), outer.user.is_some());
        self.document.names.extend(node.attribute("id").map(|id| Name { id: id.into(), shapes, is_copy }));
        Ok(())
    }

    fn visit_children(&mut self, node: Node<'a, 'a>, context: &Context<'a>) -> Result<(), Error> {
        let is_drawn =
            |child: &Node<'_, '_>| !matches!(svg_name(*child), None | Some("title" | "desc" | "metadata" | "symbol"));
        let children = node.children().filter(is_drawn).filter(|child| meets_conditions(*child));
        children
            .take(if svg_name(node) == Some("switch") { 1 } else { usize::MAX })
            .try_for_each(|child| self.visit(child, context))
    }

    fn visit_viewport(&mut self, node: Node<'a, 'a>, context: &mut Context<'a>) -> Result<(), Error> {
        let (outer, first) = (context.transform, self.document.shapes.len());
        let port = if context.depth == 1 { self.open_page(node, context) } else { self.open_viewport(node, context) };
        let port = port.map_err(|bad| self.error(node, bad))?;
        if port.is_some_and(|port| port.is_zero_area())
            || context.style.metrics.viewport.is_some_and(|size| size.x * size.y == 0.0)
        {
            self.warn(node, "what is in an <svg> or <symbol> of no size");
            return Ok(());
        }
        self.visit_children(node, context)?;
        if let Some(port) = port.filter(|_| context.depth > 1) {
            self.warn_of_overflow(node, port, outer, first);
        }
        Ok(())
    }

    /// The root's user units are those of the result, so it transforms nothing.
    fn open_page(&mut self, root: Node<'a, 'a>, context: &mut Context<'a>) -> Result<Option<Rect>, BadAttribute> {
        for name in ["width", "height", "viewBox", "preserveAspectRatio"] {
            self.document.frame.extend(root.attribute(name).map(|value| (name, value.to_owned())));
        }
        let (metrics, view) = (context.style.metrics, transform::view_box(root)?);
        let [width, height] = ["width", "height"].map(|name| metrics.attribute(root, name).ok().flatten());
        let size = width.zip(height).map(Vec2::from);
        self.document.view = view.or(size.map(|size| size.to_size().to_rect()));
        self.document.pixels_per_unit =
            view.map_or(Some(1.0), |view| Some(transform::fit(root, view, size?).ok()?.as_coeffs()[0]));
        context.style.metrics.viewport = view.map(|view| view.size().to_vec2()).or(size);
        if view.is_some() && std::mem::replace(&mut context.transform, Affine::IDENTITY) != Affine::IDENTITY {
            self.warn(root, "a transform of the outer <svg>");
        }
        Ok(size.map(|size| size.to_size().to_rect()))
    }

    /// The viewport in the coordinates around it, if it has a size.
    fn open_viewport(&self, node: Node<'a, 'a>, context: &mut Context<'a>) -> Result<Option<Rect>, BadAttribute> {
        let (metrics, user) = (context.style.metrics, self.user_of(node, context));
        let side = |name: &'static str| {
            let given = user.map(|user| metrics.attribute(user, name)).transpose()?.flatten();
            Ok::<_, BadAttribute>(given.or(metrics.attribute(node, name)?).or(metrics.parse("100%", name).ok()))
        };
        let (corner, size) = (metrics.pair(node, "x", "y")?, side("width")?.zip(side("height")?).map(Vec2::from));
        context.transform *= Affine::translate(corner);
        context.style.metrics.viewport = size;
        if let Some(view) = transform::view_box(node)? {
            let size =
                size.ok_or_else(|| BadAttribute::new("viewBox", "it needs a size, here or on the outer <svg>"))?;
            context.transform *= transform::fit(node, view, size)?;
            context.style.metrics.viewport = Some(view.size().to_vec2());
        }
        Ok(size.map(|size| size.to_size().to_rect() + corner))
    }

    #[inline(never)]
    fn warn_of_overflow(&mut self, node: Node<'a, 'a>, port: Rect, outer: Affine, first: usize) {
        const WHAT: &str = "the clipping by a nested <svg> or <symbol>";
        let (roomy, inverse) = (port.inflate(port.width() * 1e-3, port.height() * 1e-3), outer.inverse());
        let sticks_out = |shape: &Shape| !roomy.contains_rect((inverse * shape.path(f64::INFINITY)).bounding_box());
        let clips = self.sheet.cascade(node).keyword("overflow", &["visible", "auto"]).is_none();
        if clips && !self.warned.contains(&WHAT) && self.document.shapes[first..].iter().any(sticks_out) {
            self.warn(node, WHAT);
        }
    }

    /// The `<use>` that names this very element, if it is being drawn for one.
    fn user_of(&self, node: Node<'a, 'a>, context: &Context<'a>) -> Option<Node<'a, 'a>> {
        context.user.filter(|&user| self.references.target(user) == Ok(node))
    }

    /// Nothing, if the element is not drawn.
    #[inline(never)]
    fn enter(&mut self, node: Node<'a, 'a>, outer: &Context<'a>) -> Result<Option<Context<'a>>, Error> {
        let (own, mut context) = (self.sheet.cascade(node), Context { depth: outer.depth + 1, ..*outer });
        let checked = self.limits.check(Limit::Nesting, outer.depth).and(self.check_work());
        checked.map_err(|error| error.at(self.positions.at(node.range().start)))?;
        if own.has("display") == Some(false) && svg_name(node) != Some("symbol") {
            return Ok(None);
        }
        for (name, what) in [("clip-path", "`clip-path`"), ("mask", "`mask`"), ("filter", "`filter`")] {
            if own.has(name) == Some(true) {
                self.warn(node, what);
            }
        }
        let moves = ["d", "translate", "rotate", "scale"].iter().chain(&geometry::ATTRIBUTES);
        if !matches!(svg_name(node), Some("svg" | "text"))
            && moves.into_iter().any(|name| own.declared(name).next().is_some())
        {
            self.warn(node, "geometry that is set in CSS");
        }
        if ["fill", "stroke", "fill-rule", "display", "visibility"].iter().any(|name| own.has_variable(name)) {
            self.warn(node, "a CSS variable");
        }
        context.style.inherit(&own);
        let transform = self.transform(node, &own, &context.style).map_err(|bad| self.error(node, bad))?;
        context.transform *= transform;
        let [a, b, c, d, ..] = transform.as_coeffs();
        // Scaled first, so that a tiny transform is not taken for one that flattens the plane.
        let size = transform::stretch(transform);
        Ok((size != 0.0 && (a / size * d != b / size * c || !size.is_finite())).then_some(context))
    }

    fn transform(&mut self, node: Node<'a, 'a>, own: &Cascade<'a>, style: &Style<'a>) -> Result<Affine, BadAttribute> {
        let declared = own.declared("transform").next().map(transform::parse_css);
        if declared == Some(None) {
            self.warn(node, "a CSS transform in other units than px and deg");
        }
        let matrix =
            declared.flatten().map_or_else(|| transform::parse(node.attribute("transform").unwrap_or("")), Ok)?;
        if matrix == Affine::IDENTITY {
            return Ok(matrix);
        }
        if own.keyword("transform-box", &["view-box", "fill-box", "stroke-box", "content-box", "border-box"]) > Some(0)
        {
            self.warn(node, "`transform-box`");
        }
        let Some(origin) = own.get("transform-origin", |value| value.parse::<svgtypes::TransformOrigin>().ok()) else {
            return Ok(matrix);
        };
        let origin = style.metrics.resolve(origin.x_offset, "x").zip(style.metrics.resolve(origin.y_offset, "y"));
        let origin = Vec2::from(
            origin.ok_or_else(|| BadAttribute::new("transform-origin", "it needs a viewBox or a size on <svg>"))?,
        );
        Ok(Affine::translate(origin) * matrix * Affine::translate(-origin))
    }

    #[inline(never)]
    fn add_shape(&mut self, node: Node<'a, 'a>, context: &Context<'a>) -> Result<(), Error> {
        let Context { style, transform, .. } = *context;
        let outline = geometry::outline(node, style.metrics).map_err(|bad| self.error(node, bad))?;
        let Some(outline) = outline.filter(|_| style.is_visible) else { return Ok(()) };
        let name = node.tag_name().name();
        if style.markers.contains(&true) && matches!(name, "path" | "line" | "polyline" | "polygon") {
            self.warn(node, "a marker");
        }
        let [fill, stroke] = [0, 1].map(|which| self.ink(node, which, &outline, context));
        let stroke_width = style.stroke_width * transform.determinant().abs().sqrt();
        let paint = Paint { fill: fill.filter(|_| name != "line"), fill_rule: style.fill_rule, stroke, stroke_width };
        let id = self
            .user_of(node, context)
            .and_then(|user| user.attribute("id"))
            .or(node.attribute("id"))
            .map(String::from);
        let style = if name == "path" { String::new() } else { self.sheet.style_as_path(node) };
        let markup = (!self.sheet.depends_on_markup(node)).then(|| Markup::of(node, style));
        let position = self.positions.at(node.range().start);
        self.document.shapes.push(Shape { id, position, outline, transform, paint, markup });
        Ok(())
    }

    /// The fill, or the stroke.
    fn ink(&mut self, node: Node<'a, 'a>, which: usize, outline: &Outline, context: &Context<'a>) -> Option<Ink> {
        let (style, brush) = (&context.style, context.style.brushes[which]);
        let (server, opacity) =
            (brush.server.and_then(|id| self.references.get(id)), style.opacity * style.opacities[which]);
        let lineage = server.and_then(|server| Lineage::of(server, &self.references));
        let gradient = lineage.and_then(|lineage| {
            let holder = self.sheet.spend(lineage.effort()).then(|| lineage.holder())??;
            let stops = self.stops.entry(holder.id()).or_insert_with(|| gradient::stops(holder, &self.sheet)).clone();
            let bounds = outline.to_path(f64::INFINITY).bounding_box();
            Some(Box::new(lineage.place(stops, bounds, context.transform, style.metrics)))
        });
        if brush.server.is_some() && gradient.is_none() {
            self.warn(
                node,
                if server.is_some() {
                    "a paint that is no gradient with stops, such as a pattern,"
                } else {
                    "a paint that is not in the file"
                },
            );
        }
        let colour = brush.colour.map(|colour| style.actual(colour)).or(server.map(|_| PLAIN_PAINT))?;
        Some(Ink { colour: colour.into(), opacity, gradient })
    }

    fn check_work(&self) -> Result<(), Error> {
        self.limits.check(Limit::Elements, if self.sheet.allowance.get() == 0 { usize::MAX } else { 0 })
    }

    fn warn(&mut self, node: Node<'_, '_>, what: &'static str) {
        if !self.warned.contains(&what) {
            self.warned.push(what);
            let message = format!("{what} is not supported and is ignored");
            self.document.warnings.push(Warning::new(self.positions.at(node.range().start), message));
        }
    }

    fn error(&self, node: Node<'_, '_>, BadAttribute { name, cause }: BadAttribute) -> Error {
        let cause = format!("cannot read `{name}` of <{}>: {cause}", node.tag_name().name());
        Error::invalid(cause).at(self.positions.at(node.range().start))
    }
}

/// No extension is supported, and the language is English.
fn meets_conditions(node: Node<'_, '_>) -> bool {
    let is_english = |tag: &str| tag.trim().split('-').next() == Some("en");
    !node.has_attribute("requiredExtensions")
        && node.attribute("systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
}
