//! Live editing: the user's editor, and a file that changes on disk.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
};

use super::{
    app::App,
    editor,
    panes::{PaneId, Target},
    terminal::Console,
    theme::Look,
    waiting::Waiting,
};
use crate::{
    debugger::Reply,
    files::{self, cause},
    render::text::diagnostic::report,
    syntax::{Diagnostic, Language},
};

type Stamp = Option<(SystemTime, u64)>;

pub struct Watched {
    path: PathBuf,
    read: Stamp,
    /// A stamp that differs, and since when. Editors write in several steps, so it has to stay for a moment.
    changing: Option<(Stamp, Instant)>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Watched {
    pub fn new(path: PathBuf) -> Watched {
        Watched { read: stamp(&path), path, changing: None }
    }

    pub fn has_changed(&mut self) -> bool {
        let now = stamp(&self.path);
        self.changing.take_if(|(seen, _)| *seen != now);
        now.is_some()
            && now != self.read
            && self.changing.get_or_insert((now, Instant::now())).1.elapsed() > Duration::from_millis(100)
    }
}

impl App {
    /// A program that is in no file gets one. It is kept afterwards, so that no work is lost.
    fn copy_to_file(&self) -> io::Result<PathBuf> {
        let suffix = if self.debugger.timeline.exe.program().language == Language::Pascal { ".pp" } else { ".imp" };
        let mut copy = tempfile::Builder::new().prefix("impdb-").suffix(suffix).tempfile()?;
        copy.write_all(self.debugger.setup.source.text().as_bytes())?;
        Ok(copy.keep()?.1)
    }

    pub fn edit(&mut self, console: &mut dyn Console) {
        let is_new_copy = self.file.is_none();
        let path = match self.file.as_ref().map_or_else(|| self.copy_to_file(), |file| Ok(file.path.clone())) {
            Ok(path) => path,
            Err(error) => {
                return self.complain(&Diagnostic::unplaced(format!("cannot make a file to edit: {}", cause(&error))));
            }
        };
        self.file.get_or_insert_with(|| Watched::new(path.clone()));
        let mut edited = Ok(());
        let line = if let Some(Target::Line(line)) = self.target(PaneId::Source) { line } else { 1 };
        let lent = console.lend(&mut || edited = editor::run(&path, line)).map_err(|error| cause(&error));
        match lent.and(edited) {
            Ok(()) => self.reload(console),
            Err(message) => self.complain(&Diagnostic::unplaced(message)),
        }
        if is_new_copy {
            let (earlier, look) =
                self.message.take().map_or((String::new(), Look::Strong), |(text, look)| (text + "; ", look));
            self.message = Some((
                format!("{earlier}the program was in no file, so you are editing the copy {}", path.display()),
                look,
            ));
            self.copy = Some(path);
        }
    }

    pub fn reload(&mut self, console: &mut dyn Console) {
        let Some(file) = &mut self.file else {
            return self.say("the program is in no file, so there is nothing to reload; e edits a copy");
        };
        file.read = stamp(&file.path);
        let old = &self.debugger.setup.source;
        let source = match files::read_program(&file.path, old.name()) {
            Ok(source) => source,
            Err(error) => return self.complain(&error),
        };
        self.broken = None;
        if source.text() == old.text() {
            return self.say(format!("{} has not changed", source.name()));
        }
        let reloaded = self.debugger.reload(source.clone(), &mut Waiting::new(console, &self.last_screen, self.theme));
        match reloaded {
            Ok(reply) => {
                self.forget_run();
                self.prompt.take_if(|prompt| prompt.asks_for_input());
                self.refresh(console);
                self.message = None;
                self.show_first_warning();
                let notice = if let Reply::Notice(notice) = reply {
                    notice
                } else {
                    "reloaded, and interrupted on the way to the same step".to_owned()
                };
                let warning = self.message.take().map(|(warning, _)| format!("; {warning}")).unwrap_or_default();
                self.say(notice + &warning);
            }
            Err(errors) => {
                (self.playing, self.message) = (None, None);
                self.broken =
                    Some(errors.iter().take(3).map(|error| report(error, Some(&source), self.medium())).collect());
            }
        }
    }
}
