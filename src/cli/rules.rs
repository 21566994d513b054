//! `impdb rules`

use super::{Exit, Failure, arguments::RulesArgs, console::Console};
use crate::{
    render::rules,
    semantics::{Notation, Rule, Semantics, Table},
    syntax::{Language, Program},
};

pub fn rules(args: &RulesArgs, console: &mut Console) -> Result<Exit, Failure> {
    let layout = console.layout(args.format, args.standalone);
    let notation = args.semantics.notation.unwrap_or_default();
    let asks_for_big_steps = args.language == Language::Pascal || notation == Notation::Nielson;
    let semantics =
        args.semantics.semantics.unwrap_or(if asks_for_big_steps { Semantics::Natural } else { Semantics::Machine });
    semantics.admit(&Program::empty(args.language, false))?;
    let mut listed: Vec<Rule> = match args.hoare {
        true => Table::Hoare.rules().collect(),
        false => semantics.rules(args.language).map(|rule| rule.in_notation(notation)).collect(),
    };
    listed.retain(|rule| args.only.is_none_or(|only| rule.info().reach == only));
    console.print(&rules::list(&listed, layout))?;
    Ok(Exit::Fine)
}
