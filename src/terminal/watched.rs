//! A file that may change on disk.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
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

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn mark_read(&mut self) {
        self.read = stamp(&self.path);
    }

    pub fn has_changed(&mut self) -> bool {
        let now = stamp(&self.path);
        self.changing.take_if(|(seen, _)| *seen != now);
        now.is_some()
            && now != self.read
            && self.changing.get_or_insert((now, Instant::now())).1.elapsed() > Duration::from_millis(40)
    }
}
