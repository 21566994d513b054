//! What the screen asks for that needs a file or the terminal itself.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use super::{editor, tty::Terminal, watched::Watched};
use crate::{
    debugger::Request,
    files::{self, Consent, Written, cause},
    screen::{App, Errand},
    syntax::{Diagnostic, Language, Source},
};

pub struct Owner {
    pub app: App,
    pub terminal: Terminal,
    /// The file that was made to edit a program that had none.
    pub copy: Option<PathBuf>,
    file: Option<Watched>,
    /// The first includes the others.
    rule_files: Vec<Watched>,
    ascii: bool,
}

impl Owner {
    pub fn new(app: App, terminal: Terminal, path: Option<PathBuf>, rule_paths: Vec<PathBuf>, ascii: bool) -> Owner {
        let rule_files = rule_paths.into_iter().map(Watched::new).collect();
        Owner { app, terminal, copy: None, file: path.map(Watched::new), rule_files, ascii }
    }

    pub fn watches_a_file(&self) -> bool {
        self.file.is_some() || !self.rule_files.is_empty()
    }

    pub fn has_changed_file(&mut self) -> bool {
        self.file.iter_mut().chain(&mut self.rule_files).any(Watched::has_changed)
    }

    pub fn run(&mut self, errand: Errand) -> io::Result<()> {
        match errand {
            Errand::Write { request, is_agreed } => {
                self.write(request, if is_agreed { Consent::Given } else { Consent::NotAskedYet })
            }
            Errand::Edit { line } => self.edit(line)?,
            Errand::Reload => self.reload(),
            Errand::ToggleMouse => self.app.say(match self.terminal.toggle_mouse()? {
                true => "the mouse works the debugger again",
                false => "the mouse is released, so text can be selected and copied; v takes it back",
            }),
            Errand::Suspend if !self.terminal.suspend()? => self.app.say("there is no shell to go back to"),
            Errand::Redraw => self.terminal.lend(|| ())?,
            Errand::Suspend | Errand::Quit => {}
        }
        Ok(())
    }

    fn write(&mut self, request: Request, consent: Consent) {
        let written = self.app.waiting(&mut self.terminal, |debugger, host| match &request {
            Request::Export(name) => Some(files::export(debugger, name, self.ascii, consent, host)),
            Request::Save(name) => Some(files::save(debugger, name, consent)),
            _ => None,
        });
        match written {
            Some(Ok(Written::Done(notice))) => {
                if matches!(request, Request::Save(_)) {
                    self.app.note_saved();
                }
                self.app.say(notice)
            }
            Some(Ok(Written::NeedsConsent(question))) => self.app.ask(request, &format!("{question} y yes")),
            Some(Err(error)) => self.app.complain(&error),
            None => {}
        }
    }

    /// A program that is in no file gets one. It is kept afterwards, so that no work is lost.
    fn copy_to_file(&self) -> io::Result<PathBuf> {
        let debugger = self.app.debugger();
        let suffix = if debugger.timeline.exe.program().language == Language::Pascal { ".pp" } else { ".imp" };
        let mut copy = tempfile::Builder::new().prefix("impdb-").suffix(suffix).tempfile()?;
        copy.write_all(debugger.setup.source.text().as_bytes())?;
        Ok(copy.keep()?.1)
    }

    fn edit(&mut self, line: usize) -> io::Result<()> {
        let is_new_copy = self.file.is_none();
        let path = match self.file.as_ref().map_or_else(|| self.copy_to_file(), |file| Ok(file.path().to_owned())) {
            Ok(path) => path,
            Err(error) => {
                self.app.complain(&Diagnostic::unplaced(format!("cannot make a file to edit: {}", cause(&error))));
                return Ok(());
            }
        };
        self.file.get_or_insert_with(|| Watched::new(path.clone()));
        match self.terminal.lend(|| editor::run(&path, line))? {
            Ok(()) => self.reload(),
            Err(message) => self.app.complain(&Diagnostic::unplaced(message)),
        }
        if is_new_copy {
            self.app.note_copy(&format!("the program was in no file, so you are editing the copy {}", path.display()));
            self.copy = Some(path);
        }
        Ok(())
    }

    fn reload(&mut self) {
        if !self.watches_a_file() {
            return self.app.say("the program is in no file, so there is nothing to reload; e edits a copy");
        }
        self.file.iter_mut().chain(&mut self.rule_files).for_each(Watched::mark_read);
        let rules = self.rule_files.first().map(|first| files::read_rules(first.path())).map(|(rules, paths)| {
            let is_new = |path: &&PathBuf| self.rule_files.iter().all(|file| file.path() != *path);
            let new: Vec<Watched> = paths.iter().filter(is_new).cloned().map(Watched::new).collect();
            self.rule_files.extend(new);
            rules
        });
        let old = &self.app.debugger().setup.source;
        match self
            .file
            .as_ref()
            .map_or_else(|| Ok(Source::clone(old)), |file| files::read_program(file.path(), old.name()))
        {
            Ok(source) => self.app.reload(source, rules, &mut self.terminal),
            Err(error) => self.app.complain(&error),
        }
    }
}
