//! Turns sources.toml into a table.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use toml::de::{DeTable, DeValue};

const REQUIRED: [&str; 7] = [
    "name", "protocol", "number", "title", "headers", "sha256", "url",
];
const OPTIONAL: [(&str, &str); 5] = [
    ("versions", "&[]"),
    ("draft_versions", "&[]"),
    ("drafts", "&[]"),
    ("default", "false"),
    ("packaged", "\"\""),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=sources.toml");
    let text = fs::read_to_string("sources.toml")?;
    let sources = DeTable::parse(&text).map_err(|error| format!("sources.toml: {error}"))?;
    let Some(DeValue::Array(editions)) =
        sources.get_ref().get("edition").map(|list| list.get_ref())
    else {
        return Err("sources.toml has no [[edition]]".into());
    };
    let mut table = String::from("[\n");
    for (number, edition) in (1..).zip(editions.iter()) {
        table += &entry(edition.get_ref())
            .map_err(|why| format!("sources.toml: edition {number} {why}"))?;
    }
    table.push(']');
    fs::write(Path::new(&env::var("OUT_DIR")?).join("editions.rs"), table)?;
    Ok(())
}

fn entry(edition: &DeValue) -> Result<String, String> {
    let edition = edition.as_table().ok_or("is not a table")?;
    if let Some(key) = REQUIRED.iter().find(|&&key| !edition.contains_key(key)) {
        return Err(format!("has no `{key}`"));
    }
    let mut fields = String::new();
    for (key, value) in edition {
        let key = key.get_ref().as_ref();
        if !REQUIRED.contains(&key) && OPTIONAL.iter().all(|&(known, _)| known != key) {
            return Err(format!("has an unknown key, `{key}`"));
        }
        fields += &format!("{key}: {}, ", literal(value.get_ref())?);
    }
    for (key, default) in OPTIONAL
        .iter()
        .filter(|&&(key, _)| !edition.contains_key(key))
    {
        fields += &format!("{key}: {default}, ");
    }
    Ok(format!("    Edition {{ {fields}}},\n"))
}

fn literal(value: &DeValue) -> Result<String, String> {
    Ok(match value {
        DeValue::String(text) => format!("{text:?}"),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Array(items) => {
            let items: Result<Vec<_>, _> =
                items.iter().map(|item| literal(item.get_ref())).collect();
            format!("&[{}]", items?.join(", "))
        }
        other => return Err(format!("has an unexpected {}", other.type_str())),
    })
}
