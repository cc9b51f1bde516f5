//! Triangles and lines in the form that the page draws.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use glam::{DAffine3, DMat4, DVec3};
use serde::Serialize;
use stepwright_geometry::{Bounds, Mesh};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Layer {
    Shape,
    Pmi,
    Supplemental,
}

/// A face, an edge or an annotation.
#[derive(Serialize)]
struct Piece {
    label: String,
    /// Where its indices of triangles and of lines end.
    ends: [usize; 2],
    /// The file's own colour for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    colour: Option<[u8; 3]>,
    /// The pieces of this body that its lines bound. They are drawn only beside one of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faces: Vec<usize>,
    /// The side from which an annotation reads the right way round.
    #[serde(skip_serializing_if = "Option::is_none")]
    plane: Option<Lettering>,
}

/// How the text of an annotation lies, in the coordinates of its body.
#[derive(Serialize, Clone, Copy)]
pub struct Lettering {
    pub normal: [f64; 3],
    pub reading: [f64; 3],
}

/// Geometry that is placed as one. It is made of pieces, which can be lit one by one.
pub struct Body {
    layer: Layer,
    /// Bodies of one part have one colour.
    tint: usize,
    points: Vec<DVec3>,
    normals: Vec<u8>,
    triangles: Vec<u32>,
    lines: Vec<u32>,
    pieces: Vec<Piece>,
    /// Each piece's texts that are stored as characters, with their positions.
    labels: Vec<(usize, String, DVec3)>,
    /// Each with its node of the assembly tree.
    pub placements: Vec<(DAffine3, Option<usize>)>,
}

impl Body {
    pub fn new(layer: Layer, tint: usize) -> Self {
        Self {
            layer,
            tint,
            points: Vec::new(),
            normals: Vec::new(),
            triangles: Vec::new(),
            lines: Vec::new(),
            pieces: Vec::new(),
            labels: Vec::new(),
            placements: Vec::new(),
        }
    }

    pub fn add_mesh(&mut self, mesh: &Mesh) {
        let has_normals = mesh.normals.len() == mesh.points.len();
        let normals = mesh.normals.iter().filter(|_| has_normals);
        let first = self.add_points(mesh.points.iter().copied(), normals.copied());
        let corners = mesh.triangles.iter().flatten();
        self.triangles.extend(corners.map(|corner| first + corner));
    }

    /// Adds the sides that only one triangle has, for a face that comes without edges.
    pub fn add_outline(&mut self, mesh: &Mesh) {
        let sides = mesh
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let mut sides: Vec<_> = sides.map(|(a, b)| [a.min(b), a.max(b)]).collect();
        sides.sort_unstable();
        for side in sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1) {
            self.add_line(side[0].map(|corner| mesh.points[corner as usize]));
        }
    }

    pub fn add_triangle(&mut self, corners: [DVec3; 3]) {
        let first = self.add_points(corners, []);
        self.triangles.extend(first..first + 3);
    }

    pub fn add_line(&mut self, points: impl IntoIterator<Item = DVec3>) {
        let first = self.add_points(points, []);
        let ends = first + 1..self.points.len() as u32;
        self.lines.extend(ends.flat_map(|end| [end - 1, end]));
    }

    pub fn add_label(&mut self, text: String, position: DVec3) {
        self.labels.push((self.pieces.len(), text, position));
    }

    /// Makes one piece of all that was added since the last.
    pub fn end_piece(&mut self, label: String) {
        self.pieces.push(Piece {
            label,
            ends: [self.triangles.len(), self.lines.len()],
            colour: None,
            faces: Vec::new(),
            plane: None,
        });
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// Gives the last piece a colour.
    pub fn paint(&mut self, colour: Option<[u8; 3]>) {
        self.pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.colour = colour);
    }

    /// Says which pieces the lines of the last one bound.
    pub fn bound(&mut self, faces: Vec<usize>) {
        if let Some(piece) = self.pieces.last_mut() {
            piece.faces = faces;
        }
    }

    /// Says how the text of the last piece lies.
    pub fn letter(&mut self, plane: Option<Lettering>) {
        self.pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.plane = plane);
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len() / 3
    }

    /// A point without a normal gets zero, and is shaded by its triangle.
    fn add_points(
        &mut self,
        points: impl IntoIterator<Item = DVec3>,
        normals: impl IntoIterator<Item = DVec3>,
    ) -> u32 {
        let first = self.points.len() as u32;
        self.points.extend(points);
        let components = normals.into_iter().flat_map(|normal| normal.to_array());
        (self.normals).extend(components.map(|component| (component * 127.0).round() as i8 as u8));
        self.normals.resize(3 * self.points.len(), 0);
        first
    }

    fn centre(&self) -> DVec3 {
        centre(&self.bounds())
    }

    fn bounds(&self) -> Bounds {
        self.points
            .iter()
            .copied()
            .filter(|point| point.is_finite())
            .collect()
    }

    /// A box around all its placements.
    pub fn placed_bounds(&self) -> Bounds {
        let own = self.bounds();
        let placements = self.placements.iter().filter(|_| !own.is_empty());
        let ends =
            placements.flat_map(|(by, _)| [own.min, own.max].map(|p| by.transform_point3(p)));
        ends.collect()
    }

    /// Single precision is enough once each body is about its own centre, and all about `origin`.
    pub fn encode(self, origin: DVec3) -> Encoded {
        let centre = self.centre();
        let local = |point: DVec3| {
            let offset = (point - centre).as_vec3();
            if offset.is_finite() {
                offset.to_array()
            } else {
                [0.0; 3]
            }
        };
        let positions = self.points.iter().flat_map(|&point| local(point));
        let words = |words: &[u32]| base64(words.iter().map(|word| word.to_le_bytes()));
        let placements = self.placements.iter().map(|&(by, node)| {
            let moved =
                DAffine3::from_translation(-origin) * by * DAffine3::from_translation(centre);
            let matrix = DMat4::from(moved).as_mat4().to_cols_array();
            Placement { matrix, node }
        });
        Encoded {
            layer: self.layer,
            tint: self.tint,
            positions: base64(positions.map(f32::to_le_bytes)),
            normals: BASE64.encode(&self.normals),
            triangles: words(&self.triangles),
            lines: words(&self.lines),
            placements: placements
                .filter(|p| p.matrix.iter().all(|n| n.is_finite()))
                .collect(),
            pieces: self.pieces,
            labels: (self.labels.into_iter())
                .map(|(piece, text, position)| (piece, text, local(position)))
                .collect(),
        }
    }
}

pub fn centre(bounds: &Bounds) -> DVec3 {
    if bounds.is_empty() {
        DVec3::ZERO
    } else {
        bounds.centre()
    }
}

fn base64(words: impl Iterator<Item = [u8; 4]>) -> String {
    BASE64.encode(words.collect::<Vec<_>>().as_flattened())
}

#[derive(Serialize)]
pub struct Encoded {
    layer: Layer,
    tint: usize,
    positions: String,
    normals: String,
    triangles: String,
    lines: String,
    pieces: Vec<Piece>,
    labels: Vec<(usize, String, [f32; 3])>,
    placements: Vec<Placement>,
}

#[derive(Serialize)]
struct Placement {
    matrix: [f32; 16],
    node: Option<usize>,
}
