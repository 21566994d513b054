//! The abstract machine: `(c · C, ρ) → (c' · C', ρ')`.

mod extensions;
mod plan;
mod planner;
mod stack;
mod view;

pub use plan::Plan;
use plan::{Item, ItemId};
use stack::Stack;

use super::{Executable, RuleId, rules::machine as rule};
use crate::state::{Halt, State, Tape, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    stack: Stack,
}

impl Machine {
    pub fn start(exe: &Executable, state: &mut State) -> Machine {
        state.locals.resize(exe.plan.held_slots(None), Value::Unset);
        Machine { stack: Stack::of(exe.program().main.into()) }
    }

    pub fn top(&self) -> Option<ItemId> {
        self.stack.get(self.stack.len().checked_sub(1)?)
    }

    /// One transition. Each arm evaluates before it changes anything, so a stuck configuration stays whole.
    #[inline(always)]
    fn transition(&mut self, exe: &Executable, state: &mut State, tape: &mut Tape) -> Result<RuleId, Halt> {
        let (code, command) = (&exe.code, self.stack.top());
        Ok(match *exe.plan.get(command).ok_or(Halt::Finished)? {
            Item::Assign(ref x, ref e) => {
                code.assign(x, e, state)?;
                self.stack.replace_top(&[]);
                rule::ASSIGN
            }
            Item::Skip => {
                self.stack.replace_top(&[]);
                rule::SKIP
            }
            Item::Seq(first, second) => {
                self.stack.replace_top(&[first, second]);
                rule::SEQ
            }
            Item::If(ref test, yes, _) if code.holds(test, state)? => {
                self.stack.replace_top(&[yes]);
                rule::IF_TRUE
            }
            Item::If(_, _, no) => {
                self.stack.replace_top(&[no]);
                rule::IF_FALSE
            }
            Item::While(ref test, body) if code.holds(test, state)? => {
                self.stack.replace_top(&[body, command]);
                rule::WHILE_TRUE
            }
            Item::While(..) => {
                self.stack.replace_top(&[]);
                rule::WHILE_FALSE
            }
            Item::Extension(ref item) => self.extension(item, command, exe, state, tape)?,
        })
    }
}
