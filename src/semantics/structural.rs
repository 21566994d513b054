//! The three structural small-step semantics: `sos`, `nielson` and `rewrite`.
//!
//! The command `((c₁; c₂); c₃)` is kept as the stack `c₃, c₂, c₁`. A step applies an axiom to the top, and every
//! frame under it is one use of a rule for sequences, so the derivation costs nothing until it is shown.

use super::{
    Control, Evaluation, Executable, Level, Phrase, RuleId, Semantics, Spelling, Transition, Use,
    phrases::loop_parts,
    rules::{nielson, rewrite, sos},
};
use crate::{
    state::{Halt, State, Tape},
    syntax::{Command, CommandId, ExprId, Program, Span, Var},
};

#[derive(Clone, Debug)]
pub struct Structural {
    stack: Vec<Phrase>,
    /// The rules for sequences that the last step used.
    around: [Use; 2],
    used: std::ops::Range<u8>,
}

impl PartialEq for Structural {
    fn eq(&self, other: &Structural) -> bool {
        self.stack == other.stack
    }
}

/// A phrase, by its outermost construct.
enum Shape {
    Assign(Var, ExprId),
    Skip,
    Seq(Phrase, Phrase),
    If(ExprId, Phrase, Phrase),
    While(CommandId, ExprId),
}

#[inline]
fn shape(phrase: Phrase, program: &Program) -> Shape {
    match phrase {
        Phrase::Command(id) => match program[id] {
            Command::Assign(x, e) => Shape::Assign(x, e),
            Command::Seq(first, second) => Shape::Seq(Phrase::Command(first), Phrase::Command(second)),
            Command::If(test, yes, no) => Shape::If(test, Phrase::Command(yes), Phrase::Command(no)),
            Command::While(test, _) => Shape::While(id, test),
            _ => Shape::Skip,
        },
        Phrase::Unfolded(id) => {
            loop_parts(program, id).map_or(Shape::Skip, |(test, _)| Shape::If(test, Phrase::Again(id), Phrase::Skip))
        }
        Phrase::Again(id) => loop_parts(program, id)
            .map_or(Shape::Skip, |(_, body)| Shape::Seq(Phrase::Command(body), Phrase::Command(id))),
        Phrase::Skip => Shape::Skip,
    }
}

/// The axiom for a phrase that is no sequence, and the command that it leaves, if any.
#[inline]
fn axiom(redex: Shape, exe: &Executable, state: &mut State) -> Result<(RuleId, Option<Phrase>), Halt> {
    let (code, semantics) = (&exe.code, exe.semantics);
    let named = |in_sos, in_nielson, in_rewrite| match semantics {
        Semantics::Nielson => in_nielson,
        Semantics::Rewrite => in_rewrite,
        _ => in_sos,
    };
    Ok(match redex {
        Shape::Assign(x, e) => {
            state.set(x, code.value(e, state)?);
            (
                named(sos::ASSIGN, nielson::ASSIGN, rewrite::ASSIGN),
                (semantics == Semantics::Rewrite).then_some(Phrase::Skip),
            )
        }
        Shape::If(test, yes, _) if code.holds(test, state)? => {
            (named(sos::IF_TRUE, nielson::IF_TRUE, rewrite::IF_TRUE), Some(yes))
        }
        Shape::If(_, _, no) => (named(sos::IF_FALSE, nielson::IF_FALSE, rewrite::IF_FALSE), Some(no)),
        Shape::While(id, _) if semantics == Semantics::Nielson => (nielson::WHILE, Some(Phrase::Unfolded(id))),
        Shape::While(id, _) if semantics == Semantics::Rewrite => (rewrite::WHILE, Some(Phrase::Unfolded(id))),
        Shape::While(id, test) if code.holds(test, state)? => (sos::WHILE_TRUE, Some(Phrase::Again(id))),
        Shape::While(..) => (sos::WHILE_FALSE, None),
        Shape::Skip | Shape::Seq(..) => (named(sos::SKIP, nielson::SKIP, rewrite::SKIP), None),
    })
}

impl Structural {
    pub fn start(exe: &Executable) -> Structural {
        Structural { stack: vec![Phrase::Command(exe.program().main)], around: [Use(RuleId(0), 0); 2], used: 0..0 }
    }

    pub fn top(&self) -> Option<Phrase> {
        self.stack.last().copied()
    }

    /// Splits sequences on top until the phrase that steps is there. The command stays the same.
    #[inline]
    fn descend(&mut self, program: &Program) {
        while let Some(Shape::Seq(first, second)) = self.top().map(|top| shape(top, program)) {
            self.stack.pop();
            self.stack.extend([second, first]);
        }
    }

    /// The phrase that steps next, and the height that it will have.
    fn leftmost(&self, program: &Program) -> Option<(Phrase, usize)> {
        let (mut phrase, mut height) = (self.top()?, self.stack.len());
        while let Shape::Seq(first, _) = shape(phrase, program) {
            (phrase, height) = (first, height + 1);
        }
        Some((phrase, height))
    }
}

