//! The steps before and after the cursor: the rule of each, what it acted on, and what came of it.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene, Target};
use crate::{
    render::{content::rows::labels, text::padded},
    screen::theme::Look,
    semantics::Rule,
};

/// Any wider, and the eye loses the row on its way to the right edge.
const WIDEST: usize = 110;

pub struct Trace<'a>(pub Scene<'a>);

impl Pane for Trace<'_> {
    fn title(&self) -> String {
        "Trace".to_owned()
    }

    fn count(&self) -> usize {
        usize::try_from(self.0.debugger.timeline.known().min(self.0.debugger.horizon()))
            .unwrap_or(usize::MAX)
            .saturating_add(1)
    }

    fn anchor(&self) -> usize {
        usize::try_from(self.0.step()).unwrap_or(usize::MAX)
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let Scene { theme, near, width, debugger, .. } = self.0;
        let label = |row: usize| {
            near.taken(row as u64).map_or(String::new(), |taken| {
                theme.0.text(&self.0.exe().table[taken.step.transition.rule].label()).into_owned()
            })
        };
        let (digits, labels) = (
            rows.end.saturating_sub(1).to_string().len(),
            rows.clone().map(|row| theme.width(&label(row))).max().unwrap_or(0),
        );
        let line = |row: usize| {
            let is_past = row <= self.anchor();
            let look = |look| if is_past { look } else { Look::Faint };
            let (redex, mut gist) = match near.taken(row as u64) {
                Some(taken) => (taken.redex.as_str(), taken.step.gist()),
                None => (if row == 0 { "the start" } else { "…" }, String::new()),
            };
            for edit in debugger.timeline.edits().iter().filter(|edit| edit.step == row as u64) {
                gist += &format!("  set {} := {}", edit.target, edit.value.brief(20));
            }
            let left = [
                (if row == self.anchor() { "▶ " } else { "  " }, Look::Rule),
                (&format!("{row:>digits$} "), look(Look::Plain)),
                (&padded(&label(row), labels + 1), look(Look::Rule)),
                (redex, look(if row == self.anchor() { Look::Strong } else { Look::Plain })),
            ];
            theme.spread(&left, &[(&gist, look(Look::Plain))], width.min(WIDEST))
        };
        rows.map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        let taken = self.0.near.taken(row as u64)?;
        let workings: String = taken.step.workings.iter().map(|working| working.in_full() + "\n").collect();
        Some(format!(
            "step {row}, by {}\n{}\n{workings}{}",
            labels(Some(&taken.step.transition), &self.0.exe().table, Rule::title, "×"),
            taken.redex,
            taken.step.gist()
        ))
    }

    fn target(&self, row: usize) -> Option<Target> {
        Some(Target::Step(row as u64))
    }
}
