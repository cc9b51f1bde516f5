//! A writer adds no error in silence, and changes no string that it was not asked to.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use stepwright::manufacturing::ap224;
use stepwright::model::{Record, Value};
use stepwright::{Options, Severity, StepFile};

use crate::support::{self, Scratch, in_repository, stepwright};

/// 支架垫片 in GBK.
const GBK: &[u8] = b"\xD6\xA7\xBC\xDC\xB5\xE6\xC6\xAC";

fn example(name: &str) -> String {
    fs::read_to_string(in_repository("examples").join(name)).unwrap()
}

/// The spacer, with other bytes for its name and in the description that `stamp` adds to.
fn spacer_named(name: &[u8]) -> Vec<u8> {
    let text = example("spacer-ap214.stp")
        .replacen("'spacer'", "'@'", 1)
        .replace("FILE_DESCRIPTION((", "FILE_DESCRIPTION(('@',");
    let pieces: Vec<_> = text.split('@').map(str::as_bytes).collect();
    pieces.join(name)
}

fn count(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).filter(|it| *it == part).count()
}

#[test]
fn a_name_keeps_its_bytes_however_it_is_spelled() {
    let scratch = Scratch::new();
    let output = scratch.path("out.stp");
    for name in [
        GBK,
        b"\xC2\xF2\xF3\xEB\xEA\xE0",
        b"\x95\x5C\x96\xCA\x87\x54\xFA\x4A",
        b"Geh\xE4use \xC3\xB6",
        "Gehäuse".as_bytes(),
        br"C:\parts\spacer",
        br"Geh\S\duse \X\e4",
        b"two\r\nlines",
    ] {
        let input = scratch.write("in.stp", spacer_named(name));
        stepwright!("stamp", input, "-o", output).exits(0);
        let written = fs::read(&output).unwrap();
        assert_eq!(count(&written, name), 2, "{}", name.escape_ascii());
        assert_eq!(count(&written, b"/* The part */"), 1);
    }
}

#[test]
fn a_description_in_a_nested_list_is_kept() {
    let text =
        example("spacer-ap214.stp").replace("FILE_DESCRIPTION((", "FILE_DESCRIPTION((('kept'),");
    let file = StepFile::from_bytes(text).unwrap();
    let stamped = file.stamp(None, &Options::default()).unwrap();
    assert_eq!(stamped.file.header().description[0], "kept");
}

