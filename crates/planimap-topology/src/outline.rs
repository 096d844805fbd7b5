//! The outlines of labelled faces.
//!
//! A *patch* is a largest set of faces that have one label and hang together across edges. Its border falls into
//! simple rings: one around it, and one around each hole. No geometry is needed to tell them apart, because whoever
//! comes from the unbounded face and first steps into a patch does so over the ring around it.

use std::ops::Range;

use planimap_curve::{Pace, Side, Stop, Table, TableIndex, VertexIndex, Watch, area_sign};

use crate::dcel::{Dcel, Face};

/// A face weighs about as much as so many light items, which are its sides.
const FACE_WEIGHT: usize = 4;

/// The rings of sides around each patch. The patch lies on their left, and no ring passes a vertex twice.
#[derive(Clone, Debug, Default)]
pub struct Outlines {
    sides: Vec<Side>,
    rings: Vec<Range<u32>>,
    patches: Vec<(Face, Range<u32>)>,
}

impl Outlines {
    /// Outlines the patches whose label is not `None`, which is the label of the unbounded face.
    pub fn new<L: PartialEq>(dcel: &Dcel, labels: &Table<Face, Option<L>>) -> Self {
        // Nothing can stop a watch that has no report and no limit.
        Self::watched(dcel, labels, &Watch::default()).unwrap_or_default()
    }

    /// The same, unless the watch is stopped on the way. It is asked between faces.
    pub fn watched<L: PartialEq>(
        dcel: &Dcel,
        labels: &Table<Face, Option<L>>,
        watch: &Watch<'_>,
    ) -> Result<Self, Stop> {
        let (mut tracer, pace) = (Tracer::new(dcel), Pace::new(watch));
        let mut flooded: Table<Face, bool> = Table::filled(false, dcel.faces.len());
        let (mut entrances, mut flood) = (Entrances::new(dcel.faces.len()), Vec::new());
        while let Some((first, entrance)) = entrances.pop() {
            if std::mem::replace(&mut flooded[first], true) {
                continue;
            }
            let (label, first_ring) = (&labels[first], tracer.outlines.rings.len());
            flood.push(first);
            while let Some(face) = flood.pop() {
                pace.spend(FACE_WEIGHT)?;
                dcel.visit_sides_of(face, |side| {
                    let beyond = dcel.face(side.twin());
                    if labels[beyond] == *label {
                        flood.extend((!std::mem::replace(&mut flooded[beyond], true)).then_some(beyond));
                        return;
                    }
                    entrances.offer(beyond, side.twin());
                    if label.is_some() {
                        tracer.trace(side, first_ring, |face| labels[face] == *label, |ring| ring.contains(&entrance));
                    }
                });
            }
            if label.is_some() {
                tracer.outlines.patches.push((first, first_ring as u32..tracer.outlines.rings.len() as u32));
            }
        }
        Ok(tracer.outlines)
    }

    /// One face of each patch, and the numbers of its rings: the one around it, then its holes.
    pub fn patches(&self) -> &[(Face, Range<u32>)] {
        &self.patches
    }

    /// The sides of a ring, in order.
    pub fn ring(&self, number: u32) -> &[Side] {
        let Range { start, end } = self.rings[number as usize];
        &self.sides[start as usize..end as usize]
    }

    /// The sides of all rings.
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }
}

/// Outlines sets of faces that may overlap, each in time that follows its own size.
pub struct Outliner<'a> {
    tracer: Tracer<'a>,
    /// For the faces of the set in hand, whether they have been flooded.
    flooded: Table<Face, Option<bool>>,
}

impl<'a> Outliner<'a> {
    /// Makes room for the sets of one map.
    pub fn new(dcel: &'a Dcel) -> Self {
        Self { tracer: Tracer::new(dcel), flooded: Table::filled(None, dcel.faces.len()) }
    }

