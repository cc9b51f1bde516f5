//! Writes a crate and a Cargo feature for each edition in `schemas/catalog/sources.toml`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use stepwright_catalog::{Edition, editions};

const CRATE_FILES: [(&str, &str); 5] = [
    ("LICENSE", include_str!("../../../LICENSE")),
    ("README.md", include_str!("README.md.in")),
    ("Cargo.toml", include_str!("Cargo.toml.in")),
    ("build.rs", include_str!("build.rs.in")),
    ("src/lib.rs", include_str!("lib.rs.in")),
];

/// Brings the files up to date, or with `check` fails if one is not.
pub fn run(check: bool) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for (name, text) in files(&root)? {
        let path = root.join(&name);
        if fs::read_to_string(&path).is_ok_and(|old| old == text) {
            continue;
        }
        ensure!(!check, "{name} is out of date; run `cargo xtask editions`");
        (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| fs::write(&path, text))
            .with_context(|| format!("cannot write {name}"))?;
        eprintln!("wrote {name}");
    }
    Ok(())
}

fn files(root: &Path) -> Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for edition in editions() {
        validate(edition)?;
        for (file, template) in CRATE_FILES {
            files.push((
                fill("schemas/{name}/", edition) + file,
                fill(template, edition),
            ));
        }
    }
    let each = |template: &str| -> String {
        editions()
            .iter()
            .map(|edition| fill(template, edition) + "\n")
            .collect()
    };
    let defaults = editions().iter().filter(|edition| edition.default);
    let defaults: Vec<_> = defaults.map(|edition| edition.name).collect();
    let dependency = format!(
        "stepwright-{{name}} = {{ version = \"{}\", path = \"../{{name}}\", optional = true, \
         default-features = false, features = [\"rules\"] }}",
        env!("CARGO_PKG_VERSION")
    );
    let mut splice = |name: &str, blocks: &[String]| -> Result<()> {
        let old =
            fs::read_to_string(root.join(name)).with_context(|| format!("cannot read {name}"))?;
        let new = replace_blocks(&old, blocks).with_context(|| format!("cannot update {name}"))?;
        files.push((name.to_owned(), new));
        Ok(())
    };
    splice(
        "schemas/editions/Cargo.toml",
        &[
            each("{name} = [\"dep:stepwright-{name}\"]"),
            each(&dependency),
        ],
    )?;
    splice(
        "schemas/editions/src/lib.rs",
        &[each("    \"{name}\" => stepwright_{library},")],
    )?;
    splice(
        "cli/Cargo.toml",
        &[
            format!("default-editions = {defaults:?}\n")
                + &each("{name} = [\"stepwright-editions/{name}\"]"),
            format!("stepwright-editions = {{ workspace = true, features = {defaults:?} }}\n"),
        ],
    )?;
    Ok(files)
}

fn validate(edition: &Edition) -> Result<()> {
    let name = edition.name;
    let legal = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    ensure!(
        name.starts_with(|c: char| c.is_ascii_lowercase())
            && name.chars().all(legal)
            && ![
                "catalog",
                "common",
                "editions",
                "default",
                "default-editions"
            ]
            .contains(&name),
        "sources.toml: `{name}` cannot name an edition; use lower-case letters, digits and `-`"
    );
    ensure!(
        editions().iter().filter(|other| other.name == name).count() == 1,
        "sources.toml: `{name}` is listed twice"
    );
    let digit = |c: char| matches!(c, '0'..='9' | 'a'..='f');
    ensure!(
        edition.sha256.len() == 64 && edition.sha256.chars().all(digit),
        "sources.toml: the sha256 of `{name}` is not 64 lower-case hexadecimal digits"
    );
    ensure!(
        edition
            .headers
            .iter()
            .all(|header| *header == header.to_uppercase()),
        "sources.toml: the headers of `{name}` must be in upper case"
    );
    Ok(())
}

fn fill(template: &str, edition: &Edition) -> String {
    template
        .replace("{name}", edition.name)
        .replace("{library}", &edition.name.replace('-', "_"))
        .replace("{protocol}", edition.protocol)
        .replace("{title}", &edition.title.replace(['"', '\\'], "'"))
}

/// Replaces the lines between each `begin editions` comment and the next `end editions`.
fn replace_blocks(text: &str, blocks: &[String]) -> Result<String> {
    let (mut out, mut blocks, mut inside) = (String::new(), blocks.iter(), false);
    for line in text.split_inclusive('\n') {
        inside &= !line.contains("end editions");
        if !inside {
            out += line;
        }
        if line.contains("begin editions") {
            out += blocks
                .next()
                .context("it has too many `begin editions` lines")?;
            inside = true;
        }
    }
    if inside || blocks.next().is_some() {
        bail!("a `begin editions` or `end editions` line is missing");
    }
    Ok(out)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_edition_crates_follow_the_catalog() {
        super::run(true).unwrap();
    }
}
