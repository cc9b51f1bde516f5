//! The terms of a check.

use std::path::Path;

use stepwright_checks::Thresholds;
use stepwright_model::ReadOptions;

use crate::config::Config;
use crate::editions::{Schema, Schemas};
use crate::policy::{Level, Policy};
use crate::{Baseline, Error, ErrorKind, Profile, Stage};

/// The terms of a check. The default is `stepwright check` with no flag and no configuration.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// What the file is checked for.
    pub profile: Profile,
    /// The stages to run.
    pub stages: Vec<Stage>,
    /// Findings that are accepted, so that only new ones count.
    pub baseline: Option<Baseline>,
    /// How to read files, for [`StepFile::open_with`](crate::StepFile::open_with).
    pub read: ReadOptions,
    /// The limits of EXPRESS rules.
    pub rules: stepwright_rules::Options,
    #[doc(hidden)]
    pub product: stepwright_product::Options,
    #[doc(hidden)]
    pub schemas: Schemas,
    /// The schema for every file, whatever it declares.
    #[doc(hidden)]
    pub schema: Option<Schema>,
    #[doc(hidden)]
    pub policy: Policy,
    /// Accept every finding, as when a baseline is being made of them.
    #[doc(hidden)]
    pub accepts_all: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            stages: Stage::ALL.to_vec(),
            baseline: None,
            read: ReadOptions::default(),
            rules: stepwright_rules::Options::default(),
            product: stepwright_product::Options::default(),
            schemas: Schemas::shared(),
            schema: None,
            policy: Policy::default(),
            accepts_all: false,
        }
    }
}

impl Options {
    /// The settings of a `stepwright.toml`, with the schema and the baseline that it names.
    pub fn from_config(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let invalid = |error| Error::new(ErrorKind::Settings, Some(path), error);
        let config = Config::read(path).map_err(invalid)?;
        let mut options = Self::default();
        config.apply(&mut options).map_err(invalid)?;
        options.baseline = config.baseline.map(Baseline::read).transpose()?;
        match config.schema {
            Some(schema) => options.with_schema([schema]),
            None => Ok(options),
        }
    }

    /// Checks for another purpose than [`Profile::Strict`].
    #[must_use]
    pub fn with_profile(mut self, profile: Profile) -> Self {
        self.profile = profile;
        self
    }

    /// Runs only these stages.
    #[must_use]
    pub fn only(mut self, stages: &[Stage]) -> Self {
        self.stages = Stage::ALL.to_vec();
        self.stages.retain(|stage| stages.contains(stage));
        self
    }

    /// Searches these folders, to any depth, for the schemas that a short form needs, and for the
    /// one that a file declares. Call it before [`with_schema`](Self::with_schema).
    #[must_use]
    pub fn with_includes(mut self, folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.schemas = self.schemas.including(folders);
        self
    }

    /// Checks against one schema, whatever a file declares: the name of an edition or of an added
    /// schema, or the files and folders of a schema, with the main one first.
    pub fn with_schema(
        mut self,
        schema: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Error> {
        let paths: Vec<_> = schema
            .into_iter()
            .map(|it| it.as_ref().to_owned())
            .collect();
        let named = self.schemas.named(&paths);
        let first = paths.first().map(|path| &**path);
        self.schema = Some(named.map_err(|error| Error::new(ErrorKind::Schema, first, error))?);
        Ok(self)
    }

    /// Sets the level of the findings that match a code, a check or a pattern such as `pmi.*`.
    /// A later call wins over an earlier one.
    pub fn with_level(mut self, pattern: &str, level: Level) -> Result<Self, Error> {
        let set = self.policy.set(&[(pattern, level)]);
        set.map_err(|error| Error::new(ErrorKind::Settings, None, error))?;
        Ok(self)
    }

    /// Where validation properties turn yellow and red.
    pub fn thresholds(&self) -> &Thresholds {
        &self.product.thresholds
    }

    /// Grades by other thresholds.
    pub fn with_thresholds(mut self, thresholds: Thresholds) -> Result<Self, Error> {
        let invalid = |why| Error::new(ErrorKind::Settings, None, anyhow::Error::msg(why));
        thresholds.validate().map_err(invalid)?;
        self.product.thresholds = thresholds;
        Ok(self)
    }

    /// Follows references to files outside the folder of the file that makes them.
    #[must_use]
    pub fn allow_outside(mut self, allow: bool) -> Self {
        self.product.allow_outside = allow;
        self
    }

    /// Measures no assembly with more levels, or with more placed components, than these.
    #[must_use]
    pub fn with_assembly_limits(mut self, depth: usize, instances: u64) -> Self {
        (self.product.max_depth, self.product.max_instances) = (depth, instances);
        self
    }
}
