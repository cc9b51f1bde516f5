//! The HTML report: its data here, and its behaviour in Chromium.

use std::process::Command;

use base64::Engine;
use glam::{Mat4, Vec3};
use serde_json::Value;

use crate::support::{self, in_repository, stepwright};
use crate::workshop::{Workshop, hostile_file};

#[path = "../compare/fixture.rs"]
#[allow(dead_code, reason = "only its blocks are needed here")]
mod fixture;

fn embedded(page: &str) -> Value {
    let (_, data) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

fn words(text: &Value) -> Vec<[u8; 4]> {
    let bytes = base64::engine::general_purpose::STANDARD.decode(text.as_str().unwrap());
    bytes.unwrap().as_chunks().0.to_vec()
}

/// The area and the volume of the shapes that the page draws.
fn drawn(scene: &Value) -> (f64, f64) {
    let (mut area, mut volume) = (0.0, 0.0);
    for body in scene["bodies"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["layer"] == "shape")
    {
        let numbers: Vec<_> = words(&body["positions"])
            .into_iter()
            .map(f32::from_le_bytes)
            .collect();
        for placement in body["placements"].as_array().unwrap() {
            let matrix = serde_json::from_value(placement["matrix"].clone()).unwrap();
            let place = |index: [u8; 4]| {
                let point = Vec3::from_slice(&numbers[3 * u32::from_le_bytes(index) as usize..]);
                Mat4::from_cols_array(&matrix)
                    .transform_point3(point)
                    .as_dvec3()
            };
            for corners in words(&body["triangles"]).as_chunks::<3>().0 {
                let [a, b, c] = corners.map(place);
                area += (b - a).cross(c - a).length() / 2.0;
                volume += a.dot(b.cross(c)) / 6.0;
            }
        }
    }
    (area, volume)
}

/// A missing or folded face shows in the area, and a reversed or misplaced one in the volume.
#[test]
fn the_mesh_has_the_exact_area_within_one_percent() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut rows = support::expected(&shared, "mass-properties.tsv");
    rows.retain(|row| row["file"].contains("_ap242") || row["file"].contains("as1-oc-214"));
    assert!(rows.len() >= 5);
    for row in rows {
        let (name, path) = (&row["file"], shared.join("corpus").join(&row["file"]));
        let page = stepwright!("check", path, "--only", "syntax", "--format", "html").stdout;
        let scene = embedded(&page)["files"][0]["scene"].take();
        assert_eq!(scene["remarks"], serde_json::json!([]), "{name}");
        let (area, volume) = drawn(&scene);
        let of_solids = |column: &str| row[column].parse::<f64>().unwrap();
        let measured = stepwright!("measure", path, "--format", "json").json();
        let sheets = measured["surfaces"]["area"].as_f64().unwrap_or(0.0);
        let area_error = (area / (of_solids("area_mm2") + sheets) - 1.0).abs();
        assert!(area_error < 0.01, "{name}: area {area}");
        // Open surfaces are drawn too, and enclose no volume.
        let volume_error = (volume / of_solids("volume_mm3") - 1.0).abs();
        assert!(
            sheets > 0.0 || volume_error < 0.02,
            "{name}: volume {volume}"
        );
    }
}

#[test]
fn the_page_works_in_chromium() {
    let (Some(shared), Some(chromium)) = (support::shared(), support::program("chromium")) else {
        return;
    };
    let folder = in_repository("runtime/report/page");
    if !folder.join("node_modules").is_dir() {
        return support::skip("run `npm ci` in runtime/report/page").unwrap_or(());
    }
    let workshop = Workshop::new();
    for (page, file) in [
        ("part.html", "nist/nist_ctc_01_asme1_ap242-e1.stp"),
        ("painted.html", "cax-if/dm1-id-214.stp"),
        ("assembly.html", "cax-if/as1-oc-214.stp"),
    ] {
        let (file, page) = (shared.join("corpus").join(file), workshop.0.path(page));
        stepwright!("check", file, "--format", "html", "-o", page);
    }
    let [old, new] =
        ["spacer", "plate"].map(|it| in_repository(&format!("examples/{it}-ap203.stp")));
    let page = workshop.0.path("changes.html");
    stepwright!("compare", old, new, "--format", "html", "-o", page).exits(1);
    for (name, has_inner_block) in [("box", false), ("filled-box", true)] {
        let mut f = fixture::Fixture::new();
        let mut solids = vec![f.block([0.0; 3], [100.0; 3])];
        solids.extend(has_inner_block.then(|| f.block([20.0; 3], [80.0, 80.0, 99.99])));
        f.product(name, name, &solids);
        workshop.0.write(&format!("{name}.stp"), f.text());
        workshop.run(&format!(
            "check {name}.stp --only syntax --format html -o {name}.html"
        ));
    }
    hostile_file(&workshop);
    workshop.run("check hostile.stp --format html -o hostile.html");
    workshop.run("check sound.stp faulty.stp absent.stp --format html -o batch.html");
    let mut node = Command::new("node");
    node.arg("tests/page.js").current_dir(folder);
    support::run(
        node.env("CHROMIUM", chromium)
            .env("PAGES", workshop.0.root()),
    )
    .exits(0);
}
