//! The labs in IndexedDB. Each function is one transaction, so it happens whole or not at all.

use std::{cell::RefCell, pin::pin, rc::Rc};

use futures_util::future::{Either, select};
use idb::{Database, DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, Query, TransactionMode};
use js_sys::{Array, JsString};
use wasm_bindgen::{JsCast, JsValue};

use super::{
    record::{Draft, Purpose, Record, SetAside, StoredLab, random_id},
    watch::sleep,
};
use crate::{i18n::t, storage::StorageError};

const NAME: &str = "durascope";
/// From a lab's id to its record, as JSON.
const RECORDS: &str = "labs";
/// From a lab's id and a number to that piece of its text.
const PIECES: &str = "pieces";
/// Some browsers neither open a database nor refuse to.
const MAX_OPEN_MS: i32 = 10_000;

type Result<T> = std::result::Result<T, StorageError>;

thread_local! {
    static CONNECTION: RefCell<Option<Rc<Database>>> = RefCell::default();
}

impl From<idb::Error> for StorageError {
    fn from(error: idb::Error) -> StorageError {
        let exception: Option<&web_sys::DomException> = match &error {
            idb::Error::DomException(exception) => Some(exception),
            idb::Error::UpdateFailed(thrown) => thrown.dyn_ref(),
            _ => None,
        };
        match exception {
            Some(exception) if exception.name() == "QuotaExceededError" => StorageError::Full,
            _ => StorageError::Disabled,
        }
    }
}

/// The open database. The first call opens it, and creates it if need be.
async fn connect() -> Result<Rc<Database>> {
    if let Some(database) = CONNECTION.with_borrow(Clone::clone) {
        return Ok(database);
    }
    // With no version named, a database that a later release has upgraded opens too.
    let mut request = Factory::new()?.open(NAME, None)?;
    request.on_upgrade_needed(|event| {
        let Ok(database) = event.database() else { return };
        for store in [RECORDS, PIECES] {
            // If this fails, so does every transaction, and that is reported.
            _ = database.create_object_store(store, ObjectStoreParams::new());
        }
    });
    let mut database = match select(request.into_future(), pin!(sleep(MAX_OPEN_MS))).await {
        Either::Left((opened, _)) => opened?,
        Either::Right(_) => return Err(StorageError::Disabled),
    };
    // An open connection would keep a later release in another tab from upgrading.
    database.on_version_change(|event| {
        if let Ok(database) = event.database() {
            database.close();
        }
    });
    database.forget_callbacks();
    let database = Rc::new(database);
    CONNECTION.set(Some(database.clone()));
    Ok(database)
}

/// Runs `work` in one transaction over both stores, which is aborted if it fails.
async fn transact<T>(mode: TransactionMode, work: impl AsyncFnOnce(&Stores) -> Result<T>) -> Result<T> {
    let transaction = match connect().await?.transaction(&[RECORDS, PIECES], mode) {
        Ok(transaction) => transaction,
        // The connection closes when the site's data is cleared, or another tab upgrades the database.
        Err(_) => {
            CONNECTION.set(None);
            connect().await?.transaction(&[RECORDS, PIECES], mode)?
        }
    };
    let stores = Stores { records: transaction.object_store(RECORDS)?, pieces: transaction.object_store(PIECES)? };
    let value = match work(&stores).await {
        Ok(value) => value,
        Err(error) => {
            _ = transaction.abort();
            return Err(error);
        }
    };
    // Browsers check the quota last of all, and abort if it is passed.
    if transaction.await?.is_committed() { Ok(value) } else { Err(StorageError::Full) }
}

/// The two object stores, within one transaction.
struct Stores {
    records: ObjectStore,
    pieces: ObjectStore,
}

/// The key of a piece. The index is a float, as JavaScript's numbers are.
fn piece_key(id: &str, index: f64) -> JsValue {
    Array::of2(&id.into(), &index.into()).into()
}

/// The keys of a lab's pieces from number `first` on.
fn pieces_from(id: &str, first: usize) -> Result<Query> {
    Ok(KeyRange::bound(&piece_key(id, first as f64), &piece_key(id, f64::INFINITY), None, None)?.into())
}

impl Stores {
    async fn record(&self, id: &str) -> Result<Option<Record>> {
        let json = self.records.get(JsValue::from(id))?.await?;
        Ok(json.map(|json| Record::from_json(id.to_owned(), &json.as_string().unwrap_or_default())))
    }

    async fn all_records(&self) -> Result<Vec<Record>> {
        let ids = self.records.get_all_keys(None, None)?.await?;
        let values = self.records.get_all(None, None)?.await?;
        let read = |(id, json): (JsValue, JsValue)| {
            Some(Record::from_json(id.as_string()?, &json.as_string().unwrap_or_default()))
        };
        Ok(ids.into_iter().zip(values).filter_map(read).collect())
    }

    async fn put_record(&self, record: &Record) -> Result<()> {
        self.records.put(&record.to_json().into(), Some(&record.id.as_str().into()))?.await?;
        Ok(())
    }

    async fn text(&self, id: &str) -> Result<Vec<JsString>> {
        let values = self.pieces.get_all(Some(pieces_from(id, 0)?), None)?.await?;
        Ok(values.into_iter().filter_map(|value| value.dyn_into().ok()).collect())
    }

