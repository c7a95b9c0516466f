//! The vocabulary of a span: what a field means ([`Label`]) and how its bits are laid out ([`Form`]).
//! The page words both; their kebab-case names are the keys of its messages.

use strum::{EnumIter, IntoStaticStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Label {
    // The frame of an RDB file.
    Header,
    Magic,
    Version,
    Aux,
    AuxOpcode,
    AuxName,
    AuxValue,
    SelectDb,
    SelectDbOpcode,
    DbIndex,
    ResizeDb,
    ResizeDbOpcode,
    KeyCount,
    ExpiresCount,
    End,
    EndOpcode,
    Checksum,
    // Functions and cluster slots.
    Function,
    FunctionOpcode,
    FunctionName,
    FunctionEngine,
    FunctionHasDescription,
    FunctionDescription,
    FunctionCode,
    SlotInfo,
    SlotImport,
    SlotOpcode,
    Slot,
    SlotJob,
    // One key.
    Entry,
    ExpiryOpcode,
    ExpiryMs,
    ExpirySeconds,
    UsageOpcode,
    IdleSeconds,
    Frequency,
    RamLru,
    ValueType,
    Key,
    Value,
    ItemCount,
    NodeCount,
    NodeContainer,
    Element,
    Member,
    Field,
    Score,
    FieldExpiry,
    FieldExpiryOffset,
    EarliestExpiry,
    // Strings.
    StringLength,
    Text,
    LzfMarker,
    CompressedLength,
    OriginalLength,
    LzfStream,
    LzfLiteralCount,
    LzfLiteral,
    LzfBackReference,
    /// Covers the compressed bytes. Its children's ranges count from the start of the decompressed ones.
    Expanded,
    // Compact encodings.
    Ziplist,
    Listpack,
    PackBytes,
    ZiplistTail,
    PackCount,
    PreviousLength,
    EntryLength,
    EntryInteger,
    BackLength,
    PackEnd,
    Intset,
    IntsetWidth,
    IntsetCount,
    Zipmap,
    ZipmapCount,
    ZipmapLength,
    SlackLength,
    Slack,
    // Streams.
    StreamNode,
    MasterId,
    LiveCount,
    DeletedCount,
    FieldCount,
    MasterEnd,
    StreamEntry,
    EntryFlags,
    MsDelta,
    SeqDelta,
    PartCount,
    StreamLength,
    LastId,
    FirstId,
    MaxDeletedId,
    IdMs,
    IdSeq,
    EntriesAdded,
    GroupCount,
    ConsumerGroup,
    GroupName,
    LastDeliveredId,
    EntriesRead,
    PendingCount,
    PendingEntry,
    PendingId,
    DeliveryTime,
    DeliveryCount,
    ConsumerCount,
    Consumer,
    ConsumerName,
    SeenTime,
    ActiveTime,
    // Modules.
    ModuleAux,
    ModuleAuxOpcode,
    ModuleId,
    ModuleWhen,
    ModuleOpcode,
    ModuleValue,
    ModuleEnd,
    // The AOF, its manifest, and the reply to DUMP.
    Annotation,
    Command,
    ArgumentCount,
    Argument,
    ArgumentLength,
    LineEnd,
    ManifestLine,
    Payload,
    PayloadVersion,
    /// Part of something with too many fields to list at once.
    Piece,
    /// What follows the checksum of a snapshot. Redis ignores it.
    Trailing,
    /// What follows the last byte that could be read.
    Unread,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Form {
    /// Not a leaf: the children have the forms.
    Group,
    Raw,
    Byte,
    Ascii,
    LittleEndian,
    Float,
    Double,
    ScoreText,
    ScoreCode,
    StreamId,
    ModuleId,
    Length6,
    Length14,
    LengthWide,
    IntegerString,
    LzfMarker,
    LzfLiteralCount,
    LzfShortMatch,
    LzfLongMatch,
    PreviousShort,
    PreviousLong,
    ZiplistImmediate,
    ZiplistInteger,
    ListpackInteger7,
    ListpackInteger13,
    ListpackInteger,
    ListpackLength6,
    ListpackLength12,
    ListpackLength32,
    BackLength,
}

/// What a run of bits within a field is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum BitRole {
    Tag,
    Format,
    Number,
    Length,
    Distance,
    Sign,
    Exponent,
    Fraction,
    Name,
    Data,
}

/// Bits shown at most: the widest numeric field is a tag and 8 bytes.
const MAX_BYTES: usize = 9;

impl Form {
    /// Splits a field's bytes into runs of binary digits, each with its role. Text has none.
    pub fn bits(self, bytes: &[u8]) -> Vec<(BitRole, String)> {
        use BitRole::*;
        let (head, rest): (&[(BitRole, usize)], BitRole) = match self {
            Form::Group | Form::Raw | Form::Ascii | Form::StreamId => return Vec::new(),
            Form::ScoreText => (&[(Length, 8)], Data),
            Form::ModuleId => (&[(Tag, 8), (Name, 54)], Number),
            Form::Float => (&[(Sign, 1), (Exponent, 8)], Fraction),

            Form::Byte | Form::ScoreCode | Form::LittleEndian | Form::PreviousShort => (&[], Number),
            Form::Double => (&[(Sign, 1), (Exponent, 11)], Fraction),
            Form::Length6 | Form::Length14 => (&[(Tag, 2)], Number),
            Form::LengthWide | Form::IntegerString | Form::LzfMarker | Form::ZiplistInteger => {
                (&[(Tag, 2), (Format, 6)], Number)
            }
            Form::LzfLiteralCount => (&[(Tag, 3)], Length),
            Form::LzfShortMatch => (&[(Length, 3)], Distance),
            Form::LzfLongMatch => (&[(Tag, 3), (Distance, 5), (Length, 8)], Distance),
            Form::PreviousLong => (&[(Tag, 8)], Number),
            Form::ZiplistImmediate | Form::ListpackLength12 => (&[(Tag, 4)], Number),
            Form::ListpackInteger7 | Form::BackLength => (&[(Tag, 1)], Number),
            Form::ListpackLength6 => (&[(Tag, 2)], Number),
            Form::ListpackInteger13 => (&[(Tag, 3)], Number),
            Form::ListpackInteger | Form::ListpackLength32 => (&[(Tag, 4), (Format, 4)], Number),
        };
        let mut bytes = bytes[..bytes.len().min(MAX_BYTES)].to_vec();
        if matches!(self, Form::Float | Form::Double) {
            bytes.reverse(); // the parts of a float are contiguous only high byte first
        }
        let digits: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
        let mut runs = Vec::new();
        let mut at = 0;
        for &(role, count) in head.iter().chain(&[(rest, digits.len())]) {
            let end = digits.len().min(at + count);
            let mut run = String::new();
            for (i, digit) in digits[at..end].char_indices() {
                if i > 0 && (at + i) % 8 == 0 {
                    run.push(' ');
                }
                run.push(digit);
            }
            if !run.is_empty() {
                runs.push((role, run));
            }
            at = end;
        }
        runs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_string_splits_into_tag_format_and_number() {
        let runs = Form::IntegerString.bits(&[0xC1, 0x2C, 0x01]);
        let expected = [(BitRole::Tag, "11"), (BitRole::Format, "000001"), (BitRole::Number, "00101100 00000001")];
        assert_eq!(runs, expected.map(|(role, bits)| (role, bits.to_owned())));
    }
}
