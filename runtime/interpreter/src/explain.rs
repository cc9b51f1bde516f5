//! Says why a rule is FALSE, by going down its expression to the parts that decide it.

use std::cell::OnceCell;

use stepwright_express::ir::{self, Builtin, Operator};
use stepwright_express::optimise::{
    Local, Names, Node, Operation, Printer, Query, Routine, RoutineId, Test,
};
use stepwright_model::schema::{AttributeId, EntityId, SymbolId, TypeId};
use stepwright_model::{Finding, Model};
use stepwright_rules::Program;
use stepwright_rules::support::{Cx, Value, with_violation};

use crate::machine::{Frame, decode};

const DEEPEST_CALL: u32 = 2;
const MOST_LINES: usize = 12;
const LONGEST_EXPRESSION: usize = 120;

/// Why the WHERE or global rule of a finding is FALSE, as short lines: the sub-expressions that
/// decide it, their actual values, and the first offending member of each QUERY.
///
/// It serves compiled programs too. Other kinds of finding give no lines.
pub fn explain(model: &Model<'_>, program: &Program, finding: &Finding) -> Vec<String> {
    let Some(rule) = program.routine_of(&finding.code) else {
        return Vec::new();
    };
    let plans = Plans {
        program: *program,
        decoded: program
            .tables()
            .routines
            .iter()
            .map(|_| OnceCell::new())
            .collect(),
    };
    let mut lines = Vec::new();
    with_violation(model, program, finding, &plans, |cx, plans, arguments| {
        explain_call(cx, plans, rule, arguments, 0, &mut lines);
    });
    lines
}

/// The program's routines, each decoded when an explanation enters it.
struct Plans {
    program: Program,
    decoded: Vec<OnceCell<Option<Box<Routine>>>>,
}

/// Runs a routine that gives FALSE again, and says what made it do so.
fn explain_call<'m>(
    cx: &Cx<'m>,
    plans: &'m Plans,
    id: RoutineId,
    arguments: &[Value],
    depth: u32,
    lines: &mut Vec<String>,
) {
    let (program, tables) = (&plans.program, plans.program.tables());
    let decoded = plans.decoded[id as usize]
        .get_or_init(|| decode(tables.plans, &tables.routines[id as usize]).map(Box::new));
    let Some(routine) = decoded else { return };
    let mut variables = arguments.to_vec();
    variables.resize(routine.variables.len(), Value::UNSET);
    let mut frame = Frame::new(cx, &mut variables);
    frame.trail = Some(Box::default());
    frame.block(&routine.body);
    let trail = frame.trail.take().unwrap_or_default();
    let mut explainer = Explainer {
        frame,
        plans,
        printer: Printer(&ProgramNames { program, routine }),
        place: (depth > 0).then_some(&routine.name),
        depth,
        lines,
    };
    let is_flag = |node: &Node| matches!(node, Node::Variable(_) | Node::Logical(_));
    let mut flagged = false;
    match trail.returned {
        Some(Node::Truth(test)) => {
            explainer.test(test, false);
            let reads_flag = |test: &Test| matches!(test, Test::Is(node, _) if is_flag(node));
            flagged = matches!(test, Test::Not(inner) if reads_flag(inner));
        }
        Some(node) if !is_flag(node) => explainer.condition(node),
        Some(_) => flagged = true,
        None => {}
    }
    if let Some(cause) = trail.cause.filter(|_| flagged) {
        explainer.frame.variables.copy_from_slice(&cause.variables);
        explainer.test(cause.test, cause.outcome);
    }
}

struct Explainer<'e, 'm> {
    frame: Frame<'e, 'm>,
    plans: &'m Plans,
    printer: Printer<'e>,
    /// The function that is being explained, unless it is the rule itself.
    place: Option<&'e String>,
    depth: u32,
    lines: &'e mut Vec<String>,
}

