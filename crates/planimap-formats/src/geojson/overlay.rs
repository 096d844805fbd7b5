//! Overlays layers, and gives each piece the properties of its features.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use planimap::Builder;
use planimap::overlay::{How, Piece};
use serde_json::Value;

use super::{Feature, Layer, paths};
use crate::{Error, Limit, Limits, Warning};

/// What a property of a piece takes besides its text.
const CELL_SIZE: usize = 32;
const MEASURES: [&str; 2] = ["area", "length"];

/// The settings of an overlay. [`planimap::overlay`] describes the geometry.
///
/// Each piece has every property of every layer, or for a difference of the first, with null for those that its
/// features lack. A name that occurs in several layers gets the layer's number, as in `name_1` and `name_2`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Overlay {
    how: How,
    keeps_touches: bool,
    has_measures: bool,
    dissolve_by: Vec<String>,
    limits: Limits,
}

/// A property of the result.
struct Column {
    name: Arc<str>,
    layer: usize,
    /// Its name in that layer.
    source: Arc<str>,
}

impl Overlay {
    /// An overlay that keeps these pieces.
    pub fn new(how: How) -> Self {
        Self { how, ..Self::default() }
    }

    /// See [`planimap::overlay::Overlay::with_touches`].
    pub fn with_touches(self) -> Self {
        Self { keeps_touches: true, ..self }
    }

    /// Adds the properties `area`, for polygons, and `length`, for lines, in the units of the coordinates.
    pub fn with_measures(self) -> Self {
        Self { has_measures: true, ..self }
    }

    /// Unites the pieces that agree in this property of the result, and in any that were named before. The pieces then
    /// have those properties only.
    pub fn dissolved_by(mut self, property: &str) -> Self {
        self.dissolve_by.extend((!self.dissolve_by.iter().any(|known| known == property)).then(|| property.into()));
        self
    }

    /// Sets other limits than the default.
    pub fn within(self, limits: &Limits) -> Self {
        Self { limits: *limits, ..self }
    }

    /// The pieces, in the order of their features.
    pub fn run(&self, layers: &[Layer], builder: &Builder) -> Result<Layer, Error> {
        let columns =
            self.columns(if self.how == How::Difference { &layers[..layers.len().min(1)] } else { layers })?;
        let geometries = layers.iter().map(|layer| layer.features.iter().map(Feature::geometry));
        let overlay = builder.overlay(geometries).map_err(|error| blame(error, layers))?;
        let overlay = if self.keeps_touches { overlay.with_touches() } else { overlay };
        let null: Arc<str> = "null".into();
        let value = |column: &Column, features: &[Option<usize>], guess: usize| {
            let properties =
                features[column.layer].map_or(&[][..], |feature| &layers[column.layer].features[feature].properties);
            // The features of a layer mostly list the same properties in the same order.
            let found = properties.get(guess).into_iter().chain(properties).find(|(name, _)| *name == column.source);
            found.map_or(&null, |(_, value)| value)
        };
        let firsts: Vec<usize> =
            (0..layers.len()).map(|layer| columns.iter().take_while(|column| column.layer < layer).count()).collect();
        let row = |features: &[Option<usize>]| -> Vec<&Arc<str>> {
            columns
                .iter()
                .enumerate()
                .map(|(i, column)| value(column, features, i.saturating_sub(firsts[column.layer])))
                .collect()
        };

        let mut has_piece: Vec<Vec<bool>> = layers.iter().map(|layer| vec![false; layer.features.len()]).collect();
        let mut note = |features: &[Option<usize>]| {
            has_piece
                .iter_mut()
                .zip(features)
                .for_each(|(layer, feature)| feature.iter().for_each(|&one| layer[one] = true));
        };
        let pieces = if self.dissolve_by.is_empty() {
            let pieces = overlay.pieces(self.how)?;
            pieces.iter().for_each(|piece| note(&piece.key));
            pieces
        } else {
            // A group has the features of its first piece, which agree with all others in what is kept.
            let order =
                |features: &[Option<usize>]| features.iter().map(|one| one.unwrap_or(usize::MAX)).collect::<Vec<_>>();
            let mut groups: IndexMap<Vec<usize>, Vec<Option<usize>>> = IndexMap::new();
            // A value is read once, and known by its address from then on.
            let (mut values, mut numbers) = (IndexSet::new(), HashMap::new());
            let mut solid = Vec::new();
            let class = |layer: usize, feature: usize| -> Vec<String> {
                solid.push((layer, feature));
                let mut features = vec![None; layers.len()];
                features[layer] = Some(feature);
                row(&features).into_iter().map(|value| canonical(value)).collect()
            };
            let pieces = overlay.dissolved_with_classes(self.how, class, |features| {
                note(features);
                let number = |value: &Arc<str>| {
                    *numbers.entry(value.as_ptr()).or_insert_with(|| values.insert_full(canonical(value)).0)
                };
                let group = groups.entry(row(features).into_iter().map(number).collect());
                let (number, first) = (group.index(), group.or_insert_with(|| features.to_vec()));
                if order(features) < order(first) {
                    first.copy_from_slice(features);
                }
                number
            })?;
            // These cannot have vanished, though another feature may have stood in for them.
            solid.into_iter().for_each(|(layer, feature)| has_piece[layer][feature] = true);
            let mut pieces: Vec<_> =
                pieces.into_iter().map(|piece| piece.map_key(|group| groups[group].clone())).collect();
            pieces.sort_by_cached_key(|piece| order(&piece.key));
            pieces
        };
        let (names, mut size) = (columns.iter().map(|column| column.name.len() + CELL_SIZE).sum::<usize>(), 0usize);
        for Piece { key: features, .. } in &pieces {
            size = size.saturating_add(names + row(features).iter().map(|value| value.len()).sum::<usize>());
            self.limits.check(Limit::OutputSize, size)?;
        }
        let feature = |piece: Piece| {
            let given = columns.iter().map(|column| column.name.clone()).zip(row(&piece.key).into_iter().cloned());
            let values = || [piece.area(), piece.length()].map(|value| (value > 0.0).then_some(value));
            let measures = self.has_measures.then(|| MEASURES.into_iter().zip(values()));
            let measures = measures
                .into_iter()
                .flatten()
                .map(|(name, value)| (name.into(), Value::from(value).to_string().into()));
            Feature { properties: given.chain(measures).collect(), ..Feature::new(piece.geometry) }
        };
        let warnings = self.vanished(layers, &has_piece).into_iter().collect();
        let over = layers.first().map(Layer::over).unwrap_or_default();
        Ok(Layer { features: pieces.into_iter().map(feature).collect(), step: Some(overlay.step()), warnings, ..over })
    }

