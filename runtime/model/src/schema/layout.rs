//! Where the attributes of one combination of entities are found.

use super::dictionary::{
    AggregateKind, AttributeId, AttributeKind, Bound, Dictionary, EntityId, SymbolId, TypeId,
    TypeInfo, TypeKind,
};

const HINTS: usize = 32;

/// Where an instance gets an attribute's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// From the parameter at this position.
    Slot(u32),
    /// From the formula of this declaration, the most specific one.
    Derived(AttributeId),
    /// From the instances that this declaration counts, the most specific one.
    Inverse(AttributeId),
    /// Nowhere: the part that holds it is missing or has the wrong number of parameters.
    Absent,
}

/// One attribute of a [`Layout`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its first declaration.
    pub attribute: AttributeId,
    /// Its most specific declaration.
    pub declaration: AttributeId,
    /// Its most specific type.
    pub ty: TypeId,
    /// Where its value comes from.
    pub source: Source,
    /// Its parameter's position, which it keeps where a subtype derives it.
    pub slot: Option<u32>,
    /// Whether every declaration lets it be `$`.
    pub optional: bool,
    /// Whether its type spells out an ARRAY whose first index is an expression.
    #[doc(hidden)]
    pub has_computed_index: bool,
}

/// Why the parameters of a shape do not fit the schema.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Defect {
    /// The text of the instance could not be read.
    Damaged,
    UnknownEntity(Box<str>),
    Count {
        entity: EntityId,
        expected: usize,
        found: usize,
    },
    RepeatedPart(EntityId),
    MissingSupertype(EntityId),
}

/// The entities and attributes of all instances with one keyword or complex combination.
#[derive(Debug, Clone)]
pub struct Layout {
    bits: Box<[u64]>,
    entities: Box<[EntityId]>,
    fields: Box<[Field]>,
    /// Where among the fields to look first for an attribute, by the low bits of its id.
    hints: [u8; HINTS],
    names: Box<[(SymbolId, u32)]>,
    slots: Box<[Option<AttributeId>]>,
    pub(crate) defect: Option<Defect>,
}

impl Layout {
    /// The layout of a simple instance: inherited attributes first, as Part 21 writes them.
    pub fn of_entity(dictionary: &Dictionary, entity: EntityId) -> Self {
        Self::of_parts(dictionary, &dictionary.lineage(&[entity]))
    }

    /// The layout of a complex value: the own attributes of each part, in the order given.
    ///
    /// Supertypes that are not among the parts count as its entities; their explicit attributes
    /// are [`Source::Absent`].
    pub fn of_parts(dictionary: &Dictionary, parts: &[EntityId]) -> Self {
        let slots = parts
            .iter()
            .flat_map(|&part| dictionary.stored_attributes(part))
            .map(Some)
            .collect();
        Self::new(dictionary, parts, slots, None)
    }

