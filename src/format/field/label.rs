//! The names of all the fields in Redis's files. The module that reads a field draws where it lies.

use strum::{EnumIter, IntoStaticStr};

/// What a span of bytes means. Each has a longer description among the page's messages, under `label-` and its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Label {
    // The frame of an RDB file.
    Header,
    Magic,
    Version,
    /// A name and a value that describe the file, such as `redis-ver`.
    Aux,
    AuxOpcode,
    AuxName,
    AuxValue,
    SelectDb,
    SelectDbOpcode,
    DbIndex,
    /// How large to make the tables of a database.
    ResizeDb,
    ResizeDbOpcode,
    KeyCount,
    /// How many keys have a deadline.
    ExpiresCount,
    End,
    EndOpcode,
    Checksum,

    // Functions and cluster slots.
    Function,
    FunctionOpcode,
    FunctionName,
    /// The language of the code.
    FunctionEngine,
    FunctionHasDescription,
    FunctionDescription,
    FunctionCode,
    /// The sizes of one of a cluster's hash slots.
    SlotInfo,
    /// A migration of slots to a Valkey node.
    SlotImport,
    SlotOpcode,
    Slot,
    /// The name of a migration.
    SlotJob,

    // One key.
    /// A key with its value, and any deadline.
    Entry,
    ExpiryOpcode,
    ExpiryMs,
    ExpirySeconds,
    /// Announces how much a key is used, for eviction.
    UsageOpcode,
    IdleSeconds,
    /// The LFU counter.
    Frequency,
    /// Redis Enterprise's measure of which values to keep in RAM.
    RamLru,
    ValueType,
    Key,
    Value,
    ItemCount,
    NodeCount,
    /// Whether a quicklist node is a listpack or one large element.
    NodeContainer,
    /// An item of a list.
    Element,
    /// An item of a set or a sorted set.
    Member,
    /// A name in a hash or a stream entry.
    Field,
    Score,
    FieldExpiry,
    /// A field's deadline, counted from the earliest in its hash.
    FieldExpiryOffset,
    EarliestExpiry,

    // Strings.
    StringLength,
    /// Bytes that stand for themselves.
    Text,
    LzfMarker,
    CompressedLength,
    OriginalLength,
    /// All the instructions of a compressed string.
    LzfStream,
    LzfLiteralCount,
    LzfLiteral,
    LzfBackReference,
    /// Covers the compressed bytes. Its children's ranges count from the start of the decompressed ones.
    Expanded,

    // Compact encodings.
    Ziplist,
    Listpack,
    /// The total size of a ziplist or listpack.
    PackBytes,
    /// The offset of a ziplist's last entry.
    ZiplistTail,
    PackCount,
    /// In a ziplist entry, the size of the entry before it.
    PreviousLength,
    EntryLength,
    EntryInteger,
    /// At the end of a listpack entry, its own size.
    BackLength,
    PackEnd,
    Intset,
    IntsetWidth,
    IntsetCount,
    Zipmap,
    ZipmapCount,
    ZipmapLength,
    SlackLength,
    /// Unused bytes after a value in a zipmap.
    Slack,

    // Streams.
    StreamNode,
    /// The id from which a node's entries count theirs.
    MasterId,
    LiveCount,
    DeletedCount,
    FieldCount,
    /// The zero after a node's shared field names.
    MasterEnd,
    StreamEntry,
    EntryFlags,
    MsDelta,
    SeqDelta,
    /// How many listpack entries a stream entry took, before this one.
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
    /// An entry that was delivered but not acknowledged.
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
    /// A module's data outside any key.
    ModuleAux,
    ModuleAuxOpcode,
    ModuleId,
    /// Whether that data was saved before the keys or after them.
    ModuleWhen,
    ModuleOpcode,
    ModuleValue,
    ModuleEnd,

    // The AOF, its manifest, and the reply to DUMP.
    /// A line of an AOF that starts with `#`.
    Annotation,
    Command,
    ArgumentCount,
    Argument,
    ArgumentLength,
    LineEnd,
    ManifestLine,
    /// The whole reply to DUMP.
    Payload,
    PayloadVersion,

    // Stretches that are not fields of any format.
    /// Part of something with too many fields to list at once.
    Piece,
    /// What follows the checksum of a snapshot. Redis ignores it.
    Trailing,
    /// What follows the last byte that could be read.
    Unread,
}
