//! Values and operators of ISO 10303-11, as plainly as they can be written.

use std::cmp::Ordering;

use stepwright_conformance::random::Kind;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Unset,
    /// FALSE, UNKNOWN and TRUE are 0, 1 and 2.
    Logical(u8),
    Integer(i64),
    /// An integer of a defined type, in a SELECT.
    Typed(usize, i64),
    Text(String),
    /// A position in the population.
    Instance(usize),
    /// With its first index.
    Aggregate(Kind, i64, Vec<Value>),
}

impl Value {
    pub const FALSE: Self = Self::Logical(0);
    pub const TRUE: Self = Self::Logical(2);

    pub fn logical(value: Option<bool>) -> Self {
        Self::Logical(value.map_or(1, |value| 2 * u8::from(value)))
    }

    pub fn aggregate(kind: Kind, elements: impl IntoIterator<Item = Self>) -> Self {
        let mut kept: Vec<Self> = Vec::new();
        for element in elements {
            if kind != Kind::Set || !kept.iter().any(|own| own.is_same(&element)) {
                kept.push(element);
            }
        }
        Self::Aggregate(kind, 1, kept)
    }

    pub fn integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(value) | Self::Typed(_, value) => Some(value),
            _ => None,
        }
    }

    /// In logic, `?` counts as UNKNOWN.
    pub fn rank(&self) -> u8 {
        match *self {
            Self::Logical(rank) => rank,
            _ => 1,
        }
    }

    /// Instance equality, of two values that exist.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Aggregate(Kind::Set | Kind::Bag, _, ours), Self::Aggregate(_, _, theirs)) => {
                ours.len() == theirs.len() && without(ours, theirs).is_empty()
            }
            (Self::Aggregate(_, first, ours), Self::Aggregate(_, other_first, theirs)) => {
                (first, ours.len()) == (other_first, theirs.len())
                    && ours.iter().zip(theirs).all(|(a, b)| a.is_same(b))
            }
            _ => self == other,
        }
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Logical(ours), Self::Logical(theirs)) => Some(ours.cmp(theirs)),
            (Self::Text(ours), Self::Text(theirs)) => Some(ours.cmp(theirs)),
            _ => Some(self.integer()?.cmp(&other.integer()?)),
        }
    }

    pub fn unary(self, operator: &str) -> Self {
        match (operator, self) {
            ("NOT", value) => Self::Logical(2 - value.rank()),
            ("EXISTS", value) => Self::logical(Some(value != Self::Unset)),
            (_, Self::Unset) => Self::Unset,
            ("-", Self::Integer(value)) => Self::Integer(-value),
            ("ABS", Self::Integer(value)) => Self::Integer(value.abs()),
            ("LENGTH", Self::Text(text)) => Self::Integer(text.len() as i64),
            ("SIZEOF", Self::Aggregate(_, _, all)) => Self::Integer(all.len() as i64),
            ("LOINDEX", Self::Aggregate(_, first, _)) => Self::Integer(first),
            ("HIINDEX", Self::Aggregate(_, first, all)) => {
                Self::Integer(first + all.len() as i64 - 1)
            }
            other => panic!("{other:?} is not well typed"),
        }
    }

    pub fn binary(self, operator: &str, right: Self) -> Self {
        let truth = |value| Self::logical(Some(value));
        let compare = |holds: fn(Ordering) -> bool| Self::logical(self.order(&right).map(holds));
        let is_arithmetic = matches!(operator, "+" | "-" | "*" | "MOD");
        match (operator, &self, &right) {
            ("AND", ..) => Self::Logical(self.rank().min(right.rank())),
            ("OR", ..) => Self::Logical(self.rank().max(right.rank())),
            ("XOR", ..) if self.rank() == 1 || right.rank() == 1 => Self::logical(None),
            ("XOR", ..) => truth(self != right),
            ("NVL", Self::Unset, _) => right,
            ("NVL", ..) => self,
            (_, Self::Unset, _) | (_, _, Self::Unset) if is_arithmetic => Self::Unset,
            (_, Self::Unset, _) | (_, _, Self::Unset) => Self::logical(None),
            (":=:", ..) => truth(self.is_same(&right)),
            (":<>:", ..) => truth(!self.is_same(&right)),
            ("IN", _, Self::Aggregate(_, _, all)) => {
                truth(all.iter().any(|own| own.is_same(&self)))
            }
            (_, Self::Aggregate(kind, _, ours), Self::Aggregate(_, _, theirs)) => match operator {
                "+" => Self::aggregate(*kind, ours.iter().chain(theirs).cloned()),
                "-" => Self::aggregate(*kind, without(ours, theirs)),
                "*" => Self::aggregate(*kind, without(ours, &without(ours, theirs))),
                "<=" => truth(without(ours, theirs).is_empty()),
                ">=" => truth(without(theirs, ours).is_empty()),
                _ => panic!("{operator} does not take aggregates"),
            },
            ("=", ..) => compare(Ordering::is_eq),
            ("<>", ..) => compare(Ordering::is_ne),
            ("<", ..) => compare(Ordering::is_lt),
            ("<=", ..) => compare(Ordering::is_le),
            (">", ..) => compare(Ordering::is_gt),
            (">=", ..) => compare(Ordering::is_ge),
            ("+", Self::Text(left), Self::Text(right)) => Self::Text(format!("{left}{right}")),
            ("+", Self::Integer(left), Self::Integer(right)) => Self::Integer(left + right),
            ("-", Self::Integer(left), Self::Integer(right)) => Self::Integer(left - right),
            ("*", Self::Integer(left), Self::Integer(right)) => Self::Integer(left * right),
            ("MOD", Self::Integer(left), Self::Integer(right)) => Self::Integer(left % right),
            other => panic!("{other:?} is not well typed"),
        }
    }
}

/// What is left of `ours` when each of `theirs` has taken away one that is the same.
fn without(ours: &[Value], theirs: &[Value]) -> Vec<Value> {
    let mut left = ours.to_vec();
    for element in theirs {
        if let Some(position) = left.iter().position(|own| own.is_same(element)) {
            left.remove(position);
        }
    }
    left
}
