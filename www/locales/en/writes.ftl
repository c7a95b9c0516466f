# The write path and the rewrite. An attribute called `short` says the same in less room.

## A write's chip

chip-label = #{ $write } { $command }: { $place ->
        [memory] in memory only
        [page-cache] in the page cache
        [disk] on the disk
        [lost] lost in a crash
       *[spare] a copy for the new AOF
    }{ $told ->
        [yes] , though the client was told that it succeeded
       *[no] {""}
    }

## What a write's place means for its client

callout-reply = reply
    .ok = OK
callout-sent = { $reply ->
        [OK] OK sent
       *[other] Answered
    }
callout-others = { $others ->
        [0] {""}
       *[other] {" "}and { COUNT($others) } more
    }
callout-only-in-memory = **The client has its { $reply }.**
    Any crash would lose #{ $write }{ callout-others }.
    .short = **{ callout-sent },** but only in memory
callout-not-on-disk = **The client has its { $reply }.**
    A power cut would lose #{ $write }{ callout-others }.
    .short = **{ callout-sent },** but not on the disk
callout-reply-waits = **The client has no { $reply } yet.**
    It waits for #{ $write } to reach the disk.
    .short = **The { $reply } waits** for the disk
callout-stuck = **write() waits { COUNT($seconds) } s more** for { $behind ->
        [fsync] the fsync
       *[writeback] the writeback
    }{ $commands ->
        [0] , and every client with it.
        [one] ; 1 command waits for it.
       *[other] ; { COUNT($commands) } commands wait for it.
    }
    .short = **Stuck { COUNT($seconds) } s more.** { $commands ->
            [0] Every client waits.
            [one] 1 command waits.
           *[other] { COUNT($commands) } commands wait.
        }
callout-safe = **#{ $write } is safe** from any crash.
    .short = **#{ $write } is safe**
callout-safe-first = **#{ $write } is safe.** Only now does the client get its { $reply }.
    .short = **Safe,** and only then the { $reply }
callout-lost = { $count ->
        [1] **{ $ending } lost #{ $write }.**
            { $answered ->
                [0] It had not been answered.
               *[other] The client believes it is saved.
            }
       *[other] **{ $ending } lost { COUNT($count) } writes.**
            { COUNT($answered) } had been answered.
    }
    .short = { $count ->
            [1] **#{ $write } is lost**
           *[other] **{ COUNT($count) } writes are lost**
        }

## The three bands, and the arrows between them

write-path-title = The path of a write
write-path-about = A write goes from Redis’s memory to the page cache, and from there to the disk.
band-memory = Redis’s memory
    .fate = lost if the process dies
    .short-fate = lost in any crash
band-page-cache = [[page-cache|Page cache]]
    .fate = survives a kill, lost in a power cut
    .short-fate = lost in a power cut
band-disk = Disk
    .fate = survives a power cut
    .short-fate = survives both
flow-write = write()
    .short = write()
flow-write-postponed = write() is put off
    .short = put off
flow-write-failing = write() fails
    .short = fails
flow-write-stalled = write() is stuck
    .short = stuck
flow-fsync = [[fsync|fsync()]]
    .short = [[fsync|fsync()]]
flow-fsync-everysec = [[fsync|fsync()]] once a second
    .short = [[fsync|fsync()]]
flow-fsync-always = [[fsync|fsync()]] before each reply
    .short = [[fsync|fsync()]]
flow-fsync-soon = [[fsync|fsync()]] in { $seconds } s
    .short = in { $seconds } s
flow-fsync-running = [[fsync|fsync()]] runs, { $seconds } s to go
    .short = [[fsync|fsync()]] runs
flow-fsync-ending = [[fsync|fsync()]] is running
    .short = [[fsync|fsync()]] runs
flow-fsync-suspended = no [[fsync|fsync()]] while a child lives
    .short = no [[fsync|fsync()]]
flow-writeback = no [[fsync|fsync()]]: left to the kernel
    .short = no [[fsync|fsync()]]
flow-writeback-soon = no fsync(): [[writeback|writeback]] in { $seconds } s
    .short = [[writeback|writeback]] in { $seconds } s
flow-at-end = added at the end
    .short = at the end
flow-hand-off = handed off
    .short = handed off

## aof_buf

buffer-empty = empty
aof-buf-about = aof_buf holds the writes that have run and are not yet in a file.
aof-buf-normal = Each write passes through here on its way to the file.
aof-buf-coming = #{ $write } has changed the data. It comes here next.
aof-buf-left = #{ $write } has just left, by write().
aof-buf-down = Redis is not running. Its memory is gone.
aof-buf-loading = Nothing is logged while the data is being loaded.
aof-buf-off = The AOF is off, so nothing is logged.
    .short = off
aof-buf-unlogged = In no file
aof-buf-first-rewrite = The AOF protects nothing until its first rewrite ends.
aof-buf-postponed = An fsync is still running.
    .short = held back
aof-buf-failing = Retried each second.
    .short = disk full
aof-buf-stalled = The disk is busy.

## Files

cache-empty = Nothing is waiting for the disk.
disk-empty = No files yet. SAVE, BGSAVE or turning on the AOF makes one.
disk-not-yet = No file would survive a power cut yet.
disk-download-all = Download all
disk-free = { $size } free
disk-unwritable = no new files
disk-slow = fsync takes { $time }
disk-bandwidth = { $size }/s
disk-fsync-errors = fsyncs fail
disk-no-stalls = write never waits
file-open = Show the bytes of { $name }
file-download = Download { $name }
file-childs = Child’s { $job ->
        [aof] new log
        [base] new snapshot
       *[rdb] snapshot
    }
    .by = { $progress }, by a copy of Redis (the child)
    .why = { $progress }. A copy of Redis (the child) { $job ->
            [aof] writes each key once, to rid the log (AOF) of repeats.
            [base] writes it, to replace the old part of the log (AOF).
           *[rdb] saves the data as it was when the copy was made.
        }
