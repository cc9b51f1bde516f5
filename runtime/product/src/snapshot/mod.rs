//! All that two files are compared by, as data that has no `#` numbers in its meaning.
//!
//! A part whose shape is in another file gets the contents of that file, so a product is the same
//! whether it is in one file or in many.

mod element;
mod geometry;
mod statements;

use std::sync::Arc;

use glam::DAffine3;
use stepwright_model::Severity;
use stepwright_slices::{Order, parallel};

pub use element::{Element, Figure};
pub use geometry::Geometry;
pub use statements::{Statement, Topic};

use crate::info::{Describer, listed_parts};
use crate::{Context, Reason, Referred, fold_files};

/// A file, with those that it refers to.
#[derive(Default)]
pub struct Snapshot {
    /// The products that are a component of no other.
    pub roots: Vec<Arc<PartState>>,
    /// Why some of its structure may be missing.
    pub lost_structure: Vec<String>,
    /// Why some of its PMI may be missing.
    pub lost_pmi: Vec<String>,
}

/// A part or an assembly.
#[derive(Default, Clone)]
pub struct PartState {
    /// The `#` number of its definition.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// Its product's identifier.
    pub number: String,
    /// The persistent IDs of the part itself.
    pub ids: Vec<String>,
    /// The referenced file that has its contents, and whose `#` numbers they have.
    pub file: Option<String>,
    /// Its unit of length.
    pub unit: Option<String>,
    /// Its material.
    pub material: Option<String>,
    /// Its density in kg/m³.
    pub density: Option<f64>,
    /// What is wrong with the density that is stated.
    pub density_remark: Option<String>,
    /// Its own geometry.
    pub geometry: Arc<Geometry>,
    /// Its PMI and its attributes.
    pub statements: Vec<Statement>,
    /// Each use of another part in it.
    pub components: Vec<PlacedPart>,
}

/// One use of a part.
#[derive(Clone)]
pub struct PlacedPart {
    /// The `#` number of the usage.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// What it places.
    pub part: Arc<PartState>,
    /// From the part's coordinates to its parent's.
    pub placement: Result<DAffine3, Reason>,
}

impl PlacedPart {
    /// A part that stands as it is, by no usage.
    pub fn in_place(part: &Arc<PartState>) -> Self {
        Self {
            instance: part.instance,
            name: part.name.clone(),
            part: part.clone(),
            placement: Ok(DAffine3::IDENTITY),
        }
    }
}

/// Reads and measures a file, and those that it refers to.
pub fn take(cx: &Context<'_>) -> Arc<Snapshot> {
    fold_files(cx, &|file, referred| {
        let is_first = std::ptr::addr_eq(file, cx);
        let name = file
            .options()
            .path
            .as_ref()
            .and_then(|path| path.file_name());
        let name = name
            .filter(|_| !is_first)
            .map(|it| it.to_string_lossy().into_owned());
        Arc::new(of_file(file, name, &referred))
    })
}

fn of_file(
    cx: &Context<'_>,
    file: Option<String>,
    referred: &[Referred<Arc<Snapshot>>],
) -> Snapshot {
    let assembly = cx.assembly();
    let mut listed = listed_parts(cx);
    listed.order_by_key(|part| assembly.nodes[part.node()].rank);
    let (geometries, (mut statements, lost_pmi)) = rayon::join(
        || parallel::map(&listed, |&part| Geometry::of(cx, part)),
        || statements::of_pmi(cx),
    );
    let errors = cx
        .model()
        .store()
        .findings()
        .iter()
        .filter(|it| it.severity == Severity::Error);
    let damaged = errors.filter(|it| it.code != "structure.header").take(1);
    let lost = damaged.chain(&assembly.findings).map(|it| match it.line {
        Some(line) => format!("line {line}: {}", it.message),
        None => it.message.clone(),
    });
    let mut snapshot = Snapshot {
        roots: Vec::new(),
        lost_structure: lost.collect(),
        lost_pmi,
    };

    let mut describer = Describer::new(cx);
    let mut states: Vec<Option<Arc<PartState>>> = vec![None; assembly.parts().len()];
    for (&id, geometry) in listed.iter().zip(geometries) {
        let part = describer.describe(id);
        let mut statements = statements.remove(&id).unwrap_or_default();
        let attributes = part.attributes.iter().filter(|it| !it.is_note);
        statements.extend(attributes.map(|it| statements::of_attribute(cx, it)));
        let is_sound = assembly.nodes[id.node()].fault.is_none();
        let components = assembly
            .children(id)
            .filter(|_| is_sound)
            .filter_map(|child| {
                Some(PlacedPart {
                    instance: child.usage.id(),
                    name: child.name.to_owned(),
                    part: states[child.child.index()].clone()?,
                    placement: child.placement.clone(),
                })
            });
        let mut state = PartState {
            ids: describer.own_ids(id, &part),
            instance: part.instance,
            name: part.name,
            number: part.number,
            file: file.clone(),
            unit: part.unit,
            material: part.material,
            density: part.density,
            density_remark: part.density_remark,
            geometry: Arc::new(geometry),
            statements,
            components: components.collect(),
        };
        if let Ok(position) = referred.binary_search_by_key(&id, |it| it.part) {
            adopt(&mut state, &referred[position], &mut snapshot);
        }
        states[id.index()] = Some(Arc::new(state));
    }
    let roots = assembly.roots().iter();
    snapshot.roots = roots
        .filter_map(|root| states[root.index()].clone())
        .collect();
    snapshot
}

/// Gives a part the contents of the file that it refers to.
fn adopt(part: &mut PartState, referred: &Referred<Arc<Snapshot>>, snapshot: &mut Snapshot) {
    let other = match &referred.outcome {
        Ok(other) => other,
        Err(reason) => return part.geometry = Arc::new(Geometry::unread(reason.clone())),
    };
    if referred.is_first {
        let placed = |why: &String| format!("in the file of '{}': {why}", part.name);
        snapshot
            .lost_structure
            .extend(other.lost_structure.iter().map(placed));
        snapshot.lost_pmi.extend(other.lost_pmi.iter().map(placed));
    }
    let named: Vec<_> = other
        .roots
        .iter()
        .filter(|it| it.name == part.name)
        .collect();
    let root = match (&named[..], &other.roots[..]) {
        (&[root], _) | (_, [root]) => root,
        _ => {
            return part
                .components
                .extend(other.roots.iter().map(PlacedPart::in_place));
        }
    };
    part.file.clone_from(&root.file);
    part.unit.clone_from(&root.unit);
    part.geometry = root.geometry.clone();
    part.material = part.material.take().or_else(|| root.material.clone());
    part.density = part.density.or(root.density);
    part.statements.extend_from_slice(&root.statements);
    part.components.extend_from_slice(&root.components);
}
