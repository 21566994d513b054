//! A rule as a fraction.

use crate::{
    render::{
        content::{inference::Inference, step::condition},
        text::{Medium, Tone, tree::with_bars, width},
    },
    semantics::Rule,
};

/// A rule's premises over its conclusion, in rows of text.
pub fn schema(rule: &Rule, medium: Medium) -> Vec<String> {
    if rule.premises.is_empty() {
        return medium.wrap(&rule.conclusion, medium.width);
    }
    let premises = rule.premises.iter().map(|premise| Inference::new(premise.clone(), None, 1));
    let conclusion = Inference::new(rule.conclusion.clone(), None, 0);
    with_bars(&std::iter::once(conclusion).chain(premises).collect::<Vec<_>>(), medium).unwrap_or_else(|| {
        let lines = |text: &str| medium.wrap(text, medium.width);
        let (above, below): (Vec<_>, _) =
            (rule.premises.iter().flat_map(|premise| lines(premise)).collect(), lines(&rule.conclusion));
        let bar = medium.text("─").repeat(above.iter().chain(&below).map(|line| width(line)).max().unwrap_or(0));
        [above, vec![bar], below].concat()
    })
}

/// A rule in full: its label, what it is for, its schema and its condition.
pub fn describe(rule: &Rule, medium: Medium) -> String {
    const INDENT: &str = "    ";
    let name = if rule.name == rule.id { String::new() } else { format!(" {}", rule.name) };
    let title = medium.text(&format!("{}{name}", rule.label())).into_owned();
    let heading = if rule.summary.is_empty() {
        format!("{title}\n")
    } else {
        medium.hanging(&format!("{title}: "), &rule.summary)
    }
    .replacen(&title, &medium.paint(Tone::Rule, &title), 1);
    let schema = schema(rule, Medium { width: medium.width.saturating_sub(INDENT.len()), ..medium });
    let condition =
        if rule.condition.is_none() { String::new() } else { medium.hanging(INDENT, &condition(rule, &[])) };
    heading + &schema.iter().map(|line| format!("{INDENT}{line}\n")).collect::<String>() + &condition
}
