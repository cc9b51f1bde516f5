//! Single edits that damage a solid, as changes to the text of its file.

use std::collections::BTreeSet;

use stepwright_checks::shape::{self, Scale};
use stepwright_common as step;
use stepwright_geometry::DVec3;
use stepwright_model::Instance;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    fn direction(&mut self) -> DVec3 {
        DVec3::from([(); 3].map(|()| self.below(2000) as f64 - 999.5)).normalize()
    }
}

/// A face to damage, one of its bounds, and one of that bound's edges.
#[derive(Clone, Copy)]
pub struct Site<'m> {
    pub shell: step::ClosedShell<'m>,
    pub face: step::FaceSurface<'m>,
    pub bound: step::FaceBound<'m>,
    pub ring: step::EdgeLoop<'m>,
    pub used: step::OrientedEdge<'m>,
    pub edge: step::EdgeCurve<'m>,
}

impl<'m> Site<'m> {
    /// Every use of an edge in a shell.
    pub fn all(shell: step::ClosedShell<'m>) -> Option<Vec<Self>> {
        let mut sites = Vec::new();
        for face in shell.cfs_faces().ok()? {
            for bound in face.bounds().ok()? {
                let Some(ring) = bound.bound().ok()?.cast::<step::EdgeLoop>() else {
                    continue;
                };
                for used in ring.edge_list().ok()? {
                    let edge = used.edge_element().ok()?.cast()?;
                    sites.push(Self {
                        shell,
                        face: face.cast()?,
                        bound,
                        ring,
                        used,
                        edge,
                    });
                }
            }
        }
        Some(sites)
    }

    /// The numbers of the face, its loop, the edge and its vertices.
    pub fn ids(&self) -> [u64; 5] {
        let [start, end] =
            [self.edge.edge_start(), self.edge.edge_end()].map(|it| it.unwrap().id());
        [self.face.id(), self.ring.id(), self.edge.id(), start, end]
    }

    fn surface<T: stepwright_model::schema::Entity<'m>>(&self) -> Option<T> {
        self.face.face_geometry().ok()?.cast()
    }

    fn curve<T: stepwright_model::schema::Entity<'m>>(&self) -> Option<T> {
        let curve = self.edge.edge_geometry().ok()?;
        match curve.cast::<step::SurfaceCurve>() {
            Some(on_surface) => on_surface.curve_3d().ok()?.cast(),
            None => curve.cast(),
        }
    }
}

/// Changes to a file.
pub struct Edit<'m> {
    /// How far things are moved, in the file's unit.
    step: f64,
    random: Random,
    changed: Vec<(Instance<'m>, String)>,
    added: Vec<String>,
}

/// Far above the numbers of any file that is damaged.
const FIRST_NEW: usize = 900_000_000;

impl<'m> Edit<'m> {
    pub fn new(step: f64, seed: u64) -> Self {
        Self {
            step,
            random: Random(seed),
            changed: Vec::new(),
            added: Vec::new(),
        }
    }

    /// The text of the file, with the changes.
    pub fn apply(mut self) -> String {
        let store = self.changed[0].0.model().store();
        let mut text = store.file_text().to_owned();
        let start =
            |it: Instance<'_>| source(it).as_ptr().addr() - store.file_text().as_ptr().addr();
        self.changed
            .sort_by_key(|(it, _)| std::cmp::Reverse(start(*it)));
        self.changed.dedup_by_key(|(it, _)| it.id());
        for (instance, new) in &self.changed {
            let added = std::mem::take(&mut self.added).concat();
            text.replace_range(
                start(*instance)..start(*instance) + source(*instance).len(),
                &(added + new),
            );
        }
        text
    }

    fn add(&mut self, record: String) -> usize {
        let id = FIRST_NEW + self.added.len();
        self.added.push(format!("#{id}={record};\n"));
        id
    }

    fn triple(&mut self, keyword: &str, DVec3 { x, y, z }: DVec3) -> usize {
        self.add(format!("{keyword}('',({x:.12},{y:.12},{z:.12}))"))
    }

    /// Reverses the last `.T.` or `.F.`.
    fn toggle(&mut self, instance: Instance<'m>) -> Option<()> {
        let mut text = source(instance).to_owned();
        let at = text.rfind(".T.").max(text.rfind(".F."))? + 1;
        text.replace_range(
            at..=at,
            if text[at..].starts_with('T') {
                "F"
            } else {
                "T"
            },
        );
        self.changed.push((instance, text));
        Some(())
    }

    /// Makes an instance refer to a new one in the place of `old`.
    fn redirect(&mut self, instance: Instance<'m>, old: u64, new: usize) -> Option<()> {
        let (mut text, name) = (source(instance).to_owned(), format!("#{old}"));
        let is_whole =
            |&(at, _): &(usize, &str)| !text[at + name.len()..].starts_with(char::is_numeric);
        let (at, _) = text.match_indices(&name).find(is_whole)?;
        text.replace_range(at..at + name.len(), &format!("#{new}"));
        self.changed.push((instance, text));
        Some(())
    }

    /// Writes an instance anew, with a list of references and then `rest`.
    fn relist(
        &mut self,
        instance: Instance<'m>,
        members: impl Iterator<Item = u64>,
        rest: &str,
    ) -> Option<()> {
        let members: Vec<_> = members.map(|id| format!("#{id}")).collect();
        let text = format!(
            "#{}={}('',({}){rest});",
            instance.id(),
            instance.keywords().next()?,
            members.join(",")
        );
        (!members.is_empty()).then(|| self.changed.push((instance, text)))
    }

    fn move_point(
        &mut self,
        owner: Instance<'m>,
        point: Instance<'m>,
        direction: DVec3,
    ) -> Option<()> {
        let moved = shape::point(point, Scale::IDENTITY).ok()? + direction * self.step;
        let new = self.triple("CARTESIAN_POINT", moved);
        self.redirect(owner, point.id(), new)
    }

