//! The common schema's types, and all that is built on them, given an edition's instances.

use stepwright::common::{ManifoldSolidBrep, Product};
use stepwright::internal::{express::Source, interpreter};
use stepwright::{Context, StepFile, measure};

use crate::support::{in_repository, shared};

#[test]
fn an_editions_instances_serve_as_the_common_schemas() {
    let Some(shared) = shared() else { return };
    let schema = Source::read(shared.join("schemas/ap214e3.exp")).unwrap();
    let program = interpreter::load(&[schema], None).unwrap();
    let file = StepFile::open(in_repository("examples/stack-ap214.stp")).unwrap();
    let (edition, common) = (file.model(program.dictionary()), file.common());

    let product = common.all::<Product>().next().unwrap();
    let crossed = edition.instance(product.index()).cast::<Product>().unwrap();
    assert_eq!(crossed.name(), product.name());

    let cx = Context::new(&common);
    let solid = edition
        .all::<ManifoldSolidBrep>()
        .next()
        .unwrap()
        .instance();
    let part = cx.part_of(solid).unwrap();
    let scale = cx.items(part).unwrap()[0].scale;
    assert!(
        cx.shapes()
            .solid(solid, scale)
            .unwrap()
            .properties()
            .unwrap()
            .volume
            .size
            > 0.0
    );

    let measured = |cx: &Context<'_>| serde_json::to_value(measure::measure(cx)).unwrap();
    assert_eq!(measured(&Context::new(&edition)), measured(&cx));
}
