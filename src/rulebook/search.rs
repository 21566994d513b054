//! The search for derivations. It keeps its own stack, derives each judgement once, and only as far as it is asked to.
//!
//! A **goal** is a judgement with its inputs, and an **answer** is one derivation of it. A goal that may have more
//! answers keeps the **attempt** that gave its last one, and goes on from there when a premise wants another.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    clause::{Clause, Demand},
    evaluator::{Computed, Evaluator, Excess, Snag, empty_slots},
    term::{Place, Term, Terms, mix},
};

/// A browser has less memory to give.
pub const MAX_JUDGEMENTS: usize = if cfg!(target_arch = "wasm32") { 500_000 } else { 2_500_000 };
/// Of one small step.
pub const MAX_DEPTH: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GoalId(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AnswerId(u32);

pub struct Goal {
    pub judgement: u32,
    inputs: u32,
    first: Option<AnswerId>,
    last: Option<AnswerId>,
    /// How many of its candidate rules have been started. `SPENT` if all have.
    tried: u32,
    is_open: bool,
    /// An earlier goal with the same hash.
    alike: Option<GoalId>,
    attempt: Option<Box<Attempt>>,
}

const SPENT: u32 = u32::MAX;

pub struct Answer {
    pub goal: GoalId,
    pub rule: u32,
    results: u32,
    premises: std::ops::Range<u32>,
    next: Option<AnswerId>,
    /// The first phrase of the program that its rule matched.
    pub place: Place,
}

#[derive(Default)]
struct Attempt {
    rule: u32,
    slots: Vec<Term>,
    /// The premises that have been reached: the step of each, its goal, and the last of its answers that was tried.
    premises: SmallVec<[(u32, GoalId, Option<AnswerId>); 2]>,
}

/// Why a search was given up, and in which rule.
#[derive(Clone, Debug)]
pub enum Abort {
    Circular(u32, GoalId),
    Excess(u32, Excess),
    TooLarge(u32),
    TooDeep(u32),
}

/// What working on a goal came to.
enum Turn {
    /// It has a new answer, or will have no more.
    Settled,
    Needs(GoalId),
}

#[derive(Default)]
pub struct Search {
    goals: Vec<Goal>,
    answers: Vec<Answer>,
    terms: Vec<Term>,
    premises: Vec<AnswerId>,
    known: FxHashMap<u64, GoalId>,
    /// The goals that are being worked on. After an abort they stay, and are the deepest attempt.
    open: Vec<GoalId>,
    #[allow(clippy::vec_box, reason = "the boxes are what is reused")]
    spare: Vec<Box<Attempt>>,
    scratch: Vec<Term>,
    turns: usize,
    /// Then it is not limited in depth, and two derivations with the same results count as one.
    is_big_step: bool,
    /// A premise that needs itself makes do with the answers so far, and the search goes on.
    pub passes_circles: bool,
    pub has_met_circle: bool,
    /// The effort at which it is given up, if that comes before its other limits.
    pub most_effort: Option<u64>,
}

/// What cannot be computed fails its rule, and only a limit ends the search.
#[inline(always)]
pub fn or_fail<T>(computed: Computed<T>, rule: u32) -> Result<Option<T>, Abort> {
    match computed.map_err(|snag| *snag) {
        Ok(value) => Ok(Some(value)),
        Err(Snag::Limit(excess)) => Err(Abort::Excess(rule, excess)),
        Err(_) => Ok(None),
    }
}

pub fn first_place(clause: &Clause, slots: &[impl std::borrow::Borrow<Term>]) -> Place {
    slots[clause.matched.clone()]
        .iter()
        .map(|term| term.borrow().place())
        .find(|&place| place != Place::NONE)
        .unwrap_or(Place::NONE)
}

impl Search {
    /// Forgets all, and starts on a goal.
    pub fn start(&mut self, judgement: usize, inputs: &[Term], is_big_step: bool) -> GoalId {
        self.goals.clear();
        self.answers.clear();
        self.terms.clear();
        self.premises.clear();
        self.known.clear();
        self.open.clear();
        (self.turns, self.is_big_step) = (0, is_big_step);
        if is_big_step { self.goal_for(judgement, inputs) } else { self.add_goal(judgement, inputs) }
    }

    pub fn goals(&self) -> impl Iterator<Item = GoalId> + use<> {
        (0..self.goals.len() as u32).map(GoalId)
    }

    pub fn goal(&self, id: GoalId) -> &Goal {
        &self.goals[id.0 as usize]
    }

    pub fn answer(&self, id: AnswerId) -> &Answer {
        &self.answers[id.0 as usize]
    }

    pub fn inputs(&self, id: GoalId, evaluator: &Evaluator) -> &[Term] {
        let goal = self.goal(id);
        &self.terms[goal.inputs as usize..][..evaluator.book.arities[goal.judgement as usize][0]]
    }

    pub fn results(&self, id: AnswerId, evaluator: &Evaluator) -> &[Term] {
        let answer = self.answer(id);
        &self.terms[answer.results as usize..][..evaluator.book.rules[answer.rule as usize].clause.results.len()]
    }

    pub fn premises(&self, id: AnswerId) -> &[AnswerId] {
        let range = &self.answer(id).premises;
        &self.premises[range.start as usize..range.end as usize]
    }

    /// After an abort: each goal that was being worked on, its rule, and the premises that it had derived.
    pub fn unfinished(&self) -> impl Iterator<Item = (GoalId, Option<u32>, SmallVec<[AnswerId; 2]>)> {
        self.open.iter().map(|&id| {
            let attempt = self.goal(id).attempt.as_deref();
            let derived =
                attempt.into_iter().flat_map(|attempt| attempt.premises.split_last()).flat_map(|(_, earlier)| earlier);
            (id, attempt.map(|attempt| attempt.rule), derived.filter_map(|&(.., answer)| answer).collect())
        })
    }

    fn add_goal(&mut self, judgement: usize, inputs: &[Term]) -> GoalId {
        let (judgement, start) = (judgement as u32, self.terms.len() as u32);
        self.goals.push(Goal {
            judgement,
            inputs: start,
            first: None,
            last: None,
            tried: 0,
            is_open: false,
            alike: None,
            attempt: None,
        });
        self.terms.extend_from_slice(inputs);
        GoalId(self.goals.len() as u32 - 1)
    }

    /// Equal phrases at two places of the program are two goals, so that each is shown where it stands.
    pub fn goal_for(&mut self, judgement: usize, inputs: &[Term]) -> GoalId {
        let placed = |term: &Term| {
            term.parts().iter().take(3).fold(term.place().hashed(), |hash, part| mix(hash, part.place().hashed()))
        };
        let hash = inputs.iter().fold(judgement as u64, |hash, input| mix(hash, input.hashed() ^ placed(input)));
        let alike = self.known.get(&hash).copied();
        let is_same = |&id: &GoalId| {
            self.goal(id).judgement as usize == judgement
                && self.terms[self.goal(id).inputs as usize..].starts_with(inputs)
        };
        let same = std::iter::successors(alike, |&id| self.goal(id).alike).find(is_same);
        same.unwrap_or_else(|| {
            let id = self.add_goal(judgement, inputs);
            self.goals[id.0 as usize].alike = alike;
            self.known.insert(hash, id);
            id
        })
    }

    fn found_after(&self, goal: GoalId, earlier: Option<AnswerId>) -> Option<AnswerId> {
        earlier.map_or(self.goal(goal).first, |earlier| self.answer(earlier).next)
    }

    fn is_spent(&self, goal: GoalId) -> bool {
        self.goal(goal).tried == SPENT && self.goal(goal).attempt.is_none() && !self.goal(goal).is_open
    }

    /// The answer that follows `earlier`, or the first.
    pub fn answer_after(
        &mut self,
        goal: GoalId,
        earlier: Option<AnswerId>,
        evaluator: &Evaluator,
    ) -> Result<Option<AnswerId>, Abort> {
        if self.found_after(goal, earlier).is_none() && !self.is_spent(goal) {
            self.goals[goal.0 as usize].is_open = true;
            self.open.push(goal);
        }
        while let Some(&top) = self.open.last() {
            let mut attempt = self.goals[top.0 as usize].attempt.take();
            let turn = self.work(top, &mut attempt, evaluator);
            let rule = attempt.as_ref().map_or(0, |attempt| attempt.rule);
            self.goals[top.0 as usize].attempt = attempt;
            match turn? {
                Turn::Settled => {
                    self.goals[top.0 as usize].is_open = false;
                    self.open.pop();
                }
                Turn::Needs(premise) if self.goal(premise).is_open => return Err(Abort::Circular(rule, premise)),
                Turn::Needs(_) if self.most_effort.is_some_and(|most| evaluator.state.meter.effort() > most) => {
                    return Err(Abort::TooLarge(rule));
                }
                Turn::Needs(_) if self.goals.len() > MAX_JUDGEMENTS => return Err(Abort::TooLarge(rule)),
                Turn::Needs(_) if !self.is_big_step && self.open.len() > MAX_DEPTH => return Err(Abort::TooDeep(rule)),
                Turn::Needs(premise) => {
                    self.goals[premise.0 as usize].is_open = true;
                    self.open.push(premise);
                }
            }
        }
        Ok(self.found_after(goal, earlier))
    }

    /// The first `wanted` answers. Where circles were passed, it tries again for as long as that gives anything new.
    pub fn answers(&mut self, goal: GoalId, wanted: usize, evaluator: &Evaluator) -> (Vec<AnswerId>, Option<Abort>) {
        let (mut found, mut known) = (Vec::new(), 0);
        while found.len() < wanted {
            match self.answer_after(goal, found.last().copied(), evaluator) {
                Ok(Some(answer)) => found.push(answer),
                Ok(None)
                    if self.has_met_circle
                        && std::mem::replace(&mut known, self.answers.len()) < self.answers.len() =>
                {
                    self.goals.iter_mut().for_each(|goal| (goal.tried, goal.attempt) = (0, None))
                }
                stopped => return (found, stopped.err()),
            }
        }
        (found, None)
    }

    /// The rule of every answer so far.
    pub fn rules_used(&self) -> impl ExactSizeIterator<Item = u32> {
        self.answers.iter().map(|answer| answer.rule)
    }

    fn work(&mut self, goal: GoalId, held: &mut Option<Box<Attempt>>, evaluator: &Evaluator) -> Result<Turn, Abort> {
        loop {
            let (attempt, step) = match held {
                Some(attempt) => match self.next_answer_of_premise(attempt, evaluator)? {
                    Some(Ok(step)) => (attempt, step),
                    Some(Err(premise)) => return Ok(Turn::Needs(premise)),
                    None => {
                        self.spare.extend(held.take());
                        continue;
                    }
                },
                None => match self.next_rule(goal, evaluator) {
                    Some(attempt) => (held.insert(attempt), 0),
                    None => return Ok(Turn::Settled),
                },
            };
            evaluator.state.meter.exert(8);
            if let Some(results) = self.proceed(attempt, step, evaluator)?
                && self.add_answer(goal, attempt, results, evaluator)
            {
                let is_last = |&(_, goal, answer): &(u32, GoalId, _)| {
                    self.is_spent(goal) && self.found_after(goal, answer).is_none()
                };
                if attempt.premises.iter().all(is_last) {
                    self.spare.extend(held.take());
                }
                self.pass_over_hopeless_rules(goal, evaluator);
                return Ok(Turn::Settled);
            }
        }
    }

    /// An attempt for the next rule whose conclusion fits.
    fn next_rule(&mut self, id: GoalId, evaluator: &Evaluator) -> Option<Box<Attempt>> {
        let mut attempt = self.spare.pop().unwrap_or_default();
        let (goal, inputs) = (self.goal(id), self.inputs(id, evaluator));
        let candidates = evaluator.book.index[goal.judgement as usize].candidates(inputs);
        let fits = |&at: &usize| {
            let clause = &evaluator.book.rules[candidates[at] as usize].clause;
            empty_slots(clause, &mut attempt.slots);
            evaluator.match_all(&clause.inputs, inputs, &mut attempt.slots)
        };
        let found = (goal.tried as usize..candidates.len()).find(fits);
        self.goals[id.0 as usize].tried =
            found.filter(|at| at + 1 < candidates.len()).map_or(SPENT, |at| at as u32 + 1);
        let Some(at) = found else {
            self.spare.push(attempt);
            return None;
        };
        attempt.rule = candidates[at];
        attempt.premises.clear();
        Some(attempt)
    }

    /// Knowing that a goal has no more answers lets those above it drop their attempts, so a long loop stays small.
    fn pass_over_hopeless_rules(&mut self, id: GoalId, evaluator: &Evaluator) {
        if self.is_big_step && self.goal(id).tried != SPENT {
            let mut slots = std::mem::take(&mut self.scratch);
            let (goal, inputs) = (self.goal(id), self.inputs(id, evaluator));
            let left = &evaluator.book.index[goal.judgement as usize].candidates(inputs)[goal.tried as usize..];
            if left.iter().all(|&rule| {
                matches!(evaluator.fits(&evaluator.book.rules[rule as usize].clause, inputs, &mut slots), Ok(false))
            }) {
                self.goals[id.0 as usize].tried = SPENT;
            }
            self.scratch = slots;
        }
    }

    /// Backtracks. Gives the step from which to go on, or a goal that has to be worked on first.
    fn next_answer_of_premise(
        &mut self,
        attempt: &mut Attempt,
        evaluator: &Evaluator,
    ) -> Result<Option<Result<usize, GoalId>>, Abort> {
        let clause = &evaluator.book.rules[attempt.rule as usize].clause;
        while let Some((step, goal, tried)) = attempt.premises.last_mut() {
            self.turns += 1;
            if self.turns > 8 * MAX_JUDGEMENTS || self.answers.len() > MAX_JUDGEMENTS {
                return Err(Abort::TooLarge(attempt.rule));
            }
            match (self.found_after(*goal, *tried), &clause.steps[*step as usize].demand) {
                (Some(answer), Demand::Premise { results, .. }) => {
                    *tried = Some(answer);
                    if evaluator.match_all(results, self.results(answer, evaluator), &mut attempt.slots) {
                        return Ok(Some(Ok(*step as usize + 1)));
                    }
                }
                _ if self.is_spent(*goal) => _ = attempt.premises.pop(),
                _ if self.passes_circles && self.goal(*goal).is_open => {
                    self.has_met_circle = true;
                    attempt.premises.pop();
                }
                _ => return Ok(Some(Err(*goal))),
            }
        }
        Ok(None)
    }

    /// Takes steps up to the next premise or failure. Gives the results if it comes to the end.
    fn proceed(&mut self, attempt: &mut Attempt, from: usize, evaluator: &Evaluator) -> Result<Option<Terms>, Abort> {
        let (rule, clause) = (attempt.rule, &evaluator.book.rules[attempt.rule as usize].clause);
        for (index, step) in clause.steps.iter().enumerate().skip(from) {
            if let Demand::Premise { judgement, inputs, .. } = &step.demand {
                if let Some(inputs) = or_fail(evaluator.build_all(inputs, &attempt.slots), rule)? {
                    attempt.premises.push((index as u32, self.goal_for(*judgement, &inputs), None));
                }
                return Ok(None);
            } else if or_fail(evaluator.passes(&step.demand, &mut attempt.slots), rule)? != Some(true) {
                return Ok(None);
            }
        }
        or_fail(evaluator.build_all(&clause.results, &attempt.slots), rule)
    }

    /// `false` if it is nothing new.
    fn add_answer(&mut self, goal: GoalId, attempt: &Attempt, results: Terms, evaluator: &Evaluator) -> bool {
        if self.is_big_step {
            let earlier = || std::iter::successors(self.goal(goal).first, |&answer| self.answer(answer).next);
            if earlier().any(|answer| *self.results(answer, evaluator) == *results) {
                return false;
            }
            self.turns += earlier().count() / 16;
        }
        let (id, start) = (AnswerId(self.answers.len() as u32), self.premises.len() as u32);
        self.premises.extend(attempt.premises.iter().filter_map(|&(.., answer)| answer));
        let place = first_place(&evaluator.book.rules[attempt.rule as usize].clause, &attempt.slots);
        let premises = start..self.premises.len() as u32;
        self.answers.push(Answer {
            goal,
            rule: attempt.rule,
            results: self.terms.len() as u32,
            premises,
            next: None,
            place,
        });
        self.terms.extend(results);
        match self.goals[goal.0 as usize].last.replace(id) {
            Some(last) => self.answers[last.0 as usize].next = Some(id),
            None => self.goals[goal.0 as usize].first = Some(id),
        }
        true
    }
}
