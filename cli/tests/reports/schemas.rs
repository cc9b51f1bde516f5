//! The schema store, and the choice of an edition.

use serde_json::Value;

use crate::support::{self, Run, exchange, stepwright};
use crate::workshop::{Workshop, assert_has, fixtures};

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// Runs with nothing on the search path.
fn offline(workshop: &Workshop, arguments: &str) -> Run {
    let mut command = workshop.command(arguments);
    support::run(
        command
            .env("STEPWRIGHT_SCHEMA_PATH", "")
            .env("NO_PROXY", "*"),
    )
}

fn engine(workshop: &Workshop, name: &str) -> Value {
    let list = offline(workshop, "schema list --format json")
        .exits(0)
        .json();
    let mut rows = list["schemas"].as_array().unwrap().iter();
    rows.find(|row| row["name"] == name).unwrap()["engine"].clone()
}

#[test]
fn without_a_schema_the_report_says_what_did_not_run_and_what_mends_it() {
    let workshop = Workshop::new();
    let report = offline(&workshop, "check faulty.stp").exits(3).stdout;
    assert!(report.starts_with("INCOMPLETE"), "{report}");
    let json = offline(&workshop, "check faulty.stp --format json").json();
    let file = &json["files"][0];
    assert_eq!(file["schema"]["declared"], "WORKSHOP");
    assert!(file["schema"]["used"].is_null() && file["schema"]["engine"].is_null());
    let reason = file["unchecked"][0]["reason"].as_str().unwrap();
    assert_has(reason, "all EXPRESS rules");
    assert_has(reason, "stepwright schema add");
    offline(&workshop, "check faulty.stp --only syntax").exits(0);
}

#[test]
fn an_added_schema_is_used_at_once() {
    let workshop = Workshop::new();
    std::fs::copy(fixtures().join("workshop.exp"), workshop.0.path("Shop.exp")).unwrap();
    offline(&workshop, "schema add Shop.exp").exits(0);
    assert_eq!(engine(&workshop, "shop"), "interpreted");
    assert_has(
        &offline(&workshop, "check faulty.stp").exits(1).stdout,
        "shop, interpreted",
    );
    offline(&workshop, "check faulty.stp --schema shop").exits(1);
}

#[test]
fn a_schema_that_is_broken_misnamed_or_unknown_is_refused() {
    let workshop = Workshop::new();
    workshop.0.write(
        "broken.exp",
        "SCHEMA s;\nENTITY e; a : nothing; END_ENTITY;\nEND_SCHEMA;",
    );
    workshop.0.write("ap242e2.exp", "SCHEMA s; END_SCHEMA;");
    for (arguments, cause) in [
        ("schema add broken.exp", "broken.exp:2"),
        ("check sound.stp --schema broken.exp", "broken.exp:2"),
        ("schema add ap242e2.exp", "does not have the hash"),
        (
            "schema add ap242e2.exp --name ../up",
            "cannot name a schema",
        ),
        ("check sound.stp --schema ap999", "schema list"),
        ("check sound.stp --schema absent.exp", "absent.exp"),
    ] {
        assert_has(&offline(&workshop, arguments).exits(2).stderr, cause);
    }
}

#[test]
fn a_pinned_edition_is_known_by_its_hash() {
    let Some(shared) = support::shared() else {
        return;
    };
    let workshop = Workshop::new();
    std::fs::copy(
        shared.join("schemas/ap224e3.exp"),
        workshop.0.path("saved.txt"),
    )
    .unwrap();
    assert_has(
        &offline(&workshop, "schema add saved.txt").exits(0).stdout,
        "ap224e3",
    );
    assert!(engine(&workshop, "ap224e3").is_string());
}

