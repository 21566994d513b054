//! `save` and `export`. A file is written whole or not at all, and nothing of the user's is lost under it.

use std::{
    fs,
    io::{self, BufReader, BufWriter, Write},
    path::{Path, PathBuf},
};

use super::{
    cause,
    ownership::{self, Owner, Sealing},
};
use crate::{
    debugger::Debugger,
    files::saved::SavedRun,
    render::trace,
    semantics::{Host, Outcome},
    syntax::Diagnostic,
};

/// A prompt has no shell to expand `~`.
fn expanded(name: &str) -> PathBuf {
    name.strip_prefix("~/").zip(std::env::home_dir()).map_or(name.into(), |(rest, home)| home.join(rest))
}

/// What the user says to replacing a file that holds something of theirs.
#[derive(Clone, Copy, PartialEq)]
pub enum Consent {
    NotAskedYet,
    Given,
    /// In a batch. Only a file of the same kind is replaced.
    CannotBeAsked,
}

pub enum Written {
    /// With a notice.
    Done(String),
    /// With the question for the user.
    NeedsConsent(String),
}

/// What becomes of the file that is there.
#[derive(Clone, Copy, PartialEq)]
enum Earlier {
    None,
    Replaced,
    Kept,
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::unplaced(format!("cannot write {}: {cause}", path.display()))
}

/// `None` if the user has to be asked.
fn earlier_file(
    path: &Path,
    kind: &str,
    consent: Consent,
    owner: impl FnOnce(BufReader<fs::File>) -> io::Result<Owner>,
) -> Result<Option<Earlier>, Diagnostic> {
    let owner = match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => return Err(cannot_write(path, "it is not a plain file")),
        Ok(existing) if existing.permissions().readonly() => return Err(cannot_write(path, "it is read-only")),
        Ok(existing) if existing.len() > 0 => fs::File::open(path).map(BufReader::new).and_then(owner),
        _ => return Ok(Some(Earlier::None)),
    };
    match (owner.map_err(|error| cannot_write(path, cause(&error)))?, consent) {
        (Owner::Impdb, _) => Ok(Some(Earlier::Replaced)),
        (_, Consent::NotAskedYet) => Ok(None),
        (Owner::User, Consent::CannotBeAsked) => {
            let message = format!("{} exists and is not {kind}, so it is left as it is", path.display());
            Err(Diagnostic::unplaced(message).help("choose another name"))
        }
        _ => Ok(Some(Earlier::Kept)),
    }
}

fn question(path: &Path) -> Written {
    Written::NeedsConsent(format!(
        "{} holds text that impdb did not write. Replace it, and keep a copy?",
        path.display()
    ))
}

/// Copies `t.md` to the first of `t.old.md`, `t.old2.md`, … that is free.
fn keep_copy(path: &Path) -> io::Result<PathBuf> {
    let extension = path.extension().map(|extension| format!(".{}", extension.to_string_lossy())).unwrap_or_default();
    let numbers = std::iter::once(String::new()).chain((2u64..).map(|number| number.to_string()));
    let mut names = numbers.map(|number| path.with_extension(format!("old{number}{extension}")));
    let free = names.find(|name| name.symlink_metadata().is_err()).ok_or(io::ErrorKind::AlreadyExists)?;
    fs::copy(path, &free)?;
    Ok(free)
}

/// Writes beside the file, and then takes its place. Gives a remark on the copy, if one was kept.
fn replace<T>(
    named: &Path,
    earlier: Earlier,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<(T, String), Diagnostic> {
    // Through a link, it is the file behind it that is replaced.
    let path = fs::canonicalize(named).unwrap_or_else(|_| named.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(cannot_write(named, format!("the folder {} does not exist", folder.display())));
    }
    let attempt = || {
        let draft = tempfile::Builder::new().make_in(folder, |draft| fs::File::create_new(draft))?;
        let mut out = BufWriter::new(draft.as_file());
        let written = write(&mut out)?;
        out.flush()?;
        drop(out);
        draft.as_file().sync_all()?;
        fs::metadata(&path).map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
        let copy = (earlier == Earlier::Kept).then(|| keep_copy(named)).transpose()?;
        draft.persist(&path)?;
        Ok((written, copy.map(|copy| format!("; what it held is kept in {}", copy.display())).unwrap_or_default()))
    };
    attempt().map_err(|error: io::Error| cannot_write(named, cause(&error)))
}

pub fn save(debugger: &Debugger, name: &str, consent: Consent) -> Result<Written, Diagnostic> {
    let mut path = expanded(name);
    if path.extension().is_none() && !path.exists() {
        path.set_extension("impdb");
    }
    let Some(earlier) = earlier_file(&path, "a saved run", consent, ownership::of_saved_run)? else {
        return Ok(question(&path));
    };
    let ((), copy) = replace(&path, earlier, |out| out.write_all(SavedRun::of(debugger).to_json().as_bytes()))?;
    let replaced = if earlier == Earlier::Replaced { ", and replaced the run that was there" } else { "" };
    Ok(Written::Done(format!("saved the run at step {} in {}{replaced}{copy}", debugger.here.step, path.display())))
}

pub fn export(
    debugger: &mut Debugger,
    name: &str,
    ascii: bool,
    consent: Consent,
    host: &mut dyn Host,
) -> Result<Written, Diagnostic> {
    let path = expanded(name);
    let (stretch, layout) = trace::export_plan(name, ascii)?;
    let format = layout.format;
    let Some(earlier) = earlier_file(&path, "a trace", consent, |file| ownership::of_trace(file, format))? else {
        return Ok(question(&path));
    };
    let (reached, copy) = replace(&path, earlier, |out| {
        let mut out = Sealing::new(out);
        let reached = trace::write(&mut debugger.timeline, stretch, layout, &mut out, host)?;
        if reached.outcome == Some(Outcome::Interrupted) {
            return Err(io::Error::other("it was interrupted"));
        }
        out.seal(format).map(|()| reached)
    })?;
    Ok(Written::Done(format!("{} to {}{copy}", trace::exported(&reached), path.display())))
}
