# The byte viewer.

bytes-hex = Bytes in hexadecimal. The arrow keys move by a byte.
bytes-empty = This file has no bytes yet.
bytes-hint = Pick any byte or field to see what it means.
bytes-place = { $size } at offset { $offset } ({ $hex })
bytes-place-unpacked = { $size } at offset { $offset } once decompressed
bytes-keys = { $count ->
        [one] 1 key
       *[other] { COUNT($count) } keys
    }
bytes-commands = { $count ->
        [one] 1 command
       *[other] { COUNT($count) } commands
    }
bytes-entries = { $count ->
        [one] 1 entry
       *[other] { COUNT($count) } entries
    }
bytes-version = version { $version }
bytes-cut = unfinished
bytes-checksum-right = CRC-64 ✓
bytes-checksum-wrong = CRC-64 ✗
bytes-checksum-off = not checked
bytes-checksums = stored { $stored }, computed { $computed }
bytes-repeat = { $count } bytes from { $distance } back
bytes-yields = written here
bytes-repeats = copied from here
bytes-download-failed = The browser could not make { $name }. It may be too large.
bytes-cached = only in the page cache
bytes-loader = the loader is here

## Colours

tint-frame = frame
tint-opcode = opcode
tint-key = key
tint-value = value
tint-time = time

## Runs of bits

bits-tag = tag
bits-format = format
bits-number = number
bits-length = length
bits-distance = distance
bits-sign = sign
bits-exponent = exponent
bits-fraction = fraction
bits-name = name
bits-data = text

## Sections

part-metadata = Metadata
    .about = Facts about the server that wrote the file, and any functions or module data. Redis logs a few of them and skips names it does not know.
part-database = Database { $index }
    .about = The keys of one database, in the order of its hash table. Empty databases are not written.
part-commands = Commands
    .about = Writes in the order in which they ran, in the same protocol that clients speak. Loading runs them again. They have no checksum.
part-lines = Manifest
    .about = The files that make up the AOF since Redis 7.0: one base, then the incr files in order.

## The frame of an RDB file

label-header = Header
    .about = Nine characters that say what the file is and which version of the format it uses.
label-magic = Magic
    .about = Every snapshot starts with `REDIS`, or `VALKEY` since Valkey 9. A server refuses anything else.
label-version = RDB version
    .about = The version of the format, not of Redis. A server refuses a version newer than its own.
label-aux = Aux field
    .about = A name and a value that describe the file. It is not a key.
label-aux-opcode = Opcode AUX
    .about = `FA`: a name and a value follow.
label-aux-name = Name
    .about = What this aux field is about.
label-aux-value = Value
    .about = Always a string, though one that spells a number is stored as an integer.
label-select-db = Select database
    .about = The keys that follow belong to this database.
label-select-db-opcode = Opcode SELECTDB
    .about = `FE`: a database's number follows.
label-db-index = Database number
    .about = As in `SELECT`. A server has 16 unless `databases` says otherwise.
label-resize-db = Table sizes
    .about = Lets the loader size its hash tables once, instead of growing them again and again.
label-resize-db-opcode = Opcode RESIZEDB
    .about = `FB`: two counts follow.
label-key-count = Number of keys
    .about = A hint for the size of the main table.
label-expires-count = Keys with a deadline
    .about = A hint for the size of the table of deadlines.
label-end = End and checksum
    .about = Without this, the loader takes the file to be cut short and refuses all of it.
label-end-opcode = Opcode EOF
    .about = `FF`: there are no more keys.
label-checksum = Checksum
    .about = A CRC-64 of every byte before it, so one flipped bit anywhere shows. In a file, zero means `rdbchecksum no`.

## Functions and cluster slots

label-function = Function library
    .about = Code given to `FUNCTION LOAD`. It is saved with the data since Redis 7.0.
label-function-opcode = Opcode FUNCTION
    .about = `F5`: a library's code follows. `F6` is the form that only release candidates of 7.0 used.
label-function-name = Library name
    .about = Released versions take the name from the first line of the code instead.
label-function-engine = Engine
    .about = The language of the code.
