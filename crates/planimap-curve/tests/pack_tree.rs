//! The index of a batch against a scan.

use planimap_curve::{NarrowBox, PackTree, parallel, z_order};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Small boxes in a cluster, and now and then one far away, up to the ends of the range.
fn boxes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<NarrowBox>> {
    let corner = || prop_oneof![40 => 0..400, 1 => i32::MIN + 1..i32::MAX - 40, 1 => Just(i32::MIN + 1)];
    let one = (corner(), corner(), 0..40, 0..40)
        .prop_map(|(x, y, width, height)| NarrowBox { min: [x, y], max: [x + width, y + height] });
    prop::collection::vec(one, count)
}

fn share_a_point(a: NarrowBox, b: NarrowBox) -> bool {
    (0..2).all(|axis| a.min[axis].max(b.min[axis]) <= a.max[axis].min(b.max[axis]))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn each_pair_that_meets_is_found_once(boxes in prop_oneof![boxes(0..20), boxes(0..1500)]) {
        let tree = PackTree::new((0..boxes.len()).collect(), |i| boxes[i]);
        let mut pairs = tree.pairs(&Default::default(), |a, b, found: &mut Vec<_>| found.push((a.min(b), a.max(b)))).concat();
        pairs.sort();
        let all_pairs = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).map(move |b| (a, b)));
        prop_assert_eq!(pairs, all_pairs.filter(|&(a, b)| share_a_point(boxes[a], boxes[b])).collect::<Vec<_>>());
    }

    #[test]
    fn a_sieve_keeps_the_boxes_that_meet_any(windows in boxes(0..12), boxes in prop_oneof![boxes(0..50), boxes(4200..4300)]) {
        let kept = PackTree::new(windows.clone(), |window| window).sieve(boxes.len(), |i| boxes[i]);
        let expected = (0..boxes.len()).filter(|&i| windows.iter().any(|&window| share_a_point(window, boxes[i])));
        prop_assert_eq!(kept, expected.collect::<Vec<_>>());
    }
}

#[test]
fn a_cluster_far_from_everything_is_ordered_on_its_own_scale() {
    let point = |i: usize| if i == 256 { [1 << 50; 2] } else { [(i * 37 % 256 / 16) as i64, (i * 37 % 16) as i64] };
    let order: Vec<[i64; 2]> = z_order(257, point).iter().map(|ranked| point(ranked.number())).collect();
    assert_eq!(order[..5], [[0, 0], [0, 1], [1, 0], [1, 1], [0, 2]]);
    assert!(order[..64].iter().flatten().all(|&coordinate| coordinate < 8));
}

#[test]
fn sorting_on_many_threads_sorts() {
    let mut items: Vec<u32> = (0..50_000u32).map(|i| i * 7919 % 50_000).collect();
    rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap().install(|| parallel::sort_by(&mut items, u32::cmp));
    assert!(items.into_iter().eq(0..50_000));
}
