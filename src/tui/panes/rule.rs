//! The rule that was applied and the one that is next, with its side condition worked out.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene, Target};
use crate::{
    render::{
        rules::describe,
        step::{Working, condition, rule_title},
        text::padded,
    },
    semantics::{Outcome, Rule},
    state::Halt,
    tui::theme::Look,
};

struct Row {
    lead: &'static str,
    title: (String, Look),
    text: String,
    rule: Option<Rule>,
}

pub struct RuleInUse<'a> {
    scene: Scene<'a>,
    rows: Vec<Row>,
}

impl<'a> RuleInUse<'a> {
    pub fn new(scene: Scene<'a>) -> RuleInUse<'a> {
        let remark = |lead, word: &str, look, text: &str| Row {
            lead,
            title: (word.to_owned(), look),
            text: text.to_owned(),
            rule: None,
        };
        let named = |lead, rule: Rule| {
            let info = rule.info();
            let from = if info.premises.is_empty() {
                String::new()
            } else {
                format!("   from  {}", info.premises.join("  and  "))
            };
            Row {
                lead,
                title: (rule_title(rule), Look::Rule),
                text: format!("{}{from}", info.conclusion),
                rule: Some(rule),
            }
        };
        let worked = |rule: Option<Rule>, workings: &[Working]| {
            let condition = rule.map(|rule| condition(rule, workings)).filter(|condition| !condition.is_empty());
            let here = workings.iter().map(Working::in_full).collect::<Vec<_>>().join(",  ");
            let text = match condition {
                None if here.is_empty() => rule.map_or("", |rule| rule.info().summary).to_owned(),
                None => here,
                Some(condition) if here.is_empty() => condition,
                Some(condition) if workings.iter().all(|working| working.is_test) => {
                    format!("{condition}:  {here}")
                }
                Some(condition) => format!("{here};  {condition}"),
            };
            Row { rule, ..remark("", "", Look::Plain, &text) }
        };
        let (last, workings) = (scene.debugger.here.last, &scene.near.workings);
        let mut rows = vec![last.map_or_else(
            || remark("applied", "none", Look::Faint, "this is the start"),
            |last| named("applied", last.rule),
        )];
        if scene.height > 3 {
            let taken = scene.near.taken(scene.step()).map(|taken| &taken.step.workings[..]);
            rows.push(worked(last.map(|last| last.rule), taken.unwrap_or_default()));
        }
        let reason = |halt: &Halt| {
            Outcome::of(halt.clone()).and_then(|outcome| outcome.reason(scene.program())).unwrap_or_default()
        };
        match &scene.near.next {
            Some(Ok(next)) => rows.extend([named("next", next.rule), worked(Some(next.rule), workings)]),
            Some(Err(Halt::Finished)) | None => rows.push(remark("next", "none", Look::Good, "the run has terminated")),
            Some(Err(halt @ Halt::Stuck(_))) => {
                rows.extend([remark("next", "none: stuck", Look::Bad, &reason(halt)), worked(None, workings)])
            }
            Some(Err(halt)) => rows.push(remark("next", "none: limit", Look::Bad, &reason(halt))),
        }
        RuleInUse { scene, rows }
    }
}

impl Pane for RuleInUse<'_> {
    fn title(&self) -> String {
        "Rule".to_owned()
    }

    fn count(&self) -> usize {
        self.rows.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        // As wide as the widest of the core rules, so that the text stays put from step to step.
        const TITLE: usize = 15;
        let theme = self.scene.theme;
        let columns = self.rows.iter().map(|row| theme.width(&row.title.0)).fold(TITLE, usize::max) + 1;
        let line = |row: &Row| {
            let title = padded(&theme.0.text(&row.title.0), columns);
            theme.line(
                &[(&padded(row.lead, 8), Look::Faint), (&title, row.title.1), (&row.text, Look::Plain)],
                self.scene.width,
            )
        };
        self.rows[rows].iter().map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        let row = self.rows.get(row)?;
        let medium = crate::render::text::Medium {
            color: false,
            width: self.scene.width.saturating_sub(4),
            ..self.scene.theme.0
        };
        let own = if row.lead.is_empty() || row.rule.is_none() { row.text.as_str() } else { "" };
        Some(row.rule.map(|rule| describe(rule, medium) + "\n").unwrap_or_default() + own)
    }

    fn target(&self, row: usize) -> Option<Target> {
        self.rows.get(row)?.rule.map(Target::Rule)
    }
}
