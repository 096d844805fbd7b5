//! Finds the face around each component by one sweep upwards, in `n log n` however the components lie.
//!
//! The sweep stops at the heights of the anchors, which are its [levels](crate::arc), and keeps the arcs that cross the
//! level in their order from left to right. Arcs do not cross each other, so each is placed once. On the first level
//! that meets a component, it lies in the face to the right of the arc before its own first one:
//!
//! ```text
//!        │   ┌───┐   ┌───┐   │
//!   ─────a───b───c───d───e───f─────     b's component is in the face to the right of a,
//!        │   └───┘   └───┘   │          and d's in that to the right of c, which is the same
//! ```
//!
//! Only *walls* have arcs: the edges with different contours on their sides. A component that has had no arc by its
//! anchor's level is placed by that point.

use planimap_curve::{
    Both, Bounds, Buckets, Departure, EdgeIndex, Pace, Side, Stop, Table, TableIndex, Watch, compare_departures,
    parallel,
};
use planimap_exact::Point;

use crate::arc::{Arc, Span, visit_arcs};
use crate::crossing::Crossing;
use crate::dcel::{Component, Contour, Dcel, Face};
use crate::lineup::Lineup;
use crate::nest::Anchor;

/// Placing an arc weighs about as much as so many light items.
const ARC_WEIGHT: usize = 16;

/// An arc of a wall.
struct Wall<'a> {
    arc: Arc,
    segment: &'a [Point],
    /// The least and the greatest `x` of the segment's control points.
    extent: [i64; 2],
    /// The side that runs upwards along the arc.
    rising: Side,
    /// The position on the edge of the joint that the side reaches the segment by.
    joint: u32,
}

impl Wall<'_> {
    /// The joint at which it crosses a level, if it begins at one on that level.
    #[inline]
    fn joint_on(&self, height: i64) -> Option<Point> {
        let (end, parameter) = if self.arc.falls { (self.segment.len() - 1, 1) } else { (0, 0) };
        Some(self.segment[end]).filter(|joint| joint.y == height && self.arc.span.begins_at(parameter))
    }
}

struct Sweep<'a> {
    dcel: &'a Dcel,
    walls: &'a [Wall<'a>],
    lineup: Lineup,
    faces: Table<Component, Option<Face>>,
}

/// The face around each component.
pub(crate) fn sweep(
    dcel: &Dcel,
    anchors: &Table<Component, Anchor>,
    watch: &Watch<'_>,
) -> Result<Table<Component, Face>, Stop> {
    let mut by_height: Vec<(i64, Component)> = anchors.indices().map(|one| (anchors[one].point.y, one)).collect();
    parallel::sort_by(&mut by_height, Ord::cmp);
    let levels: Vec<i64> = by_height.chunk_by(|a, b| a.0 == b.0).map(|tied| tied[0].0).collect();
    let walls = walls_across(dcel, &levels, watch)?;
    let beginning = Buckets::new(levels.len(), walls.iter().map(|wall| wall.arc.levels.start as usize).zip(0u32..));
    let ending = Buckets::new(levels.len() + 1, walls.iter().map(|wall| wall.arc.levels.end as usize).zip(0u32..));

    let (lineup, faces) = (Lineup::new(walls.len()), Table::filled(None, anchors.len()));
    let (mut sweep, pace) = (Sweep { dcel, walls: &walls, lineup, faces }, Pace::new(watch));
    for (level, anchored) in by_height.chunk_by(|a, b| a.0 == b.0).enumerate() {
        for &wall in ending.get(level) {
            pace.spend(ARC_WEIGHT)?;
            sweep.lineup.remove(wall);
        }
        for &wall in beginning.get(level) {
            pace.spend(ARC_WEIGHT)?;
            sweep.insert(wall, levels[level]);
        }
        for &wall in beginning.get(level) {
            pace.spend(ARC_WEIGHT)?;
            sweep.place_by_wall(wall);
        }
        for &(_, component) in anchored {
            pace.spend(ARC_WEIGHT)?;
            sweep.place_by_point(component, anchors[component].point);
        }
    }
    Ok(sweep.faces.items().iter().map(|face| face.unwrap_or(Face::UNBOUNDED)).collect())
}

