use std::f64::consts::PI;

use stepwright_checks::units::{self, UnitKind};
use stepwright_checks::{Grade, Reason};
use stepwright_model::{Model, Store};

use crate::fixture::*;

/// Reads the last of some instances, which are numbered from 16, as a unit.
fn unit(instances: &[&str]) -> Result<(UnitKind, f64, String), Reason> {
    let mut file = File::new();
    let last = instances.iter().fold(0, |_, &instance| file.add(instance));
    let store = Store::read(file.text()).unwrap();
    let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    units::unit(model.find(last).unwrap()).map(|unit| (unit.kind, unit.factor, unit.name))
}

#[test]
fn units_convert_to_millimetres_and_radians() {
    let cases: [(&[&str], _, f64, _); 7] = [
        (
            &["(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))"],
            UnitKind::Length,
            1e3,
            "m",
        ),
        (
            &["SI_UNIT(*,.MICRO.,.METRE.)"],
            UnitKind::Length,
            1e-3,
            "µm",
        ),
        (
            &[
                "MEASURE_WITH_UNIT(12.,#8)",
                "CONVERSION_BASED_UNIT(#6,'FOOT',#16)",
            ],
            UnitKind::Length,
            304.8,
            "ft",
        ),
        (
            &[
                "MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),#5)",
                "CONVERSION_BASED_UNIT(*,'DEGREES',#16)",
            ],
            UnitKind::Angle,
            PI / 180.0,
            "deg",
        ),
        (
            &["DERIVED_UNIT_ELEMENT(#8,3.)", "VOLUME_UNIT((#16))"],
            UnitKind::Volume,
            16387.064,
            "in³",
        ),
        (
            &["DERIVED_UNIT_ELEMENT(#8,1.)", "DERIVED_UNIT((#11,#16))"],
            UnitKind::Volume,
            25.4,
            "mm²·in",
        ),
        (
            &[
                "DIMENSIONAL_EXPONENTS(2.,0.,0.,0.,0.,0.,0.)",
                "MEASURE_WITH_UNIT(AREA_MEASURE(645.16),#4)",
                "(AREA_UNIT()CONVERSION_BASED_UNIT('square inch',#17)NAMED_UNIT(#16))",
            ],
            UnitKind::Area,
            645.16,
            "square inch",
        ),
    ];
    for (instances, kind, factor, name) in cases {
        let read = unit(instances).unwrap();
        assert_eq!((read.0, &*read.2), (kind, name));
        assert!((read.1 / factor - 1.0).abs() < 1e-14, "{read:?}");
    }
}

#[test]
fn impossible_units_are_refused() {
    let cases: [(&[&str], &str); 3] = [
        (
            &[
                "MEASURE_WITH_UNIT(2.,#17)",
                "CONVERSION_BASED_UNIT(#6,'',#16)",
            ],
            "defined by itself",
        ),
        (
            &[
                "MEASURE_WITH_UNIT(0.,#4)",
                "CONVERSION_BASED_UNIT(#6,'',#16)",
            ],
            "has the size 0",
        ),
        (&["DIRECTION('',(1.,0.))"], "is not a unit"),
    ];
    for (instances, why) in cases {
        assert!(unit(instances).unwrap_err().to_string().contains(why));
    }
}

#[test]
fn a_wrong_unit_is_caught_and_explained() {
    let mut file = File::new();
    let (part, _) = file.brick();
    let volume = file.volume(part.shape, 6000.0);

    let mut in_inches = file.clone();
    in_inches.edit(MM3 - 1, "#4", &format!("#{INCH}"));
    let checked = in_inches.check();
    assert_eq!(checked.row(volume).grade, Grade::Red);
    assert!(checked.reason(volume).contains("inches and millimetres"));

    file.edit(volume, "#14", &format!("#{MM2}"));
    assert_eq!(
        file.check().findings(),
        [
            ("properties.unchecked", volume),
            ("properties.unit", volume)
        ]
    );
}

#[test]
fn a_missing_or_misdefined_unit_of_length_is_reported() {
    let mut file = File::new();
    file.brick();
    file.edit(IN_MM, "#4,", "");
    file.edit(INCH - 1, "25.4", "2.54");
    let checked = file.check();
    assert_eq!(
        checked.findings(),
        [("properties.unit", INCH), ("properties.unit", IN_MM)]
    );
    checked.assert_solids(1, 6000.0, [5.0, 10.0, 15.0]);
}
