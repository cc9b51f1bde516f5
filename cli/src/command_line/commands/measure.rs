//! `stepwright measure`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde::Serialize;
use stepwright::internal::checks::{Context, Options, Value};
use stepwright::internal::table::aligned;
use stepwright::measure::{self, Amount, Figures, Measurement, Topology};
use stepwright::model::{Finding, Model, Severity, Store};

use crate::Status;
use crate::input::{self, Input};
use crate::output::{Format, Output};
use crate::terminal::{Paint, error, safe, warn};

/// Compute the volume, area, centroid and inertia of a file's shapes
///
/// Each part is measured once from its exact geometry, and the parts are added up as the
/// assembly places them. All figures are in millimetres, whatever the file's units.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright measure bracket.stp
  stepwright measure gearbox.stp --format json
  stepwright measure bracket.stp --faces")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Also list each face and edge, with the id and name that `annotate` chooses it by
    #[arg(long)]
    faces: bool,

    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    assemblies: Assemblies,
}

/// How far to follow an assembly.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct Assemblies {
    /// Follow references to files outside the referring file's folder
    #[arg(long, help_heading = input::HEADING)]
    allow_outside: bool,

    /// Refuse an assembly with more levels [default: 1000]
    #[arg(long, value_name = "N", help_heading = input::HEADING)]
    max_assembly_depth: Option<usize>,

    /// Refuse an assembly that places more components [default: 100000000]
    #[arg(long, value_name = "N", help_heading = input::HEADING)]
    max_assembly_instances: Option<u64>,
}

impl Assemblies {
    /// The default terms, with these limits.
    pub fn limits(&self) -> stepwright::Options {
        let mut options = stepwright::Options::default().allow_outside(self.allow_outside);
        input::set(&mut options.product.max_depth, self.max_assembly_depth);
        input::set(
            &mut options.product.max_instances,
            self.max_assembly_instances,
        );
        options
    }

    pub fn options(&self, input: &Input) -> Options {
        let mut options = self.limits().product;
        options.path = (input.path != Path::new("-")).then(|| input.path.clone());
        options.read = input.limits.read_options();
        options
    }
}

#[derive(Serialize)]
struct Json<'a> {
    format: u32,
    #[serde(flatten)]
    measurement: &'a Measurement,
    #[serde(flatten)]
    topology: Option<&'a Topology>,
}

pub fn run(args: Args) -> Result<Status> {
    let file = args.input.open()?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let cx = Context::with_options(&model, args.assemblies.options(&args.input));
    let measurement = measure::measure(&cx);
    let topology = args.faces.then(|| measure::topology(&cx));
    // The process is about to end, and freeing each face would take a tenth of its time.
    std::mem::forget(cx);
    let has_errors = report_faults(store, &measurement.findings);

    let topology = topology.as_ref();
    match args.format {
        Format::Json => args.output.json(&Json {
            format: 1,
            measurement: &measurement,
            topology,
        })?,
        Format::Human => args.output.write(|out| {
            let paint = args.output.paint();
            summary(out, paint, &measurement)?;
            Ok(topology.map_or(Ok(()), |topology| listing(out, paint, topology))?)
        })?,
    }
    let parts = measurement.parts.iter().map(|part| &part.figures);
    let is_complete = parts.chain([&measurement.total]).all(Figures::is_complete);
    Ok(Status::of(has_errors, !is_complete))
}

/// Says what is wrong with the file, and whether any of it may make the figures wrong.
pub fn report_faults(store: &Store, findings: &[Finding]) -> bool {
    const SHOWN: usize = 10;
    let read = store
        .findings()
        .iter()
        .filter(|finding| finding.severity == Severity::Error);
    let mut faults: Vec<_> = read.chain(findings).collect();
    // No figure depends on the header.
    let is_error =
        |fault: &Finding| fault.severity == Severity::Error && fault.code != "structure.header";
    faults.sort_by_key(|fault| !is_error(fault));
    for fault in faults.iter().take(SHOWN) {
        let line = fault
            .line
            .map(|line| format!("line {line}: "))
            .unwrap_or_default();
        let text = format!("{line}{} [{}]", safe(&fault.message), fault.code);
        if is_error(fault) {
            error(text)
        } else {
            warn(text)
        }
    }
    if faults.len() > SHOWN {
        warn(format_args!(
            "{} more; `stepwright check` lists them all",
            faults.len() - SHOWN
        ));
    }
    faults.into_iter().any(is_error)
}

fn number(value: Option<f64>) -> String {
    value.map_or_else(|| "-".into(), |value| Value::Number(value).to_string())
}

