//! A rule.

use serde::Serialize;

use crate::semantics::Rule;

#[derive(Serialize)]
pub struct JsonRule<'a> {
    id: &'a str,
    name: &'a str,
    label: String,
    premises: &'a [String],
    conclusion: &'a str,
    condition: Option<String>,
    summary: &'a str,
}

pub fn as_json(rule: &Rule) -> JsonRule<'_> {
    let Rule { id, name, premises, conclusion, condition, summary, .. } = rule;
    let condition = condition.as_ref().map(|condition| condition.text(false));
    JsonRule { id, name, label: rule.label(), premises, conclusion, condition, summary }
}
