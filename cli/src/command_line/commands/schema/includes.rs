//! `--include`, and how the commands read a schema that they do not run.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use stepwright::internal::editions::Schemas;
use stepwright_express::{Diagnostic, Source, compile, ir};

#[derive(Debug, clap::Args)]
pub struct Includes {
    /// Search this folder, to any depth, for the schemas that a short form needs; may repeat
    #[arg(long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
}

impl Includes {
    pub fn schemas(&self) -> Schemas {
        Schemas::new(false).including(&self.include)
    }

    /// The schema that an argument names. One with errors is an error.
    pub fn load(&self, argument: &Path) -> Result<ir::Schema> {
        Ok(link(self.sources(&[argument.to_owned()])?, argument)?.0)
    }

    /// The main schema among the arguments, and those that it needs.
    pub fn sources(&self, arguments: &[PathBuf]) -> Result<Vec<Source>> {
        Ok(self.schemas().loader(arguments)?.needed()?)
    }
}

/// The schema of the sources, and its text as a long form. An error blames `argument`.
pub fn link(mut sources: Vec<Source>, argument: &Path) -> Result<(ir::Schema, String)> {
    let compilation = compile(&sources);
    let errors = compilation.errors().take(5).map(Diagnostic::to_string);
    let errors: Vec<String> = errors.collect();
    let Some(schema) = compilation.schema else {
        bail!(
            "{} has errors; `stepwright schema check` lists them all\n{}",
            argument.display(),
            errors.join("\n")
        );
    };
    let text = (compilation.long_form).unwrap_or_else(|| sources.swap_remove(0).text);
    Ok((schema, text))
}
