//! The colours of blocks and bytes. A span has its parent's colour unless its label calls for another.

use std::ops::Range;

use crate::inspect::{Label, Outline, Span};

/// Where a command's name is among its spans: `*3`, then `SET`, the key and the value.
const COMMAND_NAME_PLACE: usize = 1;
/// Where a command's first argument is, which is usually its key.
const COMMAND_KEY_PLACE: usize = 2;

/// The colour that a byte gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Tint {
    /// What surrounds the data, such as the header and the checksum.
    Frame,
    /// What says which sort of record follows: an opcode, a type byte or a command's name.
    Opcode,
    /// A key's name.
    Key,
    /// A key's value, or a command's later arguments.
    Value,
    /// A deadline or a timestamp.
    Time,
    /// What follows the last byte that could be read.
    Unread,
}

/// The bytes of one leaf, which are drawn alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// Where they are in the file.
    pub range: Range<usize>,
    /// Their colour.
    pub tint: Tint,
    /// Whether they are a length, a marker or a line end, rather than data.
    pub overhead: bool,
}

impl Tint {
    /// The tint of `child`, which is at `place` in a span that has this tint.
    pub(super) fn of_child(self, place: usize, child: &Span) -> Tint {
        use Label::*;
        match child.label {
            // In a piece of a long command, which is tinted as a value, places do not count from the command's start.
            Argument if place == COMMAND_NAME_PLACE && self == Tint::Frame => Tint::Opcode,
            Argument if place == COMMAND_KEY_PLACE && self == Tint::Frame => Tint::Key,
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

/// The leaves that overlap `range` of the file, in order.
pub fn patches(outline: &Outline, range: Range<usize>) -> Vec<Patch> {
    let mut patches = Vec::new();
    let Some(first_record) = outline.record_at(range.start) else { return patches };
    for record in first_record..outline.records() {
        if outline.range(record).start >= range.end {
            break;
        }
        let span = outline.explain(record);
        let tint = Tint::Frame.of_child(0, &span);
        add_patches(outline, &span, tint, &range, &mut patches);
    }
    patches
}

/// Adds the leaves at or below `span` that overlap `wanted`.
fn add_patches(outline: &Outline, span: &Span, tint: Tint, wanted: &Range<usize>, patches: &mut Vec<Patch>) {
    if span.is_leaf() {
        // A leaf that lies across two pieces is in both.
        let is_repeat = patches.last().is_some_and(|last| last.range == span.range);
        if !is_repeat {
            patches.push(Patch { range: span.range.clone(), tint, overhead: is_overhead(span.label) });
        }
        return;
    }
    for (place, child) in outline.children(span).iter().enumerate() {
        let overlaps = child.range.start < wanted.end && wanted.start < child.range.end;
        // An expansion's bytes are coloured through its sibling, the LZF stream.
        if overlaps && child.label != Label::Expanded {
            let overlap = child.range.start.max(wanted.start)..child.range.end.min(wanted.end);
            add_patches(outline, child, tint.of_child(place, child), &overlap, patches);
        }
    }
}

pub(super) fn is_overhead(label: Label) -> bool {
    use Label::*;
    let in_string = matches!(label, StringLength | LzfMarker | CompressedLength | OriginalLength | LzfLiteralCount);
    let in_collection = matches!(label, ItemCount | NodeCount | NodeContainer | ModuleOpcode);
    let in_pack = matches!(label, PackBytes | PackCount | PackEnd | ZiplistTail | IntsetWidth | IntsetCount);
    let in_pack_entry = matches!(label, EntryLength | PreviousLength | BackLength);
    let in_command = matches!(label, ArgumentCount | ArgumentLength | LineEnd);
    in_string || in_collection || in_pack || in_pack_entry || in_command
}
