//! Looks for a start on which two programs differ. Finding none proves nothing.

use super::starts::{Start, apply};
use crate::{
    semantics::{Executable, Host, Outcome, compare::Finding},
    state::{State, Tape, Value},
};

/// A program, and its state before any start value is put in.
pub type Side<'a> = (&'a Executable, &'a State);

pub enum Difference {
    Outcome,
    Output,
    Variable(String),
}

pub struct Witness {
    pub start: Start,
    pub findings: [Finding; 2],
    pub difference: Difference,
}

#[derive(Default)]
pub struct Search {
    pub tried: u64,
    /// How many starts met a limit, and the first of them.
    pub undecided: u64,
    pub first_undecided: Option<Start>,
    pub witness: Option<Box<Witness>>,
    pub interrupted: bool,
}

impl Search {
    pub fn agree(&self) -> Option<bool> {
        if self.witness.is_some() { Some(false) } else { (self.undecided == 0 && !self.interrupted).then_some(true) }
    }
}

/// Most differences show early, so every start gets a short run before any gets a long one.
const SHORT_RUN: u64 = 20_000;
/// After this many long runs have met the limit, the others are taken to meet it too.
const LONG_RUNS_IN_VAIN: u64 = 8;

pub fn search(
    sides: [Side; 2],
    starts: impl Iterator<Item = Start> + Clone,
    tape: &mut Tape,
    max_steps: u64,
    host: &mut dyn Host,
) -> Search {
    let mut search = Search::default();
    let mut postponed = Vec::new();
    for (limit, is_long) in [(max_steps.min(SHORT_RUN), false), (max_steps, true)] {
        for (index, start) in starts.clone().enumerate() {
            if is_long && postponed.binary_search(&index).is_err() {
                continue;
            }
            search.tried += u64::from(!is_long);
            if is_long && search.undecided >= LONG_RUNS_IN_VAIN {
                search.undecided += 1;
                continue;
            }
            let findings =
                sides.map(|(exe, base)| Finding::of_run(exe, apply(&start, exe.program(), base), tape, limit, host));
            if findings.iter().any(|finding| finding.outcome == Outcome::Interrupted)
                || !host.proceed(search.tried, sides[0].1, tape)
            {
                return Search { interrupted: true, ..search };
            } else if let Some(difference) = difference(sides, &findings, &start) {
                return Search { witness: Some(Box::new(Witness { start, findings, difference })), ..search };
            } else if findings.iter().all(|finding| finding.outcome.is_decided()) {
                continue;
            } else if is_long {
                search.undecided += 1;
                search.first_undecided.get_or_insert(start);
            } else {
                postponed.push(index);
            }
        }
    }
    search
}

/// A variable that a program does not have keeps its start value.
pub fn final_value<'a>(name: &str, exe: &Executable, state: &'a State, start: &'a Start) -> &'a Value {
    let own = exe.program().global(name).map(|slot| &state.globals[slot as usize]);
    let value =
        own.or_else(|| start.iter().find(|(given, _)| given == name).map(|(_, value)| value)).unwrap_or(&Value::Unset);
    if state.strict { value } else { value.or_zero() }
}

fn difference(sides: [Side; 2], [first, second]: &[Finding; 2], start: &Start) -> Option<Difference> {
    let (shorter, longer) = if first.output.len() <= second.output.len() { (first, second) } else { (second, first) };
    let has_stopped = matches!(shorter.outcome, Outcome::Terminated | Outcome::Stuck(_));
    if first.outcome.is_decided() && second.outcome.is_decided() && first.outcome.status() != second.outcome.status() {
        return Some(Difference::Outcome);
    } else if !longer.output.starts_with(&shorter.output) || (has_stopped && longer.output.len() > shorter.output.len())
    {
        return Some(Difference::Output);
    } else if (&first.outcome, &second.outcome) != (&Outcome::Terminated, &Outcome::Terminated) {
        return None;
    }
    let mut names = sides.iter().flat_map(|(exe, _)| &exe.program().globals).map(|global| &global.name);
    let differs = |name: &&String| {
        let [a, b] = [(sides[0].0, first), (sides[1].0, second)]
            .map(|(exe, finding)| final_value(name, exe, &finding.state, start));
        !alike(a, &first.state, b, &second.state)
    };
    names.find(differs).map(|name| Difference::Variable(name.clone()))
}

/// Equal, but for the addresses of arrays.
fn alike(a: &Value, in_a: &State, b: &Value, in_b: &State) -> bool {
    let (mut seen, mut pending) = (std::collections::HashSet::new(), vec![(a, b)]);
    while let Some(pair) = pending.pop() {
        match pair {
            (&Value::Array(a), &Value::Array(b)) if in_a.heap.length(a) != in_b.heap.length(b) => return false,
            (&Value::Array(a), &Value::Array(b)) if seen.insert((a, b)) => {
                pending.extend(in_a.heap.items(a).zip(in_b.heap.items(b)))
            }
            (Value::Array(_), Value::Array(_)) => {}
            (Value::List(a), Value::List(b)) if a.len() == b.len() => pending.extend(a.iter().zip(b.iter())),
            (a, b) if a != b => return false,
            _ => {}
        }
    }
    true
}
