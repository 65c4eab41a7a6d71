//! A mission as it is asked for: with its id, and in frames of its own.

use crate::executor::report::status::Reason;
use crate::executor::robot::localization::distance;
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::{End, Goal, Mission, Point, Robot};

/// A point that is sent again may be this many metres off, as after a trip through another frame.
const SAME_PLACE: f64 = 0.3;

#[derive(Debug, Clone, PartialEq)]
pub struct Request {
    pub id: String,
    pub mission: Mission,
    /// The frame of the starts, ends and chargers.
    pub frame: String,
    /// A new goal list may come in another frame than the mission did.
    pub goal_frame: String,
}

impl Default for Request {
    fn default() -> Self {
        let value = Mission::fleet(vec![Robot::default()], Vec::<Goal>::new());
        Self::new(String::new(), Framed { frame: String::new(), value })
    }
}

impl Request {
    pub fn new(id: String, Framed { frame, value: mission }: Framed<Mission>) -> Self {
        Self { id, mission, goal_frame: frame.clone(), frame }
    }

    /// Refuses what no map or start could make plannable.
    pub fn validate(&self) -> Result<(), Reason> {
        let mut mission = self.mission.clone();
        if let [robot] = &mut mission.robots[..] {
            robot.start.get_or_insert_default();
        }
        Ok(mission.validate()?)
    }

    pub fn is_in(&self, frame: &str) -> bool {
        self.frame == frame && self.goal_frame == frame
    }

    /// The request fixed in the map's frame by the latest transforms, so that goals that were given
    /// in a moving frame stay where they were meant.
    pub fn placed(&self, world: &World) -> Result<Self, Reason> {
        let frame = &world.map()?.frame;
        let mut placed = Self { frame: frame.clone(), goal_frame: frame.clone(), ..self.clone() };
        let Mission { goals, robots, chargers, .. } = &mut placed.mission;
        world.transform(goals.iter_mut().map(|goal| &mut goal.point), &self.goal_frame, frame)?;
        world.transform(
            robots.iter_mut().flat_map(start_and_end).chain(chargers),
            &self.frame,
            frame,
        )?;
        Ok(placed)
    }

    /// Whether two placed requests differ by no more than small shifts of their points, and by
    /// their robots' charge.
    pub fn resembles(&self, other: &Self) -> bool {
        let (mut shifted, mut other) = (self.clone(), other.clone());
        for (own, other) in shifted.points().zip(other.points()) {
            if distance(own, other) <= SAME_PLACE {
                *own = Point { name: own.name.take(), ..other.clone() };
            }
        }
        for (own, other) in shifted.mission.robots.iter_mut().zip(&other.mission.robots) {
            own.charge = other.charge;
        }
        shifted == other
    }

    fn points(&mut self) -> impl Iterator<Item = &mut Point> {
        let Mission { goals, robots, chargers, .. } = &mut self.mission;
        goals
            .iter_mut()
            .map(|goal| &mut goal.point)
            .chain(robots.iter_mut().flat_map(start_and_end))
            .chain(chargers)
    }
}

fn start_and_end(Robot { start, end, .. }: &mut Robot) -> impl Iterator<Item = &mut Point> {
    start.iter_mut().chain(if let End::At(end) = end { Some(end) } else { None })
}
