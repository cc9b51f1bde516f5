//! A folder to run `check` in, with a small schema of our own on the search path.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::support::{self, Run, Scratch, exchange, in_repository};

pub const SOUND: &str = "#1=PRODUCT('plate');\n#2=HOLE(#1,5.,20.);\n#3=PATTERN('bolts',(#2));";
/// Breaks `hole.wr1` twice and `pattern.wr1` once.
pub const FAULTY: &str = "#1=PRODUCT('plate');\n#2=HOLE(#1,-5.,20.);\n#3=HOLE(#1,-6.,20.);\n\
                          #4=HOLE(#1,75.,20.);\n#5=PATTERN('bolts',(#2,#4));";

pub struct Workshop(pub Scratch);

pub fn fixtures() -> PathBuf {
    in_repository("cli/tests/reports/fixtures")
}

impl Workshop {
    /// It holds `sound.stp` and `faulty.stp`.
    pub fn new() -> Self {
        let workshop = Self(Scratch::new());
        workshop.file("sound.stp", SOUND);
        workshop.file("faulty.stp", FAULTY);
        workshop
    }

    pub fn file(&self, name: &str, data: &str) -> PathBuf {
        self.0.write(name, exchange("WORKSHOP", data))
    }

    /// The binary in this folder, with a store of its own. Arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = support::command();
        command
            .current_dir(self.0.root())
            .args(arguments.split(' '));
        command.env("STEPWRIGHT_SCHEMA_PATH", fixtures());
        command.env("STEPWRIGHT_CACHE_DIR", self.0.path(".cache"));
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Run {
        support::run(&mut self.command(arguments))
    }

    /// The JSON report of the first file, after a check that must end with `status`.
    #[track_caller]
    pub fn check(&self, arguments: &str, status: i32) -> Value {
        let run = self.run(&format!("check --format json {arguments}"));
        run.exits(status).json()["files"][0].take()
    }
}

/// Each finding as `severity code #instance`.
pub fn listed(findings: &Value) -> Vec<String> {
    let findings = findings.as_array().unwrap().iter();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    findings
        .map(|it| {
            format!(
                "{} {} #{}",
                text(&it["severity"]),
                text(&it["code"]),
                it["instance"]
            )
        })
        .collect()
}

/// The AP242 and AP203 files of NIST's test suite.
pub fn nist_files(shared: &std::path::Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(shared.join("corpus/nist")).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// Gives every instance another number, and reverses their order.
pub fn renumbered(text: &str) -> String {
    let store = stepwright::model::Store::read(text).unwrap();
    let start = text.find("DATA;").unwrap() + "DATA;".len();
    let mut data = String::new();
    for index in store.indices().rev() {
        let (mut in_string, mut rest) = (false, store.source(index));
        while let Some(c) = rest.chars().next() {
            data.push(c);
            rest = &rest[c.len_utf8()..];
            in_string ^= c == '\'';
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            if c == '#' && !in_string {
                data += &(9_000_000 - 7 * rest[..digits].parse::<u64>().unwrap()).to_string();
                rest = &rest[digits..];
            }
        }
        data += "\n\n";
    }
    format!("{}\n{data}ENDSEC;\nEND-ISO-10303-21;\n", &text[..start])
}

pub const HOSTILE_NAMES: [&str; 3] = [
    "</script><img src=x>",
    "=1+1",
    r"\X\1B[2J\X\07\X\9B31m\X2\202E\X0\]]><!--",
];

/// Writes `hostile.stp`: a part for each of those names, each declaring children that it lacks.
pub fn hostile_file(workshop: &Workshop) {
    let parts = (1..).zip(HOSTILE_NAMES).map(|(n, name)| {
        format!(
            "#{n}1=PRODUCT('{name}','{name}','',());#{n}2=PRODUCT_DEFINITION_FORMATION('','',#{n}1);\n\
             #{n}3=PRODUCT_DEFINITION('','',#{n}2,$);#{n}4=PRODUCT_DEFINITION_SHAPE('','',#{n}3);\n\
             #{n}5=PROPERTY_DEFINITION('assembly validation property','',#{n}3);\n\
             #{n}6=PROPERTY_DEFINITION_REPRESENTATION(#{n}5,#{n}7);\n\
             #{n}7=REPRESENTATION('number of children',(#{n}8),#1);\n\
             #{n}8=VALUE_REPRESENTATION_ITEM('number of children',COUNT_MEASURE(3.));\n"
        )
    });
    let data = parts.collect::<String>() + "#1=REPRESENTATION_CONTEXT('','');";
    let text = exchange(&HOSTILE_NAMES.concat(), &data);
    workshop.0.write("hostile.stp", text);
}
