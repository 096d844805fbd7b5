//! Paint, and the other properties that an element hands down.

use planimap::FillRule;
use svgtypes::{Length, LengthUnit};

use super::css::Cascade;
use super::gradient::Gradient;
use super::length::Metrics;

/// Nothing longer is taken for a colour.
const LONGEST_COLOUR: usize = 200;

/// Stands in for a pattern, a gradient where only a colour will do, and a reference that would lead out of the file.
pub(super) const PLAIN_PAINT: &str = "gray";

/// How a shape is filled and stroked.
#[derive(Clone, Debug, PartialEq)]
pub struct Paint {
    pub(super) fill: Option<Ink>,
    pub(super) fill_rule: FillRule,
    pub(super) stroke: Option<Ink>,
    /// In the document's user units.
    pub(super) stroke_width: f64,
}

/// A fill or a stroke.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Ink {
    pub(super) colour: Box<str>,
    pub(super) opacity: f64,
    pub(super) gradient: Option<Box<Gradient>>,
}

impl Paint {
    /// The colour of the fill, unless there is none. For a gradient or a pattern it is the fallback, or grey.
    pub fn fill(&self) -> Option<&str> {
        self.fill.as_ref().map(|ink| &*ink.colour)
    }

    /// The fill rule.
    pub fn fill_rule(&self) -> FillRule {
        self.fill_rule
    }

    /// The colour of the stroke, likewise.
    pub fn stroke(&self) -> Option<&str> {
        self.stroke.as_ref().map(|ink| &*ink.colour)
    }
}

/// A fill or a stroke as it is written.
#[derive(Clone, Copy)]
pub(super) struct Brush<'a> {
    /// The id of a gradient or a pattern.
    pub(super) server: Option<&'a str>,
    /// The colour, or the fallback for a server.
    pub(super) colour: Option<&'a str>,
}

impl<'a> Brush<'a> {
    fn parse(value: &'a str) -> Option<Self> {
        let (server, rest) = match value.get(..4).filter(|start| start.eq_ignore_ascii_case("url(")) {
            Some(_) => value[4..]
                .split_once(')')
                .map(|(url, rest)| (Some(url.trim().trim_matches(['"', '\''])), rest.trim()))?,
            None => (None, value),
        };
        let is_none = rest.eq_ignore_ascii_case("none") || (server.is_some() && rest.is_empty());
        let colour = if is_none { None } else { Some(colour(rest)?) };
        Some(Self { server: server.map(|url| url.strip_prefix('#').unwrap_or("")), colour })
    }
}

/// A colour that every renderer knows. An ICC colour after it is dropped.
pub(super) fn colour(value: &str) -> Option<&str> {
    let value = value.split("icc-color").next().unwrap_or(value).trim();
    let is_known = value.eq_ignore_ascii_case("currentColor") || value.parse::<svgtypes::Color>().is_ok();
    (is_known && value.len() <= LONGEST_COLOUR).then_some(value)
}

/// A colour in one of the newer spaces of CSS, which counts if the element gives no older one.
fn newer_colour(value: &str) -> Option<&str> {
    let is_newer = ["color(", "hwb(", "lab(", "lch(", "oklab(", "oklch("].iter().any(|start| value.starts_with(start));
    (is_newer && value.len() <= LONGEST_COLOUR).then_some(value)
}

pub(super) fn opacity(value: &str) -> Option<f64> {
    match value.parse().ok()? {
        Length { number, unit: LengthUnit::None } => Some(number.clamp(0.0, 1.0)),
        Length { number, unit: LengthUnit::Percent } => Some((number / 100.0).clamp(0.0, 1.0)),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    /// The fill, then the stroke.
    pub(super) brushes: [Brush<'a>; 2],
    pub(super) opacities: [f64; 2],
    /// The product of the `opacity` of all elements so far.
    pub(super) opacity: f64,
    pub(super) colour: &'a str,
    pub(super) fill_rule: FillRule,
    pub(super) stroke_width: f64,
    pub(super) metrics: Metrics,
    pub(super) is_visible: bool,
    pub(super) markers: [bool; 3],
}

impl Default for Style<'_> {
    fn default() -> Self {
        Self {
            brushes: [Some("black"), None].map(|colour| Brush { server: None, colour }),
            opacities: [1.0; 2],
            opacity: 1.0,
            colour: "black",
            fill_rule: FillRule::NonZero,
            stroke_width: 1.0,
            metrics: Metrics { viewport: None, font_size: 16.0 },
            is_visible: true,
            markers: [false; 3],
        }
    }
}

impl<'a> Style<'a> {
    /// A value that cannot be read is passed over, as CSS has it.
    pub(super) fn inherit(&mut self, own: &Cascade<'a>) {
        fn set<T>(property: &mut T, value: Option<T>) {
            value.into_iter().for_each(|value| *property = value);
        }
        for (i, [paint, share]) in [["fill", "fill-opacity"], ["stroke", "stroke-opacity"]].into_iter().enumerate() {
            let newer = || own.get(paint, newer_colour).map(|colour| Brush { server: None, colour: Some(colour) });
            set(&mut self.brushes[i], own.get(paint, Brush::parse).or_else(newer));
            set(&mut self.opacities[i], own.get(share, opacity));
        }
        self.opacity *= own.get("opacity", opacity).unwrap_or(1.0);
        set(&mut self.colour, own.get("color", colour).filter(|colour| !colour.eq_ignore_ascii_case("currentColor")));
        let rule = own.keyword("fill-rule", &["nonzero", "evenodd"]);
        set(&mut self.fill_rule, rule.map(|rule| [FillRule::NonZero, FillRule::EvenOdd][rule]));
        set(
            &mut self.is_visible,
            own.keyword("visibility", &["visible", "hidden", "collapse"]).map(|choice| choice == 0),
        );
        let length = |metrics: Metrics, name: &'static str| own.get(name, |value| metrics.parse(value, name).ok());
        let font_size = length(self.metrics, "font-size");
        set(&mut self.metrics.font_size, font_size);
        set(&mut self.stroke_width, length(self.metrics, "stroke-width"));
        for (marker, name) in self.markers.iter_mut().zip(["marker-start", "marker-mid", "marker-end"]) {
            set(marker, own.has(name).or_else(|| own.has("marker")));
        }
    }

    /// A colour, with `currentColor` filled in.
    pub(super) fn actual(&self, colour: &'a str) -> &'a str {
        if colour.eq_ignore_ascii_case("currentColor") { self.colour } else { colour }
    }
}
