//! The runtime's versions of the usage functions, against the schemas' own.

use stepwright_interpreter::{Source, load};
use stepwright_model::Store;
use stepwright_rules::support::Strategy;
use stepwright_rules::{Options, Program};

use crate::{edition, run, shared, store};

const FUNCTIONS: [&str; 5] = [
    "bag_to_set",
    "item_in_context",
    "list_to_set",
    "using_items",
    "using_representations",
];

fn replaced(program: &Program) -> Vec<&'static str> {
    let routines = program.tables().routines.iter();
    let native = routines.filter(|routine| matches!(routine.strategy, Strategy::Native(_)));
    let mut names: Vec<_> = native.map(|routine| routine.name).collect();
    names.retain(|name| FUNCTIONS.contains(name));
    names.sort_unstable();
    names
}

fn assert_same_outcome(program: &Program, store: &Store, what: &str) {
    let mut literal = Options::default();
    literal.natives = false;
    let (ours, theirs) = (
        run(program, store, &Options::default()),
        run(program, store, &literal),
    );
    assert!(
        theirs.evaluated > 0 && theirs.unevaluated.is_empty(),
        "{what}"
    );
    assert_eq!(ours, theirs, "{what}");
}

#[test]
fn they_give_the_findings_of_each_known_body() {
    let Some(shared) = shared() else { return };
    let files = [
        "cax-if/s1-tu-203/headfront.stp",
        "cax-if/io1-cm-214.stp",
        "nist-guid/FAIR_Test.stp",
        "vendors/splinecage.stp",
    ];
    for name in [
        "ap203e1",
        "ap203e2",
        "ap214e3",
        "ap224e3",
        "ap242e3",
        "ap242e4-patched",
    ] {
        let program = edition(&shared, name);
        assert_eq!(replaced(program), FUNCTIONS, "{name}");
        for file in files {
            let store = Store::open(shared.join("corpus").join(file)).unwrap();
            assert_same_outcome(program, &store, &format!("{file} by {name}"));
        }
    }
}

#[test]
fn they_agree_on_cycles_orphans_and_mixed_dimensions() {
    let Some(shared) = shared() else { return };
    let store = store(
        "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',2); #2=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);
         #3=CARTESIAN_POINT('',(0.,0.)); #4=CARTESIAN_POINT('',(0.,0.,0.)); #5=DIRECTION('',(1.,0.));
         #6=POLYLINE('',(#3,#4)); #7=REPRESENTATION('',(#6),#1); #8=REPRESENTATION('',(#6,#4),#2);
         #10=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#11,#4)));
         #11=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#10)));
         #12=REPRESENTATION('',(#11),#2);",
    );
    for name in ["ap242e3", "ap242e4-patched"] {
        assert_same_outcome(edition(&shared, name), &store, name);
    }
}

fn is_native(program: &Program, name: &str) -> bool {
    let mut routines = program.tables().routines.iter();
    routines.any(|it| it.name == name && matches!(it.strategy, Strategy::Native(_)))
}

/// The instances that break a rule, or a global rule's offenders.
fn culprits(program: &Program, store: &Store, code: &str) -> Vec<u64> {
    assert_same_outcome(program, store, code);
    let findings = run(program, store, &Options::default()).findings;
    let own = findings.into_iter().filter(|finding| finding.code == code);
    own.flat_map(|finding| finding.instances.into_iter().chain(finding.instance))
        .collect()
}

