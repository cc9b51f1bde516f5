//! Edges, faces, shells and B-reps.

use std::sync::Arc;

use glam::DVec3;
use stepwright_common as step;
use stepwright_geometry::{Coedge, Edge, Face, Frame, Loop, Shell, Solid, Surface};
use stepwright_model::Index;
use stepwright_model::schema::Instance;

use super::Result;
use super::placements::transformation;
use super::reader::{Reader, expect, fault, unsupported};

impl Reader<'_> {
    /// An edge or a bounded curve, in its own direction.
    pub fn edge(self, item: Instance<'_>) -> Result<Arc<Edge>> {
        let coedge = self.coedge(item)?;
        Ok(if coedge.forward {
            coedge.edge
        } else {
            Arc::new(coedge.edge.reversed())
        })
    }

    pub fn coedge(self, item: Instance<'_>) -> Result<Coedge> {
        if let Some(oriented) = item.cast::<step::OrientedEdge>() {
            let element = oriented.edge_element()?.instance();
            let reader = if element.is::<step::OrientedEdge>() {
                self.within(item, 1)?
            } else {
                self
            };
            let inner = reader.coedge(element)?;
            return Ok(Coedge::new(
                inner.edge,
                inner.forward == oriented.orientation()?,
            ));
        }
        let read = || {
            Ok(Arc::new(match item.cast::<step::Edge>() {
                Some(edge) => self.edge_between_vertices(edge)?,
                None => self.curve(item)?.edge(item)?,
            }))
        };
        Ok(Coedge::new(
            self.cached(|shapes| &shapes.edges, [item; 2], read)?,
            true,
        ))
    }

    fn edge_between_vertices(self, edge: step::Edge<'_>) -> Result<Edge> {
        let item = edge.instance();
        let (start, end) = (
            self.vertex(edge.edge_start()?.instance())?,
            self.vertex(edge.edge_end()?.instance())?,
        );
        let (curve, same_sense) = if let Some(edge) = item.cast::<step::EdgeCurve>() {
            let read = self.curve(edge.edge_geometry()?.instance())?;
            let same_sense = edge.same_sense()? == read.agrees();
            (read.curve, same_sense)
        } else if let Some(subedge) = item.cast::<step::Subedge>() {
            let parent = self
                .within(item, 1)?
                .edge(subedge.parent_edge()?.instance())?;
            (parent.curve.clone(), parent.range[0] <= parent.range[1])
        } else {
            return Err(fault(item, "has no curve"));
        };
        let between = |sense| Edge::between(item.id(), curve.clone(), start, end, sense);
        let read = between(same_sense);
        // An edge's sense refers to the direction of its line, whatever the sign of the magnitude.
        let is_backwards = (read.range[0] < read.range[1]) != same_sense
            && has_negative_magnitude(item) == Some(true);
        Ok(if is_backwards {
            between(!same_sense)
        } else {
            read
        })
    }

    /// The edges of a path or a loop, in its direction.
    pub fn path(self, item: Instance<'_>) -> Result<Vec<Coedge>> {
        if let Some(oriented) = item.cast::<step::OrientedPath>() {
            let inner = Loop::new(
                item.id(),
                self.within(item, 1)?
                    .path(oriented.path_element()?.instance())?,
                false,
            );
            Ok(if oriented.orientation()? {
                inner
            } else {
                inner.reversed()
            }
            .coedges)
        } else if let Some(path) = item.cast::<step::Path>() {
            let edges = path.edge_list()?;
            let mut coedges = Vec::with_capacity(edges.len());
            for edge in edges {
                coedges.push(self.coedge(edge.instance())?);
            }
            Ok(coedges)
        } else {
            let corners = expect::<step::PolyLoop>(item, "a loop")?.polygon()?;
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides
                .filter(|(from, to)| from != to)
                .map(|(from, to)| self.side([from.instance(), to.instance()]))
                .collect()
        }
    }

    /// The side of a polygon, which is one edge in both the faces that have it.
    fn side(self, [from, to]: [Instance<'_>; 2]) -> Result<Coedge> {
        let ends = [from.min(to), from.max(to)];
        let read = || {
            Ok(Arc::new(Edge::segment(
                ends[0].id(),
                self.vertex(ends[0])?,
                self.vertex(ends[1])?,
            )))
        };
        Ok(Coedge::new(
            self.cached(|shapes| &shapes.edges, ends, read)?,
            from < to,
        ))
    }

    fn bound(self, bound: step::FaceBound<'_>) -> Result<Loop> {
        let (item, outer) = (
            bound.bound()?.instance(),
            bound.is::<step::FaceOuterBound>(),
        );
        if let Some(single) = item.cast::<step::VertexLoop>() {
            return Ok(Loop::at_vertex(
                item.id(),
                self.vertex(single.loop_vertex()?.instance())?,
                outer,
            ));
        }
        let edges = Loop::new(item.id(), self.path(item)?, outer);
        Ok(if bound.orientation()? {
            edges
        } else {
            edges.reversed()
        })
    }

    /// A face or a bounded surface.
    pub fn face(self, item: Instance<'_>) -> Result<Arc<Face>> {
        self.cached(
            |shapes| &shapes.faces,
            [item; 2],
            || {
                if let Some(oriented) = item.cast::<step::OrientedFace>() {
                    let face = self
                        .within(item, 1)?
                        .face(oriented.face_element()?.instance())?;
                    Ok(if oriented.orientation()? {
                        face
                    } else {
                        Arc::new(face.reversed())
                    })
                } else if let Some(face) = item.cast() {
                    self.face_with_bounds(face).map(Arc::new)
                } else {
                    self.bounded_surface(item)?
                        .map(Arc::new)
                        .ok_or_else(|| fault(item, "has no boundary"))
                }
            },
        )
    }

    fn face_with_bounds(self, face: step::Face<'_>) -> Result<Face> {
        let (item, bounds) = (face.instance(), face.bounds()?);
        let mut loops = Vec::with_capacity(bounds.len());
        for bound in bounds {
            loops.push(self.bound(bound)?);
        }
        self.count_bytes(1000 + 200 * loops.iter().map(|it| it.coedges.len()).sum::<usize>());
        let (surface, same_sense) = if let Some(face) = item.cast::<step::FaceSurface>() {
            let (read, same_sense) = (
                self.surface(face.face_geometry()?.instance())?,
                face.same_sense()?,
            );
            if loops.is_empty() {
                return read
                    .face(item.id(), same_sense)
                    .ok_or_else(|| fault(item, "has no boundary"));
            }
            let same_sense = same_sense == read.agrees();
            (read.surface, same_sense)
        } else if let Some(subface) = item.cast::<step::Subface>() {
            let parent = self
                .within(item, 1)?
                .face(subface.parent_face()?.instance())?;
            (parent.surface.clone(), parent.same_sense)
        } else if bounds.iter().all(|bound| {
            bound
                .bound()
                .is_ok_and(|edges| edges.is::<step::PolyLoop>())
        }) {
            (
                Arc::new(plane_of(&loops).ok_or_else(|| fault(item, "has no boundary"))?),
                true,
            )
        } else {
            return Err(fault(item, "has no surface"));
        };
        Ok(Face::new(item.id(), surface, same_sense, loops))
    }

    /// Any set of faces.
    pub fn shell(self, item: Instance<'_>) -> Result<Shell> {
        let oriented = if let Some(shell) = item.cast::<step::OrientedClosedShell>() {
            Some((
                shell.closed_shell_element()?.instance(),
                shell.orientation()?,
            ))
        } else if let Some(shell) = item.cast::<step::OrientedOpenShell>() {
            Some((shell.open_shell_element()?.instance(), shell.orientation()?))
        } else {
            None
        };
        if let Some((element, forward)) = oriented {
            let shell = self.within(item, 1)?.shell(element)?;
            return Ok(if forward { shell } else { reversed(shell) });
        }
        let members = expect::<step::ConnectedFaceSet>(item, "a shell")?.cfs_faces()?;
        let members: Vec<_> = members.iter().map(|face| face.instance()).collect();
        // What the faces are made of is mostly written between them.
        let indices = || members.iter().map(|face| face.index().0);
        if let Some((first, last)) = indices().min().zip(indices().max())
            && (last - first) as usize <= 200 * members.len()
        {
            item.model().store().prefetch((first..last).map(Index));
        }
        Ok(Shell::new(
            item.id(),
            self.each(&members, |reader, face| reader.face(face))?,
        ))
    }

    pub fn solid(self, item: Instance<'_>) -> Result<Arc<Solid>> {
        // The failure is kept too, so that it is not met again for each use of the part.
        self.cached(
            |shapes| &shapes.solids,
            [item; 2],
            || Ok(self.solid_as(item.id(), item).map(Arc::new)),
        )?
    }

    fn solid_as(self, tag: u64, item: Instance<'_>) -> Result<Solid> {
        if let Some(replica) = item.cast::<step::SolidReplica>() {
            let by = transformation(replica.transformation()?.instance(), self.scale)?;
            let parent = replica.parent_solid()?.instance();
            return self.placed(item, by, |reader| {
                reader.apart(|reader| reader.solid_as(tag, parent))
            });
        }
        let brep = item
            .cast::<step::ManifoldSolidBrep>()
            .ok_or_else(|| unsupported(item, "a solid"))?;
        // In a mirror image the normals point the other way, and must be turned back.
        let shell = |item| {
            Ok(if self.handedness() < 0.0 {
                reversed(self.shell(item)?)
            } else {
                self.shell(item)?
            })
        };
        let voids = match item.cast::<step::BrepWithVoids>() {
            Some(hollow) => hollow
                .attribute::<stepwright_model::schema::List<Instance>>("voids")?
                .iter()
                .map(shell)
                .collect::<Result<_>>()?,
            None => Vec::new(),
        };
        Ok(Solid::new(tag, shell(brep.outer()?.instance())?, voids))
    }
}

fn reversed(mut shell: Shell) -> Shell {
    shell
        .faces
        .iter_mut()
        .for_each(|face| *face = Arc::new(face.reversed()));
    shell
}

fn has_negative_magnitude(edge: Instance<'_>) -> Option<bool> {
    let line = edge
        .cast::<step::EdgeCurve>()?
        .edge_geometry()
        .ok()?
        .cast::<step::Line>()?;
    Some(line.dir().ok()?.magnitude().ok()? < 0.0)
}

/// The plane of polygons that are given without one.
fn plane_of(loops: &[Loop]) -> Option<Surface> {
    let origin = loops.first()?.coedges.first()?.edge.start.point;
    let swept = |coedge: &Coedge| {
        let [from, to] = coedge.ends().map(|end| end.point - origin);
        from.cross(to)
    };
    let normals = loops
        .iter()
        .map(|bound| bound.coedges.iter().map(swept).sum::<DVec3>());
    let normal = normals.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    Frame::new(origin, normal.normalize_or(DVec3::Z), DVec3::X)
        .map(|frame| Surface::Plane { frame })
}
