//! The entries of the handles' menus.

use r2r::visualization_msgs::msg::MenuEntry;

use crate::Place;
use crate::executor::{Command, Revision};

/// Metres.
const LIFT: f64 = 0.5;

#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
pub enum Choice {
    Command(Command),
    Save,
}

#[derive(Clone, Copy)]
pub enum Entry {
    Delete,
    AnyHeading,
    Raise,
    Lower,
    Cruise,
    CloseTour,
    OpenTour,
    Undo,
    Clear,
    Pause,
    Resume,
    Skip,
    Save,
}

pub const HEIGHTS: [Entry; 3] = [Entry::Raise, Entry::Lower, Entry::Cruise];
pub const MISSION: [Entry; 8] = [
    Entry::Undo,
    Entry::CloseTour,
    Entry::OpenTour,
    Entry::Pause,
    Entry::Resume,
    Entry::Skip,
    Entry::Save,
    Entry::Clear,
];

impl Entry {
    /// The same in every menu, so that a choice from an outdated one still means what it said.
    fn id(self) -> u32 {
        self as u32 + 1
    }

    pub fn with_id(id: u32) -> Option<Self> {
        let mut all = [Self::Delete, Self::AnyHeading].into_iter().chain(HEIGHTS).chain(MISSION);
        all.find(|entry| entry.id() == id)
    }

    pub fn message(self) -> MenuEntry {
        let title = match self {
            Self::Delete => "Delete",
            Self::AnyHeading => "Any heading",
            Self::Raise => "Raise by 0.5 m",
            Self::Lower => "Lower by 0.5 m",
            Self::Cruise => "Cruising height",
            Self::CloseTour => "Close the tour",
            Self::OpenTour => "Open the tour",
            Self::Undo => "Undo",
            Self::Clear => "Clear the mission",
            Self::Pause => "Pause",
            Self::Resume => "Resume",
            Self::Skip => "Skip the next goal",
            Self::Save => "Save the mission",
        };
        MenuEntry { id: self.id(), title: title.into(), ..MenuEntry::default() }
    }

    /// What it does when it is chosen on the handle of `place`.
    pub fn choice(self, place: Option<Place>) -> Option<Choice> {
        Some(Choice::Command(match self {
            Self::Delete => Command::Revise(Revision::Delete(place?)),
            Self::AnyHeading => Command::Revise(Revision::FreeHeading(place?)),
            Self::Raise => Command::Revise(Revision::Lift(place?, Some(LIFT))),
            Self::Lower => Command::Revise(Revision::Lift(place?, Some(-LIFT))),
            Self::Cruise => Command::Revise(Revision::Lift(place?, None)),
            Self::CloseTour => Command::Revise(Revision::CloseTour(true)),
            Self::OpenTour => Command::Revise(Revision::CloseTour(false)),
            Self::Clear => Command::Revise(Revision::Clear),
            Self::Undo => Command::Undo,
            Self::Pause => Command::Pause,
            Self::Resume => Command::Resume,
            Self::Skip => Command::Skip,
            Self::Save => return Some(Choice::Save),
        }))
    }
}
