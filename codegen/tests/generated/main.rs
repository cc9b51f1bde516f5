//! Compiles the expected output of the fixtures, and reads files through it.

mod structure;
mod typed;
mod writing;

use stepwright_model::Store;

mod harbour {
    include!("../fixtures/harbour.rs");
}

mod workshop {
    include!("../fixtures/workshop.rs");
}

/// A file with these instances, the first on line 2.
fn store(data: &str) -> Store {
    Store::read(format!(
        "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','',''); \
         FILE_SCHEMA(('TEST')); ENDSEC; DATA;\n{data}\nENDSEC; END-ISO-10303-21;"
    ))
    .unwrap()
}