    /// Moves a placement along its axis and across it, and tilts it.
    fn displace(&mut self, owner: Instance<'m>, [along, across, tilt]: [f64; 3]) -> Option<()> {
        let old: Instance<'m> = owner.attribute("position").ok()?;
        let frame = shape::frame(old, Scale::IDENTITY).ok()?;
        let aside = self.random.direction().reject_from(frame.z).normalize();
        let origin = self.triple(
            "CARTESIAN_POINT",
            frame.origin + (frame.z * along + aside * across) * self.step,
        );
        let [z, x] = [frame.z + aside * tilt, frame.x].map(|it| self.triple("DIRECTION", it));
        let new = self.add(format!("AXIS2_PLACEMENT_3D('',#{origin},#{z},#{x})"));
        self.redirect(owner, old.id(), new)
    }

    fn widen(&mut self, round: Instance<'m>) -> Option<()> {
        let radius = round.attribute::<f64>("radius").ok()? + self.step;
        let (start, _) = source(round).rsplit_once(',')?;
        self.changed
            .push((round, format!("{start},{radius:.12});")));
        Some(())
    }

    fn turn_over(&mut self, face: Instance<'m>) -> Option<()> {
        let bounds = face.cast::<step::Face>()?.bounds().ok()?;
        bounds
            .iter()
            .try_for_each(|bound| self.toggle(bound.instance()))?;
        self.toggle(face)
    }
}

fn source(instance: Instance<'_>) -> &str {
    instance.model().store().source(instance.index())
}

fn faces<'m>(site: &Site<'m>) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    site.shell
        .cfs_faces()
        .unwrap()
        .iter()
        .map(|face| face.instance())
}

/// `None` where the site has nothing that this kind of edit changes.
type Damage = for<'m> fn(&mut Edit<'m>, Site<'m>) -> Option<()>;

pub const KINDS: [(&str, Damage); 20] = [
    ("face lost", |edit, at| {
        edit.relist(
            at.shell.instance(),
            faces(&at)
                .map(|it| it.id())
                .filter(|&id| id != at.face.id()),
            "",
        )
    }),
    ("face twice", |edit, at| {
        edit.relist(
            at.shell.instance(),
            faces(&at).map(|it| it.id()).chain([at.face.id()]),
            "",
        )
    }),
    ("face turned over", |edit, at| {
        edit.turn_over(at.face.instance())
    }),
    ("shell inside out", |edit, at| {
        faces(&at).try_for_each(|face| edit.turn_over(face))
    }),
    ("face sense", |edit, at| edit.toggle(at.face.instance())),
    ("bound orientation", |edit, at| {
        edit.toggle(at.bound.instance())
    }),
    ("edge orientation", |edit, at| {
        edit.toggle(at.used.instance())
    }),
    ("edge sense", |edit, at| edit.toggle(at.edge.instance())),
    ("edge lost", |edit, at| {
        let edges = at.ring.edge_list().ok()?.iter().map(|it| it.id());
        edit.relist(
            at.ring.instance(),
            edges.filter(|&id| id != at.used.id()),
            "",
        )
    }),
    ("loop lost", |edit, at| {
        let bounds: BTreeSet<u64> = at.face.bounds().ok()?.iter().map(|it| it.id()).collect();
        let sense = if at.face.same_sense().ok()? { 'T' } else { 'F' };
        let rest = format!(",#{},.{sense}.", at.face.face_geometry().ok()?.id());
        edit.relist(
            at.face.instance(),
            bounds.into_iter().filter(|&id| id != at.bound.id()),
            &rest,
        )
    }),
    ("vertex moved", |edit, at| {
        let vertex = at.edge.edge_start().ok()?.cast::<step::VertexPoint>()?;
        let direction = edit.random.direction();
        edit.move_point(
            vertex.instance(),
            vertex.vertex_geometry().ok()?.instance(),
            direction,
        )
    }),
    ("plane moved", |edit, at| {
        edit.displace(at.surface::<step::Plane>()?.instance(), [1.0, 0.0, 0.0])
    }),
    ("plane tilted", |edit, at| {
        edit.displace(at.surface::<step::Plane>()?.instance(), [0.0, 0.0, 0.5])
    }),
    ("cylinder moved", |edit, at| {
        edit.displace(
            at.surface::<step::CylindricalSurface>()?.instance(),
            [0.0, 1.0, 0.0],
        )
    }),
    ("cylinder widened", |edit, at| {
        edit.widen(at.surface::<step::CylindricalSurface>()?.instance())
    }),
    ("torus moved", |edit, at| {
        edit.displace(
            at.surface::<step::ToroidalSurface>()?.instance(),
            [0.7, 0.7, 0.0],
        )
    }),
    ("circle widened", |edit, at| {
        edit.widen(at.curve::<step::Circle>()?.instance())
    }),
    ("circle moved", |edit, at| {
        edit.displace(at.curve::<step::Circle>()?.instance(), [1.0, 0.0, 0.0])
    }),
    ("line moved", |edit, at| {
        let line = at.curve::<step::Line>()?;
        let along = shape::direction(line.dir().ok()?.instance()).ok()?;
        let aside = edit.random.direction().reject_from(along).normalize();
        edit.move_point(line.instance(), line.pnt().ok()?.instance(), aside)
    }),
    ("control point moved", |edit, at| {
        let spline = at.curve::<step::BSplineCurve>()?;
        let points = spline.control_points_list().ok()?;
        let (point, direction) = (points.get(points.len() / 2)?, edit.random.direction());
        edit.move_point(spline.instance(), point.instance(), direction)
    }),
];
