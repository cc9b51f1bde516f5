//! References to other files, as other machines write them and as they are sent.

use std::io::{Cursor, Write};

use serde_json::Value;

use crate::support::{Scratch, exchange};
use crate::{run_in, spacer};

/// A product whose shape is in the named file, with the volume of the spacer.
pub fn assembly_of(name: &str) -> String {
    let name = name.replace('\\', r"\\");
    let data = format!(
        "#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=PRODUCT('top','top','',(#3));
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT_DEFINITION_FORMATION('','',#2);
#5=PRODUCT_DEFINITION('','',#4,#6);
#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#7=PRODUCT_DEFINITION_SHAPE('','',#5);
#8=DOCUMENT_TYPE('geometry');
#9=DOCUMENT_FILE('{name}','','',#8,'',$);
#10=APPLIED_DOCUMENT_REFERENCE(#9,'',(#5));
#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#12=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#11))REPRESENTATION_CONTEXT('',''));
#13=PROPERTY_DEFINITION('geometric validation property','volume',#7);
#14=PROPERTY_DEFINITION_REPRESENTATION(#13,#15);
#15=REPRESENTATION('volume',(#16),#12);
#16=MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(2827.433388),#17);
#17=DERIVED_UNIT((#18));
#18=DERIVED_UNIT_ELEMENT(#11,3.);"
    );
    exchange("AUTOMOTIVE_DESIGN", &data)
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(*name, options).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[track_caller]
fn check(scratch: &Scratch, arguments: &str, status: i32) -> Value {
    let run = run_in(scratch, &format!("check --format json {arguments}"));
    run.exits(status).json()["files"][0].take()
}

#[test]
fn a_part_is_found_beside_its_parent_in_a_folder_and_in_a_zip_file() {
    let (scratch, part) = (Scratch::new(), spacer());
    scratch.write("sent/parts/spacer.stp", &part);
    for name in [
        r"Parts\Spacer.STP",
        "./parts/spacer.stp",
        r"C:\work\PARTS\spacer.stp",
        r"\\server\share\parts\spacer.stp",
        "/home/someone/parts/spacer.stp",
    ] {
        let top = assembly_of(name);
        scratch.write("sent/top.stp", &top);
        let members = [
            ("a/parts/spacer.stp", part.as_bytes()),
            ("a/top.stp", top.as_bytes()),
        ];
        scratch.write("sent.zip", zip(&members));
        for file in ["sent/top.stp", "sent.zip"] {
            let report = check(&scratch, &format!("{file} --only properties"), 0);
            assert_eq!(
                report["properties"][0]["grade"], "green",
                "{name} in {file}"
            );
        }
    }
}

#[test]
fn no_spelling_leads_out_of_the_folder_or_back_to_the_parent() {
    let (scratch, part) = (Scratch::new(), spacer());
    let outside = scratch.write("spacer.stp", &part).display().to_string();
    for name in [
        &outside,
        r"..\SPACER.stp",
        "/x/../spacer.stp",
        r"C:..\spacer.stp",
        r"\\server\..\spacer.stp",
        "/elsewhere/top.stp",
    ] {
        let top = assembly_of(name);
        scratch.write("sent/top.stp", &top);
        let members = [
            ("spacer.dat", part.as_bytes()),
            ("a/top.stp", top.as_bytes()),
        ];
        scratch.write("sent/top.zip", zip(&members));
        for file in ["sent/top.stp", "sent/top.zip"] {
            // Beside the zip file there is a `top.stp` that is not the parent.
            if file.ends_with("zip") && name.ends_with("top.stp") {
                continue;
            }
            let report = check(&scratch, &format!("{file} --only properties"), 3);
            let code = &report["findings"][0]["code"];
            assert_eq!(code, "properties.external_refused", "{name} in {file}");
        }
    }
}

#[test]
fn a_cycle_inside_a_zip_file_is_an_error() {
    let scratch = Scratch::new();
    let (root, other) = (assembly_of("b.stp"), assembly_of("ISO-10303.p21"));
    let members = [
        ("ISO-10303.p21", root.as_bytes()),
        ("b.stp", other.as_bytes()),
    ];
    scratch.write("a.zip", zip(&members));
    let report = check(&scratch, "a.zip --only properties", 1);
    assert_eq!(report["findings"][0]["code"], "properties.external_cycle");
}

#[test]
fn the_members_that_were_not_checked_are_named() {
    let (scratch, part) = (Scratch::new(), spacer());
    let root = ("ISO-10303.p21", part.as_bytes());
    scratch.write("with-text.zip", zip(&[root, ("drawing.txt", b"text")]));
    check(&scratch, "with-text.zip --only syntax", 0);
    scratch.write("with-step.zip", zip(&[root, ("sub/broken.stp", b"broken")]));
    for stage in ["syntax", "properties"] {
        let report = check(&scratch, &format!("with-step.zip --only {stage}"), 3);
        let reason = report["unchecked"][0]["reason"].as_str().unwrap();
        assert!(reason.contains("sub/broken.stp"), "{reason}");
    }
}

#[test]
fn an_instance_in_another_file_is_named_as_the_cause() {
    let scratch = Scratch::new();
    let data = "#2=PRODUCT_DEFINITION('','',$,$);\n\
                #3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#2,#8,$);";
    let text = exchange("AUTOMOTIVE_DESIGN", data)
        .replace("'2;1'", "'4;2'")
        .replace(
            "DATA;",
            "REFERENCE;\n#8=<nut.stp#definition>;\nENDSEC;\nDATA;",
        );
    scratch.write("top.stp", text);
    check(&scratch, "top.stp --only syntax", 0);
    let report = check(&scratch, "top.stp --only properties", 3);
    for said in [&report["unchecked"], &report["findings"]] {
        assert!(said.to_string().contains("#8 is in another file"), "{said}");
    }
}
