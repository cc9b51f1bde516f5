//! `stepwright features`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use serde::Serialize;
use stepwright::Context;
use stepwright::manufacturing::{Feature, Features, Shape, Size, Source, Walls};
use stepwright::model::{Check, Model, Severity};

use crate::Status;
use crate::input::Input;
use crate::output::{Format, Output};
use crate::terminal::{Paint, counted, safe};

/// Recognise the machining features of a part
///
/// Lists holes, slots, pockets, steps, chamfers, fillets, outer rounds, grooves and planar faces
/// with their sizes in millimetres and their tolerances, grouped into the fewest setups. Of an
/// AP224 file it lists the stored features.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright features bracket.stp
  stepwright features bracket.stp --format json -o features.json")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Recognise the features afresh, even if the file stores some
    #[arg(long)]
    recognise: bool,

    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    #[command(flatten)]
    output: Output,
}

/// A JSON document with the version of its format.
#[derive(Serialize)]
pub struct Versioned<'a, T> {
    format: u8,
    #[serde(flatten)]
    content: &'a T,
}

impl<'a, T> Versioned<'a, T> {
    pub fn new(content: &'a T) -> Self {
        Self { format: 1, content }
    }
}

/// Opens a file, and refuses one with a syntax error, whose shape may not be what was sent.
pub fn open_sound(input: &Input) -> Result<stepwright::StepFile> {
    let file = input.open()?;
    let mut findings = file.store().findings().iter();
    if let Some(error) =
        findings.find(|it| it.check == Check::Syntax && it.severity == Severity::Error)
    {
        let line = error
            .line
            .map(|line| format!(":{line}"))
            .unwrap_or_default();
        bail!(
            "{}{line}: {}; `stepwright check` lists every fault",
            input.path.display(),
            error.message
        );
    }
    Ok(file)
}

pub fn run(args: Args) -> Result<Status> {
    let file = open_sound(&args.input)?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let cx = Context::new(&model);
    let found = match args.recognise {
        true => stepwright::manufacturing::recognise_all(&cx),
        false => stepwright::manufacturing::features(&cx),
    };
    match args.format {
        Format::Json => args.output.json(&Versioned::new(&found))?,
        Format::Human => args
            .output
            .write(|out| Ok(print(out, &found, args.output.paint())?))?,
    }
    Ok(Status::of(false, !found.unchecked.is_empty()))
}

fn print(out: &mut impl Write, found: &Features, paint: Paint) -> io::Result<()> {
    let stored = if found.source == Source::Stored {
        ", as the file stores them"
    } else {
        ""
    };
    let counts = [
        counted(found.features.len(), "feature"),
        counted(found.setups.len(), "setup"),
    ];
    writeln!(out, "{}{stored}", paint.bold(counts.join(" in ")))?;
    let several = found
        .features
        .iter()
        .any(|feature| feature.solid != found.features[0].solid);
    for (setup, number) in found.setups.iter().zip(1..) {
        let solid = if several {
            format!(" of solid #{}", setup.solid)
        } else {
            String::new()
        };
        let title = format!(
            "Setup {number}{solid}: tool along {}",
            vector(setup.direction)
        );
        section(
            out,
            paint.bold(title),
            setup.features.iter().map(|&index| &found.features[index]),
        )?;
    }
    let is_stock =
        |feature: &&Feature| matches!(&feature.shape, Shape::PlanarFace(face) if face.stock);
    let (stock, hidden): (Vec<_>, Vec<_>) = found
        .features
        .iter()
        .filter(|it| it.setup.is_none())
        .partition(is_stock);
    section(out, paint.bold("Faces of the stock, in no setup"), stock)?;
    section(out, paint.yellow("No straight approach is known"), hidden)?;
    if !found.unassigned_faces.is_empty() {
        let title = format!(
            "{} in no feature",
            counted(found.unassigned_faces.len(), "face")
        );
        writeln!(out, "\n{}", paint.yellow(title))?;
        for row in found.unassigned_faces.chunks(12) {
            writeln!(out, "  {}", ids(row, row.len()))?;
        }
    }
    for item in &found.unchecked {
        writeln!(
            out,
            "{} #{}: {}",
            paint.yellow("unchecked"),
            item.instance,
            safe(&item.reason)
        )?;
    }
    Ok(())
}

