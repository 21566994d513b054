//! The report of `check`.

use std::collections::BTreeSet;

use serde_json::{Map, json};

use super::{
    json::Message,
    text::{Medium, Tone, counted},
};
use crate::{
    analysis::{Checked, Typed, effects::Footprint},
    syntax::{Diagnostic, FunctionId, Program, Source, Var},
};

/// Each may reach all the others, so listing all would take the square of their number.
const FUNCTIONS_LISTED: usize = 200;

/// A local is `f.x`.
fn full_name(typed: &Typed, program: &Program) -> String {
    let function = typed.scope.map(|function| format!("{}.", program[function].name)).unwrap_or_default();
    function + program.name(typed.var, typed.scope)
}

fn names<'a>(variables: &BTreeSet<Var>, program: &'a Program) -> Vec<&'a str> {
    let names: BTreeSet<&str> = variables.iter().map(|&var| program.name(var, None)).collect();
    names.into_iter().collect()
}

fn messages<'a>(diagnostics: &'a [Diagnostic], source: &Source) -> Vec<Message<'a>> {
    diagnostics.iter().map(|diagnostic| Message::of(diagnostic, Some(source))).collect()
}

pub fn as_json(checked: &Checked, program: &Program, source: &Source) -> serde_json::Value {
    let footprint = checked.effects.of_command(program, program.main);
    let loops = checked.loops.iter().map(
        |each| json!({"line": source.line_of(each.span.start), "verdict": each.verdict.word(), "reason": each.reason}),
    );
    json!({
        "ok": checked.errors.is_empty(),
        "errors": messages(&checked.errors, source),
        "warnings": messages(&checked.warnings, source),
        "types": checked.types.iter().map(|typed| (full_name(typed, program), json!(typed.kind))).collect::<Map<_, _>>(),
        "effect": footprint.class(),
        "reads": names(&footprint.reads, program),
        "writes": names(&footprint.writes, program),
        "loops": loops.collect::<Vec<_>>(),
    })
}

/// For a Pseudo-Pascal program with static errors, of which nothing else can be said.
pub fn errors_as_json(errors: &[Diagnostic], source: &Source) -> serde_json::Value {
    json!({"ok": false, "errors": messages(errors, source), "warnings": [], "types": {}, "effect": null, "reads": [], "writes": [], "loops": []})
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
