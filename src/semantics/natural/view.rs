//! `natural` as the rest of the program sees it: the phrases that are still to be derived.

use super::{CallAs, Frame, Natural};
use crate::{
    semantics::{
        Control, Evaluation, Executable, Phrase, RuleId, Spelling,
        phrases::{HOLE, handler_text, turn_text},
    },
    state::{EndedCall, Halt, Site, State, Tape, Value},
    syntax::{Command, CommandId, Effect, Expr, ExprId, Program, Span},
};

/// What a judgement is about.
#[derive(Clone, Debug)]
pub enum Subject {
    Program,
    Phrase(Phrase),
    Expr(ExprId),
    /// The rest of a `for`, a handler or a `write`, with the values that it is given.
    CommandOn(CommandId, Box<[Value]>),
    /// A call on values, and whether it gives one.
    CallOn(ExprId, Box<[Value]>, bool),
}

impl Subject {
    pub fn has_value(&self) -> bool {
        matches!(self, Subject::Expr(_) | Subject::CallOn(_, _, true))
    }

    pub fn text(&self, program: &Program, spelling: Spelling) -> String {
        let printer = spelling.printer(program);
        let with_values = |operands: Vec<ExprId>, values: &[Value], id| {
            Some(
                values
                    .get(operands.iter().position(|&operand| operand == id)?)
                    .map_or(HOLE.to_owned(), |value| spelling.value(value)),
            )
        };
        match self {
            Subject::Program => format!("program {}.", printer.command(program.main)),
            Subject::Phrase(phrase) => phrase.text(program, printer),
            Subject::Expr(id) => printer.expr(*id),
            Subject::CommandOn(id, values) => match program[*id] {
                Command::Try { .. } => handler_text(program, *id, values.first(), spelling),
                Command::For { .. } if !values.is_empty() => turn_text(program, *id, values, spelling),
                ref command => {
                    printer.substitute(&|operand| with_values(command.operands(), values, operand)).definition(*id)
                }
            },
            Subject::CallOn(id, values, _) => {
                printer.substitute(&|operand| with_values(program[*id].operands(), values, operand)).expr(*id)
            }
        }
    }
}

impl Frame {
    /// The subject of a frame that is on top, where all its values are there.
    pub(super) fn subject(self, state: &State) -> Subject {
        self.subject_with(|at, most| state.locals[at as usize..].iter().take(most).cloned().collect())
    }

    /// A value that `values` does not give is shown as a hole.
    fn subject_with(self, values: impl Fn(u32, usize) -> Box<[Value]>) -> Subject {
        match self {
            Frame::Program => Subject::Program,
            Frame::Run(id) => Subject::Phrase(Phrase::Command(id)),
            Frame::Again(id) => Subject::Phrase(Phrase::Again(id)),
            Frame::Eval(id) | Frame::Condition(id) => Subject::Expr(id),
            Frame::Turn { command, at } => Subject::CommandOn(command, values(at, 2)),
            Frame::Catch { command, at } | Frame::Write { command, at } => Subject::CommandOn(command, values(at, 1)),
            Frame::Invoke { call, role, at } => Subject::CallOn(call, values(at, usize::MAX), role == CallAs::Operand),
            Frame::Act(command) | Frame::Handler { command, .. } => Subject::CommandOn(command, [].into()),
            Frame::Allocate(id) | Frame::Decide(id) | Frame::Apply(id) | Frame::Leave { call: id, .. } => {
                Subject::CallOn(id, [].into(), true)
            }
        }
    }

    fn site(self) -> Option<Site> {
        Some(match self {
            Frame::Program => return None,
            Frame::Run(id) | Frame::Again(id) | Frame::Act(id) => id.into(),
            Frame::Turn { command, .. }
            | Frame::Catch { command, .. }
            | Frame::Write { command, .. }
            | Frame::Handler { command, .. } => command.into(),
            Frame::Eval(id) | Frame::Condition(id) | Frame::Allocate(id) | Frame::Decide(id) | Frame::Apply(id) => {
                id.into()
            }
            Frame::Invoke { call, .. } | Frame::Leave { call, .. } => call.into(),
        })
    }
}

impl Control for Natural {
    fn step(&mut self, exe: &Executable, state: &mut State, tape: &mut Tape) -> Result<RuleId, Halt> {
        self.derive(exe, state, tape, &mut ())
    }

    fn fingerprint(&self) -> u64 {
        let top = match self.top().and_then(Frame::site) {
            Some(Site::Command(CommandId(id)) | Site::Expr(ExprId(id))) => id,
            None => 0,
        };
        (self.height() as u64) << 32 | u64::from(top)
    }

    fn height(&self) -> usize {
        self.stack.len()
    }

    fn floor(&self) -> usize {
        self.floor
    }

    fn ended_calls(&self) -> &[EndedCall] {
        &self.ended_calls
    }

    fn starting(&self, exe: &Executable) -> Option<(CommandId, usize)> {
        self.opened.filter(|&(id, _)| !exe.program()[id].is_sequence())
    }

    fn splits_sequence(&self, exe: &Executable) -> bool {
        match self.top() {
            Some(Frame::Run(id)) => exe.program()[id].is_sequence(),
            top => matches!(top, Some(Frame::Program | Frame::Again(_))),
        }
    }

    fn origin(&self, _: &Executable, frame: usize) -> Option<CommandId> {
        if let Site::Command(id) = self.stack.get(frame)?.site()? { Some(id) } else { None }
    }

    fn phrase(&self, exe: &Executable, state: &State, from_top: usize, spelling: Spelling) -> String {
        let Some(&frame) = self.stack.iter().rev().nth(from_top) else { return String::new() };
        let program = exe.program();
        let ready = from_top == 0 && self.abrupt.is_none();
        let last = |count: usize| state.locals[state.locals.len() - count..].into();
        let subject = match frame {
            Frame::Leave { call, .. } => match program[call] {
                Expr::Effect(Effect::Call(function, _)) => return format!("end {}", program[function].name),
                _ => Subject::Expr(call),
            },
            Frame::Decide(id) | Frame::Apply(id) if matches!(program[id], Expr::Logic(..)) => Subject::Expr(id),
            Frame::Act(id) if ready => Subject::CommandOn(id, last(program[id].operands().len())),
            Frame::Allocate(id) | Frame::Apply(id) if ready => {
                Subject::CallOn(id, last(program[id].operands().len()), true)
            }
            Frame::Turn { .. } => frame.subject(state),
            _ if ready => frame.subject(state),
            _ => frame.subject_with(|_, _| [].into()),
        };
        subject.text(program, spelling)
    }

    fn span(&self, exe: &Executable) -> Option<Span> {
        Some(self.top()?.site().unwrap_or(exe.program().main.into()).span(exe.program()))
    }

    fn evaluations(&self, exe: &Executable) -> Vec<Evaluation> {
        match self.top() {
            Some(Frame::Run(id)) if !self.detailed => match &exe.program()[id] {
                Command::If(test, ..) | Command::While(test, _) => vec![Evaluation::Test(*test)],
                command => command.operands().into_iter().map(Evaluation::Value).collect(),
            },
            _ => Vec::new(),
        }
    }
}
