//! Checks the STEP files below a folder, and prints those that cannot be relied on.

use stepwright::{Options, Profile, Report, StepFile};

fn main() {
    let folder = std::env::args_os().nth(1).unwrap_or(".".into());
    let options = Options::default().with_profile(Profile::Exchange);
    for path in stepwright::step_files(folder) {
        let report = match StepFile::open(path) {
            Ok(file) => file.check(&options),
            Err(error) => Report::of_error(&error),
        };
        if report.usable != Some(true) {
            println!("{report}");
        }
    }
}
