//! Chooses what is picked in a file until the reader picks something: where the loader is, the damage, the selected
//! write or key, or else anything that shows what such a file is made of.

use std::ops::Range;

use super::{
    LabMarks, Remark, Subject, Watch,
    difference::Difference,
    finder::record_of,
    news::{Effect, News},
};
use crate::{
    Lab, Place,
    figure::file_layout::words::text_of,
    inspect::{
        Kind, Label, Outline, Part,
        browse::{Block, Pick},
    },
    lab::view::keys::Key,
};

/// The commands that Redis puts around the ones that it was sent.
const WRAPPERS: [&str; 3] = ["SELECT", "MULTI", "EXEC"];
/// A file's first key or command is among this many records of its section.
const MAX_RECORDS_BEFORE_ITEM: usize = 4;

/// What is picked, and why.
#[derive(Default)]
pub struct Spotlight {
    pub pick: Option<Pick>,
    pub news: Option<News>,
}

impl Spotlight {
    /// What to pick in the file that `watch` has just read.
    pub fn of(lab: &Lab, subject: &Subject, watch: &mut Watch, marks: &LabMarks) -> Spotlight {
        let outline = &*watch.outline;
        if let Some(loading) = &marks.loading {
            let record = outline.record_at(loading.offset.saturating_sub(1));
            // Commands go by too fast to be read line by line.
            let open = |record| {
                Some(Pick { is_open: outline.part_of(record) != Part::Commands, ..Pick::of_record(outline, record)? })
            };
            return Spotlight { pick: record.and_then(open), news: None };
        }
        if let Some(pick) = damage(outline) {
            return Spotlight { pick: Some(pick), news: None };
        }

        let latest = Some(lab.last_write()).filter(|&write| write > 0 && subject.key.is_none());
        let write = subject.write.or(latest);
        let key = subject.key.clone().or_else(|| lab.write(write?)?.key.clone());
        let is_older = |(name, write): (&String, u64)| lab.is_file_older_than(name, write);
        let is_missing = subject.file.as_ref().zip(write).is_some_and(is_older);
        // Typing a write selects its key, which is not asking to have it sought in a file from before.
        let is_asked_for = subject.key.is_some() && !is_missing;
        let record = key.as_ref().and_then(|key| watch.finder.find(outline, key, is_asked_for));
        let search = Search { lab, outline, write, key, record };
        let spotlight = match &subject.file {
            Some(name) => search.in_file(name, is_missing),
            None => {
                let has_all_keys = !matches!(marks.remark, Some(Remark::SomeKeys { .. }));
                let before = watch.snapshots.get(&lab.last_write().wrapping_sub(1));
                search.in_snapshot(before.map(|before| &**before), has_all_keys)
            }
        };
        let pick = spotlight.pick.or_else(|| last_command(outline)).or_else(|| first_item(outline));
        Spotlight { pick, ..spotlight }
    }
}

/// Looks for a write, or else its key.
struct Search<'a> {
    lab: &'a Lab,
    outline: &'a Outline,
    write: Option<u64>,
    key: Option<Key>,
    /// That of the key, if the file has it.
    record: Option<usize>,
}

