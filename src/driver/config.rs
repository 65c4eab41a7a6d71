//! The driver's parameters that its state goes by.

#[derive(Debug, Clone, PartialEq)]
pub struct Config {
    /// Its name in a fleet. The navigator, which leaves the leg, is then never used.
    pub robot: String,
    /// Hand every stop to the navigator.
    pub stops_at_goals: bool,
    pub max_tries: u32,
    pub progress_timeout: f64,
    pub costmap_timeout: f64,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            robot: String::new(),
            stops_at_goals: false,
            max_tries: 3,
            progress_timeout: 15.0,
            costmap_timeout: 5.0,
        }
    }
}
