//! Holds each instance against the declarations of its entities.

mod codes;
mod combination;
mod commas;
mod duplicates;
mod messages;
mod values;

use rayon::prelude::*;
use stepwright_slices::Order;

pub use codes::CODES;
pub(super) use combination::explain;
pub(super) use values::Values;

use super::dictionary::{AttributeId, AttributeKind, TypeId, TypeKind};
use super::layout::{Layout, Source};
use super::model::Model;
use crate::{Check, Finding, Impact, Index, Param, ParamView, Severity, ShapeId, Store};
use values::{Fault, Problem};

/// Instances per task. A file with fewer is checked without waking another thread.
const BATCH: usize = 8192;

/// How many further faults of one instance its finding spells out.
const FURTHER_FAULTS: usize = 3;

/// What [`Model::check_structure`] found.
#[derive(Debug, Clone, Default)]
pub struct Structure {
    findings: Vec<Finding>,
    faulty: Vec<(Index, u64)>,
    bits: Vec<u64>,
}

impl Structure {
    /// The slot mask of an instance that is at fault as a whole.
    pub const WHOLE: u64 = u64::MAX;

    /// The findings, sorted: at most one for each instance.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings, moved out.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    /// The instances with an error of structure or syntax, in file order, each with the mask of
    /// its faulty slots. Bit 63 stands for all slots from 63 on.
    pub fn faulty(&self) -> &[(Index, u64)] {
        &self.faulty
    }

    /// Whether an instance is among [`Structure::faulty`].
    #[inline]
    pub fn is_faulty(&self, index: Index) -> bool {
        let word = self.bits.get(index.0 as usize / 64);
        word.is_some_and(|word| word >> (index.0 % 64) & 1 != 0)
    }

    /// The mask of an instance's faulty slots; 0 if it has none.
    #[inline]
    pub fn faulty_slots(&self, index: Index) -> u64 {
        if !self.is_faulty(index) {
            return 0;
        }
        let found = self.faulty.binary_search_by_key(&index, |&(own, _)| own);
        found.map_or(0, |position| self.faulty[position].1)
    }
}

/// A fault of all instances of a shape.
struct ShapeFault {
    code: &'static str,
    message: String,
}

/// What one parameter of a shape must be.
struct Demand {
    declaration: AttributeId,
    /// The first declaration decides how the value is written.
    ty: TypeId,
    /// The types of its redeclarations.
    narrowed: Vec<TypeId>,
    optional: bool,
    derived: bool,
    /// The kind of its type, where that alone decides: it is neither narrowed nor derived.
    plain: Option<&'static TypeKind>,
}

struct Checker<'m> {
    model: &'m Model<'m>,
    values: Values<'m>,
    shapes: Vec<Result<Vec<Demand>, ShapeFault>>,
}

/// An instance's finding, and its faulty slots.
type Verdict = (Index, Option<Finding>, u64);

impl Model<'_> {
    /// Checks every instance against the schema's declarations, but not its rules.
    ///
    /// A broken instance gives one finding, and the instances that refer to it give none. One
    /// with a syntax error gives none either: the store's findings report it, and any
    /// fault of the header.
    pub fn check_structure(&self) -> Structure {
        let checker = Checker::new(self);
        let count = self.store().len();
        let batch = |batch: usize| -> Vec<Verdict> {
            (batch * BATCH..count.min((batch + 1) * BATCH))
                .filter_map(|index| checker.instance(Index(index as u32)))
                .collect()
        };
        let batches: Vec<_> = match count.div_ceil(BATCH) {
            0 | 1 => vec![batch(0)],
            batches => (0..batches).into_par_iter().map(batch).collect(),
        };
        let mut structure = Structure::default();
        for (index, finding, slots) in batches.into_iter().flatten() {
            structure.findings.extend(finding);
            if slots != 0 {
                structure.faulty.push((index, slots));
                structure.bits.resize(index.0 as usize / 64 + 1, 0);
                structure.bits[index.0 as usize / 64] |= 1 << (index.0 % 64);
            }
        }
        structure.findings.order();
        structure
    }

    /// The structure finding of one instance, or else the syntax error that damaged it.
    pub fn check_structure_of(&self, index: Index) -> Option<Finding> {
        let store = self.store();
        if store.is_damaged(index) {
            let mut findings = store.findings().iter();
            let id = Some(store.id(index));
            return findings
                .find(|finding| finding.instance == id && finding.severity == Severity::Error)
                .cloned();
        }
        Checker::new(self).instance(index)?.1
    }
}

impl<'m> Checker<'m> {
    fn new(model: &'m Model<'m>) -> Self {
        let shapes: Vec<_> = (model.store().shapes())
            .map(|shape| {
                let layout = model.shape_layout(shape);
                check_not_user_defined(model.store(), shape)?;
                combination::check(model.dictionary(), layout)?;
                Ok(demands(model, layout))
            })
            .collect();
        // No attribute of a schema takes a user-defined instance, so a reference to one is a fault.
        let is_excused = |shape: &Result<_, ShapeFault>| {
            shape
                .as_ref()
                .is_err_and(|it| it.code != codes::USER_DEFINED)
        };
        let excused = shapes.iter().map(is_excused).collect();
        Self {
            model,
            values: Values::for_structure(model, excused),
            shapes,
        }
    }

