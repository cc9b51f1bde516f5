//! What `annotate` writes, and what it refuses.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::support::{self, Scratch, in_repository, stepwright};
use crate::{callouts, findings, json, list, plate, script};

/// What the example lacks, and every protocol has a place for.
pub const MORE: &str = r#"
[[datum]]
label = "D"
on = "bore"

[[datum]]
label = "E"
on = "pin hole"

[[datum]]
label = "F"
on = "top"

[[target]]
label = "C2"
shape = "rectangle"
on = "left"
at = [0, 10, -13]
along = [0, 1, 0]
length = 8
width = 4

[[dimension]]
type = "distance"
from = "front"
to = "back"
limits = [59.9, 60.2]

[[dimension]]
type = "angle"
from = "base"
to = "front"
value = 90
plus_minus = 0.5
decimals = 1

[[tolerance]]
type = "surface_profile"
on = "pocket floor"
value = 0.4
datums = ["A", "D(M)"]

[[tolerance]]
type = "surface_profile"
on = "pocket floor"
value = 0.1
datums = ["A"]
composite = true

[[tolerance]]
type = "perpendicularity"
on = "pin hole"
value = 0.05
zone = "diameter"
projected = 10
datums = ["F"]

[[tolerance]]
type = "parallelism"
on = "back"
value = 0.15
datums = ["D-E"]

[[tolerance]]
type = "line_profile"
on = "top"
value = 0.3
plane = "centre plane"

[[tolerance]]
type = "straightness"
on = "back"
value = 0.02
per_length = 25
"#;

/// The example, relabelled as a file of each protocol.
pub fn protocols(scratch: &Scratch) -> Vec<(&'static str, PathBuf)> {
    let text = fs::read_to_string(plate()).unwrap();
    let schemas = [
        ("ap203e1", "CONFIG_CONTROL_DESIGN"),
        (
            "ap203e2",
            "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF",
        ),
        ("ap214", "AUTOMOTIVE_DESIGN"),
        (
            "ap242e1",
            "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
        ),
    ];
    let relabel = |(name, schema)| {
        (
            name,
            scratch.write(
                &format!("{name}.stp"),
                text.replace("CONFIG_CONTROL_DESIGN", schema),
            ),
        )
    };
    schemas.into_iter().map(relabel).collect()
}

pub fn annotate(file: &Path, spec: &str, scratch: &Scratch) -> PathBuf {
    let output = scratch.path("annotated.stp");
    stepwright!(
        "annotate",
        file,
        "--with",
        scratch.write("spec.toml", spec),
        "-o",
        output
    )
    .exits(0);
    output
}

pub fn example() -> String {
    fs::read_to_string(in_repository("examples/plate.toml")).unwrap()
}

/// The faces of the example that have a name.
fn faces(names: &[&str]) -> Vec<u64> {
    let text = fs::read_to_string(plate()).unwrap();
    let named = text.lines().filter(|line| {
        names
            .iter()
            .any(|name| line.contains(&format!("FACE('{name}'")))
    });
    named
        .map(|line| line[1..line.find('=').unwrap()].parse().unwrap())
        .collect()
}

#[test]
fn every_protocol_reads_back_the_same() {
    let scratch = Scratch::new();
    let expect = |rows: &[(&str, &[&str])]| {
        rows.iter()
            .map(|(text, names)| (text.to_string(), faces(names)))
            .collect::<Vec<_>>()
    };
    for (name, file) in protocols(&scratch) {
        let pmi = json("pmi", &annotate(&file, &(example() + MORE), &scratch));
        let mut datums = callouts(&pmi, "datums");
        datums.retain(|(label, _)| label != "D-E");
        assert_eq!(
            datums,
            expect(&[
                ("A", &["base"]),
                ("B", &["front"]),
                ("C", &["left"]),
                ("D", &["bore"]),
                ("E", &["pin hole"]),
                ("F", &["top"])
            ]),
            "{name}"
        );
        assert_eq!(
            callouts(&pmi, "datum_targets"),
            expect(&[("C1 ⌀6", &["left"]), ("C2 8×4", &["left"])]),
            "{name}"
        );
        assert_eq!(
            pmi["datum_targets"][0]["position"],
            json!([0.0, 30.0, -13.0])
        );
        assert_eq!(pmi["datum_targets"][0]["axis"], json!([-1.0, 0.0, 0.0]));
        let dimensions = expect(&[
            ("⌀12 H7", &["bore"]),
            ("⌀8 +0.05/-0", &["pin hole"]),
            ("20 ±0.1", &["base", "top"]),
            ("[18]", &["front"]),
            ("59.9-60.2", &["front", "back"]),
            ("90.0° ±0.5°", &["base", "front"]),
        ]);
        assert_eq!(callouts(&pmi, "dimensions"), dimensions, "{name}");
        let tolerances = expect(&[
            ("⏥ | 0.05", &["base"]),
            ("⟂ | 0.1 | A", &["front"]),
            ("⌖ | ⌀0.2 Ⓜ | A | B | C", &["bore", "pin hole"]),
            ("⌓ | 0.4 | A | D Ⓜ", &["pocket floor"]),
            ("⌓ | 0.1 | A", &["pocket floor"]),
            ("⟂ | ⌀0.05 Ⓟ 10 | F", &["pin hole"]),
            ("∥ | 0.15 | D-E", &["back"]),
            ("⌒ | 0.3", &["top"]),
            ("⏤ | 0.02 / 25", &["back"]),
        ]);
        assert_eq!(callouts(&pmi, "tolerances"), tolerances, "{name}");
        assert_eq!(
            pmi["tolerances"][3]["below"],
            pmi["tolerances"][4]["instance"]
        );
        assert_eq!(
            callouts(&pmi, "surface_textures"),
            expect(&[("Ra 0.8 µm", &["bore"]), ("Rz 16 µm", &["pocket floor"])]),
            "{name}"
        );
        assert_eq!(pmi["not_understood"], json!([]), "{name}");
    }
}

