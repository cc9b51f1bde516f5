//! Whether a parameter is a value of a type.

use std::sync::OnceLock;

use super::codes;
use crate::schema::decode::{Binary, Logical};
use crate::schema::dictionary::{
    Aggregate, AggregateKind, Bound, Dictionary, TypeId, TypeKind, Width,
};
use crate::schema::model::Model;
use crate::store::tag;
use crate::{Index, KeywordId, Param, ParamView, Store};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::schema) enum Problem {
    Unset,
    Asterisk,
    Dangling,
    Type,
    NotInSelect,
    NotInEnumeration,
    Size,
    /// The positions of two equal elements.
    Repeated(u32, u32),
    Width,
    /// A derived attribute has a value, which is ignored.
    NotAsterisk,
    /// Part 21 writes a REAL with a point, but the value is clear.
    IntegerForReal,
}

impl Problem {
    pub(super) fn code(self) -> &'static str {
        match self {
            Self::Unset => codes::MISSING_VALUE,
            Self::Asterisk => codes::NOT_DERIVED,
            Self::Dangling => codes::DANGLING_REFERENCE,
            Self::Type => codes::ATTRIBUTE_TYPE,
            Self::NotInSelect => codes::SELECT_MEMBER,
            Self::NotInEnumeration => codes::ENUMERATION_ITEM,
            Self::Size => codes::AGGREGATE_SIZE,
            Self::Repeated(..) => codes::AGGREGATE_DUPLICATE,
            Self::Width => codes::WIDTH,
            Self::NotAsterisk => codes::DERIVED_VALUE,
            Self::IntegerForReal => codes::INTEGER_FOR_REAL,
        }
    }
}

/// Boxed, so that the result of a check fits a register.
pub(in crate::schema) struct Fault(Box<Place>);

pub(in crate::schema) struct Place {
    pub problem: Problem,
    pub ty: TypeId,
    pub param: Param,
    /// The positions of the elements that lead to `param`, innermost first.
    pub path: Vec<usize>,
}

impl Fault {
    #[cold]
    pub(super) fn new(problem: Problem, ty: TypeId, param: Param) -> Self {
        Self(Box::new(Place {
            problem,
            ty,
            param,
            path: Vec::new(),
        }))
    }

    pub(super) fn is_error(&self) -> bool {
        !matches!(self.problem, Problem::NotAsterisk | Problem::IntegerForReal)
    }
}

impl std::ops::Deref for Fault {
    type Target = Place;

    fn deref(&self) -> &Place {
        &self.0
    }
}

/// What a SELECT admits, through all nested ones.
#[derive(Default)]
struct Members {
    entities: Vec<u64>,
    any_entity: bool,
    types: Vec<TypeId>,
}

impl Members {
    fn of(dictionary: &Dictionary, select: TypeId) -> Self {
        let mut members = Self {
            entities: vec![0; dictionary.entities.len().div_ceil(64)],
            ..Self::default()
        };
        let (mut pending, mut opened) = (vec![select], Vec::new());
        while let Some(ty) = pending.pop() {
            match *dictionary.underlying(ty) {
                TypeKind::Entity(entity) => {
                    members.entities[entity.index() / 64] |= 1 << (entity.0 % 64);
                }
                TypeKind::GenericEntity => members.any_entity = true,
                TypeKind::Select(_) if opened.contains(&ty) => {}
                TypeKind::Select(nested) => {
                    opened.push(ty);
                    pending.extend(nested);
                }
                _ => members.types.push(ty),
            }
        }
        members
    }
}

/// Whether a parameter is written for the type, or for a wider one that it redeclares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Written {
    ForIt,
    ForWider,
}

pub(in crate::schema) struct Values<'m> {
    pub(super) model: &'m Model<'m>,
    store: &'m Store,
    dictionary: &'static Dictionary,
    /// By named type, filled as the file needs them.
    selects: Vec<OnceLock<Box<Members>>>,
    /// By shape: its instances have their own finding, so any reference to them passes. `None`
    /// checks only what decoding does: no bounds, widths or uniqueness.
    excused: Option<Vec<bool>>,
}

impl<'m> Values<'m> {
    pub(super) fn for_structure(model: &'m Model<'m>, excused: Vec<bool>) -> Self {
        let types = model.dictionary().types;
        let named = types.partition_point(|ty| ty.name.is_some());
        Self {
            selects: std::iter::repeat_with(OnceLock::new).take(named).collect(),
            excused: Some(excused),
            ..Self::for_accessors(model)
        }
    }

