//! Tessellated geometry.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use stepwright_common as step;
use stepwright_geometry::{Mesh, Tessellation};
use stepwright_model::schema::{Instance, List};

use super::Result;
use super::placements::{frame, triple};
use super::reader::{Reader, fault, unsupported};

type Rows<'m, X> = List<'m, List<'m, X>>;

/// The element at a position that counts from 1.
fn pick<T: Copy>(item: Instance<'_>, list: &[T], number: i64) -> Result<T> {
    let found = usize::try_from(number)
        .ok()
        .and_then(|number| list.get(number.checked_sub(1)?));
    found.copied().ok_or_else(|| {
        fault(
            item,
            format_args!("refers to point {number} of {}", list.len()),
        )
    })
}

/// Triangles as point numbers: strips turn over at each step, fans keep their first point.
/// One with a repeated point stays, since senders count it among their facets.
fn complex(strips: Rows<'_, i64>, fans: Rows<'_, i64>) -> Vec<[i64; 3]> {
    let count = strips
        .iter()
        .chain(fans)
        .map(|run| run.len().saturating_sub(2))
        .sum();
    let (mut triangles, mut run) = (Vec::with_capacity(count), Vec::new());
    for strip in strips {
        let turned = |(k, run): (usize, &[i64])| {
            if k % 2 == 0 {
                [run[0], run[1], run[2]]
            } else {
                [run[1], run[0], run[2]]
            }
        };
        run.clear();
        run.extend(strip);
        triangles.extend(run.windows(3).enumerate().map(turned));
    }
    for fan in fans {
        if let [hub, rim @ ..] = &fan.to_vec()[..] {
            triangles.extend(rim.windows(2).map(|pair| [*hub, pair[0], pair[1]]));
        }
    }
    triangles
}

fn simple(item: Instance<'_>, triangles: Rows<'_, i64>) -> Result<Vec<[i64; 3]>> {
    let corners = |row: List<'_, i64>| match (row.len(), row.get(0), row.get(1), row.get(2)) {
        (3, Some(a), Some(b), Some(c)) => Ok([a, b, c]),
        (count, ..) => Err(fault(
            item,
            format_args!("has a triangle with {count} corners"),
        )),
    };
    triangles.iter().map(corners).collect()
}

