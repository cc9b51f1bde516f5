//! Compiled and interpreted rules give the same report.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::support::{Scratch, expected, in_repository, shared, skip};
use crate::{findings, reports};

/// Each edition that is compiled in by default, with the protocol whose files it is given.
const EDITIONS: [(&str, &str); 3] = [
    ("ap203e2", "AP203"),
    ("ap214e3", "AP214"),
    ("ap242e3", "AP242"),
];

/// The corpus files of each edition's protocol, smallest first.
fn corpus() -> Option<[(&'static str, Vec<PathBuf>); 3]> {
    let shared = shared()?;
    let example = [in_repository("examples/spacer-ap214.stp")];
    if EDITIONS.iter().any(|(edition, _)| {
        reports(&["--schema", edition], &example)[0]["schema"]["engine"] != "compiled"
    }) {
        return skip("the default editions are not compiled in");
    }
    let rows = expected(&shared, "files.tsv");
    let groups = EDITIONS.map(|(edition, protocol)| {
        let is_of_protocol = |path: &PathBuf| {
            let store = stepwright::model::Store::open(path).unwrap();
            stepwright_catalog::declared(&store.header().schemas[0])
                .unwrap()
                .edition
                .protocol
                == protocol
        };
        let mut files: Vec<_> = rows
            .iter()
            .map(|row| shared.join("corpus").join(&row["file"]))
            .filter(is_of_protocol)
            .collect();
        files.sort_by_key(|path| fs::metadata(path).unwrap().len());
        (edition, files)
    });
    assert_eq!(
        groups.iter().map(|(_, files)| files.len()).sum::<usize>(),
        rows.len()
    );
    Some(groups)
}

/// Asserts that the engines agree, and gives the codes of the findings.
fn agreed_codes(edition: &str, files: &[PathBuf]) -> BTreeSet<String> {
    let compiled = reports(&["--schema", edition], files);
    let interpreted = reports(&["--schema", edition, "--interpret"], files);
    let mut codes = BTreeSet::new();
    for (compiled, interpreted) in compiled.iter().zip(&interpreted) {
        let path = &compiled["path"];
        assert_eq!(
            [
                &compiled["schema"]["engine"],
                &interpreted["schema"]["engine"]
            ],
            ["compiled", "interpreted"]
        );
        for (a, b) in findings(compiled).iter().zip(findings(interpreted)) {
            assert_eq!(a, b, "{path}");
            codes.insert(a["code"].to_string());
        }
        assert_eq!(
            findings(compiled).len(),
            findings(interpreted).len(),
            "{path}"
        );
        assert_eq!(compiled["rules"], interpreted["rules"], "{path}");
    }
    codes
}

#[test]
fn on_the_corpus() {
    for (edition, files) in corpus().into_iter().flatten() {
        assert!(!agreed_codes(edition, &files).is_empty());
    }
}

#[test]
fn on_seeded_random_edits_of_the_corpus() {
    for (edition, files) in corpus().into_iter().flatten() {
        let scratch = Scratch::new();
        let originals = &files[..files.len().min(8)];
        let edit = |seed: u64| {
            let original = fs::read(&originals[seed as usize % originals.len()]).unwrap();
            scratch.write(
                &format!("seed-{seed}.stp"),
                mutated(&String::from_utf8_lossy(&original), &mut Random(seed)),
            )
        };
        let codes = agreed_codes(edition, &(0..24).map(edit).collect::<Vec<_>>());
        let provoked = codes.difference(&agreed_codes(edition, originals)).count();
        assert!(
            provoked >= 20,
            "{edition}: the edits break only {provoked} further rules"
        );
    }
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) as usize % limit
    }

    fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

/// Changes one parameter in each of some instances. Most edits keep the structure sound, so
/// that the rules see them, and each keyword is as likely as any other, however rare.
fn mutated(text: &str, random: &mut Random) -> String {
    let mut statements: Vec<String> = text.split_inclusive(';').map(str::to_owned).collect();
    // Each instance as its keyword, its name and its position.
    let mut instances: Vec<(&str, &str, usize)> = (text.split_inclusive(';').enumerate())
        .filter_map(|(position, statement)| {
            let (name, record) = statement.split_once('=')?;
            let keyword = record.trim_start_matches([' ', '(']).split('(').next()?;
            name.trim()
                .starts_with('#')
                .then_some((keyword.trim(), name.trim(), position))
        })
        .collect();
    instances.sort_unstable();
    let kinds: Vec<_> = instances.chunk_by(|a, b| a.0 == b.0).collect();
    for _ in 0..40 {
        let kind = *random.pick(&kinds);
        let statement = &mut statements[random.pick(kind).2];
        let mut pieces: Vec<String> = statement
            .split_inclusive(['(', ')', ','])
            .map(str::to_owned)
            .collect();
        let values: Vec<usize> = (1..pieces.len())
            .filter(|piece| {
                pieces[*piece].trim().len() > 1 && !pieces[*piece].ends_with(['(', ';'])
            })
            .collect();
        if values.is_empty() {
            continue;
        }
        let piece = &mut pieces[*random.pick(&values)];
        let (value, delimiter) = piece.trim().split_at(piece.trim().len() - 1);
        let value = match (value.trim(), random.below(10)) {
            (_, 0) => "$".to_owned(),
            (value, 1) => format!("{value},{value}"),
            (_, 2) if delimiter == "," => {
                piece.clear();
                *statement = pieces.concat();
                continue;
            }
            (".T.", _) => ".F.".to_owned(),
            (".F.", _) => ".T.".to_owned(),
            (value, choice) if value.starts_with('#') => {
                let alike = kinds
                    .iter()
                    .find(|kind| choice > 3 && kind.iter().any(|instance| instance.1 == value));
                random
                    .pick(alike.copied().unwrap_or(&instances))
                    .1
                    .to_owned()
            }
            (value, _) if value.starts_with('\'') && value.ends_with('\'') => "'edited'".to_owned(),
            (value, _) if value.parse::<i64>().is_ok() => {
                random.pick(&["0", "2", "-1", "7"]).to_string()
            }
            (value, _) if value.parse::<f64>().is_ok() => {
                random.pick(&["0.", "-1.", "1.E300"]).to_string()
            }
            (value, _) => value.to_owned(),
        };
        *piece = value + delimiter;
        *statement = pieces.concat();
    }
    statements.concat()
}
