//! Opening a STEP file, within the limits.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use serde::{Deserialize, Deserializer};
use stepwright_model::{ReadError, ReadOptions, Store};

/// The one file of a command.
#[derive(Debug, Clone, clap::Args)]
pub struct Input {
    /// A STEP file, plain or in gzip or zip, or - for standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub limits: Limits,
}

impl Input {
    pub fn open(&self) -> Result<Store> {
        open(&self.path, &self.limits.read_options())
            .with_context(|| format!("cannot read {}", self.path.display()))
    }
}

/// Reads a file, or standard input for `-`. The error does not name the file.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Store> {
    let read = if path == "-" {
        Store::read_from(std::io::stdin().lock(), options)
    } else {
        Store::open_with(path, options)
    };
    read.map_err(|error| match error {
        ReadError::Limit {
            option: Some(option),
            reason,
            ..
        } => anyhow!("{reason}; --{} raises the limit", option.replace('_', "-")),
        other => anyhow!("{other}"),
    })
}

/// How to read a file and how much of it to accept, from flags or from the `[input]` table.
#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limits {
    /// The encoding of text that is not UTF-8, such as shift_jis or gbk [default: guessed]
    #[arg(long, value_name = "LABEL", help_heading = HEADING)]
    encoding: Option<String>,
    /// Refuse a larger file [default: 8GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = HEADING)]
    #[serde(deserialize_with = "deserialize_size")]
    max_file_size: Option<u64>,
    /// Refuse a gzip or zip file that unpacks to more [default: 4GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = HEADING)]
    #[serde(deserialize_with = "deserialize_size")]
    max_unpacked_size: Option<u64>,
    /// Refuse lists that nest deeper, up to 256 [default: 64]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    max_nesting: Option<u32>,
    /// Refuse a file with more syntax errors [default: 100000]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    max_syntax_errors: Option<u32>,
}

pub const HEADING: &str = "Input and limits";

impl Limits {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        self.apply(&mut options);
        options
    }

    /// Overrides the options that are given.
    pub fn apply(&self, options: &mut ReadOptions) {
        set(&mut options.encoding, self.encoding.clone().map(Some));
        set(&mut options.max_file_size, self.max_file_size);
        set(&mut options.max_unpacked_size, self.max_unpacked_size);
        set(&mut options.max_nesting, self.max_nesting);
        set(&mut options.max_syntax_errors, self.max_syntax_errors);
    }
}

/// Overrides an option if a value is given.
pub fn set<T>(option: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *option = value;
    }
}

fn parse_size(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit: Option<u64> = match text[number.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "kb" => Some(1_000),
        "mb" => Some(1_000_000),
        "gb" => Some(1_000_000_000),
        "k" | "kib" => Some(1 << 10),
        "m" | "mib" => Some(1 << 20),
        "g" | "gib" => Some(1 << 30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), unit) {
        (Ok(number), Some(unit)) if number >= 0.0 => Ok((number * unit as f64) as u64),
        _ => Err("expected a size such as 500MB or 8GiB".into()),
    }
}

fn deserialize_size<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    let text = match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    };
    parse_size(&text)
        .map(Some)
        .map_err(serde::de::Error::custom)
}
