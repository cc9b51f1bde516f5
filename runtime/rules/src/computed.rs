//! The values of derived attributes, for programs.

use stepwright_model::schema::{AttributeId, Instance, Logical, Source};

use crate::eval::{Cx, Shared, Tag, Value};
use crate::{Options, Program};

/// The value of a derived attribute. It may be one that the file does not hold.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Computed<'m> {
    /// `?`.
    Indeterminate,
    /// A BOOLEAN or LOGICAL.
    Logical(Logical),
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// A STRING.
    String(String),
    /// A BINARY.
    Binary(Vec<bool>),
    /// An enumeration item, in lower case.
    Enumeration(&'static str),
    /// An instance of the file.
    Instance(Instance<'m>),
    /// The elements of an ARRAY, BAG, LIST or SET.
    Aggregate(Vec<Computed<'m>>),
    /// An entity value that the schema's functions have constructed.
    #[non_exhaustive]
    Constructed {
        /// Its entities, each after its supertypes.
        entities: Vec<&'static str>,
        /// Its explicit attributes, by name.
        attributes: Vec<(&'static str, Computed<'m>)>,
    },
}

impl<'m> Computed<'m> {
    /// The number, if it is an INTEGER.
    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    /// The number, if it is a REAL or an INTEGER.
    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Real(real) => Some(real),
            _ => self.as_integer().map(|integer| integer as f64),
        }
    }

    /// The text, if it is a STRING.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// The instance, if it is one of the file's.
    pub fn as_instance(&self) -> Option<Instance<'m>> {
        match *self {
            Self::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    /// The elements, if it is an aggregate.
    pub fn as_slice(&self) -> Option<&[Self]> {
        match self {
            Self::Aggregate(elements) => Some(elements),
            _ => None,
        }
    }

    /// An explicit attribute, if it is a constructed entity value that has one of this name.
    pub fn attribute(&self, name: &str) -> Option<&Self> {
        let Self::Constructed { attributes, .. } = self else {
            return None;
        };
        attributes
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, value)| value)
    }
}

/// Why a derived attribute has no value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EvaluationError {
    instance: u64,
    attribute: &'static str,
    reason: &'static str,
}

impl EvaluationError {
    /// The cause alone, without the instance and attribute.
    pub fn reason(&self) -> &str {
        self.reason
    }
}

impl std::fmt::Display for EvaluationError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            instance,
            attribute,
            reason,
        } = self;
        write!(f, "#{instance}: {attribute} cannot be computed: {reason}")
    }
}

impl std::error::Error for EvaluationError {}

/// The value of an instance's attribute, be it derived, inverse or explicit.
///
/// # Panics
/// If the instance's model is not bound to the program's dictionary.
pub fn derive<'m>(
    program: &Program,
    instance: Instance<'m>,
    attribute: AttributeId,
) -> Result<Computed<'m>, EvaluationError> {
    let options = Options::default();
    // The instance may have been cast from a model of another schema.
    let model = instance.model().seen_through(program.dictionary());
    let shared = Shared::new(&model, program, None, &options);
    let cx = Cx::new(&shared);
    let first = cx
        .dictionary
        .attribute(attribute)
        .redeclares
        .unwrap_or(attribute);
    let value = cx.attribute(Value::instance(instance.index()), first);
    let computed = export(&cx, instance, value);
    match cx.fault() {
        None => Ok(computed),
        Some(fault) => Err(EvaluationError {
            instance: instance.id(),
            attribute: cx.dictionary.attribute_name(attribute),
            reason: fault.reason(),
        }),
    }
}

fn export<'m>(cx: &Cx<'_>, origin: Instance<'m>, value: Value) -> Computed<'m> {
    let text = || {
        cx.characters(value)
            .map(|text| text.to_string())
            .unwrap_or_default()
    };
    match value.tag() {
        _ if !cx.may_descend() => Computed::Indeterminate,
        Tag::False => Computed::Logical(Logical::False),
        Tag::Unknown => Computed::Logical(Logical::Unknown),
        Tag::True => Computed::Logical(Logical::True),
        Tag::Integer => Computed::Integer(value.bits() as i64),
        Tag::Real => Computed::Real(f64::from_bits(value.bits())),
        Tag::Text | Tag::StoredText => Computed::String(text()),
        Tag::Bits => Computed::Binary(text().bytes().map(|bit| bit == b'1').collect()),
        Tag::Item => Computed::Enumeration(cx.dictionary.symbol(value.symbol())),
        Tag::Instance => Computed::Instance(origin.model().instance(value.index())),
        _ if value.is_aggregate() => {
            Computed::Aggregate(cx.each(value).map(|e| export(cx, origin, e)).collect())
        }
        _ => cx
            .layout_of(value)
            .map_or(Computed::Indeterminate, |layout| {
                let stored = layout
                    .fields()
                    .iter()
                    .filter(|f| matches!(f.source, Source::Slot(_)));
                let attributes = stored.map(|field| {
                    let name = cx.dictionary.attribute_name(field.declaration);
                    (name, export(cx, origin, cx.field(value, field)))
                });
                Computed::Constructed {
                    entities: layout
                        .entities()
                        .iter()
                        .map(|&e| cx.dictionary.entity(e).name)
                        .collect(),
                    attributes: attributes.collect(),
                }
            }),
    }
}
