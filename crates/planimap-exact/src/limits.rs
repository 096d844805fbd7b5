//! The limits on input from which every bit bound in the workspace follows.

/// The widest and tallest drawing, in steps.
pub const MAX_STEPS_ACROSS: i64 = 1 << 32;

/// The greatest distance of a control point from the origin along an axis, in steps.
pub const MAX_STEPS_FROM_ORIGIN: i64 = 1 << 48;

/// The highest degree of a Bézier curve.
pub const MAX_DEGREE: usize = 15;

/// The most entries in one array. Indices are 32 bits wide, and an edge has two sides.
pub const MAX_ITEMS: usize = (1 << 31) - 1;
