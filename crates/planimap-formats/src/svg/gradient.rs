//! Gradients, restated in the document's user units, so that a result shows the same paint in the same place.

use std::fmt::Write;
use std::sync::Arc;

use planimap::kurbo::{Affine, Rect, Vec2};
use roxmltree::Node;

use super::css::Sheet;
use super::length::Metrics;
use super::references::{self, References};
use super::style::{self, Style};
use super::{svg_name, transform};
use crate::xml::Escaped;

/// So many gradients may inherit from each other.
const LONGEST_CHAIN: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Gradient {
    pub(super) element: &'static str,
    /// All but `id`, and escaped.
    pub(super) attributes: String,
    /// The markup of the stops, which many gradients share.
    pub(super) stops: Arc<str>,
}

/// A gradient element, and those that it inherits from.
pub(super) struct Lineage<'a>(Vec<Node<'a, 'a>>);

impl<'a> Lineage<'a> {
    /// Nothing, if the element is no gradient.
    pub(super) fn of(node: Node<'a, 'a>, references: &References<'a>) -> Option<Self> {
        let is_gradient = |node: &Node<'_, '_>| matches!(svg_name(*node), Some("linearGradient" | "radialGradient"));
        let chain = std::iter::successors(Some(node), |&node| references.target(node).ok());
        is_gradient(&node).then(|| Self(chain.take_while(is_gradient).take(LONGEST_CHAIN).collect()))
    }

    /// The work of placing it, in the steps of [`Sheet::spend`].
    pub(super) fn effort(&self) -> usize {
        self.0.iter().map(|&node| references::attribute_bytes(node) / 2 + node.range().len() / 16).sum()
    }

    /// The element that has the stops.
    pub(super) fn holder(&self) -> Option<Node<'a, 'a>> {
        self.0.iter().copied().find(|node| node.children().any(|child| svg_name(child) == Some("stop")))
    }

    /// The gradient on a shape that has a box in its own coordinates, and a transform.
    pub(super) fn place(&self, stops: Arc<str>, bounds: Rect, outer: Affine, mut metrics: Metrics) -> Gradient {
        let attribute = |name: &str| self.0.iter().find_map(|node| node.attribute(name)).map(str::trim);
        let mut matrix = outer;
        if attribute("gradientUnits") != Some("userSpaceOnUse") {
            matrix *= Affine::new([bounds.width(), 0.0, 0.0, bounds.height(), bounds.x0, bounds.y0]);
            metrics.viewport = Some(Vec2::splat(1.0));
        }
        matrix *= transform::parse(attribute("gradientTransform").unwrap_or("")).unwrap_or_default();
        let [a, b, c, d, e, f] = matrix.as_coeffs();
        let spread = attribute("spreadMethod").filter(|method| ["reflect", "repeat"].contains(method)).unwrap_or("pad");
        let mut attributes = format!(
            r#"gradientUnits="userSpaceOnUse" gradientTransform="matrix({a} {b} {c} {d} {e} {f})" spreadMethod="{spread}""#
        );
        let (element, defaults): (_, &[(&str, &str)]) = match svg_name(self.0[0]) {
            Some("linearGradient") => ("linearGradient", &[("x1", "0"), ("y1", "0"), ("x2", "100%"), ("y2", "0")]),
            _ => ("radialGradient", &[("cx", "50%"), ("cy", "50%"), ("r", "50%"), ("fx", ""), ("fy", ""), ("fr", "")]),
        };
        for &(name, default) in defaults {
            if let Ok(length) = metrics.parse(attribute(name).unwrap_or(default), name) {
                // Writing to a string cannot fail.
                let _ = write!(attributes, r#" {name}="{length}""#);
            }
        }
        Gradient { element, attributes, stops }
    }
}

pub(super) fn stops<'a>(holder: Node<'a, 'a>, sheet: &Sheet<'a>) -> Arc<str> {
    let mut style = Style::default();
    holder.ancestors().collect::<Vec<_>>().into_iter().rev().for_each(|node| style.inherit(&sheet.cascade(node)));
    let stop = |node: Node<'a, 'a>| {
        let (own, mut style) = (sheet.cascade(node), style);
        style.inherit(&own);
        let colour = Escaped(style.actual(own.get("stop-color", style::colour).unwrap_or("black")));
        let offset = node.attribute("offset").and_then(|offset| style::opacity(offset.trim())).unwrap_or(0.0);
        let opacity = own.get("stop-opacity", style::opacity).unwrap_or(1.0);
        format!(r#"<stop offset="{offset}" stop-color="{colour}" stop-opacity="{opacity}"/>"#)
    };
    holder.children().filter(|&child| svg_name(child) == Some("stop")).map(stop).collect::<String>().into()
}
