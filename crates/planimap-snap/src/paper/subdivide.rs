//! The three phases that halve fragments (§3.1 to §3.3).
//!
//! The paper takes one obstacle or conflict at a time, in any order. Here each pass finds all that involve a new
//! fragment, and halves for all of them at once.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use planimap_curve::{BoxTree, parallel};

use super::fragment::Fragment;

/// How much work may still be done. A test of two fragments costs the product of their numbers of control points.
///
/// Whether it runs out does not depend on the threads. Once it has, all phases end at once, with nothing of use.
#[derive(Debug)]
pub(super) struct Allowance {
    spent: AtomicUsize,
    most: usize,
}

impl Allowance {
    pub(super) fn new(most: usize) -> Self {
        Self { spent: AtomicUsize::new(0), most }
    }

    pub(super) fn has_run_out(&self) -> bool {
        self.spent.load(Relaxed) > self.most
    }

    /// Whether two fragments may be tested.
    fn pays_for(&self, a: &Fragment, b: &Fragment) -> bool {
        self.spent.fetch_add(a.pixels.len() * b.pixels.len(), Relaxed);
        !self.has_run_out()
    }
}

impl Clone for Allowance {
    fn clone(&self) -> Self {
        Self { spent: self.spent.load(Relaxed).into(), most: self.most }
    }
}

pub(super) fn until_monotone(fragments: Vec<Fragment>, allowance: &Allowance) -> Vec<Fragment> {
    halve_while(
        fragments,
        allowance,
        |fragment| !fragment.is_trivial() && !fragment.is_weakly_monotone(),
        |_, _| [false; 2],
    )
}

pub(super) fn until_planar(fragments: Vec<Fragment>, allowance: &Allowance) -> Vec<Fragment> {
    halve_while(
        fragments,
        allowance,
        |_| false,
        |a, b| if (a.is_atomic() && b.is_atomic()) || !a.obstructs(b) { [false; 2] } else { larger(a, b) },
    )
}

pub(super) fn until_free_of_conflicts(fragments: Vec<Fragment>, allowance: &Allowance) -> Vec<Fragment> {
    let needs_halving = |fragment: &Fragment| !fragment.is_atomic() && !fragment.stays_monotone();
    halve_while(fragments, allowance, needs_halving, |a, b| {
        // An end does not go away when its fragment is halved, so only the other fragment can end that conflict.
        let passes_an_end =
            [(a, b), (b, a)].map(|(own, other)| other.end_pixels().iter().any(|&end| own.passes_through(end)));
        let passes_a_handle = |own: &Fragment, other: &Fragment| {
            other.pixels[1..other.pixels.len() - 1].iter().any(|&p| own.passes_through(p))
        };
        if passes_an_end == [false; 2] && (passes_a_handle(a, b) || passes_a_handle(b, a)) {
            larger(a, b)
        } else {
            passes_an_end
        }
    })
}

/// Which of two fragments to halve: the larger, or both if they are alike. At least one is not atomic.
fn larger(a: &Fragment, b: &Fragment) -> [bool; 2] {
    [(a, b), (b, a)].map(|(own, other)| !own.is_atomic() && (other.is_atomic() || 2 * own.size() >= other.size()))
}

/// Halves each fragment that fails alone, and those of each pair that the second test names, until none does.
fn halve_while(
    mut fragments: Vec<Fragment>,
    allowance: &Allowance,
    fails_alone: impl Fn(&Fragment) -> bool,
    fail_together: impl Fn(&Fragment, &Fragment) -> [bool; 2] + Sync,
) -> Vec<Fragment> {
    let mut is_fresh = vec![true; fragments.len()];
    loop {
        let mut is_halved: Vec<bool> = fragments
            .iter()
            .zip(&is_fresh)
            .map(|(fragment, &fresh)| fresh && allowance.pays_for(fragment, fragment) && fails_alone(fragment))
            .collect();
        let judge = |a: usize, b: usize, failed: &mut Vec<usize>| {
            let pair = [a.min(b), a.max(b)];
            if !allowance.pays_for(&fragments[a], &fragments[b]) {
                return;
            }
            let verdict = fail_together(&fragments[pair[0]], &fragments[pair[1]]);
            failed.extend(pair.into_iter().zip(verdict).filter(|(_, fails)| *fails).map(|(position, _)| position));
        };
        let fresh =
            BoxTree::new((0..fragments.len()).filter(|&i| is_fresh[i]).map(|i| (fragments[i].bounds, i)).collect());
        let mut failed = fresh.pairs(|&a, &b, failed| judge(a, b, failed));
        failed.extend(parallel::gather(fragments.len(), |old, failed| {
            if !is_fresh[old] {
                fresh.search(fragments[old].bounds, |&new, _| judge(old, new, failed));
            }
        }));
        failed.into_iter().for_each(|position| is_halved[position] = true);
        if !is_halved.contains(&true) || allowance.has_run_out() {
            return fragments;
        }
        is_fresh.clear();
        for (fragment, is_halved) in std::mem::take(&mut fragments).into_iter().zip(is_halved) {
            if is_halved {
                fragments.extend(fragment.halves())
            } else {
                fragments.push(fragment)
            }
            is_fresh.resize(fragments.len(), is_halved);
        }
    }
}
