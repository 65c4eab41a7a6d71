//! The node's parameters: the planner's, ROS's `use_sim_time`, and the map that `map_file` names.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::NODE_NAME;
use crate::config::{Kind, PARAMETERS, Parameter, Value, belongs_to_ros};
use crate::io::text::{printable, quoted};
use crate::{Config, Map};

const SIM_TIME: &str = "use_sim_time";

pub fn names() -> impl Iterator<Item = &'static str> {
    PARAMETERS.iter().map(|parameter| parameter.name).chain([SIM_TIME])
}

#[derive(Clone, Default)]
pub struct Settings {
    pub config: Config,
    pub use_sim_time: bool,
    /// The map that `map_file` held when it or `map_frame` was last set, until it is taken.
    pub loaded: Option<Arc<Map>>,
    /// What was wrong with each parameter that was ignored at the start, until it is set.
    pub ignored: BTreeMap<String, String>,
}

impl Settings {
    /// A bad parameter is logged and keeps its default, so that it can be mended at run time.
    pub fn at_start(overrides: Vec<(String, Option<Value>)>) -> Self {
        let mut settings = Self::default();
        for (name, value) in overrides {
            if (name == SIM_TIME || !belongs_to_ros(&name))
                && let Err(reason) = settings.set([(name.as_str(), value)])
            {
                log::error!("ignored a parameter: {reason}");
                settings.ignored.insert(name.to_lowercase(), reason);
            }
        }
        for key in unread_sections() {
            let reason = format!("the key {} is not matched; write \"/**\"", quoted(&key));
            log::error!("ignored a section of a parameter file: {reason}");
            settings.ignored.insert(key, reason);
        }
        settings
    }

    pub fn describe(name: &str) -> Option<(&'static str, Kind)> {
        if name == SIM_TIME {
            return Some(("Take the time from /clock", Kind::Switch));
        }
        Parameter::named(name).ok().map(|parameter| (parameter.description, parameter.kind))
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        if name == SIM_TIME {
            return Some(Value::Switch(self.use_sim_time));
        }
        Parameter::named(name).ok().map(|parameter| parameter.get(&self.config))
    }

    /// Makes all the changes or none.
    pub fn set<'a>(
        &mut self,
        changes: impl IntoIterator<Item = (&'a str, Option<Value>)>,
    ) -> Result<(), String> {
        let mut next = self.clone();
        let mut reloads = false;
        for (name, value) in changes {
            let value =
                value.ok_or_else(|| format!("{} must have a single value", quoted(name)))?;
            let name = next.set_one(name, &value)?;
            next.ignored.remove(name);
            reloads |= matches!(name, "map_file" | "map_frame");
        }
        if next.config.map_file.is_empty() {
            next.loaded = None;
        } else if reloads {
            let map = Map::load(&next.config.map_file);
            let map =
                map.map_err(|error| format!("map_file: {}", printable(&error.to_string())))?;
            next.loaded = Some(Arc::new(map));
        }
        *self = next;
        Ok(())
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

/// The sections of the parameter files on the command line that are meant for the planner, but have a
/// wildcard that r2r passes over in silence.
fn unread_sections() -> Vec<String> {
    let arguments: Vec<_> = std::env::args().collect();
    let paths = arguments.windows(2).filter(|pair| pair[0] == "--params-file").map(|pair| &pair[1]);
    let read = |path| serde_yaml::from_slice(&std::fs::read(path).ok()?).ok();
    let is_unread = |key: &String| {
        key.contains('*')
            && !matches!(key.as_str(), "/**" | "**")
            && matches!(key.rsplit('/').next(), Some("*" | "**" | NODE_NAME))
    };
    let files = paths.filter_map::<BTreeMap<String, serde_yaml::Value>, _>(read);
    files.flat_map(BTreeMap::into_keys).filter(is_unread).collect()
}
