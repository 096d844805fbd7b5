//! Candidate pairs: the strands that may come within a step or two of each other, of which at least one is fresh.
//!
//! As a rule their boxes tell. Where each box meets very many, the strands are a *crowd*, and are parted in other ways:
//! by their heights in a [`Field`] if they run side by side, and by their directions if they leave one vertex, as a
//! [`star`] of lines or as [`wedges`] of curves. Such a strand is then paired only with its neighbours, so an open end of it is joined to no other.

mod field;
mod star;
mod wedges;

use std::ops::ControlFlow;

use field::Field;
use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{NarrowBox, PackTree, Watch};

use crate::float::Curve;

/// Strands are a crowd if their boxes meet so many others on average.
const CROWDED: usize = 128;
/// One strand in so many is asked.
const SAMPLING: usize = 64;

/// A strand in a group. Two members that have a mark in common are no pair of that group.
#[derive(Clone, Copy)]
struct Member {
    strand: u32,
    /// The lowest bit says that it is old. Each of the others says that a division has put it into an earlier group too.
    marks: u32,
}

/// A member with its least and greatest height.
type Band = ([f64; 2], Member);

enum Group {
    /// The pairs whose boxes meet.
    Boxes(PackTree<Member>),
    /// The pairs whose bands overlap. They are sorted by their least heights.
    Bands(Vec<Band>),
    /// One of a list and one of a tree, whose boxes meet.
    Across(Vec<Member>, PackTree<Member>),
    Listed(Vec<[Member; 2]>),
}

pub(crate) struct Candidates<'a> {
    boxes: &'a [NarrowBox],
    groups: Vec<Group>,
    /// The crowds that nothing parts.
    pub(crate) crowds: Vec<Vec<usize>>,
}

impl<'a> Candidates<'a> {
    pub(crate) fn new<'c, const N: usize>(
        boxes: &'a [NarrowBox],
        is_fresh: &[bool],
        curve: &(dyn Fn(usize) -> &'c Curve<N> + Sync),
        watch: &Watch<'_>,
    ) -> Self {
        let member = |strand: usize| Member { strand: strand as u32, marks: u32::from(!is_fresh[strand]) };
        let mut all = Self { boxes, groups: Vec::new(), crowds: Vec::new() };
        let members = if 4 * is_fresh.iter().filter(|is_fresh| **is_fresh).count() > boxes.len() {
            (0..boxes.len()).map(member).collect()
        } else {
            let fresh = all.index((0..boxes.len()).filter(|&strand| is_fresh[strand]).map(member).collect());
            fresh.sieve(boxes.len(), |strand| boxes[strand]).into_iter().map(member).collect()
        };
        all.plan(members, 2, &|member| curve(member.strand as usize), watch);
        all
    }

    /// Whether every two fresh strands whose boxes meet are a pair.
    pub(crate) fn are_all_by_boxes(&self) -> bool {
        matches!(self.groups[..], [Group::Boxes(_)])
    }

    /// Calls `visit` with the lower and the higher position of each pair. What it records comes back in parts, in an
    /// order that does not depend on the threads.
    pub(crate) fn visit<R: Default + Send>(
        &self,
        watch: &Watch<'_>,
        visit: impl Fn(usize, usize, &mut R) + Sync,
    ) -> Vec<R> {
        let visit = |a: Member, b: Member, records: &mut R| {
            if a.marks & b.marks == 0 {
                visit(a.strand.min(b.strand) as usize, a.strand.max(b.strand) as usize, records);
            }
        };
        let each = |count: usize, visit: &(dyn Fn(usize, &mut R) + Sync)| {
            parallel::run(parallel::ranges(count, BLOCK / 4), |positions| {
                let mut records = R::default();
                let share = positions.len() as f64 / count.max(self.boxes.len()) as f64;
                positions.take_while(|_| !watch.is_stopped()).for_each(|position| visit(position, &mut records));
                watch.advance(share);
                records
            })
        };
        parallel::concat(parallel::run(&self.groups, |group| match group {
            Group::Boxes(tree) => tree.pairs(watch, visit),
            Group::Bands(bands) => each(bands.len(), &|position, records| {
                let ([_, top], own) = bands[position];
                let overlapping = bands[position + 1..].iter().take_while(|other| other.0[0] <= top);
                let near = overlapping.filter(|other| self.bounds(other.1).meets(&self.bounds(own)));
                near.for_each(|other| visit(own, other.1, records));
            }),
            Group::Across(list, tree) => each(list.len(), &|position, records| {
                _ = tree.search(self.bounds(list[position]), |other| {
                    visit(list[position], other, records);
                    ControlFlow::Continue(())
                });
            }),
            Group::Listed(pairs) => {
                each(pairs.len(), &|position, records| visit(pairs[position][0], pairs[position][1], records))
            }
        }))
    }

