//! What a file holds, as text and as the rows of tables.

use std::io::{self, Write};

use stepwright_product::info::{
    Attribute, AttributeTarget, AttributeValue, Colour, Info, PartInfo, PersistentId,
};
use stepwright_verdict::words::{counted, numbers};

use crate::paint::Paint;
use crate::table::{self, Cell};
use crate::text::{one_line, safe};

/// The tables that `info` has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Table {
    /// The bill of materials: a row for each part and assembly.
    Parts,
    /// A row for each attribute.
    Attributes,
    /// A row for each persistent ID.
    Ids,
}

impl Table {
    #[rustfmt::skip]
    pub fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Parts => &[
                "name", "number", "revision", "description", "type", "quantity", "unit", "size_x_mm",
                "size_y_mm", "size_z_mm", "volume_mm3", "area_mm2", "material", "density_kg_m3",
                "mass_kg", "colours", "layers", "attributes", "ids", "file", "instance", "remark",
            ],
            Self::Attributes => &["part", "name", "value", "unit", "group", "target", "subject", "instance"],
            Self::Ids => &["part", "id", "items", "instance"],
        }
    }

    pub fn rows(self, info: &Info) -> Vec<Vec<Cell>> {
        match self {
            Self::Parts => info.parts.iter().map(part_row).collect(),
            Self::Attributes => attributes(info)
                .map(|(part, it)| attribute_row(part, it))
                .collect(),
            Self::Ids => Vec::from_iter(ids(info).map(|(part, it)| {
                let (items, instance) = (numbers(&it.items, usize::MAX), it.instance.map(tag));
                [part, &it.id, &items, &instance.unwrap_or_default()]
                    .map(Cell::text)
                    .into()
            })),
        }
    }

    pub fn write_csv(self, info: &Info, out: &mut impl Write) -> io::Result<()> {
        table::csv(out, self.headings(), &self.rows(info))
    }
}

fn attributes(info: &Info) -> impl Iterator<Item = (&str, &Attribute)> {
    let of_parts = info
        .parts
        .iter()
        .flat_map(|part| part.attributes.iter().map(|it| (&*part.name, it)));
    of_parts.chain(info.attributes.iter().map(|it| ("", it)))
}

fn ids(info: &Info) -> impl Iterator<Item = (&str, &PersistentId)> {
    let of_parts = info
        .parts
        .iter()
        .flat_map(|part| part.ids.iter().map(|it| (&*part.name, it)));
    of_parts.chain(info.ids.iter().map(|it| ("", it)))
}

fn tag(instance: u64) -> String {
    format!("#{instance}")
}

fn joined(texts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(texts).join("; ")
}

