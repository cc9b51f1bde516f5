//! Reads files, and prints what the reader found and how long it took.

use std::time::Instant;

use stepwright_model::Store;

fn main() {
    for path in std::env::args().skip(1) {
        let start = Instant::now();
        match Store::open(&path) {
            Ok(store) => {
                println!(
                    "{path}: {} instances in {:.1?}",
                    store.len(),
                    start.elapsed()
                );
                for finding in store.findings() {
                    let line = finding.line.unwrap_or(1);
                    println!("  line {line}: {}: {}", finding.code, finding.message);
                }
            }
            Err(error) => println!("{path}: {error}"),
        }
    }
}
