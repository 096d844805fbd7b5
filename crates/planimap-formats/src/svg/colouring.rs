//! Colours for a map's faces, such that neighbours differ.

use std::collections::HashMap;

use planimap::PlanarMap;

const PALETTE: [&str; 8] = ["#f2a65a", "#6fb1d6", "#ee7b7b", "#8cc98a", "#f5d96b", "#ab94d4", "#5fc4b8", "#f0a6ca"];

/// A planar graph always has a node with at most this many neighbours.
const FEW_NEIGHBOURS: usize = 5;

/// A colour for each bounded face, in order.
///
/// Faces with few neighbours are set aside one by one and coloured in reverse, so that a colour is always free.
pub(super) fn colours<T>(map: &PlanarMap<T>) -> Vec<&'static str> {
    let numbers: HashMap<_, usize> = map.faces().enumerate().map(|(number, face)| (face.id(), number)).collect();
    let neighbours: Vec<Vec<usize>> = map
        .faces()
        .map(|face| face.neighbours().filter_map(|other| numbers.get(&other.id()).copied()).collect())
        .collect();
    let mut remaining: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    let mut aside: Vec<usize> = (0..remaining.len()).filter(|&face| remaining[face] <= FEW_NEIGHBOURS).collect();
    let mut done = 0;
    while let Some(&face) = aside.get(done) {
        for &other in &neighbours[face] {
            remaining[other] -= 1;
            aside.extend((remaining[other] == FEW_NEIGHBOURS).then_some(other));
        }
        done += 1;
    }
    let mut colours = vec![""; neighbours.len()];
    for (turn, &face) in aside.iter().rev().enumerate() {
        let mut offers = PALETTE.iter().cycle().skip(turn % PALETTE.len()).take(PALETTE.len());
        colours[face] =
            offers.find(|&&offer| neighbours[face].iter().all(|&other| colours[other] != offer)).unwrap_or(&PALETTE[0]);
    }
    colours
}