    pub fn for_accessors(model: &'m Model<'m>) -> Self {
        Self {
            model,
            store: model.store(),
            dictionary: model.dictionary(),
            selects: Vec::new(),
            excused: None,
        }
    }

    fn is_strict(&self) -> bool {
        self.excused.is_some()
    }

    #[inline]
    pub fn check(&self, ty: TypeId, param: Param) -> Result<(), Fault> {
        let written = if self.is_strict() {
            Written::ForIt
        } else {
            Written::ForWider
        };
        self.value(ty, param, written)
    }

    pub(super) fn check_narrowed(&self, ty: TypeId, param: Param) -> Result<(), Fault> {
        self.value(ty, param, Written::ForWider)
    }

    fn value(&self, ty: TypeId, param: Param, written: Written) -> Result<(), Fault> {
        use ParamView as V;
        use TypeKind as T;
        let demand = |holds: bool, problem| match holds {
            true => Ok(()),
            false => Err(Fault::new(problem, ty, param)),
        };
        match (self.dictionary.underlying(ty), self.store.view(param)) {
            (T::Real, V::Real(_))
            | (T::Integer | T::Number, V::Integer(_))
            | (T::Number, V::Real(_))
            | (T::String(None), V::String)
            | (T::Binary(None), V::Binary)
            | (T::GenericEntity, V::Reference(_)) => Ok(()),
            (&T::Entity(entity), V::Reference(target)) => demand(
                self.model.layout(target).is(entity) || self.is_excused(target),
                Problem::Type,
            ),
            (T::Aggregate(aggregate), V::List) => self.aggregate(ty, aggregate, param, written),
            (_, V::Unset) => demand(false, Problem::Unset),
            (_, V::Derived) => demand(false, Problem::Asterisk),
            (_, V::Dangling(_)) => demand(false, Problem::Dangling),
            // What another file holds cannot be seen from here.
            (_, V::External) if self.is_strict() => Ok(()),
            (T::Generic, _) => Ok(()),
            // A NUMBER is written as a real, even where a subtype narrows it to INTEGER.
            (T::Integer, V::Real(value)) if written == Written::ForWider => {
                demand(value.fract() == 0.0, Problem::Type)
            }
            (T::Real, V::Integer(_)) => {
                demand(written == Written::ForWider, Problem::IntegerForReal)
            }
            (&T::String(Some(width)), V::String) => demand(
                self.fits(width, self.store.text(param).chars().count()),
                Problem::Width,
            ),
            (&T::Binary(Some(width)), V::Binary) => demand(
                self.fits(width, Binary(self.store.text(param)).bits().count()),
                Problem::Width,
            ),
            (T::Boolean, V::Enumeration(item)) => demand(
                self.logical(item).and_then(Logical::known).is_some(),
                Problem::Type,
            ),
            (T::Logical, V::Enumeration(item)) => {
                demand(self.logical(item).is_some(), Problem::Type)
            }
            (T::Enumeration(items), V::Enumeration(item)) => demand(
                self.model
                    .symbol(item)
                    .is_some_and(|item| items.contains(&item)),
                Problem::NotInEnumeration,
            ),
            (T::Select(_), V::Reference(target)) => demand(
                self.with_members(ty, |members| self.admits(members, target)),
                Problem::NotInSelect,
            ),
            (T::Select(_), V::Typed(keyword, inner)) => {
                let named = self.model.named_type(keyword).filter(|&named| {
                    let mut types = self.dictionary.definitions(named);
                    self.with_members(ty, |members| types.any(|own| members.types.contains(&own)))
                });
                match named {
                    Some(named) => self.value(named, inner, written),
                    None => demand(false, Problem::NotInSelect),
                }
            }
            (_, V::Typed(keyword, inner)) if written == Written::ForWider => {
                demand(
                    !self.is_strict() || self.is_related(keyword, ty),
                    Problem::Type,
                )?;
                self.value(ty, inner, written)
            }
            _ => demand(false, Problem::Type),
        }
    }

    fn logical(&self, item: KeywordId) -> Option<Logical> {
        Logical::from_keyword(self.store.keyword(item))
    }

