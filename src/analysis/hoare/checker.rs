//! Confirms that each node of a derivation is an instance of its rule. It knows nothing of how one is built.

use super::{
    annotated::Annotated,
    assertion::Assertion,
    derivation::{Derivation, Triple},
    term::Term,
};
use crate::{
    semantics::rules::hoare,
    syntax::{Anchor, BinaryOp, Command, CommandId},
};

/// The command of a node that is no instance, if there is one.
pub fn find_flaw(derivation: &Derivation, annotated: &Annotated) -> Option<CommandId> {
    let (checker, main) = (Checker { derivation, annotated }, annotated.program.main);
    let (pre, post) = (annotated.claimed(Anchor::Start), annotated.claimed(Anchor::End));
    if !derivation.triples.last().is_some_and(|root| checker.is(root, &pre, main, &post)) {
        return Some(main);
    }
    let mut triples = derivation.triples.iter().enumerate();
    triples
        .find(|&(index, triple)| {
            triple.premises.iter().any(|&premise| premise >= index) || !checker.is_instance(triple)
        })
        .map(|(_, triple)| triple.command)
}

struct Checker<'a> {
    derivation: &'a Derivation,
    annotated: &'a Annotated<'a>,
}

impl<'a> Checker<'a> {
    fn same(&self, a: &Assertion, b: &Assertion) -> bool {
        self.derivation.definitions.unfolded(a) == self.derivation.definitions.unfolded(b)
    }

    fn is(&self, triple: &Triple, pre: &Assertion, command: CommandId, post: &Assertion) -> bool {
        triple.command == command && self.same(&triple.pre, pre) && self.same(&triple.post, post)
    }

    /// Whether `goal` is a conjunct of `known`, or follows from `b` and `(b ⇒ P) ∧ (¬b ⇒ Q)` among its conjuncts.
    fn is_evident(&self, known: &Assertion, goal: &Assertion) -> bool {
        let (mut pending, mut facts) = (std::collections::VecDeque::from([known]), vec![&Term::Bool(true)]);
        while let Some(conjunct) = pending.pop_front() {
            match self.derivation.definitions.unfolded(conjunct) {
                conjunct if self.same(conjunct, goal) => return true,
                Assertion::Claim(fact, _) => facts.push(fact),
                Assertion::Both(left, right) => pending.extend([&**left, &**right]),
                Assertion::Branch(test, yes, no) => {
                    pending.extend(facts.contains(&test).then_some(&**yes));
                    pending.extend(facts.contains(&&test.clone().negated()).then_some(&**no));
                }
                Assertion::Named(..) => {}
            }
        }
        *goal == Assertion::TRUE
    }

    /// Whether an implication is evident, or is the condition that the node names.
    fn follows(&self, known: &Assertion, goal: &Assertion, condition: Option<usize>) -> bool {
        match condition.and_then(|index| self.derivation.conditions.get(index)) {
            Some(listed) => self.same(&listed.hypothesis, known) && self.same(&listed.conclusion, goal),
            None => self.is_evident(known, goal),
        }
    }

    fn is_instance(&self, triple: &Triple) -> bool {
        let Triple { rule, ref pre, command, ref post, conditions, .. } = *triple;
        let premises: Vec<&Triple> = triple.premises.iter().map(|&premise| &self.derivation.triples[premise]).collect();
        let (program, term, defined) =
            (self.annotated.program, self.annotated.term(command), self.annotated.defined(command));
        let given = |test: Term| Assertion::fact(test).and(pre.clone());
        let is_loop = || self.is_evident(pre, &defined) && self.same(post, &given(term.clone().negated()));
        match (rule, &program[command], &premises[..]) {
            (hoare::SKIP, Command::Skip, []) => self.same(pre, post),
            (hoare::ASSIGN, &Command::Assign(x, _), []) => {
                self.same(pre, &defined.clone().and(post.substitute(program.name(x, None), &term)))
            }
            (hoare::SEQ, &Command::Seq(c1, c2), [first, second]) => {
                self.is(first, pre, c1, &second.pre) && self.is(second, &first.post, c2, post)
            }
            (hoare::IF, &Command::If(_, c1, c2), [yes, no]) => {
                self.is_evident(pre, &defined)
                    && self.is(yes, &given(term.clone()), c1, post)
                    && self.is(no, &given(term.clone().negated()), c2, post)
            }
            (hoare::WHILE, &Command::While(_, body), [turn]) => {
                is_loop() && self.is(turn, &given(term.clone()), body, pre)
            }
            (hoare::WHILE_TOTAL, &Command::While(_, body), [turn]) => {
                is_loop() && turn.command == body && self.has_variant(turn, pre, &given(term.clone()), conditions[0])
            }
            (hoare::CONSEQUENCE, _, [inner]) => {
                inner.command == command
                    && self.follows(pre, &inner.pre, conditions[0])
                    && self.follows(&inner.post, post, conditions[1])
            }
            _ => false,
        }
    }

