use glam::{DAffine3, DMat3, DVec3};

/// An origin and three orthonormal axes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The origin.
    pub origin: DVec3,
    /// The reference direction, from which angles are measured.
    pub x: DVec3,
    /// `z × x`, or its opposite in a mirrored frame.
    pub y: DVec3,
    /// The axis.
    pub z: DVec3,
}

impl Frame {
    /// The global axes.
    pub const IDENTITY: Self = Self {
        origin: DVec3::ZERO,
        x: DVec3::X,
        y: DVec3::Y,
        z: DVec3::Z,
    };

    /// The right-handed frame about `axis` whose x is nearest to `reference`. Any
    /// perpendicular stands in for a reference that lies along the axis.
    /// `None` if the axis has no direction.
    pub fn new(origin: DVec3, axis: DVec3, reference: DVec3) -> Option<Self> {
        let z = axis.try_normalize()?;
        let across = [reference.normalize_or_zero(), DVec3::X, DVec3::Y]
            .into_iter()
            .map(|candidate| z.cross(candidate))
            .find(|across| across.length_squared() > 1e-20)?;
        let x = across.cross(z).normalize();
        Some(Self {
            origin,
            x,
            y: z.cross(x),
            z,
        })
    }

    /// The map from this frame's coordinates to global ones.
    pub fn to_affine(&self) -> DAffine3 {
        DAffine3::from_mat3_translation(self.axes(), self.origin)
    }

    /// The frame after a similarity transformation.
    pub fn placed(&self, placement: &DAffine3) -> Self {
        let turn = |axis| placement.transform_vector3(axis).normalize_or_zero();
        Self {
            origin: placement.transform_point3(self.origin),
            x: turn(self.x),
            y: turn(self.y),
            z: turn(self.z),
        }
    }

    /// A global point in this frame's coordinates.
    #[inline]
    pub fn local(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(offset.dot(self.x), offset.dot(self.y), offset.dot(self.z))
    }

    pub(crate) fn axes(&self) -> DMat3 {
        DMat3::from_cols(self.x, self.y, self.z)
    }

    /// The radial and tangential unit vectors at an angle about the axis.
    #[inline]
    pub(crate) fn spoke(&self, angle: f64) -> (DVec3, DVec3) {
        let (sin, cos) = angle.sin_cos();
        (self.x * cos + self.y * sin, self.y * cos - self.x * sin)
    }

    /// The part of a vector that is perpendicular to the axis.
    #[inline]
    pub(crate) fn radial(&self, vector: DVec3) -> DVec3 {
        vector - self.z * vector.dot(self.z)
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        self.x.cross(self.y).dot(self.z) < 0.0
    }
}