#[track_caller]
fn assert_no_new_finding(before: &Path, after: &Path) {
    let (Some(old), Some(mut new)) = (findings(before), findings(after)) else {
        return;
    };
    new.retain(|code, count| *count > old.get(code).copied().unwrap_or(0));
    // This rule of AP203 edition 2 is false for every datum that is written as the practice says.
    if fs::read_to_string(after)
        .unwrap()
        .contains("AP203_CONFIGURATION")
    {
        new.remove("datum.wr1");
    }
    assert!(new.is_empty(), "{}: {new:?}", before.display());
}

#[test]
fn it_adds_no_finding() {
    let scratch = Scratch::new();
    for (name, file) in protocols(&scratch) {
        assert_no_new_finding(&file, &annotate(&file, &example(), &scratch));
        // AP214 has a rule that no common datum can keep, and one that no line profile can.
        let more = if name == "ap214" {
            let more = MORE.replace("D-E", "B").replace("line_", "surface_");
            more.replace("plane = \"centre plane\"", "")
        } else {
            MORE.to_owned()
        };
        assert_no_new_finding(&file, &annotate(&file, &(example() + &more), &scratch));
    }
}

#[test]
fn what_only_ap242_has_is_written_there_and_refused_elsewhere() {
    let scratch = Scratch::new();
    let spec = "unit = 'inch'\n\
        [[tolerance]]\ntype = 'surface_profile'\non = 'top'\nvalue = 0.02\nunequal = 0.005\nmodifiers = ['F']\n\
        [[tolerance]]\ntype = 'flatness'\non = 'base'\nvalue = 0.001\nper_area = [1, 2]\n\
        [[tolerance]]\ntype = 'position'\non = 'bore'\nvalue = 0\nmodifiers = ['M']\nmaximum = 0.01\n";
    let output = annotate(&plate(), spec, &scratch);
    assert_no_new_finding(&plate(), &output);
    let tolerances = &json("pmi", &output)["tolerances"];
    assert_eq!(
        (&tolerances[0]["magnitude"], &tolerances[0]["displacement"]),
        (&json!(0.508), &json!(0.127))
    );
    assert_eq!(tolerances[1]["per_unit"]["second_size"], 50.8);
    assert_eq!(tolerances[2]["maximum"], 0.254);

    let run = stepwright!(
        "annotate",
        protocols(&scratch)[2].1,
        "--with",
        scratch.path("spec.toml"),
        "-o",
        output
    )
    .exits(2);
    assert!(
        run.stderr
            .contains("line 2: AP214 has no place for the modifier 'free state'"),
        "{}",
        run.stderr
    );
}

#[test]
fn it_builds_on_the_pmi_that_a_file_has() {
    let scratch = Scratch::new();
    let first = scratch.path("first.stp");
    fs::rename(annotate(&plate(), &example(), &scratch), &first).unwrap();
    let second = annotate(&first, MORE, &scratch);
    assert_no_new_finding(&plate(), &second);
    assert_eq!(list(&json("pmi", &second)["tolerances"]).len(), 9);
}

/// A datum, a tolerance and a roughness on the first two faces of any file.
pub fn generic_spec(file: &Path) -> String {
    let features = json("features", file);
    let planes = list(&features["features"])
        .iter()
        .filter(|feature| feature["type"] == "planar_face");
    let faces: Vec<&Value> = planes.map(|feature| &feature["faces"][0]).collect();
    format!(
        "[[datum]]\nlabel = 'ZZ'\non = {0}\n[[tolerance]]\ntype = 'flatness'\non = {0}\nvalue = 0.05\n\
         [[tolerance]]\ntype = 'surface_profile'\non = {1}\nvalue = 0.5\ndatums = ['ZZ']\n[[roughness]]\non = {1}\nvalue = 3.2\n",
        faces[0], faces[1]
    )
}

