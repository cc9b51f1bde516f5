//! Blocks keep their content, whatever is allocated, resized and freed beside them.

use std::collections::HashSet;
use std::sync::mpsc;
use std::thread;

#[global_allocator]
static ALLOCATOR: stepwright_allocator::Allocator = stepwright_allocator::Allocator;

/// Numbers that are the same on every run.
fn numbers(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |below| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % below
    }
}

fn churn(seed: u64) {
    let mut below = numbers(seed);
    let mut blocks: Vec<Vec<u8>> = vec![Vec::new(); 200];
    for round in 0..20_000 {
        let position = below(blocks.len());
        let (block, mark) = (&mut blocks[position], position as u8 + 1);
        assert!(*block == vec![mark; block.len()]);
        // Some are larger than any block of the region.
        let bits = below(if round % 200 == 0 { 24 } else { 14 });
        let size = below(1 << bits);
        if below(3) == 0 {
            *block = vec![0; size];
            assert!(block.iter().step_by(7).all(|&byte| byte == 0));
            block.fill(mark);
        } else {
            block.resize(size, mark);
            block.shrink_to_fit();
        }
    }
}

#[test]
fn blocks_of_every_size_keep_their_content() {
    thread::scope(|scope| {
        for seed in 1..=3 {
            scope.spawn(move || churn(seed));
        }
    });
}

#[test]
fn a_block_is_aligned_as_its_type() {
    #[repr(align(256))]
    struct Wide(u8);
    let wide: Vec<_> = (0..100).map(|it| Box::new(Wide(it))).collect();
    for (position, block) in (0..).zip(&wide) {
        assert_eq!(
            (std::ptr::from_ref::<Wide>(block).addr() % 256, block.0),
            (0, position)
        );
    }
}

#[test]
fn what_one_thread_frees_serves_another() {
    let (send, receive) = mpsc::sync_channel::<Box<[u8; 1000]>>(10);
    thread::spawn(move || (0..50_000).try_for_each(|_| send.send(Box::new([1; 1000]))));
    let places: HashSet<_> = receive.iter().map(|block| block.as_ptr().addr()).collect();
    assert!(places.len() < 5_000, "{} places", places.len());
}

#[test]
fn a_large_block_is_zero_and_keeps_its_content_as_it_grows() {
    const STEP: usize = 1 << 20;
    let mut block = vec![0_u8; 40 * STEP];
    assert!(block.iter().step_by(4096).all(|&byte| byte == 0));
    for (number, run) in (0..).zip(block.chunks_mut(STEP)) {
        run[0] = number;
    }
    block.reserve_exact(20 * STEP);
    assert!(block.iter().step_by(STEP).copied().eq(0..40));
}
