//! Settings, which Python gives in the form of `stepwright.toml`.

use std::path::PathBuf;

use pyo3::prelude::*;
use stepwright::internal::config::Config;
use stepwright::internal::editions::Schemas;
use stepwright::{Baseline, Options};

use crate::failure::{Class, Failure, detached};

/// The facade's options, with their schemas loaded.
#[pyclass(frozen, module = "stepwright._native")]
pub struct Terms {
    pub options: Options,
}

#[pymethods]
impl Terms {
    /// `config` is overridden by each of `layers`, which are configurations in JSON, and then by
    /// `schema`.
    #[new]
    fn new(
        py: Python<'_>,
        config: Option<PathBuf>,
        layers: Vec<String>,
        schema: Vec<PathBuf>,
        timings: bool,
    ) -> PyResult<Self> {
        detached(py, || {
            let invalid = |error| Failure::new(Class::Settings, error).in_file(config.as_deref());
            let stored = config.as_deref().map(Config::read).transpose();
            let mut configs = Vec::from_iter(stored.map_err(invalid)?);
            for layer in &layers {
                // By way of a value, so that an error names no place in a text that nobody wrote.
                configs.push(serde_json::from_value(serde_json::from_str(layer)?)?);
            }
            let mut options = Options::default();
            options.schemas = Schemas::new(false);
            options.rules.timings = timings;
            for config in &configs {
                config.apply(&mut options).map_err(invalid)?;
                if !config.only.is_empty() {
                    options = options.only(&config.only);
                }
            }
            let baseline = configs.iter().rev().find_map(|it| it.baseline.as_ref());
            options.baseline = baseline.map(Baseline::read).transpose()?;
            if !schema.is_empty() {
                options = options.with_schema(schema)?;
            } else if let Some(schema) = configs.iter().rev().find_map(|it| it.schema.as_ref()) {
                options = options.with_schema([schema])?;
            }
            Ok(Self { options })
        })
    }
}
