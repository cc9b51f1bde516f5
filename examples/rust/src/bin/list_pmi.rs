//! Lists the tolerances and dimensions of a STEP file with their faces, then what is wrong with them.
//!
//! ```text
//! cargo run -p stepwright-examples --bin list_pmi -- bracket.stp
//! ```

use std::error::Error;

use stepwright_checks::{Context, Grade, pmi};
use stepwright_model::{Model, Store};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: list_pmi FILE")?;
    let store = Store::open(path)?;
    let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    let cx = Context::new(&model);
    let pmi = pmi::read(&cx);

    for tolerance in &pmi.tolerances {
        let faces: Vec<u64> = tolerance.feature.iter().flat_map(|it| it.faces()).collect();
        println!(
            "#{} {}  faces {faces:?}",
            tolerance.instance, tolerance.text
        );
    }
    for dimension in &pmi.dimensions {
        let faces: Vec<u64> = dimension
            .features
            .iter()
            .flat_map(|it| it.faces())
            .collect();
        println!(
            "#{} {}  faces {faces:?}",
            dimension.instance, dimension.text
        );
    }

    let report = pmi::check(&cx, &pmi);
    for finding in &report.findings {
        println!(
            "{} {}: {}",
            finding.severity.as_str(),
            finding.code,
            finding.message
        );
    }
    for (instance, reason) in &report.unmeasured {
        println!("#{instance} was not compared with the shape: {reason}");
    }
    let green = report
        .properties
        .iter()
        .filter(|it| it.grade == Grade::Green);
    println!(
        "{} of {} validation properties are green",
        green.count(),
        report.properties.len()
    );
    Ok(())
}
