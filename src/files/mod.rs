//! The files that the debugger and the command line both read and write: programs, saved runs and exported traces.

#[cfg(feature = "terminal")]
mod ownership;
mod rules;
pub mod saved;
#[cfg(feature = "terminal")]
mod writing;

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

pub use rules::read_rules;
#[cfg(feature = "terminal")]
pub use writing::{Consent, Written, export, save};

use crate::syntax::{Diagnostic, MAX_SOURCE_BYTES, Source};

/// What went wrong, without the system's number for it.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    words.get(..1).map_or(words.to_owned(), |first| first.to_lowercase() + &words[1..])
}

/// Reads no further than it takes to know that there is too much.
pub fn read_at_most(limit: usize, from: impl Read, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    from.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| cannot_read(name, &error))?;
    Ok(bytes)
}

fn cannot_read(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::unplaced(format!("cannot read {name}: {}", cause(error)))
}

pub fn open(path: &Path) -> Result<File, Diagnostic> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Diagnostic::unplaced(format!("{name} is a directory, not a program")).help("name a file in it"));
    }
    let near = ["imp", "pp"]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|near| near != path && near.is_file());
    let help = near.map(|near| format!("did you mean {}?", near.display()));
    File::open(path).map_err(|error| Diagnostic { help, ..cannot_read(&name, &error) })
}

pub fn read_program(path: &Path, name: &str) -> Result<Source, Diagnostic> {
    Source::decode(name, &read_at_most(MAX_SOURCE_BYTES, open(path)?, name)?)
}
