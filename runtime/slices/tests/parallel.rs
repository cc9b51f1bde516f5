//! The parallel maps against serial ones.

use stepwright_slices::parallel;

#[test]
fn results_keep_the_order_of_the_items() {
    for count in [0, 1, 2, 1000] {
        let names: Vec<_> = (0..count).map(|at| at.to_string()).collect();
        assert_eq!(parallel::map(0..count, |at| at.to_string()), names);
        assert_eq!(parallel::map_in_batches(16, &names, String::clone), names);
        let letters = parallel::flat_map(&names, |name| name.chars());
        assert_eq!(String::from_iter(letters), names.concat());
    }
}

#[test]
fn a_map_may_run_inside_another() {
    let sums = parallel::map(0..50_u32, |n| {
        parallel::map(0..n, |at| at).iter().sum::<u32>()
    });
    assert!((0..50).map(|n| (0..n).sum::<u32>()).eq(sums));
}
