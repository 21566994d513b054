//! What `check` has found.

use crate::{
    analysis::Checked,
    render::{
        json::Message,
        text::check::{full_name, names},
    },
    syntax::{Diagnostic, Program, Source},
};

use serde_json::{Map, json};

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
