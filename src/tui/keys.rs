//! What each key does. Most are commands, the same that the prompt takes.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::{
    app::{App, Overlay},
    panes::{PaneId, Target},
    prompt::{Prompt, Purpose},
    scroll::inside,
    terminal::Console,
};
use crate::{
    debugger::{DebugCommand, Move, Request, Spec},
    files::Consent,
    render::text::diagnostic::report,
    semantics::{RuleId, Semantics, Table},
    state::Tape,
    syntax::Diagnostic,
};

/// The character that a key types. Windows reports AltGr as Ctrl and Alt together.
pub fn typed(key: KeyEvent) -> Option<char> {
    let is_chord = key.modifiers.contains(KeyModifiers::CONTROL) != key.modifiers.contains(KeyModifiers::ALT);
    key.code.as_char().filter(|_| !is_chord)
}

/// The key of an event. Some terminals report releases too, and those are no presses.
pub fn pressed(event: &Event) -> Option<KeyEvent> {
    event.as_key_event().filter(|key| key.kind != KeyEventKind::Release)
}

pub fn is_control(key: KeyEvent, letter: char) -> bool {
    key.code == KeyCode::Char(letter) && key.modifiers == KeyModifiers::CONTROL
}

/// How far a key moves in a list of which `page` rows are in view.
pub fn rows_moved(key: KeyEvent, page: u16) -> Option<isize> {
    const FAR: isize = isize::MAX / 2;
    Some(match (typed(key), key.code) {
        (Some('k'), _) | (_, KeyCode::Up) => -1,
        (Some('j'), _) | (_, KeyCode::Down) => 1,
        (_, KeyCode::PageUp) => -(page.max(1) as isize),
        (_, KeyCode::PageDown) => page.max(1) as isize,
        (_, KeyCode::Home) => -FAR,
        (_, KeyCode::End) => FAR,
        _ => return None,
    })
}

fn command_of(key: KeyEvent) -> Option<DebugCommand> {
    let (go, ask) = (DebugCommand::Move, DebugCommand::Request);
    Some(match (typed(key), key.code) {
        (Some('l' | ' '), _) | (_, KeyCode::Right) => go(Move::Step(1)),
        (Some('h'), _) | (_, KeyCode::Left) => go(Move::Back(1)),
        (Some('n'), _) => go(Move::Next),
        (Some('N'), _) => go(Move::ReverseNext),
        (Some('f'), _) => go(Move::Finish),
        (Some('F'), _) => go(Move::ReverseFinish),
        (Some('c'), _) => go(Move::Continue),
        (Some('C'), _) => go(Move::ReverseContinue),
        (Some('g'), _) => go(Move::Goto(0)),
        (Some('G'), _) => go(Move::End),
        (Some('e'), _) => ask(Request::Edit),
        (Some('R'), _) => ask(Request::Reload),
        (Some('p'), _) => ask(Request::Play),
        (Some('v'), _) => ask(Request::Mouse),
        (Some('?'), _) | (_, KeyCode::F(1)) => ask(Request::Help),
        (Some('q'), _) => ask(Request::Quit),
        _ => return None,
    })
}

impl App {
    /// Says whether the screen may have changed.
    pub fn handle(&mut self, event: &Event, console: &mut dyn Console) -> bool {
        self.is_starting &= !self.queue.is_empty();
        match (pressed(event), event) {
            (Some(key), _) if self.question.is_some() => self.answer(key, console),
            (None, Event::Mouse(_) | Event::Paste(_)) if self.question.is_some() => return false,
            (Some(key), _) if self.prompt.is_some() => self.prompt_key(key, console),
            (Some(key), _) => self.key(key, console),
            (_, Event::Resize(..)) => self.rule_rows = 0,
            (_, Event::Mouse(mouse)) => return self.mouse(*mouse, console),
            (_, Event::Paste(text)) => self.paste(text),
            _ => return false,
        }
        true
    }

