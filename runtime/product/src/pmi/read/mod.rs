//! From instances to the PMI model.
//!
//! The reader takes whatever it can make sense of. What it had to forgive it records as a
//! departure, for the checks to report; what it could not read goes to `not_understood`.

mod annotations;
mod associations;
mod datums;
mod dimensions;
mod features;
mod frames;
mod holes;
mod links;
mod notes;
mod quantities;
mod tolerances;
mod unknown;
mod views;

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use stepwright_model::{Instance, Model};
use stepwright_slices::Order;

pub use self::links::{Described, Links};
use super::model::{Departure, DepartureKind, NotUnderstood, Pmi};
use super::multimap::distinct;
use super::parameters::{dangling, entity_name, references};
use crate::Context;

/// Reads all the PMI of a file.
///
/// This looks at no face and at no annotation's coordinates, so it costs little beside loading.
pub fn read(cx: &Context<'_>) -> Pmi {
    let reader = Reader {
        cx,
        model: cx.model(),
        links: Links::new(cx.model()),
        not_understood: Notes::new(),
        departures: Notes::new(),
    };
    let dimensions = reader.dimensions();
    let datum_targets = reader.datum_targets();
    let mut pmi = Pmi {
        standards: reader.standards(),
        tolerances: reader.tolerances(&dimensions),
        dimensions,
        datums: reader.datums(&datum_targets),
        datum_targets,
        holes: reader.holes(),
        threads: reader.threads(),
        surface_textures: reader.surface_textures(),
        notes: reader.notes(),
        ..Pmi::default()
    };
    reader.presentation(&mut pmi);
    reader.list_unknown_entities();
    pmi.not_understood = reader.not_understood.sorted();
    pmi.departures = reader.departures.sorted();
    pmi
}

struct Reader<'a, 'm> {
    cx: &'a Context<'m>,
    model: &'m Model<'m>,
    links: Links<'m>,
    not_understood: Notes<NotUnderstood>,
    departures: Notes<Departure>,
}

/// What any thread may note on the way.
struct Notes<T>(Mutex<Vec<T>>);

impl<T: Ord> Notes<T> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn add(&self, note: T) {
        (self.0.lock().unwrap_or_else(PoisonError::into_inner)).push(note);
    }

    fn sorted(self) -> Vec<T> {
        distinct(self.0.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl<'m> Reader<'_, 'm> {
    fn not_understood(&self, instance: Instance<'_>, reason: impl Display) {
        self.not_understood.add(NotUnderstood {
            instance: instance.id(),
            entity: entity_name(instance),
            reason: reason.to_string(),
        });
    }

    /// The value; or nothing, with `owner` listed as not understood.
    fn or_list<T>(&self, owner: Instance<'_>, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|why| self.not_understood(owner, why)).ok()
    }

    /// What an attribute refers to. If some of it is missing, `owner` is listed as not understood.
    fn referenced(&self, owner: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
        if let Some(id) = dangling(owner, attribute) {
            let reason = format!("{attribute} refers to #{id}, which is not in the file");
            self.not_understood(owner, reason);
        }
        references(owner, attribute)
    }

    fn departure(&self, kind: DepartureKind, instance: Instance<'_>, message: String) {
        self.departures.add(Departure {
            kind,
            instance: instance.id(),
            message,
        });
    }
}

/// Instances in order of their numbers, which need not be the file's order.
fn by_number<'m, T: stepwright_model::Entity<'m>>(model: &'m Model<'m>) -> Vec<T> {
    let mut all: Vec<T> = model.all().collect();
    all.order_by_key(|entity| entity.untyped().id());
    all
}

/// Reads each item, in order. Threads are worth waking only for thousands.
fn read_each<T: Copy + Sync, U: Send>(items: &[T], read: impl Fn(T) -> U + Sync) -> Vec<U> {
    const SHARE: usize = 1024;
    if items.len() < 2 * SHARE {
        return items.iter().map(|&item| read(item)).collect();
    }
    // The results are large, and rayon writes them in place.
    let items = items.par_iter().with_min_len(SHARE);
    items.map(|&item| read(item)).collect()
}
