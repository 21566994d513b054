//! A configuration under any semantics, and the one loop that steps it.

use super::{
    Control, Executable, Level, Rule, Semantics, Spelling, Transition, machine::Machine, natural::Natural,
    rules::MAX_RULES, structural::Structural, tree::Tree,
};
use crate::state::{Halt, State, Tape};

#[derive(Clone, Debug, PartialEq)]
enum AnyControl {
    Machine(Machine),
    Structural(Structural),
    Natural(Natural),
}

#[derive(Clone, Debug)]
pub struct Configuration {
    pub state: State,
    control: AnyControl,
    pub step: u64,
    /// The transition that led here.
    pub last: Option<Transition>,
    counts: [u64; MAX_RULES],
}

/// Looks at a run as it goes, and may stop it. Each kind gets a copy of the loop, so looking at nothing is free.
pub trait Observer {
    /// Sees each configuration just before its step is tried. `true` stops the run there.
    #[inline(always)]
    fn before(&mut self, _step: u64, _state: &State, _control: &impl Control) -> bool {
        false
    }

    /// Sees the transition that left `_step`. `true` stops the run after it.
    #[inline(always)]
    fn after(&mut self, _step: u64, _transition: Transition) -> bool {
        false
    }

    /// The state was changed by something other than a step.
    fn edited(&mut self) {}
}

pub struct Unobserved;

impl Observer for Unobserved {}

/// For searches in which the speed of one step matters little: they all share one copy of the loop.
pub struct Looking<'a>(pub &'a mut dyn FnMut(u64, &State, &dyn Control) -> bool);

impl Observer for Looking<'_> {
    fn before(&mut self, step: u64, state: &State, control: &impl Control) -> bool {
        self.0(step, state, control)
    }
}

/// Why the loop ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Pause {
    /// It came to the step that was asked for, or did the work of one slice.
    Slice,
    Observed,
    Halted(Halt),
}

/// The work of a slice, in plain steps: about a millisecond.
const SLICE: u64 = 1 << 18;

impl Configuration {
    pub fn start(exe: &Executable, mut state: State) -> Configuration {
        let control = match exe.semantics {
            Semantics::Machine => AnyControl::Machine(Machine::start(exe, &mut state)),
            Semantics::Natural => AnyControl::Natural(Natural::start(exe, &mut state, None, false, &mut ())),
            _ => AnyControl::Structural(Structural::start(exe)),
        };
        Configuration { state, control, step: 0, last: None, counts: [0; MAX_RULES] }
    }

    pub fn control(&self) -> &dyn Control {
        match &self.control {
            AnyControl::Machine(control) => control,
            AnyControl::Structural(control) => control,
            AnyControl::Natural(control) => control,
        }
    }

    /// Steps toward `until` for at most one slice.
    pub fn advance(&mut self, exe: &Executable, tape: &mut Tape, until: u64, observer: &mut impl Observer) -> Pause {
        let Configuration { state, control, step, last, counts } = self;
        let progress = Progress { step, last, counts, until };
        match control {
            AnyControl::Machine(control) => drive(control, exe, state, tape, progress, observer),
            AnyControl::Structural(control) => drive(control, exe, state, tape, progress, observer),
            AnyControl::Natural(control) => drive(control, exe, state, tape, progress, observer),
        }
    }

    /// Shows this configuration to an observer, without stepping.
    pub fn show(&self, observer: &mut impl Observer) -> bool {
        match &self.control {
            AnyControl::Machine(control) => observer.before(self.step, &self.state, control),
            AnyControl::Structural(control) => observer.before(self.step, &self.state, control),
            AnyControl::Natural(control) => observer.before(self.step, &self.state, control),
        }
    }

    pub fn step_once(&mut self, exe: &Executable, tape: &mut Tape) -> Result<Transition, Halt> {
        match self.advance(exe, tape, self.step + 1, &mut Unobserved) {
            Pause::Halted(halt) => Err(halt),
            _ => self.last.ok_or(Halt::Finished),
        }
    }

