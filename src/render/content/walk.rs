//! Goes through a stretch of a run with each configuration and the next in hand, for those who write it down.

use std::io;

use crate::{
    debugger::{Arrival, Timeline},
    semantics::{Configuration, Host, Outcome, Unobserved},
    state::Tape,
};

#[derive(Clone, Copy)]
pub struct Stretch {
    pub from: u64,
    pub to: u64,
    pub max_steps: u64,
    /// Nobody will come back, so the output need not be kept.
    pub once: bool,
}

pub struct Reached {
    pub step: u64,
    /// `None` if the run goes on.
    pub outcome: Option<Outcome>,
}

/// Gets a configuration, the next if there is one, and the outcome if the walk ends there for a reason.
type Visit<'a> = &'a mut dyn FnMut(&Configuration, Option<&Configuration>, Option<&Outcome>, &Tape) -> io::Result<()>;

/// The first visit is to the step before `from`, so that the transition into `from` is seen too.
pub fn walk(timeline: &mut Timeline, stretch: Stretch, host: &mut dyn Host, visit: Visit) -> io::Result<Reached> {
    let mut here = timeline.checkpoint(0).clone();
    let first = stretch.from.saturating_sub(1).min(stretch.max_steps);
    let mut interrupted = timeline.advance(&mut here, first, &mut Unobserved, host) == Arrival::Interrupted;
    let mut ahead = here.clone();
    loop {
        timeline.advance(&mut ahead, here.step + 1, &mut Unobserved, host);
        let next = Some(&ahead).filter(|ahead| ahead.step > here.step);
        let ended = timeline.end().filter(|&(end, _)| end <= here.step).map(|(_, outcome)| outcome);
        let out_of_steps = (here.step >= stretch.max_steps).then_some(Outcome::OutOfSteps(stretch.max_steps));
        let outcome = ended.or(out_of_steps).or(interrupted.then_some(Outcome::Interrupted));
        visit(&here, next, outcome.as_ref(), &timeline.tape)?;
        if outcome.is_some() || next.is_none() || here.step >= stretch.to {
            return Ok(Reached { step: here.step, outcome });
        }
        if stretch.once {
            timeline.tape.forget_output(here.state.printed);
        }
        timeline.advance(&mut here, ahead.step, &mut Unobserved, host);
        interrupted = !host.proceed(here.step, &here.state, &mut timeline.tape);
    }
}
