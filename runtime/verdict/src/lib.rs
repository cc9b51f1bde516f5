//! The verdict on a STEP file: which schema applies, what the stages find, and what that means.
//!
//! All that decides a verdict is here, so the command line, Rust and Python cannot disagree.
//! Nothing here prints; `stepwright-report` writes a [`Report`]. Programs should depend on the
//! package `stepwright`, which re-exports these types.
//!
//! ```no_run
//! use stepwright_verdict::{Options, StepFile};
//!
//! let report = StepFile::open("bracket.stp")?.check(&Options::default());
//! println!("{report}");
//! # Ok::<(), stepwright_verdict::Error>(())
//! ```

mod baseline;
mod check;
#[allow(missing_docs)]
mod checked;
#[doc(hidden)]
pub mod config;
#[doc(hidden)]
pub mod editions;
mod error;
mod file;
#[doc(hidden)]
pub mod fingerprint;
#[doc(hidden)]
pub mod folders;
mod impact;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod notes;
mod options;
#[doc(hidden)]
pub mod policy;
mod profile;
mod report;
mod stages;
mod terms;
#[doc(hidden)]
pub mod threads;
#[doc(hidden)]
pub mod words;

pub use baseline::Baseline;
#[doc(hidden)]
pub use checked::Checked;
pub use editions::Engine;
pub use error::{Error, ErrorKind};
pub use file::write::{Annotated, Exported, Stamped, Written};
pub use file::{AssemblyTree, Component, PartMesh, PartNode, StepFile};
pub use folders::step_files;
pub use options::Options;
pub use policy::Level;
pub use profile::Profile;
pub use report::{Report, RuleCounts, SchemaUse, Timing, Timings, Unchecked, Unevaluated, Verdict};
pub use stages::Stage;
