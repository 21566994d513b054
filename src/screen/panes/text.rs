//! Plain lines: the help, an error, or a row that was opened.

use std::ops::Range;

use ratatui::text::Line;

use super::Pane;
use crate::screen::theme::{Look, Theme};

pub struct Text {
    pub title: String,
    pub lines: Vec<String>,
    pub theme: Theme,
    pub width: usize,
}

impl Text {
    pub fn wrapped(title: &str, text: &str, theme: Theme, width: usize) -> Text {
        Text {
            title: title.to_owned(),
            lines: text.lines().flat_map(|line| theme.0.wrap(line, width)).collect(),
            theme,
            width,
        }
    }
}

impl Pane for Text {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn count(&self) -> usize {
        self.lines.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        self.lines[rows].iter().map(|line| self.theme.line(&[(line, Look::Plain)], self.width)).collect()
    }
}
