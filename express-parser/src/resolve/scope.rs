//! Finds every declaration, and works out what each name means in each scope.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Report};
use crate::ir::{ConstantId, EntityId, FunctionId, SchemaId, TypeId};
use crate::syntax::ast::{self, Declaration, Name};

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    Entity(EntityId),
    Type(TypeId),
    Function(FunctionId),
    Constant(ConstantId),
    Rule,
}

/// A position in [`Declarations::scopes`]. A schema's scope has the schema's own number.
pub type ScopeId = usize;

pub struct Scope<'a> {
    pub schema: SchemaId,
    pub parent: Option<ScopeId>,
    /// The algorithm whose inside this is.
    pub algorithm: Option<&'a ast::Algorithm<'a>>,
    /// Each item, and whether other schemas may interface it from here: a referenced one not.
    names: FxHashMap<&'a str, (Item, bool)>,
}

/// A declaration, with the scope in which its own text is read.
pub struct Declared<'a, T> {
    pub ast: &'a T,
    pub scope: ScopeId,
    /// Its name in the IR.
    pub name: String,
}

/// All declarations of all schemas, in the order of the IR's tables.
#[derive(Default)]
pub struct Declarations<'a> {
    pub schemas: Vec<&'a ast::Schema<'a>>,
    pub scopes: Vec<Scope<'a>>,
    pub entities: Vec<Declared<'a, ast::Entity<'a>>>,
    pub types: Vec<Declared<'a, ast::TypeDecl<'a>>>,
    pub functions: Vec<Declared<'a, ast::Algorithm<'a>>>,
    pub constants: Vec<Declared<'a, ast::Constant<'a>>>,
    pub rules: Vec<Declared<'a, ast::Rule<'a>>>,
    pub constraints: Vec<(ScopeId, &'a Name, &'a ast::SubtypeConstraint)>,
}

/// Reports each schema that is interfaced and not given, once.
pub fn missing_schemas(schemas: &[ast::Schema], report: &mut Report) -> Vec<String> {
    let mut given = FxHashSet::default();
    for Name { text, at } in schemas.iter().map(|schema| &schema.name) {
        if !given.insert(text) {
            report.error(
                Code::Duplicate,
                *at,
                format!("schema `{text}` is given twice"),
            );
        }
    }
    let mut missing = BTreeMap::new();
    for interface in schemas.iter().flat_map(|schema| &schema.interfaces) {
        if !given.contains(&interface.schema.text) {
            missing
                .entry(interface.schema.text.clone())
                .or_insert(interface.schema.at);
        }
    }
    for (name, at) in &missing {
        report.error(
            Code::MissingSchema,
            *at,
            format!("schema `{name}` is missing: add the file that declares it"),
        );
    }
    missing.into_keys().collect()
}

