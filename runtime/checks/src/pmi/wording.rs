//! Holds a text against the PMI that it spells out.
//!
//! Each exporter has its own way to space, order and round such a text. So only what they all
//! agree on is compared: the numbers, the symbols and the datum letters.

use super::model::{Dimension, Pmi, Quantity, QuantityKind, Tolerance, ToleranceType, find};

/// What an 'equivalent unicode string' may start with.
const KEYWORDS: [&str; 8] = ["DIM", "FCF", "DTM", "DTT", "DTG", "TXT", "SRF", "WLD"];

/// The text of a callout, or an 'equivalent unicode string'.
///
/// In the latter, `\w` parts the boxes of a frame and `\n` its rows, `\u` encloses what is stacked,
/// and `\x` starts a text that is attached.
pub(super) struct Wording(String);

impl Wording {
    pub fn new(text: &str) -> Self {
        Self(decoded(text))
    }

    /// How the string breaks the syntax of the practice.
    pub fn syntax_fault(text: &str) -> Option<&'static str> {
        let mut marks = text.split('\\').skip(1).map(|it| it.chars().next());
        let keyword = text.split('\\').next().unwrap_or_default();
        let keyword_count = |it: &&str| text.matches(&format!("{it}\\w")).count();
        if text.contains("\\X2\\") {
            Some("has characters that are escaped twice")
        } else if !KEYWORDS.contains(&keyword.trim()) {
            Some("does not start with a keyword such as DIM, FCF, DTM or TXT")
        } else if marks.any(|it| !matches!(it, Some('w' | 'n' | 'u' | 'x'))) {
            Some("has a grouping mark other than \\w, \\n, \\u and \\x")
        } else if KEYWORDS[..3]
            .iter()
            .any(|it| keyword_count(it) > 1 && !text.contains("\\x"))
        {
            Some("repeats its keyword")
        } else if text.contains(|it| ('\u{e000}'..='\u{f8ff}').contains(&it)) {
            Some("has a symbol of a private font in place of one of Unicode")
        } else {
            None
        }
    }

    /// How the text contradicts an item of the model; an error if that is no item with a text.
    pub fn against(&self, pmi: &Pmi, item: u64) -> Result<Option<String>, NoText> {
        Ok(if let Some(tolerance) = pmi.tolerance(item) {
            self.against_tolerance(pmi, tolerance)
        } else if let Some(dimension) = pmi.dimension(item) {
            self.against_dimension(dimension)
        } else if let Some(datum) = pmi.datum(item) {
            // The label of a datum with targets is drawn with a target's number.
            let has = self
                .words()
                .any(|it| it.trim_end_matches(char::is_numeric) == datum.label);
            (!has && !datum.label.contains('-'))
                .then(|| format!("it lacks the letter of datum {}", datum.label))
        } else if let Some(target) = pmi.datum_target(item) {
            let has = self.words().collect::<String>().contains(&target.label);
            (!has).then(|| format!("it lacks the label of target {}", target.label))
        } else if let Some(hole) = find(&pmi.holes, item, |it| it.instance) {
            self.lacks(hole.size("diameter").map(|it| &it.value))
        } else if let Some(note) = find(&pmi.notes, item, |it| it.instance) {
            let (own, note) = (self.words().collect::<String>(), Self::new(&note.text));
            let missing = note.words().find(|it| !own.contains(it));
            missing.map(|word| format!("it lacks the word '{word}' of the note"))
        } else {
            return Err(NoText);
        })
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        let pieces = self.0.split('\\').enumerate();
        let pieces = pieces.map(|(position, it)| match position {
            0 => it,
            _ => it.strip_prefix(['w', 'n', 'u', 'x']).unwrap_or(it),
        });
        pieces
            .flat_map(|it| it.split(|it: char| !it.is_ascii_alphanumeric()))
            .filter(|it| !it.is_empty())
    }

    fn lacks<'q>(&self, values: impl IntoIterator<Item = &'q Quantity>) -> Option<String> {
        let numbers = numbers(&self.0);
        let is_shown = |value: &Quantity| {
            value.written == 0.0 || numbers.iter().any(|it| it.shows(value, 0.0))
        };
        let missing = values.into_iter().find(|it| !is_shown(it))?;
        Some(format!("it lacks the number {missing}"))
    }

    fn against_dimension(&self, dimension: &Dimension) -> Option<String> {
        let numbers = numbers(&self.0);
        // An angle in degrees and minutes, or a size as a fraction, has other numbers.
        let is_fraction =
            |it: &[char]| it[1] == '/' && it[0].is_ascii_digit() && it[2].is_ascii_digit();
        let characters: Vec<_> = self.0.chars().collect();
        if numbers.is_empty()
            || self.0.contains(['\'', '′'])
            || dimension.deviations.is_none() && characters.windows(3).any(is_fraction)
        {
            return None;
        }
        let shows = |value: &Quantity, shift: f64| numbers.iter().any(|it| it.shows(value, shift));
        let limits = dimension.lower_limit.iter().chain(&dimension.upper_limit);
        let fault = match (&dimension.nominal, &dimension.deviations) {
            // Bounds may be drawn as limits, and limits as a nominal with bounds.
            (Some(nominal), Some(it))
                if shows(nominal, it.lower.written) && shows(nominal, it.upper.written) =>
            {
                None
            }
            // A general tolerance is stored with each dimension, and drawn with none.
            (Some(nominal), Some(_)) if !self.0.contains(['±', '+', '-']) => self.lacks([nominal]),
            (Some(nominal), Some(it)) => self.lacks([nominal, &it.upper, &it.lower]),
            (Some(nominal), None) if limits.clone().next().is_none() => {
                let has_none =
                    dimension.fit.is_none() && self.0.contains('±') && numbers.len() <= 3;
                self.lacks([nominal])
                    .or(has_none.then(|| "it has a tolerance that the dimension lacks".into()))
            }
            (Some(nominal), None) if shows(nominal, 0.0) && self.0.contains(['±', '+']) => None,
            _ => self.lacks(limits),
        };
        let has_radius = self
            .words()
            .any(|it| it.trim_end_matches(char::is_numeric) == "R");
        let has_diameter = self.0.contains(DIAMETERS);
        fault.or(match dimension.kind.as_str() {
            "diameter" if has_radius && !has_diameter => Some("it shows a radius".into()),
            "radius" if has_diameter && !has_radius => Some("it shows a diameter".into()),
            _ => None,
        })
    }

    fn against_tolerance(&self, pmi: &Pmi, tolerance: &Tolerance) -> Option<String> {
        let symbols: Vec<_> = self.0.chars().filter_map(tolerance_symbol).collect();
        if !symbols.is_empty() && !symbols.contains(&tolerance.kind.symbol()) {
            return Some(format!(
                "it has the symbol {}, not {}",
                symbols[0],
                tolerance.kind.symbol()
            ));
        }
        if numbers(&self.0).is_empty() {
            return None;
        } else if let Some(fault) = self.lacks(&tolerance.magnitude) {
            return Some(fault);
        }
        // One string may hold all the rows of a composite frame, or several frames.
        let rows = self
            .0
            .split("\\n")
            .map(|row| row.split("\\x").next().unwrap_or_default());
        let rows = rows.filter(|row| Self(row.to_string()).lacks(&tolerance.magnitude).is_none());
        let faults: Vec<_> = rows.map(|row| against_row(pmi, tolerance, row)).collect();
        faults.into_iter().min().flatten()
    }
}

