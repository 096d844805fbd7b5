//! Predicates on the convex hulls of control points. Each answers `None` if its numbers cannot tell.

use planimap_exact::{Number, lie_in_half_plane};

/// Whether the control points advance in some direction, repeats aside (Eigenwillig et al., Lemma 2). Then the curve
/// is simple and has no cusp, and so has every part of it.
pub fn is_weakly_monotone<T: Number>(control: &[[T; 2]]) -> Option<bool> {
    let mut legs = control.windows(2).map(|leg| difference(&leg[1], &leg[0])).filter(may_have_length).peekable();
    if legs.peek().is_none() { Some(false) } else { lie_in_half_plane(legs) }
}

/// Whether two hulls have no point in common.
pub fn hulls_are_apart<T: Number>(a: &[[T; 2]], b: &[[T; 2]]) -> Option<bool> {
    lie_in_half_plane(a.iter().flat_map(|p| b.iter().map(move |q| difference(p, q))))
}

/// Whether `vertex`, a control point of both, is a corner of both hulls and their only common point.
pub fn hulls_meet_only_at<T: Number>(a: &[[T; 2]], b: &[[T; 2]], vertex: &[T; 2]) -> Option<bool> {
    let vectors = a.iter().map(|p| difference(p, vertex)).chain(b.iter().map(|q| difference(vertex, q)));
    lie_in_half_plane(vectors.filter(may_have_length))
}

fn difference<T: Number>(p: &[T; 2], q: &[T; 2]) -> [T; 2] {
    [p[0].minus(&q[0]), p[1].minus(&q[1])]
}

fn may_have_length<T: Number>(vector: &[T; 2]) -> bool {
    vector.iter().any(|coordinate| coordinate.sign().is_none_or(|sign| sign.is_ne()))
}
