//! The commands that rules make up and that no program contains, and how any phrase is spelt.

use crate::{
    state::Value,
    syntax::{Command, CommandId, ExprId, Language, Printer, Program},
};

pub const HOLE: &str = "□";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phrase {
    Command(CommandId),
    /// For the loop `while e do c`: `if e then (c; while e do c) else skip`,
    Unfolded(CommandId),
    /// and `c; while e do c`.
    Again(CommandId),
    Skip,
}

/// How much of a phrase to spell out.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    /// In bytes, roughly.
    pub limit: usize,
    pub short_names: Option<&'a dyn Fn(CommandId) -> Option<String>>,
}

impl<'a> Spelling<'a> {
    pub const WHOLE: Spelling<'static> = Spelling::within(usize::MAX);

    pub const fn within(limit: usize) -> Spelling<'static> {
        Spelling { limit, short_names: None }
    }

    pub fn printer(self, program: &'a Program) -> Printer<'a> {
        let printer = Printer::new(program).limit(self.limit);
        self.short_names.map_or(printer, |names| printer.abbreviate(names))
    }

    pub fn value(self, value: &Value) -> String {
        if self.limit == usize::MAX { value.to_string() } else { value.brief(self.limit.min(40)) }
    }
}

pub fn loop_parts(program: &Program, id: CommandId) -> Option<(ExprId, CommandId)> {
    if let Command::While(test, body) = program[id] { Some((test, body)) } else { None }
}

impl Phrase {
    pub fn origin(self) -> Option<CommandId> {
        match self {
            Phrase::Command(id) | Phrase::Unfolded(id) | Phrase::Again(id) => Some(id),
            Phrase::Skip => None,
        }
    }

    pub fn text(self, program: &Program, printer: Printer) -> String {
        let pascal = program.language == Language::Pascal;
        match (self, self.origin().and_then(|id| loop_parts(program, id))) {
            (Phrase::Again(id), Some((_, body))) => {
                // Holes and values belong to the unfolded test, not to the copy of the loop.
                let printer = printer.substitute(&|_| None);
                let both = format!("{}; {}", printer.single(body), printer.command(id));
                if pascal { format!("begin {both} end") } else { both }
            }
            (Phrase::Unfolded(id), Some((test, _))) => {
                let (again, skip) = (Phrase::Again(id).single(program, printer), Phrase::Skip.text(program, printer));
                format!("if {} then {again} else {skip}", printer.expr(test))
            }
            (Phrase::Command(id), _) => printer.command(id),
            _ => if pascal { "begin end" } else { "skip" }.to_owned(),
        }
    }

    /// The text where only one command may stand.
    pub fn single(self, program: &Program, printer: Printer) -> String {
        match self {
            Phrase::Command(id) => printer.single(id),
            Phrase::Again(_) if program.language == Language::Imp => format!("({})", self.text(program, printer)),
            _ => self.text(program, printer),
        }
    }
}

/// `catch (x) { c }`, or with the value that was thrown, `catch (x := v) { c }`.
pub fn handler_text(program: &Program, id: CommandId, thrown: Option<&Value>, spelling: Spelling) -> String {
    let Command::Try { caught, handler, .. } = program[id] else { return String::new() };
    let given = thrown.map(|value| format!(" := {}", spelling.value(value))).unwrap_or_default();
    format!(
        "catch ({}{given}) {{ {} }}",
        program.name(caught, program.command_scope(id)),
        spelling.printer(program).command(handler)
    )
}

/// A `for` loop with the bounds that are left.
pub fn turn_text(program: &Program, id: CommandId, bounds: &[Value], spelling: Spelling) -> String {
    let written = program[id].operands();
    let bound = |expr| Some(spelling.value(bounds.get(written.iter().position(|&bound| bound == expr)?)?));
    spelling.printer(program).substitute(&bound).definition(id)
}