#[test]
fn the_quick_proofs_of_geometry_pass_no_fault() {
    let Some(shared) = shared() else { return };
    let sound = "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3); #2=CARTESIAN_POINT('',(0.,0.,0.));
         #3=DIRECTION('',(0.,0.,1.)); #4=DIRECTION('',(0.,0.,-2.)); #5=DIRECTION('',(1.E-9,0.,1.));
         #6=DIRECTION('',(1.,0.,0.)); #7=DIRECTION('',(1.E-200,0.,0.));
         #11=AXIS2_PLACEMENT_3D('',#2,#3,#4); #12=AXIS2_PLACEMENT_3D('',#2,#3,#5);
         #13=AXIS2_PLACEMENT_3D('',#2,#3,#6); #14=AXIS2_PLACEMENT_3D('',#2,#3,#7);
         #15=AXIS2_PLACEMENT_3D('',#2,#3,$); #20=REPRESENTATION('',(#11,#12,#13,#14,#15),#1);";
    let flat = "#30=CARTESIAN_POINT('',(0.,0.));";
    let plane = "#31=GEOMETRIC_REPRESENTATION_CONTEXT('','',2);";
    for name in ["ap203e1", "ap214e3", "ap242e3"] {
        let program = edition(&shared, name);
        assert!(is_native(program, "axis2_placement_3d.wr4"), "{name}");
        assert_eq!(
            culprits(program, &store(sound), "axis2_placement_3d.wr4"),
            [11, 14]
        );
    }
    let program = edition(&shared, "ap242e3");
    assert!(is_native(program, "check_geometric_dimension"));
    for (more, offenders) in [
        (
            format!("{flat} #32=REPRESENTATION('',(#30),#1);"),
            &[30][..],
        ),
        (
            format!("{flat} {plane} #32=REPRESENTATION('',(#30),#31);"),
            &[],
        ),
        (
            format!("{flat} {plane} #32=REPRESENTATION('',(#30,#6),#31);"),
            &[6],
        ),
        (format!("{flat} {plane}"), &[30]),
    ] {
        let store = store(&format!("{sound} {more}"));
        assert_eq!(
            culprits(program, &store, "compatible_dimension.wr1"),
            offenders,
            "{more}"
        );
    }
}

#[test]
fn the_quick_proof_of_dependence_passes_no_orphan() {
    let Some(shared) = shared() else { return };
    let program = edition(&shared, "ap242e1");
    assert!(is_native(program, "dependently_instantiated"));
    let styles =
        "#1=COLOUR_RGB('',1.,0.,0.); #2=FILL_AREA_STYLE_COLOUR('',#1); #3=FILL_AREA_STYLE('',(#2));
        #4=PRESENTATION_STYLE_ASSIGNMENT((#3));";
    let user = "#5=CARTESIAN_POINT('',(0.,0.)); #6=STYLED_ITEM('',(#4),#5);";
    let code = "validate_dependently_instantiable_entity_data_types.wr1";
    assert_eq!(culprits(program, &store(styles), code), [3, 4]);
    assert_eq!(
        culprits(program, &store(&format!("{styles}{user}")), code),
        [0; 0]
    );
}

/// A datum system on the shape `#shape`, with one datum. Its numbers start with `n`.
fn datum_system(n: usize, shape: u32, letter: &str, description: &str) -> String {
    format!(
        "#{n}1=DATUM('','',#{shape},.F.,'{letter}');
         #{n}2=DATUM_REFERENCE_COMPARTMENT('',{description},#{shape},.F.,#{n}1,
           (SIMPLE_DATUM_REFERENCE_MODIFIER(.BASIC.)));
         #{n}3=DATUM_SYSTEM('{n}','',#{shape},.F.,(#{n}2));"
    )
}

const SHAPES: &str = "#1=CHARACTERIZED_OBJECT('a',''); #2=PRODUCT_DEFINITION_SHAPE('','',#1);
    #3=CHARACTERIZED_OBJECT('b',''); #4=PRODUCT_DEFINITION_SHAPE('','',#3);";

#[test]
fn equal_datum_systems_are_found_without_comparing_every_pair() {
    let Some(shared) = shared() else { return };
    let systems = [
        (2, "A", "''"),
        (2, "B", "''"),
        (2, "A", "''"),
        (2, "C", "$"),
        (2, "C", "$"),
        (4, "B", "''"),
    ];
    let systems = (1..)
        .zip(systems)
        .map(|(n, (shape, letter, text))| datum_system(n, shape, letter, text));
    let store = store(&format!("{SHAPES}{}", systems.collect::<String>()));
    for name in ["ap242e1", "ap242e3"] {
        let program = edition(&shared, name);
        assert!(is_native(program, "unique_datum_system.wr1"), "{name}");
        assert_eq!(
            culprits(program, &store, "unique_datum_system.wr1"),
            [13, 33]
        );
    }
}

