//! The spatial index against a scan.

use planimap_curve::{Bounds, BoxTree};
use planimap_exact::Point;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn bounds() -> impl Strategy<Value = Bounds> {
    (0..200i64, 0..200i64, 0..20i64, 0..20i64)
        .prop_map(|(x, y, width, height)| Bounds::between(Point { x, y }, Point { x: x + width, y: y + height }))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn finds_what_a_scan_finds(boxes in prop::collection::vec(bounds(), 0..600), window in bounds()) {
        let tree = BoxTree::new(boxes.iter().copied().zip(0usize..).collect());
        let mut pairs = tree.pairs(|&a, &b, found| found.push((a.min(b), a.max(b))));
        pairs.sort();
        let all_pairs = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).map(move |b| (a, b)));
        let share_a_point = |a: Bounds, b| !a.intersection(b).is_empty();
        prop_assert_eq!(pairs, all_pairs.filter(|&(a, b)| share_a_point(boxes[a], boxes[b])).collect::<Vec<_>>());

        let mut found = Vec::new();
        tree.search(window, |&item, _| found.push(item));
        found.sort();
        prop_assert_eq!(found, (0..boxes.len()).filter(|&i| share_a_point(boxes[i], window)).collect::<Vec<_>>());
    }
}
