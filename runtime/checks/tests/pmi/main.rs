//! Reading and checking PMI.

mod ap242;
mod checks;
mod conventions;
mod corpus;
mod fixture;
mod practice;
mod shape;
mod wording;

use stepwright_checks::Context;
use stepwright_checks::pmi::{self, Feature, Pmi, PmiReport};
use stepwright_model::{Model, Store};

use fixture::Fixture;

fn with_context<T>(text: impl Into<Vec<u8>>, body: impl FnOnce(&Context<'_>) -> T) -> T {
    let store = Store::read(text).unwrap();
    let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    body(&Context::new(&model))
}

fn read_and_check(text: impl Into<Vec<u8>>) -> (Pmi, PmiReport) {
    with_context(text, |cx| {
        let pmi = pmi::read(cx);
        let report = pmi::check(cx, &pmi);
        (pmi, report)
    })
}

fn read(fixture: &Fixture) -> Pmi {
    let pmi = with_context(fixture.text(), pmi::read);
    assert_eq!(pmi.not_understood, []);
    pmi
}

fn faces(feature: &Feature) -> Vec<u64> {
    feature.faces().collect()
}
