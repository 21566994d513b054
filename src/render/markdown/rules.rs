//! A table of rules.

use crate::{
    render::{markdown, text::Medium},
    semantics::Rule,
};

pub fn as_markdown(rules: &[&Rule], medium: Medium) -> String {
    let code = |text: &str| markdown::code(&medium.text(text));
    let has_premises = rules.iter().any(|rule| !rule.premises.is_empty());
    let row = |rule: &&Rule| {
        let premises =
            has_premises.then(|| rule.premises.iter().map(|premise| code(premise)).collect::<Vec<_>>().join(", "));
        let cells = [
            Some(code(&rule.id)),
            Some(code(&rule.name)),
            premises,
            Some(code(&rule.conclusion)),
            Some(code(&rule.condition.as_ref().map(|condition| condition.text(false)).unwrap_or_default())),
        ];
        markdown::row(&cells.into_iter().flatten().collect::<Vec<_>>())
    };
    let titles: &[&str] = if has_premises {
        &["id", "name", "premises", "conclusion", "condition"]
    } else {
        &["id", "name", "transition", "condition"]
    };
    markdown::heading_row(titles) + &rules.iter().map(row).collect::<String>()
}
