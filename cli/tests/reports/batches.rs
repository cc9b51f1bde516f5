//! Many files in one run.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::support::{self, Run, exchange};
use crate::workshop::{FAULTY, SOUND, Workshop, assert_has};

fn archive() -> Workshop {
    let workshop = Workshop::new();
    workshop.file("archive/a.stp", SOUND);
    workshop.0.write("archive/b.STEP", [0, 1, 2, 3]);
    workshop.file("archive/deep/er/c.p21", FAULTY);
    workshop.file("archive/e.stp", SOUND);
    workshop.0.write("archive/notes.txt", "not a STEP file");
    workshop
}

/// Each line of JSON Lines as `path verdict`.
fn verdicts(run: &Run) -> Vec<String> {
    let files = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let text = |value: &Value| value.as_str().unwrap().replace('\\', "/");
    files
        .map(|file| format!("{} {}", text(&file["path"]), text(&file["verdict"])))
        .collect()
}

#[test]
fn a_bad_file_does_not_stop_a_folder() {
    let workshop = archive();
    assert_eq!(
        verdicts(&workshop.run("check archive --format jsonl").exits(2)),
        [
            "archive/a.stp pass",
            "archive/b.STEP unreadable",
            "archive/deep/er/c.p21 fail",
            "archive/e.stp pass"
        ]
    );
    let report = workshop.run("check archive").exits(2).stdout;
    assert_has(&report, "4 files: 2 passed, 1 failed, 1 unreadable");
    assert_has(&report, "2×  hole.wr1");
    assert!(!report.contains("diameter > 0.0"));
    assert_has(&workshop.run("check archive -v").stdout, "diameter > 0.0");
}

#[test]
fn the_status_is_that_of_the_worst_file() {
    let workshop = Workshop::new();
    workshop
        .0
        .write("foreign.stp", exchange("ELSEWHERE", "#1=THING();"));
    workshop.run("check sound.stp foreign.stp").exits(3);
    workshop
        .run("check foreign.stp faulty.stp sound.stp")
        .exits(1);
}

#[test]
fn a_folder_without_step_files_is_a_wrong_call() {
    let workshop = Workshop::new();
    workshop.0.write("papers/notes.txt", "");
    assert_has(
        &workshop.run("check papers").exits(2).stderr,
        "no STEP file in papers",
    );
}

#[test]
fn files_come_from_a_list_or_from_standard_input() {
    let workshop = Workshop::new();
    let expected = ["sound.stp pass", "faulty.stp fail"];
    for list in ["sound.stp\r\n\r\nfaulty.stp", "sound.stp\0faulty.stp\0"] {
        let list = workshop.0.write("list", list);
        assert_eq!(
            verdicts(&workshop.run("check --format jsonl --files-from list")),
            expected
        );
        let mut piped = workshop.command("check --format jsonl --files-from -");
        assert_eq!(
            verdicts(&support::run(piped.stdin(File::open(list).unwrap()))),
            expected
        );
    }
    let mut piped = workshop.command("check - --format jsonl");
    piped.stdin(File::open(workshop.0.path("faulty.stp")).unwrap());
    assert_eq!(verdicts(&support::run(&mut piped)), ["- fail"]);
    workshop.run("check - --files-from -").exits(2);
}

#[test]
fn shards_hold_each_file_once() {
    let workshop = archive();
    let shard = |i| verdicts(&workshop.run(&format!("check archive --format jsonl --shard {i}/3")));
    let mut dealt = [shard(1), shard(2), shard(3)].concat();
    dealt.sort();
    assert_eq!(
        dealt,
        verdicts(&workshop.run("check archive --format jsonl"))
    );
    let empty = workshop
        .run("check archive --shard 9/9 --format json")
        .exits(0);
    assert_eq!(empty.json()["files"], serde_json::json!([]));
    for wrong in ["0/3", "4/3", "1/0", "3"] {
        workshop
            .run(&format!("check archive --shard {wrong}"))
            .exits(2);
    }
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let workshop = Workshop::new();
    for n in 0..300 {
        workshop.file(
            &format!("many/{n}.stp"),
            if n % 3 == 0 { FAULTY } else { SOUND },
        );
    }
    let report = |jobs| {
        workshop
            .run(&format!("check many --format json -j {jobs}"))
            .exits(1)
    };
    let alone = report(1);
    assert_eq!(alone.json()["files"].as_array().unwrap().len(), 300);
    assert_eq!(alone.stdout, report(4).stdout);
}

#[test]
fn a_line_is_written_before_the_next_file_has_arrived() {
    let workshop = Workshop::new();
    let mut command = workshop.command("check sound.stp - --format jsonl");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (send, lines) = std::sync::mpsc::channel();
    let output = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || output.lines().try_for_each(|line| send.send(line.unwrap())));
    let first = lines.recv_timeout(std::time::Duration::from_secs(60));
    let faulty = fs::read(workshop.0.path("faulty.stp")).unwrap();
    child.stdin.take().unwrap().write_all(&faulty).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_has(&first.unwrap(), "sound.stp");
}

#[cfg(unix)]
#[test]
fn a_link_back_to_its_folder_is_not_followed() {
    let workshop = archive();
    std::os::unix::fs::symlink("..", workshop.0.path("archive/deep/up")).unwrap();
    assert_eq!(
        verdicts(&workshop.run("check archive --format jsonl")).len(),
        4
    );
}

#[cfg(target_os = "linux")]
#[test]
fn only_a_terminal_gets_a_progress_bar() {
    let workshop = archive();
    assert_eq!(workshop.run("check archive").stderr, "");
    let Some(mut python) = support::python() else {
        return;
    };
    let check = workshop.command("check archive -o report.txt");
    python.args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])"]);
    python
        .arg(check.get_program())
        .args(check.get_args())
        .current_dir(workshop.0.root());
    python.envs(
        check
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    assert_has(
        &support::run(python.env("TERM", "xterm")).stdout,
        "/4 files",
    );
}
