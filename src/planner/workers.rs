//! Threads, and the search memory that they borrow.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::mission::MAX_GOALS;
use crate::search::{Labels, Workspace};

/// The searches of one plan run on as many threads as this much memory allows.
const MOST_BYTES: usize = 56 << 20;
/// On a graph with more nodes, a search touches only a small part of its memory, so two may run.
const HUGE: usize = 1 << 26;
/// Less work than this is done before another thread has woken.
const WORTH_A_THREAD: Duration = Duration::from_micros(200);

/// Search memory that outlives plans and maps.
#[derive(Default)]
pub(super) struct Workspaces {
    idle: Mutex<Vec<Workspace>>,
}

impl Workspaces {
    /// How many searches of a graph to run at a time.
    pub fn at_a_time(nodes: usize) -> usize {
        Self::that_fit(nodes).max(if nodes > HUGE { 2 } else { 1 })
    }

    /// Makes memory ready for a graph. A huge graph's is left to be paged in where searches go.
    pub fn prepare(&self, nodes: usize) {
        let ready = (0..Self::that_fit(nodes)).map(|_| {
            let mut workspace = self.borrow();
            workspace.labels.reserve(nodes + MAX_GOALS);
            workspace
        });
        drop(ready.collect::<Vec<_>>());
    }

    pub fn borrow(&self) -> Borrowed<'_> {
        Borrowed { home: self, workspace: self.idle().pop().unwrap_or_default() }
    }

    fn that_fit(nodes: usize) -> usize {
        (MOST_BYTES / Labels::BYTES_FOR_A_NODE / nodes.max(1)).min(rayon::current_num_threads())
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Borrowed<'a> {
    home: &'a Workspaces,
    workspace: Workspace,
}

impl Deref for Borrowed<'_> {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        &self.workspace
    }
}

impl DerefMut for Borrowed<'_> {
    fn deref_mut(&mut self) -> &mut Workspace {
        &mut self.workspace
    }
}

impl Drop for Borrowed<'_> {
    fn drop(&mut self) {
        let mut idle = self.home.idle();
        // What a burst of plans took beyond one plan's share goes back to the system.
        if idle.len() < Workspaces::at_a_time(self.workspace.labels.capacity()) {
            idle.push(std::mem::take(&mut self.workspace));
        }
    }
}

/// Maps `items` on this thread, and on up to `threads` in all once the pace shows that it pays.
/// The results do not depend on which thread did what.
pub(super) fn share<T: Sync, R: Send + Sync>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let take_one = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        items.get(index).map(|item| results[index].get_or_init(|| work(item))).is_some()
    };
    let began = Instant::now();
    for done in 1..=items.len() {
        take_one();
        let left = items.len() - done;
        if threads > 1 && left > 1 && began.elapsed() * left as u32 > WORTH_A_THREAD * done as u32 {
            rayon::in_place_scope(|scope| {
                for _ in 1..threads.min(left) {
                    scope.spawn(|_| while take_one() {});
                }
                while take_one() {}
            });
            break;
        }
    }
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// Runs long parallel work on threads of its own, so that no plan queues behind it.
pub(super) fn aside<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    match rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
