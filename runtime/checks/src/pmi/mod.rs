//! Product and manufacturing information: dimensions, tolerances, datums and their presentation.
//!
//! [`read`](read()) gives one [`Pmi`] model, whether the file has the form of AP203e2 and AP214, of
//! AP242 or of AP224. [`check`](check()) holds it against the practices, its validation properties
//! and the shape. [`graphics`](graphics()) gives the lines and triangles of one annotation.
//!
//! ```
//! use stepwright_checks::{Context, pmi};
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::read(
//!     "ISO-10303-21; HEADER;
//!      FILE_DESCRIPTION((''), '2;1');
//!      FILE_NAME('', '', (''), (''), '', '', '');
//!      FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
//!      ENDSEC; DATA;
//!      #1 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI., .METRE.));
//!      #2 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05), #1);
//!      #3 = SHAPE_ASPECT('top', $, $, .T.);
//!      #4 = DATUM('', $, $, .F., 'A');
//!      #5 = DATUM_REFERENCE(1, #4);
//!      #6 = PARALLELISM_TOLERANCE('', '', #2, #3, (#5));
//!      ENDSEC; END-ISO-10303-21;",
//! )?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let cx = Context::new(&model);
//!
//! let pmi = pmi::read(&cx);
//! let tolerance = &pmi.tolerances[0];
//! assert_eq!(tolerance.kind, pmi::ToleranceType::Parallelism);
//! assert_eq!(tolerance.text, "∥ | 0.05 | A");
//!
//! // Nothing says where datum A is, or which faces are the top.
//! let findings = pmi::check(&cx, &pmi).findings;
//! let codes: Vec<_> = findings.iter().map(|finding| &*finding.code).collect();
//! assert_eq!(codes, ["pmi.datum_without_feature", "pmi.no_geometry", "pmi.not_compared"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod validation;
mod wording;

pub use check::codes::CODES;
pub use check::{Comparison, NotCompared, PmiReport, Tally, check};
#[doc(hidden)]
pub use check::{check_with_counts, unread_impact};
pub use stepwright_product::pmi::*;
#[doc(hidden)]
pub use validation::{is_left_unchecked, property_impact};