    /// A warning of the first feature that should have had a piece, and has none.
    fn vanished(&self, layers: &[Layer], has_piece: &[Vec<bool>]) -> Option<Warning> {
        let kept_whole = if self.how == How::Union {
            layers.len()
        } else {
            usize::from(self.how == How::Identity || layers.len() == 1)
        };
        layers.iter().zip(has_piece).take(kept_whole).find_map(|(layer, has_piece)| {
            let is_lost = |&(feature, &has_piece): &(&Feature, &bool)| {
                !has_piece && paths(&feature.geometry).any(|path| !path.line.0.is_empty())
            };
            let position = layer.features.iter().zip(has_piece).find(is_lost)?.0.position?;
            let warning =
                Warning::new(position, "a feature with no area or length on the grid has no part in the result");
            Some(layer.file.iter().fold(warning, Warning::in_file))
        })
    }

    fn columns(&self, layers: &[Layer]) -> Result<Vec<Column>, Error> {
        let names = |layer: &Layer| {
            layer.features.iter().flat_map(|one| &one.properties).map(|(name, _)| name.clone()).collect()
        };
        let names: Vec<IndexSet<Arc<str>>> = layers.iter().map(names).collect();
        let measures = if self.has_measures { &MEASURES[..] } else { &[] };
        let mut taken: HashSet<String> = names.iter().flatten().map(|name| name.to_string()).collect();
        let mut columns = Vec::new();
        for (layer, source) in
            names.iter().enumerate().flat_map(|(layer, all)| all.iter().map(move |name| (layer, name)))
        {
            let mut name = source.to_string();
            if measures.contains(&&**source) || names.iter().filter(|all| all.contains(source)).count() > 1 {
                while !taken.insert(name.clone()) {
                    name += &format!("_{}", layer + 1);
                }
            }
            columns.push(Column { name: name.into(), layer, source: source.clone() });
        }
        if let Some(missing) =
            self.dissolve_by.iter().find(|&wanted| columns.iter().all(|column| *column.name != **wanted))
        {
            let mut known: Vec<&str> = columns.iter().map(|column| &*column.name).collect();
            known.sort_by_key(|name| !name.to_lowercase().contains(&missing.to_lowercase()));
            let more = if known.len() > 12 { " and more" } else { "" };
            known.truncate(12);
            return Err(Error::invalid(format!(
                "there is no property {missing:?} to dissolve by: the pieces have {known:?}{more}"
            )));
        }
        columns.retain(|column| {
            self.dissolve_by.is_empty() || self.dissolve_by.iter().any(|wanted| **wanted == *column.name)
        });
        Ok(columns)
    }
}

/// One text for equal values, such as `1` and `1.0`, or a string with and without escapes.
fn canonical(json: &str) -> String {
    match serde_json::from_str(json) {
        Ok(Value::Number(number)) => number
            .as_f64()
            .filter(|value| value.abs() < 9e15)
            .map_or_else(|| json.into(), |value| (value + 0.0).to_string()),
        Ok(value) => value.to_string(),
        Err(_) => json.into(),
    }
}

fn blame(error: planimap::Error, layers: &[Layer]) -> Error {
    let mut all =
        layers.iter().flat_map(|layer| layer.features.iter().map(move |feature| (&layer.file, feature.position)));
    let (file, position) = error.place().and_then(|place| all.nth(place.input)).unwrap_or((&None, None));
    file.iter().fold(position.into_iter().fold(error.into(), Error::at), Error::in_file)
}
