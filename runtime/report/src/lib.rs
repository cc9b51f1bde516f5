//! Writes the verdict on STEP files as text, JSON, JUnit, SARIF, a page or a workbook.
//!
//! A format decides nothing: severities, impacts and the verdict are all in the
//! [`Report`](stepwright_verdict::Report). Text from a file is never trusted, in any format.
//!
//! ```no_run
//! use stepwright_report::Format;
//! use stepwright_verdict::{Options, StepFile};
//!
//! let file = StepFile::open("bracket.stp")?;
//! let report = file.check(&Options::default());
//! Format::Human.write(&report, Some(&file), std::io::stdout())?;
//! # Ok::<(), stepwright_verdict::Error>(())
//! ```

mod callouts;
#[doc(hidden)]
pub mod compare;
mod coverage;
mod facts;
mod format;
mod groups;
#[doc(hidden)]
pub mod html;
#[doc(hidden)]
pub mod human;
#[doc(hidden)]
pub mod info;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod junit;
#[doc(hidden)]
pub mod paint;
#[doc(hidden)]
pub mod sarif;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod writer;
#[cfg(feature = "xlsx")]
#[doc(hidden)]
pub mod xlsx;

pub use format::Format;
use writer::{Sink, Tally, Writer};
