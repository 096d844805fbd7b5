//! What must hold of any drawing.

use std::time::{Duration, Instant};

use planimap::kurbo::Point;
use planimap::map::{Face, Location};
use planimap::{Builder, FillRule, PlanarMap, Region, Rounding, validate};

use super::drawing::Drawing;
use super::oracle;

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub(crate) fn ensure(holds: bool, what: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(what().into()) }
}

pub(crate) fn builder(rounding: Rounding) -> Builder {
    Builder::new().grid(1.0).rounding(rounding)
}

/// Guarantees 1 to 4 by the validator, and Euler's formula.
pub(crate) fn valid_map<T>(map: &PlanarMap<T>) -> Outcome {
    validate::map(map).map_err(|violation| {
        format!("{violation}: {:?}", Drawing::of(map.edges().map(|edge| edge.polycurve()))).replace('\n', " | ")
    })?;
    let components: usize = map.faces().chain([map.unbounded_face()]).map(|face| face.holes().count()).sum();
    ensure(map.vertices().len() + map.faces().len() == map.edges().len() + components, || {
        "Euler's formula fails".into()
    })
}

/// Guarantee 5: another order of the curves gives the same edges and faces, in the same order.
pub(crate) fn any_order(drawing: &Drawing, rounding: Rounding) -> Outcome {
    let mut shuffled = Drawing([drawing.operand(1).0, drawing.operand(0).0].concat());
    shuffled.0.reverse();
    let describe = |drawing: &Drawing| {
        let map = builder(rounding).map([drawing.curves()])?;
        let faces: Vec<_> = map.faces().map(Face::to_bez_path).collect();
        let union = builder(rounding).remove_overlaps(drawing.curves())?;
        Ok::<_, planimap::Error>((Drawing::of(map.edges().map(|edge| edge.polycurve())), faces, union))
    };
    ensure(describe(drawing)? == describe(&shuffled)?, || "the order of the curves changes the result".into())
}

/// Vertices are found where they are, and other points in the face whose contours wind around them.
pub(crate) fn locates<T>(drawing: &Drawing, map: &PlanarMap<T>) -> Outcome {
    for vertex in map.vertices() {
        ensure(map.locate(vertex.point()) == Location::Vertex(vertex), || format!("no vertex at {}", vertex.point()))?;
    }
    for edge in map.edges() {
        for joint in edge.polycurve().segments().skip(1).take(3).filter_map(|segment| segment.control_points().next()) {
            ensure(map.locate(joint) == Location::Edge(edge), || format!("no edge at {joint}"))?;
        }
    }
    let edges = Drawing(
        Drawing::of(map.edges().flat_map(|edge| [edge.polycurve(), edge.polycurve().reversed()]))
            .0
            .chunks(2)
            .map(<[_]>::concat)
            .collect(),
    );
    for point in oracle::probes(drawing, 12) {
        let holds = match map.locate(point) {
            Location::Face(face) => {
                let contours = face.outline().into_iter().chain(face.holes());
                let border = contours.map(|contour| contour.segments().map(|s| s.control_points().collect()).collect());
                oracle::winding(&Drawing(border.collect()), point, 0.0)
                    .is_none_or(|winding| winding == i32::from(!face.is_unbounded()))
            }
            _ => oracle::winding(&edges, point, 1e-3).is_none(),
        };
        ensure(holds, || format!("{point} is not in {:?}", map.locate(point)))?;
    }
    Ok(())
}

/// One boolean, picked by `choice`, is valid and holds the clear points that it should.
pub(crate) fn boolean(drawing: &Drawing, rounding: Rounding, choice: u64) -> Outcome<Region> {
    timed_boolean(drawing, rounding, choice).map(|(region, _)| region)
}

/// The same, with the time that the boolean took without its checks.
fn timed_boolean(drawing: &Drawing, rounding: Rounding, choice: u64) -> Outcome<(Region, Duration)> {
    let rules = [FillRule::NonZero, FillRule::EvenOdd, FillRule::Positive, FillRule::Negative];
    let operands = [0, 1].map(|parity| (drawing.operand(parity), rules[(choice >> (2 + 2 * parity)) as usize % 4]));
    let (builder, inputs) = (builder(rounding), operands.each_ref().map(|(operand, rule)| (operand.curves(), *rule)));
    let start = Instant::now();
    let (region, keep): (Region, fn(&[bool]) -> bool) = match choice % 4 {
        0 => (builder.union(&inputs)?, |cover| cover[0] || cover[1]),
        1 => (builder.intersect(&inputs)?, |cover| cover[0] && cover[1]),
        2 => (builder.subtract(&inputs)?, |cover| cover[0] && !cover[1]),
        _ => (builder.xor(&inputs)?, |cover| cover[0] != cover[1]),
    };
    let time = start.elapsed();
    validate::region(&region)
        .map_err(|violation| format!("{violation}: {:?}", Drawing::of(region.rings())).replace('\n', " | "))?;
    let points: Vec<Point> = oracle::probes(drawing, 12);
    oracle::check_area(&Drawing::of(region.rings()), &operands, &points, keep)?;
    Ok((region, time))
}

/// Guarantee 7: no segment is of a higher degree than the source segments that its edge stands for.
pub(crate) fn no_higher_degree(drawing: &Drawing, map: &PlanarMap) -> Outcome {
    for (edge, source) in map.edges().flat_map(|edge| edge.sources().map(move |source| (edge, source))) {
        let (segments, first) = (&drawing.0[source.subpath], source.range.start as usize);
        let degrees =
            (first..(source.range.end.ceil() as usize).max(first + 1)).map(|i| segments[i % segments.len()].len() - 1);
        let (allowed, found) = (degrees.max(), edge.polycurve().segments().map(|segment| segment.degree()).max());
        ensure(found <= allowed, || format!("degree {found:?} from {allowed:?} at {}", edge.polycurve().start()))?;
    }
    Ok(())
}

/// Guarantee 8: removing the overlaps of a result changes nothing.
pub(crate) fn hands_off(region: &Region, rounding: Rounding) -> Outcome {
    let again = builder(rounding).remove_overlaps(region)?;
    let [before, after] = [region, &again].map(|region| Drawing::of(region.rings()));
    ensure(before == after && again.is_unchanged(), || {
        format!("a second pass changes the result:\n{before:?}{after:?}").replace('\n', " | ")
    })
}

/// What a drawing has cost. The soak reports it, and no test asks about the time.
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code, reason = "not every test binary uses it")]
pub(crate) struct Cost {
    pub(crate) is_repaired: bool,
    pub(crate) is_flattened: bool,
    /// Of the slower of its map and its boolean.
    pub(crate) time: Duration,
}

/// Guarantees 1 to 8 of a rounding that keeps curves. `choice` picks the boolean, and now and then a costlier check.
pub(crate) fn everything(drawing: &Drawing, rounding: Rounding, choice: u64) -> Outcome<Cost> {
    let start = Instant::now();
    let map = builder(rounding).map([drawing.curves()])?;
    let map_time = start.elapsed();
    valid_map(&map)?;
    no_higher_degree(drawing, &map)?;
    let (region, boolean_time) = timed_boolean(drawing, rounding, choice)?;
    hands_off(&region, rounding)?;
    match choice % 17 {
        0 => any_order(drawing, rounding)?,
        1 => locates(drawing, &map)?,
        _ => {}
    }
    let (is_repaired, is_flattened) = (map.repaired_segments() > 0, map.flattened_segments() > 0);
    Ok(Cost { is_repaired, is_flattened, time: map_time.max(boolean_time) })
}
