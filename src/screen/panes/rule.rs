//! The rule that was applied and the one that is next, with its side condition worked out.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene, Target};
use crate::{
    render::{
        content::step::{Working, condition},
        text::{padded, rules::describe},
    },
    screen::theme::{Look, Theme},
    semantics::{Outcome, RuleId},
    state::Halt,
};

/// As wide as the widest of the core rules, so that the text stays put from step to step.
const TITLE: usize = 15;
const LEAD: usize = 8;
/// A rule is always whole. Values that take more lines than this are cut, and can be opened.
const LINES_OF_VALUES: usize = 2;

struct Row {
    lead: &'static str,
    title: (String, Look),
    /// Each starts a line of its own, unless all fit on one.
    parts: Vec<String>,
    values: String,
    rule: Option<RuleId>,
}

pub struct RuleInUse<'a> {
    scene: Scene<'a>,
    rows: Vec<Row>,
    title_width: usize,
    /// Each line, with the row that it belongs to.
    lines: Vec<(usize, String)>,
}

impl Row {
    fn text(&self) -> String {
        self.parts.join("   ") + &self.values
    }

    fn wrapped(&self, theme: Theme, room: usize) -> Vec<String> {
        if theme.width(&self.text()) <= room {
            return vec![self.text()];
        }
        let mut lines: Vec<String> = self.parts.iter().flat_map(|part| theme.0.wrap(part, room)).collect();
        let mut rest = theme.0.wrap(&(lines.pop().unwrap_or_default() + &self.values), room);
        if rest.len() > LINES_OF_VALUES {
            let cut = rest.split_off(LINES_OF_VALUES - 1).join(" ");
            rest.push(cut);
        }
        [lines, rest].concat()
    }
}

impl<'a> RuleInUse<'a> {
    pub fn new(scene: Scene<'a>) -> RuleInUse<'a> {
        let remark = |lead, word: &str, look, text: &str| Row {
            lead,
            title: (word.to_owned(), look),
            parts: vec![text.to_owned()],
            values: String::new(),
            rule: None,
        };
        let named = |lead, rule: RuleId| {
            let info = &scene.exe().table[rule];
            let from = (!info.premises.is_empty()).then(|| format!("from  {}", info.premises.join("  and  ")));
            let parts = std::iter::once(info.conclusion.to_owned()).chain(from).collect();
            Row { lead, title: (info.title(), Look::Rule), parts, values: String::new(), rule: Some(rule) }
        };
        let worked = |rule: Option<RuleId>, workings: &[Working]| {
            let info = rule.map(|rule| &scene.exe().table[rule]);
            let condition = info.map(|rule| condition(rule, workings)).filter(|condition| !condition.is_empty());
            let here = workings.iter().map(Working::in_full).collect::<Vec<_>>().join(",  ");
            let (text, values) = match condition {
                None if here.is_empty() => (String::new(), info.map_or("", |rule| &rule.summary).to_owned()),
                None => (String::new(), here),
                Some(condition) if here.is_empty() => (condition, here),
                Some(condition) => (condition, format!(":  {here}")),
            };
            Row { rule, values, ..remark("", "", Look::Plain, &text) }
        };
        let (last, workings) = (scene.debugger.here.last_rule(), &scene.near.workings);
        let mut rows = vec![last.map_or_else(
            || remark("applied", "none", Look::Faint, "this is the start"),
            |last| named("applied", last),
        )];
        if scene.is_roomy {
            let taken = scene.near.taken(scene.step()).map(|taken| &taken.step.workings[..]);
            rows.push(worked(last, taken.unwrap_or_default()));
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
        let title_width = rows.iter().map(|row| scene.theme.width(&row.title.0)).fold(TITLE, usize::max) + 1;
        let room = scene.width.saturating_sub(LEAD + title_width).max(10);
        let wrapped =
            |(index, row): (usize, &Row)| row.wrapped(scene.theme, room).into_iter().map(move |line| (index, line));
        RuleInUse { scene, title_width, lines: rows.iter().enumerate().flat_map(wrapped).collect(), rows }
    }
}

impl Pane for RuleInUse<'_> {
    fn title(&self) -> String {
        "Rule".to_owned()
    }

    fn count(&self) -> usize {
        self.lines.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let theme = self.scene.theme;
        let line = |at: usize| {
            let (index, text) = &self.lines[at];
            let (row, goes_on) = (&self.rows[*index], at > 0 && self.lines[at - 1].0 == *index);
            let (lead, title) = if goes_on { ("", "") } else { (row.lead, row.title.0.as_str()) };
            let title = padded(&theme.0.text(title), self.title_width);
            theme.line(
                &[(&padded(lead, LEAD), Look::Faint), (&title, row.title.1), (text, Look::Plain)],
                self.scene.width,
            )
        };
        rows.map(line).collect()
    }

    fn whole(&self, line: usize) -> Option<String> {
        let row = &self.rows[self.lines.get(line)?.0];
        let medium = crate::render::text::Medium {
            color: false,
            width: self.scene.width.saturating_sub(4),
            ..self.scene.theme.0
        };
        let own = if row.lead.is_empty() || row.rule.is_none() { row.text() } else { String::new() };
        Some(row.rule.map(|rule| describe(&self.scene.exe().table[rule], medium) + "\n").unwrap_or_default() + &own)
    }

    fn target(&self, line: usize) -> Option<Target> {
        self.rows[self.lines.get(line)?.0].rule.map(Target::Rule)
    }
}
