//! What a dimension says its geometry is, and how far the geometry may be from that.

use super::Gap;
use super::fit::FIT;
use super::readings::Readings;
use crate::pmi::model::{Deviations, Dimension, DimensionClass, Fit, Quantity, QuantityKind};

/// Exact geometry is this close to what was meant, in millimetres or degrees.
const NOISE: f64 = 1e-3;

/// A shape that is this far from the nominal, as a fraction, is suspect even within its limits.
const FAR: f64 = 0.05;

pub(super) struct Stated<'a> {
    /// The nominal, or else a limit.
    pub value: &'a Quantity,
    /// The values that are within tolerance, if it has one.
    limits: Option<[f64; 2]>,
    /// Whether the dimension is only its limits: a range, a maximum or a minimum.
    is_range: bool,
    /// Whether it has a class of fit whose limits are not known.
    has_unknown_fit: bool,
    /// How uncertain the measured values are.
    uncertainty: f64,
}

/// The reading that comes nearest to a value that no reading has.
pub(super) struct Mismatch {
    pub measured: f64,
    /// Whether the file may be right all the same.
    pub is_doubtful: bool,
}

impl<'a> Stated<'a> {
    pub fn new(value: &'a Quantity, deviations: Option<&Deviations>, fit: Option<&Fit>) -> Self {
        let nominal = value.value.abs();
        let limits = (deviations.map(|it| [nominal + it.lower.value, nominal + it.upper.value]))
            .or_else(|| fit?.limits(nominal));
        Self {
            value,
            limits,
            is_range: false,
            has_unknown_fit: fit.is_some() && limits.is_none(),
            uncertainty: 0.0,
        }
    }

    pub fn of(dimension: &'a Dimension) -> Result<Self, Gap> {
        let (lower, upper) = (&dimension.lower_limit, &dimension.upper_limit);
        let value = [&dimension.nominal, upper, lower]
            .into_iter()
            .flatten()
            .next();
        let value = value.ok_or(Gap::NothingToCompare("it has no value"))?;
        let is_angle = value.kind == QuantityKind::Angle;
        if value.kind == QuantityKind::Other || is_angle != (dimension.kind == "angle") {
            return Err(Gap::NothingToCompare("its unit is of the wrong kind"));
        }
        if dimension.class == DimensionClass::Size && value.value <= 0.0 {
            return Err(Gap::NothingToCompare("its value is no size"));
        }
        let mut stated = Self::new(value, dimension.deviations.as_ref(), dimension.fit.as_ref());
        let limit = |limit: &Option<Quantity>, or| limit.as_ref().map_or(or, |it| it.value);
        let range = match dimension.qualifier.as_deref() {
            Some("maximum") => [0.0, value.value.abs()],
            Some("minimum") => [value.value.abs(), f64::INFINITY],
            Some(name) if name.ends_with("range") => {
                return Err(Gap::NothingToCompare(
                    "it limits how much a size varies, which a nominal shape does not",
                ));
            }
            _ if lower.is_some() || upper.is_some() => {
                [limit(lower, 0.0), limit(upper, f64::INFINITY)]
            }
            _ => return Ok(stated),
        };
        (stated.limits, stated.is_range) = (Some(range), true);
        Ok(stated)
    }

    /// Allows for elements that were fitted to a mesh or a spline.
    pub fn loosen(&mut self, is_fitted: bool) {
        if is_fitted {
            self.uncertainty = FIT;
        }
    }

    pub fn has_tolerance(&self) -> bool {
        self.limits.is_some() || self.has_unknown_fit
    }

    /// The millimetres or degrees in the file's unit.
    fn unit(&self) -> f64 {
        let ratio = self.value.value / self.value.written;
        if ratio.is_normal() { ratio } else { 1.0 }
    }

    /// A measured value as the file would write it.
    pub fn written(&self, measured: f64) -> Quantity {
        let mut quantity = self.value.clone();
        (quantity.value, quantity.written) = (measured, measured / self.unit());
        (quantity.decimals, quantity.leading_zero) = (None, true);
        quantity
    }

    /// Half the last decimal: the stated one, or else the last that the number has, but no
    /// coarser than `coarsest` millimetres or degrees.
    fn rounding(&self, coarsest: f64) -> f64 {
        let half_of = |decimals: i32| 0.5 * 10f64.powi(-decimals) * self.unit();
        let is_last = |decimals: &i32| {
            let scaled = self.value.written * 10f64.powi(*decimals);
            (scaled - scaled.round()).abs() < 1e-6
        };
        match self.value.decimals {
            Some(decimals) => half_of(decimals.into()),
            None => half_of((0..9).find(is_last).unwrap_or(9)).min(coarsest),
        }
    }

    fn half_width(&self) -> f64 {
        (self.limits).map_or(f64::INFINITY, |[lower, upper]| (upper - lower).abs() / 2.0)
    }

    fn noise(&self) -> f64 {
        NOISE.min(self.half_width() / 10.0) + 1e-7 * self.value.value.abs() + self.uncertainty
    }

