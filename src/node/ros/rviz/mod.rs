//! All that RViz shows of the node, and the edits that come back.

mod editor;
mod handles;
mod layout;
mod markers;
mod menu;
mod overlay;
mod sketch;
mod volume;

use std::time::{Duration, Instant};

use r2r::visualization_msgs::msg::MarkerArray;
use r2r::{Node, Publisher};

use super::endpoints::{LATCHED, publish};
use crate::executor::{Answer, Scene, Status};
use editor::Editor;
use layout::{Bounds, Layout};
pub use menu::Choice;
use volume::VolumeDisplay;

/// How long the reply to an edit or a request stays on the screen.
const NOTICE: Duration = Duration::from_secs(20);
/// The map is looked at this seldom, unless its size or place changes.
const BOUNDS_REST: Duration = Duration::from_secs(10);

pub struct Display {
    pub editor: Editor,
    markers: Publisher<MarkerArray>,
    overlay: Publisher<MarkerArray>,
    volume: VolumeDisplay,
    answer: Answer,
    notice: Option<(String, Instant)>,
    bounds: Bounds,
    /// The map that `bounds` is of, and when it was looked at.
    measured: Option<((usize, usize, crate::map::Frame), Instant)>,
    /// The size that the answer's markers were drawn at, if they were.
    drawn_at: Option<Layout>,
    /// The first markers are of a mission, which programs that wait for them rely on.
    has_markers: bool,
    last_overlay: MarkerArray,
}

impl Display {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            editor: Editor::new(node)?,
            markers: node.create_publisher("~/markers", LATCHED)?,
            overlay: node.create_publisher("~/overlay", LATCHED)?,
            volume: VolumeDisplay::new(node)?,
            answer: Answer::default(),
            notice: None,
            bounds: Bounds::default(),
            measured: None,
            drawn_at: None,
            has_markers: false,
            last_overlay: MarkerArray::default(),
        })
    }

    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    pub fn set_answer(&mut self, answer: Answer) {
        self.has_markers |= answer.status != Status::Idle;
        (self.answer, self.drawn_at) = (answer, None);
    }

    pub fn notify(&mut self, text: Option<String>) {
        self.notice = text.map(|text| (text, Instant::now()));
    }

    /// Has the next [`draw`](Self::draw) publish all markers, changed or not.
    pub fn forget_drawn(&mut self) {
        (self.drawn_at, self.last_overlay) = Default::default();
        self.volume.forget_drawn();
    }

    /// Publishes whatever has changed.
    pub fn draw(&mut self, scene: &Scene) {
        let now = Instant::now();
        if let Some(map) = scene.map
            && self
                .measured
                .is_none_or(|(old, time)| old != map.geometry() || now > time + BOUNDS_REST)
        {
            (self.bounds, self.measured) = (Bounds::of(&map.map), Some((map.geometry(), now)));
        }
        self.volume.draw(scene);
        let layout = Layout::new(self.bounds, scene);
        let is_drawn = self
            .drawn_at
            .replace(layout)
            .is_some_and(|old| old.unit.total_cmp(&layout.unit).is_eq());
        if self.has_markers && !is_drawn {
            publish(&self.markers, &markers::draw(&self.answer, scene.config, layout.unit));
        }
        self.notice.take_if(|(_, time)| now > *time + NOTICE);
        let notice = self.notice.as_ref().map(|(text, _)| text.as_str());
        let overlay = overlay::draw(&self.answer, notice, scene, layout);
        if overlay != self.last_overlay {
            publish(&self.overlay, &overlay);
            self.last_overlay = overlay;
        }
        self.editor.show(handles::handles(scene, layout, self.editor.touched));
    }
}
