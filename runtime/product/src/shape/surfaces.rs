//! Surfaces, and the faces that bounded ones stand for.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2};
use stepwright_common as step;
use stepwright_geometry::{Coedge, Face, Loop, Surface};
use stepwright_model::schema::Instance;

use super::Result;
use super::placements::transformation;
use super::reader::{Reader, fault, unsupported};

/// A surface as a file defines it.
#[derive(Debug, Clone)]
pub(super) struct ReadSurface {
    /// The basis, if it is trimmed.
    pub surface: Arc<Surface>,
    /// How much of each of the basis's parameters one of the file's is.
    pub units: DVec2,
    /// The basis's u, then its v, at the first and the second trim.
    pub trims: Option<[[f64; 2]; 2]>,
}

impl ReadSurface {
    fn new(surface: Surface, u: f64, v: f64) -> Self {
        Self {
            surface: Arc::new(surface),
            units: DVec2::new(u, v),
            trims: None,
        }
    }

    /// Whether its normal is that of its basis.
    pub fn agrees(&self) -> bool {
        self.trims
            .is_none_or(|[u, v]| (u[0] <= u[1]) == (v[0] <= v[1]))
    }

    /// The map from the file's parameters, which on a trimmed surface start at zero, to
    /// those that it has for the basis.
    pub fn trim_placement(&self) -> DAffine3 {
        self.trims.map_or(DAffine3::IDENTITY, |[u, v]| {
            let senses = DVec2::new(u[1] - u[0], v[1] - v[0]).signum().extend(1.0);
            DAffine3::from_mat3_translation(
                DMat3::from_diagonal(senses),
                (DVec2::new(u[0], v[0]) / self.units).extend(0.0),
            )
        })
    }

    /// The basis's parameters for a pair in the file.
    pub fn parameters(&self, uv: DVec2) -> DVec2 {
        self.trim_placement()
            .transform_point3(uv.extend(0.0))
            .truncate()
            * self.units
    }

    /// The whole of it as a face, if it is finite.
    pub fn face(&self, tag: u64, same_sense: bool) -> Option<Face> {
        let ranges = self.trims.map_or(self.surface.domain(), |trims| {
            trims.map(|[a, b]| [a.min(b), a.max(b)])
        });
        let finite = ranges.as_flattened().iter().all(|end| end.is_finite());
        finite.then(|| {
            Face::rectangle(
                tag,
                self.surface.clone(),
                same_sense == self.agrees(),
                ranges,
            )
        })
    }
}

