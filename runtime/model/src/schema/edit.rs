//! Changed copies of instances, whose new values are held against the schema.

use super::decode::{Binary, Logical};
use super::dictionary::{Aggregate, AggregateKind, Bound, TypeId, TypeKind, Width};
use super::error::AttributeError;
use super::instance::Instance;
use super::layout::{Field, Source};
use super::model::Model;
use crate::{Record, Value};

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
    /// Gives an explicit attribute a new value. An integer that is given for a REAL becomes one.
    ///
    /// A reference is judged by the instance that has its number in the store. Any other number
    /// is taken to be that of a new instance. WHERE rules are not evaluated.
    ///
    /// # Errors
    /// If the instance has no such attribute or derives it, or the value is not of its type.
    pub fn set(mut self, attribute: &str, value: impl Into<Value>) -> Result<Self, AttributeError> {
        let instance = self.instance;
        let (field, held) = self.parameter(attribute)?;
        *held = value.into();
        fit_field(instance.model(), field, held).map_err(|why| {
            AttributeError::new(instance, attribute, format!("cannot be set: {why}"))
        })?;
        Ok(self)
    }

    /// As [`set`](Self::set), but takes any value: a faulty one that is to stay as it was, or a
    /// reference to a number that the document has given to another instance.
    ///
    /// # Errors
    /// If the instance has no such attribute, or derives it.
    pub fn set_unchecked(
        mut self,
        attribute: &str,
        value: impl Into<Value>,
    ) -> Result<Self, AttributeError> {
        *self.parameter(attribute)?.1 = value.into();
        Ok(self)
    }

    fn parameter(&mut self, attribute: &str) -> Result<(Field, &mut Value), AttributeError> {
        let instance = self.instance;
        let symbol = instance.model().dictionary().find_symbol(attribute);
        if let Some(field) = symbol.and_then(|symbol| instance.layout().field_named(symbol))
            && let Source::Slot(slot) = field.source
            && let Some(held) = self.record.values_mut().nth(slot as usize)
        {
            return Ok((*field, held));
        }
        let cause = "is not an explicit attribute of the instance".to_owned();
        Err(AttributeError::new(instance, attribute, cause))
    }
}

impl From<Edit<'_>> for Record {
    fn from(edit: Edit<'_>) -> Self {
        edit.record
    }
}

/// A value is written as the attribute's first declaration says, and must also be of the type
/// that a subtype narrows it to.
fn fit_field(model: &Model<'_>, field: Field, value: &mut Value) -> Result<(), String> {
    if field.optional && *value == Value::Unset {
        return Ok(());
    }
    let first = model.dictionary().attribute(field.attribute).ty;
    Fitter {
        model,
        is_narrowed: false,
    }
    .fit(first, value)?;
    if field.ty != first {
        Fitter {
            model,
            is_narrowed: true,
        }
        .fit(field.ty, &mut value.clone())?;
    }
    Ok(())
}

/// Holds an owned value against a type. The structure check does so for a store's parameters.
struct Fitter<'m> {
    model: &'m Model<'m>,
    /// Whether the value is written for a wider type than the one it is held against.
    is_narrowed: bool,
}

