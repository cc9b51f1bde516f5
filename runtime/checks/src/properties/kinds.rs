//! The properties of the practice and the names that it imposes on them (section 8).
//! Those of independent points and of tessellated geometry come from later releases.

use std::borrow::Cow;

use crate::is_named;
use crate::measure::Class;

/// The name of a property definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    /// Of exact geometry.
    Geometric,
    /// Of the product structure.
    Assembly,
    /// Of tessellated geometry.
    Tessellated,
}

impl Family {
    /// The imposed name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Geometric => "geometric validation property",
            Self::Assembly => "assembly validation property",
            Self::Tessellated => "tessellated validation property",
        }
    }

    /// The family that a name means, however it is spelled.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Geometric, Self::Assembly, Self::Tessellated];
        let name = singular(name);
        all.into_iter()
            .find(|family| is_named(&name, family.name()))
    }
}

/// The name with `property` in place of a last word `properties`, which some exporters write.
pub(super) fn singular(name: &str) -> Cow<'_, str> {
    let name = name.trim_end();
    match name.split_at_checked(name.len().saturating_sub(3)) {
        Some((stem, ending)) if ending.eq_ignore_ascii_case("ies") => format!("{stem}y").into(),
        _ => name.into(),
    }
}

/// What a property states.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueForm {
    /// The volume, area or length of a class.
    Size(Class),
    /// Its centroid.
    Centre(Class),
    /// The number of its members.
    Count(Class),
    /// Two corners of a box.
    Box,
    /// Points on faces.
    SmoothPoints,
    /// Points on edges.
    SharpPoints,
    /// The number of components.
    Children,
    /// The mean of one agreed point in each component.
    NotionalCentre,
}

impl ValueForm {
    /// Whether the value is held by points, not by a number.
    pub fn is_points(self) -> bool {
        !matches!(self, Self::Size(_) | Self::Count(_) | Self::Children)
    }

    /// Whether it is a cloud of points.
    pub fn is_cloud(self) -> bool {
        matches!(self, Self::SmoothPoints | Self::SharpPoints)
    }
}

/// One kind of property.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    /// Its name in reports.
    pub name: &'static str,
    /// The name of its property definition.
    pub family: Family,
    /// The name of a representation that holds nothing else.
    pub representation: &'static str,
    /// The name of its items.
    pub item: &'static str,
    /// What it states.
    pub form: ValueForm,
}

macro_rules! kinds {
    ($($family:ident $name:literal $representation:literal $item:literal $form:expr;)*) => {
        /// Every kind. Where two share a name, the usual one comes first.
        pub const KINDS: &[Kind] = &[$(Kind {
            name: $name,
            family: Family::$family,
            representation: $representation,
            item: $item,
            form: $form,
        }),*];
    };
}

kinds! {
    Geometric "volume" "volume" "volume measure" ValueForm::Size(Class::Volume);
    Geometric "area" "surface area" "surface area measure" ValueForm::Size(Class::Area);
    Geometric "wetted_area" "surface area" "wetted area measure" ValueForm::Size(Class::WettedArea);
    Geometric "centroid" "centroid" "centre point" ValueForm::Centre(Class::Volume);
    Geometric "independent_surface_area" "independent surface area"
        "independent surface area measure" ValueForm::Size(Class::Surfaces);
    Geometric "independent_surface_centroid" "independent surface centroid"
        "surface centre point" ValueForm::Centre(Class::Surfaces);
    Geometric "independent_curve_length" "independent curve length"
        "curve length measure" ValueForm::Size(Class::Curves);
    Geometric "independent_curve_centroid" "independent curve centroid"
        "curve centre point" ValueForm::Centre(Class::Curves);
    Geometric "number_of_independent_points" "number of independent points"
        "number of independent points" ValueForm::Count(Class::Points);
    Geometric "independent_points_centroid" "independent points centroid"
        "independent points centre point" ValueForm::Centre(Class::Points);
    Geometric "bounding_box" "bounding box" "bounding box corner point" ValueForm::Box;
    Geometric "smooth_sampling_points" "smooth sampling points" "sampling point" ValueForm::SmoothPoints;
    Geometric "sharp_sampling_points" "sharp sampling points" "sampling point" ValueForm::SharpPoints;

    Assembly "number_of_children" "number of children" "number of children" ValueForm::Children;
    Assembly "notional_solids_centroid" "notional solids centroid" "centre point" ValueForm::NotionalCentre;

    Tessellated "number_of_facets" "number of facets" "number of facets" ValueForm::Count(Class::Facets);
    Tessellated "tessellated_surface_area" "surface area"
        "tessellated surface area" ValueForm::Size(Class::Facets);
    Tessellated "tessellated_surface_centroid" "centroid"
        "tessellated surface centre point" ValueForm::Centre(Class::Facets);
    Tessellated "number_of_segments" "number of segments"
        "number of segments" ValueForm::Count(Class::Segments);
    Tessellated "tessellated_curve_length" "curve length"
        "tessellated curve length" ValueForm::Size(Class::Segments);
    Tessellated "tessellated_curve_centroid" "centroid"
        "tessellated curve centre point" ValueForm::Centre(Class::Segments);
    Tessellated "tessellated_points_centroid" "centroid"
        "tessellated point set centre point" ValueForm::Centre(Class::MeshPoints);
    Tessellated "tessellated_bounding_box" "bounding box" "bounding box corner point" ValueForm::Box;
}

/// The kind that an item most likely is. `dimension` is that of its measure type, if it has one.
pub(super) fn identify(
    family: Family,
    representation: &str,
    item: &str,
    is_point: bool,
    dimension: Option<i32>,
) -> Option<&'static Kind> {
    let fitting = || {
        KINDS
            .iter()
            .filter(|kind| kind.form.is_points() == is_point)
    };
    let own = || fitting().filter(|kind| kind.family == family);
    let by_representation = |kind: &&Kind| is_named(representation, kind.representation);
    let by_item = |kind: &&Kind| is_named(item, kind.item);
    let by_measure = |kind: &&Kind| matches!(kind.form, ValueForm::Size(class) if Some(class.dimension()) == dimension);
    // 'centre point' and 'sampling point' say less than the name of their representation.
    let is_vague = |kind: &&Kind| matches!(kind.item, "centre point" | "sampling point");
    let named = own().find(by_item).or_else(|| fitting().find(by_item));
    own()
        .find(|kind| by_representation(kind) && by_item(kind))
        .or(named.filter(|kind| !is_vague(kind)))
        .or_else(|| own().find(by_representation))
        .or(named)
        .or_else(|| own().find(by_measure).filter(|_| item.trim().is_empty()))
}
