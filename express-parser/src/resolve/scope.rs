//! Finds every declaration, and works out what each name means in each scope.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_slices::Order;

use super::interface::Interfaces;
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
    /// By its position in [`Declarations::rules`].
    Rule(u32),
}

impl Item {
    pub fn is_named_type(self) -> bool {
        matches!(self, Self::Entity(_) | Self::Type(_))
    }
}

/// A position in [`Declarations::scopes`]. A schema's scope has the schema's own number.
pub type ScopeId = usize;

pub struct Scope<'a> {
    pub schema: SchemaId,
    pub parent: Option<ScopeId>,
    /// The algorithm whose inside this is.
    pub algorithm: Option<&'a ast::Algorithm<'a>>,
    /// What it declares itself.
    pub names: FxHashMap<&'a str, Item>,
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
    pub interfaces: Interfaces<'a>,
    /// Whether the linker will copy the declarations, and so needs to know what they mention.
    pub is_linked: bool,
    schemas_by_name: FxHashMap<&'a str, ScopeId>,
}

impl<'a> Declarations<'a> {
    /// The main schema is the first. No interfaced schema may be missing.
    pub fn collect(
        schemas: Vec<&'a ast::Schema<'a>>,
        is_linked: bool,
        report: &mut Report,
    ) -> Self {
        let count = schemas.len();
        let mut this = Self {
            schemas_by_name: schemas.iter().map(|it| &*it.name.text).zip(0..).collect(),
            schemas,
            is_linked,
            ..Self::default()
        };
        this.scopes.extend((0..count).map(|schema| Scope {
            schema: SchemaId(schema as u32),
            parent: None,
            algorithm: None,
            names: FxHashMap::default(),
        }));
        for scope in 0..count {
            this.declare_all(scope, "", &this.schemas[scope].declarations, report);
        }
        this.name_nested_types();
        this.sort();
        if is_linked || !this.schemas[0].interfaces.is_empty() {
            this.interfaces = Interfaces::follow(&this, report);
        }
        this
    }

    pub fn lookup(&self, scope: ScopeId, name: &str) -> Option<Item> {
        self.outwards(scope)
            .find_map(|scope| self.local(scope, name))
    }

    /// What `name` means in `scope` itself.
    pub fn local(&self, scope: ScopeId, name: &str) -> Option<Item> {
        let own = self.scopes[scope].names.get(name).copied();
        own.or_else(|| self.interfaces.lookup(scope, name))
    }

    /// `scope`, then the scopes around it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[*scope].parent)
    }

    pub fn schema_named(&self, name: &str) -> Option<ScopeId> {
        self.schemas_by_name.get(name).copied()
    }

    /// The interface clauses of `schema`, each with the schema that it names.
    pub fn interfaces_of(
        &self,
        schema: ScopeId,
    ) -> impl DoubleEndedIterator<Item = (ScopeId, &'a ast::Interface)> {
        let clauses = self.schemas[schema].interfaces.iter();
        clauses.filter_map(|clause| Some((self.schema_named(&clause.schema.text)?, clause)))
    }

    /// Whether any schema declares an entity or a type of this name.
    pub fn has_named_type(&self, name: &str) -> bool {
        fn has<T>(table: &[Declared<T>], name: &str) -> bool {
            table.binary_search_by(|it| (*it.name).cmp(name)).is_ok()
        }
        has(&self.entities, name) || has(&self.types, name)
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
                    (&ast.algorithm.name, Item::Rule(self.rules.len() as u32 - 1))
                }
                Declaration::SubtypeConstraint(entity, constraint) => {
                    self.constraints.push((scope, entity, constraint));
                    continue;
                }
            };
            if self.scopes[scope].names.insert(&name.text, item).is_some() {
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

    /// The IR has one name space, so an entity or a type inside an algorithm is prefixed with its
    /// schema's name if its own is taken.
    fn name_nested_types(&mut self) {
        let (scopes, schemas) = (&self.scopes, &self.schemas);
        let entities = self.entities.iter_mut().map(|it| (it.scope, &mut it.name));
        let types = self.types.iter_mut().map(|it| (it.scope, &mut it.name));
        let mut taken = FxHashSet::default();
        for (scope, name) in entities.chain(types).filter(|it| it.0 >= schemas.len()) {
            let schema = scopes[scope].schema.index();
            while scopes[schema].names.contains_key(&**name) || !taken.insert(name.clone()) {
                *name = format!("{}_{name}", schemas[schema].name.text);
            }
        }
    }

    /// Sorts the tables that the IR keeps sorted.
    fn sort(&mut self) {
        let (entities, types) = (sort(&mut self.entities), sort(&mut self.types));
        let rules = sort(&mut self.rules);
        for item in self.scopes.iter_mut().flat_map(|it| it.names.values_mut()) {
            match item {
                Item::Entity(id) => id.0 = entities[id.index()],
                Item::Type(id) => id.0 = types[id.index()],
                Item::Rule(id) => *id = rules[*id as usize],
                Item::Function(_) | Item::Constant(_) => {}
            }
        }
    }
}

/// Sorts by name, and gives the new position for each old one.
fn sort<T>(table: &mut Vec<Declared<T>>) -> Vec<u32> {
    let mut numbered: Vec<_> = table.drain(..).enumerate().collect();
    numbered.order_by(|a, b| a.1.name.cmp(&b.1.name));
    let mut positions = vec![0; numbered.len()];
    for (new, (old, declared)) in (0..).zip(numbered) {
        positions[old] = new;
        table.push(declared);
    }
    positions
}
