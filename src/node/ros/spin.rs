//! The thread that owns the r2r node and does nothing but take messages from it.

use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use futures::{FutureExt, Stream, StreamExt};
use r2r::Node;

/// r2r cannot be woken from its wait, so this is how long a [`Spinner::call`] can take.
const WAIT: Duration = Duration::from_millis(50);

/// Passes on what the last spin has taken.
pub type Source = Box<dyn FnMut(&mut Node) + Send>;

type Call = Box<dyn FnOnce(&mut Node) + Send>;

/// All that a stream holds now. r2r drops what does not fit its channels of ten, but a spin adds at
/// most one message to each, so nothing is lost if they are emptied after every spin.
pub fn drain<T>(stream: &mut (impl Stream<Item = T> + Unpin)) -> impl Iterator<Item = T> {
    std::iter::from_fn(|| stream.next().now_or_never().flatten())
}

/// Spins until it is dropped.
pub struct Spinner {
    calls: Option<mpsc::Sender<Call>>,
    thread: Option<JoinHandle<()>>,
}

impl Spinner {
    pub fn start(mut node: Node, mut sources: Vec<Source>) -> std::io::Result<Self> {
        let (calls, queue) = mpsc::channel::<Call>();
        let thread = thread::Builder::new().name("spin".into()).spawn(move || {
            loop {
                match queue.try_recv() {
                    Ok(call) => call(&mut node),
                    Err(mpsc::TryRecvError::Empty) => node.spin_once(WAIT),
                    Err(mpsc::TryRecvError::Disconnected) => return,
                }
                for source in &mut sources {
                    source(&mut node);
                }
            }
        })?;
        Ok(Self { calls: Some(calls), thread: Some(thread) })
    }

    /// Runs `work` on the node between two spins, and waits for its result.
    pub fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Node) -> r2r::Result<T> + Send + 'static,
    ) -> r2r::Result<T> {
        let (reply, result) = mpsc::channel();
        if let Some(calls) = &self.calls {
            let _ = calls.send(Box::new(move |node| drop(reply.send(work(node)))));
        }
        result.recv().unwrap_or(Err(r2r::Error::RCL_RET_NODE_INVALID))
    }

    pub fn use_sim_time(&self, is_on: bool) {
        let switched = self.call(move |node| {
            let source = node.get_time_source();
            source.disable_sim_time();
            if is_on { source.enable_sim_time(node) } else { Ok(()) }
        });
        if let Err(error) = switched {
            log::error!("cannot follow /clock: {error}");
        }
    }

    /// Whether the thread has died, which leaves the node deaf.
    pub fn has_failed(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }
}

impl Drop for Spinner {
    /// Waits for the node to leave the graph, so that others do not take it for alive.
    fn drop(&mut self) {
        self.calls = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