    pub(crate) fn new(
        dictionary: &Dictionary,
        parts: &[EntityId],
        slots: Vec<Option<AttributeId>>,
        defect: Option<Defect>,
    ) -> Self {
        let entities = dictionary.lineage(parts);
        let mut bits = vec![0; dictionary.entities.len().div_ceil(64)];
        let mut fields: Vec<Field> = Vec::new();
        let mut names = Vec::new();
        for &entity in &entities {
            bits[entity.index() / 64] |= 1 << (entity.0 % 64);
            for &id in dictionary.entity(entity).attributes {
                let first = dictionary.attribute(id).redeclares.unwrap_or(id);
                let known = fields.iter().position(|field| field.attribute == first);
                let position = known.unwrap_or_else(|| {
                    let slot = slots.iter().position(|&held| held == Some(first));
                    fields.push(Field::first(
                        dictionary,
                        first,
                        slot.map(|slot| slot as u32),
                    ));
                    fields.len() - 1
                });
                fields[position].declare(dictionary, id);
                let name = (dictionary.attribute(id).name, position as u32);
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        let mut hints = [0; HINTS];
        for (position, field) in (0..=u8::MAX).zip(&fields) {
            hints[field.attribute.index() % HINTS] = position;
        }
        Self {
            hints,
            bits: bits.into(),
            entities: entities.into(),
            fields: fields.into(),
            names: names.into(),
            slots: slots.into(),
            defect,
        }
    }

    /// Whether its instances are of this entity or a subtype.
    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.bits[entity.index() / 64] >> (entity.0 % 64) & 1 != 0
    }

    /// Its entities as a set: entity `e` is bit `e % 64` of word `e / 64`.
    #[inline]
    pub fn bits(&self) -> &[u64] {
        &self.bits
    }

    /// Its entities with all ancestors, each after its own supertypes.
    #[inline]
    pub fn entities(&self) -> &[EntityId] {
        &self.entities
    }

    /// All its attributes, each once.
    #[inline]
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The attribute with this first declaration.
    #[inline]
    pub fn field(&self, attribute: AttributeId) -> Option<&Field> {
        let hint = usize::from(self.hints[attribute.index() % HINTS]);
        match self.fields.get(hint) {
            Some(field) if field.attribute == attribute => Some(field),
            _ => self.search(attribute),
        }
    }

    #[inline(never)]
    fn search(&self, attribute: AttributeId) -> Option<&Field> {
        self.fields
            .iter()
            .find(|field| field.attribute == attribute)
    }

    /// The first attribute of this name.
    #[inline]
    pub fn field_named(&self, name: SymbolId) -> Option<&Field> {
        let &(_, position) = self.names.iter().find(|(own, _)| *own == name)?;
        Some(&self.fields[position as usize])
    }

    /// The same by the name's text, in either case. A layout has far fewer names than its schema.
    #[doc(hidden)]
    pub fn field_called(&self, dictionary: &Dictionary, name: &str) -> Option<&Field> {
        let is_it =
            |(own, _): &&(SymbolId, u32)| dictionary.symbol(*own).eq_ignore_ascii_case(name);
        let &(_, position) = self.names.iter().find(is_it)?;
        Some(&self.fields[position as usize])
    }

    /// The first declaration of the attribute that a parameter holds.
    #[inline]
    pub fn attribute_at(&self, slot: u32) -> Option<AttributeId> {
        self.slots.get(slot as usize).copied().flatten()
    }

    /// How many parameters its instances have.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// Whether the schema knows every part, none is missing, and each has its number of
    /// parameters.
    #[inline]
    pub fn is_sound(&self) -> bool {
        self.defect.is_none()
    }
}

impl Field {
    fn first(dictionary: &Dictionary, attribute: AttributeId, slot: Option<u32>) -> Self {
        Self {
            attribute,
            declaration: attribute,
            ty: dictionary.attribute(attribute).ty,
            source: slot.map_or(Source::Absent, Source::Slot),
            slot,
            optional: true,
            has_computed_index: false,
        }
    }

    /// Applies a declaration. Those of supertypes come first.
    fn declare(&mut self, dictionary: &Dictionary, id: AttributeId) {
        let declared = dictionary.attribute(id);
        match declared.kind {
            AttributeKind::Explicit { optional } => {
                self.optional &= optional;
                // One branch of a complex instance may narrow what another derives.
                if matches!(self.source, Source::Derived(_)) {
                    return;
                }
            }
            AttributeKind::Derived => self.source = Source::Derived(id),
            AttributeKind::Inverse { .. } => self.source = Source::Inverse(id),
        }
        self.declaration = id;
        self.ty = declared.ty;
        self.has_computed_index = has_computed_index(dictionary, declared.ty);
    }
}

fn has_computed_index(dictionary: &Dictionary, ty: TypeId) -> bool {
    match *dictionary.ty(ty) {
        TypeInfo {
            name: None,
            kind: TypeKind::Aggregate(own),
            ..
        } => {
            (own.kind, own.lower) == (AggregateKind::Array, Bound::Computed)
                || has_computed_index(dictionary, own.element)
        }
        _ => false,
    }
}
