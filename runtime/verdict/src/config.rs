//! `stepwright.toml`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use stepwright_checks::Thresholds;
use stepwright_model::text_file;

use crate::limits::{Effort, Limits, set};
use crate::policy::Levels;
use crate::{Options, Profile, Stage};

const FILE_NAME: &str = "stepwright.toml";
const FORMAT: i64 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The file that it was read from.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    #[serde(rename = "format")]
    _format: Option<i64>,
    profile: Option<Profile>,
    pub only: Vec<Stage>,
    pub schema: Option<PathBuf>,
    pub include: Vec<PathBuf>,
    pub baseline: Option<PathBuf>,
    pub findings: Levels,
    /// Settings of [`Thresholds`], any of which may be left out.
    thresholds: toml::Table,
    pub input: Limits,
    pub limits: Effort,
}

impl Config {
    /// The nearest one in the current folder or above it.
    ///
    /// The folder of a checked file is not searched: its sender does not set the terms.
    pub fn discover() -> Result<Self> {
        let current = std::env::current_dir().unwrap_or_default();
        let mut candidates = current.ancestors().map(|folder| folder.join(FILE_NAME));
        match candidates.find(|path| path.is_file()) {
            Some(path) => Self::read(path.strip_prefix(&current).unwrap_or(&path)),
            None => Ok(Self::default()),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let text = text_file::read(path).with_context(|| format!("cannot read {name}"))?;
        let invalid = || format!("{name} is not valid");
        let table: toml::Table = toml::from_str(&text).with_context(invalid)?;
        let format = table.get("format").and_then(toml::Value::as_integer);
        let format = format.unwrap_or(FORMAT);
        ensure!(
            format == FORMAT,
            "{name} has format {format}, and this stepwright reads format {FORMAT}"
        );
        let mut config: Self = toml::from_str(&text).with_context(invalid)?;
        with_settings(Thresholds::default(), config.thresholds.clone()).with_context(invalid)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let is_edition = |name: &Path| {
            name.to_str()
                .and_then(stepwright_catalog::edition)
                .is_some()
        };
        let schema = config.schema.as_mut().filter(|name| {
            name.extension().is_some() || (folder.join(name).is_dir() && !is_edition(name))
        });
        let paths = schema.into_iter().chain(&mut config.include);
        for relative in paths
            .chain(&mut config.input.short_names)
            .chain(&mut config.baseline)
        {
            *relative = folder.join(&relative);
        }
        config.path = Some(path.to_owned());
        Ok(config)
    }

    /// Overrides the options that it gives, but for its schema and its baseline: flags may
    /// replace those, and then they are not read.
    pub fn apply(&self, options: &mut Options) -> Result<()> {
        set(&mut options.profile, self.profile);
        if !self.only.is_empty() {
            options.stages.retain(|stage| self.only.contains(stage));
        }
        options.schemas = options.schemas.clone().including(&self.include);
        self.findings.apply(&mut options.policy)?;
        self.input.apply(&mut options.read);
        self.limits.apply(&mut options.rules, &mut options.product);
        let thresholds = &mut options.product.thresholds;
        *thresholds = with_settings(*thresholds, self.thresholds.clone())?;
        Ok(())
    }
}

/// Overrides thresholds by flags such as `size.red=0.05`.
pub fn with_flags(thresholds: Thresholds, flags: &[String]) -> Result<Thresholds> {
    let mut settings = toml::Table::new();
    for flag in flags {
        let setting = toml::from_str(flag)
            .map_err(|_| anyhow!("`{flag}` is not a threshold such as size.red=0.05"))?;
        merge(&mut settings, setting);
    }
    with_settings(thresholds, settings)
}

fn with_settings(thresholds: Thresholds, settings: toml::Table) -> Result<Thresholds> {
    if settings.is_empty() {
        return Ok(thresholds);
    }
    let mut table = toml::Table::try_from(thresholds)?;
    merge(&mut table, settings);
    let thresholds: Thresholds = table.try_into().context("wrong thresholds")?;
    thresholds.validate().map_err(|why| anyhow!(why))?;
    Ok(thresholds)
}

fn merge(table: &mut toml::Table, overrides: toml::Table) {
    for (key, value) in overrides {
        match (table.get_mut(&key), value) {
            (Some(toml::Value::Table(own)), toml::Value::Table(inner)) => merge(own, inner),
            (_, value) => drop(table.insert(key, value)),
        }
    }
}
