//! Builds schemas and their declarations.

use super::ast::{self, AttributeKind, BaseType, Declaration, SubtypeExpr};
use super::{Builder, Pair, Result, Rule, child, children, fail, has, optional, span, unreserved};
use crate::ir::AggregateKind;

impl Builder {
    pub(super) fn schema(self, pair: Pair<'_>) -> Result<ast::Schema<'_>> {
        Ok(ast::Schema {
            name: self.declared(&pair)?,
            span: span(&pair),
            interfaces: children(&pair, Rule::interface_specification)
                .map(|part| self.interface(&part))
                .collect(),
            declarations: self.declarations(&pair)?,
        })
    }

    fn interface(self, pair: &Pair) -> ast::Interface {
        let item = |item: Pair| {
            let mut names = self.names(&item);
            (names.remove(0), names.pop())
        };
        ast::Interface {
            is_use: has(pair, Rule::kw_use),
            schema: self.name(&child(pair, Rule::identifier)),
            items: children(pair, Rule::resource_or_rename).map(item).collect(),
        }
    }

    fn declarations<'s>(self, pair: &Pair<'s>) -> Result<Vec<Declaration<'s>>> {
        let this = self.inside(pair)?;
        let mut declarations = Vec::new();
        for part in pair.clone().into_inner() {
            let declaration = match part.as_rule() {
                Rule::entity_decl => Declaration::Entity(this.entity(&part)?),
                Rule::type_decl => Declaration::Type(this.type_decl(&part)?),
                Rule::function_decl | Rule::procedure_decl => {
                    Declaration::Function(this.algorithm(&part)?)
                }
                Rule::rule_decl => Declaration::Rule(ast::Rule {
                    algorithm: this.algorithm(&part)?,
                    entities: this.name_list(&part),
                    where_rules: this.where_rules(&part)?,
                }),
                Rule::subtype_constraint_decl => {
                    let total_over = this.name_list(&part);
                    let constraint = ast::SubtypeConstraint {
                        total_over,
                        ..this.subtype_constraint(&part)?
                    };
                    Declaration::SubtypeConstraint(this.names(&part).remove(1), constraint)
                }
                Rule::constant_decl => {
                    for body in children(&part, Rule::constant_body) {
                        declarations.push(Declaration::Constant(ast::Constant {
                            name: this.declared(&body)?,
                            span: span(&body),
                            ty: this.type_in(&body)?,
                            value: this.formula(&body)?,
                        }));
                    }
                    continue;
                }
                _ => continue,
            };
            declarations.push(declaration);
        }
        Ok(declarations)
    }

    fn name_list(self, pair: &Pair) -> Vec<ast::Name> {
        optional(pair, Rule::name_list).map_or(Vec::new(), |list| self.names(&list))
    }

    fn label(self, pair: &Pair) -> Option<ast::Name> {
        optional(pair, Rule::identifier).map(|name| self.name(&name))
    }

    fn formula<'s>(self, pair: &Pair<'s>) -> Result<ast::Formula<'s>> {
        let expression = child(pair, Rule::expression);
        Ok(ast::Formula {
            text: expression.as_str().trim_end(),
            expr: self.expression(expression)?,
        })
    }

    fn where_rules<'s>(self, pair: &Pair<'s>) -> Result<Vec<ast::WhereRule<'s>>> {
        children(pair, Rule::domain_rule)
            .map(|rule| {
                Ok(ast::WhereRule {
                    label: self.label(&rule),
                    formula: self.formula(&rule)?,
                })
            })
            .collect()
    }

    fn type_decl<'s>(self, pair: &Pair<'s>) -> Result<ast::TypeDecl<'s>> {
        let underlying = match optional(pair, Rule::constructed_type) {
            None => ast::Underlying::Concrete(self.type_in(pair)?),
            Some(constructed) => {
                let extension = optional(&constructed, Rule::extension);
                ast::Underlying::Constructed(ast::Constructed {
                    span: span(&constructed),
                    is_select: has(&constructed, Rule::kw_select),
                    extensible: has(&constructed, Rule::kw_extensible),
                    entities_only: has(&constructed, Rule::kw_generic_entity),
                    based_on: extension
                        .as_ref()
                        .and_then(|extension| self.label(extension)),
                    items: self.name_list(extension.as_ref().unwrap_or(&constructed)),
                })
            }
        };
        Ok(ast::TypeDecl {
            name: self.declared(pair)?,
            span: span(pair),
            underlying,
            where_rules: self.where_rules(pair)?,
        })
    }

    /// The type directly in `pair`.
    fn type_in(mut self, pair: &Pair) -> Result<ast::Type> {
        let mut aggregations = Vec::new();
        let mut base = BaseType::Generic;
        for part in child(pair, Rule::parameter_type).into_inner() {
            match part.as_rule() {
                Rule::aggregation_type => {
                    self = self.inside(&part)?;
                    aggregations.push(self.aggregation(&part)?);
                }
                Rule::simple_type => base = self.simple_type(&part)?,
                Rule::identifier => base = BaseType::Named(self.name(&part)),
                _ if has(&part, Rule::kw_generic_entity) => base = BaseType::GenericEntity,
                _ => {}
            }
        }
        Ok(ast::Type { aggregations, base })
    }

    fn aggregation(self, pair: &Pair) -> Result<ast::Aggregation> {
        let bounds = match optional(pair, Rule::bound_spec) {
            Some(spec) => {
                let mut bounds = self.expressions(&spec)?;
                Some((bounds.remove(0), bounds.remove(0)))
            }
            None => None,
        };
        let kind = match self
            .name(&child(pair, Rule::aggregation_kind))
            .text
            .as_str()
        {
            "set" => AggregateKind::Set,
            "list" => AggregateKind::List,
            "bag" => AggregateKind::Bag,
            "array" if bounds.is_some() => AggregateKind::Array,
            _ => AggregateKind::Any,
        };
        Ok(ast::Aggregation {
            kind,
            bounds,
            optional: has(pair, Rule::kw_optional),
            unique: has(pair, Rule::kw_unique),
        })
    }

    fn simple_type(self, pair: &Pair) -> Result<BaseType> {
        let width = match optional(pair, Rule::width_spec) {
            Some(spec) => Some(ast::Width {
                length: self.first_expression(&spec)?,
                fixed: has(&spec, Rule::kw_fixed),
            }),
            None => None,
        };
        Ok(
            match self.name(&child(pair, Rule::simple_kind)).text.as_str() {
                "string" => BaseType::String(width),
                "binary" => BaseType::Binary(width),
                "real" => BaseType::Real,
                "integer" => BaseType::Integer,
                "boolean" => BaseType::Boolean,
                "logical" => BaseType::Logical,
                _ => BaseType::Number,
            },
        )
    }

    fn entity<'s>(self, pair: &Pair<'s>) -> Result<ast::Entity<'s>> {
        let (mut attributes, mut unique_rules) = (Vec::new(), Vec::new());
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::explicit_attr | Rule::derived_attr | Rule::inverse_attr => {
                    for name in self.attribute_names(&part) {
                        unreserved(name.current().clone())?;
                        attributes.push(ast::Attribute {
                            name,
                            ty: self.type_in(&part)?,
                            kind: self.attribute_kind(&part)?,
                        });
                    }
                }
                Rule::unique_rule => {
                    let start = child(&part, Rule::attribute_decl).as_span().start()
                        - part.as_span().start();
                    unique_rules.push(ast::UniqueRule {
                        label: self.label(&part),
                        text: part.as_str()[start..].trim_end_matches(';').trim_end(),
                        attributes: self.attribute_names(&part),
                    });
                }
                _ => {}
            }
        }
        let after_constraint =
            optional(pair, Rule::kw_subtype).unwrap_or_else(|| child(pair, Rule::semicolon));
        Ok(ast::Entity {
            name: self.declared(pair)?,
            span: span(pair),
            constraint: self.subtype_constraint(pair)?,
            constraint_span: span(&child(pair, Rule::identifier)).end
                ..span(&after_constraint).start,
            supertypes: self.name_list(pair),
            attributes,
            unique_rules,
            where_rules: self.where_rules(pair)?,
        })
    }

    fn attribute_names(self, pair: &Pair) -> Vec<ast::AttributeName> {
        let attribute_name = |declaration: Pair| {
            let mut names = self.names(&declaration);
            let group = (names.len() > 1).then(|| names.remove(0));
            ast::AttributeName {
                group,
                name: names.remove(0),
                renamed: names.pop(),
            }
        };
        children(pair, Rule::attribute_decl)
            .map(attribute_name)
            .collect()
    }

    fn attribute_kind<'s>(self, pair: &Pair<'s>) -> Result<AttributeKind<'s>> {
        Ok(match pair.as_rule() {
            Rule::derived_attr => AttributeKind::Derived(self.formula(pair)?),
            Rule::inverse_attr => {
                let mut names = self.names(pair);
                AttributeKind::Inverse {
                    attribute: names.remove(names.len() - 1),
                    entity: names.pop(),
                }
            }
            _ => AttributeKind::Explicit {
                optional: has(pair, Rule::kw_optional),
            },
        })
    }

    fn subtype_constraint(self, pair: &Pair) -> Result<ast::SubtypeConstraint> {
        let expression = optional(pair, Rule::supertype_expression);
        Ok(ast::SubtypeConstraint {
            is_abstract: has(pair, Rule::kw_abstract),
            total_over: Vec::new(),
            expression: expression
                .map(|expression| self.subtype_expr(expression))
                .transpose()?,
        })
    }

    fn subtype_expr(self, pair: Pair) -> Result<SubtypeExpr> {
        let this = self.inside(&pair)?;
        let rule = pair.as_rule();
        let mut parts = Vec::new();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::identifier => parts.push(SubtypeExpr::Entity(this.name(&part))),
                Rule::supertype_expression | Rule::supertype_factor | Rule::one_of => {
                    parts.push(this.subtype_expr(part)?)
                }
                _ => {}
            }
        }
        Ok(match rule {
            Rule::one_of => SubtypeExpr::OneOf(parts),
            _ if parts.len() == 1 => parts.remove(0),
            Rule::supertype_factor => SubtypeExpr::And(parts),
            _ => SubtypeExpr::AndOr(parts),
        })
    }

    fn algorithm<'s>(self, pair: &Pair<'s>) -> Result<ast::Algorithm<'s>> {
        Ok(ast::Algorithm {
            name: self.declared(pair)?,
            span: span(pair),
            text: pair.as_str(),
            parameters: self.variables(pair, Rule::formal_parameter)?,
            result: has(pair, Rule::parameter_type)
                .then(|| self.type_in(pair))
                .transpose()?,
            declarations: self.declarations(pair)?,
            locals: self.variables(pair, Rule::local_variable)?,
            body: self.block(pair)?,
        })
    }

    fn variables(self, pair: &Pair, rule: Rule) -> Result<Vec<ast::Variable>> {
        let mut variables = Vec::new();
        for group in children(pair, rule) {
            let (ty, initial) = (self.type_in(&group)?, self.expressions(&group)?.pop());
            let by_reference = has(&group, Rule::kw_var);
            if by_reference && pair.as_rule() != Rule::procedure_decl {
                return fail(self.at(&group), "only a procedure has VAR parameters");
            }
            for name in self.names(&group) {
                variables.push(ast::Variable {
                    name: unreserved(name)?,
                    ty: ty.clone(),
                    by_reference,
                    initial: initial.clone(),
                });
            }
        }
        Ok(variables)
    }
}
