//! Recognition, against the features that parts were cut from.

use std::fs;

use serde_json::{Value, json};

use crate::support::{self, Scratch, stepwright};
use crate::{json, list, plate, script};

/// Whether a feature has every parameter of the one that was cut, to 1e-6.
fn matches(found: &Value, truth: &Value) -> bool {
    let either: Vec<&str> = list(&truth["either"])
        .iter()
        .filter_map(Value::as_str)
        .collect();
    let sorted = |feature: &Value| {
        let mut values: Vec<f64> = either
            .iter()
            .map(|&key| feature[key].as_f64().unwrap_or(f64::NAN))
            .collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-6;
    let mut keys = truth.as_object().unwrap().iter().filter(|(key, _)| {
        !["either", "cut_along"].contains(&key.as_str()) && !either.contains(&key.as_str())
    });
    let along = |approach: &Value| {
        (0..3).all(|axis| {
            close(
                approach[axis].as_f64().unwrap(),
                truth["cut_along"][axis].as_f64().unwrap(),
            )
        })
    };
    sorted(found)
        .into_iter()
        .zip(sorted(truth))
        .all(|(a, b)| close(a, b))
        && (truth["cut_along"].is_null() || list(&found["approaches"]).iter().any(along))
        && keys.all(|(key, value)| match (value.as_f64(), found[key].as_f64()) {
            (Some(a), Some(b)) => close(a, b),
            _ => *value == found[key],
        })
}

/// The features that were cut and not found, and those found and not cut. The faces of the
/// stock are neither.
fn differences<'a>(report: &'a Value, truth: &'a [Value]) -> (Vec<&'a Value>, Vec<&'a Value>) {
    let mut extra: Vec<&Value> = list(&report["features"])
        .iter()
        .filter(|found| found["stock"] != true)
        .collect();
    let mut take = |truth: &Value| {
        extra
            .iter()
            .position(|found| matches(found, truth))
            .map(|position| extra.remove(position))
    };
    let missed = truth.iter().filter(|truth| take(truth).is_none()).collect();
    (missed, extra)
}

/// `STEPWRIGHT_SEED` chooses other parts.
#[test]
fn seeded_parts_are_recognised_with_their_parameters() {
    let scratch = Scratch::new();
    let seed = std::env::var_os("STEPWRIGHT_SEED").unwrap_or("0".into());
    if script(
        "parts.py",
        &[scratch.root().as_ref(), &seed, "102".as_ref()],
    )
    .is_none()
    {
        return;
    }
    let parts: Value =
        serde_json::from_slice(&fs::read(scratch.path("truth.json")).unwrap()).unwrap();
    assert_eq!(
        list(&parts)
            .iter()
            .filter(|part| part["intersecting"] == true)
            .count(),
        34
    );
    let (mut cut, mut missed, mut extra) = (0, 0, 0);
    for part in list(&parts) {
        let report = json("features", &scratch.path(&format!("{}.stp", part["seed"])));
        let truth = list(&part["features"]);
        let differences = differences(&report, truth);
        if differences.0.is_empty() && differences.1.is_empty() {
            let mut directions: Vec<String> = truth
                .iter()
                .map(|feature| {
                    format!(
                        "{:.4?}",
                        list(&feature["cut_along"])
                            .iter()
                            .map(|ratio| ratio.as_f64().unwrap() + 2.0)
                            .collect::<Vec<_>>()
                    )
                })
                .collect();
            directions.sort();
            directions.dedup();
            assert!(
                list(&report["setups"]).len() <= directions.len(),
                "seed {}",
                part["seed"]
            );
            assert_eq!(
                report["unassigned_faces"],
                json!([]),
                "seed {}",
                part["seed"]
            );
        } else {
            assert_eq!(
                part["intersecting"], true,
                "seed {}: {differences:#?}",
                part["seed"]
            );
        }
        (cut, missed, extra) = (
            cut + truth.len(),
            missed + differences.0.len(),
            extra + differences.1.len(),
        );
    }
    let right = (cut - missed) as f64;
    let (recall, precision) = (right / cut as f64, right / (right + extra as f64));
    println!("{cut} features: precision {precision:.4}, recall {recall:.4}");
    assert!(recall >= 0.95 && precision >= 0.95);
}

/// The hard cases of `cases.py`, where every feature must be right, and must survive AP224.
#[test]
fn hard_cases_are_recognised_and_stored() {
    let scratch = Scratch::new();
    if script("cases.py", &[scratch.root().as_ref()]).is_none() {
        return;
    }
    let cases: Value =
        serde_json::from_slice(&fs::read(scratch.path("truth.json")).unwrap()).unwrap();
    for case in list(&cases) {
        let name = case["name"].as_str().unwrap();
        let file = scratch.path(&format!("{name}.stp"));
        let report = json("features", &file);
        assert_eq!(
            differences(&report, list(&case["features"])),
            (vec![], vec![]),
            "{name}"
        );
        assert_eq!(
            json!(list(&report["setups"]).len()),
            case["setups"],
            "{name}"
        );
        assert_eq!(
            json!(list(&report["unassigned_faces"]).len()),
            case["unassigned"],
            "{name}"
        );
        crate::export::round_trip(&file, &scratch);
    }
}

