//! Levels, stages, thresholds and limits, from flags and from `stepwright.toml`.

use serde_json::json;

use crate::support;
use crate::workshop::{Workshop, assert_has, listed};

#[test]
fn findings_are_allowed_warned_of_or_denied() {
    let workshop = Workshop::new();
    let file = workshop.check("faulty.stp --allow hole.* --warn pattern.wr1", 0);
    assert_eq!(listed(&file["findings"]), ["warning pattern.wr1 #5"]);
    assert_eq!(file["allowed"], 2);
    // The most exact pattern wins, wherever it stands.
    let file = workshop.check("faulty.stp --deny pattern.wr1 --allow where,*.wr1", 1);
    assert_eq!(listed(&file["findings"]), ["error pattern.wr1 #5"]);
    assert_has(
        &workshop.run("check faulty.stp --allow a/b").exits(2).stderr,
        "not a code",
    );
}

#[test]
fn warnings_can_be_denied() {
    let workshop = Workshop::new();
    workshop.file("loose.stp", "#1=PRODUCT('p');#2=HOLE(#1,.5,1.);");
    workshop.check("loose.stp", 0);
    workshop.check("loose.stp --deny warnings", 1);
    workshop.check("loose.stp --deny warnings --warn syntax.real_form", 0);
}

#[test]
fn the_nearest_configuration_applies_and_flags_beat_it() {
    let workshop = Workshop::new();
    workshop.0.write(
        "stepwright.toml",
        "format = 1\n[findings]\nwarn = ['hole.wr1', 'pattern']",
    );
    workshop.check("faulty.stp", 0);
    assert_has(&workshop.run("check faulty.stp").stdout, "stepwright.toml");
    workshop.check("faulty.stp --deny *", 1);
    workshop.check("faulty.stp --no-config", 1);

    let below = workshop.0.write("below/stepwright.txt", "");
    let mut command = workshop.command("check ../faulty.stp");
    support::run(command.current_dir(below.parent().unwrap())).exits(0);
}

#[test]
fn a_configuration_beside_the_file_does_not_apply() {
    let workshop = Workshop::new();
    workshop.file("delivery/part.stp", crate::workshop::FAULTY);
    workshop
        .0
        .write("delivery/stepwright.toml", "[findings]\nallow = ['*']");
    workshop.check("delivery/part.stp", 1);
    workshop.check("delivery/part.stp --config delivery/stepwright.toml", 0);
}

#[test]
fn a_wrong_configuration_is_refused_with_its_cause() {
    let workshop = Workshop::new();
    for (text, cause) in [
        ("[findings]\nalow = []", "line 2"),
        ("format = 2\nnovelty = true", "has format 2"),
        ("[thresholds]\nsize = { yellow = 0.5 }", "yellow <= red"),
        ("[thresholds]\nweight = 1", "weight"),
        ("[input]\nmax-file-size = 'huge'", "500MB"),
    ] {
        workshop.0.write("stepwright.toml", text);
        let message = workshop.run("check sound.stp").exits(2).stderr;
        assert_has(&message, "stepwright.toml");
        assert_has(&message, cause);
    }
}

#[test]
fn thresholds_move_the_grades() {
    let Some(shared) = support::shared() else {
        return;
    };
    let workshop = Workshop::new();
    let source = shared.join("corpus/cax-if/sg1-c5-214.stp");
    std::fs::copy(source, workshop.0.path("part.stp")).unwrap();
    let grade = |arguments: &str, status| {
        let file = workshop.check(&format!("part.stp --only properties{arguments}"), status);
        let mut properties = file["properties"].as_array().unwrap().iter();
        properties.find(|it| it["kind"] == "volume").unwrap()["grade"].clone()
    };
    assert_eq!(grade("", 0), "green");
    workshop
        .0
        .write("stepwright.toml", "[thresholds]\nsize.yellow = 0");
    assert_eq!(grade("", 0), "yellow");
    assert_eq!(grade(" --threshold size.red=0", 1), "red");
}

#[test]
fn only_the_stages_asked_for_run() {
    let workshop = Workshop::new();
    let file = workshop.check("faulty.stp --only syntax,pmi", 0);
    assert_eq!(file["stages"], json!(["syntax", "pmi"]));
    assert_eq!(file["rules"]["evaluated"], 0);
    // What a syntax error hides has not passed.
    workshop.file("torn.stp", "#1=PRODUCT('p');#2=HOLE(#1,;");
    assert_eq!(
        workshop.check("torn.stp --only pmi", 3)["findings"],
        json!([])
    );
}

#[test]
fn a_limit_refuses_and_names_the_flag_that_raises_it() {
    let workshop = Workshop::new();
    let refusal = workshop
        .run("check sound.stp --max-file-size 100")
        .exits(2)
        .stdout;
    assert_has(&refusal, "--max-file-size raises the limit");
    workshop
        .0
        .write("stepwright.toml", "[input]\nmax-file-size = '0.1kB'");
    workshop.check("sound.stp", 2);
    workshop.check("sound.stp --max-file-size 1MiB", 0);
}

#[test]
fn a_rule_that_passes_a_limit_is_unevaluated_and_not_passed() {
    let workshop = Workshop::new();
    workshop.file("coil.stp", "#1=PRODUCT('p');#2=SPRING(100);");
    workshop.check("coil.stp", 0);
    let file = workshop.check("coil.stp --max-recursion 50", 3);
    assert_eq!(file["rules"]["unevaluated"], 1);
    assert_eq!(file["unevaluated"][0]["code"], "spring.wr1");
    workshop.file("endless.stp", "#1=PRODUCT('p');#2=SPRING(-1);");
    for limit in ["", " --max-recursion 4000000000"] {
        let file = workshop.check(&format!("endless.stp{limit}"), 3);
        assert_eq!(listed(&file["findings"]), ["warning rules.limit #2"]);
    }
}
