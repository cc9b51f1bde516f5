//! Writes the tables by which the engine finds the generated functions.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use stepwright_express::optimise::{Plan, Rule, RuleKind, Scope, Strategy};

use super::names::Names;

pub(super) fn program(
    plan: &Plan,
    names: &Names<'_>,
    functions: &[TokenStream],
) -> Vec<TokenStream> {
    let (plans, spans) = plan.encode_routines();
    let plans = Literal::byte_string(&plans);
    let routines = plan
        .routines
        .iter()
        .zip(spans)
        .map(|(routine, (start, end))| {
            let (name, strategy) = (&routine.name, strategy(routine.strategy));
            let (start, end) = (Literal::u32_unsuffixed(start), Literal::u32_unsuffixed(end));
            quote!(Routine { name: #name, strategy: #strategy, plan: (#start, #end) })
        });
    let rules = plan.rules.iter().map(|own| rule(own, names));
    let derivations = plan.derivations.iter().map(|&(attribute, routine)| {
        let (attribute, routine) = (names.attribute(attribute), Literal::u32_unsuffixed(routine));
        quote!((#attribute, #routine))
    });
    let checked_types = plan.checked_types.iter().map(|&ty| names.ty(ty));
    let bounds = plan.computed_bounds.iter().map(|&(ty, routines)| {
        let (ty, [lower, upper]) = (names.ty(ty), routines.map(Literal::u32_unsuffixed));
        quote!((#ty, [#lower, #upper]))
    });
    let bounds = (bounds.len() > 0).then(|| quote!(.with_computed_bounds(&[#(#bounds),*])));
    vec![
        quote! {
            /// The schema's rules, derived attributes and functions.
            pub static PROGRAM: Program = Program::new(Tables {
                dictionary: &super::DICTIONARY,
                routines: ROUTINES,
                rules: RULES,
                derivations: DERIVATIONS,
                checked_types: CHECKED_TYPES,
                plans: PLANS,
                code: Code::Compiled(FUNCTIONS),
            })#bounds;
        },
        quote!(static RULES: &[Rule] = &[#(#rules),*];),
        quote!(static ROUTINES: &[Routine] = &[#(#routines),*];),
        quote!(static FUNCTIONS: &[Function] = &[#(#functions),*];),
        quote!(static DERIVATIONS: &[(AttributeId, RoutineId)] = &[#(#derivations),*];),
        quote!(static CHECKED_TYPES: &[TypeId] = &[#(#checked_types),*];),
        quote! {
            /// The routines' plans, from which the interpreter explains a violation.
            static PLANS: &[u8] = #plans;
        },
    ]
}

fn strategy(strategy: Strategy) -> TokenStream {
    match strategy {
        Strategy::Run => quote!(Strategy::Run),
        Strategy::Memoise => quote!(Strategy::Memoise),
        Strategy::Constant => quote!(Strategy::Constant),
        Strategy::Native(native) => {
            let native = format_ident!("{}", format!("{native:?}"));
            quote!(Strategy::Native(Native::#native))
        }
    }
}

fn rule(rule: &Rule, names: &Names<'_>) -> TokenStream {
    let Rule { code, text, .. } = rule;
    let scope = match rule.scope {
        Scope::Entity(entity) => variant(quote!(Scope::Entity), names.entity(entity)),
        Scope::Type(ty) => variant(quote!(Scope::Type), names.ty(ty)),
        Scope::Global => quote!(Scope::Global),
    };
    let number = |routine: u32| {
        let routine = Literal::u32_unsuffixed(routine);
        quote!(#routine)
    };
    let kind = match &rule.kind {
        RuleKind::Where(routine) => variant(quote!(RuleKind::Where), number(*routine)),
        RuleKind::Bounds(routine) => variant(quote!(RuleKind::Bounds), number(*routine)),
        RuleKind::Inverse(id) => variant(quote!(RuleKind::Inverse), names.attribute(*id)),
        RuleKind::Unique(key) => {
            let key = key.iter().map(|&id| names.attribute(id));
            quote!(RuleKind::Unique(&[#(#key),*]))
        }
    };
    quote!(Rule { code: #code, text: #text, scope: #scope, kind: #kind })
}

fn variant(path: TokenStream, content: TokenStream) -> TokenStream {
    quote!(#path(#content))
}
