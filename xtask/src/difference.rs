//! A picture of how two results differ.

use std::collections::HashSet;

use anyhow::Result;
use planimap::kurbo::{BezPath, PathSeg};
use planimap_formats::svg::{Document, Picture};

/// Segments in both are grey, those only in the golden file red, and those only in the new result green.
pub(crate) fn picture(golden: &str, actual: &str) -> Result<String> {
    let (golden, actual) = (Document::parse(golden.as_bytes())?, Document::parse(actual.as_bytes())?);
    let key = |segment: &PathSeg| format!("{segment:?}").min(format!("{:?}", segment.reverse()));
    let mut picture = Picture::over(&actual);
    let [golden, actual] = [golden, actual].map(|document| {
        document.shapes().iter().flat_map(|shape| shape.path(1.0).segments().collect::<Vec<_>>()).collect::<Vec<_>>()
    });
    for (own, other, is_shared, colour) in
        [(&golden, &actual, true, "silver"), (&golden, &actual, false, "red"), (&actual, &golden, false, "green")]
    {
        let others: HashSet<String> = other.iter().map(key).collect();
        let segments = own.iter().filter(|segment| others.contains(&key(segment)) == is_shared);
        picture.add_curves(&BezPath::from_path_segments(segments.copied()), colour);
    }
    Ok(picture.finish())
}
