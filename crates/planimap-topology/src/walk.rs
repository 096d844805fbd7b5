//! A walk that reaches every face by stepping over edges, and so can carry winding numbers along.

use planimap_curve::{Both, Pace, Side, Stop, Table, Watch};

use crate::dcel::{Dcel, Face};
use crate::nest::leader;

/// Something that is carried from face to face.
pub trait Walker {
    /// Steps over an edge, into the face on the left of `side`.
    fn cross(&mut self, side: Side);
    /// Stands in a bounded face for the first time.
    fn arrive(&mut self, face: Face);
}

/// A step along the tree of faces. The step back differs in the lowest bit of its position.
#[derive(Clone, Copy)]
struct Gate {
    side: Side,
    /// The face that it leads into.
    face: Face,
    /// The next gate out of the face that it leaves, round and round.
    next: u32,
}

impl Dcel {
    /// Takes the walker from the unbounded face through every other one and back, around a tree that spans them.
    pub fn walk(&self, walker: &mut impl Walker) {
        // Nothing can stop a watch that has no report and no limit.
        _ = self.walk_watched(walker, &Watch::default());
    }

    /// The same, unless the watch is stopped on the way.
    pub fn walk_watched(&self, walker: &mut impl Walker, watch: &Watch<'_>) -> Result<(), Stop> {
        let pace = Pace::new(watch);
        let (gates, first) = self.spanning_tree(&pace)?;
        let mut reached: Table<Face, bool> = Table::filled(false, self.faces.len());
        reached[Face::UNBOUNDED] = true;
        let mut gate = first as usize;
        for _ in 0..gates.len() {
            pace.spend(1)?;
            let Gate { side, face, .. } = gates[gate];
            walker.cross(side);
            if !std::mem::replace(&mut reached[face], true) {
                walker.arrive(face);
            }
            gate = gates[gate ^ 1].next as usize;
        }
        Ok(())
    }

    /// The gates, and one out of the unbounded face. Edges are read in the order of memory, where a search from face
    /// to face would miss the cache at every side.
    fn spanning_tree(&self, pace: &Pace<'_>) -> Result<(Vec<Gate>, u32), Stop> {
        let count = 2 * (self.faces.len() - 1);
        let (mut gates, mut leaders): (Vec<Gate>, Table<Face, Face>) =
            (Vec::with_capacity(count), self.faces().collect());
        let mut exits: Table<Face, Option<u32>> = Table::filled(None, self.faces.len());
        for edge in self.edges() {
            pace.spend(1)?;
            if gates.len() == count {
                break;
            }
            let sides = [false, true].both(|backward| Side::of(edge, backward));
            let faces = sides.both(|side| self.face(side));
            let [a, b] = faces.both(|face| leader(&mut leaders, face));
            if a == b {
                continue;
            }
            leaders[a.max(b)] = a.min(b);
            for way in 0..2 {
                let own = gates.len() as u32;
                gates.push(Gate { side: sides[way], face: faces[way], next: own });
                let other = *exits[faces[1 - way]].get_or_insert(own);
                gates[own as usize].next = std::mem::replace(&mut gates[other as usize].next, own);
            }
        }
        Ok((gates, exits[Face::UNBOUNDED].unwrap_or(0)))
    }
}