fn command_text(stack: &[Phrase], program: &Program, spelling: Spelling) -> Option<String> {
    let printer = spelling.printer(program);
    let (top, around) = stack.split_last()?;
    if around.is_empty() {
        return Some(top.text(program, printer));
    }
    let mut text = "(".repeat(around.len() - 1) + &top.single(program, printer);
    for (level, second) in around.iter().enumerate().rev() {
        if text.len() > spelling.limit {
            return Some(text + "…");
        }
        text += &format!("; {}{}", second.text(program, printer), if level > 0 { ")" } else { "" });
    }
    Some(text)
}

impl Control for Structural {
    #[inline]
    fn step(&mut self, exe: &Executable, state: &mut State, _: &mut Tape) -> Result<RuleId, Halt> {
        if self.is_final(exe) {
            return Err(Halt::Finished);
        }
        self.descend(exe.program());
        let (rule, rest) = axiom(shape(self.top().ok_or(Halt::Finished)?, exe.program()), exe, state)?;
        self.stack.pop();
        let ends_first_part = rest.is_none() && !self.stack.is_empty();
        let sequences = (self.stack.len() - usize::from(ends_first_part)) as u32;
        self.stack.extend(rest);
        // One rule for a first part that goes on, and one for a first part that ends, where that is no axiom.
        let (goes_on, ends) = match exe.semantics {
            Semantics::Nielson => (nielson::SEQ, Some(nielson::SEQ_FIN)),
            Semantics::Rewrite => (rewrite::SEQ, None),
            _ => (sos::SEQ, Some(sos::SEQ_FIN)),
        };
        self.around = [Use(goes_on, sequences), Use(ends.unwrap_or(goes_on), 1)];
        self.used = u8::from(sequences == 0)..1 + u8::from(ends_first_part && ends.is_some());
        Ok(rule)
    }

    #[inline]
    fn earlier_rules(&self) -> &[Use] {
        &self.around[usize::from(self.used.start)..usize::from(self.used.end)]
    }

    fn derivation(&self, exe: &Executable, state: &State, spelling: Spelling) -> Vec<Level> {
        let (mut before, mut after) = (self.clone(), self.clone());
        let Ok(rule) = after.step(exe, &mut state.clone(), &mut Tape::default()) else { return Vec::new() };
        before.descend(exe.program());
        let text = |stack: &[Phrase], level: usize| {
            stack.get(level..).and_then(|part| command_text(part, exe.program(), spelling))
        };
        let level = |(level, rule)| Level {
            rule,
            before: text(&before.stack, level).unwrap_or_default(),
            after: text(&after.stack, level),
        };
        Transition { earlier: after.earlier_rules().into(), rule }.chain().enumerate().map(level).collect()
    }

    fn fingerprint(&self) -> u64 {
        (self.height() as u64) << 32 | self.top().and_then(Phrase::origin).map_or(0, |id| u64::from(id.0))
    }

    fn height(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    fn is_final(&self, exe: &Executable) -> bool {
        match self.stack[..] {
            [only] => exe.semantics == Semantics::Rewrite && matches!(shape(only, exe.program()), Shape::Skip),
            _ => self.stack.is_empty(),
        }
    }

    fn starting(&self, exe: &Executable) -> Option<(CommandId, usize)> {
        match self.leftmost(exe.program())? {
            (Phrase::Command(id), height) => Some((id, height)),
            _ => None,
        }
    }

    fn splits_sequence(&self, _: &Executable) -> bool {
        false
    }

    fn origin(&self, _: &Executable, frame: usize) -> Option<CommandId> {
        self.stack.get(frame)?.origin()
    }

    fn phrases(&self, _: &Executable) -> usize {
        self.stack.len().min(1)
    }

    fn phrase(&self, exe: &Executable, _: &State, _: usize, spelling: Spelling) -> String {
        command_text(&self.stack, exe.program(), spelling).unwrap_or_default()
    }

    fn redex(&self, exe: &Executable, _: &State, spelling: Spelling) -> String {
        let program = exe.program();
        self.leftmost(program).map(|(phrase, _)| phrase.text(program, spelling.printer(program))).unwrap_or_default()
    }

    fn span(&self, exe: &Executable) -> Option<Span> {
        Some(exe.program().command_span(self.leftmost(exe.program())?.0.origin()?))
    }

    fn evaluations(&self, exe: &Executable) -> Vec<Evaluation> {
        match self.leftmost(exe.program()).map(|(phrase, _)| shape(phrase, exe.program())) {
            Some(Shape::Assign(_, value)) => vec![Evaluation::Value(value)],
            Some(Shape::If(test, ..)) => vec![Evaluation::Test(test)],
            Some(Shape::While(_, test)) if exe.semantics == Semantics::Sos => vec![Evaluation::Test(test)],
            _ => Vec::new(),
        }
    }
}
