//! Proves that segments meet only at shared ends.
//!
//! Two curves are halved until a line parts their control points. Where both end in one point, the line passes
//! through that point; if they also leave it in one direction no line may do, and algebra says how far from the
//! point they cannot meet. The proof is tried with a filter first, and then exactly.

use std::cell::OnceCell;
use std::cmp::Ordering;

use planimap_curve::Bezier;
use planimap_exact::{Dyadic, Estimate, Number, Point, Vector, orientation};

use super::tangency::halvings_to_part;

/// How often a curve may be halved, and how many pairs of pieces a proof may look at: with the filter, and exactly.
const EFFORTS: [[u32; 2]; 2] = [[56, 1 << 22], [128, 1 << 19]];

/// Whether two segments meet at most where both end.
pub(super) fn are_apart(a: &[Point], b: &[Point]) -> bool {
    if let (&[a, a_end], &[b, b_end]) = (a, b) {
        return lines_are_apart([a, a_end], [b, b_end]);
    }
    let origin = a[0];
    Proof::new([a, b], EFFORTS[0]).apart::<Estimate>(&Piece::whole(a, origin), &Piece::whole(b, origin))
        || Proof::new([a, b], EFFORTS[1]).apart::<Dyadic>(&Piece::whole(a, origin), &Piece::whole(b, origin))
}

/// Whether a segment is more than a point, and passes no point twice unless it begins and ends there.
pub(super) fn is_simple(segment: &[Point]) -> bool {
    let chord = segment[segment.len() - 1] - segment[0];
    if segment.iter().all(|&point| point == segment[0]) {
        return false;
    }
    (chord != Vector::default() && segment.windows(2).all(|side| (side[1] - side[0]).dot(chord) >= 0))
        || Proof::new([segment; 2], EFFORTS[0]).simple::<Estimate>(&Piece::whole(segment, segment[0]))
        || Proof::new([segment; 2], EFFORTS[1]).simple::<Dyadic>(&Piece::whole(segment, segment[0]))
}

fn lines_are_apart(a: [Point; 2], b: [Point; 2]) -> bool {
    let straddles = |[from, to]: [Point; 2], [p, q]: [Point; 2]| {
        orientation(from, to, p).is_ne() && orientation(from, to, p) == orientation(from, to, q).reverse()
    };
    let has_end_inside = |[from, to]: [Point; 2], ends: [Point; 2]| {
        ends.iter().any(|&end| orientation(from, to, end).is_eq() && (end - from).dot(end - to) < 0)
    };
    let coincide = a == b || a == [b[1], b[0]];
    !(coincide || has_end_inside(a, b) || has_end_inside(b, a) || (straddles(a, b) && straddles(b, a)))
}

/// What is known of one end of a piece.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// The start (`false`) or the end (`true`) of its segment.
    OfSegment(bool),
    /// The point at which a curve was halved, to be compared with itself.
    Hinge,
    Inner,
}

#[derive(Clone)]
struct Piece<T> {
    curve: Bezier<T>,
    ends: [End; 2],
    depth: u32,
}

impl<T: Number> Piece<T> {
    fn whole(segment: &[Point], origin: Point) -> Self {
        Self { curve: Bezier::new(segment, origin), ends: [End::OfSegment(false), End::OfSegment(true)], depth: 0 }
    }

    fn halves(&self, middle: End) -> [Self; 2] {
        let ([first, second], depth) = (self.curve.halves(), self.depth + 1);
        [
            Self { curve: first, ends: [self.ends[0], middle], depth },
            Self { curve: second, ends: [middle, self.ends[1]], depth },
        ]
    }

    fn chord(&self) -> [f64; 2] {
        let [from, to] = self.curve.ends();
        [0, 1].map(|axis| to[axis].minus(&from[axis]).approximately())
    }

    fn size(&self) -> f64 {
        let reach =
            |point: &[T; 2]| [0, 1].map(|axis| point[axis].minus(&self.curve.control[0][axis]).approximately().abs());
        self.curve.control.iter().flat_map(reach).fold(0.0, f64::max)
    }

    /// The control points' coordinates in a direction. Any pair of doubles is an exact direction.
    fn heights(&self, direction: [f64; 2], origin: &[T; 2]) -> impl Iterator<Item = T> + Clone {
        let [x, y] = direction.map(T::of_double);
        self.curve.control.iter().map(move |p| p[0].minus(&origin[0]).times(&x).plus(&p[1].minus(&origin[1]).times(&y)))
    }
}

struct Proof<'a> {
    segments: [&'a [Point]; 2],
    max_depth: u32,
    budget: u32,
    /// For each pair of ends, how often each segment must be halved towards its end to be clear of the other.
    clearances: [[OnceCell<Option<[u32; 2]>>; 2]; 2],
}

