//! The derivation of a small step, as inference rules stacked from its axiom down to its conclusion.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene};
use crate::{
    render::{content::inference::Inference, text::grouped},
    screen::theme::Look,
};

pub struct Derivation<'a> {
    scene: Scene<'a>,
    step: u64,
    /// From the conclusion to the axiom.
    levels: &'a [Inference],
    /// The columns that the labels leave.
    room: usize,
    /// A bar and a judgement, which gets a second row if it needs one and the pane has it.
    rows_each: usize,
}

impl<'a> Derivation<'a> {
    pub fn new(scene: Scene<'a>) -> Option<Derivation<'a>> {
        let (step, levels) = scene.near.derivation.as_ref()?;
        let labels =
            levels.iter().filter_map(|level| level.rule.as_ref()).map(|rule| scene.theme.width(&rule.label()) + 1);
        let room = scene.width.saturating_sub(labels.max().unwrap_or(0));
        let wraps = scene.theme.width(&levels.first()?.conclusion) > room && scene.height >= 3 * levels.len();
        Some(Derivation { scene, step: *step, levels, room, rows_each: if wraps { 3 } else { 2 } })
    }

    fn level(&self, row: usize) -> usize {
        self.levels.len() - 1 - row / self.rows_each
    }

    /// Each side gives way in its middle, so that the environments stay in view.
    fn judgement(&self, level: usize) -> [String; 2] {
        let (theme, Some([left, right])) =
            (self.scene.theme, self.levels.get(level).and_then(|level| level.sides.as_ref()))
        else {
            return Default::default();
        };
        let side = |(command, state): &(String, String), room: usize| {
            theme.0.fit(command, room.saturating_sub(theme.width(state))) + &theme.0.text(state)
        };
        let width = |(command, state): &(String, String)| theme.width(command) + theme.width(state);
        if self.rows_each == 3 && width(left) + width(right) > self.room {
            return [side(left, self.room), side(right, self.room + 1).trim_start().to_owned()];
        }
        let left = side(left, self.room.saturating_sub(width(right)).max(self.room / 2));
        [format!("{left}{}", side(right, self.room.saturating_sub(theme.width(&left)))), String::new()]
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
        self.rows_each * self.levels.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let Scene { theme, width, .. } = self.scene;
        let columns = |level: usize| self.judgement(level).iter().map(|row| theme.width(row)).max().unwrap_or(0);
        let centred = |text: &str| format!("{}{text}", " ".repeat(self.room.saturating_sub(theme.width(text)) / 2));
        let line = |row: usize| match (self.level(row), row % self.rows_each) {
            (level, 0) => {
                let label =
                    self.levels[level].rule.as_ref().map(|rule| format!(" {}", rule.label())).unwrap_or_default();
                theme.line(
                    &[
                        (&centred(&"─".repeat(columns(level).max(columns(level + 1)))), Look::Plain),
                        (&label, Look::Rule),
                    ],
                    width,
                )
            }
            (level, part) => theme.line(
                &[(&centred(&self.judgement(level)[part - 1]), if level == 0 { Look::Strong } else { Look::Plain })],
                width,
            ),
        };
        rows.map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        Some(self.levels[self.level(row)].conclusion.clone())
    }
}
