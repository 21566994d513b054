//! Big steps by a rulebook. The whole derivation is found first, and the steps go through it in pre-order.

use std::rc::Rc;

use super::{Mirror, System, abandoned, stuck};
use crate::{
    rulebook::{Abort, Evaluator, Proof, Search, Term},
    semantics::{Control, Evaluation, Executable, RuleId, Spelling},
    state::{Halt, State, Tape},
    syntax::{CommandId, Span},
};

struct Derived {
    proof: Proof,
    /// What comes after the last node that has a rule.
    halt: Halt,
}

#[derive(Clone)]
pub struct Deriving {
    derived: Rc<Derived>,
    /// The node whose turn it is.
    pub next: usize,
    mirror: Mirror,
}

impl std::fmt::Debug for Deriving {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "node {}", self.next)
    }
}

impl PartialEq for Deriving {
    fn eq(&self, other: &Deriving) -> bool {
        self.next == other.next
    }
}

impl Derived {
    /// A choice picks among the results of the whole run.
    fn of(system: &System, inputs: &[Term], exe: &Executable, state: &State) -> Derived {
        let (mut search, evaluator, mut proof) =
            (Search::default(), Evaluator::new(&system.book, state), Proof::default());
        let (goal, choices) = (search.start(system.book.start.judgement, inputs, true), system.choices.borrow());
        let wanted =
            choices.given.first().map_or(if choices.seed.is_some() { usize::MAX } else { 1 }, |&given| given as usize);
        search.passes_circles = !choices.is_open(0);
        let (mut answers, mut abort) = search.answers(goal, wanted, &evaluator);
        if answers.is_empty() && search.has_met_circle {
            search.passes_circles = false;
            search.start(system.book.start.judgement, inputs, true);
            (answers, abort) = search.answers(goal, 1, &evaluator);
        }
        abort.take_if(|_| !answers.is_empty() && choices.given.is_empty());
        let mut explainer = system.explainer(exe.program(), &mut search, &evaluator);
        let halt = if let Some(abort) = abort {
            let (search, last) = (&*explainer.search, explainer.search.unfinished().count() - 1);
            let _ = search.unfinished().zip(0..).all(|((goal, rule, derived), depth)| {
                let rule = rule
                    .filter(|_| (depth as usize) < last || !derived.is_empty() || matches!(abort, Abort::Circular(..)));
                proof.add_attempt((goal, rule, &derived), depth, search, &evaluator)
            });
            abandoned(&abort, &explainer)
        } else if answers.is_empty() {
            let descent = explainer.descend(goal);
            let _ = descent.iter().zip(0..).all(|((goal, miss), depth)| {
                let miss = miss.as_ref().filter(|miss| depth as usize + 1 < descent.len() || !miss.derived.is_empty());
                let attempt = (*goal, miss.map(|miss| miss.rule), miss.map_or(&[][..], |miss| &miss.derived));
                proof.add_attempt(attempt, depth, explainer.search, &evaluator)
            });
            stuck(explainer.stuck(&descent, true), exe)
        } else {
            match choices.pick(0, answers.len()).map(|chosen| answers[chosen]) {
                Ok(answer) if proof.add_answer(answer, 0, explainer.search, &evaluator) => Halt::Finished,
                Ok(answer) => abandoned(&Abort::TooLarge(explainer.search.answer(answer).rule), &explainer),
                Err(halt) => {
                    proof.add_attempt((goal, None, &[]), 0, explainer.search, &evaluator);
                    halt
                }
            }
        };
        proof.close();
        Derived { proof, halt }
    }
}

impl Deriving {
    pub fn start(system: &System, inputs: &[Term], exe: &Executable, state: &mut State) -> Deriving {
        let mut mirror = Mirror::of(state);
        mirror.follow(inputs, state);
        Deriving { derived: Rc::new(Derived::of(system, inputs, exe, state)), next: 0, mirror }
    }

    pub fn proof(&self) -> &Proof {
        &self.derived.proof
    }

    /// The nodes that are waiting, the next first.
    fn waiting(&self) -> impl Iterator<Item = usize> {
        let nodes = &self.proof().nodes;
        std::iter::successors(Some(self.next), |&node| Some(nodes.get(node)?.end as usize))
            .filter(|&node| node < nodes.len())
    }

    fn subject(&self, node: usize, exe: &Executable, spelling: Spelling) -> Option<String> {
        Some(exe.spell(exe.system.as_ref()?.subject(self.proof().inputs(node))?, spelling))
    }

    fn running(&self) -> Option<CommandId> {
        self.proof().nodes.get(self.next)?.place.phrase()
    }
}

impl Control for Deriving {
    fn step(&mut self, _: &Executable, state: &mut State, _: &mut Tape) -> Result<RuleId, Halt> {
        let Derived { proof, halt } = &*self.derived;
        let rule = proof.nodes.get(self.next).and_then(|node| node.rule).ok_or_else(|| halt.clone())?;
        self.next += 1;
        let reached = match self.next < proof.nodes.len() {
            true => Some(proof.inputs(self.next)),
            false => proof.results(0).filter(|_| *halt == Halt::Finished).or(proof.results(self.next - 1)),
        };
        self.mirror.follow(reached.unwrap_or_default(), state);
        Ok(RuleId(rule))
    }

    fn height(&self) -> usize {
        self.proof().nodes.get(self.next).map_or(0, |node| node.height as usize)
    }

    fn is_final(&self, _: &Executable) -> bool {
        self.height() == 0 && self.derived.halt == Halt::Finished
    }

    fn writes_many(&self) -> bool {
        true
    }

    fn fingerprint(&self) -> u64 {
        self.next as u64
    }

    fn starting(&self, exe: &Executable) -> Option<(CommandId, usize)> {
        self.running().filter(|&id| !exe.program()[id].is_sequence()).map(|id| (id, self.height()))
    }

    fn splits_sequence(&self, exe: &Executable) -> bool {
        self.running().is_some_and(|id| exe.program()[id].is_sequence())
    }

    fn origin(&self, _: &Executable, frame: usize) -> Option<CommandId> {
        self.proof().nodes[self.waiting().nth(self.height().checked_sub(frame + 1)?)?].place.phrase()
    }

    fn phrase(&self, exe: &Executable, _: &State, from_top: usize, spelling: Spelling) -> String {
        self.waiting().nth(from_top).and_then(|node| self.subject(node, exe, spelling)).unwrap_or_default()
    }

    fn all_phrases<'a>(&'a self, exe: &'a Executable, _: &'a State) -> Box<dyn Iterator<Item = String> + 'a> {
        Box::new(self.waiting().map(|node| self.subject(node, exe, Spelling::WHOLE).unwrap_or_default()))
    }

    fn span(&self, exe: &Executable) -> Option<Span> {
        self.running().map(|id| exe.program().command_span(id))
    }

    fn evaluations(&self, _: &Executable) -> Vec<Evaluation> {
        Vec::new()
    }
}