impl<'a> Declarations<'a> {
    pub fn collect(schemas: &'a [ast::Schema<'a>], report: &mut Report) -> Self {
        let mut this = Self {
            schemas: main_first(schemas),
            ..Self::default()
        };
        for schema in 0..schemas.len() {
            let schema = SchemaId(schema as u32);
            this.scopes.push(Scope {
                schema,
                parent: None,
                algorithm: None,
                names: FxHashMap::default(),
            });
        }
        for scope in 0..schemas.len() {
            this.declare_all(scope, "", &this.schemas[scope].declarations, report);
        }
        this.interface(report);
        this.settle_names();
        this
    }

    pub fn lookup(&self, scope: ScopeId, name: &str) -> Option<Item> {
        self.outwards(scope)
            .find_map(|scope| self.local(scope, name))
    }

    /// What `name` means in `scope` itself.
    pub fn local(&self, scope: ScopeId, name: &str) -> Option<Item> {
        self.scopes[scope].names.get(name).map(|entry| entry.0)
    }

    /// `scope`, then the scopes around it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[*scope].parent)
    }

    pub fn schema_named(&self, name: &str) -> Option<ScopeId> {
        self.schemas
            .iter()
            .position(|schema| schema.name.text == name)
    }

    fn declare_all(
        &mut self,
        scope: ScopeId,
        prefix: &str,
        declarations: &'a [Declaration<'a>],
        report: &mut Report,
    ) {
        for declaration in declarations {
            let (name, item) = match declaration {
                Declaration::Entity(ast) => {
                    self.entities.push(Declared {
                        ast,
                        scope,
                        name: ast.name.text.clone(),
                    });
                    (
                        &ast.name,
                        Item::Entity(EntityId(self.entities.len() as u32 - 1)),
                    )
                }
                Declaration::Type(ast) => {
                    self.types.push(Declared {
                        ast,
                        scope,
                        name: ast.name.text.clone(),
                    });
                    (&ast.name, Item::Type(TypeId(self.types.len() as u32 - 1)))
                }
                Declaration::Constant(ast) => {
                    self.constants.push(Declared {
                        ast,
                        scope,
                        name: format!("{prefix}{}", ast.name.text),
                    });
                    (
                        &ast.name,
                        Item::Constant(ConstantId(self.constants.len() as u32 - 1)),
                    )
                }
                Declaration::Function(ast) => {
                    let (scope, name) = self.enter(scope, prefix, ast, report);
                    self.functions.push(Declared { ast, scope, name });
                    (
                        &ast.name,
                        Item::Function(FunctionId(self.functions.len() as u32 - 1)),
                    )
                }
                Declaration::Rule(ast) => {
                    let (scope, name) = self.enter(scope, prefix, &ast.algorithm, report);
                    self.rules.push(Declared { ast, scope, name });
                    (&ast.algorithm.name, Item::Rule)
                }
                Declaration::SubtypeConstraint(entity, constraint) => {
                    self.constraints.push((scope, entity, constraint));
                    continue;
                }
            };
            if self.scopes[scope]
                .names
                .insert(&name.text, (item, true))
                .is_some()
            {
                report.error(
                    Code::Duplicate,
                    name.at,
                    format!("`{}` is declared twice", name.text),
                );
            }
        }
    }

    /// Makes the scope of an algorithm, and gives it with the algorithm's full name.
    fn enter(
        &mut self,
        parent: ScopeId,
        prefix: &str,
        algorithm: &'a ast::Algorithm<'a>,
        report: &mut Report,
    ) -> (ScopeId, String) {
        let (scope, name) = (
            self.scopes.len(),
            format!("{prefix}{}", algorithm.name.text),
        );
        self.scopes.push(Scope {
            schema: self.scopes[parent].schema,
            parent: Some(parent),
            algorithm: Some(algorithm),
            names: FxHashMap::default(),
        });
        self.declare_all(scope, &format!("{name}."), &algorithm.declarations, report);
        (scope, name)
    }

    /// Follows USE FROM and REFERENCE FROM until nothing new arrives, so that they may form cycles.
    fn interface(&mut self, report: &mut Report) {
        let mut interfaces = Vec::new();
        for (scope, schema) in self.schemas.iter().enumerate() {
            for interface in &schema.interfaces {
                interfaces.extend(
                    self.schema_named(&interface.schema.text)
                        .map(|from| (scope, from, interface)),
                );
            }
        }
        let mut changed = true;
        while changed {
            changed = false;
            for &(scope, from, interface) in &interfaces {
                for (name, item, at) in self.offered(from, interface) {
                    match self.scopes[scope].names.entry(name) {
                        Entry::Vacant(entry) => {
                            entry.insert((item, interface.is_use));
                            changed = true;
                        }
                        Entry::Occupied(mut entry) if entry.get().0 == item => {
                            changed |= interface.is_use && !entry.get().1;
                            entry.get_mut().1 |= interface.is_use;
                        }
                        Entry::Occupied(_) => {
                            let message = format!(
                                "`{name}` from schema `{}` clashes with another `{name}`: rename one with AS",
                                interface.schema.text
                            );
                            report.error(Code::Duplicate, at.at, message);
                        }
                    }
                }
            }
        }
        for (_, from, interface) in interfaces {
            for (Name { text, at }, _) in &interface.items {
                let schema = &interface.schema.text;
                match self.scopes[from].names.get(text.as_str()) {
                    None => report.error(
                        Code::Undeclared,
                        *at,
                        format!("schema `{schema}` has no `{text}`"),
                    ),
                    Some((item, _)) if admits(interface, *item) => {}
                    Some(_) => {
                        let message = format!(
                            "`{text}` cannot be interfaced so: USE takes entities and types, REFERENCE also functions and constants"
                        );
                        report.error(Code::Misuse, *at, message);
                    }
                }
            }
        }
    }

    /// What `interface` brings from the schema `from` so far: the new name, the item, its place.
    fn offered(
        &self,
        from: ScopeId,
        interface: &'a ast::Interface,
    ) -> Vec<(&'a str, Item, &'a Name)> {
        let names = &self.scopes[from].names;
        let mut offered: Vec<_> = if interface.items.is_empty() {
            let exported = names.iter().filter(|(_, (_, exported))| *exported);
            exported
                .map(|(name, (item, _))| (*name, *item, &interface.schema))
                .collect()
        } else {
            let listed = |(name, rename): &'a (Name, Option<Name>)| {
                let new = rename.as_ref().unwrap_or(name);
                Some((new.text.as_str(), names.get(name.text.as_str())?.0, new))
            };
            interface.items.iter().filter_map(listed).collect()
        };
        offered.retain(|(_, item, _)| admits(interface, *item));
        offered
    }

    /// Gives each declaration a name of its own, then sorts the tables that the IR keeps sorted.
    ///
    /// Exchange files use the main schema's names, so those win. Any other declaration keeps its
    /// name if that is free, and is otherwise prefixed with its schema's.
    fn settle_names(&mut self) {
        let mut in_main: Vec<(&str, Item)> = self.scopes[0]
            .names
            .iter()
            .map(|(name, entry)| (*name, entry.0))
            .collect();
        in_main.sort_unstable_by_key(|entry| entry.0);
        let mut taken: FxHashSet<String> = in_main.iter().map(|entry| entry.0.to_owned()).collect();
        let main_name: FxHashMap<Item, &str> = in_main
            .iter()
            .rev()
            .map(|(name, item)| (*item, *name))
            .collect();
        let (scopes, schemas) = (&self.scopes, &self.schemas);
        let mut claim = |scope: ScopeId, name: &mut String| {
            while !taken.insert(name.clone()) {
                *name = format!("{}_{name}", schemas[scopes[scope].schema.index()].name.text);
            }
        };
        let mut settle = |item: Item, scope: ScopeId, name: &mut String| {
            let keeps_name = scopes[0]
                .names
                .get(name.as_str())
                .is_some_and(|entry| entry.0 == item);
            match main_name.get(&item) {
                _ if keeps_name => {}
                Some(renamed) => *name = (*renamed).to_owned(),
                None => claim(scope, name),
            }
        };
        for (id, entity) in (0..).zip(&mut self.entities) {
            settle(Item::Entity(EntityId(id)), entity.scope, &mut entity.name);
        }
        for (id, ty) in (0..).zip(&mut self.types) {
            settle(Item::Type(TypeId(id)), ty.scope, &mut ty.name);
        }
        for (id, function) in (0..).zip(&mut self.functions) {
            settle(
                Item::Function(FunctionId(id)),
                function.scope,
                &mut function.name,
            );
        }
        for (id, constant) in (0..).zip(&mut self.constants) {
            settle(
                Item::Constant(ConstantId(id)),
                constant.scope,
                &mut constant.name,
            );
        }
        for rule in self
            .rules
            .iter_mut()
            .filter(|rule| scopes[rule.scope].schema != SchemaId(0))
        {
            claim(rule.scope, &mut rule.name);
        }

        let (entities, types) = (sort(&mut self.entities), sort(&mut self.types));
        sort(&mut self.rules);
        for (item, _) in self
            .scopes
            .iter_mut()
            .flat_map(|scope| scope.names.values_mut())
        {
            match item {
                Item::Entity(id) => id.0 = entities[id.index()],
                Item::Type(id) => id.0 = types[id.index()],
                _ => {}
            }
        }
    }
}

