//! PMI as an engineer reads it, in the file's own unit.

use std::fmt::{self, Write};

use super::model::{
    Compartment, DatumTarget, Deviations, Dimension, Fit, Hole, Modifier, PerUnit, Quantity,
    QuantityKind, SurfaceTexture, TargetShape, Thread, Tolerance, Zone,
};

/// Exporters that convert units leave noise such as `0.0500000000002`.
const SHOWN_DECIMALS: usize = 6;

impl Quantity {
    /// The number alone.
    fn number(&self) -> String {
        let mut text = match self.decimals {
            Some(decimals) => format!("{:.*}", usize::from(decimals), self.rounded(decimals)),
            None => shortest(self.written),
        };
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        if is_zero && self.written.abs() > 1e-9 {
            // A format that is too coarse must not make a tolerance read as zero.
            text = shortest(self.written);
        } else if is_zero {
            text.retain(|character| character != '-');
        }
        if !self.leading_zero && text.trim_start_matches('-').starts_with("0.") {
            text = text.replacen("0.", ".", 1);
        }
        text
    }

    /// Halves go to the even digit, as ASME Y14.5 has it, whatever noise a unit conversion left.
    fn rounded(&self, decimals: u8) -> f64 {
        let scale = 10f64.powi(decimals.into());
        ((self.written * scale * 1e6).round() / 1e6).round_ties_even() / scale
    }

    fn signed(&self) -> String {
        let sign = if self.written >= 0.0 { "+" } else { "" };
        format!("{sign}{self}")
    }
}

fn shortest(value: f64) -> String {
    let leading_zeros = (-value.abs().log10()).clamp(0.0, 9.0) as usize;
    let text = format!("{value:.*}", SHOWN_DECIMALS.max(leading_zeros + 3));
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

/// The number as the file writes it, with the unit only for an angle.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.number())?;
        match self.kind {
            QuantityKind::Angle if self.unit == "°" => f.write_str("°"),
            QuantityKind::Angle => write!(f, " {}", self.unit),
            _ => Ok(()),
        }
    }
}

/// Its symbol, or else its name in capitals.
impl fmt::Display for Modifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.symbol(), &self.value) {
            (Some("Ⓟ"), Some(value)) => write!(f, "Ⓟ {value}"),
            (Some(symbol), Some(value)) => write!(f, "[{symbol}{value}]"),
            (Some(symbol), None) => f.write_str(symbol),
            (None, _) => f.write_str(&self.name.replace('_', " ").to_uppercase()),
        }
    }
}

fn append(text: &mut String, piece: impl fmt::Display) {
    let separator = if text.is_empty() { "" } else { " " };
    let _ = write!(text, "{separator}{piece}");
}

fn with_modifiers(mut text: String, modifiers: &[Modifier]) -> String {
    let (freedoms, others): (Vec<_>, Vec<_>) = modifiers
        .iter()
        .partition(|modifier| modifier.name.starts_with("degree_of_freedom"));
    for modifier in others {
        append(&mut text, modifier);
    }
    if !freedoms.is_empty() {
        let letters: Vec<_> = freedoms.iter().map(ToString::to_string).collect();
        append(&mut text, format_args!("[{}]", letters.join(",")));
    }
    text
}

impl Compartment {
    /// The letters alone, such as `A` or `B-C`.
    pub fn label(&self) -> String {
        let labels: Vec<_> = self.datums.iter().map(|datum| &*datum.label).collect();
        labels.join("-")
    }
}

/// The letters with their modifiers.
impl fmt::Display for Compartment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let datums: Vec<_> = (self.datums.iter())
            .map(|datum| with_modifiers(datum.label.clone(), &datum.modifiers))
            .collect();
        let mut text = datums.join("-");
        if datums.len() > 1 && !self.modifiers.is_empty() {
            text = format!("({text})");
        }
        f.write_str(&with_modifiers(text, &self.modifiers))
    }
}

impl Zone {
    /// `⌀`, `S⌀` or nothing.
    pub fn symbol(&self) -> &'static str {
        match self.form.to_lowercase().as_str() {
            "cylindrical or circular"
            | "cylindrical"
            | "circular"
            | "within a cylinder"
            | "within a circle" => "⌀",
            "spherical" | "within a sphere" => "S⌀",
            _ => "",
        }
    }
}

impl fmt::Display for PerUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = &self.size;
        match (self.area.as_deref(), &self.second_size) {
            (Some("circular"), _) => write!(f, "⌀{size}"),
            (Some("square"), _) => write!(f, "□{size}"),
            (_, Some(second)) => write!(f, "{size}×{second}"),
            (_, None) => write!(f, "{size}"),
        }
    }
}

