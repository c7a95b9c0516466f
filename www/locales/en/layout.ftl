# The file layout figure. bytes.ftl explains each field.

layout-saved-now = RDB, if saved now
layout-description = The layout of { $title }. { $told }
layout-titled = **{ $title }.** { $text }
layout-hint = { $size }. Select a block to look inside.

## Blocks in the books' words, where those differ from a field's label. `.short` is for a narrow block.

block-version = version
block-metadata = metadata
    .short =
        meta-
        data
block-database = database { $index }
    .short = DB { $index }
block-end-opcode = EOF
block-checksum = checksum
    .short =
        check
        sum
block-select-db = select DB
    .short =
        select
        DB
block-resize-db = table sizes
    .short =
        table
        sizes
block-entry = key-value pair
block-preamble = RDB preamble
block-byte = { $offset }
block-piece = from { $offset }
block-aux-opcode = AUX
block-select-db-opcode = SELECTDB
block-resize-db-opcode = RESIZEDB
block-expiry-opcode = opcode
block-previous-length = previous size
block-back-length = own size
block-ziplist-tail = tail offset
block-pack-count = entries
block-pack-end = end

layout-preamble = RDB preamble
    .about = A rewrite put a whole snapshot here. The commands after it are the writes since.
layout-expire-time = Expire time
    .about = Only a key with a deadline has this. It is a moment, not a time to live, so the key goes on ageing while the server is down.
layout-byte = Byte
    .about = Eight bits, written as two hexadecimal digits.
layout-time-left = { $time } after the save
layout-items = { $count ->
        [one] 1 item
       *[other] { COUNT($count) } items
    }
layout-nodes = { $count ->
        [one] 1 node
       *[other] { COUNT($count) } nodes
    }
layout-words = { $count ->
        [one] 1 word
       *[other] { COUNT($count) } words
    }
layout-bytes = { $count ->
        [one] 1 byte
       *[other] { COUNT($count) } bytes
    }

## Folded neighbours

layout-tally = { COUNT($count) } { $noun }
layout-run = They are folded up to save room. Select among them to go on.
layout-from = from { $offset }
layout-noun-keys = { $count ->
        [one] key
       *[other] keys
    }
layout-noun-commands = { $count ->
        [one] command
       *[other] commands
    }
layout-noun-records = records
layout-noun-lines = lines
layout-noun-bytes = bytes
layout-noun-parts = parts

## What a write did

layout-changed = **#{ $write } changed these bytes**, from `{ $bytes }` ({ $meaning }){ $checksum ->
        [yes] , and so the checksum.
       *[no] .
    }
layout-added = **#{ $write } added these { $size }**{ $checksum ->
        [yes] , and so changed the checksum.
       *[no] .
    }
layout-unchanged = **#{ $write }** left these bytes as they were.
layout-removed = **#{ $write } took `{ $key }` out.** A snapshot keeps no trace of it.
layout-wrote = **#{ $write }** wrote this key.
layout-logged = **#{ $write } added this command**, { $size }, at the end of the file.
layout-missing = **#{ $write } is not in this file.**

## The file as a whole

layout-loading = **Loading:** { $read } of { $size } read
layout-cached = The last { $size }: only in the [[page-cache|page cache]]
layout-all-cached = All of it is only in the [[page-cache|page cache]]
layout-stopped = **Reading stopped at offset { $offset }:** { $fault }.
layout-wrong-checksum = **The checksum is wrong.** A byte has changed since the save, and nothing says which.
layout-being-written = **This file is still being written.** So far it ends here.
layout-gone = There is no file of this name.
layout-down = The server is not running, so there is nothing to save.
layout-large = Too large to follow live.
layout-some-keys = { COUNT($shown) } of { COUNT($keys) } keys. SAVE writes all.

## Around the figure

layout-shown = What to show
layout-mode = How to show it
layout-mode-layout = Layout
layout-mode-hex = Hex
layout-keys = Keys
layout-log = Server log
layout-read = Read { $size }
layout-out-of-date = May be out of date: the lab has moved on since this was read.
