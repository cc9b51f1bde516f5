//! The product, its units, and the administration that AP224 demands of it.

use stepwright_authoring::annotate::write::{Dialect, Unit};
use stepwright_common::owned::{self as step, MeasureValue};
use stepwright_model::schema::complex;
use stepwright_model::{Document, Instance, Model};
use stepwright_product::units::Units;
use stepwright_product::{Context, Part};

use super::planning::{self, owned as plan};
use super::{Omissions, Options};

/// The levels of AP224, from the least strict.
const SECURITY_LEVELS: [&str; 6] = [
    "unclassified",
    "proprietary",
    "classified",
    "confidential",
    "secret",
    "top_secret",
];

/// A three-dimensional context with the units of the source.
pub(super) fn context(document: &mut Document<'_>, units: &Units) -> u64 {
    let length = Unit::add_length(document, Dialect::Ap224, units.scale.length);
    let angle = Unit::add_angle(document, Dialect::Ap224, units.scale.angle);
    let solid_angle = document.add(Unit::si("solid_angle_unit", None, "steradian"));
    let accuracy = units
        .uncertainty
        .filter(|accuracy| *accuracy > 0.0)
        .unwrap_or(1e-4)
        / units.scale.length;
    let uncertainty = document.add(step::UncertaintyMeasureWithUnit {
        value_component: MeasureValue::LengthMeasure(accuracy),
        unit_component: length,
        name: "distance_accuracy_value".into(),
        description: Some(String::new()),
    });
    let text = String::new;
    document.add(complex(&[
        &step::GeometricRepresentationContext {
            context_identifier: text(),
            context_type: "3D".into(),
            coordinate_space_dimension: 3,
        },
        &step::GlobalUncertaintyAssignedContext {
            context_identifier: text(),
            context_type: text(),
            uncertainty: vec![uncertainty],
        },
        &step::GlobalUnitAssignedContext {
            context_identifier: text(),
            context_type: text(),
            units: vec![length, angle, solid_angle],
        },
    ]))
}

