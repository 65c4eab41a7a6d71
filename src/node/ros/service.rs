//! A service client whose every call has a time-out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use futures::FutureExt;
use futures::future::{BoxFuture, Shared};
use r2r::{Client, Node, QosProfile, WrappedServiceTypeSupport};
use tokio::time::{Instant, timeout_at};

use crate::node::ros::endpoints::BURST;

pub struct ServiceClient<T: WrappedServiceTypeSupport> {
    client: Arc<Client<T>>,
    /// Ends when the server has been found. r2r keeps each such wait until then, and each request
    /// until its reply, so calls to a server that is away share one wait and send nothing.
    found: Shared<BoxFuture<'static, ()>>,
    is_unanswered: Arc<AtomicBool>,
}

impl<T> ServiceClient<T>
where
    T: WrappedServiceTypeSupport<Request: Send, Response: Send> + 'static,
{
    pub fn new(node: &mut Node, name: &str) -> r2r::Result<Self> {
        let client = node.create_client(name, QosProfile::services_default().keep_last(BURST))?;
        Ok(Self { found: find(&client), client: Arc::new(client), is_unanswered: Arc::default() })
    }

    /// `None` if no reply has come within `limit`. Nothing is sent later than that.
    pub fn call(
        &mut self,
        request: T::Request,
        limit: Duration,
    ) -> impl Future<Output = Option<T::Response>> + Send + use<T> {
        if self.is_unanswered.swap(false, Relaxed) && self.found.peek().is_some() {
            self.found = find(&self.client);
        }
        let (client, found) = (Arc::clone(&self.client), self.found.clone());
        let (is_unanswered, deadline) = (Arc::clone(&self.is_unanswered), Instant::now() + limit);
        async move {
            timeout_at(deadline, found).await.ok()?;
            let reply = client.request(&request).ok()?;
            let reply = timeout_at(deadline, reply).await.ok().and_then(Result::ok);
            is_unanswered.store(reply.is_none(), Relaxed);
            reply
        }
    }
}

fn find<T: WrappedServiceTypeSupport + 'static>(
    client: &Client<T>,
) -> Shared<BoxFuture<'static, ()>> {
    match Node::is_available(client) {
        Ok(found) => found.map(drop).boxed().shared(),
        Err(_) => std::future::ready(()).boxed().shared(),
    }
}
