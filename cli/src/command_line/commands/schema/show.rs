//! `stepwright schema show`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use stepwright_express::inspect::{
    AttributeInfo, Declaration, EntityInfo, RuleInfo, TypeInfo, describe, similar_names,
};

use super::Includes;
use crate::Status;
use crate::output::{Format, Output, Sink};
use crate::terminal::{Paint, safe_lines};

/// Show an entity with its attributes in Part 21 order, its subtypes and its rules
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright schema show ap242e3 advanced_face
  stepwright schema show ap214e3 valid_units
  stepwright schema show my_ap.exp length_measure --format json")]
pub struct Args {
    /// An edition, an EXPRESS file, or a folder of short forms
    #[arg(value_name = "NAME")]
    schema: PathBuf,
    /// An entity; or a type, function, global rule or constant
    entity: String,
    #[command(flatten)]
    includes: Includes,
    /// The form of the report
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    format: u32,
    #[serde(flatten)]
    declaration: &'a Declaration,
}

pub fn run(args: Args) -> Result<Status> {
    let schema = args.includes.load(&args.schema)?;
    let Some(declaration) = describe(&schema, &args.entity) else {
        let advice = match similar_names(&schema, &args.entity).join(", ") {
            names if names.is_empty() => names,
            names => format!("; similar names: {names}"),
        };
        bail!(
            "{} declares no `{}`{advice}",
            args.schema.display(),
            args.entity
        );
    };
    match args.format {
        Format::Json => args.output.json(&Report {
            format: 1,
            declaration: &declaration,
        })?,
        Format::Human => args.output.write(|out| {
            let mut page = Page {
                out,
                paint: args.output.paint(),
            };
            match &declaration {
                Declaration::Entity(entity) => page.entity(entity),
                Declaration::Type(ty) => page.defined_type(ty),
                Declaration::Function(info)
                | Declaration::Rule(info)
                | Declaration::Constant(info) => Ok(writeln!(
                    page.out,
                    "{}",
                    safe_lines(&info.text.replace('\r', ""))
                )?),
                _ => bail!("`{}` can be shown only with --format json", args.entity),
            }
        })?,
    }
    Ok(Status::Clean)
}

const WIDTH: usize = 100;

struct Page<'o, 's> {
    out: &'o mut Sink<'s>,
    paint: Paint,
}

impl Page<'_, '_> {
    fn entity(&mut self, entity: &EntityInfo) -> Result<()> {
        let remark = if entity.is_abstract {
            " (abstract)"
        } else {
            ""
        };
        writeln!(self.out, "ENTITY {}{remark}", self.paint.bold(&entity.name))?;
        self.names("Supertypes", &entity.supertypes)?;
        if entity.ancestors != entity.supertypes {
            self.names("All supertypes", &entity.ancestors)?;
        }
        self.attributes("Attributes, in Part 21 order", &entity.attributes, true)?;
        self.attributes("Derived", &entity.derived, false)?;
        self.attributes("Inverse", &entity.inverse, false)?;
        self.names("Subtypes", &entity.subtypes)?;
        self.heading("Subtype constraints", &entity.constraints)?;
        entity
            .constraints
            .iter()
            .try_for_each(|constraint| self.wrapped(2, constraint))?;
        self.rules("UNIQUE rules", &entity.unique_rules)?;
        self.rules("WHERE rules", &entity.where_rules)?;
        self.names("Global rules", &entity.global_rules)
    }

    fn defined_type(&mut self, ty: &TypeInfo) -> Result<()> {
        writeln!(
            self.out,
            "TYPE {} = {}",
            self.paint.bold(&ty.name),
            safe_lines(&ty.definition)
        )?;
        self.names("Members", &ty.members)?;
        self.rules("WHERE rules", &ty.where_rules)
    }

    fn heading<T>(&mut self, title: &str, content: &[T]) -> Result<()> {
        if !content.is_empty() {
            writeln!(self.out, "\n{}", self.paint.bold(title))?;
        }
        Ok(())
    }

    fn names(&mut self, title: &str, names: &[String]) -> Result<()> {
        self.heading(title, names)?;
        self.wrapped(2, &names.join(", "))
    }

    fn wrapped(&mut self, indent: usize, text: &str) -> Result<()> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if indent + line.len() + word.len() < WIDTH => line.extend([" ", word]),
                _ => lines.push(word.to_owned()),
            }
        }
        lines
            .iter()
            .try_for_each(|line| Ok(writeln!(self.out, "{:indent$}{}", "", safe_lines(line))?))
    }

    /// Source text, with its own line breaks and without the indentation that all lines share.
    fn source(&mut self, indent: usize, text: &str) -> Result<()> {
        let depth = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        let shared = lines.clone().skip(1).map(depth).min().unwrap_or(0);
        for (position, line) in lines.enumerate() {
            let (indent, line) = if position == 0 {
                (indent, line)
            } else {
                (indent + 2, &line[shared..])
            };
            writeln!(self.out, "{:indent$}{}", "", safe_lines(line.trim_end()))?;
        }
        Ok(())
    }

    fn attributes(
        &mut self,
        title: &str,
        attributes: &[AttributeInfo],
        numbered: bool,
    ) -> Result<()> {
        self.heading(title, attributes)?;
        let declared = |attribute: &AttributeInfo| {
            let optional = if attribute.optional { "OPTIONAL " } else { "" };
            let role = attribute
                .inverse_of
                .as_ref()
                .map_or(String::new(), |role| format!(" FOR {role}"));
            format!("{optional}{}{role}", safe_lines(&attribute.ty))
        };
        let name_width = attributes
            .iter()
            .map(|attribute| attribute.name.len())
            .max()
            .unwrap_or(0)
            .min(WIDTH);
        let type_width = attributes
            .iter()
            .map(|attribute| declared(attribute).len())
            .max()
            .unwrap_or(0)
            .min(WIDTH);
        for (position, attribute) in (1..).zip(attributes) {
            let number = if numbered {
                format!("{position:>2} ")
            } else {
                String::new()
            };
            let origin = match (&attribute.redeclared_by, &attribute.formula) {
                (Some(subtype), Some(_)) if numbered => {
                    format!("{}, derived in {subtype}: written *", attribute.declared_by)
                }
                (Some(subtype), _) => format!("{}, redeclared in {subtype}", attribute.declared_by),
                (None, _) => attribute.declared_by.clone(),
            };
            let (name, ty) = (self.paint.cyan(&attribute.name), declared(attribute));
            writeln!(
                self.out,
                "  {number}{name:name_width$} : {ty:type_width$}  {}",
                self.paint.dim(origin)
            )?;
            if let Some(formula) = &attribute.formula {
                self.source(4 + number.len(), &format!(":= {formula}"))?;
            }
        }
        Ok(())
    }

    fn rules(&mut self, title: &str, rules: &[RuleInfo]) -> Result<()> {
        self.heading(title, rules)?;
        for rule in rules {
            writeln!(self.out, "  {}", self.paint.cyan(&rule.code))?;
            self.source(4, &rule.text)?;
        }
        Ok(())
    }
}
