//! ISO 10303-224: one part with its features and tolerances, for process planning.

mod brep;
mod components;
mod features;
mod pmi;
mod product;
mod stored;
mod turned;

mod planning {
    include!(concat!(env!("OUT_DIR"), "/planning.rs"));
}

use serde::Serialize;
use stepwright_authoring::annotate::write::{Dialect, Site, Writer};
use stepwright_common as step;
use stepwright_model::{Document, Header};
use stepwright_product::{Context, PartId, PlacedItem};

use crate::Features;
pub(crate) use stored::read;

/// What to export, and what the source does not say.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The name of the part, where the file has several.
    pub part: Option<String>,
    /// The material, which AP224 demands. The default is the source's, or `unspecified`.
    pub material: Option<String>,
}

/// Why a part cannot be exported at all.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No part has a solid that AP224 could hold.
    #[error("the file has no exact solid, and AP224 holds no other shape")]
    NoSolid,
    /// [`Options::part`] is needed, or names none of these.
    #[error("AP224 holds one part; choose among {}", .0.iter().map(|name| format!("'{name}'")).collect::<Vec<_>>().join(", "))]
    WhichPart(Vec<String>),
    /// The solid is damaged, or made of what AP224 lacks.
    #[error("{0}")]
    Shape(String),
}

/// An AP224 file, and what is and is not in it.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Export<'m> {
    /// The file, ready to be written. Geometry keeps the `#` numbers that it has in the source.
    #[serde(skip)]
    pub document: Document<'m>,
    /// The name of the part.
    pub part: String,
    /// How much it holds.
    pub written: Written,
    /// What the source has and the file does not.
    pub omitted: Vec<Omission>,
}

/// How many of each thing an [`Export`] holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is a count of what it names")]
pub struct Written {
    pub solids: usize,
    pub features: usize,
    pub datums: usize,
    pub datum_targets: usize,
    pub dimensions: usize,
    pub tolerances: usize,
    pub surface_textures: usize,
}

/// Something of the source that AP224 cannot hold.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Omission {
    /// The instances of the source that it concerns.
    pub instances: Vec<u64>,
    /// What it is part of, such as `tolerance ⌖ | 0.5 | A`; none if it is left out whole.
    pub of: Option<String>,
    /// What is left out.
    pub what: String,
}

#[derive(Default)]
struct Omissions(Vec<Omission>);

impl Omissions {
    fn whole(&mut self, what: impl Into<String>, instances: impl IntoIterator<Item = u64>) {
        let instances = crate::recognise::groups::distinct(instances);
        if !instances.is_empty() {
            self.0.push(Omission {
                instances,
                of: None,
                what: what.into(),
            });
        }
    }

    fn parts(&mut self, instance: u64, of: &str, losses: Vec<String>) {
        let losses = crate::recognise::groups::distinct(losses).into_iter();
        self.0.extend(losses.map(|what| Omission {
            instances: vec![instance],
            of: Some(of.to_owned()),
            what,
        }));
    }
}

/// Writes a part as AP224, with the features that are recognised on it and the PMI that it has.
///
/// # Errors
/// If the file has no solid that AP224 can hold, or if it is not clear which part is meant.
pub fn export<'m>(cx: &Context<'m>, options: &Options) -> Result<Export<'m>, Error> {
    let (id, items) = choose_part(cx, options)?;
    let part = &cx.assembly()[id];
    let mut omitted = Omissions::default();
    let (main, others): (Vec<&PlacedItem>, Vec<_>) = items
        .iter()
        .partition(|item| item.item.is::<step::ManifoldSolidBrep>());
    let (solids, apart): (Vec<&PlacedItem>, Vec<_>) = main
        .iter()
        .copied()
        .partition(|item| item.scale == main[0].scale && item.placement == main[0].placement);
    let solids = crate::recognise::groups::distinct(solids.iter().map(|solid| solid.item));
    omitted.whole(
        "shapes that are not exact solids",
        others
            .iter()
            .filter(|item| !item.item.is::<step::Placement>())
            .map(|item| item.item.id()),
    );
    omitted.whole(
        "solids in another unit or place than the first",
        apart.iter().map(|item| item.item.id()),
    );
    if !main[0]
        .placement
        .abs_diff_eq(glam::DAffine3::IDENTITY, 1e-12)
    {
        omitted.whole(
            "the placement of a mapped solid, which keeps its own coordinates",
            [main[0].item.id()],
        );
    }
    let units = cx
        .units(main[0].representation)
        .map_err(|reason| Error::Shape(reason.to_string()))?;

    let recognise = || -> Result<Features, Error> {
        let mut all = Features::default();
        for &solid in &solids {
            let solid = cx
                .shapes()
                .solid(solid, units.scale)
                .map_err(|error| Error::Shape(error.to_string()))?;
            all.append(crate::recognise(&solid));
        }
        Ok(all)
    };
    let mut document = Document::new(header(cx.model().store().header()));
    let mut copier = brep::Copier::new(cx.model());
    let (features, copied) = rayon::join(recognise, || {
        solids
            .iter()
            .try_for_each(|&solid| copier.copy(solid, &mut document).map(drop))
    });
    copied.map_err(Error::Shape)?;
    let features = features?;

    let source = stepwright_product::pmi::read(cx);
    let mut carrier = pmi::Carrier::new(
        cx,
        &source,
        id,
        units.scale,
        &solids,
        &mut copier,
        &mut document,
    );
    document.reuse_ids();
    let context = product::context(&mut document, &units);
    let shape = product::product(
        cx,
        part,
        options,
        &solids,
        context,
        &mut document,
        &mut omitted,
    );
    let mut writer = Writer::new(
        &mut document,
        Dialect::Ap224,
        Site {
            shape,
            context,
            scale: units.scale.length,
        },
    );
    let mut parts = components::Builder {
        writer: &mut writer,
        shape,
        context,
    };
    for (feature, number) in features.features.iter().zip(1..) {
        let losses = parts.feature(feature, number);
        omitted.parts(
            feature.faces[0],
            &format!("{} {number}", feature.shape.name().replace('_', " ")),
            losses,
        );
    }
    omitted.whole(
        "a feature for the faces that are in none",
        features.unassigned_faces.iter().copied(),
    );
    let written = Written {
        solids: solids.len(),
        features: features.features.len(),
        ..carrier.write(&mut writer, &mut omitted)
    };
    list_the_rest(cx, id, &source, &copier, &mut omitted);
    Ok(Export {
        document,
        part: part.name.clone(),
        written,
        omitted: omitted.0,
    })
}

