//! Finds the faces, edges and vertices that a specification names, and the part that they belong to.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use stepwright_checks::{Context, PartId};
use stepwright_common as step;
use stepwright_geometry::DVec3;
use stepwright_model::Instance;
use stepwright_slices::Order;

use super::Error;
use super::spec::{Selection, Selector, Spec};
use super::write::Item;

/// How far from a vertex its position may be given, in millimetres.
const VERTEX_GAP: f64 = 0.01;

pub(super) struct Catalogue<'c, 'm> {
    cx: &'c Context<'m>,
    spec: &'c Spec,
    /// The one part that the specification is about, once that is known.
    part: Option<PartId>,
    names: OnceCell<FxHashMap<&'m str, Vec<Instance<'m>>>>,
    /// The planes and axes of the specification itself.
    pub constructions: FxHashMap<String, Item>,
}

impl<'c, 'm> Catalogue<'c, 'm> {
    pub fn new(cx: &'c Context<'m>, spec: &'c Spec) -> Self {
        Self {
            cx,
            spec,
            part: None,
            names: OnceCell::new(),
            constructions: FxHashMap::default(),
        }
    }

    /// Settles on the part that is named, or else has the first face, or else is the only one.
    pub fn choose_part(&mut self) -> Result<PartId, Error> {
        let (assembly, tables) = (self.cx.assembly(), &self.spec.tables);
        let has_shape = |&part: &PartId| {
            self.cx
                .items(part)
                .is_ok_and(|items| items.iter().any(|item| !item.item.is::<step::Placement>()))
        };
        let parts: Vec<PartId> = assembly.ids().filter(has_shape).collect();
        let names = || {
            parts
                .iter()
                .take(12)
                .map(|&part| format!("'{}'", assembly[part].name))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let selections = (tables
            .datum
            .iter()
            .filter_map(|it| it.get_ref().on.as_ref()))
        .chain(tables.target.iter().map(|it| &it.get_ref().on))
        .chain(
            tables
                .dimension
                .iter()
                .filter_map(|it| it.get_ref().on.as_ref().or(it.get_ref().from.as_ref())),
        )
        .chain(tables.tolerance.iter().map(|it| &it.get_ref().on))
        .chain(tables.roughness.iter().map(|it| &it.get_ref().on))
        .chain(tables.note.iter().filter_map(|it| it.get_ref().on.as_ref()));
        let mut selected = selections
            .flat_map(|selection| &selection.get_ref().0)
            .flat_map(|selector| self.find(selector));
        let part = match (&tables.part, &parts[..]) {
            (_, []) => return Err(Error::new("the file has no part with a shape")),
            (Some(name), _) => parts.iter().copied().find(|&part| assembly[part].name == *name.get_ref()).ok_or_else(|| {
                self.spec.error(name.span(), format!("the file has no part '{name}' with a shape; it has {}", names()))
            })?,
            (None, &[only]) => only,
            (None, _) => selected.find_map(|item| self.cx.part_of(item)).ok_or_else(|| {
                Error::new(format!("the file has several parts, and no face says which is meant; set `part` to one of {}", names()))
            })?,
        };
        drop(selected);
        self.part = Some(part);
        Ok(part)
    }

    fn find(&self, selector: &Selector) -> Vec<Instance<'m>> {
        let model = self.cx.model();
        match selector {
            Selector::Id(id) => model.find(*id).into_iter().collect(),
            Selector::Vertex(position) => self.vertex_at(*position).into_iter().collect(),
            Selector::Name(name) => {
                let names = self.names.get_or_init(|| {
                    let faces = model.all::<step::FaceSurface>().map(|face| face.instance());
                    let edges = model.all::<step::EdgeCurve>().map(|edge| edge.instance());
                    let vertices = model
                        .all::<step::VertexPoint>()
                        .map(|vertex| vertex.instance());
                    let sets = model.all::<step::ConstructiveGeometryRepresentation>();
                    let supplemental = sets
                        .filter_map(|set| set.items().ok())
                        .flatten()
                        .map(|item| item.instance());
                    let mut names: FxHashMap<_, Vec<_>> = FxHashMap::default();
                    for item in faces.chain(edges).chain(vertices).chain(supplemental) {
                        names
                            .entry(item.attribute::<&str>("name").unwrap_or_default())
                            .or_default()
                            .push(item);
                    }
                    // Exporters give these to everything that has no name.
                    names.retain(|name, _| !matches!(name.trim(), "" | "NONE"));
                    names
                });
                names.get(name.as_str()).cloned().unwrap_or_default()
            }
        }
    }

