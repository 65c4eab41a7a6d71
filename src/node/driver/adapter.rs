//! Turns the driver's inputs into events, and its effects into calls.

use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use futures::FutureExt;
use r2r::builtin_interfaces::msg::Time;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};
use r2r::map_msgs::msg::OccupancyGridUpdate;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};
use r2r::sstar_planner::msg::MissionReport;
use r2r::sstar_planner::srv::GetLeg;
use r2r::{Clock, Node, Publisher, QosProfile};
use tokio::sync::mpsc::UnboundedSender;

use super::nav2::{self, COSTMAP, Nav2};
use super::planner;
use super::settings::Settings;
use super::waypoints::{self, WaypointServer};
use crate::driver::costmaps::{self, News};
use crate::driver::{Effect, Event, Server, State};
use crate::executor::{DriverActivity, DriverStatus, Now, Order};
use crate::io::text::printable;
use crate::node::ros::arguments::Arguments;
use crate::node::ros::endpoints::{BURST, publish};
use crate::node::ros::overrides::Overrides;
use crate::node::ros::parameters::{self, Store};
use crate::node::ros::service::ServiceClient;
use crate::node::ros::sources::Qos::{Latched, Reliable};
use crate::node::ros::sources::Sources;
use crate::node::ros::spin::Spinner;
use crate::node::ros::{action, decode, encode, logger};

const PLANNER: &str = "sstar_planner";
const FLEET_PLANNER: &str = "/sstar_planner";
const NEXT_LEG: &str = "sstar_planner/next_leg";
/// How long the planner may take to answer.
const PLANNER_LIMIT: Duration = Duration::from_secs(1);
const DIAGNOSTICS: Duration = Duration::from_secs(1);
const RIVAL: &str = "Nav2's waypoint follower serves follow_waypoints too, so no goal is taken";
const IN_FLEET: &str = "the robot is in a fleet, whose planner gives it its goals";

pub enum Input {
    Event(Event),
    Planner(Option<GetLeg::Response>),
    Report(Box<MissionReport>),
    Costmap(Option<OccupancyGrid>),
    Waypoints(waypoints::Call),
    Parameters(parameters::Call),
}

pub struct RosAdapter {
    state: State,
    settings: Settings,
    queue: UnboundedSender<Input>,
    clock: Arc<Mutex<Clock>>,
    planner: ServiceClient<GetLeg::Service>,
    nav2: Nav2,
    waypoints: WaypointServer,
    parameters: parameters::Server,
    diagnostics: Publisher<DiagnosticArray>,
    /// The node's full name.
    name: String,
    /// When diagnostics were last published, and the trouble that they named.
    diagnosed: (Instant, Option<String>),
    /// Fetched, and yet to be sent to the planner.
    costmap: Option<OccupancyGrid>,
    spinner: Spinner,
}

impl RosAdapter {
    pub fn start(mut node: Node, queue: UnboundedSender<Input>) -> Result<Self, Box<dyn Error>> {
        let (arguments, name) = (Arguments::parse(std::env::args()), node.fully_qualified_name()?);
        logger::install(&mut node, &arguments)?;
        let is_known = |name: &str| Settings::describe(name).is_some();
        let settings = Settings::at_start(Overrides::read_known(&arguments, &name, is_known))?;
        let robot = settings.config.robot.clone();
        // One remapping points the driver at a planner of another name. A fleet's is in no namespace.
        let remapped = Some(arguments.remapped(NEXT_LEG)).filter(|&topic| topic != NEXT_LEG);
        let usual = if robot.is_empty() { PLANNER } else { FLEET_PLANNER };
        let planner = remapped.and_then(|topic| topic.strip_suffix("/next_leg")).unwrap_or(usual);
        let prefix = match (settings.is_waypoint_follower, robot.is_empty()) {
            (true, _) => String::new(),
            (false, is_lone) => format!("{}/", if is_lone { planner } else { PLANNER }),
        };
        let action = format!("{prefix}follow_waypoints");
        let mut adapter = Self {
            state: State::new(Now { steady: Instant::now(), ros: 0.0, is_simulated: false }),
            settings,
            clock: node.get_ros_clock(),
            planner: ServiceClient::new(&mut node, &format!("{planner}/get_leg"))?,
            nav2: Nav2::new(&mut node)?,
            waypoints: WaypointServer::new(&mut node, &action)?,
            parameters: parameters::Server::new(&mut node)?,
            diagnostics: node.create_publisher("/diagnostics", QosProfile::default())?,
            name,
            diagnosed: (Instant::now(), None),
            costmap: None,
            spinner: {
                let mut sources = Sources::new(&mut node, &queue);
                connect_planner(&mut sources, planner, &robot)?;
                connect(&mut sources, &action)?;
                let sources = sources.finish();
                Spinner::start(node, sources)?
            },
            queue,
        };
        adapter.apply_settings(false);
        log::info!("ready, and serving {action}");
        Ok(adapter)
    }

