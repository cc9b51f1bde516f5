//! From what the user calls a schema to its text.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use stepwright_express::{Loader, Source};

use super::scan::Added;
use super::{Schema, Schemas, interpret};

impl Schemas {
    /// The schema for `--schema`: an edition, an added schema, or files and folders.
    pub fn named(&self, arguments: &[PathBuf]) -> Result<Schema> {
        if let [argument] = arguments {
            if let Some(edition) = argument.to_str().and_then(stepwright_catalog::edition) {
                return self.obtain(edition).map_err(|why| anyhow!(why));
            } else if let Some(added) = self.added_as(argument) {
                return self.load_added(added).map_err(|why| anyhow!(why));
            }
        }
        let program = interpret(&self.loader(arguments)?.needed()?)?;
        let first = arguments.first().filter(|path| !path.is_dir());
        let stem = first.and_then(|path| path.file_stem());
        let shown = |path: &PathBuf| path.display().to_string();
        let paths: Vec<_> = arguments.iter().map(shown).collect();
        Ok(Schema {
            name: stem.map_or(program.dictionary().name().into(), |stem| {
                stem.to_string_lossy().into_owned()
            }),
            argument: paths.join(" --schema ") + &self.include_flags(),
            edition: None,
            program,
        })
    }

    /// A loader with the included folders and these files, folders, editions and added schemas.
    pub fn loader(&self, arguments: &[PathBuf]) -> Result<Loader> {
        let mut loader = Loader::new();
        let unreadable = |path: &Path| format!("cannot read {}", path.display());
        for argument in arguments {
            let edition = argument.to_str().and_then(stepwright_catalog::edition);
            if let Some(edition) = edition.filter(|_| !argument.is_file()) {
                let text = match stepwright_editions::compiled(edition.name) {
                    Some(compiled) => compiled.express.to_owned(),
                    None => self.search.load(edition)?.text,
                };
                loader.add_source(Source::new(edition.name, text));
            } else if let Some(added) = self.added_as(argument) {
                loader
                    .add(&added.path)
                    .with_context(|| unreadable(&added.path))?;
            } else if !argument.exists() && argument.extension().is_none() {
                bail!(
                    "{} is neither a file nor an edition; `stepwright schema list` names the schemas",
                    argument.display()
                );
            } else {
                loader.add(argument).with_context(|| unreadable(argument))?;
            }
        }
        for folder in &self.includes {
            loader.include(folder).with_context(|| unreadable(folder))?;
        }
        Ok(loader)
    }

    /// The schema of this name in the included folders, if one is there.
    pub(super) fn included(&self, name: &str) -> Option<Result<Schema, String>> {
        let load = || -> Result<Option<Schema>> {
            let sources = self.loader(&[])?.needed_by(name);
            let Some(main) = sources.first() else {
                return Ok(None);
            };
            Ok(Some(Schema {
                name: name.to_owned(),
                argument: main.name.clone() + &self.include_flags(),
                edition: None,
                program: interpret(&sources)?,
            }))
        };
        let load = || load().map_err(|error| format!("{error:#}")).transpose();
        self.in_includes.get(name, load)
    }

    fn include_flags(&self) -> String {
        let flag = |folder: &PathBuf| format!(" --include {}", folder.display());
        self.includes.iter().map(flag).collect()
    }

    /// The added schema that an argument names, unless there is such a file or folder.
    pub fn added_as(&self, argument: &Path) -> Option<&Added> {
        let is_name = !argument.exists() && argument.extension().is_none();
        let mut added = is_name.then(|| self.added())?.iter();
        added.find(|added| argument.as_os_str().eq_ignore_ascii_case(&added.name))
    }
}
