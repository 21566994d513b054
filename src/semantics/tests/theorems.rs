use proptest::prelude::*;

use crate::{
    semantics::{
        Executable, Outcome, Semantics, Unattended,
        compare::{Finding, agreement, under_every_semantics},
        denotational::Denoted,
    },
    state::{Code, State, Tape},
    syntax::Program,
    testing::{
        core::{Failure, Oracle, Shape},
        finish, globals, load, program, seeded, stack, straight_run,
    },
};

fn sorted_globals(state: &State, program: &Program) -> Vec<String> {
    let mut bindings: Vec<String> = globals(state, program).split_whitespace().map(str::to_owned).collect();
    bindings.sort();
    bindings
}

/// Products are left out of runs that go on, as they make numbers of millions of digits.
const ENDLESS: Shape = Shape { arithmetic: &["+", "-", "/", "%"], ..Shape::ANY };

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn all_six_agree_with_an_independent_interpreter(command in Shape::ANY.command()) {
        let (mut oracle, program) = (Oracle::default(), program(&command.to_string()));
        let status = match oracle.run(&command) {
            Ok(()) => "terminated",
            Err(Failure::Stuck) => "stuck",
            Err(Failure::GaveUp) => return Ok(()),
        };
        let findings = under_every_semantics(&program, &State::new(&program, false), Tape::default(), 10_000, &mut Unattended);
        prop_assert_eq!((findings.len(), agreement(&findings)), (6, Some(true)));
        for finding in &findings {
            prop_assert_eq!((finding.outcome.status(), sorted_globals(&finding.state, &program)), (status, oracle.bindings()), "{}", finding.semantics);
        }
        // The machine takes one step for each rule of the big-step tree.
        let steps = oracle.rules - u64::from(status == "stuck");
        prop_assert_eq!((findings[0].steps, findings[4].steps), (steps, steps));
    }

    #[test]
    fn they_never_disagree_on_a_run_without_an_end(command in ENDLESS.command(), strict: bool) {
        let program = program(&command.to_string());
        let findings = under_every_semantics(&program, &State::new(&program, strict), Tape::default(), 1500, &mut Unattended);
        prop_assert_ne!(agreement(&findings), Some(false));
        if findings.iter().any(|finding| finding.outcome.status() == "diverges") && !strict {
            prop_assert_eq!(Oracle::default().run(&command), Err(Failure::GaveUp));
        }
    }

    #[test]
    fn a_well_typed_program_without_division_is_never_stuck(command in Shape::SAFE.command()) {
        for semantics in Semantics::ALL {
            let (exe, start) = load(&command.to_string(), semantics);
            prop_assert_ne!(finish(&exe, start, 500).0.status(), "stuck");
        }
    }

    #[test]
    fn a_step_depends_on_the_configuration_alone(command in ENDLESS.command()) {
        // The rest of a run is the run of the command that is left, read afresh.
        let (exe, start) = load(&command.to_string(), Semantics::Sos);
        let run = straight_run(&exe, start, 30).0;
        for pair in run.windows(2) {
            let mut fresh = crate::testing::setup(&stack(&pair[0], &exe)[0], Semantics::Sos);
            fresh.start = pair[0].state.named_globals(exe.program()).map(|(name, value)| (name.to_owned(), value.clone())).collect();
            let (again, start) = fresh.load().unwrap();
            let next = straight_run(&again, start, 1).0.remove(1);
            prop_assert_eq!((next.last(), stack(&next, &again)), (pair[1].last(), stack(&pair[1], &exe)));
            prop_assert_eq!(sorted_globals(&next.state, again.program()), sorted_globals(&pair[1].state, exe.program()));
        }
    }

    #[test]
    fn an_approximant_is_defined_from_the_longest_loop_on(command in Shape::ANY.command()) {
        let (mut oracle, code) = (Oracle::default(), Code::new(program(&command.to_string())));
        if oracle.run(&command).is_ok() {
            let apply = |n| Denoted::new(&code).apply(State::new(&code.program, false), n, 10_000, &mut Unattended);
            prop_assert_eq!(apply(None).iterate, oracle.approximant);
            prop_assert_eq!(apply(Some(oracle.approximant)).outcome, Some(Outcome::Terminated));
            prop_assert!(oracle.approximant == 0 || apply(Some(oracle.approximant - 1)).outcome.is_none());
        }
    }
}

#[test]
fn a_broken_semantics_is_caught() {
    let text = "x := 3; if x > 0 then y := 1 else y := 2; while x do x := x - 1";
    // Each stands for a semantics with one wrong rule: branches swapped, a loop never entered, one never left.
    for broken in [
        text.replace("x > 0", "x <= 0"),
        text.replace("while x", "while 0"),
        text.replace("x - 1", "x"),
        text.replace("- 1", "/ 0"),
    ] {
        let honest = program(text);
        let start = State::new(&honest, false);
        let mut findings = under_every_semantics(&honest, &start, Tape::default(), 1000, &mut Unattended);
        assert_eq!(agreement(&findings), Some(true));
        let exe = Executable::new(program(&broken), Semantics::Sos, Default::default()).unwrap();
        findings[1] = Finding::of_run(&exe, start, &mut Tape::default(), 1000, &mut Unattended);
        assert_eq!(agreement(&findings), Some(false), "{broken}");
    }
}
