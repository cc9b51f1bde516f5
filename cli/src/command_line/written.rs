//! Saving a STEP file that a command has made, and saying what checking it found.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use stepwright::model::inputs;
use stepwright::{Error, StepFile, Written};

use crate::Status;
use crate::input::file_behind;
use crate::output::Output;
use crate::terminal::{self, counted, safe};

/// How many added errors are listed.
const LISTED: usize = 10;

/// As [`save`], for a changed `source`, which it may replace if nothing is lost by that.
pub fn save_edited<T>(written: &Written<T>, source: &StepFile, output: &Path) -> Result<Status> {
    let input = file_behind(source.path().unwrap_or(Path::new("-")));
    if inputs::is_same_file(input, output) {
        let name = output.display();
        ensure!(
            !source.store().is_packed(),
            "cannot write {name}: it is a packed input, and would be overwritten with plain text"
        );
        if !written.added_errors.is_empty() {
            list_added_errors(written);
            bail!("{name} is left as it was; give -o another name to see the result");
        }
        inputs::release(output);
    }
    save(written, output)
}

/// Writes the file, and lists the errors that its source did not have.
pub fn save<T>(written: &Written<T>, output: &Path) -> Result<Status> {
    let output = Output {
        output: Some(output.to_owned()),
    };
    output.write(|out| Ok(out.write_all(&written.file.to_bytes())?))?;
    if written.report.schema.used.is_none()
        && let Some(gap) = written.report.unchecked.first()
    {
        terminal::warn(format_args!("not checked in the output: {}", gap.reason));
    }
    list_added_errors(written);
    Ok(Status::of(!written.added_errors.is_empty(), false))
}

fn list_added_errors<T>(written: &Written<T>) {
    let errors = &written.added_errors;
    if errors.is_empty() {
        return;
    }
    let count = counted(errors.len(), "error");
    terminal::error(format_args!(
        "the output has {count} that the input has not:"
    ));
    for error in errors.iter().take(LISTED) {
        terminal::inform(format_args!("  {}", safe(&error.to_string())));
    }
    if errors.len() > LISTED {
        terminal::inform("  and more, which `stepwright check` lists");
    }
}

/// Why a writer refused, as its own type of error.
pub fn cause<E: std::error::Error + 'static>(error: &Error) -> Option<&E> {
    std::error::Error::source(error)?.downcast_ref()
}
