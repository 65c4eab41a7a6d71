//! Warnings and errors, on standard error.

use std::io::Write;

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::io::text::printable;

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= Level::Warn
    }

    fn log(&self, record: &Record) {
        let level = if record.level() == Level::Error { "error" } else { "warning" };
        let message = record.args().to_string();
        // With standard error closed, there is nowhere left to report to.
        let _ = writeln!(std::io::stderr(), "{level}: {}", printable(&message));
    }

    fn flush(&self) {}
}

pub(super) fn install() {
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(LevelFilter::Warn);
    }
}
