//! What a file holds, as plain data that does not borrow from it.

use glam::DAffine3;
use stepwright_geometry::{Mesh, MeshOptions};
use stepwright_manufacturing::Features;
use stepwright_product::measure::{self, Measurement};
use stepwright_product::pmi::{self, Pmi};
use stepwright_product::{Context, PartId, PlacedItem, Reason};
use stepwright_slices::{Order, parallel};

use crate::{Options, StepFile};

/// The parts of a file, and how they are put together.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AssemblyTree {
    /// Each part and assembly once, in the file's order.
    pub parts: Vec<PartNode>,
    /// The positions in `parts` of those that are not a component of any other.
    pub roots: Vec<usize>,
}

/// A single part or an assembly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PartNode {
    /// The `#` number of its product definition, or of its shape if no product has that.
    pub instance: u64,
    /// The product's name, or else its identifier.
    pub name: String,
    /// How often it stands in the whole product.
    pub quantity: u64,
    /// Each use of another part in it.
    pub components: Vec<Component>,
    /// The file that holds its shape, if another does.
    pub file: Option<String>,
}

/// One use of a part in an assembly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The `#` number of the usage.
    pub instance: u64,
    /// Its name, or else its reference designator or identifier.
    pub name: String,
    /// The position of its part in [`AssemblyTree::parts`].
    pub part: usize,
    /// From the part's coordinates to the assembly's, in millimetres, or why that is not known.
    pub placement: Result<DAffine3, Reason>,
}

/// The triangles of one part's own shape, without its components.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PartMesh {
    /// The position of the part in [`AssemblyTree::parts`].
    pub part: usize,
    /// Its name.
    pub name: String,
    /// Each face with its `#` number, in the part's coordinates and in millimetres.
    pub faces: Vec<(u64, Mesh)>,
    /// Each place where the part stands in the whole product.
    pub placements: Vec<DAffine3>,
    /// Why each face or item that is missing has no triangles.
    pub omitted: Vec<Reason>,
}

impl AssemblyTree {
    /// The bill of materials: each part after its assembly, with its level from 0 and how often it
    /// stands in that assembly. A part that contains itself is listed there, but not entered.
    pub fn bill(&self) -> impl Iterator<Item = (usize, usize, &PartNode)> {
        let mut pending: Vec<_> = self.roots.iter().rev().map(|&root| (0, 1, root)).collect();
        let mut above = Vec::new();
        std::iter::from_fn(move || {
            let (level, count, part) = pending.pop()?;
            above.truncate(level);
            if !above.contains(&part) {
                let components = self.parts[part].components.iter();
                let mut used: Vec<_> = components.map(|it| it.part).collect();
                used.order();
                let runs = used.chunk_by(|a, b| a == b).rev();
                pending.extend(runs.map(|same| (level + 1, same.len(), same[0])));
            }
            above.push(part);
            Some((level, count, &self.parts[part]))
        })
    }
}

impl StepFile {
    /// The volume, area and centroid of each part and of the whole, as `stepwright measure` gives
    /// them.
    pub fn measure(&self) -> Measurement {
        self.measure_with(&Options::default())
    }

    /// As [`measure`](Self::measure), with other limits on assemblies and referenced files.
    pub fn measure_with(&self, options: &Options) -> Measurement {
        self.with_context(options, measure::measure)
    }

    /// Its dimensions, tolerances, datums and annotations, as `stepwright pmi` lists them.
    pub fn pmi(&self) -> Pmi {
        self.with_context(&Options::default(), pmi::read)
    }

    /// Its machining features, as `stepwright features` lists them.
    pub fn features(&self) -> Features {
        self.with_context(&Options::default(), stepwright_manufacturing::features)
    }

    /// Its parts and assemblies.
    pub fn assembly(&self) -> AssemblyTree {
        self.with_context(&Options::default(), |cx| {
            let assembly = cx.assembly();
            let node = |(id, quantity): (PartId, u64)| PartNode {
                instance: assembly[id].instance().id(),
                name: assembly[id].name.clone(),
                quantity,
                components: Vec::from_iter(assembly.children(id).map(|child| Component {
                    instance: child.usage.id(),
                    name: child.name.to_owned(),
                    part: child.child.index(),
                    placement: child.placement.clone(),
                })),
                file: assembly[id].external.map(|file| file.name.to_owned()),
            };
            AssemblyTree {
                parts: assembly
                    .ids()
                    .zip(assembly.quantities())
                    .map(node)
                    .collect(),
                roots: assembly.roots().iter().map(|root| root.index()).collect(),
            }
        })
    }

    /// The triangles of each part that has faces. A part that is used often is meshed once.
    pub fn meshes(&self, options: &MeshOptions) -> Vec<PartMesh> {
        self.with_context(&Options::default(), |cx| {
            let mut meshes = parallel::map(cx.assembly().ids(), |id| mesh_part(cx, id, options));
            for placed in cx.assembly().placed() {
                meshes[placed.part.index()]
                    .placements
                    .push(placed.placement);
            }
            meshes.retain(|mesh| !mesh.faces.is_empty() || !mesh.omitted.is_empty());
            meshes
        })
    }
}

fn mesh_part(cx: &Context<'_>, id: PartId, options: &MeshOptions) -> PartMesh {
    let part = &cx.assembly()[id];
    let mut mesh = PartMesh {
        part: id.index(),
        name: part.name.clone(),
        faces: Vec::new(),
        placements: Vec::new(),
        omitted: Vec::new(),
    };
    let elsewhere = part
        .external
        .map(|file| format!("its shape is in the file {}", file.name));
    mesh.omitted.extend(elsewhere.map(Reason::new));
    let mut given = Vec::new();
    let items = cx.items(id).map_err(|why| mesh.omitted.push(why));
    for PlacedItem {
        item,
        scale,
        placement,
        ..
    } in items.unwrap_or_default()
    {
        let Ok(shape) = cx
            .shapes()
            .item(item, scale)
            .map_err(|why| mesh.omitted.push(why.into()))
        else {
            continue;
        };
        let of_solids = shape.solids.iter().flat_map(|solid| solid.faces());
        let faces: Vec<_> = of_solids.chain(&shape.faces).collect();
        let meshes = parallel::map(&faces, |face| face.mesh(options));
        for (face, triangles) in faces.iter().zip(meshes) {
            match triangles {
                Ok(triangles) => mesh.faces.push((face.tag, placed(triangles, &placement))),
                Err(why) => mesh.omitted.push(why.into()),
            }
        }
        let faces = shape.tessellations.into_iter().flat_map(|it| it.faces);
        given.extend(faces.map(|(tag, triangles)| (tag, placed(triangles, &placement))));
    }
    // Where a part has exact faces, the file's own triangles are a second copy of them.
    if mesh.faces.is_empty() {
        mesh.faces = given;
    }
    mesh
}

fn placed(mut mesh: Mesh, placement: &DAffine3) -> Mesh {
    if *placement != DAffine3::IDENTITY {
        for point in &mut mesh.points {
            *point = placement.transform_point3(*point);
        }
        for normal in &mut mesh.normals {
            *normal = placement.transform_vector3(*normal).normalize_or_zero();
        }
        if placement.matrix3.determinant() < 0.0 {
            mesh.triangles
                .iter_mut()
                .for_each(|corners| corners.swap(1, 2));
        }
    }
    mesh
}