#[test]
fn it_adds_no_finding_to_real_files() {
    let Some(shared) = support::shared() else {
        return;
    };
    let scratch = Scratch::new();
    for name in [
        "vendors/ap203_example.stp",
        "vendors/cube-in.step",
        "nist/nist_ctc_01_asme1_ap203.stp",
        "nist/nist_ctc_01_asme1_ap242-e1.stp",
        "nist-guid/NX_Plate_w_Hole_UUIDS_Rev_0.0.stp",
    ] {
        let file = shared.join("corpus").join(name);
        assert_no_new_finding(&file, &annotate(&file, &generic_spec(&file), &scratch));
    }
}

#[test]
fn opencascade_sees_the_datums_and_tolerances() {
    let scratch = Scratch::new();
    for (name, file) in protocols(&scratch) {
        let output = annotate(&file, &example(), &scratch);
        let Some(run) = script("seen.py", &[output.as_ref()]) else {
            return;
        };
        let seen = run.json();
        // Before AP242, it reads no datum that only targets establish.
        let datums = match name {
            "ap203e2" | "ap214" => json!(["A", "B"]),
            _ => json!(["A", "B", "C"]),
        };
        assert_eq!(seen["datums"], datums, "{name}");
        assert_eq!(
            seen["tolerances"],
            json!(["flatness", "perpendicularity", "position"]),
            "{name}"
        );
    }
}

#[test]
fn a_fault_is_refused_with_its_line_and_nothing_is_written() {
    let scratch = Scratch::new();
    let output = scratch.write("out.stp", "earlier");
    let datum = "[[datum]]\nlabel = 'A'\non = 'base'\n";
    let tolerance = |kind: &str, on: &str, rest: &str| {
        format!("{datum}[[tolerance]]\ntype = '{kind}'\non = '{on}'\nvalue = 0.1\n{rest}")
    };
    let cases = [
        ("version = 2\nnew = 1".to_owned(), 1, "only version 1"),
        ("\n[[datum]\n".to_owned(), 2, "]"),
        (
            format!("{datum}colour = 'red'"),
            4,
            "unknown field `colour`",
        ),
        (
            datum.replace("'base'", "99999"),
            3,
            "no face or edge #99999",
        ),
        (datum.replace("'base'", "7"), 3, "#7 PRODUCT is not a face"),
        (datum.replace("base", "lid"), 3, "named 'lid'"),
        (datum.repeat(2), 5, "already has a datum A"),
        (
            tolerance("flatness", "top", "datums = ['A']"),
            8,
            "flatness takes no datum",
        ),
        (
            tolerance("parallelism", "top", ""),
            4,
            "takes 1 to 3 datums",
        ),
        (
            tolerance("parallelism", "top", "datums = ['Q']"),
            8,
            "no datum Q",
        ),
        (
            tolerance("parallelism", "base", "datums = ['A']"),
            8,
            "the toleranced feature itself",
        ),
        (
            tolerance("position", "bore", "datums = [\n'A',\n'A']"),
            10,
            "twice",
        ),
        (
            tolerance("cylindricity", "bore", "modifiers = ['M']"),
            8,
            "no material condition",
        ),
        (
            tolerance("flatness", "top", "zone = 'diameter'"),
            8,
            "cannot have `zone`",
        ),
        (tolerance("flatness", "bore", ""), 4, "which is cylindrical"),
        (
            tolerance("flatness", "top", "").replace("0.1", "-1"),
            7,
            "above zero",
        ),
        (
            tolerance("flatness", "top", "").replace("0.1", "nan"),
            7,
            "finite",
        ),
        (tolerance("wobble", "top", ""), 5, "unknown type"),
        (
            "[[dimension]]\ntype = 'diameter'\non = 'bore'\nvalue = 14".to_owned(),
            1,
            "12",
        ),
        (
            format!(
                "{datum}[[target]]\nlabel = 'A1'\nshape = 'point'\non = 'base'\nat = [5, 5, 0]"
            ),
            8,
            "20.000 mm from",
        ),
    ];
    for (spec, line, cause) in cases {
        let run = stepwright!(
            "annotate",
            plate(),
            "--with",
            scratch.write("spec.toml", &spec),
            "-o",
            output
        )
        .exits(2);
        assert!(
            run.stderr.contains(&format!("spec.toml, line {line}: ")) && run.stderr.contains(cause),
            "{spec}\n{}",
            run.stderr
        );
    }
    assert_eq!(fs::read_to_string(output).unwrap(), "earlier");
}
