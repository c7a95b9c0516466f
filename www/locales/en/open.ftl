# Opening a real RDB or AOF file. The command line prints the English findings and verdicts too.

open-lead = See what every byte of an RDB or AOF file means, or why it will not load. Files are read in your browser and never leave it.
open-drop = Drop files or a folder here
open-drop-detail = RDB 1 to 12, Valkey, AOF, or a whole `appendonlydir`. Up to 1 GiB a file.
open-pick-files = Choose files
open-pick-folder = Choose a folder
open-paste = Paste bytes
open-paste-label = Hex, `xxd` output, the reply to `DUMP`, or the lines of an AOF
open-paste-go = Explain these bytes
open-paste-bad = Line { $line } is not hex, a hex dump or a quoted string.
open-samples = Or try a sample
open-samples-damaged = Or a damaged one
open-reading = Reading { $name }…
open-cancel = Cancel
open-too-large = { $name } is { $size }. The limit is 1 GiB a file.
open-too-many = That is more than { $most } files. Choose the data directory itself.
open-no-memory = The browser has no room for { $name }. `durascope inspect` can read it from the command line.
open-unreadable = The browser could not read { $name }. It may have been moved or changed.
open-no-files = There are no files in that.
open-another = Open another
open-files = Files
open-sound = Sound
open-damaged = Damaged
open-written-by = written by { $server }
open-expiring = { COUNT($count) } with a deadline
open-show = Show the place
open-findings = Diagnosis
open-bytes = Bytes
open-offset = Go to offset
open-offset-hint = Such as 117 or 0x75
open-offset-bad = Give an offset from 0 to { $last }, in decimal or after 0x.
open-search = Find a key
open-search-hint = Find a key: ada or user:*
open-search-none = No key matches.
open-search-busy = Searching…
open-search-more = Only the first { $count } are shown.
open-map = Where the bytes go
open-map-by-type = By type
open-map-by-prefix = By prefix
open-map-rest = everything else
open-largest = Largest
open-releases = Who can load it
open-first-release = RDB { $version } came with { $release }.
open-export = Export
open-export-values = Keys and values, as JSON
open-export-spans = Every field, as JSON
open-export-file = This file
open-export-zip = All files, as a zip
open-export-too-large = That is too much JSON for a browser tab. `durascope inspect` can write it.
open-repair-open = Open the repaired copy
open-repair-download = Download it
open-repair-download-all = Download it with the other files
open-repair-failed = The gzip file is itself damaged, or holds more than 1 GiB.
open-stopped = Reading stopped at offset { $offset }: { $fault }.{ $field ->
        [none] {""}
       *[other] {" "}Expected: { $field }.
    }

## Starting the lab from a file

open-lab = Start the lab from this
open-lab-profile = Simulate
open-lab-as-is = The lab gets the original bytes.
open-lab-converted = This server cannot load the original, so the lab gets a converted copy. Your file is not changed.
open-lab-nothing-lost = Nothing is left out.
open-lab-left-out = These will not be in the lab:
open-lab-more = and { COUNT($count) } more
open-lab-list = Download the full list
open-lab-start = Start the lab
open-lab-textbook = Textbook Redis
why-stream = The lab does not simulate streams.
why-module = Only its module can load this data.
why-field-ttl = Deadlines on a hash's fields came after Redis 7.0.
why-database = The lab has databases 0 to 15.
why-function = The lab does not run Lua.
why-command = The lab cannot run these commands.
why-expired = Past their deadline. The server drops them while loading, as a real one does.
why-damaged = Damaged. At most what comes before the damage is loaded.
why-missing-part = The manifest lists these files, but they were not opened. Redis 7.0 will not start without them.
why-no-manifest = This file is one part of a multi-part AOF. Without its manifest, the lab gets none of the other parts. Open the whole folder.
why-other-file = These were opened too, but the lab starts from one snapshot or one AOF.

## Samples

sample-ziplists = Redis 6.2 snapshot
    .detail = Ten keys: ziplists, an intset, a deadline and LZF.
sample-listpacks = Redis 7.0 snapshot
    .detail = The same keys, in listpacks.
