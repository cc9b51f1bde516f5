//! The human report, `explain`, and how the binary behaves in a shell.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::support::{self, exchange};
use crate::workshop::{Workshop, assert_has};

#[test]
fn the_report_opens_with_the_verdict() {
    let workshop = Workshop::new();
    let passed = workshop.run("check sound.stp").exits(0).stdout;
    assert!(
        passed.starts_with("PASS  sound.stp: no errors\n"),
        "{passed}"
    );
    assert_has(
        &passed,
        "workshop, interpreted: 5 rules evaluated, 0 unevaluated",
    );
    let failed = workshop.run("check faulty.stp").exits(1).stdout;
    assert!(
        failed.starts_with("FAIL  faulty.stp: 3 errors\n"),
        "{failed}"
    );
}

#[test]
fn a_rule_is_shown_with_its_count_text_place_and_reason() {
    let report = Workshop::new().run("check faulty.stp").exits(1).stdout;
    for part in [
        "2×  hole.wr1",
        "diameter > 0.0",
        "#2, line 9",
        "#2=HOLE(#1,-5.,20.);",
        "#3, line 10",
    ] {
        assert_has(&report, part);
    }
    let reasons: Vec<_> = report.split("  why ").skip(1).collect();
    assert_has(reasons[0].split("\n\n").next().unwrap(), "-5");
    // The member of the QUERY that is at fault.
    assert_has(reasons[1], "#4");
    assert_has(reasons[1], "h.diameter > 50.0 is TRUE");
}

#[test]
fn rules_that_the_same_instances_break_are_one_cause() {
    let workshop = Workshop::new();
    workshop.file("a.stp", "#1=PRODUCT('p');#2=SHIM(-1.);#3=SHIM(-2.);");
    assert_has(
        &workshop.run("check a.stp").stdout,
        "2×  shim.wr1, wr2  [model]\n",
    );
    workshop.file("b.stp", "#1=PRODUCT('p');#2=SHIM(-1.);#3=SHIM(0.);");
    assert_has(
        &workshop.run("check b.stp").stdout,
        "1×  shim.wr2  [model]\n",
    );
}

#[test]
fn any_number_of_causes_fits_on_a_page_and_verbose_lists_them_all() {
    let workshop = Workshop::new();
    for causes in [5, 9, 20, 35, 120] {
        let entities = (1..=causes).map(|n| format!("ENTITY e{n}; a:REAL; WHERE a>0; END_ENTITY;"));
        let schema = format!("SCHEMA s; {} END_SCHEMA;", entities.collect::<String>());
        workshop.0.write("s.exp", schema);
        let data: String = (1..=causes).map(|n| format!("#{n}=E{n}(-1.);\n")).collect();
        workshop.0.write("many.stp", exchange("S", &data));
        let page = workshop
            .run("check many.stp --schema s.exp")
            .exits(1)
            .stdout;
        assert!(page.lines().count() <= 60, "{page}");
        assert_eq!(
            page.contains("more causes"),
            page.matches("1×").count() < causes
        );
        let full = workshop.run("check many.stp --schema s.exp -v").stdout;
        assert_eq!(full.matches("1×").count(), causes);
    }
}

#[test]
fn input_that_is_not_step_is_named_for_what_it_is() {
    let workshop = Workshop::new();
    let binary: Vec<u8> = (0..=255).cycle().take(4000).collect();
    for (content, cause) in [
        (&b""[..], "empty"),
        (&binary[..], "not a STEP Part 21 file"),
        (b"Dear supplier,\nplease find attached", "line 1"),
        (b"solid cube\nfacet normal 0 0 1\nouter loop\n", "STL"),
    ] {
        workshop.0.write("bad.stp", content);
        let report = workshop.run("check bad.stp").exits(2).stdout;
        assert!(report.starts_with("UNREADABLE  bad.stp: "), "{report}");
        assert_has(&report, cause);
    }
    assert_has(
        &workshop.run("check absent.stp").exits(2).stdout,
        "absent.stp",
    );
}

