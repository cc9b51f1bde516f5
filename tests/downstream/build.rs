use std::error::Error;
use std::path::Path;

use stepwright_codegen::Config;

/// What Rust's prelude or the generated code already has a meaning for.
const TAKEN: &str = "as_ref box clone copy debug default deref dictionary display drop entity_id eq err error \
    fn from_str hash id instance into iterator model none ok option ord owned partial_eq partial_ord \
    program ref result rt send sized some str sync target to_string try_from typed vec";

fn main() -> Result<(), Box<dyn Error>> {
    let config = Config::new().typed_forms(true);
    let serde = "#[derive(serde::Serialize, serde::Deserialize)]";
    config
        .clone()
        .type_attribute(".", serde)
        .compile(&["library.exp"])?;

    // Each name is an entity, an attribute, a member of a SELECT and an enumeration item.
    let names: Vec<_> = TAKEN.split_whitespace().collect();
    let all = names.join(", ");
    let mut schema = format!(
        "SCHEMA taken; TYPE label = STRING; END_TYPE; TYPE any = SELECT ({all}, label); END_TYPE;
         TYPE word = ENUMERATION OF ({all}); END_TYPE;"
    );
    for name in names {
        schema +=
            &format!("ENTITY {name}; {name} : any; size : INTEGER; WHERE size > 0; END_ENTITY;");
    }
    let path = Path::new(&std::env::var("OUT_DIR")?).join("taken.exp");
    std::fs::write(&path, schema + "END_SCHEMA;")?;
    Ok(config.compile(&[path])?)
}
