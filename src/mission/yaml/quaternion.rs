//! Whether w comes first or last in a quaternion that is a bare list.
//!
//! Programs differ in that. But a robot at a goal stands level, which most headings allow in only
//! one of the two orders.

use super::shape::as_pose_pair;
use crate::io::tree::{Node, Value};
use crate::mission::keys::{Field, Key};

/// The most that a level quaternion's x and y make up of its length: a tilt of about 11 degrees.
const MAX_TILT: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) enum Order {
    WFirst,
    WLast,
}

impl Order {
    /// The order that a key such as `quat_wxyz` states.
    pub fn stated_by(key: &Key) -> Option<Self> {
        key.has("wxyz").then_some(Self::WFirst).or(key.has("xyzw").then_some(Self::WLast))
    }

    /// The listed numbers as x, y, z and w.
    pub fn arrange(self, mut listed: [f64; 4]) -> [f64; 4] {
        if matches!(self, Self::WFirst) {
            listed.rotate_left(1);
        }
        listed
    }

    fn tilt(self, listed: [f64; 4]) -> f64 {
        let [x, y, z, w] = self.arrange(listed);
        x.hypot(y) / x.hypot(y).hypot(z.hypot(w))
    }
}

/// The orders for which some quaternion of a file speaks.
#[derive(Default)]
pub(super) struct Evidence {
    w_first: bool,
    w_last: bool,
}

impl Evidence {
    /// Looks at every quaternion within a value.
    pub fn gather(&mut self, node: &Node) {
        match &node.value {
            Value::List(items) => match as_pose_pair(items) {
                Some((_, rotation)) => self.weigh(rotation.items().unwrap_or_default()),
                None if items.len() == 7 && items[0].text().is_some() => self.weigh(&items[3..]),
                None => items.iter().for_each(|item| self.gather(item)),
            },
            Value::Map(entries) => {
                for entry in entries {
                    match entry.node.items() {
                        Some(items) if Field::of(&entry.key) == Some(Field::Rotation) => {
                            self.weigh(items);
                        }
                        _ => self.gather(&entry.node),
                    }
                }
            }
            _ => {}
        }
    }

    fn weigh(&mut self, items: &[Node]) {
        let numbers: Vec<_> = items.iter().filter_map(Node::number).collect();
        let Ok(listed) = <[f64; 4]>::try_from(numbers) else { return };
        let [first, last] = [Order::WFirst, Order::WLast].map(|order| order.tilt(listed));
        let beats = |own: f64, other: f64| {
            (own < MAX_TILT && other >= MAX_TILT) || (own == 0.0 && other > 0.0)
        };
        self.w_first |= beats(first, last);
        self.w_last |= beats(last, first);
    }

    /// The order of one of the file's quaternions. With no evidence it is that of ROS's messages,
    /// or that of Nav2's panel in its layout.
    pub fn order_of(&self, listed: [f64; 4], is_nav2: bool) -> Result<Order, &'static str> {
        let order = match (self.w_first, self.w_last) {
            (false, true) if is_nav2 => return Ok(Order::WLast),
            _ if is_nav2 => return Ok(Order::WFirst),
            (true, true) => None,
            (true, false) => Some(Order::WFirst),
            (false, _) => Some(Order::WLast),
        };
        // One that is all zero has no tilt, and is refused for what it is.
        let is_tilted = |order: &Order| order.tilt(listed) >= MAX_TILT;
        order.filter(|order| !is_tilted(order)).ok_or(
            "w could be the first or the last of this quaternion; write it as {x:, y:, z:, w:}",
        )
    }
}
