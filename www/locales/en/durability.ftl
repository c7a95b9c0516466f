# What survives: the files, what a crash would cost, and what one did.

## Page cache and disk

cache-title = Kernel [[page-cache|page cache]]
cache-fate = survives a kill, lost in a power cut
cache-empty = Nothing is waiting. Bytes stay here from write() until an fsync.
disk-title = Disk
disk-fate = survives both
disk-empty = No files yet. SAVE, BGSAVE or turning on the AOF makes one.
disk-download-all = Download all
disk-free = { $size } free
disk-unwritable = no new files
disk-slow = fsync takes { $time }
file-download = Download { $name }
file-buffering = { COUNT($done) } of { COUNT($total) } keys, not yet flushed
file-filling = { COUNT($done) } of { COUNT($total) } keys
file-syncing = on its way to the disk
file-writeback = unsynced; writeback in { $seconds } s
file-name-pending = its name is not on the disk yet
file-age = { $age } old
file-behind = { $changes ->
        [one] 1 change behind
       *[other] { COUNT($changes) } changes behind
    }
file-loaded = a restart loads this

## If it crashed now

control-risk = If it crashed now: a kill loses **{ COUNT($kill) }** [[acknowledged|acknowledged { $kill ->
        [one] write
       *[other] writes
    }]], a power cut **{ COUNT($power) }**

## Crashes

down-title = Redis is not running
down-memory = its memory is gone
down-start = Start Redis
report-title = Last crash
report-summary = { $cause ->
        [kill] The kill
        [power-cut] The power cut
       *[exit] The exit
    } { $count ->
        [0] lost **nothing**: the file that a restart loads has every write.
        [one] lost **1 write**, which { $acknowledged ->
            [0] had not
           *[other] had
        } been [[acknowledged|acknowledged]].
       *[other] lost **{ COUNT($count) } writes**, of which **{ COUNT($acknowledged) }** had been [[acknowledged|acknowledged]].
    }
report-acknowledged = the client was told it succeeded
report-unanswered = no reply had been sent
report-unlisted = And { COUNT($count) } earlier ones.
was-keyspace = was only in the keyspace
was-aof-buf = was in aof_buf
was-rewrite-buf = was in the rewrite buffer
was-page-cache = was in the page cache
was-unread-file = is in a file that redis.conf does not load
repair-offer = `redis-check-aof --fix` would cut `{ $file }` at offset { COUNT($offset) }, discarding these { $size }{ $writes ->
        [0] :
       *[other] {" "}and the { COUNT($writes) } whole writes in them:
    }
repair-cut = Cut it
repair-look = Look at the bytes
