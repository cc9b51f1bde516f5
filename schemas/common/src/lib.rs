//! The entities that AP203, AP214 and AP242 share, as Rust types.
//!
//! Code written against them reads files of all three, with no ISO schema at hand:
//!
//! ```
//! use stepwright_common::{CartesianPoint, DICTIONARY, Polyline};
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::read(
//!     "ISO-10303-21; HEADER;
//!      FILE_DESCRIPTION((''), '2;1');
//!      FILE_NAME('', '', (''), (''), '', '', '');
//!      FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
//!      ENDSEC; DATA;
//!      #1 = CARTESIAN_POINT('start', (0., 0., 0.));
//!      #2 = CARTESIAN_POINT('end', (3., 4., 0.));
//!      #3 = POLYLINE('edge', (#1, #2));
//!      ENDSEC; END-ISO-10303-21;",
//! )?;
//! let model = Model::bind_with(&store, &DICTIONARY, None);
//!
//! let end = model.all::<CartesianPoint>().last().unwrap();
//! assert_eq!(end.coordinates()?.to_vec(), [3.0, 4.0, 0.0]);
//! let edge = end.users::<Polyline>().next().unwrap();
//! assert_eq!((edge.id(), edge.points()?.len()), (3, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The schema has no rules, and only the entities that stepwright's checks read and write. Give
//! `Model::bind_with` the dictionary of the file's own edition, and instances of other subtypes
//! are seen as their nearest ancestors here.
//!
//! An entity here has the name and the parameters that it has in the editions. So `cast` takes an
//! instance from an edition's type to the one here, and back.
//!
//! The feature `typed` adds forms for writing whose references carry their entity type.

include!(concat!(env!("OUT_DIR"), "/common.rs"));
