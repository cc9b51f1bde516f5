//! Why an accessor has no value.

use std::fmt;

use super::dictionary::{AttributeId, Dictionary};
use super::instance::Instance;
use super::layout::Source;
use super::structure::{self, Values};
use crate::ParamView;

/// An attribute that is missing, `$` or not of its declared type, or a value that it cannot take.
///
/// It prints as `#12 CIRCLE: radius is a string where positive_length_measure is expected`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AttributeError(Box<Detail>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Detail {
    id: u64,
    line: u32,
    instance: String,
    attribute: String,
    cause: String,
}

impl AttributeError {
    /// `cause` goes on from the attribute's name.
    #[doc(hidden)]
    pub fn new(instance: Instance<'_>, attribute: &str, cause: String) -> Self {
        Self(Box::new(Detail {
            id: instance.id(),
            line: instance.line(),
            instance: instance.to_string(),
            attribute: attribute.to_owned(),
            cause,
        }))
    }

    /// Finds out why an explicit attribute could not be decoded.
    #[cold]
    pub(super) fn diagnose(
        instance: Instance<'_>,
        dictionary: &'static Dictionary,
        attribute: AttributeId,
    ) -> Self {
        let model = instance.model().seen_through(dictionary);
        let cause = cause(model.instance(instance.index()), attribute);
        Self::new(instance, dictionary.attribute_name(attribute), cause)
    }

    /// The `#` number of the instance.
    pub fn instance(&self) -> u64 {
        self.0.id
    }

    /// The line of the instance, from 1.
    pub fn line(&self) -> u32 {
        self.0.line
    }

    /// The name of the attribute.
    pub fn attribute(&self) -> &str {
        &self.0.attribute
    }
}

fn cause(instance: Instance<'_>, attribute: AttributeId) -> String {
    let (model, layout) = (instance.model(), instance.layout());
    let (Some(field), Some(raw)) = (layout.field(attribute), instance.raw(layout, attribute))
    else {
        return match (layout.field(attribute), &layout.defect) {
            (Some(field), _) if field.source != Source::Absent => "is not explicit".to_owned(),
            (_, Some(defect)) => {
                let (_, why) = structure::explain(model.dictionary(), defect);
                format!("cannot be read: {why}")
            }
            _ => "is missing".to_owned(),
        };
    };
    if matches!(model.store().view(raw.param), ParamView::Derived) {
        return "is derived (*), so the file holds no value".to_owned();
    }
    let values = Values::for_accessors(model);
    match values.check(field.ty, raw.param) {
        Err(fault) => values.explain(&fault),
        Ok(()) => format!(
            "is {}, which is not of the type asked for",
            values.describe(raw.param)
        ),
    }
}

impl fmt::Display for AttributeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let detail = &self.0;
        write!(
            f,
            "{}: {} {}",
            detail.instance, detail.attribute, detail.cause
        )
    }
}

impl std::error::Error for AttributeError {}