impl Search<'_> {
    fn found(&self, record: Option<usize>, effect: Option<Effect>) -> Spotlight {
        let pick = record.and_then(|record| Pick::of_record(self.outline, record));
        Spotlight { pick, news: self.write.zip(effect).map(|(write, effect)| News { write, effect }) }
    }

    fn in_file(&self, name: &str, is_missing: bool) -> Spotlight {
        match self.write.and_then(|write| self.command_of(name, write)) {
            Some(record) => self.found(Some(record), Some(Effect::Logged)),
            None => self.found(self.record, is_missing.then_some(Effect::Missing)),
        }
    }

    /// The command that spells `write` out. Its bytes may also hold a SELECT, or all of a transaction.
    fn command_of(&self, name: &str, write: u64) -> Option<usize> {
        let bytes = self.lab.bytes_of_write(name, write)?;
        let last = self.outline.record_at(bytes.end.checked_sub(1)?)?;
        let mut records = self.outline.record_at(bytes.start)?..last + 1;
        // Older releases log a transaction a command at a time, and only its end makes any of it count.
        if is_command(self.outline, last, &["EXEC"]) {
            records.start = (0..last).rfind(|&record| is_command(self.outline, record, &["MULTI"]))?;
        }
        let earlier_writes = self.lab.write_at(name, bytes.start).map_or(0, |first| write.saturating_sub(first));
        let mut commands = records.filter(|&record| is_own_command(self.outline, record)).skip(earlier_writes as usize);
        let first = commands.next()?;
        // An earlier write of the transaction may have been logged as several commands.
        let names_key = |&record: &usize| {
            let Some((_db, key)) = &self.key else { return true };
            self.outline.command(record).is_some_and(|args| args.contains(key))
        };
        Some([first].into_iter().chain(commands).find(names_key).unwrap_or(first))
    }

    /// `before` is the snapshot without the lab's last write, if that is known.
    fn in_snapshot(&self, before: Option<&Outline>, has_all_keys: bool) -> Spotlight {
        let record = self.record;
        let Some(write) = self.write else { return self.found(record, None) };
        if self.lab.place_of(write) == Place::Lost {
            return self.found(record, Some(Effect::Missing));
        }
        let before = before.filter(|_| write == self.lab.last_write());
        let old_record = before.and_then(|before| record_of(before, self.key.as_ref()?));
        match (before.zip(old_record), record) {
            (Some((before, old_record)), Some(record)) => {
                let Difference { path, count, effect } = Difference::between(before, old_record, self.outline, record);
                let mut spotlight = self.found(Some(record), Some(effect));
                if let Some(pick) = spotlight.pick.as_mut().filter(|_| !path.is_empty()) {
                    *pick = Pick { count, ..Pick::at([&pick.path[..], &path].concat()).closed() };
                }
                spotlight
            }
            (None, Some(_)) if before.is_some() && has_all_keys => self.found(record, Some(Effect::Added)),
            (None, Some(_)) => self.found(record, Some(Effect::Wrote)),
            (Some(_), None) if has_all_keys => {
                let removed = self.key.clone().map(|(_db, name)| Effect::Removed(name));
                let pick = first_section(self.outline, |part| matches!(part, Part::Database(_)));
                Spotlight { pick, ..self.found(None, removed) }
            }
            (_, None) => Spotlight::default(),
        }
    }
}

/// Whether a record is a command that a client's write stands behind.
fn is_own_command(outline: &Outline, record: usize) -> bool {
    outline.head(record).label == Label::Command && !is_command(outline, record, &WRAPPERS)
}

/// Whether a record is a command with one of these names.
fn is_command(outline: &Outline, record: usize, names: &[&str]) -> bool {
    let head = outline.head(record);
    // The number of arguments comes before the name.
    let Some(own_name) = head.listed().get(1).and_then(text_of) else { return false };
    head.label == Label::Command && names.iter().any(|name| own_name.eq_ignore_ascii_case(name.as_bytes()))
}

/// The record in which reading stopped, or the checksum if that is wrong.
pub fn damage(outline: &Outline) -> Option<Pick> {
    if outline.wrong_checksum().is_some() {
        let is_last_part = |part: Part| matches!(part, Part::End | Part::Payload);
        let section = outline.sections.iter().rfind(|section| is_last_part(section.part))?;
        return Some(Pick::of_byte(outline, outline.section_range(section).end - 1)?.closed());
    }
    let problem = outline.problem.as_ref()?;
    let record = outline.record_at(outline.whole).or(outline.records().checked_sub(1))?;
    // What could be read of a record is worth opening. What could not is just bytes.
    let is_open = outline.part_of(record) != Part::Unread;
    Some(Pick { is_open, caret: Some(problem.offset), ..Pick::of_record(outline, record)? })
}

/// The first key or command, or failing that whatever the file has.
pub fn first_item(outline: &Outline) -> Option<Pick> {
    if outline.records() == 0 {
        return None;
    }
    let with_items = outline.sections.iter().find(|section| section.items > 0);
    let records: Range<usize> = with_items.map_or(0..0, |section| section.records.clone());
    let is_item = |&record: &usize| {
        Block::of_record(outline, record).label() == Some(Label::Entry) || is_own_command(outline, record)
    };
    let Some(record) = records.take(MAX_RECORDS_BEFORE_ITEM).find(is_item) else {
        let metadata = first_section(outline, |part| part == Part::Metadata);
        let first = Pick::of_record(outline, 0)?;
        return Some(metadata.unwrap_or(Pick { is_open: outline.kind != Kind::Manifest, ..first }));
    };
    Pick::of_record(outline, record)
}

fn last_command(outline: &Outline) -> Option<Pick> {
    let commands = outline.sections.last().filter(|section| section.part == Part::Commands)?;
    let mut latest = commands.records.clone().rev().take(MAX_RECORDS_BEFORE_ITEM);
    Pick::of_record(outline, latest.find(|&record| is_own_command(outline, record))?)
}

fn first_section(outline: &Outline, is_wanted: fn(Part) -> bool) -> Option<Pick> {
    let section = outline.sections.iter().find(|section| is_wanted(section.part))?;
    let mut pick = Pick::of_record(outline, section.records.start)?;
    pick.path.pop();
    Some(pick)
}
