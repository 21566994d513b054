//! Which loops and calls the cursor is in, and where commands began: what `finish` and the reverse moves aim at.

use std::rc::Rc;

use super::{Debugger, timeline::Interrupted};
use crate::{
    semantics::{Control, Executable, Host, Looking},
    state::State,
    syntax::CommandId,
};

/// A loop or a call that has begun. It has ended when the continuation is below `height`.
#[derive(Clone, Copy)]
pub struct Enclosing {
    pub height: usize,
    /// `None` for a call.
    command: Option<CommandId>,
}

struct Begun {
    height: usize,
    command: Option<CommandId>,
    step: u64,
}

/// The phrases other than sequences that have begun and not ended, outermost first.
#[derive(Default)]
struct Nesting {
    open: Vec<Begun>,
    /// Where the outermost of those that the last step ended had begun.
    ended: Option<u64>,
}

/// Under `rewrite` a run ends with a `skip` still there, and all that was begun has ended too.
fn floor(control: &dyn Control, exe: &Executable) -> usize {
    if control.is_final(exe) { 0 } else { control.floor() }
}

impl Nesting {
    fn see(&mut self, step: u64, control: &dyn Control, exe: &Executable) {
        self.ended = None;
        while let Some(begun) = self.open.pop_if(|begun| begun.height > floor(control, exe)) {
            self.ended = Some(begun.step);
        }
        let starting = control.starting(exe);
        if starting.is_none() && control.splits_sequence(exe) {
            return;
        }
        let (command, height) = starting.map_or((None, control.height()), |(command, height)| (Some(command), height));
        let goes_on = |begun: &Begun| begun.height == height && (command.is_none() || begun.command == command);
        if !self.open.last().is_some_and(goes_on) {
            self.open.push(Begun { height, command, step });
        }
    }
}

impl Debugger {
    /// From the innermost out, as far as the current call.
    pub(super) fn enclosing(&self) -> impl Iterator<Item = Enclosing> {
        let (exe, control) = (&*self.timeline.exe, self.here.control());
        let program = exe.program();
        let call =
            self.here.state.calls.last().map(|call| Enclosing { height: call.height as usize + 1, command: None });
        let running_loop = move |frame: usize| {
            let id = control.origin(exe, frame)?;
            let span = program.command_span(id);
            // A loop that waits under an earlier command has not begun.
            let inside = control.origin(exe, frame + 1).is_none_or(|above| {
                let above = program.command_span(above);
                span.start <= above.start && above.end <= span.end
            });
            let is_loop = exe.is_loop(id);
            // An effect of a loop's test lies on the loop, and is a piece of it.
            let is_lowest = frame.checked_sub(1).is_none_or(|below| control.origin(exe, below) != Some(id));
            (is_loop && inside && is_lowest).then_some(Enclosing { height: frame + 1, command: Some(id) })
        };
        (call.map_or(0, |call| call.height)..control.height()).rev().filter_map(running_loop).chain(call)
    }

    /// The last step before `before` that passes a test, or else step 0. Its floor is below `height`, if one is given.
    fn last_step_where(
        &mut self,
        before: u64,
        height: Option<usize>,
        test: &dyn Fn(&State, &dyn Control) -> bool,
        host: &mut dyn Host,
    ) -> Result<u64, Interrupted> {
        let found = self.timeline.search_back(before, height, host, |timeline, mut config, before, host| {
            let mut found = None;
            let mut look = |step, state: &State, control: &dyn Control| {
                if test(state, control) {
                    found = Some(step);
                }
                false
            };
            timeline.replay(&mut config, before, &mut Looking(&mut look), host)?;
            Ok(found)
        })?;
        Ok(found.unwrap_or(0))
    }

    /// The nesting at a step, true as far in as the outermost phrase at `height` that is `wanted`.
    fn nesting(
        &mut self,
        at: u64,
        height: usize,
        wanted: impl Fn(&Begun) -> bool,
        host: &mut dyn Host,
    ) -> Result<Nesting, Interrupted> {
        const STRIDE: u64 = 1 << 13;
        let from = self.last_step_where(at, Some(height), &|_, control| control.floor() < height, host)?;
        let (exe, mut config) = (Rc::clone(&self.timeline.exe), self.timeline.at(from, host)?);
        let mut nesting = Nesting::default();
        while config.step < at {
            let until = at.min(config.step + STRIDE);
            let mut look = |step, _: &State, control: &dyn Control| {
                nesting.see(step, control, &exe);
                false
            };
            self.timeline.replay(&mut config, until, &mut Looking(&mut look), host)?;
            // What happens inside the wanted phrase, or inside one that comes before it, does not matter.
            let outermost =
                nesting.open.iter().find(|begun| begun.height > height || (begun.height == height && wanted(begun)));
            let inside = outermost.map_or(until, |begun| self.timeline.floors.held_until(until, begun.height));
            let ahead = self.timeline.checkpoint(inside.min(at));
            if ahead.step > until {
                config = ahead.clone();
            }
            if until < at && !host.proceed(config.step, &config.state, &mut self.timeline.tape) {
                return Err(Interrupted);
            }
        }
        nesting.see(at, config.control(), &exe);
        Ok(nesting)
    }

    /// Where the command that has just ended began. If none has, the step before.
    pub(super) fn start_of_ended(&mut self, host: &mut dyn Host) -> Result<u64, Interrupted> {
        let exe = Rc::clone(&self.timeline.exe);
        let last = self.last_step_where(self.here.step, None, &|_, control| !control.splits_sequence(&exe), host)?;
        if self.here.step == 0 {
            return Ok(0);
        }
        let height = floor(self.timeline.at(last + 1, host)?.control(), &exe) + 1;
        Ok(self.nesting(last + 1, height, |_| true, host)?.ended.unwrap_or(last))
    }

    /// Where the innermost loop or call began, of those that began before this step.
    pub(super) fn start_of_enclosing(&mut self, host: &mut dyn Host) -> Result<u64, Interrupted> {
        let (step, depth) = (self.here.step, self.here.state.calls.len());
        for Enclosing { height, command } in self.enclosing().collect::<Vec<_>>() {
            if command.is_none() {
                // A call's body runs above the mark of its end.
                return self.last_step_where(step, Some(height + 1), &|state, _| state.calls.len() < depth, host);
            }
            let open = self.nesting(step, height, |begun| begun.command == command, host)?.open;
            let start = open.iter().find(|begun| (begun.height, begun.command) == (height, command));
            if let Some(begun) = start.filter(|begun| begun.step < step) {
                return Ok(begun.step);
            }
        }
        Ok(0)
    }
}
