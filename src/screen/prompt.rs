//! The line that is typed at the bottom: a command, with history and completion, a search, or the program's input.

use ratatui::text::Line;
use tui_input::{Input, InputRequest};

use super::{
    Key,
    theme::{Look, Theme},
};
use crate::{
    debugger::{BREAK_KINDS, Debugger, Move, command_names, variable_names},
    render::text::{split_at_width, width},
    semantics::Semantics,
};

#[derive(Clone, PartialEq)]
pub enum Purpose {
    Command,
    Search,
    /// To the quiz.
    Answer,
    /// With the move that waits for the program's input.
    Input(Move),
}

pub struct Prompt {
    input: Input,
    pub purpose: Purpose,
    /// How many commands back in the history the line is from, and what was typed before it was left for that.
    recalled: usize,
    draft: String,
}

impl Prompt {
    pub fn new(purpose: Purpose) -> Prompt {
        Prompt { input: Input::default(), purpose, recalled: 0, draft: String::new() }
    }

    pub fn asks_for_input(&self) -> bool {
        matches!(self.purpose, Purpose::Input(_))
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// With the column of the cursor.
    pub fn line(&self, theme: Theme, columns: usize) -> (Line<'static>, usize) {
        let lead = match self.purpose {
            Purpose::Command => ":",
            Purpose::Search => "/",
            Purpose::Answer => "answer> ",
            Purpose::Input(_) => "input> ",
        };
        let room = columns.saturating_sub(lead.len() + 1);
        let (before, after) = self
            .text()
            .split_at(self.text().char_indices().nth(self.input.cursor()).map_or(self.text().len(), |(at, _)| at));
        let before = theme.0.text(before);
        let before = split_at_width(&before, width(&before).saturating_sub(room)).1;
        (
            theme.line(&[(lead, Look::Rule), (before, Look::Plain), (after, Look::Plain)], columns),
            (lead.len() + width(before)).min(columns),
        )
    }

    pub fn insert(&mut self, text: &str) {
        let (before, after): (String, String) = (
            self.text().chars().take(self.input.cursor()).collect(),
            self.text().chars().skip(self.input.cursor()).collect(),
        );
        let before = before + &text.replace(char::is_control, " ");
        self.input = Input::new(before.clone() + &after).with_cursor(before.chars().count());
    }

    pub fn edit(&mut self, key: Key, history: &[String]) {
        let request = match key {
            Key::Char(c) => InputRequest::InsertChar(c),
            Key::Up | Key::Down if self.purpose == Purpose::Command => {
                if self.recalled == 0 {
                    self.draft = self.text().to_owned();
                }
                self.recalled = if key == Key::Up {
                    (self.recalled + 1).min(history.len())
                } else {
                    self.recalled.saturating_sub(1)
                };
                self.input = Input::new(history.get(history.len() - self.recalled).unwrap_or(&self.draft).clone());
                return;
            }
            Key::WordLeft => InputRequest::GoToPrevWord,
            Key::WordRight => InputRequest::GoToNextWord,
            Key::Left => InputRequest::GoToPrevChar,
            Key::Right => InputRequest::GoToNextChar,
            Key::Home | Key::Control('a') => InputRequest::GoToStart,
            Key::End | Key::Control('e') => InputRequest::GoToEnd,
            Key::Backspace | Key::Control('h') => InputRequest::DeletePrevChar,
            Key::Delete => InputRequest::DeleteNextChar,
            Key::Control('w') => InputRequest::DeletePrevWord,
            Key::Control('u') => InputRequest::DeleteLine,
            Key::Control('k') => InputRequest::DeleteTillEnd,
            _ => return,
        };
        self.input.handle(request);
    }

    /// Completes the word before the cursor as far as it can, and gives the choices if there are several.
    pub fn complete(&mut self, debugger: &Debugger) -> Option<String> {
        let before: String = self.text().chars().take(self.input.cursor()).collect();
        let (earlier, word) = before.rsplit_once(' ').unwrap_or(("", &before));
        let (exe, earlier) = (&debugger.timeline.exe, earlier.split_whitespace().collect::<Vec<_>>());
        let rule_names = exe.rules().map(|rule| exe.table[rule].name.as_str());
        let mut choices: Vec<&str> = match earlier[..] {
            [] if self.purpose == Purpose::Answer => {
                exe.rules().map(|rule| exe.table[rule].id.as_str()).chain(rule_names).collect()
            }
            [] => command_names().collect(),
            ["break" | "b"] => BREAK_KINDS.into(),
            ["break" | "b", "rule"] | ["why" | "answer"] => rule_names.collect(),
            ["goto"] => vec!["start", "end"],
            ["semantics"] => Semantics::ALL.map(Semantics::name).into(),
            ["save" | "export"] => Vec::new(),
            _ => variable_names(exe.program()).collect(),
        };
        choices.retain(|choice| choice.starts_with(word));
        choices.sort_unstable();
        choices.dedup();
        let (first, last) = (choices.first()?, choices.last()?);
        let common: String = first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
        self.insert(&format!("{}{}", &common[word.len()..], if choices.len() == 1 { " " } else { "" }));
        (choices.len() > 1).then(|| choices[..choices.len().min(60)].join("  "))
    }
}
