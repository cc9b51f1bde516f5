//! Writes PMI in the form that an application protocol has for it.
//!
//! What a protocol cannot hold is left out and named by [`Writer::take_losses`]: `annotate`
//! refuses it, and the AP224 export lists it.

mod aspects;
mod datums;
mod dimensions;
mod measures;
mod tolerances;
mod words;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::pmi;
use stepwright_common::owned as step;
use stepwright_geometry::DVec3;
use stepwright_model::{Document, Header, Record};

pub use datums::{Reference, Target};
pub use dimensions::Dimension;
pub use measures::{Measure, Unit};
pub use tolerances::Tolerance;

/// The form of PMI to write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Ap203e2,
    Ap214,
    Ap224,
    Ap242,
}

impl Dialect {
    pub fn is_ap224(header: &Header) -> bool {
        let schema = header.schemas.first();
        let declared = schema.and_then(|schema| stepwright_catalog::resembled(schema));
        declared.is_some_and(|declared| declared.edition.protocol == "AP224")
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Ap203e2 => "AP203 edition 2",
            Self::Ap214 => "AP214",
            Self::Ap224 => "AP224",
            Self::Ap242 => "AP242",
        }
    }
}

/// A face, an edge, a vertex or a piece of supplemental geometry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub id: u64,
    /// The representation that holds it.
    pub representation: u64,
    pub is_face: bool,
}

impl From<&pmi::Geometry> for Item {
    fn from(geometry: &pmi::Geometry) -> Self {
        Self {
            id: geometry.instance,
            representation: geometry.representation,
            is_face: geometry.kind == pmi::GeometryKind::Face,
        }
    }
}

/// The part that PMI is written on.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    /// Its `product_definition_shape`.
    pub shape: u64,
    /// The context of its geometry.
    pub context: u64,
    /// The millimetres in that context's unit of length.
    pub scale: f64,
}

pub struct Writer<'d, 's> {
    pub document: &'d mut Document<'s>,
    dialect: Dialect,
    site: Site,
    units: FxHashMap<Unit, u64>,
    /// The feature that stands for each set of items, and whether it is a datum feature.
    features: FxHashMap<(Vec<Item>, bool), u64>,
    /// Each representation with an item or a feature that a usage has in it.
    usages: FxHashSet<(u64, u64)>,
    datums: FxHashMap<String, (u64, Vec<Item>)>,
    systems: FxHashMap<Vec<Reference>, u64>,
    system_names: FxHashSet<String>,
    losses: Vec<String>,
}

impl<'d, 's> Writer<'d, 's> {
    pub fn new(document: &'d mut Document<'s>, dialect: Dialect, site: Site) -> Self {
        Self {
            document,
            dialect,
            site,
            units: FxHashMap::default(),
            features: FxHashMap::default(),
            usages: FxHashSet::default(),
            datums: FxHashMap::default(),
            systems: FxHashMap::default(),
            system_names: FxHashSet::default(),
            losses: Vec::new(),
        }
    }

    /// What has been left out since the last call, each as a noun phrase.
    pub fn take_losses(&mut self) -> Vec<String> {
        std::mem::take(&mut self.losses)
    }

    fn lose(&mut self, what: impl Into<String>) {
        self.losses.push(what.into());
    }

    pub fn add(&mut self, record: impl Into<Record>) -> u64 {
        self.document.add(record)
    }

    /// A point that is given in millimetres.
    pub fn point(&mut self, point: DVec3) -> u64 {
        let coordinates = (point / self.site.scale + 0.0).to_array().to_vec();
        self.add(step::CartesianPoint {
            name: String::new(),
            coordinates,
        })
    }

    pub fn direction(&mut self, direction: DVec3) -> u64 {
        self.add(step::Direction {
            name: String::new(),
            direction_ratios: (direction + 0.0).to_array().to_vec(),
        })
    }

    pub fn placement(&mut self, name: &str, [origin, z, x]: [DVec3; 3]) -> u64 {
        let (location, axis, reference) =
            (self.point(origin), self.direction(z), self.direction(x));
        self.add(step::Axis2Placement3d {
            name: name.into(),
            location,
            axis: Some(axis),
            ref_direction: Some(reference),
        })
    }
}
