//! Values between Part 21 and Python.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyInt, PyList, PyString, PyTuple, PyType};
use stepwright::model::schema::{TypeId, TypeKind};
use stepwright::model::{Dictionary, Logical, Value};
use stepwright::rules::Computed;

use super::Instance;
use crate::failure::{Class, Failure};
use crate::file::File;

/// No attribute nests deeper, and a list that holds itself must not overflow the stack.
const MAX_NESTING: usize = 64;
const UNKNOWN: &str = "unknown";

/// A value as Python sees it. It can be made and used without the GIL.
pub enum Item {
    None,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    Instance(u64),
    List(Vec<Item>),
    Typed(String, Box<Item>),
    /// An entity value that a schema's function has constructed.
    Constructed(Vec<(&'static str, Item)>),
}

fn typed_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static TYPED: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    TYPED.import(py, "stepwright._values", "Typed")
}

fn element_type(kind: Option<&TypeKind>) -> Option<TypeId> {
    match kind? {
        TypeKind::Aggregate(aggregate) => Some(aggregate.element),
        _ => None,
    }
}

impl Item {
    /// The type tells `.T.` from an enumeration's item of that name.
    pub fn from_value(value: Value, ty: Option<TypeId>, dictionary: &Dictionary) -> Self {
        let kind = ty.map(|ty| dictionary.underlying(ty));
        match value {
            Value::Unset | Value::Derived => Self::None,
            Value::Integer(integer) => Self::Integer(integer),
            Value::Real(real) => Self::Real(real),
            Value::String(text) | Value::Binary(text) | Value::External(text) => Self::Text(text),
            Value::Enumeration(item) => {
                match (matches!(kind, Some(TypeKind::Enumeration(_))), &*item) {
                    (false, "T") => Self::Bool(true),
                    (false, "F") => Self::Bool(false),
                    (false, "U") => Self::Text(UNKNOWN.to_owned()),
                    _ => Self::Text(item.to_ascii_lowercase()),
                }
            }
            Value::Reference(id) => Self::Instance(id),
            Value::List(elements) => {
                let convert = |element| Self::from_value(element, element_type(kind), dictionary);
                Self::List(elements.into_iter().map(convert).collect())
            }
            Value::Typed(name, inner) => {
                let inner = Self::from_value(*inner, dictionary.find_type(&name), dictionary);
                Self::Typed(name.to_ascii_lowercase(), Box::new(inner))
            }
        }
    }

    /// The type tells what a string stands for. Whether the value fits it is judged later.
    pub fn into_value(self, ty: Option<TypeId>, dictionary: &Dictionary) -> Value {
        let kind = ty.map(|ty| dictionary.underlying(ty));
        match self {
            Self::None | Self::Constructed(_) => Value::Unset,
            Self::Bool(truth) => truth.into(),
            Self::Integer(integer) => integer.into(),
            Self::Real(real) => real.into(),
            Self::Text(text) => match kind {
                Some(TypeKind::Enumeration(_)) => Value::enumeration(&text),
                Some(TypeKind::Logical) if text.eq_ignore_ascii_case(UNKNOWN) => {
                    Value::enumeration("U")
                }
                Some(TypeKind::Binary(_)) => Value::Binary(text),
                _ => text.into(),
            },
            Self::Instance(id) => Value::Reference(id),
            Self::List(elements) => {
                let convert = |element: Self| element.into_value(element_type(kind), dictionary);
                Value::list(elements.into_iter().map(convert))
            }
            Self::Typed(name, inner) => Value::typed(
                &name,
                inner.into_value(dictionary.find_type(&name), dictionary),
            ),
        }
    }