    fn fits(&self, width: Width, length: usize) -> bool {
        let most = width.length as usize;
        !self.is_strict() || length == most || (length < most && !width.fixed)
    }

    #[cold]
    fn is_excused(&self, target: Index) -> bool {
        (self.excused.as_ref()).is_some_and(|excused| {
            excused[self.store.shape(target).index()] || self.store.is_damaged(target)
        })
    }

    /// Whether a keyword's type is defined as `ty`, or the other way round.
    fn is_related(&self, keyword: KeywordId, ty: TypeId) -> bool {
        let refines = |own, other| self.dictionary.definitions(own).any(|step| step == other);
        self.dictionary.ty(ty).name.is_none()
            || (self.model.named_type(keyword))
                .is_some_and(|named| refines(named, ty) || refines(ty, named))
    }

    fn with_members(&self, select: TypeId, test: impl FnOnce(&Members) -> bool) -> bool {
        let members = || Box::new(Members::of(self.dictionary, select));
        match self.selects.get(select.index()) {
            Some(cached) => test(cached.get_or_init(members)),
            None => test(&members()),
        }
    }

    fn admits(&self, members: &Members, target: Index) -> bool {
        let mut entities = self.model.layout(target).entities().iter();
        members.any_entity
            || entities
                .any(|entity| members.entities[entity.index() / 64] >> (entity.0 % 64) & 1 != 0)
            || self.is_excused(target)
    }

    /// Whether a parameter is a list of plain numbers that fits `row`. It is the fast way through
    /// the coordinates and indices that make up most of a file.
    #[inline]
    pub(super) fn is_plain_row(&self, row: &Aggregate, param: Param) -> bool {
        let (numbers, (least, most)) = (self.store.list(param), sizes(row));
        let is_of_type = match self.dictionary.underlying(row.element) {
            _ if row.unique || row.kind == AggregateKind::Set => false,
            TypeKind::Real => numbers.iter().all(|it| it.as_real().is_some()),
            TypeKind::Integer => numbers.iter().all(|it| it.tag() == tag::INTEGER),
            _ => false,
        };
        is_of_type && (least.max(1)..=most.unwrap_or(i64::MAX)).contains(&(numbers.len() as i64))
    }

    fn aggregate(
        &self,
        ty: TypeId,
        aggregate: &Aggregate,
        param: Param,
        written: Written,
    ) -> Result<(), Fault> {
        let elements = self.store.list(param);
        let mut warning = None;
        let kind = self.dictionary.underlying(aggregate.element);
        for (position, &element) in elements.iter().enumerate() {
            match (kind, self.store.view(element)) {
                (TypeKind::Real, ParamView::Real(_))
                | (TypeKind::Integer, ParamView::Integer(_)) => continue,
                (TypeKind::Aggregate(row), ParamView::List) if self.is_plain_row(row, element) => {
                    continue;
                }
                (_, ParamView::Unset) if aggregate.optional => continue,
                _ => {}
            }
            if let Err(mut fault) = self.value(aggregate.element, element, written) {
                fault.0.path.push(position);
                if fault.is_error() {
                    return Err(fault);
                }
                warning.get_or_insert(fault);
            }
        }
        if self.is_strict() {
            let (least, most) = sizes(aggregate);
            let size = elements.len() as i64;
            if size < least || most.is_some_and(|most| size > most) {
                return Err(Fault::new(Problem::Size, ty, param));
            }
            if (aggregate.unique || aggregate.kind == AggregateKind::Set)
                && let Some((first, second)) = self.repeated(aggregate.element, elements)
            {
                return Err(Fault::new(Problem::Repeated(first, second), ty, param));
            }
        }
        warning.map_or(Ok(()), Err)
    }
}

/// The least and the greatest number of elements, as far as the bounds are constant.
pub(super) fn sizes(aggregate: &Aggregate) -> (i64, Option<i64>) {
    let fixed = |bound| match bound {
        Bound::Fixed(value) => Some(value),
        Bound::Open | Bound::Computed => None,
    };
    match (
        aggregate.kind,
        fixed(aggregate.lower),
        fixed(aggregate.upper),
    ) {
        (AggregateKind::Array, Some(first), Some(last)) => {
            let size = last.saturating_sub(first).saturating_add(1);
            (size, Some(size))
        }
        (AggregateKind::Array, ..) => (0, None),
        (_, least, most) => (least.unwrap_or(0), most),
    }
}
