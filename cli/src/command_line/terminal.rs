//! Messages on standard error.

use std::fmt::Display;
use std::io::Write as _;
use std::sync::OnceLock;

use indicatif::ProgressBar;

pub use stepwright::internal::paint::{Paint, stderr};
pub use stepwright::internal::text::{safe, safe_lines, wrap};
pub use stepwright::internal::words::{counted, thousands};

/// The progress bar of the run, if it has one.
pub static PROGRESS: OnceLock<ProgressBar> = OnceLock::new();

/// Writes an error to standard error.
pub fn error(message: impl Display) {
    let label = Paint::for_stderr().red("error");
    inform_as(format_args!("{label}: "), message);
}

/// Writes a warning to standard error.
pub fn warn(message: impl Display) {
    let label = Paint::for_stderr().yellow("warning");
    inform_as(format_args!("{label}: "), message);
}

/// Writes progress or a remark to standard error.
pub fn inform(message: impl Display) {
    inform_as("", message);
}

/// Asks a question that the user answers with yes or no. Anything but yes is no.
pub fn confirm(question: impl Display) -> bool {
    let _ = write!(std::io::stderr(), "{} [y/N] ", safe(&question.to_string()));
    let mut answer = String::new();
    let _ = std::io::stdin().read_line(&mut answer);
    matches!(&*answer.trim().to_ascii_lowercase(), "y" | "yes")
}

/// Hides the progress bar while `work` uses the terminal.
pub fn without_progress<T>(work: impl FnOnce() -> T) -> T {
    match PROGRESS.get() {
        Some(progress) => progress.suspend(work),
        None => work(),
    }
}

fn inform_as(label: impl Display, message: impl Display) {
    let message = message.to_string();
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(stderr(), "{label}{}", safe_lines(&message));
}