/// Such as `#ff8000`.
pub fn hex(colour: &Colour) -> String {
    let [red, green, blue] = colour.map(|it| (it * 255.0).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// An attribute's value with its unit.
pub fn value_of(attribute: &Attribute) -> String {
    let value = attribute.value.iter().map(ToString::to_string);
    Vec::from_iter(value.chain(attribute.unit.clone())).join(" ")
}

/// An attribute's name, with what it is on unless that is the part.
pub fn name_of(attribute: &Attribute) -> String {
    match attribute.target {
        AttributeTarget::Part => attribute.name.clone(),
        target => format!(
            "{} ({} #{})",
            attribute.name,
            target.as_str(),
            attribute.subject
        ),
    }
}

/// The other file that has its shape or its definition.
fn file_of(part: &PartInfo) -> String {
    part.file
        .clone()
        .or_else(|| part.defined_in.clone())
        .unwrap_or_default()
}

fn part_row(part: &PartInfo) -> Vec<Cell> {
    let kind = if part.components.is_empty() {
        "part"
    } else {
        "assembly"
    };
    let optional = |text: &Option<String>| Cell::text(text.clone().unwrap_or_default());
    let mut row = Vec::from(
        [
            &*part.name,
            &part.number,
            &part.revision,
            &part.description,
            kind,
        ]
        .map(Cell::text),
    );
    row.extend([Cell::Number(part.quantity as f64), optional(&part.unit)]);
    row.extend([0, 1, 2].map(|axis| Cell::number(part.size.map(|size| size[axis]))));
    row.extend([
        Cell::number(part.volume),
        Cell::number(part.area),
        optional(&part.material),
        Cell::number(part.density),
        Cell::number(part.mass),
        Cell::text(joined(part.colours.iter().map(hex))),
        Cell::text(part.layers.join("; ")),
        Cell::text(joined(
            part.attributes
                .iter()
                .map(|it| format!("{}: {}", name_of(it), value_of(it))),
        )),
        Cell::text(joined(part.ids.iter().map(|it| it.id.clone()))),
        Cell::text(file_of(part)),
        Cell::text(tag(part.instance)),
        optional(&part.density_remark),
    ]);
    row
}

fn attribute_row(part: &str, attribute: &Attribute) -> Vec<Cell> {
    let value = match attribute.value {
        Some(AttributeValue::Real(number) | AttributeValue::Measure(number)) => {
            Cell::Number(number)
        }
        Some(AttributeValue::Integer(number)) if number.unsigned_abs() < 10_u64.pow(15) => {
            Cell::Number(number as f64)
        }
        ref other => Cell::text(other.as_ref().map(ToString::to_string).unwrap_or_default()),
    };
    vec![
        Cell::text(part),
        Cell::text(&attribute.name),
        value,
        Cell::text(attribute.unit.clone().unwrap_or_default()),
        Cell::text(attribute.group.clone().unwrap_or_default()),
        Cell::text(attribute.target.as_str()),
        Cell::text(tag(attribute.subject)),
        Cell::text(tag(attribute.instance)),
    ]
}

fn number(number: Option<f64>) -> String {
    Cell::number(number).shown()
}

fn size(part: &PartInfo) -> String {
    let sides = part
        .size
        .into_iter()
        .flatten()
        .map(|side| number(Some((side * 1e4).round() / 1e4)));
    Vec::from_iter(sides).join(" × ")
}

/// What is said of the file as a whole, each fact with its label. The text is the file's own.
pub fn file_facts(info: &Info) -> Vec<(&'static str, String)> {
    let sender = &info.sender;
    let edition = info.edition.iter().map(|edition| format!("({edition})"));
    let mut facts = vec![
        ("system", sender.system.clone()),
        ("writer", sender.preprocessor.clone()),
        ("author", sender.authors.join(", ")),
        ("company", sender.organizations.join(", ")),
        ("written", sender.time_stamp.clone()),
        ("about", sender.description.join("; ")),
        (
            "schema",
            Vec::from_iter(info.schema.iter().cloned().chain(edition)).join(" "),
        ),
    ];
    for practice in &info.practices {
        let words = [
            Some(&practice.name),
            practice.version.as_ref(),
            practice.date.as_ref(),
        ];
        facts.push((
            "practice",
            Vec::from_iter(words.into_iter().flatten().cloned()).join(", "),
        ));
    }
    for units in &info.units {
        let length = units.length.as_deref().unwrap_or("no unit of length");
        let uncertainty = units
            .uncertainty
            .map(|it| format!(", uncertainty {} mm", number(Some(it))));
        facts.push((
            "units",
            format!(
                "{length}, {}{}",
                units.angle,
                uncertainty.unwrap_or_default()
            ),
        ));
    }
    facts.extend(
        info.mass
            .map(|mass| ("mass", format!("{} kg", number(Some(mass))))),
    );
    let unused = info.general_properties.iter().filter(|it| it.uses == 0);
    facts.push((
        "unused",
        joined(unused.map(|it| format!("attribute '{}'", it.name))),
    ));
    facts.retain(|(_, text)| !text.is_empty());
    facts
}

/// What is said of one part, but for its name, its colours, its attributes and its IDs.
pub fn part_facts(part: &PartInfo) -> Vec<(&'static str, String)> {
    let in_unit = |text: String, unit: &str| {
        if text.is_empty() {
            text
        } else {
            format!("{text} {unit}")
        }
    };
    let mut facts = vec![
        (
            "number",
            if part.number == part.name {
                String::new()
            } else {
                part.number.clone()
            },
        ),
        ("revision", part.revision.clone()),
        (
            "about",
            if part.description == part.name {
                String::new()
            } else {
                part.description.clone()
            },
        ),
        ("file", file_of(part)),
        ("size", in_unit(size(part), "mm")),
        ("volume", in_unit(number(part.volume), "mm³")),
        ("area", in_unit(number(part.area), "mm²")),
        ("material", part.material.clone().unwrap_or_default()),
        ("density", in_unit(number(part.density), "kg/m³")),
        ("remark", part.density_remark.clone().unwrap_or_default()),
        ("mass", in_unit(number(part.mass), "kg")),
        ("layers", part.layers.join(", ")),
    ];
    facts.retain(|(_, text)| !text.is_empty());
    facts
}

/// Writes it all for people.
pub fn write_text(info: &Info, paint: Paint, out: &mut impl Write) -> io::Result<()> {
    const WIDTH: usize = 200;
    /// Deeper levels of the tree are not indented further.
    const DEEPEST: usize = 30;
    for (label, text) in file_facts(info) {
        writeln!(out, "{:<9} {}", paint.bold(label), one_line(&text, WIDTH))?;
    }
    if info.parts.iter().any(|part| !part.components.is_empty()) {
        writeln!(out, "\n{}", paint.bold("assembly"))?;
        for (level, count, part) in info.tree() {
            let times = if level == 0 {
                String::new()
            } else {
                format!("{count} × ")
            };
            writeln!(
                out,
                "{}{times}{}",
                "  ".repeat(level.min(DEEPEST)),
                one_line(&part.name, WIDTH)
            )?;
        }
    }
    if info.parts.len() > 1 {
        let rows = info
            .parts
            .iter()
            .filter(|part| part.components.is_empty())
            .map(|part| {
                let material = one_line(part.material.as_deref().unwrap_or_default(), 40);
                [
                    part.quantity.to_string(),
                    one_line(&part.name, 60),
                    size(part),
                    material,
                    number(part.mass),
                ]
            });
        table::aligned(
            out,
            paint,
            ["quantity", "part", "size mm", "material", "mass kg"],
            rows.collect(),
        )?;
    }
    for part in &info.parts {
        let components = (!part.components.is_empty())
            .then(|| format!(", {}", counted(part.components.len(), "component")));
        let title = format!("#{}{}", part.instance, components.unwrap_or_default());
        writeln!(
            out,
            "\n{} {}",
            paint.bold(one_line(&part.name, WIDTH)),
            paint.dim(title)
        )?;
        let colours = Vec::from_iter(part.colours.iter().map(hex)).join(" ");
        let colours = (!colours.is_empty()).then_some(("colours", colours));
        for (label, text) in part_facts(part).into_iter().chain(colours) {
            writeln!(out, "  {label:<9} {}", safe(&text))?;
        }
        write_lists(&part.attributes, &part.ids, out)?;
    }
    if !(info.attributes.is_empty() && info.ids.is_empty()) {
        writeln!(out, "\n{}", paint.bold("of no part"))?;
        write_lists(&info.attributes, &info.ids, out)?;
    }
    Ok(())
}

fn write_lists(
    attributes: &[Attribute],
    ids: &[PersistentId],
    out: &mut impl Write,
) -> io::Result<()> {
    for it in attributes {
        writeln!(
            out,
            "  attribute {} = {}",
            safe(&name_of(it)),
            safe(&value_of(it))
        )?;
    }
    ids.iter().try_for_each(|it| {
        writeln!(
            out,
            "  id        {} {}",
            safe(&it.id),
            numbers(&it.items, 5)
        )
    })
}
