//! The filled shapes of an offset, resolved into clean rings and the hairs that are too thin for those.

use planimap_curve::{Chains, EdgeIndex, Source, Table};
use planimap_exact::Point;
use planimap_topology::Face;

use crate::boolean::Operands;
use crate::boolean::cull::{Operation, Outline, cull};
use crate::drawing::Drawing;
use crate::{Builder, Error, Region};

pub(super) struct Areas {
    pub(super) union: Region,
    /// Two curves that leave a tip along one tangent are welded for a way. Edges that just cancel are no part of a filled
    /// path, but a GIS polygon includes its rings, however thin it is.
    pub(super) hairs: Chains<Point>,
}

impl Areas {
    pub(super) fn resolve(drawing: Drawing, is_geographic: bool, builder: &Builder) -> Result<Self, Error> {
        builder.watched(|watch| {
            let (from_curves, drawing) = match cull(&drawing, Operation::Union, watch).map_err(Error::of_stop)? {
                Some(outline) => (from_curves(&outline), with_hairy_shapes(&outline, &drawing, is_geographic)),
                None => (Vec::new(), drawing),
            };
            let map = builder.operands(drawing, watch)?;
            let filled = Filled { faces: map.filled(), map: &map, is_geographic, from_curves };
            let mut hairs = Chains::default();
            for edge in map.dcel.edges().filter(|&edge| filled.is_hair(edge)) {
                hairs.push_chain(map.dcel.noded().chain(edge));
            }
            Ok(Self { union: map.region_of(&filled.faces), hairs })
        })
    }
}

struct Filled<'a> {
    map: &'a Operands<'a>,
    faces: Table<Face, Option<()>>,
    is_geographic: bool,
    /// If the map's first curves are the outline of the shapes: for each segment of those, whether it comes from a curve.
    from_curves: Vec<Vec<bool>>,
}

impl Filled<'_> {
    fn is_hair(&self, edge: EdgeIndex) -> bool {
        let ([left, right], stretches) = (self.map.dcel.faces_beside(edge), self.map.dcel.noded().sources(edge));
        left == right
            && self.faces[left].is_none()
            && (self.is_geographic || stretches.iter().any(|source| self.is_cut_curve(source)))
    }

    /// Any segment of the outline may have been cut before.
    fn is_cut_curve(&self, source: &Source) -> bool {
        let (curve, segment) = (source.curve as usize, source.from as usize);
        if let Some(ring) = self.from_curves.get(curve) {
            return ring.get(segment) == Some(&true);
        }
        let control = self.map.drawing.curves.get(curve).segments().nth(segment);
        source.from.fract() + source.to.fract() > 0.0 && control.is_some_and(|control| control.len() > 2)
    }
}

fn from_curves(outline: &Outline) -> Vec<Vec<bool>> {
    outline.origins.iter().map(|ring| ring.iter().map(|origin| origin.is_curved).collect()).collect()
}

/// An outline has nothing of a hair with no width at all. So the polygons that may have one are drawn over it.
fn with_hairy_shapes(outline: &Outline, original: &Drawing, is_geographic: bool) -> Drawing {
    let (catalogue, mut drawing) = (&original.catalogue, outline.drawing(original));
    let shell_of = |shape: usize| shape - catalogue.shapes[shape].to_shell as usize;
    let mut is_hairy = vec![false; catalogue.shapes.len()];
    for origin in &outline.bare {
        let shell = shell_of(catalogue.curves[origin.curve as usize].shape);
        is_hairy[shell] |= is_geographic || origin.is_curved;
    }
    for (shape, curves) in catalogue.curves_of_shapes().into_iter().enumerate() {
        if is_hairy[shell_of(shape)] {
            drawing.copy_shape(original, shape, curves, 0);
        }
    }
    drawing
}
