//! Any bytes are refused or read, and what is read survives writing.
#![no_main]

use stepwright_model::{Document, ReadOptions, Record, Store};

fn contents(store: &Store) -> Vec<(u64, Option<Record>)> {
    let instance = |index| (store.id(index), store.record(index));
    store.indices().map(instance).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.max_unpacked_size = 1 << 20;
    let store = match Store::read_with(bytes, &options) {
        Ok(store) => store,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let mut document = Document::from(&store);
    for index in store.indices() {
        assert!(store.line(index) > 0 && !store.source(index).is_empty());
        assert!(store.users(index).is_sorted_by(|a, b| a < b));
        assert!(
            store
                .find(store.id(index))
                .is_some_and(|first| first <= index)
        );
        assert!(!store.is_damaged(index) || !store.findings().is_empty());
        // Every other instance is spelled anew, and the rest are copied.
        if index.0 % 2 == 0 {
            document.get_mut(store.id(index));
        }
    }
    let mut findings = store.findings().iter();
    let has_code_page = findings.any(|it| it.code == "syntax.encoding");
    match document.to_bytes() {
        // The bytes of a guessed code page are kept, and may be guessed otherwise in the new file.
        // Where they cannot be kept, nothing is written.
        Ok(written) if has_code_page => {
            assert_eq!(Store::read(written).unwrap().len(), store.len())
        }
        Err(error) if has_code_page && error.to_string().contains("encoding") => {}
        Ok(written) => assert_eq!(contents(&Store::read(written).unwrap()), contents(&store)),
        Err(_) => assert!(store.indices().any(|index| store.is_damaged(index))),
    }
});
