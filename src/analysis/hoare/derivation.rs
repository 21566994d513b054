//! Builds a derivation from the rules of the logic, backward from the postcondition, by weakest preconditions.

use std::collections::BTreeSet;

use super::{
    annotated::Annotated,
    assertion::{Assertion, Definitions, Purpose},
    term::{Name, Term, fresh},
};
use crate::{
    semantics::{RuleId, rules::hoare},
    syntax::{Anchor, BinaryOp, Command, CommandId, Quantifier},
};

#[derive(Clone, Debug)]
pub struct Triple {
    pub rule: RuleId,
    pub pre: Assertion,
    pub command: CommandId,
    pub post: Assertion,
    /// Indices of earlier triples.
    pub premises: Vec<usize>,
    /// The conditions that justify its precondition and its postcondition, where that is not evident.
    pub conditions: [Option<usize>; 2],
}

/// Where the stretch of the program that a condition is about begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Start,
    Body(CommandId),
    Exit(CommandId),
}

/// An implication that the derivation rests on.
#[derive(Clone, Debug)]
pub struct Condition {
    pub origin: Origin,
    pub hypothesis: Assertion,
    pub conclusion: Assertion,
}

#[derive(Default)]
pub struct Derivation {
    /// The last is the root.
    pub triples: Vec<Triple>,
    pub conditions: Vec<Condition>,
    pub definitions: Definitions,
}

pub fn derive(annotated: &Annotated) -> Derivation {
    let mut builder = Builder { annotated, derivation: Derivation::default(), carried: Term::Bool(true), depth: 0 };
    let (pre, post) = (annotated.claimed(Anchor::Start), annotated.claimed(Anchor::End));
    let body = builder.command(annotated.program.main, post);
    builder.strengthen(body, pre, Some(Origin::Start));
    builder.derivation
}

struct Builder<'a> {
    annotated: &'a Annotated<'a>,
    derivation: Derivation,
    /// What has to hold here for the variants of the loops around to fall. An inner loop must keep it, and its
    /// author cannot say so, as it speaks of their z.
    carried: Term,
    /// How many loops with a variant stand around.
    depth: usize,
}

