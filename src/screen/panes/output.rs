//! What the program has printed up to this step.

use std::ops::Range;

use ratatui::text::Line;

use super::{OPENED_BYTES, Pane, Scene};
use crate::screen::theme::Look;

pub struct Output<'a>(Scene<'a>);

impl<'a> Output<'a> {
    pub fn new(scene: Scene<'a>) -> Option<Output<'a>> {
        (scene.state().printed > 0).then_some(Output(scene))
    }

    fn text(&self, row: usize) -> &'a str {
        let starts = &self.0.near.output_lines;
        self.0.debugger.timeline.tape.output(starts[row], starts[row + 1])
    }
}

impl Pane for Output<'_> {
    fn title(&self) -> String {
        if self.0.near.output_lines.first() == Some(&0) { "Output" } else { "End of the output" }.to_owned()
    }

    fn count(&self) -> usize {
        self.0.near.output_lines.len().saturating_sub(1)
    }

    fn anchor(&self) -> usize {
        self.count().saturating_sub(1)
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let Scene { theme, width, .. } = self.0;
        let line = |row: usize| match self.text(row).strip_suffix('\n') {
            Some(text) => theme.line(&[(&text.chars().take(4 * width).collect::<String>(), Look::Plain)], width),
            // A line that is still growing is shown by its end.
            None => {
                let text = self.text(row);
                let cut = text.char_indices().nth_back(width.saturating_sub(4)).map_or(0, |(at, _)| at);
                theme.line(&[(if cut > 0 { "…" } else { "" }, Look::Plain), (&text[cut..], Look::Plain)], width)
            }
        };
        rows.map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        Some(self.text(row).chars().take(OPENED_BYTES).collect())
    }
}
