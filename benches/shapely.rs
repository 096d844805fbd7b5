//! The union of overlapping 64-gons, beside Shapely's `union_all` in the same run. GEOS uses one thread.
//!
//! The variable `PYTHON` names an interpreter that has Shapely. Neither side's time includes making its input.

use std::error::Error;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use planimap::kurbo::BezPath;
use planimap::{Builder, Rounding};
use planimap_benches::piles;

const RUNS: usize = 5;

/// Reads a polygon from each line, and prints the best time in seconds and the area of the union.
const SCRIPT: &str = "
import sys, time, shapely
rows = [[float(word) for word in line.split()] for line in sys.stdin]
polygons = [shapely.Polygon(zip(row[::2], row[1::2])) for row in rows]
times = []
for _ in range(int(sys.argv[1])):
    start = time.perf_counter()
    union = shapely.union_all(polygons)
    times.append(time.perf_counter() - start)
print(min(times), union.area)
";

/// The best time in seconds, and the area.
fn shapely(polygons: &[BezPath]) -> Result<(f64, f64), Box<dyn Error>> {
    let mut input = Vec::new();
    for polygon in polygons {
        for corner in polygon.iter().filter_map(|element| element.end_point()) {
            write!(input, "{} {} ", corner.x, corner.y)?;
        }
        writeln!(input)?;
    }
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    let mut child =
        python.args(["-c", SCRIPT, &RUNS.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("no pipe")?.write_all(&input)?;
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    let (seconds, area) = output.trim().split_once(' ').ok_or("no answer")?;
    Ok((seconds.parse()?, area.parse()?))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Polygons | Rounding | Threads | planimap, ms | Shapely, ms | Ratio |");
    for count in [1000, 3000, 10_000] {
        let polygons = piles::catchments(count);
        let Ok((theirs, area)) = shapely(&polygons) else {
            println!("Shapely did not run: set PYTHON to an interpreter that has it");
            return Ok(());
        };
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            for &rounding in Rounding::ALL {
                let (builder, mut ours) = (Builder::new().grid(1.0).rounding(rounding), f64::INFINITY);
                for _ in 0..RUNS {
                    let start = Instant::now();
                    let union = pool.install(|| builder.union(&polygons))?;
                    ours = ours.min(start.elapsed().as_secs_f64());
                    assert!((union.area() / area - 1.0).abs() < 1e-6, "the areas differ");
                }
                let (name, ratio) = (rounding.name(), ours / theirs);
                println!("| {count} | {name} | {threads} | {:.0} | {:.0} | {ratio:.2} |", 1e3 * ours, 1e3 * theirs);
            }
        }
    }
    Ok(())
}
