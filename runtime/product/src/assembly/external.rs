//! Finds the files that hold the shapes of parts.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{
    AppliedDocumentReference, AppliedExternalIdentificationAssignment, Document, DocumentFile,
    DocumentProductEquivalence, ProductDefinitionWithAssociatedDocuments, PropertyDefinition,
    PropertyDefinitionRepresentation, SourceItem,
};
use stepwright_model::{Index, Instance, Model, ParamView};

use super::{Assembly, PartId};
use crate::{Context, first_name, is_named};

/// A reference to the file that holds a part's shape.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct ExternalFile<'m> {
    /// The document that names the file.
    pub document: Instance<'m>,
    /// The file's name, as written.
    pub name: &'m str,
    /// Its folder, as written; often empty.
    pub location: &'m str,
}

impl ExternalFile<'_> {
    /// Whether the name is that of a Part 21 file.
    pub(crate) fn is_step(&self) -> bool {
        let name = self.name.to_ascii_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        [".stp", ".step", ".p21", ".stpz"]
            .iter()
            .any(|ending| name.ends_with(ending))
    }
}

/// Gives each part that has no shape of its own the file that does hold it.
pub(super) fn attach<'m>(cx: &Context<'m>, assembly: &mut Assembly<'m>) {
    let model = cx.model();
    if model.all::<Document>().next().is_none() {
        return;
    }
    let identified = identified_files(model);
    let (defining, mut references) = shape_definitions(model, assembly);
    references.extend(document_references(model, assembly));
    for (part, document) in references {
        let file = identified
            .get(&document.index())
            .copied()
            .unwrap_or_else(|| ExternalFile {
                document: document.instance(),
                name: first_name([document.id().ok(), document.name().ok()]),
                location: "",
            });
        let body = &assembly.nodes[part.body()];
        let is_empty = body.items.is_empty() && body.edges.is_empty();
        let part = &mut assembly.parts[part.index()];
        // Drawings and specifications are referred to in the same way.
        let is_shape = file.is_step() || defining.contains(&document.index());
        let is_better = part
            .external
            .is_none_or(|other| file.is_step() && !other.is_step());
        if is_empty && part.children.is_empty() && is_shape && is_better {
            part.external = Some(file);
        }
    }
}

/// The first attribute of an instance that the REFERENCE section of edition 3 places in another file.
pub(super) fn value_elsewhere<'m>(cx: &Context<'m>, instance: Instance<'m>) -> Option<&'m str> {
    let store = cx.model().store();
    let params = store.params(instance.index()).iter();
    let external = params.filter(|&&param| matches!(store.view(param), ParamView::External));
    let references = &store.sections().references;
    external
        .map(|&param| store.text(param))
        .find(|name| references.iter().any(|it| it.name == *name))
}

fn identified_files<'m>(model: &'m Model<'m>) -> FxHashMap<Index, ExternalFile<'m>> {
    let mut files = FxHashMap::default();
    for assignment in model.all::<AppliedExternalIdentificationAssignment>() {
        let source = match assignment.source().and_then(|source| source.source_id()) {
            Ok(SourceItem::Identifier(text)) => text.0.trim(),
            Ok(SourceItem::Message(text)) => text.0.trim(),
            Err(_) => "",
        };
        // An older practice puts the file's name in the source and leaves the id empty.
        let (name, location) = match assignment.assigned_id().unwrap_or_default().trim() {
            "" => (source, ""),
            name => (name, source),
        };
        let Ok(items) = assignment.items() else {
            continue;
        };
        for document in items.iter().filter(|_| !name.is_empty()) {
            let file = ExternalFile {
                document,
                name,
                location,
            };
            let known = files.entry(document.index()).or_insert(file);
            if file.is_step() && !known.is_step() {
                *known = file;
            }
        }
    }
    files
}

/// The files that are marked as the definition of a shape, and the parts with those shapes.
fn shape_definitions<'m>(
    model: &'m Model<'m>,
    assembly: &Assembly<'m>,
) -> (FxHashSet<Index>, Vec<(PartId, Document<'m>)>) {
    let definition = |link: PropertyDefinitionRepresentation<'m>| {
        let property = link.definition().ok()?.cast::<PropertyDefinition>()?;
        let file = property.definition().ok()?.cast::<DocumentFile>()?;
        let part = assembly.owner(link.used_representation().ok()?.index())?;
        is_named(property.name().ok()?, "external definition").then(|| (part, file.into()))
    };
    let references: Vec<(PartId, Document<'m>)> = model.all().filter_map(definition).collect();
    (
        references.iter().map(|(_, file)| file.index()).collect(),
        references,
    )
}

/// The documents of each part, also those that are managed as a product of their own.
fn document_references<'m>(
    model: &'m Model<'m>,
    assembly: &Assembly<'m>,
) -> Vec<(PartId, Document<'m>)> {
    let mut references = Vec::new();
    let mut contents: FxHashMap<Index, Vec<Document<'m>>> = FxHashMap::default();
    let mut listing = Vec::new();
    for definition in model.all::<ProductDefinitionWithAssociatedDocuments>() {
        let Ok(files) = definition.documentation_ids() else {
            continue;
        };
        let version = definition.formation().ok();
        let product = version.and_then(|version| version.of_product().ok());
        let keys = [
            Some(definition.index()),
            version.map(|v| v.index()),
            product.map(|p| p.index()),
        ];
        for key in keys.into_iter().flatten() {
            contents
                .entry(key)
                .or_insert_with(|| files.iter().collect());
        }
        listing.push((definition.index(), keys, files));
    }
    let equivalents: FxHashMap<Index, Index> = model
        .all::<DocumentProductEquivalence>()
        .filter_map(|link| {
            Some((
                link.relating_document().ok()?.index(),
                link.related_product().ok()?.index(),
            ))
        })
        .collect();
    let managed: FxHashSet<Index> = equivalents.values().copied().collect();
    for (definition, keys, files) in listing {
        if !keys.iter().flatten().any(|key| managed.contains(key))
            && let Some(part) = assembly.owner(definition)
        {
            references.extend(files.iter().map(|file| (part, file)));
        }
    }
    for reference in model.all::<AppliedDocumentReference>() {
        let (Ok(document), Ok(items)) = (reference.assigned_document(), reference.items()) else {
            continue;
        };
        let files = equivalents
            .get(&document.index())
            .and_then(|product| contents.get(product));
        let files = files.map_or(std::slice::from_ref(&document), Vec::as_slice);
        for part in items.iter().filter_map(|item| assembly.owner(item.index())) {
            references.extend(files.iter().map(|&file| (part, file)));
        }
    }
    references
}
