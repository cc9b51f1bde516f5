//! Seeded property tests.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stepwright_model::{Document, Header, READ_CODES, Record, RecordPart, Store, Value};

use crate::{contents, exact, parameter};

fn string() -> impl Strategy<Value = String> {
    let awkward = prop::sample::select(vec![
        "'", "\\", "\\S\\", "\\X2\\", ",", ")", ";", "/*", "\n",
    ]);
    let piece = prop_oneof![
        awkward.prop_map(String::from),
        any::<char>().prop_map(String::from)
    ];
    vec(piece, 0..8).prop_map(|pieces| pieces.concat())
}

fn value() -> impl Strategy<Value = Value> {
    let real = any::<u64>()
        .prop_map(f64::from_bits)
        .prop_filter("finite", |r| r.is_finite());
    let leaf = prop_oneof![
        Just(Value::Unset),
        Just(Value::Derived),
        any::<i64>().prop_map(Value::Integer),
        real.prop_map(Value::Real),
        (-1e4..1e4).prop_map(Value::Real),
        string().prop_map(Value::String),
        any::<u32>().prop_map(|bits| Value::Binary(format!("1{bits:X}"))),
        "[A-Z_][A-Z0-9_]{0,9}".prop_map(Value::Enumeration),
        prop_oneof![0..8u64, any::<u64>()].prop_map(Value::Reference),
    ];
    leaf.prop_recursive(3, 16, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..5).prop_map(Value::List),
            inner.prop_map(|value| Value::typed("T", value)),
        ]
    })
}

fn record() -> impl Strategy<Value = Record> {
    let part = || ("!?[A-C]", vec(value(), 0..4)).prop_map(|(k, v)| RecordPart::new(&k, v));
    prop_oneof![
        part().prop_map(Record::Simple),
        vec(part(), 1..3).prop_map(Record::complex)
    ]
}

fn written(records: &[Record], name: &str) -> Vec<u8> {
    let mut document = Document::new(Header::new("TOY"));
    document.header_mut().name = name.into();
    for record in records {
        document.add(record.clone());
    }
    document.to_bytes().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(records in vec(record(), 0..5), name in string()) {
        let store = Store::read(written(&records, &name)).unwrap();
        prop_assert_eq!(store.findings(), []);
        prop_assert_eq!(&store.header().name, &name);
        let expected: Vec<_> = (1u64..).zip(records.into_iter().map(Some)).collect();
        prop_assert_eq!(format!("{:?}", contents(&store)), format!("{expected:?}"));
    }

    #[test]
    fn reals_round_as_the_standard_library_does(
        spelling in r"[+-]?[0-9]{1,12}\.[0-9]{0,20}(E[+-]?[0-9]{1,2})?",
    ) {
        let Value::Real(value) = parameter(&spelling).0 else { panic!() };
        prop_assert_eq!(value.to_bits(), spelling.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn a_mangled_file_is_refused_or_consistent(
        records in vec(record(), 1..5),
        edits in vec((any::<prop::sample::Index>(), 0..3usize, "[#=(),;'\"/*.\\\\\nEe1ä]{0,3}"), 1..5),
    ) {
        let mut bytes = written(&records, "");
        for (place, length, text) in edits {
            let at = place.index(bytes.len() - length);
            bytes.splice(at..at + length, text.bytes());
        }
        let Ok(store) = Store::read(bytes) else { return Ok(()) };
        for finding in store.findings() {
            prop_assert!(READ_CODES.iter().chain(stepwright_model::schema::CODES).any(|info| info.code == finding.code));
            prop_assert!(finding.line.is_some());
        }
        for index in store.indices() {
            prop_assert!(store.source(index).starts_with('#'));
            prop_assert!(store.users(index).is_sorted_by(|a, b| a < b));
            prop_assert!(!store.is_damaged(index) || !store.findings().is_empty());
        }
        if let Ok(bytes) = Document::from(&store).to_bytes() {
            let again = Store::read(bytes).unwrap();
            prop_assert_eq!(contents(&again), contents(&store));
            prop_assert!(!store.findings().is_empty() || exact(&again) == exact(&store));
        }
    }
}
