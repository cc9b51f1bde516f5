//! What a check reports.

use std::borrow::Cow;

/// The family of checks that a finding comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
        }
    }
}

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

/// One thing that is wrong with a file. The derived order is the order of reports.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Finding {
    /// The family of checks.
    pub check: Check,
    /// A stable, lower-case code, such as `camera_model.wr1`.
    pub code: Cow<'static, str>,
    /// The file's own `#` number of the instance at fault.
    pub instance: Option<u64>,
    /// The line of that instance or of the faulty text, from 1.
    pub line: Option<u32>,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in one sentence.
    pub message: String,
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
            message: message.into(),
        }
    }

    /// Places the finding at an instance.
    #[must_use]
    pub fn at(mut self, instance: u64, line: u32) -> Self {
        self.instance = Some(instance);
        self.line = Some(line);
        self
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