#[test]
fn a_named_code_page_is_written_as_escapes() {
    let scratch = Scratch::new();
    let input = scratch.write("in.stp", spacer_named(GBK));
    let run = stepwright!("stamp", input, "--encoding", "gbk", "-o", "-").exits(0);
    assert!(run.stdout.is_ascii());
    assert_eq!(run.stdout.matches(r"\X2\652F67B657AB7247\X0\").count(), 2);
}

#[test]
fn a_guess_is_never_written() {
    let options = Options::default();
    let file = StepFile::from_bytes(spacer_named(GBK)).unwrap();
    assert_eq!(file.to_bytes(), spacer_named(GBK));
    let guess = file.header().description[0].clone();
    assert_eq!(guess, "支架垫片");

    let exported = file.export(&ap224::Options::default(), &options).unwrap();
    let bytes = exported.file.to_bytes();
    assert!(count(&bytes, GBK) > 0 && count(&bytes, br"\X2\") == 0);

    let mut document = file.edit();
    document.header_mut().author = vec!["Jürgen".into()];
    let bytes = file.apply(&document, &options).unwrap().file.to_bytes();
    assert_eq!(
        (count(&bytes, GBK), count(&bytes, br"J\X2\00FC\X0\rgen")),
        (2, 1)
    );
    document.header_mut().name = format!("{guess} copy");
    let refusal = file.apply(&document, &options).unwrap_err();
    assert!(format!("{refusal:#}").contains("--encoding"));
}

#[test]
fn a_date_that_ap242_forbids_is_kept_in_ap203_edition_2() {
    let scratch = Scratch::new();
    let text = example("plate-ap203.stp");
    let year = text.find("CALENDAR_DATE(").unwrap() + "CALENDAR_DATE(".len();
    let old = format!("{}119{}", &text[..year], &text[year + 4..]);
    for (text, protocol) in [(text, "AP242"), (old, "AP203 edition 2")] {
        let input = scratch.write("in.stp", &text);
        let output = scratch.path("out.stp");
        let spec = scratch.write(
            "spec.toml",
            "[[tolerance]]\ntype='flatness'\non='base'\nvalue=1",
        );
        for run in [
            stepwright!("stamp", input, "-o", output),
            stepwright!("annotate", input, "--with", spec, "-o", output),
        ] {
            assert!(run.exits(0).stderr.contains(protocol));
        }
        stepwright!("check", output).exits(0);
        assert!(
            fs::read_to_string(output)
                .unwrap()
                .contains(&text[year - 14..year + 5])
        );
    }
}

#[test]
fn a_file_without_units_is_stamped_in_millimetres_with_a_warning() {
    let file = StepFile::from_bytes(example("spacer-ap214.stp")).unwrap();
    let mut document = file.edit();
    let context = [Value::from("spacer"), "3D".into(), 3.into()];
    document.replace(
        24,
        Record::simple("geometric_representation_context", context),
    );
    let scratch = Scratch::new();
    let (input, output) = (scratch.path("in.stp"), scratch.path("out.stp"));
    document.save(&input).unwrap();
    let run = stepwright!("stamp", input, "-o", output).exits(0);
    assert!(run.stderr.contains("millimetres are assumed"), "{run:?}");
    let errors = |path: &Path| {
        let report = StepFile::open(path).unwrap().check(&Options::default());
        report.count(Severity::Error)
    };
    assert!(errors(&output) <= errors(&input));
}

#[test]
fn in_ap242_edition_4_all_aspects_have_an_id_or_none_has() {
    let file = StepFile::from_bytes(example("spacer-ap242.stp")).unwrap();
    let shape = file
        .store()
        .indices()
        .map(|index| file.store().source(index));
    let mut shapes = shape.filter(|text| text.contains("=PRODUCT_DEFINITION_SHAPE("));
    let (shape, _) = shapes.next().unwrap().split_once('=').unwrap();
    let mut document = file.edit();
    let schema = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 7 1 4 }";
    document.header_mut().schemas = vec![schema.into()];
    let plain = String::from_utf8(document.to_bytes().unwrap()).unwrap();
    let aspect = format!("DATA;\n#9000=SHAPE_ASPECT('','',{shape},.T.);");
    for (text, ids) in [(plain.replacen("DATA;", &aspect, 1), 0), (plain, 1)] {
        let stamped = StepFile::from_bytes(text)
            .unwrap()
            .stamp(None, &Options::default())
            .unwrap();
        assert_eq!(stamped.added_errors, []);
        assert_eq!(count(&stamped.file.to_bytes(), b"=ID_ATTRIBUTE("), ids);
    }
}

#[test]
fn an_edit_tells_the_errors_that_it_adds_from_those_that_were_there() {
    let file = StepFile::from_bytes(example("spacer-broken.stp")).unwrap();
    let mut document = file.edit();
    let unchanged = file.apply(&document, &Options::default()).unwrap();
    assert!(unchanged.report.count(Severity::Error) > 0);
    assert_eq!(unchanged.added_errors, []);

    let added = document.add(Record::simple("no_such_entity", []));
    let edited = file.apply(&document, &Options::default()).unwrap();
    let places: Vec<_> = edited.added_errors.iter().map(|it| it.instance).collect();
    assert_eq!(places, [Some(added)]);
}

#[test]
fn an_added_error_is_named_and_never_replaces_the_input() {
    // Both successors of AP203 edition 1 demand more of a product in this category.
    let category = "DATA;\n#9000=PRODUCT_RELATED_PRODUCT_CATEGORY('functionality',$,(#7));";
    let text = example("plate-ap203.stp").replacen("DATA;", category, 1);
    let scratch = Scratch::new();
    let (input, output) = (scratch.write("in.stp", &text), scratch.path("out.stp"));
    let run = stepwright!("stamp", input, "-o", output).exits(1);
    let rule = "breakdown_element_requires_product_definition.wr1";
    assert!(run.stderr.contains(rule), "{run:?}");
    assert!(output.exists());
    stepwright!("stamp", input, "-o", input).exits(2);
    assert_eq!(fs::read_to_string(input).unwrap(), text);
}

/// The bytes of each string of each statement, by the statement's `#` number or keyword.
fn strings(bytes: &[u8]) -> BTreeMap<Vec<u8>, Vec<&[u8]>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    let (mut rest, mut statement) = (bytes, Vec::new());
    while let Some((&byte, after)) = rest.split_first() {
        let until = |end: &[u8]| after.windows(end.len()).position(|it| it == end).unwrap();
        rest = after;
        match byte {
            b'/' if after.starts_with(b"*") => rest = &after[until(b"*/") + 2..],
            b'\'' => {
                let (string, after) = after.split_at(until(b"'"));
                let name = statement.split(|byte| b"=(".contains(byte)).next().unwrap();
                all.entry(name.to_vec()).or_default().push(string);
                rest = &after[1..];
            }
            b';' => statement.clear(),
            _ if byte.is_ascii_whitespace() => {}
            _ => statement.push(byte),
        }
    }
    all
}

/// Every tenth file, or with `STEPWRIGHT_THOROUGH` every one.
#[test]
fn real_files_gain_no_error_and_keep_their_strings() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut paths = Vec::new();
    for (table, folder) in [("files.tsv", "corpus"), ("wild.tsv", "wild")] {
        let rows = support::expected(&shared, table);
        paths.extend(
            rows.iter()
                .map(|row| shared.join(folder).join(&row["file"])),
        );
    }
    let is_all = std::env::var_os("STEPWRIGHT_THOROUGH").is_some();
    paths.retain(|path| is_all || fs::metadata(path).unwrap().len() < 300_000);
    let paths: Vec<_> = paths.iter().step_by(if is_all { 1 } else { 10 }).collect();
    let (mut accepted, mut kept, mut faults) = (0, 0, Vec::new());
    for path in &paths {
        let (name, file) = (path.display(), StepFile::open(path).unwrap());
        let Ok(stamped) = file.stamp(None, &Options::default()) else {
            continue;
        };
        accepted += 1;
        faults.extend(
            stamped
                .added_errors
                .iter()
                .map(|it| format!("{name}: {it}")),
        );

        let (before, after) = (fs::read(path).unwrap(), stamped.file.to_bytes());
        let (before, after) = (strings(&before), strings(&after));
        let record = |file: &StepFile, id| file.store().record(file.store().find(id)?);
        for (statement, old) in &before {
            let statement_name = String::from_utf8_lossy(statement);
            let new = after.get(statement);
            let is_kept = match statement_name.strip_prefix('#').map(str::parse) {
                Some(Ok(id)) if record(&file, id) != record(&stamped.file, id) => continue,
                None if statement == b"FILE_SCHEMA" => continue,
                None if statement == b"FILE_DESCRIPTION" => old
                    .iter()
                    .all(|string| new.unwrap().contains(string) || count(string, b"alidation") > 0),
                _ => new == Some(old),
            };
            faults.extend((!is_kept).then(|| format!("{name}: {statement_name} has changed")));
            kept += old.len();
        }
    }
    println!(
        "{accepted} of {} files stamped; {kept} strings kept",
        paths.len()
    );
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(10 * accepted >= 8 * paths.len() && kept > 1000);
}
