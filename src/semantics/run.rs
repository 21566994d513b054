//! Running to the end: how a run comes out, and the proof that it never does.

use std::rc::Rc;

use super::{Configuration, Executable, Observer, Pause, Transition};
use crate::{
    state::{Abandoned, Fault, Halt, Limit, State, Tape},
    syntax::Program,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Terminated,
    Stuck(Fault),
    Diverges {
        cycle: u64,
    },
    /// A configuration has come back on a path with choices, so other choices may still end the run.
    Circles {
        cycle: u64,
    },
    Abandoned(Rc<Abandoned>),
    Limit(Limit),
    OutOfSteps(u64),
    Interrupted,
}

impl Outcome {
    /// `None` for a run that only waits for input.
    pub fn of(halt: Halt) -> Option<Outcome> {
        match halt {
            Halt::Finished => Some(Outcome::Terminated),
            Halt::Stuck(fault) => Some(Outcome::Stuck(*fault)),
            Halt::Limit(limit) => Some(Outcome::Limit(limit)),
            Halt::Abandoned(why) => Some(Outcome::Abandoned(why)),
            Halt::NeedsInput => None,
        }
    }

    pub fn status(&self) -> &'static str {
        match self {
            Outcome::Terminated => "terminated",
            Outcome::Stuck(_) => "stuck",
            _ if self.diverges() => "diverges",
            _ => "limit",
        }
    }

    pub fn diverges(&self) -> bool {
        match self {
            Outcome::Abandoned(why) => matches!(**why, Abandoned::Circular(_)),
            other => other.cycle().is_some(),
        }
    }

    pub fn cycle(&self) -> Option<u64> {
        if let Outcome::Diverges { cycle } | Outcome::Circles { cycle } = self { Some(*cycle) } else { None }
    }

    /// Whether it is known how the run would end.
    pub fn is_decided(&self) -> bool {
        matches!(self, Outcome::Terminated | Outcome::Stuck(_)) || self.diverges()
    }

    pub fn reason(&self, program: &Program) -> Option<String> {
        Some(match self {
            Outcome::Terminated => return None,
            Outcome::Stuck(fault) => fault.describe(program),
            Outcome::Diverges { cycle: 1 } => "the same configuration comes back at every step".to_owned(),
            Outcome::Diverges { cycle } => format!("the same configuration comes back every {cycle} steps"),
            Outcome::Circles { cycle } => format!(
                "{}, on a path with choices. So this path can go on for ever; other choices may end the run",
                Outcome::Diverges { cycle: *cycle }.reason(program)?
            ),
            Outcome::Abandoned(why) => why.to_string(),
            Outcome::Limit(limit) => limit.to_string(),
            Outcome::OutOfSteps(limit) => format!("the limit of {limit} steps was reached; `--max-steps` raises it"),
            Outcome::Interrupted => "the run was interrupted".to_owned(),
        })
    }
}

/// Whoever waits for a run. This is how I/O stays out of the semantics.
pub trait Host {
    /// Called between slices. `false` interrupts the run.
    fn proceed(&mut self, _step: u64, _state: &State, _tape: &mut Tape) -> bool {
        true
    }

    /// Adds input to the tape or closes it. `false` if that has to wait.
    fn supply(&mut self, tape: &mut Tape) -> bool {
        tape.close_input();
        true
    }
}

/// No input, no progress and no interruption.
pub struct Unattended;

impl Host for Unattended {}

/// Brent's method: keeps the configurations at steps 0, 1, 2, 4, 8, … and looks for each to come back.
#[derive(Clone, Debug, Default)]
pub struct CycleFinder {
    origin: u64,
    /// Every step up to here has been dealt with.
    searched: u64,
    /// The last of those steps, and its configuration for as long as that is compared with.
    milestone: Option<u64>,
    kept: Option<Configuration>,
    pub found: Option<Cycle>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    /// The step at which the repeat was noticed.
    pub noticed: u64,
    pub length: u64,
    has_choices: bool,
}

impl Cycle {
    pub fn outcome(self) -> Outcome {
        if self.has_choices {
            Outcome::Circles { cycle: self.length }
        } else {
            Outcome::Diverges { cycle: self.length }
        }
    }
}

