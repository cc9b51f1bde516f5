//! Prints the indented bill of materials of an AP214 file.
//!
//! ```text
//! cargo run -p stepwright-examples --bin bill_of_materials -- assembly.stp
//! ```

use std::error::Error;

use stepwright_ap214e3::{DICTIONARY, NextAssemblyUsageOccurrence as Usage, ProductDefinition};
use stepwright_model::{Instance, Model, Store};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("usage: bill_of_materials FILE")?;
    let store = Store::open(path)?;
    let model = Model::bind(&store, &DICTIONARY);
    for definition in model.all::<ProductDefinition>() {
        let is_child = |usage: Usage| {
            let child = usage.related_product_definition();
            child.is_ok_and(|child| child.instance() == definition.instance())
        };
        if !definition.users().any(is_child) {
            print(definition, 1, &mut Vec::new())?;
        }
    }
    Ok(())
}

fn print<'m>(
    definition: ProductDefinition<'m>,
    quantity: usize,
    parents: &mut Vec<Instance<'m>>,
) -> Result<(), Box<dyn Error>> {
    if parents.contains(&definition.instance()) {
        return Err(format!("{} contains itself", definition.instance()).into());
    }
    let product = definition.formation()?.of_product()?;
    let indent = "  ".repeat(parents.len());
    println!("{indent}{quantity} × {}", product.name()?.0);

    let mut children = Vec::new();
    for usage in definition.users::<Usage>() {
        if usage.relating_product_definition()?.instance() == definition.instance() {
            children.push(usage.related_product_definition()?);
        }
    }
    children.sort_by_key(|child| child.instance());
    parents.push(definition.instance());
    for same in children.chunk_by(|a, b| a.instance() == b.instance()) {
        print(same[0], same.len(), parents)?;
    }
    parents.pop();
    Ok(())
}
