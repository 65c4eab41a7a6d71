//! Health and timings on `/diagnostics`.

use r2r::builtin_interfaces::msg::Time;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::{Node, Publisher, QosProfile};

use super::encode::{self, milliseconds};
use super::outputs::publish;
use super::settings::Settings;
use crate::Timings;
use crate::io::text::printable;
use crate::node::state::{Answer, Health, Reason, Status};
use crate::planner::Tables;

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

pub struct Diagnostics {
    publisher: Publisher<DiagnosticArray>,
    /// The node's full name without the leading slash, as `diagnostic_updater` writes it.
    node: String,
    /// The last word on `~/plan`, and how it weighs.
    mission: (u8, Reason),
    timings: Timings,
    plans: u64,
    failures: u64,
}

impl Diagnostics {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            publisher: node.create_publisher("/diagnostics", QosProfile::default())?,
            node: node.fully_qualified_name()?.trim_start_matches('/').into(),
            mission: (OK, Reason::new(Status::Idle, "there is no mission")),
            timings: Timings::default(),
            plans: 0,
            failures: 0,
        })
    }

    /// Counts the outcome of any plan.
    pub fn count(&mut self, timings: Option<Timings>) {
        match timings {
            Some(timings) => (self.timings, self.plans) = (timings, self.plans + 1),
            None => self.failures += 1,
        }
    }

    /// Notes an answer on `~/plan`. A failure is an error if it took the route away.
    pub fn note(&mut self, answer: &Answer, keeps_route: bool) {
        let level = match answer.status {
            status if status.is_failure() && !keeps_route => ERROR,
            Status::Idle | Status::Ok | Status::Completed if answer.plan.skipped.is_empty() => OK,
            _ => WARN,
        };
        self.mission = (level, Reason::new(answer.status, &answer.message));
    }

    pub fn publish(&self, health: &Health, settings: &Settings, stamp: Time) {
        let (level, mission) = &self.mission;
        let map = match (health.map_trouble, health.chart) {
            (Some(reason), _) if health.tables.is_none() => Some((ERROR, &*reason.message)),
            (Some(reason), _) => Some((WARN, &*reason.message)),
            (None, None) => Some((WARN, "no map has arrived yet")),
            (None, Some(_)) => None,
        };
        let ignored = settings.ignored.values().next().map(|reason| (WARN, reason.as_str()));
        let held = health.hindrance.map(|reason| (WARN, reason.message.as_str()));
        let findings = [Some((*level, mission.message.as_str())), held, map, ignored];
        let worst = findings.into_iter().flatten().max_by_key(|&(level, _)| level);
        let (level, message) = worst.unwrap_or_default();
        let pair = |(key, value): (&str, String)| KeyValue { key: key.into(), value };
        let status = DiagnosticStatus {
            level,
            name: format!("{}: planner", self.node),
            message: printable(message).into(),
            hardware_id: "none".into(),
            values: self.values(health).into_iter().map(pair).collect(),
        };
        let header = encode::header("", stamp);
        publish(&self.publisher, &DiagnosticArray { header, status: vec![status] });
    }

    fn values(&self, health: &Health) -> [(&'static str, String); 12] {
        let map = health.chart.map_or("none".into(), |chart| {
            let (width, height, frame) = chart.shape();
            format!("{width} x {height} cells of {} m in {}", frame.resolution, chart.frame)
        });
        let landmarks = match health.tables {
            None | Some(Tables::Unused) => "none",
            Some(Tables::Missing) if health.is_building => "building",
            Some(Tables::Missing) => "waiting",
            Some(Tables::Kept) => "kept",
            Some(Tables::Fresh) => "ready",
        };
        let robot = health.robot.as_ref();
        let robot = robot.map_or("not in TF".into(), |at| format!("{:.2}, {:.2}", at.x, at.y));
        let time = |duration| format!("{:.1}", milliseconds(duration));
        [
            ("map", map),
            ("map_changes", health.changes.to_string()),
            ("landmarks", landmarks.into()),
            ("robot", robot),
            ("status", format!("{:?}", self.mission.1.status)),
            ("planning", health.is_planning.to_string()),
            ("action_goals", health.requests.to_string()),
            ("plans", self.plans.to_string()),
            ("failed_plans", self.failures.to_string()),
            ("prepare_ms", time(self.timings.prepare)),
            ("plan_ms", time(self.timings.plan)),
            ("tree_ms", time(self.timings.tree)),
        ]
    }
}