fn point(value: Option<[f64; 3]>) -> String {
    value.map_or_else(|| "-".into(), |value| Value::Point(value).to_string())
}

fn amount(amount: &Amount) -> String {
    if let (Some(reason), None) = (&amount.reason, amount.count) {
        return format!("not measured: {reason}");
    }
    let mut text = amount.count.unwrap_or(0).to_string();
    let wetted = amount
        .wetted_area
        .filter(|_| amount.wetted_area != amount.area);
    let sizes = [
        ("volume", amount.volume, "mm³"),
        ("area", amount.area, "mm²"),
        ("wetted area", wetted, "mm²"),
        ("length", amount.length, "mm"),
    ];
    for (name, size, unit) in sizes.into_iter().filter(|_| !amount.is_empty()) {
        if size.is_some() {
            text += &format!(", {name} {} {unit}", number(size));
        }
    }
    if amount.centroid.is_some() {
        text += &format!(", centroid {}", point(amount.centroid));
    }
    if let Some(reason) = &amount.reason {
        text += &format!(", but only once mended: {reason}");
    }
    text
}

fn summary(out: &mut impl Write, paint: Paint, measurement: &Measurement) -> io::Result<()> {
    let total = &measurement.total;
    let mut reasons = Vec::new();
    for (position, (name, class)) in total.classes().into_iter().enumerate() {
        // A missing file spoils every class; once is enough.
        if position == 0 || !(class.is_empty() || reasons.contains(&&class.reason)) {
            writeln!(out, "{:<9} {}", paint.bold(name), safe(&amount(class)))?;
        }
        reasons.extend(class.reason.is_some().then_some(&class.reason));
    }
    if let Some(inertia) = total.solids.inertia {
        for (position, (moment, axis)) in inertia
            .principal_moments
            .into_iter()
            .zip(inertia.principal_axes)
            .enumerate()
        {
            let label = if position == 0 { "inertia" } else { "" };
            writeln!(
                out,
                "{:<9} {} mm⁵ about {}",
                paint.bold(label),
                number(Some(moment)),
                point(Some(axis))
            )?;
        }
    }
    if let Some(bounds) = total.bounding_box {
        let note = if bounds.tight { "" } else { ", or less" };
        writeln!(
            out,
            "{:<9} {}{note}",
            paint.bold("box"),
            Value::Box([bounds.min, bounds.max])
        )?;
    }
    if measurement.parts.len() < 2 {
        return Ok(());
    }
    let rows = measurement.parts.iter().map(|part| {
        let solids = &part.figures.solids;
        let kind = if part.children > 0 { " (assembly)" } else { "" };
        [
            format!("#{}", part.instance),
            format!("{}{kind}", safe(&part.name)),
            part.quantity.to_string(),
            solids.count.map_or("?".into(), |count| count.to_string()),
            number(solids.volume)
                + if solids.volume.is_some() && solids.reason.is_some() {
                    " (invalid)"
                } else {
                    ""
                },
            number(solids.area),
            point(solids.centroid),
            safe(part.file.as_deref().unwrap_or_default()).into(),
        ]
    });
    let headings = [
        "part",
        "name",
        "quantity",
        "solids",
        "volume mm³",
        "area mm²",
        "centroid",
        "file",
    ];
    aligned(out, paint, headings, rows.collect())
}

fn listing(out: &mut impl Write, paint: Paint, topology: &Topology) -> io::Result<()> {
    let optional = |value: Option<f64>| value.map(|_| number(value)).unwrap_or_default();
    let faces = topology.faces.iter().map(|face| {
        [
            format!("#{}", face.instance),
            format!("#{}", face.part),
            face.surface.into(),
            number(face.area),
            point(face.centroid),
            face.normal
                .or(face.axis)
                .map(|along| point(Some(along)))
                .unwrap_or_default(),
            optional(face.radius),
            safe(&face.name).into(),
        ]
    });
    let headings = [
        "face",
        "part",
        "surface",
        "area mm²",
        "centroid",
        "normal or axis",
        "radius",
        "name",
    ];
    aligned(out, paint, headings, faces.collect())?;
    let edges = topology.edges.iter().map(|edge| {
        [
            format!("#{}", edge.instance),
            format!("#{}", edge.part),
            edge.curve.into(),
            number(edge.length),
            point(Some(edge.start)),
            point(Some(edge.end)),
            optional(edge.radius),
            safe(&edge.name).into(),
        ]
    });
    let headings = [
        "edge",
        "part",
        "curve",
        "length mm",
        "start",
        "end",
        "radius",
        "name",
    ];
    aligned(out, paint, headings, edges.collect())
}