    fn allows(&self, measured: f64) -> bool {
        let noise = self.noise();
        (self.limits)
            .is_some_and(|[lower, upper]| (lower - noise..=upper + noise).contains(&measured))
    }

    pub fn agrees_with(&self, measured: f64) -> bool {
        let nominal = self.value.value.abs();
        let gap = (measured - nominal).abs();
        // Designers also model the middle of the tolerance, or one of its ends.
        let is_near = if self.is_range {
            self.allows(nominal)
        } else {
            gap <= FAR * nominal
        };
        // A shape is modelled at its nominal, even where a fit puts both limits to one side of it.
        self.is_nominal(measured) || self.allows(measured) && is_near
    }

    /// Of the many other readings one may well fall within the limits by chance. So it counts
    /// only at a value that a designer would model.
    fn is_meant(&self, measured: f64) -> bool {
        let [lower, upper] = self.limits.unwrap_or([f64::NAN; 2]);
        let modelled = [lower, upper, lower.midpoint(upper)];
        let is_at = |it: &f64| {
            (measured - it).abs() <= self.rounding(0.05).min(self.half_width() / 4.0) + self.noise()
        };
        self.agrees_with(measured)
            && (self.is_range || modelled.iter().any(is_at) || self.is_nominal(measured))
    }

    fn is_nominal(&self, measured: f64) -> bool {
        let gap = (measured - self.value.value.abs()).abs();
        gap <= self.rounding(0.05).min(self.half_width()) + self.noise()
    }

    /// # Errors
    /// If no reading agrees, and none is plain enough to contradict it.
    pub fn compare(&self, readings: &Readings) -> Result<Option<Mismatch>, Gap> {
        let is_direct = readings.direct.iter().any(|&it| self.agrees_with(it));
        if is_direct || readings.possible.iter().any(|&it| self.is_meant(it)) {
            return Ok(None);
        }
        let nominal = self.value.value.abs();
        let gap = |value: &f64| (value - nominal).abs();
        let nearest = (readings.direct.iter().copied()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let measured =
            nearest.ok_or_else(|| Gap::unmeasurable("its geometry has no single such measure"))?;
        let excuse = match self.limits {
            Some(_) => 0.0,
            None if self.has_unknown_fit => FAR * nominal,
            // A whole number may have been rounded, though the file does not say so.
            None => self.rounding(0.02 * nominal),
        };
        Ok(Some(Mismatch {
            measured,
            is_doubtful: readings.is_ambiguous || self.allows(measured) || gap(&measured) <= excuse,
        }))
    }
}

/// Whether a hole of this diameter could be the drill for a thread of that nominal size.
pub(super) fn is_tap_drill(hole: f64, nominal: f64) -> bool {
    // Each size with its coarse pitch, in millimetres.
    #[rustfmt::skip]
    const METRIC: [(f64, f64); 33] = [
        (1.0, 0.25), (1.2, 0.25), (1.4, 0.3), (1.6, 0.35), (1.8, 0.35), (2.0, 0.4), (2.2, 0.45),
        (2.5, 0.45), (3.0, 0.5), (3.5, 0.6), (4.0, 0.7), (5.0, 0.8), (6.0, 1.0), (7.0, 1.0),
        (8.0, 1.25), (10.0, 1.5), (12.0, 1.75), (14.0, 2.0), (16.0, 2.0), (18.0, 2.5), (20.0, 2.5),
        (22.0, 2.5), (24.0, 3.0), (27.0, 3.0), (30.0, 3.5), (33.0, 3.5), (36.0, 4.0), (39.0, 4.0),
        (42.0, 4.5), (48.0, 5.0), (52.0, 5.0), (56.0, 5.5), (64.0, 6.0),
    ];
    // Each size in inches, with its coarsest number of threads to the inch.
    #[rustfmt::skip]
    const UNIFIED: [(f64, f64); 26] = [
        (0.06, 80.0), (0.073, 64.0), (0.086, 56.0), (0.099, 48.0), (0.112, 40.0), (0.125, 40.0),
        (0.138, 32.0), (0.164, 32.0), (0.19, 24.0), (0.216, 24.0), (0.25, 20.0), (0.3125, 18.0),
        (0.375, 16.0), (0.4375, 14.0), (0.5, 13.0), (0.5625, 12.0), (0.625, 11.0), (0.75, 10.0),
        (0.875, 9.0), (1.0, 8.0), (1.125, 7.0), (1.25, 7.0), (1.375, 6.0), (1.5, 6.0), (1.75, 5.0),
        (2.0, 4.5),
    ];
    let unified = UNIFIED.map(|(size, threads)| (size * 25.4, 25.4 / threads));
    // From the root of the coarse thread to the drill of a fine one.
    (METRIC.into_iter().chain(unified)).any(|(size, pitch)| {
        (size - nominal).abs() < 0.02 && (0.45 * pitch..=1.3 * pitch).contains(&(size - hole))
    })
}
