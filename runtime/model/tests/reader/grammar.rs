//! Files that follow the grammar.

use stepwright_model::{Index, ParamView, Record, RecordPart, Store, Value};

use crate::{OPENING, codes, contents, file, parameter, read};

#[track_caller]
fn reads_as(spelling: &str, value: impl Into<Value>) {
    assert_eq!(parameter(spelling), (value.into(), String::new()));
}

#[test]
fn each_kind_of_parameter() {
    reads_as("$", Value::Unset);
    reads_as("*", Value::Derived);
    reads_as("+012", 12);
    reads_as("-140737488355329", -140_737_488_355_329);
    reads_as("-9223372036854775808", i64::MIN);
    reads_as("-1.25E+02", -125.0);
    reads_as("2.", 2.0);
    reads_as("4.9406564584124654E-324", 5e-324);
    reads_as("1.E-999999999999", 0.0);
    reads_as(".STEEL_1.", Value::enumeration("steel_1"));
    reads_as("\"2F0\"", Value::Binary("2F0".into()));
    reads_as("#0001", Value::Reference(1));
    assert_eq!(parameter("#ORIGIN").0, Value::External("#ORIGIN".into()));
    reads_as("((1,2),())", [Value::list([1, 2]), Value::List(vec![])]);
    reads_as("B(!C((1.)))", Value::typed("b", Value::typed("!c", [1.0])));
}

#[test]
fn each_string_encoding() {
    reads_as("''", "");
    reads_as("'it''s'", "it's");
    reads_as("''''", "'");
    reads_as(r"'a\\b'", r"a\b");
    reads_as(r"'\X\E4\X\0A'", "ä\n");
    reads_as(r"'\S\d \S\' \S\'' x'", "ä § § x");
    reads_as(r"'\X2\30CD30B8\X0\!'", "ネジ!");
    reads_as(r"'\X2\D83DDD29\X0\'", "🔩");
    reads_as(r"'\X4\0001F529\X0\'", "🔩");
    reads_as(r"'a\N\b'", "ab");
    reads_as("'/* ; #2= ) */'", "/* ; #2= ) */");
    reads_as(&format!("'{}'", "x".repeat(5000)), "x".repeat(5000));
    #[cfg(feature = "encodings")]
    reads_as(r"'\PE\\S\P\PA\\S\P'", "аÐ");
}

#[test]
fn comments_and_space_stand_between_any_tokens() {
    let spaced = read("/* ' */ #1 /**/ =\t( A /*/ ; */ ( 1 , ( ) ) B ( C ( 2 ) ) ) \\N\\ ;");
    assert_eq!(contents(&spaced), contents(&read("#1=(A(1,())B(C(2)));")));
    assert_eq!(spaced.findings(), []);
}

#[test]
fn shapes_tell_counts_and_complex_instances_apart() {
    let store = read("#1=A(1);#2=(A(1));#3=A(1,2);#4=A(3);#5=(A(1)!B(2,3));");
    let groups: Vec<Vec<u64>> = (store.shapes().map(|shape| store.instances_of(shape)))
        .map(|group| group.iter().map(|&index| store.id(index)).collect())
        .collect();
    assert_eq!(groups, [vec![1, 4], vec![2], vec![3], vec![5]]);
    let parts = [
        RecordPart::new("A", [1.into()]),
        RecordPart::new("!B", [2.into(), 3.into()]),
    ];
    assert_eq!(store.record(Index(4)), Some(Record::Complex(parts.into())));
    assert_eq!(store.params(Index(4)).len(), 3);
}

#[test]
fn lines_and_sources() {
    let store = read("#1=A(';',\n2); /* x */\n\n  #2 = B();");
    assert_eq!([store.line(Index(0)), store.line(Index(1))], [8, 11]);
    assert_eq!(store.source(Index(0)), "#1=A(';',\n2);");
    assert_eq!(store.source(Index(1)), "#2 = B();");
}