    #[inline]
    fn bounds(&self, member: Member) -> NarrowBox {
        self.boxes[member.strand as usize]
    }

    fn index(&self, members: Vec<Member>) -> PackTree<Member> {
        PackTree::new(members, |member| self.bounds(member))
    }

    /// Adds groups that hold each pair of the members once. `mark` is the next that is free, if any is.
    fn plan<'c, const N: usize>(
        &mut self,
        members: Vec<Member>,
        mark: u32,
        curve: &(dyn Fn(Member) -> &'c Curve<N> + Sync),
        watch: &Watch<'_>,
    ) {
        let tree = self.index(members);
        let Some(busiest) = self.busiest_of_crowd(&tree).filter(|_| mark != 0) else {
            return self.groups.push(Group::Boxes(tree));
        };
        watch.poll();
        if watch.is_stopped() {
            return;
        }
        let members = tree.items();
        if let Some(wedges::Wedges { rays, neighbours, others }) = wedges::around(curve(busiest), members, curve, watch)
        {
            self.groups.push(Group::Listed(neighbours));
            self.groups.push(Group::Across(rays, self.index(others.clone())));
            return self.plan(others, mark << 1, curve, watch);
        }
        if let Some((star, others)) = star::around(curve(busiest), members, curve) {
            self.groups.push(Group::Listed(star.neighbours()));
            self.groups.push(Group::Across(star.members().collect(), self.index(others.clone())));
            return self.plan(others, mark << 1, curve, watch);
        }
        let field = Field::best_for(busiest, members, curve);
        let mut bands = parallel::table(members.len(), |i| (field.band(curve(members[i])), members[i]));
        watch.poll();
        parallel::sort_by(&mut bands, |a, b| a.0[0].total_cmp(&b.0[0]).then(a.1.strand.cmp(&b.1.strand)));
        let overlaps = |i: usize| bands[i + 1..].partition_point(|other| other.0[0] <= bands[i].0[1]);
        if (0..bands.len()).step_by(8).map(overlaps).sum::<usize>() * 8 <= bands.len() * CROWDED / 2 {
            return self.groups.push(Group::Bands(bands));
        }

        // Whatever reaches from the lower half into the upper goes into both, and is paired off in the lower.
        let (low, high) = bands.split_at(bands.len() / 2);
        let reaching = low.iter().filter(|band| band.0[1] >= high[0].0[0]);
        let upper: Vec<Member> = reaching.map(|band| Member { marks: band.1.marks | mark, ..band.1 }).collect();
        if 2 * upper.len() > low.len() {
            self.crowds.push(members.iter().map(|member| member.strand as usize).collect());
            return self.groups.push(Group::Boxes(tree));
        }
        self.plan(low.iter().map(|band| band.1).collect(), mark << 1, curve, watch);
        self.plan(upper.into_iter().chain(high.iter().map(|band| band.1)).collect(), mark << 1, curve, watch);
    }

    /// If the members are a crowd, one of those whose boxes meet most.
    fn busiest_of_crowd(&self, tree: &PackTree<Member>) -> Option<Member> {
        if tree.items().len() <= CROWDED {
            return None;
        }
        let samples = tree.items().iter().skip(SAMPLING / 2).step_by(SAMPLING);
        let (mut allowance, mut busiest) = (samples.len() * CROWDED, (0, tree.items()[0]));
        for &member in samples {
            let mut hits = 0;
            let search = tree.search(self.bounds(member), |_| {
                hits += 1;
                if hits > allowance { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            busiest = if hits > busiest.0 { (hits, member) } else { busiest };
            if search.is_break() {
                return Some(busiest.1);
            }
            allowance -= hits;
        }
        None
    }
}
