//! `/`: finds the next row of the pane in focus that has some text.

use super::{
    app::{App, Overlay},
    panes::{Pane, PaneId, text::Text},
    scroll::inside,
    terminal::Console,
    waiting::Waiting,
};
use crate::semantics::Host;

/// Rows are made a few at a time, so that a long search can be stopped.
const BATCH: usize = 128;

/// Letter case counts only if the pattern has a capital.
fn first_match(pane: &dyn Pane, rows: std::ops::Range<usize>, pattern: &str) -> Option<usize> {
    let ignores_case = !pattern.chars().any(char::is_uppercase);
    let has = |text: String| if ignores_case { text.to_lowercase() } else { text }.contains(pattern);
    let mut lines = pane.lines(rows.clone()).into_iter().zip(rows);
    lines.find(|(line, row)| has(line.to_string()) || pane.whole(*row).is_some_and(has)).map(|(_, row)| row)
}

impl App {
    /// An empty pattern is the last one again.
    pub fn search(&mut self, pattern: String, console: &mut dyn Console) {
        if !pattern.is_empty() {
            self.last_search = pattern;
        }
        let pattern = self.last_search.clone();
        let area =
            self.placed.iter().find(|(id, _)| *id == self.focused()).map_or(self.last_screen.area, |placed| placed.1);
        let is_found = if let Some(Overlay::Text { title, text, scroll }) = &mut self.overlay {
            let pane = Text::wrapped(title, text, self.theme, inside(self.last_screen.area).width.into());
            let mut parts = [scroll.top + 1..pane.count(), 0..pane.count()].into_iter().filter(|rows| !rows.is_empty());
            parts.find_map(|rows| first_match(&pane, rows, &pattern)).map(|row| scroll.top = row).is_some()
        } else {
            let row = self.find_row(&pattern, area, console);
            row.map(|row| self.select(self.focused(), row)).is_some()
        };
        self.say(if is_found {
            format!("found `{pattern}`; / and Enter find the next")
        } else {
            format!("`{pattern}` was not found")
        });
    }

    fn find_row(&mut self, pattern: &str, area: ratatui::layout::Rect, console: &mut dyn Console) -> Option<usize> {
        let id = self.focused();
        let count = id.build(self.scene(area))?.count();
        let start = self.scrolls.get(&id).map_or(0, |scroll| scroll.selected + 1).min(count);
        let last_screen = self.last_screen.clone();
        let waiting = &mut Waiting::new(console, &last_screen, self.theme);
        for (first, end) in [(start, count), (0, start)] {
            for rows in (first..end).step_by(BATCH).map(|from| from..end.min(from + BATCH)) {
                if id == PaneId::Trace {
                    self.near.cover(rows.start as u64..rows.end as u64, &mut self.debugger, waiting);
                }
                let found = first_match(&*id.build(self.scene(area))?, rows.clone(), pattern);
                let debugger = &mut self.debugger;
                if found.is_some()
                    || !waiting.proceed(rows.end as u64, &debugger.here.state, &mut debugger.timeline.tape)
                {
                    return found;
                }
            }
        }
        None
    }
}