    /// What the next step would be.
    pub fn peek(&self, exe: &Executable, tape: &mut Tape) -> Result<Transition, Halt> {
        self.clone().step_once(exe, tape)
    }

    /// Under `natural`: takes a step and lets `tree` grow by it.
    pub(super) fn step_into(&mut self, exe: &Executable, tape: &mut Tape, tree: &mut Tree) -> Result<(), Halt> {
        let AnyControl::Natural(control) = &mut self.control else { return Err(Halt::Finished) };
        self.last = Some(control.derive(exe, &mut self.state, tape, tree)?.into());
        self.step += 1;
        Ok(())
    }

    pub(super) fn of_natural(control: Natural, state: State) -> Configuration {
        Configuration { state, control: AnyControl::Natural(control), step: 0, last: None, counts: [0; MAX_RULES] }
    }

    /// Under a structural semantics: the derivation of the step from here to `next`, from its conclusion up.
    pub fn derivation(&self, next: &Configuration, exe: &Executable, spelling: Spelling) -> Vec<Level> {
        match (&self.control, &next.control, next.last) {
            (AnyControl::Structural(before), AnyControl::Structural(after), Some(last)) => {
                before.derivation(after, last, exe, spelling)
            }
            _ => Vec::new(),
        }
    }

    /// How often a rule has fired up to here.
    pub fn count(&self, rule: Rule) -> u64 {
        self.counts[rule.index()]
    }

    pub fn assignments(&self, exe: &Executable) -> u64 {
        exe.table().rules().filter(|rule| rule.info().assigns).map(|rule| self.count(rule)).sum()
    }

    /// Steps and other work so far, in plain steps.
    pub fn clock(&self) -> u64 {
        self.step + self.state.meter.effort()
    }

    pub fn repeats(&self, other: &Configuration) -> bool {
        // The top of the stack nearly always differs, and comparing it costs the same at any depth.
        let top = |config: &Configuration| match &config.control {
            AnyControl::Machine(control) => (control.height(), control.top(), None, None),
            AnyControl::Structural(control) => (control.height(), None, control.top(), None),
            AnyControl::Natural(control) => (control.height(), None, None, control.top()),
        };
        top(self) == top(other) && self.state.repeats(&other.state) && self.control == other.control
    }

    /// The memory that keeping this configuration costs, when `other` is kept too.
    pub fn bytes_beyond(&self, other: &Configuration) -> u64 {
        const FRAME_BYTES: usize = 12;
        const ALLOCATIONS: usize = 128;
        (size_of::<Configuration>() + ALLOCATIONS + self.control().height() * FRAME_BYTES) as u64
            + self.state.bytes_beyond(&other.state)
    }
}

struct Progress<'a> {
    step: &'a mut u64,
    last: &'a mut Option<Transition>,
    counts: &'a mut [u64; MAX_RULES],
    until: u64,
}

#[inline(never)]
fn drive(
    control: &mut impl Control,
    exe: &Executable,
    state: &mut State,
    tape: &mut Tape,
    progress: Progress,
    observer: &mut impl Observer,
) -> Pause {
    let (first, counts) = (*progress.step, progress.counts);
    let (mut step, mut last) = (first, Transition::from(super::rules::machine::SKIP));
    state.meter.allow(progress.until.min(first.saturating_add(SLICE)), SLICE);
    let pause = loop {
        if step >= state.meter.deadline() {
            break Pause::Slice;
        }
        if observer.before(step, state, control) {
            break Pause::Observed;
        }
        last = match control.step(exe, state, tape) {
            Ok(transition) => transition,
            Err(halt) => break Pause::Halted(halt),
        };
        last.for_each_rule(|rule, times| counts[rule.index()] += u64::from(times));
        step += 1;
        if observer.after(step - 1, last) {
            break Pause::Observed;
        }
    };
    if step > first {
        (*progress.step, *progress.last) = (step, Some(last));
    }
    pause
}
