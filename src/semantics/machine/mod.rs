//! The abstract machine: `(c · C, ρ) → (c' · C', ρ')`.

mod extensions;
mod plan;
mod view;

pub use plan::Plan;
use plan::{Item, ItemId};

use super::{Executable, Rule, rules::machine as rule};
use crate::state::{Halt, State, Tape, Value};

/// The continuation, with its first command last.
#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    stack: Vec<ItemId>,
}

impl Machine {
    pub fn start(exe: &Executable, state: &mut State) -> Machine {
        state.locals.resize(exe.plan.held_slots(None), Value::Unset);
        Machine { stack: vec![exe.program().main.into()] }
    }

    pub fn top(&self) -> Option<ItemId> {
        self.stack.last().copied()
    }

    /// One transition. Each arm evaluates before it changes anything, so a stuck configuration stays whole.
    #[inline(always)]
    fn transition(&mut self, exe: &Executable, state: &mut State, tape: &mut Tape) -> Result<Rule, Halt> {
        let (code, command) = (&exe.code, self.top().ok_or(Halt::Finished)?);
        Ok(match exe.plan[command] {
            Item::Assign(x, e) => {
                state.set(x, code.value(e, state)?);
                self.replace_top([]);
                rule::ASSIGN
            }
            Item::Skip => {
                self.replace_top([]);
                rule::SKIP
            }
            Item::Seq(first, second) => {
                self.replace_top([first, second]);
                rule::SEQ
            }
            Item::If(test, yes, _) if code.holds(test, state)? => {
                self.replace_top([yes]);
                rule::IF_TRUE
            }
            Item::If(_, _, no) => {
                self.replace_top([no]);
                rule::IF_FALSE
            }
            Item::While(test, body) if code.holds(test, state)? => {
                self.replace_top([body, command]);
                rule::WHILE_TRUE
            }
            Item::While(..) => {
                self.replace_top([]);
                rule::WHILE_FALSE
            }
            Item::Extension(ref item) => self.extension(item, command, exe, state, tape)?,
        })
    }

    /// Turns `c · C` into `c₁ · … · cₙ · C`.
    #[inline(always)]
    fn replace_top<const N: usize>(&mut self, commands: [ItemId; N]) {
        match (commands.split_last(), self.stack.last_mut()) {
            (Some((&last, before)), Some(top)) => {
                *top = last;
                before.iter().rev().for_each(|&command| self.stack.push(command));
            }
            _ => drop(self.stack.pop()),
        }
    }
}
