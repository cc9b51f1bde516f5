//! `stepwright._native`, the core under the Python package.
//!
//! Results cross as the facade's JSON, and `stepwright/` gives them their types. Only instances
//! are native objects, because scripts read their attributes by the million.

mod failure;
mod file;
mod instances;
mod meshes;
mod report;
mod terms;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use stepwright::internal::{editions, folders};

use failure::{Class, Failure, detached};

/// Runs the `stepwright` command, and returns its exit status.
#[pyfunction]
fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    detached(py, || Ok(stepwright::internal::run_command_line(arguments)))
}

/// The STEP files below a folder.
#[pyfunction]
fn step_files(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<OsString>> {
    let paths = detached(py, || Ok(stepwright::step_files(folder)))?;
    Ok(paths.into_iter().map(PathBuf::into_os_string).collect())
}

/// Whether `step_files` takes a file of this name.
#[pyfunction]
fn has_step_name(name: &str) -> bool {
    folders::has_step_name(name)
}

/// The folders in which schemas are looked up, in order.
#[pyfunction]
fn schema_folders() -> Vec<PathBuf> {
    editions::search().folders().map(PathBuf::from).collect()
}

/// The text of a specification, in any encoding that the command accepts.
#[pyfunction]
fn read_text(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    detached(py, || {
        stepwright::model::text_file::read(&path).map_err(|cause| {
            let why = format!("cannot read {}: {cause}", path.display());
            Failure::new(Class::Settings, why).in_file(Some(&path))
        })
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<file::File>()?;
    module.add_class::<instances::Instance>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<terms::Terms>()?;
    module.add_function(wrap_pyfunction!(has_step_name, module)?)?;
    module.add_function(wrap_pyfunction!(read_text, module)?)?;
    module.add_function(wrap_pyfunction!(run_command_line, module)?)?;
    module.add_function(wrap_pyfunction!(schema_folders, module)?)?;
    module.add_function(wrap_pyfunction!(step_files, module)?)
}
