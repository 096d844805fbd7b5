//! Which shapes and features make up each input of a job.

use planimap::geo_types::Geometry;
use planimap_formats::geojson::Feature;
use planimap_formats::svg::Shape;

use crate::failure::Failure;
use crate::files::{Content, File};

/// A shape or a feature.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Shape(&'a File, &'a Shape),
    Feature(&'a File, &'a Feature),
}

/// The items that make one input of the library.
pub(crate) type Group<'a> = Vec<Item<'a>>;

impl Item<'_> {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Shape(file, shape) => file.name_of(shape),
            Self::Feature(file, feature) => file.name(feature.position(), feature.id().as_deref()),
        }
    }

    pub(crate) fn is_filled(&self) -> bool {
        match self {
            Self::Shape(_, shape) => shape.paint().fill().is_some(),
            Self::Feature(_, feature) => feature.has_area(),
        }
    }
}

fn items(file: &File) -> Group<'_> {
    match &file.content {
        Content::Drawing(document) => document.shapes().iter().map(|shape| Item::Shape(file, shape)).collect(),
        Content::Layer(layer) => layer.features().iter().map(|feature| Item::Feature(file, feature)).collect(),
    }
}

/// A group for each id; without ids, for each file; and with one file, for each of its items.
pub(crate) fn groups<'a>(files: &'a [File], ids: &[String]) -> Result<Vec<Group<'a>>, Failure> {
    let named_in = |file: &'a File, id: &str| -> Group<'a> {
        match &file.content {
            Content::Drawing(document) => {
                document.select(id).into_iter().map(|shape| Item::Shape(file, &document.shapes()[shape])).collect()
            }
            Content::Layer(layer) => {
                let named = layer.features().iter().filter(|feature| feature.id().as_deref() == Some(id));
                named.map(|feature| Item::Feature(file, feature)).collect()
            }
        }
    };
    let named = |id: &String| {
        let group: Group<'a> = files.iter().flat_map(|file| named_in(file, id)).collect();
        if group.is_empty() { Err(Failure::NoSuchId(id.clone(), "visible shape, group or feature")) } else { Ok(group) }
    };
    match (files, ids) {
        ([only], []) => Ok(alone(items(only))),
        (_, []) => Ok(files.iter().map(items).collect()),
        _ => ids.iter().map(named).collect(),
    }
}

fn alone<'a>(items: impl IntoIterator<Item = Item<'a>>) -> Vec<Group<'a>> {
    items.into_iter().map(|item| vec![item]).collect()
}

pub(crate) fn warn_of_points(groups: &[Group<'_>]) {
    let is_point = |item: &&Item<'_>| matches!(item, Item::Feature(_, one) if matches!(one.geometry(), Geometry::Point(_) | Geometry::MultiPoint(_)));
    if let Some(item) = groups.iter().flatten().find(is_point) {
        crate::warn(format_args!("{}: points are no curves, and are left out: `overlay` keeps them", item.name()));
    }
}

/// Each item on its own, filled or not.
pub(crate) fn curves<'a>(files: &'a [File], ids: &[String]) -> Result<Vec<Group<'a>>, Failure> {
    Ok(alone(groups(files, ids)?.into_iter().flatten()))
}

/// The operands of a boolean.
pub(crate) fn areas<'a>(files: &'a [File], ids: &[String]) -> Result<Vec<Group<'a>>, Failure> {
    let mut groups = groups(files, ids)?;
    let unfilled = groups.iter().flatten().find(|item| !item.is_filled()).copied();
    groups.iter_mut().for_each(|group| group.retain(Item::is_filled));
    if let Some((id, _)) = ids.iter().zip(&groups).find(|(_, group)| group.is_empty()) {
        return Err(Failure::NoSuchId(id.clone(), "filled shape or polygon"));
    }
    if files.len() == 1 {
        groups.retain(|group| !group.is_empty());
    }
    if let Some(item) = unfilled.filter(|_| groups.is_empty() || groups.iter().any(Vec::is_empty)) {
        crate::warn(format_args!("{}: an operand is empty: only filled shapes and polygons have an area", item.name()));
    } else if let Some(item @ Item::Feature(..)) = unfilled {
        crate::warn(format_args!(
            "{}: lines and points have no area, and are left out: `overlay` keeps them",
            item.name()
        ));
    }
    Ok(groups)
}

/// Each item that is not part of the last operand, and then that operand.
pub(crate) fn curves_and_window<'a>(files: &'a [File], ids: &[String]) -> Result<Vec<Group<'a>>, Failure> {
    let mut groups = groups(files, ids)?;
    let is_one_file = files.len() == 1 && ids.is_empty();
    let last = groups.iter().rposition(|group| !is_one_file || group[0].is_filled());
    let mut window = last.map(|last| groups.remove(last)).unwrap_or_default();
    window.retain(Item::is_filled);
    let mut groups = alone(groups.into_iter().flatten());
    if window.is_empty() && !groups.is_empty() {
        return Err(Failure::NoWindow(files[files.len() - 1].path.clone()));
    }
    groups.push(window);
    Ok(groups)
}
