//! Changing a file and writing it.

use std::io::ErrorKind;

use stepwright_model::{Document, Header, Record, RecordPart, Store, Value};

use crate::{codes, contents, exact, file, read};

fn text(document: &Document) -> String {
    String::from_utf8(document.to_bytes().unwrap()).unwrap()
}

#[test]
fn only_the_changes_change() {
    let before = file("/* c */ #5 = A( 1.50E0 );\n#2=B(1);\n#9=GONE();\n#3=C(#10);");
    let after = file("/* c */ #5 = A( 1.50E0 );\n#2=B('x');\n#3=C(#10);\n#11=(D()E(#5));");
    for newline in ["\n", "\r\n"] {
        let store = Store::read(before.replace('\n', newline)).unwrap();
        let mut document = Document::from(&store);
        assert_eq!(text(&document), store.file_text());

        document.get_mut(2).unwrap().parts_mut()[0].values[0] = "x".into();
        assert!(document.remove(9) && !document.remove(9) && document.get(9).is_none());
        let parts = [
            RecordPart::new("e", [Value::Reference(5)]),
            RecordPart::new("d", []),
        ];
        // Not 10, which a dangling reference would then lead to.
        assert_eq!(document.add(Record::complex(parts)), 11);
        document.header_mut().description.push("more".into());
        assert_eq!(document.ids().collect::<Vec<_>>(), [5, 2, 3, 11]);
        let expected = after.replace("'a test'", "'a test','more'");
        assert_eq!(text(&document), expected.replace('\n', newline));
    }
}

#[test]
fn removing_and_adding_again_gives_the_same_file() {
    let store = read("#1=A();\n#2=B();");
    let mut document = Document::from(&store);
    document.remove(2);
    document.reuse_ids();
    document.add(Record::simple("B", []));
    assert_eq!(text(&document), store.file_text());
}

#[test]
fn numbers_start_again_after_the_largest() {
    let store = read("#1=A();#18446744073709551615=A();");
    assert_eq!(Document::from(&store).add(Record::simple("B", [])), 2);
}

#[test]
fn an_untidy_file_is_written_tidy() {
    let store =
        Store::read("\u{FEFF}".to_owned() + &file("#1=a(.5,'ä\\b');#2 = B(1.50);")).unwrap();
    let expected = file("#1=A(0.5,'\\X2\\00E4\\X0\\\\\\b');\n#2 = B(1.50);");
    assert_eq!(text(&Document::from(&store)), expected);
}

#[test]
fn sections_are_kept_but_for_signatures() {
    let store = Store::read(crate::grammar::edition_3()).unwrap();
    let again = Store::read(text(&Document::from(&store))).unwrap();
    let mut sections = store.sections().clone();
    sections.signatures.clear();
    assert_eq!(
        (exact(&again), again.sections()),
        (exact(&store), &sections)
    );
    assert_eq!(again.findings(), []);
}

#[test]
fn a_new_file() {
    let mut document = Document::new(Header::new("TOY"));
    let reals = [1.0, -0.0, 1e-7, 1.25e300, 0.1 + 0.2];
    document.add(Record::simple(
        "a",
        [reals.into(), true.into(), None::<i64>.into()],
    ));
    let written = text(&document);
    assert!(written.contains("\n#1=A((1.,-0.,1.E-7,1.25E300,0.30000000000000004),.T.,$);\n"));
    assert!(codes(&Store::read(written).unwrap()).is_empty());
}

#[test]
fn a_damaged_instance_must_be_mended_first() {
    let store = read("#1=A(1 2);");
    let mut document = Document::from(&store);
    let message = document.to_bytes().unwrap_err().to_string();
    assert_eq!(
        message,
        "#1 cannot be written: it has a syntax error, near line 8"
    );
    document.replace(1, Record::simple("A", [1.into()]));
    assert_eq!(
        contents(&Store::read(text(&document)).unwrap()),
        contents(&read("#1=A(1);"))
    );
}

#[test]
fn a_failure_leaves_the_earlier_file_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.stp");
    let mut document = Document::new(Header::new("TOY"));
    document.save(&path).unwrap();
    let earlier = std::fs::read(&path).unwrap();
    for value in [
        Value::Real(f64::NAN),
        Value::enumeration("a b"),
        Value::Binary("9".into()),
        Value::External("#1);".into()),
    ] {
        document.replace(1, Record::simple("A", [value]));
        assert_eq!(
            document.save(&path).unwrap_err().kind(),
            ErrorKind::InvalidData
        );
        assert_eq!(std::fs::read(&path).unwrap(), earlier);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn an_instance_of_another_file_is_copied_with_its_number_and_tidy_text() {
    let store = read("#1=A( 1.50E0 );\n#2=b(.5);\n#3=C('é');\n#4=D(1,\r\n2);\n#5=E(,;\n#6=F(1);");
    let mut document = Document::new(Header::new("S"));
    let copied: Vec<_> = store
        .indices()
        .map(|index| document.copy(&store, index))
        .collect();
    assert_eq!(copied, [true, true, true, true, false, true]);
    assert_eq!(
        document.get(1).as_deref(),
        store.record(store.find(1).unwrap()).as_ref()
    );
    document.get_mut(6).unwrap().parts_mut()[0].values[0] = "x".into();
    let expected =
        "#1=A( 1.50E0 );\n#2=B(0.5);\n#3=C('\\X2\\00E9\\X0\\');\n#4=D(1,2);\n#6=F('x');\n";
    assert!(text(&document).contains(expected), "{}", text(&document));
}
