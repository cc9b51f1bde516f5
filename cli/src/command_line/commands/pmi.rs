//! `stepwright pmi`.

use std::fmt::Write as _;
use std::io::{self, Write};

use anyhow::Result;
use serde::Serialize;
use stepwright::Context;
use stepwright::model::{Model, Severity};
use stepwright::pmi::{
    self, Dimension, Feature, FeatureKind, Geometry, GeometryKind, Graphics, Pmi,
};

use crate::Status;
use crate::input::Input;
use crate::output::{Format, Output};
use crate::terminal::{Paint, counted, safe, warn};

/// List a file's dimensions, tolerances and datums
///
/// Each is shown as an engineer reads it, in the file's own unit, with the geometry that it
/// applies to. JSON has everything, in millimetres and degrees. `stepwright check --only pmi`
/// says what is wrong with it.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright pmi bracket.stp
  stepwright pmi bracket.stp --format json --graphics -o pmi.json")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// How to write the result
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Also list each annotation; in JSON, with its lines, triangles and text
    #[arg(long)]
    graphics: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    #[serde(flatten)]
    pmi: &'a Pmi,
    #[serde(skip_serializing_if = "Option::is_none")]
    graphics: Option<Vec<Drawn>>,
}

#[derive(Serialize)]
struct Drawn {
    instance: u64,
    #[serde(flatten)]
    graphics: Graphics,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let file = args.input.open()?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let cx = Context::new(&model);
    let pmi = pmi::read(&cx);

    let is_damage = |it: &&stepwright::model::Finding| {
        it.check == stepwright::model::Check::Syntax && it.severity == Severity::Error
    };
    let errors = store.findings().iter().filter(is_damage).count();
    if errors > 0 {
        let errors = counted(errors, "syntax error");
        warn(format_args!(
            "the file has {errors}, so PMI may be missing; `stepwright check` lists them"
        ));
    }
    let mut incomplete = !pmi.not_understood.is_empty();
    match args.format {
        Format::Json => {
            let graphics = args.graphics.then(|| draw(&cx, &pmi));
            incomplete |= graphics
                .iter()
                .flatten()
                .any(|drawn| drawn.reason.is_some());
            args.output.json(&Document {
                format: 1,
                pmi: &pmi,
                graphics,
            })?;
        }
        Format::Human => args.output.write(|out| {
            let paint = args.output.paint();
            Ok(Listing {
                out,
                paint,
                pmi: &pmi,
                is_first: true,
            }
            .write(args.graphics)?)
        })?,
    }
    Ok(Status::of(errors > 0, incomplete))
}

fn draw(cx: &Context<'_>, pmi: &Pmi) -> Vec<Drawn> {
    let drawn = pmi.annotations.iter().map(|annotation| {
        let graphics = pmi::graphics(cx, annotation);
        Drawn {
            instance: annotation.instance,
            reason: graphics.as_ref().err().map(ToString::to_string),
            graphics: graphics.unwrap_or_default(),
        }
    });
    drawn.collect()
}

/// An instance, what it says, and what it applies to.
type Row = (u64, String, String);

/// A longer text pushes its own remark aside, and no other.
const WIDEST_COLUMN: usize = 44;

struct Listing<'a, W> {
    out: &'a mut W,
    paint: Paint,
    pmi: &'a Pmi,
    is_first: bool,
}

