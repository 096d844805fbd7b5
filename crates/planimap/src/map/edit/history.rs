//! Undo and redo. Each action holds what it takes to turn it round, and nothing of the rest of the map.

use std::collections::VecDeque;

use planimap_curve::{Pace, Watch};
use planimap_exact::Vector;

use super::Change;
use super::swap::Parts;
use crate::Error;
use crate::map::plane::Plane;
use crate::map::{Part, PlanarMap};

/// An edit that swaps fewer edges than this is not worth breaking off, and is quick to turn round.
const FEW_EDGES: usize = 1024;
/// Swapping an edge costs about as much as copying so many.
const COPIES_PER_SWAP: usize = 256;

#[derive(Clone, Debug)]
pub(super) enum Action<T> {
    /// What the map has, and what it had in its place.
    Swap(Box<[Parts; 2]>),
    /// The data that a part had.
    Data(Part, Option<T>),
    Translate(Vector),
    /// How many inputs the map had counted.
    Inputs(usize),
}

/// The steps that can be undone and those that can be redone, each with the next one last.
#[derive(Clone, Debug)]
struct Steps<T> {
    done: VecDeque<Vec<Action<T>>>,
    undone: Vec<Vec<Action<T>>>,
}

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self { done: VecDeque::new(), undone: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(in crate::map) struct History<T> {
    steps: Steps<T>,
    /// For each transaction under way, outermost first: the steps before it, and what it has changed. They are kept
    /// in the map and not by the call, so that they still fit if its closure puts another map in this one's place.
    transactions: Vec<(Steps<T>, Change)>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { steps: Steps::default(), transactions: Vec::new() }
    }
}

impl<T> History<T> {
    /// Tells the transaction under way, if there is one.
    fn report(&mut self, change: &Change) {
        if let Some((_, so_far)) = self.transactions.last_mut() {
            so_far.append(change);
        }
    }
}

/// An edit under way.
pub(super) struct Edit<'a, T> {
    pub(super) map: &'a mut PlanarMap<T>,
    pub(super) actions: Vec<Action<T>>,
    pub(super) change: Change,
    pub(super) pace: &'a Pace<'a>,
    /// How many edges it has taken out and put in.
    swapped: usize,
    /// A copy of the plane, and how many actions came before that.
    checkpoint: Option<(Plane, usize)>,
}