#[test]
fn a_repeated_id_is_found_within_its_shape_alone() {
    let Some(shared) = shared() else { return };
    let aspects = "#11=SHAPE_ASPECT('','',#2,.T.); #12=ID_ATTRIBUTE('a',#11);
        #13=SHAPE_ASPECT('','',#4,.T.); #14=ID_ATTRIBUTE('a',#13); #15=SHAPE_ASPECT('','',#4,.T.);";
    let relationship = "#21=SHAPE_ASPECT_RELATIONSHIP('','',#15,#11);";
    for (more, offenders) in [
        (String::new(), &[][..]),
        ("#16=ID_ATTRIBUTE('a',#15);".into(), &[4]),
        (
            "#21=DIMENSIONAL_SIZE(#11,''); #22=ID_ATTRIBUTE('a',#21);".into(),
            &[2],
        ),
        (format!("{relationship} #22=ID_ATTRIBUTE('a',#21);"), &[4]),
        (format!("{relationship} #22=ID_ATTRIBUTE('A',#21);"), &[]),
    ] {
        let store = store(&format!("{SHAPES}{aspects}{more}"));
        for name in ["ap242e1", "ap242e2", "ap242e3"] {
            let (program, code) = (
                edition(&shared, name),
                "unique_gdt_element_id_constraint.wr1",
            );
            assert!(is_native(program, code), "{name}");
            assert_eq!(culprits(program, &store, code), offenders, "{name}: {more}");
        }
    }
}

#[test]
fn ten_times_the_pmi_takes_at_most_twelve_times_the_steps() {
    let Some(shared) = shared() else { return };
    let element = |n: usize| {
        let ids =
            (1..=6).map(|own| format!("#{n}{own}000000=ID_ATTRIBUTE('{n}.{own}',#{n}{own});"));
        format!(
            "{}{} #{n}4=SHAPE_ASPECT('','',#2,.T.); #{n}5=DIMENSIONAL_SIZE(#{n}4,'diameter');
             #{n}6=FLATNESS_TOLERANCE('','',$,#{n}4);",
            datum_system(n, 2, &format!("A{n}"), "''"),
            ids.collect::<String>()
        )
    };
    let mut options = Options::default();
    options.timings = true;
    for name in ["ap242e1", "ap242e3"] {
        let [few, many] = [30, 300].map(|count| {
            let store = store(&format!(
                "{SHAPES}{}",
                (1..=count).map(element).collect::<String>()
            ));
            let timings = run(edition(&shared, name), &store, &options).timings;
            let steps = |code| {
                timings
                    .iter()
                    .find(|timing| timing.code == code)
                    .unwrap()
                    .steps
            };
            [
                "unique_datum_system.wr1",
                "unique_gdt_element_id_constraint.wr1",
            ]
            .map(steps)
        });
        for (few, many) in few.into_iter().zip(many) {
            assert!(
                few > 30 && many <= 12 * few,
                "{name}: {few} steps grew to {many}"
            );
        }
    }
}

#[test]
fn a_changed_body_is_run_as_written_and_so_are_its_callers() {
    let Some(shared) = shared() else { return };
    let text = std::fs::read_to_string(shared.join("schemas/ap203e1.exp")).unwrap();
    let changed = text.replace("RETURN(result_items)", "RETURN(next_items)");
    assert_ne!(changed, text);
    let program = load(&[Source::new("changed.exp", changed)], None).unwrap();
    assert_eq!(
        replaced(program),
        ["bag_to_set", "item_in_context", "list_to_set"]
    );
}