impl<W: Write> Listing<'_, W> {
    fn write(&mut self, list_annotations: bool) -> io::Result<()> {
        let pmi = self.pmi;
        if pmi.is_empty() {
            self.is_first = false;
            writeln!(self.out, "The file has no PMI.")?;
        }
        self.section("Standards", &pmi.standards, |it| {
            (
                it.instance,
                it.name.clone(),
                it.role.clone().unwrap_or_default(),
            )
        })?;
        self.section("Datums", &pmi.datums, |it| {
            let targets = it.targets.iter().filter_map(|&id| pmi.datum_target(id));
            let targets: Vec<_> = targets.map(|target| &*target.label).collect();
            let place = match targets.is_empty() {
                true => geometry(&it.geometry),
                false => format!("targets {}", targets.join(" ")),
            };
            (it.instance, it.label.clone(), place)
        })?;
        self.section("Datum targets", &pmi.datum_targets, |it| {
            let mut place = it.shape.as_str().to_owned();
            if !it.geometry.is_empty() {
                let _ = write!(place, " on {}", geometry(&it.geometry));
            }
            (it.instance, it.text.clone(), place)
        })?;
        self.section("Dimensions", &pmi.dimensions, |it| {
            let features: Vec<_> = it.features.iter().map(feature).collect();
            (
                it.instance,
                with_fit_limits(it),
                format!("{}: {}", it.kind, features.join(" to ")),
            )
        })?;
        self.section("Tolerances", &pmi.tolerances, |it| {
            let place = match it.above {
                Some(above) => format!("composite, below #{above}"),
                None => it.feature.as_ref().map_or_else(|| geometry(&[]), feature),
            };
            (it.instance, it.text.clone(), place)
        })?;
        self.section("Holes", &pmi.holes, |it| {
            (it.instance, it.text.clone(), geometry(&it.geometry))
        })?;
        self.section("Threads", &pmi.threads, |it| {
            (it.instance, it.text.clone(), geometry(&it.geometry))
        })?;
        self.section("Surface texture", &pmi.surface_textures, |it| {
            (it.instance, it.text.clone(), feature(&it.feature))
        })?;
        self.section("Notes", &pmi.notes, |it| {
            (it.instance, one_line(&it.text), feature(&it.feature))
        })?;
        let listed = pmi
            .annotations
            .iter()
            .filter(|it| list_annotations || !it.text.is_empty());
        self.section("Annotations", &listed.collect::<Vec<_>>(), |it| {
            let text = if it.text.is_empty() {
                it.name.clone()
            } else {
                one_line(&it.text.join(" "))
            };
            let place = match it.presents.is_empty() {
                true => geometry(&it.geometry),
                false => format!("shows {}", numbers(it.presents.iter().copied())),
            };
            (it.instance, text, place)
        })?;
        self.section("Saved views", &pmi.views, |it| {
            (
                it.instance,
                it.name.clone(),
                counted(it.annotations.len(), "annotation"),
            )
        })?;
        self.section("Not understood", &pmi.not_understood, |it| {
            (it.instance, it.entity.clone(), it.reason.clone())
        })?;
        if pmi.is_empty() {
            Ok(())
        } else {
            self.summary()
        }
    }

    fn section<T>(&mut self, title: &str, items: &[T], row: impl Fn(&T) -> Row) -> io::Result<()> {
        let rows: Vec<Row> = items.iter().map(row).collect();
        let Some(highest) = rows.iter().map(|row| row.0).max() else {
            return Ok(());
        };
        let gap = if std::mem::take(&mut self.is_first) {
            ""
        } else {
            "\n"
        };
        writeln!(self.out, "{gap}{}", self.paint.bold(title))?;
        let digits = highest.to_string().len();
        let widths = rows.iter().map(|row| row.1.chars().count());
        let width = widths
            .filter(|&width| width <= WIDEST_COLUMN)
            .max()
            .unwrap_or(0);
        for (instance, text, place) in &rows {
            let (number, text) = (self.paint.dim(format!("#{instance:<digits$}")), safe(text));
            match place.is_empty() {
                true => writeln!(self.out, "  {number}  {text}")?,
                false => writeln!(
                    self.out,
                    "  {number}  {text:<width$}  {}",
                    self.paint.dim(safe(place))
                )?,
            }
        }
        Ok(())
    }

    fn summary(&mut self) -> io::Result<()> {
        let pmi = self.pmi;
        let counts = [
            counted(pmi.dimensions.len(), "dimension"),
            counted(pmi.tolerances.len(), "tolerance"),
            counted(pmi.datums.len(), "datum"),
            counted(pmi.annotations.len(), "annotation"),
        ];
        let of_dimensions = pmi.dimensions.iter().map(|it| &it.unit);
        let units = of_dimensions
            .chain(pmi.tolerances.iter().map(|it| &it.unit))
            .flatten();
        let units: std::collections::BTreeSet<_> =
            units.filter(|it| *it != "°").map(|it| &**it).collect();
        write!(self.out, "\n{}", counts.join(", "))?;
        if !units.is_empty() {
            write!(
                self.out,
                "; values in {}",
                safe(&Vec::from_iter(units).join(" and "))
            )?;
        } else if !pmi.has_semantics() {
            write!(self.out, "; the PMI is only drawn")?;
        }
        writeln!(self.out)
    }
}

/// Such as `⌀10 H7 (10-10.015)`, in the file's unit.
fn with_fit_limits(dimension: &Dimension) -> String {
    let (Some(limits), Some(nominal)) = (dimension.fit_limits, &dimension.nominal) else {
        return dimension.text.clone();
    };
    let [lower, upper] =
        limits.map(|it| (it * nominal.written / nominal.value * 1e5).round() / 1e5);
    format!("{} ({lower}-{upper})", dimension.text)
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn feature(feature: &Feature) -> String {
    let how = match feature.kind {
        FeatureKind::Part => return "the whole part".into(),
        FeatureKind::Pattern => format!("pattern of {}, ", feature.members.len()),
        FeatureKind::CentreOfSymmetry => "centre of ".into(),
        kind if kind.is_derived() => "derived from ".into(),
        _ => String::new(),
    };
    how + &geometry(&feature.geometry)
}

fn geometry(items: &[Geometry]) -> String {
    let nouns = [
        (GeometryKind::Face, "face", "faces"),
        (GeometryKind::Edge, "edge", "edges"),
        (GeometryKind::Vertex, "vertex", "vertices"),
        (GeometryKind::Body, "body", "bodies"),
        (GeometryKind::Surface, "surface", "surfaces"),
        (GeometryKind::Curve, "curve", "curves"),
        (GeometryKind::Point, "point", "points"),
        (GeometryKind::Placement, "placement", "placements"),
        (GeometryKind::Other, "item", "items"),
    ];
    let groups = nouns.into_iter().filter_map(|(kind, one, many)| {
        let of_kind = items.iter().filter(|item| item.kind == kind);
        let noun = match of_kind.clone().count() {
            0 => return None,
            1 => one,
            _ => many,
        };
        Some(format!(
            "{noun} {}",
            numbers(of_kind.map(|item| item.instance))
        ))
    });
    match groups.collect::<Vec<_>>() {
        none if none.is_empty() => "no geometry".into(),
        groups => groups.join(", "),
    }
}

/// The first few; JSON has them all.
fn numbers(mut instances: impl Iterator<Item = u64>) -> String {
    let first: Vec<_> = instances
        .by_ref()
        .take(4)
        .map(|id| format!("#{id}"))
        .collect();
    match instances.count() {
        0 => first.join(" "),
        more => format!("{} and {more} more", first.join(" ")),
    }
}
