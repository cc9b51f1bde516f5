//! Messages on standard error.

use std::fmt::Display;
use std::io::Write as _;

pub use stepwright::internal::paint::Paint;
pub use stepwright::internal::text::{safe, safe_lines, wrap};
pub use stepwright::internal::words::{counted, thousands};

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

fn inform_as(label: impl Display, message: impl Display) {
    let message = message.to_string();
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}{}", safe_lines(&message));
}
