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
    /// The user has picked the selected row, so it stays selected when the view follows the run again.
    pub is_chosen: bool,
}

/// What is left of an area inside the border and a space.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

/// One line is always left for the other rows.
fn pinned(pane: &dyn Pane, height: usize) -> usize {
    pane.pinned().min(height.saturating_sub(1))
}

impl Scroll {
    pub fn select(&mut self, row: usize) {
        (self.selected, self.is_loose, self.is_chosen) = (row, true, true);
    }

    /// Moves the selection and the view together.
    pub fn shift(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
        (self.selected, self.is_loose) = (self.selected.saturating_add_signed(rows), true);
    }

    /// The rows to show under those that are pinned: the selected one or the run's, with a little on either side.
    pub fn settle(&mut self, pane: &dyn Pane, height: usize) -> Range<usize> {
        let (count, pinned) = (pane.count(), pinned(pane, height));
        let (height, last) = (height - pinned, count.saturating_sub(1));
        self.selected = if self.is_loose || self.is_chosen { self.selected } else { pane.anchor() }.min(last);
        let margin = (height.saturating_sub(1) / 2).min(2);
        let in_view = if self.is_loose || (self.is_chosen && pane.keeps_choice_in_view()) {
            self.selected
        } else {
            pane.anchor()
        };
        let lowest = (in_view + margin + 1).saturating_sub(height);
        self.top =
            self.top.max(lowest).min(in_view.saturating_sub(margin)).min(count.saturating_sub(height)).max(pinned);
        self.top..count.min(self.top + height)
    }

    /// The row that is shown on a line of the pane.
    pub fn row_at(&self, pane: &dyn Pane, height: usize, line: usize) -> usize {
        line.checked_sub(pinned(pane, height)).map_or(line, |below| self.top + below)
    }

    pub fn draw(&mut self, pane: &dyn Pane, area: Rect, has_focus: bool, theme: Theme, screen: &mut Buffer) {
        let inner = inside(area);
        let (rows, pinned) = (self.settle(pane, inner.height.into()), 0..pinned(pane, inner.height.into()));
        let room = usize::from(area.width).saturating_sub(2);
        let title =
            theme.line(&[(&format!(" {} ", pane.title()), if has_focus { Look::Rule } else { Look::Strong })], room);
        let hidden = |arrow, count: usize| {
            if count == 0 { String::new() } else { format!(" {arrow} {} ", grouped(count as u64)) }
        };
        let more = hidden('↑', rows.start - pinned.end) + &hidden('↓', pane.count() - rows.end);
        Clear.render(area, screen);
        Block::bordered()
            .border_set(theme.border())
            .border_style(theme.style(if has_focus { Look::Plain } else { Look::Faint }))
            .title(title.patch_style(ratatui::style::Style::new().not_dim()))
            .title_bottom(Line::right_aligned(theme.line(&[(&more, Look::Faint)], room)))
            .render(area, screen);
        let lines = [pane.lines(pinned.clone()), pane.lines(rows.clone())].concat();
        for ((line, row), place) in lines.iter().zip(pinned.chain(rows)).zip(inner.rows()) {
            screen.set_line(place.x, place.y, line, place.width);
            if has_focus && row == self.selected {
                screen.set_line(area.x, place.y, &theme.line(&[("█", Look::Rule)], 1), 1);
            }
        }
    }
}