#[test]
fn another_edition_stands_in_but_does_not_pass_the_file() {
    let Some(shared) = support::shared() else {
        return;
    };
    let workshop = Workshop::new();
    if !engine(&workshop, "ap203e1").is_null() {
        return println!("skipped: ap203e1 is compiled in");
    }
    std::fs::copy(
        shared.join("schemas/ap203e2.exp"),
        workshop.0.path("e2.exp"),
    )
    .unwrap();
    offline(&workshop, "schema add e2.exp").exits(0);
    workshop
        .0
        .write("old.stp", exchange("CONFIG_CONTROL_DESIGN", ""));
    let json = offline(&workshop, "check old.stp --allow * --format json")
        .exits(3)
        .json();
    assert_eq!(json["files"][0]["schema"]["used"], "ap203e2");
    let reason = json["files"][0]["unchecked"][0]["reason"].as_str().unwrap();
    assert_has(reason, "stepwright schema fetch ap203e1");
}

#[test]
fn a_file_with_later_entities_is_told_the_edition_that_fits() {
    if support::shared().is_none() {
        return;
    }
    let scratch = support::Scratch::new();
    let declared = format!("{AP242} {{ 1 0 10303 442 1 1 4 }}");
    let schema = |data| {
        let path = scratch.write("part.stp", exchange(&declared, data));
        stepwright!("check", path, "--format", "json").json()["files"][0]["schema"].take()
    };
    let later = schema("#1=ANNOTATION_PLACEHOLDER_OCCURRENCE('',$,$,$,$);");
    assert_eq!(
        (&later["used"], &later["fits"]),
        (&"ap242e1".into(), &"ap242e2".into())
    );
    assert!(schema("#1=NO_SUCH_THING();").get("fits").is_none());
}

#[test]
fn the_interpreter_can_be_forced() {
    let Some(shared) = support::shared() else {
        return;
    };
    let path = shared.join("corpus/cax-if/io1-cm-214.stp");
    let usual = stepwright!("check", path, "--format", "json").json();
    let forced = stepwright!("check", path, "--format", "json", "--interpret").json();
    assert_eq!(forced["files"][0]["schema"]["engine"], "interpreted");
    assert_eq!(
        forced["files"][0]["findings"],
        usual["files"][0]["findings"]
    );
}

/// The first file's report, and the reasons for what it leaves unchecked.
#[track_caller]
fn checked(
    workshop: &Workshop,
    header: &str,
    data: &str,
    flags: &str,
    status: i32,
) -> (Value, String) {
    workshop.0.write("part.stp", exchange(header, data));
    let run = offline(
        workshop,
        format!("check part.stp --format json {flags}").trim(),
    );
    let file = run.exits(status).json()["files"][0].take();
    let reasons = file["unchecked"].to_string();
    (file, reasons)
}

/// A workshop whose store has these editions.
fn with_editions(names: &[&str]) -> Option<Workshop> {
    let (shared, workshop) = (support::shared()?, Workshop::new());
    for name in names {
        let text = std::fs::read(shared.join(format!("schemas/{name}.exp"))).unwrap();
        workshop
            .0
            .write(&format!(".cache/schemas-v1/{name}.exp"), text);
    }
    Some(workshop)
}

/// The text of an example with another `FILE_SCHEMA`, as `part.stp`.
fn redeclare(workshop: &Workshop, example: &str, header: &str, edit: (&str, &str)) {
    let text = std::fs::read_to_string(support::in_repository(example)).unwrap();
    let line = text
        .lines()
        .find(|it| it.starts_with("FILE_SCHEMA"))
        .unwrap();
    assert!(text.contains(edit.0));
    let text = text.replace(line, &format!("FILE_SCHEMA(('{header}'));"));
    workshop.0.write("part.stp", text.replace(edit.0, edit.1));
}

