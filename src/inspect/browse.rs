//! A file as a tree: sections, their records, and the spans inside those.

use std::{collections::BTreeSet, ops::Range, sync::Arc};

use super::{Label, Outline, Part, Span};
use crate::format::{Bytes, glob, lzf, span::Decoded};

/// A section, then a record in it, then the place of each span among its siblings.
/// A section that can only have one record stands for that record.
pub type Path = Vec<usize>;

/// What a path leads to.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Section(usize),
    /// The spans from the record's own down to the last on the path.
    Field {
        record: usize,
        chain: Vec<Span>,
    },
}

fn is_single(part: Part) -> bool {
    !matches!(part, Part::Metadata | Part::Database(_) | Part::Commands | Part::Lines)
}

pub fn path_of_record(outline: &Outline, record: usize) -> Path {
    let section = outline.section_of(record);
    if is_single(outline.sections[section].part) { vec![section] } else { vec![section, record] }
}

/// The sections that hold keys or commands, if there are few enough to have them all open.
pub fn open_at_first(outline: &Outline) -> BTreeSet<Path> {
    let holds_data = |&index: &usize| {
        matches!(outline.sections[index].part, Part::Database(_) | Part::Commands | Part::Lines | Part::Payload)
    };
    let sections: BTreeSet<Path> =
        (0..outline.sections.len()).filter(holds_data).map(|index| vec![index]).take(4).collect();
    if sections.len() < 4 { sections } else { BTreeSet::new() }
}

impl Node {
    pub fn at(outline: &Outline, path: &[usize]) -> Option<Node> {
        let (&index, below) = path.split_first()?;
        let section = outline.sections.get(index)?;
        let (record, below) = match below {
            _ if is_single(section.part) => (section.records.start, below),
            [] => return Some(Node::Section(index)),
            [record, below @ ..] => (Some(*record).filter(|record| section.records.contains(record))?, below),
        };
        let mut chain = vec![outline.explain(record)];
        for &place in below {
            chain.push(outline.children(chain.last()?).get(place)?.clone());
        }
        Some(Node::Field { record, chain })
    }

    pub fn record(&self) -> Option<usize> {
        if let Node::Field { record, .. } = self { Some(*record) } else { None }
    }

    pub fn chain(&self) -> &[Span] {
        if let Node::Field { chain, .. } = self { chain } else { &[] }
    }

    pub fn is_leaf(&self) -> bool {
        self.chain().last().is_some_and(Span::is_leaf)
    }

    /// `path` is the one that leads here.
    pub fn tint(&self, path: &[usize]) -> Tint {
        let places = &path[path.len() - self.chain().len()..];
        self.chain().iter().zip(places).fold(Tint::Frame, |tint, (span, &place)| tint.of_child(place, span))
    }

    /// The numbers that can follow this node's path.
    pub fn children(&self, outline: &Outline) -> Range<usize> {
        match self {
            Node::Section(index) => outline.sections[*index].records.clone(),
            Node::Field { chain, .. } => 0..chain.last().map_or(0, |span| outline.children(span).len()),
        }
    }

    /// The compressed string that this node is inside, if its range counts in decompressed bytes.
    pub fn expansion(&self) -> Option<&Span> {
        self.chain().iter().rev().skip(1).find(|span| span.label == Label::Expanded)
    }

    /// The bytes in the file. For a decompressed field, those of the instructions that yield it.
    pub fn range(&self, outline: &Outline) -> Range<usize> {
        match self {
            Node::Section(index) => outline.section_range(&outline.sections[*index]),
            Node::Field { chain, .. } => {
                let range = chain[chain.len() - 1].range.clone();
                self.expansion().map_or(range.clone(), |expansion| sources(outline, &expansion.range, range))
            }
        }
    }

