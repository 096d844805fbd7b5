//! A walk that reaches every face by stepping over edges, and so can carry winding numbers along.

use planimap_curve::{Side, Table};

use crate::dcel::{Dcel, Face};

/// Something that is carried from face to face.
pub trait Walker {
    /// Steps over an edge, into the face on the left of `side`.
    fn cross(&mut self, side: Side);
    /// Stands in a bounded face for the first time.
    fn arrive(&mut self, face: Face);
}

impl Dcel {
    /// Takes the walker from the unbounded face through every other one and back, depth first.
    pub fn walk(&self, walker: &mut impl Walker) {
        enum Move {
            Enter(Side),
            Return(Side),
        }
        let mut reached: Table<Face, bool> = Table::filled(false, self.faces.len());
        reached[Face::UNBOUNDED] = true;
        let mut plan_from = |face: Face, moves: &mut Vec<Move>| {
            self.visit_sides_of(face, |side| {
                let beyond = side.twin();
                if !std::mem::replace(&mut reached[self.face(beyond)], true) {
                    moves.push(Move::Enter(beyond));
                }
            });
        };
        let mut moves = Vec::new();
        plan_from(Face::UNBOUNDED, &mut moves);
        while let Some(next) = moves.pop() {
            match next {
                Move::Return(side) => walker.cross(side),
                Move::Enter(side) => {
                    walker.cross(side);
                    walker.arrive(self.face(side));
                    moves.push(Move::Return(side.twin()));
                    plan_from(self.face(side), &mut moves);
                }
            }
        }
    }
}
