//! Chains of Bézier segments of mixed degree, in flat arrays.
//!
//! A chain is its control points in order, each marked as a *handle* or as a *joint* that the curve passes through:
//!
//! ```text
//! points   p0 p1 p2 p3 p4 p5 p6
//! handles  .  .  x  x  .  x  .      a line, a cubic and a quadratic
//! ```
//!
//! So chains are joined and reversed by copying, whatever their degrees.

use std::ops::{Range, RangeInclusive};

use crate::{Pen, parallel};

/// Segments laid end to end. It begins and ends with a joint.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chain<'a, P> {
    /// The control points; a joint between two segments stands once.
    pub points: &'a [P],
    /// For each point, whether it is a handle.
    pub handles: &'a [bool],
}

impl<P> Clone for Chain<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Chain<'_, P> {}

impl<'a, P: Copy + PartialEq> Chain<'a, P> {
    /// The positions of each segment's control points.
    pub(crate) fn segment_ranges(self) -> impl Iterator<Item = RangeInclusive<usize>> + Clone + use<'a, P> {
        let joints = self.handles.iter().enumerate().skip(1).filter(|(_, is_handle)| !**is_handle);
        joints.scan(0, |start, (end, _)| Some(std::mem::replace(start, end)..=end))
    }

    /// The control points of each segment.
    pub fn segments(self) -> impl Iterator<Item = &'a [P]> + Clone {
        self.segment_ranges().map(move |range| &self.points[range])
    }

    /// The number of segments.
    pub fn segment_count(self) -> usize {
        self.handles.iter().skip(1).filter(|is_handle| !**is_handle).count()
    }

    /// The segment that begins at the joint in position `joint`.
    #[inline]
    pub fn segment_after(self, joint: usize) -> &'a [P] {
        let handles = self.handles[joint + 1..].iter().take_while(|is_handle| **is_handle).count();
        &self.points[joint..joint + handles + 2]
    }

    /// The segment that ends at the joint in position `joint`.
    #[inline]
    pub fn segment_before(self, joint: usize) -> &'a [P] {
        let handles = self.handles[..joint].iter().rev().take_while(|is_handle| **is_handle).count();
        &self.points[joint - handles - 1..=joint]
    }

    /// The part from one joint to another.
    #[inline]
    pub fn part(self, range: RangeInclusive<usize>) -> Self {
        Self { points: &self.points[range.clone()], handles: &self.handles[range] }
    }

    /// Whether it ends where it begins.
    pub fn is_closed(self) -> bool {
        self.points.first() == self.points.last()
    }
}

/// A list of chains. Points are added to an unfinished last chain, which [`Self::finish`] ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chains<P> {
    points: Vec<P>,
    handles: Vec<bool>,
    ends: Vec<usize>,
}

impl<P> Default for Chains<P> {
    fn default() -> Self {
        Self { points: Vec::new(), handles: Vec::new(), ends: Vec::new() }
    }
}

