//! What travels to the node, and what a perfect listener would make of it.

use super::super::{Edit, Envelope, Event, Request, Sent, stamped};
use super::site::{self, Doors};

#[derive(Clone)]
pub enum Content {
    Map(Doors),
    Door(usize, bool),
    /// `map` to `odom`, and `odom` to the robot.
    Correction([f64; 3]),
    Odometry([f64; 3]),
    Mission(Box<Request>, Envelope),
}

#[derive(Clone)]
pub struct Message {
    /// Counts what was sent, so unlike the stamp it never begins anew.
    pub number: u32,
    pub stamp: f64,
    pub content: Content,
}

impl Message {
    pub fn into_event(self) -> Event {
        let stamp = Some(self.stamp);
        let sent = Sent { stamp, is_latched: false };
        match self.content {
            Content::Map(doors) => Event::Map(Ok(site::map(doors)), sent),
            Content::Door(door, is_shut) => Event::Patch(site::door_patch(door, is_shut), sent),
            Content::Correction(by) => Event::Transforms(vec![stamped("map", "odom", by, stamp)]),
            Content::Odometry(at) => {
                Event::Transforms(vec![stamped("odom", "base_link", at, stamp)])
            }
            Content::Mission(request, envelope) => {
                Event::Edit(Edit::Mission(request), Some(envelope))
            }
        }
    }
}

/// The newest word on each door and link among the messages that have arrived.
#[derive(Default)]
pub struct Heard {
    doors: [(u32, bool); 3],
    /// Each with its number and stamp.
    links: [Option<(u32, f64, [f64; 3])>; 2],
}

impl Heard {
    pub fn note(&mut self, &Message { number, stamp, ref content }: &Message) {
        let mut door =
            |door: usize, is_shut| self.doors[door] = self.doors[door].max((number, is_shut));
        let mut link = |link: usize, value| {
            if self.links[link].is_none_or(|(known, ..)| known < number) {
                self.links[link] = Some((number, stamp, value));
            }
        };
        match *content {
            Content::Map(doors) => (0..3).for_each(|index| door(index, doors[index])),
            Content::Door(index, is_shut) => door(index, is_shut),
            Content::Correction(by) => link(0, by),
            Content::Odometry(at) => link(1, at),
            Content::Mission(..) => {}
        }
    }

    pub fn doors(&self) -> Doors {
        self.doors.map(|(_, is_shut)| is_shut)
    }

    /// The robot's place, and the older of the two stamps.
    pub fn pose(&self) -> Option<([f64; 3], f64)> {
        let ((_, first, by), (_, second, at)) = self.links[0].zip(self.links[1])?;
        Some((std::array::from_fn(|axis| by[axis] + at[axis]), first.min(second)))
    }

    pub fn forget_links(&mut self) {
        self.links = [None; 2];
    }
}
