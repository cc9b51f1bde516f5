//! The PMI of a file as one list, for the formats that show it.

use stepwright_checks::pmi::{Feature, Geometry, Pmi, Quantity};

/// One dimension, tolerance, datum or other item.
pub struct Callout {
    pub section: &'static str,
    pub kind: String,
    pub instance: u64,
    /// As an engineer reads it.
    pub text: String,
    /// In millimetres or degrees.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    pub value: Option<f64>,
    pub geometry: Vec<u64>,
    pub annotations: Vec<u64>,
}

pub fn of(pmi: &Pmi) -> Vec<Callout> {
    let value = |quantity: &Option<Quantity>| quantity.as_ref().map(|quantity| quantity.value);
    let mut callouts = Vec::new();
    let mut add = |section, kind: &str, instance, text: &str, value, geometry, shown: &[u64]| {
        callouts.push(Callout {
            section,
            kind: kind.replace('_', " "),
            instance,
            text: text.to_owned(),
            value,
            geometry,
            annotations: shown.to_vec(),
        });
    };
    for it in &pmi.tolerances {
        let (kind, geometry) = (it.kind.as_str(), of_features(&it.feature));
        add(
            "Tolerances",
            kind,
            it.instance,
            &it.text,
            value(&it.magnitude),
            geometry,
            &it.annotations,
        );
    }
    for it in &pmi.dimensions {
        let geometry = of_features(&it.features);
        add(
            "Dimensions",
            &it.kind,
            it.instance,
            &it.text,
            value(&it.nominal),
            geometry,
            &it.annotations,
        );
    }
    for it in &pmi.datums {
        add(
            "Datums",
            "datum",
            it.instance,
            &it.label,
            None,
            ids(&it.geometry),
            &it.annotations,
        );
    }
    for it in &pmi.datum_targets {
        add(
            "Datum targets",
            it.shape.as_str(),
            it.instance,
            &it.text,
            None,
            ids(&it.geometry),
            &it.annotations,
        );
    }
    for it in &pmi.holes {
        let diameter = it.size("diameter").map(|size| size.value.value);
        add(
            "Holes",
            it.kind,
            it.instance,
            &it.text,
            diameter,
            ids(&it.geometry),
            &it.annotations,
        );
    }
    for it in &pmi.threads {
        add(
            "Threads",
            "thread",
            it.instance,
            &it.text,
            value(&it.major_diameter),
            ids(&it.geometry),
            &it.annotations,
        );
    }
    for it in &pmi.surface_textures {
        let geometry = ids(&it.feature.geometry);
        add(
            "Surface texture",
            "texture",
            it.instance,
            &it.text,
            None,
            geometry,
            &it.annotations,
        );
    }
    for it in &pmi.notes {
        add(
            "Notes",
            "note",
            it.instance,
            &it.text,
            None,
            ids(&it.feature.geometry),
            &it.annotations,
        );
    }
    for it in pmi.annotations.iter().filter(|it| it.presents.is_empty()) {
        let text = if it.text.is_empty() {
            it.name.clone()
        } else {
            it.text.join(" ")
        };
        let kind = it.kind.as_deref().unwrap_or("annotation");
        add(
            "Drawn only",
            kind,
            it.instance,
            &text,
            None,
            ids(&it.geometry),
            &[it.instance],
        );
    }
    for it in &pmi.not_understood {
        add(
            "Not understood",
            &it.entity,
            it.instance,
            &it.reason,
            None,
            Vec::new(),
            &[],
        );
    }
    callouts
}

fn ids(geometry: &[Geometry]) -> Vec<u64> {
    geometry.iter().map(|item| item.instance).collect()
}

fn of_features<'f>(features: impl IntoIterator<Item = &'f Feature>) -> Vec<u64> {
    let features = features.into_iter();
    features
        .flat_map(|feature| ids(&feature.geometry))
        .collect()
}
