//! Errors on their way to the exceptions of `stepwright/_errors.py`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use stepwright::ErrorKind;
use stepwright::authoring::annotate;

pub type Result<T> = std::result::Result<T, Failure>;

/// The class of an exception, without the `Error` that ends its name.
#[derive(Debug, Clone, Copy)]
pub enum Class {
    Read,
    Schema,
    Settings,
    Edit,
    Write,
    NotFound,
    Instance,
    UnknownAttribute,
    Internal,
}

/// An exception that can be made without the GIL.
#[derive(Debug, Clone)]
pub struct Failure {
    class: Class,
    message: String,
    path: Option<PathBuf>,
    line: Option<usize>,
    instance: Option<u64>,
    errno: Option<i32>,
}

impl Failure {
    pub fn new(class: Class, message: impl std::fmt::Display) -> Self {
        Self {
            class,
            message: format!("{message:#}"),
            path: None,
            line: None,
            instance: None,
            errno: None,
        }
    }

    pub fn in_file(mut self, path: Option<&Path>) -> Self {
        self.path = path.map(Path::to_owned);
        self
    }

    pub fn at(mut self, instance: u64, line: Option<u32>) -> Self {
        (self.instance, self.line) = (Some(instance), line.map(|line| line as usize));
        self
    }
}

impl From<stepwright::Error> for Failure {
    fn from(error: stepwright::Error) -> Self {
        let class = match error.kind() {
            ErrorKind::Read => Class::Read,
            ErrorKind::Schema => Class::Schema,
            ErrorKind::Settings => Class::Settings,
            ErrorKind::Write => Class::Write,
            _ => Class::Edit,
        };
        let mut failure = Self::new(class, &error).in_file(error.path());
        for cause in anyhow::Chain::new(&error) {
            if let Some(cause) = cause.downcast_ref::<std::io::Error>() {
                failure.errno = cause.raw_os_error();
            } else if let Some(cause) = cause.downcast_ref::<annotate::Error>() {
                failure.line = cause.line;
            }
        }
        failure
    }
}

impl From<annotate::Error> for Failure {
    fn from(error: annotate::Error) -> Self {
        Self {
            line: error.line,
            ..Self::new(Class::Settings, error)
        }
    }
}

/// Only settings are read as JSON, and writing it cannot fail.
impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new(Class::Settings, error)
    }
}

impl From<Failure> for PyErr {
    fn from(it: Failure) -> Self {
        Python::attach(|py| {
            let class = format!("{:?}Error", it.class);
            let path = it.path.map(PathBuf::into_os_string);
            let facts = (class, it.message, path, it.line, it.instance, it.errno);
            py.import("stepwright._errors")
                .and_then(|errors| errors.call_method1("from_native", facts))
                .map_or_else(|error| error, Self::from_value)
        })
    }
}

/// Runs `work` without the GIL. A panic becomes an exception that `except Exception` catches.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)).ok());
    let bug = "stepwright failed on this input; please report that as a bug";
    Ok(outcome.unwrap_or_else(|| Err(Failure::new(Class::Internal, bug)))?)
}
