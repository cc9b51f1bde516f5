//! Where `-o` may write, and how.

use std::fs;

use crate::references::{assembly_of, zip};
use crate::support::{self, Scratch, in_repository};
use crate::{run_in, spacer};

const SCHEMA: &str = "SCHEMA toy; ENTITY a; WHERE wr1: TRUE; END_ENTITY; END_SCHEMA;";

/// A folder with an input of every kind.
fn inputs() -> Scratch {
    let scratch = Scratch::new();
    let example = |name| fs::read(in_repository("examples").join(name)).unwrap();
    scratch.write("part.stp", spacer());
    scratch.write("batch/part.stp", spacer());
    scratch.write("top.stp", assembly_of("part.stp"));
    scratch.write("plate.stp", example("plate-ap203.stp"));
    scratch.write("plate.toml", example("plate.toml"));
    let packed = [("a.stp", &example("plate-ap203.stp")[..]), ("b.txt", b"b")];
    scratch.write("plate.zip", zip(&packed));
    scratch.write("toy.exp", SCHEMA);
    scratch.write("other.exp", SCHEMA);
    scratch.write("stepwright.toml", "only = ['syntax', 'properties']");
    scratch.write("named.toml", "schema = 'toy.exp'\ninclude = ['library']");
    scratch.write("library/deep/used.exp", "SCHEMA used; END_SCHEMA;");
    scratch.write("list.txt", "part.stp");
    scratch.write("accepted.json", r#"{"format": 1, "accepted": {}}"#);
    scratch
}

/// Each call, with the files that it reads and is not meant to edit.
const CALLS: &[(&str, &[&str])] = &[
    ("check top.stp", &["top.stp", "part.stp", "stepwright.toml"]),
    ("check batch", &["batch/part.stp"]),
    ("info part.stp", &["part.stp"]),
    ("compare part.stp plate.stp", &["part.stp", "plate.stp"]),
    ("check plate.zip", &["plate.zip"]),
    ("check --files-from list.txt", &["list.txt", "part.stp"]),
    ("check part.stp --schema toy.exp", &["toy.exp"]),
    (
        "check part.stp --config named.toml",
        &["named.toml", "toy.exp", "library/deep/used.exp"],
    ),
    (
        "check part.stp --baseline accepted.json",
        &["accepted.json"],
    ),
    (
        "check part.stp --baseline accepted.json --update-baseline",
        &["accepted.json"],
    ),
    ("measure top.stp", &["top.stp", "part.stp"]),
    ("pmi part.stp", &["part.stp"]),
    ("features part.stp", &["part.stp"]),
    ("stamp top.stp", &["part.stp"]),
    ("stamp plate.zip", &["plate.zip"]),
    (
        "annotate plate.zip --with plate.toml",
        &["plate.zip", "plate.toml"],
    ),
    ("export part.stp --to ap224", &["part.stp"]),
    ("generate toy.exp --force", &["toy.exp"]),
    ("explain a.wr1 --schema toy.exp", &["toy.exp"]),
    ("schema check toy.exp", &["toy.exp"]),
    ("schema show toy.exp a", &["toy.exp"]),
    ("schema flatten toy.exp", &["toy.exp"]),
    ("schema diff toy.exp other.exp", &["toy.exp", "other.exp"]),
];

/// The names of a file: its own, one by a detour, and a link of each kind.
fn names_of(scratch: &Scratch, input: &str) -> Vec<String> {
    let (soft, hard) = (scratch.path("soft"), scratch.path("hard"));
    let _ = (fs::remove_file(&soft), fs::remove_file(&hard));
    let mut names = vec![input.to_owned(), format!("batch/../{input}")];
    if cfg!(unix) {
        #[cfg(unix)]
        std::os::unix::fs::symlink(input, soft).unwrap();
        fs::hard_link(scratch.path(input), hard).unwrap();
        names.extend(["soft".to_owned(), "hard".to_owned()]);
    }
    names
}

#[test]
fn no_command_writes_over_an_input_under_any_name() {
    let scratch = inputs();
    for (call, inputs) in CALLS {
        for input in *inputs {
            let before = fs::read(scratch.path(input)).unwrap();
            for name in names_of(&scratch, input) {
                let call = format!("{call} -o {name}");
                let run = run_in(&scratch, &call);
                assert!(fs::read(scratch.path(input)).unwrap() == before, "{call}");
                assert_eq!(run.code, 2, "{call}");
                let is_refused = run.stderr.contains("would be overwritten");
                assert!(
                    is_refused || call.starts_with("generate"),
                    "{call}: {run:?}"
                );
            }
        }
    }
}

/// So that a new command cannot be left out of the test above.
#[test]
fn every_command_that_reads_and_writes_is_among_the_calls() {
    let commands = |parent: &str| {
        let help = support::run(support::command().args(parent.split_whitespace()).arg("-h"));
        let (_, list) = help.stdout.split_once("Commands:\n").unwrap();
        let lines = list.lines().take_while(|line| !line.is_empty());
        let names = lines.filter(|line| !line.starts_with("   "));
        let names = names.filter_map(|line| line.split_whitespace().next());
        Vec::from_iter(names.map(|name| format!("{parent}{name}")))
    };
    for command in [commands(""), commands("schema ")].concat() {
        let help = support::run(support::command().args(command.split(' ')).arg("-h")).stdout;
        let reads_nothing = ["completions", "schema list"].contains(&&*command);
        if help.contains("--output") && !reads_nothing {
            let is_called = CALLS.iter().any(|(call, _)| call.starts_with(&command));
            assert!(is_called, "`{command}` is not in CALLS");
        }
    }
}

#[test]
fn a_baseline_is_not_recorded_over_a_model_or_a_list() {
    let scratch = inputs();
    for input in ["part.stp", "list.txt", "stepwright.toml"] {
        let before = fs::read(scratch.path(input)).unwrap();
        let call = format!("check --files-from list.txt --update-baseline --baseline {input}");
        run_in(&scratch, &call).exits(2);
        assert!(fs::read(scratch.path(input)).unwrap() == before, "{input}");
    }
}

#[test]
fn an_unpacked_model_may_be_edited_in_place() {
    let scratch = inputs();
    run_in(&scratch, "stamp plate.stp -o plate.stp").exits(0);
    run_in(
        &scratch,
        "annotate plate.stp --with plate.toml -o plate.stp",
    )
    .exits(0);
    let text = fs::read_to_string(scratch.path("plate.stp")).unwrap();
    assert!(text.contains("volume measure") && text.contains("FLATNESS_TOLERANCE"));

    let packed = stepwright::StepFile::open(scratch.path("plate.zip")).unwrap();
    let refusal = packed.save(scratch.path("plate.zip")).unwrap_err();
    assert!(format!("{refusal:#}").contains("packed"));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    fn shell(scratch: &Scratch, script: &str) -> support::Run {
        let mut command = Command::new("sh");
        command.current_dir(scratch.root()).args(["-c", script]);
        support::run(command.env("S", support::binary()))
    }

    fn text(scratch: &Scratch, name: &str) -> String {
        fs::read_to_string(scratch.path(name)).unwrap()
    }

    #[test]
    fn a_redirected_input_is_an_input() {
        let scratch = inputs();
        shell(&scratch, r#""$S" measure - -o part.stp <part.stp"#).exits(2);
        assert_eq!(text(&scratch, "part.stp"), spacer());
    }

    #[test]
    fn descriptors_and_pipes_are_written_to_and_not_replaced() {
        let scratch = inputs();
        let report = run_in(&scratch, "measure part.stp").stdout;
        for script in [
            r#"{ echo first; "$S" measure part.stp -o /dev/stdout; echo last; } >log"#,
            r#"echo first >log; { "$S" measure part.stp -o /dev/fd/3; echo last >&3; } 3>>log"#,
            r#"{ echo first; "$S" measure part.stp -o /dev/stdout; echo last; } | cat >log"#,
            r#"mkfifo pipe; { echo first; cat pipe; echo last; } >log &
               "$S" measure part.stp -o pipe; wait"#,
        ] {
            shell(&scratch, script).exits(0);
            assert_eq!(
                text(&scratch, "log"),
                format!("first\n{report}last\n"),
                "{script}"
            );
        }
    }

    #[test]
    fn links_and_permissions_stay() {
        let scratch = inputs();
        let mode = |name| {
            fs::metadata(scratch.path(name))
                .unwrap()
                .permissions()
                .mode()
                & 0o777
        };
        symlink("new", scratch.path("dangling")).unwrap();
        shell(&scratch, r#"umask 027; "$S" measure part.stp -o dangling"#).exits(0);
        assert!(scratch.path("dangling").is_symlink());
        assert_eq!(mode("new"), 0o640);
        let report = text(&scratch, "new");

        let private = scratch.write("private", "earlier");
        fs::set_permissions(&private, PermissionsExt::from_mode(0o600)).unwrap();
        run_in(&scratch, "measure part.stp -o private").exits(0);
        assert_eq!(
            (mode("private"), text(&scratch, "private")),
            (0o600, report.clone())
        );

        fs::hard_link(scratch.write("one", "earlier"), scratch.path("two")).unwrap();
        run_in(&scratch, "measure part.stp -o one").exits(0);
        assert_eq!(text(&scratch, "two"), report);

        fs::set_permissions(&private, PermissionsExt::from_mode(0o400)).unwrap();
        let may_write = fs::File::options().write(true).open(&private).is_ok();
        run_in(&scratch, "measure part.stp -o private").exits(if may_write { 0 } else { 2 });
    }

    #[test]
    fn a_killed_run_leaves_the_earlier_output_and_nothing_else() {
        let scratch = inputs();
        let output = scratch.write("out/report.json", "earlier");
        shell(&scratch, "mkfifo slow.stp").exits(0);
        let mut command = support::command();
        command.current_dir(scratch.root());
        command.args(["check", "part.stp", "slow.stp", "--format", "json", "-o"]);
        let mut child = command.arg(&output).spawn().unwrap();
        // This returns once the run reads the pipe, by when it has begun its report.
        let pipe = fs::File::create(scratch.path("slow.stp")).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        drop(pipe);
        let folder = output.parent().unwrap();
        assert_eq!(folder.read_dir().unwrap().count(), 1);
        assert_eq!(text(&scratch, "out/report.json"), "earlier");
    }
}
