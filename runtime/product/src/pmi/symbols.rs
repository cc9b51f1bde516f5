//! The names and symbols of ISO 1101, ISO 14405 and ASME Y14.5.

use super::model::{Modifier, ToleranceType};

impl ToleranceType {
    /// The fifteen types that have an entity of their own.
    pub const ALL: [Self; 15] = [
        Self::Angularity,
        Self::CircularRunout,
        Self::Coaxiality,
        Self::Concentricity,
        Self::Cylindricity,
        Self::Flatness,
        Self::LineProfile,
        Self::Parallelism,
        Self::Perpendicularity,
        Self::Position,
        Self::Roundness,
        Self::Straightness,
        Self::SurfaceProfile,
        Self::Symmetry,
        Self::TotalRunout,
    ];

    /// The entity's name without `_tolerance`.
    pub fn as_str(self) -> &'static str {
        self.name_and_symbol().0
    }

    /// The symbol in the first box of a frame.
    pub fn symbol(self) -> &'static str {
        self.name_and_symbol().1
    }

    fn name_and_symbol(self) -> (&'static str, &'static str) {
        match self {
            Self::Angularity => ("angularity", "∠"),
            Self::CircularRunout => ("circular_runout", "↗"),
            Self::Coaxiality => ("coaxiality", "◎"),
            Self::Concentricity => ("concentricity", "◎"),
            Self::Cylindricity => ("cylindricity", "⌭"),
            Self::Flatness => ("flatness", "⏥"),
            Self::LineProfile => ("line_profile", "⌒"),
            Self::Parallelism => ("parallelism", "∥"),
            Self::Perpendicularity => ("perpendicularity", "⟂"),
            Self::Position => ("position", "⌖"),
            Self::Roundness => ("roundness", "○"),
            Self::Straightness => ("straightness", "⏤"),
            Self::SurfaceProfile => ("surface_profile", "⌓"),
            Self::Symmetry => ("symmetry", "⌯"),
            Self::TotalRunout => ("total_runout", "⌰"),
            Self::Geometric => ("geometric", "?"),
        }
    }
}

impl Modifier {
    /// A modifier from any of its spellings.
    pub(super) fn named(spelling: &str) -> Self {
        let name = spelling.trim().to_lowercase().replace([' ', '-'], "_");
        let name = match name.as_str() {
            "maximum_material_condition" => "maximum_material_requirement".into(),
            "least_material_condition" => "least_material_requirement".into(),
            "envelope" => "envelope_requirement".into(),
            _ => name,
        };
        Self { name, value: None }
    }

    /// The symbol that a drawing shows for it, if it has one.
    pub fn symbol(&self) -> Option<&'static str> {
        self.rank().map(|rank| MODIFIERS[rank].1)
    }

    /// Its place among the modifiers of one box.
    pub(super) fn rank(&self) -> Option<usize> {
        MODIFIERS.iter().position(|(name, _)| *name == self.name)
    }
}