    fn answer(&mut self, key: KeyEvent, console: &mut dyn Console) {
        self.message = None;
        match self.question.take() {
            Some(Request::Quit) if matches!(typed(key), Some('y' | 'Y' | 'q')) || is_control(key, 'c') => {
                self.is_done = true
            }
            Some(Request::Quit) if typed(key) == Some(':') => self.key(key, console),
            Some(Request::Quit) => {}
            Some(request) if matches!(typed(key), Some('y' | 'Y')) => self.grant(request, Consent::Given, console),
            _ => self.say("the file is left as it is"),
        }
    }

    fn key(&mut self, key: KeyEvent, console: &mut dyn Console) {
        (self.message, self.hint) = (None, None);
        let page = self.placed.iter().find(|(id, _)| *id == self.focused()).map_or(1, |&(_, area)| inside(area).height);
        if let Some(rows) = rows_moved(key, page) {
            return self.scroll(self.focused(), rows, rows.abs() > 1);
        }
        if typed(key) == Some('/') {
            return self.prompt = Some(Prompt::new(Purpose::Search));
        }
        let closes = |overlay: &mut Overlay| match overlay {
            Overlay::Rules => matches!(key.code, KeyCode::Esc | KeyCode::Tab | KeyCode::Char('q' | 'r')),
            Overlay::Text { .. } => true,
        };
        // A key that means something else closes a text, and then does that.
        if self.overlay.take_if(closes).is_some()
            && matches!(key.code, KeyCode::Esc | KeyCode::Enter | KeyCode::Char('q' | '?' | 'o' | 'r' | '!'))
        {
            return;
        }
        if let Some(command) = command_of(key) {
            self.playing.take_if(|_| matches!(command, DebugCommand::Move(_)));
            return self.execute(&command, console);
        }
        match (typed(key), key.code) {
            _ if is_control(key, 'c') && self.playing.is_some() => self.playing = None,
            _ if is_control(key, 'c') => self.execute(&DebugCommand::Request(Request::Quit), console),
            _ if is_control(key, 'z') && console.suspend().is_ok_and(|was_stopped| !was_stopped) => {
                self.say("there is no shell to go back to")
            }
            _ if is_control(key, 'l') => drop(console.lend(&mut || ())),
            (Some(':'), _) => self.prompt = Some(Prompt::new(Purpose::Command)),
            (Some(digit @ '3'..='9'), _) => self.break_on_digit(digit, console),
            (Some('r'), _) => {
                self.scrolls.remove(&PaneId::RuleList);
                self.overlay = Some(Overlay::Rules);
            }
            (Some('b'), _) => {
                self.act_on(if self.focused() == PaneId::RuleList { PaneId::RuleList } else { PaneId::Source }, console)
            }
            (Some(letter @ ('w' | 'H')), _) => match self.target(PaneId::Environment) {
                Some(Target::Variable(name)) if letter == 'w' => self.toggle(Spec::Watch(name), console),
                Some(Target::Variable(name)) => self.execute(&DebugCommand::History(name), console),
                _ => self.say("no variable is selected: Tab goes to the environment, and ↑ ↓ choose one"),
            },
            (Some(letter @ ('m' | 'M')), _) => self.change_semantics(letter == 'M', console),
            (Some('+' | '='), _) => self.change_pace(1),
            (Some('-'), _) => self.change_pace(-1),
            (Some('z'), _) => self.is_zoomed = !self.is_zoomed,
            (Some('o'), _) => self.open_row(),
            (Some('!'), _) => self.open_warnings(),
            (_, KeyCode::Enter) if self.focused() == PaneId::Source => self.open_row(),
            (_, KeyCode::Enter) => self.act_on(self.focused(), console),
            (_, KeyCode::Tab | KeyCode::BackTab) => {
                let panes = self.panes();
                let at = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
                self.focus = panes[(at + if key.code == KeyCode::Tab { 1 } else { panes.len() - 1 }) % panes.len()];
            }
            (_, KeyCode::Esc) => {
                (self.is_zoomed, self.broken, self.history, self.playing) = (false, None, None, None);
                self.scrolls.values_mut().for_each(|scroll| (scroll.is_loose, scroll.is_chosen) = (false, false));
                self.chosen_variable = None;
            }
            _ => {}
        }
    }