    fn vertex_at(&self, position: [f64; 3]) -> Option<Instance<'m>> {
        let position = DVec3::from(position) * self.spec.tables.unit.unit().factor();
        let mut nearest = (VERTEX_GAP, None);
        for placed in self.cx.items(self.part?).ok()? {
            let Ok(shape) = self.cx.shapes().item(placed.item, placed.scale) else {
                continue;
            };
            let faces = (shape.solids.iter().flat_map(|solid| solid.faces())).chain(&shape.faces);
            for vertex in faces
                .flat_map(|face| face.edges())
                .flat_map(|edge| [edge.start, edge.end])
            {
                let gap = placed
                    .placement
                    .transform_point3(vertex.point)
                    .distance(position);
                if gap < nearest.0 {
                    nearest = (gap, Some(vertex.tag));
                }
            }
        }
        self.cx.model().find(nearest.1?)
    }

    /// The items of a selection, in order and each once.
    pub fn items(&self, selection: &Selection) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        for selector in &selection.get_ref().0 {
            items.extend(
                self.select(selector)
                    .map_err(|message| self.spec.error(selection.span(), message))?,
            );
        }
        items.order();
        items.dedup();
        Ok(items)
    }

    fn select(&self, selector: &Selector) -> Result<Vec<Item>, String> {
        const HINT: &str = "`stepwright measure --faces` lists them";
        let found = self.find(selector);
        match selector {
            Selector::Name(name) if self.constructions.contains_key(name) => {
                Ok(vec![self.constructions[name]])
            }
            Selector::Name(name) => {
                let items: Vec<Item> = found
                    .into_iter()
                    .filter_map(|instance| self.item(instance).ok())
                    .collect();
                match items.is_empty() {
                    true => Err(format!(
                        "the part has no face, edge, plane or axis named '{name}'; {HINT}"
                    )),
                    false => Ok(items),
                }
            }
            Selector::Vertex([x, y, z]) => match found[..] {
                [instance] => self.item(instance).map(|item| vec![item]),
                _ => Err(format!(
                    "the part has no vertex at ({x}, {y}, {z}); `stepwright measure --faces` lists the ends of its edges"
                )),
            },
            Selector::Id(id) => match found[..] {
                [instance] => self.item(instance).map(|item| vec![item]),
                _ => Err(format!("the file has no face or edge #{id}; {HINT}")),
            },
        }
    }

    fn item(&self, instance: Instance<'m>) -> Result<Item, String> {
        let is_face = instance.is::<step::FaceSurface>();
        let set = instance
            .users::<step::ConstructiveGeometryRepresentation>()
            .next();
        if !is_face
            && !instance.is::<step::EdgeCurve>()
            && !instance.is::<step::VertexPoint>()
            && set.is_none()
        {
            return Err(format!(
                "{instance} is not a face, an edge, a vertex or supplemental geometry"
            ));
        }
        let representation = set
            .map(Into::into)
            .or_else(|| self.cx.representation_of(instance));
        let representation: step::Representation =
            representation.ok_or_else(|| format!("{instance} is in no shape"))?;
        match (self.cx.part_of(instance), self.part) {
            (Some(own), Some(part)) if own != part => {
                let names = [own, part].map(|part| &self.cx.assembly()[part].name);
                Err(format!(
                    "{instance} belongs to '{}', not to '{}'; a specification is for one part",
                    names[0], names[1]
                ))
            }
            _ => Ok(Item {
                id: instance.id(),
                representation: representation.id(),
                is_face,
            }),
        }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.select(&Selector::Name(name.to_owned())).is_ok()
    }
}
