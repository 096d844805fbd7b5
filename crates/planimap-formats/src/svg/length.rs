//! Lengths in user units (SVG 2, §8.9).

use planimap::kurbo::Vec2;
use roxmltree::Node;
use svgtypes::{Length, LengthUnit};

use super::BadAttribute;

/// What relative lengths refer to.
#[derive(Clone, Copy)]
pub(super) struct Metrics {
    /// The size of the nearest viewport, where the file gives one.
    pub(super) viewport: Option<Vec2>,
    pub(super) font_size: f64,
}

impl Metrics {
    /// An attribute's length, unless it is missing or `auto`.
    pub(super) fn attribute(self, node: Node<'_, '_>, name: &'static str) -> Result<Option<f64>, BadAttribute> {
        let text = node.attribute(name).map(str::trim).filter(|&text| text != "auto");
        text.map(|text| self.parse(text, name)).transpose()
    }

    /// Two attributes, each zero if it is missing.
    pub(super) fn pair(self, node: Node<'_, '_>, x: &'static str, y: &'static str) -> Result<Vec2, BadAttribute> {
        Ok(Vec2::new(self.attribute(node, x)?.unwrap_or(0.0), self.attribute(node, y)?.unwrap_or(0.0)))
    }

    pub(super) fn parse(self, text: &str, name: &'static str) -> Result<f64, BadAttribute> {
        let bad = |cause: &str| BadAttribute::new(name, format!("{text:?}{cause}"));
        let length: Length = text.parse().map_err(|cause| bad(&format!(": {cause}")))?;
        if length.number < 0.0 && matches!(name, "width" | "height" | "r" | "rx" | "ry" | "stroke-width" | "font-size")
        {
            return Err(bad(" is negative"));
        }
        self.resolve(length, name).ok_or_else(|| bad(" needs a viewBox or a size on <svg>"))
    }

    /// The name says what a percentage is of.
    pub(super) fn resolve(self, Length { number, unit }: Length, name: &str) -> Option<f64> {
        let (times, over) = match unit {
            LengthUnit::None | LengthUnit::Px => (1.0, 1.0),
            LengthUnit::In => (96.0, 1.0),
            LengthUnit::Cm => (96.0, 2.54),
            LengthUnit::Mm => (96.0, 25.4),
            LengthUnit::Pt => (96.0, 72.0),
            LengthUnit::Pc => (96.0, 6.0),
            LengthUnit::Em => (self.font_size, 1.0),
            LengthUnit::Ex => (self.font_size, 2.0),
            LengthUnit::Percent => match name {
                "font-size" => (self.font_size, 100.0),
                "r" | "fr" | "stroke-width" => ((self.viewport?.hypot2() / 2.0).sqrt(), 100.0),
                _ if name.contains('x') || name == "width" => (self.viewport?.x, 100.0),
                _ => (self.viewport?.y, 100.0),
            },
        };
        Some(number * times / over)
    }
}