fn section<'a>(
    out: &mut impl Write,
    title: impl std::fmt::Display,
    features: impl IntoIterator<Item = &'a Feature>,
) -> io::Result<()> {
    let mut title = Some(title);
    for feature in features {
        if let Some(title) = title.take() {
            writeln!(out, "\n{title}")?;
        }
        let (name, sizes) = describe(&feature.shape);
        let place = feature
            .placement
            .map(|placement| format!(" at {}", vector(placement.position)));
        writeln!(
            out,
            "  {name:<18}{sizes}{}  {}",
            place.unwrap_or_default(),
            ids(&feature.faces, 6)
        )?;
        for requirement in &feature.tolerances {
            let prefix = if requirement.kind == "datum" {
                "datum "
            } else {
                ""
            };
            writeln!(out, "  {:<18}{prefix}{}", "", safe(&requirement.text))?;
        }
    }
    Ok(())
}

/// The first few `#` numbers, and a count of the rest.
pub fn ids(ids: &[u64], most: usize) -> String {
    let shown = ids.iter().take(most).map(|id| format!("#{id}"));
    let rest = (ids.len() > most).then(|| format!("and {} more", ids.len() - most));
    shown.chain(rest).collect::<Vec<_>>().join(" ")
}

fn number(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

fn vector([x, y, z]: [f64; 3]) -> String {
    format!("({}, {}, {})", number(x), number(y), number(z))
}

/// A value of an enumeration, as JSON has it.
fn word(value: impl Serialize) -> String {
    let value = serde_json::to_value(value).unwrap_or_default();
    value.as_str().unwrap_or_default().to_owned()
}

/// Each parameter that is there, between its two words.
fn remarks<const N: usize>(remarks: [(&str, Option<f64>, &str); N]) -> String {
    let given = remarks
        .into_iter()
        .filter_map(|(before, value, after)| Some(format!("{before}{}{after}", number(value?))));
    given.collect()
}

fn cavity(size: Size, walls: Walls, bottom: &str) -> String {
    let [length, width, depth] = [size.length, size.width, size.depth].map(number);
    let walls = remarks([
        (", corners R", walls.corner_radius, ""),
        (", floor R", walls.floor_radius, ""),
        (", draft ", walls.draft_angle, "°"),
    ]);
    let bottom = if bottom == "through" { ", through" } else { "" };
    format!("{length} × {width}, {depth} deep{bottom}{walls}")
}

fn describe(shape: &Shape) -> (String, String) {
    match shape {
        Shape::RoundHole(hole) => {
            let through = if word(hole.bottom) == "through" && word(hole.form) != "through" {
                ", through"
            } else {
                ""
            };
            let remarks = remarks([
                (", ⌴ ⌀", hole.counterbore_diameter, ""),
                (" × ", hole.counterbore_depth, ""),
                (", ⌵ ⌀", hole.countersink_diameter, ""),
                (" × ", hole.countersink_angle, "°"),
                (", point ", hole.tip_angle, "°"),
                (", bottom R", hole.bottom_radius, ""),
                (", taper ", hole.taper_angle, "°"),
            ]);
            (
                format!("{} hole", word(hole.form)),
                format!(
                    "⌀{}, {} deep{through}{remarks}",
                    number(hole.diameter),
                    number(hole.depth)
                ),
            )
        }
        Shape::Slot(slot) => (
            format!("{} slot", word(slot.form)),
            cavity(slot.size, slot.walls, &word(slot.bottom)),
        ),
        Shape::Pocket(pocket) => {
            let sizes = cavity(pocket.size, pocket.walls, &word(pocket.bottom));
            (
                format!("{} pocket", word(pocket.form)),
                format!("{}, {sizes}", word(pocket.profile)),
            )
        }
        Shape::Step(step) => (
            format!("{} step", word(step.form)),
            cavity(step.size, step.walls, ""),
        ),
        Shape::Chamfer(it) => (
            "chamfer".into(),
            format!(
                "{} × {}, {} long",
                number(it.first_offset),
                number(it.second_offset),
                number(it.length)
            ),
        ),
        Shape::Fillet(it) => (
            format!("{} fillet", word(it.form)),
            format!("R{}, {} long", number(it.radius), number(it.length)),
        ),
        Shape::PlanarFace(it) => (
            "planar face".into(),
            format!("{} × {}", number(it.length), number(it.width)),
        ),
        Shape::OuterRound(it) => (
            "outer round".into(),
            format!("⌀{}, {} long", number(it.diameter), number(it.length)),
        ),
        Shape::Groove(it) => (
            "groove".into(),
            format!(
                "⌀{}, {} wide, {} deep",
                number(it.diameter),
                number(it.width),
                number(it.depth)
            ),
        ),
        other => (other.name().replace('_', " "), String::new()),
    }
}
