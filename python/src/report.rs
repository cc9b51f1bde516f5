//! A verdict, and the forms in which it is written.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use stepwright::{Format, StepFile};

use crate::failure::{Class, Failure, Result, detached};
use crate::file::File;
use crate::terms::Terms;

/// The facade's report.
#[pyclass(frozen, module = "stepwright._native")]
pub struct Report(pub stepwright::Report);

#[pymethods]
impl Report {
    #[new]
    fn new(py: Python<'_>, json: &str) -> PyResult<Self> {
        detached(py, || Ok(Self(serde_json::from_str(json)?)))
    }

    /// The report of a file that could not be checked at all.
    #[staticmethod]
    fn unreadable(path: PathBuf, why: String, terms: &Terms) -> Self {
        let mut report = stepwright::Report::of_unreadable(path.display().to_string(), why);
        report.profile = terms.options.profile;
        Self(report)
    }

    /// Opens and checks a file. One that cannot be read has a report too.
    #[staticmethod]
    fn of_path(py: Python<'_>, path: PathBuf, terms: &Terms) -> PyResult<Self> {
        let options = &terms.options;
        detached(py, || {
            let mut report = match StepFile::open_with(path, &options.read) {
                Ok(file) => file.check(options),
                Err(error) => stepwright::Report::of_error(&error),
            };
            report.profile = options.profile;
            Ok(Self(report))
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Ok(serde_json::to_string(&self.0)?))
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    fn render<'py>(
        &self,
        py: Python<'py>,
        format: &str,
        file: Option<&File>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = detached(py, || {
            let (file, mut bytes) = (file.map(File::current).transpose()?, Vec::new());
            format_named(format)?.write(&self.0, file.as_deref(), &mut bytes)?;
            Ok(bytes)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn save(
        &self,
        py: Python<'_>,
        format: &str,
        file: Option<&File>,
        path: PathBuf,
    ) -> PyResult<()> {
        detached(py, || {
            let file = file.map(File::current).transpose()?;
            Ok(format_named(format)?.save(&self.0, file.as_deref(), path)?)
        })
    }
}

fn format_named(name: &str) -> Result<Format> {
    Ok(match name {
        "human" => Format::Human,
        "json" => Format::Json,
        "jsonl" => Format::Jsonl,
        "junit" => Format::Junit,
        "sarif" => Format::Sarif,
        "html" => Format::Html,
        "xlsx" => Format::Xlsx,
        _ => {
            let known = "human, json, jsonl, junit, sarif, html or xlsx";
            let why = format!("`{name}` is no format: use {known}");
            return Err(Failure::new(Class::Settings, why));
        }
    })
}
