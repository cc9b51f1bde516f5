//! A result is shared only between instances that the test cannot tell apart.

use stepwright_rules::Options;

use crate::{codes, outcome, program, run, store};

const NODE: &str =
    "ENTITY node; name : STRING; n : INTEGER; row : LIST OF INTEGER; left, right : leaf;";
const OTHERS: &str =
    "ENTITY leaf; n : INTEGER; END_ENTITY; ENTITY twig SUBTYPE OF (leaf); END_ENTITY;
    ENTITY tag; on : node; n : INTEGER; END_ENTITY;";

/// Ten nodes that are alike, each with one leaf on both sides and one tag.
fn alike() -> String {
    let one = |n| format!("#{n}1=LEAF(1); #{n}2=NODE('',1,(1,1),#{n}1,#{n}1); #{n}3=TAG(#{n}2,1);");
    (1..=10).map(one).collect()
}

#[test]
fn an_instance_that_differs_in_what_the_rule_reads_is_decided_anew() {
    let long = format!("'',1,({}),#1,#1", ["2"; 30].join(","));
    for (rule, attributes, more) in [
        ("x.name = ''", "'a',1,(1,1),#1,#1", ""),
        ("x.n = 1", "'',2,(1,1),#1,#1", ""),
        ("SIZEOF(x.row) = 2", "'',1,(1),#1,#1", ""),
        ("x.row[2] = 1", "'',1,(1,2),#1,#1", ""),
        ("1 IN x.row", &long, ""),
        ("x.left.n = x.right.n", "'',1,(1,1),#1,#2", "#2=LEAF(2);"),
        ("x.left :=: x.right", "'',1,(1,1),#1,#2", "#2=LEAF(1);"),
        (
            "NOT ('S.TWIG' IN TYPEOF(x.right))",
            "'',1,(1,1),#1,#2",
            "#2=TWIG(1);",
        ),
        ("SIZEOF(USEDIN(x, 'S.TAG.ON')) = 1", "'',1,(1,1),#1,#1", ""),
        (
            "SIZEOF(USEDIN(x, '')) = 1",
            "'',1,(1,1),#1,#1",
            "#3=TAG(#5,1); #4=TAG(#5,1);",
        ),
        (
            "SIZEOF(QUERY(t <* USEDIN(x, 'S.TAG.ON') | t.n = 2)) = 0",
            "'',1,(1,1),#1,#1",
            "#3=TAG(#5,2);",
        ),
        (
            "looped(x.left) + looped(x.right) = 2",
            "'',1,(1,1),#1,#2",
            "#2=LEAF(2);",
        ),
    ] {
        let schema = format!(
            "{NODE} WHERE own : {}; END_ENTITY; {OTHERS}
             FUNCTION looped(x : leaf) : INTEGER; REPEAT i := 1 TO 1; RETURN(x.n); END_REPEAT; END_FUNCTION;
             RULE all_nodes FOR (node); WHERE SIZEOF(QUERY(x <* node | (x.n > 0) AND NOT ({rule}))) = 0; END_RULE;",
            rule.replace("x.", "SELF.").replace("(x,", "(SELF,")
        );
        let outcome = outcome(
            &schema,
            &format!("{} #1=LEAF(1); #5=NODE({attributes}); {more}", alike()),
        );
        assert_eq!(codes(&outcome), ["node.own #5", "all_nodes.wr1"], "{rule}");
        assert_eq!(outcome.findings[1].instances, [5], "{rule}");
    }
}

#[test]
fn a_broken_instance_blocks_a_rule_that_its_likes_break() {
    let schema = format!("{NODE} WHERE own : SIZEOF(row) = 3; END_ENTITY; {OTHERS}");
    let outcome = outcome(
        &schema,
        &format!("{} #5=NODE('',1,(1,'a'),#11,#11);", alike()),
    );
    assert_eq!((outcome.findings.len(), outcome.blocked), (10, 1));
}

#[test]
fn a_rule_is_run_once_for_instances_that_are_alike() {
    let schema = format!("{NODE} WHERE own : SIZEOF(row) = left.n + right.n; END_ENTITY; {OTHERS}");
    let mut options = Options::default();
    options.timings = true;
    let outcome = run(program(&schema), &store(&alike()), &options);
    assert_eq!((outcome.evaluated, outcome.timings[0].steps), (10, 1));
}
