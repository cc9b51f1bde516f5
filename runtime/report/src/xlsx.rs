//! A workbook. Every text is written as a string, so none can become a formula.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use rust_xlsxwriter::{Color, Format, Workbook};
use stepwright_checks::{Grade, Value};
use stepwright_model::{Severity, Store};

use super::{Tally, Writer, callouts, coverage};
use crate::Sink;
use crate::info::{Table, file_facts};
use crate::table::Cell;
use crate::text::clip;
use crate::text::one_line;
use crate::text::safe;
use stepwright_verdict::Checked;

/// Excel's limits, less the row of headings.
const MOST_ROWS: usize = 1_048_575;
const MOST_CHARACTERS: usize = 16_000;

const COVERAGE: &str = "PMI coverage";

struct Sheet {
    name: &'static str,
    /// Headings with their widths.
    columns: &'static [(&'static str, u8)],
}

#[rustfmt::skip]
const SHEETS: [Sheet; 10] = [
    Sheet { name: "Summary", columns: &[
        ("File", 40), ("Verdict", 13), ("Errors", 9), ("Warnings", 11), ("Accepted", 11),
        ("Instances", 11), ("Schema", 12), ("Engine", 12), ("Rules evaluated", 17),
        ("Rules unevaluated", 19), ("Green", 9), ("Yellow", 9), ("Red", 7), ("Unchecked", 12),
        ("Declared schema", 40), ("Not checked", 60), ("Usable", 10), ("Profile", 10),
    ] },
    Sheet { name: "Findings", columns: &[
        ("File", 24), ("Severity", 11), ("Check", 12), ("Code", 44), ("Instance", 11), ("Line", 9),
        ("Part", 20), ("Message", 70), ("Meaning", 70), ("Source", 60), ("Impact", 13),
        ("Size (mm)", 11), ("Instances", 40),
    ] },
    Sheet { name: "Properties", columns: &[
        ("File", 24), ("Grade", 11), ("Property", 24), ("Level", 10), ("Of", 32), ("Instance", 11),
        ("Declared (mm)", 28), ("Computed (mm)", 28), ("Deviation", 12), ("Deviation in", 14),
        ("Reason", 60),
    ] },
    Sheet { name: "PMI", columns: &[
        ("File", 24), ("Section", 20), ("Type", 22), ("Instance", 11), ("Callout", 40),
        ("Value (mm, °)", 15), ("Geometry", 40),
    ] },
    Sheet { name: "Entities", columns: &[("File", 24), ("Entity", 70), ("Count", 10)] },
    Sheet { name: "Header", columns: &[("File", 24), ("Item", 12), ("Value", 90)] },
    Sheet { name: "Parts", columns: &[
        ("File", 24), ("Name", 30), ("Number", 20), ("Revision", 11), ("Description", 24), ("Type", 10),
        ("Quantity", 11), ("Unit", 7), ("Size x (mm)", 14), ("Size y (mm)", 14), ("Size z (mm)", 14),
        ("Volume (mm³)", 16), ("Area (mm²)", 14), ("Material", 22), ("Density (kg/m³)", 18),
        ("Mass (kg)", 12), ("Colours", 26), ("Layers", 16), ("Attributes", 40), ("IDs", 40),
        ("Shape in", 20), ("Instance", 11), ("Remark", 50),
    ] },
    Sheet { name: "Attributes", columns: &[
        ("File", 24), ("Part", 30), ("Name", 30), ("Value", 40), ("Unit", 10), ("Group", 20),
        ("Target", 10), ("Subject", 10), ("Instance", 11),
    ] },
    Sheet { name: "IDs", columns: &[("File", 24), ("Part", 30), ("ID", 40), ("Items", 40), ("Instance", 11)] },
    Sheet { name: COVERAGE, columns: &[("File", 24), ("Group", 26), ("Element", 32), ("Count", 10), ("Files", 9)] },
];

type Rows = Vec<Vec<Cell>>;

pub struct Xlsx;

pub struct Rendered {
    sheets: [Rows; SHEETS.len()],
    coverage: Vec<coverage::Row>,
}

impl Writer for Xlsx {
    type Part = Rendered;

    fn render(&self, file: &Checked<'_>) -> Result<Self::Part> {
        let entities = file.store().map(entities).unwrap_or_default();
        let [header, parts, attributes, ids] = contents(file);
        let coverage = coverage::of(file);
        let mut sheets = [
            summary(file),
            findings(file),
            properties(file),
            pmi(file),
            entities,
            header,
            parts,
            attributes,
            ids,
            coverage.iter().map(|row| covered(row, 1)).collect(),
        ];
        for row in sheets.iter_mut().flatten() {
            row.insert(0, text(&file.report.path));
        }
        Ok(Rendered { sheets, coverage })
    }

