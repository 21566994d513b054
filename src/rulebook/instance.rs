//! Whether a conclusion that a student wrote follows by a rule from the premises under it, in whatever order.

use super::{
    answer::Claim,
    clause::{Clause, Demand},
    evaluator::{Evaluator, Snag, empty_slots},
    search::Search,
    term::{Term, Terms},
};

pub enum Flaw {
    /// As it is written.
    FalseCondition(String),
    Snag(Box<Snag>),
    /// The rule's premise as it is written, with the judgement and the inputs that it has here.
    Lacks {
        written: String,
        judgement: usize,
        inputs: Terms,
        unused: Vec<usize>,
    },
    /// This premise has results that the rule cannot use.
    OtherResults(usize, String),
    /// No derivation can fill the gap.
    Underivable(String),
    Extra(usize),
    /// What the rule gives instead.
    Results(Terms),
}

pub enum Verdict {
    Follows,
    /// A blank or a limit keeps it from being known.
    Open,
    /// With how many steps of the rule were passed.
    Flawed(Flaw, usize),
}

pub struct Instance<'a> {
    pub evaluator: &'a Evaluator<'a>,
    pub conclusion: &'a Claim,
    pub premises: &'a [&'a Claim],
    /// Premises that are not there may be derived, until the effort has reached this.
    pub gap: Option<u64>,
}

const MOST_TRIES: usize = 2000;

impl Instance<'_> {
    /// `None` if the conclusion of the rule does not fit.
    pub fn by(&self, rule: u32) -> Option<Verdict> {
        let (written, mut slots) = (&self.evaluator.book.rules[rule as usize], Vec::new());
        empty_slots(&written.clause, &mut slots);
        let fits = written.judgement == self.conclusion.judgement
            && self.evaluator.match_all(&written.clause.inputs, &self.conclusion.inputs.terms, &mut slots);
        fits.then(|| {
            self.from(&written.clause, 0, slots, &(0..self.premises.len()).collect::<Vec<_>>(), &mut { MOST_TRIES })
        })
    }

    fn from(
        &self,
        clause: &Clause,
        first: usize,
        mut slots: Vec<Term>,
        unused: &[usize],
        tries: &mut usize,
    ) -> Verdict {
        let (evaluator, book) = (self.evaluator, self.evaluator.book);
        let snagged = |snag: Box<Snag>, at| match *snag {
            Snag::Limit(_) => Verdict::Open,
            _ => Verdict::Flawed(Flaw::Snag(snag), at),
        };
        for (at, step) in clause.steps.iter().enumerate().skip(first) {
            let Demand::Premise { judgement, inputs, results } = &step.demand else {
                match evaluator.passes(&step.demand, &mut slots) {
                    Ok(true) => continue,
                    Ok(false) => return Verdict::Flawed(Flaw::FalseCondition(step.text.written()), at),
                    Err(snag) => return snagged(snag, at),
                }
            };
            let inputs = match evaluator.build_all(inputs, &slots) {
                Ok(inputs) => inputs,
                Err(snag) => return snagged(snag, at),
            };
            let is_needed = |&index: &usize| {
                self.premises[index].judgement == *judgement && self.premises[index].inputs.fits(&inputs, book)
            };
            let given: Vec<usize> = unused.iter().copied().filter(is_needed).collect();
            let mut ways: Vec<(Option<usize>, Terms)> =
                given.iter().map(|&index| (Some(index), self.premises[index].results.terms.clone())).collect();
            let mut is_open = given.iter().any(|&index| self.premises[index].results.has_blank);
            if let Some(most_effort) = self.gap {
                let mut search = Search::default();
                (search.most_effort, search.passes_circles) = (Some(most_effort), true);
                let goal = search.start(*judgement, &inputs, true);
                let (answers, abort) = search.answers(goal, MOST_TRIES, evaluator);
                is_open |= abort.is_some() || answers.len() == MOST_TRIES;
                ways.extend(answers.into_iter().map(|answer| (None, search.results(answer, evaluator).into())));
            }
            let mut best = match (given.first(), self.gap) {
                (Some(&index), _) => Flaw::OtherResults(index, step.text.written()),
                (None, Some(_)) => Flaw::Underivable(step.text.written()),
                _ => Flaw::Lacks { written: step.text.written(), judgement: *judgement, inputs, unused: unused.into() },
            };
            let mut reached = at;
            for (index, found) in ways {
                let (mut slots, rest): (_, Vec<usize>) =
                    (slots.clone(), unused.iter().copied().filter(|&other| Some(other) != index).collect());
                *tries = tries.saturating_sub(1);
                if *tries == 0 {
                    return Verdict::Open;
                } else if evaluator.match_all(results, &found, &mut slots) {
                    match self.from(clause, at + 1, slots, &rest, tries) {
                        Verdict::Follows => return Verdict::Follows,
                        Verdict::Open => is_open = true,
                        Verdict::Flawed(flaw, further) if further > reached => (best, reached) = (flaw, further),
                        Verdict::Flawed(..) => {}
                    }
                }
            }
            return if is_open { Verdict::Open } else { Verdict::Flawed(best, reached) };
        }
        let all = clause.steps.len();
        match (unused.first(), evaluator.build_all(&clause.results, &slots)) {
            (_, Err(snag)) => snagged(snag, all),
            (Some(&extra), _) => Verdict::Flawed(Flaw::Extra(extra), all),
            (None, Ok(results)) if self.conclusion.results.fits(&results, book) => Verdict::Follows,
            (None, Ok(results)) => Verdict::Flawed(Flaw::Results(results), all + 1),
        }
    }
}