impl Reader<'_> {
    /// Adds one tessellation for the item, and one for each solid within it.
    pub fn tessellation(self, item: Instance<'_>, all: &mut Vec<Tessellation>) -> Result<()> {
        self.placed_tessellation(item, DAffine3::IDENTITY, all)
    }

    fn placed_tessellation(
        self,
        item: Instance<'_>,
        placement: DAffine3,
        all: &mut Vec<Tessellation>,
    ) -> Result<()> {
        let mut own = Tessellation::new(item.id(), item.is::<step::TessellatedSolid>());
        self.tessellated(item, placement, &mut own, all)?;
        all.push(own);
        Ok(())
    }

    fn tessellated(
        self,
        item: Instance<'_>,
        mut placement: DAffine3,
        into: &mut Tessellation,
        solids: &mut Vec<Tessellation>,
    ) -> Result<()> {
        if let Some(moved) = item.cast::<step::RepositionedTessellatedItem>() {
            placement *= frame(moved.location()?.instance(), self.scale)?.to_affine();
        }
        let picked = |coordinates: &[DVec3], numbers: List<'_, i64>| -> Result<Vec<DVec3>> {
            let mut points = Vec::with_capacity(numbers.len());
            for number in numbers {
                points.push(placement.transform_point3(pick(item, coordinates, number)?));
            }
            Ok(points)
        };
        if let Some(children) = children(item)? {
            for child in children {
                let reader = self.within(item, 1)?;
                if child.is::<step::TessellatedSolid>() {
                    reader.placed_tessellation(child, placement, solids)?;
                } else {
                    reader.tessellated(child, placement, into, solids)?;
                }
            }
        } else if item.is::<step::TessellatedFace>() || item.is::<step::TessellatedSurfaceSet>() {
            into.faces.push((item.id(), self.mesh(item, &placement)?));
        } else if let Some(set) = item.cast::<step::TessellatedCurveSet>() {
            let coordinates = self.coordinates(set.coordinates()?)?;
            for strip in set.line_strips()? {
                into.lines.push((item.id(), picked(&coordinates, strip)?));
            }
        } else if let Some(edge) = item.cast::<step::TessellatedEdge>() {
            into.lines.push((
                item.id(),
                picked(&self.coordinates(edge.coordinates()?)?, edge.line_strip()?)?,
            ));
        } else if let Some(set) = item.cast::<step::TessellatedPointSet>() {
            into.points.extend(picked(
                &self.coordinates(set.coordinates()?)?,
                set.point_list()?,
            )?);
        } else if let Some(vertex) = item.cast::<step::TessellatedVertex>() {
            let point = pick(
                item,
                &self.coordinates(vertex.coordinates()?)?,
                vertex.point_index()?,
            )?;
            into.points.push(placement.transform_point3(point));
        } else if !item.is::<step::CoordinatesList>() {
            return Err(unsupported(item, "a tessellated item"));
        }
        Ok(())
    }

    fn coordinates(self, list: step::CoordinatesList<'_>) -> Result<Arc<Vec<DVec3>>> {
        /// A list this short is read again sooner than it is looked up.
        const SHORT: i64 = 16;
        let item = list.instance();
        let read = || {
            let rows = list.position_coords()?;
            let mut points = Vec::with_capacity(rows.len());
            for row in rows {
                points.push(triple(item, row, self.scale.length)?);
            }
            Ok(Arc::new(points))
        };
        if list
            .npoints()
            .is_ok_and(|count| (1..=SHORT).contains(&count))
        {
            read()
        } else {
            let counted = || read().inspect(|points| self.count_bytes(size_of_val(&points[..])));
            self.cached(|shapes| &shapes.coordinates, [item; 2], counted)
        }
    }

    fn mesh(self, item: Instance<'_>, placement: &DAffine3) -> Result<Mesh> {
        let (chosen, numbered) = if let Some(face) = item.cast::<step::TriangulatedFace>() {
            (face.pnindex()?, simple(item, face.triangles()?)?)
        } else if let Some(face) = item.cast::<step::ComplexTriangulatedFace>() {
            (
                face.pnindex()?,
                complex(face.triangle_strips()?, face.triangle_fans()?),
            )
        } else if let Some(set) = item.cast::<step::TriangulatedSurfaceSet>() {
            (set.pnindex()?, simple(item, set.triangles()?)?)
        } else if let Some(set) = item.cast::<step::ComplexTriangulatedSurfaceSet>() {
            (
                set.pnindex()?,
                complex(set.triangle_strips()?, set.triangle_fans()?),
            )
        } else {
            return Err(unsupported(item, "a tessellated face"));
        };
        let coordinates = self.coordinates(item.attribute("coordinates")?)?;
        let normal = |row| Ok((placement.matrix3 * triple(item, row, 1.0)?).normalize_or_zero());
        let given: Vec<DVec3> = item
            .attribute::<Rows<f64>>("normals")?
            .iter()
            .map(normal)
            .collect::<Result<_>>()?;
        let chosen = chosen.to_vec();

        // Only the points in use are kept: every face of a solid may share one long list.
        const UNUSED: u32 = u32::MAX;
        let mut mesh = Mesh::default();
        let expected = (3 * numbered.len()).min(coordinates.len());
        // The numbers that a face with a list of its own can have need no hash.
        let own = if chosen.is_empty() {
            expected
        } else {
            chosen.len()
        };
        let (mut near, mut far) = (vec![UNUSED; own + 1], FxHashMap::default());
        mesh.triangles.reserve_exact(numbered.len());
        mesh.points.reserve(expected.min(numbered.len() + 2));
        for triangle in numbered {
            let mut corners = [0; 3];
            for (corner, number) in corners.iter_mut().zip(triangle) {
                let kept = match usize::try_from(number).ok().and_then(|it| near.get_mut(it)) {
                    Some(kept) => kept,
                    None => far.entry(number).or_insert(UNUSED),
                };
                *corner = (*kept).min(mesh.points.len() as u32);
                if std::mem::replace(kept, *corner) == UNUSED {
                    let position = if chosen.is_empty() {
                        number
                    } else {
                        pick(item, &chosen, number)?
                    };
                    mesh.points.push(placement.transform_point3(pick(
                        item,
                        &coordinates,
                        position,
                    )?));
                    mesh.normals.extend(given.get(if given.len() == 1 {
                        0
                    } else {
                        number as usize - 1
                    }));
                }
            }
            mesh.triangles.push(corners);
        }
        if mesh.normals.len() != mesh.points.len() {
            mesh.normals.clear();
        }
        Ok(mesh)
    }
}

fn children(item: Instance<'_>) -> Result<Option<List<'_, Instance<'_>>>> {
    let attribute = if item.is::<step::TessellatedGeometricSet>() {
        "children"
    } else if item.is::<step::TessellatedSolid>()
        || item.is::<step::TessellatedShell>()
        || item.is::<step::TessellatedWire>()
    {
        "items"
    } else {
        return Ok(None);
    };
    Ok(Some(item.attribute(attribute)?))
}
