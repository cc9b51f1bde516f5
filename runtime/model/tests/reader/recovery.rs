//! One fault gives one finding, and costs at most one instance.

use stepwright_model::{Index, READ_CODES, Severity, Store};

use crate::{codes, file, read};

#[test]
fn reading_goes_on_at_the_next_instance() {
    for (broken, message) in [
        ("#2=B(#1 2);", "expected `,` or `)`, found `2);`"),
        ("#2=B(#1,);", "expected a value, found `);`"),
        ("#2=B(#1,NaN);", "expected a value, found `NaN);`"),
        ("#2=B(#1,1.#INF);", "expected `,` or `)`, found `#INF);`"),
        ("#2=B((#1);", "expected `,` or `)`, found `;`"),
        ("#2=B(#1));", "expected `;`, found `);`"),
        ("#2=B(#1)", "`;` is missing after the instance"),
        ("#2 B(#1);", "expected `=`, found `B(#1);`"),
        ("#2=(#1);", "expected an entity's name, found `#1);`"),
        ("#2=B(#1,.T);", "expected `.` after the enumeration item"),
        ("#2=B(#1,\"4F\");", "expected 0 to 3 unused bits"),
        ("#2=B(#1,1.E999);", "the real `1.E999);` is too large"),
        ("#2=B(#1,9223372036854775808);", "the integer"),
        ("#2=B(#1,#18446744073709551616);", "the instance number"),
        ("#2=B('open,#1);", "a string is not closed: `'open,#1);`"),
        ("#2=B('it's',#1);", "expected `,` or `)`, found `s',#1);`"),
        ("#2=B(/* open #1);", "a comment is not closed"),
        ("#2=B(#1;2);", "expected `,` or `)`, found `;2);`"),
        ("#2=B(#1,\0\u{1B});", "found `\\0\\u{1b});`"),
    ] {
        let store = read(&format!("#1=A();\n{broken}\n#3=C('x',#2);\n#4=D('y');"));
        let [finding] = store.findings() else {
            panic!("{broken}: {:?}", store.findings());
        };
        assert!(finding.message.contains(message), "{finding:?}");
        let place = (&*finding.code, finding.instance, finding.line);
        assert_eq!(place, ("syntax.invalid", Some(2), Some(9)), "{broken}");

        let damaged: Vec<_> = store.indices().map(|i| store.is_damaged(i)).collect();
        assert_eq!(damaged, [false, true, false, false], "{broken}");
        assert_eq!(store.source(Index(1)), broken.replace(";2)", ""));
        assert_eq!(store.users(Index(1))[0].user, Index(2));
        if !broken.contains(";2") {
            assert_eq!(store.users(Index(0))[0].user, Index(1), "{broken}");
        }
    }
}

#[test]
fn stray_text_costs_no_instance() {
    for stray in ["oops", "a; b; c;", ";", "'", "// note", "HEADER;"] {
        let store = read(&format!("#1=A();\n{stray}\n#2=B();"));
        assert_eq!(codes(&store), ["syntax.invalid"], "{stray}");
        assert_eq!(store.indices().filter(|&i| !store.is_damaged(i)).count(), 2);
    }
}

#[test]
fn a_fault_of_the_frame_costs_no_instance() {
    for (from, to, code) in [
        ("ISO-10303-21;\nH", "H", "syntax.section"),
        ("HEADER;", "", "syntax.section"),
        ("ENDSEC;\nDATA;", "DATA;", "syntax.section"),
        ("DATA;", "", "syntax.section"),
        ("ENDSEC;\nEND", "END", "syntax.section"),
        ("ENDSEC;\nEND", "ENDSEC;ENDSEC;END", "syntax.section"),
        ("'part'", "'Bob's part'", "syntax.invalid"),
        ("'a test'", "'a test", "syntax.invalid"),
        ("'cad','');", "'cad','')", "syntax.invalid"),
    ] {
        let store = Store::read(file("#1=A('x');").replace(from, to)).unwrap();
        assert_eq!(codes(&store), [code], "{from} -> {to}");
        assert_eq!(store.header().schemas, ["TOY"], "{from} -> {to}");
        assert!(store.len() == 1 && !store.is_damaged(Index(0)));
    }
}

#[test]
fn a_file_cut_anywhere_is_called_truncated() {
    let text = file("#1=A('it''s',(1.5E3,.T.),\"0F\");/* c */\n#2=(B(#1)C(D(2)));");
    for length in "ISO-10303-21;".len()..text.trim_end().len() {
        let cut = &text[..length];
        let store = Store::read(cut).unwrap();
        assert_eq!(codes(&store), ["syntax.truncated"], "{cut}");
        let last_line = cut.trim_end().lines().count() as u32;
        assert_eq!(store.findings()[0].line, Some(last_line));
    }
}

#[test]
fn the_first_of_two_instances_with_one_number_counts() {
    for id in [7, 70_000_000] {
        let store = read(&format!("#{id}=A();\n#1=B(#{id});\n#{id}=C();"));
        let [finding] = store.findings() else {
            panic!()
        };
        assert_eq!(
            finding.message,
            format!("#{id} is already defined on line 8")
        );
        assert_eq!(
            (finding.line, finding.severity),
            (Some(10), Severity::Error)
        );
        assert!(READ_CODES.iter().any(|info| info.code == finding.code));
        assert_eq!((store.len(), store.users(Index(0)).len()), (3, 1));
    }
}
