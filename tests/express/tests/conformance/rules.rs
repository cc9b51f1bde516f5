//! Which instances each kind of rule applies to, and when it fails.

use stepwright_conformance::{constraints, workshop};
use stepwright_model::{Finding, Model};
use stepwright_rules::{Options, Program, check};

/// Asserts all findings and unevaluated rules, as `check code #instance`, in any order.
#[track_caller]
fn assert_findings(engines: [(&str, &Program); 2], data: &str, expected: &[&str]) {
    let store = crate::store(data);
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    let mut options = Options::default();
    options.max_steps = 100_000;
    for (engine, program) in engines {
        let model = Model::bind(&store, program.dictionary());
        let structure = model.check_structure();
        let outcome = check(&model, program, &structure, &options);
        let line = |kind: &str, code: &str, instance: Option<u64>| match instance {
            Some(instance) => format!("{kind} {code} #{instance}"),
            None => format!("{kind} {code}"),
        };
        let finding =
            |finding: &Finding| line(finding.check.as_str(), &finding.code, finding.instance);
        let mut found: Vec<String> = structure
            .findings()
            .iter()
            .chain(&outcome.findings)
            .map(finding)
            .collect();
        found.extend(
            outcome
                .unevaluated
                .iter()
                .map(|rule| line("unevaluated", rule.code, rule.instance)),
        );
        found.sort_unstable();
        assert_eq!(found, expected, "{engine}");
    }
}

#[track_caller]
fn gives(data: &str, expected: &[&str]) {
    assert_findings(
        crate::engines(
            &constraints::PROGRAM,
            include_str!("../../schemas/constraints.exp"),
        ),
        data,
        expected,
    );
}

#[track_caller]
fn short_forms_give(data: &str, expected: &[&str]) {
    assert_findings(
        crate::engines(
            &workshop::PROGRAM,
            include_str!("../../schemas/short_forms.exp"),
        ),
        data,
        expected,
    );
}

#[test]
fn only_false_violates_a_where_rule() {
    gives("#1=PART(2.); #2=PART($);", &[]);
    gives(
        "#1=PART(0.5); #2=PART(200.);",
        &["where part.heavy #1", "where part.wr2 #2"],
    );
}

#[test]
fn an_instance_has_the_rules_of_all_its_entities_once() {
    gives(
        "#1=WASHER(200.);",
        &["where part.wr2 #1", "where washer.light #1"],
    );
    gives(
        "#1=(COATED()PART($)WASHER()); #2=(COATED()PART(0.5)WASHER());",
        &["where coated.weighed #1", "where part.heavy #2"],
    );
}

#[test]
fn a_value_has_the_rules_of_its_type_and_of_the_types_under_it() {
    gives("#1=GAUGE(1.,(0.,1.),()); #2=GAUGE($,$,());", &[]);
    gives(
        "#1=GAUGE(0.,$,()); #2=GAUGE(-1.,$,());",
        &["where positive_size.wr1 #1", "where size.not_negative #2"],
    );
}

#[test]
fn type_rules_reach_into_aggregates_and_selects() {
    gives(
        "#1=GAUGE($,(2.,1.),()); #2=GAUGE($,(-1.,1.),());",
        &["where pair.rising #1", "where size.not_negative #2"],
    );
    gives("#1=PART(2.); #2=GAUGE($,$,(SIZE(0.),CODE('A1'),#1));", &[]);
    gives(
        "#1=WASHER(2.); #2=GAUGE($,$,(CODE('a1'))); #3=GAUGE($,$,(POSITIVE_SIZE(0.))); #4=GAUGE($,$,(#1));",
        &[
            "where code.form #2",
            "where positive_size.wr1 #3",
            "where reading.no_washer #4",
        ],
    );
}

#[test]
fn a_redeclared_attribute_has_the_rules_of_its_new_type() {
    gives(
        "#1=SPACER(0.); #2=SOLID_SPACER(0.);",
        &["where positive_size.wr1 #2"],
    );
}

