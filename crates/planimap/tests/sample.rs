//! Adaptive sampling, and its uses.

use std::f64::consts::{PI, TAU};

use planimap::kurbo::{Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Shape};
use planimap::sample::{Flatness, SampleError, Sampler, Samples, fit, reduce};

fn circle(t: f64) -> (f64, f64) {
    (t.cos(), t.sin())
}

/// How far the curve strays from the chords.
fn error(samples: &Samples, curve: impl Fn(f64) -> (f64, f64)) -> f64 {
    let points: Vec<_> = samples.iter().collect();
    let on_span = |pair: &[(f64, Point)]| {
        let at = |i: u32| curve(pair[0].0 + (pair[1].0 - pair[0].0) * f64::from(i) / 32.0).into();
        (1..32).map(|i| Line::new(pair[0].1, pair[1].1).nearest(at(i), 1e-9).distance_sq).fold(0.0, f64::max)
    };
    points.windows(2).map(on_span).fold(0.0, f64::max).sqrt()
}

#[test]
fn a_wave_that_fools_the_midpoint_is_sampled_for_every_seed() {
    let wave = |t: f64| (t, (5.0 * t).sin());
    assert_eq!(Sampler::new(1e-3).probes(1).evenly().sample(0.0..=TAU, wave).unwrap().iter().len(), 2);
    for seed in 0..200 {
        assert!(error(&Sampler::new(1e-3).seed(seed).sample(0.0..=TAU, wave).unwrap(), wave) < 3e-3, "{seed}");
    }
    let single = |seed: u64| Sampler::new(1e-3).probes(1).seed(seed).sample(0.0..=TAU, wave).unwrap();
    assert!((0..200).filter(|&seed| error(&single(seed), wave) < 0.02).count() > 150);
    assert!(single(1) == single(1) && single(1) != single(2));
}

#[test]
fn each_sample_and_each_probe_is_evaluated_once() {
    for probes in [1, 2, 5] {
        let mut calls = 0;
        let counted = |t: f64| {
            calls += 1;
            circle(t)
        };
        let samples = Sampler::new(1e-4).probes(probes).sample(0.0..=5.0, counted).unwrap();
        let count = samples.iter().len();
        assert_eq!([calls, samples.evaluations()], [count + probes * (count - 1); 2]);
    }
}

#[test]
fn every_criterion_follows_a_closed_curve_to_its_tolerance() {
    use Flatness::{Angle, Area, Distance, Length, Tangents};
    // What each measures on an arc of 0.02 radians, at its middle.
    for (flatness, tolerance) in [(Distance, 5e-5), (Area, 5e-7), (Angle, 0.01), (Length, 2.5e-7), (Tangents, 0.02)] {
        let sampler = Sampler::new(tolerance).flatness(flatness).probes(1);
        let samples = sampler.sample_with_tangents(0.0..=TAU, |t| (circle(t), (-t.sin(), t.cos()))).unwrap();
        assert!((315..600).contains(&samples.iter().len()) && error(&samples, circle) < 5.2e-5, "{flatness:?}");
        assert!(!samples.reached_depth() && samples.iter().next().unwrap().1 == samples.iter().last().unwrap().1);
        assert_eq!(sampler.sample_with_tangents(0.0..=1.0, |_| ((3.0, 4.0), (0.0, 0.0))).unwrap().iter().len(), 2);
    }
}

#[test]
fn bad_curves_give_errors_and_a_jump_ends_at_the_depth() {
    let sampler = Sampler::new(1e-3);
    assert!(
        matches!(sampler.sample(-1.0..=1.0, |t| (t, (t * t - 0.25).sqrt())), Err(SampleError::NotFinite(t)) if t.abs() < 0.5)
    );
    assert_eq!(sampler.sample(0.0..=f64::INFINITY, circle), Err(SampleError::InvalidArgument));
    assert_eq!(Sampler::new(0.0).sample(0.0..=1.0, circle), Err(SampleError::InvalidArgument));
    assert_eq!(sampler.flatness(Flatness::Tangents).sample(0.0..=1.0, circle), Err(SampleError::NoTangents));
    let step = sampler.flatness(Flatness::Angle).depth(20).sample(0.0..=1.0, |t| (t, f64::from(t > 0.3))).unwrap();
    assert!(step.reached_depth() && step.iter().len() < 40 && (step.length() - 2.0).abs() < 1e-5);
}

