//! Instances of any schema, by the names of their entities and attributes.

mod contents;
mod edit;
mod read;
mod values;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use stepwright::model::schema::Source;

pub use contents::Contents;
pub use values::from_python;

use crate::failure::{Class, Failure, Result, detached};
use crate::file::File;

/// An instance of a file. Its explicit, derived and inverse attributes are read by name, in any
/// case, and the explicit ones can be set.
///
/// `instance["name"]` also reaches an attribute that has the name of a method.
#[pyclass(frozen, mapping, module = "stepwright")]
pub struct Instance {
    file: Py<File>,
    /// Its `#` number.
    #[pyo3(get)]
    instance_id: u64,
}

impl Instance {
    pub fn new(file: &Bound<'_, File>, instance_id: u64) -> Self {
        let file = file.clone().unbind();
        Self { file, instance_id }
    }

    /// Its number, which means nothing in another file.
    pub fn id_in(&self, file: &Py<File>) -> Result<u64> {
        if self.file.is(file) {
            return Ok(self.instance_id);
        }
        let why = format!("#{} is an instance of another file", self.instance_id);
        Err(Failure::new(Class::Edit, why))
    }

    /// Does a little work. Giving up the GIL would cost more, unless a schema has to be loaded.
    fn briefly<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Contents, u64) -> Result<T> + Send,
    ) -> PyResult<T> {
        let mut contents = self.file.get().contents();
        if contents.is_bound() {
            let outcome = work(&mut contents, self.instance_id);
            drop(contents);
            return Ok(outcome?);
        }
        drop(contents);
        self.at_length(py, work)
    }

    fn at_length<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Contents, u64) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (file, id) = (self.file.get(), self.instance_id);
        detached(py, || work(&mut file.contents(), id))
    }
}

#[pymethods]
impl Instance {
    /// The line on which it starts, from 1.
    #[getter]
    fn line_number(&self, py: Python<'_>) -> PyResult<u32> {
        self.at_length(py, |contents, id| Ok(contents.source(id)?.1))
    }

    /// With a name, whether it is of that entity or of a subtype.
    ///
    /// Without, its own entity in lower case. The parts of a complex instance are joined by `+`.
    #[pyo3(signature = (entity = None))]
    fn is_a<'py>(&self, py: Python<'py>, entity: Option<&str>) -> PyResult<Bound<'py, PyAny>> {
        use pyo3::IntoPyObjectExt;
        match entity {
            Some(entity) => (self.briefly(py, |it, id| it.is_a(id, entity))?).into_bound_py_any(py),
            None => (self.briefly(py, |it, id| it.entity_of(id))?).into_bound_py_any(py),
        }
    }

    /// The instances that refer to it, or those of them that are of an entity.
    #[pyo3(signature = (entity = None))]
    fn users(&self, py: Python<'_>, entity: Option<&str>) -> PyResult<Vec<Self>> {
        let ids = self.at_length(py, |contents, id| contents.users(id, entity))?;
        let file = self.file.bind(py);
        Ok(ids.into_iter().map(|id| Self::new(file, id)).collect())
    }

    /// Its explicit attributes by name.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let attributes = PyDict::new(py);
        for (name, source) in self.briefly(py, |it, id| it.attributes(id))? {
            if matches!(source, Source::Slot(_) | Source::Absent) {
                attributes.set_item(name, self.__getitem__(py, name)?)?;
            }
        }
        Ok(attributes)
    }

    fn __getitem__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let item = match self.briefly(py, |it, id| it.explicit(id, name))? {
            Some(item) => item,
            None => self.at_length(py, |it, id| it.computed(id, name))?,
        };
        item.into_python(self.file.bind(py))
    }

    fn __setitem__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let item = from_python(value, &self.file)?;
        self.at_length(value.py(), |contents, id| contents.set(id, name, item))
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        // Notebooks and libraries probe for such names, which EXPRESS does not allow.
        if name.starts_with('_') {
            return Err(pyo3::exceptions::PyAttributeError::new_err(name.to_owned()));
        }
        self.__getitem__(py, name)
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.__setitem__(name, value)
    }

    fn __dir__(&self, py: Python<'_>) -> Vec<&'static str> {
        let attributes = self.briefly(py, |it, id| it.attributes(id));
        let names = attributes.into_iter().flatten().map(|(name, _)| name);
        let own = ["instance_id", "is_a", "line_number", "to_dict", "users"];
        names.chain(own).collect()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let source = self.at_length(py, |contents, id| Ok(contents.source(id)?.0));
        source.unwrap_or_else(|_| format!("#{}", self.instance_id))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.file.is(&other.file) && self.instance_id == other.instance_id
    }

    fn __hash__(&self) -> u64 {
        self.instance_id
    }
}
