//! Starting the run again under another semantics or with another text, and keeping what still makes sense.

use std::rc::Rc;

use super::{Debugger, Reply, Setup, Spec, breakpoints::Breakpoint, counted, query::Query, timeline::Arrival};
use crate::{
    semantics::{Host, Observer, Semantics, Transition},
    syntax::{Diagnostic, Source},
};

/// Stops a run after so many more assignments.
struct AssignmentsLeft(u64);

impl Observer for AssignmentsLeft {
    fn after(&mut self, _: u64, transition: Transition) -> bool {
        self.0 -= u64::from(transition.rule.info().assigns);
        self.0 == 0
    }
}

impl Debugger {
    /// A debugger at step 0 with the same input, displays and breakpoints, and how many of those it has to drop.
    pub(super) fn successor(
        &self,
        setup: Setup,
        carry: impl Fn(&Spec) -> Option<Spec>,
    ) -> Result<(Debugger, usize), Vec<Diagnostic>> {
        let mut next = Debugger::new(setup, self.timeline.tape.rewound())?;
        let (exe, source) = (&next.timeline.exe, &next.setup.source);
        let carried = |old: &Breakpoint| Breakpoint::new(old.id, carry(&old.spec)?, exe, source).ok();
        next.breakpoints = self.breakpoints.iter().filter_map(carried).collect();
        next.displays = self.displays.iter().filter_map(|display| Query::new(&display.text, exe).ok()).collect();
        next.last_id = self.last_id;
        let dropped = self.breakpoints.len() - next.breakpoints.len();
        Ok((next, dropped))
    }

    fn what_was_dropped(&self, breakpoints: usize, kind: &str) -> String {
        let if_any = |count: usize, noun: &str| (count > 0).then(|| counted(count as u64, noun));
        let dropped = [if_any(self.timeline.edits().len(), "edit"), if_any(breakpoints, kind)];
        let dropped: Vec<String> = dropped.into_iter().flatten().collect();
        if dropped.is_empty() { String::new() } else { format!("; dropped {}", dropped.join(" and ")) }
    }

    pub(super) fn switch(&mut self, semantics: Semantics, host: &mut dyn Host) -> Result<Reply, Diagnostic> {
        if semantics == self.setup.semantics {
            return Ok(Reply::Notice(format!("the semantics is `{}` already", semantics.name())));
        }
        let carry = |spec: &Spec| (!matches!(spec, Spec::Rule { .. })).then(|| spec.clone());
        let (mut next, dropped) =
            self.successor(Setup { semantics, ..self.setup.clone() }, carry).map_err(|mut errors| errors.remove(0))?;
        let assignments = self.here.assignments(&self.timeline.exe);
        let mut left = AssignmentsLeft(assignments);
        // Without its edits the run may never make as many.
        let until = self.here.step.saturating_mul(8).saturating_add(1 << 16);
        if assignments > 0
            && next.timeline.advance_past_cycle(&mut next.here, until, &mut left, host) == Arrival::Interrupted
        {
            return Ok(Reply::Interrupted);
        }
        let dropped = self.what_was_dropped(dropped, "rule breakpoint");
        *self = next;
        Ok(Reply::Notice(format!(
            "now under `{}`, just after the same {}{dropped}",
            semantics.name(),
            counted(assignments, "assignment")
        )))
    }

    /// Takes a new text of the program, and goes to the same step of its run. On an error nothing changes.
    pub fn reload(&mut self, source: Source, host: &mut dyn Host) -> Result<Reply, Vec<Diagnostic>> {
        let source = Rc::new(source);
        let carry = |spec: &Spec| {
            Some(match spec.clone() {
                Spec::Line { line, condition } => {
                    Spec::Line { line: moved(line, &self.setup.source, &source), condition }
                }
                other => other,
            })
        };
        let (mut next, dropped) = self.successor(Setup { source: Rc::clone(&source), ..self.setup.clone() }, carry)?;
        let interrupted = next.goto(self.here.step, host).is_err();
        let notice = format!("reloaded {}{}", source.name(), self.what_was_dropped(dropped, "breakpoint"));
        *self = next;
        Ok(if interrupted { Reply::Interrupted } else { Reply::Notice(notice) })
    }
}

/// Where a line is in the new text: the nearest with the same words, or else the one with the same number.
fn moved(line: usize, old: &Source, new: &Source) -> usize {
    let words = old.slice(old.line(line)).trim();
    let same = (1..=new.line_count()).filter(|&other| new.slice(new.line(other)).trim() == words);
    same.min_by_key(|other| other.abs_diff(line)).unwrap_or(line)
}
