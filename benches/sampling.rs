//! How many points adaptive and uniform sampling need for the same error.

use std::f64::consts::TAU;

use planimap::kurbo::{Line, ParamCurveNearest, Point};
use planimap::sample::Sampler;

type Curve = fn(f64) -> (f64, f64);

const CURVES: [(&str, Curve, f64); 6] = [
    ("Circle", |t| (t.cos(), t.sin()), TAU),
    ("sin 5t", |t| (t, (5.0 * t).sin()), TAU),
    ("Spiral that tightens", |t| ((-t / 3.0).exp() * t.cos(), (-t / 3.0).exp() * t.sin()), 30.0),
    ("Narrow peak", |t| (t, 1.0 / (1.0 + 2500.0 * (t - 0.7).powi(2))), 2.0),
    ("sin 1/t, from 0.02", |t| (t, (1.0 / (t + 0.02)).sin()), 1.0),
    ("Square root", |t| (t, t.sqrt()), 1.0),
];

/// How far a curve strays from the chords between some parameters.
fn error(curve: Curve, parameters: &[f64]) -> f64 {
    let on_span = |span: &[f64]| {
        let (chord, at) =
            (Line::new(curve(span[0]), curve(span[1])), |i: u32| span[0] + (span[1] - span[0]) * f64::from(i) / 64.0);
        (1..64).map(|i| chord.nearest(Point::from(curve(at(i))), 0.0).distance_sq).fold(0.0, f64::max)
    };
    parameters.windows(2).map(on_span).fold(0.0, f64::max).sqrt()
}

fn main() {
    println!("| Curve | Error | Adaptive points | Evaluations | Uniform points |");
    for (name, curve, end) in CURVES {
        let Ok(samples) = Sampler::new(1e-3).sample(0.0..=end, curve) else { continue };
        let reached = error(curve, &samples.iter().map(|(t, _)| t).collect::<Vec<_>>());
        let uniform = |count: &u32| {
            error(curve, &(0..*count).map(|i| end * f64::from(i) / f64::from(count - 1)).collect::<Vec<_>>())
        };
        let counts = std::iter::successors(Some(2), |count| Some(count + 1 + count / 100));
        let needed = counts.into_iter().find(|count| uniform(count) <= reached).unwrap_or(0);
        println!("| {name} | {reached:.4} | {} | {} | {needed} |", samples.iter().len(), samples.evaluations());
    }
}
