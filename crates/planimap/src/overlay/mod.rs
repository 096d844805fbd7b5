//! The overlay of GIS layers of polygons, lines and points. It needs the feature `overlay`.
//!
//! ```
//! use planimap::geo_types::{Geometry, Rect, line_string};
//! use planimap::overlay::How;
//!
//! let forests: [Geometry; 2] = [0.0, 5.0].map(|x| Rect::new((x, 0.0), (x + 2.0, 2.0)).into());
//! let roads: [Geometry; 1] = [line_string![(x: 4.0, y: 1.0), (x: 9.0, y: 1.0)].into()];
//! let pieces = planimap::Builder::new().overlay([&forests[..], &roads])?.pieces(How::Intersection)?;
//! assert_eq!((pieces.len(), &pieces[0].key, pieces[0].length()), (1, &vec![Some(1), Some(0)], 2.0));
//! # Ok::<(), planimap::Error>(())
//! ```
//!
//! The geometry is planar. Features are closed sets, so a road along a border belongs to both sides. A polygon is its
//! shell without its holes, however they are wound, and a ring that crosses itself is filled by the nonzero rule.
//!
//! All layers are snap rounded together, whichever [`Rounding`] is set. So pieces are valid as the
//! OGC defines it, are wound as RFC 7946 asks, and share their borders point for point. A point moves to the grid, and
//! lies on the lines that pass through its cell.

mod assemble;
mod cells;
mod piece;
mod unite;

use std::borrow::Borrow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use geo_types::Geometry;
pub use piece::Piece;
use planimap_curve::{Stop, Table, Watch, parallel};
use planimap_exact::Point;
use planimap_topology::{Dcel, Face};

use crate::boolean::{cull, label_faces};
use crate::collector::{Collector, Role};
use crate::drawing::Drawing;
use crate::geo::{Simple, for_each_part};
use crate::{Builder, Error, FillRule, Input, Rounding};

/// Which pieces of an overlay to keep. The names and meanings are those of GeoPandas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum How {
    /// Those in all layers.
    #[default]
    Intersection,
    /// Those in any layer.
    Union,
    /// Those in the first layer.
    Identity,
    /// Those in the first layer and in no other.
    Difference,
    /// Those in an odd number of layers.
    SymmetricDifference,
}

impl How {
    fn keeps(self, is_in_first: bool, count: usize, layers: usize) -> bool {
        match self {
            Self::Intersection => count == layers,
            Self::Union => count > 0,
            Self::Identity => is_in_first,
            Self::Difference => is_in_first && count == 1,
            Self::SymmetricDifference => count % 2 == 1,
        }
    }
}

/// Layers that have been laid over each other.
#[derive(Debug)]
pub struct Overlay {
    builder: Builder,
    layers: Layers,
    state: State,
    keeps_touches: bool,
}

#[derive(Debug)]
enum State {
    Mapped(Box<Map>),
    /// The layers have about so many crossings, most of which a dissolve will not need. Each call makes its own map.
    Crowded(u64),
}

#[derive(Debug)]
struct Layers {
    /// Each feature is three inputs: its points, its lines and its polygons, in three runs.
    drawing: Drawing,
    /// Each point with its feature, sorted.
    points: Vec<(Point, u32)>,
    /// Features are numbered through all layers. These are where each layer begins, and where the last ends.
    starts: Vec<usize>,
}

#[derive(Debug)]
struct Map {
    dcel: Dcel,
    /// The distinct sets of features whose polygons cover a face, and which set each face has.
    sets: Vec<Vec<u32>>,
    covers: Table<Face, Option<u32>>,
}

/// Layers and their map, for pieces to be read off.
#[derive(Clone, Copy)]
struct Laid<'a> {
    layers: &'a Layers,
    map: &'a Map,
    keeps_touches: bool,
}

