//! Lists of steps that draw, erase and paint a map, as `planimap edit` reads them.

use planimap::PlanarMap;
use planimap::kurbo::{BezPath, Point};
use planimap::map::{Change, Face, FaceId, Location};

use crate::svg::{ARC_TOLERANCE, Outline};
use crate::{Error, Position};

/// A list of steps.
#[derive(Clone, Debug)]
pub struct Steps(Vec<(Position, Step)>);

#[derive(Clone, Debug)]
enum Step {
    Draw(Outline),
    Cut(Outline),
    Erase(Point),
    Paint(Point, String),
    Clean(Point),
    Locate(Point),
    Undo,
    Redo,
}

/// Whether each line that is done, or undone, changed nothing. The map has no record of those, but in a list each `undo`
/// takes back one line of that list.
#[derive(Default)]
struct Trail {
    done: Vec<bool>,
    undone: Vec<bool>,
}

impl Steps {
    /// Reads UTF-8 or UTF-16 text with one step a line. A line that begins with `#` is a comment.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let text = crate::text::decode(bytes)?;
        let start = |(line, text): (usize, &str)| Position {
            line,
            column: 1 + text.chars().take_while(|letter| letter.is_whitespace()).count(),
        };
        let lines = (1..).zip(text.lines().flat_map(|line| line.split('\r'))).map(|line| (start(line), line.1.trim()));
        lines
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
            .map(|(start, text)| Ok((start, Step::parse(text).map_err(|cause| Error::invalid(cause).at(start))?)))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// What the steps draw and cut with, roughly: enough to choose a grid by.
    pub fn paths(&self) -> impl Iterator<Item = BezPath> {
        self.0.iter().filter_map(|(_, step)| match step {
            Step::Draw(outline) | Step::Cut(outline) => Some(outline.to_path(f64::INFINITY)),
            _ => None,
        })
    }

    /// Carries out the steps on a map whose data is colours, and returns a line for each `locate`. Its `undo` and
    /// `redo` reach only its own lines.
    pub fn run(&self, map: &mut PlanarMap<String>) -> Result<Vec<String>, Error> {
        let mut trail = Trail::default();
        let run =
            |(start, step): &(Position, Step)| step.run(map, &mut trail).map_err(|error| error.at(*start)).transpose();
        self.0.iter().filter_map(run).collect()
    }
}

impl Step {
    fn parse(line: &str) -> Result<Self, String> {
        let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let path = || match Outline::parse(rest) {
            _ if rest.is_empty() => Err(format!("`{name}` needs path data")),
            parsed => parsed.map_err(|bad| format!("cannot read the path of `{name}`: {}", bad.cause)),
        };
        let mut words = rest.split_whitespace();
        let mut number = || {
            let word = words.next().ok_or_else(|| format!("`{name}` needs a point: X Y"))?;
            word.parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
                .ok_or_else(|| format!("{word:?} is not a finite number"))
        };
        let step = match name {
            "draw" => return path().map(Self::Draw),
            "cut" => return path().map(Self::Cut),
            "paint" => {
                let (point, colour) = (Point::new(number()?, number()?), words.collect::<Vec<_>>().join(" "));
                return if colour.is_empty() {
                    Err("`paint` needs a colour after its point".into())
                } else {
                    Ok(Self::Paint(point, colour))
                };
            }
            "erase" => Self::Erase(Point::new(number()?, number()?)),
            "clean" => Self::Clean(Point::new(number()?, number()?)),
            "locate" => Self::Locate(Point::new(number()?, number()?)),
            "undo" => Self::Undo,
            "redo" => Self::Redo,
            _ => return Err(format!("{name:?} is no step: use draw, erase, paint, clean, cut, locate, undo or redo")),
        };
        words.next().map_or(Ok(step), |extra| Err(format!("{extra:?} is one word too many for `{name}`")))
    }

