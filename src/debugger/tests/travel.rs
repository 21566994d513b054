use proptest::{prelude::*, sample::select};

use crate::{
    debugger::{Debugger, Query, checkpoints::Checkpoints},
    semantics::{Configuration, Monitor, Observer, Semantics},
    state::Value,
    testing::{core::Shape, debugger, extended, globals, load, seeded, setup, stack, straight_run, tell},
};

const STEPS: usize = 150;

fn runs() -> impl Strategy<Value = (String, Semantics)> {
    let core = Shape { arithmetic: &["+", "-", "/"], ..Shape::ANY }
        .command()
        .prop_map(|command| format!("x := 1; y := 2;\n{command}"));
    prop_oneof![
        (core, select(&Semantics::ALL[..])),
        (extended::program(), select(&[Semantics::Machine, Semantics::Natural][..]))
    ]
}

fn straight(text: &str, semantics: Semantics) -> (Vec<Configuration>, crate::state::Tape) {
    let (exe, start) = load(text, semantics);
    straight_run(&exe, start, STEPS)
}

/// The stops of one command, repeated until it finds no more within the first steps.
fn stops(debugger: &mut Debugger, line: &str) -> Vec<u64> {
    let mut found = Vec::new();
    loop {
        let from = debugger.here.step;
        tell(debugger, line);
        if debugger.here.step == from || debugger.here.step >= STEPS as u64 {
            return found;
        }
        found.extend(debugger.stopped_by.map(|_| debugger.here.step));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_walk_reaches_what_a_straight_run_does(
        (text, semantics) in runs(),
        walk in prop::collection::vec((select(&["step", "back", "goto", "next", "reverse-next", "finish", "reverse-finish"][..]), 0..60u64), 1..12),
    ) {
        let ((run, tape), mut debugger) = (straight(&text, semantics), debugger(&text, semantics));
        debugger.setup.max_steps = STEPS as u64;
        for (word, count) in walk {
            let from = debugger.here.step;
            let counted = [("step", from + count), ("back", from.saturating_sub(count)), ("goto", count)].into_iter().find(|&(own, _)| own == word);
            tell(&mut debugger, &counted.map_or(word.to_owned(), |_| format!("{word} {count}")));
            let Some(expected) = run.get(debugger.here.step as usize) else { break };
            let (here, exe) = (&debugger.here, &debugger.timeline.exe);
            match counted {
                Some((_, target)) => prop_assert_eq!(here.step, target.min(run.len() as u64 - 1)),
                None if word.starts_with("reverse") => prop_assert!(here.step < from.max(1)),
                None => prop_assert!(here.step >= from),
            }
            prop_assert_eq!((here.last(), stack(here, exe), globals(&here.state, exe.program())), (expected.last(), stack(expected, exe), globals(&expected.state, exe.program())));
            let [locals, expected_locals] = [here, expected].map(|config| config.state.named_locals(exe.program(), config.state.calls.last()).collect::<Vec<_>>());
            prop_assert_eq!((&here.state.heap, locals, here.state.consumed), (&expected.state.heap, expected_locals, expected.state.consumed));
            prop_assert_eq!(debugger.timeline.tape.output(0, here.state.printed), tape.output(0, expected.state.printed));
        }
    }

    #[test]
    fn breakpoints_are_the_same_steps_in_both_directions((text, semantics) in runs(), kind in 0..5, rule in 0..7usize) {
        let ((run, _), mut debugger) = (straight(&text, semantics), debugger(&text, semantics));
        debugger.setup.max_steps = STEPS as u64;
        let exe = debugger.timeline.exe.clone();
        let rule = exe.table.ids().cycle().nth(rule).unwrap();
        let [x, condition] = ["x", "x > y"].map(|text| Query::new(text, &exe).unwrap());
        let fires = |step: usize| run.get(step + 1).and_then(|next| next.last()).is_some_and(|next| next.has(rule));
        let line_of = |step: usize| run[step].control().starting(&exe).map(|(id, _)| exe.program().command_span(id)).filter(|span| !span.is_empty());
        let line_of = |step| line_of(step).map(|span| debugger.setup.source.line_of(span.start));
        let line = (0..run.len()).rev().find_map(line_of).unwrap();
        let is_stop = |step: usize| match kind {
            0 => fires(step),
            1 => fires(step) && condition.holds(&run[step].state),
            2 => step > 0 && x.value(&run[step].state) != x.value(&run[step - 1].state),
            3 => step > 0 && condition.holds(&run[step].state) && !condition.holds(&run[step - 1].state),
            _ => line_of(step) == Some(line),
        };
        let expected: Vec<u64> = (0..run.len().min(STEPS)).filter(|&step| is_stop(step)).map(|step| step as u64).collect();
        let id = &exe.table[rule].id;
        tell(&mut debugger, &[format!("break rule {id}"), format!("break rule {id} if x > y"), "watch x".into(), "break when x > y".into(), format!("break line {line}")][kind as usize]);

        let last = run.len().min(STEPS) as u64 - 1;
        prop_assert_eq!(stops(&mut debugger, "continue"), expected.iter().copied().filter(|&step| step > 0).collect::<Vec<_>>());
        tell(&mut debugger, &format!("goto {last}"));
        prop_assert_eq!(stops(&mut debugger, "reverse-continue"), expected.iter().rev().copied().filter(|&step| step < last).collect::<Vec<_>>());
    }
}

#[test]
fn stops_are_found_across_checkpoints() {
    // Turn k sets x to k at step 2k, and checkpoints fall on even steps too.
    let mut debugger = debugger("while x < 500000 do x := x + 1", Semantics::Machine);
    tell(&mut debugger, "goto end");
    let edge = debugger.timeline.checkpoint(900_000).step;
    assert!(edge > 0 && edge.is_multiple_of(2));
    for (breakpoint, step) in [
        (format!("break when x = {}", edge / 2), edge),
        (format!("break rule 8 if x = {}", edge / 2), edge),
        ("break when x = 3".into(), 6),
    ] {
        for line in ["delete", "goto end", &breakpoint, "reverse-continue"] {
            tell(&mut debugger, line);
        }
        assert_eq!((debugger.here.step, &debugger.here.state.globals[0]), (step, &Value::Int(step as i64 / 2)));
    }
}

#[test]
fn checkpoints_are_thinned_evenly() {
    const GAP: u64 = 1 << 18;
    let mut config = debugger("skip", Semantics::Machine).here;
    let mut checkpoints = Checkpoints::new(config.clone());
    for _ in 0..40_000 {
        config.step += GAP;
        checkpoints.offer(&config);
    }
    let replays: Vec<u64> = (1..=40_000).map(|index| index - checkpoints.up_to(index * GAP).step / GAP).collect();
    assert!(replays.iter().filter(|&&replay| replay == 0).count() <= 8192);
    assert!(replays.iter().all(|&replay| replay < 20), "{:?}", replays.iter().max());
    assert_eq!(replays[39_999], 0);
}

#[test]
fn reverse_moves_find_the_start_of_a_command_that_ran_across_checkpoints() {
    let count = |name: &str| format!("while {name} < 300000 do {name} := {name} + 1");
    let text = format!("a := 1;\nif a then (\n{};\n{});\n{};\nb := 1", count("x"), count("y"), count("z"));
    for semantics in Semantics::ALL {
        let mut debugger = debugger(&text, semantics);
        let mut step_after = |lines: &str| {
            lines.split(", ").for_each(|line| drop(tell(&mut debugger, line)));
            debugger.here.step
        };
        let starts = [2, 3, 4, 5, 6].map(|line| step_after(&format!("break line {line}, continue, delete")));
        let [conditional, _, second, third, last] = starts;
        assert_eq!(step_after("reverse-next"), third, "{semantics:?}");
        assert_eq!(step_after("reverse-next"), conditional, "{semantics:?}");
        assert_eq!(step_after(&format!("goto {}, reverse-finish", last - 9)), third, "{semantics:?}");
        assert_eq!(step_after(&format!("goto {}, reverse-finish", third - 9)), second, "{semantics:?}");
    }
}

#[test]
fn reverse_finish_finds_the_start_of_a_long_call() {
    let text = "function f(n) { while n do n := n - 1;\nreturn 1 }\nx := f(300000);\ny := f(300000)";
    for semantics in [Semantics::Machine, Semantics::Natural] {
        let mut debugger = debugger(text, semantics);
        for line in ["break rule call", "continue", "continue", "delete"] {
            tell(&mut debugger, line);
        }
        let second_call = debugger.here.step;
        for line in ["break line 2", "continue", "delete", "reverse-finish"] {
            tell(&mut debugger, line);
        }
        assert!(second_call > 600_000);
        assert_eq!(debugger.here.step, second_call, "{semantics:?}");
    }
}

#[test]
fn false_annotations_are_found_again_from_the_middle_of_a_long_run() {
    // A turn is two steps. With the split and the last test, the second loop starts at step 2,000,002.
    let text =
        "while x < 1000000 do x := x + 1;\n{ x = 0 }\nwhile y < 1000000 invariant y <> 900000 do y := y + 1\n{ y = 0 }";
    let mut debugger = debugger(text, Semantics::Machine);
    let moves = [
        ("break assertion, continue", 2_000_002),
        ("back 9, continue", 2_000_002),
        ("continue", 3_800_002),
        ("continue", 4_000_003),
        ("back 9, continue", 4_000_003),
        ("reverse-continue", 3_800_002),
        ("reverse-continue", 2_000_002),
        ("reverse-continue", 0),
        // An edit leaves nothing of what was remembered about the old future.
        ("goto 3, set x := 999999, continue", 6),
        ("continue", 1_800_006),
        ("goto 2000000, continue", 2_000_007),
    ];
    for (lines, step) in moves {
        lines.split(", ").for_each(|line| drop(tell(&mut debugger, line)));
        assert_eq!(debugger.here.step, step, "{lines}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn break_assertion_stops_where_a_monitor_of_every_step_does(
        (text, semantics) in runs(),
        places in prop::collection::vec((any::<prop::sample::Index>(), select(&["x > y", "x = 1", "false"][..])), 1..5),
    ) {
        let mut text = text;
        for (place, claim) in places {
            let gaps: Vec<_> = text.match_indices(';').chain(text.match_indices(" do ")).collect();
            let (at, gap) = *place.get(&[&gaps[..], &[(text.len(), "")]].concat());
            let word = if gap == " do " { " invariant" } else { "; assert" };
            let annotated = format!("{}{word} {claim}{}", &text[..at], &text[at..]);
            if setup(&annotated, semantics).load().is_ok() {
                text = annotated;
            }
        }
        let ((run, _), mut debugger) = (straight(&text, semantics), debugger(&text, semantics));
        let exe = debugger.timeline.exe.clone();
        prop_assume!(!exe.program().annotations.is_empty());
        debugger.setup.max_steps = STEPS as u64;
        let mut monitor = Monitor::new(&exe);
        let mut is_stop = |config: &&Configuration| {
            if let Some(last) = config.last() { monitor.after(0, &last); }
            config.show(&mut monitor) && config.step > 0
        };
        let expected: Vec<u64> = run.iter().take(STEPS).filter(&mut is_stop).map(|config| config.step).collect();
        tell(&mut debugger, "break assertion");
        prop_assert_eq!(stops(&mut debugger, "continue"), expected, "{}", text);
    }
}