impl Fitter<'_> {
    fn fit(&self, ty: TypeId, value: &mut Value) -> Result<(), String> {
        use {TypeKind as T, Value as V};
        let dictionary = self.model.dictionary();
        let fits = match (dictionary.underlying(ty), &mut *value) {
            (_, V::Unset | V::Derived) => false,
            (_, V::Real(real)) if !real.is_finite() => false,
            (T::Real, &mut V::Integer(integer)) => {
                *value = V::Real(integer as f64);
                true
            }
            (T::Generic, _)
            | (_, V::External(_))
            | (T::Real | T::Number, V::Real(_))
            | (T::Integer | T::Number, V::Integer(_)) => true,
            (T::Integer, V::Real(real)) => self.is_narrowed && real.fract() == 0.0,
            (T::String(width), V::String(text)) => has_width(*width, text.chars().count()),
            (T::Binary(width), V::Binary(digits)) => {
                digits.starts_with(['0', '1', '2', '3'])
                    && digits.chars().all(|digit| digit.is_ascii_hexdigit())
                    && has_width(*width, Binary(digits).bits().count())
            }
            (T::Boolean, V::Enumeration(item)) => matches!(item.as_str(), "T" | "F"),
            (T::Logical, V::Enumeration(item)) => Logical::from_keyword(item).is_some(),
            (T::Enumeration(items), V::Enumeration(item)) => {
                (dictionary.find_symbol(item)).is_some_and(|item| items.contains(&item))
            }
            (T::Aggregate(aggregate), V::List(elements)) => {
                return self.fit_elements(ty, aggregate, elements);
            }
            (T::Entity(_) | T::Select(_) | T::GenericEntity, V::Reference(id)) => {
                self.admits(ty, *id)
            }
            (T::Select(_), V::Typed(keyword, inner)) => {
                let members = self.members(ty);
                let is_member = |named: &TypeId| {
                    dictionary
                        .definitions(*named)
                        .any(|own| members.contains(&own))
                };
                match dictionary.find_type(keyword).filter(is_member) {
                    Some(named) => return self.fit(named, inner),
                    None => false,
                }
            }
            (_, V::Typed(_, inner)) if self.is_narrowed => return self.fit(ty, inner),
            _ => false,
        };
        fits.then_some(()).ok_or_else(|| {
            let (found, expected) = (self.describe(value), dictionary.describe(ty));
            format!("{found} is not a value of {expected}")
        })
    }

    fn fit_elements(
        &self,
        ty: TypeId,
        aggregate: &Aggregate,
        elements: &mut [Value],
    ) -> Result<(), String> {
        for (element, position) in elements.iter_mut().zip(1..) {
            if !(aggregate.optional && *element == Value::Unset) {
                self.fit(aggregate.element, element)
                    .map_err(|why| format!("in element {position}, {why}"))?;
            }
        }
        let expected = self.model.dictionary().describe(ty);
        if !has_size(aggregate, elements.len() as i64) {
            return Err(format!("{} elements do not fit {expected}", elements.len()));
        }
        if aggregate.unique || aggregate.kind == AggregateKind::Set {
            // A real cannot be hashed, but its spelling can.
            let mut seen = rustc_hash::FxHashSet::default();
            let mut given = elements.iter().filter(|element| **element != Value::Unset);
            if let Some(again) = given.find(|element| !seen.insert(format!("{element:?}"))) {
                return Err(format!(
                    "{expected} cannot hold {} twice",
                    self.describe(again)
                ));
            }
        }
        Ok(())
    }

    /// An instance that is new, or that the schema does not know, has the benefit of the doubt.
    fn admits(&self, ty: TypeId, id: u64) -> bool {
        let target = self.model.find(id).map(|target| target.layout());
        let mut members = self.members(ty).into_iter();
        members.any(|member| match *self.model.dictionary().underlying(member) {
            TypeKind::Entity(entity) => {
                target.is_none_or(|target| target.is(entity) || !target.is_sound())
            }
            TypeKind::GenericEntity => true,
            _ => false,
        })
    }

    /// The type and, if it is a SELECT, its members through all nested ones.
    fn members(&self, ty: TypeId) -> Vec<TypeId> {
        let (mut members, mut pending) = (Vec::new(), vec![ty]);
        while let Some(member) = pending.pop() {
            if !members.contains(&member) {
                members.push(member);
                if let TypeKind::Select(nested) = self.model.dictionary().underlying(member) {
                    pending.extend(*nested);
                }
            }
        }
        members
    }

    fn describe(&self, value: &Value) -> String {
        match value {
            Value::Unset => "$".to_owned(),
            Value::Derived => "*".to_owned(),
            Value::Integer(integer) => format!("the integer {integer}"),
            Value::Real(real) => format!("the real {real:?}"),
            Value::String(text) => format!("the string '{text}'"),
            Value::Binary(digits) => format!("the binary \"{digits}\""),
            Value::Enumeration(item) => format!(".{item}."),
            Value::Reference(id) => {
                (self.model.find(*id)).map_or_else(|| format!("#{id}"), |target| target.to_string())
            }
            Value::External(name) => name.clone(),
            Value::List(_) => "a list".to_owned(),
            Value::Typed(keyword, _) => format!("{keyword}(...)"),
        }
    }
}

fn has_width(width: Option<Width>, length: usize) -> bool {
    width.is_none_or(|width| {
        let most = width.length as usize;
        length == most || (length < most && !width.fixed)
    })
}

fn has_size(aggregate: &Aggregate, size: i64) -> bool {
    match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => {
            last.saturating_sub(first) == size - 1
        }
        (AggregateKind::Array, ..) => true,
        (_, Bound::Fixed(least), _) if size < least => false,
        (_, _, Bound::Fixed(most)) => size <= most,
        _ => true,
    }
}