    pub fn into_python<'py>(self, file: &Bound<'py, File>) -> PyResult<Bound<'py, PyAny>> {
        let py = file.py();
        match self {
            Self::None => Ok(py.None().into_bound(py)),
            Self::Bool(truth) => truth.into_bound_py_any(py),
            Self::Integer(integer) => integer.into_bound_py_any(py),
            Self::Real(real) => real.into_bound_py_any(py),
            Self::Text(text) => text.into_bound_py_any(py),
            Self::Instance(id) => Instance::new(file, id).into_bound_py_any(py),
            // A tuple, since changing a list would not change the file.
            Self::List(elements) => {
                let elements = elements.into_iter().map(|it| it.into_python(file));
                Ok(PyTuple::new(py, elements.collect::<PyResult<Vec<_>>>()?)?.into_any())
            }
            Self::Typed(name, inner) => typed_class(py)?.call1((name, inner.into_python(file)?)),
            Self::Constructed(attributes) => {
                let named = PyDict::new(py);
                for (name, item) in attributes {
                    named.set_item(name, item.into_python(file)?)?;
                }
                (py.import("types")?).call_method("SimpleNamespace", (), Some(&named))
            }
        }
    }
}

impl From<Computed<'_>> for Item {
    fn from(computed: Computed<'_>) -> Self {
        match computed {
            Computed::Logical(Logical::Unknown) => Self::Text(UNKNOWN.to_owned()),
            Computed::Logical(truth) => Self::Bool(truth == Logical::True),
            Computed::Integer(integer) => Self::Integer(integer),
            Computed::Real(real) => Self::Real(real),
            Computed::String(text) => Self::Text(text),
            Computed::Binary(bits) => Self::Text(binary_digits(&bits)),
            Computed::Enumeration(item) => Self::Text(item.to_owned()),
            Computed::Instance(instance) => Self::Instance(instance.id()),
            Computed::Aggregate(all) => Self::List(all.into_iter().map(Self::from).collect()),
            Computed::Constructed { attributes, .. } => {
                let convert = |(name, value)| (name, Self::from(value));
                Self::Constructed(attributes.into_iter().map(convert).collect())
            }
            _ => Self::None,
        }
    }
}

/// Bits as Part 21 spells them: the count of unused bits, then hexadecimal digits.
fn binary_digits(bits: &[bool]) -> String {
    let unused = bits.len().next_multiple_of(4) - bits.len();
    let number = |four: &[bool]| four.iter().fold(0, |sum, &bit| 2 * sum + usize::from(bit));
    let numbers = [unused]
        .into_iter()
        .chain(bits.rchunks(4).rev().map(number));
    numbers
        .map(|it| char::from(b"0123456789ABCDEF"[it]))
        .collect()
}

/// A value that is to go into an attribute of `file`.
pub fn from_python(value: &Bound<'_, PyAny>, file: &Py<File>) -> PyResult<Item> {
    nested(value, file, 0)
}

fn nested(value: &Bound<'_, PyAny>, file: &Py<File>, depth: usize) -> PyResult<Item> {
    let inner = |value: Bound<'_, PyAny>| nested(&value, file, depth + 1);
    Ok(if depth > MAX_NESTING {
        return Err(Failure::new(Class::Edit, "the value is nested too deeply").into());
    } else if value.is_none() {
        Item::None
    } else if value.is_instance_of::<PyBool>() {
        Item::Bool(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        Item::Integer(value.extract()?)
    } else if value.is_instance_of::<PyString>() {
        Item::Text(value.extract()?)
    } else if let Ok(instance) = value.cast::<Instance>() {
        Item::Instance(instance.get().id_in(file)?)
    } else if value.is_instance(typed_class(value.py())?)? {
        let name = value.getattr("type")?.extract()?;
        Item::Typed(name, Box::new(inner(value.getattr("value")?)?))
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        let elements = value.try_iter()?.map(|element| inner(element?));
        Item::List(elements.collect::<PyResult<_>>()?)
    } else if value.hasattr("tolist")? {
        // NumPy's arrays and scalars.
        inner(value.call_method0("tolist")?)?
    } else if let Ok(real) = value.extract() {
        Item::Real(real)
    } else {
        let why = format!("an attribute cannot hold a {}", value.get_type().name()?);
        return Err(PyTypeError::new_err(why));
    })
}
