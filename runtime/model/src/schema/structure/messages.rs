//! Faulty values in words.

use super::commas;
use super::values::{Fault, Problem, Values, sizes};
use crate::schema::decode::Binary;
use crate::schema::dictionary::TypeKind;
use crate::{Param, ParamView};

/// Longer enumerations are named, not listed.
const LISTED_ITEMS: usize = 8;

impl Values<'_> {
    /// A sentence that goes on from the attribute's name.
    pub fn explain(&self, fault: &Fault) -> String {
        let predicate = self.predicate(fault);
        if fault.path.is_empty() {
            return predicate;
        }
        let path: Vec<_> = (fault.path.iter().rev())
            .map(|position| (position + 1).to_string())
            .collect();
        format!("element {} {predicate}", path.join(", "))
    }

    fn predicate(&self, fault: &Fault) -> String {
        let (store, dictionary) = (self.model.store(), self.model.dictionary());
        let (found, expected) = (self.describe(fault.param), dictionary.describe(fault.ty));
        match (fault.problem, *dictionary.underlying(fault.ty)) {
            (Problem::Unset, _) => format!("is $ but is not OPTIONAL: {expected} is expected"),
            (Problem::Asterisk, _) => format!("is * but is not derived: {expected} is expected"),
            (Problem::Dangling, _) => format!("refers to {found}, which is not in the file"),
            (Problem::NotAsterisk, _) => format!("is derived, so it must be *, not {found}"),
            (Problem::NotInSelect, _) => {
                format!("is {found}, which the SELECT {expected} does not admit")
            }
            (Problem::NotInEnumeration, TypeKind::Enumeration(items)) => {
                let sentence = format!("is {found}, which is not an item of {expected}");
                if items.len() > LISTED_ITEMS {
                    return sentence;
                }
                let items: Vec<_> = items.iter().map(|&item| dictionary.symbol(item)).collect();
                format!("{sentence} ({})", items.join(", "))
            }
            (Problem::Size, TypeKind::Aggregate(aggregate)) => {
                let size = store.list(fault.param).len();
                let allowed = match sizes(&aggregate) {
                    (least, Some(most)) if least == most => format!("exactly {least}"),
                    (least, Some(most)) => format!("{least} to {most}"),
                    (least, None) => format!("at least {least}"),
                };
                let plural = if size == 1 { "" } else { "s" };
                let is_split = sizes(&aggregate).1.is_some_and(|most| size as i64 > most)
                    && commas::split_an_element(
                        self.model,
                        aggregate.element,
                        store.list(fault.param),
                    );
                let cause = if is_split { commas::CAUSE } else { "" };
                format!("has {size} element{plural}, but {expected} takes {allowed}{cause}")
            }
            (Problem::Repeated(first, second), _) => format!(
                "has {} twice, as elements {} and {}, but those of {expected} must differ",
                self.describe(store.list(fault.param)[first as usize]),
                first + 1,
                second + 1
            ),
            (
                Problem::Width,
                kind @ (TypeKind::String(Some(width)) | TypeKind::Binary(Some(width))),
            ) => {
                let text = store.text(fault.param);
                let (length, unit) = match kind {
                    TypeKind::String(_) => (text.chars().count(), "characters"),
                    _ => (Binary(text).bits().count(), "bits"),
                };
                let limit = if width.fixed { "exactly" } else { "at most" };
                format!(
                    "has {length} {unit}, but {expected} takes {limit} {}",
                    width.length
                )
            }
            (Problem::IntegerForReal, _) => {
                format!("is {found}, but a REAL is written with a point")
            }
            (_, TypeKind::Select(_)) => {
                format!(
                    "is {found} where an instance or a typed value of the SELECT {expected} is expected"
                )
            }
            _ => format!("is {found} where {expected} is expected"),
        }
    }

    /// A parameter in a few words.
    pub fn describe(&self, param: Param) -> String {
        let store = self.model.store();
        match store.view(param) {
            ParamView::Unset => "$".to_owned(),
            ParamView::Derived => "*".to_owned(),
            ParamView::Integer(value) => format!("the integer {value}"),
            ParamView::Real(value) => format!("the real {value:?}"),
            ParamView::String => "a string".to_owned(),
            ParamView::Binary => "a binary".to_owned(),
            ParamView::Enumeration(item) => format!(".{}.", store.keyword(item)),
            ParamView::Reference(index) => self.model.instance(index).to_string(),
            ParamView::Dangling(id) => format!("#{id}"),
            ParamView::List => "a list".to_owned(),
            ParamView::Typed(keyword, _) => format!("{}(...)", store.keyword(keyword)),
            _ => "a reference to another file".to_owned(),
        }
    }
}
