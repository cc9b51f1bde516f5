//! Checks densities against the practice for material identification and density.

use stepwright_model::{Finding, Impact};
use stepwright_product::material::{DensityFault, Materials};

use crate::{Context, codes};

/// A warning for each density that is stated wrongly. The shape is none the worse for it.
pub(crate) fn check(cx: &Context<'_>) -> Vec<Finding> {
    let densities = Materials::new(cx).densities.into_iter();
    let findings = densities
        .filter(|it| it.follows_practice)
        .filter_map(|density| {
            let code = match density.fault? {
                DensityFault::Value => codes::DENSITY_VALUE,
                _ => codes::DENSITY_UNIT,
            };
            Some(codes::warning(code, density.item, density.remark()?).with_impact(Impact::Form))
        });
    findings.collect()
}
