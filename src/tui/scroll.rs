//! Which rows of a pane are in view, and the frame around them.

use std::ops::Range;

use ratatui::{
    buffer::Buffer,
    layout::{Margin, Rect},
    text::Line,
    widgets::{Block, Clear, Widget},
};

use super::{
    panes::Pane,
    theme::{Look, Theme},
};
use crate::render::text::grouped;

#[derive(Clone, Copy, Default)]
pub struct Scroll {
    pub top: usize,
    pub selected: usize,
    /// The user has moved in the pane, so it no longer follows the run.
    pub is_loose: bool,
}

/// What is left of an area inside the border and a space.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

impl Scroll {
    pub fn select(&mut self, row: usize) {
        (self.selected, self.is_loose) = (row, true);
    }

    /// Moves the selection and the view together.
    pub fn shift(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
        self.select(self.selected.saturating_add_signed(rows));
    }

    /// The rows to show: the selected one, with a little on either side.
    pub fn settle(&mut self, pane: &dyn Pane, height: usize) -> Range<usize> {
        let (count, margin) = (pane.count(), (height.saturating_sub(1) / 2).min(2));
        self.selected = if self.is_loose { self.selected } else { pane.anchor() }.min(count.saturating_sub(1));
        let lowest = (self.selected + margin + 1).saturating_sub(height);
        self.top = self.top.max(lowest).min(self.selected.saturating_sub(margin)).min(count.saturating_sub(height));
        self.top..count.min(self.top + height)
    }

    pub fn draw(&mut self, pane: &dyn Pane, area: Rect, has_focus: bool, theme: Theme, screen: &mut Buffer) {
        let inner = inside(area);
        let rows = self.settle(pane, inner.height.into());
        let room = usize::from(area.width).saturating_sub(2);
        let title =
            theme.line(&[(&format!(" {} ", pane.title()), if has_focus { Look::Rule } else { Look::Strong })], room);
        let hidden = |arrow, count: usize| {
            if count == 0 { String::new() } else { format!(" {arrow} {} ", grouped(count as u64)) }
        };
        let more = hidden('↑', rows.start) + &hidden('↓', pane.count() - rows.end);
        Clear.render(area, screen);
        Block::bordered()
            .border_set(theme.border())
            .border_style(theme.style(if has_focus { Look::Plain } else { Look::Faint }))
            .title(title.patch_style(ratatui::style::Style::new().not_dim()))
            .title_bottom(Line::right_aligned(theme.line(&[(&more, Look::Faint)], room)))
            .render(area, screen);
        for ((line, row), place) in pane.lines(rows.clone()).iter().zip(rows).zip(inner.rows()) {
            screen.set_line(place.x, place.y, line, place.width);
            if has_focus && row == self.selected {
                screen.set_line(area.x, place.y, &theme.line(&[("█", Look::Rule)], 1), 1);
            }
        }
    }
}
