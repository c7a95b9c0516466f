//! A file's two cards: in the page cache for what a power cut would take, and on the disk for what it would leave.

use crate::{
    figure::{
        Color, Text,
        card::{Breadth, Card, shortening},
        chip::{Chips, Scene, Stop},
    },
    lab::view::ballast::Ballast,
    os::SECOND,
    view::{AtRestart, FileView, Freshness, HandOff, SaveProgress},
    wording::{Words, say, units},
};

/// A snapshot that lacks no more writes than this names them.
const MAX_NAMED_WRITES: u64 = 2;

/// What a file is for, from the most important down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The AOF, or the part of it, that has the newest writes.
    Log,
    Dump,
    /// The child is writing it, or has.
    Childs,
    Other,
}

/// A file, with the chips of both its parts.
#[derive(Clone, Debug, PartialEq)]
pub struct File {
    view: FileView,
    pub role: Role,
    cached: Chips,
    durable: Chips,
    /// For the dump: the writes that it lacks, if they are few.
    lacks: Vec<u64>,
    ballast: Option<Ballast>,
    /// Whether a rewrite makes only a part of the AOF, rather than all of it.
    has_manifest: bool,
}

impl File {
    /// The `max_files` most important, in that order.
    pub fn all_of(scene: &Scene, max_files: usize) -> Vec<File> {
        let views = scene.lab.files();
        let log = scene.lab.open_log().map(|log| log.names[0].clone()).or_else(|| with_newest_write(&views));
        let dump = scene.lab.setting("dbfilename").map(|setting| setting.running.unwrap_or(setting.in_file));
        // In the AOF's directory it has its lasting name, and is no longer the child's.
        let childs = scene.lab.child_file().map(|file| file.names[0].clone()).filter(|name| !name.contains('/'));
        let role_of = |view: &FileView| match Some(&view.name) {
            name if name == log.as_ref() => Role::Log,
            name if name == dump.as_ref() => Role::Dump,
            name if name == childs.as_ref() => Role::Childs,
            _ => Role::Other,
        };
        let mut ranked: Vec<(Role, FileView)> = views.into_iter().map(|view| (role_of(&view), view)).collect();
        ranked.sort_by_key(|(role, _)| *role);
        ranked.into_iter().take(max_files).map(|(role, view)| File::of(scene, view, role)).collect()
    }

    fn of(scene: &Scene, view: FileView, role: Role) -> File {
        let stop = |own: Stop| if role == Role::Childs { Stop::NewLog } else { own };
        let lacks = match view.freshness {
            Some(Freshness::Behind { writes: count @ ..=MAX_NAMED_WRITES }) => scene.standings.latest(count as usize),
            _ => Vec::new(),
        };
        File {
            role,
            cached: scene.chips_in(stop(Stop::PageCache), &view.cached),
            durable: view.durable.as_ref().map_or(Chips::NONE, |held| scene.chips_in(stop(Stop::Disk), held)),
            lacks,
            ballast: view.filling.and_then(|_| scene.lab.ballast_in(&view.name)),
            has_manifest: role == Role::Childs && scene.lab.rewrite().hand_off == HandOff::Manifest,
            view,
        }
    }

    pub fn writeback_in_s(&self) -> Option<i64> {
        self.view.writeback_in_s
    }

    /// A snapshot that is still being written has only its name on the disk, which is not worth a card.
    fn has_card_on_disk(&self) -> bool {
        self.view.durable.as_ref().is_some_and(|held| held.bytes > 0 || self.view.filling.is_none())
    }

    /// A download gives what `cp` would read, so it is on the card of the file that the name leads to.
    fn is_download_on_disk(&self) -> bool {
        self.view.name_is_durable && self.has_card_on_disk()
    }

