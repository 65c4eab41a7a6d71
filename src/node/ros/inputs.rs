//! Every subscription and service, gathered in one queue.

use std::time::Instant;

use futures::StreamExt;
use futures::stream::BoxStream;
use r2r::geometry_msgs::msg::{PoseArray, PoseWithCovarianceStamped};
use r2r::map_msgs::msg::OccupancyGridUpdate;
use r2r::std_srvs::srv::Trigger;
use r2r::{Node, QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use tokio::sync::mpsc::UnboundedSender;

use super::spin::{Source, drain};
use super::twins::Twins;
use super::{action, decode, parameters};
use crate::node::state::{Chart, Event, Patch, Reason};

/// How many messages DDS keeps of a burst in which each one counts: the most that Fast DDS allows
/// by default.
pub const BURST: usize = 400;

pub enum Input {
    Event(Event),
    /// Its frame may be empty.
    Map(Result<Chart, Reason>),
    Clear(ServiceRequest<Trigger::Service>),
    Undo(ServiceRequest<Trigger::Service>),
    Action(action::Call),
    Parameters(parameters::Call),
}

pub struct Inputs<'a> {
    node: &'a mut Node,
    queue: &'a UnboundedSender<Input>,
    sources: Vec<Source>,
}

/// Subscribes to everything. The sources feed `queue`.
pub fn connect(node: &mut Node, queue: &UnboundedSender<Input>) -> r2r::Result<Vec<Source>> {
    let mut inputs = Inputs { node, queue, sources: Vec::new() };
    let burst = || QosProfile::default().keep_last(BURST);
    let event = Input::Event;
    inputs.subscribe("/tf", burst(), move |tf| event(decode::transforms(tf, false)))?;
    let latched = burst().transient_local();
    inputs.subscribe("/tf_static", latched, move |tf| event(decode::transforms(tf, true)))?;
    inputs.subscribe_any("map", 1, |map| Input::Map(decode::chart(map)))?;
    inputs.subscribe("map_updates", burst(), move |update| {
        let OccupancyGridUpdate { x, y, width, height, data, .. } = update;
        event(Event::Patch(Patch { x, y, width, height, values: data }))
    })?;
    inputs.subscribe_any("initialpose", 1, move |pose: PoseWithCovarianceStamped| {
        event(decode::initial_pose(&pose))
    })?;
    inputs.subscribe_any("~/mission", 10, move |mission| event(decode::mission(mission)))?;
    inputs.subscribe_any("~/goals", 10, move |goals: PoseArray| event(decode::goals(&goals)))?;
    inputs.subscribe("goal_pose", burst(), move |pose| event(decode::goal_pose(&pose)))?;
    inputs
        .subscribe("clicked_point", burst(), move |point| event(decode::clicked_point(&point)))?;
    inputs.serve("~/clear", Input::Clear)?;
    inputs.serve("~/undo", Input::Undo)?;
    action::serve(&mut inputs)?;
    parameters::serve(&mut inputs)?;
    Ok(inputs.sources)
}

pub fn respond<T: WrappedServiceTypeSupport + 'static>(
    call: ServiceRequest<T>,
    reply: T::Response,
) {
    if let Err(error) = call.respond(reply) {
        log::warn!("a client did not take its reply, and may have left: {error}");
    }
}

impl Inputs<'_> {
    fn forward<T: 'static>(
        &mut self,
        mut stream: BoxStream<'static, T>,
        wrap: impl Fn(T) -> Input + Send + 'static,
    ) {
        let queue = self.queue.clone();
        self.sources.push(Box::new(move || {
            drain(&mut stream).for_each(|item| drop(queue.send(wrap(item))));
        }));
    }

    pub fn serve<T: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
        wrap: impl Fn(ServiceRequest<T>) -> Input + Send + 'static,
    ) -> r2r::Result<()> {
        let qos = QosProfile::services_default().keep_last(BURST);
        let requests = self.node.create_service(name, qos)?;
        self.forward(requests.boxed(), wrap);
        Ok(())
    }

    fn subscribe<T: WrappedTypesupport + Send + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        wrap: impl Fn(T) -> Input + Send + 'static,
    ) -> r2r::Result<()> {
        let messages = self.node.subscribe(topic, qos)?;
        self.forward(messages.boxed(), wrap);
        Ok(())
    }

    /// Hears latched and volatile publishers alike, which takes a subscription of each kind.
    fn subscribe_any<T: WrappedTypesupport + PartialEq + Send + 'static>(
        &mut self,
        topic: &str,
        depth: usize,
        wrap: impl Fn(T) -> Input + Send + 'static,
    ) -> r2r::Result<()> {
        let qos = || QosProfile::default().keep_last(depth);
        let mut pair = [
            self.node.subscribe(topic, qos().transient_local())?,
            self.node.subscribe(topic, qos())?,
        ];
        let (queue, mut twins) = (self.queue.clone(), Twins::new(depth));
        self.sources.push(Box::new(move || {
            let now = Instant::now();
            twins.expire(now);
            for (side, stream) in pair.iter_mut().enumerate() {
                for message in drain(stream).filter(|message| twins.is_new(side, message, now)) {
                    drop(queue.send(wrap(message)));
                }
            }
        }));
        Ok(())
    }
}