fn admits(interface: &ast::Interface, item: Item) -> bool {
    match item {
        Item::Entity(_) | Item::Type(_) => true,
        Item::Function(_) | Item::Constant(_) => !interface.is_use,
        Item::Rule => false,
    }
}

fn main_first<'a>(schemas: &'a [ast::Schema<'a>]) -> Vec<&'a ast::Schema<'a>> {
    let interfaces = schemas.iter().flat_map(|schema| &schema.interfaces);
    let interfaced: FxHashSet<&String> =
        interfaces.map(|interface| &interface.schema.text).collect();
    let mut ordered: Vec<_> = schemas.iter().collect();
    if let Some(main) = schemas
        .iter()
        .position(|schema| !interfaced.contains(&schema.name.text))
    {
        ordered[..=main].rotate_right(1);
    }
    ordered
}

/// Sorts by name, and gives the new position for each old one.
fn sort<T>(table: &mut Vec<Declared<T>>) -> Vec<u32> {
    let mut numbered: Vec<_> = table.drain(..).enumerate().collect();
    numbered.sort_by(|a, b| a.1.name.cmp(&b.1.name));
    let mut positions = vec![0; numbered.len()];
    for (new, (old, declared)) in (0..).zip(numbered) {
        positions[old] = new;
        table.push(declared);
    }
    positions
}