impl<'m> Explainer<'_, 'm> {
    fn say(&mut self, line: String) {
        let line = match self.place {
            Some(function) => format!("in {function}: {line}"),
            None => line,
        };
        if self.lines.len() < MOST_LINES && !self.lines.contains(&line) {
            self.lines.push(line);
        }
    }

    fn shown(&self, node: &Node) -> String {
        let text = self.printer.node(node);
        if text.chars().count() <= LONGEST_EXPRESSION {
            return text;
        }
        // The end of a long expression, such as `= 0`, says as much as its start.
        let characters: Vec<char> = text.chars().collect();
        let start: String = characters[..LONGEST_EXPRESSION - 30].iter().collect();
        let end: String = characters[characters.len() - 25..].iter().collect();
        format!("{start} ... {end}")
    }

    fn described(&mut self, node: &'m Node) -> String {
        self.frame.cx.describe(self.frame.value(node))
    }

    /// Explains why a test has this outcome.
    fn test(&mut self, test: &'m Test, outcome: bool) {
        match test {
            Test::Fixed(_) => self.say(
                "the rule asks for a type that the schema does not declare, or is constant"
                    .to_owned(),
            ),
            Test::Not(inner) => self.test(inner, !outcome),
            Test::All(parts) | Test::Any(parts) => {
                if matches!(test, Test::All(_)) == outcome {
                    parts.iter().for_each(|part| self.test(part, outcome));
                } else if let Some(part) = parts.iter().find(|p| self.frame.holds(p) == outcome) {
                    self.test(part, outcome);
                }
            }
            Test::Exists(node) if outcome => {
                let (subject, value) = (self.shown(node), self.described(node));
                self.say(format!("{subject} exists: it is {value}"));
            }
            Test::Exists(node) => self.say(format!("{} does not exist", self.shown(node))),
            Test::Has(node, name) => {
                let (subject, value) = (self.shown(node), self.described(node));
                let verb = if outcome { "is" } else { "is not" };
                let name = self.printer.type_name(*name);
                self.say(format!(
                    "{subject} is {value}, which {verb} of the type {name}"
                ));
            }
            Test::Is(node, _) => self.condition(node),
            Test::ByPrecedent(_, inner) => self.test(inner, outcome),
            Test::Offends(_) => {}
        }
    }

    /// Gives a logical expression's value, then those of its operands.
    fn condition(&mut self, node: &'m Node) {
        let (shown, value) = (self.shown(node), self.described(node));
        self.say(format!("{shown} is {value}"));
        match node {
            Node::Apply(Operation::Binary(Operator::Interval), sides) => {
                sides.iter().for_each(|side| self.operands_of(side));
            }
            Node::Apply(Operation::Attribute(_) | Operation::Named(_), _) => {}
            Node::Call(function, arguments) => {
                self.operands_of(node);
                if self.depth < DEEPEST_CALL && self.frame.value(node).is_false() {
                    let arguments: Vec<_> = arguments.iter().map(|a| self.frame.value(a)).collect();
                    let (cx, depth) = (self.frame.cx, self.depth + 1);
                    explain_call(cx, self.plans, *function, &arguments, depth, self.lines);
                }
            }
            _ => self.operands_of(node),
        }
    }

    fn operands_of(&mut self, node: &'m Node) {
        if let Node::Apply(_, operands) | Node::Call(_, operands) = node {
            operands.iter().for_each(|operand| self.operand(operand));
        }
    }

    fn operand(&mut self, node: &'m Node) {
        match node {
            Node::Count(query, _) => self.query(query),
            Node::Truth(test) => {
                let outcome = self.frame.holds(test);
                self.test(test, outcome);
            }
            Node::Apply(Operation::Builtin(Builtin::Sizeof) | Operation::CountTypes(_), inner) => {
                self.operand(&inner[0]);
            }
            Node::Apply(Operation::Attribute(_) | Operation::Named(_), owner)
                if matches!(owner[0], Node::Apply(Operation::Index, _)) =>
            {
                let (shown, value) = (self.shown(node), self.described(node));
                let (owner, instance) = (self.shown(&owner[0]), self.described(&owner[0]));
                self.say(format!("{shown} is {value}, where {owner} is {instance}"));
            }
            _ => {
                let (shown, value) = (self.shown(node), self.described(node));
                if shown != value {
                    self.say(format!("{shown} is {value}"));
                }
            }
        }
    }

    /// Shows the first member that a query selects and why, or else what it had to choose from.
    fn query(&mut self, query: &'m Query) {
        let cx = self.frame.cx;
        let source = self.frame.value(&query.source);
        let mut first = None;
        let count = cx.count(source, u32::MAX, &mut |element| {
            let selected = self.frame.selects(query, element);
            first = first.or(selected.then_some(element));
            selected
        });
        let Some(member) = first else {
            let (shown, members) = (self.shown(&query.source), cx.describe(source));
            return self.say(format!(
                "the query selects nothing from {shown}, which is {members}"
            ));
        };
        let variable = self.shown(&Node::Variable(query.variable));
        let (count, all) = (cx.describe(count), cx.describe(cx.sizeof(source)));
        let member_text = cx.describe(member);
        self.say(format!(
            "the query selects {count} of {all}, first {variable} = {member_text}"
        ));
        self.frame.variables[query.variable as usize] = member;
        self.test(&query.test, true);
    }
}

struct ProgramNames<'p> {
    program: &'p Program,
    routine: &'p Routine,
}

impl Names for ProgramNames<'_> {
    fn entity(&self, id: ir::EntityId) -> String {
        self.program
            .dictionary()
            .entity(EntityId(id.0))
            .name
            .to_owned()
    }

    fn defined_type(&self, id: ir::TypeId) -> String {
        self.program.dictionary().describe(TypeId(id.0))
    }

    fn attribute(&self, id: ir::AttributeId) -> String {
        self.program
            .dictionary()
            .attribute_name(AttributeId(id.0))
            .to_owned()
    }

    fn symbol(&self, id: ir::SymbolId) -> String {
        self.program.dictionary().symbol(SymbolId(id.0)).to_owned()
    }

    fn routine(&self, id: RoutineId) -> String {
        self.program.tables().routines[id as usize].name.to_owned()
    }

    fn variable(&self, id: Local) -> String {
        self.routine.variables[id as usize].clone()
    }
}
