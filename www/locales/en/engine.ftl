# What the engine reports: events, and the reasons of its timers.

## Events

event-on-replica = On the replica: { $text }
event-execute = { $write ->
        [0] `{ $command }` ran. It changed no data, so there is nothing to log.
       *[other] **#{ $write }** `{ $command }` changed memory. Redis runs a command first and logs it afterwards.
    }
event-reject = `{ $command }` was turned away before it could run. Nothing changed.
event-queue = `{ $command }` joined the transaction. It runs at EXEC.
event-page-fault = { $write ->
        [0] The server
       *[other] **#{ $write }**
    } stored to a page it shares with the child, so the kernel { $pages ->
        [1] copied page { $page }
       *[other] copied { COUNT($pages) } pages
    } ({ $bytes }). The parent gets the copy; the child keeps the original.
    .huge = { $write ->
            [0] The server
           *[other] **#{ $write }**
        } stored to memory it shares with the child, so the kernel copied { $pages ->
            [1] a whole huge page
           *[other] { COUNT($pages) } whole huge pages
        } ({ $bytes }). The parent gets the copy; the child keeps the original.
event-feed = { $write ->
        [0] The deletion
       *[other] **#{ $write }**
    } went to { $to ->
        [both] `aof_buf` and, because a rewrite is running, to the rewrite buffer too
        [rewrite-buf] the rewrite buffer only, as there is no AOF yet
       *[aof-buf] `aof_buf`
    }: { $bytes } of [[resp|RESP]], still only in memory.
event-reply = { $count ->
        [1] The reply
       *[other] { COUNT($count) } replies
    } went out, { $wait } after the command arrived.
event-busy = The main thread is busy with a DEBUG command, and every client waits.
event-create = `{ $file }` was created.
event-write = { $bytes } went to `{ $file }`, but only as far as the kernel’s [[page-cache|page cache]]: safe from a kill, not from a power cut.
event-io-error = `{ $file }` could not be changed: { $error }.
event-fsync = { $lane ->
        [main] The main thread, and so every client, waits
        [child] The child waits
       *[other] The background thread waits
    } while { $disk_bytes } of `{ $file }` go to the disk.
event-fsync-directory = The directory `{ $file }` is synced, so that the rename survives a power cut.
event-synced = The [[fsync]] is over: { $disk_bytes } more of `{ $file }` are on the disk, and would survive a power cut.
event-writeback = { $requested ->
        [yes] As the save asked, the kernel wrote { $disk_bytes } of `{ $file }` to the disk.
       *[no] After 30 s the kernel wrote { $disk_bytes } of `{ $file }` to the disk by itself.
    }
event-sync-file-range = The save sends { $disk_bytes } of `{ $file }` on to the disk, so that its last fsync will be short.
event-write-stall = { $lane ->
        [child] The child’s `write` is stuck
       *[other] The main thread’s `write` is stuck, and every client with it,
    } for { $wait }: { $behind ->
        [fsync] an fsync of `{ $file }` is still running.
       *[writeback] the kernel is writing `{ $file }` back to the disk.
    }
event-write-ballast = The save wrote { $bytes } more of the data set that `.memory dataset` stands for.
event-fsync-error = The fsync of `{ $file }` failed: { $error }. Nothing more of it is on the disk.
event-grow = The value no longer fitted its block, so { $moved_bytes } moved while every client waited, and { $bytes } of new pages came into use. { $forked ->
        [yes] The child keeps the old pages, so that memory is needed twice.
       *[no] The old pages are free again.
    }
    .unmoved = The command filled { $bytes } of new pages while every client waited. The first store to each is a [[page-fault|page fault]].
event-terminate = Redis was sent SIGTERM. It has { $wait } to save and exit before it is killed.
event-journal-commit = The file system committed its journal: new and changed file names now survive a power cut.
event-rename = `{ $from }` became `{ $file }` in one atomic step, so that name never leads to half a file.
event-unlink = `{ $file }` was deleted.
event-postpone = The last fsync is still running, so { $bytes } stay in `aof_buf` for up to 2 s. The replies go out anyway: now even a kill loses writes.
event-delayed-fsync = Two seconds have passed and the fsync is still running. Redis writes anyway, and `aof_delayed_fsync` is now { $count }.
event-skip-fsync = No fsync: a child is running and `no-appendfsync-on-rewrite` is on.
event-save-point = The [[save-point|save point]] `save { $seconds } { $changes }` is met, so the cron starts a BGSAVE.
event-auto-rewrite = The AOF has grown by { COUNT($growth) }% since the last rewrite, so the cron starts another.
event-lazy-expire = The lookup found `{ $key }` { $count ->
        [1] past its deadline
       *[other] and others past their deadlines
    }. It is deleted now, and a DEL is logged.