/// In the order in which they are shown.
const MODIFIERS: &[(&str, &str)] = &[
    // Zones and toleranced features
    ("common_zone", "CZ"),
    ("separate_zones", "SZ"),
    ("offset_zone", "OZ"),
    ("unspecified_linear_tolerance_zone_offset", "OZ"),
    ("unspecified_angular_tolerance_zone_offset", "VA"),
    ("variable_angle", "VA"),
    ("associated_minmax_feature", "Ⓒ"),
    ("associated_least_square_feature", "Ⓖ"),
    ("associated_minimum_inscribed_feature", "Ⓝ"),
    ("associated_tangent_feature", "Ⓣ"),
    ("associated_maximum_inscribed_feature", "Ⓧ"),
    ("circle_a", "Ⓐ"),
    ("derived_feature", "Ⓐ"),
    ("reference_minimax_feature_without_constraint", "C"),
    (
        "reference_minimax_feature_with_external_material_constraint",
        "CE",
    ),
    (
        "reference_minimax_feature_with_internal_material_constraint",
        "CI",
    ),
    ("reference_least_square_feature_without_constraint", "G"),
    (
        "reference_least_square_feature_with_external_material_constraint",
        "GE",
    ),
    (
        "reference_least_square_feature_with_internal_material_constraint",
        "GI",
    ),
    ("reference_minimum_circumscribed_feature", "N"),
    ("reference_maximum_inscribed_feature", "X"),
    ("total_range_deviations", "T"),
    ("peak_height", "P"),
    ("valley_depth", "V"),
    ("standard_deviation", "Q"),
    ("maximum_material_requirement", "Ⓜ"),
    ("least_material_requirement", "Ⓛ"),
    ("regardless_of_feature_size", "Ⓢ"),
    ("reciprocity_requirement", "Ⓡ"),
    ("free_state", "Ⓕ"),
    ("free_state_condition", "Ⓕ"),
    ("tangent_plane", "Ⓣ"),
    ("statistical", "<ST>"),
    ("statistical_tolerance", "<ST>"),
    ("continuous_feature", "<CF>"),
    ("continuous_features", "<CF>"),
    ("not_convex", "NC"),
    ("line_element", "LE"),
    ("any_cross_section", "ACS"),
    ("any_longitudinal_section", "ALS"),
    ("major_diameter", "MD"),
    ("minor_diameter", "LD"),
    ("pitch_diameter", "PD"),
    ("united_feature", "UF"),
    ("united_feature_of_size", "UF"),
    ("stock", "STOCK"),
    ("each_element", "EACH ELEMENT"),
    ("each_radial_element", "EACH RADIAL ELEMENT"),
    ("individually", "INDIVIDUALLY"),
    ("separate_requirement", "SEP REQT"),
    ("all_over", "ALL OVER"),
    ("unless_otherwise_specified", "UOS"),
    // Datum references
    ("translation", "▷"),
    ("basic", "[BASIC]"),
    ("contacting_feature", "[CF]"),
    ("distance_variable", "[DV]"),
    ("point", "[PT]"),
    ("line", "[SL]"),
    ("plane", "[PL]"),
    ("orientation", "><"),
    ("degree_of_freedom_constraint_x", "x"),
    ("degree_of_freedom_constraint_y", "y"),
    ("degree_of_freedom_constraint_z", "z"),
    ("degree_of_freedom_constraint_u", "u"),
    ("degree_of_freedom_constraint_v", "v"),
    ("degree_of_freedom_constraint_w", "w"),
    ("circular_or_cylindrical", "⌀"),
    ("spherical", "S⌀"),
    ("distance", ""),
    ("projected", "Ⓟ"),
    // Dimensions
    ("controlled_radius", "CR"),
    ("square", "□"),
    ("envelope_requirement", "Ⓔ"),
    ("independency", "Ⓘ"),
    ("two_point_size", "(LP)"),
    ("local_size_defined_by_a_sphere", "(LS)"),
    ("least_squares_association_criteria", "(GG)"),
    ("maximum_inscribed_association_criteria", "(GX)"),
    ("minimum_circumscribed_association_criteria", "(GN)"),
    ("minimax_association_criteria", "(GC)"),
    ("circumference_diameter_calculated_size", "(CC)"),
    ("area_diameter_calculated_size", "(CA)"),
    ("volume_diameter_calculated_size", "(CV)"),
    ("maximum_rank_order_size", "(SX)"),
    ("minimum_rank_order_size", "(SN)"),
    ("average_rank_order_size", "(SA)"),
    ("median_rank_order_size", "(SM)"),
    ("mid_range_rank_order_size", "(SD)"),
    ("range_rank_order_size", "(SR)"),
    ("standard_deviation_rank_order_size", "(SQ)"),
    ("any_part_of_the_feature", "/Length"),
    ("specific_fixed_cross_section", "SCS"),
    ("common_tolerance", "CT"),
];
