//! An open file: each method is one call of the facade, made without the GIL.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use serde::Serialize;
use stepwright::authoring::annotate::Spec;
use stepwright::authoring::stamp::Cloud;
use stepwright::geometry::MeshOptions;
use stepwright::manufacturing::{self, ap224};
use stepwright::{Check, Options, Severity, StepFile, Written, measure};

use crate::failure::{Result, detached};
use crate::instances::{self, Contents, Instance};
use crate::meshes::Arrays;
use crate::report::Report;
use crate::terms::Terms;

/// A new file, its report, and as JSON the errors that it adds and the writer's summary.
type Outcome = (File, Report, String, String);

/// A STEP file with the changes that Python has made to it.
#[pyclass(frozen, module = "stepwright._native")]
pub struct File {
    /// Whoever holds this lock must not wait for the GIL.
    contents: Mutex<Contents>,
}

impl File {
    fn new(file: impl Into<Arc<StepFile>>, options: &Options) -> Self {
        let contents = Mutex::new(Contents::new(file.into(), options));
        Self { contents }
    }

    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file with all changes so far. Later ones do not touch it.
    pub fn current(&self) -> Result<Arc<StepFile>> {
        self.contents().settle()
    }

    fn json<T: Serialize>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&StepFile) -> Result<T> + Send,
    ) -> PyResult<String> {
        detached(py, || Ok(serde_json::to_string(&work(&*self.current()?)?)?))
    }

    fn write<T: Serialize>(
        &self,
        py: Python<'_>,
        options: &Options,
        work: impl FnOnce(&StepFile) -> std::result::Result<Written<T>, stepwright::Error> + Send,
    ) -> PyResult<Outcome> {
        detached(py, || {
            let written = work(&*self.current()?)?;
            Ok((
                Self::new(written.file, options),
                Report(written.report),
                serde_json::to_string(&written.added_errors)?,
                serde_json::to_string(&written.summary)?,
            ))
        })
    }
}