    /// Moves the selection, and with `and_view` the rows in view as well.
    pub fn scroll(&mut self, pane: PaneId, rows: isize, and_view: bool) {
        match (&mut self.overlay, self.scrolls.entry(pane).or_default()) {
            (Some(Overlay::Text { scroll, .. }), _) => scroll.shift(rows),
            (_, scroll) if and_view => {
                scroll.shift(rows);
                self.chosen_variable.take_if(|_| pane == PaneId::Environment);
            }
            (_, scroll) => {
                let row = scroll.selected.saturating_add_signed(rows);
                self.select(pane, row)
            }
        }
    }

    pub fn select(&mut self, pane: PaneId, row: usize) {
        self.scrolls.entry(pane).or_default().select(row);
        if pane == PaneId::Environment {
            self.chosen_variable = self.target(pane);
        }
    }

    /// Asks a pane about its selected row.
    fn selected<T>(&self, id: PaneId, ask: impl FnOnce(&dyn super::panes::Pane, usize) -> Option<T>) -> Option<T> {
        let area = self.placed.iter().find(|&&(own, _)| own == id).map_or(self.last_screen.area, |&(_, area)| area);
        let pane = id.build(self.scene(area))?;
        let mut scroll = self.scrolls.get(&id).copied().unwrap_or_default();
        scroll.settle(&*pane, inside(area).height.into());
        (scroll.selected < pane.count()).then(|| ask(&*pane, scroll.selected))?
    }

    pub fn target(&self, pane: PaneId) -> Option<Target> {
        self.selected(pane, |pane, row| pane.target(row))
    }

    fn open_row(&mut self) {
        match self.selected(self.focused(), |pane, row| pane.whole(row)) {
            Some(text) => self.open("In full", text),
            None => self.say("there is nothing more in this row"),
        }
    }

    fn open_warnings(&mut self) {
        let (warnings, source) = (&self.debugger.timeline.exe.program().warnings, &self.debugger.setup.source);
        let text: String =
            warnings.iter().take(100).map(|warning| report(warning, Some(source), self.medium()) + "\n").collect();
        if text.is_empty() { self.say("there are no warnings") } else { self.open("Warnings", text) }
    }

    /// Does what the selected row of a pane stands for.
    pub fn act_on(&mut self, pane: PaneId, console: &mut dyn Console) {
        match self.target(pane) {
            Some(Target::Line(line)) => self.toggle(Spec::Line { line, condition: None }, console),
            Some(Target::Rule(rule)) if pane == PaneId::RuleList => self.break_on_rule(rule, console),
            Some(Target::Variable(name)) => self.execute(&DebugCommand::Move(Move::Last(name)), console),
            Some(Target::Step(step)) => {
                self.scrolls.entry(pane).or_default().is_chosen = false;
                self.execute(&DebugCommand::Move(Move::Goto(step)), console)
            }
            Some(Target::Node(node)) => self.near.grown.iter_mut().for_each(|grown| grown.toggle_fold(node)),
            _ => self.open_row(),
        }
    }

    /// Removes the breakpoints at a place, whatever their conditions, or sets one if there is none.
    fn toggle(&mut self, spec: Spec, console: &mut dyn Console) {
        let is_there = |other: &Spec| match (other, &spec) {
            (Spec::Rule { rule: a, .. }, Spec::Rule { rule: b, .. }) => a == b,
            (Spec::Line { line: a, .. }, Spec::Line { line: b, .. }) => a == b,
            (a, b) => a == b,
        };
        let there = self.debugger.breakpoints.iter().filter(|breakpoint| is_there(&breakpoint.spec));
        let deletions: Vec<DebugCommand> = there.map(|breakpoint| DebugCommand::Delete(Some(breakpoint.id))).collect();
        let commands = if deletions.is_empty() { vec![DebugCommand::Break(spec)] } else { deletions };
        commands.iter().for_each(|command| self.execute(command, console));
    }

    fn break_on_rule(&mut self, rule: RuleId, console: &mut dyn Console) {
        self.toggle(Spec::Rule { rule: self.debugger.timeline.exe.table[rule].id.clone(), condition: None }, console);
    }

