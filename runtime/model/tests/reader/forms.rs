//! Files as people have them: each gives the clean file's result, or is named for what it is.

use stepwright_model::{ParamView, Severity, Store, Value};

use crate::{codes, contents, exact, file, parameter, read, refusal};

fn sample(name: &str) -> String {
    file(&format!(
        "#1=POINT('{name}',(1.5E-3,-20.25,300));\n/* a comment */\n\
         #22=(LINE(#1,.TRUE.)NAMED('it''s',\"0F\",SIZE(2.)));\n#333=SET((#1,#22),$,*);"
    ))
}

#[track_caller]
fn same(clean: &str, untidy: impl Into<Vec<u8>>, warnings: &[&str]) -> Store {
    let store = Store::read(untidy).unwrap();
    assert_eq!(codes(&store), warnings);
    assert!(
        store
            .findings()
            .iter()
            .all(|f| f.severity == Severity::Warning)
    );
    assert_eq!(exact(&store), exact(&Store::read(clean).unwrap()));
    store
}

#[test]
fn line_ends() {
    let clean = sample("a");
    for end in ["\r", "\r\n"] {
        let store = same(&clean, clean.replace('\n', end), &[]);
        assert_eq!(store.line(store.find(333).unwrap()), 11);
    }
    same(&clean, clean.replace('\n', ""), &[]);
}