/// Returns the `product_definition_shape`.
pub(super) fn product(
    cx: &Context<'_>,
    part: &Part<'_>,
    options: &Options,
    solids: &[Instance<'_>],
    context_of_items: u64,
    document: &mut Document<'_>,
    omitted: &mut Omissions,
) -> u64 {
    let version = part
        .definition
        .and_then(|definition| definition.formation().ok());
    let source = version.and_then(|version| version.of_product().ok());
    let text = |text: Option<&str>| text.unwrap_or_default().to_owned();

    let frame_of_reference = document.add(step::ApplicationContext {
        application: "feature based process planning".into(),
    });
    document.add(step::ApplicationProtocolDefinition {
        status: "international standard".into(),
        application_interpreted_model_schema_name: "feature_based_process_planning".into(),
        application_protocol_year: 2006,
        application: frame_of_reference,
    });
    let discipline = document.add(step::ProductContext {
        name: String::new(),
        frame_of_reference,
        discipline_type: "mechanical".into(),
    });
    let stage = document.add(step::ProductDefinitionContext {
        name: "part definition".into(),
        frame_of_reference,
        life_cycle_stage: "manufacturing planning".into(),
    });
    let of_product = document.add(step::Product {
        id: text(source.and_then(|product| product.id().ok())),
        name: part.name.clone(),
        description: Some(text(source.and_then(|product| product.description().ok()?))),
        frame_of_reference: vec![discipline],
    });
    let id = text(version.and_then(|version| version.id().ok()));
    let formation = document.add(step::ProductDefinitionFormation {
        id,
        description: Some(String::new()),
        of_product,
    });
    let definition = document.add(step::ProductDefinition {
        id: "planning".into(),
        description: Some(String::new()),
        formation,
        frame_of_reference: stage,
    });
    let shape = document.add(step::ProductDefinitionShape {
        name: String::new(),
        description: Some(String::new()),
        definition,
    });
    let items = solids.iter().map(Instance::id).collect();
    let used_representation = document.add(step::AdvancedBrepShapeRepresentation {
        name: part.name.clone(),
        items,
        context_of_items,
    });
    document.add(step::ShapeDefinitionRepresentation {
        definition: shape,
        used_representation,
    });

    let source = Model::bind_with(cx.model().store(), &planning::DICTIONARY, None);
    let name = options
        .material
        .clone()
        .or_else(|| material(&source, part))
        .unwrap_or_else(|| "unspecified".into());
    document.add(plan::MaterialDesignation {
        name,
        definitions: vec![definition],
    });
    classify(&source, formation, document);
    order(formation, document);
    omitted.whole(
        "approvals of the design",
        source
            .all::<planning::Approval>()
            .map(|approval| approval.id()),
    );
    shape
}

fn material(source: &Model<'_>, part: &Part<'_>) -> Option<String> {
    let is_own = |subject: Instance<'_>| subject.id() == part.instance().id();
    let mut materials = source.all::<planning::MaterialDesignation>();
    let own = materials.find(|material| {
        material
            .definitions()
            .is_ok_and(|subjects| subjects.iter().any(is_own))
    })?;
    Some(own.name().ok()?.to_owned())
}

/// The strictest level in the source; one that AP224 does not know counts as `classified`.
fn classify(source: &Model<'_>, formation: u64, document: &mut Document<'_>) {
    let rank = |level: planning::SecurityClassificationLevel| {
        let name = level
            .name()
            .unwrap_or_default()
            .trim()
            .to_lowercase()
            .replace(' ', "_");
        SECURITY_LEVELS
            .iter()
            .position(|known| *known == name || name.is_empty())
            .unwrap_or(2)
    };
    let name = SECURITY_LEVELS[source.all().map(rank).max().unwrap_or(0)].to_owned();
    let security_level = document.add(plan::SecurityClassificationLevel { name });
    let assigned_security_classification = document.add(plan::SecurityClassification {
        name: String::new(),
        purpose: String::new(),
        security_level,
    });
    document.add(plan::FeatureBasedPpSecurityClassificationAssignment {
        assigned_security_classification,
        items: vec![formation],
    });
}

/// A project order that is not yet approved, dated as the source is.
fn order(formation: u64, document: &mut Document<'_>) {
    let (name, text) = (|| "project order".to_owned(), String::new);
    let chosen_method = document.add(plan::ActionMethod {
        name: "machining".into(),
        description: None,
        consequence: text(),
        purpose: text(),
    });
    let request = document.add(plan::VersionedActionRequest {
        id: text(),
        version: text(),
        purpose: "process planning".into(),
        description: None,
    });
    let directive = document.add(plan::ActionDirective {
        name: name(),
        description: None,
        analysis: text(),
        comment: text(),
        requests: vec![request],
    });
    let order = document.add(plan::DirectedAction {
        name: name(),
        description: None,
        chosen_method,
        directive,
    });
    document.add(plan::FeatureBasedPpActionAssignment {
        assigned_action: order,
        items: vec![formation],
    });

    let status = document.add(plan::ApprovalStatus {
        name: "not yet approved".into(),
    });
    let approval = document.add(plan::Approval {
        status,
        level: text(),
    });
    document.add(plan::FeatureBasedPpApprovalAssignment {
        assigned_approval: approval,
        items: vec![order],
    });
    let [year_component, month_component, day_component] =
        date(&document.header().time_stamp).unwrap_or([1970, 1, 1]);
    let date_time = document.add(plan::CalendarDate {
        year_component,
        day_component,
        month_component,
    });
    document.add(plan::ApprovalDateTime {
        date_time,
        dated_approval: approval,
    });
    let name = document
        .header()
        .organization
        .first()
        .cloned()
        .unwrap_or_default();
    let person_organization = document.add(plan::Organization {
        id: None,
        name,
        description: None,
    });
    let role = document.add(plan::ApprovalRole {
        role: "approver".into(),
    });
    document.add(plan::ApprovalPersonOrganization {
        person_organization,
        authorized_approval: approval,
        role,
    });
}

/// The year, month and day of a time stamp, if they make a date.
fn date(time_stamp: &str) -> Option<[i64; 3]> {
    let mut fields = time_stamp
        .trim()
        .split(['-', 'T', ' '])
        .map(|field| field.parse::<i64>().ok());
    let [year, month, day] = [fields.next()??, fields.next()??, fields.next()??];
    let days = match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    (year > 1581 && (1..=12).contains(&month) && (1..=days).contains(&day))
        .then_some([year, month, day])
}