impl Reader<'_> {
    pub fn surface(self, item: Instance<'_>) -> Result<ReadSurface> {
        if let Some(elementary) = item.cast() {
            self.elementary(elementary)
        } else if let Some(spline) = item.cast() {
            let read = || {
                Ok(ReadSurface::new(
                    Surface::Spline(self.spline_surface(spline)?),
                    1.0,
                    1.0,
                ))
            };
            self.cached(|shapes| &shapes.surfaces, [item; 2], read)
        } else if let Some(swept) = item.cast() {
            self.swept(swept)
        } else if let Some(offset) = item.cast::<step::OffsetSurface>() {
            let basis = self
                .within(item, 5)?
                .surface(offset.basis_surface()?.instance())?;
            let side = if basis.agrees() {
                self.handedness()
            } else {
                -self.handedness()
            };
            let surface = Surface::offset(
                basis.surface,
                side * offset.distance()? * self.length_unit(),
            );
            Ok(ReadSurface {
                surface: Arc::new(surface),
                ..basis
            })
        } else if let Some(trimmed) = item.cast() {
            self.rectangle(trimmed)
        } else if let Some(bounded) = item.cast::<step::CurveBoundedSurface>() {
            self.within(item, 1)?
                .surface(bounded.basis_surface()?.instance())
        } else if let Some(replica) = item.cast::<step::SurfaceReplica>() {
            let by = transformation(replica.transformation()?.instance(), self.scale)?;
            self.placed(item, by, |reader| {
                reader.surface(replica.parent_surface()?.instance())
            })
        } else {
            Err(unsupported(item, "a surface"))
        }
    }

    fn elementary(self, surface: step::ElementarySurface<'_>) -> Result<ReadSurface> {
        let item = surface.instance();
        let frame = self.frame(surface.position()?.instance())?;
        let (length, angle) = (self.length_unit(), self.scale.angle);
        Ok(if item.is::<step::Plane>() {
            ReadSurface::new(Surface::Plane { frame }, length, length)
        } else if let Some(cylinder) = item.cast::<step::CylindricalSurface>() {
            ReadSurface::new(
                Surface::Cylinder {
                    frame,
                    radius: self.positive(item, "radius", cylinder.radius()?)?,
                },
                angle,
                length,
            )
        } else if let Some(cone) = item.cast::<step::ConicalSurface>() {
            let semi_angle = cone.semi_angle()? * angle;
            if semi_angle.is_nan() || semi_angle.abs() >= FRAC_PI_2 {
                let degrees = semi_angle.to_degrees();
                return Err(fault(
                    item,
                    format_args!("has a semi-angle of {degrees:.1}° in its context's unit"),
                ));
            }
            ReadSurface::new(
                Surface::Cone {
                    frame,
                    radius: cone.radius()? * length,
                    semi_angle,
                },
                angle,
                length,
            )
        } else if let Some(sphere) = item.cast::<step::SphericalSurface>() {
            ReadSurface::new(
                Surface::Sphere {
                    frame,
                    radius: self.positive(item, "radius", sphere.radius()?)?,
                },
                angle,
                angle,
            )
        } else if let Some(torus) = item.cast::<step::ToroidalSurface>() {
            let inner = match item.cast::<step::DegenerateToroidalSurface>() {
                Some(degenerate) => !degenerate.select_outer()?,
                None => false,
            };
            // Some exporters write the inner part with a negative major radius instead.
            let major = torus.major_radius()? * if inner { -length } else { length };
            let minor = self.positive(item, "minor radius", torus.minor_radius()?)?;
            ReadSurface::new(
                Surface::Torus {
                    frame,
                    major,
                    minor,
                },
                angle,
                angle,
            )
        } else {
            return Err(unsupported(item, "a surface"));
        })
    }

    fn swept(self, surface: step::SweptSurface<'_>) -> Result<ReadSurface> {
        let (item, profile) = (surface.instance(), surface.swept_curve()?.instance());
        let read = self.within(item, 2)?.curve(profile)?;
        let curve = read.standalone(profile)?;
        if let Some(extrusion) = item.cast::<step::SurfaceOfLinearExtrusion>() {
            Ok(ReadSurface::new(
                Surface::Extrusion {
                    curve,
                    direction: self.vector(extrusion.extrusion_axis()?)?,
                },
                read.unit,
                1.0,
            ))
        } else if let Some(revolution) = item.cast::<step::SurfaceOfRevolution>() {
            let frame = self.frame(revolution.axis_position()?.instance())?;
            Ok(ReadSurface::new(
                Surface::Revolution { curve, frame },
                self.scale.angle,
                read.unit,
            ))
        } else {
            Err(unsupported(item, "a surface"))
        }
    }

    fn rectangle(self, trimmed: step::RectangularTrimmedSurface<'_>) -> Result<ReadSurface> {
        let item = trimmed.instance();
        let basis = self
            .within(item, 1)?
            .surface(trimmed.basis_surface()?.instance())?;
        let first = basis.parameters(DVec2::new(trimmed.u1()?, trimmed.v1()?));
        let second = basis.parameters(DVec2::new(trimmed.u2()?, trimmed.v2()?));
        let senses = [trimmed.usense()?, trimmed.vsense()?];
        let trims = [0, 1].map(|axis| {
            let (from, to) = (first[axis], second[axis]);
            // Against its sense, a range runs across the seam of a closed surface.
            let crosses = basis.trims.is_none()
                && basis.surface.domain()[axis] == [0.0, TAU]
                && senses[axis] != (to > from);
            [
                from,
                if crosses {
                    to + if senses[axis] { TAU } else { -TAU }
                } else {
                    to
                },
            ]
        });
        Ok(ReadSurface {
            trims: Some(trims),
            ..basis
        })
    }

    /// The face that a surface stands for, unless it has no end.
    pub fn bounded_surface(self, item: Instance<'_>) -> Result<Option<Face>> {
        if let Some(replica) = item.cast::<step::SurfaceReplica>() {
            let by = transformation(replica.transformation()?.instance(), self.scale)?;
            return self.placed(item, by, |reader| {
                reader.bounded_surface(replica.parent_surface()?.instance())
            });
        }
        let basis = self.surface(item)?;
        let Some(bounded) = item.cast::<step::CurveBoundedSurface>() else {
            return Ok(basis.face(item.id(), true));
        };
        let mut loops = Vec::new();
        if bounded.implicit_outer()? {
            loops = basis
                .face(item.id(), true)
                .ok_or_else(|| fault(item, "has no outer boundary"))?
                .loops;
        }
        for boundary in bounded.boundaries()? {
            let outer = boundary.is::<step::OuterBoundaryCurve>();
            loops.push(match boundary.cast() {
                Some(curve) => {
                    let coedges = self
                        .segments(curve)?
                        .into_iter()
                        .map(|(edge, _)| Coedge::new(edge, true));
                    Loop::new(boundary.id(), coedges.collect(), outer)
                }
                None => Loop::at_vertex(boundary.id(), self.vertex(boundary)?, outer),
            });
        }
        Ok(Some(Face::new(
            item.id(),
            basis.surface.clone(),
            basis.agrees(),
            loops,
        )))
    }
}
