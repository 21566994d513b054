//! A rule as a fraction.

use crate::{
    render::{content::step::condition, latex},
    semantics::{Rule, rules::Condition},
};

pub fn as_latex(rule: &Rule) -> String {
    let premises: String =
        rule.premises.iter().map(|premise| format!("\\hypo{{\\mbox{{{}}}}}\n", latex::schema(premise))).collect();
    let (count, label, conclusion) = (rule.premises.len(), latex::title(rule), latex::schema(&rule.conclusion));
    let tree = format!(
        "\\begin{{prooftree}}\n{premises}\\infer{{{count}}}[{{{label}}}]{{\\mbox{{{conclusion}}}}}\n\\end{{prooftree}}"
    );
    let condition = if rule.condition.is_none() {
        String::new()
    } else {
        format!(
            "\\\\[0.8ex]\n{{\\small {}}}",
            match &rule.condition {
                // A rule file's condition is all terms.
                Some(Condition::When(text)) if rule.note.is_none() => format!("when {}", latex::schema(text)),
                _ => latex::prose(&condition(rule, &[]), &rule.conclusion),
            }
        )
    };
    latex::shrinking(&format!("\\begin{{tabular}}{{c}}\n{tree}{condition}\n\\end{{tabular}}"))
}
