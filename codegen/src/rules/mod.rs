//! Generates a schema's code: one Rust function for each rule, derived attribute, constant,
//! function and procedure, and the `PROGRAM` that lists them.

mod body;
mod names;
mod tables;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use stepwright_express::ir::Schema;
use stepwright_express::optimise::optimise;

use names::Names;

/// The compiler shares out its work by module.
const ROUTINES_PER_MODULE: usize = 256;

/// The items of the `rules` module, which finds `DICTIONARY` in its parent.
pub(crate) fn generate(schema: &Schema) -> Vec<TokenStream> {
    let plan = optimise(schema);
    let names = Names::new(schema, &plan);
    let mut items = vec![quote! {
        #[allow(unused_imports)]
        use stepwright_rules::support::*;
    }];
    let mut functions = Vec::new();
    for (part, routines) in plan.routines.chunks(ROUTINES_PER_MODULE).enumerate() {
        let module = format_ident!("part_{}", part + 1);
        let bodies = routines
            .iter()
            .zip(part * ROUTINES_PER_MODULE..)
            .map(|(routine, id)| {
                let name = names.function(id);
                functions.push(quote!(#module::#name));
                body::function(&names, routine, &name)
            });
        // EXPRESS allows idle variables and statements after RETURN, and schemas have both.
        items.push(quote! {
            #[allow(unused, clippy::all, clippy::pedantic)]
            mod #module {
                use super::*;
                #(#bodies)*
            }
        });
    }
    items.extend(tables::program(&plan, &names, &functions));
    items.extend(names.constants());
    items
}
