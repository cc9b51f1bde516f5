//! Checks STEP (ISO 10303) files, and answers "can I use this file?".
//!
//! This is the one crate that a program needs. The `stepwright` command is a client of it, so
//! both give the same verdict.
//!
//! ```no_run
//! use stepwright::{Options, StepFile};
//!
//! let report = StepFile::open("bracket.stp")?.check(&Options::default());
//! println!("{report}");
//! for finding in &report.findings {
//!     println!("  {finding}");
//! }
//! # Ok::<(), stepwright::Error>(())
//! ```

// The command line names the facade as any client does.
#[cfg(feature = "cli")]
extern crate self as stepwright;

#[cfg(feature = "cli")]
mod command_line;

#[cfg(feature = "cli")]
use command_line::{batch, input, output, status::Status, terminal, written};
pub use stepwright_checks::compare::{
    Change, CompareOptions, Comparison, Difference, DifferenceKind, Location, Uncompared,
};
pub use stepwright_checks::{
    Grade, Property, Thresholds, Value, pmi, properties, shape, supplemental,
};
pub use stepwright_model::{Check, Finding, Impact, ReadOptions, Severity};
pub use stepwright_product::info::Info;
pub use stepwright_product::{Context, assembly, info, measure, units};
pub use stepwright_report::Format;
pub use stepwright_verdict::{
    Annotated, AssemblyTree, Baseline, Component, Engine, Error, ErrorKind, Exported, Level,
    Options, PartMesh, PartNode, Profile, Report, RuleCounts, SchemaUse, Stage, Stamped, StepFile,
    Timing, Timings, Unchecked, Unevaluated, Verdict, Written, step_files,
};
pub use {
    stepwright_authoring as authoring, stepwright_common as common,
    stepwright_geometry as geometry, stepwright_manufacturing as manufacturing,
    stepwright_model as model, stepwright_rules as rules,
};

/// What the binary, the Python package and the tests need besides. It changes with them.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::command_line::run_command_line;
    pub use stepwright_report::writer::{Sink, Tally, Writer};
    #[cfg(feature = "xlsx")]
    pub use stepwright_report::xlsx;
    pub use stepwright_report::{
        compare, html, human, info, json, junit, paint, sarif, table, text,
    };
    pub use stepwright_verdict::{
        Checked, config, editions, folders, limits, notes, policy, threads, words,
    };
    pub use {
        stepwright_checks as checks, stepwright_express as express,
        stepwright_interpreter as interpreter,
    };
}
