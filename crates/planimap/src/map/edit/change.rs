//! What an edit reports.

use std::collections::BTreeMap;

use crate::map::{CurveId, Part};

/// What an edit did to a map, so that a renderer can follow. Every other id is as good as before, and names the same.
///
/// An edge never changes its shape: it is removed, and others are created. A face that is split goes on as one of its
/// parts. A face whose holes or data change counts as changed, and so does a curve that is moved or partly erased.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Change {
    /// Whether each part was there before, and is there now.
    parts: BTreeMap<Part, [bool; 2]>,
    pub(super) is_widened: bool,
    pub(super) edge_types: [[usize; 8]; 2],
}

impl Change {
    /// The parts that are new.
    pub fn created(&self) -> impl Iterator<Item = Part> + Clone {
        self.with([false, true])
    }

    /// The parts that are still there, but different.
    pub fn changed(&self) -> impl Iterator<Item = Part> + Clone {
        self.with([true, true])
    }

    /// The parts that are gone.
    pub fn removed(&self) -> impl Iterator<Item = Part> + Clone {
        self.with([true, false])
    }

    /// Whether the edit left everything as it was.
    pub fn is_empty(&self) -> bool {
        self.parts.values().all(|&states| states == [false; 2])
    }

    /// The source curves that are new.
    pub fn created_curves(&self) -> impl Iterator<Item = CurveId> + Clone {
        self.created().filter_map(|part| if let Part::Curve(id) = part { Some(id) } else { None })
    }

    /// Whether the Bézier rounding had to take in edges beyond the edit's own neighbourhood.
    pub fn is_widened(&self) -> bool {
        self.is_widened
    }

    /// How many edges of each of the paper's eight types were removed, and how many added. For this project's own
    /// tests, and outside its promises.
    #[doc(hidden)]
    pub fn edge_types(&self) -> [[usize; 8]; 2] {
        self.edge_types
    }

    fn with(&self, states: [bool; 2]) -> impl Iterator<Item = Part> + Clone {
        self.parts.iter().filter(move |(_, own)| **own == states).map(|(&part, _)| part)
    }

    /// Adds what a later edit did.
    pub(super) fn append(&mut self, later: &Self) {
        for (&part, &states) in &later.parts {
            self.parts.entry(part).or_insert(states)[1] = states[1];
        }
        self.is_widened |= later.is_widened;
        for (own, more) in self.edge_types.as_flattened_mut().iter_mut().zip(later.edge_types.as_flattened()) {
            *own += more;
        }
    }

    /// Notes that a part has come, or has gone.
    pub(super) fn note(&mut self, part: impl Into<Part>, is_there: bool) {
        self.parts.entry(part.into()).or_insert([!is_there; 2])[1] = is_there;
    }

    /// Notes that a part is different, unless more is known of it.
    pub(super) fn touch(&mut self, part: impl Into<Part>) {
        self.parts.entry(part.into()).or_insert([true; 2]);
    }
}
