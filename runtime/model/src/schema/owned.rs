//! Owned forms of entities, as records to write.

use std::collections::BTreeMap;

use super::decode::Logical;
use super::dictionary::{Dictionary, EntityId};
use super::instance::Instance;
use super::layout::{Layout, Source};
use crate::{Record, RecordPart, Value};

/// The `#` number of an instance, as an owned form refers to it.
pub type Id = u64;

/// A value that an owned form can hold.
pub trait Encode {
    /// The value as Part 21 writes it.
    fn encode(&self) -> Value;
}

macro_rules! encode {
    ($($ty:ty, $value:ident => $encoded:expr;)*) => {$(
        impl Encode for $ty {
            fn encode(&self) -> Value {
                let $value = self;
                $encoded
            }
        }
    )*};
}

encode! {
    Id, id => Value::Reference(*id);
    i64, integer => Value::Integer(*integer);
    f64, real => Value::Real(*real);
    bool, flag => Value::from(*flag);
    String, text => Value::String(text.clone());
    Value, value => value.clone();
    Logical, logical => logical.known().map_or_else(|| Value::enumeration("U"), Value::from);
}

impl From<Logical> for Value {
    fn from(logical: Logical) -> Self {
        logical.encode()
    }
}

/// A reference to the instance.
impl From<Instance<'_>> for Value {
    fn from(instance: Instance<'_>) -> Self {
        Self::Reference(instance.id())
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::encode)
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self) -> Value {
        Value::List(self.iter().map(T::encode).collect())
    }
}

/// A value with the keyword of its type, as a SELECT holds it.
#[doc(hidden)]
pub fn typed(name: &str, value: &dyn Encode) -> Value {
    Value::typed(name, value.encode())
}

/// The generated owned form of an entity. It converts into a [`Record`].
pub trait Owned {
    #[doc(hidden)]
    fn entity_values(&self) -> EntityValues;
}

/// The parameters of an instance of one entity.
#[doc(hidden)]
#[derive(Debug)]
pub struct EntityValues {
    /// Each supertype and at last the entity, with the values of the attributes that it declares.
    lineage: Vec<(&'static str, Vec<Value>)>,
}

impl EntityValues {
    /// `fields` are the attributes that the entity does not derive, in Part 21 order.
    pub fn new(dictionary: &'static Dictionary, entity: EntityId, fields: &[&dyn Encode]) -> Self {
        let layout = Layout::of_entity(dictionary, entity);
        let mut fields = fields.iter();
        let mut value = |attribute| match layout.field(attribute).map(|field| field.source) {
            Some(Source::Slot(_)) => fields.next().map_or(Value::Derived, |field| field.encode()),
            _ => Value::Derived,
        };
        let lineage = layout.entities().iter().map(|&entity| {
            let values = dictionary.stored_attributes(entity).map(&mut value);
            (dictionary.entity(entity).name, values.collect())
        });
        Self {
            lineage: lineage.collect(),
        }
    }

    fn into_record(self) -> Record {
        let name = self.lineage.last().map_or("", |(name, _)| name);
        Record::simple(
            name,
            self.lineage.into_iter().flat_map(|(_, values)| values),
        )
    }
}

impl<T: Owned> From<T> for Record {
    fn from(owned: T) -> Self {
        owned.entity_values().into_record()
    }
}

/// One instance of several entities, such as a `length_unit` that is also an `si_unit`.
///
/// An attribute that they share takes its value from the first that has it, and is `*` if any
/// derives it. Where one entity is a subtype of all the others, the instance is a simple one.
/// Entities are matched by name, so the forms may come from different schemas.
pub fn complex(forms: &[&dyn Owned]) -> Record {
    let forms: Vec<_> = forms.iter().map(|owned| owned.entity_values()).collect();
    let mut parts = BTreeMap::<&str, Vec<Value>>::new();
    for (name, values) in forms.iter().flat_map(|form| &form.lineage) {
        let merged = parts.entry(name).or_default();
        for (position, value) in values.iter().enumerate() {
            match merged.get_mut(position) {
                None => merged.push(value.clone()),
                Some(earlier) if *value == Value::Derived => *earlier = Value::Derived,
                Some(_) => {}
            }
        }
    }
    match forms
        .into_iter()
        .find(|form| form.lineage.len() == parts.len())
    {
        Some(mut subtype) => {
            for (name, values) in &mut subtype.lineage {
                *values = parts.remove(name).unwrap_or_default();
            }
            subtype.into_record()
        }
        None => Record::complex(
            parts
                .into_iter()
                .map(|(name, values)| RecordPart::new(name, values)),
        ),
    }
}
