use crate::{
    debugger::{DebugCommand, Debugger, Reply},
    semantics::{Semantics, Unattended},
    testing::{debugger, globals, setup_by_rules, tape, tell},
};

fn answer(debugger: &mut Debugger, text: &str) -> String {
    let Reply::Quizzed(told) = tell(debugger, &format!("answer {text}")) else { panic!("no verdict on {text}") };
    told
}

#[test]
fn a_step_is_taken_when_its_rule_and_its_value_are_named() {
    let debugger = &mut debugger("x := 6 * 7; while x < 0 do skip", Semantics::Machine);
    tell(debugger, "quiz");
    assert!(answer(debugger, "seq").starts_with("Right: (5) seq. Which rule applies?"));
    assert!(answer(debugger, "(3)").contains("What is the new value of x?"));
    assert!(answer(debugger, "41").starts_with("No, not 41") && debugger.here.step == 1);
    assert!(answer(debugger, "42").ends_with("(2 of 3 right at the first try)"));
    assert!(answer(debugger, "8").contains("(8) while-true does not apply: its condition `⟦e⟧ρ = true` is false"));
    assert_eq!(answer(debugger, ""), "It is (9) while-false. That was the last step. (2 of 4 right at the first try)");
    assert_eq!(debugger.here.step, 3);
}

#[test]
fn no_move_goes_beyond_the_question() {
    for semantics in Semantics::ALL {
        let debugger = &mut debugger("x := 3; while x do x := x - 1", semantics);
        ["goto end", "goto 2", "quiz", "goto 0", "break rule assign"]
            .into_iter()
            .for_each(|line| drop(tell(debugger, line)));
        for line in ["step 5", "continue", "continue", "goto end", "goto 4", "next", "finish"] {
            tell(debugger, line);
            assert_eq!((debugger.here.step, debugger.outcome()), (2, None), "{line}");
        }
        assert!(debugger.execute(&DebugCommand::Why("skip".into()), &mut Unattended).is_err());
        ["quiz", "step"].into_iter().for_each(|line| drop(tell(debugger, line)));
        assert_eq!(debugger.here.step, 3);
    }
}

#[test]
fn where_several_rules_apply_the_answer_chooses() {
    let debugger = &mut Debugger::new(setup_by_rules("x := 1 par x := 2", "choice"), tape("")).unwrap();
    ["quiz", "answer par4", "answer 2", "answer ass", "answer 1"]
        .into_iter()
        .for_each(|line| drop(tell(debugger, line)));
    let (right, state) =
        (debugger.quiz.as_ref().unwrap().right, globals(&debugger.here.state, debugger.timeline.exe.program()));
    assert_eq!((right, state.as_str(), debugger.here.step), (4, "x=1", 2));
}
