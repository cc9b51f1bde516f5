//! Sorts any representation item into the classes of a [`Shape`].

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::schema::Instance;

use super::reader::{Reader, unsupported};
use super::{Result, Shape};

/// Items that have a shape but are no `solid_model`.
const CSG_ITEMS: [&str; 9] = [
    "BLOCK",
    "BOOLEAN_RESULT",
    "BOXED_HALF_SPACE",
    "HALF_SPACE_SOLID",
    "RIGHT_ANGULAR_WEDGE",
    "RIGHT_CIRCULAR_CONE",
    "RIGHT_CIRCULAR_CYLINDER",
    "SPHERE",
    "TORUS",
];

impl Reader<'_> {
    pub fn item(self, item: Instance<'_>, shape: &mut Shape) -> Result<()> {
        if item.is::<step::SolidModel>() {
            shape.solids.push(self.solid(item)?);
        } else if item.is::<step::Placement>() {
            shape.frames.push((item.id(), self.frame(item)?));
        } else if item.is::<step::Point>() || item.is::<step::Vertex>() {
            shape.points.push(self.vertex(item)?);
        } else if item.is::<step::Curve>() {
            let read = self.curve(item)?;
            match read.bounds() {
                Some(_) => shape.curves.push(read.edge(item)?.into()),
                None => shape.unbounded.push(item.id()),
            }
        } else if let Some(surface) = item.cast::<step::RectangularCompositeSurface>() {
            for patch in surface.segments()?.iter().flatten() {
                self.within(item, 1)?
                    .item(patch.parent_surface()?.instance(), shape)?;
            }
        } else if item.is::<step::Face>() || item.is::<step::BoundedSurface>() {
            shape.faces.push(self.face(item)?);
        } else if item.is::<step::Surface>() {
            match self.bounded_surface(item)? {
                Some(face) => shape.faces.push(face.into()),
                None => shape.unbounded.push(item.id()),
            }
        } else if item.is::<step::TopologicalRepresentationItem>() {
            self.topological(item, shape)?;
        } else if item.is::<step::TessellatedItem>() {
            self.tessellation(item, &mut shape.tessellations)?;
        } else if item.is::<step::MappedItem>() {
            shape.mapped.push(item.index());
        } else if let Some(set) = item.cast::<step::GeometricSet>() {
            self.members(item, set.elements()?, shape)?;
        } else if let Some(model) = item.cast::<step::ShellBasedSurfaceModel>() {
            self.members(
                item,
                model.sbsm_boundary()?.iter().map(|shell| shell.instance()),
                shape,
            )?;
        } else if let Some(model) = item.cast::<step::FaceBasedSurfaceModel>() {
            self.members(
                item,
                model.fbsm_faces()?.iter().map(|set| set.instance()),
                shape,
            )?;
        } else if let Some(model) = item.cast::<step::ShellBasedWireframeModel>() {
            self.members(
                item,
                model.sbwm_boundary()?.iter().map(|shell| shell.instance()),
                shape,
            )?;
        } else if let Some(model) = item.cast::<step::EdgeBasedWireframeModel>() {
            self.members(
                item,
                model.ebwm_boundary()?.iter().map(|set| set.instance()),
                shape,
            )?;
        } else if item.keywords().any(|keyword| CSG_ITEMS.contains(&keyword)) {
            return Err(unsupported(item, "a solid"));
        }
        Ok(())
    }

    fn members<'m>(
        self,
        parent: Instance<'m>,
        members: impl IntoIterator<Item = Instance<'m>>,
        shape: &mut Shape,
    ) -> Result<()> {
        members
            .into_iter()
            .try_for_each(|member| self.within(parent, 1)?.item(member, shape))
    }

    fn topological(self, item: Instance<'_>, shape: &mut Shape) -> Result<()> {
        if item.is::<step::Edge>() {
            shape.curves.push(self.edge(item)?);
        } else if item.is::<step::ConnectedFaceSet>() {
            let shell = self.shell(item)?;
            shape.faces.extend(shell.faces.iter().cloned());
            shape.sheets.push((shell, item.is::<step::ClosedShell>()));
        } else if let Some(single) = item.cast::<step::VertexLoop>() {
            shape
                .points
                .push(self.vertex(single.loop_vertex()?.instance())?);
        } else if item.is::<step::Path>() || item.is::<step::Loop>() {
            shape
                .curves
                .extend(self.path(item)?.into_iter().map(|coedge| coedge.edge));
        } else if let Some(bound) = item.cast::<step::FaceBound>() {
            self.members(item, [bound.bound()?.instance()], shape)?;
        } else if let Some(set) = item.cast::<step::ConnectedEdgeSet>() {
            self.members(
                item,
                set.ces_edges()?.iter().map(|edge| edge.instance()),
                shape,
            )?;
        } else if let Some(shell) = item.cast::<step::VertexShell>() {
            self.members(item, [shell.vertex_shell_extent()?.instance()], shape)?;
        } else if let Some(shell) = item.cast::<step::WireShell>() {
            let mut wires = Shape::default();
            self.members(
                item,
                shell
                    .wire_shell_extent()?
                    .iter()
                    .map(|edges| edges.instance()),
                &mut wires,
            )?;
            // Its loops run along each edge twice.
            let mut seen = FxHashSet::default();
            wires
                .curves
                .retain(|edge| seen.insert((edge.tag, edge.end.tag)));
            shape.extend(wires);
        } else {
            return Err(unsupported(item, "a topological item"));
        }
        Ok(())
    }
}