fn walls_across<'a>(dcel: &'a Dcel, levels: &[i64], watch: &Watch<'_>) -> Result<Vec<Wall<'a>>, Stop> {
    let edges = dcel.noded.edges().len();
    let size = (edges * 4 * parallel::BLOCK / dcel.noded.point_count().max(1)).max(1);
    let lists = parallel::run(parallel::ranges(edges, size), |edges| {
        let (mut walls, pace) = (Vec::new(), Pace::new(watch));
        watch.poll();
        for edge in edges.map(EdgeIndex::at) {
            watch.check()?;
            let [left, right] = [false, true].both(|backward| dcel.sides[Side::of(edge, backward)].contour);
            if left != right {
                add_walls(dcel, edge, levels, &pace, &mut walls)?;
            }
        }
        Ok(walls)
    });
    Ok(parallel::concat(lists.into_iter().collect::<Result<_, Stop>>()?))
}

fn add_walls<'a>(
    dcel: &'a Dcel,
    edge: EdgeIndex,
    levels: &[i64],
    pace: &Pace<'_>,
    walls: &mut Vec<Wall<'a>>,
) -> Result<(), Stop> {
    let mut first = 0;
    for segment in dcel.noded.chain(edge).segments() {
        pace.spend(1)?;
        let last = first + segment.len() - 1;
        visit_arcs(segment, levels, |arc| {
            let Bounds { min, max } = Bounds::around(segment);
            let (rising, joint) = (Side::of(edge, arc.falls), if arc.falls { last } else { first });
            walls.push(Wall { arc, segment, extent: [min.x, max.x], rising, joint: joint as u32 });
        });
        first = last;
    }
    Ok(())
}

impl Sweep<'_> {
    fn insert(&mut self, number: u32, height: i64) {
        let (dcel, walls) = (self.dcel, self.walls);
        let departure =
            |wall: &Wall<'_>| Departure::along(dcel.chain(wall.rising), wall.joint as usize, wall.rising.is_backward());
        let new = &walls[number as usize];
        let (origin, joint) = (Point { x: new.extent[0], y: height }, new.joint_on(height));
        let extent = joint.map_or(new.extent, |joint| [joint.x; 2]);
        let mut crossing = None;
        self.lineup.insert(number, |other| {
            let other = &walls[other as usize];
            if other.extent[1] < extent[0] || extent[1] < other.extent[0] {
                return other.extent[1] < extent[0];
            }
            match (other.joint_on(height), joint) {
                // Both leave upwards, so the one that is further anticlockwise is on the left.
                (Some(a), Some(b)) if a == b => compare_departures(departure(other), departure(new)).is_gt(),
                (Some(a), Some(b)) => a.x < b.x,
                _ => {
                    let own = crossing.get_or_insert_with(|| Crossing::new(new.segment, &new.arc.span, origin));
                    Crossing::new(other.segment, &other.arc.span, origin).compare(own).is_lt()
                }
            }
        });
    }

    /// Places a wall's component, and first those of the walls before it that are not yet placed.
    fn place_by_wall(&mut self, number: u32) {
        if self.faces[self.component(number)].is_some() {
            return;
        }
        let (mut unplaced, mut face) = (Vec::new(), Face::UNBOUNDED);
        for other in self.lineup.before(number) {
            if self.faces[self.component(other)].is_some() {
                face = self.face_right_of(other);
                break;
            }
            unplaced.push(other);
        }
        for wall in unplaced.into_iter().rev().chain([number]) {
            let component = self.component(wall);
            self.faces[component].get_or_insert(face);
            face = self.face_right_of(wall);
        }
    }

    fn place_by_point(&mut self, component: Component, point: Point) {
        if self.faces[component].is_some() {
            return;
        }
        let (segment, span) = ([point], Span::Plain([0.0, 1.0]));
        let nearest = self.lineup.last_before(|other| {
            let other = &self.walls[other as usize];
            if other.extent[1] < point.x || point.x < other.extent[0] {
                return other.extent[1] < point.x;
            }
            let mut own = Crossing::new(&segment, &span, point);
            Crossing::new(other.segment, &other.arc.span, point).compare(&mut own).is_lt()
        });
        self.faces[component] = Some(nearest.map_or(Face::UNBOUNDED, |wall| self.face_right_of(wall)));
    }

    fn contour_right_of(&self, wall: u32) -> Contour {
        self.dcel.sides[self.walls[wall as usize].rising.twin()].contour
    }

    fn component(&self, wall: u32) -> Component {
        self.dcel.contours[self.contour_right_of(wall)].component
    }

    /// The wall's component is placed.
    fn face_right_of(&self, wall: u32) -> Face {
        let contour = self.contour_right_of(wall);
        let links = self.dcel.contours[contour];
        if self.dcel.components[links.component].outer == contour {
            self.faces[links.component].unwrap_or(Face::UNBOUNDED)
        } else {
            links.face
        }
    }
}
