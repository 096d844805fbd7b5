//! Reads the values of options.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use planimap::overlay::How;
use planimap::{Builder, FillRule, Rounding};
use planimap_formats::Limit;

use crate::arguments::SEGMENTS;

pub(crate) fn limit(text: &str) -> Result<(Option<Limit>, usize), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give a name and a number, as in nesting=2000")?;
    let limit = Limit::ALL.iter().copied().find(|limit| limit.name() == name);
    if limit.is_none() && name != SEGMENTS {
        return Err("no limit has that name: --help lists them");
    }
    // A float admits 2e9, and turns what is too large into the largest count.
    let value = value
        .parse()
        .ok()
        .filter(|&value: &f64| value >= 0.0)
        .ok_or("the value must be a number such as 2000 or 2e9")?;
    Ok((limit, value as usize))
}

pub(crate) fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or("not a finite number")
}

pub(crate) fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let numbers: Vec<f64> = text.split(',').map(number).collect::<Result<_, _>>()?;
    numbers.try_into().map_err(|_| format!("give {N} numbers with commas between them"))
}

pub(crate) fn size(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|&size| size > 0.0).ok_or("not a finite size above zero")
}

pub(crate) fn frame(text: &str) -> Result<[f64; 4], String> {
    Some(numbers(text)?)
        .filter(|[_, _, width, height]| *width > 0.0 && *height > 0.0)
        .ok_or("the width and the height must be above zero".into())
}

pub(crate) fn miter_limit(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|&limit| limit >= 1.0).ok_or("not a finite number of at least 1")
}

pub(crate) fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|distance: &f64| distance.is_finite() && *distance >= 0.0)
        .ok_or("not a finite distance of zero or more")
}

pub(crate) fn step(text: &str) -> Result<f64, String> {
    setting(text, Builder::grid)
}

pub(crate) fn tolerance(text: &str) -> Result<f64, String> {
    setting(text, Builder::tolerance)
}

/// A number that the library accepts for a setting.
fn setting(text: &str, set: fn(Builder, f64) -> Builder) -> Result<f64, String> {
    let value: f64 = text.parse().map_err(|_| "not a number")?;
    set(Builder::new(), value).step_for([] as [planimap::Curves; 0]).map(|_| value).map_err(|error| error.to_string())
}

pub(crate) fn roundings() -> impl TypedValueParser<Value = Rounding> {
    choice(Rounding::ALL.iter().map(|&rounding| (rounding.name(), rounding)).collect())
}

pub(crate) fn fill_rules() -> impl TypedValueParser<Value = FillRule> {
    use FillRule::{EvenOdd, Negative, NonZero, Positive};
    choice(vec![("nonzero", NonZero), ("evenodd", EvenOdd), ("positive", Positive), ("negative", Negative)])
}

pub(crate) fn hows() -> impl TypedValueParser<Value = How> {
    use How::{Difference, Identity, Intersection, SymmetricDifference, Union};
    let names = [("union", Union), ("intersection", Intersection), ("difference", Difference), ("identity", Identity)];
    let names = names.map(|(name, how)| (PossibleValue::new(name), how));
    // GeoPandas spells it with an underscore.
    let last = PossibleValue::new("symmetric-difference").alias("symmetric_difference");
    choice(names.into_iter().chain([(last, SymmetricDifference)]).collect())
}

pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    named: Vec<(impl Into<PossibleValue>, T)>,
) -> impl TypedValueParser<Value = T> {
    let named: Vec<(PossibleValue, T)> = named.into_iter().map(|(name, value)| (name.into(), value)).collect();
    PossibleValuesParser::new(named.iter().map(|(name, _)| name.clone())).try_map(move |given| {
        named.iter().find(|(name, _)| name.matches(&given, false)).map(|&(_, value)| value).ok_or("not a choice")
    })
}
