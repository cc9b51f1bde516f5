//! Exact curves and surfaces: evaluation, projection, integration and meshing.
//!
//! Lengths are millimetres and angles radians. The crate knows nothing of STEP: each
//! topological item carries a `tag` of the caller's choice, which errors quote. Data that defines no
//! curve, surface or solid gives a [`GeometryError`], never a panic.
//!
//! Points, vectors and placements are glam's. [`ToNalgebra`] converts them.
//!
//! ```
//! use std::sync::Arc;
//! use stepwright_geometry::{Face, Frame, Shell, Solid, Surface};
//!
//! let surface = Surface::Sphere { frame: Frame::IDENTITY, radius: 3.0 };
//! let face = Face::new(1, Arc::new(surface), true, Vec::new());
//! let ball = Solid::new(3, Shell::new(2, vec![Arc::new(face)]), Vec::new());
//!
//! let volume = ball.properties()?.volume.size;
//! assert!((volume - 36.0 * std::f64::consts::PI).abs() < 1e-9);
//! # Ok::<(), stepwright_geometry::GeometryError>(())
//! ```

mod bounds;
mod box_tree;
mod convert;
mod curve;
#[doc(hidden)]
pub mod defects;
mod edge;
mod error;
mod face;
mod frame;
mod inertia;
mod joints;
mod loops;
mod measure;
mod mesh;
mod numeric;
mod solid;
mod spline;
mod surface;

pub use glam::{DAffine3, DVec2, DVec3};
pub use nalgebra;

pub use bounds::Bounds;
#[doc(hidden)]
pub use box_tree::BoxTree;
pub use convert::{ToNalgebra, ToNalgebraPoint};
pub use curve::{CompositeCurve, Curve};
pub use edge::{Edge, Nearest, Vertex};
pub use error::GeometryError;
pub use face::Face;
pub use frame::Frame;
pub use inertia::Inertia;
pub use loops::{Coedge, Loop};
pub use measure::Measure;
pub use mesh::{Mesh, MeshOptions, Tessellation};
pub use solid::{Shell, Solid, SolidProperties};
pub use spline::{Knots, SplineCurve, SplineSurface};
pub use surface::Surface;

type Result<T> = std::result::Result<T, GeometryError>;