    pub fn is_deaf(&self) -> bool {
        self.spinner.has_failed()
    }

    pub fn has_left(&self) -> bool {
        self.state.has_left()
    }

    pub fn leave(&mut self) {
        self.waypoints.abort("the driver is shutting down");
        self.handle(Event::Shutdown);
    }

    fn ros_time(&self) -> Duration {
        self.clock.lock().unwrap_or_else(PoisonError::into_inner).get_now().unwrap_or_default()
    }

    fn stamp(&self) -> Time {
        Clock::to_builtin_time(&self.ros_time())
    }

    pub fn take(&mut self, input: Input) {
        match input {
            Input::Event(event) => self.handle(event),
            Input::Planner(response) => {
                let reply = response.map(|response| {
                    let may_drive = self.waypoints.on_planner_reply(&response);
                    let mut reply = planner::reply(response);
                    if !may_drive {
                        reply.instructions.order = Order::Stop;
                    }
                    reply
                });
                self.handle(Event::Planner(reply));
            }
            Input::Report(report) => self.waypoints.hear_report(&report),
            Input::Costmap(costmap) => {
                let stamp = costmap.as_ref().and_then(|it| decode::seconds(&it.header.stamp));
                self.costmap = costmap;
                self.handle(Event::Costmap(News::Fetched(self.costmap.is_some()), stamp));
                self.handle(Event::CallPlanner);
            }
            Input::Waypoints(call) => {
                let is_contested = matches!(call, action::Call::Send(_)) && self.has_rival();
                let obstacle = (!self.state.config.robot.is_empty()).then_some(IN_FLEET);
                self.waypoints.take(call, obstacle.or(is_contested.then_some(RIVAL)), self.stamp());
                if self.waypoints.has_news() {
                    self.handle(Event::CallPlanner);
                }
            }
            Input::Parameters(call) => {
                let (stamp, had_sim_time) = (self.stamp(), self.settings.use_sim_time);
                self.parameters.answer(call, &mut self.settings, stamp);
                self.apply_settings(had_sim_time);
            }
        }
    }

    fn apply_settings(&mut self, had_sim_time: bool) {
        if self.settings.use_sim_time != had_sim_time {
            self.spinner.use_sim_time(self.settings.use_sim_time);
        }
        self.state.config = self.settings.config.clone();
        self.waypoints.wait = self.settings.waypoint_wait;
    }

    /// Whether another node serves `follow_waypoints` as well, so that both would drive.
    fn has_rival(&self) -> bool {
        let look = |node: &mut Node| {
            let (own, topic) =
                (node.name()?, action::part_names(node, "follow_waypoints")?("status"));
            let servers = node.get_publishers_info_by_topic(&topic, false)?;
            // A driver that was killed lingers in the graph, under its name or under none.
            Ok(servers.iter().any(|it| it.node_name != own && !it.node_name.starts_with('_')))
        };
        self.settings.is_waypoint_follower && self.spinner.call(look).unwrap_or(false)
    }

    pub fn tick(&mut self) {
        if self.is_deaf() {
            self.leave();
        }
        self.handle(Event::Tick);
        let (status, now) = (self.state.status(), Instant::now());
        let fault =
            status.trouble.as_deref().filter(|_| status.activity == DriverActivity::Stopped);
        self.waypoints.tick(fault, self.state.is_moving(), now);
        if now >= self.diagnosed.0 + DIAGNOSTICS || status.trouble != self.diagnosed.1 {
            self.diagnose(status, now);
        }
    }

