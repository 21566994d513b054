//! The report of `verify`.

use std::collections::HashSet;

use serde_json::json;

use super::{
    diagnostic::report_as,
    formula::Signs,
    json::Env,
    latex,
    names::legend_text,
    outline::{definitions, outline, tree},
    proof_latex::as_latex,
    step::bindings,
    text::{Medium, Tone},
};
use crate::{
    analysis::hoare::{Broken, Condition, Counterexample, Decision, Goal, Origin, Proof, Purpose, Status},
    state::Value,
    syntax::{Anchor, AnnotationKind, Command, CommandId, Diagnostic, Program, Source, Span},
};

/// A condition in plain words.
struct Entry<'a> {
    index: usize,
    condition: &'a Condition,
    decision: Option<&'a Decision>,
    line: usize,
    title: String,
}

pub struct Report<'a> {
    proof: &'a Proof<'a>,
    program: &'a Program,
    source: &'a Source,
    /// In the order of the text.
    entries: Vec<Entry<'a>>,
    /// What each condition is called, by its index in the derivation.
    numbers: Vec<usize>,
}

fn status_word(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Refuted => "refuted",
        Status::Unproved => "unproved",
        Status::Undecided => "undecided",
    }
}

fn decision_word(decision: Option<&Decision>) -> &'static str {
    match decision {
        Some(Decision::Valid) => "proved",
        Some(Decision::False(..)) => "false",
        _ => "undecided",
    }
}

fn broken_at(broken: &Broken, program: &Program) -> (&'static str, Span) {
    match broken {
        Broken::Annotation(annotation) => (annotation.kind.word(), annotation.span),
        Broken::Stuck(fault) => ("stuck", fault.site.span(program)),
    }
}