impl Builder<'_> {
    fn add(
        &mut self,
        rule: RuleId,
        pre: Assertion,
        command: CommandId,
        post: Assertion,
        premises: Vec<usize>,
    ) -> usize {
        self.derivation.triples.push(Triple { rule, pre, command, post, premises, conditions: [None; 2] });
        self.derivation.triples.len() - 1
    }

    fn pre(&self, triple: usize) -> Assertion {
        self.derivation.triples[triple].pre.clone()
    }

    fn require(&mut self, origin: Origin, hypothesis: Assertion, conclusion: Assertion) -> usize {
        self.derivation.conditions.push(Condition { origin, hypothesis, conclusion });
        self.derivation.conditions.len() - 1
    }

    /// The rule of consequence on the left. Without an `origin` the implication is evident.
    fn strengthen(&mut self, premise: usize, pre: Assertion, origin: Option<Origin>) -> usize {
        let Triple { pre: weaker, command, post, .. } = self.derivation.triples[premise].clone();
        let condition = origin.map(|origin| self.require(origin, pre.clone(), weaker));
        let triple = self.add(hoare::CONSEQUENCE, pre, command, post, vec![premise]);
        self.derivation.triples[triple].conditions[0] = condition;
        triple
    }

    /// The same on the right.
    fn weaken(&mut self, premise: usize, post: Assertion, origin: Option<Origin>) -> usize {
        let Triple { pre, command, post: stronger, .. } = self.derivation.triples[premise].clone();
        let condition = origin.map(|origin| self.require(origin, stronger, post.clone()));
        let triple = self.add(hoare::CONSEQUENCE, pre, command, post, vec![premise]);
        self.derivation.triples[triple].conditions[1] = condition;
        triple
    }

    /// A triple for a command with the `assert`s around it. A sequence is walked, not recursed on.
    fn command(&mut self, id: CommandId, mut post: Assertion) -> usize {
        let annotated = self.annotated;
        let with_posts = annotated.program.suffixes(id).map(|suffix| {
            let inner = annotated.claimed(Anchor::After(suffix)).and(post.clone());
            (suffix, inner.clone(), std::mem::replace(&mut post, inner))
        });
        let mut triple = 0;
        for (suffix, inner, outer) in with_posts.collect::<Vec<_>>().into_iter().rev() {
            triple = match annotated.program[suffix] {
                Command::Seq(first, _) => {
                    let first = self.command(first, self.pre(triple));
                    self.add(hoare::SEQ, self.pre(first), suffix, inner, vec![first, triple])
                }
                _ => self.single(suffix, inner),
            };
            if annotated.claimed(Anchor::After(suffix)) != Assertion::TRUE {
                triple = self.weaken(triple, outer, None);
            }
            let asserted = annotated.claimed(Anchor::Before(suffix));
            if asserted != Assertion::TRUE {
                let pre = asserted.and(self.pre(triple));
                let pre = self.derivation.definitions.shorten(pre);
                triple = self.strengthen(triple, pre, None);
            }
        }
        triple
    }

    fn single(&mut self, id: CommandId, post: Assertion) -> usize {
        let (annotated, term) = (self.annotated, self.annotated.term(id));
        match annotated.program[id] {
            Command::Assign(x, _) => {
                let x = annotated.program.name(x, None);
                self.carry(self.carried.substitute(x, &term));
                let pre = self.derivation.definitions.shorten(annotated.defined(id).and(post.substitute(x, &term)));
                self.add(hoare::ASSIGN, pre, id, post, Vec::new())
            }
            Command::If(_, yes, no) => {
                let (shared, after) = (self.derivation.definitions.share(post.clone()), self.carried.clone());
                let no = self.command(no, shared.clone());
                let for_no = std::mem::replace(&mut self.carried, after);
                let yes = self.command(yes, shared);
                if self.carried != for_no {
                    self.carry(term.clone().implies(self.carried.clone()).and(term.clone().negated().implies(for_no)));
                }
                let branch = Assertion::Branch(term.clone(), self.pre(yes).into(), self.pre(no).into());
                let pre = self.derivation.definitions.shorten(annotated.defined(id).and(branch));
                let cases = [(yes, term.clone()), (no, term.negated())];
                let premises =
                    cases.map(|(branch, test)| self.strengthen(branch, Assertion::fact(test).and(pre.clone()), None));
                self.add(hoare::IF, pre, id, post, premises.into())
            }
            Command::While(_, body) => {
                let triple = self.repeat(id, term, body);
                self.weaken(triple, post, Some(Origin::Exit(id)))
            }
            _ => self.add(hoare::SKIP, post.clone(), id, post, Vec::new()),
        }
    }

    /// Any formula may be carried, so one that grows too large is dropped: that can only make the proof fail.
    fn carry(&mut self, carried: Term) {
        const MAX_SIZE: usize = 2000;
        self.carried = if carried.size() > MAX_SIZE { Term::Bool(true) } else { carried };
    }

    /// `{P} while b do c {¬b ∧ P}`
    fn repeat(&mut self, id: CommandId, test: Term, body: CommandId) -> usize {
        let (annotated, program) = (self.annotated, self.annotated.program);
        let written = annotated.invariant(id);
        let mut carried = self.carried.clone();
        if self.depth > 0 {
            let assigned = program.commands_in(body).filter_map(|id| program.assigned_by(id));
            let changed = &assigned.map(|var| Name::from(program.name(var, None))).collect::<BTreeSet<_>>();
            if !changed.is_disjoint(&carried.variables()) {
                let on_exit = written.claims().and(test.clone().negated()).implies(carried);
                let bound = changed & &on_exit.variables();
                carried = bound
                    .into_iter()
                    .fold(on_exit, |body, name| Term::Quantified(Quantifier::Forall, name, body.into()));
            }
        }
        let invariant = written.and(Assertion::fact(carried.clone()));
        let entered = Assertion::fact(test.clone()).and(invariant.clone());
        let (mut rule, mut pre, mut post, mut bounded) = (hoare::WHILE, entered.clone(), invariant.clone(), None);
        let outer_depth = self.depth;
        self.carried = carried.clone();
        if let Some((variant, span)) = annotated.variants.get(&id).cloned() {
            let z = Term::Var(fresh(&["z".to_owned(), format!("z{}", self.depth + 1)][self.depth.min(1)], |name| {
                program.global(name).is_some()
            }));
            let falls = variant.clone().binary(BinaryOp::Lt, z.clone());
            let at_least_zero = Assertion::goal(
                variant.clone().binary(BinaryOp::Ge, Term::Int(0.into())),
                Purpose::VariantBounded,
                span,
            );
            bounded = Some(self.require(Origin::Body(id), entered, at_least_zero));
            pre = pre.and(Assertion::fact(variant.binary(BinaryOp::Eq, z)));
            post = post.and(Assertion::goal(falls.clone(), Purpose::VariantFalls, span));
            (rule, self.carried, self.depth) = (hoare::WHILE_TOTAL, carried.clone().and(falls), self.depth + 1);
        }
        let turn = self.command(body, post);
        let turn = self.strengthen(turn, pre, Some(Origin::Body(id)));
        (self.carried, self.depth) = (carried, outer_depth);
        let triple = self.add(rule, invariant.clone(), id, Assertion::fact(test.negated()).and(invariant), vec![turn]);
        self.derivation.triples[triple].conditions[0] = bounded;
        triple
    }
}