#[test]
fn an_unknown_version_is_incomplete_until_its_schema_is_added() {
    let Some(workshop) = with_editions(&["ap242e4"]) else {
        return;
    };
    let used = |version: &str, status| {
        let header = format!("{AP242} {{ 1 0 10303 442 {version} 1 4 }}");
        let (file, reasons) = checked(&workshop, &header, "", "--allow *", status);
        (file["schema"]["used"].as_str().unwrap().to_owned(), reasons)
    };
    assert_eq!([used("7", 0).0, used("4.0757", 0).0], ["ap242e4"; 2]);
    assert_has(&used("9", 3).1, "no known edition is");

    workshop
        .0
        .write("next.exp", format!("SCHEMA {AP242}; END_SCHEMA;"));
    offline(&workshop, "schema add next.exp").exits(0);
    assert_eq!([used("9", 0).0, used("7", 0).0], ["next", "ap242e4"]);
}

#[test]
fn the_entities_of_a_draft_are_not_the_fault_of_its_file() {
    let Some(workshop) = with_editions(&["ap214e3"]) else {
        return;
    };
    let example = "examples/spacer-ap214.stp";
    let context = ("=PRODUCT_CONTEXT(", "=MECHANICAL_CONTEXT(");
    for draft in [
        "AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }",
        "AP214IS",
    ] {
        redeclare(&workshop, example, draft, context);
        let report = offline(&workshop, "check part.stp --format json")
            .exits(3)
            .stdout;
        assert_has(
            &report,
            "draft of AP214 that the file declares, for which ap214e3 stood in",
        );
        assert_has(&report, "1 instance of MECHANICAL_CONTEXT");
        offline(&workshop, "check part.stp --profile exchange").exits(0);
    }
    redeclare(&workshop, example, "AUTOMOTIVE_DESIGN", context);
    offline(&workshop, "check part.stp").exits(1);

    // What feeds the shape and could not be checked is never passed.
    redeclare(&workshop, example, "AP214IS", ("=PLANE(", "=FLAT_SURFACE("));
    let run = offline(&workshop, "check part.stp --profile exchange --format json");
    assert_ne!(run.code, 0);
    assert_ne!(run.json()["files"][0]["usable"], true);
}

#[test]
fn every_name_in_the_header_counts() {
    let Some(workshop) = with_editions(&["ap203e1", "ap203e2"]) else {
        return;
    };
    let header = "CONFIG_CONTROL_DESIGN','SHAPE_APPEARANCE_LAYER_MIM";
    let (file, reasons) = checked(
        &workshop,
        header,
        "#1=COLOUR_RGB('',1.,0.,0.);",
        "--only schema",
        3,
    );
    assert_eq!(
        [&file["schema"]["used"], &file["schema"]["fits"]],
        ["ap203e1", "ap203e2"]
    );
    assert_has(&reasons, "COLOUR_RGB");
    assert_has(&reasons, "SHAPE_APPEARANCE_LAYER_MIM");

    workshop.0.write(
        "shop.exp",
        "SCHEMA shop; ENTITY bolt; END_ENTITY; END_SCHEMA;",
    );
    offline(&workshop, "schema add shop.exp").exits(0);
    checked(&workshop, "SHOP','SHOP", "#1=BOLT();", "", 0);
    assert_has(
        &checked(&workshop, "YARD','SHOP", "#1=BOLT();", "", 3).1,
        "'YARD'",
    );
    checked(&workshop, "SHOP','YARD", "#1=BOLT(1.);", "", 1);
}

#[test]
fn short_names_are_named_as_the_cause_and_read_with_their_table() {
    let workshop = Workshop::new();
    workshop.file(
        "short.stp",
        "#1=PRDCT('plate');\n#2=HL(#1,-5.,20.);\n#3=PTTRN('bolts',(#2));",
    );
    let file = workshop.check("short.stp", 3);
    assert_has(&file["unchecked"].to_string(), "short names");
    assert!(file["usable"].is_null());
    let header = "AUTOMOTIVE_DESIGN";
    workshop.0.write(
        "cad.stp",
        exchange(
            header,
            "#1=CRTPNT('',(0.,0.));#2=DRCTN('',(1.,0.));#3=VCTR('',#2,1.);",
        ),
    );
    assert_has(&workshop.run("measure cad.stp").stderr, "--short-names");

    workshop.0.write(
        "names.csv",
        "# A table\r\nPRODUCT,PRDCT,41\r\nhl hole\r\n\"PATTERN\";\"PTTRN\"\r\n",
    );
    let file = workshop.check("short.stp --short-names names.csv", 1);
    assert_eq!(file["findings"][0]["code"], "hole.wr1");
    workshop
        .0
        .write("names.csv", "PRODUCT,PRDCT\nPREDICATE,PRDCT");
    let refused = workshop
        .run("check short.stp --short-names names.csv")
        .exits(2);
    assert_has(&refused.stderr, "line 2");
}