impl<T> Edit<'_, T> {
    /// Makes ready to swap so many edges, and tells whether that may be broken off halfway.
    ///
    /// Turning a swap round takes as long as making it, and one that is half made cannot be turned at all. So a long
    /// edit that can be cancelled keeps a copy of the plane to go back to, once that costs less than its swaps.
    pub(super) fn prepare_to_swap(&mut self, edges: usize) -> bool {
        let plane = &self.map.plane;
        self.swapped += edges;
        let is_long = self.swapped >= FEW_EDGES.max(plane.edges.indices().len() / COPIES_PER_SWAP);
        if is_long && plane.progress.is_some() && self.checkpoint.is_none() {
            self.checkpoint = Some((plane.clone(), self.actions.len()));
        }
        self.checkpoint.is_some()
    }

    /// Takes back all that it has done.
    pub(super) fn take_back(&mut self) {
        if let Some((plane, earlier)) = self.checkpoint.take() {
            self.map.plane = plane;
            for action in self.actions.drain(earlier..).rev() {
                if let Action::Data(part, data) = action {
                    self.map.replace_data(part, data);
                }
            }
        }
        self.map.turn_round(&mut std::mem::take(&mut self.actions));
        (self.change, self.swapped) = (Change::default(), 0);
    }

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
        let mut actions = self.history.steps.done.pop_back()?;
        let change = self.turn_round(&mut actions);
        self.history.steps.undone.push(actions);
        self.history.report(&change);
        Some(change)
    }

    /// Makes the last edit that was undone again, unless another has been made since.
    pub fn redo(&mut self) -> Option<Change> {
        let mut actions = self.history.steps.undone.pop()?;
        let change = self.turn_round(&mut actions);
        self.history.steps.done.push_back(actions);
        self.history.report(&change);
        Some(change)
    }

    /// Whether [`Self::undo`] has a step to take back.
    pub fn can_undo(&self) -> bool {
        !self.history.steps.done.is_empty()
    }

    /// Whether [`Self::redo`] has a step to make again.
    pub fn can_redo(&self) -> bool {
        !self.history.steps.undone.is_empty()
    }

    /// Forgets all but the last few steps that could be undone. The steps of a transaction under way are not touched.
    pub fn truncate_history(&mut self, steps: usize) {
        let History { steps: own, transactions } = &mut self.history;
        let done = &mut transactions.first_mut().map_or(own, |(before, _)| before).done;
        done.drain(..done.len().saturating_sub(steps));
    }

    /// Makes any number of edits one step for [`Self::undo`], with one report beside the closure's value. If the
    /// closure fails they are all taken back, and what could be redone still can. Within it, undo and redo reach only
    /// its own edits.
    ///
    /// ```
    /// use planimap::kurbo::BezPath;
    ///
    /// let mut map = planimap::Builder::new().grid(0.01).empty_map()?;
    /// let (square, change) = map.transact(|map| {
    ///     map.insert(BezPath::from_svg("M0 0H9V9H0Z").unwrap())?;
    ///     let square = map.faces().next().unwrap().id();
    ///     map.set_data(square, Some("tomato"))?;
    ///     Ok::<_, planimap::Error>(square)
    /// })?;
    /// assert!(change.created().any(|part| part == square.into()));
    /// map.undo();
    /// assert!(map.edges().len() == 0 && !map.can_undo());
    /// # Ok::<(), planimap::Error>(())
    /// ```
    pub fn transact<R, E>(&mut self, edits: impl FnOnce(&mut Self) -> Result<R, E>) -> Result<(R, Change), E> {
        self.history.transactions.push((std::mem::take(&mut self.history.steps), Change::default()));
        let outcome = edits(self);
        let (before, change) = self.history.transactions.pop().unwrap_or_default();
        let steps = std::mem::replace(&mut self.history.steps, before).done;
        // Edits that were all undone have touched some parts, and changed none.
        let change = if steps.is_empty() { Change::default() } else { change };
        self.conclude(steps.into_iter().flatten().collect(), outcome.is_ok(), &change);
        Ok((outcome?, change))
    }

    /// Runs an edit as one step of the history. If it fails, the map is as it was.
    pub(super) fn edit(&mut self, steps: impl FnOnce(&mut Edit<'_, T>) -> Result<(), Error>) -> Result<Change, Error> {
        let progress = self.plane.progress.clone();
        let watch = Watch::new(progress.as_ref().map(|progress| &*progress.0.0), self.plane.segment_limit);
        let (pace, actions, change) = (&Pace::new(&watch), Vec::new(), Change::default());
        let mut edit = Edit { map: self, actions, change, pace, swapped: 0, checkpoint: None };
        watch.stage(0.0).map_err(Error::of_stop)?;
        // A stage reports its start, so it takes an empty one to report that all is done.
        let finish = || watch.stage(1.0).and_then(|()| watch.stage(1.0)).map_err(Error::of_stop);
        if let Err(error) = steps(&mut edit).and_then(|()| finish()) {
            edit.take_back();
            return Err(error);
        }
        let Edit { actions, change, .. } = edit;
        self.conclude(actions, true, &change);
        Ok(change)
    }

    /// Keeps the actions as one step, or takes them back if they failed or came to nothing.
    fn conclude(&mut self, mut actions: Vec<Action<T>>, has_succeeded: bool, change: &Change) {
        if has_succeeded && !change.is_empty() {
            self.history.steps.done.push_back(actions);
            self.history.steps.undone.clear();
            self.history.report(change);
        } else {
            self.turn_round(&mut actions);
        }
    }

    /// Reverses actions, last first, and leaves those that reverse that.
    fn turn_round(&mut self, actions: &mut [Action<T>]) -> Change {
        let mut change = Change::default();
        actions.reverse();
        for action in actions {
            match action {
                Action::Swap(parts) => {
                    // Nothing can stop a watch that has no report and no limit.
                    _ = self.plane.swap(&parts[0], &parts[1], &mut change, &Pace::new(&Watch::default()));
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
                Action::Inputs(count) => std::mem::swap(count, &mut self.plane.drawing.catalogue.inputs),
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
