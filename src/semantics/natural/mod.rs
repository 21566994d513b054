//! Big-step semantics, with an explicit stack of the judgements that are still to be derived.
//!
//! One step takes one rule of the tree. Between two steps come silent moves: opening a judgement whose rule depends
//! on its premises, and concluding one whose rule was taken earlier. A last premise takes the place of its
//! conclusion on the stack, so a loop runs in constant memory. The values of finished premises lie on top of
//! `State::locals`.

mod commands;
mod expressions;
mod silent;
mod view;

pub use view::Subject;

use super::{
    Executable, RuleId,
    rules::{natural, pascal},
};
use crate::{
    state::{EndedCall, Halt, State, Tape, Value},
    syntax::{CommandId, ExprId, Language},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame {
    // Judgements still to be opened. `at` is where the values that they are about lie.
    Program,
    Run(CommandId),
    /// Pseudo-Pascal's `begin i; while c do i end`.
    Again(CommandId),
    Turn {
        command: CommandId,
        at: u32,
    },
    Catch {
        command: CommandId,
        at: u32,
    },
    Write {
        command: CommandId,
        at: u32,
    },
    Eval(ExprId),
    Condition(ExprId),
    /// A call on the values of its arguments. It is a judgement of its own only in Pseudo-Pascal.
    Invoke {
        call: ExprId,
        role: CallAs,
        at: u32,
    },

    // Open judgements, whose rule is taken when their premises so far are derived.
    Act(CommandId),
    Allocate(ExprId),
    Decide(ExprId),

    // Judgements whose rule has been taken, and which only wait for their premises.
    Apply(ExprId),
    Leave {
        call: ExprId,
        role: CallAs,
    },
    Handler {
        command: CommandId,
        at: u32,
    },
}

/// Only an operand has to give a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CallAs {
    Operand,
    Command,
}

/// How a command ends when it does not simply end.
#[derive(Clone, Debug, PartialEq)]
pub enum Abrupt {
    Return(Option<Value>),
    Throw(Value),
}

/// Is told how the tree grows. A run that needs no tree tells `()`.
pub trait Sink {
    /// A judgement is opened at this height of the stack.
    fn open(&mut self, _subject: impl FnOnce() -> Subject, _height: usize, _state: &State) {}

    /// The innermost open judgement gets its rule.
    fn take(&mut self, _rule: RuleId, _state: &State) {}

    /// The judgements above this height are concluded.
    fn conclude(&mut self, _height: usize, _state: &State, _abrupt: Option<&Abrupt>) {}
}

impl Sink for () {}

#[derive(Clone, Debug)]
pub struct Natural {
    stack: Vec<Frame>,
    abrupt: Option<Abrupt>,
    /// Expressions without effects have derivations too.
    detailed: bool,
    floor: usize,
    /// The command that the last silent moves opened or came to, and its height.
    opened: Option<(CommandId, usize)>,
    ended_calls: Vec<EndedCall>,
}

impl PartialEq for Natural {
    fn eq(&self, other: &Natural) -> bool {
        self.stack == other.stack && self.abrupt == other.abrupt
    }
}

/// What one move works with.
struct Deriving<'a> {
    control: &'a mut Natural,
    exe: &'a Executable,
    state: &'a mut State,
    pascal: bool,
}

impl Natural {
    /// Starts on the program, or on one expression.
    pub fn start(
        exe: &Executable,
        state: &mut State,
        expr: Option<ExprId>,
        detailed: bool,
        sink: &mut impl Sink,
    ) -> Natural {
        let pascal = exe.program().language == Language::Pascal;
        let goal = expr.map_or(if pascal { Frame::Program } else { Frame::Run(exe.program().main) }, Frame::Eval);
        let mut natural = Natural {
            stack: vec![goal],
            abrupt: None,
            detailed: detailed || pascal,
            floor: 1,
            opened: None,
            ended_calls: Vec::new(),
        };
        Deriving { control: &mut natural, exe, state, pascal }.settle(sink);
        natural
    }

    pub fn top(&self) -> Option<Frame> {
        self.stack.last().copied()
    }

    /// Takes the next rule, and then makes every silent move that follows.
    pub fn derive(
        &mut self,
        exe: &Executable,
        state: &mut State,
        tape: &mut Tape,
        sink: &mut impl Sink,
    ) -> Result<RuleId, Halt> {
        let mut next = Deriving { control: self, exe, state, pascal: exe.program().language == Language::Pascal };
        let rule = next.take_rule(tape)?;
        sink.take(rule, next.state);
        (next.control.floor, next.control.opened) = (usize::MAX, None);
        next.control.ended_calls.clear();
        next.settle(sink);
        Ok(rule)
    }
}

impl Deriving<'_> {
    fn take_rule(&mut self, tape: &mut Tape) -> Result<RuleId, Halt> {
        // A silent move that is still to be made is one that failed: this is where its fault comes out.
        while self.silent()? == silent::Silent::Made {}
        let top = self.control.top().ok_or(Halt::Finished)?;
        match top {
            _ if self.control.abrupt.is_some() => Ok(self.replace([], natural::PROPAGATE)),
            Frame::Program => Ok(self.replace([Frame::Run(self.exe.program().main)], pascal::PROGRAM)),
            Frame::Run(id) => self.command(id, false, tape),
            Frame::Act(id) | Frame::Turn { command: id, .. } => self.command(id, true, tape),
            Frame::Again(id) => {
                let body = self.exe.program()[id].parts()[0];
                Ok(self.replace([Frame::Run(body), Frame::Run(id)], pascal::SEQ))
            }
            Frame::Catch { command, .. } => Ok(self.catch(command)),
            Frame::Write { command, .. } => self.write(command, tape),
            Frame::Eval(id) => self.expression(id, tape),
            Frame::Condition(id) => Ok(self.condition(id)),
            Frame::Invoke { call, role, at } => self.invoke(call, role, at as usize, tape),
            Frame::Allocate(id) => self.allocate(id),
            Frame::Decide(id) => self.decide(id),
            Frame::Apply(_) | Frame::Leave { .. } | Frame::Handler { .. } => Err(Halt::Finished),
        }
    }

    /// Replaces the top of the stack by frames, given in the order in which they are derived.
    #[inline]
    fn replace<T>(&mut self, frames: impl IntoIterator<Item = Frame, IntoIter: DoubleEndedIterator>, result: T) -> T {
        self.control.stack.pop();
        self.control.stack.extend(frames.into_iter().rev());
        result
    }

    /// Derives each operand, and then comes to `then`.
    fn premises<T>(&mut self, operands: Vec<ExprId>, then: Frame, result: T) -> T {
        self.replace(operands.into_iter().map(Frame::Eval).chain([then]), result)
    }

    /// Where the next value of a premise will lie.
    fn here(&self) -> u32 {
        self.state.locals.len() as u32
    }

    /// The values of the last `N` premises.
    fn values<const N: usize>(&self) -> [Value; N] {
        let first = self.state.locals.len() - N;
        std::array::from_fn(|index| self.state.locals[first + index].clone())
    }

    fn drop_values(&mut self, count: usize) {
        self.state.locals.truncate(self.state.locals.len() - count);
    }

    /// Concludes the judgement on top with a value, in the place of those of its premises.
    fn give<T>(&mut self, premises: usize, value: Value, result: T) -> T {
        self.drop_values(premises);
        self.state.locals.push(value);
        self.replace([], result)
    }

    fn either(&self, in_imp: RuleId, in_pascal: RuleId) -> RuleId {
        if self.pascal { in_pascal } else { in_imp }
    }
}
