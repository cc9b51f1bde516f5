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