/// The item has nothing that a text could be held against.
pub(super) struct NoText;

const DIAMETERS: [char; 4] = ['⌀', 'Ø', 'ø', '∅'];

fn against_row(pmi: &Pmi, tolerance: &Tolerance, row: &str) -> Option<String> {
    let is_boxed = row.contains("\\w") || row.contains('|');
    let text = row.replace("\\w", "|");
    let mut cells: Vec<_> = text
        .split(|it: char| it == '|' || !is_boxed && it == ' ')
        .collect();
    let zone = cells
        .iter()
        .position(|it| it.contains(|it: char| it.is_ascii_digit()))?;
    let datums = cells.split_off(zone + 1);
    let is_label = |it: &&str| match it.len() {
        length @ ..2 => length == 1,
        _ => {
            tolerance.datums.iter().any(|own| own == it)
                || pmi.datums.iter().any(|datum| datum.label == **it)
        }
    };
    let letters = |cell: &&str| {
        let outside = cell.split('[').next().unwrap_or_default();
        let outside = ["(M)", "(L)", "(F)", "(S)"]
            .iter()
            .fold(outside.to_owned(), |text, it| text.replace(it, ""));
        let labels: Vec<_> = outside
            .split(|it: char| !it.is_ascii_uppercase())
            .filter(is_label)
            .collect();
        labels.join("-")
    };
    let shown: Vec<_> = datums
        .iter()
        .map(letters)
        .filter(|it| !it.is_empty())
        .collect();
    // Loose pieces of text come in no order, and a font may draw any letter as a symbol.
    if !is_boxed {
        let missing = tolerance
            .datums
            .iter()
            .find(|it| !it.split('-').all(|letter| row.contains(letter)));
        return missing.map(|it| format!("it lacks the datum {it}"));
    } else if shown != tolerance.datums {
        return Some(format!(
            "it has the datums '{}', not '{}'",
            shown.join(" | "),
            tolerance.datums.join(" | ")
        ));
    }
    let has_diameter = tolerance
        .zone
        .as_ref()
        .is_some_and(|it| !it.symbol().is_empty());
    if cells[zone]
        .split('/')
        .next()
        .unwrap_or_default()
        .contains(DIAMETERS)
        != has_diameter
    {
        return Some("only one of the two has a diameter zone".into());
    }
    let modifiers = [('Ⓜ', "(M)"), ('Ⓛ', "(L)")];
    let count = |text: &str, (symbol, spelled): (char, &str)| {
        text.matches(symbol).count() + text.matches(spelled).count()
    };
    let differing = modifiers
        .into_iter()
        .find(|&it| count(row, it) != count(&tolerance.text, it));
    differing.map(|(symbol, _)| format!("the two differ in the modifier {symbol}"))
}

