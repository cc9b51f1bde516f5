//! The sort against the standard one.

use stepwright_slices::Order;

#[test]
fn every_length_is_sorted_as_the_standard_sort_does() {
    for count in 0..200_u64 {
        for kinds in [1, 3, 17, 1000] {
            let key = |at: u64| ((at + count).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) % kinds;
            let items: Vec<_> = (0..count).map(|at| (key(at), at.to_string())).collect();
            let (mut ours, mut standard) = (items.clone(), items);
            ours.order_by_key(|item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
            ours.order();
            standard.sort();
            assert_eq!(ours, standard);
        }
    }
}
