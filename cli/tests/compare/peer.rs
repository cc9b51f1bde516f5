//! Real files, against what OpenCASCADE reads from them and writes again.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;
use stepwright::info::Info;
use stepwright::{CompareOptions, DifferenceKind, Options, StepFile};

use crate::support::{self, Scratch};
use crate::{script, sound_files};

/// Names as far as two readers must agree: they differ on encodings and on white space.
fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect()
}

fn parts_fault(info: &Info, found: &Value) -> Option<String> {
    let (mut ours, mut theirs) = (BTreeMap::<_, u64>::new(), BTreeMap::<_, u64>::new());
    for part in &info.parts {
        *ours.entry(letters(&part.name)).or_default() += part.quantity;
    }
    // It leaves out some products that have no shape.
    let shaped: Vec<_> = info
        .parts
        .iter()
        .filter(|part| part.size.is_some())
        .map(|part| letters(&part.name))
        .collect();
    ours.retain(|name, _| shaped.contains(name));
    for (name, quantity) in found["quantities"].as_object().unwrap() {
        *theirs.entry(letters(name)).or_default() += quantity.as_u64().unwrap();
    }
    // For a product that is called NONE, we take the number.
    let of = |name: &String| theirs.get(name).or(theirs.get("NONE"));
    let wrong = ours
        .iter()
        .find(|(name, quantity)| !name.is_empty() && of(name) != Some(quantity))?;
    Some(format!("{wrong:?} is not in {theirs:?}"))
}

fn colours_fault(info: &Info, found: &Value) -> Option<String> {
    let ours: Vec<_> = info
        .parts
        .iter()
        .flat_map(|part| part.colours.clone())
        .collect();
    let theirs: Vec<[f64; 3]> = serde_json::from_value(found["colours"].clone()).unwrap();
    let within = |some: &[[f64; 3]], all: &[[f64; 3]]| {
        (some.iter()).all(|a| {
            all.iter()
                .any(|b| (0..3).all(|k| (a[k] - b[k]).abs() < 1e-3))
        })
    };
    (!(within(&ours, &theirs) && within(&theirs, &ours)))
        .then(|| format!("{ours:?} against {theirs:?}"))
}

/// The greatest error in the tensor, as a share of the moments in its row and its column, against
/// the nearer of OpenCASCADE's two rules.
fn inertia_error(file: &StepFile, found: &Value) -> Option<f64> {
    let ours = file.measure().total.solids.inertia?.tensor;
    let tensors: [[[f64; 3]; 3]; 2] = serde_json::from_value(found["inertia"].clone()).unwrap();
    let errors = tensors.map(|theirs| {
        let error = |i: usize, j: usize| {
            (ours[i][j] - theirs[i][j]).abs() / (theirs[i][i] * theirs[j][j]).sqrt()
        };
        (0..9).map(|k| error(k / 3, k % 3)).fold(0.0, f64::max)
    });
    Some(errors[0].min(errors[1]))
}

fn copy_fault(file: &StepFile, copy: &Path) -> Option<String> {
    let mut terms = CompareOptions::default();
    terms.kinds = vec![DifferenceKind::Shape, DifferenceKind::Assembly];
    let comparison = file
        .compare_with(&StepFile::open(copy).unwrap(), &terms, &Options::default())
        .unwrap();
    let differences = comparison.differences.iter().map(ToString::to_string);
    differences
        .chain(comparison.uncompared.iter().map(ToString::to_string))
        .next()
}

#[test]
fn opencascade_finds_the_same_and_its_copy_is_the_same() {
    let (Some(shared), scratch) = (support::shared(), Scratch::new()) else {
        return;
    };
    let files = sound_files(&shared);
    let paths = files.iter().map(|(path, _)| path.as_path());
    if script("xcaf.py", [scratch.root()].into_iter().chain(paths)).is_none() {
        return;
    }
    let (mut faults, mut changed, mut worst, mut weighed) = (Vec::new(), 0, 0.0_f64, 0);
    for (path, row) in &files {
        let (name, file) = (&row["file"], StepFile::open(path).unwrap());
        let found = std::fs::read(scratch.path(name).with_extension("json")).unwrap();
        let (found, info): (Value, _) = (serde_json::from_slice(&found).unwrap(), file.info());
        let mut fault =
            |why: Option<String>| faults.extend(why.map(|why| format!("{name}: {why}")));
        fault(parts_fault(&info, &found));
        fault(colours_fault(&info, &found));
        match inertia_error(&file, &found).filter(|_| !row["volume_mm3"].is_empty()) {
            Some(error) => {
                (worst, weighed) = (worst.max(error), weighed + 1);
                fault((error > 1e-4).then(|| format!("the inertia is off by {error:e}")));
            }
            // A solid with an error has no figures, though OpenCASCADE mends it in silence.
            None => assert!(
                row["volume_mm3"].is_empty() || !info.unmeasured.is_empty(),
                "{name}"
            ),
        }
        if let Some(why) = copy_fault(&file, &scratch.path(name)) {
            println!("{name}: {why}");
            changed += 1;
        }
    }
    println!(
        "{changed} of {} copies differ; the inertia of {weighed} is within {worst:e}",
        files.len()
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(20 * changed <= files.len());
}
