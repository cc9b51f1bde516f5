//! Writes one routine as a Rust function of plain calls to the runtime.

use heck::ToSnakeCase;
use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{format_ident, quote};
use stepwright_express::ir::{Builtin, Operator};
use stepwright_express::optimise::{
    Action, Local, Loop, Node, Operation, Origin, Query, Routine, Test, TypeName,
};

use super::names::{self, Names};

pub(super) fn function(names: &Names<'_>, routine: &Routine, name: &Ident) -> TokenStream {
    let writer = Writer {
        names,
        routine,
        variables: names::variables(routine),
    };
    let is_function = matches!(routine.origin, Origin::Function | Origin::Procedure);
    let mutable = is_function.then(|| quote!(mut));
    let parameters = (0..routine.parameters).map(|local| {
        let (variable, position) = (writer.variable(local), Literal::u32_unsuffixed(local));
        quote!(let #mutable #variable = arguments[#position];)
    });
    let locals = routine
        .locals()
        .into_iter()
        .map(|local| writer.variable(local));
    let (body, result) = match &routine.body[..] {
        [body @ .., Action::Return(result)] => (body, result),
        body => (body, &Node::Unset),
    };
    let body = writer.block(body, None);
    let (outputs, result) = (writer.outputs(), writer.node(result));
    quote! {
        pub fn #name(cx: &Cx<'_>, arguments: &mut [Value]) -> Value {
            #(#parameters)*
            #(let mut #locals = Value::UNSET;)*
            #body
            #outputs
            #result
        }
    }
}

/// The loop that a statement stands in.
#[derive(Clone, Copy)]
struct Nesting {
    /// How many loops are around that one. Their labels must differ.
    depth: u32,
    has_until: bool,
}

impl Nesting {
    fn label(self, name: &str) -> TokenStream {
        let (tick, name) = (
            Punct::new('\'', Spacing::Joint),
            format_ident!("{name}_{}", self.depth),
        );
        quote!(#tick #name)
    }
}

struct Writer<'w> {
    names: &'w Names<'w>,
    routine: &'w Routine,
    variables: Vec<Ident>,
}