    fn finish(&self, parts: Vec<Self::Part>, _: &Tally, out: &mut Sink<'_>) -> Result<()> {
        let mut workbook = Workbook::new();
        let totals = coverage_totals(&parts);
        for (position, sheet) in SHEETS.iter().enumerate() {
            let totals = totals.iter().filter(|_| sheet.name == COVERAGE);
            let own = parts.iter().flat_map(|part| &part.sheets[position]);
            let rows: Vec<_> = totals.chain(own).collect();
            let mut chunks = rows.chunks(MOST_ROWS);
            add_sheet(
                &mut workbook,
                sheet,
                sheet.name,
                chunks.next().unwrap_or(&[]),
            )?;
            for (number, rows) in (2..).zip(chunks) {
                add_sheet(
                    &mut workbook,
                    sheet,
                    &format!("{} {number}", sheet.name),
                    rows,
                )?;
            }
        }
        Ok(out.write_all(&workbook.save_to_buffer()?)?)
    }
}

fn add_sheet(book: &mut Workbook, sheet: &Sheet, name: &str, rows: &[&Vec<Cell>]) -> Result<()> {
    let page = book.add_worksheet().set_name(name)?;
    let bold = Format::new().set_bold();
    for (column, &(heading, width)) in (0..).zip(sheet.columns) {
        page.write_string_with_format(0, column, heading, &bold)?;
        page.set_column_width(column, width)?;
    }
    page.set_freeze_panes(1, 0)?;
    page.autofilter(0, 0, rows.len() as u32, sheet.columns.len() as u16 - 1)?;
    let [red, yellow, green, grey] = [0xf8_cbc8, 0xff_eb9c, 0xc6_efce, 0xe4_e7ec]
        .map(|colour| Format::new().set_background_color(Color::RGB(colour)));
    for (row, cells) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(*cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => page.write_string(row, column, text)?,
                Cell::Number(number) => page.write_number(row, column, *number)?,
                Cell::Toned(word) => {
                    let format = match *word {
                        "FAIL" | "UNREADABLE" | "error" | "red" => &red,
                        "INCOMPLETE" | "warning" | "yellow" => &yellow,
                        "PASS" | "green" => &green,
                        _ => &grey,
                    };
                    page.write_string_with_format(row, column, *word, format)?
                }
            };
        }
    }
    Ok(())
}

fn summary(file: &Checked<'_>) -> Rows {
    let report = &file.report;
    let gaps = report.unchecked.iter().map(|gap| gap.reason.as_str());
    let gaps: Vec<_> = report
        .unreadable
        .as_deref()
        .into_iter()
        .chain(gaps)
        .collect();
    vec![vec![
        Cell::Toned(report.verdict.word()),
        count(report.count(Severity::Error)),
        count(report.count(Severity::Warning)),
        count(report.accepted.len()),
        count(report.instances),
        optional(report.schema.used.as_deref(), text),
        optional(report.schema.engine, |engine| text(engine.name())),
        count(report.rules.evaluated),
        count(report.rules.unevaluated),
        count(report.graded(Grade::Green)),
        count(report.graded(Grade::Yellow)),
        count(report.graded(Grade::Red)),
        count(report.graded(Grade::Unchecked)),
        optional(report.schema.declared.as_deref(), text),
        text(&gaps.join("; ")),
        text(
            report
                .usable
                .map_or("unknown", |it| if it { "yes" } else { "no" }),
        ),
        text(report.profile.name()),
    ]]
}

fn findings(file: &Checked<'_>) -> Rows {
    let mut rows = Vec::new();
    for group in super::groups::by_code(&file.report.findings) {
        let meaning = file.meaning_of(group.findings[0]);
        let meaning = meaning.defect.or(meaning.plain).or(meaning.rule);
        let meaning = one_line(meaning.unwrap_or_default(), 1000);
        rows.extend(group.findings.iter().map(|finding| {
            vec![
                Cell::Toned(finding.severity.as_str()),
                text(finding.check.as_str()),
                text(&finding.code),
                optional(finding.instance, instance),
                optional(finding.line, |line| Cell::Number(line.into())),
                optional(file.part(finding), text),
                text(&finding.message),
                text(&meaning),
                optional(file.source(finding), |source| text(&one_line(source, 200))),
                text(finding.impact.as_str()),
                optional(finding.size, number),
                text(&stepwright_verdict::words::numbers(
                    &finding.instances,
                    1000,
                )),
            ]
        }));
    }
    rows
}

