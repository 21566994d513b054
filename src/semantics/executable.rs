//! A program made ready to run under one semantics.

use super::{Notation, Rule, Table, machine::Plan, rules::Reach};
use crate::{
    state::{Code, Value},
    syntax::{Diagnostic, FunctionId, Language, Program},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    #[default]
    Machine,
    Sos,
    Nielson,
    Rewrite,
    Natural,
}

impl Semantics {
    pub const ALL: [Semantics; 5] =
        [Semantics::Machine, Semantics::Sos, Semantics::Nielson, Semantics::Rewrite, Semantics::Natural];

    pub fn name(self) -> &'static str {
        match self {
            Semantics::Machine => "machine",
            Semantics::Sos => "sos",
            Semantics::Nielson => "nielson",
            Semantics::Rewrite => "rewrite",
            Semantics::Natural => "natural",
        }
    }

    pub fn named(name: &str) -> Option<Semantics> {
        Semantics::ALL.into_iter().find(|semantics| semantics.name().eq_ignore_ascii_case(name))
    }

    pub fn is_structural(self) -> bool {
        !matches!(self, Semantics::Machine | Semantics::Natural)
    }

    pub fn table(self, language: Language) -> Table {
        match (self, language) {
            (Semantics::Machine, _) => Table::Machine,
            (Semantics::Sos, _) => Table::Sos,
            (Semantics::Nielson, _) => Table::Nielson,
            (Semantics::Rewrite, _) => Table::Rewrite,
            (Semantics::Natural, Language::Imp) => Table::Natural,
            (Semantics::Natural, Language::Pascal) => Table::Pascal,
        }
    }

    /// The rules that can fire in a program of this language.
    pub fn rules(self, language: Language) -> impl Iterator<Item = Rule> + Clone {
        self.table(language).rules().filter(move |rule| match language {
            Language::Imp => rule.info().reach != Reach::Pascal,
            Language::Pascal => rule.info().reach == Reach::Pascal || rule.info().shared,
        })
    }

    /// Refuses a program that has a construct which this semantics lacks.
    pub fn admit(self, program: &Program) -> Result<(), Diagnostic> {
        if self.is_structural() { require_core(program, &format!("the semantics `{}`", self.name())) } else { Ok(()) }
    }
}

/// Refuses anything but core IMP, in the name of `who`.
pub fn require_core(program: &Program, who: &str) -> Result<(), Diagnostic> {
    let refusal = match program.first_extension() {
        _ if program.language == Language::Pascal => {
            Diagnostic::unplaced(format!("{who} has no rules for Pseudo-Pascal"))
        }
        Some((span, name)) => Diagnostic::error(span, format!("{who} has no rule for {name}")),
        None => return Ok(()),
    };
    Err(refusal
        .help("it covers core IMP alone; keep to that, or use the semantics `machine` or `natural`, which run this"))
}

pub struct Executable {
    pub code: Code,
    pub semantics: Semantics,
    /// It matters only under `natural`.
    pub notation: Notation,
    /// Empty unless the semantics is `machine`.
    pub(super) plan: Plan,
    /// For each function, the start values of its slots after the parameters.
    fresh_slots: Vec<Box<[Value]>>,
}

impl Executable {
    pub fn new(mut program: Program, semantics: Semantics) -> Result<Executable, Diagnostic> {
        semantics.admit(&program)?;
        let plan = if semantics == Semantics::Machine { Plan::new(&mut program) } else { Plan::default() };
        let fresh_slots = (program.functions.iter().zip(0..))
            .map(|(function, id)| {
                let declared = function.locals[function.parameters..]
                    .iter()
                    .map(|local| Value::default_of(local.declared.unwrap_or_default()));
                declared.chain(std::iter::repeat_n(Value::Int(0), plan.held_slots(Some(FunctionId(id))))).collect()
            })
            .collect();
        Ok(Executable { code: Code::new(program), semantics, notation: Notation::default(), plan, fresh_slots })
    }

    #[inline(always)]
    pub fn program(&self) -> &Program {
        &self.code.program
    }

    pub fn table(&self) -> Table {
        self.semantics.table(self.program().language)
    }

    /// The rules that can fire, as they are named here.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + Clone {
        self.semantics.rules(self.program().language).map(|rule| rule.in_notation(self.notation))
    }

    /// The letters that this semantics has for a command and for an environment.
    pub fn letters(&self) -> (&'static str, &'static str) {
        match (self.semantics, self.notation) {
            (Semantics::Nielson, _) | (Semantics::Natural, Notation::Nielson) => ("S", "s"),
            (Semantics::Rewrite, _) => ("c", "σ"),
            _ => ("c", "ρ"),
        }
    }

    #[inline]
    pub(super) fn fresh_slots(&self, function: FunctionId) -> &[Value] {
        &self.fresh_slots[function.0 as usize]
    }
}
