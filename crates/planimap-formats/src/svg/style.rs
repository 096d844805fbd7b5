//! Paint and visibility, from presentation attributes, `style` attributes and inheritance.

use planimap::FillRule;
use roxmltree::Node;

/// How a shape is filled and stroked.
#[derive(Clone, Debug, PartialEq)]
pub struct Paint {
    pub(super) fill: Option<String>,
    pub(super) fill_rule: FillRule,
    pub(super) stroke: Option<String>,
}

impl Paint {
    /// The fill as it is written, unless it is `none`.
    pub fn fill(&self) -> Option<&str> {
        self.fill.as_deref()
    }

    /// The fill rule.
    pub fn fill_rule(&self) -> FillRule {
        self.fill_rule
    }

    /// The stroke's paint as it is written, unless it is `none`.
    pub fn stroke(&self) -> Option<&str> {
        self.stroke.as_deref()
    }
}

/// The properties that an element hands down.
#[derive(Clone)]
pub(super) struct Style {
    pub(super) paint: Paint,
    pub(super) is_visible: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            paint: Paint { fill: Some("black".into()), fill_rule: FillRule::NonZero, stroke: None },
            is_visible: true,
        }
    }
}

impl Style {
    pub(super) fn for_child(&self, node: Node<'_, '_>) -> Self {
        let mut style = self.clone();
        for (name, paint) in [("fill", &mut style.paint.fill), ("stroke", &mut style.paint.stroke)] {
            if let Some(value) = property(node, name) {
                *paint = (!value.eq_ignore_ascii_case("none")).then(|| value.to_owned());
            }
        }
        let keyword = |name: &str| property(node, name).map(str::to_ascii_lowercase);
        match keyword("fill-rule").as_deref() {
            Some("nonzero") => style.paint.fill_rule = FillRule::NonZero,
            Some("evenodd") => style.paint.fill_rule = FillRule::EvenOdd,
            _ => {}
        }
        match keyword("visibility").as_deref() {
            Some("visible") => style.is_visible = true,
            Some("hidden" | "collapse") => style.is_visible = false,
            _ => {}
        }
        style
    }
}

/// The value that an element itself gives a property.
pub(super) fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let value = declared(node, name).or_else(|| node.attribute(name))?.trim();
    (!value.is_empty() && value != "inherit").then_some(value)
}

/// The last value for a property in the `style` attribute.
pub(super) fn declared<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut declarations = node.attribute("style")?.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    let (_, value) = declarations.find(|(property, _)| property.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_end_matches("!important"))
}
