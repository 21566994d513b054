//! What it takes for a run with a few turns of each loop to pass every annotation. A model of the opposite is a
//! start worth running.

use super::{
    annotated::Annotated,
    assertion::{Assertion, Definitions},
    term::Term,
};
use crate::syntax::{Anchor, BinaryOp, Command, CommandId};

struct Unrolling<'a> {
    annotated: &'a Annotated<'a>,
    definitions: Definitions,
    turns: usize,
    commands_left: usize,
}

/// `None` if the program grows too large.
pub fn unrolled(annotated: &Annotated, turns: usize) -> Option<(Assertion, Definitions)> {
    let mut unrolling = Unrolling { annotated, definitions: Definitions::default(), turns, commands_left: 3000 };
    let pre = unrolling.before(annotated.program.main, annotated.claimed(Anchor::End))?;
    Some((pre, unrolling.definitions))
}

impl Unrolling<'_> {
    fn before(&mut self, id: CommandId, post: Assertion) -> Option<Assertion> {
        self.commands_left = self.commands_left.checked_sub(1)?;
        let (annotated, term) = (self.annotated, self.annotated.term(id));
        let post = annotated.claimed(Anchor::After(id)).and(post);
        let branch = |yes: Assertion, no: Assertion| Assertion::Branch(term.clone(), yes.into(), no.into());
        let pre = match annotated.program[id] {
            Command::Assign(x, _) => annotated.defined(id).and(post.substitute(annotated.program.name(x, None), &term)),
            Command::Seq(first, second) => self.before(second, post).and_then(|middle| self.before(first, middle))?,
            Command::If(_, yes, no) => {
                let post = self.definitions.share(post);
                annotated.defined(id).and(branch(self.before(yes, post.clone())?, self.before(no, post)?))
            }
            Command::While(_, body) => {
                let post = self.definitions.share(post);
                let mut at_test = annotated.invariant(id).and(branch(Assertion::TRUE, post.clone()));
                for _ in 0..self.turns {
                    at_test = annotated.invariant(id).and(branch(self.turn(id, body, at_test)?, post.clone()));
                }
                at_test
            }
            _ => post,
        };
        Some(self.definitions.shorten(annotated.claimed(Anchor::Before(id)).and(pre)))
    }

    fn turn(&mut self, id: CommandId, body: CommandId, next: Assertion) -> Option<Assertion> {
        let next = self.definitions.share(next);
        let Some((variant, _)) = self.annotated.variants.get(&id) else { return self.before(body, next) };
        // No variable of a program has a space in its name.
        let earlier = format!("variant {}", id.0);
        let compared = |op, bound| Assertion::fact(variant.clone().binary(op, bound));
        let pre = self.before(body, compared(BinaryOp::Lt, Term::Var(earlier.as_str().into())).and(next))?;
        Some(compared(BinaryOp::Ge, Term::Int(0.into())).and(pre.substitute(&earlier, variant)))
    }
}
