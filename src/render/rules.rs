//! The rule table, for reading.

use serde::Serialize;

use super::{
    Format, Layout, latex, markdown,
    proof::{Inference, with_bars},
    step::condition,
    text::{Medium, Tone, width},
};
use crate::semantics::Rule;

#[derive(Serialize)]
struct JsonRule<'a> {
    id: &'a str,
    name: &'a str,
    label: String,
    premises: &'a [String],
    conclusion: &'a str,
    condition: Option<String>,
    summary: &'a str,
}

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

/// A rule's premises over its conclusion, in rows of text.
fn schema(rule: &Rule, medium: Medium) -> Vec<String> {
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
    let heading =
        medium.hanging(&format!("{title}: "), &rule.summary).replacen(&title, &medium.paint(Tone::Rule, &title), 1);
    let schema = schema(rule, Medium { width: medium.width.saturating_sub(INDENT.len()), ..medium });
    let condition =
        if rule.condition.is_none() { String::new() } else { medium.hanging(INDENT, &condition(rule, &[])) };
    heading + &schema.iter().map(|line| format!("{INDENT}{line}\n")).collect::<String>() + &condition
}

fn as_json(rule: &Rule) -> JsonRule<'_> {
    let Rule { id, name, premises, conclusion, condition, summary, .. } = rule;
    let condition = condition.as_ref().map(|condition| condition.text(false));
    JsonRule { id, name, label: rule.label(), premises, conclusion, condition, summary }
}

fn as_markdown(rules: &[&Rule], medium: Medium) -> String {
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

fn as_latex(rule: &Rule) -> String {
    let premises: String =
        rule.premises.iter().map(|premise| format!("\\hypo{{\\mbox{{{}}}}}\n", latex::schema(premise))).collect();
    let (count, label, conclusion) = (rule.premises.len(), latex::title(rule), latex::schema(&rule.conclusion));
    let tree = format!(
        "\\begin{{prooftree}}\n{premises}\\infer{{{count}}}[{{{label}}}]{{\\mbox{{{conclusion}}}}}\n\\end{{prooftree}}"
    );
    let condition = if rule.condition.is_none() {
        String::new()
    } else {
        format!("\\\\[0.8ex]\n{{\\small {}}}", latex::prose(&condition(rule, &[]), &rule.conclusion))
    };
    latex::shrinking(&format!("\\begin{{tabular}}{{c}}\n{tree}{condition}\n\\end{{tabular}}"))
}