/// Modifiers that a drawing shows beside the frame, not in it.
const BESIDE_FRAME: [&str; 6] = [
    "all_over",
    "each_element",
    "each_radial_element",
    "individually",
    "separate_requirement",
    "unless_otherwise_specified",
];

impl Tolerance {
    /// The text of each box of the frame: the symbol, the zone, then the datums.
    pub fn cells(&self) -> Vec<String> {
        let mut cells = vec![self.kind.symbol().to_owned(), self.zone_cell()];
        cells.extend(self.compartments.iter().map(ToString::to_string));
        cells
    }

    /// What a drawing shows beside the frame, such as `ALL AROUND` or `SEP REQT`.
    pub fn remarks(&self) -> Vec<String> {
        use super::FeatureKind::{AllAround, Between};
        let mut remarks = Vec::new();
        for indicator in self.zone.iter().flat_map(|zone| &zone.indicators) {
            let relation = match indicator.relation.as_str() {
                "parallel" => "∥",
                "perpendicular" => "⟂",
                "angular" | "inclined" => "∠",
                "including" | "symmetrical_to" => "⌯",
                "runout" => "↗",
                other => other,
            };
            let (before, after) = match indicator.kind {
                "intersection_plane" => ("◁", ""),
                "orientation_plane" => ("◁", "▷"),
                _ => ("←", ""),
            };
            let datums = indicator.datums.join(" ");
            remarks.push(format!("{before}{relation} {datums}{after}"));
        }
        match self.feature.as_ref().map(|feature| feature.kind) {
            Some(AllAround) => remarks.push("ALL AROUND".into()),
            Some(Between) => remarks.push("↔".into()),
            _ => {}
        }
        let beside = (self.modifiers.iter()).filter(|it| BESIDE_FRAME.contains(&&*it.name));
        remarks.extend(beside.map(ToString::to_string));
        remarks
    }

    fn zone_cell(&self) -> String {
        let symbol = self.zone.as_ref().map_or("", Zone::symbol);
        let mut text = match &self.magnitude {
            _ if self.zone.as_ref().is_some_and(|zone| zone.non_uniform) => "NON-UNIFORM".into(),
            Some(magnitude) => format!("{symbol}{magnitude}"),
            None => String::new(),
        };
        if let Some(unit) = &self.per_unit {
            append(&mut text, format_args!("/ {unit}"));
        }
        if let Some(displacement) = &self.displacement {
            append(&mut text, format_args!("Ⓤ {displacement}"));
        }
        for modifier in &self.modifiers {
            if !BESIDE_FRAME.contains(&&*modifier.name) {
                append(&mut text, modifier);
            }
        }
        if let Some(zone) = &self.zone {
            match (&zone.projected_length, &zone.projected_offset) {
                (Some(length), Some(offset)) => append(&mut text, format!("Ⓟ {length}-{offset}")),
                (Some(length), None) => append(&mut text, format!("Ⓟ {length}")),
                (None, _) => {}
            }
        }
        if let Some(maximum) = &self.maximum {
            append(&mut text, format_args!("{symbol}{maximum} MAX"));
        }
        text
    }

    pub(super) fn render(&self) -> String {
        let mut text = self.cells().join(" | ");
        for remark in self.remarks() {
            let _ = write!(text, "  {remark}");
        }
        text
    }
}

/// The class as a drawing shows it, such as `H7`.
impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grade = self.grade.trim_start_matches("IT");
        write!(f, "{}{grade}", self.form_variance)
    }
}

/// As a drawing shows them, such as `±0.1` or `+0.2/-0`.
impl fmt::Display for Deviations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lower, upper } = self;
        if upper.value > 0.0 && (upper.value + lower.value).abs() <= 1e-9 * upper.value {
            write!(f, "±{upper}")
        } else if lower.written == 0.0 {
            write!(f, "{}/-{lower}", upper.signed())
        } else {
            write!(f, "{}/{}", upper.signed(), lower.signed())
        }
    }
}

