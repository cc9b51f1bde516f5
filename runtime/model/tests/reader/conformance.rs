//! What Part 21 demands beyond its grammar.

use stepwright_model::{Impact, Severity, Store};

use crate::grammar::edition_3;
use crate::{codes, file, read};

/// The one finding of a text, as it is printed, and its impact.
#[track_caller]
fn finding(text: String) -> (String, Impact) {
    let store = Store::read(text).unwrap();
    assert_eq!(store.findings().len(), 1, "{:?}", store.findings());
    (store.findings()[0].to_string(), store.findings()[0].impact)
}

#[track_caller]
fn assert_form(text: String, start: &str, part: &str) {
    let (printed, impact) = finding(text);
    assert!(
        printed.starts_with(start) && printed.contains(part),
        "{printed}"
    );
    assert_eq!(impact, Impact::Form, "{printed}");
}

#[test]
fn a_time_stamp_is_a_real_date_and_time() {
    let stamped = |stamp| file("").replace("2026-01-02T03:04:05", stamp);
    for stamp in [
        "",
        "2024-02-29T23:59:60Z",
        "2026-01-02T03:04:05.25-05:00",
        "2026-01-02T24:00:00+01",
    ] {
        assert_eq!(
            Store::read(stamped(stamp)).unwrap().findings(),
            [],
            "{stamp}"
        );
    }
    for stamp in [
        "last Tuesday",
        "2026-01-02T",
        "2026-02-29T00:00:00",
        "2026-13-01T00:00:00",
        "2026-01-02T25:00:00",
        "2026-01-02 03:04:05",
        "2026-01-02T03:04:05-5:00",
        "2026-01-02T03:04:05.",
    ] {
        assert_form(
            stamped(stamp),
            "warning structure.header at line 4",
            "time stamp",
        );
    }
}

#[test]
fn other_values_of_the_header_are_warned_of() {
    let long = format!("'{}'", "x".repeat(257));
    for (from, to, part) in [
        ("'2;1'", "'banana'", "level `banana`"),
        ("'2;1'", "'2;3'", "level `2;3`"),
        ("'me'", &long, "257 characters"),
        ("('TOY')", "('TOY','TOY')", "twice"),
        (
            "ENDSEC;\nDATA",
            "FILE_NOTE('a');ENDSEC;DATA",
            "not an entity of the header",
        ),
        (
            "ENDSEC;\nDATA",
            "SECTION_LANGUAGE('en');ENDSEC;DATA",
            "needs 2",
        ),
    ] {
        assert_form(file("").replace(from, to), "warning structure.header", part);
    }
    let legal = file("").replace(
        "ENDSEC;\nDATA",
        "SECTION_LANGUAGE($,'en');!MINE(1);ENDSEC;DATA",
    );
    assert_eq!(Store::read(legal).unwrap().findings(), []);
    assert_form(
        file("").replace("'pre'", "'pre' 1"),
        "error syntax.invalid",
        "expected",
    );
}

#[test]
fn instance_numbers_start_at_one() {
    let (printed, impact) = finding(file("#00=A();#1=B(#0);"));
    assert!(
        printed.starts_with("error structure.zero_id at #0, line 8"),
        "{printed}"
    );
    assert_eq!(impact, Impact::Model);
}

#[test]
fn the_parts_of_a_complex_instance_ascend() {
    assert_eq!(read("#1=(A()AB()A_B());").findings(), []);
    let text = file("#1=(A()B());#2=(B()A());#3=(C()A());#4=(B()A());");
    assert_form(
        text,
        "warning structure.complex_order at #2",
        "A, B (3 instances)",
    );
}

#[test]
fn the_implementation_level_must_allow_what_the_file_uses() {
    for (level, count) in [("4;3", 0), ("4;2", 1), ("4;1", 2), ("3;1", 3), ("2;1", 5)] {
        let store = Store::read(edition_3().replace("4;3", level).replace("größe", "")).unwrap();
        assert_eq!(
            codes(&store),
            vec!["structure.implementation_level"; count],
            "{level}"
        );
        assert!(
            store
                .findings()
                .iter()
                .all(|it| it.severity == Severity::Warning)
        );
    }
    let constants = file("#1=A('#B');#2=B((1,T(@PI)),#ORIGIN);");
    let (printed, _) = finding(constants.clone());
    assert!(
        printed.starts_with("error structure.implementation_level at #2"),
        "{printed}"
    );
    assert_eq!(
        Store::read(constants.replace("2;1", "4;3"))
            .unwrap()
            .findings(),
        []
    );
}

#[test]
fn an_anchor_has_a_name_and_leads_somewhere() {
    for (from, to, start, part) in [
        (
            "<bolt>=#1",
            "<bolt>=#9",
            "error structure.dangling_reference at line 8",
            "#9",
        ),
        (
            "{unit:'mm'}",
            "{unit:(#20,#9)}",
            "error structure.dangling_reference",
            "#9",
        ),
        ("(1,@3)", "(1,@4)", "error structure.undefined_value", "@4"),
        ("<bolt>", "<12>", "warning structure.anchor_name", "<12>"),
        ("<bolt>", "<a b>", "warning structure.anchor_name", "<a b>"),
    ] {
        assert_form(edition_3().replace(from, to), start, part);
    }
}

#[test]
fn data_sections_have_names_of_their_own_and_a_declared_schema() {
    let second = |to| edition_3().replace("DATA('two',('TOY'))", to);
    assert_eq!(
        Store::read(second("DATA('two',('toy {1 2}'))"))
            .unwrap()
            .findings(),
        []
    );
    assert_form(
        second("DATA"),
        "warning structure.data_section",
        "needs a name",
    );
    assert_form(
        second("DATA('one',('TOY'))"),
        "error structure.data_section",
        "two DATA",
    );
    assert_form(
        second("DATA('two','TOY')"),
        "error structure.data_section",
        "a list",
    );
    let (printed, impact) = finding(second("DATA('two',('OTHER'))"));
    assert!(printed.starts_with("error structure.data_section") && printed.contains("OTHER"));
    assert_eq!(impact, Impact::Model);
}

#[test]
fn a_decimal_comma_is_named_beside_its_syntax_error() {
    for values in ["T(0,5)", "T(1,E-6)", "(1,,2,)", "-1,E-6", "T(1,)"] {
        let store = read(&format!("#1=A({values});"));
        assert_eq!(
            codes(&store),
            ["syntax.invalid", "syntax.decimal_comma"],
            "{values}"
        );
    }
    for values in ["#1,,2", "1.5,,2", "T(1.,2.)", "'a',)"] {
        assert_eq!(
            codes(&read(&format!("#1=A({values});"))),
            ["syntax.invalid"],
            "{values}"
        );
    }
}
