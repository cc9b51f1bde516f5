//! Makes random, well-typed expressions that never divide by zero.

use fastrand::Rng;

use super::Kind::{Array, Bag, List, Set};
use super::{Algorithm, Expr, Kind, Schema, Type, TypeName};

const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];

pub(super) struct Coder<'c> {
    pub(super) schema: &'c Schema,
    pub(super) rng: &'c mut Rng,
    this: Option<Type>,
    pub(super) variables: Vec<Type>,
    /// How many of the variables statements may assign to.
    pub(super) assignable: usize,
    /// Only a global rule may name all instances of an entity.
    pub(super) has_extents: bool,
}

pub(super) fn binary(operator: &'static str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new([left, right]))
}

pub(super) fn unary(operator: &'static str, operand: Expr) -> Expr {
    Expr::Unary(operator, Box::new(operand))
}

impl<'c> Coder<'c> {
    pub(super) fn new(schema: &'c Schema, rng: &'c mut Rng, this: Option<Type>) -> Self {
        Self {
            schema,
            rng,
            this,
            variables: Vec::new(),
            assignable: 0,
            has_extents: false,
        }
    }

    pub(super) fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub(super) fn any_entity(&mut self) -> Type {
        match self.schema.entities.len() {
            0 => Type::Integer,
            count => Type::Entity(self.rng.usize(..count)),
        }
    }

    fn any_element(&mut self) -> Type {
        match self.rng.u8(..8) {
            0 => Type::Text,
            1 => Type::Integer.within(Set),
            2..5 => Type::Integer,
            _ => self.any_entity(),
        }
    }

    fn any_aggregate(&mut self) -> Type {
        self.any_element().within(self.one_of(&[Bag, List, Set]))
    }

    pub(super) fn any_type(&mut self) -> Type {
        match self.rng.u8(..8) {
            0..2 => Type::Logical,
            2..5 => self.any_element(),
            _ => self.any_aggregate(),
        }
    }

    pub(super) fn clauses(&mut self, count: usize) -> Vec<Expr> {
        let clause = |_| match self.rng.u8(..3) {
            0 if self.has_extents => {
                let entity = self.rng.usize(..self.schema.entities.len());
                let query = self.query(Expr::Extent(entity), Type::Entity(entity), 3);
                binary("=", unary("SIZEOF", query), Expr::Integer(0))
            }
            depth => loop {
                if let Some(clause) = self.logical(1 + u32::from(depth)) {
                    break clause;
                }
            },
        };
        (0..count).map(clause).collect()
    }

    /// A value for a place whose type is declared, where an initialiser or `?` may stand.
    pub(super) fn assigned(&mut self, ty: &Type, depth: u32) -> Expr {
        let value = (0..4).find_map(|_| self.value(ty, depth));
        value.or_else(|| self.existing(ty)).unwrap_or(Expr::Unset)
    }

    /// A literal, or another value that is never `?`.
    pub(super) fn existing(&mut self, ty: &Type) -> Option<Expr> {
        Some(match ty {
            Type::Integer => Expr::Integer(self.rng.i64(0..4)),
            Type::Logical => Expr::Logical(self.one_of(&[Some(true), Some(false), None])),
            Type::Text => Expr::Text(self.one_of(&["", "a", "b"])),
            Type::Aggregate(Array, _) => return None,
            Type::Aggregate(kind, element) => {
                let elements = (0..self.rng.usize(..3)).filter_map(|_| self.existing(element));
                Expr::Initialiser(*kind, elements.collect())
            }
            _ => self
                .this
                .as_ref()
                .filter(|own| self.schema.fits(own, ty))
                .map(|_| Expr::This)?,
        })
    }

    /// An expression of this type, unless the dice lead to a form that cannot have it.
    fn value(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let is_simple = matches!(ty, Type::Integer | Type::Logical | Type::Text);
        (0..6).find_map(|_| match (self.rng.u8(..10), ty) {
            (0, _) if is_simple => self.existing(ty),
            (0..5, _) => self.qualified(ty, depth),
            _ if depth == 0 => self.qualified(ty, depth),
            (_, Type::Integer) => self.integer(depth - 1),
            (_, Type::Logical) => self.logical(depth - 1),
            (_, Type::Aggregate(kind, element)) => self.aggregate(*kind, element, depth - 1),
            (5, Type::Text) => self.pair("+", ty, depth - 1),
            (6, _) => self.pair("NVL", ty, depth - 1),
            _ => self.qualified(ty, depth),
        })
    }

