//! What all reading shares: units, the placement of a replica, and limits.

use std::cell::Cell;
use std::fmt::Display;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use stepwright_geometry::Frame;
use stepwright_model::schema::{Entity, Instance};

use super::cache::{Cache, Key};
use super::{Result, Scale, ShapeError, Shapes, placements};

/// How deep items may be nested in items of their own kind. Real files reach 5.
const MAX_DEPTH: u32 = 24;

#[derive(Clone, Copy)]
pub(super) struct Reader<'r> {
    shapes: Option<&'r Shapes>,
    pub scale: Scale,
    /// Applied after the units, inside a replica or a repositioned item.
    pub placement: Option<&'r DAffine3>,
    pub depth: u32,
    /// How many more nested items may be visited. Items that each use the next one twice
    /// make a short file stand for an endless amount of geometry.
    visits: &'r Cell<usize>,
}

impl<'r> Reader<'r> {
    pub fn start<T>(
        shapes: Option<&Shapes>,
        root: Instance<'_>,
        scale: Scale,
        read: impl FnOnce(Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        let visits = Cell::new(4 * root.model().store().len() + 1000);
        read(Reader {
            shapes,
            scale,
            placement: None,
            depth: 0,
            visits: &visits,
        })
    }

    /// Reads many items on all threads.
    pub fn each<T: Send>(
        self,
        items: &[Instance<'_>],
        read: impl Fn(Reader<'_>, Instance<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let Self {
            shapes,
            scale,
            placement,
            ..
        } = self;
        let one = |&item: &Instance<'_>| {
            Reader::start(shapes, item, scale, |reader| {
                read(
                    Reader {
                        placement,
                        ..reader
                    },
                    item,
                )
            })
        };
        // Collected first, so that the error is the same on every run.
        let results: Vec<_> = items.par_iter().with_min_len(32).map(one).collect();
        results.into_iter().collect()
    }

    /// A reader for what `parent` is made of. `cost` is 1, or more where each level
    /// multiplies the work of evaluating it.
    pub fn within(self, parent: Instance<'_>, cost: u32) -> Result<Self> {
        if self.depth + cost > MAX_DEPTH {
            return Err(fault(
                parent,
                "is defined in terms of itself, or nested too deeply",
            ));
        }
        let left = self.visits.get().checked_sub(1);
        self.visits.set(
            left.ok_or_else(|| fault(parent, "expands to far more geometry than the file holds"))?,
        );
        Ok(Self {
            depth: self.depth + cost,
            ..self
        })
    }

    /// Reads under a further placement.
    pub fn placed<T>(
        self,
        parent: Instance<'_>,
        by: DAffine3,
        read: impl FnOnce(Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        let placement = self.placement.map_or(by, |outer| *outer * by);
        read(Reader {
            placement: Some(&placement),
            shapes: None,
            ..self.within(parent, 1)?
        })
    }

    /// Reads with a cache of its own, so that a replica's faces still share their edges.
    pub fn apart<T>(self, read: impl FnOnce(Reader<'_>) -> Result<T>) -> Result<T> {
        read(Reader {
            shapes: Some(&Shapes::new()),
            ..self
        })
    }

    /// A reader for a curve in a surface's parameter space.
    pub fn parametric(self) -> Self {
        Self {
            shapes: None,
            placement: None,
            scale: Scale::new(1.0, self.scale.angle),
            ..self
        }
    }

    pub fn cached<T: Clone>(
        self,
        cache: fn(&Shapes) -> &Cache<T>,
        of: [Instance<'_>; 2],
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        match self.shapes {
            Some(shapes) => cache(shapes).get_or_try(
                Key::new(of.map(|instance| instance.index()), self.scale),
                make,
            ),
            None => make(),
        }
    }

    /// Notes that the cache is to hold about so many more bytes.
    pub fn count_bytes(self, bytes: usize) {
        if let Some(shapes) = self.shapes {
            shapes.bytes.fetch_add(bytes, Relaxed);
        }
    }

    /// Millimetres for each unit of length, a replica's scale included.
    pub fn length_unit(self) -> f64 {
        self.scale.length
            * self
                .placement
                .map_or(1.0, |placement| placement.matrix3.x_axis.length())
    }

    /// -1 in a mirror image, where cross products point the other way.
    pub fn handedness(self) -> f64 {
        self.placement
            .map_or(1.0, |placement| placement.matrix3.determinant().signum())
    }

    /// A length in millimetres, which must be more than zero.
    pub fn positive(self, owner: Instance<'_>, name: &str, value: f64) -> Result<f64> {
        let length = value * self.length_unit();
        if length > 0.0 && length < placements::FARTHEST {
            Ok(length)
        } else {
            Err(fault(owner, format_args!("has a {name} of {value}")))
        }
    }

    #[inline]
    pub fn place(self, point: DVec3) -> DVec3 {
        self.placement
            .map_or(point, |placement| placement.transform_point3(point))
    }

    pub fn turn(self, vector: DVec3) -> DVec3 {
        self.placement
            .map_or(vector, |placement| placement.transform_vector3(vector))
    }

    pub fn frame(self, placement: Instance<'_>) -> Result<Frame> {
        let frame = placements::frame(placement, self.scale)?;
        Ok(self
            .placement
            .map_or(frame, |placement| frame.placed(placement)))
    }
}

/// An error whose `cause` goes on from the instance's name.
#[cold]
pub(super) fn fault(instance: Instance<'_>, cause: impl Display) -> ShapeError {
    ShapeError::Item {
        instance: instance.id(),
        message: format!("{instance} {cause}"),
        unsupported: false,
    }
}

/// The error for an instance that is not `kind`, or not one that can be computed with.
#[cold]
pub(super) fn unsupported(instance: Instance<'_>, kind: &str) -> ShapeError {
    ShapeError::Item {
        instance: instance.id(),
        message: format!("{instance} is not {kind} of a supported kind"),
        unsupported: true,
    }
}

pub(super) fn expect<'m, T: Entity<'m>>(instance: Instance<'m>, kind: &str) -> Result<T> {
    instance.cast().ok_or_else(|| unsupported(instance, kind))
}
