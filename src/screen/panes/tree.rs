//! The big-step tree as an outline that grows with each step. Judgements that are still open end in `?`.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
};

use ratatui::text::Line;

use super::{OPENED_BYTES, Pane, Scene, Target};
use crate::{
    render::{
        content::{
            judgement::{judgement, named},
            step::bindings,
        },
        text::{counted, grouped},
    },
    screen::{
        theme::Look,
        tree_so_far::{Rows, TreeSoFar},
    },
    semantics::{Spelling, tree::Snapshot},
    syntax::Language,
};

/// How many variables of a state are considered for a row.
const LOOKED_AT: usize = 200;

pub struct Tree<'a> {
    scene: Scene<'a>,
    grown: &'a TreeSoFar,
    rows: Rows,
}

impl<'a> Tree<'a> {
    pub fn new(scene: Scene<'a>) -> Option<Tree<'a>> {
        scene.near.grown.as_ref().map(|grown| Tree { scene, grown, rows: grown.rows_at(scene.step()) })
    }

    /// In about `room` columns. In a call only the locals are spelt out.
    fn judgement(&self, index: usize, room: usize) -> String {
        let (node, program, theme) = (&self.grown.tree().nodes[index], self.scene.program(), self.scene.theme);
        let ending = node.ending.as_ref().filter(|ending| ending.step <= self.scene.step());
        let variables = |state: &'a Snapshot| match state.scope {
            None => named(&program.globals, &state.globals),
            scope => named(program.locals(scope), &state.locals),
        };
        // Where not all variables fit, those that the phrase changes go first.
        let earlier: HashMap<&str, _> = variables(&node.before).take(LOOKED_AT).collect();
        let later = ending.into_iter().flat_map(|ending| variables(&ending.after).take(LOOKED_AT));
        let changed: HashSet<&str> =
            later.filter(|(name, value)| earlier.get(name) != Some(value)).map(|(name, _)| name).collect();
        let state = |state: &'a Snapshot| {
            let (mut shown, columns): (Vec<_>, _) =
                (variables(state).take(LOOKED_AT.max(room)).collect(), room * 2 / 7);
            let spelt = |shown: &[_]| bindings(shown.iter().copied(), room / 8, room / 6);
            if theme.width(&spelt(&shown)) > columns {
                shown.sort_by_key(|(name, _)| !changed.contains(name));
            }
            let own = format!("{{{}}}", theme.0.fit(&spelt(&shown), columns));
            match (program.language, state.scope) {
                (Language::Imp, None) => own,
                (Language::Imp, _) => format!("{} + {own}", self.scene.exe().style.state),
                (Language::Pascal, None) => format!("{own}, H, ∅"),
                (Language::Pascal, _) => format!("G, H, {own}"),
            }
        };
        let (before, after) = (state(&node.before), ending.map(|ending| state(&ending.after)));
        let spelt = |phrase: &str| {
            judgement(
                (&node.subject, phrase),
                &before,
                ending.zip(after.as_deref()),
                program,
                self.scene.exe().style.notation,
            )
        };
        let room = room.saturating_sub(theme.width(&spelt(""))).max(10);
        spelt(&theme.0.fit(&node.subject.text(program, Spelling::within(4 * room)), room))
    }
}

impl Pane for Tree<'_> {
    fn title(&self) -> String {
        let since =
            if self.grown.from > 0 { format!(" since step {}", grouped(self.grown.from)) } else { String::new() };
        format!("Derivation · {}{since}", counted(self.rows.nodes as u64, "node"))
    }

    fn count(&self) -> usize {
        self.rows.count()
    }

    fn anchor(&self) -> usize {
        self.count().saturating_sub(1)
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let (Scene { theme, width, .. }, tree) = (self.scene, self.grown.tree());
        let depths = || rows.clone().map(|row| tree.nodes[self.rows.node(row)].depth as usize);
        // A loop's tree gets deeper with every turn, so the indentation is that among the rows in view.
        let (deepest, levels) = (depths().max().unwrap_or(0), width / 8);
        let base =
            if deepest <= levels / 2 { 0 } else { depths().min().unwrap_or(0).max(deepest.saturating_sub(levels)) };
        let line = |row: usize| {
            let index = self.rows.node(row);
            let node = &tree.nodes[index];
            let rule = node.rule.filter(|&(_, step)| step <= self.scene.step());
            let has_premises = tree.end(index).min(self.rows.nodes) > index + 1;
            let fold = if !has_premises {
                "  "
            } else if self.grown.is_folded(index) {
                "▸ "
            } else {
                "▾ "
            };
            let indent = format!(
                "{}{}{fold}",
                if base > 0 { "… " } else { "" },
                "│ ".repeat((node.depth as usize).saturating_sub(base))
            );
            let label = rule.map_or("(?) ".to_owned(), |(rule, _)| self.scene.exe().table[rule].label() + " ");
            let text = self.judgement(index, width.saturating_sub(theme.width(&indent) + theme.width(&label)));
            let look = match rule {
                Some((_, step)) if step == self.scene.step() => Look::Changed,
                Some(_) => Look::Plain,
                None => Look::Strong,
            };
            theme.line(&[(&indent, Look::Faint), (&label, Look::Rule), (&text, look)], width)
        };
        rows.clone().map(line).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        Some(self.judgement(self.rows.node(row), OPENED_BYTES))
    }

    fn target(&self, row: usize) -> Option<Target> {
        Some(Target::Node(self.rows.node(row)))
    }
}
