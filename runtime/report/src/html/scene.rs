//! What the 3D view draws: shapes, graphical PMI and supplemental geometry.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use stepwright_checks::pmi::{self, Pmi};
use stepwright_checks::shape::{Scale, Shape};
use stepwright_checks::{Context, PartId, PlacedItem, supplemental};
use stepwright_common::Representation;
use stepwright_geometry::{Bounds, Curve, MeshOptions, Surface};
use stepwright_model::{Index, Instance};
use stepwright_product::appearance::{Appearance, Colour};
use stepwright_slices::parallel;

use super::body::{self, Body, Encoded, Layer, Lettering};
use super::pieces::{Pieces, Runs};
use super::tree::Node;
use stepwright_verdict::words::counted;

/// A page with more is too large for a browser to open.
const MOST_TRIANGLES: usize = 4_000_000;

#[derive(Serialize)]
pub struct Scene {
    bodies: Vec<Encoded>,
    views: Vec<SavedView>,
    remarks: Vec<String>,
    /// The colours that parts have at some nodes of the tree only.
    node_colours: Vec<(usize, [u8; 3])>,
    /// The point of the model that the page's coordinates start from.
    #[serde(skip)]
    origin: DVec3,
}

impl Scene {
    pub fn origin(&self) -> DVec3 {
        self.origin
    }
}

#[derive(Serialize)]
struct SavedView {
    name: String,
    toward: [f64; 3],
    up: [f64; 3],
    pieces: Runs,
}

pub struct Builder<'m> {
    context: &'m Context<'m>,
    /// Where each part stands, with its node of the tree.
    places: BTreeMap<PartId, Vec<(DAffine3, Option<usize>)>>,
    bodies: Vec<Body>,
    pieces: Pieces<'m>,
    /// For each kind of thing that is not drawn: how many, and why the first is not.
    omitted: BTreeMap<&'static str, (usize, String)>,
    triangles: usize,
    appearance: Appearance<'m, 'm>,
    /// The colour of each face and curve of the part that is being drawn.
    painted: FxHashMap<u64, Colour>,
    node_colours: Vec<(usize, [u8; 3])>,
    origin: Option<DVec3>,
}

fn bytes(colour: Colour) -> [u8; 3] {
    colour.map(|it| (it * 255.0).round() as u8)
}

impl<'m> Builder<'m> {
    pub fn new(context: &'m Context<'m>, tree: &[Node], is_whole: bool) -> Self {
        let mut builder = Self {
            context,
            places: BTreeMap::new(),
            bodies: Vec::new(),
            pieces: Pieces::new(context),
            omitted: BTreeMap::new(),
            triangles: 0,
            appearance: Appearance::new(context),
            painted: FxHashMap::default(),
            node_colours: Vec::new(),
            origin: None,
        };
        let mut colours: Vec<Option<Colour>> = Vec::new();
        for (number, node) in tree.iter().enumerate() {
            let usage = node
                .usage
                .and_then(|id| context.assembly().usage(context.model().find(id)?.index()));
            let own = usage.and_then(|usage| builder.appearance.of_occurrence(usage));
            colours.push(node.parent.and_then(|parent| colours[parent]).or(own));
            builder
                .node_colours
                .extend(colours[number].map(|it| (number, bytes(it))));
            match node.placement {
                Some(by) => builder
                    .places
                    .entry(node.part)
                    .or_default()
                    .push((by, Some(number))),
                None => builder.omit("component", "it has no usable placement"),
            }
        }
        if !is_whole {
            builder.omit("subassembly", "the tree is too large, or holds itself");
        }
        builder
    }

    /// Takes the coordinates from a given point, so that two scenes can share a camera.
    pub fn about(mut self, origin: Option<DVec3>) -> Self {
        self.origin = origin;
        self
    }

