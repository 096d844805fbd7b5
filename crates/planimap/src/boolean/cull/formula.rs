//! An operation as a formula in the shapes of a drawing.
//!
//! | Level | Holds at a point if |
//! |---|---|
//! | term | Its shape's fill rule accepts the winding number there; or, for a hole, does not |
//! | polygon | All its terms hold. A path is a polygon with no holes |
//! | clause | Any of its polygons holds; or, if the clause is not *wanted*, none does |
//! | formula | All its clauses hold |
//!
//! An intersection wants each operand. A difference wants the first, and has an unwanted clause for each other polygon.
//! A union wants none, and is where the formula fails. So a part of the formula either settles the level above it, or
//! can be struck out.
//!
//! Every level is sorted by its geometry and rid of copies, so nothing later depends on the order of the input.

use std::cmp::Ordering;

use planimap_curve::{Chain, Chains, Stop, Watch};
use planimap_exact::FinePoint;

use super::blanket::Blanket;
use super::crossings::hash;
use crate::FillRule;
use crate::drawing::Catalogue;

/// So many clauses are not worth a blanket.
const FEW_CLAUSES: usize = 16;

/// A boolean that asks only which operands cover a point, and that one operand can settle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Union,
    Intersection,
    /// The first operand without all others.
    Difference,
}

/// A shape, and its place in the formula.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) rule: FillRule,
    is_hole: bool,
    pub(super) is_wanted: bool,
    pub(super) polygon: u32,
    pub(super) clause: u32,
}

impl Term {
    #[inline]
    pub(super) fn holds(&self, winding: i32) -> bool {
        self.rule.fills(winding) != self.is_hole
    }
}

/// A curve of the drawing, which stands for all its copies in one shape.
pub(super) struct Curve<'a> {
    pub(super) chain: Chain<'a, FinePoint>,
    pub(super) number: u32,
    pub(super) copies: i32,
    pub(super) term: u32,
}

pub(super) struct Formula<'a> {
    pub(super) terms: Vec<Term>,
    /// In the order of their terms.
    pub(super) curves: Vec<Curve<'a>>,
    pub(super) is_union: bool,
    /// Whether any curve is left out, as a copy or as buried.
    pub(super) leaves_out_curves: bool,
}

/// A curve and its number, which is compared by its geometry alone.
struct Numbered<'a>(Chain<'a, FinePoint>, u32);

struct Shape<'a> {
    is_hole: bool,
    rule: FillRule,
    curves: Vec<Numbered<'a>>,
}

type Polygon<'a> = Vec<Shape<'a>>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Clause<'a> {
    /// The wanted clauses come first, since they are the likeliest to settle a cell.
    is_unwanted: bool,
    polygons: Vec<Polygon<'a>>,
}

impl<'a> Formula<'a> {
    pub(super) fn new(
        curves: &'a Chains<FinePoint>,
        catalogue: &Catalogue,
        operation: Operation,
        watch: &Watch<'_>,
    ) -> Result<Self, Stop> {
        let mut clauses = clauses(curves, catalogue, operation);
        if clauses.len() > FEW_CLAUSES {
            drop_buried(&mut clauses, Blanket::over(curves.points()), watch)?;
        }
        let is_union = operation == Operation::Union;
        let mut formula = Self { terms: Vec::new(), curves: Vec::new(), is_union, leaves_out_curves: false };
        let mut polygon_count = 0;
        for (clause, number) in clauses.iter().zip(0..) {
            for polygon in &clause.polygons {
                for Shape { is_hole, rule, curves } in polygon {
                    let term = formula.terms.len() as u32;
                    for copies in curves.chunk_by(PartialEq::eq) {
                        let Numbered(chain, number) = copies[0];
                        formula.curves.push(Curve { chain, number, copies: copies.len() as i32, term });
                    }
                    formula.terms.push(Term {
                        rule: *rule,
                        is_hole: *is_hole,
                        is_wanted: !clause.is_unwanted,
                        polygon: polygon_count,
                        clause: number,
                    });
                }
                polygon_count += 1;
            }
        }
        formula.leaves_out_curves = formula.curves.len() < curves.len();
        Ok(formula)
    }
}

