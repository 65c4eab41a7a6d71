//! Health and timings on `/diagnostics`.

use r2r::builtin_interfaces::msg::Time;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::{Node, Publisher, QosProfile};

use super::encode::{self, milliseconds};
use super::endpoints::publish;
use super::settings::Settings;
use crate::Timings;
use crate::executor::{Answer, Health, Localization, Reason, Status};
use crate::io::text::printable;
use crate::planner::Tables;

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

pub struct Diagnostics {
    publisher: Publisher<DiagnosticArray>,
    /// The node's full name without the leading slash, as `diagnostic_updater` writes it.
    node: String,
    /// The last word on the mission, and how it weighs.
    mission: (u8, Reason),
    /// Why a request was refused since.
    refusal: Option<Reason>,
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
            refusal: None,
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

    pub fn note(&mut self, answer: &Answer) {
        let is_whole = answer.warnings.is_empty() && answer.missed().next().is_none();
        let level = match answer.status {
            status if status.is_failure() => ERROR,
            Status::Idle | Status::Ok | Status::AtGoal | Status::Charging | Status::Completed
                if is_whole =>
            {
                OK
            }
            _ => WARN,
        };
        (self.mission, self.refusal) = ((level, Reason::new(answer.status, &answer.message)), None);
    }

    pub fn note_refusal(&mut self, answer: &Answer) {
        self.refusal = Some(Reason::new(answer.status, &answer.message));
    }

    /// `unsaved` says why the state file could not be written.
    pub fn publish(
        &self,
        health: &Health,
        settings: &Settings,
        unsaved: Option<&str>,
        stamp: Time,
    ) {
        let (level, mission) = &self.mission;
        let map = match (health.map_trouble, health.map) {
            (Some(reason), _) if health.tables.is_none() => Some((ERROR, &*reason.message)),
            (Some(reason), _) => Some((WARN, &*reason.message)),
            (None, None) => Some((WARN, "no map has arrived yet")),
            (None, Some(_)) => None,
        };
        let ignored = settings.ignored.values().next().map(|reason| (WARN, reason.as_str()));
        let held =
            health.hindrance.or(self.refusal.as_ref()).map(|reason| (WARN, &*reason.message));
        let lost = if let Localization::Lost(why) = health.localization {
            Some((WARN, &**why))
        } else {
            None
        };
        // Of those that weigh the same, the last is shown.
        let findings = [
            lost,
            health.is_paused.then_some((WARN, "paused until ~/resume is called")),
            Some((*level, mission.message.as_str())),
            held,
            map,
            ignored,
            health.driver_fault.as_deref().map(|why| (ERROR, why)),
            unsaved.map(|why| (ERROR, why)),
        ];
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

    fn values(&self, health: &Health) -> [(&'static str, String); 13] {
        let map =
            health.map.map_or("none".into(), |map| format!("{} in {}", map.size(), map.frame));
        let landmarks = match health.tables {
            None | Some(Tables::Unused) => "none",
            Some(Tables::Missing) if health.is_building => "building",
            Some(Tables::Missing) => "waiting",
            Some(Tables::Kept) => "kept",
            Some(Tables::Fresh) => "ready",
        };
        let robot =
            health.robot.map_or("not in TF".into(), |at| format!("{:.2}, {:.2}", at.x, at.y));
        let pose = match health.localization {
            Localization::Absent => "none",
            Localization::Lost(why) => why,
            Localization::Known(_) => "trusted",
        };
        let last_word = self.refusal.as_ref().unwrap_or(&self.mission.1);
        let time = |duration| format!("{:.1}", milliseconds(duration));
        [
            ("map", map),
            ("map_changes", health.changes.to_string()),
            ("landmarks", landmarks.into()),
            ("robot", robot),
            ("pose", pose.into()),
            ("status", format!("{:?}", last_word.status)),
            ("planning", health.is_planning.to_string()),
            ("action_goals", health.action_goals.to_string()),
            ("plans", self.plans.to_string()),
            ("failed_plans", self.failures.to_string()),
            ("prepare_ms", time(self.timings.prepare)),
            ("plan_ms", time(self.timings.plan)),
            ("tree_ms", time(self.timings.tree)),
        ]
    }
}
