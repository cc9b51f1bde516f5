//! One self-contained page. Its script, in `page/`, builds the view from embedded JSON.

mod body;
pub mod compare;
mod data;
mod parts;
mod pieces;
mod scene;
mod tree;

use std::io::Write;

use anyhow::{Result, bail};
use base64::Engine;
use sha2::{Digest, Sha256};

use super::junit::escaped;
use super::{Tally, Writer};
use crate::Sink;
use crate::text::json_text;
use crate::text::safe;
use stepwright_verdict::Checked;
use stepwright_verdict::words::counted;

const PAGE: &str = include_str!("../../page/page.html");
const STYLE: &str = include_str!("../../page/page.css");

/// Each after those that it imports.
const MODULES: [&str; 13] = [
    include_str!("../../page/dom.js"),
    include_str!("../../page/frames.js"),
    include_str!("../../page/camera.js"),
    include_str!("../../page/shaders.js"),
    include_str!("../../page/viewer.js"),
    include_str!("../../page/opening.js"),
    include_str!("../../page/stage.js"),
    include_str!("../../page/tabs.js"),
    include_str!("../../page/parts.js"),
    include_str!("../../page/coverage.js"),
    include_str!("../../page/picking.js"),
    include_str!("../../page/compare.js"),
    include_str!("../../page/page.js"),
];

pub struct Html {
    /// A batch has a table of its files, the first findings of each, and no 3D view.
    pub is_batch: bool,
}

pub struct Rendered {
    path: String,
    json: String,
}

impl Writer for Html {
    type Part = Rendered;

    fn render(&self, file: &Checked<'_>) -> Result<Rendered> {
        Ok(Rendered {
            path: file.report.path.clone(),
            json: embedded(&data::File::new(file, self.is_batch))?,
        })
    }

    fn finish(&self, parts: Vec<Rendered>, tally: &Tally, out: &mut Sink<'_>) -> Result<()> {
        let subject = match &parts[..] {
            [only] => safe(&only.path).into_owned(),
            _ => counted(parts.len(), "file"),
        };
        let title = format!("{}: {subject}", tally.verdict().word());
        write_page(&title, out, |out| write_data(&parts, tally, out))
    }
}

/// JSON without `<`, so that nothing in it can end its script element.
fn embedded(data: &impl serde::Serialize) -> Result<String> {
    Ok(json_text(data)?.replace('<', "\\u003c"))
}

fn write_page<W: Write>(
    title: &str,
    out: &mut W,
    write_data: impl Fn(&mut W) -> Result<()>,
) -> Result<()> {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let lines: Vec<_> = lines.filter(|line| !line.starts_with("import ")).collect();
    let script = lines.join("\n");
    let mut rest = PAGE;
    while let Some((text, after)) = rest.split_once("{{")
        && let Some((name, after)) = after.split_once("}}")
    {
        out.write_all(text.as_bytes())?;
        match name {
            "title" => write!(out, "{}", escaped(title))?,
            "style" => out.write_all(STYLE.as_bytes())?,
            "script" => out.write_all(script.as_bytes())?,
            "script_hash" => {
                let hash =
                    base64::engine::general_purpose::STANDARD.encode(Sha256::digest(&script));
                write!(out, "sha256-{hash}")?;
            }
            "data" => write_data(out)?,
            _ => bail!("the page has no value for `{name}`"),
        }
        rest = after;
    }
    Ok(out.write_all(rest.as_bytes())?)
}

fn write_data(parts: &[Rendered], tally: &Tally, out: &mut Sink<'_>) -> Result<()> {
    let counts = format!("{}. Usable: {}", tally.counts(), tally.usable());
    let verdict = json_text(&data::Banner::new(tally.verdict(), counts))?;
    write!(out, "{{\"verdict\":{verdict},\"files\":[")?;
    for (position, part) in parts.iter().enumerate() {
        write!(out, "{}{}", if position > 0 { "," } else { "" }, part.json)?;
    }
    Ok(write!(out, "]}}")?)
}
