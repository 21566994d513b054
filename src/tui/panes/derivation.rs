//! The derivation of a small step, as inference rules stacked from its axiom down to its conclusion.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene};
use crate::{
    render::{proof::Inference, text::grouped},
    tui::theme::Look,
};

pub struct Derivation<'a> {
    scene: Scene<'a>,
    step: u64,
    /// From the conclusion to the axiom.
    levels: &'a [Inference],
}

impl<'a> Derivation<'a> {
    pub fn new(scene: Scene<'a>) -> Option<Derivation<'a>> {
        scene.near.derivation.as_ref().map(|(step, levels)| Derivation { scene, step: *step, levels })
    }

    fn level(&self, row: usize) -> usize {
        self.levels.len() - 1 - row / 2
    }

    /// Both sides of the arrow give way, each in its middle, so that the environments stay in view.
    fn judgement(&self, level: usize, room: usize) -> String {
        let (theme, text) = (self.scene.theme, &self.levels[level].conclusion);
        let Some((left, arrow, right)) = [" → ", " ⇒ "]
            .into_iter()
            .find_map(|arrow| text.split_once(arrow).map(|(left, right)| (left, arrow, right)))
        else {
            return theme.0.fit(text, room);
        };
        let side = |side: &str, room: usize| match side.rsplit_once(", ") {
            Some((command, end)) => {
                format!("{}, {}", theme.0.fit(command, room.saturating_sub(theme.width(end) + 2)), theme.0.text(end))
            }
            None => theme.0.text(side).into_owned(),
        };
        let room = room.saturating_sub(theme.width(arrow));
        let left = side(left, room.saturating_sub(theme.width(right)).max(room / 2));
        let right = side(right, room.saturating_sub(theme.width(&left)));
        format!("{left}{}{right}", theme.0.text(arrow))
    }
}

impl Pane for Derivation<'_> {
    fn title(&self) -> String {
        format!(
            "Derivation of step {}{}",
            grouped(self.step),
            if self.step > self.scene.step() { ", the next" } else { "" }
        )
    }

    fn count(&self) -> usize {
        2 * self.levels.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let Scene { theme, width, .. } = self.scene;
        let label = |level: usize| self.levels[level].rule.map(|rule| format!(" {}", rule.label())).unwrap_or_default();
        let room =
            width.saturating_sub(rows.clone().map(|row| theme.width(&label(self.level(row)))).max().unwrap_or(0));
        let columns =
            |level: usize| if level < self.levels.len() { theme.width(&self.judgement(level, room)) } else { 0 };
        let centred = |text: &str| format!("{}{text}", " ".repeat(room.saturating_sub(theme.width(text)) / 2));
        let line = |row: usize| match (self.level(row), row % 2) {
            (level, 0) => theme.line(
                &[
                    (&centred(&"─".repeat(columns(level).max(columns(level + 1)))), Look::Plain),
                    (&label(level), Look::Rule),
                ],
                width,
            ),
            (level, _) => theme.line(
                &[(&centred(&self.judgement(level, room)), if level == 0 { Look::Strong } else { Look::Plain })],
                width,
            ),
        };
        rows.map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        Some(self.levels[self.level(row)].conclusion.clone())
    }
}
