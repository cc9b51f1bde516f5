//! Each limit admits what is at it, and refuses what is beyond.

use std::io::Read;

use stepwright_model::{ReadError, ReadOptions, Store};

use crate::{OPENING, file, refusal};

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
fn exceeds(result: Result<Store, ReadError>, limit: &str) {
    match result {
        Err(ReadError::Limit { option, .. }) => assert_eq!(option, Some(limit)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn file_size() {
    let text = file("");
    let at = options(|o| o.max_file_size = text.len() as u64);
    assert!(Store::read_from(text.as_bytes(), &at).is_ok());
    let endless = text.as_bytes().chain(std::io::repeat(b' '));
    exceeds(Store::read_from(endless, &at), "max_file_size");

    let large = tempfile::NamedTempFile::new().unwrap();
    large.as_file().set_len(text.len() as u64 + 1).unwrap();
    exceeds(Store::open_with(large.path(), &at), "max_file_size");
}

#[cfg(feature = "archives")]
#[test]
fn unpacked_size_and_layers() {
    use crate::forms::packed::{gzip, zip};

    let text = file(&" ".repeat(10_000)).into_bytes();
    for packed in [gzip(&text), zip(&[("a.stp", &text)])] {
        let limit = |size: usize| options(|o| o.max_unpacked_size = size as u64);
        assert!(Store::read_with(&*packed, &limit(text.len())).is_ok());
        exceeds(
            Store::read_with(packed, &limit(text.len() - 1)),
            "max_unpacked_size",
        );
    }
    let layered = (0..4).fold(text, |bytes, _| gzip(&bytes));
    assert_eq!(refusal(layered), "archives are nested more than 3 deep");
}

#[test]
fn nesting() {
    let widest = options(|o| o.max_nesting = u32::MAX);
    for opening in ["(", "T("] {
        let nested = |depth: usize| format!("!A({}1{});", opening.repeat(depth), ")".repeat(depth));
        let in_data = |depth| file(&format!("#1={}", nested(depth)));
        let in_header = |depth| file("").replacen("ENDSEC;", &(nested(depth) + "ENDSEC;"), 1);
        for text in [&in_data as &dyn Fn(usize) -> String, &in_header] {
            assert_eq!(Store::read(text(64)).unwrap().findings(), []);
            exceeds(Store::read(text(65)), "max_nesting");
            assert_eq!(Store::read_with(text(256), &widest).unwrap().findings(), []);
            exceeds(Store::read_with(text(500_000), &widest), "max_nesting");
        }
    }
}

#[test]
fn syntax_errors() {
    let three = options(|o| o.max_syntax_errors = 3);
    let broken = |count| file(&(0..count).map(|id| format!("#{id}=;")).collect::<String>());
    assert_eq!(Store::read_with(broken(3), &three).unwrap().len(), 3);
    exceeds(Store::read_with(broken(4), &three), "max_syntax_errors");
}

#[test]
fn keywords() {
    let items: String = (0..1 << 16).map(|n| format!("#{n}=A(.B{n}.);")).collect();
    assert_eq!(refusal(file(&items)), "more than 65536 different keywords");
}

/// Each error here sends the parser to the end of the text. It would take hours if it went
/// back each time.
#[test]
fn errors_that_reach_far_take_linear_time() {
    for piece in [
        "#1=A(/*\n",
        "#1=A(1)\n",
        "#1=&SCOPE ",
        "FILE_NAME(/*\n",
        "'';#1='",
        "/* */'\n",
    ] {
        for opening in [OPENING, "ISO-10303-21;HEADER;"] {
            match Store::read(opening.to_owned() + &piece.repeat(200_000)) {
                Ok(store) => assert!(!store.findings().is_empty()),
                refused => exceeds(refused, "max_syntax_errors"),
            }
        }
    }
}
