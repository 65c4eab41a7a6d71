//! The TF topics that a fleet's robots have of their own, as Nav2 gives each in its namespace.

use std::collections::HashMap;
use std::sync::mpsc;

use r2r::Node;
use tokio::sync::mpsc::UnboundedSender;

use super::decode;
use super::endpoints::BURST;
use super::inputs::Input;
use super::sources::Qos::{BestEffort, Latched};
use super::sources::Sources;
use super::spin::Source;
use crate::node::state::Event;

/// A source that listens to the robots of the last list that it was sent.
pub fn source(queue: &UnboundedSender<Input>) -> (Source, mpsc::Sender<Vec<String>>) {
    let ((sender, lists), queue) = (mpsc::channel::<Vec<String>>(), queue.clone());
    let mut robots = HashMap::<String, Vec<Source>>::new();
    let source = move |node: &mut Node| {
        if let Some(names) = lists.try_iter().last() {
            robots.retain(|name, _| names.contains(name));
            for name in names {
                robots.entry(name).or_insert_with_key(|name| {
                    subscribe(node, name, &queue)
                        .inspect_err(|error| log::error!("cannot listen to /{name}/tf: {error}"))
                        .unwrap_or_default()
                });
            }
        }
        robots.values_mut().flatten().for_each(|source| source(node));
    };
    (Box::new(source), sender)
}

fn subscribe(
    node: &mut Node,
    name: &str,
    queue: &UnboundedSender<Input>,
) -> r2r::Result<Vec<Source>> {
    let mut sources = Sources::new(node, queue);
    for (topic, kind) in [("tf", BestEffort), ("tf_static", Latched)] {
        let robot = name.to_owned();
        sources.subscribe(&format!("/{name}/{topic}"), &[kind], BURST, move |tf, _| {
            Input::Event(Event::RobotTransforms(robot.clone(), decode::links(tf, kind == Latched)))
        })?;
    }
    Ok(sources.finish())
}
