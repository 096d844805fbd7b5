//! The result of a job, in the format that is to be written.

use planimap::geo_types::{MultiLineString, Polygon};
use planimap::kurbo::{BezPath, Rect};
use planimap::{Error, PlanarMap, Polycurve, Region};
use planimap_formats::geojson::{Feature, Layer};
use planimap_formats::svg::Picture;

use crate::arguments::Options;
use crate::failure::Failure;
use crate::files::{self, Content, File};
use crate::format::Format;
use crate::operands::Item;

pub(crate) enum Canvas {
    Picture(Box<Picture>),
    Layer(Layer),
}

impl Canvas {
    /// An empty result that lies on top of the first input.
    pub(crate) fn over(first: &File, options: &Options) -> Self {
        match (options.format(), &first.content) {
            (Some(Format::GeoJson | Format::GeoJsonLines | Format::Standard), Content::Layer(layer)) => {
                Self::Layer(Layer::over(layer))
            }
            (Some(Format::GeoJson | Format::GeoJsonLines), Content::Drawing(_)) => Self::Layer(Layer::default()),
            (_, Content::Drawing(document)) => Self::Picture(Box::new(Picture::over(document))),
            (_, Content::Layer(_)) => Self::Picture(Box::default()),
        }
    }

    pub(crate) fn add_map(&mut self, map: &PlanarMap) -> Result<(), Error> {
        match self {
            Self::Picture(picture) => picture.add_map(map),
            Self::Layer(layer) => {
                for face in map.faces() {
                    layer.push(Feature::new(face.to_polygon()?).with_text("class", "face"));
                }
                for edge in map.edges() {
                    layer.push(Feature::new(edge.polycurve().to_line_string()?).with_text("class", "edge"));
                }
            }
        }
        Ok(())
    }

    /// Adds an area with the paint or the properties of an item, unless it is empty.
    pub(crate) fn add_area(&mut self, region: &Region, model: Option<Item<'_>>) -> Result<(), Error> {
        match (self, model) {
            _ if region.is_empty() => {}
            (Self::Picture(picture), Some(Item::Shape(_, shape))) => picture.add_area_as(&region.to_bez_path(), shape),
            (Self::Picture(picture), _) => picture.add_area(&region.to_bez_path(), "black"),
            (Self::Layer(layer), _) => {
                let mut polygons = region.to_multi_polygon()?;
                let feature =
                    if polygons.0.len() == 1 { Feature::new(polygons.0.remove(0)) } else { Feature::new(polygons) };
                layer.push(described(feature, model));
            }
        }
        Ok(())
    }

    /// Adds what is left of an item's curves.
    pub(crate) fn add_curves<'a>(
        &mut self,
        parts: impl Iterator<Item = Polycurve<'a>>,
        model: Option<Item<'_>>,
    ) -> Result<(), Error> {
        match self {
            Self::Picture(picture) => {
                let path: BezPath = parts.flat_map(Polycurve::to_bez_path).collect();
                match model {
                    Some(Item::Shape(_, shape)) => picture.add_curves_as(&path, shape),
                    _ => picture.add_curves(&path, "black"),
                }
            }
            Self::Layer(layer) => {
                let mut lines: Vec<_> = parts.map(Polycurve::to_line_string).collect::<Result<_, _>>()?;
                let feature =
                    if lines.len() == 1 { Feature::new(lines.remove(0)) } else { Feature::new(MultiLineString(lines)) };
                layer.push(described(feature, model));
            }
        }
        Ok(())
    }

    pub(crate) fn add_boxes(&mut self, boxes: impl Iterator<Item = Rect>) {
        match self {
            Self::Picture(picture) => picture.add_boxes(boxes),
            Self::Layer(layer) => {
                let square = |Rect { x0, y0, x1, y1 }| {
                    Polygon::new(vec![(x0, y0), (x1, y0), (x1, y1), (x0, y1)].into(), Vec::new())
                };
                boxes.for_each(|one| layer.push(Feature::new(square(one)).with_text("class", "box")));
            }
        }
    }

    pub(crate) fn write(self, options: &Options) -> Result<(), Failure> {
        match self {
            Self::Picture(picture) => files::write(&picture.finish(), options),
            Self::Layer(layer) => files::write_layer(&layer, options),
        }
    }
}

fn described(feature: Feature, model: Option<Item<'_>>) -> Feature {
    match model {
        Some(Item::Feature(_, other)) => feature.with_properties_of(other),
        Some(Item::Shape(_, shape)) => {
            let texts = [("id", shape.id()), ("fill", shape.paint().fill()), ("stroke", shape.paint().stroke())];
            let texts = texts.into_iter().filter_map(|(name, text)| Some((name, text?)));
            texts.fold(feature, |feature, (name, text)| feature.with_text(name, text))
        }
        None => feature,
    }
}