label-function-has-description = Has a description
    .about = 1 if a description follows.
label-function-description = Description
    .about = Free text about the library.
label-function-code = Code
    .about = The source text. The loader compiles it again.
label-slot-info = Slot sizes
    .about = A cluster node keeps a table for each slot. This sizes the next one.
label-slot-import = Slot import
    .about = A migration of slots to this Valkey node was under way when it saved.
label-slot-opcode = Opcode SLOT
    .about = `F4`: a slot and its two sizes follow. Valkey's `F3`: a job and its ranges of slots.
label-slot = Slot
    .about = One of a cluster's 16,384 hash slots.
label-slot-job = Job
    .about = The name of the migration.

## One key

label-entry = Key and value
    .about = Any deadline, then a type byte, the key and the value.
label-expiry-opcode = Opcode EXPIRETIME
    .about = The next key has a deadline: in milliseconds after `FC`, in seconds after the older `FD`.
label-expiry-ms = Deadline
    .about = Milliseconds since 1970. It is a moment, not a time to live, so the key goes on ageing while the server is down.
label-expiry-seconds = Deadline in seconds
    .about = Seconds since 1970. Redis has written milliseconds instead since 2.6.
label-usage-opcode = Opcode for eviction
    .about = How much the next key is used: `F8` for LRU, `F9` for LFU, `6B` in Redis Enterprise.
label-idle-seconds = Idle seconds
    .about = Time since the key was last used. Saved under an LRU policy, so that eviction still picks well after a restart.
label-frequency = Use counter
    .about = A logarithmic count of uses, saved under an LFU policy.
label-ram-lru = RAM LRU
    .about = Redis Enterprise's measure of which values to keep in RAM rather than on flash.
label-value-type = Type
    .about = One byte gives both the type and the encoding of the value.
label-key = Key
    .about = The key's name. Any bytes are allowed.
label-value = Value
    .about = The data itself.
label-item-count = Number of items
    .about = How many items follow. A pair counts as one.
label-node-count = Number of nodes
    .about = The value is kept as a chain of small blocks, and each is saved just as it is in memory.
label-node-container = Kind of node
    .about = 2 is a listpack of elements. 1 is a single very large element.
label-element = Element
    .about = One element of the list. They are saved from head to tail.
label-member = Member
    .about = One member. None may come twice.
label-field = Field
    .about = The name of a field.
label-score = Score
    .about = The score of the member before it.
label-field-expiry = Field's deadline
    .about = When this one field expires, in milliseconds since 1970. 0 or -1 means never.
label-field-expiry-offset = Field's deadline, relative
    .about = Milliseconds after the earliest deadline, plus one, which keeps the number short. 0 means never.
label-earliest-expiry = Earliest deadline
    .about = When the first of this hash's fields expires.

## Strings

label-string-length = Length
    .about = How many bytes follow. Nothing marks their end, so they may be any bytes.
label-text = Bytes
    .about = The bytes as they are, with no escaping.
label-lzf-marker = Compressed
    .about = Redis compresses a string of more than 20 bytes if that saves at least 4. The file as a whole is never compressed.
label-compressed-length = Compressed length
    .about = How many bytes the LZF instructions take.
label-original-length = Original length
    .about = How many bytes they must yield.
label-lzf-stream = LZF instructions
    .about = There are only two: copy the next few bytes, or repeat bytes that are already in the output.
label-lzf-literal-count = Literal run
    .about = The next bytes are to be copied as they are.
label-lzf-literal = Literal
    .about = The compressor found no earlier copy of these, so they are stored in full.
label-lzf-back-reference = Back-reference
    .about = These bytes came before, so the file only says where. A copy may overlap itself, which is how a long run takes 3 bytes.
label-expanded = Decompressed
    .about = What the instructions yield. These bytes exist only in memory.

## Compact encodings

label-ziplist = Ziplist
    .about = Small items packed into one block, without pointers. The file holds the very bytes that were in memory, so loading is one copy.
label-listpack = Listpack
    .about = The ziplist's successor. Each entry holds its own size, not its neighbour's, so an edit never ripples through the block.