impl Builder {
    /// Lays layers of features over each other, with the feature `overlay`. In an error, [`Place::input`](crate::Place::input) counts the features
    /// through all layers.
    ///
    /// Layers whose features overlap heavily are only checked here. Their map is made when pieces are asked for, and
    /// that call then reports the progress and may be over the limit.
    pub fn overlay(
        &self,
        layers: impl IntoIterator<Item: IntoIterator<Item: Borrow<Geometry>>>,
    ) -> Result<Overlay, Error> {
        let (mut features, mut starts) = (Vec::new(), vec![0]);
        for layer in layers {
            features.extend(layer);
            starts.push(features.len());
        }
        let features: Vec<&Geometry> = features.iter().map(Borrow::borrow).collect();
        let (drawing, points) =
            draw(&features, self.step).map_err(|error| error.with_input(|input| input % features.len()))?;
        // Layers that each cover the plane once cross each other about so often, and bury nothing.
        let usual = (starts.len() as u64 - 1) * drawing.curves.points().len() as u64;
        let crowding = cull::crowding(&drawing.curves).filter(|&crossings| crossings > usual);
        let layers = Layers { drawing, points, starts };
        let (builder, state) = match crowding {
            Some(crossings) => (self.clone(), State::Crowded(crossings)),
            None => {
                let map = self.watched(|watch| layers.map(watch).map_err(Error::of_stop))?;
                (self.during([1.0; 2]), State::Mapped(Box::new(map)))
            }
        };
        Ok(Overlay { builder, layers, state, keeps_touches: false })
    }
}

impl Layers {
    fn feature_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn layer_of(&self, feature: usize) -> usize {
        self.starts.partition_point(|&start| start <= feature) - 1
    }

    fn map(&self, watch: &Watch<'_>) -> Result<Map, Stop> {
        let dcel = parallel::on_pool(Rounding::effort(&self.drawing.curves), || {
            let mut hot: Vec<Point> = self.points.iter().map(|&(point, _)| point).collect();
            hot.dedup();
            planimap_polyline::node_through(&self.drawing.curves, &hot, Default::default(), watch)
                .and_then(|noded| Dcel::watched(noded, watch))
        })?;
        let (sets, covers) = cover(&dcel, &self.drawing, 2 * self.feature_count(), watch);
        watch.check().map(|()| Map { dcel, sets, covers })
    }
}

/// The parts of a feature that have one dimension.
struct Parts<'a>(&'a Geometry, usize);

impl Input for Parts<'_> {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        for_each_part(self.0, &mut |part| match (part, self.1) {
            (Simple::Point(at), 0) => collector.line_string([kurbo::Point::new(at.x, at.y); 2].into_iter()),
            (Simple::Line(line), 1) => line.add_to(collector, fill_rule),
            (Simple::Area(polygon), 2) => polygon.add_to(collector, fill_rule),
            _ => {}
        });
    }
}

/// The drawing, in which a point is a line of no length; and each point with its feature, sorted.
fn draw(features: &[&Geometry], step: Option<f64>) -> Result<(Drawing, Vec<(Point, u32)>), Error> {
    let parts = (0..3).flat_map(|dimension| features.iter().map(move |feature| Parts(feature, dimension)));
    let drawing = Collector::of(parts, Role::Drawn, FillRule::NonZero).finish(step)?;
    let owners = (0..drawing.curves.len())
        .map(|curve| drawing.catalogue.place(curve, 0).input)
        .take_while(|&input| input < features.len());
    let mut points: Vec<_> =
        drawing.curves.iter().zip(owners).map(|(curve, feature)| (curve.points[0].rounded(), feature as u32)).collect();
    points.sort_unstable();
    Ok((drawing, points))
}

fn cover(dcel: &Dcel, drawing: &Drawing, first: usize, watch: &Watch<'_>) -> (Vec<Vec<u32>>, Table<Face, Option<u32>>) {
    let (mut sets, mut numbers) = (Vec::new(), hashbrown::HashMap::new());
    let covers = label_faces(dcel, &drawing.catalogue, first, watch, |cover| {
        (cover.count() > 0 && !watch.is_stopped()).then(|| {
            let set: Vec<u32> = cover.operands().into_iter().map(|operand| (operand - first) as u32).collect();
            *numbers.entry(set).or_insert_with_key(|set| {
                // Each of these features has a piece here, so each adds to the result.
                watch.grow(set.len());
                sets.push(set.clone());
                sets.len() as u32 - 1
            })
        })
    });
    (sets, covers)
}