impl<'a> Report<'a> {
    pub fn new(proof: &'a Proof<'a>, program: &'a Program, source: &'a Source) -> Report<'a> {
        let derivation = &proof.derivation;
        let mut report =
            Report { proof, program, source, entries: Vec::new(), numbers: vec![0; derivation.conditions.len()] };
        for (index, condition) in derivation.conditions.iter().enumerate() {
            const TOLD: usize = 3;
            let (goals, decision) = (derivation.definitions.goals(&condition.conclusion), proof.decisions.get(index));
            let mut phrases: Vec<String> = goals.iter().map(|&goal| report.phrase(condition.origin, goal)).collect();
            phrases.dedup();
            if phrases.len() > TOLD {
                phrases.splice(1..phrases.len() - 1, [format!("{} more claims hold", phrases.len() - 2)]);
            }
            let failing = if let Some(Decision::False(_, goal)) = decision { *goal } else { None };
            let main_goal = failing.or(goals
                .iter()
                .copied()
                .max_by_key(|goal| goal.purpose.min(Purpose::VariantFalls) != Purpose::Defined));
            let line = source.line_of(main_goal.map_or(program.command_span(program.main), |goal| goal.span).start);
            let title =
                if phrases.is_empty() { "nothing is claimed of the end".to_owned() } else { phrases.join(", and ") };
            report.entries.push(Entry { index, condition, decision, line, title });
        }
        report.entries.sort_by_key(|entry| match entry.condition.origin {
            Origin::Start => (0, 0, 0),
            Origin::Body(id) => (program.command_span(id).start, 1, usize::MAX - entry.index),
            Origin::Exit(id) => (program.command_span(id).end, 0, entry.index),
        });
        report.entries.iter().zip(1..).for_each(|(entry, number)| report.numbers[entry.index] = number);
        report
    }

    fn phrase(&self, origin: Origin, goal: Goal) -> String {
        let line = self.source.line_of(goal.span.start);
        let is_inside = |outer| match origin {
            Origin::Start => false,
            Origin::Body(id) | Origin::Exit(id) => {
                let (outer, inner) = (self.program.command_span(outer), self.program.command_span(id));
                outer.start <= inner.start && inner.end <= outer.end
            }
        };
        match (goal.purpose, origin) {
            (Purpose::Invariant(id), Origin::Body(own)) if id == own => "the body keeps the invariant".to_owned(),
            (Purpose::Invariant(id), _) if is_inside(id) => {
                format!("on exit the inner loop gives back the invariant of line {line}")
            }
            (Purpose::Invariant(_), Origin::Start) => "the invariant holds on entry".to_owned(),
            (Purpose::Invariant(_), _) => format!("the invariant of line {line} holds on entry"),
            (Purpose::Postcondition, Origin::Start) => "the precondition gives the postcondition".to_owned(),
            (Purpose::Postcondition, _) => "on exit the invariant gives the postcondition".to_owned(),
            (Purpose::Assert, _) => format!("the assertion of line {line} holds"),
            (Purpose::Defined, _) => format!("no divisor on line {line} is 0"),
            (Purpose::VariantFalls, _) => "the variant falls".to_owned(),
            (Purpose::VariantBounded, _) => "the variant is at least 0 while the loop goes on".to_owned(),
        }
    }

    fn cause(&self) -> Option<&str> {
        self.proof
            .decisions
            .iter()
            .find_map(|decision| if let Decision::Undecided(cause) = decision { Some(cause.as_str()) } else { None })
    }

    /// The state in which a condition is false, or why it is undecided.
    fn detail(&self, entry: &Entry) -> Option<String> {
        match entry.decision? {
            Decision::Valid => None,
            Decision::Undecided(cause) => Some(cause.clone()).filter(|cause| Some(cause.as_str()) != self.cause()),
            Decision::False(model, goal) => {
                let mut values: Vec<(&str, Value)> =
                    model.iter().map(|(name, n)| (&**name, Value::from(n.clone()))).collect();
                values.sort_by_key(|&(name, _)| name);
                let state = bindings(values.iter().map(|(name, value)| (*name, value)), 40, 40);
                let phrase =
                    goal.map(|goal| self.phrase(entry.condition.origin, goal)).filter(|phrase| *phrase != entry.title);
                let is_after_loop = entry.condition.origin != Origin::Start;
                let remark =
                    if is_after_loop { ", a state that the invariant allows, though no run may reach it" } else { "" };
                Some(format!(
                    "false at {{{state}}}{remark}{}",
                    phrase.map(|phrase| format!("; what fails there is that {phrase}")).unwrap_or_default()
                ))
            }
        }
    }

    fn verdict(&self) -> String {
        const INTERRUPTED: &str = "The search for a run that breaks an annotation was interrupted";
        const NO_RUN: &str = "a condition is false, but no run was found that breaks an annotation.";
        let cause = self.cause().unwrap_or("no solver was asked");
        match (self.proof.status(), &self.proof.counterexample) {
            (_, Some(Counterexample { start, broken, step, .. })) => {
                let start = bindings(Env::given(start).0.into_iter(), 40, 40);
                let what = match broken {
                    Broken::Annotation(annotation) if annotation.kind == AnnotationKind::Variant => "the variant has not fallen, or is below 0".to_owned(),
                    Broken::Annotation(annotation) => format!("the {} is false", annotation.kind.word()),
                    Broken::Stuck(fault) => format!("it is stuck {}", fault.describe(self.program)),
                };
                format!("in the run from {{{start}}}, at step {step}, {what}")
            }
            (Status::Proved, _) if self.proof.is_total() => "the program ends and meets its annotations (total correctness)".to_owned(),
            (Status::Proved, _) => {
                "if the program ends, it meets its annotations (partial correctness). A `variant` on each loop would show that it ends".to_owned()
            }
            (Status::Unproved, _) if self.proof.search_was_interrupted => format!("a condition is false. {INTERRUPTED}"),
            (Status::Unproved, _) => format!("{NO_RUN} {}", self.advice()),
            _ if self.proof.search_was_interrupted => format!("{cause}. {INTERRUPTED}"),
            _ => format!("{cause}. No small start breaks an annotation"),
        }
    }

    /// For a proof with a false condition and no counterexample.
    fn advice(&self) -> String {
        let invariants =
            self.program.annotations.iter().filter(|annotation| annotation.kind == AnnotationKind::Invariant);
        let anchors: HashSet<Anchor> = invariants.map(|annotation| annotation.anchor).collect();
        let is_bare =
            |&id: &CommandId| matches!(self.program[id], Command::While(..)) && !anchors.contains(&Anchor::Loop(id));
        match self.program.commands_in(self.program.main).find(is_bare) {
            Some(id) => format!(
                "The loop on line {} has no invariant, so it has `true`, which is usually too weak. Write one just \
                 before its `do`, as in `while b invariant P do`; an assertion before the loop or in its body is none",
                self.source.line_of(self.program.command_span(id).start)
            ),
            None if anchors.is_empty() => "A quantifier or a division by zero may keep a run from checking it".into(),
            None => {
                "Most likely an invariant is too weak: strengthen it so that it rules out the state shown above".into()
            }
        }
    }

    /// `command` opens the debugger on the counterexample.
    pub fn as_text(&self, command: Option<&str>, medium: Medium) -> String {
        let (derivation, heading) = (&self.proof.derivation, |text| medium.paint(Tone::Strong, text) + "\n");
        let mut text = heading("Proof outline") + &outline(derivation, self.program, &self.numbers, medium);
        text += &(legend_text(&definitions(derivation, Signs::Logic), medium) + "\n" + &heading("Conditions"));
        for (entry, number) in self.entries.iter().zip(1..) {
            let (word, lead) = (decision_word(entry.decision), format!("  ({number}) "));
            let tone = match entry.decision {
                Some(Decision::Valid) => Tone::Good,
                Some(Decision::False(..)) => Tone::Bad,
                _ => Tone::Doubtful,
            };
            let title = medium.hanging(&lead, &format!("{} (line {}): {word}", entry.title, entry.line));
            text += &format!("{}{}\n", title.trim_end().trim_end_matches(word), medium.paint(tone, word));
            let below = [Some(Signs::Logic.condition(entry.condition)), self.detail(entry)];
            text.extend(below.iter().flatten().map(|line| medium.hanging(&" ".repeat(lead.len()), line)));
        }
        let word = status_word(self.proof.status());
        let Some(counterexample) = &self.proof.counterexample else {
            let tone = if self.proof.status() == Status::Proved { Tone::Good } else { Tone::Doubtful };
            return text
                + "\n"
                + &medium.hanging("", &format!("{word}: {}.", self.verdict())).replacen(
                    word,
                    &medium.paint(tone, word),
                    1,
                );
        };
        let there = bindings(counterexample.state.named_globals(self.program), 12, 40);
        let place = Diagnostic::error(broken_at(&counterexample.broken, self.program).1, self.verdict());
        text += &format!("\n{}", report_as(word, Tone::Bad, &place, Some(self.source), medium));
        text += &medium.hanging("", &format!("The environment there is {{{there}}}."));
        text + &command
            .map(|command| format!("To open the run at that step:\n  {}\n", Medium::FILE.lines(command)))
            .unwrap_or_default()
    }

    pub fn as_json(&self, command: Option<&str>) -> serde_json::Value {
        let condition = |entry: &Entry| {
            let formula = Signs::Program.condition(entry.condition);
            json!({"formula": formula, "line": entry.line, "status": decision_word(entry.decision), "title": entry.title})
        };
        let counterexample = self.proof.counterexample.as_ref();
        let broken = counterexample.map(|found| {
            let (kind, span) = broken_at(&found.broken, self.program);
            json!({"kind": kind, "line": self.source.line_of(span.start), "step": found.step})
        });
        let named = definitions(&self.proof.derivation, Signs::Program).into_iter();
        json!({
            "status": status_word(self.proof.status()),
            "total": self.proof.is_total(),
            "conditions": self.entries.iter().map(condition).collect::<Vec<_>>(),
            "counterexample": counterexample.map(|found| Env::given(&found.start)),
            "broken": broken,
            "reason": Medium { ascii: true, ..Medium::FILE }.text(&self.verdict()),
            "command": command,
            "definitions": named.map(|(name, formula)| json!({"name": name, "formula": formula})).collect::<Vec<_>>(),
        })
    }

    pub fn as_latex(&self, standalone: bool) -> String {
        let (nodes, legend) = tree(&self.proof.derivation, self.program, &self.numbers);
        let mut text = as_latex(&nodes, &mut 0) + &latex::legend("where", &legend);
        for (entry, number) in self.entries.iter().zip(1..) {
            let title = format!("({number}) {} (line {}): {}", entry.title, entry.line, decision_word(entry.decision));
            text += &format!("\\medskip\n{}\\nopagebreak\n", latex::paragraph(&latex::sentence(&title)));
            text += &latex::paragraph(&format!("\\quad {}", latex::code(&Signs::Logic.condition(entry.condition))));
        }
        let verdict = format!("{}: {}.", status_word(self.proof.status()), self.verdict());
        latex::framed(&format!("{text}\\medskip\n{}", latex::paragraph(&latex::sentence(&verdict))), standalone)
    }

    /// The queries, one after another, for any solver.
    pub fn as_smtlib(&self) -> String {
        let query = |(entry, number): (&Entry, usize)| {
            format!(
                "; ({number}) {} (line {}); it holds if the answer is unsat\n{}",
                entry.title,
                entry.line,
                self.proof.query(entry.condition)
            )
        };
        self.entries.iter().zip(1..).map(query).collect::<Vec<_>>().join("(reset)\n\n")
    }
}
