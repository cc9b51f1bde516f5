//! Every test runs on the compiled and on the interpreted form of its schema.

mod expressions;
mod offenders;
mod random;
mod rules;

use stepwright_interpreter::{Source, load};
use stepwright_model::Store;
use stepwright_rules::Program;

fn engines(compiled: &'static Program, text: &str) -> [(&'static str, &'static Program); 2] {
    let interpreted = load(&[Source::new("test.exp", text)], None).unwrap();
    assert!(compiled.is_compiled() && !interpreted.is_compiled());
    [("compiled", compiled), ("interpreted", interpreted)]
}

fn store(data: &str) -> Store {
    let store = Store::read(format!(
        "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(('TEST')); ENDSEC; DATA; {data} ENDSEC; END-ISO-10303-21;"
    ));
    store.unwrap()
}
