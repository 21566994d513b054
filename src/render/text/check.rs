//! The report of `check`.

use std::collections::BTreeSet;

use crate::{
    analysis::{Checked, Typed, effects::Footprint},
    render::text::{Medium, Tone, counted},
    syntax::{Diagnostic, FunctionId, Program, Source, Var},
};

/// Each may reach all the others, so listing all would take the square of their number.
const FUNCTIONS_LISTED: usize = 200;

/// A local is `f.x`.
pub fn full_name(typed: &Typed, program: &Program) -> String {
    let function = typed.scope.map(|function| format!("{}.", program[function].name)).unwrap_or_default();
    function + program.name(typed.var, typed.scope)
}

pub fn names<'a>(variables: &BTreeSet<Var>, program: &'a Program) -> Vec<&'a str> {
    let names: BTreeSet<&str> = variables.iter().map(|&var| program.name(var, None)).collect();
    names.into_iter().collect()
}

pub fn conclusion(errors: &[Diagnostic], medium: Medium) -> String {
    match errors.len() {
        0 => medium.paint(Tone::Good, "no fault found") + "\n",
        count => medium.paint(Tone::Bad, &counted(count as u64, "error")) + "\n",
    }
}

pub fn as_text(checked: &Checked, program: &Program, source: &Source, medium: Medium) -> String {
    let section = |title: &str, lines: Vec<String>| {
        if lines.is_empty() {
            String::new()
        } else {
            format!("{}\n{}\n", medium.paint(Tone::Strong, title), lines.concat())
        }
    };
    let effect = |phrase: &str, footprint: Footprint| {
        let list = |verb, variables| {
            Some(names(variables, program))
                .filter(|names| !names.is_empty())
                .map(|names| format!("; {verb} {}", names.join(", ")))
        };
        let lists: String =
            [list("reads", &footprint.reads), list("writes", &footprint.writes)].into_iter().flatten().collect();
        medium.hanging(&format!("  {phrase}: "), &format!("{}{lists}", footprint.class()))
    };
    let types =
        checked.types.iter().map(|typed| medium.hanging(&format!("  {}: ", full_name(typed, program)), &typed.in_full));
    let functions = (0..program.functions.len().min(FUNCTIONS_LISTED) as u32)
        .map(FunctionId)
        .map(|id| effect(&program[id].name, checked.effects.of_function(id)));
    let effects = functions.chain([effect("the program", checked.effects.of_command(program, program.main))]);
    let loops = checked.loops.iter().map(|each| {
        medium.hanging(
            &format!("  line {}: ", source.line_of(each.span.start)),
            &format!("{}, as {}", each.verdict.word(), each.reason),
        )
    });
    section("Types", types.collect())
        + &section("Effects", effects.collect())
        + &section("Loops", loops.collect())
        + &conclusion(&checked.errors, medium)
}
