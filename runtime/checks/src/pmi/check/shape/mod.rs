//! PMI against the nominal shape that it points at.

mod datums;
mod dimensions;
mod elements;
mod features;
mod fit;
mod holes;
mod readings;
mod relations;
mod stated;

use serde::{Deserialize, Serialize};
use stepwright_model::Impact;
use stepwright_slices::Order;

pub(super) use self::elements::Survey;
use super::{Checker, codes};
use crate::Reason;
use crate::pmi::model::{Datum, DatumTarget, Dimension, Hole, Pmi, Thread, Tolerance};

/// Of a larger feature, pairing every face with every other would take too long.
const MOST_PAIRED: usize = 128;

/// How much of a file's PMI was compared with its shape.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Sizes and locations.
    pub dimensions: Tally,
    /// Geometric tolerances.
    pub tolerances: Tally,
    /// Hole definitions and threads.
    pub holes: Tally,
    /// Each one that was not compared, in that order.
    pub not_compared: Vec<NotCompared>,
}

/// How many items there are of one kind, and how many of them were compared with the shape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// All of them.
    pub total: usize,
    /// Those that were compared, whether they agree or not.
    pub compared: usize,
}

/// An item of PMI that was not compared with the shape.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NotCompared {
    /// Its `#` number.
    pub instance: u64,
    /// As an engineer reads it.
    pub text: String,
    /// Why not.
    pub reason: String,
    /// Whether it states a value that its geometry may contradict, so that the file cannot pass.
    pub withholds_verdict: bool,
}

/// Why an item was not compared.
enum Gap {
    /// The file gives nothing that the shape could contradict.
    NothingToCompare(&'static str),
    /// It does, but the geometry could not be read or has no plain measure.
    Unmeasurable(Reason),
}

impl Gap {
    const NO_GEOMETRY: Self = Self::NothingToCompare("it is tied to no geometry");

    fn unmeasurable(why: &str) -> Self {
        Self::Unmeasurable(Reason::new(why))
    }
}

impl From<Reason> for Gap {
    fn from(reason: Reason) -> Self {
        Self::Unmeasurable(reason)
    }
}

/// Anything that points at the shape.
#[derive(Clone, Copy)]
enum Item<'a> {
    Dimension(&'a Dimension),
    Tolerance(&'a Tolerance),
    Hole(&'a Hole),
    Thread(&'a Thread),
    Datum(&'a Datum),
    Target(&'a DatumTarget),
}

impl<'a> Item<'a> {
    fn all(pmi: &'a Pmi) -> Vec<Self> {
        let mut all: Vec<_> = pmi.dimensions.iter().map(Self::Dimension).collect();
        all.extend(pmi.tolerances.iter().map(Self::Tolerance));
        all.extend(pmi.holes.iter().map(Self::Hole));
        all.extend(pmi.threads.iter().map(Self::Thread));
        all.extend(pmi.datums.iter().map(Self::Datum));
        all.extend(pmi.datum_targets.iter().map(Self::Target));
        all
    }

    /// The shape that its first piece of geometry is in.
    fn representation(self) -> Option<u64> {
        let geometry = match self {
            Self::Dimension(it) => &it.features.first()?.geometry,
            Self::Tolerance(it) => &it.feature.as_ref()?.geometry,
            Self::Hole(it) => &it.geometry,
            Self::Thread(it) => &it.geometry,
            Self::Datum(it) => &it.geometry,
            Self::Target(it) => &it.geometry,
        };
        Some(geometry.first()?.representation)
    }
}

impl Checker<'_, '_> {
    pub(super) fn against_shape(&mut self) {
        let items = Item::all(self.pmi);
        // Part by part, so that the faces of each are read only once.
        let mut order: Vec<_> = (0..items.len()).collect();
        order.order_by_key(|&at| items[at].representation());
        let mut results: Vec<_> = items.iter().map(|_| Ok(())).collect();
        for at in order {
            match items[at] {
                Item::Dimension(it) => results[at] = self.measure(it),
                Item::Tolerance(it) => results[at] = self.suit(it),
                Item::Hole(it) => results[at] = self.measure_hole(it),
                Item::Thread(it) => results[at] = self.measure_thread(it),
                Item::Datum(it) => _ = self.datum_plane(it),
                Item::Target(it) => _ = self.target_position(it),
            }
        }
        let mut tallies = [Tally::default(); 3];
        for (item, result) in items.into_iter().zip(results) {
            let (tally, instance, noun, text) = match item {
                Item::Dimension(it) => (0, it.instance, "dimension", &it.text),
                Item::Tolerance(it) => (1, it.instance, "tolerance", &it.text),
                Item::Hole(it) => (2, it.instance, "hole", &it.text),
                Item::Thread(it) => (2, it.instance, "thread", &it.text),
                Item::Datum(_) | Item::Target(_) => continue,
            };
            self.record(&mut tallies[tally], instance, noun, text, result);
        }
        let comparison = &mut self.report.comparison;
        [
            comparison.dimensions,
            comparison.tolerances,
            comparison.holes,
        ] = tallies;
    }

    fn record(
        &mut self,
        tally: &mut Tally,
        instance: u64,
        noun: &str,
        text: &str,
        result: Result<(), Gap>,
    ) {
        tally.total += 1;
        let (reason, withholds_verdict) = match result {
            Ok(()) => {
                tally.compared += 1;
                return self.report.measured.push(instance);
            }
            Err(Gap::NothingToCompare(why)) => (why.to_owned(), false),
            Err(Gap::Unmeasurable(why)) => (why.to_string(), true),
        };
        let message = format!("{noun} {text} was not compared with the shape: {reason}");
        self.report(&codes::NOT_COMPARED, instance, message).impact = match withholds_verdict {
            true => Impact::Model,
            false => Impact::Form,
        };
        self.report.unmeasured.push((instance, reason.clone()));
        self.report.comparison.not_compared.push(NotCompared {
            instance,
            text: text.to_owned(),
            reason,
            withholds_verdict,
        });
    }
}