impl Writer<'_> {
    fn variable(&self, local: Local) -> &Ident {
        &self.variables[local as usize]
    }

    /// Hands the VAR parameters back.
    fn outputs(&self) -> TokenStream {
        let stores = self.routine.outputs.iter().map(|&local| {
            let (variable, position) = (self.variable(local), Literal::u32_unsuffixed(local));
            quote!(arguments[#position] = #variable;)
        });
        stores.collect()
    }

    fn block(&self, actions: &[Action], within: Option<Nesting>) -> TokenStream {
        actions
            .iter()
            .map(|action| self.action(action, within))
            .collect()
    }

    fn action(&self, action: &Action, within: Option<Nesting>) -> TokenStream {
        match (action, within) {
            (Action::Assign(variable, value), _) => {
                let (variable, value) = (self.variable(*variable), self.node(value));
                quote!(#variable = #value;)
            }
            (Action::Branch(arms, otherwise), _) => {
                let otherwise = (!otherwise.is_empty()).then(|| self.block(otherwise, within));
                let arms = arms.iter().map(|(test, body)| {
                    let (test, body) = (self.test(test), self.block(body, within));
                    quote!(if #test { #body })
                });
                let arms = arms.chain(otherwise.map(|body| quote!({ #body })));
                quote!(#(#arms)else*)
            }
            (Action::Loop(repeat), _) => {
                self.repeat(repeat, within.map_or(0, |outer| outer.depth + 1))
            }
            (Action::Invoke(procedure, arguments, outputs), _) => {
                let (procedure, arguments) = (self.names.routine(*procedure), self.list(arguments));
                let results = outputs.iter().map(|&(position, variable)| {
                    let position = Literal::u32_unsuffixed(position);
                    let variable = self.variable(variable);
                    quote!(#variable = arguments[#position];)
                });
                quote!({
                    let mut arguments = [#arguments];
                    cx.invoke(#procedure, &mut arguments);
                    #(#results)*
                })
            }
            (Action::Return(value), _) => {
                let (outputs, value) = (self.outputs(), self.node(value));
                quote!(#outputs return #value;)
            }
            (Action::Escape, Some(nesting)) => {
                let label = nesting.has_until.then(|| nesting.label("repeat"));
                quote!(break #label;)
            }
            (Action::Skip, Some(nesting)) if nesting.has_until => {
                let label = nesting.label("round");
                quote!(break #label;)
            }
            (Action::Skip, Some(_)) => quote!(continue;),
            (Action::Escape | Action::Skip, None) => quote!(return Value::UNSET;),
        }
    }

    fn repeat(&self, repeat: &Loop, depth: u32) -> TokenStream {
        let (start, head) = match &repeat.counter {
            Some((variable, range)) => {
                let (variable, range) = (self.variable(*variable), self.list(range));
                (
                    quote!(let mut counter = cx.counter(#range);),
                    quote!(while let Some(mut #variable) = cx.advance(&mut counter)),
                )
            }
            None => (quote!(), quote!(while cx.tick())),
        };
        let guard = repeat.proceed.as_ref().map(|test| {
            let test = self.operand(test);
            quote!(if !#test { break; })
        });
        let nesting = Nesting {
            depth,
            has_until: repeat.stop.is_some(),
        };
        let body = self.block(&repeat.body, Some(nesting));
        match repeat.stop.as_ref().map(|test| self.test(test)) {
            // SKIP goes on to the UNTIL.
            Some(stop) => {
                let (whole, round) = (nesting.label("repeat"), nesting.label("round"));
                quote!(#start #whole: #head { #guard #round: { #body } if #stop { break; } })
            }
            None => quote!(#start #head { #guard #body }),
        }
    }

    fn test(&self, test: &Test) -> TokenStream {
        match test {
            Test::Fixed(value) => quote!(#value),
            Test::Is(node, wanted) => {
                let node = self.receiver(node);
                if *wanted {
                    quote!(#node.is_true())
                } else {
                    quote!(#node.is_false())
                }
            }
            Test::Exists(node) => {
                let node = self.receiver(node);
                quote!(#node.exists())
            }
            Test::Has(node, TypeName::Entity(entity)) => {
                let (node, entity) = (self.node(node), self.names.entity(*entity));
                quote!(cx.is_a(#node, #entity))
            }
            Test::Has(node, TypeName::Type(ty)) => {
                let (node, ty) = (self.node(node), self.names.ty(*ty));
                quote!(cx.is_of(#node, #ty))
            }
            Test::Not(inner) => {
                let inner = self.operand(inner);
                quote!(!#inner)
            }
            Test::All(parts) => {
                let parts = parts.iter().map(|part| self.operand(part));
                quote!(#(#parts)&&*)
            }
            Test::Any(parts) => {
                let parts = parts.iter().map(|part| self.operand(part));
                quote!(#(#parts)||*)
            }
            Test::ByPrecedent(_, inner) => self.test(inner),
            Test::Offends(offenders) => {
                let offenders = self.list(offenders);
                quote!((!cx.seeks_offenders() || cx.note_offenders(&[#offenders])))
            }
        }
    }

    fn operand(&self, test: &Test) -> TokenStream {
        let tokens = self.test(test);
        match test {
            Test::All(_) | Test::Any(_) => quote!((#tokens)),
            _ => tokens,
        }
    }

    fn receiver(&self, node: &Node) -> TokenStream {
        let tokens = self.node(node);
        match node {
            Node::And(_) | Node::Or(_) => quote!((#tokens)),
            _ => tokens,
        }
    }

    fn list(&self, nodes: &[Node]) -> TokenStream {
        let nodes = nodes.iter().map(|node| self.node(node));
        quote!(#(#nodes),*)
    }

    fn node(&self, node: &Node) -> TokenStream {
        match node {
            Node::Unset => quote!(Value::UNSET),
            Node::Integer(value) => {
                let value = Literal::i64_unsuffixed(*value);
                quote!(Value::integer(#value))
            }
            Node::Real(value) => {
                let value = Literal::f64_unsuffixed(value.clamp(f64::MIN, f64::MAX));
                quote!(Value::real(#value))
            }
            Node::Logical(Some(true)) => quote!(Value::TRUE),
            Node::Logical(Some(false)) => quote!(Value::FALSE),
            Node::Logical(None) => quote!(Value::UNKNOWN),
            Node::Text(text) => quote!(cx.text(#text)),
            Node::Bits(bits) => quote!(cx.bits(#bits)),
            Node::Item(ty, item) => {
                let (ty, item) = (self.names.ty(*ty), self.names.symbol(*item));
                quote!(Value::item(#ty, #item))
            }
            Node::Variable(variable) => {
                let variable = self.variable(*variable);
                quote!(#variable)
            }
            Node::Extent(entity) => {
                let entity = self.names.entity(*entity);
                quote!(cx.extent(#entity))
            }
            Node::Truth(test) => {
                let test = self.test(test);
                quote!(Value::truth(#test))
            }
            Node::And(sides) => self.short_circuit(sides, quote!(is_false), quote!(and)),
            Node::Or(sides) => self.short_circuit(sides, quote!(is_true), quote!(or)),
            Node::Apply(operation, operands) => self.operation(operation, self.list(operands)),
            Node::Query(query) => {
                let (source, selects) = (self.node(&query.source), self.closure(query));
                quote!(cx.query(#source, #selects))
            }
            Node::Count(query, limit) => {
                let (source, selects) = (self.node(&query.source), self.closure(query));
                match limit.map(Literal::u32_unsuffixed) {
                    Some(limit) => quote!(cx.count(#source, #limit, #selects)),
                    None => quote!(cx.count(#source, u32::MAX, #selects)),
                }
            }
            Node::Call(routine, arguments) => {
                let (routine, arguments) = (self.names.routine(*routine), self.list(arguments));
                quote!(cx.call(#routine, &mut [#arguments]))
            }
        }
    }

    fn short_circuit(
        &self,
        sides: &[Node; 2],
        decides: TokenStream,
        join: TokenStream,
    ) -> TokenStream {
        let (left, right) = (self.node(&sides[0]), self.node(&sides[1]));
        quote! {
            match #left {
                left if left.#decides() => left,
                left => cx.#join(left, #right),
            }
        }
    }

    fn closure(&self, query: &Query) -> TokenStream {
        let (variable, test) = (self.variable(query.variable), self.test(&query.test));
        match query.test {
            Test::ByPrecedent(site, _) => {
                let site = Literal::u32_unsuffixed(site);
                quote!(&mut cx.by_precedent(#site, &mut |#variable: Value| #test))
            }
            _ => quote!(&mut |#variable: Value| #test),
        }
    }

    fn operation(&self, operation: &Operation, operands: TokenStream) -> TokenStream {
        let names = self.names;
        let (method, constants) = match operation {
            Operation::Binary(operator) => (operator_method(*operator), vec![]),
            Operation::Builtin(Builtin::Typeof) => ("type_of".to_owned(), vec![]),
            Operation::Builtin(builtin) => (snake_case(builtin), vec![]),
            Operation::Aggregate => return quote!(cx.aggregate(&[#operands])),
            Operation::Construct(entity) => {
                let entity = names.entity(*entity);
                return quote!(cx.construct(#entity, &[#operands]));
            }
            Operation::CountTypes(types) => {
                let types = types.iter().map(|name| match *name {
                    TypeName::Entity(entity) => (quote!(Entity), names.entity(entity)),
                    TypeName::Type(ty) => (quote!(Type), names.ty(ty)),
                });
                let types = types.map(|(variant, id)| quote!(TypeName::#variant(#id)));
                return quote!(cx.count_types(#operands, &[#(#types),*]));
            }
            Operation::Attribute(id) => ("attribute".to_owned(), vec![names.attribute(*id)]),
            Operation::Named(name) => ("named_attribute".to_owned(), vec![names.symbol(*name)]),
            Operation::Group(entity) => ("group".to_owned(), vec![names.entity(*entity)]),
            Operation::Partial(entity) => ("partial".to_owned(), vec![names.entity(*entity)]),
            Operation::Contexts(entity) => ("contexts".to_owned(), vec![names.entity(*entity)]),
            Operation::CountDistinct(to_set) => {
                ("count_distinct".to_owned(), vec![names.routine(*to_set)])
            }
            Operation::Convert(ty) => ("convert".to_owned(), vec![names.ty(*ty)]),
            Operation::WithAttribute(id) => {
                ("with_attribute".to_owned(), vec![names.attribute(*id)])
            }
            Operation::WithNamed(name) => {
                ("with_named_attribute".to_owned(), vec![names.symbol(*name)])
            }
            Operation::UsedIn(entity, id) => (
                "used_in".to_owned(),
                vec![names.entity(*entity), names.attribute(*id)],
            ),
            Operation::Referrers(entity, id) => (
                "referrers".to_owned(),
                vec![names.entity(*entity), names.attribute(*id)],
            ),
            plain => (snake_case(plain), vec![]),
        };
        let method = Ident::new(&method, Span::call_site());
        quote!(cx.#method(#operands #(, #constants)*))
    }
}

fn operator_method(operator: Operator) -> String {
    match operator {
        Operator::Mod => "modulo".to_owned(),
        Operator::In => "is_in".to_owned(),
        other => snake_case(&other),
    }
}

/// The runtime's methods are named as the operations are.
fn snake_case(variant: &dyn std::fmt::Debug) -> String {
    format!("{variant:?}").to_snake_case()
}