#[test]
fn a_line_break_at_any_place() {
    let clean = sample(r"\X2\00E4\X0\");
    for at in 0..clean.len() {
        same(&clean, format!("{}\r\n{}", &clean[..at], &clean[at..]), &[]);
    }
    for width in 1..80 {
        let one_line = clean.replace('\n', "");
        let lines: Vec<_> = one_line.as_bytes().chunks(width).collect();
        same(&clean, lines.join(&b'\n'), &[]);
    }
}

#[test]
fn byte_order_mark() {
    let clean = sample("a");
    same(
        &clean,
        format!("\u{FEFF}{clean}"),
        &["syntax.byte_order_mark"],
    );
}

#[test]
fn utf_16_and_utf_32() {
    let clean = sample(r"\X2\00E4D83DDD29\X0\");
    for mark in ["\u{FEFF}", ""] {
        let text = mark.to_owned() + &sample("ä🔩");
        let utf_16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let utf_32 =
            |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| bytes(c.into())).collect();
        let all: [Vec<u8>; 4] = [
            utf_16(u16::to_le_bytes),
            utf_16(u16::to_be_bytes),
            utf_32(u32::to_le_bytes),
            utf_32(u32::to_be_bytes),
        ];
        for bytes in all {
            same(&clean, bytes, &["syntax.encoding"]);
        }
    }
    let message = refusal(*b"\xFF\xFEI\0\n\0\0\xD8S\0");
    assert_eq!(
        message,
        "the file starts as UTF-16, but line 2 is not UTF-16"
    );
}

#[test]
fn raw_utf_8() {
    same(&sample(r"\X\E4"), sample("ä"), &["syntax.encoding"]);
}

fn with_bytes(name: &[u8]) -> Vec<u8> {
    let text = sample("?");
    let (before, after) = text.split_once('?').unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

#[track_caller]
fn guesses(bytes: &[u8], text: &str, encoding: &str) {
    let store = same(&sample(text), with_bytes(bytes), &["syntax.encoding"]);
    let finding = &store.findings()[0];
    assert!(finding.message.contains(encoding) && finding.message.contains("guess"));
    assert_eq!(finding.line, Some(8));
}

#[test]
fn latin_1() {
    guesses(b"Geh\xE4use", "Gehäuse", "Latin-1");
    guesses(b"Gr\xF6\xDFe \xD810 45\xB0", "Größe Ø10 45°", "Latin-1");
    guesses(b"Bob\x92s \x93nut\x94 \x80", "Bob’s “nut” €", "Latin-1");
    guesses(b"\xE4 \xC3\xB6", "ä ö", "Latin-1");
}

#[cfg(feature = "encodings")]
#[test]
fn shift_jis() {
    // The second bytes of these are backslashes.
    guesses(b"\x95\x5C\x96\xCA\x83\x5C", "表面ソ", "Shift-JIS");
    guesses(b"\x95\x94\x95\x69", "部品", "Shift-JIS");
    guesses(b"\xCE\xDE\xD9\xC4", "ﾎﾞﾙﾄ", "Shift-JIS");
}

#[cfg(feature = "encodings")]
#[test]
fn a_chosen_code_page() {
    let read_as = |label: &str| {
        let mut options = stepwright_model::ReadOptions::default();
        options.encoding = Some(label.into());
        Store::read_with(with_bytes(b"\xC1\xEE\xEB\xF2\xFF"), &options).map_err(|e| e.to_string())
    };
    let clean = Store::read(sample("Болтя")).unwrap();
    assert_eq!(exact(&read_as("windows-1251").unwrap()), exact(&clean));
    assert_eq!(read_as("shift-jis").unwrap_err(), "line 8 is not Shift_JIS");
    assert!(
        read_as("klingon")
            .unwrap_err()
            .contains("no known code page")
    );
}

#[test]
fn lower_case() {
    let clean = sample(r"\X2\00E4\X0\");
    let lower = clean
        .to_lowercase()
        .replace("toy", "TOY")
        .replace("2t0", "2T0");
    let store = same(&clean, lower, &["syntax.lower_case"]);
    assert!(store.findings()[0].message.ends_with("(12 statements)"));
}

#[test]
fn windows_paths() {
    for path in [
        r"C:\parts\nut.stp",
        r"\\server\S\X\12\N\a",
        r"C:\S\",
        r"C:\X2\a\",
        r"\",
    ] {
        let expected = (path.into(), "syntax.backslash".into());
        assert_eq!(parameter(&format!("'{path}'")), expected);
    }
    assert_eq!(
        parameter(r"'C:\J\X\F6rg\\X2\00E4\X0\'").0,
        r"C:\Jörg\ä".into()
    );
}

#[test]
fn stray_characters() {
    for (spelling, text) in [("'a\tb'", "a\tb"), (r"'\X2\D800\X0\'", "\u{FFFD}")] {
        assert_eq!(
            parameter(spelling),
            (text.into(), "syntax.character".into())
        );
    }
}

#[test]
fn loose_reals() {
    for (spelling, value) in [("1E5", 1e5), (".5", 0.5), ("-.5E1", -5.0), ("+2E-1", 0.2)] {
        let expected = (Value::Real(value), "syntax.real_form".into());
        assert_eq!(parameter(spelling), expected);
    }
}

#[test]
fn very_large_ids() {
    let ids = [u64::MAX, 1, 1 << 48, 4_294_967_296, 0];
    let instance = |id| format!("#{id}=A(#{id},#{});", u64::MAX - 1);
    let store = read(&ids.map(instance).concat());
    assert_eq!(codes(&store), ["structure.zero_id"]);
    for (index, id) in store.indices().zip(ids) {
        assert_eq!((store.id(index), store.find(id)), (id, Some(index)));
        let views: Vec<_> = store.params(index).iter().map(|&p| store.view(p)).collect();
        assert_eq!(
            views,
            [
                ParamView::Reference(index),
                ParamView::Dangling(u64::MAX - 1)
            ]
        );
    }
}

#[test]
fn text_before_and_after() {
    let clean = sample("a");
    let outside = ["syntax.text_outside"];
    let store = same(&clean, format!("Subject: it's here\n\n{clean}"), &outside);
    assert_eq!(store.line(store.find(1).unwrap()), 10);
    same(&clean, format!("{clean}-- \nregards; #4=A();"), &outside);
    same(&clean, format!("{clean}\x1A\0\0"), &outside);
    same(&clean, format!("\n/* a */{clean}/* b */"), &[]);

    let twice = Store::read(clean.repeat(2)).unwrap();
    assert_eq!(contents(&twice).len(), 3);
    assert_eq!(twice.findings()[0].severity, Severity::Error);
}

#[test]
fn other_formats_are_named() {
    let binary_stl = [&[b' '; 80][..], &[1, 0, 0, 0], &[0; 50]].concat();
    let iges = format!("{:72}S      1\n", "a bracket");
    let cases: [(&[u8], &str); 12] = [
        (b"", "the file is empty"),
        (b" \r\n", "the file is empty"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"<?xml version='1.0'?><iso_10303_28>", "XML STEP"),
        (b"<!DOCTYPE html><pre>ISO-10303-21;", "a web page"),
        (b"solid a\n facet normal 0 0 1", "ASCII STL"),
        (&binary_stl, "binary STL"),
        (iges.as_bytes(), "IGES"),
        (b"SCHEMA toy; END_SCHEMA;", "an EXPRESS schema"),
        (
            b"ab\x00\x01\xFF",
            "binary data, with the byte 0x00 at offset 2",
        ),
        (
            b"\n\nDear all,",
            "`ISO-10303-21;` on line 3, found `Dear all,`",
        ),
        (b"/* ISO", "on line 1, found `/* ISO`"),
    ];
    for (bytes, words) in cases {
        assert!(refusal(bytes).contains(words), "{}", refusal(bytes));
    }
}

#[cfg(feature = "archives")]
pub mod packed {
    use std::io::{Cursor, Write};

    use super::{refusal, same, sample};

    pub fn gzip(content: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(content).unwrap();
        encoder.finish().unwrap()
    }

    pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in members {
            let options = zip::write::SimpleFileOptions::default();
            archive.start_file(*name, options).unwrap();
            archive.write_all(content).unwrap();
        }
        archive.finish().unwrap().into_inner()
    }

    #[test]
    fn gzip_zip_and_stpz() {
        let clean = sample("a");
        let text = clean.as_bytes();
        for bytes in [
            gzip(text),
            [gzip(&text[..50]), gzip(&text[50..])].concat(),
            zip(&[("part", text)]),
            zip(&[
                ("read me.txt", b"hello"),
                ("a/B.STEP", text),
                ("__MACOSX/._B.STEP", b""),
            ]),
            zip(&[("nut.stp", b"other"), ("ISO-10303.p21", text)]),
            zip(&[("a.txt", b""), ("a.stpZ", &gzip(text))]),
        ] {
            same(&clean, bytes, &[]);
        }
    }

    #[test]
    fn a_member_may_be_named_in_a_code_page() {
        let clean = sample("a");
        let mut bytes = zip(&[("a.txt", b""), ("GehXuse.stp", clean.as_bytes())]);
        while let Some(at) = bytes.windows(4).position(|name| name == b"GehX") {
            bytes[at + 3] = 0x84;
        }
        same(&clean, bytes, &[]);
    }

    #[test]
    fn unusable_archives_say_why() {
        let text = sample("a").into_bytes();
        for (bytes, words) in [
            (gzip(&text)[..60].to_vec(), "gzip file is truncated"),
            (
                zip(&[("a.stp", &text)])[..60].to_vec(),
                "zip file is truncated",
            ),
            (zip(&[("a.stp", &text), ("b.stp", &text)]), "2 STEP files"),
            (zip(&[("a.txt", b""), ("b.txt", b"")]), "no STEP file"),
            (zip(&[]), "is empty"),
            (gzip(b"solid a endsolid"), "STL"),
        ] {
            assert!(refusal(&*bytes).contains(words), "{}", refusal(bytes));
        }
    }
}