    /// The scene, if there is anything to draw, and the pieces of each instance in it.
    pub fn build(
        mut self,
        pmi: Option<&Pmi>,
        sets: &[supplemental::Set],
    ) -> (Option<Scene>, Pieces<'m>) {
        let mut bodies = FxHashMap::default();
        for part in self.places.keys().copied().collect::<Vec<_>>() {
            self.add_part(part, &mut bodies);
        }
        let boxes = self.bodies.iter().map(Body::placed_bounds);
        let bounds = boxes.fold(Bounds::EMPTY, |all, one| all.union(one));
        for set in sets {
            self.add_supplemental(set);
        }
        let views = pmi.map(|pmi| self.add_annotations(pmi)).unwrap_or_default();
        let remarks = self.omitted.iter().map(|(noun, (count, why))| {
            let such_as = if *count > 1 { "; the first" } else { "" };
            format!("Not drawn: {}{such_as}: {why}", counted(*count, noun))
        });
        let origin = self.origin.unwrap_or_else(|| body::centre(&bounds));
        let scene = (!self.pieces.is_empty() || !self.omitted.is_empty()).then(|| Scene {
            remarks: remarks.collect(),
            bodies: parallel::map(self.bodies, |body| body.encode(origin)),
            views,
            node_colours: self.node_colours,
            origin,
        });
        (scene, self.pieces)
    }

    fn omit(&mut self, noun: &'static str, why: impl ToString) {
        self.omitted
            .entry(noun)
            .or_insert_with(|| (0, why.to_string()))
            .0 += 1;
    }

    /// `bodies` has the body and the pieces of each representation that is drawn already.
    fn add_part(&mut self, part: PartId, bodies: &mut FxHashMap<Index, (usize, Range<usize>)>) {
        let context = self.context;
        let own = &context.assembly()[part];
        if let Some(file) = own.external {
            return self.omit("part", format!("its shape is in the file {}", file.name));
        }
        let items = match context.items(part) {
            Ok(items) => items,
            Err(why) => return self.omit("part", why),
        };
        self.painted = self.appearance.of_part(part).painted.into_iter().collect();
        let together = |a: &PlacedItem<'_>, b: &PlacedItem<'_>| {
            a.representation == b.representation && a.placement == b.placement
        };
        for items in items.chunk_by(together) {
            let representation = items[0].representation.instance();
            let entry = bodies.entry(representation.index());
            let (body, pieces) = entry.or_insert_with(|| self.add_items(part, items)).clone();
            let places = self.places[&part].iter();
            let placed = places.map(|&(by, node)| (by * items[0].placement, node));
            self.bodies[body].placements.extend(placed);
            for whole in [representation, own.instance()] {
                self.pieces.name(whole.id(), pieces.clone());
            }
        }
    }

