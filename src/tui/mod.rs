//! The debugger on a terminal. The screen is a function of the debugger's state, and holds no semantics.

mod app;
mod editing;
mod editor;
mod keys;
mod layout;
mod mouse;
mod nearby;
mod panes;
mod picker;
mod prompt;
mod screen;
mod scroll;
mod search;
mod terminal;
mod theme;
mod tree_so_far;
mod waiting;

#[cfg(test)]
mod tests;

use std::{io, path::PathBuf, time::Duration};

use self::{
    app::App,
    terminal::{Console, Terminal},
    theme::Theme,
};
use crate::{
    debugger::{DebugCommand, Debugger},
    render::text::Medium,
    syntax::{Diagnostic, Source},
};

/// Makes a debugger for a text, with the options of the command line.
pub type Load<'a> = &'a dyn Fn(Source) -> Result<Debugger, Vec<Diagnostic>>;

pub enum Start<'a> {
    /// With the file that holds the program, if one does.
    Run(Box<Debugger>, Option<PathBuf>),
    Samples(Load<'a>),
}

/// Gives the file with the user's edits, if the program had none and one was made for them.
pub fn run(start: Start, commands: Vec<DebugCommand>, medium: Medium, mouse: bool) -> io::Result<Option<PathBuf>> {
    let (console, theme) = (&mut Terminal::open(mouse)?, Theme(medium));
    let was_chosen = matches!(start, Start::Samples(_));
    let (debugger, path) = match start {
        Start::Run(debugger, path) => (*debugger, path),
        Start::Samples(load) => match picker::pick(load, theme, console)? {
            Some(debugger) => (debugger, None),
            None => return Ok(None),
        },
    };
    let mut app = App::new(debugger, path, theme, console);
    // Only a sample has a hint.
    (app.is_pasted, app.is_starting) = (was_chosen && app.hint.is_none(), !commands.is_empty());
    app.queue.extend(commands);
    app.serve(console).map(|()| app.copy)
}

impl App {
    /// Draws only when something has changed, and sleeps in between.
    fn serve(&mut self, console: &mut dyn Console) -> io::Result<()> {
        let mut has_changed = true;
        while !self.is_done {
            if has_changed {
                self.draw(console)?;
            }
            has_changed = self.proceed(console);
            if self.queue.is_empty() || !has_changed {
                let patience = if has_changed { Duration::ZERO } else { self.patience() };
                has_changed |= self.handle_arrived(patience, console)?;
            }
        }
        Ok(())
    }

    /// A burst of typing at the prompt is drawn once. Any other key may depend on where the last one put the panes.
    fn handle_arrived(&mut self, mut patience: Duration, console: &mut dyn Console) -> io::Result<bool> {
        let mut has_changed = false;
        while let Some(event) = if self.is_done { None } else { console.event(patience)? } {
            (has_changed, patience) = (self.handle(&event, console) || has_changed, Duration::ZERO);
            if self.prompt.is_none() {
                break;
            }
        }
        Ok(has_changed)
    }
}
