//! How much input to accept and how much work to spend, as flags and the configuration say it.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer};
use stepwright_model::ReadOptions;

/// How to read a file and how much of it to accept, from flags or from the `[input]` table.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limits {
    /// The encoding of text that is not UTF-8, such as shift_jis or gbk [default: guessed]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LABEL", help_heading = HEADING))]
    encoding: Option<String>,
    /// Read short entity names by this table, which has lines such as CARTESIAN_POINT,CRTPNT
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE", help_heading = HEADING))]
    pub(crate) short_names: Option<PathBuf>,
    /// Refuse a larger file [default: 8GiB]
    #[cfg_attr(feature = "clap", arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = HEADING))]
    #[serde(deserialize_with = "deserialize_size")]
    max_file_size: Option<u64>,
    /// Refuse a gzip or zip file that unpacks to more [default: 4GiB]
    #[cfg_attr(feature = "clap", arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = HEADING))]
    #[serde(deserialize_with = "deserialize_size")]
    max_unpacked_size: Option<u64>,
    /// Refuse lists that nest deeper, up to 256 [default: 64]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = HEADING))]
    max_nesting: Option<u32>,
    /// Refuse a file with more syntax errors [default: 100000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = HEADING))]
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
        set(&mut options.short_names, self.short_names.clone().map(Some));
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

/// How much work a file may cause, from flags or from the `[limits]` table.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", command(next_help_heading = HEADING))]
pub struct Effort {
    /// Give up on a rule after so many steps, plus 1000 for each instance [default: 50000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    max_steps: Option<u64>,
    /// Give up on a rule whose function calls nest deeper [default: 2000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    max_recursion: Option<u32>,
    /// Give up on a rule that holds more values, plus 4 for each instance [default: 8000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    max_values: Option<usize>,
    /// Do not measure an assembly with more levels [default: 1000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    max_assembly_depth: Option<usize>,
    /// Do not measure an assembly that expands to more components [default: 100000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    max_assembly_instances: Option<u64>,
    /// Follow references to files outside the folder of the file that makes them
    #[cfg_attr(feature = "clap", arg(long))]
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
