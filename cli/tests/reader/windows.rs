//! Lists, settings and patterns as Windows and its shells give them.

use crate::support::{Scratch, in_repository};
use crate::{run_in, spacer};

/// A text as various programs save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', " \t\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(&windows, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r").into(),
        format!("{windows}\u{1A}").into(),
    ]
}

fn checked(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let run = run_in(
        scratch,
        &format!("check --only syntax --format json {arguments}"),
    );
    let report = run.exits(0).json();
    let files = report["files"].as_array().unwrap().iter();
    Vec::from_iter(files.map(|file| file["path"].as_str().unwrap().replace('\\', "/")))
}

#[test]
fn a_list_is_read_in_every_form() {
    let scratch = Scratch::new();
    for name in ["nut.stp", "Größe 2.stp", "unlisted.stp"] {
        scratch.write(name, spacer());
    }
    let mut forms = saved_forms("nut.stp\n\n\"Größe 2.stp\"\n");
    forms.push("nut.stp\0Größe 2.stp\0".into());
    for list in forms {
        scratch.write("list", list);
        assert_eq!(
            checked(&scratch, "--files-from list"),
            ["nut.stp", "Größe 2.stp"]
        );
    }
}

#[test]
fn a_list_is_never_taken_letter_by_letter() {
    let scratch = Scratch::new();
    let unmarked = "Ölwanne.stp\n".encode_utf16().flat_map(u16::to_le_bytes);
    scratch.write("list", Vec::from_iter(unmarked));
    let run = run_in(&scratch, "check --files-from list").exits(2);
    assert!(run.stderr.contains("UTF-16"), "{run:?}");
}

#[test]
fn settings_baselines_and_specifications_are_read_in_every_form() {
    let scratch = Scratch::new();
    let example = |name| std::fs::read_to_string(in_repository("examples").join(name)).unwrap();
    scratch.write("broken.stp", example("spacer-broken.stp"));
    scratch.write("plate.stp", example("plate-ap203.stp"));
    let settings = "only = ['properties']\nbaseline = 'accepted.json'\n";
    let spec = "[[datum]]\nlabel = 'A'\non = 'base'\n";
    scratch.write("stepwright.toml", settings);
    scratch.write("spec.toml", spec);
    run_in(&scratch, "check broken.stp --no-config --only properties").exits(1);
    run_in(&scratch, "check broken.stp --update-baseline").exits(0);
    let baseline = std::fs::read_to_string(scratch.path("accepted.json")).unwrap();
    let annotate = "annotate plate.stp --with spec.toml -o -";
    for (name, text, call) in [
        ("stepwright.toml", settings, "check broken.stp"),
        ("accepted.json", &baseline, "check broken.stp"),
        ("spec.toml", spec, annotate),
    ] {
        let expected = run_in(&scratch, call).exits(0).stdout;
        for form in saved_forms(text) {
            scratch.write(name, form);
            assert!(run_in(&scratch, call).exits(0).stdout == expected, "{name}");
        }
    }
    scratch.write("spec.toml", b"\n# Gr\xF6\xDFe");
    let run = run_in(&scratch, annotate).exits(2);
    assert!(run.stderr.contains("line 2 is not UTF-8"), "{run:?}");
}

#[test]
fn a_pattern_that_the_shell_has_left_is_expanded() {
    let scratch = Scratch::new();
    for name in ["a1.stp", "a2.stp", "b.stp", "rev[2]/c.stp"] {
        scratch.write(name, spacer());
    }
    assert_eq!(checked(&scratch, "a*.stp"), ["a1.stp", "a2.stp"]);
    assert_eq!(
        checked(&scratch, "?.stp rev[2]/*"),
        ["b.stp", "rev[2]/c.stp"]
    );
    run_in(&scratch, "check z*.stp").exits(2);

    run_in(&scratch, "measure b*.stp").exits(0);
    run_in(&scratch, "measure b*.stp -o b.stp").exits(2);
    let run = run_in(&scratch, "measure a*.stp").exits(2);
    assert!(run.stderr.contains("matches 2 files"), "{run:?}");
}