sample-valkey = Valkey 9 snapshot
    .detail = A stream with a consumer group, a field TTL and a function.
sample-hybrid = AOF with a preamble
    .detail = A snapshot, then the commands that came after it.
sample-multi-part = Multi-part AOF
    .detail = A manifest, a base and an incr file.
sample-zero-tail = After a power cut
    .detail = An AOF that ends in zeros.
sample-flipped-bit = One flipped bit
    .detail = It reads perfectly, and only the checksum knows.
sample-line-endings = Saved by an editor
    .detail = An AOF that lost its carriage returns.

## Kinds of file

kind-empty = empty file
kind-rdb = RDB snapshot
kind-aof = AOF
kind-hybrid = AOF with an RDB preamble
kind-manifest = AOF manifest
kind-payload = DUMP payload
kind-unknown = unknown format

## What a server with default settings does

verdict-loads = loads it
verdict-truncates = cuts off the end, then loads it
verdict-needs-databases = needs a higher `databases`
verdict-needs-relaxed-check = needs `rdb-version-check relaxed`
verdict-needs-module = needs the module
verdict-unknown-command = refuses an unknown command
verdict-annotations = refuses `#TS` lines
verdict-multi-part = ignores it and starts empty
verdict-foreign-record = refuses a record in it
verdict-version = refuses this RDB version
verdict-damaged = refuses it

## Repairs

remedy-cut = A copy cut to its first { COUNT($size) } bytes keeps every whole command and transaction, as `redis-check-aof --fix` would.
remedy-undo = The change can be undone: a copy without it reads to its end.
remedy-gunzip = A copy can be decompressed.

## What the reader met

fault-cut-short = the data ends too early
fault-bad-magic = it does not start with REDIS
fault-version = { $number } is not an RDB version
fault-bad-encoding = this byte starts no known encoding
fault-bad-lzf = the compressed bytes do not yield their stated length
fault-bad-ziplist = the ziplist contradicts itself
fault-bad-listpack = the listpack contradicts itself
fault-bad-zipmap = the zipmap contradicts itself
fault-bad-intset = the intset has the wrong size or order
fault-bad-score = a score is not a number
fault-duplicate = a member or field comes twice
fault-unknown-type = { $number } is no known type or opcode
fault-bad-stream = the stream contradicts itself
fault-bad-module = a module's data is malformed
fault-opaque-module = nothing marks where this module's data ends
fault-unsupported = the lab cannot hold this value
fault-checksum = the checksum does not match
fault-bad-command = this is not the protocol of commands
fault-bad-line-end = there is no CR LF here
fault-zeros = only zero bytes follow
fault-too-many-sections = it switches databases more than 100,000 times

## Why a file cannot be read

finding-cut-short = The snapshot is cut short.
    .detail = Most likely a copy was interrupted or the disk was full; a damaged length looks the same. Redis loads none of it. What comes before the cut can still be read and exported.
finding-cut-command = The last command is cut short.
    .detail = This is what a crash or a full disk leaves. With `aof-load-truncated yes`, the default, Redis drops that command and starts.
finding-zero-tail = The file ends in { COUNT($count) } zero bytes.
    .detail = After a power cut, a file can have its new size without its new data. Redis counts zeros as a format error, not as truncation, so `aof-load-truncated` does not help.
finding-bad-checksum = The checksum does not match.
    .detail = The file says { $stored }, but its bytes give { $computed }. Something changed after it was saved, and a checksum cannot say where. Restore a backup: a new checksum would only hide the damage.
finding-line-endings = Its line endings were changed.
    .detail = An editor, Git or a transfer in text mode treated it as text. Redis needs every byte as it was written.
finding-byte-order-mark = It starts with a byte-order mark.
    .detail = An editor put three invisible bytes, EF BB BF, in front.
finding-character-lengths = Lengths were counted in characters, not bytes.
    .detail = Whatever wrote this counted a letter such as é or 京 as one, though it takes several bytes. The file is valid up to offset { $whole }.
finding-text-encoding = It was passed through a text encoding.
    .detail = Something read it as text and saved it again, such as PowerShell's `>`, an editor or a client library that returns strings. Copy the original as binary.
