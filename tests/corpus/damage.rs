//! Seeded damage to real solids. Each edit must give an error at the damaged element or beside it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use stepwright_checks::{Context, shape};
use stepwright_common::ManifoldSolidBrep;
use stepwright_geometry::DAffine3;
use stepwright_model::{Severity, Store};
use stepwright_test_support::{Scratch, in_repository, python, run, shared};

use crate::edits::{Edit, KINDS, Random, Site};
use crate::wild::{THOROUGH, sound_files, with_context};

/// How far things are moved, as a share of the size of their solid.
const STEP: f64 = 0.03;

#[derive(Default)]
struct Tally {
    solids: usize,
    /// For each kind: how many edits were made, and how many were found.
    kinds: BTreeMap<&'static str, [usize; 2]>,
    /// The most errors that one edit gave.
    most_errors: usize,
    /// The files that gave no error at all.
    passed: Vec<String>,
    missed: Vec<String>,
}

/// The face of a site and those that share a vertex with it, with their loops, edges and vertices.
fn beside(sites: &[Site<'_>], site: &Site<'_>) -> BTreeSet<u64> {
    let of_faces = |faces: &BTreeSet<u64>| -> BTreeSet<u64> {
        sites
            .iter()
            .filter(|it| faces.contains(&it.face.id()))
            .flat_map(Site::ids)
            .collect()
    };
    let own = of_faces(&[site.face.id()].into());
    let touching = sites
        .iter()
        .filter(|it| it.ids().iter().any(|id| own.contains(id)));
    of_faces(&touching.map(|it| it.face.id()).collect())
}

fn errors(cx: &Context<'_>) -> Vec<stepwright_model::Finding> {
    let mut findings = shape::check(cx).findings;
    findings.retain(|it| it.severity == Severity::Error);
    findings
}

/// Damages one solid of a file, in each way whose turn it is.
fn damage(
    cx: &Context<'_>,
    file: &Path,
    mut is_due: impl FnMut() -> bool,
    random: &mut Random,
    tally: &mut Tally,
) -> Option<()> {
    let solids: Vec<_> = cx.model().all::<ManifoldSolidBrep>().collect();
    let solid = *solids.get(random.below(solids.len().max(1)))?;
    let sites = Site::all(solid.outer().ok()?)
        .filter(|sites| !sites.is_empty() && errors(cx).is_empty())?;
    let scale = cx.scale(cx.representation_of(solid.instance())?).ok()?;
    let size = cx
        .shapes()
        .solid(solid.instance(), scale)
        .ok()?
        .edge_bounds(&DAffine3::IDENTITY)
        .diagonal();
    tally.solids += 1;
    for (kind, damage) in KINDS.into_iter().filter(|_| is_due()) {
        let (first, seed) = (random.below(sites.len()), random.below(usize::MAX) as u64);
        let Some((site, edit)) = sites[first..]
            .iter()
            .chain(&sites[..first])
            .find_map(|site| {
                let mut edit = Edit::new(STEP * size / scale.length, seed);
                damage(&mut edit, *site).map(|()| (site, edit))
            })
        else {
            continue;
        };
        let text = edit.apply();
        let store = Store::read(text.clone()).unwrap();
        assert_eq!(
            store.findings().len(),
            cx.model().store().findings().len(),
            "{kind} in {file:?}"
        );
        let errors = with_context(&store, errors);
        let mut near = beside(&sites, site);
        near.extend((kind == "shell inside out").then(|| site.shell.id()));
        let mut named = errors
            .iter()
            .flat_map(|it| it.instance.iter().chain(&it.instances));
        let is_found = named.any(|id| near.contains(id));

        let [made, found] = tally.kinds.entry(kind).or_default();
        (*made, *found) = (*made + 1, *found + usize::from(is_found));
        tally.most_errors = tally.most_errors.max(errors.len());
        if !is_found {
            let [face, _, edge, ..] = site.ids();
            let said = errors.first().map_or("nothing", |it| &it.message);
            tally.missed.push(format!(
                "{kind} at face #{face}, edge #{edge} of {file:?}: {said}"
            ));
            tally.passed.extend(errors.is_empty().then_some(text));
        }
    }
    Some(())
}

#[test]
fn damage_is_found_where_it_was_done() {
    let Some(shared) = shared() else { return };
    let (files, one_in) = if std::env::var_os(THOROUGH).is_some() {
        (usize::MAX, 1)
    } else {
        (60, 3)
    };
    let (mut random, mut tally, mut turn) = (Random(1), Tally::default(), 0);
    for file in sound_files(&shared).into_iter().take(files) {
        let is_due = || {
            turn += 1;
            turn % one_in == 0
        };
        with_context(&Store::open(&file).unwrap(), |cx| {
            damage(cx, &file, is_due, &mut random, &mut tally)
        });
    }
    let [made, found] = [0, 1].map(|k| tally.kinds.values().map(|counts| counts[k]).sum::<usize>());
    println!(
        "{found} of {made} edits to {} solids found, with at most {} errors each",
        tally.solids, tally.most_errors
    );
    println!("{:?}\n{}", tally.kinds, tally.missed.join("\n"));
    assert!(tally.solids >= 50 && tally.kinds.len() >= 12);
    assert!(100 * found >= 99 * made);
    assert!(tally.most_errors <= 12);

    // Only where no error was found can OpenCASCADE find one that is missed.
    if !tally.passed.is_empty()
        && let Some(mut python) = python()
    {
        let scratch = Scratch::new();
        python.arg(in_repository("tests/corpus/brep_check.py"));
        python.args(
            (tally.passed.iter().enumerate())
                .map(|(k, text)| scratch.write(&format!("{k}.stp"), text)),
        );
        run(&mut python).exits(0);
    }
}
