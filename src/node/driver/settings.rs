//! The driver's parameters.

use super::nav2::PLUGINS;
use crate::config::{Kind, Value, belongs_to_ros};
use crate::driver::Config;
use crate::io::text::{quoted, unknown};
use crate::node::ros::overrides::Overrides;
use crate::node::ros::parameters::{ABOUT_SIM_TIME, SIM_TIME, Store};
use crate::{End, Goal, Mission, Point, Robot};

const FOLLOW: &str = "follow_path";
const NAVIGATE: &str = "navigate_to_pose";
const SERVES: &str = "waypoint_follower";
const PLUGIN: (&str, Kind) = ("Needed if Nav2's controller has several of the kind", Kind::Text);

const PARAMETERS: [(&str, (&str, Kind)); 12] = [
    ("robot", ("The robot's name, if it is in a fleet", Kind::Text)),
    ("mode", ("The action that each stop is handed to first", Kind::Choice(&[FOLLOW, NAVIGATE]))),
    ("max_tries", ("How often a stop is tried before it is given up", Kind::Whole(1, 100))),
    ("progress_timeout", ("Seconds without progress that end a try", Kind::Real(0.1, 86_400.0))),
    ("costmap_timeout", ("Seconds until a costmap is stale; 0 is never", Kind::Real(0.0, 3600.0))),
    (SERVES, ("Serve follow_waypoints, and not sstar_planner/follow_waypoints", Kind::Switch)),
    ("waypoint_wait", ("Seconds at each waypoint; 0 passes through", Kind::Real(0.0, 86_400.0))),
    (PLUGINS[0], PLUGIN),
    (PLUGINS[1], PLUGIN),
    (PLUGINS[2], PLUGIN),
    (PLUGINS[3], PLUGIN),
    (SIM_TIME, ABOUT_SIM_TIME),
];

#[derive(Clone, Default)]
pub struct Settings {
    pub config: Config,
    pub plugins: [String; PLUGINS.len()],
    pub is_waypoint_follower: bool,
    pub waypoint_wait: f64,
    pub use_sim_time: bool,
    is_running: bool,
}

impl Settings {
    /// A bad parameter is refused, since a robot should not drive on a guess.
    pub fn at_start(Overrides { values, complaints }: Overrides) -> Result<Self, String> {
        // Nav2's own waypoint follower pauses as long.
        let mut settings = Self { waypoint_wait: 0.2, ..Self::default() };
        for complaint in complaints {
            log::error!("ignored parameters: {complaint}");
        }
        let own = values.iter().filter(|(name, _)| name == SIM_TIME || !belongs_to_ros(name));
        settings.set(own.map(|(name, value)| (name.as_str(), value.clone().map(Value::Text))))?;
        Ok(Self { is_running: true, ..settings })
    }

    fn store(&mut self, name: &str, value: Value) {
        match (name, value) {
            ("robot", Value::Text(name)) => self.config.robot = name,
            ("mode", Value::Text(mode)) => self.config.stops_at_goals = mode == NAVIGATE,
            ("max_tries", Value::Whole(count)) => self.config.max_tries = count as u32,
            ("progress_timeout", Value::Real(time)) => self.config.progress_timeout = time,
            ("costmap_timeout", Value::Real(time)) => self.config.costmap_timeout = time,
            ("waypoint_wait", Value::Real(time)) => self.waypoint_wait = time,
            (SERVES, Value::Switch(is_on)) => self.is_waypoint_follower = is_on,
            (SIM_TIME, Value::Switch(is_on)) => self.use_sim_time = is_on,
            (_, value) => {
                if let Some(index) = PLUGINS.iter().position(|&plugin| plugin == name) {
                    self.plugins[index] = value.to_string();
                }
            }
        }
    }
}

impl Store for Settings {
    fn names() -> impl Iterator<Item = &'static str> {
        PARAMETERS.iter().map(|&(name, _)| name)
    }

    fn describe(name: &str) -> Option<(&'static str, Kind)> {
        PARAMETERS.iter().find(|(known, _)| *known == name).map(|&(_, about)| about)
    }

    fn get(&self, name: &str) -> Option<Value> {
        let config = &self.config;
        Some(match name {
            "robot" => Value::Text(config.robot.clone()),
            "mode" => Value::Text(if config.stops_at_goals { NAVIGATE } else { FOLLOW }.into()),
            "max_tries" => Value::Whole(config.max_tries.into()),
            "progress_timeout" => Value::Real(config.progress_timeout),
            "costmap_timeout" => Value::Real(config.costmap_timeout),
            "waypoint_wait" => Value::Real(self.waypoint_wait),
            SERVES => Value::Switch(self.is_waypoint_follower),
            SIM_TIME => Value::Switch(self.use_sim_time),
            _ => Value::Text(self.plugins[PLUGINS.iter().position(|&it| it == name)?].clone()),
        })
    }

    fn set<'a>(
        &mut self,
        changes: impl IntoIterator<Item = (&'a str, Option<Value>)>,
    ) -> Result<(), String> {
        let mut next = self.clone();
        for (name, given) in changes {
            let (_, kind) = Self::describe(name)
                .ok_or_else(|| unknown("parameter", name, &Self::names().collect::<Vec<_>>()))?;
            let given = given.ok_or_else(|| format!("{name} must have a single value"))?;
            let refusal = || format!("{name} must be {kind}, not {}", quoted(&given.to_string()));
            next.store(name, kind.read(&given).ok_or_else(refusal)?);
        }
        if self.is_running && next.is_waypoint_follower != self.is_waypoint_follower {
            return Err(format!("{SERVES} can be set only at the start"));
        }
        let Config { robot, stops_at_goals, .. } = &next.config;
        if self.is_running && *robot != self.config.robot {
            return Err("robot can be set only at the start".into());
        }
        let fleet = vec![Robot::new(robot, Point::default(), End::Any)];
        Mission::fleet(fleet, Vec::<Goal>::new()).validate().map_err(|error| error.to_string())?;
        if !robot.is_empty() && *stops_at_goals {
            return Err(format!("a fleet's robot must keep to its leg, so mode must be {FOLLOW}"));
        }
        *self = next;
        Ok(())
    }
}
