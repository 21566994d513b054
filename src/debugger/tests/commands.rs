use crate::{
    debugger::{DebugCommand, Debugger, Move, Reply},
    semantics::{Host, Semantics, Unattended},
    state::{Tape, Value},
    syntax::Source,
    testing::{REFERENCE, debugger, globals, setup, tell},
};

/// The step after each command that moves.
#[track_caller]
fn stops_under(semantics: Semantics, text: &str, commands: &str, expected: &[u64]) {
    let mut debugger = debugger(text, semantics);
    let moves = commands
        .split(", ")
        .filter_map(|line| (tell(&mut debugger, line) == Reply::Moved).then_some(debugger.here.step));
    assert_eq!(moves.collect::<Vec<_>>(), expected);
}

#[track_caller]
fn stops(text: &str, commands: &str, expected: &[u64]) {
    stops_under(Semantics::Machine, text, commands, expected);
}

/// Steps 1 to 6 are focus, call, if-false, focus, call and if-true; 7 and 8 return, and 9 assigns.
const RECURSION: &str = "function f(n) { if n = 0 then return 1 else return n * f(n - 1) }\nx := f(1)";

#[test]
fn steps_stop_at_either_end() {
    stops(
        REFERENCE,
        "back, step 5, back 2, step 99, step, goto 4, goto start, goto end, goto 99999999999999999999999",
        &[0, 5, 3, 17, 17, 4, 0, 17, 17],
    );
}

#[test]
fn breakpoints() {
    stops(REFERENCE, "break rule (8), c, c, c, c, rc, rc, rc, rc", &[4, 8, 12, 17, 12, 8, 4, 0]);
    stops(REFERENCE, "watch y, c, c, c, c, c, rc", &[4, 7, 11, 15, 17, 15]);
    stops(REFERENCE, "break when x < 3 and y > 0, c, c, rc", &[8, 17, 8]);
    stops(REFERENCE, "break rule while-true if x = 2, c, c", &[8, 17]);
    stops(REFERENCE, "break rule 3 if 1 / 0, c", &[17]);
    stops(REFERENCE, "break rule 9, step 17, goto 0, c", &[17, 0, 16]);
    stops("x := 2;\nwhile x do\n  x := x - 1", "break line 2, c, c, c, c", &[2, 4, 6, 7]);
    stops_under(Semantics::Nielson, "x := 1; if x then skip", "break rule [if tt SOS] if x = 1, c", &[1]);
    stops_under(Semantics::Sos, "x := 1; (y := 1; y := 2); skip", "break rule Seq, c, c", &[1, 4]);
}

#[test]
fn the_first_of_several_breakpoints_is_named_in_both_directions() {
    let mut debugger = debugger(REFERENCE, Semantics::Machine);
    for line in ["break rule 8", "watch x", "goto 5", "continue"] {
        tell(&mut debugger, line);
    }
    assert_eq!((debugger.here.step, debugger.stopped_by), (8, Some(1)));
    for line in ["step", "reverse-continue"] {
        tell(&mut debugger, line);
    }
    assert_eq!((debugger.here.step, debugger.stopped_by), (8, Some(1)));
}

#[test]
fn next_and_finish_know_loops() {
    stops(REFERENCE, "next, next, next, reverse-next, reverse-next, reverse-next", &[2, 4, 17, 4, 3, 1]);
    stops(REFERENCE, "goto 10, finish, goto 10, reverse-finish, reverse-finish", &[10, 17, 10, 4, 0]);
    stops(REFERENCE, "break rule 8, goto 4, next, finish", &[4, 8, 12]);
    stops("if 1 then (x := 1; y := 2); z := 3", "next, reverse-next", &[5, 1]);
    stops("x := 1; while x do x := 0; y := 1", "step, finish", &[1, 7]);
    // A turn is 25 22 26 6 5 4, and the last test 25 22 26 7 4.
    stops("while k++ < 3 do skip; z := 1", "goto 3, finish", &[3, 24]);
    stops_under(Semantics::Rewrite, "x := 1; while x do x := 0", "goto 2, next, reverse-next", &[2, 8, 2]);
    stops_under(Semantics::Sos, REFERENCE, "next, next, next, reverse-next", &[1, 2, 12, 2]);
    stops_under(Semantics::Natural, REFERENCE, "next, next, next, reverse-next", &[2, 4, 17, 4]);
}

