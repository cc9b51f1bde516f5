//! Points, directions, axis placements and transformation operators.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use stepwright_common as step;
use stepwright_geometry::{Frame, Vertex};
use stepwright_model::schema::{Instance, List};

use super::reader::{Reader, expect, fault, unsupported};
use super::{Result, Scale};

/// No length is greater, in millimetres, so that products of several stay finite.
pub(super) const FARTHEST: f64 = 1e30;

/// Up to three numbers times a unit; those that are missing are zero.
#[inline]
pub(super) fn triple(owner: Instance<'_>, values: List<'_, f64>, unit: f64) -> Result<DVec3> {
    let mut numbers = values.iter();
    let vector = DVec3::from([(); 3].map(|()| numbers.next().unwrap_or(0.0))) * unit;
    if !(1..=3).contains(&values.len()) {
        return Err(fault(
            owner,
            format_args!("has {} coordinates", values.len()),
        ));
    }
    if !vector.abs().cmplt(DVec3::splat(FARTHEST)).all() {
        return Err(fault(owner, "has a coordinate that is out of range"));
    }
    Ok(vector)
}

#[inline]
fn cartesian(point: step::CartesianPoint<'_>, scale: Scale) -> Result<DVec3> {
    triple(point.instance(), point.coordinates()?, scale.length)
}

pub(super) fn unit(item: Instance<'_>) -> Result<DVec3> {
    let direction = match item.cast::<step::Vector>() {
        Some(vector) => vector.orientation()?,
        None => expect::<step::Direction>(item, "a direction")?,
    };
    let ratios = triple(direction.instance(), direction.direction_ratios()?, 1.0)?;
    ratios
        .try_normalize()
        .ok_or_else(|| fault(direction.instance(), "has no length"))
}

fn unit_or(direction: Option<step::Direction<'_>>, default: DVec3) -> Result<DVec3> {
    direction.map_or(Ok(default), |direction| unit(direction.instance()))
}

pub(super) fn frame(item: Instance<'_>, scale: Scale) -> Result<Frame> {
    let placement: step::Placement = expect(item, "a placement")?;
    let (axis, reference) = if let Some(placement) = item.cast::<step::Axis2Placement3d>() {
        (placement.axis()?, placement.ref_direction()?)
    } else if let Some(placement) = item.cast::<step::Axis2Placement2d>() {
        (None, placement.ref_direction()?)
    } else {
        (
            expect::<step::Axis1Placement>(item, "a placement")?.axis()?,
            None,
        )
    };
    oriented(
        item,
        cartesian(placement.location()?, scale)?,
        axis,
        reference,
    )
}

fn oriented(
    item: Instance<'_>,
    origin: DVec3,
    axis: Option<step::Direction<'_>>,
    reference: Option<step::Direction<'_>>,
) -> Result<Frame> {
    Frame::new(
        origin,
        unit_or(axis, DVec3::Z)?,
        unit_or(reference, DVec3::X)?,
    )
    .ok_or_else(|| fault(item, "has no axis"))
}

pub(super) fn transformation(item: Instance<'_>, scale: Scale) -> Result<DAffine3> {
    let Some(operator) = item.cast::<step::CartesianTransformationOperator>() else {
        return match item.cast::<step::CartesianPoint>() {
            Some(point) => Ok(DAffine3::from_translation(cartesian(point, scale)?)),
            None => Ok(frame(item, scale)?.to_affine()),
        };
    };
    let axis = match item.cast::<step::CartesianTransformationOperator3d>() {
        Some(operator) => operator.axis3()?,
        None => None,
    };
    let frame = oriented(
        item,
        cartesian(operator.local_origin()?, scale)?,
        axis,
        operator.axis1()?,
    )?;
    // The second axis can only choose between the frame and its mirror image.
    let y = frame.y * unit_or(operator.axis2()?, frame.y)?.dot(frame.y).signum();
    let factor = operator.scale()?.unwrap_or(1.0);
    if !(1e-9..1e9).contains(&factor) {
        return Err(fault(item, format_args!("has a scale of {factor}")));
    }
    Ok(DAffine3::from_mat3_translation(
        DMat3::from_cols(frame.x, y, frame.z) * factor,
        frame.origin,
    ))
}

impl Reader<'_> {
    #[inline]
    pub fn cartesian(self, point: step::CartesianPoint<'_>) -> Result<DVec3> {
        Ok(self.place(cartesian(point, self.scale)?))
    }

    pub fn vector(self, vector: step::Vector<'_>) -> Result<DVec3> {
        let length = vector.magnitude()? * self.scale.length;
        if length.is_nan() || length.abs() >= FARTHEST {
            return Err(fault(
                vector.instance(),
                "has a magnitude that is out of range",
            ));
        }
        // Some exporters write a magnitude of zero where only the direction matters.
        Ok(self.turn(
            unit(vector.instance())?
                * if length == 0.0 {
                    self.scale.length
                } else {
                    length
                },
        ))
    }

    pub fn vertex(self, vertex: Instance<'_>) -> Result<Vertex> {
        Ok(Vertex::new(vertex.id(), self.point(vertex)?))
    }

    pub fn point(self, item: Instance<'_>) -> Result<DVec3> {
        if let Some(point) = item.cast() {
            self.cartesian(point)
        } else if let Some(vertex) = item.cast::<step::VertexPoint>() {
            let point = vertex.vertex_geometry()?.instance();
            point.cast().map_or_else(
                || self.within(item, 1)?.point(point),
                |point| self.cartesian(point),
            )
        } else if let Some(point) = item.cast::<step::PointOnCurve>() {
            let basis = self
                .within(item, 1)?
                .curve(point.basis_curve()?.instance())?;
            Ok(basis.curve.point(basis.parameter(point.point_parameter()?)))
        } else if let Some(point) = item.cast::<step::PointOnSurface>() {
            let basis = self
                .within(item, 1)?
                .surface(point.basis_surface()?.instance())?;
            Ok(basis.surface.point(basis.parameters(DVec2::new(
                point.point_parameter_u()?,
                point.point_parameter_v()?,
            ))))
        } else if let Some(replica) = item.cast::<step::PointReplica>() {
            let by = transformation(replica.transformation()?.instance(), self.scale)?;
            self.placed(item, by, |reader| {
                reader.point(replica.parent_pt()?.instance())
            })
        } else if let Some(point) = item.cast::<step::EvaluatedDegeneratePcurve>() {
            self.cartesian(point.equivalent_point()?)
        } else if let Some(point) = item.cast::<step::DegeneratePcurve>() {
            let read =
                self.on_surface(item, point.basis_surface()?, point.reference_to_curve()?)?;
            Ok(read
                .curve
                .point(read.bounds().map_or(0.0, |range| range[0])))
        } else {
            Err(unsupported(item, "a point"))
        }
    }
}
