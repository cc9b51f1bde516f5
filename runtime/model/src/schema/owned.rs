//! Owned forms of entities, and changed copies of instances, as records to write.

use super::decode::Logical;
use super::dictionary::{AttributeId, Dictionary, EntityId};
use super::error::AttributeError;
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
    fn form(&self) -> Form;
}

/// An entity with the values of the attributes that it does not derive, in Part 21 order.
#[doc(hidden)]
pub struct Form {
    dictionary: &'static Dictionary,
    entity: EntityId,
    values: Vec<(AttributeId, Value)>,
}

impl Form {
    pub fn new(dictionary: &'static Dictionary, entity: EntityId, fields: &[&dyn Encode]) -> Self {
        let layout = Layout::of_entity(dictionary, entity);
        let held = (layout.fields().iter()).filter(|field| matches!(field.source, Source::Slot(_)));
        let values = held
            .zip(fields)
            .map(|(field, value)| (field.attribute, value.encode()));
        Self {
            dictionary,
            entity,
            values: values.collect(),
        }
    }
}

impl<T: Owned> From<T> for Record {
    fn from(owned: T) -> Self {
        let Form {
            dictionary,
            entity,
            values,
        } = owned.form();
        let mut held = values.into_iter().peekable();
        let lineage = dictionary.lineage(&[entity]).into_iter();
        let values = lineage
            .flat_map(|entity| dictionary.stored_attributes(entity))
            .map(|attribute| {
                let held = held.next_if(|(own, _)| *own == attribute);
                held.map_or(Value::Derived, |(_, value)| value)
            });
        Record::simple(dictionary.entity(entity).name, values)
    }
}

/// One instance of several entities, such as a `length_unit` that is also an `si_unit`.
///
/// An attribute that they share takes its value from the first that has it, and is `*` if any
/// derives it. Where one entity is a subtype of all the others, the instance is a simple one.
///
/// # Panics
/// If the forms were generated from different schemas.
pub fn complex(forms: &[&dyn Owned]) -> Record {
    let forms: Vec<_> = forms.iter().map(|owned| owned.form()).collect();
    let Some(dictionary) = forms.first().map(|form| form.dictionary) else {
        return Record::complex([]);
    };
    assert!(
        forms
            .iter()
            .all(|form| std::ptr::eq(form.dictionary, dictionary)),
        "the parts of a complex instance come from different schemas"
    );
    let leaves: Vec<_> = forms.iter().map(|form| form.entity).collect();
    let layout = Layout::of_parts(dictionary, &dictionary.lineage(&leaves));
    let mut given: Vec<_> = forms.into_iter().flat_map(|form| form.values).collect();
    let mut value = |attribute| {
        let source = layout.field(attribute).map(|field| field.source);
        match (source, given.iter_mut().find(|(own, _)| *own == attribute)) {
            (Some(Source::Slot(_)), Some((_, value))) => std::mem::take(value),
            _ => Value::Derived,
        }
    };
    let stored = |entity| dictionary.stored_attributes(entity);
    for leaf in leaves {
        let lineage = dictionary.lineage(&[leaf]);
        if lineage.len() == layout.entities().len() {
            let values = lineage.into_iter().flat_map(stored).map(value);
            return Record::simple(dictionary.entity(leaf).name, values);
        }
    }
    Record::complex(layout.entities().iter().map(|&entity| {
        RecordPart::new(
            dictionary.entity(entity).name,
            stored(entity).map(&mut value),
        )
    }))
}

/// A copy of an instance whose attributes can be set by name. It converts into a [`Record`].
#[derive(Debug, Clone)]
pub struct Edit<'m> {
    instance: Instance<'m>,
    record: Record,
}

impl<'m> Instance<'m> {
    /// A copy to change, simple or complex, with all the attributes of its subtypes.
    ///
    /// `None` if the instance has a syntax error.
    pub fn edit(&self) -> Option<Edit<'m>> {
        let record = self.model().store().record(self.index())?;
        Some(Edit {
            instance: *self,
            record,
        })
    }
}

impl Edit<'_> {
    /// Gives an explicit attribute a new value.
    ///
    /// # Errors
    /// If the instance has no such attribute, or derives it.
    pub fn set(mut self, attribute: &str, value: impl Into<Value>) -> Result<Self, AttributeError> {
        let symbol = self.instance.model().dictionary().find_symbol(attribute);
        let field = symbol.and_then(|symbol| self.instance.layout().field_named(symbol));
        let held = match field.map(|field| field.source) {
            Some(Source::Slot(slot)) => self.record.values_mut().nth(slot as usize),
            _ => None,
        };
        let cause = || "is not an explicit attribute of the instance".to_owned();
        *held.ok_or_else(|| AttributeError::new(self.instance, attribute, cause()))? = value.into();
        Ok(self)
    }
}

impl From<Edit<'_>> for Record {
    fn from(edit: Edit<'_>) -> Self {
        edit.record
    }
}
