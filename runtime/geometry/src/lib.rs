//! Exact curves and surfaces: evaluation, projection, integration and meshing.
