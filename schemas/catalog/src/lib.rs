//! The known editions of the STEP application protocols, and where their schemas are found.
//!
//! ```
//! use stepwright_catalog::{Search, declared};
//!
//! let header = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 3 1 4 }";
//! let edition = declared(header).unwrap().edition;
//! assert_eq!(edition.name, "ap242e2");
//!
//! // The declared edition if it is at hand, else the nearest one that is.
//! let search = Search::from_env();
//! if let Some(schema) = edition.nearest().find_map(|edition| search.load(edition).ok()) {
//!     println!("{} is at {}", schema.edition.name, schema.path.display());
//! }
//! ```
//!
//! `sources.toml` is the one list of editions, and [`declared`] the one reading of `FILE_SCHEMA`.
//! A text is given out as an edition only if it has the pinned hash. This crate downloads nothing.

pub mod build;
mod header;
mod search;

pub use header::{Declared, declared, resembled};
pub use search::{Located, Missing, Search, cache_dir, sha256};

/// One edition of an application protocol, pinned by its hash.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edition {
    /// Such as `ap242e3`: the stem of its file and the name of its Cargo feature.
    pub name: &'static str,
    /// Such as `AP242`.
    pub protocol: &'static str,
    /// Its number among the editions of that protocol.
    pub number: u8,
    /// What it is, in a line.
    pub title: &'static str,
    /// The names that `FILE_SCHEMA` gives it, the schema's own first.
    pub headers: &'static [&'static str],
    /// The versions in its object identifier, where editions share a name.
    pub versions: &'static [u32],
    /// Whether the default build compiles it in.
    pub default: bool,
    /// The [`sha256`] of its text.
    pub sha256: &'static str,
    /// Where its text is published.
    pub url: &'static str,
    /// The versions that, with a fraction, mean a draft of it.
    draft_versions: &'static [u32],
    /// The names in `FILE_SCHEMA` of the drafts that it stands in for.
    drafts: &'static [&'static str],
    /// Its file in the crate `iso-10303`, or empty.
    packaged: &'static str,
}

static EDITIONS: &[Edition] = &include!(concat!(env!("OUT_DIR"), "/editions.rs"));

/// All editions; those of one protocol oldest first.
pub fn editions() -> &'static [Edition] {
    EDITIONS
}

/// The edition of this name, in either case.
pub fn edition(name: &str) -> Option<&'static Edition> {
    (EDITIONS.iter()).find(|edition| edition.name.eq_ignore_ascii_case(name))
}

/// The edition that has this text.
pub fn identify(text: &[u8]) -> Option<&'static Edition> {
    let hash = sha256(text);
    EDITIONS.iter().find(|edition| edition.sha256 == hash)
}

impl Edition {
    fn family(&self) -> impl DoubleEndedIterator<Item = &'static Self> {
        (EDITIONS.iter()).filter(|other| other.protocol == self.protocol)
    }

    /// The later editions of its protocol, oldest first.
    pub fn later(&self) -> impl Iterator<Item = &'static Self> {
        self.family()
            .skip_while(move |&other| other != self)
            .skip(1)
    }

    /// The editions to check its files against, best first: itself, the later ones, which mostly
    /// add to it, then the earlier ones.
    pub fn nearest(&self) -> impl Iterator<Item = &'static Self> {
        let earlier = self.family().rev().skip_while(move |&other| other != self);
        (self.family().skip_while(move |&other| other != self)).chain(earlier.skip(1))
    }

    /// The name of its file in a search path or the store.
    pub fn file_name(&self) -> String {
        format!("{}.exp", self.name)
    }
}
