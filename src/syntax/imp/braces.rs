//! Braces hold a block or an assertion. Where a reader could take them for the other, this says which was read.

use super::{
    Pair, Rule,
    builder::{Builder, EqualsSign},
    warnings::width,
};
use crate::syntax::{BinaryOp, Expr, ExprId, Span};

/// The sign of the assignment that is all that a command's braces hold.
fn lone_assignment_sign<'i>(command: &Pair<'i>) -> Option<&'i str> {
    let mut group = command.clone().into_inner().next().filter(|group| group.as_rule() == Rule::group)?.into_inner();
    let mut items = group.next().filter(|open| open.as_rule() == Rule::open_brace).and(group.next())?.into_inner();
    let only = items.next().filter(|_| items.is_empty())?.into_inner().next()?;
    Some(only.into_inner().nth(1).filter(|sign| sign.as_rule() == Rule::assign)?.as_str())
}

impl Builder<'_> {
    /// For a command that is a block, in a program whose other braces may be assertions.
    pub fn warn_of_block(&mut self, command: &Pair) {
        let (cause, help) = match (lone_assignment_sign(command), self.equals) {
            (Some("="), EqualsSign::Compares | EqualsSign::DoesBoth) => {
                ("are all that the branch or body has", "write `:=` to assign, or `assert` to claim")
            }
            (Some("<-" | "<−"), EqualsSign::Compares) if !command.as_str().contains("- ") => {
                ("start with `<-`", "write `:=` to assign, or `< -` to compare")
            }
            _ => return,
        };
        self.warn(self.span(command), format!("these braces {cause}, so they are read as a block that assigns"), help);
    }

    /// `{ x = 1 }` leads up to a command which, by its place on the page, comes after the branch or the loop.
    pub fn warn_of_braces_in_body(&mut self, body: &Pair) {
        let mut parts = body.clone().into_inner();
        let Some((braces, command)) = parts.next().zip(parts.next()).filter(|_| parts.is_empty()) else { return };
        if braces.as_rule() != Rule::assertion || command.as_rule() != Rule::command || !self.has_room_for_warnings() {
            return;
        }
        let (text, [start, next]) = (self.text.as_str(), [&braces, &command].map(|pair| pair.as_span().start()));
        let could_assign = braces.as_str()[1..]
            .trim_start()
            .trim_start_matches(crate::syntax::expected::is_word_part)
            .trim_start()
            .strip_prefix('=')
            .is_some_and(|rest| !rest.starts_with(['=', '>', '<']));
        if !could_assign || !text[start..next].contains('\n') {
            return;
        }
        let line_before = |at: usize| text[..at].rsplit('\n').next().unwrap_or_default();
        let (head, before_next) = (line_before(start), line_before(next));
        let indent = width(&head[..head.len() - head.trim_start().len()]);
        if !head.trim().is_empty() && before_next.trim().is_empty() && width(before_next) <= indent {
            self.warn(
                self.span(&braces),
                "these braces are read as an assertion, and the command on the next line as the branch or body",
                "to assign, write `:=`; to claim, indent the command",
            );
        }
    }

    /// `{ x = x + 1 }` can hardly be meant as a claim.
    pub fn warn_of_assignment_in_braces(&mut self, claim: ExprId, span: Span) {
        if let Expr::Binary(BinaryOp::Eq, left, right) = self.program[claim]
            && matches!(self.program[left], Expr::Var(_))
            && self.program.exprs_in(right).skip(1).any(|id| self.program[id] == self.program[left])
            && matches!(self.program[right], Expr::Binary(BinaryOp::Add | BinaryOp::Sub, ..))
            && self.program.warnings.iter().all(|earlier| earlier.span != Some(span))
        {
            self.warn(span, "these braces are read as an assertion, and assign nothing", "to assign, write `:=`");
        }
    }
}
