//! Lists the tolerances and dimensions of a STEP file with their faces, then what is wrong with them.

use std::error::Error;

use stepwright::{Options, Stage, StepFile};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("give a STEP file")?;
    let file = StepFile::open(path)?;
    let pmi = file.pmi();
    for it in &pmi.tolerances {
        let faces: Vec<u64> = it.feature.iter().flat_map(|on| on.faces()).collect();
        println!("#{} {}  faces {faces:?}", it.instance, it.text);
    }
    for it in &pmi.dimensions {
        let faces: Vec<u64> = it.features.iter().flat_map(|on| on.faces()).collect();
        println!("#{} {}  faces {faces:?}", it.instance, it.text);
    }
    for finding in file.check(&Options::default().only(&[Stage::Pmi])).findings {
        println!("{finding}");
    }
    Ok(())
}
