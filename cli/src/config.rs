//! `stepwright.toml`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use stepwright_checks::Thresholds;

use crate::check::{Levels, Stage};
use crate::input::{HEADING, Limits, set};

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
    pub only: Vec<Stage>,
    pub schema: Option<PathBuf>,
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
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        let invalid = || format!("{name} is not valid");
        let table: toml::Table = toml::from_str(&text).with_context(invalid)?;
        let format = table.get("format").and_then(toml::Value::as_integer);
        let format = format.unwrap_or(FORMAT);
        ensure!(
            format == FORMAT,
            "{name} has format {format}, and this stepwright reads format {FORMAT}"
        );
        let mut config: Self = toml::from_str(&text).with_context(invalid)?;
        config.thresholds(&[]).with_context(invalid)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let schema = config
            .schema
            .as_mut()
            .filter(|name| name.extension().is_some());
        for relative in schema.into_iter().chain(&mut config.baseline) {
            *relative = folder.join(&relative);
        }
        config.path = Some(path.to_owned());
        Ok(config)
    }

    /// The defaults, overridden by the file and then by flags such as `size.red=0.05`.
    pub fn thresholds(&self, flags: &[String]) -> Result<Thresholds> {
        if self.thresholds.is_empty() && flags.is_empty() {
            return Ok(Thresholds::default());
        }
        let mut table = toml::Table::try_from(Thresholds::default())?;
        merge(&mut table, self.thresholds.clone());
        for flag in flags {
            let setting = toml::from_str(flag)
                .map_err(|_| anyhow!("`{flag}` is not a threshold such as size.red=0.05"))?;
            merge(&mut table, setting);
        }
        let thresholds: Thresholds = table.try_into().context("wrong thresholds")?;
        thresholds.validate().map_err(|why| anyhow!(why))?;
        Ok(thresholds)
    }
}

fn merge(table: &mut toml::Table, overrides: toml::Table) {
    for (key, value) in overrides {
        match (table.get_mut(&key), value) {
            (Some(toml::Value::Table(own)), toml::Value::Table(inner)) => merge(own, inner),
            (_, value) => drop(table.insert(key, value)),
        }
    }
}

/// How much work a file may cause, from flags or from the `[limits]` table.
#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(next_help_heading = HEADING)]
pub struct Effort {
    /// Give up on a rule after so many steps, plus 1000 for each instance [default: 50000000]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Give up on a rule whose function calls nest deeper [default: 2000]
    #[arg(long, value_name = "N")]
    max_recursion: Option<u32>,
    /// Give up on a rule that holds more values, plus 4 for each instance [default: 8000000]
    #[arg(long, value_name = "N")]
    max_values: Option<usize>,
    /// Do not measure an assembly with more levels [default: 1000]
    #[arg(long, value_name = "N")]
    max_assembly_depth: Option<usize>,
    /// Do not measure an assembly that expands to more components [default: 100000000]
    #[arg(long, value_name = "N")]
    max_assembly_instances: Option<u64>,
    /// Follow references to files outside the folder of the file that makes them
    #[arg(long)]
    allow_outside: bool,
}

impl Effort {
    /// Overrides the options that are given.
    pub fn apply(
        &self,
        rules: &mut stepwright_rules::Options,
        checks: &mut stepwright_checks::Options,
    ) {
        set(&mut rules.max_steps, self.max_steps);
        set(&mut rules.max_depth, self.max_recursion);
        set(&mut rules.max_values, self.max_values);
        set(&mut checks.max_depth, self.max_assembly_depth);
        set(&mut checks.max_instances, self.max_assembly_instances);
        checks.allow_outside |= self.allow_outside;
    }
}
