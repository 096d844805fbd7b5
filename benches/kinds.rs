//! The kinds of job whose cost must follow their answer. The benchmarks of time, memory and cancelling share the table.

use planimap::geo_types::{Coord, Geometry, LineString, Polygon};
use planimap::kurbo::{BezPath, PathEl};
use planimap::overlay::How;
use planimap::{Builder, Error, Input, Region, Unfilled};
use planimap_benches::{Maker, piles};

/// A job on a drawing that is already made. It returns the number of segments in its result.
pub(crate) type Run = Box<dyn Fn(&Builder) -> Result<usize, Error> + Sync>;

#[derive(Clone, Copy)]
enum Job {
    Map,
    Union,
    Intersect,
    Subtract,
    /// Of all shapes as one path.
    RemoveOverlaps,
    /// Open paths are strokes.
    Offset(f64),
    /// Of all paths as strokes.
    Stroke(f64),
    /// Into so many classes.
    Dissolve(usize),
}

pub(crate) struct Kind {
    pub(crate) name: &'static str,
    pub(crate) count: usize,
    make: Maker,
    job: Job,
}

const fn kind(count: usize, name: &'static str, make: Maker, job: Job) -> Kind {
    Kind { name, count, make, job }
}

const KINDS: [Kind; 18] = [
    kind(10_000, "squares in a row, union", piles::row, Job::Union),
    kind(40_000, "squares in a lattice, union", piles::lattice, Job::Union),
    kind(50, "blobs in a fan, union", piles::fan, Job::Union),
    kind(50, "curves in a fan, map", piles::open_fan, Job::Map),
    kind(100, "turned discs, union", piles::turned_discs, Job::Union),
    kind(3200, "near copies, map", piles::near_copies, Job::Map),
    kind(60, "curves in a huge bundle, map", piles::huge_bundle, Job::Map),
    kind(2000, "discs of a brush, union", piles::brush, Job::Union),
    kind(2000, "discs of a brush, subtract", piles::sheet_and_brush, Job::Subtract),
    kind(2000, "discs of a brush, remove overlaps", piles::brush, Job::RemoveOverlaps),
    kind(2000, "discs of a brush, offset", piles::brush, Job::Offset(1000.0)),
    kind(10_000, "dragged squares, union", piles::dragged_squares, Job::Union),
    kind(10_000, "catchments, union", piles::catchments, Job::Union),
    kind(10_000, "catchments, dissolve", piles::catchments, Job::Dissolve(5)),
    kind(3000, "polygons in a heap, intersect", piles::heap, Job::Intersect),
    kind(1000, "strokes on a hatched plate, offset", piles::hatched_plate, Job::Offset(8000.0)),
    kind(15_000, "stairs of a traced outline, offset", piles::traced_outline, Job::Offset(3000.0)),
    kind(15_000, "stairs of a traced outline, stroke", piles::traced_outline, Job::Stroke(3000.0)),
];

/// Whether the command line names no row, or a part of this one's name.
pub(crate) fn is_wanted(name: &str) -> bool {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    wanted.is_empty() || wanted.iter().any(|word| name.contains(word))
}

/// The kinds that the command line asks for.
pub(crate) fn wanted() -> impl Iterator<Item = &'static Kind> {
    KINDS.iter().filter(|kind| is_wanted(&format!("{} {}", kind.count, kind.name)))
}

impl Kind {
    /// The job on so many shapes.
    pub(crate) fn prepare(&self, count: usize) -> Run {
        let paths = (self.make)(count);
        match self.job {
            Job::Map => Box::new(move |builder| {
                Ok(builder.map(&paths)?.edges().map(|edge| edge.polycurve().segments().count()).sum())
            }),
            Job::Union => Box::new(move |builder| builder.union(&paths).map(segments)),
            Job::Intersect => Box::new(move |builder| builder.intersect(&paths).map(segments)),
            Job::Subtract => Box::new(move |builder| builder.subtract(&paths).map(segments)),
            Job::RemoveOverlaps => {
                let path: BezPath = paths.into_iter().flatten().collect();
                Box::new(move |builder| builder.remove_overlaps(&path).map(segments))
            }
            Job::Offset(radius) => {
                let (areas, strokes): (Vec<_>, Vec<_>) =
                    paths.into_iter().partition(|path| path.elements().last() == Some(&PathEl::ClosePath));
                Box::new(move |builder| {
                    builder.offset([&areas as &dyn Input, &Unfilled(&strokes)], radius).map(segments)
                })
            }
            Job::Stroke(radius) => Box::new(move |builder| builder.offset([Unfilled(&paths)], radius).map(segments)),
            Job::Dissolve(classes) => {
                let features: Vec<Geometry> = paths.iter().map(to_polygon).collect();
                Box::new(move |builder| {
                    let class = |features: &[Option<usize>]| features[0].map(|feature| feature % classes);
                    let pieces = builder.overlay([&features])?.dissolved(How::Union, class)?;
                    Ok(pieces.iter().map(|piece| lines(&piece.geometry)).sum())
                })
            }
        }
    }
}

fn segments(region: Region) -> usize {
    region.rings().map(|ring| ring.segments().count()).sum()
}

fn to_polygon(path: &BezPath) -> Geometry {
    let corners = path.iter().filter_map(|element| element.end_point());
    Polygon::new(corners.map(|corner| Coord { x: corner.x, y: corner.y }).collect(), Vec::new()).into()
}

fn lines(geometry: &Geometry) -> usize {
    let of_ring = |ring: &LineString| ring.lines().count();
    let of_polygon = |one: &Polygon| of_ring(one.exterior()) + one.interiors().iter().map(of_ring).sum::<usize>();
    match geometry {
        Geometry::Polygon(one) => of_polygon(one),
        Geometry::MultiPolygon(all) => all.iter().map(of_polygon).sum(),
        _ => 0,
    }
}
