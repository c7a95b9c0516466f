//! Turns the changes to the lab on screen into drafts. A tab in which nothing is done writes nothing.

use js_sys::JsString;

use super::{
    record::{Draft, Purpose, Record, Revision, VERSION, length_of, now_ms, random_id},
    source::Source,
    transcript::{Transcript, history},
};
use crate::i18n::t;
use durascope::{
    Lab, Position,
    internal::{Action, Change, words},
};

/// How much of its last action a record holds.
const MAX_ACTION_CHARS: usize = 80;

/// The lab on screen, at one moment.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub lab: &'a Lab,
    /// Whether a typed line is still running.
    pub is_busy: bool,
    pub is_paused: bool,
}

/// What the last draft covered.
#[derive(Clone, Copy, PartialEq)]
struct Covered {
    edits: u64,
    is_busy: bool,
    branches: usize,
    /// Not counting a command that is still running, as Cancel may take that back.
    actions: usize,
    frontier: Position,
    is_paused: bool,
}

impl Covered {
    fn of(scene: Scene) -> Covered {
        let history = history(scene.lab);
        let all_actions = history.actions().len();
        Covered {
            edits: history.edits(),
            is_busy: scene.is_busy,
            branches: history.branches().len(),
            actions: if scene.is_busy { all_actions.saturating_sub(1) } else { all_actions },
            frontier: history.frontier(),
            is_paused: scene.is_paused,
        }
    }
}

/// Follows one lab from when it is opened until another takes its place.
pub struct Saver {
    /// As of the last draft.
    record: Record,
    /// The stored revision that was opened, if any.
    base: Option<Revision>,
    /// Where its drafts go if another tab has changed the lab.
    fork_id: String,
    transcript: Transcript,
    covered: Covered,
}

impl Saver {
    /// A saver for a lab that is not in the list.
    pub fn unlisted(scene: Scene, name: String, transcript: Transcript) -> Saver {
        let record = Record {
            version: VERSION,
            id: random_id(),
            name,
            revision: Revision { writer: random_id(), count: 0 },
            ..Record::default()
        };
        Saver { record, base: None, fork_id: random_id(), transcript, covered: Covered::of(scene) }
    }

    /// A saver for a lab that has just been replayed, whole, from `stored`.
    pub fn listed(scene: Scene, stored: Record, transcript: Transcript) -> Saver {
        let mut saver = Saver::unlisted(scene, stored.name, transcript);
        saver.record.id = stored.id;
        saver.base = Some(stored.revision);
        saver
    }

    /// The lab's id in the list, or the one that it will have there.
    pub fn id(&self) -> &str {
        &self.record.id
    }

    /// The lab's name.
    pub fn name(&self) -> &str {
        &self.record.name
    }

    /// Follows a renaming in the list.
    pub fn set_name(&mut self, name: &str) {
        self.record.name = name.to_owned();
    }

    /// How to find the lab in the list again.
    pub fn source(&self) -> Source {
        Source::Listed { id: self.record.id.clone(), fork_id: Some(self.fork_id.clone()) }
    }

    /// The lab's whole scenario.
    pub fn pieces(&self, lab: &Lab) -> Vec<JsString> {
        self.transcript.pieces(lab)
    }

    /// Whether the visitor has acted, or a typed line has come to its end, since the last draft.
    pub fn has_changed(&self, scene: Scene) -> bool {
        history(scene.lab).edits() != self.covered.edits || (self.covered.is_busy && !scene.is_busy)
    }

    /// Deals with any other path that the lab has taken. If that discarded actions, the stored lab keeps them and
    /// this one goes on as a new lab; the name of the stored one is then returned.
    pub fn follow_branches(&mut self, lab: &Lab) -> Option<String> {
        let branches = history(lab).branches();
        let earliest = *branches[self.covered.branches..].iter().min()?;
        self.covered.branches = branches.len();
        if !self.transcript.survives(earliest) {
            self.transcript = Transcript::new(lab);
        }
        let is_listed = self.base.is_some() || self.record.revision.count > 0;
        if !is_listed || earliest.actions() >= self.covered.actions {
            return None;
        }
        let name = self.record.name.clone();
        self.record.name = t!("labs-name-branch", name);
        self.record.id = random_id();
        self.record.revision = Revision { writer: random_id(), count: 0 };
        self.base = None;
        self.fork_id = random_id();
        Some(name)
    }

    /// Writes out waiting actions for one slice of time. Returns whether a draft can now be made.
    pub fn catch_up(&mut self, lab: &Lab) -> bool {
        self.transcript.catch_up(lab)
    }

    /// The next revision of the lab.
    pub fn draft_change(&mut self, scene: Scene) -> Draft {
        self.record.revision.count += 1;
        self.record.changed_ms = now_ms();
        self.record.profile = scene.lab.profile().to_string();
        self.record.last_action = match history(scene.lab).actions().next_back() {
            Some((_, action)) => describe(action),
            None => String::new(),
        };
        self.draft(scene, Purpose::Change)
    }

    /// The current revision at a later time. Only a tab that has changed the lab has a say in its clock.
    pub fn draft_clock(&mut self, scene: Scene) -> Option<Draft> {
        let is_due = self.record.revision.count > 0 && Covered::of(scene) != self.covered;
        is_due.then(|| self.draft(scene, Purpose::Clock))
    }

    fn draft(&mut self, scene: Scene, purpose: Purpose) -> Draft {
        let pieces = self.transcript.pieces(scene.lab);
        self.covered = Covered::of(scene);
        self.record.paused = scene.is_paused;
        self.record.text_id = self.transcript.id.clone();
        self.record.piece_count = pieces.len();
        self.record.length = length_of(&pieces);
        Draft {
            purpose,
            record: self.record.clone(),
            base: self.base.clone(),
            fork_id: self.fork_id.clone(),
            first_piece: 0,
            pieces,
        }
    }

    /// Follows the lab to the record that a draft went to. Returns whether that is a fork that it had not heard of.
    pub fn follow_commit(&mut self, draft: &Draft, stored: &Record) -> bool {
        if draft.writer() != self.record.revision.writer {
            return false;
        }
        self.record.name = stored.name.clone();
        let is_fork = stored.id != self.record.id;
        if is_fork {
            self.record.id = stored.id.clone();
            self.fork_id = random_id();
        }
        is_fork
    }
}

/// An action on one short line.
fn describe(action: &Action) -> String {
    match action {
        Action::Send(args) => words::summary(args),
        Action::File(name, Change::Put(_)) => format!(".file put {name}"),
        Action::Boot => ".start".to_owned(),
        _ => action.to_string().chars().take(MAX_ACTION_CHARS).collect(),
    }
}
