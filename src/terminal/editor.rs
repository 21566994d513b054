//! The user's editor.

use std::{io, path::Path, process::Command};

use crate::files::cause;

/// The arguments that open a file at a line, in the editors that are known to take one.
fn opening(editor: &str, file: &str, line: usize) -> Vec<String> {
    let program = if Path::new(editor).is_file() { Some(editor.to_owned()) } else { shlex::Shlex::new(editor).next() };
    match Path::new(&program.unwrap_or_default()).file_stem().and_then(|name| name.to_str()).unwrap_or_default() {
        "vi" | "vim" | "nvim" | "gvim" | "nano" | "pico" | "emacs" | "emacsclient" | "micro" | "kak" | "joe" | "mg"
        | "ne" | "gedit" => vec![format!("+{line}"), file.to_owned()],
        "code" | "codium" => vec!["--goto".to_owned(), format!("{file}:{line}")],
        "hx" | "helix" | "subl" | "zed" => vec![format!("{file}:{line}")],
        "kate" => vec!["--line".to_owned(), line.to_string(), file.to_owned()],
        _ => vec![file.to_owned()],
    }
}

/// As for git, the setting is a piece of shell, so `~`, `$HOME` and quotes work in it.
fn command(editor: &str) -> Command {
    if Path::new(editor).is_file() {
        return Command::new(editor);
    }
    let words = match cfg!(unix) {
        true => ["/bin/sh", "-c", &format!("{editor} \"$@\""), editor].map(str::to_owned).into(),
        false => shlex::split(editor).unwrap_or_default(),
    };
    let mut command = Command::new(words.first().map_or(editor, String::as_str));
    command.args(words.iter().skip(1));
    command
}

pub fn run(path: &Path, line: usize) -> Result<(), String> {
    const NOT_FOUND_BY_SHELL: i32 = 127;
    let mut settings = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
    let chosen = settings.find(|editor| !editor.trim().is_empty());
    let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let (mut command, path) = (command(&editor), std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    match path.to_str() {
        Some(file) => command.args(opening(&editor, file, line)),
        None => command.arg(&path),
    };
    // The program may have come on standard input.
    if let Some(terminal) =
        (!io::IsTerminal::is_terminal(&io::stdin())).then(|| std::fs::File::open("/dev/tty").ok()).flatten()
    {
        command.stdin(terminal);
    }
    let cannot_start =
        |cause: &str| format!("cannot start the editor `{editor}`: {cause}; set VISUAL or EDITOR to name one");
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) if status.code() == Some(NOT_FOUND_BY_SHELL) => Err(cannot_start("it was not found")),
        Ok(status) => Err(format!("the editor `{editor}` failed ({status})")),
        Err(error) => Err(cannot_start(&cause(&error))),
    }
}