#[test]
fn the_example_takes_two_setups() {
    let report = json("features", &plate());
    let truth = json!([
        {"type": "step", "form": "through", "length": 60, "width": 12, "depth": 6},
        {"type": "slot", "form": "through", "length": 60, "width": 6, "depth": 4},
        {"type": "pocket", "length": 30, "width": 30, "depth": 8, "corner_radius": 5, "position": [65.0, 30.0, 0.0]},
        {"type": "round_hole", "diameter": 12, "depth": 20, "counterbore_diameter": 18, "counterbore_depth": 5},
        {"type": "round_hole", "form": "through", "diameter": 8, "axis": [0.0, 0.0, -1.0]},
        {"type": "chamfer", "first_offset": 2, "second_offset": 2, "angle": 45, "length": 60},
    ]);
    assert_eq!(differences(&report, list(&truth)), (vec![], vec![]));
    assert_eq!(list(&report["setups"]).len(), 2);
    assert_eq!(report["setups"][0]["direction"], json!([0.0, 0.0, -1.0]));

    let text = stepwright!("features", plate()).exits(0).stdout;
    assert!(text.starts_with("12 features in 2 setups\n"), "{text}");
    assert!(text.contains("⌀12, 20 deep, through, ⌴ ⌀18 × 5"), "{text}");
}

#[test]
fn every_hole_with_a_diameter_on_the_nist_parts_is_found() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut holes = 0;
    for entry in ["nist", "nist-guid"]
        .iter()
        .flat_map(|folder| fs::read_dir(shared.join("corpus").join(folder)).unwrap())
    {
        let file = entry.unwrap().path();
        let (pmi, report) = (json("pmi", &file), json("features", &file));
        let diameters = list(&pmi["dimensions"])
            .iter()
            .zip(crate::callouts(&pmi, "dimensions"))
            .filter(|(dimension, _)| dimension["type"] == "diameter");
        let bores = bores(&file);
        for (_, (text, faces)) in diameters {
            for face in faces.iter().filter(|face| bores.contains(face)) {
                let owners = list(&report["features"])
                    .iter()
                    .filter(|feature| list(&feature["faces"]).contains(&json!(face)));
                let types: Vec<_> = owners
                    .map(|feature| feature["type"].as_str().unwrap())
                    .collect();
                assert!(
                    types.contains(&"round_hole"),
                    "{}: #{face} of {text} is in {types:?}",
                    file.display()
                );
                holes += 1;
            }
        }
    }
    println!("{holes} faces of holes have a diameter");
    assert!(holes > 200);
}

/// The concave cylindrical faces that go all the way round, alone or with those that they touch.
fn bores(file: &std::path::Path) -> Vec<u64> {
    use stepwright_common::{CylindricalSurface, DICTIONARY, FaceSurface};
    use stepwright_geometry::Surface;

    let store = stepwright::model::Store::open(file).unwrap();
    let model = stepwright::model::Model::bind_with(&store, &DICTIONARY, None);
    let cx = stepwright_checks::Context::new(&model);
    let is_concave = |face: &FaceSurface| {
        face.face_geometry()
            .is_ok_and(|surface| surface.is::<CylindricalSurface>())
            && face.same_sense() == Ok(false)
    };
    let read = |face: FaceSurface| {
        cx.shapes()
            .face(face.instance(), stepwright_checks::shape::Scale::IDENTITY)
            .ok()
    };
    let faces: Vec<_> = model.all().filter(is_concave).filter_map(read).collect();
    let goes_round = |face: &&std::sync::Arc<stepwright_geometry::Face>| {
        let Surface::Cylinder { frame, radius } = *face.surface else {
            return false;
        };
        let points = |face: &stepwright_geometry::Face| {
            face.edges()
                .flat_map(|edge| {
                    (0..8).map(|step| frame.local(edge.point_at(f64::from(step) / 8.0)).truncate())
                })
                .collect::<Vec<_>>()
        };
        let touching = faces
            .iter()
            .filter(|other| other.edges().any(|a| face.edges().any(|b| a.tag == b.tag)));
        let all = touching.map(|other| points(other)).filter(|points| {
            points
                .iter()
                .all(|point| (point.length() / radius - 1.0).abs() < 0.01)
        });
        let mut sectors: Vec<i32> = all
            .flatten()
            .map(|point| ((point.to_angle().to_degrees() + 370.0) / 60.0) as i32 % 6)
            .collect();
        sectors.sort_unstable();
        sectors.dedup();
        sectors.len() == 6
    };
    faces
        .iter()
        .filter(goes_round)
        .map(|face| face.tag)
        .collect()
}

#[test]
fn a_shape_that_is_no_exact_solid_is_unchecked() {
    let scratch = Scratch::new();
    let text = fs::read_to_string(plate())
        .unwrap()
        .replacen("=CIRCLE('',#", "=CIRCLE('',#9999", 1);
    let report = stepwright!(
        "features",
        scratch.write("broken.stp", text),
        "--format",
        "json"
    )
    .exits(3)
    .json();
    assert_eq!(report["features"], json!([]));
    assert_eq!(report["unchecked"][0]["instance"], 15);
}

#[test]
fn a_tessellated_solid_is_unchecked_only_without_an_exact_one() {
    let scratch = Scratch::new();
    let exact = support::in_repository("examples/spacer-ap242.stp");
    let mesh = "DATA;\n\
        #900=COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));\n\
        #901=TRIANGULATED_FACE('',#900,4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));\n\
        #902=TESSELLATED_SOLID('',(#901),$);";
    let text = fs::read_to_string(&exact)
        .unwrap()
        .replacen("DATA;", mesh, 1);
    let twin = scratch.write("twin.stp", text.replace("(#31,#100)", "(#31,#902,#100)"));
    let found = stepwright!("features", twin, "--format", "json").exits(0);
    assert_eq!(found.json(), json("features", &exact));
    let alone = scratch.write("alone.stp", text.replace("(#31,#100)", "(#902,#100)"));
    stepwright!("features", alone).exits(3);
}
