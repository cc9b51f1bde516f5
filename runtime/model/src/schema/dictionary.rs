//! A schema's declarations as static tables.

use std::cmp::Ordering;
use std::fmt;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The position in its table.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A position in [`Dictionary::entities`].
    EntityId,
    /// A position in [`Dictionary::types`].
    TypeId,
    /// A position in [`Dictionary::attributes`].
    AttributeId,
    /// A position in [`Dictionary::symbols`].
    SymbolId,
}

/// What a schema declares, without its code. Names are lower case.
///
/// Generated code holds one as `DICTIONARY`. The tables change with the generator, so pass a
/// dictionary on rather than build one.
pub struct Dictionary {
    /// The names of the source schemas. The first is the main one.
    pub schemas: &'static [&'static str],
    /// Sorted by name.
    pub entities: &'static [EntityInfo],
    /// The named types, sorted by name, then the anonymous ones.
    pub types: &'static [TypeInfo],
    /// The attributes of all entities.
    pub attributes: &'static [AttributeInfo],
    /// The names of attributes and enumeration items, sorted.
    pub symbols: &'static [&'static str],
}

/// An ENTITY.
#[derive(Debug)]
pub struct EntityInfo {
    /// Its name.
    pub name: &'static str,
    /// The position in [`Dictionary::schemas`] of the schema that declares it.
    pub schema: u32,
    /// Whether it is ABSTRACT.
    pub is_abstract: bool,
    /// Direct supertypes, in the order of SUBTYPE OF.
    pub supertypes: &'static [EntityId],
    /// SUPERTYPE OF and each SUBTYPE_CONSTRAINT.
    pub constraints: &'static [SubtypeExpr],
    /// Each TOTAL_OVER list.
    pub total_over: &'static [&'static [EntityId]],
    /// Own attributes in source order, redeclarations included.
    pub attributes: &'static [AttributeId],
}

/// Which subtypes may meet in one instance.
#[derive(Debug)]
pub enum SubtypeExpr {
    /// One subtype.
    Entity(EntityId),
    /// At most one of these.
    OneOf(&'static [SubtypeExpr]),
    /// All of these or none.
    And(&'static [SubtypeExpr]),
    /// Any of these.
    AndOr(&'static [SubtypeExpr]),
}

/// An explicit, derived or inverse attribute.
#[derive(Debug)]
pub struct AttributeInfo {
    /// Its name: the new one, if it is RENAMED.
    pub name: SymbolId,
    /// The entity that declares it.
    pub entity: EntityId,
    /// Its declared type.
    pub ty: TypeId,
    /// The first declaration of the attribute that it redeclares.
    pub redeclares: Option<AttributeId>,
    /// Where its value comes from.
    pub kind: AttributeKind,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AttributeKind {
    /// The instance holds it.
    Explicit {
        /// Whether it is OPTIONAL.
        optional: bool,
    },
    /// DERIVE.
    Derived,
    /// INVERSE.
    Inverse {
        /// The entity that refers to this one.
        source: EntityId,
        /// The first declaration of the attribute that it refers by.
        attribute: AttributeId,
    },
}

/// A TYPE, or a type that is spelled out where it is used.
#[derive(Debug)]
pub struct TypeInfo {
    /// The name of a TYPE.
    pub name: Option<&'static str>,
    /// The position in [`Dictionary::schemas`] of the schema that declares it.
    pub schema: u32,
    /// What its values are.
    pub kind: TypeKind,
}

/// What the values of a type are.
#[derive(Debug, Clone, Copy)]
pub enum TypeKind {
    /// INTEGER.
    Integer,
    /// REAL.
    Real,
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING.
    String(Option<Width>),
    /// BINARY.
    Binary(Option<Width>),
    /// Instances of an entity.
    Entity(EntityId),
    /// Another named type.
    Defined(TypeId),
    /// ENUMERATION.
    Enumeration(&'static [SymbolId]),
    /// SELECT.
    Select(&'static [TypeId]),
    /// ARRAY, BAG, LIST, SET or AGGREGATE.
    Aggregate(Aggregate),
    /// GENERIC.
    Generic,
    /// GENERIC_ENTITY.
    GenericEntity,
}

/// The width of a STRING or BINARY.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Width {
    /// The most characters or bits.
    pub length: u32,
    /// Whether it is FIXED.
    pub fixed: bool,
}

/// An aggregate type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Aggregate {
    /// Which kind.
    pub kind: AggregateKind,
    /// The least size, or an ARRAY's first index.
    pub lower: Bound,
    /// The greatest size, or an ARRAY's last index.
    pub upper: Bound,
    /// OF UNIQUE.
    pub unique: bool,
    /// OF OPTIONAL.
    pub optional: bool,
    /// The type of its elements.
    pub element: TypeId,
}

/// The kind of an aggregate type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// ARRAY.
    Array,
    /// BAG.
    Bag,
    /// LIST.
    List,
    /// SET.
    Set,
    /// AGGREGATE.
    Any,
}

/// One bound of an aggregate type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    /// Known when the schema is compiled.
    Fixed(i64),
    /// `?`.
    Open,
    /// An expression, which the rule engine checks.
    Computed,
}

/// Orders a lower-case name against one of either case.
fn compare_names(lower: &str, any: &str) -> Ordering {
    for (own, other) in lower.bytes().zip(any.bytes()) {
        let other = other.to_ascii_lowercase();
        if own != other {
            return own.cmp(&other);
        }
    }
    lower.len().cmp(&any.len())
}

impl Dictionary {
    /// The name of the main schema.
    pub fn name(&self) -> &'static str {
        self.schemas.first().copied().unwrap_or_default()
    }

    /// An entity's declaration.
    #[inline]
    pub fn entity(&self, id: EntityId) -> &'static EntityInfo {
        &self.entities[id.index()]
    }

