//! `impdb rules`

use super::{Exit, Failure, arguments::RulesArgs, output::Output};
use crate::{
    render::rules,
    semantics::{Notation, Rule, Semantics, Table},
    syntax::{Language, Program},
};

pub fn rules(args: &RulesArgs, output: &mut Output) -> Result<Exit, Failure> {
    let layout = output.layout(args.format, args.standalone);
    let notation = args.semantics.notation.unwrap_or_default();
    let asks_for_big_steps = args.language == Language::Pascal || notation == Notation::Nielson;
    let semantics =
        args.semantics.semantics.unwrap_or(if asks_for_big_steps { Semantics::Natural } else { Semantics::Machine });
    semantics.admit(&Program::empty(args.language, false))?;
    let (table, language) = match args.hoare {
        true => (Table::hoare(), Language::Imp),
        false => (semantics.table(args.language, notation), args.language),
    };
    let mut listed: Vec<&Rule> = table.rules_for(language).map(|id| &*table[id]).collect();
    listed.retain(|rule| args.only.is_none_or(|only| rule.reach == only));
    output.print(&rules::list(&listed, layout))?;
    Ok(Exit::Fine)
}
