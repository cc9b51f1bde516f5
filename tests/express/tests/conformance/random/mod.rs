//! Holds both engines, and so the optimiser, to a plain evaluation of random rules.
//!
//! `STEPWRIGHT_RANDOM_RULES=10000` raises the number of rules; the crate is then built anew.

mod plain;
mod population;
mod value;

use std::collections::BTreeSet;

use fastrand::Rng;
use stepwright_conformance::RANDOM_PROGRAMS;
use stepwright_conformance::random::{self, Expr, Kind, Schema, Source};
use stepwright_model::Model;
use stepwright_rules::{Options, Outcome, check};

use plain::{Plain, Scope};
use value::Value;

const POPULATIONS: usize = 4;

/// A rule's code, and the `#` number of the instance that breaks it.
type Breaches = BTreeSet<(String, Option<u64>)>;

impl Plain<'_> {
    fn broken(&self, owner: &str, clauses: &[Expr], scope: &mut Scope) -> Vec<String> {
        let broken =
            (0..clauses.len()).filter(|&id| self.value(&clauses[id], scope) == Value::FALSE);
        broken.map(|id| format!("{owner}.w{id}")).collect()
    }

    fn broken_by_value(&self, ty: usize, value: &Value) -> Vec<String> {
        let mut scope = Scope::of(Value::Integer(value.integer().unwrap()));
        let broken = |ty: usize| {
            self.broken(
                &format!("t{ty}"),
                &self.schema.types[ty].clauses,
                &mut scope,
            )
        };
        self.schema.definitions(ty).flat_map(broken).collect()
    }

    fn broken_by_instance(&self, own: usize) -> Vec<String> {
        let (schema, instance) = (self.schema, &self.instances[own]);
        let mut codes = Vec::new();
        for &id in &instance.entities {
            let (entity, mut scope) = (&schema.entities[id], Scope::of(Value::Instance(own)));
            codes.extend(self.broken(&format!("e{id}"), &entity.clauses, &mut scope));
            for &(attribute, ty) in &entity.redeclared {
                codes.extend(self.broken_by_value(ty, &instance.values[attribute]));
            }
            let repeats = |earlier: usize| {
                let mut pairs = entity
                    .key
                    .iter()
                    .map(|&part| [own, earlier].map(|it| self.attribute(it, part)));
                earlier < own
                    && pairs.all(|[ours, theirs]| ours.binary(":=:", theirs) == Value::TRUE)
            };
            if !entity.key.is_empty() && self.extent(id).any(repeats) {
                codes.push(format!("e{id}.key"));
            }
        }
        let checked = (schema.attributes.iter().enumerate())
            .filter(|(_, attribute)| !matches!(attribute.source, Source::Derived(_)));
        for (id, attribute) in checked {
            let most = attribute
                .bound
                .and_then(|bound| instance.values[bound].integer());
            match (self.attribute(own, id), most) {
                (value @ Value::Typed(ty, _), _) => codes.extend(self.broken_by_value(ty, &value)),
                (Value::Aggregate(kind, _, all), Some(most))
                    if kind != Kind::Array && all.len() as i64 > most =>
                {
                    codes.push(format!("e{}.a{id}", attribute.entity));
                }
                _ => {}
            }
        }
        codes
    }

    /// All breaches. For a clause that a query over an extent must leave empty, also each offender.
    fn breaches(&self) -> (Breaches, Vec<(String, Vec<u64>)>) {
        let (mut breaches, mut offenders) = (Breaches::new(), Vec::new());
        for own in 0..self.instances.len() {
            let codes = self.broken_by_instance(own).into_iter();
            breaches.extend(codes.map(|code| (code, Some(own as u64 + 1))));
        }
        for (id, rule) in self.schema.rules.iter().enumerate() {
            let mut scope = Scope::of(Value::Unset);
            self.run(rule, &mut scope);
            let codes = self.broken(&format!("g{id}"), &rule.clauses, &mut scope);
            breaches.extend(codes.into_iter().map(|code| (code, None)));
            for (label, clause) in rule.clauses.iter().enumerate() {
                if let Expr::Binary("=", sides) = clause
                    && let [Expr::Unary("SIZEOF", query), Expr::Integer(0)] = &**sides
                    && matches!(&**query, Expr::Query(_, parts) if matches!(parts[0], Expr::Extent(_)))
                    && let Value::Aggregate(_, _, selected) = self.value(query, &mut scope)
                {
                    let is_selected = |&own: &usize| selected.contains(&Value::Instance(own));
                    let numbers = (0..self.instances.len())
                        .filter(is_selected)
                        .map(|own| own as u64 + 1);
                    offenders.push((format!("g{id}.w{label}"), numbers.collect()));
                }
            }
        }
        (breaches, offenders)
    }
}

