//! Whether entities may form one instance (ISO 10303-11, annex B).

use super::{ShapeFault, codes};
use crate::schema::dictionary::{Dictionary, EntityId, SubtypeExpr};
use crate::schema::layout::{Defect, Layout};

/// The code and the words for a defect.
pub(in crate::schema) fn explain(
    dictionary: &Dictionary,
    defect: &Defect,
) -> (&'static str, String) {
    let name = |entity| dictionary.entity(entity).name;
    match *defect {
        Defect::Damaged => (
            codes::UNKNOWN_ENTITY,
            "the instance has a syntax error".to_owned(),
        ),
        Defect::UnknownEntity(ref keyword) => (
            codes::UNKNOWN_ENTITY,
            format!("{keyword} is not an entity of {}", dictionary.name()),
        ),
        Defect::Count {
            entity,
            expected,
            found,
        } => (
            codes::ATTRIBUTE_COUNT,
            format!(
                "{} takes {expected} parameter{}, not {found}",
                name(entity),
                if expected == 1 { "" } else { "s" }
            ),
        ),
        Defect::RepeatedPart(entity) => (
            codes::COMPLEX_INSTANCE,
            format!("the complex instance has {} twice", name(entity)),
        ),
        Defect::MissingSupertype(entity) => (
            codes::COMPLEX_INSTANCE,
            format!("the complex instance lacks the supertype {}", name(entity)),
        ),
    }
}

pub(super) fn check(dictionary: &Dictionary, layout: &Layout) -> Result<(), ShapeFault> {
    let fault = |code, message| Err(ShapeFault { code, message });
    if let Some(defect) = &layout.defect {
        let (code, message) = explain(dictionary, defect);
        return fault(code, message);
    }
    let combination = Combination::new(dictionary, layout);
    if let Some(stranger) = combination.stranger() {
        let related = combination.names(&[combination.leaves[0], stranger]);
        return fault(
            codes::COMPLEX_INSTANCE,
            format!(
                "{} share no supertype, so they cannot be one instance",
                related.join(" and ")
            ),
        );
    }
    for &entity in layout.entities() {
        let info = dictionary.entity(entity);
        if info.is_abstract && combination.leaves.contains(&entity) {
            let message = format!(
                "{} is ABSTRACT: an instance must be of a subtype",
                info.name
            );
            return fault(codes::ABSTRACT_ENTITY, message);
        }
        let broken = (info
            .constraints
            .iter()
            .find_map(|expr| combination.breach(expr)))
        .or_else(|| {
            info.total_over
                .iter()
                .find_map(|list| combination.gap(list))
        });
        if let Some(why) = broken {
            return fault(
                codes::SUBTYPE_CONSTRAINT,
                format!("an instance of {} {why}", info.name),
            );
        }
    }
    Ok(())
}

struct Combination<'a> {
    dictionary: &'a Dictionary,
    layout: &'a Layout,
    /// The entities that have no subtype in the instance.
    leaves: Vec<EntityId>,
}

impl<'a> Combination<'a> {
    fn new(dictionary: &'a Dictionary, layout: &'a Layout) -> Self {
        let mut leaves = layout.entities().to_vec();
        for &entity in layout.entities() {
            leaves.retain(|leaf| !dictionary.entity(entity).supertypes.contains(leaf));
        }
        Self {
            dictionary,
            layout,
            leaves,
        }
    }

    fn names(&self, entities: &[EntityId]) -> Vec<&'static str> {
        let name = |&entity| self.dictionary.entity(entity).name;
        entities.iter().map(name).collect()
    }

    /// A leaf that no chain of subtypes and supertypes joins to the first.
    fn stranger(&self) -> Option<EntityId> {
        let (&first, others) = self
            .leaves
            .split_first()
            .filter(|(_, others)| !others.is_empty())?;
        let mut joined = self.dictionary.lineage(&[first]);
        let mut apart: Vec<_> = (others.iter())
            .map(|&leaf| self.dictionary.lineage(&[leaf]))
            .collect();
        while let Some(position) =
            (apart.iter()).position(|lineage| lineage.iter().any(|entity| joined.contains(entity)))
        {
            joined.extend(apart.remove(position));
        }
        apart.first()?.last().copied()
    }

    /// The entities of an expression that the instance has, each once.
    fn present(&self, expr: &SubtypeExpr) -> Vec<EntityId> {
        let entities = self.layout.entities().iter().copied();
        entities.filter(|&entity| mentions(expr, entity)).collect()
    }

    fn breach(&self, expr: &SubtypeExpr) -> Option<String> {
        let present = self.present(expr);
        if present.is_empty() {
            return None;
        }
        match *expr {
            SubtypeExpr::Entity(_) => None,
            SubtypeExpr::AndOr(operands) => operands.iter().find_map(|own| self.breach(own)),
            SubtypeExpr::And(operands) => {
                match operands.iter().find(|own| self.present(own).is_empty()) {
                    Some(absent) => Some(format!(
                        "that is {} must also be {} (AND)",
                        self.names(&present).join(" and "),
                        self.spell(absent)
                    )),
                    None => operands.iter().find_map(|own| self.breach(own)),
                }
            }
            // This is how a long form writes `a AND b` when `b` is not interfaced.
            SubtypeExpr::OneOf([first, second]) if self.spell(first) == self.spell(second) => {
                let names = self.names(&present).join(" and ");
                Some(format!(
                    "cannot be {names} in this schema (ONEOF with itself)"
                ))
            }
            SubtypeExpr::OneOf(operands) => {
                // An entity may be in several operands; one of them must account for all.
                let covering = (operands.iter())
                    .filter(|own| present.iter().all(|&entity| mentions(own, entity)));
                let fitting = covering
                    .map(|own| self.breach(own))
                    .min_by_key(Option::is_some);
                fitting.unwrap_or_else(|| self.exclusion(&present))
            }
        }
    }

    fn exclusion(&self, present: &[EntityId]) -> Option<String> {
        // Where the schema itself declares a subtype of them all, the file is not to blame.
        let declared = self.leaves.iter().any(|&leaf| {
            let lineage = self.dictionary.lineage(&[leaf]);
            present.iter().all(|entity| lineage.contains(entity))
        });
        (!declared).then(|| {
            format!(
                "cannot be {} at once (ONEOF)",
                self.names(present).join(" and ")
            )
        })
    }

    fn gap(&self, total_over: &[EntityId]) -> Option<String> {
        let covered = total_over.iter().any(|&entity| self.layout.is(entity));
        (!covered).then(|| {
            format!(
                "must be {} (TOTAL_OVER)",
                self.names(total_over).join(" or ")
            )
        })
    }

    fn spell(&self, expr: &SubtypeExpr) -> String {
        let (operands, joint) = match *expr {
            SubtypeExpr::Entity(entity) => return self.dictionary.entity(entity).name.to_owned(),
            SubtypeExpr::And(operands) => (operands, " and "),
            SubtypeExpr::OneOf(operands) | SubtypeExpr::AndOr(operands) => (operands, " or "),
        };
        let operands: Vec<_> = operands.iter().map(|own| self.spell(own)).collect();
        operands.join(joint)
    }
}

fn mentions(expr: &SubtypeExpr, entity: EntityId) -> bool {
    match *expr {
        SubtypeExpr::Entity(own) => own == entity,
        SubtypeExpr::OneOf(operands)
        | SubtypeExpr::And(operands)
        | SubtypeExpr::AndOr(operands) => operands.iter().any(|own| mentions(own, entity)),
    }
}
