//! Reads and inspects files a slice at a time, so that the page keeps drawing.
//!
//! The [`Stage`] lives here rather than in a component, so what is open stays open while the user visits other pages.
//! Each change of stage begins a new job, and a read that belongs to an earlier job stops at its next report.

use std::{cell::Cell, sync::Arc};

use js_sys::{Date, Uint8Array};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;

use crate::{i18n::t, notice, pacer::Pacer, units};
use durascope::inspect::{File, Folder, Inspection, MAX_FILE_SIZE, Outline, RepairedCopy};

/// What is fetched from the browser at once.
const CHUNK_BYTES: usize = 4 << 20;
/// What is inspected between two looks at the clock.
const STEP_BYTES: usize = 64 << 10;
/// The part of the progress bar that fetching takes. Inspecting takes the rest.
const FETCH_SHARE: f64 = 0.25;

/// A file that is to be opened.
pub struct Source {
    /// A relative path, with `/` between its parts.
    pub name: String,
    /// Where its bytes are.
    pub content: Content,
}

/// The files to open, or why they are refused, in the user's language.
pub type Sources = Result<Vec<Source>, String>;

/// Where the bytes of a [`Source`] are.
pub enum Content {
    /// On the user's disk.
    File(web_sys::File),
    /// In memory already: a sample, pasted text or a repaired copy.
    Bytes(Vec<u8>),
    /// In a file that is open, and is to be opened again without a second copy of it in memory.
    Opened(Arc<Outline>),
}

impl Source {
    fn size(&self) -> u64 {
        match &self.content {
            Content::File(file) => file.size() as u64,
            Content::Bytes(bytes) => bytes.len() as u64,
            Content::Opened(outline) => outline.bytes.len() as u64,
        }
    }
}

/// What the page shows.
#[derive(Clone, Default)]
pub enum Stage {
    /// Nothing is open.
    #[default]
    Start,
    /// Files are being read.
    Reading,
    /// These files are open.
    Opened(Arc<Folder>),
}

/// How far reading has got.
#[derive(Clone, Default)]
pub struct Progress {
    /// The file that is being read.
    pub name: String,
    /// The size of all the files together.
    pub total_bytes: u64,
    /// The part of the work on all the files that is done, from 0 to 1.
    pub fraction: f64,
}

thread_local! {
    static STAGE: ArcRwSignal<Stage> = ArcRwSignal::default();
    static PROGRESS: ArcRwSignal<Progress> = ArcRwSignal::default();
    /// Counts jobs. One that finds a later number here has been cancelled.
    static LATEST_JOB: Cell<u32> = const { Cell::new(0) };
}

/// The stage that the page is in. Tracked.
pub fn stage() -> Stage {
    STAGE.with(|stage| stage.get())
}

/// How far the latest read has got. Tracked.
pub fn progress() -> Progress {
    PROGRESS.with(|progress| progress.get())
}

/// Changes the stage, which cancels any read that is under way.
fn enter(next: Stage) {
    STAGE.with(|stage| stage.set(next));
    LATEST_JOB.set(LATEST_JOB.get() + 1);
}

/// Closes the files that are open, or gives up reading them.
pub fn close() {
    enter(Stage::Start);
}

/// Opens files that are in memory already, each given as its name and its bytes.
pub fn open_bytes(files: impl IntoIterator<Item = (impl Into<String>, Vec<u8>)>) {
    let mut sources = Vec::new();
    for (name, bytes) in files {
        sources.push(Source { name: name.into(), content: Content::Bytes(bytes) });
    }
    open(async { Ok(sources) });
}

/// Opens the repaired file together with all the others.
pub fn open_repaired(copy: RepairedCopy) {
    let mut sources = vec![Source { name: copy.name, content: Content::Bytes(copy.bytes) }];
    for file in copy.others {
        sources.push(Source { name: file.name.clone(), content: Content::Opened(file.report.outline.clone()) });
    }
    open(async { Ok(sources) });
}

/// Opens files, once it is known which they are. If they are refused outright, what is open stays open.
pub fn open(sources: impl Future<Output = Sources> + 'static) {
    spawn_local(async move {
        match sources.await.and_then(within_limits) {
            Ok(sources) => read_and_show(sources).await,
            Err(reason) => notice::error(reason),
        }
    });
}