#[test]
fn every_redeclaration_counts_whether_parallel_or_intermediate() {
    gives(
        "#1=(SLIM_SPACER()SOLID_SPACER()SPACER(0.)); #2=(SLIM_SPACER()SOLID_SPACER()SPACER(20.));
         #3=ROUGH_SPACER(20.); #4=ROUGH_SPACER(0.5); #5=ROUGH_SPACER(2.);",
        &[
            "where positive_size.wr1 #1",
            "where slim.wr1 #2",
            "where slim.wr1 #3",
            "where rough.wr1 #4",
        ],
    );
}

#[test]
fn a_specialised_type_keeps_its_rules_in_a_select_of_its_base() {
    gives(
        "#1=DIAL((ANGLE(99.),TURN(98.),ACUTE_TURN(45.)),$); #2=DIAL((ACUTE_TURN(99.)),$);",
        &["where acute_turn.wr1 #2"],
    );
}

#[test]
fn an_array_starts_at_its_computed_first_index() {
    gives(
        "#1=TABLE(0,1,(1,-1),((1,-1))); #2=DIAL((WINDOW((1,0,0))),$);",
        &[],
    );
    gives(
        "#1=TABLE(0,1,(-1,1),()); #2=TABLE(5,6,(1,1),((1,1),(-1,1))); #3=DIAL((WINDOW((0,1,1))),$);",
        &[
            "where table.starts #1",
            "where table.rows_start #2",
            "where window.opens #3",
        ],
    );
}

#[test]
fn computed_bounds_limit_attributes_and_defined_types() {
    gives("#1=DIAL((STEPS((1,2))),(1,2));", &[]);
    gives(
        "#1=DIAL((STAIRS((1,2,3))),$); #2=DIAL((),(1,2,3)); #3=DIAL((WINDOW((1,0))),$);
         #4=TABLE(0,1,(1),()); #5=TABLE(0,1,(1,1),((1,1),(1,1,1)));",
        &[
            "structure steps.bounds #1",
            "structure steps.bounds #2",
            "structure window.bounds #3",
            "structure table.row #4",
            "structure table.rows #5",
        ],
    );
}

#[test]
fn computed_bounds_limit_an_inverse() {
    gives(
        "#1=SOCKET(1,1); #2=SOCKET(2,$); #3=SOCKET(0,0); #4=SOCKET(-1,$);
         #11=PLUG(#1); #12=PLUG(#2); #13=PLUG(#3); #14=PLUG(#4);",
        &["inverse socket.plugs #2", "inverse socket.plugs #3"],
    );
}

#[test]
fn sets_and_bags_are_duplicates_in_any_order() {
    gives(
        "#1=GROUPS(((1,2),(1,3)),(((1),(2)),((2),(1)),((1,1,2)),((1,2,2))));",
        &[],
    );
    let many: String = (3..40).map(|n| format!("(1,{n}),")).collect();
    for data in [
        "#1=GROUPS(((1,2),(2,1)),());",
        &format!("#1=GROUPS(((1,2),{many}(2,1)),());"),
        "#1=GROUPS((),(((1,1,2),(3)),((1,2,1),(3))));",
        "#1=DIAL((BAG_OF_MARKS((1,2)),BAG_OF_MARKS((2,1))),$);",
    ] {
        gives(data, &["structure structure.aggregate_duplicate #1"]);
    }
}

#[test]
fn a_constant_in_a_file_is_unknown_or_else_unchecked() {
    gives(
        "#1=SPACER(@UNIT_MASS); #2=SPACER(@TWICE); #3=PLUG(#NOWHERE);",
        &[
            "unevaluated structure.constant #1",
            "structure structure.constant #2",
            "structure structure.constant #3",
        ],
    );
}

#[test]
fn a_unique_key_is_all_its_attributes_over_all_subtypes() {
    gives(
        "#1=TICKET('a',1,1,$); #2=TICKET('A',1,2,$); #3=TICKET('b',2,1,$);",
        &[],
    );
    gives(
        "#1=TICKET('a',1,1,$); #2=SPARE_TICKET('a',1,2,$);",
        &["unique ticket.by_serial #2"],
    );
    gives(
        "#1=TICKET('a',1,1,$); #2=TICKET('b',1,1,$);",
        &["unique ticket.ur2 #2"],
    );
}

