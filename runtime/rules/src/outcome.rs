//! What a run of the rules gives.

use std::time::Duration;

use stepwright_model::{Check, CodeInfo, Finding};

/// The codes that the engine reports beside those of the schema's rules.
pub const CODES: &[CodeInfo] = &[LIMIT, CONSTANT];

pub(crate) const CONSTANT: CodeInfo = CodeInfo::new(
    "structure.constant",
    "ISO 10303-21",
    "A name such as #ORIGIN or @PI must be that of a CONSTANT of the schema. One that is stays \
     unchecked: its value is not held against the attribute.",
);

pub(crate) const LIMIT: CodeInfo = CodeInfo::new(
    "rules.limit",
    "ISO 10303-11",
    "A rule must come to an end within the limits on steps, recursion and memory. One that does \
     not has usually met a cycle of references or a schema function that never returns.",
);

/// The result of running a schema's rules.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The violations, sorted.
    pub findings: Vec<Finding>,
    /// How many times a rule was applied to an instance, a value or the population, and decided.
    pub evaluated: u64,
    /// The applications that were not decided, sorted.
    pub unevaluated: Vec<Unevaluated>,
    /// How many applications failed after reading something that the structure checks have
    /// already reported as broken. They are not findings of their own.
    pub blocked: u64,
    /// Those applications, sorted. The tests that compare the engines read them.
    #[doc(hidden)]
    pub blocked_rules: Vec<Blocked>,
    /// The time taken by each rule that ran, slowest first, if it was asked for.
    pub timings: Vec<RuleTiming>,
}

/// A rule that was neither passed nor failed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Unevaluated {
    /// The rule's code.
    pub code: &'static str,
    /// The `#` number of the instance; none for a global rule.
    pub instance: Option<u64>,
    /// Why it was not decided.
    pub reason: &'static str,
}

/// A rule that failed after reading something that is reported as broken. It may hold once that
/// is mended.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Blocked {
    /// The family of checks that its finding would be in.
    pub check: Check,
    /// The rule's code.
    pub code: &'static str,
    /// The `#` number of the instance; none for a global rule.
    pub instance: Option<u64>,
    /// The offenders that a global rule's finding would list.
    pub instances: Vec<u64>,
}

/// What one rule cost.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleTiming {
    /// The rule's code.
    pub code: &'static str,
    /// How many times it was applied.
    pub count: u64,
    /// The steps of all applications, as the limit counts them.
    pub steps: u64,
    /// The time of all applications, summed over threads.
    pub time: Duration,
}

impl RuleTiming {
    pub(crate) fn new(code: &'static str) -> Self {
        Self {
            code,
            count: 0,
            steps: 0,
            time: Duration::ZERO,
        }
    }
}