    /// Whether `turn` is `{b ∧ P ∧ V = z} c {P ∧ V < z}` for a fresh z, and `b ∧ P ⇒ V ≥ 0` is a condition.
    fn has_variant(&self, turn: &Triple, invariant: &Assertion, entered: &Assertion, condition: Option<usize>) -> bool {
        let (Assertion::Both(before, noted), Assertion::Both(after, falls)) = (&turn.pre, &turn.post) else {
            return false;
        };
        let Assertion::Claim(Term::Binary(BinaryOp::Eq, variant, z), _) = &**noted else { return false };
        let (variant, Term::Var(name)) = (Term::clone(variant), &**z) else { return false };
        let says = |assertion: &Assertion, op, right| matches!(assertion, Assertion::Claim(term, _) if *term == variant.clone().binary(op, right));
        let is_fresh = self.annotated.program.global(name).is_none()
            && !entered.variables().contains(name)
            && !variant.variables().contains(name);
        let is_bounded = condition.and_then(|index| self.derivation.conditions.get(index)).is_some_and(|listed| {
            self.same(&listed.hypothesis, entered) && says(&listed.conclusion, BinaryOp::Ge, Term::Int(0.into()))
        });
        is_fresh
            && is_bounded
            && self.same(before, entered)
            && self.same(after, invariant)
            && says(falls, BinaryOp::Lt, Term::clone(z))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{analysis::hoare::derivation::derive, semantics::Table, testing::program};

    /// It takes every rule of the logic.
    const TEXT: &str = "{ n > 0 } x := 9 / n; assert x >= 0;
        while x > 0 invariant x >= 0 variant x do (if x % n = 0 then skip else y := y + x; while y > 0 invariant y >= 0 do y := y - 1; x := x - 1)
        { x = 0 }";

    #[test]
    fn a_derivation_with_any_one_node_spoilt_is_refused() {
        let program = program(TEXT);
        let annotated = Annotated::new(&program).unwrap();
        let sound = derive(&annotated);
        assert_eq!(find_flaw(&sound, &annotated), None);
        assert!(Table::hoare().ids().all(|rule| sound.triples.iter().any(|triple| triple.rule == rule)));
        let spoilers: [fn(&mut Triple); 4] = [
            |triple| triple.pre = Assertion::fact(Term::Bool(false)),
            |triple| triple.post = Assertion::fact(Term::Bool(false)),
            |triple| triple.rule = if triple.rule == hoare::SKIP { hoare::ASSIGN } else { hoare::SKIP },
            |triple| triple.conditions = [None; 2],
        ];
        for (index, (kind, spoil)) in (0..sound.triples.len())
            .flat_map(|index| spoilers.into_iter().enumerate().map(move |spoiler| (index, spoiler)))
        {
            let mut spoilt = derive(&annotated);
            spoil(&mut spoilt.triples[index]);
            let is_unchanged = kind == 3 && sound.triples[index].conditions == [None; 2];
            assert!(is_unchanged || find_flaw(&spoilt, &annotated).is_some(), "node {index}, spoiler {kind}");
        }
    }
}
