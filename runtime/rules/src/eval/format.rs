//! The FORMAT built-in (ISO 10303-11, 15.9).

use super::{Cx, Tag, Value};

/// No field is this wide; a larger number in a format would only take memory.
const WIDEST: usize = 1000;

impl Cx<'_> {
    /// FORMAT, with a symbolic, picture or empty format.
    pub fn format(&self, number: Value, format: Value) -> Value {
        let (Some(real), Some(format)) = (number.as_real(), self.string(format)) else {
            return Value::UNSET;
        };
        let format = match &*format {
            "" if number.is(Tag::Integer) => "7I",
            "" => "10E",
            format => format,
        };
        let text = if format.contains('#') {
            Some(picture(real, format))
        } else {
            symbolic(real, format)
        };
        text.map_or(Value::UNSET, |text| self.made(Tag::Text, &text))
    }
}

/// `[sign]width[.decimals]type`, where the type is I, F or E.
fn symbolic(number: f64, format: &str) -> Option<String> {
    let kind = format.chars().last()?;
    let field = format.strip_suffix(['I', 'F', 'E'])?;
    let sign = match (number < 0.0, field.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    let field = field.trim_start_matches(['+', '-']);
    let (width, decimals) = match field.split_once('.') {
        Some((width, decimals)) => (width, Some(decimals.parse::<usize>().ok()?.min(WIDEST))),
        None => (field, None),
    };
    let zero_padded = width.starts_with('0');
    let width = width.parse::<usize>().ok()?.min(WIDEST);
    let size = number.abs();
    let digits = match kind {
        'I' => format!("{:.0}", size.round()),
        'F' => format!("{size:.*}", decimals.unwrap_or(2)),
        _ => {
            let text = format!(
                "{size:.*E}",
                decimals.unwrap_or(width.saturating_sub(7).max(1))
            );
            let (mantissa, exponent) = text.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
    };
    Some(if zero_padded {
        let sign = if sign.is_empty() { " " } else { sign };
        format!("{sign}{digits:0>0$}", width.saturating_sub(1))
    } else {
        format!("{:>width$}", [sign, &digits].concat())
    })
}

/// A pattern of `#` for digits, separators, signs and parentheses.
fn picture(number: f64, format: &str) -> String {
    // Where both occur, the later one is the decimal mark; a comma alone only groups.
    let mark = match (format.rfind('.'), format.rfind(',')) {
        (Some(point), Some(comma)) => Some(point.max(comma)),
        (point, _) => point,
    };
    let (whole, fraction) = format.split_at(mark.unwrap_or(format.len()));
    let decimals = fraction.matches('#').count().min(WIDEST);
    let digits = format!("{:.decimals$}", number.abs());
    let (units, tenths) = digits.split_once('.').unwrap_or((&digits, ""));
    let literal = |symbol| match symbol {
        '+' | '-' if number < 0.0 => '-',
        '(' | ')' | '-' if number >= 0.0 => ' ',
        other => other,
    };
    let mut units: Vec<char> = units.chars().collect();
    if number < 0.0 && !format.contains(['+', '-', '(']) {
        units.insert(0, '-');
    }
    let mut reversed = String::new();
    for (position, symbol) in whole.char_indices().rev() {
        match symbol {
            '#' => reversed.push(units.pop().unwrap_or(' ')),
            ',' | '.' if units.last().is_none_or(|&next| next == '-') => {
                reversed.push(units.pop().unwrap_or(' '));
            }
            other => reversed.push(literal(other)),
        }
        if Some(position) == whole.find('#') {
            reversed.extend(units.drain(..).rev());
        }
    }
    let mut tenths = tenths.chars();
    let after = fraction.chars().map(|symbol| match symbol {
        '#' => tenths.next().unwrap_or('0'),
        other => literal(other),
    });
    reversed.chars().rev().chain(after).collect()
}
