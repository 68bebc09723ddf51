//! Writing a file so that a failure leaves the old one as it was.

use crate::support::error::{Result, error};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    replace(path, content).map_err(|cause| error!(Io, "the file {path:?} could not be written: {cause}"))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let target = follow_links(path)?;
    let existing = fs::metadata(&target).ok();
    if let Some(existing) = &existing {
        if !existing.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        File::options().append(true).open(&target)?;
    }
    let (draft, file) = create_beside(&target)?;
    let finish = || {
        let mut writer = BufWriter::new(Limited { file, room: size_limit() });
        content(&mut writer)?;
        let file = writer.into_inner()?.file;
        existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
        file.sync_all()?;
        fs::rename(&draft, &target)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// The file that a path leads to, which need not exist yet. Replacing that one leaves every link as it is.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else { return Ok(target) };
        target.pop();
        target.push(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static COUNTER: AtomicU64 = AtomicU64::new(0);
    if target.file_name().is_none() {
        return Err(io::Error::other("it has no name"));
    }
    loop {
        let draft =
            target.with_file_name(format!(".nlpml-{}-{}", std::process::id(), COUNTER.fetch_add(1, Ordering::Relaxed)));
        match File::create_new(&draft) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            other => return other.map(|file| (draft, file)),
        }
    }
}

fn size_limit() -> u64 {
    crate::support::memory::number_after("/proc/self/limits", "Max file size").map_or(u64::MAX, |bytes| bytes as u64)
}

/// Stops short of `ulimit -f`, because writing past it raises a signal that kills the host.
struct Limited {
    file: File,
    room: u64,
}

impl Write for Limited {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
