//! `save` and `export`. A file is written whole or not at all, and never over a file of another kind.

use std::{
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use super::{cause, open, read_at_most};
use crate::{
    debugger::Debugger,
    render::{
        Format, Layout,
        saved::{SavedRun, is_saved_run},
        text::{Medium, counted},
        trace,
        walk::Stretch,
    },
    semantics::{Host, Outcome},
    syntax::Diagnostic,
};

const EXPORTED_STEPS: u64 = 100_000;

/// A prompt has no shell to expand `~`.
fn expanded(name: &str) -> PathBuf {
    name.strip_prefix("~/").zip(std::env::home_dir()).map_or(name.into(), |(rest, home)| home.join(rest))
}

/// Writes beside the file, and then takes its place.
fn replace<T>(
    path: &Path,
    (kind, is_of_kind): (&str, &dyn Fn(&str) -> bool),
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, Diagnostic> {
    const LOOKED_AT: usize = 1 << 20;
    let name = path.display().to_string();
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        let start = if existing.is_file() { Some(read_at_most(LOOKED_AT, open(path)?, &name)?) } else { None };
        if !start.is_some_and(|start| start.is_empty() || is_of_kind(&String::from_utf8_lossy(&start))) {
            return Err(Diagnostic::unplaced(format!("{name} exists and is not {kind}, so it is left as it is"))
                .help("choose another name"));
        } else if existing.permissions().readonly() {
            return Err(Diagnostic::unplaced(format!("cannot write {name}: it is read-only")));
        }
    }
    // Through a link, it is the file behind it that is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(Diagnostic::unplaced(format!(
            "cannot write {name}: the folder {} does not exist",
            folder.display()
        )));
    }
    let attempt = || {
        let draft = tempfile::Builder::new().make_in(folder, |draft| fs::File::create_new(draft))?;
        let mut out = BufWriter::new(draft.as_file());
        let written = write(&mut out)?;
        out.flush()?;
        drop(out);
        draft.as_file().sync_all()?;
        existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
        draft.persist(&path)?;
        Ok(written)
    };
    attempt().map_err(|error: io::Error| Diagnostic::unplaced(format!("cannot write {name}: {}", cause(&error))))
}

/// Gives a notice of what was saved.
pub fn save(debugger: &Debugger, name: &str) -> Result<String, Diagnostic> {
    let mut path = expanded(name);
    if path.extension().is_none() && !path.exists() {
        path.set_extension("impdb");
    }
    replace(&path, ("a saved run", &is_saved_run), |out| out.write_all(SavedRun::of(debugger).to_json().as_bytes()))?;
    Ok(format!("saved the run at step {} in {}", debugger.here.step, path.display()))
}

/// Gives a notice of what was exported.
pub fn export(debugger: &mut Debugger, name: &str, ascii: bool, host: &mut dyn Host) -> Result<String, Diagnostic> {
    let path = expanded(name);
    let format = match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("txt" | "text") => Format::Text,
        Some("md" | "markdown") => Format::Markdown,
        Some("tex") => Format::Latex,
        Some("jsonl" | "json") => Format::Json,
        _ => {
            return Err(Diagnostic::unplaced(format!("the name {name} does not say which format to export"))
                .help("end it in .txt, .md, .tex or .jsonl"));
        }
    };
    let layout = Layout { format, medium: Medium { ascii, ..Medium::FILE }, standalone: true };
    let stretch = Stretch { from: 0, to: EXPORTED_STEPS, max_steps: u64::MAX, once: false };
    let reached = replace(&path, ("a trace", &|text| trace::is_one(text, format)), |out| {
        let reached = trace::write(&mut debugger.timeline, stretch, layout, out, host)?;
        if reached.outcome == Some(Outcome::Interrupted) {
            Err(io::Error::other("it was interrupted"))
        } else {
            Ok(reached)
        }
    })?;
    let part = if reached.outcome.is_some() { "all" } else { "the first" };
    Ok(format!("exported {part} {} to {}", counted(reached.step, "step"), path.display()))
}
