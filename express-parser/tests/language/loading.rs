//! Finding schemas in files and folders, and reading their bytes.

use stepwright_express::{Compilation, Loader, Source, compile, compile_each};
use stepwright_test_support::Scratch;

const SHOP: &str = "SCHEMA shop; USE FROM parts (bolt); END_SCHEMA;";
const PARTS: &str = "SCHEMA parts; ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY; END_SCHEMA;";

fn tree() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("tree/modules/shop/mim.exp", SHOP);
    scratch.write("tree/resources/parts.EXP", PARTS);
    scratch.write(
        "tree/modules/draft/mim.exp",
        "SCHEMA draft; USE FROM parts; ENTITY",
    );
    scratch.write("tree/notes.exp", "Not EXPRESS at all.");
    scratch.write("tree/.old/parts.exp", "SCHEMA parts; END_SCHEMA;");
    scratch
}

fn loader(scratch: &Scratch, added: &[&str], included: &[&str]) -> Loader {
    let mut loader = Loader::new();
    (included.iter()).for_each(|path| loader.include(scratch.path(path)).unwrap());
    (added.iter()).for_each(|path| loader.add(scratch.path(path)).unwrap());
    loader
}

fn load(scratch: &Scratch, added: &[&str], included: &[&str]) -> Compilation {
    compile(&loader(scratch, added, included).needed().unwrap())
}

#[test]
fn only_what_the_main_schema_needs_is_taken() {
    let (scratch, main) = (tree(), "tree/modules/shop/mim.exp");
    for (added, included) in [
        (&["tree"][..], &[][..]),
        (&[main], &["tree"]),
        (&[main], &["tree", "tree/resources"]),
        (&[main, "tree"], &[]),
        (&["tree/resources/parts.EXP", main], &[]),
    ] {
        let compilation = load(&scratch, added, included);
        assert_eq!(compilation.diagnostics, [], "{added:?}");
        assert_eq!(compilation.schema.unwrap().schemas, ["shop", "parts"]);
    }
    assert_eq!(load(&scratch, &[main], &[]).missing_schemas, ["parts"]);
}

#[test]
fn checking_a_folder_reports_each_faulty_file_apart() {
    let results = compile_each(&loader(&tree(), &["tree"], &[]).all().unwrap());
    let mut summary: Vec<_> = (results.iter())
        .map(|(files, result)| (files.len(), result.schema.is_some()))
        .collect();
    summary.sort_unstable();
    assert_eq!(summary, [(1, false), (1, false), (2, true)]);
}

#[test]
fn a_schema_keeps_its_place_in_a_file_whose_others_are_not_needed() {
    let scratch = Scratch::new();
    scratch.write("shop.exp", SHOP);
    let faulty = PARTS.replace("bolt;", "bolt; size : lost;");
    let first = "SCHEMA other; USE FROM absent;\n(* SCHEMA parts; *) END_SCHEMA; ";
    scratch.write("all/resources.exp", format!("{first}{faulty}"));
    let diagnostics = load(&scratch, &["shop.exp"], &["all"]).diagnostics;
    let places: Vec<_> = diagnostics.iter().map(|it| (it.line, it.column)).collect();
    assert_eq!(places, [(2, 67)]);
}

#[test]
fn two_copies_of_a_schema_are_both_named() {
    let (scratch, main) = (tree(), "tree/modules/shop/mim.exp");
    let copy = "tree/backup/parts.exp";
    scratch.write(copy, PARTS.replace("nut", "washer"));
    let compilation = load(&scratch, &[main], &["tree"]);
    let message = &compilation.errors().next().unwrap().message;
    assert!(
        message.contains("backup") && message.contains("resources"),
        "{message}"
    );
    assert_eq!(load(&scratch, &[main, copy], &["tree"]).diagnostics, []);
}

#[test]
fn a_folder_with_two_candidates_for_the_main_schema_is_refused() {
    let scratch = tree();
    scratch.write("tree/store.exp", SHOP.replace("shop", "store"));
    let error = loader(&scratch, &["tree"], &[])
        .needed()
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("`shop`") && error.contains("`store`"),
        "{error}"
    );
}

#[test]
fn a_schema_is_read_in_any_encoding_and_with_padding() {
    let text = "SCHEMA s;  \r\n(* größer *) ENTITY e; END_ENTITY;\r\nEND_SCHEMA; \r\n\0";
    let latin_1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        let utf_16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let (little, big) = (utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes));
        for bytes in [little, big, text.into_bytes(), latin_1.clone()] {
            let source = Source::from_bytes("s.exp", bytes);
            assert!(source.text.starts_with("SCHEMA") && source.text.contains("größer"));
            assert_eq!(compile(&[source]).diagnostics, []);
        }
    }
}