    /// Under another semantics, a digit stands for the rule that has the same name as the machine's.
    fn break_on_digit(&mut self, digit: char, console: &mut dyn Console) {
        let (table, machine) = (&self.debugger.timeline.exe.table, Table::machine());
        let name = machine.find(&digit.to_string()).map_or("", |rule| &machine[rule].name);
        match table.find(name).or_else(|| table.find(name.strip_suffix("-true")?)) {
            Some(rule) => self.break_on_rule(rule, console),
            None => {
                self.say(format!("this semantics has no rule like the machine's ({digit}) {name}; r lists its rules"))
            }
        }
    }

    fn change_semantics(&mut self, backward: bool, console: &mut dyn Console) {
        let exe = &self.debugger.timeline.exe;
        let all: Vec<Semantics> =
            Semantics::ALL.into_iter().filter(|semantics| semantics.admit(exe.program()).is_ok()).collect();
        let at = all.iter().position(|&semantics| semantics == exe.semantics).unwrap_or(0);
        let lack = Semantics::Sos
            .admit(exe.program())
            .err()
            .map(|_| exe.program().first_extension().map_or("this", |(_, name)| name));
        self.execute(
            &DebugCommand::Semantics(all[(at + if backward { all.len() - 1 } else { 1 }) % all.len()]),
            console,
        );
        if let Some(((message, _), lack)) = self.message.as_mut().zip(lack) {
            *message += &format!(". The structural semantics have no rule for {lack}");
        }
    }

    /// One line is only put in the prompt. Several are so many commands, and run if all are understood.
    fn paste(&mut self, text: &str) {
        let lines: Vec<&str> = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).collect();
        let prompt = self.prompt.get_or_insert_with(|| Prompt::new(Purpose::Command));
        let Some((first, others)) =
            lines.split_first().filter(|_| lines.len() > 1 && prompt.purpose == Purpose::Command)
        else {
            return prompt.insert(text.trim_end());
        };
        prompt.insert(first);
        let first = prompt.text().to_owned();
        self.prompt = None;
        self.enter(std::iter::once(first.as_str()).chain(others.iter().copied()));
    }

    fn enter<'a>(&mut self, lines: impl Iterator<Item = &'a str>) {
        let parse = |line: &str| {
            self.typed_commands.retain(|earlier| earlier != line.trim());
            self.typed_commands.push(line.trim().to_owned());
            DebugCommand::parse(line)
        };
        match lines.map(parse).collect::<Result<Vec<_>, _>>() {
            Ok(commands) => self.queue.extend(commands),
            Err(error) => self.complain(&error),
        }
    }

    fn prompt_key(&mut self, key: KeyEvent, console: &mut dyn Console) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let text = prompt.text().trim().to_owned();
        self.message.take_if(|_| !prompt.asks_for_input());
        match (key.code, prompt.purpose.clone()) {
            (code, _)
                if code == KeyCode::Esc
                    || is_control(key, 'c')
                    || (code == KeyCode::Backspace && prompt.text().is_empty() && !prompt.asks_for_input()) =>
            {
                (self.message, self.playing) = (None, None);
                return self.queue.clear();
            }
            (_, Purpose::Input(rest)) if is_control(key, 'd') => {
                self.debugger.timeline.tape.close_input();
                return self.execute(&DebugCommand::Move(rest), console);
            }
            (KeyCode::Enter, Purpose::Input(rest)) => match Tape::parse_input(&text) {
                Ok(_) => {
                    self.debugger.timeline.tape.feed(&text);
                    return self.execute(&DebugCommand::Move(rest), console);
                }
                Err(word) => self.complain(&Diagnostic::unplaced(format!("`{word}` is not an integer"))),
            },
            (KeyCode::Enter, Purpose::Search) => return self.search(text, console),
            (KeyCode::Enter, Purpose::Command) => return self.enter(text.lines()),
            (KeyCode::Tab, Purpose::Command) => {
                prompt.complete(&self.debugger).into_iter().for_each(|choices| self.say(choices))
            }
            _ => prompt.edit(key, &self.typed_commands),
        }
        self.prompt = Some(prompt);
    }
}
