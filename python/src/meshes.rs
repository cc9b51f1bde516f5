//! Triangles as buffers that NumPy takes as they are.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use stepwright::PartMesh;

/// The bytes of an array.
#[derive(Default)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    fn push_reals(&mut self, reals: &[f64]) {
        self.0.extend(reals.iter().flat_map(|it| it.to_ne_bytes()));
    }
}

impl<'py> IntoPyObject<'py> for Buffer {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyByteArray::new(py, &self.0))
    }
}

/// All faces of a part in one mesh. It reaches Python as a dictionary.
#[derive(Default, IntoPyObject)]
pub struct Arrays {
    name: String,
    omitted: Vec<String>,
    points: Buffer,
    normals: Buffer,
    triangles: Buffer,
    faces: Buffer,
    placements: Buffer,
}

impl From<PartMesh> for Arrays {
    fn from(part: PartMesh) -> Self {
        let mut arrays = Self {
            name: part.name,
            omitted: part.omitted.iter().map(ToString::to_string).collect(),
            ..Self::default()
        };
        let mut first = 0;
        for (face, mesh) in &part.faces {
            for (at, point) in mesh.points.iter().enumerate() {
                let normal = mesh.normals.get(at).copied().unwrap_or_default();
                arrays.points.push_reals(&point.to_array());
                arrays.normals.push_reals(&normal.to_array());
            }
            for triangle in &mesh.triangles {
                let corners = triangle.iter().map(|corner| first + corner);
                (arrays.triangles.0).extend(corners.flat_map(u32::to_ne_bytes));
                arrays.faces.0.extend(face.to_ne_bytes());
            }
            first += mesh.points.len() as u32;
        }
        for placement in &part.placements {
            let columns = placement.to_cols_array_2d();
            for row in 0..3 {
                let row = columns.map(|column| column[row]);
                arrays.placements.push_reals(&row);
            }
            arrays.placements.push_reals(&[0.0, 0.0, 0.0, 1.0]);
        }
        arrays
    }
}
