//! Which findings are allowed, warned of or denied.

use anyhow::{Result, ensure};
use serde::Deserialize;
use stepwright_model::{Check, Severity};
use stepwright_slices::Order;

/// Patterns by the level that they set, from flags or from the `[findings]` table.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "clap", command(next_help_heading = "Findings"))]
pub struct Levels {
    /// Drop findings that match: a code, a pattern such as 'pmi.*', or a check such as 'global'
    #[cfg_attr(
        feature = "clap",
        arg(short = 'A', long, value_name = "PATTERN", value_delimiter = ',')
    )]
    allow: Vec<String>,
    /// Make findings that match warnings
    #[cfg_attr(
        feature = "clap",
        arg(short = 'W', long, value_name = "PATTERN", value_delimiter = ',')
    )]
    warn: Vec<String>,
    /// Make findings that match errors; 'warnings' matches every warning
    #[cfg_attr(
        feature = "clap",
        arg(short = 'D', long, value_name = "PATTERN", value_delimiter = ',')
    )]
    deny: Vec<String>,
}

/// What a setting makes of the findings that it matches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// They are dropped.
    Allow,
    /// They are warnings.
    Warn,
    /// They are errors.
    Deny,
}

impl Levels {
    /// Puts these settings before those that a policy has.
    pub fn apply(&self, policy: &mut Policy) -> Result<()> {
        let lists = [
            (&self.deny, Level::Deny),
            (&self.warn, Level::Warn),
            (&self.allow, Level::Allow),
        ];
        let mut settings = Vec::new();
        for (patterns, level) in lists {
            settings.extend(patterns.iter().map(|pattern| (pattern.as_str(), level)));
        }
        policy.set(&settings)
    }
}

/// The user's say on severities.
#[derive(Debug, Clone, Default)]
pub struct Policy {
    /// The one that wins comes first.
    settings: Vec<(String, Option<Severity>)>,
}

impl Policy {
    /// These beat the settings so far. Among them the most exact pattern wins, then the first.
    pub fn set(&mut self, settings: &[(&str, Level)]) -> Result<()> {
        let mut new = Vec::new();
        for (pattern, level) in settings {
            let pattern = pattern.trim().to_ascii_lowercase();
            let valid = |c: char| c.is_ascii_alphanumeric() || "_.*".contains(c);
            ensure!(
                !pattern.is_empty() && pattern.chars().all(valid),
                "`{pattern}` is not a code or a pattern, such as `camera_model.wr1` or `pmi.*`"
            );
            let severity = match level {
                Level::Allow => None,
                Level::Warn => Some(Severity::Warning),
                Level::Deny => Some(Severity::Error),
            };
            new.push((pattern, severity));
        }
        new.order_by_key(|(pattern, _)| std::cmp::Reverse(exactness(pattern)));
        self.settings.splice(..0, new);
        Ok(())
    }

    /// The severity that a finding gets, or `None` if it is allowed.
    pub fn severity(&self, check: Check, code: &str, own: Severity) -> Option<Severity> {
        let family = code.split('.').next().unwrap_or(code);
        let applies = |pattern: &str| {
            matches(pattern, code)
                || pattern == family
                || pattern == check.as_str()
                || (pattern == "warnings" && own == Severity::Warning)
        };
        let setting = self.settings.iter().find(|(pattern, _)| applies(pattern));
        setting.map_or(Some(own), |(_, level)| *level)
    }
}

fn exactness(pattern: &str) -> (bool, usize) {
    let is_code = pattern.contains('.') && !pattern.contains('*');
    match pattern {
        "warnings" | "syntax" | "structure" | "where" | "unique" | "inverse" | "global"
        | "properties" | "pmi" | "supplemental" | "shape" => (false, 1),
        _ => (is_code, pattern.bytes().filter(|&b| b != b'*').count()),
    }
}

/// Whether `text` fits a pattern in which `*` stands for any characters.
pub fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == text;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(start).and_then(|t| t.strip_suffix(end));
    let find = |left: &'_ str| {
        middle
            .split('*')
            .try_fold(0, |at, run| Some(at + left[at..].find(run)? + run.len()))
    };
    inner.and_then(find).is_some()
}