#[test]
fn next_and_finish_know_calls() {
    stops(RECURSION, "next, goto 4, next, reverse-next", &[9, 4, 7, 4]);
    stops(RECURSION, "goto 5, finish, finish, goto 6, reverse-finish, reverse-finish", &[5, 7, 8, 6, 4, 1]);
}

#[test]
fn queries_see_locals_and_items() {
    stops(RECURSION, "break rule if-true if n = 0, c", &[5]);
    stops(RECURSION, "watch n, c, c, c", &[2, 5, 9]);
    stops(RECURSION, "goto 7, last n", &[7, 2]);
    stops(
        "a := array(2); i := 1; a[0] := 4; a[1] := 5; skip",
        "goto 6, watch a[i], c, goto end, last a[0]",
        &[6, 10, 11, 8],
    );
    let mut debugger = debugger(RECURSION, Semantics::Machine);
    assert!(matches!(tell(&mut debugger, "print n"), Reply::Value(_, Err(_), _)));
    tell(&mut debugger, "goto 3");
    assert_eq!(tell(&mut debugger, "print n + 1"), Reply::Value("n + 1".into(), Ok(Value::Int(2)), None));
}

#[test]
fn last_and_history() {
    stops(REFERENCE, "goto 11, last y, last x, goto 1, last x", &[11, 11, 8, 1]);
    let mut debugger = debugger(REFERENCE, Semantics::Machine);
    tell(&mut debugger, "goto 12");
    let Reply::History(history) = tell(&mut debugger, "history y") else { panic!("no history") };
    assert_eq!(history.recent, [(11, Value::Int(6)), (7, Value::Int(4)), (4, Value::Int(1))]);
    assert_eq!((&history.samples[0], &history.samples[17]), (&(0, None), &(17, Some(Value::Int(7)))));
}

#[test]
fn an_edit_changes_the_future_and_is_replayed() {
    let mut debugger = debugger(REFERENCE, Semantics::Machine);
    let mut after = |commands: &str| {
        let reply = commands.split(", ").map(|line| tell(&mut debugger, line)).last();
        (debugger.here.step, globals(&debugger.here.state, debugger.timeline.exe.program()), reply)
    };
    assert_eq!(after("goto end, goto 8, set x := 1, goto 0, goto end").1, "x=0 y=5");
    assert_eq!(after("goto 4, set y := y + 9").2, Some(Reply::Notice("y ↦ 10; dropped 1 later edit".into())));
    assert_eq!(after("step, set fresh := true, goto 0, goto end").1, "x=0 y=16 fresh=true");
    assert_eq!(after("goto 4").1, "x=3 y=10");
}

#[test]
fn a_cycle_ends_a_run_but_can_be_stepped_round() {
    let mut debugger = debugger("while x = 0 do skip", Semantics::Machine);
    tell(&mut debugger, "continue");
    assert_eq!(debugger.outcome().map(|outcome| outcome.status()), Some("diverges"));
    for line in ["goto 1000", "break rule 9", "continue"] {
        tell(&mut debugger, line);
    }
    assert_eq!(debugger.here.step, 1000);
    for line in ["set x := 1", "goto 0", "goto end"] {
        tell(&mut debugger, line);
    }
    assert_eq!((debugger.here.step, debugger.outcome().map(|outcome| outcome.status())), (1001, Some("terminated")));
}

#[test]
fn each_move_has_its_own_limit() {
    let mut debugger = debugger("while true do x := x + 1", Semantics::Machine);
    debugger.setup.max_steps = 50;
    tell(&mut debugger, "history x");
    assert_eq!(debugger.timeline.known(), 50);
    for (line, step) in [("continue", 50), ("goto end", 100), ("step 999", 150)] {
        tell(&mut debugger, line);
        assert_eq!((debugger.here.step, debugger.outcome().map(|outcome| outcome.status())), (step, Some("limit")));
    }
}