fn choose_part<'m>(
    cx: &Context<'m>,
    options: &Options,
) -> Result<(PartId, Vec<PlacedItem<'m>>), Error> {
    let assembly = cx.assembly();
    let mut unreadable = None;
    let parts = assembly.ids().filter_map(|id| {
        Some((
            id,
            cx.items(id)
                .map_err(|reason| unreadable = Some(reason))
                .ok()?,
        ))
    });
    let mut parts: Vec<_> = parts
        .filter(|(_, items)| {
            items
                .iter()
                .any(|item| item.item.is::<step::ManifoldSolidBrep>())
        })
        .collect();
    let names: Vec<String> = parts
        .iter()
        .map(|(id, _)| assembly[*id].name.clone())
        .collect();
    if parts.is_empty() {
        return Err(unreadable.map_or(Error::NoSolid, |reason| Error::Shape(reason.to_string())));
    }
    let is_meant = |id: PartId, name: &String| {
        assembly[id].name == *name || format!("#{}", assembly[id].instance().id()) == *name
    };
    parts.retain(|(id, _)| options.part.as_ref().is_none_or(|name| is_meant(*id, name)));
    match parts.len() {
        1 => Ok(parts.remove(0)),
        2.. if options.part.is_some() => Err(Error::WhichPart(
            parts
                .iter()
                .map(|(id, _)| format!("#{}", assembly[*id].instance().id()))
                .collect(),
        )),
        _ => Err(Error::WhichPart(names)),
    }
}

fn header(source: &Header) -> Header {
    let mut header = Header::new("FEATURE_BASED_PROCESS_PLANNING");
    let or_blank = |texts: &Vec<String>| {
        if texts.is_empty() {
            vec![String::new()]
        } else {
            texts.clone()
        }
    };
    header.description =
        vec!["A part with its machining features, for process planning".to_owned()];
    header.name = source.name.clone();
    header.time_stamp = source.time_stamp.clone();
    header.author = or_blank(&source.author);
    header.organization = or_blank(&source.organization);
    header.originating_system = source.originating_system.clone();
    header.authorization = source.authorization.clone();
    header
}

/// Lists by kind what has no counterpart in AP224.
fn list_the_rest(
    cx: &Context<'_>,
    part: PartId,
    pmi: &stepwright_product::pmi::Pmi,
    copier: &brep::Copier<'_>,
    omitted: &mut Omissions,
) {
    let (model, assembly) = (cx.model(), cx.assembly());
    omitted.whole(
        "graphical annotations",
        pmi.annotations.iter().map(|it| it.instance),
    );
    omitted.whole("saved views", pmi.views.iter().map(|it| it.instance));
    omitted.whole("hole definitions", pmi.holes.iter().map(|it| it.instance));
    omitted.whole("threads", pmi.threads.iter().map(|it| it.instance));
    omitted.whole("notes", pmi.notes.iter().map(|it| it.instance));
    omitted.whole(
        "references to dimensioning standards",
        pmi.standards.iter().map(|it| it.instance),
    );
    omitted.whole(
        "PMI that is not understood",
        pmi.not_understood.iter().map(|it| it.instance),
    );
    let styles = model
        .all::<step::StyledItem>()
        .filter(|style| !style.is::<step::AnnotationOccurrence>());
    omitted.whole("colours and styles", styles.map(|style| style.id()));
    let supplemental = model
        .all::<step::ConstructiveGeometryRepresentation>()
        .filter_map(|set| set.items().ok())
        .flatten();
    omitted.whole(
        "supplemental geometry that no PMI uses",
        supplemental
            .map(|item| item.id())
            .filter(|&item| !copier.has(item)),
    );
    let is_attribute = |property: &step::PropertyDefinition| {
        let is_shape = |link: step::PropertyDefinitionRepresentation| {
            link.is::<step::ShapeDefinitionRepresentation>()
        };
        let is_pmi = pmi
            .surface_textures
            .iter()
            .map(|it| it.instance)
            .chain(pmi.notes.iter().map(|it| it.instance))
            .any(|id| id == property.id());
        !property.is::<step::ProductDefinitionShape>() && !is_pmi && !property.users().all(is_shape)
    };
    omitted.whole(
        "validation properties and other attributes",
        model
            .all()
            .filter(is_attribute)
            .map(|property| property.id()),
    );
    omitted.whole(
        "other parts, and the assembly",
        assembly
            .ids()
            .filter(|&id| id != part)
            .map(|id| assembly[id].instance().id()),
    );
}