    /// The patches of some bounded faces. With no way in from outside, a ring's area tells whether it is a hole.
    pub fn outline(&mut self, faces: &[Face]) -> Outlines {
        let (Self { tracer, flooded }, mut flood) = (self, Vec::new());
        let dcel = tracer.dcel;
        let is_around =
            |ring: &[Side]| area_sign(ring.iter().map(|&side| (dcel.chain(side), side.is_backward()))).is_gt();
        faces.iter().for_each(|&face| flooded[face] = Some(false));
        for &first in faces {
            if flooded[first].replace(true) == Some(true) {
                continue;
            }
            let first_ring = tracer.outlines.rings.len();
            flood.push(first);
            while let Some(face) = flood.pop() {
                dcel.visit_sides_of(face, |side| match &mut flooded[dcel.face(side.twin())] {
                    Some(seen) => flood.extend((!std::mem::replace(seen, true)).then(|| dcel.face(side.twin()))),
                    None => tracer.trace(side, first_ring, |face| flooded[face].is_some(), is_around),
                });
            }
            tracer.outlines.patches.push((first, first_ring as u32..tracer.outlines.rings.len() as u32));
        }
        faces.iter().for_each(|&face| flooded[face] = None);
        tracer.outlines.sides.iter().for_each(|&side| tracer.traced[side] = false);
        std::mem::take(&mut tracer.outlines)
    }
}

/// The faces that have been seen from outside their patches, each with a side to enter by. They are handed out nearly
/// in the order in which they lie in memory.
struct Entrances {
    sides: Table<Face, Option<Side>>,
    /// Faces from here on are still to be scanned.
    next: usize,
    /// Those seen after the scan had passed them.
    late: Vec<Face>,
}

impl Entrances {
    fn new(faces: usize) -> Self {
        let mut sides = Table::filled(None, faces);
        sides[Face::UNBOUNDED] = Some(Side::default());
        Self { sides, next: 0, late: Vec::new() }
    }

    #[inline]
    fn offer(&mut self, face: Face, side: Side) {
        if self.sides[face].replace(side).is_none() && face.position() < self.next {
            self.late.push(face);
        }
    }

    fn pop(&mut self) -> Option<(Face, Side)> {
        let face = self.late.pop().or_else(|| {
            self.next += self.sides.items()[self.next..].iter().position(Option::is_some)? + 1;
            Some(Face::at(self.next - 1))
        })?;
        Some((face, self.sides[face]?))
    }
}

struct Tracer<'a> {
    dcel: &'a Dcel,
    traced: Table<Side, bool>,
    path: Vec<Side>,
    on_path: Table<VertexIndex, bool>,
    outlines: Outlines,
}

impl<'a> Tracer<'a> {
    fn new(dcel: &'a Dcel) -> Self {
        Self {
            dcel,
            traced: Table::filled(false, dcel.sides.len()),
            path: Vec::new(),
            on_path: Table::filled(false, dcel.noded.vertices().len()),
            outlines: Outlines::default(),
        }
    }

    /// Follows the border from `side`, and closes a ring whenever it comes back to a vertex.
    fn trace(
        &mut self,
        mut side: Side,
        first_ring: usize,
        is_inside: impl Fn(Face) -> bool,
        is_around: impl Fn(&[Side]) -> bool,
    ) {
        let Self { dcel, traced, path, on_path, outlines } = self;
        while !std::mem::replace(&mut traced[side], true) {
            on_path[dcel.origin(side)] = true;
            path.push(side);
            let end = dcel.origin(side.twin());
            if on_path[end] {
                let start = path.iter().rposition(|&side| dcel.origin(side) == end).unwrap_or(0);
                let is_around_patch = is_around(&path[start..]);
                let first_side = outlines.sides.len() as u32;
                outlines.sides.extend(path.drain(start..).inspect(|&side| on_path[dcel.origin(side)] = false));
                outlines.rings.push(first_side..outlines.sides.len() as u32);
                if is_around_patch {
                    let last = outlines.rings.len() - 1;
                    outlines.rings.swap(first_ring, last);
                }
            }
            side = dcel.next(side);
            while is_inside(dcel.face(side.twin())) {
                side = dcel.next(side.twin());
            }
        }
    }
}
