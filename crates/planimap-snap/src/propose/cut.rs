//! Cuts strands into pieces. Each piece is certified near its rides, or its cut is dropped.

use planimap_curve::{Buckets, Watch, parallel};
use thin_vec::ThinVec;

use super::apply::Fate;
use super::{Proposal, Speck, lines};
use crate::certify::Matching;
use crate::float::{Curve, Vec2};
use crate::strand::{FINAL_BOUND, Fit, Origin, PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::Urcurves;

/// Cuts keep this share of a strand between them, so that every piece has a range of its own.
const LEAST_SHARE: f64 = 1.0 / (1u64 << 36) as f64;

const MOST_RETRIES: usize = 4;
/// A piece takes about as long as so many light items.
const PIECE_WEIGHT: usize = 4;

/// A parameter of a strand's shape, and the grid point that it is to pass through there.
pub(super) type Place = (f64, Vec2);

/// What becomes of one strand.
#[derive(Default)]
struct Pieces<const N: usize> {
    strands: Vec<Strand<N>>,
    specks: Vec<Speck>,
}

impl<const N: usize> Proposal<N> {
    /// A strand's first piece takes its place, and the others are added at the end. Each has a fate.
    ///
    /// `sines` are the least slants of lines whose pieces may be settled.
    pub(super) fn cut(
        &mut self,
        cuts: Buckets<Place>,
        sines: &[f32],
        fates: &mut Vec<Fate>,
        urcurves: &Urcurves<N>,
        watch: &Watch<'_>,
    ) {
        let (count, room) = (self.strands.len(), cuts.items().len());
        let Some(blank) = self.strands.first().filter(|_| room > 0).map(|any| (any.curve, any.lead)) else { return };
        self.strands.reserve_exact(room);
        parallel::extend(&mut self.strands, room, |_| Strand {
            curve: blank.0,
            lead: blank.1,
            others: ThinVec::new(),
            origin: Origin::Rounded,
        });
        fates.resize(count + room, Fate::Gone);

        let ((mut old, mut new), (mut old_fates, mut new_fates)) =
            (self.strands.split_at_mut(count), fates.split_at_mut(count));
        let weights = (0..count).map(|strand| cuts.get(strand).len() * PIECE_WEIGHT);
        let tasks = parallel::ranges_by_weight(weights).into_iter().map(|numbers| {
            let room = cuts.count_in(numbers.clone());
            let own =
                parallel::take(&mut old, numbers.len()).iter_mut().zip(parallel::take(&mut old_fates, numbers.len()));
            (numbers.zip(own), parallel::take(&mut new, room).iter_mut().zip(parallel::take(&mut new_fates, room)))
        });
        let specks = parallel::run(tasks, |(own, mut free)| {
            let (mut pieces, mut places, mut specks, mut is_settled) =
                (Pieces::default(), Vec::new(), Vec::new(), Vec::new());
            watch.poll();
            for (number, (strand, fate)) in own.filter(|(number, _)| !cuts.get(*number).is_empty()) {
                if !strand.others.is_empty() {
                    watch.poll();
                }
                if watch.is_stopped() {
                    break;
                }
                cuts.get(number).clone_into(&mut places);
                if strand.cut(&mut places, &mut pieces, urcurves) {
                    is_settled.clear();
                    if let Some(&sine) =
                        sines.get(number).filter(|_| pieces.strands.len() == cuts.get(number).len() + 1)
                    {
                        lines::settle(&strand.curve, sine, &pieces.strands, &mut is_settled);
                    }
                    *fate = Fate::Gone;
                    let mut first = Some((strand, fate));
                    for (position, piece) in pieces.strands.drain(..).enumerate() {
                        let Some((strand, fate)) = first.take().or_else(|| free.next()) else { break };
                        *strand = piece;
                        *fate = if is_settled.get(position) == Some(&true) { Fate::Settled } else { Fate::Moved };
                    }
                    specks.append(&mut pieces.specks);
                }
            }
            specks
        });
        self.specks.extend(specks.into_iter().flatten());
    }
}

impl<const N: usize> Strand<N> {
    /// The strand in two, unless some ride cannot follow.
    pub(crate) fn halves(&self, urcurves: &Urcurves<N>) -> Option<[Self; 2]> {
        let mut pieces = Pieces::default();
        self.cut(&mut vec![(0.5, self.shape(urcurves).point(0.5).rounded())], &mut pieces, urcurves)
            .then(|| pieces.strands.try_into().ok())?
    }

    /// Finds the pieces between the cuts that every ride can follow, if there are any such cuts.
    fn cut(&self, cuts: &mut Vec<Place>, pieces: &mut Pieces<N>, urcurves: &Urcurves<N>) -> bool {
        let shape = self.shape(urcurves);
        cuts.sort_unstable_by_key(|cut| cut.0.abs().to_bits());
        cuts.chunk_by_mut(|a, b| a.0 == b.0).for_each(|tied| tied.sort_unstable_by_key(|cut| cut.1.key()));
        cuts.dedup_by(|b, a| a.1 == b.1 && shape.part([a.0, b.0]).is_within(PROPOSAL_BOUND, a.1));
        let follower = |ride: &Ride| {
            let own = ride.curve(urcurves);
            (own, Matching::find(&own, &shape, 2.0 * FINAL_BOUND).unwrap_or_else(Matching::plain))
        };
        let followers: Vec<_> = self.others.iter().map(follower).collect();
        // If the last piece is refused, the cuts before it are given up one by one.
        (1..=cuts.len()).rev().take(MOST_RETRIES).any(|count| self.cut_at(&cuts[..count], &followers, pieces, urcurves))
    }

    /// `followers` are the other rides, each matched with the lead.
    fn cut_at(
        &self,
        cuts: &[Place],
        followers: &[(Curve<N>, Matching)],
        pieces: &mut Pieces<N>,
        urcurves: &Urcurves<N>,
    ) -> bool {
        pieces.strands.clear();
        pieces.specks.clear();
        // Where the last accepted cut is: its grid point, its share of the lead, and its share of each other ride.
        let (mut at, mut share, mut shares) = (self.curve.ends()[0], 0.0, vec![0.0; followers.len()]);
        let mut next_shares = shares.clone();
        for number in 0..=cuts.len() {
            let (is_last, (parameter, next_at)) =
                (number == cuts.len(), cuts.get(number).copied().unwrap_or((1.0, self.curve.ends()[1])));
            let after = |previous: f64, wanted: f64| {
                if is_last { 1.0 } else { wanted.max(previous + LEAST_SHARE).min(1.0 - LEAST_SHARE).max(previous) }
            };
            let mut others = ThinVec::new();
            for (i, (shape, matching)) in followers.iter().enumerate() {
                next_shares[i] = after(shares[i], follow(shape, matching, (parameter, next_at)));
                others.push(self.others[i].part([shares[i], next_shares[i]]));
            }
            let next_share = after(share, parameter);
            let lead = self.lead.part([share, next_share]);
            match Self::fit(lead, others, [at, next_at], PROPOSAL_BOUND, urcurves) {
                Fit::Strand(piece) => pieces.strands.push(piece),
                Fit::Collapsed => {
                    let others = (0..followers.len()).map(|i| self.others[i].part([shares[i], next_shares[i]]));
                    pieces.specks.extend(others.chain([lead]).map(|ride| (at, ride)));
                }
                Fit::Refused if is_last => return false,
                Fit::Refused => continue,
            }
            (at, share) = (next_at, next_share);
            std::mem::swap(&mut shares, &mut next_shares);
        }
        true
    }
}

/// Where a ride is to be cut along with the lead. The matching tells which arm is meant, but not the nearest point on it.
fn follow<const N: usize>(shape: &Curve<N>, matching: &Matching, (parameter, at): Place) -> f64 {
    let guess = matching.partner(parameter);
    let [point, tangent] = shape.at(guess);
    let span = 8.0 / tangent.length().max(32.0);
    let near = [(guess - span).max(0.0), (guess + span).min(1.0)];
    let nearest = (!point.is_within(1.0, at)).then(|| shape.part(near).nearest(at, PROPOSAL_BOUND)).flatten();
    nearest.map_or(guess, |t| near[0] + (near[1] - near[0]) * t)
}
