//! Undo and redo. Each action holds what it takes to turn it round, and nothing of the rest of the map.

use planimap_exact::Vector;

use super::Change;
use super::swap::Parts;
use crate::Error;
use crate::map::{Part, PlanarMap};

#[derive(Clone, Debug)]
pub(super) enum Action<T> {
    /// What the map has, and what it had in its place.
    Swap(Box<[Parts; 2]>),
    /// The data that a part had.
    Data(Part, Option<T>),
    Translate(Vector),
}

#[derive(Clone, Debug)]
pub(in crate::map) struct History<T> {
    done: Vec<Vec<Action<T>>>,
    undone: Vec<Vec<Action<T>>>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { done: Vec::new(), undone: Vec::new() }
    }
}

/// An edit under way.
pub(super) struct Edit<'a, T> {
    pub(super) map: &'a mut PlanarMap<T>,
    pub(super) actions: Vec<Action<T>>,
    pub(super) change: Change,
}

impl<T> Edit<'_, T> {
    pub(super) fn set_data(&mut self, part: Part, data: Option<T>) {
        let old = self.map.replace_data(part, data);
        if old.is_some() || self.map.data.contains_key(&part) {
            self.change.touch(part);
            self.actions.push(Action::Data(part, old));
        }
    }
}

impl<T> PlanarMap<T> {
    /// Takes back the last edit, if there is one. Ids that it had retired are good again.
    pub fn undo(&mut self) -> Option<Change> {
        let mut actions = self.history.done.pop()?;
        let change = self.turn_round(&mut actions);
        self.history.undone.push(actions);
        Some(change)
    }

    /// Makes the last edit that was undone again, unless another has been made since.
    pub fn redo(&mut self) -> Option<Change> {
        let mut actions = self.history.undone.pop()?;
        let change = self.turn_round(&mut actions);
        self.history.done.push(actions);
        Some(change)
    }

    /// Runs an edit as one step of the history. If it fails, the map is as it was.
    pub(super) fn edit(&mut self, steps: impl FnOnce(&mut Edit<'_, T>) -> Result<(), Error>) -> Result<Change, Error> {
        let mut edit = Edit { map: self, actions: Vec::new(), change: Change::default() };
        let outcome = steps(&mut edit);
        let Edit { mut actions, change, .. } = edit;
        if outcome.is_ok() {
            self.history.done.push(actions);
            self.history.undone.clear();
        } else {
            self.turn_round(&mut actions);
        }
        outcome.map(|()| change)
    }

    /// Reverses actions, last first, and leaves those that reverse that.
    fn turn_round(&mut self, actions: &mut [Action<T>]) -> Change {
        let mut change = Change::default();
        actions.reverse();
        for action in actions {
            match action {
                Action::Swap(parts) => {
                    self.plane.swap(&parts[0], &parts[1], &mut change);
                    self.plane.name_faces(&parts[1].faces, &mut change);
                    parts.reverse();
                }
                Action::Data(part, data) => {
                    *data = self.replace_data(*part, data.take());
                    if self.plane.holds(*part) {
                        change.touch(*part);
                    }
                }
                Action::Translate(offset) => {
                    *offset = Vector { x: -offset.x, y: -offset.y };
                    self.plane.translate(*offset, &mut change);
                }
            }
        }
        change
    }

    fn replace_data(&mut self, part: Part, data: Option<T>) -> Option<T> {
        match data {
            Some(data) => self.data.insert(part, data),
            None => self.data.remove(&part),
        }
    }
}