fn within_limits(sources: Vec<Source>) -> Sources {
    if sources.is_empty() {
        return Err(t!("open-no-files"));
    }
    if let Some(source) = sources.iter().find(|source| source.size() > MAX_FILE_SIZE as u64) {
        return Err(t!("open-too-large", name = source.name, size = units::bytes(source.size())));
    }
    Ok(sources)
}

async fn read_and_show(sources: Vec<Source>) {
    enter(Stage::Reading);
    match read_folder(sources).await {
        Ok(folder) => enter(Stage::Opened(Arc::new(folder))),
        // Whatever cancelled the job has set the stage.
        Err(Stop::Cancelled) => {}
        Err(Stop::Failed(reason)) => {
            notice::error(reason);
            close();
        }
    }
}

/// Why a read ended early.
enum Stop {
    Cancelled,
    /// With the reason, in the user's language.
    Failed(String),
}

/// One read of some files.
struct Job {
    number: u32,
    total_bytes: u64,
    /// The size of the files that are finished.
    finished_bytes: u64,
    pacer: Pacer,
}

async fn read_folder(sources: Vec<Source>) -> Result<Folder, Stop> {
    let total_bytes = sources.iter().map(Source::size).sum();
    let mut job = Job { number: LATEST_JOB.get(), total_bytes, finished_bytes: 0, pacer: Pacer::new() };
    let mut files = Vec::new();
    for source in sources {
        files.push(job.read_file(source).await?);
    }
    Ok(Folder::new(files))
}

impl Job {
    /// Fetches one file and inspects it.
    async fn read_file(&mut self, source: Source) -> Result<File, Stop> {
        let size = source.size();
        let Source { name, content } = source;
        self.report(&name, 0.0)?;
        // The page lets go of the files that were open, and their memory can be used again.
        self.pacer.rest().await;
        let bytes = match content {
            Content::Bytes(bytes) => bytes,
            Content::Opened(outline) => match Arc::try_unwrap(outline) {
                Ok(outline) => outline.bytes,
                Err(shared) => shared.bytes.clone(),
            },
            Content::File(file) => self.fetch(&file, &name).await?,
        };

        let mut inspection = Inspection::new(bytes, Date::now() as i64);
        while inspection.step(STEP_BYTES) {
            self.pacer.pace().await;
            let fetching = size as f64 * FETCH_SHARE;
            let inspecting = inspection.position() as f64 * (1.0 - FETCH_SHARE);
            self.report(&name, fetching + inspecting)?;
        }
        self.report(&name, size as f64)?;
        self.finished_bytes += size;
        Ok(File { name, report: inspection.finish() })
    }

    /// Copies a file into our memory. It goes in chunks, or the browser would hold a second copy of the whole file.
    async fn fetch(&self, file: &web_sys::File, name: &str) -> Result<Vec<u8>, Stop> {
        let size = file.size() as usize;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size).map_err(|_| Stop::Failed(t!("open-no-memory", name)))?;
        while bytes.len() < size {
            let start = bytes.len();
            let end = size.min(start + CHUNK_BYTES);
            let chunk = fetch_chunk(file, start, end).await;
            // This comes first, so that a job that was cancelled meanwhile does not complain.
            self.report(name, start as f64 * FETCH_SHARE)?;
            let Some(chunk) = chunk else { return Err(Stop::Failed(t!("open-unreadable", name))) };
            bytes.resize(end, 0);
            chunk.copy_to(&mut bytes[start..]);
        }
        Ok(bytes)
    }

    /// Moves the progress bar to `done_bytes` into the file `name`, unless the job has been cancelled.
    fn report(&self, name: &str, done_bytes: f64) -> Result<(), Stop> {
        if LATEST_JOB.get() != self.number {
            return Err(Stop::Cancelled);
        }
        let fraction = (self.finished_bytes as f64 + done_bytes) / self.total_bytes.max(1) as f64;
        let latest = Progress { name: name.to_owned(), total_bytes: self.total_bytes, fraction };
        PROGRESS.with(|progress| progress.set(latest));
        Ok(())
    }
}

/// The bytes of a file from `start` to `end`, or `None` if the browser cannot give all of them.
async fn fetch_chunk(file: &web_sys::File, start: usize, end: usize) -> Option<Uint8Array> {
    let slice = file.slice_with_f64_and_f64(start as f64, end as f64).ok()?;
    let buffer = JsFuture::from(slice.array_buffer()).await.ok()?;
    let chunk = Uint8Array::new(&buffer);
    let is_whole = chunk.length() as usize == end - start;
    is_whole.then_some(chunk)
}