#[pymethods]
impl File {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, terms: &Terms) -> PyResult<Self> {
        let options = &terms.options;
        let file = detached(py, || Ok(StepFile::open_with(path, &options.read)?))?;
        Ok(Self::new(file, options))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], terms: &Terms) -> PyResult<Self> {
        let options = &terms.options;
        let file = detached(py, || Ok(StepFile::from_bytes_with(bytes, &options.read)?))?;
        Ok(Self::new(file, options))
    }

    /// A file that shares this one's data, and none of its later changes.
    fn copy(&self, py: Python<'_>, terms: &Terms) -> PyResult<Self> {
        detached(py, || Ok(Self::new(self.current()?, &terms.options)))
    }

    fn path(&self) -> Option<OsString> {
        self.contents().file().path().map(OsString::from)
    }

    fn is_edited(&self) -> bool {
        self.contents().is_edited()
    }

    fn count(&self, py: Python<'_>) -> PyResult<usize> {
        detached(py, || Ok(self.current()?.store().len()))
    }

    fn header(&self) -> String {
        let file = self.contents().file().clone();
        let header = file.header();
        let json = serde_json::json!({
            "description": header.description,
            "implementation_level": header.implementation_level,
            "name": header.name,
            "time_stamp": header.time_stamp,
            "author": header.author,
            "organization": header.organization,
            "preprocessor_version": header.preprocessor_version,
            "originating_system": header.originating_system,
            "authorization": header.authorization,
            "schemas": header.schemas,
        });
        json.to_string()
    }

    fn first_syntax_error(&self, py: Python<'_>) -> PyResult<Option<String>> {
        detached(py, || {
            let file = self.current()?;
            let mut findings = file.store().findings().iter();
            let error =
                findings.find(|it| (it.check, it.severity) == (Check::Syntax, Severity::Error));
            Ok(error.map(ToString::to_string))
        })
    }

    /// The names of the files that hold the shapes of its parts, as they are written.
    fn referenced_files(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        detached(py, || {
            let parts = self.current()?.assembly().parts;
            Ok(parts.into_iter().filter_map(|part| part.file).collect())
        })
    }

    fn check(&self, py: Python<'_>, terms: &Terms) -> PyResult<Report> {
        detached(py, || Ok(Report(self.current()?.check(&terms.options))))
    }

    fn measure(&self, py: Python<'_>, terms: &Terms) -> PyResult<String> {
        self.json(py, |file| Ok(file.measure_with(&terms.options)))
    }

    fn topology(&self, py: Python<'_>, terms: &Terms) -> PyResult<String> {
        self.json(py, |file| {
            Ok(file.with_context(&terms.options, measure::topology))
        })
    }

    fn pmi(&self, py: Python<'_>) -> PyResult<String> {
        self.json(py, |file| Ok(file.pmi()))
    }

    fn features(&self, py: Python<'_>, recognise: bool) -> PyResult<String> {
        self.json(py, |file| {
            Ok(if recognise {
                file.with_context(&Options::default(), manufacturing::recognise_all)
            } else {
                file.features()
            })
        })
    }

    fn info(&self, py: Python<'_>, terms: &Terms) -> PyResult<String> {
        self.json(py, |file| Ok(file.info_with(&terms.options)))
    }

    fn compare(&self, py: Python<'_>, new: &Self, json: &str, terms: &Terms) -> PyResult<String> {
        self.json(py, |old| {
            let choices = serde_json::from_value(serde_json::from_str(json)?)?;
            Ok(old.compare_with(&*new.current()?, &choices, &terms.options)?)
        })
    }

    fn meshes(&self, py: Python<'_>, angle: Option<f64>) -> PyResult<Vec<Arrays>> {
        let options = angle.map_or_else(MeshOptions::default, MeshOptions::with_angle);
        detached(py, || {
            let meshes = self.current()?.meshes(&options);
            Ok(meshes.into_iter().map(Arrays::from).collect())
        })
    }

    fn stamp(
        &self,
        py: Python<'_>,
        cloud: Option<(Option<usize>, Option<f64>, Option<f64>)>,
        terms: &Terms,
    ) -> PyResult<Outcome> {
        let cloud = cloud.map(|(min_points, spacing, chord)| {
            let mut cloud = Cloud::default();
            cloud.min_points = min_points.unwrap_or(cloud.min_points);
            (cloud.spacing, cloud.chord) = (spacing, chord);
            cloud
        });
        let options = &terms.options;
        self.write(py, options, |file| file.stamp(cloud.as_ref(), options))
    }

    fn annotate(&self, py: Python<'_>, toml: &str, terms: &Terms) -> PyResult<Outcome> {
        let spec = detached(py, || Ok(Spec::parse(toml)?))?;
        let options = &terms.options;
        self.write(py, options, |file| file.annotate(&spec, options))
    }

    fn export(
        &self,
        py: Python<'_>,
        part: Option<String>,
        material: Option<String>,
        terms: &Terms,
    ) -> PyResult<Outcome> {
        let (mut choices, options) = (ap224::Options::default(), &terms.options);
        (choices.part, choices.material) = (part, material);
        self.write(py, options, |file| file.export(&choices, options))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || Ok(self.current()?.save(path)?))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = detached(py, || Ok(self.current()?.to_bytes()))?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn schema_name(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Ok(self.contents().schema()?.name.clone()))
    }

    /// All instances, or those of an entity.
    fn instances(
        slf: &Bound<'_, Self>,
        entity: Option<&str>,
        subtypes: bool,
    ) -> PyResult<Vec<Instance>> {
        let file = slf.get();
        let ids = detached(slf.py(), || file.contents().ids(entity, subtypes))?;
        Ok(ids.into_iter().map(|id| Instance::new(slf, id)).collect())
    }

    fn by_id(slf: &Bound<'_, Self>, id: u64) -> PyResult<Instance> {
        let found = slf.get().contents().ensure_exists(id);
        found?;
        Ok(Instance::new(slf, id))
    }

    fn create(
        slf: &Bound<'_, Self>,
        entity: &str,
        attributes: &Bound<'_, PyDict>,
    ) -> PyResult<Instance> {
        let mut given = Vec::new();
        for (name, value) in attributes {
            given.push((
                name.extract()?,
                instances::from_python(&value, slf.as_unbound())?,
            ));
        }
        let file = slf.get();
        let id = detached(slf.py(), || file.contents().create(entity, given))?;
        Ok(Instance::new(slf, id))
    }

    fn remove(slf: &Bound<'_, Self>, instance: &Instance) -> PyResult<()> {
        let id = instance.id_in(slf.as_unbound())?;
        let removed = slf.get().contents().remove(id);
        Ok(removed?)
    }
}
