# The sentences of a trail. Each is inside a button, so none has a term of the glossary.

trail-meanwhile = Meanwhile

## Events, in short. One that is not here is told by its message in engine.ftl.

trail-execute = Changed the data in memory
trail-page-fault = { $pages ->
        [1] **The kernel copied a shared page,** so the child keeps the old data.
       *[other] **The kernel copied { COUNT($pages) } shared pages,** so the child keeps the old data.
    }
    .huge = **The kernel copied { $bytes } of huge pages,** so the child keeps the old data.
trail-grow = **The value outgrew its block, so { $moved_bytes } moved while every client waited.** { $forked ->
        [yes] The child keeps the old pages, so that memory is needed twice.
       *[no] The old pages are free again.
    }
    .unmoved = **It filled { $bytes } of new pages while every client waited.**
trail-feed = { $to ->
        [both] Added to `aof_buf` and to the rewrite buffer
        [rewrite-buf] Added to the rewrite buffer, as there is no AOF yet
       *[aof-buf] Added to `aof_buf`, still in memory
    }
trail-postpone = Kept in `aof_buf`: the disk is still busy with the last fsync
trail-write-stall = **`write()` is stuck for { $wait } in all, and every client with it.** { $behind ->
        [fsync] The disk has not finished the last fsync.
       *[writeback] The kernel is writing this file to the disk.
    }
trail-create = Later writes go to a new file of the log (incr)
trail-fork = Forked a child, a copy of the Redis process, to { $job ->
        [rdb] save a snapshot of the data
       *[aof] rewrite the log of all writes (AOF) without its repeats
    }
trail-save-keys = { $lane ->
        [child] The child, a copy of Redis, saves the keys as they were when it began
       *[other] Wrote { COUNT($done) } of { COUNT($total) } keys to a new file, while every client waited
    }
trail-fsync = Waited while fsync took the file to the disk
trail-rename = The new file became `{ $file }`
trail-save-point = The rule `save { $seconds } { $changes }` is met: enough time, and enough changes. Redis starts a snapshot of all its data.
trail-reap = { $ok ->
        [yes] Redis noticed that the child had finished
       *[no] Redis noticed that the child had failed
    }
trail-hand-off = Added the rest of the rewrite buffer ({ $bytes }) to the new file
trail-kill = **The process is dead.** Its memory is gone, but the page cache is not.
trail-power-cut = **The power is off.** Memory and the page cache are gone. Only the disk is left.
trail-start = Redis started, with empty memory
trail-load-keys = Loaded { COUNT($loaded) } { $loaded ->
        [1] key
       *[other] keys
    } from the snapshot{ $expired ->
        [0] {""}
       *[other] , and dropped { COUNT($expired) } that had expired
    }
trail-load-tail = The rest of the file is commands
trail-replay = Replayed the log: { COUNT($count) } { $count ->
        [1] command
       *[other] commands
    } in all

## What an event means for a line

fact-written = `write()` gave it to the page cache, which is still RAM
fact-in-new-file = A new file has #{ $write }, but so far only in the page cache
fact-reply-waits = **The reply has to wait** until fsync has taken #{ $write } to the disk.
fact-synced = fsync took #{ $write } to the disk. It is safe.
fact-written-back = The kernel took #{ $write } to the disk. It is safe.
fact-committed = The new file is on the disk, and #{ $write } with it. It is safe.
fact-answered-in-memory = **The client has its { $is_ok ->
        [yes] OK
       *[no] reply
    }, but #{ $write } is only in memory.** Any crash now would lose it.
fact-answered-in-cache = **The client has its { $is_ok ->
        [yes] OK
       *[no] reply
    }, but #{ $write } is not on the disk.** A power cut now would lose it.
fact-answered-on-disk = Only now, after { $wait }, does the client get its { $is_ok ->
        [yes] OK
       *[no] reply
    }
fact-answered-late = The client waited { $wait } for its reply
fact-lost = **#{ $write } is lost.** The crash came before it reached the disk.
fact-swapped = **The new log (AOF) took the place of the old one,** in one rename.

## What a write still waits for

awaits-write = Next: `write()`, when the disk allows it
awaits-fsync = Next: fsync takes it to the disk
awaits-kernel = Next: the kernel takes it to the disk, within 30 s
awaits-snapshot = Next: only a snapshot can save it
