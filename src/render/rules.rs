//! The rule table, for reading.

use crate::{
    render::{
        Format, Layout,
        json::rules::as_json,
        latex::{self, rules::as_latex},
        markdown::rules::as_markdown,
        text::rules::describe,
    },
    semantics::Rule,
};

pub fn list(rules: &[&Rule], layout: Layout) -> String {
    let medium = layout.medium;
    let note = rules.last().and_then(|rule| rule.note);
    match layout.format {
        Format::Text => {
            let rules: Vec<String> = rules.iter().map(|&rule| describe(rule, medium)).collect();
            rules.join("\n") + &note.map(|note| format!("\n{}", medium.hanging("", note))).unwrap_or_default()
        }
        Format::Json => {
            serde_json::to_string(&rules.iter().copied().map(as_json).collect::<Vec<_>>()).unwrap_or_default() + "\n"
        }
        Format::Markdown => {
            as_markdown(rules, medium) + &note.map(|note| format!("\n{}\n", medium.text(note))).unwrap_or_default()
        }
        Format::Latex => {
            let note = note.map(|note| latex::paragraph(&latex::prose(note, ""))).unwrap_or_default();
            latex::framed(&(rules.iter().copied().map(as_latex).collect::<String>() + &note), layout.standalone)
        }
    }
}
