//! The screen on a terminal: raw mode, signals, the editor, and the errands that the screen cannot run itself.

mod editor;
mod errands;
mod events;
mod tty;
mod watched;

#[cfg(all(test, unix))]
mod tests;

use std::{io, path::PathBuf, time::Duration};

use self::{errands::Owner, tty::Terminal};
use crate::{
    debugger::{DebugCommand, Debugger},
    render::text::Medium,
    screen::{App, Console, Errand, Load, Picked, Picker, Provenance},
};

pub enum Start<'a> {
    /// With the file that holds the program, if one does.
    Run(Box<Debugger>, Option<PathBuf>),
    Samples(Load<'a>),
}

/// How often a file is looked at.
const WATCH: Duration = Duration::from_millis(50);
const IDLE: Duration = Duration::from_secs(60);

/// Gives the file with the user's edits, if the program had none and one was made for them.
pub fn run(
    start: Start,
    rule_paths: Vec<PathBuf>,
    commands: Vec<DebugCommand>,
    medium: Medium,
    mouse: bool,
) -> io::Result<Option<PathBuf>> {
    let mut terminal = Terminal::open(mouse)?;
    let (picked, path) = match start {
        Start::Run(debugger, path) => (Picked::Program(debugger, Provenance::Kept), path),
        Start::Samples(load) => (pick(load, medium, &mut terminal)?, None),
    };
    let Picked::Program(debugger, provenance) = picked else { return Ok(None) };
    let app = App::new(*debugger, provenance, commands, medium, &mut terminal);
    serve(Owner::new(app, terminal, path, rule_paths, medium.ascii))
}

fn pick(load: Load, medium: Medium, terminal: &mut Terminal) -> io::Result<Picked> {
    let mut picker = Picker::new(medium);
    loop {
        terminal.draw(&mut |screen| {
            picker.paint(screen);
            None
        })?;
        if let Some(picked) = terminal.event(IDLE)?.and_then(|event| picker.handle(event, load)) {
            return Ok(picked);
        }
    }
}

/// Draws only when something has changed, and sleeps in between.
fn serve(mut owner: Owner) -> io::Result<Option<PathBuf>> {
    let mut has_changed = true;
    loop {
        match owner.app.take_errand().or_else(|| owner.has_changed_file().then_some(Errand::Reload)) {
            Some(Errand::Quit) => return Ok(owner.copy),
            Some(errand) => {
                owner.run(errand)?;
                has_changed = true;
            }
            None => {}
        }
        let idle = if owner.watches_a_file() { WATCH } else { IDLE };
        let Owner { app, terminal, .. } = &mut owner;
        if has_changed {
            app.draw(terminal)?;
        }
        has_changed = app.proceed(terminal);
        let mut patience =
            if has_changed { Duration::ZERO } else { app.patience(terminal.now()).unwrap_or(idle).min(idle) };
        // A burst of typing at the prompt is drawn once. Any other key may depend on where the last one put the panes.
        while !app.is_busy()
            && let Some(event) = terminal.event(patience)?
        {
            app.handle(&event, terminal);
            (has_changed, patience) = (true, Duration::ZERO);
            if !app.is_prompting() {
                break;
            }
        }
    }
}