impl Dimension {
    fn prefix(&self) -> &'static str {
        let has = |name| self.modifiers.iter().any(|modifier| modifier.name == name);
        match self.kind.as_str() {
            _ if has("controlled_radius") => "CR",
            _ if has("square") => "□",
            "spherical diameter" => "S⌀",
            "spherical radius" => "SR",
            "curve length" | "curved distance" => "⌒",
            kind if kind.ends_with("diameter") => "⌀",
            kind if kind.ends_with("radius") => "R",
            _ => "",
        }
    }

    /// The value and its tolerance.
    fn values(&self) -> String {
        let prefix = self.prefix();
        let mut text = match (&self.lower_limit, &self.upper_limit, &self.nominal) {
            (Some(lower), Some(upper), _) => format!("{prefix}{lower}-{upper}"),
            (Some(lower), None, None) => format!("{prefix}{lower} MIN"),
            (None, Some(upper), None) => format!("{prefix}{upper} MAX"),
            (Some(lower), None, Some(nominal)) => format!("{prefix}{nominal} ({lower} MIN)"),
            (None, Some(upper), Some(nominal)) => format!("{prefix}{nominal} ({upper} MAX)"),
            (None, None, Some(nominal)) => format!("{prefix}{nominal}"),
            (None, None, None) => match self.other_values.first() {
                Some((_, value)) => format!("{prefix}{value}"),
                None => format!("{prefix}?"),
            },
        };
        if self.basic {
            text = format!("[{text}]");
        }
        if let Some(fit) = &self.fit {
            append(&mut text, fit);
        }
        if let Some(deviations) = &self.deviations {
            append(&mut text, deviations);
        }
        text
    }

    pub(super) fn render(&self) -> String {
        let mut text = self.values();
        match self.qualifier.as_deref() {
            Some("maximum") => append(&mut text, "MAX"),
            Some("minimum") => append(&mut text, "MIN"),
            Some("average") => append(&mut text, "AVG"),
            _ => {}
        }
        if self.reference {
            text = format!("({text})");
        }
        for modifier in &self.modifiers {
            if !matches!(&*modifier.name, "controlled_radius" | "square") {
                append(&mut text, modifier);
            }
        }
        text
    }
}

impl TargetShape {
    /// The description that names it in a file.
    pub fn as_str(&self) -> &str {
        match self {
            Self::Point => "point",
            Self::Line => "line",
            Self::Rectangle => "rectangle",
            Self::Circle => "circle",
            Self::CircularCurve => "circular curve",
            Self::Area => "area",
            Self::Curve => "curve",
            Self::Other(description) => description,
        }
    }
}

impl DatumTarget {
    pub(super) fn render(&self) -> String {
        let mut text = self.label.clone();
        match (&self.diameter, &self.length, &self.width) {
            (Some(diameter), _, _) => append(&mut text, format_args!("⌀{diameter}")),
            (_, Some(length), Some(width)) => append(&mut text, format_args!("{length}×{width}")),
            (_, Some(length), None) => append(&mut text, length),
            _ => {}
        }
        text
    }
}

impl SurfaceTexture {
    pub(super) fn render(&self) -> String {
        let mut text = self.method.clone().unwrap_or_default();
        for (name, value) in &self.values {
            let is_main = self.values.len() == 1 || name == "characteristic value";
            if self.method.is_none() || !is_main {
                append(&mut text, name);
            }
            append(&mut text, format_args!("{} {}", value.number(), value.unit));
        }
        for (name, value) in &self.attributes {
            let prefix = if name.ends_with(" lay") { "lay " } else { "" };
            append(&mut text, format_args!("({prefix}{value})"));
        }
        text
    }
}

impl Hole {
    pub(super) fn render(&self) -> String {
        let mut text = match self.occurrences.len() {
            0 | 1 => String::new(),
            count => format!("{count}X"),
        };
        for size in &self.sizes {
            let prefix = match size.name {
                "diameter" => "⌀",
                "counterbore diameter" if self.kind == "spotface" => "SF ⌀",
                "counterbore diameter" => "⌴ ⌀",
                "countersink diameter" => "⌵ ⌀",
                "countersink angle" => "X ",
                "tip angle" => "TIP ",
                _ => "↧",
            };
            append(&mut text, format_args!("{prefix}{}", size.value));
            size.fit.iter().for_each(|fit| append(&mut text, fit));
            size.deviations.iter().for_each(|it| append(&mut text, it));
            if size.name == "diameter" && self.through {
                append(&mut text, "THRU");
            }
        }
        text
    }
}

impl Thread {
    pub(super) fn render(&self) -> String {
        let major = self.major_diameter.as_ref();
        let size = major.map_or("?".into(), Quantity::number);
        let count = self.number_of_threads.filter(|&count| count > 0.0);
        let form = self.form.as_deref().unwrap_or_default();
        let is_metric = form.eq_ignore_ascii_case("m") || form.to_lowercase().contains("metric");
        // A metric thread is called by its pitch, and any other by its turns to the inch.
        let mut text = match count {
            Some(count) if is_metric => {
                format!("M{size}×{}", shortest((1e3 / count).round() / 1e3))
            }
            Some(count) => format!("{size}-{} {form}", shortest(count)),
            None if is_metric => format!("M{size}"),
            None => format!("{size} {form}"),
        };
        text.truncate(text.trim_end().len());
        self.fit_class.iter().for_each(|it| append(&mut text, it));
        if self.hand.as_deref() == Some("left") {
            append(&mut text, "LH");
        }
        text
    }
}
