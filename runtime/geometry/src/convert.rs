//! Conversions to nalgebra's types.
//!
//! nalgebra has its own for glam, but not for its affine maps, and they would switch glam to
//! another maths library.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use nalgebra::{Isometry3, Matrix3, Point2, Point3, Quaternion, UnitQuaternion, Vector2, Vector3};

use crate::Frame;

/// How far from orthonormal the axes of a rigid placement may be.
const RIGID: f64 = 1e-9;

/// A vector, matrix or placement that nalgebra has a type for.
///
/// ```
/// use stepwright_geometry::{DAffine3, DVec3, ToNalgebra, ToNalgebraPoint, nalgebra::Point3};
///
/// let placement = DAffine3::from_translation(DVec3::X).to_nalgebra().expect("it is rigid");
/// assert_eq!(placement * DVec3::Y.to_nalgebra_point(), Point3::new(1.0, 1.0, 0.0));
/// ```
pub trait ToNalgebra {
    /// That type.
    type Output;

    /// The same value in that type.
    fn to_nalgebra(&self) -> Self::Output;
}

/// Coordinates that may be those of a point, which nalgebra tells from a vector.
pub trait ToNalgebraPoint {
    /// The point's type.
    type Output;

    /// The point with these coordinates.
    fn to_nalgebra_point(&self) -> Self::Output;
}

macro_rules! coordinates {
    ($($ours:ty => $vector:ident, $point:ident;)*) => {$(
        impl ToNalgebra for $ours {
            type Output = $vector<f64>;

            #[inline]
            fn to_nalgebra(&self) -> Self::Output {
                self.to_array().into()
            }
        }

        impl ToNalgebraPoint for $ours {
            type Output = $point<f64>;

            #[inline]
            fn to_nalgebra_point(&self) -> Self::Output {
                self.to_array().into()
            }
        }
    )*};
}

coordinates! {
    DVec2 => Vector2, Point2;
    DVec3 => Vector3, Point3;
}

impl ToNalgebra for DMat3 {
    type Output = Matrix3<f64>;

    #[inline]
    fn to_nalgebra(&self) -> Self::Output {
        self.to_cols_array_2d().into()
    }
}

/// `None` if the placement scales, shears or mirrors.
impl ToNalgebra for DAffine3 {
    type Output = Option<Isometry3<f64>>;

    #[inline]
    fn to_nalgebra(&self) -> Self::Output {
        let axes = self.matrix3;
        let is_rigid = (axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, RIGID)
            && axes.determinant() > 0.0;
        is_rigid.then(|| {
            let turn = Quaternion::from(glam::DQuat::from_mat3(&axes).normalize().to_array());
            Isometry3::from_parts(
                self.translation.to_array().into(),
                UnitQuaternion::new_unchecked(turn),
            )
        })
    }
}

/// The map from the frame's coordinates to global ones; `None` if the frame is mirrored.
impl ToNalgebra for Frame {
    type Output = Option<Isometry3<f64>>;

    #[inline]
    fn to_nalgebra(&self) -> Self::Output {
        self.to_affine().to_nalgebra()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_isometry_moves_points_as_its_frame_does() {
        let frame = Frame::new(
            DVec3::new(1.0, 2.0, 3.0),
            DVec3::new(1.0, -2.0, 0.5),
            DVec3::Y,
        )
        .unwrap();
        let point = DVec3::new(-4.0, 0.5, 7.0);
        let moved = frame.to_nalgebra().unwrap() * point.to_nalgebra_point();
        assert!(
            frame
                .to_affine()
                .transform_point3(point)
                .distance(DVec3::from_array(moved.into()))
                < 1e-12
        );
        assert_eq!(frame.axes().to_nalgebra().column(2), frame.z.to_nalgebra());
    }

    #[test]
    fn scaling_and_mirroring_are_no_isometries() {
        for scale in [DVec3::splat(25.4), DVec3::new(-1.0, 1.0, 1.0), DVec3::NAN] {
            assert_eq!(DAffine3::from_scale(scale).to_nalgebra(), None);
        }
    }
}
