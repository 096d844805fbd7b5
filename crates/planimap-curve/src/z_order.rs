//! An order of points in which neighbours are as a rule close together (Morton's).

use crate::parallel;

/// So many points with one key are put in order on a finer scale.
const CROWD: usize = 32;

/// Numbers, each with the key that it was sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ranked(u64);

impl Ranked {
    /// The number.
    #[inline]
    pub fn number(self) -> usize {
        self.0 as u32 as usize
    }

    /// Whether the order could not tell two neighbours apart. It cannot if their points are the same.
    #[inline]
    pub fn ties_with(&self, other: &Self) -> bool {
        self.0 >> 32 == other.0 >> 32
    }
}

/// The numbers below `count`, by their points. But for ties, the order depends on the points alone.
pub fn z_order(count: usize, point: impl Fn(usize) -> [i64; 2] + Sync) -> Vec<Ranked> {
    let mut all = keyed(count, &|position| position, &point);
    refine(&mut all, &point);
    all
}

/// Sorts by 16 bits of each coordinate, within the points' own box.
fn keyed(
    count: usize,
    number: &(impl Fn(usize) -> usize + Sync),
    point: &(impl Fn(usize) -> [i64; 2] + Sync),
) -> Vec<Ranked> {
    let (mut min, mut max) = ([i64::MAX; 2], [i64::MIN; 2]);
    for [x, y] in (0..count).map(|position| point(number(position))) {
        (min, max) = ([min[0].min(x), min[1].min(y)], [max[0].max(x), max[1].max(y)]);
    }
    let shift = (max[0].abs_diff(min[0]) | max[1].abs_diff(min[1]) | 1).ilog2().saturating_sub(15);
    let mut all = parallel::table(count, |position| {
        let [x, y] = point(number(position));
        let mut bits = ((x - min[0]) >> shift << 32 | (y - min[1]) >> shift) as u64;
        for (places, mask) in [(8, 0x00FF_00FF), (4, 0x0F0F_0F0F), (2, 0x3333_3333), (1, 0x5555_5555u64)] {
            bits = (bits | bits << places) & (mask << 32 | mask);
        }
        Ranked((bits >> 31 | bits) << 32 | number(position) as u64)
    });
    parallel::sort_by(&mut all, Ranked::cmp);
    all
}

/// A dense cluster in a wide drawing gets a scale of its own. Its points are 2^15 times closer each time.
fn refine(all: &mut [Ranked], point: &(impl Fn(usize) -> [i64; 2] + Sync)) {
    let len = all.len();
    for crowd in all.chunk_by_mut(Ranked::ties_with).filter(|crowd| crowd.len() > CROWD && crowd.len() < len) {
        let mut finer = keyed(crowd.len(), &|position| crowd[position].number(), point);
        refine(&mut finer, point);
        crowd.copy_from_slice(&finer);
    }
}