#[test]
fn a_unique_key_compares_instances_and_ignores_absent_values() {
    gives(
        "#1=PART(2.); #2=PART(2.); #3=TICKET($,1,1,#1); #4=TICKET($,1,2,#2);",
        &[],
    );
    gives(
        "#1=PART(2.); #3=TICKET($,1,1,#1); #4=TICKET($,1,2,#1);",
        &["unique ticket.by_subject #4"],
    );
}

#[test]
fn a_unique_key_may_be_inherited_or_derived() {
    gives(
        "#1=TICKET($,1,11,$); #2=SPARE_TICKET($,1,12,$); #3=SPARE_TICKET($,1,22,$);",
        &[],
    );
    gives(
        "#1=SPARE_TICKET($,1,11,$); #2=SPARE_TICKET($,1,12,$);",
        &["unique spare_ticket.by_shelf #2"],
    );
}

#[test]
fn a_plain_inverse_needs_exactly_one_user() {
    gives("#1=KEY(); #2=LOCK(#1);", &[]);
    gives("#1=KEY();", &["inverse key.opens #1"]);
    gives(
        "#1=KEY(); #2=LOCK(#1); #3=LOCK(#1);",
        &["inverse key.opens #1"],
    );
}

#[test]
fn an_inverse_set_counts_each_user_once() {
    gives("#1=KEY(); #2=LOCK(#1); #3=KEY_RING((#1,#1));", &[]);
    gives(
        "#1=KEY(); #2=LOCK(#1); #3=KEY_RING((#1)); #4=KEY_RING((#1));",
        &["inverse key.rings #1"],
    );
    gives(
        "#1=MASTER_KEY(); #2=LOCK(#1);",
        &["inverse master_key.rings #1"],
    );
}

#[test]
fn a_global_rule_sees_whole_populations() {
    gives("#1=TRUCK(0);", &[]);
    gives("#1=CRATE(3); #2=SMALL_CRATE(4); #3=TRUCK(7);", &[]);
    gives(
        "#1=CRATE(1); #2=CRATE(1); #3=SMALL_CRATE(98);",
        &["global cargo.few", "global cargo.wr3"],
    );
    gives(
        "#1=CRATE(3); #2=SMALL_CRATE(4); #3=TRUCK(6);",
        &["global cargo.carried"],
    );
}

#[test]
fn an_unknown_global_rule_is_not_violated() {
    gives("#1=CRATE(500); #2=CRATE($); #3=TRUCK(6);", &[]);
}

#[test]
fn a_rule_that_never_ends_is_reported_and_not_passed() {
    gives(
        "#1=ENDLESS(.T.); #2=ENDLESS(.F.);",
        &[
            "unevaluated endless.ends #1",
            "unevaluated endless.ends #2",
            "where rules.limit #1",
            "where rules.limit #2",
        ],
    );
}

#[test]
fn a_file_uses_the_main_schemas_names_and_extensions() {
    short_forms_give(
        "#1=BOLT(.CHROME.); #2=NAIL(.ZINC.); #3=TOOL(#1); #4=DRAWER(#3); #5=DRAWER(#1);",
        &[],
    );
    short_forms_give(
        "#1=SCREW(.ZINC.);",
        &["structure structure.unknown_entity #1"],
    );
}

#[test]
fn rules_name_types_and_roles_as_their_own_schema_does() {
    short_forms_give(
        "#1=NAIL(.BLACK.); #2=TOOL(#1); #3=DRAWER(#1); #4=DRAWER(#1);",
        &[
            "where fastener.bright #1",
            "where fastener.held #1",
            "where tool.drives_bolts #2",
            "where tool.put_away #2",
        ],
    );
}

#[test]
fn a_subtype_constraint_holds_from_another_schema() {
    short_forms_give(
        "#1=FASTENER(.ZINC.);",
        &["structure structure.abstract_entity #1"],
    );
    short_forms_give(
        "#1=(BOLT()FASTENER(.ZINC.)NAIL());",
        &["structure structure.subtype_constraint #1"],
    );
}
