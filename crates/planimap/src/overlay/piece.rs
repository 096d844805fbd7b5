//! What an overlay is made of.

use geo_types::{Geometry, LineString};

use crate::geo::{Simple, for_each_part};

/// Polygons, lines or points, never a mix, with the key that they share.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece<K = Vec<Option<usize>>> {
    /// From [`Overlay::pieces`](super::Overlay::pieces): for each layer, the position in it of the piece's feature, if
    /// the piece lies in that layer.
    pub key: K,
    /// Its shells run anticlockwise, and its holes clockwise.
    pub geometry: Geometry,
}

impl<K> Piece<K> {
    /// The area in the plane. Lines and points have none.
    pub fn area(&self) -> f64 {
        let within = |ring: &LineString| {
            let fan = ring.lines().map(|line| (line.start - ring[0], line.delta()));
            fan.map(|(from, by)| (from.x * by.y - from.y * by.x) / 2.0).sum::<f64>()
        };
        let mut sum = 0.0;
        for_each_part(&self.geometry, &mut |part| {
            if let Simple::Area(polygon) = part {
                std::iter::once(polygon.exterior()).chain(polygon.interiors()).for_each(|ring| sum += within(ring));
            }
        });
        sum
    }

    /// The length in the plane. Polygons and points have none.
    pub fn length(&self) -> f64 {
        let mut sum = 0.0;
        for_each_part(&self.geometry, &mut |part| {
            if let Simple::Line(line) = part {
                sum += line.lines().map(|line| (line.dx() * line.dx() + line.dy() * line.dy()).sqrt()).sum::<f64>();
            }
        });
        sum
    }

    /// The same geometry with another key.
    pub fn map_key<L>(self, new: impl FnOnce(K) -> L) -> Piece<L> {
        Piece { key: new(self.key), geometry: self.geometry }
    }
}
