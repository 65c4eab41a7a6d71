//! Subscriptions and services that feed one queue.

use std::time::{Duration, Instant};

use futures::StreamExt;
use r2r::qos::DurabilityPolicy;
use r2r::{Node, QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use tokio::sync::mpsc::UnboundedSender;

use super::duplicates::DuplicateFilter;
use super::endpoints::BURST;
use super::spin::{Source, drain};

/// The time between two looks at the publishers of a topic.
const LOOK: Duration = Duration::from_millis(100);

/// A kind of subscription. Each also matches the publishers of the kinds after it, but only its own
/// kind gets the latched message, or is sure to get any.
#[derive(Clone, Copy, PartialEq)]
pub enum Qos {
    BestEffort,
    Reliable,
    Latched,
}

pub struct Sources<'a, I> {
    node: &'a mut Node,
    queue: &'a UnboundedSender<I>,
    all: Vec<Source>,
}

impl<'a, I: Send + 'static> Sources<'a, I> {
    pub fn new(node: &'a mut Node, queue: &'a UnboundedSender<I>) -> Self {
        Self { node, queue, all: Vec::new() }
    }

    pub fn node(&self) -> &Node {
        self.node
    }

    pub fn finish(self) -> Vec<Source> {
        self.all
    }

    pub fn serve<T: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
        wrap: impl Fn(ServiceRequest<T>) -> I + Send + 'static,
    ) -> r2r::Result<()> {
        let qos = QosProfile::services_default().keep_last(BURST);
        let (mut calls, queue) = (self.node.create_service(name, qos)?, self.queue.clone());
        self.all.push(Box::new(move |_| {
            drain(&mut calls).for_each(|call| drop(queue.send(wrap(call))));
        }));
        Ok(())
    }

    /// As reliable and latched, but the latter only once a publisher latches. RViz, which does not,
    /// would warn of it at each start. `resolved` is the topic's full name.
    pub fn subscribe_as_offered<T: WrappedTypesupport + PartialEq + Send + 'static>(
        &mut self,
        topic: &'static str,
        resolved: String,
        wrap: impl Fn(T) -> I + Send + 'static,
    ) -> r2r::Result<()> {
        let qos = QosProfile::default().keep_last(1);
        let mut streams = vec![self.node.subscribe(topic, qos.clone())?.boxed()];
        let (queue, mut filter) = (self.queue.clone(), DuplicateFilter::new(2, 1));
        let mut next_look = Instant::now();
        self.all.push(Box::new(move |node| {
            let now = Instant::now();
            if streams.len() == 1 && now >= next_look {
                next_look = now + LOOK;
                let offers = node.get_publishers_info_by_topic(&resolved, false);
                let latches = |offer: &_| *offer == DurabilityPolicy::TransientLocal;
                if offers.iter().flatten().any(|it| latches(&it.qos_profile.durability)) {
                    streams.extend(
                        node.subscribe(topic, qos.clone().transient_local()).map(StreamExt::boxed),
                    );
                }
            }
            filter.expire(now);
            for (index, stream) in streams.iter_mut().enumerate() {
                for message in drain(stream).filter(|message| filter.is_new(index, message, now)) {
                    drop(queue.send(wrap(message)));
                }
            }
        }));
        Ok(())
    }

    /// Subscribes once for each kind, and passes each message on once, with the kind that brought it.
    pub fn subscribe<T: WrappedTypesupport + PartialEq + Send + 'static>(
        &mut self,
        topic: &str,
        kinds: &[Qos],
        depth: usize,
        wrap: impl Fn(T, Qos) -> I + Send + 'static,
    ) -> r2r::Result<()> {
        let mut streams = Vec::new();
        for &kind in kinds {
            let qos = QosProfile::default().keep_last(depth);
            let qos = match kind {
                Qos::BestEffort => qos.best_effort(),
                Qos::Reliable => qos,
                Qos::Latched => qos.transient_local(),
            };
            streams.push((kind, self.node.subscribe(topic, qos)?));
        }
        let (queue, mut filter) = (self.queue.clone(), DuplicateFilter::new(kinds.len(), depth));
        self.all.push(Box::new(move |_| {
            let now = Instant::now();
            filter.expire(now);
            for (index, (kind, stream)) in streams.iter_mut().enumerate() {
                for message in drain(stream).filter(|message| filter.is_new(index, message, now)) {
                    drop(queue.send(wrap(message, *kind)));
                }
            }
        }));
        Ok(())
    }
}
