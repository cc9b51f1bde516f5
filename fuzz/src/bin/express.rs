//! Any text gives a schema or an error, and any schema can be planned.
#![no_main]

use stepwright_express::{Source, compile, optimise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let compilation = compile(&[Source::from_bytes("fuzz.exp", bytes.to_vec())]);
    for diagnostic in &compilation.diagnostics {
        assert!(!diagnostic.to_string().is_empty());
    }
    match &compilation.schema {
        Some(schema) => drop(optimise::optimise(schema)),
        None => assert!(compilation.errors().next().is_some()),
    }
});