label-pack-bytes = Total size
    .about = The size of the whole block, this field included.
label-ziplist-tail = Offset of the last entry
    .about = Lets Redis reach the tail without walking the list.
label-pack-count = Number of entries
    .about = A field and its value are two. 65,535 means "too many: count them".
label-previous-length = Size of the previous entry
    .about = For walking backwards. If it has to grow from 1 byte to 5, the next may have to as well: a cascade update.
label-entry-length = Length
    .about = This entry is text, and this many bytes follow.
label-entry-integer = Integer
    .about = Text that spells a whole number is stored as that number, in the smallest form that fits.
label-back-length = Size of this entry
    .about = It comes last, so that the list can be walked backwards.
label-pack-end = End of block
    .about = `FF` starts no entry, so it can mark the end.
label-intset = Intset
    .about = A small set of integers, sorted so that a binary search can find them.
label-intset-width = Width
    .about = Bytes per member: 2, 4 or 8. One large member widens them all, and they never narrow again.
label-intset-count = Number of members
    .about = How many integers follow.
label-zipmap = Zipmap
    .about = How small hashes were packed before Redis 2.6.
label-zipmap-count = Number of fields
    .about = 254 means "too many: count them".
label-zipmap-length = Length
    .about = One byte, or `FE` and four more.
label-slack-length = Slack
    .about = How many unused bytes follow the value.
label-slack = Unused
    .about = Left over from when the value was longer.

## Streams

label-stream-node = Stream node
    .about = A run of entries in one listpack. They share a starting ID and, usually, their field names.
label-master-id = Master ID
    .about = The node's first ID. Its entries store only how far they are from it.
label-live-count = Live entries
    .about = Entries in this node that have not been deleted.
label-deleted-count = Deleted entries
    .about = `XDEL` only flags an entry. Its bytes stay until the whole node goes.
label-field-count = Number of fields
    .about = How many field names follow.
label-master-end = End of the shared names
    .about = A zero, which stops a backward walk.
label-stream-entry = Stream entry
    .about = What one `XADD` added.
label-entry-flags = Flags
    .about = 1: deleted. 2: it has the node's field names, so only its values follow. 3: both.
label-ms-delta = Milliseconds after the master
    .about = Added to the first half of the master ID.
label-seq-delta = Sequence after the master
    .about = Added to the second half of the master ID.
label-part-count = Parts in this entry
    .about = How many listpack entries to go back to reach this entry's flags.
label-stream-length = Stream length
    .about = What `XLEN` answers.
label-last-id = Last ID
    .about = The highest ID ever added. A new one must be higher, even if this one was deleted.
label-first-id = First ID
    .about = The lowest ID still in the stream.
label-max-deleted-id = Highest deleted ID
    .about = Tells whether a group's lag can still be worked out.
label-id-ms = Milliseconds
    .about = The part of an ID before the dash.
label-id-seq = Sequence
    .about = The part of an ID after the dash.
label-entries-added = Entries ever added
    .about = Deleted and trimmed ones included.
label-group-count = Number of groups
    .about = How many consumer groups follow.
label-consumer-group = Consumer group
    .about = How far a group has read, and what it has yet to acknowledge.
label-group-name = Group name
    .about = As given to `XGROUP CREATE`.
label-last-delivered-id = Last delivered ID
    .about = The group's next read starts after this.
label-entries-read = Entries read
    .about = For working out the lag. All ones means unknown.
label-pending-count = Number pending
    .about = Entries that were delivered but not acknowledged with `XACK`.
label-pending-entry = Pending entry
    .about = It can be delivered again, even after a restart.
label-pending-id = Pending ID
    .about = The ID of an entry that awaits `XACK`.
label-delivery-time = Last delivered
    .about = Milliseconds since 1970.
label-delivery-count = Deliveries
    .about = How often it has been delivered.
label-consumer-count = Number of consumers
    .about = How many consumers follow.
label-consumer = Consumer
    .about = One reader in the group, and the pending entries that are its own.
label-consumer-name = Consumer name
    .about = As given to `XREADGROUP`.
label-seen-time = Last seen
    .about = When it last tried to read.
