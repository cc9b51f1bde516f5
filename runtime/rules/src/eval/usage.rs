//! USEDIN, ROLESOF and inverse attributes, all over the store's one reverse index.

use rustc_hash::FxHashSet;
use stepwright_model::schema::{AggregateKind, AttributeId, AttributeKind, EntityId, Layout};
use stepwright_model::{Index, ShapeId, Use};

use super::context::Question;
use super::precedent::Probe;
use super::{Cx, Tag, Value};

/// An entity, and the first declaration of an attribute by which it refers.
pub(super) type Role = (EntityId, AttributeId);

/// The answer is remembered for an instance with more users, each of which may ask for it.
pub(super) const FEW_USERS: usize = 32;

/// Whether a use, by an instance of this layout, is in a role.
#[inline]
pub(super) fn plays(layout: &Layout, usage: Use, role: Option<Role>) -> bool {
    role.is_none_or(|(entity, attribute)| {
        layout.attribute_at(usage.slot) == Some(attribute) && layout.is(entity)
    })
}

impl Cx<'_> {
    /// `USEDIN(target, '')`.
    pub fn users(&self, target: Value) -> Value {
        self.users_in(target, None)
    }

    /// USEDIN with a role that was resolved when the schema was compiled.
    pub fn used_in(&self, target: Value, entity: EntityId, attribute: AttributeId) -> Value {
        self.users_in(target, Some((entity, attribute)))
    }

    /// USEDIN. A role that names nothing has no users.
    pub fn usedin(&self, target: Value, role: Value) -> Value {
        let role = self.string(role);
        if role.as_deref() == Some("") {
            return self.users(target);
        }
        match role.and_then(|role| self.role(&role)) {
            Some(role) => self.users_in(target, Some(role)),
            None => self.instances([], AggregateKind::Bag),
        }
    }

    fn role(&self, text: &str) -> Option<Role> {
        let dictionary = self.dictionary;
        let (schema, rest) = text.split_once('.')?;
        let (entity, name) = rest.split_once('.')?;
        let (entity, name) = (
            dictionary.find_entity(entity)?,
            dictionary.find_symbol(name)?,
        );
        let own_schema = dictionary.schemas[dictionary.entity(entity).schema as usize];
        let lineage = dictionary.lineage(&[entity]);
        let mut attributes = lineage
            .iter()
            .rev()
            .flat_map(|&e| dictionary.entity(e).attributes);
        let id = *attributes.find(|&&id| dictionary.attribute(id).name == name)?;
        let first = dictionary.attribute(id).redeclares.unwrap_or(id);
        own_schema
            .eq_ignore_ascii_case(schema)
            .then_some((entity, first))
    }

    fn users_in(&self, target: Value, role: Option<Role>) -> Value {
        let is_possible = role.is_none_or(|(entity, _)| self.shared.may_have(entity));
        let Some(index) = target.as_instance().filter(|_| is_possible) else {
            return self.instances([], AggregateKind::Bag);
        };
        // So far, evaluation may hold for the whole shape; it still does if no instance has users.
        let may_generalise = !self.particular.get() || self.is_watching.get();
        if role
            .is_some_and(|role| may_generalise && self.is_never_used(self.store.shape(index), role))
        {
            return self.instances([], AggregateKind::Bag);
        }
        self.observe(index, Probe::Users(role));
        let uses = self.store.users(index);
        let mut find = || {
            self.spend(uses.len() / 4);
            let playing = uses.iter().filter(|&&usage| self.plays(usage, role));
            self.instances(playing.map(|usage| usage.user), AggregateKind::Bag)
        };
        if uses.len() > FEW_USERS {
            self.remember(Question::Users(index, role), &mut find)
        } else {
            find()
        }
    }

    /// Whether no instance of a shape is used in a role, or by an instance whose type is in doubt.
    #[inline(never)]
    fn is_never_used(&self, shape: ShapeId, role: Role) -> bool {
        // A pass over all users would cost a check of one instance far more than it saves.
        if !self.shared.is_whole_check() {
            return false;
        }
        let used_shapes = &mut *self.used_shapes.borrow_mut();
        let doubted = used_shapes
            .entry(None)
            .or_insert_with(|| self.shapes_used_in(None));
        if doubted.contains(&shape) {
            return false;
        }
        let used = used_shapes
            .entry(Some(role))
            .or_insert_with(|| self.shapes_used_in(Some(role)));
        !used.contains(&shape)
    }

    /// The shapes that are used in a role; without one, those used by an instance in doubt.
    fn shapes_used_in(&self, role: Option<Role>) -> FxHashSet<ShapeId> {
        let (store, mut used) = (self.store, FxHashSet::default());
        for shape in store.shapes() {
            let layout = self.model.shape_layout(shape);
            let slots = match role {
                None if !layout.is_sound() => None,
                Some((entity, attribute)) if layout.is(entity) => {
                    layout.field(attribute).and_then(|it| it.slot)
                }
                _ => continue,
            };
            for &user in store.instances_of(shape) {
                let params = (0..).zip(store.params(user));
                for (_, &param) in params.filter(|&(slot, _)| slots.is_none_or(|own| own == slot)) {
                    store.each_reference(param, &mut |target| {
                        used.insert(store.shape(target));
                    });
                }
            }
        }
        used
    }

    #[inline]
    fn plays(&self, usage: Use, role: Option<Role>) -> bool {
        let layout = self.model.layout(usage.user);
        if !layout.is_sound() {
            self.taint();
        }
        plays(layout, usage, role)
    }

    /// An aggregate of instances.
    #[inline]
    pub(super) fn instances(
        &self,
        indices: impl IntoIterator<Item = Index>,
        kind: AggregateKind,
    ) -> Value {
        let mut indices = indices.into_iter();
        let Some(first) = indices.next() else {
            return Value::aggregate(Tag::Single, kind, 0, 0);
        };
        let Some(second) = indices.next() else {
            return Value::aggregate(Tag::Single, kind, 1, first.0.into());
        };
        let mut elements = self.buffer();
        elements.extend(
            [first, second]
                .into_iter()
                .chain(indices)
                .map(Value::instance),
        );
        self.finish(elements, kind)
    }

    /// The part of an entity's extent that can hold `target` in an attribute.
    pub fn referrers(&self, target: Value, entity: EntityId, attribute: AttributeId) -> Value {
        if target.exists() && !target.is_entity() {
            return self.extent(entity);
        }
        self.used_in(target, entity, attribute)
            .with_kind(AggregateKind::Set)
    }

    /// The instances that an inverse attribute counts, whatever its declared type. Once there
    /// are `enough`, repeated uses may be left out.
    pub(crate) fn inverse_users(
        &self,
        owner: Value,
        declaration: AttributeId,
        enough: usize,
    ) -> Value {
        let declared = self.dictionary.attribute(declaration);
        let AttributeKind::Inverse { source, attribute } = declared.kind else {
            return Value::UNSET;
        };
        let users = self.used_in(owner, source, attribute);
        let kind = self.aggregate_type(declared.ty).map(|of| of.kind);
        if kind != Some(AggregateKind::Bag) || users.len() == 0 || users.len() >= enough {
            return users;
        }
        // A bag holds a user once for each time that it refers to the owner.
        self.observe_identity(owner);
        let uses = self.store.users(owner.index()).iter();
        let mut repeated = Vec::new();
        for usage in uses.filter(|&&usage| self.plays(usage, Some((source, attribute)))) {
            let param = self.store.params(usage.user)[usage.slot as usize];
            self.store.each_reference(param, &mut |target| {
                if self.spend(1) && target == owner.index() {
                    repeated.push(usage.user);
                }
            });
        }
        self.instances(repeated, AggregateKind::Bag)
    }

    pub(super) fn inverse(&self, owner: Value, declaration: AttributeId) -> Value {
        let users = self.inverse_users(owner, declaration, usize::MAX);
        let ty = self.dictionary.attribute(declaration).ty;
        match self.aggregate_type(ty) {
            Some(declared) => users.with_kind(declared.kind).with_type(Some(ty)),
            None if users.len() == 1 => self.element(users, 0),
            None => Value::UNSET,
        }
    }

    /// ROLESOF.
    pub fn rolesof(&self, target: Value) -> Value {
        self.observe_identity(target);
        let dictionary = self.dictionary;
        let uses = target
            .as_instance()
            .map_or(&[][..], |index| self.store.users(index));
        let mut attributes = Vec::new();
        for &usage in uses {
            self.doubt_type(usage.user);
            let attribute = self.model.layout(usage.user).attribute_at(usage.slot);
            attributes.extend(attribute.filter(|attribute| !attributes.contains(attribute)));
        }
        let mut roles = self.buffer();
        roles.extend(attributes.into_iter().map(|id| {
            let entity = dictionary.entity(dictionary.attribute(id).entity);
            let schema = dictionary.schemas[entity.schema as usize];
            let role = format!("{schema}.{}.{}", entity.name, dictionary.attribute_name(id));
            self.made(Tag::Text, &role.to_ascii_uppercase())
        }));
        self.finish(roles, AggregateKind::Set)
    }
}