    /// How this node relates to decompressed bytes, if it does.
    pub fn unpacked(&self, outline: &Outline) -> Option<Unpacked> {
        let (last, above) = self.chain().split_last()?;
        let (compressed, marked, repeats) = match &last.value {
            _ if self.expansion().is_some() => (&self.expansion()?.range, last.range.clone(), None),
            _ if last.label == Label::Expanded => (&last.range, 0..0, None),
            Decoded::Lzf { yields, repeats } => (&last.range, yields.clone(), repeats.clone()),
            _ => return None,
        };
        // An instruction's stream is the sibling of the span that knows the original size.
        let is_it = |span: &&Span| span.label == Label::Expanded && span.range.contains(&compressed.start);
        let whole = self.chain().iter().chain(above.iter().flat_map(Span::listed)).find(is_it)?;
        let Decoded::Integer(size) = whole.value else { return None };
        let bytes = lzf::decompress(&outline.bytes[whole.range.clone()], size as u64)?.into();
        let origin =
            repeats.clone().map(|repeats| sources(outline, &whole.range, repeats.start..repeats.end.min(marked.start)));
        Some(Unpacked { bytes, marked, repeats, origin })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unpacked {
    pub bytes: Arc<Bytes>,
    /// The field itself, or what an instruction yields.
    pub marked: Range<usize>,
    /// What a back-reference copies.
    pub repeats: Option<Range<usize>>,
    /// Where in the file that came from.
    pub origin: Option<Range<usize>>,
}

fn sources(outline: &Outline, compressed: &Range<usize>, wanted: Range<usize>) -> Range<usize> {
    let found = lzf::sources(&outline.bytes[compressed.clone()], wanted);
    found.map_or(compressed.clone(), |found| compressed.start + found.start..compressed.start + found.end)
}

/// The smallest node that holds all of `range`, or else the record in which it starts.
/// A range that is a whole node gives that node, not a child of the same size.
pub fn path_to(outline: &Outline, range: Range<usize>) -> Option<Path> {
    let record = outline.record_at(range.start)?;
    let (mut path, mut span) = (path_of_record(outline, record), outline.explain(record));
    while span.range != range || range.len() == 1 {
        let children = outline.children(&span);
        let holds = |child: &Span| {
            child.label != Label::Expanded && child.range.contains(&range.start) && range.end <= child.range.end
        };
        let Some(place) = children.iter().position(holds) else { break };
        path.push(place);
        span = children[place].clone();
    }
    Some(path)
}

/// The path in a changed file that stands for the same thing: the same key, or else the same place.
pub fn carry_over(old: &Outline, new: &Outline, path: &[usize]) -> Option<Path> {
    let mut path = path.to_vec();
    if let Some(record) = Node::at(old, &path)?.record()
        && let Some((db, key)) = old.key(record)
    {
        let in_place = record < new.records() && new.key(record) == Some((db, key.clone()));
        let moved = if in_place { record } else { new.find_key(db, &key)? };
        path.splice(..2, path_of_record(new, moved));
    }
    (1..=path.len()).rev().map(|length| path[..length].to_vec()).find(|path| Node::at(new, path).is_some())
}

/// Whether a record's key, or a command's name or first argument, contains `query` or matches it as a pattern.
pub fn matches(outline: &Outline, record: usize, query: &[u8]) -> bool {
    let is_pattern = query.iter().any(|b| b"*?[".contains(b));
    let fits = |text: &[u8]| {
        (is_pattern && glob::selects(query, text))
            || text.windows(query.len().max(1)).any(|part| part.eq_ignore_ascii_case(query))
    };
    match outline.key(record) {
        Some((_, key)) => fits(&key),
        None => outline.command(record).is_some_and(|args| args.iter().take(2).any(|arg| fits(arg))),
    }
}

/// The colour that a byte gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Tint {
    Frame,
    Opcode,
    Key,
    Value,
    Time,
    Unread,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub range: Range<usize>,
    pub tint: Tint,
    /// A length, a marker or a line end, rather than data.
    pub overhead: bool,
}

impl Tint {
    /// Of the child at `place` in a span that has this tint.
    fn of_child(self, place: usize, span: &Span) -> Tint {
        use Label::*;
        match span.label {
            Argument if place == 1 && self == Tint::Frame => Tint::Opcode,
            Argument if place == 2 && self == Tint::Frame => Tint::Key,
            Entry | Payload | Argument | Piece | FunctionCode | ModuleValue => Tint::Value,
            SelectDb | ResizeDb | ValueType | AuxOpcode | EndOpcode | FunctionOpcode | ModuleAuxOpcode | SlotOpcode => {
                Tint::Opcode
            }
            Key => Tint::Key,
            ExpiryOpcode | ExpiryMs | ExpirySeconds | FieldExpiry | FieldExpiryOffset | EarliestExpiry | Annotation => {
                Tint::Time
            }
            UsageOpcode | IdleSeconds | Frequency | RamLru | PayloadVersion | Checksum => Tint::Frame,
            Unread => Tint::Unread,
            _ => self,
        }
    }
}

/// The leaves that overlap `range`, in order.
pub fn patches(outline: &Outline, range: Range<usize>) -> Vec<Patch> {
    fn collect(outline: &Outline, span: &Span, tint: Tint, range: &Range<usize>, out: &mut Vec<Patch>) {
        use Label::*;
        if span.is_leaf() {
            let overhead = matches!(span.label, StringLength | EntryLength | PreviousLength | BackLength | LineEnd)
                || matches!(span.label, ArgumentCount | ArgumentLength | PackBytes | PackCount | PackEnd | ZiplistTail)
                || matches!(span.label, LzfMarker | CompressedLength | OriginalLength | LzfLiteralCount | IntsetWidth)
                || matches!(span.label, ItemCount | NodeCount | NodeContainer | IntsetCount | ModuleOpcode);
            // A leaf that lies across two pieces is in both.
            if out.last().is_none_or(|last| last.range != span.range) {
                out.push(Patch { range: span.range.clone(), tint, overhead });
            }
            return;
        }
        for (place, child) in outline.children(span).iter().enumerate() {
            if child.label != Expanded && child.range.start < range.end && range.start < child.range.end {
                let inside = child.range.start.max(range.start)..child.range.end.min(range.end);
                collect(outline, child, tint.of_child(place, child), &inside, out);
            }
        }
    }
    let mut out = Vec::new();
    let first = outline.record_at(range.start).unwrap_or(outline.records());
    for record in (first..outline.records()).take_while(|&record| outline.range(record).start < range.end) {
        let span = outline.explain(record);
        collect(outline, &span, Tint::Frame.of_child(0, &span), &range, &mut out);
    }
    out
}