label-active-time = Last active
    .about = When it last got an entry.

## Modules

label-module-aux = Module data
    .about = State that a module keeps outside any key. Only a server with that module can load the file.
label-module-aux-opcode = Opcode MODULE_AUX
    .about = `F7`: a module's own data follows.
label-module-id = Module type
    .about = Names the data type, so that the loader can hand what follows to the right module.
label-module-when = When
    .about = 1 if saved before the keys, 2 if after.
label-module-opcode = Kind of item
    .about = 1 signed, 2 unsigned, 3 float, 4 double, 5 string. This lets a reader step over data that it does not understand.
label-module-value = Module's item
    .about = Only the module knows what it means.
label-module-end = End of module data
    .about = A zero.

## The AOF, its manifest, and the reply to DUMP

label-annotation = Annotation
    .about = The loader skips a line that starts with `#`. `#TS` gives the Unix time, so that the file can be cut back to a moment. Redis 6.2 refuses it.
label-command = Command
    .about = One write, as an array of strings.
label-argument-count = Number of arguments
    .about = `*` and a count, which includes the command's name.
label-argument = Argument
    .about = A length, that many bytes, and a line end.
label-argument-length = Length
    .about = `$` and a count of bytes, not of characters.
label-line-end = Line end
    .about = CR LF. The length has already said where the bytes end, so the loader skips these two without looking.
label-manifest-line = Listed file
    .about = A name, a sequence number and a type: `b` for the base, `i` for incr, `h` for history that is about to be deleted.
label-payload = DUMP payload
    .about = One value as an RDB holds it, without its key, then a version and a checksum. `RESTORE` takes it.
label-payload-version = RDB version
    .about = `RESTORE` refuses a payload that is newer than the server.
label-piece = Offset { $offset } onwards
    .about = There are too many fields to list at once, so they are divided by where they are.
label-trailing = Extra bytes
    .about = The loader stops at the checksum and never reads these.
label-unread = Unreadable
    .about = Reading stopped here. Each field's place depends on the one before, so nothing further can be trusted.

## How the bits of a field are laid out

form-little-endian = Little-endian: the lowest byte comes first, so this reads { $reversed }.
form-float = An IEEE 754 float, stored lowest byte first and shown here highest first.
form-double = An IEEE 754 double, stored lowest byte first and shown here highest first.
form-score-text = Before RDB 8 a score was text, after a byte that gives its length.
form-score-code = In place of a length, 254 stands for infinity and 255 for minus infinity.
form-stream-id = Two 8-byte numbers, highest byte first, so that IDs sort as bytes.
form-module-id = `81` says that 64 bits follow: nine characters of 6 bits each, then a 10-bit version.
form-length6 = The top bits `00` say that the other six are the number: { $value }. Anything below 64 takes one byte.
form-length14 = The top bits `01` say that the number takes 14 bits, highest first: { $value }.
form-length-wide = The top bits `10` say that the number follows, highest byte first: 4 bytes after `80`, 8 after `81`.
form-integer-string = The top bits `11` say "not a length". This format is an integer of { $bits } bits, lowest byte first: { $tail } is { $value }. It takes { $size } bytes, where text would take { $spelled }.
form-lzf-marker = The top bits `11` say "not a length", and format 3 is LZF.
form-lzf-literal-count = The top bits `000` mean a literal run. The other five are its length less one, so it has { $value }.
form-lzf-short-match = The top three bits are the length less 2, and the other 13 the distance less 1.
form-lzf-long-match = The top bits `111` say that the second byte is the length less 9. The 13 bits around it are the distance less 1.
form-previous-short = A size below 254 takes one byte.
form-previous-long = `FE` says that the size follows in four bytes, lowest first.
form-ziplist-immediate = After `1111`, the other four bits are the number plus one. So 0 to 12 need no bytes of their own.
form-ziplist-integer = The top bits `11` mean an integer. This format has { $bits } bits, lowest byte first: { $tail } is { $value }.
form-listpack-integer7 = A top bit of `0` says that the other seven are the number: { $value }.
form-listpack-integer13 = The top bits `110` say that the other 13 are a signed number: { $value }.
form-listpack-integer = After `1111`, this format is an integer of { $bits } bits, lowest byte first: { $tail } is { $value }.
form-listpack-length6 = The top bits `10` mean short text, and the other six are its length: { $value }.
form-listpack-length12 = The top bits `1110` mean text, and the other 12 are its length: { $value }.
form-listpack-length32 = `F0` means long text. Its length follows in four bytes, lowest first.
form-back-length = Seven bits a byte, read from the right. A top bit of `1` says that there is another byte to the left.

