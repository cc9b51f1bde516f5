//! Reads one file through types generated from its own schema, and one through stock AP214.

use std::error::Error;

use stepwright_model::{Model, Store};

mod library {
    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

const SHELF: &str = "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1');
    FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('LIBRARY')); ENDSEC; DATA;
    #1=BOOK('Gears',301); #2=BOOK('Blank',0); #3=SHELF((#1));
    ENDSEC; END-ISO-10303-21;";

fn main() -> Result<(), Box<dyn Error>> {
    let store = Store::read(SHELF)?;
    let model = Model::bind(&store, &library::DICTIONARY);
    let books: Vec<library::Book> = model.all().collect();
    assert_eq!(
        (books[0].title()?, books[0].sheets()?),
        ("Gears", Some(151))
    );
    assert_eq!((books[0].shelves().len(), books[1].shelves().len()), (1, 0));
    assert!(library::check(books[0].instance()).findings.is_empty());
    assert_eq!(
        library::check(books[1].instance()).findings[0].code,
        "book.not_empty"
    );

    let store = Store::open(std::env::args_os().nth(1).ok_or("usage: downstream FILE")?)?;
    let model = Model::bind(&store, &stepwright_ap214e3::DICTIONARY);
    let product = model.all::<stepwright_ap214e3::Product>().next();
    assert_eq!(product.ok_or("no product")?.name()?.0, "spacer");
    assert!(model.check_structure().findings().is_empty());
    println!("the downstream crate works");
    Ok(())
}