/// The symbol that this project writes for each that exporters use.
fn tolerance_symbol(character: char) -> Option<&'static str> {
    let kind = match character {
        '0'..='9' | 'A'..='Z' | 'a'..='z' | ' ' | '.' | '\\' => return None,
        '▱' => ToleranceType::Flatness,
        '⊥' | '⏊' => ToleranceType::Perpendicularity,
        '⫽' | '‖' => ToleranceType::Parallelism,
        '◯' => ToleranceType::Roundness,
        '⌾' | '⊚' => ToleranceType::Concentricity,
        '⦟' => ToleranceType::Angularity,
        '➚' => ToleranceType::CircularRunout,
        _ => *ToleranceType::ALL
            .iter()
            .find(|it| it.symbol().starts_with(character))?,
    };
    Some(kind.symbol())
}

/// A number in a text, without its sign.
struct Number {
    value: f64,
    /// Half its last decimal.
    rounding: f64,
}

impl Number {
    /// Whether it is a value plus `shift`, rounded, in the file's unit or in the other usual one.
    fn shows(&self, value: &Quantity, shift: f64) -> bool {
        let written = (value.written + shift).abs();
        let converted = match (value.kind, value.unit.as_str()) {
            (QuantityKind::Length, "mm") => written / 25.4,
            _ if value.written != 0.0 => written * value.value / value.written,
            _ => written,
        };
        // A text leaves out trailing zeros, so `.3` does not stand for 0.34 unless the file says so.
        let stated = value.decimals.map(|it| 0.5 * 10f64.powi(-i32::from(it)));
        let is_near = |to: f64, rounding: f64| (self.value - to).abs() <= rounding + 1e-6 * to;
        let rounding = stated.unwrap_or(self.rounding.min(0.01 * written));
        // A limit is not shown by the nominal that it rounds to.
        let most = if shift == 0.0 {
            rounding
        } else {
            shift.abs() / 2.0
        };
        is_near(written, rounding.min(most))
            || is_near(converted, self.rounding.min(0.002 * converted))
    }
}

fn numbers(text: &str) -> Vec<Number> {
    let runs = text.split(|it: char| !it.is_ascii_digit() && it != '.' && it != ',');
    let number = |run: &str| {
        let run = run.trim_end_matches(['.', ',']).replace(',', ".");
        let decimals = run.split_once('.').map_or(0, |(_, after)| after.len());
        Some(Number {
            value: run.parse().ok()?,
            rounding: 0.5 * 10f64.powi(-(decimals.min(20) as i32)),
        })
    };
    runs.filter_map(number).collect()
}

/// Some exporters escape a string twice, which leaves the `\X2\…\X0\` of Part 21 in it.
fn decoded(text: &str) -> String {
    let mut pieces = text.split("\\X2\\");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_once("\\X0\\").unwrap_or(("", piece));
        let units = digits
            .as_bytes()
            .chunks(4)
            .filter_map(|it| u16::from_str_radix(str::from_utf8(it).ok()?, 16).ok());
        plain.extend(char::decode_utf16(units).flatten());
        plain += rest;
    }
    plain
}