## Types of value

type-string = string
    .about = A string: as an integer, compressed, or as it is.
type-list = list
    .about = A list as a count and then each element.
type-set = set
    .about = A set that is a hash table in memory: a count, then the members in no order.
type-zset = sorted set
    .about = A sorted set with its scores as text, as before RDB 8.
type-hash = hash
    .about = A hash that is a hash table in memory: a count, then fields and values.
type-zset2 = sorted set
    .about = A sorted set that is a skiplist in memory. The highest score comes first, so the loader always inserts at the head.
type-module-pre-ga = module, first format
    .about = A module's value with nothing to mark where it ends. Only the module can read past it.
type-module = module
    .about = A value whose type a module defines.
type-hash-zipmap = hash, zipmap
    .about = A small hash in one zipmap, as before Redis 2.6.
type-list-ziplist = list, ziplist
    .about = A small list in one ziplist, as before Redis 3.2.
type-set-intset = set, intset
    .about = A small set of integers in one block.
type-zset-ziplist = sorted set, ziplist
    .about = A small sorted set in one ziplist: member, score, and so on, lowest first.
type-hash-ziplist = hash, ziplist
    .about = A small hash in one ziplist: field, value, and so on.
type-list-quicklist = list, ziplists
    .about = A list as a quicklist: a chain of ziplists.
type-stream = stream
    .about = A stream, as Redis 5.0 to 6.2 save it.
type-hash-listpack = hash, listpack
    .about = A small hash in one listpack: field, value, and so on.
type-zset-listpack = sorted set, listpack
    .about = A small sorted set in one listpack: member, score, and so on, lowest first.
type-list-quicklist2 = list, listpacks
    .about = A list as a quicklist: a chain of listpacks.
type-stream2 = stream
    .about = A stream as Redis 7.0 saves it, with counters for each group's lag.
type-set-listpack = set, listpack
    .about = A small set in one listpack, since Redis 7.2.
type-stream3 = stream
    .about = A stream as saved since Redis 7.2, with the time at which each consumer was last active.
type-hash-ttl-pre-ga = hash, field TTLs
    .about = A hash table whose fields have deadlines, as release candidates of Redis 7.4 saved it.
type-hash-listpack-ttl-pre-ga = hash, field TTLs
    .about = A listpack of field, value and deadline, as release candidates of Redis 7.4 saved it.
type-hash-ttl = hash, field TTLs
    .about = A hash table whose fields have deadlines, since Redis 7.4.
type-hash-listpack-ttl = hash, field TTLs
    .about = A listpack of field, value and deadline, since Redis 7.4.
type-hash-ttl-valkey = hash, field TTLs
    .about = Valkey's hash whose fields have deadlines. Redis uses the same number for a different layout.

## Aux fields, by name

aux-redis-ver = The release that wrote the file.
aux-valkey-ver = The release of Valkey that wrote the file.
aux-redis-bits = Whether that server was built for 32 or 64 bits. The format is the same.
aux-ctime = When saving began, in seconds since 1970. The log gives the file's age from it.
aux-used-mem = The bytes of memory that the server was using: roughly what loading will need.
aux-aof-preamble = 1 if this snapshot is the start of an AOF.
aux-aof-base = 1 if this snapshot is the base of an AOF.
aux-repl-id = The replication history that this data belongs to. With the offset, it lets a replica resume without a full sync.
aux-repl-offset = How far into the replication stream this snapshot is.
aux-repl-stream-db = The database that the replication stream had selected.
aux-lua = A cached Lua script. Redis 7.0 stopped saving these.
