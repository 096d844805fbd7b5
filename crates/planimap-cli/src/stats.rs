//! The line that `--stats` prints.

use std::fmt;
use std::time::{Duration, Instant};

use planimap::{PlanarMap, Polycurve};

#[derive(Default)]
pub(crate) struct Stats {
    computing: Duration,
    pub(crate) grid: f64,
    pub(crate) segments: usize,
    /// A map's vertices, edges and bounded faces.
    parts: Option<[usize; 3]>,
    /// The boxes of an enclosure, and its caches' hit rate.
    pub(crate) boxes: Option<(usize, f64)>,
}

impl Stats {
    /// Counts some work towards `compute_seconds`.
    pub(crate) fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.computing += start.elapsed();
        result
    }

    pub(crate) fn count_map<T>(&mut self, map: &PlanarMap<T>) {
        self.count(map.edges().map(|edge| edge.polycurve()));
        (self.grid, self.parts) = (map.step(), Some([map.vertices().len(), map.edges().len(), map.faces().len()]));
    }

    pub(crate) fn count<'a>(&mut self, curves: impl Iterator<Item = Polycurve<'a>>) {
        self.segments += curves.flat_map(Polycurve::segments).count();
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { computing, grid, segments, parts, boxes } = self;
        write!(f, r#"{{"compute_seconds":{},"grid":{grid},"segments":{segments}"#, computing.as_secs_f64())?;
        if let Some([vertices, edges, faces]) = parts {
            write!(f, r#","vertices":{vertices},"edges":{edges},"faces":{faces}"#)?;
        }
        if let Some((boxes, hit_rate)) = boxes {
            write!(f, r#","boxes":{boxes},"cache_hit_rate":{hit_rate}"#)?;
        }
        f.write_str("}")
    }
}