    /// What a child writes this file for, as its messages name it.
    fn job(&self) -> &'static str {
        match self.view.name.ends_with(".aof") {
            true if self.has_manifest => "base",
            true => "aof",
            false => "rdb",
        }
    }

    fn card(&self, words: &Words) -> Card {
        let breadth = match self.role {
            Role::Log => Breadth::Wide,
            Role::Other if self.view.filling.is_none() => Breadth::Narrow,
            _ => Breadth::Usual,
        };
        let card = Card { breadth, ..Card::of_file(&self.view.name) };
        if self.role != Role::Childs {
            return card;
        }
        let job = self.job();
        Card { title: Text::new(say!(words, "file-childs", job)).bold().color(Color::Child).may_be_cut(), ..card }
    }

    pub fn card_in_page_cache(&self, words: &Words) -> Option<Card> {
        let view = &self.view;
        if view.cached.bytes == 0 && view.filling.is_none() && view.name_is_durable {
            return None;
        }
        Some(Card {
            detail: units::bytes(view.cached.bytes as u64),
            remarks: self.remarks_in_page_cache(words),
            chips: self.cached.clone(),
            bar: view.filling.map(|progress| (share_done(progress, self.ballast), Color::Child)),
            has_download: !self.is_download_on_disk(),
            ..self.card(words)
        })
    }

    pub fn card_on_disk(&self, words: &Words) -> Option<Card> {
        let held = self.view.durable.as_ref().filter(|_| self.has_card_on_disk())?;
        Some(Card {
            detail: units::bytes(held.bytes as u64),
            remarks: self.remarks_on_disk(words),
            are_remarks_telling: true,
            chips: self.durable.clone(),
            has_download: self.is_download_on_disk(),
            ..self.card(words)
        })
    }

    /// What the cached part is waiting for.
    fn remarks_in_page_cache(&self, words: &Words) -> Vec<String> {
        let view = &self.view;
        if let Some(progress) = view.filling {
            self.remarks_while_filling(words, progress)
        } else if view.is_syncing {
            vec![say!(words, "file-syncing"), say!(words, "file-syncing.short")]
        } else if !view.name_is_durable {
            vec![say!(words, "file-name-pending"), say!(words, "file-name-pending.short")]
        } else {
            let seconds = view.writeback_in_s.unwrap_or(0);
            // The arrow to the disk says when the AOF's turn comes.
            let countdown = (self.role != Role::Log).then(|| say!(words, "file-writeback", seconds));
            countdown.into_iter().chain([say!(words, "file-writeback.short")]).collect()
        }
    }

    /// How far its writer has got and, if that is a child, what a child is.
    fn remarks_while_filling(&self, words: &Words, progress: SaveProgress) -> Vec<String> {
        let plain = describe_progress(words, progress, self.ballast);
        // The first keys gather in the writer's own buffer before any reach the file.
        let is_buffered = self.view.size == 0 && self.ballast.is_none() && progress.total > 0;
        let buffered = is_buffered.then(|| say!(words, "file-buffering", progress = plain[0]));
        let mut remarks = Vec::new();
        if self.role == Role::Childs {
            for key in ["file-childs.why", "file-childs.by"] {
                let wordings = buffered.iter().chain([&plain[0]]);
                remarks
                    .extend(wordings.map(|progress| say!(words, key, progress = progress.clone(), job = self.job())));
            }
        }
        remarks.into_iter().chain(buffered).chain(plain).collect()
    }

    /// How it compares with memory, what a restart would do with it, and how old it is.
    fn remarks_on_disk(&self, words: &Words) -> Vec<String> {
        let view = &self.view;
        if !view.name_is_durable {
            return vec![say!(words, "file-replaced"), say!(words, "file-replaced.short")];
        }
        let freshness = match view.freshness {
            _ if view.was_changed => Some(say!(words, "file-changed")),
            Some(Freshness::Behind { writes }) => Some(say!(words, "file-behind", writes)),
            Some(Freshness::LacksUnloggedKeys) => Some(say!(words, "file-lacks-unlogged")),
            Some(Freshness::OtherData) => Some(say!(words, "file-other-data")),
            None => None,
        };
        let named = match self.lacks[..] {
            _ if view.was_changed => None,
            [write] => Some(say!(words, "file-lacks", write)),
            [first, second] => Some(say!(words, "file-lacks.two", first, second)),
            _ => None,
        };
        let at_restart = match view.at_restart {
            AtRestart::Loaded => Some(say!(words, "file-loaded")),
            AtRestart::Tried => Some(say!(words, "file-tried")),
            AtRestart::Ignored => None,
        };
        let age =
            view.age_s.map(|seconds| say!(words, "file-age", age = units::duration((seconds.max(0) * SECOND) as u64)));
        let parts: Vec<String> = [named.or(freshness.clone()), at_restart, age].into_iter().flatten().collect();
        shortening(&parts).into_iter().chain(freshness).collect()
    }
}

/// The name of the file that spells out the newest write.
fn with_newest_write(views: &[FileView]) -> Option<String> {
    let newest = |view: &FileView| view.cached.writes.last().or(view.durable.as_ref()?.writes.last()).copied();
    let view = views.iter().filter(|view| newest(view).is_some()).max_by_key(|view| newest(view))?;
    Some(view.name.clone())
}

/// How far a save has got, from 0 to 1.
pub fn share_done(progress: SaveProgress, ballast: Option<Ballast>) -> f64 {
    match ballast {
        Some(ballast) => ballast.share_done(),
        None if progress.total == 0 => 1.0,
        None => progress.done as f64 / progress.total as f64,
    }
}

/// The same in words, the fullest first.
pub fn describe_progress(words: &Words, progress: SaveProgress, ballast: Option<Ballast>) -> Vec<String> {
    let SaveProgress { done, skipped, total } = progress;
    let keys = |key: &str| say!(words, key, done = done - skipped, total, skipped);
    let Some(ballast) = ballast else { return vec![keys("file-filling"), keys("file-filling.short")] };
    let [total, written, sent] = [ballast.total, ballast.written, ballast.sent].map(units::bytes);
    ["file-ballast", "file-ballast.short"].map(|key| say!(words, key, total, written, sent)).into()
}