impl CycleFinder {
    /// Comparing makes a step several times dearer, so a long run compares only this share of its steps.
    const SHARE: u64 = 128;
    const ALWAYS_COMPARED: u64 = 1 << 17;

    /// Looks only from `origin` on: before the last edit, a repeat proves nothing.
    pub fn starting_at(origin: u64) -> CycleFinder {
        CycleFinder { origin, searched: origin, ..CycleFinder::default() }
    }

    /// `Configuration::advance`, with an eye on repeats. Where one is noticed does not depend on the slices.
    pub fn advance(
        &mut self,
        config: &mut Configuration,
        exe: &Executable,
        tape: &mut Tape,
        until: u64,
        observer: &mut impl Observer,
    ) -> Pause {
        if self.found.is_some() {
            return config.advance(exe, tape, until, observer);
        }
        if config.step < self.searched {
            return config.advance(exe, tape, until.min(self.searched), observer);
        }
        let span = |milestone: u64| (milestone - self.origin).max(1);
        self.milestone.take_if(|&mut milestone| config.step >= milestone + span(milestone));
        let milestone = *self.milestone.get_or_insert_with(|| self.kept.insert(config.clone()).step);
        let span = span(milestone);
        let window_end = milestone + (span / Self::SHARE).max(Self::ALWAYS_COMPARED).min(span);
        self.kept.take_if(|_| config.step >= window_end);
        let mut pause = Pause::Slice;
        if let Some(kept) = &self.kept {
            let tired = config.clock() + (1 << 14);
            while pause == Pause::Slice && config.step < until.min(window_end) && config.clock() < tired {
                let before = config.step;
                pause = config.advance(exe, tape, before + 1, observer);
                if config.step > before && config.repeats(kept) {
                    let has_choices = config.choices_made() > 0;
                    self.found = Some(Cycle { noticed: config.step, length: config.step - kept.step, has_choices });
                    break;
                }
            }
        } else {
            pause = config.advance(exe, tape, until.min(milestone + span), observer);
        }
        self.searched = config.step;
        pause
    }
}

/// A run that only goes forward, and keeps no history.
pub struct Run<'a> {
    pub exe: &'a Executable,
    pub config: Configuration,
    pub tape: Tape,
    finder: CycleFinder,
    max_steps: u64,
}

impl<'a> Run<'a> {
    pub fn new(exe: &'a Executable, start: State, tape: Tape, max_steps: u64) -> Run<'a> {
        Run { exe, config: Configuration::start(exe, start), tape, finder: CycleFinder::default(), max_steps }
    }

    /// Goes on to the step `until`. `None` if it got there, or the observer stopped it.
    pub fn go(&mut self, until: u64, observer: &mut impl Observer, host: &mut dyn Host) -> Option<Outcome> {
        while self.config.step < until {
            if let Some(cycle) = self.finder.found {
                return Some(cycle.outcome());
            }
            if self.config.step >= self.max_steps {
                self.config.show(observer);
                let halt = self.peek(host).err().and_then(Outcome::of);
                return Some(halt.unwrap_or(Outcome::OutOfSteps(self.max_steps)));
            }
            match self.finder.advance(&mut self.config, self.exe, &mut self.tape, until.min(self.max_steps), observer) {
                Pause::Observed => return None,
                Pause::Halted(Halt::NeedsInput)
                    if host.proceed(self.config.step, &self.config.state, &mut self.tape)
                        && host.supply(&mut self.tape) => {}
                Pause::Halted(halt) => return Some(Outcome::of(halt).unwrap_or(Outcome::Interrupted)),
                Pause::Slice
                    if self.config.step >= until
                        || host.proceed(self.config.step, &self.config.state, &mut self.tape) => {}
                Pause::Slice => return Some(Outcome::Interrupted),
            }
        }
        None
    }

    pub fn finish(&mut self, host: &mut dyn Host) -> Outcome {
        self.go(u64::MAX, &mut super::Unobserved, host).unwrap_or(Outcome::OutOfSteps(u64::MAX))
    }

    /// The next transition, which is not taken.
    fn peek(&mut self, host: &mut dyn Host) -> Result<Transition<'static>, Halt> {
        loop {
            match self.config.peek(self.exe, &mut self.tape) {
                Err(Halt::NeedsInput) if host.supply(&mut self.tape) => {}
                next => return next,
            }
        }
    }
}