/// How an engine's outcome differs from the plain one, and how many breaches they were held to.
fn differences(plain: &Plain<'_>, outcome: &Outcome) -> (Vec<String>, usize) {
    let (expected, offenders) = plain.breaches();
    let found: Breaches = (outcome.findings.iter())
        .map(|f| (f.code.to_string(), f.instance))
        .collect();
    let mut lines: Vec<_> = expected
        .difference(&found)
        .map(|it| format!("missed {it:?}"))
        .collect();
    lines.extend(
        found
            .difference(&expected)
            .map(|it| format!("wrongly found {it:?}")),
    );
    lines.extend(outcome.unevaluated.iter().map(|it| format!("{it:?}")));
    lines.extend(outcome.blocked_rules.iter().map(|it| format!("{it:?}")));
    for (code, expected) in offenders {
        let finding = outcome.findings.iter().find(|finding| finding.code == code);
        if finding.is_some_and(|finding| finding.instances != expected) {
            lines.push(format!(
                "{code} has the offenders {expected:?}, not {finding:?}"
            ));
        }
    }
    (lines, expected.len())
}

fn clause_count(schema: &Schema) -> usize {
    let of_entities = schema.entities.iter().map(|entity| entity.clauses.len());
    of_entities
        .chain(schema.rules.iter().map(|rule| rule.clauses.len()))
        .sum()
}

#[test]
fn both_engines_agree_with_a_plain_evaluation() {
    let (mut faults, mut rules, mut breaches, mut evaluated) = (Vec::new(), 0, 0, 0);
    for (seed, &compiled) in (0..).zip(RANDOM_PROGRAMS) {
        let (schema, mut rng) = (random::schema(seed), Rng::with_seed(seed));
        let engines = crate::engines(compiled, &schema.text());
        rules += clause_count(&schema);
        for _ in 0..POPULATIONS {
            let instances = population::population(&schema, &mut rng);
            let data = population::data(&schema, &instances);
            let store = crate::store(&data);
            let [compiled, interpreted] = engines.map(|(_, program)| {
                let model = Model::bind(&store, program.dictionary());
                let structure = model.check_structure();
                assert_eq!(structure.findings(), [], "{}", schema.name);
                check(&model, program, &structure, &Options::default())
            });
            assert!(
                compiled == interpreted,
                "the engines differ on {}:\n{data}",
                schema.name
            );
            let plain = Plain {
                schema: &schema,
                instances: &instances,
            };
            let (lines, count) = differences(&plain, &compiled);
            (breaches, evaluated) = (breaches + count, evaluated + compiled.evaluated as usize);
            if !lines.is_empty() {
                faults.push(format!("{}: {}\n{data}", schema.name, lines.join(", ")));
            }
        }
    }
    println!("{rules} rules were applied {evaluated} times, and broken {breaches} times");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(rules >= RANDOM_PROGRAMS.len() * random::RULES_PER_SCHEMA);
    // Rules that were nearly all UNKNOWN would show nothing.
    assert!(breaches * 6 > evaluated);
}