file-filling = { file-filling.short }{ $skipped ->
        [0] {""}
       *[other] ; { COUNT($skipped) } expired, left out
    }
    .short = { $total ->
            [0] no keys
            [one] { COUNT($done) } of 1 key
           *[other] { COUNT($done) } of { COUNT($total) } keys
        }
file-buffering = { $progress }, still buffered
file-ballast = { $written } of { $total } written, { $sent } sent to the disk
    .short = { $written } of { $total } written
file-syncing = on its way to the disk
    .short = syncing
file-writeback = unsynced; writeback in { $seconds } s
    .short = unsynced
file-name-pending = its name is not on the disk yet
    .short = name not synced
file-age = { $age } old
file-behind = { $writes ->
        [0] up to date
        [one] 1 write behind
       *[other] { COUNT($writes) } writes behind
    }
file-lacks = lacks #{ $write }
    .two = lacks #{ $first } and #{ $second }
file-lacks-unlogged = lacks the keys of DEBUG POPULATE
file-other-data = not this server’s data
file-changed = changed from outside
file-replaced = the old file, which a power cut brings back
    .short = the old file
file-tried = a restart tries this
file-loaded = a restart loads this

## The rewrite: what is going on

rewrite-title = [[rewrite|Log (AOF) rewrite]]
    .purpose = drops repeated writes
    .why = A rewrite rids the log of repeated writes. { $sentence }
rewrite-step =
    .fork = fork a copy
    .child = write new { $makes ->
            [base] snapshot
           *[log] log
        }
    .hand-off = catch up
    .swap = swap
rewrite-down = Redis is not running. A rewrite does not outlive it.
    .short = Redis is not running.
rewrite-idle = The log keeps every write, so it only grows. `BGREWRITEAOF` remakes it with each key once.
    .short = `BGREWRITEAOF` replaces the log.
rewrite-scheduled = A rewrite is wanted. It starts when serverCron finds no other child at work.
    .short = A rewrite is waiting to start.
rewrite-forked = Redis made a copy of its process (it forked a child), which sees the data as it is right now.
    .short = Redis forked a copy of itself.
rewrite-writing = A copy of Redis (the child) writes each key once. { $way ->
        [buffer] New writes go to **both** the old log and a buffer.
        [pipe] New writes go to **both** the old log and the child.
        [manifest] Later writes go to **a file of their own** (incr).
       *[none] With the AOF off, nothing logs new writes.
    }
    .short = New writes { $way ->
            [buffer] enter **both** buffers.
            [pipe] enter **both** buffers.
            [manifest] go to **a new file**.
           *[none] are not logged.
        }
rewrite-written = The copy of Redis (the child) has finished. Redis has yet to put its file in place.
    .short = The child has finished.
rewrite-handed-off = { $bytes ->
        [0] The rewrite buffer had nothing left to add: the new log has every write.
       *[other] **Redis added the rewrite buffer** ({ $size }) to the new log, which now has every write.
    }
    .short = Redis added { $size } to the new log.
rewrite-swapped = **Log replaced:** { $old } → { $new }. { $shrank ->
        [yes] It holds the data, without the history.
       *[no] It lists keys one by one, and had few repeats to drop.
    }
    .short = Log replaced:
        { $old } → { $new }
rewrite-first = The rewrite made the first log, of { $new }.
    .short = Last rewrite: { $new }
rewrite-failed = **The rewrite failed.** The old log was never touched, and goes on.
    .short = The last rewrite failed.

## The rewrite: its cards

rewrite-each-write = each write
rewrite-buffer = [[rewrite-buffer|Rewrite buffer]]
    .purpose = Keeps the writes made during `BGREWRITEAOF`.
    .unused = Not in use.
    .waiting = Write something now.
    .keeping = Kept for the new log:
    .drained = Sent on to the pipe.
    .asked = The child asks to stop.
    .agreed = The rest stays here.
    .handed-off = Added to the new log.
rewrite-pipe = pipe
rewrite-child = child
rewrite-manifest = [[manifest|Manifest]]
    .plain = File list ([[manifest|manifest]])
    .purpose = Lists the log’s files.
    .types = Together, these files are the log (AOF).
    .none = There is no log, so it lists no files.
    .running = These files are the log. The new snapshot will replace all but the last.
    .running-short = The last one will stay.
    .role = { $role ->
            [base] snapshot
            [open] later writes
            [history] replaced
           *[closed] old writes
        }
rewrite-log = { $age ->
        [old] Old log
        [new] New log
       *[only] The log
    }
    .parts = { $age ->
            [old] Old files
            [new] New snapshot
           *[only] Snapshot
        }
    .in-use = **in use**
    .growing = **in use**, and growing
    .gone = deleted
rewrite-no-log = No log
rewrite-no-incr = No incr file
rewrite-incr = Later writes
    .since = { $file }, since { $since ->
            [fork] the rewrite began
           *[base] the snapshot
        }
    .kept = { $file }, kept
rewrite-new = not begun
    .would = would hold { $keys ->
            [one] 1 key
           *[other] { COUNT($keys) } keys
        }
    .as-forked = { $progress }, as at the start
    .failed = thrown away