fn clauses<'a>(curves: &'a Chains<FinePoint>, catalogue: &Catalogue, operation: Operation) -> Vec<Clause<'a>> {
    let wanted = match operation {
        Operation::Union => 0,
        Operation::Intersection => catalogue.inputs,
        Operation::Difference => 1,
    };
    let mut clauses: Vec<Clause<'a>> = Vec::new();
    clauses.resize_with(wanted, || Clause { is_unwanted: false, polygons: Vec::new() });
    for (input, mut polygon) in polygons(curves, catalogue) {
        polygon.sort_unstable();
        if input < wanted {
            clauses[input].polygons.push(polygon);
        } else {
            clauses.push(Clause { is_unwanted: true, polygons: vec![polygon] });
        }
    }
    for Clause { polygons, .. } in &mut clauses[..wanted] {
        // An operand without shapes still has its say, as one shape without curves.
        if polygons.is_empty() {
            polygons.push(vec![Shape { is_hole: false, rule: FillRule::NonZero, curves: Vec::new() }]);
        }
        polygons.sort_unstable();
        polygons.dedup();
    }
    clauses.sort_unstable();
    clauses.dedup();
    clauses
}

/// Leaves out each unwanted polygon that lies in the interior of others, which are kept. They are taken in a scattered
/// order, so that a few soon cover most of what all do.
fn drop_buried(clauses: &mut Vec<Clause<'_>>, mut blanket: Blanket, watch: &Watch<'_>) -> Result<(), Stop> {
    let mut order: Vec<usize> = (0..clauses.len()).filter(|&number| clauses[number].is_unwanted).collect();
    order.sort_by_cached_key(|&number| hash(FinePoint { x: number as i64, y: 0 }, FinePoint::default()));
    for some in order.chunks(256) {
        watch.poll();
        watch.check()?;
        for &number in some {
            let polygon = &clauses[number].polygons[0];
            let is_hidden = |shape: &Shape<'_>| shape.curves.iter().all(|curve| blanket.hides(curve.0.points));
            if polygon.iter().all(is_hidden) {
                clauses[number].polygons.clear();
            } else if let [Shape { curves, rule, .. }] = &polygon[..] {
                blanket.spread(curves.iter().map(|curve| curve.0), *rule);
            }
        }
    }
    clauses.retain(|clause| !clause.polygons.is_empty());
    Ok(())
}

/// Each polygon with its input.
fn polygons<'a>(curves: &'a Chains<FinePoint>, catalogue: &Catalogue) -> Vec<(usize, Polygon<'a>)> {
    let mut polygons: Vec<(usize, Polygon<'a>)> = Vec::with_capacity(catalogue.shapes.len());
    for (entry, numbers) in catalogue.shapes.iter().zip(catalogue.curves_of_shapes()) {
        let mut own: Vec<Numbered<'a>> = numbers.map(|number| Numbered(curves.get(number), number as u32)).collect();
        own.sort_unstable();
        let shape = Shape { is_hole: entry.to_shell > 0, rule: entry.fill_rule, curves: own };
        match polygons.last_mut() {
            Some((_, polygon)) if shape.is_hole => polygon.push(shape),
            _ => polygons.push((entry.input, vec![shape])),
        }
    }
    polygons
}

/// Orders a type by a key.
macro_rules! order_by {
    ($type:ident, |$item:ident| $key:expr) => {
        impl Ord for $type<'_> {
            fn cmp(&self, other: &Self) -> Ordering {
                let [own, others] = [self, other].map(|$item| $key);
                own.cmp(&others)
            }
        }

        impl PartialOrd for $type<'_> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $type<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $type<'_> {}
    };
}

order_by!(Numbered, |curve| curve.0);
order_by!(Shape, |shape| (shape.is_hole, &shape.curves, shape.rule as u8));