finding-gzip = It is compressed with gzip.
    .detail = Redis does not decompress files. Run `gunzip` on it first.
finding-archive = It is a { $format } archive.
    .detail = Unpack it, then open what is inside.
finding-not-redis = This is not a Redis file.
    .detail = A snapshot starts with `REDIS` and a version, an AOF with `*` and a number, and a manifest with `file`.
finding-length-past-end = A length points past the end of the file.
    .detail = Whole commands follow it, so the length is damaged and the file is not merely cut. Keep a copy before starting Redis: it would cut off everything from offset { $whole }.
finding-garbage-tail = What follows the last command is not a command.
    .detail = Something else wrote to the end of the file, from offset { $whole }.
finding-damaged = The file is damaged.
    .detail = It is valid up to offset { $whole }. Cutting it there would lose all that follows, so no repair is offered.
finding-too-new = RDB { $version } is newer than Durascope knows.
    .detail = It was read as far as it could be. The file itself may well be sound.
finding-opaque-module = It holds a value in the first module format.
    .detail = Only release candidates of Redis 4.0 wrote it, and only the module itself can read past it.

## What is wrong with one that can

finding-unfinished-transaction = The last transaction has no EXEC.
    .detail = The server stopped while writing it. Redis drops everything from the MULTI at offset { $offset }, so that none of it is applied.
finding-tangled-transaction = MULTI and EXEC do not pair up.
    .detail = It goes wrong at offset { $offset }. Writes were probably appended after a transaction that a crash had cut, and Redis may take them to be part of it.
finding-duplicate-key = The key “{ $key }” comes twice.
    .detail = No server writes that, and Redis refuses to load it.
finding-empty-snapshot = The snapshot is empty.
    .detail = Even a snapshot with no keys has a header. Redis refuses a file of zero bytes.
finding-bad-manifest = The manifest is malformed.
    .detail = Redis will not start: { $reason }
finding-missing-part = “{ $name }” is listed, but is not here.
    .detail = Redis will not start without it. If you opened the manifest alone, open its folder.

## Notes

finding-empty = The file is empty.
    .detail = That is a valid AOF with no commands yet. It would not be a valid snapshot.
finding-preamble = Commands start at offset { $offset }.
    .detail = What comes before is a binary snapshot. A server loads both at startup, but `redis-cli --pipe` takes only commands, and fails on `REDIS`.
finding-newer-version = RDB { $version } is newer than Durascope knows.
    .detail = It is read by the rules of the newest version that is known.
finding-no-checksum = The checksum is zero.
    .detail = It was saved with `rdbchecksum no`, so a changed byte would go unnoticed.
finding-trailing = { COUNT($count) } more bytes follow the end.
    .detail = Redis ignores them. A snapshot sent to a replica without touching the disk ends in 40 such bytes.
finding-expired = { $count ->
        [one] 1 key is past its deadline.
       *[other] { COUNT($count) } keys are past their deadlines.
    }
    .detail = Deadlines are absolute times. A primary drops such keys while it loads a snapshot, so an old one can come up empty. Their values are still in the file.
finding-module = It holds data of the module type { $name }.
    .detail = `redis-check-rdb` steps over such data and passes the file, but a server without that module refuses to start.
finding-unknown-command = “{ $name }” is not a command that Durascope knows.
    .detail = It may be a module's, a renamed one or a newer one. A server that does not know it refuses to start.
finding-enterprise = It was saved by Redis Enterprise.
    .detail = Keys carry an opcode, 6B, that Redis and Valkey refuse.
finding-pre-release-function = It holds functions in a pre-release format.
    .detail = Release candidates of Redis 7.0 wrote it, and current releases refuse it.
finding-unlisted = The manifest does not have this file loaded.
    .detail = It is probably left over from a rewrite.
finding-lone-part = This is one part of a multi-part AOF.
    .detail = The data is a base file and the incr files after it, so this file may hold only some of it. Open the whole folder, with a manifest that can be read.
finding-skipped = Not a Redis data file.
    .detail = It was skipped.
