//! The list of labs: what the database holds, and over it the drafts that are not there yet.
//!
//! A draft leaves the queue only once it is committed. If storage is full or denied it stays, so for as long as the
//! page lives its lab can still be listed, opened and downloaded.

use std::{cell::RefCell, cmp::Reverse, collections::BTreeMap, io::Write, rc::Rc};

use js_sys::JsString;
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{
    database, legacy,
    record::{Draft, Purpose, Record, SetAside, StoredLab, now_ms, random_id},
    rescue,
};
use crate::{download::download_written, i18n::t, notice, storage::StorageError};

/// Hears that a draft has been committed, and which record holds it.
type Listener = Rc<dyn Fn(&Draft, &Record)>;

/// A draft that is not in the database yet.
struct Queued {
    draft: Rc<Draft>,
    /// A refused draft is not tried again until its lab changes or the list is read.
    was_refused: bool,
}

#[derive(Default)]
struct Library {
    /// The latest draft of each writer, oldest first.
    queue: Vec<Queued>,
    is_committing: bool,
    /// The records last seen in the database, by id. They tell what a rescue note can leave out.
    seen: BTreeMap<String, Record>,
    listener: Option<Listener>,
}

thread_local! {
    static LIBRARY: RefCell<Library> = RefCell::default();
    static FAILURE: ArcRwSignal<Option<StorageError>> = ArcRwSignal::default();
}

/// A lab in the list.
#[derive(Clone, PartialEq)]
pub struct Listed {
    pub record: Record,
    /// Whether its latest state is in the database.
    pub is_stored: bool,
}

/// Why labs are not being stored, if they are not. Tracked.
pub fn failure() -> Option<StorageError> {
    FAILURE.with(|failure| failure.get())
}

fn set_failure(new: Option<StorageError>) {
    FAILURE.with(|failure| {
        if failure.get_untracked() != new {
            failure.set(new);
        }
    });
}

/// Has `listener` called after each commit.
pub fn on_commit(listener: impl Fn(&Draft, &Record) + 'static) {
    LIBRARY.with_borrow_mut(|library| library.listener = Some(Rc::new(listener)));
}

/// Queues a draft in place of its writer's last one, and starts to commit it.
pub fn save(mut draft: Draft) {
    LIBRARY.with_borrow_mut(|library| {
        if draft.purpose != Purpose::Clock {
            // The lab may have been opened from a refused draft. That has to be stored first, or it would later look
            // like another tab's change.
            for queued in library.queue.iter_mut().filter(|queued| queued.draft.record.id == draft.record.id) {
                queued.was_refused = false;
            }
        }
        match library.queue.iter_mut().find(|queued| queued.draft.writer() == draft.writer()) {
            Some(queued) => {
                if draft.purpose == Purpose::Clock {
                    // It now carries the change that was waiting.
                    draft.purpose = queued.draft.purpose;
                } else {
                    queued.was_refused = false;
                }
                queued.draft = Rc::new(draft);
            }
            None => library.queue.push(Queued { draft: Rc::new(draft), was_refused: false }),
        }
    });
    spawn_local(commit_queue());
}

/// Commits the drafts that wait, one at a time, unless another task is already doing so.
async fn commit_queue() {
    if LIBRARY.with_borrow(|library| library.is_committing) {
        return;
    }
    LIBRARY.with_borrow_mut(|library| library.is_committing = true);
    while let Some(draft) = next_draft() {
        commit(draft).await;
    }
    LIBRARY.with_borrow_mut(|library| library.is_committing = false);
}

/// The oldest draft that has not been refused.
fn next_draft() -> Option<Rc<Draft>> {
    LIBRARY.with_borrow(|library| Some(library.queue.iter().find(|queued| !queued.was_refused)?.draft.clone()))
}

fn queued_drafts() -> Vec<Rc<Draft>> {
    LIBRARY.with_borrow(|library| library.queue.iter().map(|queued| queued.draft.clone()).collect())
}

async fn commit(draft: Rc<Draft>) {
    let record = match database::commit(&draft).await {
        Ok(record) => record,
        Err(error) => {
            LIBRARY.with_borrow_mut(|library| {
                if let Some(queued) = library.queue.iter_mut().find(|queued| Rc::ptr_eq(&queued.draft, &draft)) {
                    queued.was_refused = true;
                }
            });
            set_failure(Some(error));
            return;
        }
    };
    forget(&draft);
    let Some(record) = record else { return };
    remember(&record);
    if let Some(listener) = LIBRARY.with_borrow(|library| library.listener.clone()) {
        listener(&draft, &record);
    }
}

/// Drops a draft from the queue and from localStorage.
fn forget(draft: &Rc<Draft>) {
    rescue::remove(draft);
    if draft.purpose == Purpose::Add {
        legacy::remove(draft);
    }
    let is_all_stored = LIBRARY.with_borrow_mut(|library| {
        library.queue.retain(|queued| !Rc::ptr_eq(&queued.draft, draft));
        library.queue.is_empty()
    });
    if is_all_stored {
        set_failure(None);
    }
}

fn remember(record: &Record) {
    LIBRARY.with_borrow_mut(|library| library.seen.insert(record.id.clone(), record.clone()));
}

/// Commits all that waits, here or in localStorage, so that what is read next is the latest.
async fn catch_up() {
    for draft in legacy::read_all().into_iter().chain(rescue::read_all()) {
        LIBRARY.with_borrow_mut(|library| {
            match library.queue.iter_mut().find(|queued| queued.draft.writer() == draft.writer()) {
                Some(queued) if queued.draft.record.revision.count >= draft.record.revision.count => {}
                Some(queued) => queued.draft = Rc::new(draft),
                None => library.queue.push(Queued { draft: Rc::new(draft), was_refused: false }),
            }
        });
    }
    for draft in queued_drafts() {
        // It may have been committed or replaced while those before it were.
        if let Some(latest) = queued_drafts().into_iter().find(|queued| queued.writer() == draft.writer()) {
            commit(latest).await;
        }
    }
}