    fn add_items(&mut self, part: PartId, items: &[PlacedItem<'_>]) -> (usize, Range<usize>) {
        let mut body = Body::new(Layer::Shape, part.index());
        let first = self.pieces.len();
        for placed in items {
            let start = self.pieces.len();
            match self.context.shapes().item(placed.item, placed.scale) {
                Ok(_) if self.triangles + body.triangle_count() > MOST_TRIANGLES => {
                    self.omit("shape", "the model is too large for a page");
                }
                Ok(shape) => self.add_shape(&mut body, &shape, part),
                Err(why) => self.omit("shape", why),
            }
            self.pieces.name(placed.item.id(), start..self.pieces.len());
        }
        self.triangles += body.triangle_count();
        self.bodies.push(body);
        (self.bodies.len() - 1, first..self.pieces.len())
    }

    fn add_shape(&mut self, body: &mut Body, shape: &Shape, part: PartId) {
        let options = MeshOptions::default();
        let of_solids = shape.solids.iter().flat_map(|solid| solid.faces());
        let faces: Vec<_> = of_solids.chain(&shape.faces).collect();
        let meshes = parallel::map(&faces, |face| face.mesh(&options));
        let mut bounded = FxHashMap::<_, Vec<usize>>::default();
        for (face, mesh) in faces.iter().zip(meshes) {
            match mesh {
                Ok(mesh) => {
                    body.add_mesh(&mesh);
                    for edge in face.edges() {
                        bounded
                            .entry(std::sync::Arc::as_ptr(edge))
                            .or_default()
                            .push(body.piece_count());
                    }
                }
                Err(why) => self.omit("face", why),
            }
            self.end_piece(body, "face", face.tag);
        }
        let mut seen = FxHashSet::default();
        let edges = faces
            .iter()
            .flat_map(|face| face.edges())
            .chain(&shape.curves);
        let edges: Vec<_> = edges
            .filter(|edge| seen.insert(std::sync::Arc::as_ptr(edge)))
            .collect();
        let lines = parallel::map(&edges, |edge| edge.polyline(&options));
        for (edge, line) in edges.iter().zip(lines) {
            body.add_line(line);
            self.end_piece(body, "edge", edge.tag);
            body.bound(
                bounded
                    .remove(&std::sync::Arc::as_ptr(edge))
                    .unwrap_or_default(),
            );
        }
        for tessellation in &shape.tessellations {
            for (tag, mesh) in &tessellation.faces {
                body.add_mesh(mesh);
                if tessellation.lines.is_empty() {
                    body.add_outline(mesh);
                }
                self.end_piece(body, "face", *tag);
                body.bound(vec![body.piece_count() - 1]);
            }
            for (tag, line) in &tessellation.lines {
                body.add_line(line.iter().copied());
                self.end_piece(body, "edge", *tag);
            }
        }
        for vertex in &shape.points {
            let reach = self.size_of(part) / 150.0;
            for axis in DVec3::AXES {
                body.add_line([vertex.point - axis * reach, vertex.point + axis * reach]);
            }
            self.end_piece(body, "point", vertex.tag);
        }
    }

    fn end_piece(&mut self, body: &mut Body, noun: &str, instance: u64) {
        body.end_piece(format!("{noun} #{instance}"));
        body.paint(self.painted.get(&instance).copied().map(bytes));
        self.pieces.add(instance);
    }

    /// The size that markers are scaled to.
    fn size_of(&self, part: PartId) -> f64 {
        Some(self.context.model_size(part))
            .filter(|size| *size > 0.0)
            .unwrap_or(100.0)
    }

    /// A body in the coordinates of a part, or in those of the whole if the part is not known.
    fn overlay(&self, layer: Layer, part: Option<PartId>) -> Body {
        let mut body = Body::new(layer, 0);
        let places = part.and_then(|part| self.places.get(&part)).cloned();
        body.placements = places.unwrap_or_else(|| vec![(DAffine3::IDENTITY, None)]);
        body
    }

    fn add_supplemental(&mut self, set: &supplemental::Set) {
        let (context, model) = (self.context, self.context.model());
        let holder = model
            .find(set.instance)
            .and_then(|it| it.cast::<Representation>());
        let part = holder.and_then(|holder| context.part_of(holder.instance()));
        let part = part.or_else(|| self.places.keys().next().copied());
        let (Some(Ok(scale)), Some(part)) = (holder.map(|holder| context.scale(holder)), part)
        else {
            return self.omit("supplemental set", "it has no unit or no part");
        };
        let mut body = self.overlay(Layer::Supplemental, Some(part));
        let first = self.pieces.len();
        for item in set
            .elements
            .iter()
            .filter_map(|element| model.find(element.instance))
        {
            let start = self.pieces.len();
            match context.shapes().item(item, scale) {
                Ok(shape) => {
                    self.add_shape(&mut body, &shape, part);
                    self.add_markers(&mut body, &shape, scale, self.size_of(part));
                }
                Err(why) => self.omit("supplemental item", why),
            }
            self.pieces.name(item.id(), start..self.pieces.len());
        }
        self.pieces.name(set.instance, first..self.pieces.len());
        self.bodies.push(body);
    }

    /// Stands for what has no extent of its own: axes, and endless lines, planes and cylinders.
    fn add_markers(&mut self, body: &mut Body, shape: &Shape, scale: Scale, size: f64) {
        for (tag, frame) in &shape.frames {
            for (axis, length) in [(frame.x, 0.05), (frame.y, 0.03), (frame.z, 0.08)] {
                body.add_line([frame.origin, frame.origin + axis * length * size]);
            }
            self.end_piece(body, "axes", *tag);
        }
        let (shapes, model) = (self.context.shapes(), self.context.model());
        let reach = 0.1 * size;
        for item in shape.unbounded.iter().filter_map(|&id| model.find(id)) {
            let surface = shapes.surface(item, scale);
            if let Ok(Surface::Plane { frame }) = surface.as_deref() {
                let [a, b, c, d] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
                    .map(|(x, y)| frame.origin + (frame.x * x + frame.y * y) * reach);
                body.add_triangle([a, b, c]);
                body.add_triangle([a, c, d]);
                body.add_line([a, b, c, d, a]);
                self.end_piece(body, "plane", item.id());
            } else if let Ok(Surface::Cylinder { frame, radius }) = surface.as_deref() {
                for end in [-reach, reach].map(|along| frame.origin + frame.z * along) {
                    let angles = (0..=32).map(|step| (f64::from(step) * TAU / 32.0).sin_cos());
                    body.add_line(angles.map(|(y, x)| end + (frame.x * x + frame.y * y) * *radius));
                    body.add_line([frame.origin, end]);
                }
                self.end_piece(body, "cylinder", item.id());
            } else if let Ok(Curve::Line { origin, direction }) =
                shapes.curve(item, scale).as_deref()
            {
                let half = direction.normalize_or_zero() * 2.0 * reach;
                body.add_line([*origin - half, *origin + half]);
                self.end_piece(body, "line", item.id());
            } else {
                self.omit("supplemental item", format!("{item} has no end"));
            }
        }
    }

    fn add_annotations(&mut self, pmi: &Pmi) -> Vec<SavedView> {
        let context = self.context;
        let shown = pmi.annotations.iter().filter(|it| !it.is_placeholder());
        let drawn = parallel::map(shown, |it| (it, pmi::graphics(context, it)));
        let mut by_part = BTreeMap::<_, Vec<_>>::new();
        for (annotation, graphics) in drawn {
            let holder: Option<Instance<'_>> = annotation
                .representation
                .and_then(|id| context.model().find(id));
            match graphics {
                Ok(graphics) => (by_part.entry(holder.and_then(|holder| context.part_of(holder))))
                    .or_default()
                    .push((annotation, graphics)),
                Err(why) => self.omit("annotation", why),
            }
        }
        let planes = pmi.annotation_planes.iter().map(|plane| {
            let (normal, reading) = (plane.normal, plane.reading_direction);
            (plane.instance, Lettering { normal, reading })
        });
        let planes: FxHashMap<_, _> = planes.collect();
        for (part, annotations) in by_part {
            let mut body = self.overlay(Layer::Pmi, part);
            for (annotation, graphics) in annotations {
                for line in graphics.lines {
                    body.add_line(line.into_iter().map(DVec3::from));
                }
                for corners in graphics.triangles {
                    body.add_triangle(corners.map(DVec3::from));
                }
                for text in graphics.texts {
                    body.add_label(text.text, text.position.into());
                }
                let piece = self.pieces.len();
                self.end_piece(&mut body, "annotation", annotation.instance);
                body.letter(
                    annotation
                        .plane
                        .and_then(|plane| planes.get(&plane).copied()),
                );
                for &member in annotation.occurrences.iter().chain(&annotation.leaders) {
                    self.pieces.name(member, piece..piece + 1);
                }
            }
            self.bodies.push(body);
        }
        let views = pmi.views.iter().filter_map(|view| {
            let camera = view.camera.as_ref()?;
            let ahead = DVec3::from(camera.direction);
            Some(SavedView {
                name: view.name.clone(),
                toward: (-ahead).into(),
                up: ahead.cross(camera.reference_direction.into()).into(),
                pieces: self.pieces.named(view.annotations.iter().copied()),
            })
        });
        views.collect()
    }
}
