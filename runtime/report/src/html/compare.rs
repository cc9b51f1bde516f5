//! The page of a comparison: both models, and what is lit in each for every difference.

use std::io::Write;

use anyhow::Result;
use glam::DVec3;
use rustc_hash::FxHashMap;
use serde::Serialize;
use stepwright_checks::Context;
use stepwright_checks::compare::{Comparison, Difference, DifferenceKind, Location};
use stepwright_verdict::{Options, StepFile, threads};

use super::data::Banner;
use super::pieces::Runs;
use super::scene::{Builder, Scene};
use super::{embedded, tree, write_page};
use crate::text::safe;

#[derive(Serialize)]
struct Page<'c> {
    verdict: Banner,
    uncompared: Vec<String>,
    differences: Vec<Row<'c>>,
    sides: [Side; 2],
}

#[derive(Serialize)]
struct Row<'c> {
    kind: &'static str,
    change: &'static str,
    part: &'c str,
    message: &'c str,
}

#[derive(Serialize)]
struct Side {
    path: String,
    scene: Option<Scene>,
    /// For each difference.
    lights: Vec<Light>,
}

/// What shows one difference in one model.
#[derive(Serialize, Default)]
struct Light {
    pieces: Runs,
    nodes: Vec<usize>,
    /// It is lit when the page opens. A whole part is not, for its volume or its name, and nor is
    /// a face that only has another boundary.
    early: bool,
}

/// Writes the page. `files` are the old and the new, each with the name to show.
pub fn write(
    comparison: &Comparison,
    files: [(&str, &StepFile); 2],
    options: &Options,
    out: &mut impl Write,
) -> Result<()> {
    let mut origin = None;
    let sides = [0, 1].map(|side| {
        let (path, file) = files[side];
        let locations = comparison
            .differences
            .iter()
            .map(|it| (it, [&it.old, &it.new][side].as_ref()));
        let (scene, lights) = threads::run(|| {
            let model = file.common();
            drawn(
                &Context::with_options(&model, options.product.clone()),
                origin,
                locations,
            )
        });
        origin = origin.or(scene.as_ref().map(Scene::origin));
        Side {
            path: path.to_owned(),
            scene,
            lights,
        }
    });
    let tone = comparison
        .same
        .map_or("yellow", |same| if same { "green" } else { "red" });
    let rows = comparison.differences.iter().map(|it| Row {
        kind: it.kind.as_str(),
        change: it.change.as_str(),
        part: &it.part,
        message: &it.message,
    });
    let page = Page {
        verdict: Banner {
            word: comparison.word(),
            tone,
            counts: crate::compare::counts(comparison),
        },
        uncompared: comparison
            .uncompared
            .iter()
            .map(ToString::to_string)
            .collect(),
        differences: rows.collect(),
        sides,
    };
    let title = format!(
        "{}: {} and {}",
        comparison.word(),
        safe(files[0].0),
        safe(files[1].0)
    );
    let data = embedded(&page)?;
    write_page(&title, out, |out| Ok(out.write_all(data.as_bytes())?))
}

fn drawn<'c, 'm>(
    context: &'m Context<'m>,
    origin: Option<DVec3>,
    locations: impl Iterator<Item = (&'c Difference, Option<&'c Location>)>,
) -> (Option<Scene>, Vec<Light>) {
    let assembly = context.assembly();
    let (tree, is_whole) = tree::expand(assembly, context.options().max_depth);
    let (scene, pieces) = Builder::new(context, &tree, is_whole)
        .about(origin)
        .build(None, &[]);
    let mut nodes_of = FxHashMap::<u64, Vec<usize>>::default();
    let mut children = vec![Vec::new(); tree.len()];
    for (number, node) in tree.iter().enumerate() {
        for instance in node
            .usage
            .into_iter()
            .chain([assembly[node.part].instance().id()])
        {
            nodes_of.entry(instance).or_default().push(number);
        }
        node.parent.inspect(|&parent| children[parent].push(number));
    }
    let families = |instance: u64| {
        let mut nodes = nodes_of.get(&instance).cloned().unwrap_or_default();
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(&children[node]);
            next += 1;
        }
        nodes
    };
    let lights = locations.map(|(difference, location)| {
        let Some(location) = location.filter(|it| it.file.is_none()) else {
            return Light::default();
        };
        let subject = difference.subject.as_str();
        if location.faces.is_empty() && !matches!(subject, "face" | "curve" | "point") {
            let whole = location
                .instance
                .filter(|_| subject == "component")
                .unwrap_or(location.part);
            let early = difference.kind == DifferenceKind::Assembly
                && matches!(subject, "component" | "part");
            return Light {
                pieces: Runs::new(),
                nodes: families(whole),
                early,
            };
        }
        Light {
            pieces: pieces.named(location.faces.iter().copied()),
            nodes: Vec::new(),
            early: difference.change != stepwright_checks::compare::Change::Trimmed,
        }
    });
    (scene, lights.collect())
}