#[cfg(feature = "download")]
mod fetching {
    use std::io::{BufRead, BufReader, Write};
    use std::net::{SocketAddr, TcpListener};
    use std::sync::mpsc::{Receiver, channel};

    use super::*;

    /// A workshop without AP224, a server on this machine that has it, and the paths that it is asked for.
    fn mirror() -> Option<(Workshop, SocketAddr, Receiver<String>)> {
        let schema = std::fs::read(support::shared()?.join("schemas/ap224e3.exp")).unwrap();
        let workshop = Workshop::new();
        if !engine(&workshop, "ap224e3").is_null() {
            println!("skipped: ap224e3 is compiled in");
            return None;
        }
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, (asked, paths)) = (listener.local_addr().unwrap(), channel());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let path = request[0].split(' ').nth(1).unwrap();
                let (status, body) = match path {
                    "/good/ap224e3.exp" => ("200 OK", &schema[..]),
                    "/cut/ap224e3.exp" => ("200 OK", &schema[..1000]),
                    _ => ("404 Not Found", &[][..]),
                };
                let _ = asked.send(path.to_owned());
                let head = format!(
                    "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
                stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
            }
        });
        Some((workshop, address, paths))
    }

    #[test]
    fn fetch_stores_only_what_has_the_pinned_hash_and_shows_no_password() {
        let Some((workshop, address, _)) = mirror() else {
            return;
        };
        let fetch = |folder| {
            let mirror = format!("http://me:sesame@{address}/{folder}");
            let run = offline(
                &workshop,
                &format!("schema fetch ap224e3 --mirror {mirror}"),
            );
            assert!(!format!("{run:?}").contains("sesame"), "{run:?}");
            run
        };
        assert_has(&fetch("absent").exits(2).stderr, "404");
        assert_has(&fetch("cut").exits(2).stderr, "not the pinned");
        assert!(engine(&workshop, "ap224e3").is_null());
        fetch("good").exits(0);
        assert_eq!(engine(&workshop, "ap224e3"), "interpreted");
        assert_has(&fetch("absent").exits(0).stdout, "already at hand");
    }

    #[test]
    fn check_fetches_what_its_files_need_once_and_only_when_told_to() {
        let Some((workshop, address, paths)) = mirror() else {
            return;
        };
        for name in ["a.stp", "b.stp"] {
            workshop
                .0
                .write(name, exchange("FEATURE_BASED_PROCESS_PLANNING", ""));
        }
        let check = |flag: &str, folder: &str| {
            let mut command = workshop.command(&format!("check a.stp b.stp {flag} --format json"));
            command.env(
                "STEPWRIGHT_SCHEMA_MIRROR",
                format!("http://{address}/{folder}"),
            );
            let report = support::run(command.env("NO_PROXY", "*")).json();
            let used = [0, 1].map(|file| report["files"][file]["schema"]["used"] == "ap224e3");
            (used, paths.try_iter().count())
        };
        assert_eq!(check("--no-config", "good"), ([false; 2], 0));
        assert_eq!(check("--fetch", "cut"), ([false; 2], 1));
        assert_eq!(check("--fetch", "good"), ([true; 2], 1));
        assert_eq!(check("--fetch", "good"), ([true; 2], 0));
    }
}
