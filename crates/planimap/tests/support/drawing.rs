//! A drawing as plain control points, on a grid of step 1, and its text form.

use std::fmt;
use std::str::FromStr;

use planimap::kurbo::Point;
use planimap::{Curves, Polycurve};

pub(crate) type Segment = Vec<Point>;

/// Polycurves, each a list of segments. The even ones make one operand and the odd ones another.
///
/// As text it has a line for each polycurve, with `;` between segments: `0,0 5,9 9,0; 9,0 0,0`.
#[derive(Clone, PartialEq)]
pub(crate) struct Drawing(pub(crate) Vec<Vec<Segment>>);

impl Drawing {
    pub(crate) fn operand(&self, parity: usize) -> Self {
        Self(self.0.iter().skip(parity).step_by(2).cloned().collect())
    }

    pub(crate) fn of<'a>(curves: impl Iterator<Item = Polycurve<'a>>) -> Self {
        Self(curves.map(|curve| curve.segments().map(|segment| segment.control_points().collect()).collect()).collect())
    }

    pub(crate) fn curves(&self) -> Curves {
        let mut curves = Curves::new();
        for polycurve in &self.0 {
            curves.move_to(polycurve[0][0]);
            polycurve.iter().for_each(|segment| _ = curves.curve_to(segment[1..].iter().copied()));
        }
        curves
    }
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let points =
            |segment: &Segment| segment.iter().map(|p| format!("{},{}", p.x, p.y)).collect::<Vec<_>>().join(" ");
        self.0
            .iter()
            .try_for_each(|polycurve| writeln!(f, "{}", polycurve.iter().map(points).collect::<Vec<_>>().join("; ")))
    }
}

impl FromStr for Drawing {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let point = |pair: &str| {
            let parsed = pair.split_once(',').and_then(|(x, y)| Some(Point::new(x.parse().ok()?, y.parse().ok()?)));
            parsed.ok_or(format!("{pair:?} is not a point"))
        };
        let polycurve =
            |line: &str| line.split(';').map(|segment| segment.split_whitespace().map(point).collect()).collect();
        let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
        lines.map(polycurve).collect::<Result<_, _>>().map(Self)
    }
}

/// The part of a segment between two parameters.
pub(crate) fn part(segment: &[Point], from: f64, to: f64) -> Segment {
    let blossom = |count: usize| {
        let mut row = segment.to_vec();
        for level in 1..segment.len() {
            (0..segment.len() - level)
                .for_each(|i| row[i] = row[i].lerp(row[i + 1], if level <= count { to } else { from }));
        }
        row[0]
    };
    (0..segment.len()).map(blossom).collect()
}
