use super::rules_of;
use crate::{
    semantics::{Notation, Outcome, Semantics, Table},
    state::{Limit, State},
    testing::{REFERENCE, finish, globals, load, stack, straight_run},
};

#[test]
fn the_reference_example_in_full() {
    const W: &str = "while x do (y := y + x; x := x + -1)";
    let expected = [
        ("", "x := 3; y := 1; W", ""),
        ("5", "x := 3 · y := 1; W", ""),
        ("3", "y := 1; W", "x=3"),
        ("5", "y := 1 · W", "x=3"),
        ("3", "W", "x=3 y=1"),
        ("8", "y := y + x; x := x + -1 · W", "x=3 y=1"),
        ("5", "y := y + x · x := x + -1 · W", "x=3 y=1"),
        ("3", "x := x + -1 · W", "x=3 y=4"),
        ("3", "W", "x=2 y=4"),
        ("8", "y := y + x; x := x + -1 · W", "x=2 y=4"),
        ("5", "y := y + x · x := x + -1 · W", "x=2 y=4"),
        ("3", "x := x + -1 · W", "x=2 y=6"),
        ("3", "W", "x=1 y=6"),
        ("8", "y := y + x; x := x + -1 · W", "x=1 y=6"),
        ("5", "y := y + x · x := x + -1 · W", "x=1 y=6"),
        ("3", "x := x + -1 · W", "x=1 y=7"),
        ("3", "W", "x=0 y=7"),
        ("9", "", "x=0 y=7"),
    ];
    let (exe, start) = load(REFERENCE, Semantics::Machine);
    let run = straight_run(&exe, start, 100).0;
    assert_eq!(run.len(), expected.len());
    for (config, (rule, continuation, environment)) in run.iter().zip(expected) {
        assert_eq!(config.last_rule().map_or("", |last| &exe.table[last].id), rule);
        assert_eq!(stack(config, &exe).join(" · "), continuation.replace('W', W));
        assert_eq!(globals(&config.state, exe.program()), environment);
    }
}

#[test]
fn each_semantics_fires_its_own_rules() {
    let text = "(x := 1; skip); while x do if x then x := 0";
    assert_eq!(rules_of(text, Semantics::Machine), "5 5 3 4 8 6 3 9");
    assert_eq!(rules_of(text, Semantics::Natural), "Seq Seq := skip while if1 := whilefin");
    assert_eq!(rules_of(text, Semantics::Sos), "Seq/Seqfin/:= Seqfin/skip while Seq/if1 Seqfin/:= whilefin");
    assert_eq!(
        rules_of(text, Semantics::Nielson),
        "comp1/comp2/ass comp2/skip while if-tt comp1/if-tt comp2/ass while if-ff skip"
    );
    assert_eq!(
        rules_of(text, Semantics::Rewrite),
        "seq/seq/aff seq/skip skip while ift seq/ift seq/aff skip while iff"
    );
    let rules = Semantics::ALL.map(|semantics| rules_of("if 0 then x := 1", semantics));
    assert_eq!(rules, ["7 4", "if2 skip", "if-ff skip", "iff", "if2 skip"]);
}

#[test]
fn labels_are_as_courses_write_them() {
    let label = |table: Table, id| table[table.find(id).unwrap()].label();
    assert_eq!(
        [label(Table::machine(), "8"), label(Table::sos(), "Seqfin"), label(Table::sos(), "if1")],
        ["(8)", "(→ Seqfin)", "(→ if₁)"]
    );
    assert_eq!([label(Table::nielson(), "comp1"), label(Table::nielson(), "if-tt")], ["[comp¹ SOS]", "[if tt SOS]"]);
    assert_eq!(
        [
            label(Table::rewrite(), "aff"),
            label(Table::natural(Notation::Turnstile), "if1"),
            label(Table::hoare(), "ass")
        ],
        ["(aff)", "(if₁)", "[ass H]"]
    );
    assert_eq!(label(Table::natural(Notation::Nielson), "while"), "[while tt NS]");
}

#[test]
fn a_rule_is_found_by_its_id_name_or_label() {
    for table in [
        Table::machine(),
        Table::sos(),
        Table::nielson(),
        Table::rewrite(),
        Table::natural(Notation::Turnstile),
        Table::pascal(),
    ] {
        for id in table.ids() {
            let rule = &table[id];
            assert_eq!([&rule.id, &rule.name, &rule.label()].map(|name| table.find(name)), [Some(id); 3]);
        }
    }
}

fn outcome(text: &str, strict: bool, max_steps: u64) -> (String, u64) {
    let (exe, start) = load(text, Semantics::Machine);
    let (outcome, end, _) = finish(&exe, State { strict, ..start }, max_steps);
    (outcome.reason(exe.program()).unwrap_or_else(|| globals(&end.state, exe.program())), end.step)
}

#[test]
fn integers_are_unbounded_and_division_rounds_toward_zero() {
    let result = |text| outcome(text, false, 100).0;
    assert_eq!(result("a := -7 / 2; b := -7 % 2; c := 7 / -2; d := 7 % -2"), "a=-3 b=-1 c=-3 d=1");
    assert_eq!(
        result("a := 4294967296 * 4294967296; b := a / -4294967296 = -4294967296"),
        "a=18446744073709551616 b=true"
    );
    assert_eq!(result("m := -9223372036854775807 - 1; m := m / -1"), "m=9223372036854775808");
}

#[test]
fn a_stuck_run_names_the_phrase_and_the_reason() {
    assert_eq!(outcome("x := 1; y := 2 + x / 0", false, 9), ("in `x / 0`, division by zero".into(), 2));
    assert_eq!(outcome("x := true + 1", false, 9).0, "in `true + 1`, true is a boolean, where an integer is needed");
    assert_eq!(outcome("x := y", true, 9).0, "in `y`, this variable was never set");
    assert_eq!(outcome("while 1 do skip", true, 9).0, "in `1`, 1 is an integer, where a truth value is needed");
    assert_eq!(outcome("x := false and 1 / 0 = 1", true, 9).0, "x=false");
}

#[test]
fn a_run_of_exactly_the_limit_is_within_it() {
    assert_eq!(outcome(REFERENCE, false, 17), ("x=0 y=7".into(), 17));
    assert_eq!(
        outcome(REFERENCE, false, 16),
        ("the limit of 16 steps was reached; `--max-steps` raises it".into(), 16)
    );
}

#[test]
fn a_repeat_is_a_proof_and_growth_is_not() {
    let end = |text| {
        let (exe, start) = load(text, Semantics::Machine);
        finish(&exe, start, 2_000_000).0
    };
    assert_eq!(end("while true do skip"), Outcome::Diverges { cycle: 2 });
    assert_eq!(end("while true do print 1"), Outcome::Diverges { cycle: 2 });
    assert_eq!(
        end("while x < 200000 do x := x + 1; while true do x := (x + 1) % 500"),
        Outcome::Diverges { cycle: 1000 }
    );
    assert_eq!(end("while true do x := x + 1"), Outcome::OutOfSteps(2_000_000));
    assert_eq!(end("while true do (read x; x := 0)").status(), "stuck");
    assert_eq!(end("x := 2; while true do x := x * x"), Outcome::Limit(Limit::Integer));
}
