//! Subscriptions and services that the node has only while it needs them.

use std::collections::HashMap;
use std::sync::mpsc;

use r2r::Node;
use tokio::sync::mpsc::UnboundedSender;

use super::endpoints::BURST;
use super::inputs::{self, Input};
use super::sources::Qos::{BestEffort, Latched, Reliable};
use super::sources::Sources;
use super::spin::Source;
use super::{decode, volumes};
use crate::executor::Event;
use crate::mission::MAX_ROBOTS;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Topics {
    /// The TF and the battery of a fleet's robot, in its own namespace as Nav2 has them.
    Robot(String),
    /// The services of a fleet's robot.
    Services(String),
    /// A ground robot may have a `cloud` too, which is a scan and no map.
    Volumes { is_aerial: bool },
}

/// Says which topics are wanted.
pub struct Demand {
    sender: mpsc::Sender<Vec<Topics>>,
    robots: Vec<String>,
    /// Oldest first. A robot that has left keeps its services, so that a call to one gets a refusal.
    served: Vec<String>,
    is_aerial: Option<bool>,
}

impl Demand {
    /// With the source that meets it.
    pub fn new(queue: &UnboundedSender<Input>) -> (Self, Source) {
        let ((sender, lists), queue) = (mpsc::channel::<Vec<Topics>>(), queue.clone());
        let mut subscribed = HashMap::<Topics, Vec<Source>>::new();
        let source = move |node: &mut Node| {
            if let Some(wanted) = lists.try_iter().last() {
                subscribed.retain(|topics, _| wanted.contains(topics));
                for topics in wanted {
                    subscribed.entry(topics).or_insert_with_key(|topics| {
                        let mut sources = Sources::new(node, &queue);
                        if let Err(error) = topics.subscribe(&mut sources) {
                            log::error!("cannot subscribe to {topics:?}: {error}");
                        }
                        sources.finish()
                    });
                }
            }
            subscribed.values_mut().flatten().for_each(|source| source(node));
        };
        (Self { sender, robots: Vec::new(), served: Vec::new(), is_aerial: None }, Box::new(source))
    }

    pub fn set_robots(&mut self, robots: Vec<String>) {
        self.served.retain(|robot| !robots.contains(robot));
        self.served.drain(..self.served.len().saturating_sub(MAX_ROBOTS));
        self.served.extend(robots.iter().cloned());
        self.robots = robots;
        self.send();
    }

    pub fn set_aerial(&mut self, is_aerial: bool) {
        if self.is_aerial.replace(is_aerial) != Some(is_aerial) {
            self.send();
        }
    }

    fn send(&self) {
        let volumes = self.is_aerial.map(|is_aerial| Topics::Volumes { is_aerial });
        let services = self.served.iter().cloned().map(Topics::Services);
        let wanted = self.robots.iter().cloned().map(Topics::Robot).chain(services).chain(volumes);
        // The node is about to end if the thread that takes messages has.
        drop(self.sender.send(wanted.collect()));
    }
}

impl Topics {
    fn subscribe(&self, sources: &mut Sources<Input>) -> r2r::Result<()> {
        let any = &[BestEffort, Reliable, Latched];
        match self {
            Self::Robot(name) => {
                for (topic, kind) in [("tf", BestEffort), ("tf_static", Latched)] {
                    let robot = name.clone();
                    sources.subscribe(
                        &format!("/{name}/{topic}"),
                        &[kind],
                        BURST,
                        move |tf, _| {
                            let links = decode::links(tf, kind == Latched);
                            Input::Event(Event::RobotTransforms(robot.clone(), links))
                        },
                    )?;
                }
                inputs::subscribe_to_battery(sources, &format!("/{name}/battery_state"), name)?;
            }
            Self::Services(name) => inputs::serve_robot(sources, name)?,
            Self::Volumes { is_aerial } => {
                #[cfg(feature = "octomap")]
                sources.subscribe("octomap", any, 1, |octomap, kind| {
                    Input::Octomap(volumes::octomap(&octomap, kind == Latched))
                })?;
                if *is_aerial {
                    sources.subscribe("cloud", any, 1, |cloud, kind| {
                        let received = volumes::cloud(&cloud, kind == Latched);
                        Input::Cloud(cloud.header.frame_id, received)
                    })?;
                }
            }
        }
        Ok(())
    }
}
