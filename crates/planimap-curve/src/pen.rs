//! Writing control points into room that was made for them, so that many threads can write one array.

use crate::parallel;

/// Writes a stretch of the points of some [`Chains`](crate::Chains), from its start on.
#[derive(Debug)]
pub struct Pen<'a, P> {
    pub(crate) points: &'a mut [P],
    pub(crate) handles: &'a mut [bool],
    /// Where the stretch begins among all points.
    pub(crate) offset: usize,
    pub(crate) written: usize,
}

impl<P: Copy> Pen<'_, P> {
    /// Hands the next points over to another pen. This one has not written yet.
    #[must_use]
    pub fn take(&mut self, count: usize) -> Self {
        self.offset += count;
        Self {
            points: parallel::take(&mut self.points, count),
            handles: parallel::take(&mut self.handles, count),
            offset: self.offset - count,
            written: 0,
        }
    }

    /// The position, among all points, of the next one.
    #[inline]
    pub fn position(&self) -> u32 {
        (self.offset + self.written) as u32
    }

    /// Writes a point.
    #[inline]
    pub fn push(&mut self, point: P, is_handle: bool) {
        (self.points[self.written], self.handles[self.written]) = (point, is_handle);
        self.written += 1;
    }

    /// Reverses the points from a position on.
    #[inline]
    pub fn reverse_from(&mut self, position: u32) {
        let written = position as usize - self.offset..self.written;
        self.points[written.clone()].reverse();
        self.handles[written].reverse();
    }
}