#[test]
fn lengths_and_integrals_match_closed_forms() {
    let sampler = Sampler::new(1e-8);
    let ring = sampler.sample(0.0..=TAU, circle).unwrap();
    let length = |curve: fn(f64) -> (f64, f64), end: f64| sampler.sample(0.0..=end, curve).unwrap().length();
    for (found, expected) in [
        (ring.length(), TAU),
        (length(|t| (t - t.sin(), 1.0 - t.cos()), TAU), 8.0),
        (length(|t| (t.cos().powi(3), t.sin().powi(3)), TAU), 6.0),
        (length(|t| (t, t.cosh()), 2.0), 2f64.sinh()),
        (length(|t| (t, t * t), 1.0), 5f64.sqrt() / 2.0 + 2f64.asinh() / 4.0),
        (ring.integral(|point| point.x * point.x), PI),
        (ring.work(|point| (-point.y, point.x)), TAU),
        (sampler.quadrature(0.0..=PI, f64::sin).unwrap(), 2.0),
        (sampler.quadrature(1.0..=0.0, f64::sqrt).unwrap(), -2.0 / 3.0),
    ] {
        assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
    }
}

#[test]
fn equal_distances_give_equal_arcs() {
    let samples = Sampler::new(1e-8).sample(0.0..=2.0, |t| circle(t * t)).unwrap();
    assert!((0..=40).map(|i| f64::from(i) / 10.0).all(|arc| (samples.parameter_at(arc).powi(2) - arc).abs() < 2e-4));
    assert_eq!([samples.parameter_at(-1.0), samples.parameter_at(9.0)], [0.0, 2.0]);
}

#[test]
fn pixels_leave_no_gap_and_lie_on_the_curve() {
    let pixels = Sampler::new(0.25).rasterize(0.0..=TAU, |t| (40.3 * t.cos(), 40.3 * t.sin())).unwrap();
    assert!(pixels.windows(2).all(|pair| (0..2).map(|axis| pair[0][axis].abs_diff(pair[1][axis])).max() == Some(1)));
    assert!(
        pixels.len() > 228 && pixels.iter().all(|&[x, y]| ((x as f64 + 0.5).hypot(y as f64 + 0.5) - 40.3).abs() < 0.71)
    );
    assert_eq!(
        Sampler::new(0.25).rasterize(0.0..=1.0, |t| (0.5, if t > 0.5 { 9.5 } else { 0.5 })).unwrap(),
        [[0, 0], [0, 9]]
    );
}

#[test]
fn a_sampled_curve_goes_into_a_map() {
    let eight = Sampler::new(1e-5).sample(0.0..=TAU, |t| (t.cos(), (2.0 * t).sin() / 2.0)).unwrap();
    let mut map = planimap::Builder::new().grid(1e-5).empty_map::<()>().unwrap();
    map.insert(&eight).unwrap();
    assert!(map.faces().len() == 2 && map.faces().all(|face| (face.area() - 2.0 / 3.0).abs() < 1e-4));
}

#[test]
fn a_digitised_line_is_reduced_and_fitted_within_the_tolerance() {
    // Half a disc with a jitter, so it has two corners and ends where it began.
    let jitter = |i: u32| f64::from(i * 7 % 5) * 0.02;
    let arc = (0..=900).map(|i| Point::from(circle(f64::from(i) * PI / 900.0)).to_vec2() * (100.0 + jitter(i)));
    let points: Vec<Point> = arc.map(|v| v.to_point()).chain((-99..=100).map(|x| Point::new(x.into(), 0.0))).collect();
    let fewer = reduce(&points, 0.5);
    let chords: Vec<PathSeg> = fewer.windows(2).map(|ends| Line::new(ends[0], ends[1]).into()).collect();
    let fitted: Vec<PathSeg> = fit(&points, 0.5).segments().collect();
    assert!((17..35).contains(&fewer.len()) && fitted.len() <= 5, "{} {fitted:?}", fewer.len());
    for segments in [chords, fitted.clone()] {
        assert!(
            points.iter().all(|&point| segments.iter().any(|segment| segment.nearest(point, 1e-6).distance_sq <= 0.25))
        );
    }
    assert!(matches!(fitted.last(), Some(PathSeg::Line(line)) if line.eval(0.5).to_vec2().hypot() < 0.1));
    assert!(fit(&[], 1.0).is_empty() && fit(&[Point::ZERO; 3], 1.0).perimeter(1.0) == 0.0);
}

#[test]
fn fitting_takes_any_doubles_and_gives_finite_curves_for_finite_points() {
    let arc = |scale: f64| {
        (0..40).map(move |i| {
            Point::new(f64::from(i).cos() / 9.0 + f64::from(i) / 40.0, (f64::from(i) / 9.0).sin()).to_vec2() * scale
        })
    };
    for scale in [5e-324, 1e-300, 1e-170, 1e-155, 1.0, 1e150, 1e155, 1e300, 1e308, f64::INFINITY, f64::NAN] {
        let points: Vec<Point> = arc(scale).map(|point| point.to_point()).collect();
        for tolerance in [0.0, -1.0, scale / 100.0, scale / 5.0, f64::INFINITY, f64::NAN] {
            let path = planimap::sample::fit(&points, tolerance);
            assert_eq!(path.is_finite(), scale.is_finite(), "{scale} {tolerance}");
        }
    }
}
