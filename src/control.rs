//! Watching and cancelling a plan from another thread.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The step that a plan has reached.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Not begun.
    #[default]
    Waiting,
    /// Growing the S* tree.
    Tree,
    /// Ordering the goals.
    Order,
    /// Turning the order into poses.
    Path,
}

/// How far a plan has come.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The step under way.
    pub stage: Stage,
    /// The cost of the best route so far (for a fleet, of its objective), once there is one.
    pub best_cost: Option<f64>,
}

/// A handle on one plan. Clones refer to the same plan.
#[derive(Debug, Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    progress: Arc<Mutex<Progress>>,
    /// How many more nodes the searches may visit before the plan is cancelled.
    budget: Option<Arc<AtomicI64>>,
}

impl Control {
    /// Asks the plan to stop. It returns the best route so far, or an error if it has none.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// How far the plan has come.
    #[must_use]
    pub fn progress(&self) -> Progress {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn with_budget(visits: usize) -> Self {
        Self { budget: Some(Arc::new(AtomicI64::new(visits as i64))), ..Self::default() }
    }

    pub(crate) fn spend(&self, visits: i64) {
        if self
            .budget
            .as_ref()
            .is_some_and(|left| left.fetch_sub(visits, Ordering::Relaxed) < visits)
        {
            self.cancel();
        }
    }

    pub(crate) fn report(&self, stage: Stage, best_cost: Option<f64>) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) =
            Progress { stage, best_cost };
    }
}