/// Leaves a rescue note for each draft that waits. Returns whether every change is then safe.
pub fn write_rescue_notes() -> bool {
    let mut is_safe = true;
    for draft in queued_drafts() {
        let stored_pieces = LIBRARY.with_borrow(|library| {
            let seen = library.seen.get(&draft.record.id).filter(|seen| seen.text_id == draft.record.text_id);
            seen.filter(|seen| draft.continues(seen)).map_or(0, |seen| seen.piece_count.saturating_sub(1))
        });
        if legacy::holds(&draft) {
            continue;
        }
        let noted = rescue::write(&draft, stored_pieces);
        // To lose only the time that has passed is to lose nothing that the visitor did.
        if noted.is_err() && draft.purpose != Purpose::Clock {
            is_safe = false;
        }
    }
    is_safe
}

/// Every lab, the one that was changed last first.
pub async fn list() -> Vec<Listed> {
    catch_up().await;
    let records = database::list().await.inspect_err(|&error| set_failure(Some(error))).unwrap_or_default();
    let mut labs: Vec<Listed> = records.into_iter().map(|record| Listed { record, is_stored: true }).collect();
    for draft in queued_drafts().iter().filter(|draft| draft.purpose != Purpose::Clock) {
        let mut record = draft.record.clone();
        if let Some(index) = labs.iter().position(|lab| lab.record.id == record.id) {
            record.name = labs.remove(index).record.name;
        }
        labs.push(Listed { record, is_stored: false });
    }
    labs.sort_by_key(|lab| Reverse(lab.record.changed_ms));
    labs
}

/// The latest state of one lab, or `None` if there is no such lab.
pub async fn load(id: &str) -> Option<StoredLab> {
    catch_up().await;
    let stored = database::load(id).await.inspect_err(|&error| set_failure(Some(error))).unwrap_or_default();
    if let Some(stored) = &stored {
        remember(&stored.record);
    }
    with_draft(id, stored)
}

/// The lab as its latest draft has it, if one waits.
fn with_draft(id: &str, stored: Option<StoredLab>) -> Option<StoredLab> {
    let is_latest = |draft: &Rc<Draft>| draft.record.id == id && draft.purpose != Purpose::Clock;
    let Some(draft) = queued_drafts().into_iter().rfind(is_latest) else { return stored };
    let mut pieces = stored.map(|stored| stored.pieces).unwrap_or_default();
    pieces.truncate(draft.first_piece);
    pieces.extend_from_slice(&draft.pieces);
    Some(StoredLab { record: draft.record.clone(), pieces })
}

/// Changes a lab's record in the database and in its drafts. If it has a draft, that is enough to succeed.
async fn edit(id: &str, change: impl Fn(&mut Record)) -> Result<(), StorageError> {
    let mut is_queued = false;
    LIBRARY.with_borrow_mut(|library| {
        for queued in library.queue.iter_mut().filter(|queued| queued.draft.record.id == id) {
            change(&mut Rc::make_mut(&mut queued.draft).record);
            is_queued = true;
        }
    });
    let result = database::edit(id, change).await;
    if is_queued { Ok(()) } else { result }
}

/// Gives a lab another name.
pub async fn rename(id: &str, name: &str) -> Result<(), StorageError> {
    edit(id, |record| record.name = name.to_owned()).await
}

/// Sets a lab aside or, with `None`, takes it back. Its text is not touched.
pub async fn set_aside(id: &str, reason: Option<SetAside>) {
    // If this cannot be stored, the next replay finds the same fault.
    _ = edit(id, |record| record.set_aside = reason).await;
}

/// Adds a copy of a lab to the list.
pub async fn copy(id: String) {
    let Some(lab) = load(&id).await else { return };
    let name = t!("labs-name-copy", name = lab.record.name);
    let record = Record { id: random_id(), name, changed_ms: now_ms(), ..lab.record };
    save(Draft::adding(StoredLab { record, pieces: lab.pieces }));
}

/// Removes a lab, which frees its room at once, and returns what `restore` needs.
pub async fn delete(id: &str) -> Result<Option<StoredLab>, StorageError> {
    catch_up().await;
    let drafts: Vec<Rc<Draft>> = queued_drafts().into_iter().filter(|draft| draft.record.id == id).collect();
    let stored = match database::remove(id).await {
        // Where storage is denied, the drafts are all that there is.
        Err(StorageError::Disabled) if !drafts.is_empty() => None,
        result => result?,
    };
    let lab = with_draft(id, stored);
    for draft in &drafts {
        forget(draft);
    }
    Ok(lab)
}

/// Puts a deleted lab back.
pub async fn restore(mut lab: StoredLab) {
    // A tab that had it open may have stored it again since.
    if load(&lab.record.id).await.is_some() {
        lab.record.id = random_id();
    }
    save(Draft::adding(lab));
}

/// Downloads a lab in the list.
pub async fn download_stored(id: String) {
    match load(&id).await {
        Some(lab) => download(&lab.record.name, &lab.pieces),
        None => notice::error(t!("keep-gone")),
    }
}

/// Hands a lab's text to the browser as a file.
pub fn download(name: &str, pieces: &[JsString]) {
    let file_name = format!("{}.txt", name.replace('/', "-"));
    download_written(&file_name, |out| {
        pieces.iter().try_for_each(|piece| out.write_all(String::from(piece).as_bytes()))
    });
}