    fn pair(&mut self, operator: &'static str, ty: &Type, depth: u32) -> Option<Expr> {
        Some(binary(
            operator,
            self.value(ty, depth)?,
            self.value(ty, depth)?,
        ))
    }

    /// An expression that a qualifier may follow.
    fn qualified(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let schema = self.schema;
        match self.rng.u8(..10) {
            0..4 => self.name(ty),
            4 if depth > 0 => {
                let gives =
                    |f: &Algorithm| f.result.as_ref().is_some_and(|own| schema.fits(own, ty));
                let function = self.position(&schema.functions, gives)?;
                let parameters = schema.functions[function].parameters.iter();
                let arguments = parameters.map(|ty| self.assigned(ty, depth - 1));
                Some(Expr::Call(function, arguments.collect()))
            }
            5 if depth > 0 => {
                let list = match ty {
                    Type::Entity(entity) if self.has_extents && self.rng.bool() => {
                        Expr::Extent(*entity)
                    }
                    _ => {
                        let kind = self.one_of(&[List, Array]);
                        self.qualified(&ty.clone().within(kind), depth - 1)?
                    }
                };
                Some(Expr::Index(Box::new([
                    list,
                    self.value(&Type::Integer, 0)?,
                ])))
            }
            _ => {
                let id = self.position(&schema.attributes, |own| schema.fits(&own.ty, ty))?;
                let owner = schema.attributes[id].entity;
                let known_as = self.one_of(&schema.lineage(owner).collect::<Vec<_>>());
                let base = match depth > 0 && self.rng.bool() {
                    true => self.qualified(&Type::Entity(known_as), depth - 1)?,
                    false => self.name(&Type::Entity(known_as))?,
                };
                Some(Expr::Attribute(
                    Box::new(base),
                    id,
                    known_as != owner || self.rng.bool(),
                ))
            }
        }
    }

    fn position<T>(&mut self, items: &[T], suits: impl Fn(&T) -> bool) -> Option<usize> {
        let positions = (0..items.len()).filter(|&position| suits(&items[position]));
        self.rng.choice(positions.collect::<Vec<_>>())
    }

    /// SELF or a variable. The innermost is the likeliest, so that a query looks at its elements.
    fn name(&mut self, ty: &Type) -> Option<Expr> {
        let variables = (0..).map(Expr::Variable).zip(&self.variables);
        let names = self
            .this
            .iter()
            .map(|own| (Expr::This, own))
            .chain(variables);
        let mut names: Vec<_> = names.filter(|(_, own)| self.schema.fits(own, ty)).collect();
        let name = if self.rng.bool() {
            names.pop()
        } else {
            self.rng.choice(names)
        };
        name.map(|(name, _)| name)
    }

    fn integer(&mut self, depth: u32) -> Option<Expr> {
        Some(match self.rng.u8(..10) {
            0..3 => {
                let operator = self.one_of(&["+", "-", "*", "NVL"]);
                self.pair(operator, &Type::Integer, depth)?
            }
            3 => unary("-", self.value(&Type::Integer, depth)?),
            4 => unary("LENGTH", self.value(&Type::Text, depth)?),
            5 => {
                let names = (0..3).map(|_| self.type_name()).collect::<Option<_>>()?;
                Expr::CountTypes(Box::new(self.typed(depth)?), names)
            }
            6 => {
                let array = self.qualified(&Type::Integer.within(Array), depth)?;
                unary(self.one_of(&["LOINDEX", "HIINDEX", "SIZEOF"]), array)
            }
            7 => unary(
                "SIZEOF",
                Expr::UsedIn(Box::new(self.instance(depth)?), None),
            ),
            _ => self.size(depth)?,
        })
    }

    fn size(&mut self, depth: u32) -> Option<Expr> {
        let ty = self.any_aggregate();
        Some(unary("SIZEOF", self.value(&ty, depth + 1)?))
    }

    fn instance(&mut self, depth: u32) -> Option<Expr> {
        let ty = Some(self.any_entity()).filter(|ty| *ty != Type::Integer)?;
        self.value(&ty, depth)
    }