#[test]
fn a_truncated_file_has_one_finding_with_its_line() {
    let workshop = Workshop::new();
    let whole = exchange(
        "WORKSHOP",
        "#9=PRODUCT('a');\n#2=HOLE(#1,5.,20.);\n#1=PRODUCT('plate');",
    );
    workshop
        .0
        .write("cut.stp", &whole[..whole.find("#1=PRO").unwrap()]);
    let file = workshop.check("cut.stp", 1);
    assert_eq!(file["findings"].as_array().unwrap().len(), 1, "{file}");
    assert_eq!(file["findings"][0]["code"], "syntax.truncated");
    assert!(file["findings"][0]["line"].as_u64() >= Some(9));
}

#[test]
fn colour_follows_the_environment() {
    let workshop = Workshop::new();
    let coloured = |variables: &[&str]| {
        let mut command = workshop.command("check faulty.stp");
        command.envs(variables.iter().map(|name| (name, "1")));
        support::run(&mut command).stdout.contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let workshop = Workshop::new();
    let holes: String = (2..3000)
        .map(|n| format!("#{n}=HOLE(#1,-1.,1.);\n"))
        .collect();
    workshop.file("long.stp", &format!("#1=PRODUCT('p');{holes}"));
    for format in ["human -v", "json", "sarif"] {
        let mut command = workshop.command(&format!("check long.stp --format {format}"));
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut first = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut first)
            .unwrap();
        let mut complaint = String::new();
        child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut complaint)
            .unwrap();
        assert_eq!(
            (child.wait().unwrap().code(), &*complaint),
            (Some(1), ""),
            "{format}"
        );
    }
}

#[test]
fn a_report_never_replaces_its_input() {
    let workshop = Workshop::new();
    assert_has(
        &workshop
            .run("check sound.stp -o ./sound.stp")
            .exits(2)
            .stderr,
        "overwritten",
    );
    assert_has(
        &workshop
            .run("check sound.stp -o no/such.txt")
            .exits(2)
            .stderr,
        "no folder",
    );
    assert_eq!(
        workshop
            .run("check sound.stp -o report.txt")
            .exits(0)
            .stdout,
        ""
    );
    assert_has(
        &std::fs::read_to_string(workshop.0.path("report.txt")).unwrap(),
        "PASS",
    );
}

#[test]
fn timings_name_the_stages_and_the_slowest_rules() {
    let workshop = Workshop::new();
    let report = workshop.run("check sound.stp --timings").stdout;
    for part in [
        "ms  load",
        "ms  rules",
        "ms  properties",
        "ms  total",
        "ms  hole.wr1",
    ] {
        assert_has(&report, part);
    }
    assert_eq!(
        workshop.check("sound.stp --timings", 0)["timings"]["stages"][0]["name"],
        "load"
    );
    assert!(workshop.check("sound.stp", 0).get("timings").is_none());
}

#[test]
fn explain_gives_a_rules_text_or_a_checks_meaning() {
    let workshop = Workshop::new();
    let rule = workshop
        .run("explain HOLE.wr2 --schema workshop")
        .exits(0)
        .stdout;
    assert_has(&rule, "depth <= 10.0 * ABS(diameter)");
    let check = workshop
        .run("explain structure.dangling_reference")
        .exits(0)
        .stdout;
    assert_has(&check, "ISO 10303");
    assert_has(
        &workshop.run("explain hole.wr3").exits(2).stderr,
        "did you mean `hole.wr1`",
    );
    let all = workshop.run("explain hole --format json").exits(0).json();
    assert_eq!(all["codes"].as_array().unwrap().len(), 2);
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let workshop = Workshop::new();
    for command in [
        "--help",
        "check --help",
        "explain --help",
        "schema fetch --help",
    ] {
        assert_has(&workshop.run(command).exits(0).stdout, "Examples:");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(
            &workshop
                .run(&format!("completions {shell}"))
                .exits(0)
                .stdout,
            "baseline",
        );
    }
    assert_has(&workshop.run("inspect").exits(2).stderr, "Usage");
}