impl<P: Copy + PartialEq> Chains<P> {
    /// No chains, and room for some points.
    pub fn with_capacity(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), handles: Vec::with_capacity(points), ends: Vec::new() }
    }

    /// So many points, for a [`Self::pen`] to write and [`Self::span`] to read.
    pub fn blank(points: usize) -> Self
    where
        P: Default + Send + Sync,
    {
        Self { points: parallel::filled(P::default(), points), handles: vec![false; points], ends: Vec::new() }
    }

    /// A pen at the first point.
    pub fn pen(&mut self) -> Pen<'_, P> {
        Pen { points: &mut self.points, handles: &mut self.handles, offset: 0, written: 0 }
    }

    /// The finished chains of all lists.
    pub fn concat(mut lists: Vec<Self>) -> Self
    where
        P: Default + Send + Sync,
    {
        if lists.len() <= 1 {
            return lists.pop().unwrap_or_default();
        }
        let (mut all, mut ends) = (Self::blank(lists.iter().map(|list| list.points.len()).sum()), Vec::new());
        let mut pen = all.pen();
        let tasks = lists.into_iter().map(|list| {
            ends.extend(list.ends.iter().map(|end| pen.offset + end));
            (pen.take(list.points.len()), list)
        });
        parallel::run(tasks, |(pen, list)| {
            pen.points.copy_from_slice(&list.points);
            pen.handles.copy_from_slice(&list.handles);
        });
        Self { ends, ..all }
    }

    /// Makes room for more points.
    pub fn reserve(&mut self, points: usize) {
        self.points.reserve(points);
        self.handles.reserve(points);
    }

    /// Makes room for just so many more points.
    pub fn reserve_exact(&mut self, points: usize) {
        self.points.reserve_exact(points);
        self.handles.reserve_exact(points);
    }

    /// The number of finished chains.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether no chain is finished.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// One finished chain.
    #[inline]
    pub fn get(&self, index: usize) -> Chain<'_, P> {
        self.span(self.start(index)..self.ends[index])
    }

    /// The finished chains.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Chain<'_, P>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The points added since the last chain was finished.
    #[inline]
    pub fn unfinished(&self) -> Chain<'_, P> {
        self.span(self.start(self.len())..self.points.len())
    }

    /// The points of all chains.
    #[inline]
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The same, to be moved.
    pub fn points_mut(&mut self) -> &mut [P] {
        &mut self.points
    }

    /// Adds the points of a chain to the unfinished one, and returns their positions for [`Self::span`].
    pub(crate) fn store(&mut self, chain: Chain<'_, P>) -> Range<usize> {
        self.points.extend_from_slice(chain.points);
        self.handles.extend_from_slice(chain.handles);
        self.points.len() - chain.points.len()..self.points.len()
    }

    /// A stretch of [`Self::points`] from one joint to another.
    #[inline]
    pub fn span(&self, range: Range<usize>) -> Chain<'_, P> {
        Chain { points: &self.points[range.clone()], handles: &self.handles[range] }
    }

    /// Adds a point.
    #[inline]
    pub fn push(&mut self, point: P, is_handle: bool) {
        self.points.push(point);
        self.handles.push(is_handle);
    }

    /// Takes back the last point of the unfinished chain.
    #[inline]
    pub fn pop(&mut self) {
        self.points.pop();
        self.handles.pop();
    }

    /// Adds a segment that begins where the unfinished chain ends, or that begins the chain.
    #[inline]
    pub fn push_segment(&mut self, segment: &[P]) {
        let known = usize::from(!self.unfinished().points.is_empty());
        (known..segment.len()).for_each(|i| self.push(segment[i], 0 < i && i + 1 < segment.len()));
    }

    /// Adds a whole chain. None may be unfinished.
    #[inline]
    pub fn push_chain(&mut self, chain: Chain<'_, P>) {
        self.append(chain, false);
        self.finish();
    }

    /// Adds a chain, or its reverse, that begins where the unfinished chain ends, or that begins it.
    #[inline]
    pub fn append(&mut self, chain: Chain<'_, P>, reversed: bool) {
        let known = usize::from(!self.unfinished().points.is_empty());
        if reversed {
            let fresh = chain.points.len() - known;
            self.points.extend(chain.points[..fresh].iter().rev());
            self.handles.extend(chain.handles[..fresh].iter().rev());
        } else {
            self.points.extend_from_slice(&chain.points[known..]);
            self.handles.extend_from_slice(&chain.handles[known..]);
        }
    }

    /// Ends the unfinished chain.
    #[inline]
    pub fn finish(&mut self) {
        self.ends.push(self.points.len());
    }

    /// The same chains through other points.
    pub fn map<Q>(self, convert: impl FnMut(P) -> Q) -> Chains<Q> {
        Chains { points: self.points.into_iter().map(convert).collect(), handles: self.handles, ends: self.ends }
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.ends[previous])
    }
}
