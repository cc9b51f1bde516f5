//! What a file holds: its sender, its units, its parts, and what is said about each.

mod bill;
mod read;

use serde::{Deserialize, Serialize};
use stepwright_slices::Order;

pub use crate::appearance::Colour;
pub use crate::attributes::{Attribute, AttributeTarget, AttributeValue};
pub use crate::ids::PersistentId;
pub use read::read;
pub(crate) use read::{Describer, listed_parts};

/// What a file holds, as `stepwright info` shows it. Lengths are millimetres.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Info {
    /// Who and what wrote the file.
    pub sender: Sender,
    /// The schema that the header declares.
    pub schema: Option<String>,
    /// The edition that this stands for, such as `ap242e3`.
    pub edition: Option<String>,
    /// The recommended practices that the header names.
    pub practices: Vec<NamedPractice>,
    /// Each set of units that a shape is written in.
    pub units: Vec<ShapeUnits>,
    /// The mass of the whole product in kg, if that of every part is known.
    pub mass: Option<f64>,
    /// The positions in `parts` of those that are not a component of any other.
    pub roots: Vec<usize>,
    /// Each part and assembly once, in the file's order.
    pub parts: Vec<PartInfo>,
    /// The attributes that belong to none of the parts.
    pub attributes: Vec<Attribute>,
    /// The persistent IDs that belong to none of the parts.
    pub ids: Vec<PersistentId>,
    /// Every kind of attribute that the file defines, used or not.
    pub general_properties: Vec<GeneralProperty>,
    /// Why each figure that could not be measured is missing.
    pub unmeasured: Vec<String>,
}

/// The header's account of where a file comes from.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sender {
    /// The program that the data came from.
    pub system: String,
    /// The program that wrote the file.
    pub preprocessor: String,
    /// Who wrote it.
    pub authors: Vec<String>,
    /// Their organisations.
    pub organizations: Vec<String>,
    /// When it was written.
    pub time_stamp: String,
    /// The name that the file gives itself.
    pub name: String,
    /// What it says about itself, but for the practices.
    pub description: Vec<String>,
}

/// A recommended practice that a header names.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedPractice {
    /// Its title.
    pub name: String,
    /// Its version.
    pub version: Option<String>,
    /// The date of that version.
    pub date: Option<String>,
}

/// The units of some shapes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeUnits {
    /// The unit of length. If there is none, millimetres are assumed.
    pub length: Option<String>,
    /// The unit of plane angle.
    pub angle: String,
    /// The distance below which points are the same, in millimetres.
    pub uncertainty: Option<f64>,
}

/// A kind of attribute.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GeneralProperty {
    /// The `general_property`.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// How many properties are of this kind.
    pub uses: usize,
}

/// A single part or an assembly. The figures are those of one of it, with its components.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PartInfo {
    /// The `#` number of its product definition, or of its shape if no product has that.
    pub instance: u64,
    /// The product's name, or else its number.
    pub name: String,
    /// The product's identifier.
    pub number: String,
    /// The identifier of its version.
    pub revision: String,
    /// The product's description.
    pub description: String,
    /// How often it stands in the whole product.
    pub quantity: u64,
    /// Each use of another part in it.
    pub components: Vec<ComponentInfo>,
    /// The file that holds its shape, if another does. What that file says of it is included.
    pub file: Option<String>,
    /// The referenced file that defines it, unless the file itself does.
    pub defined_in: Option<String>,
    /// The unit of length that its shape is written in.
    pub unit: Option<String>,
    /// The sides of the box around it, along its own axes.
    pub size: Option<[f64; 3]>,
    /// How many solids it has.
    pub solids: Option<u64>,
    /// Their volume in mm³.
    pub volume: Option<f64>,
    /// Their area in mm².
    pub area: Option<f64>,
    /// What it is made of. Several materials are joined by `; `.
    pub material: Option<String>,
    /// In kg/m³, if there is only one way to read what the file states.
    pub density: Option<f64>,
    /// What is wrong with the density that the file states.
    pub density_remark: Option<String>,
    /// In kg, if the density and the volume of all that is in it are certain.
    pub mass: Option<f64>,
    /// Each colour of its solids and faces: red, green and blue from 0 to 1.
    pub colours: Vec<Colour>,
    /// Each colour of its lines.
    pub curve_colours: Vec<Colour>,
    /// The layers that its geometry is on.
    pub layers: Vec<String>,
    /// The user defined attributes of the part, of its geometry and of its components.
    pub attributes: Vec<Attribute>,
    /// The persistent IDs of the part and of what is in it.
    pub ids: Vec<PersistentId>,
}

/// One use of a part in an assembly.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComponentInfo {
    /// The `#` number of the usage.
    pub instance: u64,
    /// Its name, or else its reference designator or identifier.
    pub name: String,
    /// The position of its part in [`Info::parts`].
    pub part: usize,
    /// A colour that the part has in this place only.
    pub colour: Option<Colour>,
}

impl Info {
    /// The assembly tree: each part after its assembly, with its level from 0 and how often it
    /// stands in that assembly. An assembly's components are listed where it first appears.
    pub fn tree(&self) -> impl Iterator<Item = (usize, usize, &PartInfo)> {
        let mut pending: Vec<_> = self.roots.iter().rev().map(|&root| (0, 1, root)).collect();
        let mut entered = vec![false; self.parts.len()];
        std::iter::from_fn(move || {
            let (level, count, position) = pending.pop()?;
            let part = self.parts.get(position)?;
            if !std::mem::replace(&mut entered[position], true) {
                let mut used: Vec<_> = part.components.iter().map(|it| it.part).collect();
                used.order();
                let runs = used.chunk_by(|a, b| a == b).rev();
                pending.extend(runs.map(|same| (level + 1, same.len(), same[0])));
            }
            Some((level, count, part))
        })
    }
}
