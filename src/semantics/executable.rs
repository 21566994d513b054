//! A program made ready to run under one semantics.

use super::{Notation, RuleId, Semantics, Style, Table, machine::Plan};
use crate::{
    state::{Code, Value},
    syntax::{Diagnostic, FunctionId, Program},
};

pub struct Executable {
    pub code: Code,
    pub semantics: Semantics,
    pub style: Style,
    pub table: Table,
    /// Empty unless the semantics is `machine`.
    pub(super) plan: Plan,
    /// For each function, the start values of its slots after the parameters.
    fresh_slots: Vec<Box<[Value]>>,
}

impl Executable {
    pub fn new(mut program: Program, semantics: Semantics, notation: Notation) -> Result<Executable, Diagnostic> {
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
        let (style, table) = (semantics.style(notation), semantics.table(program.language, notation));
        Ok(Executable { code: Code::new(program), semantics, style, table, plan, fresh_slots })
    }

    #[inline(always)]
    pub fn program(&self) -> &Program {
        &self.code.program
    }

    /// The rules that can fire.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + Clone {
        self.table.rules_for(self.program().language)
    }

    #[inline]
    pub(super) fn fresh_slots(&self, function: FunctionId) -> &[Value] {
        &self.fresh_slots[function.0 as usize]
    }
}
