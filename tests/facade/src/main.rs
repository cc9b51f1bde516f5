//! Prints the verdict on each file as a line of JSON.

use std::error::Error;

use stepwright::{Options, StepFile};

fn main() -> Result<(), Box<dyn Error>> {
    for path in std::env::args_os().skip(1) {
        let report = StepFile::open(path)?.check(&Options::default());
        println!("{}", serde_json::to_string(&report)?);
    }
    Ok(())
}