fn properties(file: &Checked<'_>) -> Rows {
    let value = |value: &Value| match value {
        Value::Number(value) => number(*value),
        Value::Count(count) => Cell::Number(*count as f64),
        other => text(&other.to_string()),
    };
    let rows = file
        .report
        .all_properties()
        .into_iter()
        .map(|(other, property)| {
            let unit = if property.absolute { "mm" } else { "fraction" };
            vec![
                Cell::Toned(property.grade.as_str()),
                text(&property.kind.replace('_', " ")),
                optional(property.level, |level| text(level.as_str())),
                text(&match other {
                    Some(other) => format!("{} in {other}", property.subject),
                    None => property.subject.clone(),
                }),
                instance(property.instance),
                optional(property.declared.as_ref(), value),
                optional(property.computed.as_ref(), value),
                optional(property.deviation, number),
                optional(property.deviation, |_| text(unit)),
                optional(property.reason.as_deref(), text),
            ]
        });
    rows.collect()
}

fn pmi(file: &Checked<'_>) -> Rows {
    let pmi = file
        .evidence
        .as_ref()
        .and_then(|evidence| evidence.pmi.as_ref());
    let rows = pmi.into_iter().flat_map(callouts::of).map(|callout| {
        let geometry: Vec<_> = callout.geometry.iter().map(|id| format!("#{id}")).collect();
        vec![
            text(callout.section),
            text(&callout.kind),
            instance(callout.instance),
            text(&callout.text),
            optional(callout.value, number),
            text(&geometry.join(" ")),
        ]
    });
    rows.collect()
}

fn covered((group, element, total): &coverage::Row, files: usize) -> Vec<Cell> {
    vec![text(group), text(element), count(*total), count(files)]
}

/// The rows that a batch has before those of its files.
fn coverage_totals(parts: &[Rendered]) -> Rows {
    if parts.len() < 2 {
        return Vec::new();
    }
    let totals = coverage::totals(parts.iter().flat_map(|part| &part.coverage));
    let rows = totals.iter().map(|(row, files)| {
        let mut cells = covered(row, *files);
        cells.insert(0, text("All files"));
        cells
    });
    rows.collect()
}

/// What `info` gives.
fn contents(file: &Checked<'_>) -> [Rows; 4] {
    let evidence = file.evidence.as_ref();
    let info = evidence
        .map(|it| stepwright_product::info::read(it.context))
        .unwrap_or_default();
    let fitted = |cell| match cell {
        Cell::Text(words) => text(&words),
        Cell::Number(value) => number(value),
        other => other,
    };
    let rows = |table: Table| {
        Vec::from_iter(
            table
                .rows(&info)
                .into_iter()
                .map(|row| row.into_iter().map(fitted).collect()),
        )
    };
    let facts = file_facts(&info)
        .into_iter()
        .map(|(label, value)| vec![text(label), text(&value)]);
    [
        facts.collect(),
        rows(Table::Parts),
        rows(Table::Attributes),
        rows(Table::Ids),
    ]
}

fn entities(store: &Store) -> Rows {
    let mut counts = BTreeMap::<String, usize>::new();
    for shape in store.shapes() {
        let keywords = store.parts(shape).iter().map(|&(k, _)| store.keyword(k));
        let name = keywords
            .collect::<Vec<_>>()
            .join(" + ")
            .to_ascii_lowercase();
        let name = if name.is_empty() {
            "(unreadable)".to_owned()
        } else {
            name
        };
        *counts.entry(name).or_default() += store.instances_of(shape).len();
    }
    let present = counts.into_iter().filter(|(_, total)| *total > 0);
    present
        .map(|(name, total)| vec![text(&name), count(total)])
        .collect()
}

fn text(text: &str) -> Cell {
    Cell::Text(clip(&safe(text), MOST_CHARACTERS).into_owned())
}

fn count(count: usize) -> Cell {
    Cell::Number(count as f64)
}

fn number(number: f64) -> Cell {
    if number.is_finite() {
        Cell::Number(number)
    } else {
        Cell::Text(number.to_string())
    }
}

/// A spreadsheet keeps 15 digits of a number.
fn instance(id: u64) -> Cell {
    if id < 10_u64.pow(15) {
        Cell::Number(id as f64)
    } else {
        Cell::Text(id.to_string())
    }
}

fn optional<T>(value: Option<T>, cell: impl FnOnce(T) -> Cell) -> Cell {
    value.map_or(Cell::Empty, cell)
}
