//! The published schemas in the reference folder.

use std::path::{Path, PathBuf};
use std::{env, fs};

use stepwright_express::inspect::diff;
use stepwright_express::{Code, Source, compile};

/// The `.exp` files in a folder of the reference schemas; none if that is not here.
fn sources(folder: &str) -> Vec<Source> {
    let folder = Path::new(&env::var_os("STEPWRIGHT_SHARED").unwrap_or_default())
        .join("schemas")
        .join(folder);
    let Ok(entries) = fs::read_dir(&folder) else {
        assert!(env::var_os("CI").is_none(), "no {}", folder.display());
        println!("skipped: no {}", folder.display());
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "exp"));
    paths.sort();
    paths
        .iter()
        .map(|path| Source::read(path).unwrap())
        .collect()
}

fn without_remarks(text: &str) -> String {
    let mut text = text.to_owned();
    while let Some(start) = text.rfind("(*") {
        let end = start + text[start..].find("*)").unwrap();
        text.replace_range(start..end + 2, "");
    }
    text
}

#[test]
fn every_long_form_resolves_with_all_its_declarations() {
    for source in [sources(""), sources("other")].concat() {
        let compilation = compile(std::slice::from_ref(&source));
        assert_eq!(compilation.errors().next(), None);
        let schema = compilation.schema.unwrap();
        let text = without_remarks(&source.text);
        let ends = |keyword: &str| text.matches(&format!("END_{keyword}")).count();
        let types = schema.types.iter().filter(|ty| ty.name.is_some()).count();
        assert_eq!(
            [
                schema.entities.len(),
                types,
                schema.functions.len(),
                schema.rules.len()
            ],
            [
                ends("ENTITY"),
                ends("TYPE"),
                ends("FUNCTION") + ends("PROCEDURE"),
                ends("RULE")
            ],
            "{}",
            source.name
        );
    }
}

#[test]
fn the_short_forms_name_the_schemas_that_are_missing() {
    let sources = sources("other/short-form");
    if !sources.is_empty() {
        let compilation = compile(&sources);
        let missing = [
            "material_property_definition_schema",
            "process_property_schema",
            "qualified_measure_schema",
        ];
        assert_eq!(compilation.missing_schemas, missing);
        assert_eq!(compilation.diagnostics.len(), missing.len());
    }
}

#[test]
fn the_short_forms_resolve_with_stand_ins_for_those() {
    let mut sources = sources("other/short-form");
    if !sources.is_empty() {
        let stand_ins = "
            SCHEMA material_property_definition_schema;
              ENTITY property_definition_relationship; END_ENTITY;
            END_SCHEMA;
            SCHEMA process_property_schema;
              ENTITY action_property; END_ENTITY; ENTITY resource_property; END_ENTITY;
            END_SCHEMA;
            SCHEMA qualified_measure_schema;
              ENTITY measure_representation_item; END_ENTITY;
              ENTITY qualified_representation_item; END_ENTITY;
            END_SCHEMA;";
        sources.push(Source::new("stand-ins.exp", stand_ins));
        assert_eq!(
            compile(&sources)
                .errors()
                .map(ToString::to_string)
                .collect::<Vec<_>>(),
            [""; 0]
        );
    }
}

#[test]
fn ifc4_compiles_the_same_each_time_and_shows_its_misspelt_types() {
    for source in sources("other")
        .into_iter()
        .filter(|source| source.name.ends_with("ifc4.exp"))
    {
        let [first, second] = [(); 2].map(|()| compile(std::slice::from_ref(&source)));
        assert!(first.schema == second.schema);
        assert_eq!(diff(&first.schema.unwrap(), &second.schema.unwrap()), []);
        let strings = first
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.code == Code::TypeString);
        let names: Vec<_> = strings
            .map(|diagnostic| diagnostic.message.split('\'').nth(1).unwrap())
            .collect();
        assert_eq!(
            names,
            [
                "IFC4.IFCSWEPTDISCSOLID",
                "IFC4.IFCTRANFORMERTYPE",
                "IFC4.IFCTESSELATEDITEM"
            ]
        );
    }
}
