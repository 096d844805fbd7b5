//! An illustration as layers of maps (Gangnet et al., §2).

use super::{Face, PlanarMap};

/// Maps laid over each other. A face without data is transparent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stack<T> {
    /// The maps, from back to front.
    pub layers: Vec<PlanarMap<T>>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self { layers: Vec::new() }
    }
}

impl<T> Stack<T> {
    /// Some maps, from back to front.
    pub fn new(layers: impl IntoIterator<Item = PlanarMap<T>>) -> Self {
        Self { layers: layers.into_iter().collect() }
    }

    /// The faces that have data, each with the position of its layer, in the order in which to draw them.
    pub fn painted_faces(&self) -> impl Iterator<Item = (usize, Face<'_>, &T)> {
        let layers = self.layers.iter().enumerate();
        layers.flat_map(|(layer, map)| map.faces().filter_map(move |face| Some((layer, face, map.data(face.id())?))))
    }

    /// The frontmost face with data at a point. On an edge or a vertex, a face beside it counts.
    pub fn visible_at(&self, point: impl Into<kurbo::Point>) -> Option<(usize, Face<'_>, &T)> {
        let point = point.into();
        self.layers.iter().enumerate().rev().find_map(|(layer, map)| {
            map.locate(point).faces().find_map(|face| Some((layer, face, map.data(face.id())?)))
        })
    }
}
