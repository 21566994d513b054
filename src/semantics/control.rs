//! What every steppable semantics has to offer. The timeline, the breakpoints and the screen know only this.

use super::{Executable, Rule, RuleSet, Spelling, Table, rules};
use crate::{
    state::{EndedCall, Halt, State, Tape},
    syntax::{CommandId, ExprId, Span},
};

/// What a step returns: the rule that fired, and no more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transition {
    /// The axiom.
    pub rule: Rule,
    /// Under a structural semantics: whether the axiom ended the first part of a sequence,
    pub ends_first_part: bool,
    /// and how many more sequences stand around it.
    pub sequences: u32,
}

impl From<Rule> for Transition {
    #[inline(always)]
    fn from(rule: Rule) -> Transition {
        Transition { rule, ends_first_part: false, sequences: 0 }
    }
}

impl Transition {
    /// The rules for a step inside a sequence: one whose first part goes on, and one whose first part ends.
    #[inline(always)]
    fn congruences(self) -> (Rule, Rule) {
        match self.rule.table {
            Table::Nielson => (rules::nielson::SEQ, rules::nielson::SEQ_FIN),
            Table::Rewrite => (rules::rewrite::SEQ, rules::rewrite::SEQ),
            _ => (rules::sos::SEQ, rules::sos::SEQ_FIN),
        }
    }

    /// Calls `each` with every rule of the derivation and how often it is used, from the conclusion to the axiom.
    #[inline(always)]
    pub fn for_each_rule(self, mut each: impl FnMut(Rule, u32)) {
        if self.sequences > 0 {
            each(self.congruences().0, self.sequences);
        }
        if self.ends_first_part {
            each(self.congruences().1, 1);
        }
        each(self.rule, 1);
    }

    /// The derivation, from the conclusion to the axiom.
    pub fn chain(self) -> Vec<Rule> {
        let mut chain = Vec::new();
        self.for_each_rule(|rule, times| chain.extend(std::iter::repeat_n(rule, times as usize)));
        chain
    }

    #[inline(always)]
    pub fn uses(self, rules: RuleSet) -> bool {
        let mut used = RuleSet::default();
        self.for_each_rule(|rule, _| used = used.union(RuleSet::of(rule)));
        used.meets(rules)
    }
}

/// An expression that the next transition evaluates.
#[derive(Clone, Copy, Debug)]
pub enum Evaluation {
    Value(ExprId),
    Test(ExprId),
}

/// The part of a configuration that says what is left to do. It is a stack of frames, the last on top.
pub trait Control {
    /// Takes one transition. On a halt the configuration is as it was.
    fn step(&mut self, exe: &Executable, state: &mut State, tape: &mut Tape) -> Result<Transition, Halt>;

    fn height(&self) -> usize;

    /// The least height since the last transition began to take effect. A command has ended when this falls below
    /// the height at which it started.
    fn floor(&self) -> usize {
        self.height()
    }

    /// The calls that the last transition ended with no step of their own, if the program has annotations.
    fn ended_calls(&self) -> &[EndedCall] {
        &[]
    }

    fn is_final(&self, _: &Executable) -> bool {
        self.height() == 0
    }

    /// The command other than a sequence that the next transition starts, and the height at which it stands.
    fn starting(&self, exe: &Executable) -> Option<(CommandId, usize)>;

    /// Whether the next transition does no more than split a sequence.
    fn splits_sequence(&self, exe: &Executable) -> bool;

    /// The command that a frame is, or is a piece of.
    fn origin(&self, exe: &Executable, frame: usize) -> Option<CommandId>;

    /// How many phrases the continuation shows.
    fn phrases(&self) -> usize {
        self.height()
    }

    /// One of them, counted from the top.
    fn phrase(&self, exe: &Executable, state: &State, from_top: usize, spelling: Spelling) -> String;

    /// The phrase that the next transition acts on.
    fn redex(&self, exe: &Executable, state: &State, spelling: Spelling) -> String {
        self.phrase(exe, state, 0, spelling)
    }

    /// Where that phrase stands in the source.
    fn span(&self, exe: &Executable) -> Option<Span>;

    fn evaluations(&self, exe: &Executable) -> Vec<Evaluation>;
}