#[test]
fn another_semantics_starts_after_as_many_assignments() {
    let mut debugger = debugger(REFERENCE, Semantics::Machine);
    for line in ["break rule 8", "watch y", "goto 9"] {
        tell(&mut debugger, line);
    }
    assert_eq!(
        tell(&mut debugger, "semantics sos"),
        Reply::Notice("now under `sos`, just after the same 4 assignments; dropped 1 rule breakpoint until you come back to `machine`".into())
    );
    assert_eq!((debugger.here.step, debugger.breakpoints.len(), debugger.breakpoints[0].id), (5, 1, 2));
}

#[test]
fn a_reload_keeps_a_breakpoint_with_its_line() {
    let mut debugger = debugger("x := 1;\ny := 2", Semantics::Machine);
    tell(&mut debugger, "break line 2");
    assert!(debugger.reload(Source::new("p", "x := ?"), None, &mut Unattended).is_err());
    debugger.reload(Source::new("p", "x := 1;\nx := 5;\ny := 2"), None, &mut Unattended).unwrap();
    tell(&mut debugger, "continue");
    assert_eq!((debugger.here.step, debugger.breakpoints[0].to_string()), (4, "line 3".into()));
}

#[test]
fn false_annotations_are_stops() {
    let text = "i := 0; while i < 2 invariant i < 2 do (i := i + 1; assert i != 1)";
    for semantics in [Semantics::Machine, Semantics::Natural] {
        stops_under(semantics, text, "break assertion, c, c, c, rc, rc, rc", &[4, 6, 7, 6, 4, 0]);
    }
}

#[test]
fn input_is_asked_for_once() {
    struct Absent;
    impl Host for Absent {
        fn supply(&mut self, _: &mut Tape) -> bool {
            false
        }
    }
    let mut debugger = Debugger::new(setup("read a; print a", Semantics::Machine), Tape::default()).unwrap();
    let go = |debugger: &mut Debugger, motion| debugger.execute(&DebugCommand::Move(motion), &mut Absent).unwrap();
    assert_eq!(go(&mut debugger, Move::End), Reply::NeedsInput(Move::End));
    debugger.timeline.tape.feed("7");
    assert_eq!(
        [Move::End, Move::Goto(0), Move::End].map(|motion| go(&mut debugger, motion)),
        [Reply::Moved, Reply::Moved, Reply::Moved]
    );
    assert_eq!(debugger.timeline.tape.output(0, debugger.here.state.printed), "7\n");
}

#[test]
fn input_that_is_not_yet_read_can_be_replaced() {
    let mut debugger = debugger("read a; read b; print a + b", Semantics::Machine);
    for line in ["goto end", "goto 2", "input 40", "goto 0", "goto end"] {
        tell(&mut debugger, line);
    }
    assert_eq!(debugger.timeline.tape.output(0, debugger.here.state.printed), "43\n");
}

#[test]
fn a_mistake_is_named_and_changes_nothing() {
    let mut debugger = debugger("x := 1;\n\nwhile x do x := 0", Semantics::Machine);
    for line in ["break rule 8", "step 2"] {
        tell(&mut debugger, line);
    }
    let mistakes = [
        "stpe",
        "x := 3",
        "break x = 3",
        "input one",
        "step two",
        "next 3",
        "goto",
        "break",
        "break 4",
        "break rul 8",
        "break rule whlie-true",
        "break rule 8 if",
        "break rule 8 if x +",
        "break line 2",
        "break line 9",
        "break assertion",
        "watch y",
        "print x++",
        "delete 7",
        "set x",
        "set x := 1 / 0",
        "set x + 1 := 2",
        "last 3",
        "semantics nilson",
        "undisplay 1",
        "save",
        "",
    ];
    let said = mistakes.map(|line| {
        let error =
            DebugCommand::parse(line).and_then(|command| debugger.execute(&command, &mut Unattended)).expect_err(line);
        format!("{line:24}{}", crate::render::text::diagnostic::one_line(&error, &debugger.setup.source))
    });
    assert_eq!((debugger.here.step, debugger.breakpoints.len(), debugger.timeline.edits().len()), (2, 1, 0));
    insta::assert_snapshot!(said.join("\n"));
}