    fn run(&self, map: &mut PlanarMap<String>, trail: &mut Trail) -> Result<Option<String>, Error> {
        let tolerance = ARC_TOLERANCE * map.step();
        let outcome = match self {
            Self::Draw(outline) => map.insert(outline.to_path(tolerance)),
            Self::Cut(outline) => map.cut(outline.to_path(tolerance)),
            Self::Erase(point) => map.erase_edge(
                map.nearest_edge(*point, f64::INFINITY)
                    .ok_or_else(|| Error::invalid("there is no edge to erase"))?
                    .edge
                    .id(),
            ),
            Self::Paint(point, colour) => match face_at(map, *point)? {
                outside if outside == map.unbounded_face().id() => {
                    let Point { x, y } = point;
                    return Err(Error::invalid(format!("nothing encloses {x} {y}, so it cannot be painted")));
                }
                face => map.set_data(face, (colour != "none").then(|| colour.clone())),
            },
            Self::Clean(point) => map.clean(face_at(map, *point)?),
            Self::Locate(point) => return Ok(Some(describe(map, *point))),
            Self::Undo => return turn(&mut trail.done, &mut trail.undone, || map.undo(), "undo").map(|()| None),
            Self::Redo => return turn(&mut trail.undone, &mut trail.done, || map.redo(), "redo").map(|()| None),
        };
        trail.done.push(outcome?.is_empty());
        trail.undone.clear();
        Ok(None)
    }
}

fn turn(
    from: &mut Vec<bool>,
    to: &mut Vec<bool>,
    call: impl FnOnce() -> Option<Change>,
    name: &str,
) -> Result<(), Error> {
    let line = from.pop().filter(|&is_idle| is_idle || call().is_some());
    to.push(line.ok_or_else(|| Error::invalid(format!("there is nothing to {name}")))?);
    Ok(())
}

fn face_at(map: &PlanarMap<String>, point: Point) -> Result<FaceId, Error> {
    match map.locate(point) {
        Location::Face(face) => Ok(face.id()),
        Location::Vertex(_) | Location::Edge(_) => {
            Err(Error::invalid(format!("{} {} is on an edge, and not in a face", point.x, point.y)))
        }
    }
}

fn describe(map: &PlanarMap<String>, point: Point) -> String {
    let paint = |face: Face<'_>| map.data(face.id()).map_or("none", String::as_str);
    match map.locate(point) {
        Location::Vertex(vertex) => {
            format!("vertex at {} {} degree {}", vertex.point().x, vertex.point().y, vertex.sides().count())
        }
        Location::Edge(edge) => {
            let [from, to] = edge.vertices().map(|end| end.point());
            format!("edge from {} {} to {} {} length {}", from.x, from.y, to.x, to.y, nine_digits(edge.length()))
        }
        Location::Face(face) if face.is_unbounded() => "outside".into(),
        Location::Face(face) => {
            format!("face area {} holes {} paint {}", nine_digits(face.area()), face.holes().count(), paint(face))
        }
    }
}

fn nine_digits(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_and_redo_count_a_line_that_changed_nothing() {
        let run = |text: &str| {
            let mut map = planimap::Builder::new().grid(1.0).empty_map().unwrap();
            let steps = Steps::parse(format!("draw M0 0H9V9H0Z\nclean 4 4\n{text}").as_bytes()).unwrap();
            steps.run(&mut map).map(|_| map.faces().len()).map_err(|error| error.to_string())
        };
        assert_eq!(["undo", "undo\nundo", "undo\nundo\nredo\nredo"].map(run), [Ok(1), Ok(0), Ok(1)]);
        assert_eq!(run("undo\nundo\n  undo"), Err("5:3: there is nothing to undo".into()));
        assert_eq!(run("undo\nundo\ndraw M0 0\nredo"), Err("6:1: there is nothing to redo".into()));
    }

    #[test]
    fn a_list_does_not_reach_what_the_map_did_before() {
        let mut map = planimap::Builder::new().grid(1.0).empty_map().unwrap();
        let mut run = |text: &str| Steps::parse(text.as_bytes()).unwrap().run(&mut map).is_ok();
        assert_eq!(["draw M0 0H9\ndraw M0 4H9\nundo", "undo", "redo"].map(&mut run), [true, false, false]);
        assert_eq!((map.edges().len(), map.can_redo()), (1, true));
    }
}
