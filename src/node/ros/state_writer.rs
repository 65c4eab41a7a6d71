//! Reads the state file, and replaces it on a thread of its own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::executor::Snapshot;
use crate::io::{self, text};

/// The node waits this long for a write, so that what it publishes next is on the disk already. It
/// waits no longer, since a slow disk must not keep a blocked leg published.
const WAIT: Duration = Duration::from_millis(50);
/// Room for the most goals with the longest names, in all the forms that are kept.
const MAX_BYTES: u64 = 256 << 20;

/// `None` if there is no such file yet, or it is empty.
pub fn read(path: &str) -> Result<Option<Snapshot>, String> {
    let file = io::expand_home(Path::new(path));
    if file.metadata().map_or(true, |found| found.is_file() && found.len() == 0) {
        return Ok(None);
    }
    let snapshot = text::read(&file, MAX_BYTES).and_then(|text| Snapshot::from_json(&text));
    snapshot.map(Some).map_err(|cause| format!("{path}: {cause}"))
}

/// The snapshot to write, if any, and what to do once it and all earlier ones are on the disk.
type Write = (Option<(PathBuf, Box<Snapshot>)>, Box<dyn FnOnce() + Send>);

pub struct StateWriter {
    writes: Option<mpsc::Sender<Write>>,
    thread: Option<JoinHandle<()>>,
    failure: Arc<Mutex<Option<String>>>,
}

impl StateWriter {
    pub fn start() -> std::io::Result<Self> {
        let (writes, queue) = mpsc::channel::<Write>();
        let failure = Arc::<Mutex<_>>::default();
        let outcome = Arc::clone(&failure);
        let thread = thread::Builder::new().name("state_file".into()).spawn(move || {
            while let Ok(first) = queue.recv() {
                let (snapshots, sequels): (Vec<_>, Vec<_>) =
                    [first].into_iter().chain(queue.try_iter()).unzip();
                if let Some((path, snapshot)) = snapshots.into_iter().flatten().next_back() {
                    let error = io::replace(&path, &snapshot.to_json()).err();
                    let error = error.map(|error| format!("state_file: {error}"));
                    let error = error.inspect(|error| log::error!("{error}"));
                    *outcome.lock().unwrap_or_else(PoisonError::into_inner) = error;
                }
                for sequel in sequels {
                    sequel();
                }
            }
        })?;
        Ok(Self { writes: Some(writes), thread: Some(thread), failure })
    }

    pub fn save(&self, path: &str, snapshot: Box<Snapshot>) {
        let (waiter, done) = mpsc::channel::<()>();
        if let Some(writes) = &self.writes {
            let _ = writes.send((
                Some((io::expand_home(Path::new(path)), snapshot)),
                Box::new(move || drop(waiter)),
            ));
            let _ = done.recv_timeout(WAIT);
        }
    }

    /// Runs `sequel` once all that was saved so far is on the disk, however long that takes. It is told why
    /// the last write failed, if it did.
    pub fn when_written(&self, sequel: impl FnOnce(Option<String>) + Send + 'static) {
        let failure = Arc::clone(&self.failure);
        let sequel = move || sequel(failure.lock().unwrap_or_else(PoisonError::into_inner).clone());
        if let Some(writes) = &self.writes {
            let _ = writes.send((None, Box::new(sequel)));
        }
    }

    /// Why the last write failed, if it did.
    pub fn failure(&self) -> Option<String> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Drop for StateWriter {
    /// Waits for the last write.
    fn drop(&mut self) {
        self.writes = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
