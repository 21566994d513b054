//! Sets of outcomes, side by side.

use serde_json::{Value, json};

use super::text::Medium;
use crate::analysis::outcomes::Outcomes;

const MOST_LISTED: usize = 12;

pub fn as_json(outcomes: &Outcomes) -> Value {
    let value = |text: &String| text.parse::<bool>().map_or_else(|_| json!(text), Value::Bool);
    let finals = outcomes
        .finals
        .iter()
        .map(|env| env.iter().map(|(name, text)| (name.clone(), value(text))).collect::<serde_json::Map<_, _>>());
    json!({"finals": finals.collect::<Vec<_>>(), "stuck": outcomes.is_stuck, "diverges": outcomes.diverges, "complete": outcomes.is_complete})
}

/// A line for each, under its name.
pub fn as_text<'a>(all: impl Iterator<Item = (&'a str, &'a Outcomes)>, medium: Medium) -> String {
    let line = |(name, outcomes): (&str, &Outcomes)| {
        let environment = |env: &std::collections::BTreeMap<String, String>| {
            format!(
                "ends in {{{}}}",
                env.iter().map(|(name, value)| format!("{name} ↦ {value}")).collect::<Vec<_>>().join(", ")
            )
        };
        let others = [
            (outcomes.finals.len() > MOST_LISTED, "…"),
            (outcomes.is_stuck, "is stuck"),
            (outcomes.diverges, "goes on for ever"),
            (!outcomes.is_complete, "meets a limit"),
        ];
        let others = others.into_iter().filter(|&(holds, _)| holds).map(|(_, words)| words.to_owned());
        medium.hanging(
            &format!("  {name}: "),
            &outcomes.finals.iter().take(MOST_LISTED).map(environment).chain(others).collect::<Vec<_>>().join(", or "),
        )
    };
    all.map(line).collect()
}
