//! Sends the `log` crate's records to ROS's console, log file and `/rosout`.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use log::{Level, LevelFilter, Metadata, Record};
use r2r::rcl_interfaces::msg::Log;
use r2r::{Clock, LogSeverity, Node, Publisher, QosProfile};

use super::arguments::Arguments;
use crate::io::text::printable;

/// A complaint that comes again within this time is left out, as when a bad map is sent at 10 Hz.
const QUIET: Duration = Duration::from_secs(5);

struct Logger {
    name: String,
    rosout: Option<Mutex<Publisher<Log>>>,
    last_complaint: Mutex<Option<(String, Instant)>>,
}

pub fn install(node: &mut Node, arguments: &Arguments) -> Result<(), Box<dyn std::error::Error>> {
    // Up to Iron, rcl publishes on /rosout by itself. Since then it is the client library's job,
    // which r2r does not do.
    let rosout = if matches!(r2r::ROS_DISTRO, "humble" | "iron") || !arguments.enables_rosout() {
        None
    } else {
        let qos = QosProfile::default().keep_last(1000).transient_local();
        Some(Mutex::new(node.create_publisher("/rosout", qos.lifespan(Duration::from_secs(10)))?))
    };
    let logger = Logger { name: node.logger().into(), rosout, last_complaint: Mutex::default() };
    log::set_logger(Box::leak(Box::new(logger))).map_err(|error| error.to_string())?;
    // Below that, only r2r has anything to say.
    log::set_max_level(arguments.log_level(node.logger()).min(LevelFilter::Info));
    Ok(())
}

impl Logger {
    fn is_repeat(&self, text: &str) -> bool {
        let mut last = self.last_complaint.lock().unwrap_or_else(PoisonError::into_inner);
        let is_repeat =
            last.as_ref().is_some_and(|(last, at)| last == text && at.elapsed() < QUIET);
        if !is_repeat {
            *last = Some((text.into(), Instant::now()));
        }
        is_repeat
    }
}

impl log::Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= Level::Info
    }

    fn log(&self, record: &Record) {
        let text = printable(&record.args().to_string()).into_owned();
        if record.level() <= Level::Warn && self.is_repeat(&text) {
            return;
        }
        let (severity, level) = match record.level() {
            Level::Error => (LogSeverity::Error, Log::ERROR as u8),
            Level::Warn => (LogSeverity::Warn, Log::WARN as u8),
            _ => (LogSeverity::Info, Log::INFO as u8),
        };
        let (file, line) = (record.file().unwrap_or_default(), record.line().unwrap_or(0));
        r2r::log(&text, &self.name, file, line, severity);
        // r2r logs a failure to publish, which must not be published in turn.
        if let Some(rosout) = self.rosout.as_ref().filter(|_| !record.target().starts_with("r2r")) {
            let stamp =
                Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
            let (name, file, function) = (self.name.clone(), file.into(), record.target().into());
            let entry = Log { stamp, level, name, msg: text, file, function, line };
            let _ = rosout.lock().unwrap_or_else(PoisonError::into_inner).publish(&entry);
        }
    }

    fn flush(&self) {}
}
