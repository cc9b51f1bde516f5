//! Any file that can be read gets a verdict and a report.
#![no_main]

#[path = "../../../cli/tests/reader/mutate.rs"]
mod mutate;

use std::io::sink;
use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use stepwright::{Format, Options, StepFile};

static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::default();
    // An endless rule is stopped by design, and need not take seconds to show it.
    options.rules.max_steps = 200_000;
    options
});

fuzz_target!(|bytes: &[u8]| {
    // It has no folder, so no other file is opened.
    let Ok(file) = StepFile::from_bytes(bytes) else {
        return;
    };
    let report = file.check(&OPTIONS);
    Format::Json.write(&report, None, sink()).unwrap();
    Format::Html.write(&report, Some(&file), sink()).unwrap();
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
