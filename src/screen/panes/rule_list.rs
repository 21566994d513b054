//! Every rule of the semantics, with how often it has fired and whether it has a breakpoint.

use std::ops::Range;

use ratatui::text::Line;

use super::{Pane, Scene, Target};
use crate::{
    debugger::Trigger,
    render::{
        content::step::condition,
        text::{Medium, grouped, padded, rules::describe},
    },
    screen::theme::Look,
    semantics::{RuleId, rules::Reach},
};

pub struct RuleList<'a> {
    scene: Scene<'a>,
    rules: Vec<RuleId>,
}

impl<'a> RuleList<'a> {
    pub fn new(scene: Scene<'a>) -> RuleList<'a> {
        let program = scene.program();
        let is_core = program.first_extension().is_none();
        let can_fire = |&rule: &RuleId| !is_core || scene.exe().table[rule].reach == Reach::Core;
        RuleList { scene, rules: scene.exe().rules().filter(can_fire).collect() }
    }
}

impl Pane for RuleList<'_> {
    fn title(&self) -> String {
        "Rules, and how often each has fired · Enter breaks · o opens · Esc closes".to_owned()
    }

    fn count(&self) -> usize {
        self.rules.len()
    }

    fn anchor(&self) -> usize {
        let next = self.scene.near.next.as_ref().and_then(|next| next.as_ref().ok());
        let next = next.filter(|_| self.scene.debugger.quiz.is_none());
        next.and_then(|next| self.rules.iter().position(|&rule| rule == next.rule)).unwrap_or(0)
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let Scene { theme, width, debugger, .. } = self.scene;
        let table = &debugger.timeline.exe.table;
        let count = |rule| grouped(debugger.here.count(rule));
        let digits = self.rules.iter().map(|&rule| count(rule).len()).max().unwrap_or(0);
        let titles = self.rules.iter().map(|&rule| theme.width(&table[rule].title())).max().unwrap_or(0);
        let line = |&rule: &RuleId| {
            let has_breakpoint = debugger
                .breakpoints
                .iter()
                .any(|breakpoint| matches!(breakpoint.trigger, Trigger::Rule(own, _) if own == rule));
            let parts = [
                (if has_breakpoint { "● " } else { "  " }, Look::Bad),
                (
                    &format!("{:>digits$}× ", count(rule)),
                    if debugger.here.count(rule) > 0 { Look::Strong } else { Look::Faint },
                ),
                (&padded(&theme.0.text(&table[rule].title()), titles + 1), Look::Rule),
                (&table[rule].conclusion, Look::Plain),
                (&format!("  {}", condition(&table[rule], &[])), Look::Faint),
            ];
            theme.line(&parts, width)
        };
        self.rules[rows].iter().map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        Some(describe(
            &self.scene.exe().table[*self.rules.get(row)?],
            Medium { color: false, width: self.scene.width, ..self.scene.theme.0 },
        ))
    }

    fn target(&self, row: usize) -> Option<Target> {
        self.rules.get(row).copied().map(Target::Rule)
    }
}