    /// A value whose TYPEOF is worth asking for.
    fn typed(&mut self, depth: u32) -> Option<Expr> {
        match self.rng.u8(..3) {
            0 => self.qualified(&Type::Select, depth),
            _ => self.instance(depth),
        }
    }

    fn type_name(&mut self) -> Option<TypeName> {
        Some(match self.rng.u8(..6) {
            0 => TypeName::Select,
            1 => TypeName::Defined(self.rng.choice(0..self.schema.types.len())?),
            _ => TypeName::Entity(self.rng.choice(0..self.schema.entities.len())?),
        })
    }

    fn logical(&mut self, depth: u32) -> Option<Expr> {
        let comparison = self.one_of(&COMPARISONS);
        Some(match self.rng.u8(..16) {
            0 => unary("NOT", self.value(&Type::Logical, depth)?),
            1..4 => {
                let operator = self.one_of(&["AND", "OR", "AND", "OR", "XOR"]);
                self.pair(operator, &Type::Logical, depth)?
            }
            4..6 => self.pair(comparison, &Type::Integer, depth)?,
            6..8 => binary(
                comparison,
                self.size(depth)?,
                self.existing(&Type::Integer)?,
            ),
            8 => {
                let ty = self.one_of(&[Type::Text, Type::Logical]);
                self.pair(comparison, &ty, depth)?
            }
            9 => {
                let [low, item, high] =
                    [0, depth, 0].map(|depth| self.value(&Type::Integer, depth));
                Expr::Interval(Box::new([low?, item?, high?]))
            }
            10 => {
                let ty = self.any_element();
                unary("EXISTS", self.qualified(&ty, depth)?)
            }
            11 => Expr::HasType(Box::new(self.typed(depth)?), self.type_name()?),
            12 => {
                let element = self.any_element();
                let whole = element.clone().within(self.one_of(&[Bag, List, Set]));
                binary(
                    "IN",
                    self.value(&element, depth)?,
                    self.assigned(&whole, depth),
                )
            }
            13 => {
                let (ty, operator) = (self.any_entity(), self.one_of(&[":=:", ":<>:", "="]));
                self.pair(operator, &ty, depth)?
            }
            14 => {
                let (ty, operator) = (self.any_aggregate(), self.one_of(&[":=:", ":<>:"]));
                self.pair(operator, &ty, depth)?
            }
            _ => {
                let ty = self.any_element().within(self.one_of(&[Bag, Set]));
                let operator = self.one_of(&["<=", ">="]);
                self.pair(operator, &ty, depth)?
            }
        })
    }

    fn aggregate(&mut self, kind: Kind, element: &Type, depth: u32) -> Option<Expr> {
        let (schema, ty) = (self.schema, element.clone().within(kind));
        let operator = if kind == List {
            "+"
        } else {
            self.one_of(&["+", "-"])
        };
        Some(match (self.rng.u8(..10), kind, element) {
            (_, Array, _) => return None,
            (0..3, Set, Type::Entity(entity)) if self.has_extents => Expr::Extent(*entity),
            (0..4, Bag, Type::Entity(_)) => {
                let role = self.position(&schema.attributes, |own| {
                    own.is_stored()
                        && own.target().is_some()
                        && schema.fits(&Type::Entity(own.entity), element)
                })?;
                let target = Type::Entity(schema.attributes[role].target()?);
                Expr::UsedIn(Box::new(self.value(&target, depth)?), Some(role))
            }
            (4, ..) => {
                let sides = [self.value(&ty, depth)?, self.value(element, depth)?];
                Expr::WithElement(operator, Box::new(sides))
            }
            (5, ..) => self.pair(operator, &ty, depth)?,
            (6, Set | Bag, _) => self.pair("*", &ty, depth)?,
            _ => {
                let source = match (kind, element) {
                    (Set, Type::Entity(entity)) if self.has_extents && self.rng.bool() => {
                        Expr::Extent(*entity)
                    }
                    _ => self.value(&ty, depth)?,
                };
                self.query(source, element.clone(), depth + 1)
            }
        })
    }

    fn query(&mut self, source: Expr, element: Type, depth: u32) -> Expr {
        self.variables.push(element);
        let condition = (0..9).find_map(|_| self.logical(depth - 1));
        self.variables.pop();
        let condition = condition.unwrap_or(Expr::Logical(Some(true)));
        Expr::Query(self.variables.len(), Box::new([source, condition]))
    }
}