impl<'a> Proof<'a> {
    fn new(segments: [&'a [Point]; 2], [max_depth, budget]: [u32; 2]) -> Self {
        Self { segments, max_depth, budget, clearances: Default::default() }
    }

    fn simple<T: Number>(&mut self, piece: &Piece<T>) -> bool {
        let heights: Vec<T> = piece.heights(piece.chord(), &piece.curve.control[0]).collect();
        let rises = |from: &T, to: &T| to.minus(from).sign();
        if heights.windows(2).all(|pair| rises(&pair[0], &pair[1]).is_some_and(Ordering::is_ge))
            && rises(&heights[0], &heights[heights.len() - 1]).is_some_and(Ordering::is_gt)
        {
            return true;
        }
        piece.depth < self.max_depth && piece.halves(End::Inner).iter().all(|half| self.simple(half)) && {
            let [first, second] = piece.halves(End::Hinge);
            // At a cusp no halving would part the two.
            let moves = |axis: usize| {
                second.curve.control[1][axis].minus(&second.curve.control[0][axis]).sign().is_some_and(Ordering::is_ne)
            };
            (moves(0) || moves(1)) && self.apart(&first, &second)
        }
    }

    /// `a` is a piece of the first segment and `b` of the second.
    fn apart<T: Number>(&mut self, a: &Piece<T>, b: &Piece<T>) -> bool {
        let shared = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().find(|&[i, j]| self.coincide(a.ends[i], b.ends[j]));
        if shared.map_or_else(|| are_parted(a, b), |ends| self.meet_only_at(a, b, ends)) {
            return true;
        }
        let halve_a = a.size() >= b.size();
        if self.budget == 0 || (if halve_a { a } else { b }).depth >= self.max_depth {
            return false;
        }
        self.budget -= 1;
        if halve_a {
            a.halves(End::Inner).iter().all(|half| self.apart(half, b))
        } else {
            b.halves(End::Inner).iter().all(|half| self.apart(a, half))
        }
    }

    fn coincide(&self, a: End, b: End) -> bool {
        match (a, b) {
            (End::OfSegment(a), End::OfSegment(b)) => self.end_point(0, a) == self.end_point(1, b),
            _ => a == End::Hinge && b == End::Hinge,
        }
    }

    fn end_point(&self, segment: usize, is_last: bool) -> Point {
        self.segments[segment][if is_last { self.segments[segment].len() - 1 } else { 0 }]
    }

    /// The direction in which a segment leaves one of its ends.
    fn tangent(&self, segment: usize, is_last: bool) -> Vector {
        let end = self.end_point(segment, is_last);
        let mut others = self.segments[segment].iter().filter(|&&point| point != end);
        (if is_last { others.next_back() } else { others.next() }).map_or_else(Vector::default, |&point| point - end)
    }

    fn meet_only_at<T: Number>(&self, a: &Piece<T>, b: &Piece<T>, [i, j]: [usize; 2]) -> bool {
        // A curve whose far end is strictly on one side of a line, and whose control points are not on the other,
        // touches the line only at its near end.
        let are_parted_by = |normal: [f64; 2]| {
            let side = |piece: &Piece<T>, end: usize, wrong: Ordering| {
                let signs: Option<Vec<Ordering>> = piece
                    .heights(normal, piece.curve.ends()[end])
                    .enumerate()
                    .map(
                        |(k, h)| {
                            if k == end * (piece.curve.control.len() - 1) { Some(Ordering::Equal) } else { h.sign() }
                        },
                    )
                    .collect();
                signs.filter(|signs| !signs.contains(&wrong)).map(|signs| signs[(1 - end) * (signs.len() - 1)].is_ne())
            };
            side(a, i, Ordering::Less)
                .zip(side(b, j, Ordering::Greater))
                .is_some_and(|(a_leaves, b_leaves)| a_leaves || b_leaves)
        };
        let [away_a, away_b] = [(a, i), (b, j)].map(|(piece, end)| {
            let [x, y] = piece.chord();
            let length = (x * x + y * y).sqrt().max(f64::MIN_POSITIVE) * if end == 0 { 1.0 } else { -1.0 };
            [x / length, y / length]
        });
        if are_parted_by([away_a[0] - away_b[0], away_a[1] - away_b[1]]) {
            return true;
        }
        let (End::OfSegment(a_last), End::OfSegment(b_last)) = (a.ends[i], b.ends[j]) else { return false };
        let (along_a, along_b) = (self.tangent(0, a_last), self.tangent(1, b_last));

        let is_clear = || {
            let clearance = self.clearances[i][j]
                .get_or_init(|| halvings_to_part([(self.segments[0], a_last), (self.segments[1], b_last)]));
            clearance.is_some_and(|[of_a, of_b]| a.depth >= of_a && b.depth >= of_b)
        };
        let is_narrow = along_a.dot(along_b) > 0 && along_a.cross(along_b).abs() << 20 <= along_a.dot(along_b);
        is_narrow && is_clear()
    }
}

/// Whether a line along or across one of the chords has each piece strictly on a side of its own.
fn are_parted<T: Number>(a: &Piece<T>, b: &Piece<T>) -> bool {
    let ([ax, ay], [bx, by], origin) = (a.chord(), b.chord(), &a.curve.control[0]);
    [[-ay, ax], [-by, bx], [ax, ay], [bx, by]].into_iter().any(|direction| {
        let [of_a, of_b] = [a, b].map(|piece| piece.heights(direction, origin).collect::<Vec<T>>());
        let range = |heights: &[T]| {
            let values = heights.iter().map(T::approximately);
            values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
        };
        let (low, high) = if range(&of_a)[1] <= range(&of_b)[0] { (of_a, of_b) } else { (of_b, of_a) };
        let (top, bottom) = (range(&low)[1], range(&high)[0]);
        top <= bottom && low.iter().all(|l| high.iter().all(|h| h.minus(l).sign() == Some(Ordering::Greater)))
    })
}
