//! Reads and inspects files a slice at a time, so that the page keeps drawing. What is open stays
//! open while the user visits other pages.

use std::{cell::Cell, sync::Arc};

use js_sys::{Date, Uint8Array};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;

use crate::{i18n::t, notice, pacer::Pacer, units};
use durascope::inspect::{File, Folder, Inspection, MAX_FILE_SIZE, Outline, RepairedCopy};

/// What is fetched from the browser at once.
const CHUNK: usize = 4 << 20;
/// What is inspected between two looks at the clock.
const STEP: usize = 64 << 10;
/// The part of the progress bar that fetching takes.
const FETCH_SHARE: f64 = 0.25;

pub enum Source {
    File(web_sys::File),
    Bytes(Vec<u8>),
    /// A file that is open now, and is to be opened again without a second copy of it in memory.
    Opened(Arc<Outline>),
}

impl Source {
    fn size(&self) -> u64 {
        match self {
            Source::File(file) => file.size() as u64,
            Source::Bytes(bytes) => bytes.len() as u64,
            Source::Opened(outline) => outline.bytes.len() as u64,
        }
    }
}

#[derive(Clone, Default)]
pub enum Stage {
    #[default]
    Start,
    Reading,
    Opened(Arc<Folder>),
}

#[derive(Clone, Default)]
pub struct Progress {
    pub name: String,
    pub total: u64,
    pub fraction: f64,
}

thread_local! {
    static STAGE: ArcRwSignal<Stage> = ArcRwSignal::default();
    static PROGRESS: ArcRwSignal<Progress> = ArcRwSignal::default();
    /// Counts jobs. One that finds a later number here has been cancelled.
    static JOB: Cell<u32> = const { Cell::new(0) };
}

/// Tracked.
pub fn stage() -> Stage {
    STAGE.with(|stage| stage.get())
}

/// Tracked.
pub fn progress() -> Progress {
    PROGRESS.with(|progress| progress.get())
}

fn enter(next: Stage) -> u32 {
    STAGE.with(|stage| stage.set(next));
    JOB.set(JOB.get() + 1);
    JOB.get()
}

pub fn close() {
    enter(Stage::Start);
}

pub fn open_bytes(files: impl IntoIterator<Item = (impl Into<String>, Vec<u8>)>) {
    let sources = files.into_iter().map(|(name, bytes)| (name.into(), Source::Bytes(bytes))).collect();
    open(async { Ok(sources) });
}

/// Opens the repaired file together with all the others.
pub fn open_repaired(copy: RepairedCopy) {
    let mut sources = vec![(copy.name, Source::Bytes(copy.bytes))];
    for file in copy.others {
        sources.push((file.name.clone(), Source::Opened(file.report.outline.clone())));
    }
    open(async { Ok(sources) });
}

/// If the files are refused outright, what is open stays open.
pub fn open(sources: impl Future<Output = Result<Vec<(String, Source)>, String>> + 'static) {
    spawn_local(async move {
        let sources = match sources.await.and_then(within_limits) {
            Ok(sources) => sources,
            Err(reason) => return notice::error(reason),
        };
        match read(sources, enter(Stage::Reading)).await {
            Ok(folder) => _ = enter(Stage::Opened(Arc::new(folder))),
            Err(Stop::Cancelled) => {}
            Err(Stop::Failed(reason)) => {
                notice::error(reason);
                close();
            }
        }
    });
}

fn within_limits(sources: Vec<(String, Source)>) -> Result<Vec<(String, Source)>, String> {
    match sources.iter().find(|(_, source)| source.size() > MAX_FILE_SIZE as u64) {
        Some((name, source)) => Err(t!("open-too-large", name, size = units::bytes(source.size()))),
        None if sources.is_empty() => Err(t!("open-no-files")),
        None => Ok(sources),
    }
}

enum Stop {
    Cancelled,
    Failed(String),
}

async fn read(sources: Vec<(String, Source)>, job: u32) -> Result<Folder, Stop> {
    let total: u64 = sources.iter().map(|(_, source)| source.size()).sum();
    let (mut files, mut done, mut pacer) = (Vec::new(), 0.0, Pacer::new());
    for (name, source) in sources {
        let size = source.size() as f64;
        let report = |bytes: f64| {
            if JOB.get() != job {
                return Err(Stop::Cancelled);
            }
            let fraction = (done + bytes) / total.max(1) as f64;
            PROGRESS.with(|progress| progress.set(Progress { name: name.clone(), total, fraction }));
            Ok(())
        };
        report(0.0)?;
        // The page lets go of the files that were open, and their memory can be used again.
        pacer.rest().await;
        let bytes = match source {
            Source::Bytes(bytes) => bytes,
            Source::Opened(outline) => match Arc::try_unwrap(outline) {
                Ok(outline) => outline.bytes,
                Err(shared) => shared.bytes.clone(),
            },
            Source::File(file) => fetch(&file, &name, |fetched| report(fetched as f64 * FETCH_SHARE)).await?,
        };
        let mut inspection = Inspection::new(bytes, Date::now() as i64);
        while inspection.step(STEP) {
            pacer.pace().await;
            report(size * FETCH_SHARE + inspection.position() as f64 * (1.0 - FETCH_SHARE))?;
        }
        report(size)?;
        files.push(File { name, report: inspection.finish() });
        done += size;
    }
    Ok(Folder::new(files))
}

/// In chunks, or the browser would hold a second copy of the whole file.
async fn fetch(file: &web_sys::File, name: &str, report: impl Fn(usize) -> Result<(), Stop>) -> Result<Vec<u8>, Stop> {
    let (size, mut bytes) = (file.size() as usize, Vec::new());
    bytes.try_reserve_exact(size).map_err(|_| Stop::Failed(t!("open-no-memory", name)))?;
    while bytes.len() < size {
        let (start, end) = (bytes.len(), size.min(bytes.len() + CHUNK));
        let buffer =
            async { JsFuture::from(file.slice_with_f64_and_f64(start as f64, end as f64)?.array_buffer()).await }.await;
        report(start)?;
        let chunk =
            buffer.ok().map(|buffer| Uint8Array::new(&buffer)).filter(|chunk| chunk.length() as usize == end - start);
        bytes.resize(end, 0);
        chunk.ok_or_else(|| Stop::Failed(t!("open-unreadable", name)))?.copy_to(&mut bytes[start..]);
    }
    Ok(bytes)
}
