//! Runs one program under every semantics that can, each from its own rules, and sees whether they agree.

use super::{Executable, Host, Outcome, Run, Semantics, denotational::Denoted, require_core};
use crate::{
    state::{Code, State, Tape},
    syntax::Program,
};

pub struct Finding {
    pub semantics: &'static str,
    /// It has no steps, and counts assignments and loop turns in their place.
    pub is_denotation: bool,
    pub outcome: Outcome,
    pub reason: Option<String>,
    pub steps: u64,
    pub state: State,
    pub output: String,
}

impl Finding {
    /// Runs to the end. `tape` keeps the input that was read, for the next run.
    pub fn of_run(exe: &Executable, start: State, tape: &mut Tape, max_steps: u64, host: &mut dyn Host) -> Finding {
        let mut run = Run::new(exe, start, tape.rewound(), max_steps);
        let outcome = run.finish(host);
        let Run { config, tape: used, .. } = run;
        *tape = used.rewound();
        let (reason, output) = (outcome.reason(exe.program()), used.output(0, config.state.printed).to_owned());
        Finding {
            semantics: exe.semantics.name(),
            is_denotation: false,
            outcome,
            reason,
            steps: config.step,
            state: config.state,
            output,
        }
    }

    fn contradicts(&self, other: &Finding) -> bool {
        match (&self.outcome, &other.outcome) {
            (Outcome::Terminated, Outcome::Terminated) => {
                self.state.globals != other.state.globals
                    || self.state.heap != other.state.heap
                    || self.output != other.output
            }
            (Outcome::Stuck(_), Outcome::Stuck(_)) => self.output != other.output,
            (mine, theirs) => mine.is_decided() && theirs.is_decided() && mine.status() != theirs.status(),
        }
    }
}

pub fn under_every_semantics(
    program: &Program,
    start: &State,
    mut tape: Tape,
    max_steps: u64,
    host: &mut dyn Host,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    for exe in Semantics::ALL
        .into_iter()
        .filter_map(|semantics| Executable::new(program.clone(), semantics, Default::default()).ok())
    {
        findings.push(Finding::of_run(&exe, start.clone(), &mut tape, max_steps, host));
    }
    if require_core(program, "").is_ok() {
        let code = Code::new(program.clone());
        let denotation = Denoted::new(&code).apply(start.clone(), None, max_steps, host);
        let outcome = denotation.outcome.unwrap_or(Outcome::OutOfSteps(max_steps));
        let reason = denotational_reason(&outcome, program);
        findings.push(Finding {
            semantics: "denotational",
            is_denotation: true,
            outcome,
            reason,
            steps: denotation.work,
            state: denotation.state,
            output: String::new(),
        });
    }
    findings
}

/// A denotation has no configurations, and counts its cycle in turns.
pub fn denotational_reason(outcome: &Outcome, program: &Program) -> Option<String> {
    match outcome {
        Outcome::Diverges { .. } => {
            Some("a loop comes back to the same environment, so every approximant is undefined".to_owned())
        }
        other => other.reason(program),
    }
}

/// `None` if nothing differs, but some run met a limit.
pub fn agreement(findings: &[Finding]) -> Option<bool> {
    if findings.iter().any(|one| findings.iter().any(|other| one.contradicts(other))) {
        return Some(false);
    }
    findings.iter().all(|finding| finding.outcome.is_decided()).then_some(true)
}