impl Overlay {
    /// The grid's step.
    pub fn step(&self) -> f64 {
        self.layers.drawing.grid.step()
    }

    /// Also keeps the lines and points in which features of different layers merely touch or cross. Without this, a
    /// piece has the lowest dimension of its features. GeoPandas calls it `keep_geom_type=False`.
    #[must_use]
    pub fn with_touches(self) -> Self {
        Self { keeps_touches: true, ..self }
    }

    /// One piece for each choice of features, one from each layer at most, with just what those features share and no
    /// other layer covers. Where features of one layer overlap, so do their pieces.
    ///
    /// Pieces are sorted by their features, with a missing one last.
    pub fn pieces(&self, how: How) -> Result<Vec<Piece>, Error> {
        let order =
            |features: &[Option<usize>]| features.iter().map(|one| one.unwrap_or(usize::MAX)).collect::<Vec<_>>();
        let features = |order: Vec<usize>| order.into_iter().map(|one| (one < usize::MAX).then_some(one)).collect();
        let pieces = self.dissolved_with_classes(how, |layer, feature| (layer, feature), order)?;
        Ok(pieces.into_iter().map(|piece| piece.map_key(features)).collect())
    }

    /// The unions of the pieces that have the same key, sorted by that. A key comes once for each dimension that it has.
    ///
    /// With one layer, what is buried among features of the same key costs next to nothing. With more, that needs
    /// [`Self::dissolved_with_classes`].
    pub fn dissolved<K: Ord + Clone>(
        &self,
        how: How,
        key: impl FnMut(&[Option<usize>]) -> K,
    ) -> Result<Vec<Piece<K>>, Error> {
        let (key, is_one_layer) = (RefCell::new(key), self.layers.starts.len() == 2);
        let class = |_, feature| if is_one_layer { Ok(key.borrow_mut()(&[Some(feature)])) } else { Err(feature) };
        self.dissolved_with_classes(how, class, |features| key.borrow_mut()(features))
    }

    /// As [`Self::dissolved`], for a key that never tells two features of one layer and one class apart.
    ///
    /// If the features overlap heavily, `class` is given the layer and the position of each polygon that is too large to
    /// vanish on the grid. Those of one class are united first, and `key` is then asked about the first of them only.
    pub fn dissolved_with_classes<C: Ord, K: Ord + Clone>(
        &self,
        how: How,
        class: impl FnMut(usize, usize) -> C,
        key: impl FnMut(&[Option<usize>]) -> K,
    ) -> Result<Vec<Piece<K>>, Error> {
        let Self { layers, keeps_touches, .. } = self;
        let dissolve = |watch: &Watch<'_>| match self.state {
            State::Mapped(ref map) => Laid { layers, map, keeps_touches: *keeps_touches }.dissolved(how, key, watch),
            State::Crowded(crossings) => {
                let layers = &unite::unite(layers, crossings, class, watch)?;
                let map = &layers.map(watch)?;
                // The pieces count against the limit on their own, as they do for a map that is kept.
                watch.set_size(0)?;
                Laid { layers, map, keeps_touches: *keeps_touches }.dissolved(how, key, watch)
            }
        };
        self.builder.watched(|watch| dissolve(watch).map_err(Error::of_stop))
    }
}

impl Laid<'_> {
    fn dissolved<K: Ord + Clone>(
        self,
        how: How,
        mut key: impl FnMut(&[Option<usize>]) -> K,
        watch: &Watch<'_>,
    ) -> Result<Vec<Piece<K>>, Stop> {
        let mut numbers: BTreeMap<K, usize> = BTreeMap::new();
        let mut number = |features: &[Option<usize>]| {
            let next = numbers.len();
            *numbers.entry(key(features)).or_insert(next)
        };
        let groups = cells::groups(self, how, &mut number, watch)?;
        let (mut assembler, mut pieces) = (assemble::Assembler::new(self, watch), Vec::new());
        for (key, number) in numbers {
            pieces.extend(assembler.geometries(&groups[number]).map(|geometry| Piece { key: key.clone(), geometry }));
            watch.check()?;
        }
        Ok(pieces)
    }
}
