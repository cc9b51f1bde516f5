//! Compiles the EXPRESS files named on the command line as one schema, and prints the diagnostics.

use stepwright_express::{Source, compile};

fn main() -> std::io::Result<()> {
    let sources = std::env::args()
        .skip(1)
        .map(Source::read)
        .collect::<Result<Vec<_>, _>>()?;
    let compilation = compile(&sources);
    for diagnostic in &compilation.diagnostics {
        println!("{diagnostic}");
    }
    if let Some(schema) = compilation.schema {
        println!("{}: {} entities", schema.schemas[0], schema.entities.len());
    }
    Ok(())
}
