use std::fs;
use std::path::{Path, PathBuf};

use stepwright_checks::{Grade, Options};
use stepwright_model::Severity;

use crate::fixture::*;

/// An assembly with one component that lies in the named file, and that file's document.
fn parent(name: &str) -> (File, u64) {
    let mut file = File::new();
    let (top, stub) = (file.part("top", &[], IN_MM), file.part("brick", &[], IN_MM));
    file.place("one", top, stub, [100.0, 0.0, 0.0], X);
    file.volume(top.shape, 6000.0);
    let kind = file.add("DOCUMENT_TYPE('geometry')");
    let document = file.add(format!("DOCUMENT_FILE('{name}','','',#{kind},'',$)"));
    file.add(format!(
        "APPLIED_DOCUMENT_REFERENCE(#{document},'',(#{}))",
        stub.definition
    ));
    (file, document)
}

fn brick(declared: f64) -> File {
    let mut file = File::new();
    let (part, _) = file.brick();
    file.volume(part.shape, declared);
    file
}

fn save(folder: &Path, name: &str, file: &File) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, file.text()).unwrap();
    path
}

#[track_caller]
fn assert_not_followed(checked: &Checked, code: &str, document: u64) {
    assert_eq!(checked.findings()[0], (code, document));
    assert_eq!(checked.report.properties[0].grade, Grade::Unchecked);
    assert!(checked.report.incomplete);
    assert_eq!(checked.measurement.total.solids.volume, None);
}

#[test]
fn shapes_in_referenced_files_are_checked_and_counted() {
    let folder = tempfile::tempdir().unwrap();
    let (file, document) = parent("brick.stp");
    let top = save(folder.path(), "top.stp", &file);
    let missing = Checked::open(&top).shape;
    assert!(missing.findings.is_empty() && missing.unchecked[0].contains("is missing"));

    save(folder.path(), "brick.stp", &brick(6000.0));
    let sound = Checked::open(&top).shape;
    assert!(sound.findings.is_empty() && sound.unchecked.is_empty());
    assert_eq!(
        sound.contents.unwrap().to_string(),
        "1 part, 1 solid, unit mm"
    );

    let mut open = brick(6000.0);
    let (shell, face) = (open.find("CLOSED_SHELL", 0), open.find("FACE(", 0));
    open.edit(shell, &format!("#{face},"), "");
    save(folder.path(), "brick.stp", &open);
    let checked = Checked::open(&top);
    let finding = checked.only(Severity::Error, "open_shell", document);
    assert!(finding.message.starts_with("in 'brick.stp': shell"));
    assert_eq!(checked.report.properties[0].grade, Grade::Red);
}

#[test]
fn nested_files_are_measured_and_checked() {
    let folder = tempfile::tempdir().unwrap();
    let (file, document) = parent(r"sub\\MIDDLE.STP");
    let top = save(folder.path(), "top.stp", &file);
    save(folder.path(), "sub/middle.stp", &parent("brick.stp").0);
    save(folder.path(), "sub/brick.stp", &brick(6000.0));
    let checked = Checked::open(&top);
    checked.assert_green(1);
    checked.assert_solids(1, 6000.0, [205.0, 10.0, 15.0]);
    assert_eq!(
        checked.report.references[0].references[0].properties[0].grade,
        Grade::Green
    );

    save(folder.path(), "sub/brick.stp", &brick(9000.0));
    let checked = Checked::open(&top);
    assert_eq!(
        checked.findings(),
        [("properties.external_fault", document)]
    );
    assert_eq!(checked.report.findings[0].severity, Severity::Error);
    assert!(
        checked.report.findings[0]
            .message
            .contains("in 'brick.stp' #")
    );
}

#[test]
fn the_identification_names_the_file_and_the_senders_folder_is_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    let (mut file, document) = parent("drawing number 12");
    let role = file.add("IDENTIFICATION_ROLE('external document id and location',$)");
    let source = file.add(r"EXTERNAL_SOURCE(IDENTIFIER('D:\\work'))");
    file.add(format!(
        "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('brick.stp',#{role},#{source},(#{document}))"
    ));
    save(folder.path(), "brick.stp", &brick(6000.0));
    Checked::open(&save(folder.path(), "top.stp", &file)).assert_green(1);
}

#[test]
fn a_missing_unreadable_or_truncated_file_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let (file, document) = parent("brick.stp");
    let top = save(folder.path(), "top.stp", &file);
    assert_not_followed(
        &Checked::open(&top),
        "properties.external_missing",
        document,
    );
    assert_not_followed(&file.check(), "properties.external_missing", document);

    fs::write(folder.path().join("brick.stp"), "solid brick").unwrap();
    assert_not_followed(
        &Checked::open(&top),
        "properties.external_missing",
        document,
    );
    fs::write(
        folder.path().join("brick.stp"),
        &brick(6000.0).text()[..1500],
    )
    .unwrap();
    assert_not_followed(&Checked::open(&top), "properties.external_fault", document);
}

#[test]
fn a_cycle_of_files_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (file, document) = parent("other.stp");
    save(folder.path(), "other.stp", &parent("top.stp").0);
    let checked = Checked::open(&save(folder.path(), "top.stp", &file));
    assert_not_followed(&checked, "properties.external_cycle", document);
    assert_eq!(checked.report.findings[0].severity, Severity::Error);
}

#[test]
fn a_long_chain_of_files_ends_at_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    for level in 0..40 {
        save(
            folder.path(),
            &format!("{level}.stp"),
            &parent(&format!("{}.stp", level + 1)).0,
        );
    }
    Checked::open(&folder.path().join("0.stp")).assert_unmeasured("32 levels of referenced files");
}

#[test]
fn paths_out_of_the_folder_need_leave_and_urls_never_get_it() {
    let folder = tempfile::tempdir().unwrap();
    let outside = save(folder.path(), "brick.stp", &brick(6000.0))
        .display()
        .to_string()
        .replace('\\', "/");
    let mut allowed = Options::default();
    allowed.allow_outside = true;
    let mut names = vec!["../brick.stp", &outside];
    #[cfg(unix)]
    {
        fs::create_dir(folder.path().join("inner")).unwrap();
        std::os::unix::fs::symlink(&outside, folder.path().join("inner/link.stp")).unwrap();
        names.push("link.stp");
    }
    for name in names {
        let (file, document) = parent(name);
        let top = save(folder.path(), "inner/top.stp", &file);
        assert_not_followed(
            &Checked::open(&top),
            "properties.external_refused",
            document,
        );
        Checked::open_with(&top, allowed.clone()).assert_green(1);
    }
    let (file, document) = parent(&format!("file://{outside}"));
    let top = save(folder.path(), "top.stp", &file);
    assert_not_followed(
        &Checked::open_with(&top, allowed),
        "properties.external_refused",
        document,
    );
}

#[test]
fn a_drawing_is_not_taken_for_a_shape() {
    assert!(parent("brick.pdf").0.check().report.references.is_empty());
}