#[test]
fn users_are_in_file_order_and_each_slot_once() {
    let store = read("#9=A((#5,(#5),#7),#5);#5=B(T(#5));#7=C(#404);");
    let users = |id| -> Vec<_> {
        let uses = store.users(store.find(id).unwrap()).iter();
        uses.map(|by| (store.id(by.user), by.slot)).collect()
    };
    assert_eq!(users(5), [(9, 0), (9, 1), (5, 0)]);
    assert_eq!(users(7), [(9, 0)]);
    assert_eq!(users(9), []);
    let dangling = store.params(Index(2))[0];
    assert_eq!(store.view(dangling), ParamView::Dangling(404));
}

#[test]
fn header() {
    let store = read("");
    let header = store.header();
    assert_eq!(header.description, ["a test"]);
    assert_eq!(header.originating_system, "cad");
    assert_eq!(header.schemas, ["TOY"]);
    assert!(store.is_empty() && store.findings().is_empty());

    for (from, to, message) in [
        ("FILE_SCHEMA(('TOY'));", "", "the header has no FILE_SCHEMA"),
        ("('TOY')", "'TOY'", "must be a list of strings"),
        (",'cad'", "", "FILE_NAME has 6 attributes, but needs 7"),
        ("'cad'", "$", "originating_system of FILE_NAME is `$`"),
        ("ENDSEC;\nDATA", "FILE_NAME();ENDSEC;DATA", "a second"),
    ] {
        let store = Store::read(file("").replace(from, to)).unwrap();
        assert_eq!(codes(&store), ["structure.header"]);
        assert!(store.findings()[0].message.contains(message), "{message}");
    }
}

pub fn edition_3() -> String {
    OPENING.replace("2;1", "4;3").replace(
        "ENDSEC;\nDATA;",
        "!NOTE('x');\nENDSEC;
ANCHOR;<bolt>=#1{unit:'mm'}{see:<b.stp#c>};<sizes>=(1,@3);ENDSEC;
REFERENCE;#20=<other.stp#nut>;@3=<http://example.com/a;b#d>;ENDSEC;
DATA('one',('TOY'));#1=A('größe',#20,@3,#2);ENDSEC;
DATA('two',('TOY'));#2=B();",
    ) + "ENDSEC;END-ISO-10303-21;\nSIGNATURE\nAB+/\ncd==\nENDSEC;\n"
}

#[test]
fn sections_of_edition_3() {
    let store = Store::read(edition_3()).unwrap();
    assert_eq!(store.findings(), []);
    let external = |name: &str| Value::External(name.into());
    let values = [
        "größe".into(),
        external("#20"),
        external("@3"),
        Value::Reference(2),
    ];
    assert_eq!(store.record(Index(0)), Some(Record::simple("A", values)));
    assert_eq!(store.header().others[0].keyword, "!NOTE");

    let sections = store.sections();
    assert_eq!(sections.anchors[0].value, Value::Reference(1));
    assert_eq!(sections.anchors[0].tags[1].1, external("<b.stp#c>"));
    assert_eq!(sections.references[1].uri, "http://example.com/a;b#d");
    assert_eq!(sections.data[1].parameters[0], "two".into());
    assert_eq!(sections.data[1].instances, 1..2);
    assert_eq!(sections.signatures, ["AB+/cd=="]);

    for (from, to, code) in [
        ("#20,@3", "#20,@4", "structure.undefined_value"),
        ("#2=B", "#20=B", "structure.duplicate_id"),
        ("<sizes>", "<bolt>", "structure.duplicate_id"),
    ] {
        let store = Store::read(edition_3().replace(from, to)).unwrap();
        assert_eq!(codes(&store), [code]);
    }
}

#[test]
fn scopes_are_flattened() {
    let scoped = read("#1=&SCOPE #2=&SCOPE #3=C(); ENDSCOPE B(#3); ENDSCOPE /#2,#3/ A(#2);");
    assert_eq!(scoped.findings(), []);
    assert_eq!(
        contents(&scoped),
        contents(&read("#3=C();#2=B(#3);#1=A(#2);"))
    );
    assert_eq!(codes(&read("#1=&SCOPE #2=B();")), ["syntax.section"]);
}