    /// Replaces a lab's text from piece number `first` on. The page can draw between one piece and the next.
    async fn put_text(&self, id: &str, first: usize, pieces: &[JsString]) -> Result<()> {
        self.pieces.delete(pieces_from(id, first)?)?.await?;
        for (index, piece) in (first..).zip(pieces) {
            self.pieces.put(piece, Some(&piece_key(id, index as f64)))?.await?;
        }
        Ok(())
    }

    /// Writes a draft over the lab that it continues. Pieces that are stored already are not written again.
    async fn update(&self, stored: Record, draft: &Draft) -> Result<Record> {
        let revision = &draft.record.revision;
        if stored.revision.writer == revision.writer && stored.revision.count > revision.count {
            return Ok(stored);
        }
        let unchanged = if stored.text_id == draft.record.text_id { stored.piece_count.saturating_sub(1) } else { 0 };
        let Some(new_pieces) = unchanged.checked_sub(draft.first_piece).and_then(|skip| draft.pieces.get(skip..))
        else {
            return self.create(random_id(), draft.record.name.clone(), draft).await;
        };
        self.put_text(&stored.id, unchanged, new_pieces).await?;
        let record = Record { id: stored.id, name: stored.name, ..draft.record.clone() };
        self.put_record(&record).await?;
        Ok(record)
    }

    /// Stores a draft as a lab of its own.
    async fn create(&self, id: String, name: String, draft: &Draft) -> Result<Record> {
        let others = self.all_records().await?;
        let mut record = Record { id, name: unused_name(name, &others), ..draft.record.clone() };
        let mut pieces = Vec::new();
        if draft.first_piece > 0 {
            // A rescue note holds only the end of its text. The rest is in the lab that it was meant for.
            if others.iter().any(|other| other.id == draft.record.id && other.text_id == record.text_id) {
                pieces = self.text(&draft.record.id).await?;
                pieces.truncate(draft.first_piece);
            }
            if pieces.len() < draft.first_piece {
                record.set_aside = Some(SetAside::Incomplete);
            }
        }
        pieces.extend_from_slice(&draft.pieces);
        record.piece_count = pieces.len();
        self.put_text(&record.id, 0, &pieces).await?;
        self.put_record(&record).await?;
        Ok(record)
    }
}

/// `name`, with a number after it if another lab has it.
fn unused_name(name: String, others: &[Record]) -> String {
    let mut candidate = name.clone();
    let mut number = 1;
    while others.iter().any(|other| other.name == candidate) {
        number += 1;
        candidate = format!("{name} {number}");
    }
    candidate
}

/// Every lab's record, in no useful order.
pub async fn list() -> Result<Vec<Record>> {
    transact(TransactionMode::ReadOnly, async |stores| stores.all_records().await).await
}

/// One lab, if it is there.
pub async fn load(id: &str) -> Result<Option<StoredLab>> {
    transact(TransactionMode::ReadOnly, async |stores| {
        let Some(record) = stores.record(id).await? else { return Ok(None) };
        Ok(Some(StoredLab { record, pieces: stores.text(id).await? }))
    })
    .await
}

/// Stores a draft, and returns the record that now holds it; or `None` if the draft gave way.
///
/// Revisions are compared inside the transaction, so no other tab can write between the check and the write.
pub async fn commit(draft: &Draft) -> Result<Option<Record>> {
    transact(TransactionMode::ReadWrite, async |stores| {
        let original = stores.record(&draft.record.id).await?;
        if draft.purpose == Purpose::Add && original.is_some() {
            return Ok(None);
        }
        // An earlier draft may have been forked before its writer heard of it.
        let fork = stores.record(&draft.fork_id).await?;
        let continued = fork.iter().chain(&original).find(|stored| draft.continues(stored));
        let record = match (continued, &original) {
            (Some(stored), _) => stores.update(stored.clone(), draft).await?,
            _ if draft.purpose == Purpose::Clock => return Ok(None),
            (None, None) => stores.create(draft.record.id.clone(), draft.record.name.clone(), draft).await?,
            (None, Some(original)) => {
                let id = if fork.is_none() { draft.fork_id.clone() } else { random_id() };
                stores.create(id, t!("labs-name-fork", name = original.name), draft).await?
            }
        };
        Ok(Some(record))
    })
    .await
}

/// Changes a lab's record but not its revision, so a tab that has the lab open carries on undisturbed.
pub async fn edit(id: &str, change: impl FnOnce(&mut Record)) -> Result<()> {
    transact(TransactionMode::ReadWrite, async |stores| {
        let Some(mut record) = stores.record(id).await?.filter(Record::is_understood) else { return Ok(()) };
        change(&mut record);
        stores.put_record(&record).await
    })
    .await
}

/// Removes a lab, and returns it as it was at that moment.
pub async fn remove(id: &str) -> Result<Option<StoredLab>> {
    transact(TransactionMode::ReadWrite, async |stores| {
        let Some(record) = stores.record(id).await? else { return Ok(None) };
        let pieces = stores.text(id).await?;
        stores.put_text(id, 0, &[]).await?;
        stores.records.delete(JsValue::from(id))?.await?;
        Ok(Some(StoredLab { record, pieces }))
    })
    .await
}
