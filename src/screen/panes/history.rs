//! A variable over the run, and its recent values.

use super::{Scene, text::Text};
use crate::render::text::{Medium, reply::history_lines};

pub fn build(scene: Scene) -> Option<Text> {
    let history = scene.history?;
    let rows = (scene.height * 3 / 5).saturating_sub(1).clamp(3, 16);
    let lines = history_lines(history, scene.step(), rows, Medium { width: scene.width, ..scene.theme.0 });
    Some(Text {
        title: format!("History of {} · Esc closes", history.name),
        lines,
        theme: scene.theme,
        width: scene.width,
    })
}