    fn instance(&self, index: Index) -> Option<Verdict> {
        let store = self.model.store();
        if store.is_damaged(index) {
            return Some((index, None, Structure::WHOLE));
        }
        let demands = match &self.shapes[store.shape(index).index()] {
            Ok(demands) => demands,
            Err(fault) => return Some(self.shape_verdict(index, fault)),
        };
        let mut faults = Vec::new();
        for (slot, (demand, &param)) in demands.iter().zip(store.params(index)).enumerate() {
            if !self.is_plainly_sound(demand, param)
                && let Err(fault) = self.parameter(demand, param)
            {
                faults.push((slot, demand.declaration, fault));
            }
        }
        (!faults.is_empty()).then(|| self.verdict(index, faults))
    }

    /// The fast way for the references, names and coordinates that make up most of a file.
    #[inline]
    fn is_plainly_sound(&self, demand: &Demand, param: Param) -> bool {
        let store = self.model.store();
        match demand.plain {
            Some(&TypeKind::Entity(entity)) => param
                .as_reference()
                .is_some_and(|it| self.model.layout(it).is(entity)),
            Some(TypeKind::String(None)) => store.view(param) == ParamView::String,
            Some(TypeKind::Aggregate(row)) => self.values.is_plain_row(row, param),
            _ => false,
        }
    }

    #[inline(never)]
    fn parameter(&self, demand: &Demand, param: Param) -> Result<(), Fault> {
        let fault = |problem| Err(Fault::new(problem, demand.ty, param));
        match self.model.store().view(param) {
            ParamView::Derived if demand.derived => return Ok(()),
            ParamView::Unset if demand.derived => return fault(Problem::NotAsterisk),
            ParamView::Unset if demand.optional => return Ok(()),
            _ => {}
        }
        let written = self.values.check(demand.ty, param);
        if written.as_ref().is_err_and(Fault::is_error) {
            return written;
        }
        if demand.derived {
            return fault(Problem::NotAsterisk);
        }
        for &ty in &demand.narrowed {
            self.values.check_narrowed(ty, param)?;
        }
        written
    }

    #[cold]
    fn shape_verdict(&self, index: Index, fault: &ShapeFault) -> Verdict {
        let mut message = fault.message.clone();
        if fault.code == codes::USER_DEFINED {
            return (
                index,
                Some(self.finding(index, fault.code, Severity::Warning, message)),
                0,
            );
        }
        if commas::split_an_attribute(self.model, index) {
            message += commas::CAUSE;
        }
        let finding = self.finding(index, fault.code, Severity::Error, message);
        (index, Some(finding), Structure::WHOLE)
    }

    #[cold]
    fn verdict(&self, index: Index, mut faults: Vec<(usize, AttributeId, Fault)>) -> Verdict {
        faults.order_by_key(|(_, _, fault)| !fault.is_error());
        let errors = faults.iter().filter(|(_, _, fault)| fault.is_error());
        let slots = errors.fold(0, |mask, (slot, ..)| mask | 1 << slot.min(&63));
        let dictionary = self.model.dictionary();
        let mut sentences: Vec<_> = (faults.iter().take(1 + FURTHER_FAULTS))
            .map(|&(_, attribute, ref fault)| {
                let entity = dictionary.entity(dictionary.attribute(attribute).entity);
                let name = dictionary.attribute_name(attribute);
                format!("{}.{name} {}", entity.name, self.values.explain(fault))
            })
            .collect();
        if faults.len() > sentences.len() {
            sentences.push(format!("and {} more", faults.len() - sentences.len()));
        }
        let severity = if slots == 0 {
            Severity::Warning
        } else {
            Severity::Error
        };
        let code = faults[0].2.problem.code();
        let finding = self.finding(index, code, severity, sentences.join("; "));
        (index, Some(finding), slots)
    }

    fn finding(
        &self,
        index: Index,
        code: &'static str,
        severity: Severity,
        message: String,
    ) -> Finding {
        let store = self.model.store();
        let finding = Finding::new(Check::Structure, code, severity, message);
        let finding = finding.at(store.id(index), store.line(index));
        match severity {
            // What is only warned of is read as it was meant.
            Severity::Warning => finding.with_impact(Impact::Form),
            _ => finding,
        }
    }
}

fn check_not_user_defined(store: &Store, shape: ShapeId) -> Result<(), ShapeFault> {
    match store.parts(shape) {
        &[(keyword, _)] if store.keyword(keyword).starts_with('!') => Err(ShapeFault {
            code: codes::USER_DEFINED,
            message: format!(
                "{} is user-defined, so no schema can check it",
                store.keyword(keyword)
            ),
        }),
        _ => Ok(()),
    }
}

fn demands(model: &Model, layout: &Layout) -> Vec<Demand> {
    let dictionary = model.dictionary();
    let redeclarations: Vec<_> = (layout.entities().iter())
        .flat_map(|&entity| dictionary.entity(entity).attributes)
        .map(|&id| dictionary.attribute(id))
        .filter(|own| own.redeclares.is_some() && own.kind != AttributeKind::Derived)
        .collect();
    // Only a binding to a subset of the schema leaves a slot without its attribute.
    (0..layout.slot_count() as u32)
        .map_while(|slot| layout.field(layout.attribute_at(slot)?))
        .map(|field| Demand {
            declaration: field.declaration,
            ty: dictionary.attribute(field.attribute).ty,
            narrowed: (redeclarations.iter().rev())
                .filter(|own| own.redeclares == Some(field.attribute))
                .map(|own| own.ty)
                .collect(),
            optional: field.optional,
            derived: matches!(field.source, Source::Derived(_)),
            plain: (field.declaration == field.attribute).then(|| dictionary.underlying(field.ty)),
        })
        .collect()
}
