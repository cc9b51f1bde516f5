//! Reads one file through types generated from its own schema, and one through stock AP214.

use std::error::Error;

use stepwright_model::{Model, Store};

mod library {
    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

mod taken {
    include!(concat!(env!("OUT_DIR"), "/taken.rs"));
}

const SHELF: &str = "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1');
    FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('LIBRARY')); ENDSEC; DATA;
    #1=BOOK('Gears',301); #2=BOOK('Blank',0); #3=SHELF((#1),.CLOTH.,.U.,$);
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

    let shelf = library::typed::Shelf::try_from(books[0].shelves()[0])?;
    let json = serde_json::to_string(&shelf)?;
    assert_eq!(
        json,
        r#"{"books":[1],"covers":"Cloth","full":"Unknown","barcode":null}"#
    );
    assert_eq!(serde_json::from_str::<library::typed::Shelf>(&json)?, shelf);

    // A model of another schema gives the same, derived attributes and rules too.
    let other = Model::bind(&store, &taken::DICTIONARY);
    assert_eq!(other.all::<taken::Default>().len(), 0);
    let blank = other.all::<library::Book>().next_back().ok_or("no book")?;
    assert_eq!(blank.sheets()?, Some(0));
    assert_eq!(library::check(blank.instance()).findings.len(), 1);
    let outcome = stepwright_rules::check(
        &other,
        &library::PROGRAM,
        &other.check_structure(),
        &Default::default(),
    );
    assert_eq!(outcome.findings.len(), 1);

    let store = Store::open(std::env::args_os().nth(1).ok_or("usage: downstream FILE")?)?;
    let model = Model::bind(&store, &stepwright_ap214e3::DICTIONARY);
    let product = model.all::<stepwright_ap214e3::Product>().next();
    assert_eq!(product.ok_or("no product")?.name()?, "spacer");
    assert!(model.check_structure().findings().is_empty());
    println!("the downstream crate works");
    Ok(())
}
