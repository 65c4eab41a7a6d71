//! Takes in requests from topics, and says which mission stands.

use super::{Answer, Errand, Framed, Reason, Scene, Status};
use crate::{Goal, Point};

/// A change to the standing mission.
#[derive(Debug, Clone)]
pub enum Edit {
    Mission(Box<Errand>),
    /// Replaces the goals, and keeps the rest of the mission.
    Goals(Framed<Vec<Goal>>),
    Add(Framed<Point>),
}

/// What an edit did to the standing mission.
#[derive(Debug, PartialEq)]
pub enum Change {
    /// Its goals keep their indices, and there is one more.
    Extended,
    Replaced,
    /// It was sent again.
    Repeated,
    /// It stays as it was, for this reason.
    Refused(Box<Answer>),
}

#[derive(Default)]
pub struct Desk {
    /// In the map's frame.
    pub standing: Option<Errand>,
    /// The newest request, and why it cannot be put on the map. The map or transform that it needs
    /// may still be on its way, so it is tried again until a newer request comes.
    held: Option<(Errand, Reason)>,
}

impl Desk {
    /// The standing mission, unless it is completed.
    pub fn active(&mut self) -> Option<&mut Errand> {
        self.standing.as_mut().filter(|errand| !errand.progress.completed)
    }

    /// Why the newest request waits.
    pub fn hindrance(&self) -> Option<&Reason> {
        self.held.as_ref().map(|(_, reason)| reason)
    }

    pub fn edit(&mut self, edit: Edit, scene: &Scene) -> Change {
        let has_map = scene.maps.chart().is_some();
        let base = || {
            let held = self.held.as_ref().map(|(errand, _)| errand).filter(|_| !has_map);
            held.or(self.standing.as_ref()).cloned().unwrap_or_default()
        };
        let is_click = matches!(edit, Edit::Add(_));
        let (errand, edited) = match edit {
            Edit::Mission(errand) => (*errand, Ok(())),
            Edit::Goals(goals) => {
                let mut errand = base();
                errand.set_goals(goals);
                (errand, Ok(()))
            }
            Edit::Add(goal) => {
                let mut errand = base();
                let added = errand.add_goal(goal, scene);
                (errand, added)
            }
        };
        if let Err(reason) = edited.and_then(|()| errand.validate()) {
            return refusal(&errand, reason, scene);
        }
        match errand.placed(scene) {
            Ok(placed) if is_click => {
                let was_active = self.active().is_some();
                *self = Self { standing: Some(placed), held: None };
                if was_active { Change::Extended } else { Change::Replaced }
            }
            Ok(placed) => self.adopt(placed),
            Err(reason) if is_click && has_map => refusal(&errand, reason, scene),
            Err(reason) => self.hold(errand, reason, scene),
        }
    }

    fn adopt(&mut self, errand: Errand) -> Change {
        self.held = None;
        // A sender that repeats itself must not bring back the goals that were reached.
        if self.active().is_some_and(|old| old.id == errand.id && old.mission == errand.mission) {
            return Change::Repeated;
        }
        self.standing = Some(errand);
        Change::Replaced
    }

    fn hold(&mut self, errand: Errand, reason: Reason, scene: &Scene) -> Change {
        let change = refusal(&errand, reason.clone(), scene);
        self.held = Some((errand, reason));
        change
    }

    /// Tries the held request again, after the map or TF has changed.
    pub fn retry(&mut self, scene: &Scene) -> Option<Change> {
        let (errand, known) = self.held.as_ref()?;
        match errand.placed(scene) {
            Ok(placed) => Some(self.adopt(placed)),
            Err(reason) if reason.status == known.status => None,
            Err(reason) => Some(self.hold(errand.clone(), reason, scene)),
        }
    }

    /// Takes the standing mission down if the map has moved to another frame, and holds it until
    /// TF links the two. Returns the answer that withdraws its route.
    pub fn unseat(&mut self, scene: &Scene) -> Option<Answer> {
        let errand = self.standing.take_if(|errand| !errand.is_in(scene.frame()))?;
        if errand.progress.completed {
            return None;
        }
        let reason = Reason::new(Status::Replanning, "the map has changed its frame");
        let answer = errand.without_route(reason.clone());
        self.held.get_or_insert((errand, reason));
        Some(answer)
    }

    /// Removes the newest goal. Returns its index, and whether it was the standing mission's.
    pub fn undo(&mut self) -> Option<(usize, bool)> {
        match (&mut self.standing, &mut self.held) {
            (Some(errand), _) => {
                let index = errand.undo()?;
                self.held = None;
                Some((index, true))
            }
            (None, Some((errand, _))) => Some((errand.undo()?, false)),
            (None, None) => None,
        }
    }
}

fn refusal(errand: &Errand, reason: Reason, scene: &Scene) -> Change {
    Change::Refused(Box::new(Answer::refusal(&errand.id, scene.frame(), reason)))
}
