//! The node's parameters: the planner's, ROS's `use_sim_time`, and what the files that they name hold.

use std::collections::BTreeMap;
use std::sync::Arc;

use r2r::sstar_planner::msg::TaskMission;

use super::overrides::Overrides;
use super::parameters::{ABOUT_SIM_TIME, SIM_TIME, Store};
use super::{mission_file, state_writer};
use crate::config::{Kind, PARAMETERS, Parameter, Value, belongs_to_ros};
use crate::executor::Snapshot;
use crate::io::text::{printable, quoted};
use crate::{Config, Map};

#[derive(Clone, Default)]
pub struct Settings {
    pub config: Config,
    pub use_sim_time: bool,
    /// The map that `map_file` held when it or `map_frame` was last set, until it is taken.
    pub loaded: Option<Arc<Map>>,
    /// The same for `state_file`.
    pub restored: Option<Snapshot>,
    /// And for `mission_file`.
    pub mission: Option<TaskMission>,
    /// What was wrong with each parameter that was ignored at the start, until it is set.
    pub ignored: BTreeMap<String, String>,
}

impl Settings {
    /// A bad parameter is logged and keeps its default, so that it can be mended at run time.
    pub fn at_start(Overrides { values, complaints }: Overrides) -> Self {
        let mut settings = Self::default();
        // A mission file may need the map's place on the Earth.
        let (last, first): (Vec<_>, Vec<_>) =
            values.into_iter().partition(|(name, _)| name == "mission_file");
        for (name, value) in first.into_iter().chain(last) {
            if (name == SIM_TIME || !belongs_to_ros(&name))
                && let Err(reason) = settings.set([(name.as_str(), value.map(Value::Text))])
            {
                log::error!("ignored a parameter: {reason}");
                settings.ignored.insert(name.to_lowercase(), reason);
            }
        }
        for complaint in complaints {
            log::error!("ignored parameters: {complaint}");
            settings.ignored.insert(complaint.clone(), complaint);
        }
        settings
    }

    /// Returns the parameter's proper name.
    fn set_one(&mut self, name: &str, value: &Value) -> Result<&'static str, String> {
        if name.eq_ignore_ascii_case(SIM_TIME) {
            let Some(Value::Switch(on)) = Kind::Switch.read(value) else {
                return Err(format!("{SIM_TIME} must be {}", Kind::Switch));
            };
            self.use_sim_time = on;
            return Ok(SIM_TIME);
        }
        let parameter = Parameter::named(name).map_err(|error| error.to_string())?;
        parameter.set(&mut self.config, value).map_err(|error| error.to_string())?;
        Ok(parameter.name)
    }
}

impl Store for Settings {
    fn names() -> impl Iterator<Item = &'static str> {
        PARAMETERS.iter().map(|parameter| parameter.name).chain([SIM_TIME])
    }

    fn describe(name: &str) -> Option<(&'static str, Kind)> {
        if name == SIM_TIME {
            return Some(ABOUT_SIM_TIME);
        }
        Parameter::named(name).ok().map(|parameter| (parameter.description, parameter.kind))
    }

    fn get(&self, name: &str) -> Option<Value> {
        if name == SIM_TIME {
            return Some(Value::Switch(self.use_sim_time));
        }
        Parameter::named(name).ok().map(|parameter| parameter.get(&self.config))
    }

    fn set<'a>(
        &mut self,
        changes: impl IntoIterator<Item = (&'a str, Option<Value>)>,
    ) -> Result<(), String> {
        let mut next = self.clone();
        let (mut reloads, mut reads_mission) = (false, false);
        for (name, value) in changes {
            let value =
                value.ok_or_else(|| format!("{} must have a single value", quoted(name)))?;
            let name = next.set_one(name, &value)?;
            next.ignored.remove(name);
            reloads |= matches!(name, "map_file" | "map_frame");
            reads_mission |= name == "mission_file";
        }
        if reads_mission && !next.config.mission_file.is_empty() {
            let (request, warnings) =
                mission_file::read(&next.config.mission_file, &next.config)
                    .map_err(|cause| format!("mission_file: {}", printable(&cause)))?;
            for warning in warnings {
                log::warn!("{warning}");
            }
            next.mission = Some(request);
        }
        if next.config.map_file.is_empty() {
            next.loaded = None;
        } else if reloads {
            let map = Map::load(&next.config.map_file);
            let map =
                map.map_err(|error| format!("map_file: {}", printable(&error.to_string())))?;
            next.loaded = Some(Arc::new(map));
        }
        // A file that cannot be read is refused, and so never overwritten.
        if next.config.state_file != self.config.state_file && !next.config.state_file.is_empty() {
            let read = state_writer::read(&next.config.state_file);
            next.restored = read.map_err(|cause| format!("state_file: {}", printable(&cause)))?;
        }
        *self = next;
        Ok(())
    }
}