    /// A type's declaration.
    #[inline]
    pub fn ty(&self, id: TypeId) -> &'static TypeInfo {
        &self.types[id.index()]
    }

    /// An attribute's declaration.
    #[inline]
    pub fn attribute(&self, id: AttributeId) -> &'static AttributeInfo {
        &self.attributes[id.index()]
    }

    /// A symbol's text.
    #[inline]
    pub fn symbol(&self, id: SymbolId) -> &'static str {
        self.symbols[id.index()]
    }

    /// An attribute's name.
    pub fn attribute_name(&self, id: AttributeId) -> &'static str {
        self.symbol(self.attribute(id).name)
    }

    /// The entity of this name, in either case.
    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        let found = self
            .entities
            .binary_search_by(|entity| compare_names(entity.name, name));
        found.ok().map(|position| EntityId(position as u32))
    }

    /// The TYPE of this name, in either case.
    pub fn find_type(&self, name: &str) -> Option<TypeId> {
        let found = self.types.binary_search_by(|ty| {
            ty.name
                .map_or(Ordering::Greater, |own| compare_names(own, name))
        });
        found.ok().map(|position| TypeId(position as u32))
    }

    /// The attribute name or enumeration item of this text, in either case.
    pub fn find_symbol(&self, name: &str) -> Option<SymbolId> {
        let found = self
            .symbols
            .binary_search_by(|symbol| compare_names(symbol, name));
        found.ok().map(|position| SymbolId(position as u32))
    }

    /// A type, then each type that it is defined as.
    pub fn definitions(&self, id: TypeId) -> impl Iterator<Item = TypeId> + use<> {
        let types = self.types;
        std::iter::successors(Some(id), move |id| match types[id.index()].kind {
            TypeKind::Defined(next) => Some(next),
            _ => None,
        })
    }

    /// What a type's values are; never [`TypeKind::Defined`].
    #[inline]
    pub fn underlying(&self, mut id: TypeId) -> &'static TypeKind {
        loop {
            match &self.ty(id).kind {
                TypeKind::Defined(next) => id = *next,
                kind => return kind,
            }
        }
    }

    /// The entities with all their ancestors, each once and after its own supertypes.
    ///
    /// For one entity, this is the order in which Part 21 writes the attributes.
    pub fn lineage(&self, entities: &[EntityId]) -> Vec<EntityId> {
        fn visit(dictionary: &Dictionary, entity: EntityId, lineage: &mut Vec<EntityId>) {
            if !lineage.contains(&entity) {
                for &supertype in dictionary.entity(entity).supertypes {
                    visit(dictionary, supertype, lineage);
                }
                lineage.push(entity);
            }
        }
        let mut lineage = Vec::with_capacity(8);
        for &entity in entities {
            visit(self, entity, &mut lineage);
        }
        lineage
    }

    /// The attributes that an entity adds to an instance's parameters.
    pub fn stored_attributes(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> + use<> {
        let attributes = self.attributes;
        let own = self.entity(entity).attributes.iter().copied();
        own.filter(move |id| {
            let attribute = &attributes[id.index()];
            attribute.redeclares.is_none()
                && matches!(attribute.kind, AttributeKind::Explicit { .. })
        })
    }

    /// A type as EXPRESS spells it.
    pub fn describe(&self, id: TypeId) -> String {
        let ty = self.ty(id);
        if let Some(name) = ty.name {
            return name.to_owned();
        }
        let bound = |bound| match bound {
            Bound::Fixed(value) => value.to_string(),
            Bound::Open | Bound::Computed => "?".to_owned(),
        };
        match ty.kind {
            TypeKind::Integer => "INTEGER",
            TypeKind::Real => "REAL",
            TypeKind::Number => "NUMBER",
            TypeKind::Boolean => "BOOLEAN",
            TypeKind::Logical => "LOGICAL",
            TypeKind::String(_) => "STRING",
            TypeKind::Binary(_) => "BINARY",
            TypeKind::Entity(entity) => self.entity(entity).name,
            TypeKind::Enumeration(_) => "ENUMERATION",
            TypeKind::Select(_) => "SELECT",
            TypeKind::Generic => "GENERIC",
            TypeKind::GenericEntity => "GENERIC_ENTITY",
            TypeKind::Defined(inner) => return self.describe(inner),
            TypeKind::Aggregate(aggregate) => {
                let kind = match aggregate.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::Any => "AGGREGATE",
                };
                let (lower, upper) = (bound(aggregate.lower), bound(aggregate.upper));
                let element = self.describe(aggregate.element);
                return format!("{kind} [{lower}:{upper}] OF {element}");
            }
        }
        .to_owned()
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dictionary({})", self.name())
    }
}
