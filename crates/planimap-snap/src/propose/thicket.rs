//! Thickets: places where many strands are each in conflict with many of the others.
//!
//! Remedies for pairs would cut such strands to bits, and every cut would make more conflicts than it ends. So they get
//! none, and once two strands are known to be in a thicket they are not even compared.
//!
//! Each conflict adds to the *load* of its strands. A strand is *busy* if its load reaches the round's limit, and it is
//! in a thicket if its conflicts with busy strands alone do. So a line that many circles touch is in none. Which pairs
//! are skipped depends on the threads, but the verdicts do not: a strand that is not yet known to be in a thicket has
//! been compared with all, and one that is known is busy.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::strand::Strand;

/// The load of one contact.
const CONTACT: u32 = 128;

#[derive(Default)]
struct Load {
    all: AtomicU32,
    /// From strands that were busy already.
    with_busy: AtomicU32,
}

/// The loads of the strands in one round.
pub(super) struct Loads<'a, const N: usize> {
    strands: &'a [Strand<N>],
    limit: u32,
    /// Most rounds of most drawings have no use for them.
    loads: OnceLock<Vec<Load>>,
}

/// Two strands, and whether they touch. Otherwise they cross at a clear angle.
pub(super) type Clash = ([usize; 2], bool);

impl<'a, const N: usize> Loads<'a, N> {
    /// A strand is busy with so many contacts.
    pub(super) fn new(strands: &'a [Strand<N>], contacts: u32) -> Self {
        Self { strands, limit: contacts * CONTACT, loads: OnceLock::new() }
    }

    /// Crossings do no harm until they are about two steps apart, so they weigh by the strand's size.
    fn weight(&self, strand: usize, is_contact: bool) -> u32 {
        let crossing = || (2.0 * f64::from(self.limit) / self.strands[strand].curve.size()) as u32;
        if is_contact { CONTACT } else { crossing().min(CONTACT) }
    }

    pub(super) fn add(&self, (pair, is_contact): Clash) {
        let weights = pair.map(|strand| self.weight(strand, is_contact));
        if weights == [0; 2] {
            return;
        }
        let loads = self.loads.get_or_init(|| self.strands.iter().map(|_| Load::default()).collect());
        let are_busy = pair.iter().all(|&strand| loads[strand].all.load(Relaxed) >= self.limit);
        for (strand, weight) in pair.into_iter().zip(weights) {
            let load = if are_busy { &loads[strand].with_busy } else { &loads[strand].all };
            if load.load(Relaxed) < self.limit {
                load.fetch_add(weight, Relaxed);
            }
        }
    }

    /// Whether both strands are already known to be in a thicket.
    #[inline]
    pub(super) fn may_skip(&self, pair: [usize; 2]) -> bool {
        let is_known = |load: &Load| load.with_busy.load(Relaxed) >= self.limit;
        self.loads.get().is_some_and(|loads| pair.iter().all(|&strand| is_known(&loads[strand])))
    }

    /// Whether either strand is already known to be busy.
    #[inline]
    pub(super) fn has_busy(&self, pair: [usize; 2]) -> bool {
        self.loads.get().is_some_and(|loads| pair.iter().any(|&strand| loads[strand].all.load(Relaxed) >= self.limit))
    }

    /// The strands with the load of so many contacts, which is at most the limit. They are ascending.
    pub(super) fn at_least(&self, contacts: u32) -> Vec<usize> {
        let loads = self.loads.get().map_or(&[][..], Vec::as_slice);
        (0..loads.len()).filter(|&strand| loads[strand].all.load(Relaxed) >= contacts * CONTACT).collect()
    }

    /// The strands that are in thickets, ascending, given all clashes that were added.
    pub(super) fn thickets(&self, clashes: impl Iterator<Item = Clash>) -> Vec<usize> {
        let busy = self.at_least(self.limit / CONTACT);
        let Some(loads) = self.loads.get().filter(|_| !busy.is_empty()) else { return Vec::new() };
        let mut with_busy = vec![0u32; loads.len()];
        for (pair, is_contact) in clashes {
            if pair.iter().all(|&strand| loads[strand].all.load(Relaxed) >= self.limit) {
                for strand in pair {
                    with_busy[strand] = with_busy[strand].saturating_add(self.weight(strand, is_contact));
                }
            }
        }
        busy.into_iter().filter(|&strand| with_busy[strand] >= self.limit).collect()
    }
}
