//! Any file that can be read gets a verdict and a report.
#![no_main]

#[path = "../../../cli/tests/reader/mutate.rs"]
mod mutate;

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use stepwright_cli::check::Checker;
use stepwright_cli::report::{Report, html::Html, json::Json};
use stepwright_model::Store;

static CHECKER: LazyLock<Checker> = LazyLock::new(|| {
    // The stack that the command gives its threads.
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .stack_size(32 << 20);
    threads.build_global().unwrap();
    let mut checker = Checker::default();
    // An endless rule is stopped by design, and need not take seconds to show it.
    checker.rules.max_steps = 200_000;
    checker
});

fuzz_target!(|bytes: &[u8]| {
    let checker = &*CHECKER;
    let Ok(store) = Store::read(bytes) else {
        return;
    };
    rayon::scope(|_| {
        // With this path, no other file is opened.
        checker.check_store(Path::new("-"), &store, Duration::ZERO, |file| {
            Json { lines: false }.render(&file).unwrap();
            Html { is_batch: false }.render(&file).unwrap();
        });
    });
});

fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        let mut text = bytes[..size].to_vec();
        mutate::edit_token(&mut text, seed);
        if seed.is_multiple_of(16) || text.len() > max_size {
            return fuzzer_mutate(bytes, size, max_size);
        }
        bytes[..text.len()].copy_from_slice(&text);
        text.len()
    }
);
