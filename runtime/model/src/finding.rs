//! What a check reports.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

/// The family of checks that a finding comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Check {
    /// The Part 21 grammar.
    Syntax,
    /// Entities, attributes and references against the schema's declarations.
    Structure,
    /// A WHERE rule of an entity or a defined type.
    Where,
    /// A UNIQUE rule.
    Unique,
    /// The cardinality of an INVERSE attribute.
    Inverse,
    /// A global RULE.
    Global,
    /// Validation properties.
    Properties,
    /// Product and manufacturing information.
    Pmi,
    /// Supplemental geometry.
    Supplemental,
    /// Solids, faces, meshes and the product structure that places them.
    Shape,
}

impl Check {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Structure => "structure",
            Self::Where => "where",
            Self::Unique => "unique",
            Self::Inverse => "inverse",
            Self::Global => "global",
            Self::Properties => "properties",
            Self::Pmi => "pmi",
            Self::Supplemental => "supplemental",
            Self::Shape => "shape",
        }
    }
}

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing; nothing is wrong.
    Note,
    /// Suspect, but no reason to refuse the file.
    Warning,
    /// The file breaks its schema or a practice.
    Error,
}

impl Severity {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a finding means for whoever receives the file. The greatest comes last.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Impact {
    /// Only the letter of the standard or practice is broken.
    Form,
    /// Colours, views or graphics may differ.
    Presentation,
    /// A receiver may get another shape, size, assembly or tolerance, or none.
    #[default]
    Model,
}

impl Impact {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Form => "form",
            Self::Presentation => "presentation",
            Self::Model => "model",
        }
    }
}

macro_rules! display_by_name {
    ($($kind:ty),*) => {$(
        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.as_str())
            }
        }
    )*};
}
display_by_name!(Check, Severity, Impact);

/// One thing that is wrong with a file. Findings sort by check, code and place.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Finding {
    /// The family of checks.
    pub check: Check,
    /// A stable, lower-case code, such as `camera_model.wr1`.
    pub code: Cow<'static, str>,
    /// How much it matters.
    pub severity: Severity,
    /// What it means for a receiver. It is [`Impact::Model`] until someone has judged it; the
    /// findings of the reader and of a schema are judged when they become part of a verdict.
    #[cfg_attr(feature = "serde", serde(default))]
    pub impact: Impact,
    /// The file's own `#` number of the instance at fault.
    pub instance: Option<u64>,
    /// The line of that instance or of the faulty text, from 1.
    pub line: Option<u32>,
    /// What is wrong, in one sentence.
    pub message: String,
    /// The size of the fault, such as the width of a gap, in millimetres.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub size: Option<f64>,
    /// All that it is about, where that is several: the offenders of a global rule, or the free
    /// edges of a shell.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    pub instances: Vec<u64>,
}

impl Finding {
    /// A finding about the file as a whole.
    pub fn new(
        check: Check,
        code: impl Into<Cow<'static, str>>,
        severity: Severity,
        message: impl Into<String>,
    ) -> Self {
        Self {
            check,
            code: code.into(),
            instance: None,
            line: None,
            severity,
            impact: Impact::Model,
            message: message.into(),
            size: None,
            instances: Vec::new(),
        }
    }

    /// Places the finding at an instance.
    #[must_use]
    pub fn at(mut self, instance: u64, line: u32) -> Self {
        self.instance = Some(instance);
        self.line = Some(line);
        self
    }

    /// Says what the finding means for a receiver.
    #[must_use]
    pub fn with_impact(mut self, impact: Impact) -> Self {
        self.impact = impact;
        self
    }

    fn key(&self) -> impl Ord {
        (
            (self.check, &*self.code, self.instance, self.line),
            (self.severity, &self.message, self.impact, &self.instances),
            self.size.map(f64::to_bits),
        )
    }
}

impl PartialEq for Finding {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Finding {}

impl PartialOrd for Finding {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Finding {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

/// Such as `error camera_model.wr1 at #23, line 51: …`.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.severity, self.code)?;
        match (self.instance, self.line) {
            (Some(instance), Some(line)) => write!(f, " at #{instance}, line {line}")?,
            (Some(instance), None) => write!(f, " at #{instance}")?,
            (None, Some(line)) => write!(f, " at line {line}")?,
            (None, None) => {}
        }
        write!(f, ": {}", self.message)
    }
}

/// What a finding's code means. Each family of built-in checks lists its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeInfo {
    /// The code, such as `structure.dangling_reference`.
    pub code: &'static str,
    /// The standard or practice, and its section.
    pub source: &'static str,
    /// What the check demands, in plain words.
    pub meaning: &'static str,
}

impl CodeInfo {
    /// Describes a code.
    pub const fn new(code: &'static str, source: &'static str, meaning: &'static str) -> Self {
        Self {
            code,
            source,
            meaning,
        }
    }
}
