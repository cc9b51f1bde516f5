//! Reads, holds and writes STEP (ISO 10303-21) files.
//!
//! A [`Store`] holds a file's instances and knows no schema. A [`Model`] is a store seen through a
//! schema's [`Dictionary`], which is what generated types read from. A [`Document`] is a new file,
//! or a set of changes to a store.
//!
//! A store never changes, so any number of models and threads can share it. What is wrong *in* a
//! file is a [`Finding`] or an [`AttributeError`]; only input that cannot be read at all is a
//! [`ReadError`].
//!
//! ```
//! use stepwright_model::{Document, Header, Record, Store};
//!
//! let mut document = Document::new(Header::new("AUTOMOTIVE_DESIGN"));
//! let id = document.add(Record::simple("cartesian_point", ["tip".into(), [0.0, 1.5].into()]));
//!
//! let store = Store::read(document.to_bytes()?)?;
//! let point = store.find(id).unwrap();
//! assert_eq!(store.source(point), "#1=CARTESIAN_POINT('tip',(0.,1.5));");
//! assert!(store.findings().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod finding;
mod header;
mod read;
pub mod schema;
mod store;
mod value;
mod write;

pub use finding::{Check, CodeInfo, Finding, Impact, Severity};
pub use header::{Anchor, DataSection, ExternalReference, Header, Sections};
pub use read::{READ_CODES, ReadError, ReadOptions};
#[doc(hidden)]
pub use read::{ZipMember, text_file};
pub use schema::{AttributeError, Binary, Dictionary, Entity, Instance, List, Logical, Model, Ref};
pub use store::{Index, KeywordId, Param, ParamView, ShapeId, Store, Use};
pub use value::{Record, RecordPart, Value};
#[doc(hidden)]
pub use write::inputs;
pub use write::{Document, write_atomically};