    fn diagnose(&mut self, DriverStatus { activity, trouble, .. }: DriverStatus, now: Instant) {
        let (level, message) = match (&trouble, activity) {
            (Some(why), DriverActivity::Stopped) => (DiagnosticStatus::ERROR as u8, why.as_str()),
            (Some(why), _) => (DiagnosticStatus::WARN as u8, why.as_str()),
            (None, DriverActivity::Busy) => (DiagnosticStatus::OK as u8, "driving"),
            _ if self.has_rival() => (DiagnosticStatus::ERROR as u8, RIVAL),
            _ if !self.state.has_planner() => {
                (DiagnosticStatus::OK as u8, "looking for the planner")
            }
            _ => (DiagnosticStatus::OK as u8, "standing by"),
        };
        if trouble != self.diagnosed.1 {
            match &trouble {
                Some(why) => log::warn!("{why}"),
                None => log::info!("all is well again"),
            }
        }
        let status = DiagnosticStatus {
            level,
            name: format!("{}: driver", self.name.trim_start_matches('/')),
            message: printable(message).into(),
            hardware_id: "none".into(),
            values: Vec::new(),
        };
        let header = encode::header("", self.stamp());
        publish(&self.diagnostics, &DiagnosticArray { header, status: vec![status] });
        self.diagnosed = (now, trouble);
    }

    fn handle(&mut self, event: Event) {
        let (ros, is_simulated) = (self.ros_time().as_secs_f64(), self.settings.use_sim_time);
        for effect in self.state.handle(event, Now { steady: Instant::now(), ros, is_simulated }) {
            let input = match effect {
                Effect::CallPlanner(status) => {
                    let mut request = planner::request(status);
                    request.costmap.extend(self.costmap.take());
                    self.waypoints.add_to(&mut request);
                    let reply = self.planner.call(request, PLANNER_LIMIT);
                    reply.map(|reply| Some(Input::Planner(reply))).boxed()
                }
                Effect::Action(server, request) => {
                    let reply = self.nav2.request(server, request, &self.settings.plugins);
                    reply
                        .map(move |reply| Some(Input::Event(Event::Action(server, reply?))))
                        .boxed()
                }
                Effect::Costmap(costmaps::Request::Fetch) => {
                    self.nav2.fetch_costmap().map(|costmap| Some(Input::Costmap(costmap))).boxed()
                }
                Effect::Costmap(costmaps::Request::Clear) => {
                    let cleared = |()| Some(Input::Event(Event::Costmap(News::Cleared, None)));
                    self.nav2.clear_costmaps().map(cleared).boxed()
                }
            };
            let queue = self.queue.clone();
            tokio::spawn(input.map(move |input| input.map(|input| queue.send(input).is_ok())));
        }
    }
}

fn connect_planner(sources: &mut Sources<Input>, planner: &str, robot: &str) -> r2r::Result<()> {
    let call = |_: Path, _| Input::Event(Event::CallPlanner);
    if !robot.is_empty() {
        return sources.subscribe(
            &format!("{planner}/robots/{robot}/next_leg"),
            &[Latched],
            1,
            call,
        );
    }
    sources.subscribe(NEXT_LEG, &[Latched], 1, call)?;
    sources.subscribe(&format!("{planner}/report"), &[Latched], BURST, |report, _| {
        Input::Report(Box::new(report))
    })
}

fn connect(sources: &mut Sources<Input>, action: &str) -> r2r::Result<()> {
    for server in [Server::Controller, Server::Navigator] {
        let topic = action::part_names(sources.node(), server.action())?("status");
        sources.subscribe(&topic, &[Latched], 10, move |statuses, _| {
            Input::Event(Event::Action(server, nav2::statuses(statuses)))
        })?;
    }
    sources.subscribe(COSTMAP, &[Latched], 1, |OccupancyGrid { header, info, .. }, _| {
        let origin = [info.origin.position.x, info.origin.position.y].map(f64::to_bits);
        let news = News::Whole((info.width, info.height, origin));
        Input::Event(Event::Costmap(news, decode::seconds(&header.stamp)))
    })?;
    let updates = format!("{COSTMAP}_updates");
    sources.subscribe(&updates, &[Reliable], 1, |patch: OccupancyGridUpdate, _| {
        Input::Event(Event::Costmap(News::Patch, decode::seconds(&patch.header.stamp)))
    })?;
    action::serve(sources, action, Input::Waypoints)?;
    parameters::serve(sources, Input::Parameters)
}
