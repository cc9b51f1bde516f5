//! Reads, holds and writes STEP (ISO 10303-21) files.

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
pub use schema::{AttributeError, Binary, Dictionary, Entity, Instance, List, Logical, Model};
pub use store::{Index, KeywordId, Param, ParamView, ShapeId, Store, Use};
pub use value::{Record, RecordPart, Value};
#[doc(hidden)]
pub use write::inputs;
pub use write::{Document, write_atomically};
