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

/// `equations` are those of a rule file's functions.
pub fn list(rules: &[&Rule], equations: &[String], layout: Layout) -> String {
    let medium = layout.medium;
    let note = rules.last().and_then(|rule| rule.note);
    let after = |line: &dyn Fn(&str) -> String| {
        equations
            .first()
            .map(|_| "\n".to_owned())
            .into_iter()
            .chain(equations.iter().map(|equation| line(equation)))
            .collect::<String>()
    };
    match layout.format {
        Format::Text | Format::Answer => {
            let rules: Vec<String> = rules.iter().map(|&rule| describe(rule, medium)).collect();
            rules.join("\n")
                + &after(&|equation| medium.hanging("", equation))
                + &note.map(|note| format!("\n{}", medium.hanging("", note))).unwrap_or_default()
        }
        Format::Json => {
            serde_json::to_string(&rules.iter().copied().map(as_json).collect::<Vec<_>>()).unwrap_or_default() + "\n"
        }
        Format::Markdown => {
            as_markdown(rules, medium)
                + &after(&|equation| format!("- {}\n", super::markdown::code(&medium.text(equation))))
                + &note.map(|note| format!("\n{}\n", medium.text(note))).unwrap_or_default()
        }
        Format::Latex => {
            let note = after(&|equation| latex::paragraph(&latex::schema(equation))).trim_start().to_owned()
                + &note.map(|note| latex::paragraph(&latex::prose(note, ""))).unwrap_or_default();
            latex::framed(&(rules.iter().copied().map(as_latex).collect::<String>() + &note), layout.standalone)
        }
    }
}