event-active-expire = The cron sampled keys with deadlines and deleted { $count ->
        [1] `{ $key }`
       *[other] { COUNT($count) } of them
    }. A DEL is logged for each.
event-fork = Child { $pid } was [[fork|forked]] to { $job ->
        [rdb] write a snapshot
       *[aof] rewrite the AOF
    }. Only the page table was copied: both now share the same { COUNT($pages) } pages.
event-fork-refused = The kernel refused the fork: with strict overcommit (mode 2, or an old kernel) it will not promise a second copy of the memory.
event-save-keys = { $lane ->
        [child] The child, reading memory as it was at the fork,
       *[other] The main thread, serving nobody meanwhile,
    } { $skipped ->
        [0] has saved { COUNT($done) } of { COUNT($total) } keys
       *[other] has gone through { COUNT($done) } of { COUNT($total) } keys, and left out { COUNT($skipped) } that had expired
    }.
event-child-exit = Child { $pid } { $ok ->
        [yes] finished and exited
       *[no] failed and exited
    }. The parent will not know until its next cron tick.
event-child-killed = { $oom ->
        [yes] Memory ran out, and the kernel killed child { $pid }. A real one might have chosen the parent
       *[no] Child { $pid } was killed
    }. The old file is untouched.
event-reap = The cron found that the child has { $job ->
        [rdb] ended its snapshot
       *[aof] ended its rewrite
    }, { $ok ->
        [yes] with success. Only now does the parent act on it.
       *[no] without success.
    }
event-pipe-write = The parent moved { $bytes } from the rewrite buffer into the pipe to the child.
event-pipe-read = The child took { $bytes } of new writes out of the pipe.
event-ask-stop = The child has saved every key and caught up with the pipe. It sends `!`: stop sending.
event-agree-stop = The parent answers `!`. From now on writes stay in its rewrite buffer.
event-hand-off = The parent appended what was left in the rewrite buffer ({ $bytes }) to the new file. No command runs until the file is in place.
event-start = Redis starts as process { $pid }, with empty memory, and reads redis.conf.
event-choose = { $choice ->
        [aof] `appendonly` is yes, so it loads `{ $file }` and never opens the snapshot.
        [rdb] `appendonly` is no, so it loads `{ $file }` and ignores any AOF.
        [rdb-ignored] `appendonly` is yes but there is no `{ $file }`. It starts **empty**, although a snapshot is right there.
       *[other] There is no `{ $file }`, so it starts empty.
    }
event-load-keys = Read `{ $key }` from the snapshot. Keys loaded: { COUNT($loaded) }{ $expired ->
        [0] .
       *[other] , and { COUNT($expired) } dropped as already expired.
    }
event-load-tail = The [[preamble]] ends at offset { COUNT($offset) }. The rest of the file is commands.
event-replay = The [[fake-client|fake client]] sends `{ $command }`. { COUNT($count) } replayed so far.
event-truncate = `{ $file }` ends in an unfinished command or transaction. Its last { $bytes } are cut off at offset { COUNT($offset) }.
event-ready = Ready, with { $keys ->
        [one] 1 key
       *[other] { COUNT($keys) } keys
    } in memory.
event-exit = { $status ->
        [0] Redis shut down as asked.
       *[other] Redis gave up and exited. The log says why.
    }
event-kill = The process was killed. Its memory and buffers are gone; the page cache belongs to the kernel, and stays.
event-power-cut = The power went. Memory and the page cache are gone: only the disk is left.
event-delay-sync = A replica asked for the data. It will be sent without a file, and no other replica can join once that has begun, so the master waits { $wait } for more.
event-stream-snapshot = The child wrote the snapshot ({ $bytes }) straight to the replica’s connection. Nothing was saved on the master’s disk.
event-await-replica = The replica lacks some writes, so the master waits up to { $wait } for it before exiting. Reads go on; writes get no answer.
event-full-sync = The master’s snapshot ({ $bytes }) arrived. The replica loads it, expired keys and all, and then follows the command stream.

## Why a timer has or has not fired

## Why a command is logged differently

reason-absolute-deadline = a relative time would start again at every replay
reason-already-expired = a deadline in the past simply deletes the key
reason-random-choice = a replay must remove the very same members
reason-float-result = another machine might round differently
reason-read-dropped = a replay needs only the write, not the read
reason-chosen-key = a replay needs only the key that had something to pop
