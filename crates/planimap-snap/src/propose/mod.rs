//! The main path: propose in floating point, certify, and propose again where that fails.
//!
//! Each round examines the strands that have changed. A pair that is not proved apart asks for a remedy, and there are
//! four: *cut* both at a grid point, *merge* two vertices, *zip* two strands with the same ends into one, or *tame* a
//! strand whose rounded handles make a hook. A weld is a cut at each end of a shared stretch, and then a zip. The
//! table in [`rounds`] says what each round may do.
//!
//! Remedies for pairs do not scale to many strands in one place. Near copies are settled as a [`sheaf`], and strands
//! in any other [`thicket`] are set aside for the last resort.

mod apply;
mod comb;
mod cut;
mod driver;
mod examine;
mod hands_off;
mod knot;
mod lines;
mod rounds;
mod sheaf;
mod thicket;
mod zone;

use planimap_curve::{NarrowBox, Watch, parallel};

use crate::Failure;
use crate::certify::Meeting;
use crate::float::Vec2;
use crate::strand::{Fit, Origin, Ride, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity::Vertices;
use driver::Driver;

/// A strand is to pass through a grid point, at a parameter of its shape.
#[derive(Clone, Copy, Debug)]
struct Cut {
    strand: usize,
    parameter: f64,
    at: Vec2,
}

#[derive(Debug)]
enum Remedy {
    Cuts(Vec<Cut>),
    /// Cuts around a stretch of the second strand, which is to take the shape of the first.
    Weld {
        cuts: Vec<Cut>,
        ranges: [[f64; 2]; 2],
    },
    Merge {
        from: Vec2,
        into: Vec2,
    },
    /// A strand is to lose detail that is too small for the grid.
    Tame(usize),
    /// One strand is to take over the rides of the other.
    Zip {
        survivor: usize,
        rides: Vec<Ride>,
    },
}

/// Two strands, or one twice, that need a remedy. The first leads with the urcurve that ranks first.
#[derive(Debug)]
struct Finding {
    strands: [usize; 2],
    /// Whether they are not proved apart. Otherwise the remedy is only an improvement.
    is_conflict: bool,
    remedy: Remedy,
}

/// Two strands cross in the first round, clear of their ends. Most findings are such, so they are kept small.
struct PlainCrossing {
    strands: [u32; 2],
    parameters: [f64; 2],
    at: Vec2,
}

/// What one task has found.
#[derive(Default)]
struct Findings {
    crossings: Vec<PlainCrossing>,
    /// The other pairs that are not proved apart. They get their remedies once it is known which are in thickets.
    conflicts: Vec<([usize; 2], Meeting)>,
    /// Pairs that are apart but may be improved, put off likewise because one of them is busy.
    put_off: Vec<[usize; 2]>,
    others: Vec<Finding>,
    slants: Vec<lines::Slant>,
    pairs: usize,
    /// The size that the watch has been told of.
    told: usize,
}

impl Findings {
    /// A crossing adds two segments. The rest is weighed against that by the memory that it takes.
    fn tell(&mut self, watch: &Watch<'_>) {
        let size = 2 * self.crossings.len() + 8 * (self.conflicts.len() + self.others.len()) + self.slants.len() / 2;
        watch.grow(size - std::mem::replace(&mut self.told, size));
    }
}

/// What the first round has found besides, in bulk.
#[derive(Default)]
struct Plain {
    /// In parts that are not empty.
    crossings: Vec<Vec<PlainCrossing>>,
    /// The least slant of each strand, if all are lines and every near pair has been seen.
    sines: Vec<f32>,
}

type Speck = (Vec2, Ride);

/// Strands that are certified near their rides, and apart from each other but for some conflicts.
pub(crate) struct Proposal<const N: usize> {
    pub(crate) strands: Vec<Strand<N>>,
    /// The box of each strand that is not fresh, or a larger one.
    pub(crate) boxes: Vec<NarrowBox>,
    /// Which strands are to be examined.
    is_fresh: Vec<bool>,
    /// Pairs that are not proved apart, and strands not proved simple, as a pair with themselves.
    pub(crate) conflicts: Vec<[usize; 2]>,
    /// Strands that were in thickets in the last round. Their conflicts are not listed.
    pub(crate) thickets: Vec<usize>,
    /// Strands that were taken out of the rounds, for the last resort. Their ends must stay where they are.
    pub(crate) aside: Vec<Strand<N>>,
    /// The ends of those.
    held: Vertices,
    /// Rides that have collapsed, each with the grid point that it is certified to be near.
    pub(crate) specks: Vec<Speck>,
    /// Whether anything was done but cutting at crossings, so that some cuts may be needless.
    pub(crate) is_untidy: bool,
    /// The vertices at which something else was done than cutting two strands where they cross.
    pub(crate) suspects: Vertices,
}

/// It fails only if it is stopped, or at a pin that is too far from its urcurve.
pub(crate) fn propose<const N: usize>(urcurves: &Urcurves<N>, watch: &Watch<'_>) -> Result<Proposal<N>, Failure> {
    let proposal = Proposal::of_urcurves(urcurves).map_err(|pin| Failure::Unpinnable(urcurves.absolute(pin)))?;
    Ok(Driver::new(proposal, urcurves, watch).run()?)
}

impl<const N: usize> Proposal<N> {
    fn set_aside(&mut self, strand: Strand<N>) {
        self.held.extend(strand.curve.ends());
        self.aside.push(strand);
    }

    /// Each urcurve, rounded.
    fn of_urcurves(urcurves: &Urcurves<N>) -> Result<Self, Vec2> {
        let count = urcurves.curves.len();
        // What cannot be a strand is marked by staying a point.
        let point = |urcurve: u32| {
            let curve = urcurves.curves[urcurve as usize].map(|_| Vec2::default());
            Strand { curve, lead: Ride::whole(urcurve), others: Default::default(), origin: Origin::Rounded }
        };
        let mut strands = parallel::table(count, |urcurve| match Strand::of_urcurve(urcurve as u32, urcurves) {
            Fit::Strand(strand) => strand,
            _ => point(urcurve as u32),
        });
        let mut specks = Vec::new();
        for urcurve in (0..count).rev() {
            if strands[urcurve].is_untouched() || !strands[urcurve].curve.is_within(0.0, Vec2::default()) {
                continue;
            }
            let (ride, ends) = (strands.swap_remove(urcurve).lead, Strand::ends_of_urcurve(urcurve as u32, urcurves));
            if matches!(Strand::of_urcurve(ride.urcurve, urcurves), Fit::Refused) {
                let stray = |end: usize| (ends[end] - urcurves.curves[urcurve].ends()[end]).squared_length();
                return Err(ends[usize::from(stray(1) > stray(0))]);
            }
            specks.push((ends[0], ride));
        }
        Ok(Self {
            boxes: vec![NarrowBox::default(); strands.len()],
            is_fresh: vec![true; strands.len()],
            strands,
            conflicts: Vec::new(),
            thickets: Vec::new(),
            aside: Vec::new(),
            held: Vertices::default(),
            specks,
            is_untidy: false,
            suspects: Vertices::default(),
        })
    }
}
