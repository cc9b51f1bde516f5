//! The facade gives what the binary gives.

use std::error::Error as _;
use std::{fs, io, thread};

use stepwright::geometry::MeshOptions;
use stepwright::{ErrorKind, Format, Options, Report, StepFile, Verdict};
use stepwright_test_support::{Scratch, in_repository, stepwright};

use crate::spacer;

fn example(name: &str) -> StepFile {
    StepFile::open(in_repository("examples").join(name)).unwrap()
}

fn written(format: Format, report: &Report, file: Option<&StepFile>) -> String {
    let mut bytes = Vec::new();
    format.write(report, file, &mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

#[test]
fn each_format_is_the_binary_s() {
    let file = example("spacer-broken.stp");
    let report = file.check(&Options::default());
    for (format, name) in [
        (Format::Human, "human"),
        (Format::Json, "json"),
        (Format::Jsonl, "jsonl"),
        (Format::Junit, "junit"),
        (Format::Sarif, "sarif"),
        (Format::Html, "html"),
    ] {
        let binary = stepwright!("check", file.path().unwrap(), "--format", name).exits(1);
        assert_eq!(
            written(format, &report, Some(&file)),
            binary.stdout,
            "{name}"
        );
    }
    assert!(written(Format::Xlsx, &report, Some(&file)).starts_with("PK"));
}

#[test]
fn a_report_comes_back_from_json_and_can_be_written_without_its_file() {
    let json = serde_json::to_string(&example("spacer-broken.stp").check(&Options::default()));
    let json = json.unwrap();
    let report: Report = serde_json::from_str(&json).unwrap();
    assert_eq!(serde_json::to_string(&report).unwrap(), json);
    let text = written(Format::Human, &report, None);
    assert!(text.contains("rule    magnitude >= 0.0"), "{text}");
    assert!(written(Format::Html, &report, None).contains("vector.wr1"));
}

#[test]
fn a_file_sits_in_a_struct_and_is_shared_by_threads() {
    struct Shelf {
        file: StepFile,
    }
    let text = spacer("ap214", &[]);
    let shelf = Shelf {
        file: StepFile::from_reader(text.as_bytes()).unwrap(),
    };
    thread::scope(|scope| {
        let verdict = scope.spawn(|| shelf.file.check(&Options::default()).verdict);
        let volume = shelf.file.measure().total.solids.volume.unwrap();
        assert!((volume - 900.0 * std::f64::consts::PI).abs() < 1e-6);
        assert_eq!(verdict.join().unwrap(), Verdict::Pass);
    });
    assert_eq!(
        thread::spawn(move || shelf.file.pmi().is_empty())
            .join()
            .ok(),
        Some(true)
    );
}

#[test]
fn a_truncated_file_opens_and_fails() {
    let text = spacer("ap214", &[]);
    let report = StepFile::from_bytes(&text[..text.len() / 2])
        .unwrap()
        .check(&Options::default());
    assert_eq!(
        (report.verdict, report.usable),
        (Verdict::Fail, Some(false))
    );
}

#[test]
fn an_error_has_its_path_and_its_cause() {
    let scratch = Scratch::new();
    let path = scratch.path("absent.stp");
    let error = StepFile::open(&path).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Read, Some(&*path))
    );
    assert_eq!(error.to_string(), format!("cannot read {}", path.display()));
    let cause = fs::read(&path).unwrap_err();
    assert_eq!(cause.kind(), io::ErrorKind::NotFound);
    assert!(format!("{error:#}").contains(&error.source().unwrap().to_string()));

    let binary = stepwright!("check", path, "--format", "json")
        .exits(2)
        .json();
    assert_eq!(
        serde_json::to_value(Report::of_error(&error)).unwrap(),
        binary["files"][0]
    );
}

#[test]
fn the_assembly_and_its_meshes_are_plain_data() {
    let (tree, meshes) = {
        let file = example("stack-ap214.stp");
        (file.assembly(), file.meshes(&MeshOptions::default()))
    };
    let bill: Vec<_> = tree
        .bill()
        .map(|(level, count, part)| (level, count, &*part.name))
        .collect();
    assert_eq!(bill, [(0, 1, "stack"), (1, 3, "spacer")]);
    let [mesh] = &meshes[..] else {
        panic!("{} meshes", meshes.len())
    };
    assert_eq!(
        (&*tree.parts[mesh.part].name, mesh.faces.len()),
        ("spacer", 4)
    );
    let heights: Vec<_> = mesh.placements.iter().map(|it| it.translation.z).collect();
    assert_eq!(heights, [0.0, 12.0, 24.0]);
    let area: f64 = mesh.faces.iter().map(|(_, face)| face.area().size).sum();
    assert!(
        (area / (510.0 * std::f64::consts::PI) - 1.0).abs() < 0.01,
        "{area}"
    );
}

#[test]
fn a_part_that_contains_itself_ends_the_bill() {
    let cycle = [
        "#200=PRODUCT_DEFINITION('top',$,#6,#7);",
        "#201=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#200,#8,$);",
        "#202=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#8,#8,$);",
    ];
    let tree = StepFile::from_bytes(spacer("ap214", &cycle))
        .unwrap()
        .assembly();
    assert_eq!(
        Vec::from_iter(tree.bill().map(|(level, ..)| level)),
        [0, 1, 2]
    );
}
