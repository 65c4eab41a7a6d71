//! The interactive-marker server `~/edit`.

use std::collections::BTreeMap;

use r2r::visualization_msgs::msg::{
    InteractiveMarkerFeedback as Feedback, InteractiveMarkerPose, InteractiveMarkerUpdate as Update,
};
use r2r::visualization_msgs::srv::GetInteractiveMarkers::Response;
use r2r::{Node, Publisher, QosProfile};

use super::handles::Handle;
use super::menu::{Choice, Entry};
use crate::executor::{Command, Framed, Revision};
use crate::node::ros::endpoints::publish;
use crate::node::ros::{decode, encode};
use crate::{Place, Point};

pub struct Editor {
    updates: Publisher<Update>,
    server_id: String,
    /// That of the last update. A client starts afresh unless each is one more.
    sequence: u64,
    handles: BTreeMap<String, Handle>,
    /// The point that was last clicked or dragged.
    pub touched: Option<Place>,
    /// The handle that a client has let go of, and shows wherever that was.
    dropped: Option<String>,
}

impl Editor {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            updates: node
                .create_publisher("~/edit/update", QosProfile::default().keep_last(100))?,
            server_id: node.fully_qualified_name()?,
            // A client that outlives the node must not take a new run's numbers for the next.
            sequence: fastrand::u32(..).into(),
            handles: BTreeMap::new(),
            touched: None,
            dropped: None,
        })
    }

    pub fn all(&self) -> Response {
        let markers = self.handles.iter().map(|(name, handle)| handle.message(name)).collect();
        Response { sequence_number: self.sequence, markers }
    }

    /// Sends only what has changed, so that a drag or an open menu outlasts a replan.
    pub fn show(&mut self, handles: BTreeMap<String, Handle>) {
        let (mut update, dropped) = (Update::default(), self.dropped.take());
        for (name, new) in &handles {
            match self.handles.get(name).filter(|old| old.look == new.look) {
                None => update.markers.push(new.message(name)),
                Some(old) if old.pose == new.pose && dropped.as_ref() != Some(name) => {}
                Some(_) => update.poses.push(InteractiveMarkerPose {
                    header: encode::header(
                        new.frame(),
                        r2r::builtin_interfaces::msg::Time::default(),
                    ),
                    pose: encode::pose(&new.pose),
                    name: name.clone(),
                }),
            }
        }
        let gone = self.handles.keys().filter(|&name| !handles.contains_key(name));
        update.erases = gone.cloned().collect();
        self.handles = handles;
        if update != Update::default() {
            self.sequence += 1;
            (update.seq_num, update.type_) = (self.sequence, Update::UPDATE as u8);
            update.server_id.clone_from(&self.server_id);
            publish(&self.updates, &update);
        }
    }

    /// What the user has asked for, if anything. A drag counts when the button is let go.
    pub fn interpret(&mut self, feedback: Feedback) -> Option<Result<Choice, String>> {
        let place = self.handles.get(&feedback.marker_name)?.place;
        if feedback.event_type == Feedback::MENU_SELECT as u8 {
            return Entry::with_id(feedback.menu_entry_id)?.choice(place).map(Ok);
        }
        let place = place.filter(|_| feedback.event_type == Feedback::MOUSE_UP as u8)?;
        (self.touched, self.dropped) = (Some(place), Some(feedback.marker_name));
        let drag = |point: Point| {
            let frame = decode::frame(&feedback.header.frame_id);
            let value = Point { z: Some(feedback.pose.position.z), ..point };
            Choice::Command(Command::Revise(Revision::Drag(place, Framed { frame, value })))
        };
        Some(decode::pose(&feedback.pose).map(drag))
    }
}
