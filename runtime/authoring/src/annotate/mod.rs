//! Attaches PMI to faces and edges.
