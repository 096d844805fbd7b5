//! The filled shapes of an offset, resolved into clean rings and the hairs that are too thin for those.

use planimap_curve::{Chain, EdgeIndex, Source, Table};
use planimap_exact::Point;
use planimap_topology::Face;

use crate::boolean::Operands;
use crate::boolean::cull::{Operation, Outline, cull};
use crate::drawing::Drawing;
use crate::{Builder, Error, Region};

pub(super) struct Areas {
    map: Operands,
    filled: Table<Face, Option<()>>,
    is_geographic: bool,
    /// How many of the map's first curves are the outline of the shapes, and not their own.
    outline_rings: usize,
}

impl Areas {
    pub(super) fn resolve(drawing: Drawing, is_geographic: bool, builder: &Builder) -> Result<Self, Error> {
        builder.watched(|watch| {
            let (outline_rings, drawing) = match cull(&drawing, Operation::Union, watch).map_err(Error::of_stop)? {
                Some(outline) => (outline.rings.len(), with_hairy_shapes(&outline, &drawing, is_geographic)),
                None => (0, drawing),
            };
            let map = builder.operands(drawing, watch)?;
            Ok(Self { filled: map.filled(), map, is_geographic, outline_rings })
        })
    }

    pub(super) fn union(&self) -> Region {
        self.map.region_of(&self.filled)
    }

    /// Two curves that leave a tip along one tangent are welded for a way. Edges that just cancel are no part of a filled
    /// path, but a GIS polygon includes its rings, however thin it is.
    pub(super) fn hairs(&self) -> impl Iterator<Item = Chain<'_, Point>> {
        let dcel = &self.map.dcel;
        dcel.edges().filter(|&edge| self.is_hair(edge)).map(|edge| dcel.noded().chain(edge))
    }

    fn is_hair(&self, edge: EdgeIndex) -> bool {
        let ([left, right], stretches) = (self.map.dcel.faces_beside(edge), self.map.dcel.noded().sources(edge));
        left == right
            && self.filled[left].is_none()
            && (self.is_geographic || stretches.iter().any(|source| self.is_cut_curve(source)))
    }

    /// Any segment of the outline may have been cut before.
    fn is_cut_curve(&self, source: &Source) -> bool {
        let is_cut = (source.curve as usize) < self.outline_rings || source.from.fract() + source.to.fract() > 0.0;
        is_cut && is_curved(&self.map.drawing, source.curve, source.from as usize)
    }
}

fn is_curved(drawing: &Drawing, curve: u32, segment: usize) -> bool {
    drawing.curves.get(curve as usize).segments().nth(segment).is_some_and(|control| control.len() > 2)
}

/// An outline has nothing of a hair with no width at all. So the polygons that may have one are drawn over it.
fn with_hairy_shapes(outline: &Outline, original: &Drawing, is_geographic: bool) -> Drawing {
    let (catalogue, mut drawing) = (&original.catalogue, outline.drawing(original));
    let shell_of = |shape: usize| shape - catalogue.shapes[shape].to_shell as usize;
    let mut is_hairy = vec![false; catalogue.shapes.len()];
    for origin in &outline.bare {
        let shell = shell_of(catalogue.curves[origin.curve as usize].shape);
        is_hairy[shell] =
            is_hairy[shell] || is_geographic || is_curved(original, origin.curve, origin.segment as usize);
    }
    for (shape, curves) in catalogue.curves_of_shapes().into_iter().enumerate() {
        if is_hairy[shell_of(shape)] {
            drawing.copy_shape(original, shape, curves, 0);
        }
    }
    drawing
}
