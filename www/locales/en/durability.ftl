# What survives: what a crash would cost, and what one did.

## If it crashed now

control-risk = If it crashed now: a kill loses **{ COUNT($kill) }** [[acknowledged|acknowledged { $kill ->
        [one] write
       *[other] writes
    }]], a power cut **{ COUNT($power) }**

risk-either = If it crashed now, a kill or a power cut { $cost }
risk-each = If it crashed now: a kill { $kill }, a power cut { $power }
risk-writes = loses **{ COUNT($count) }** { $count ->
        [one] write
       *[other] writes
    }
risk-loses = loses **{ COUNT($count) } { $count ->
        [one] key
       *[other] keys
    }**
risk-changes = changes **{ COUNT($count) } { $count ->
        [one] key
       *[other] keys
    }**
risk-refuses = leaves Redis **unable to start**
risk-unknown = **may lose keys**
risk-title = If it crashed now
risk-lead = A copy of the machine is crashed and restarted, and its keys are compared with those in memory. Your lab is untouched.
risk-after-kill = After a kill
risk-after-power-cut = After a power cut

## What a restart finds

restart-working = Restarting a copy of the machine, to compare its keys…
restart-same = { $count ->
        [0] There were no keys, and a restart finds none.
        [one] A restart brings back the one key as it was.
       *[other] A restart brings back all { COUNT($count) } keys as they were.
    }
restart-lost = **{ COUNT($count) } { $count ->
        [one] key
       *[other] keys
    } lost:**
restart-changed = **{ COUNT($count) } { $count ->
        [one] key
       *[other] keys
    } changed:**
restart-came-back = **{ COUNT($count) } { $count ->
        [one] key comes
       *[other] keys come
    } back:**
restart-others = and { COUNT($count) } more
restart-refused = **Redis will refuse to start.** Its log will say: `{ $log }`
caveat-aof-read-in-place-of-dump = the AOF is read in place of the dump
    .long = The AOF is read in place of the dump. redis.conf says `appendonly yes`, but this server had no whole AOF, and a restart never falls back on the dump.
caveat-dump-read-in-place-of-aof = the dump is read in place of the AOF
    .long = The dump is read in place of the AOF. The server was logging to an AOF, but redis.conf says `appendonly no`, and a restart goes by redis.conf.
caveat-missing-file = a file is missing
    .long = `{ $file }` is missing, and a restart looks for it.
caveat-changed-file = a file was changed
    .long = `{ $file }` was changed from outside after the server loaded its data, and a restart reads it.
caveat-other-data = the files hold other data
    .long = The files that a restart reads are not an earlier state of the data in memory.
caveat-never-logged = never logged
    .long = The keys that `DEBUG POPULATE` made were never logged. They are no writes, so only a later snapshot or rewrite saves them.
caveat-cannot-write = the disk cannot be written
    .long = The disk is full, takes no new files or fails its fsyncs, and a server with an AOF may have to create a file as it starts.
caveat-unfinished-tail = the AOF's end is unfinished
    .long = The AOF ends inside a command or a transaction, and `aof-load-truncated` is `no`.
caveat-damaged-tail = a file's end is damaged
    .long = A power cut damaged the end of `{ $file }`. Redis cuts off half a command only in the AOF's last file, and never cuts off zeros.
caveat-gap-in-log = the AOF has a gap
    .long = The end of `{ $file }` is not on the disk, but commands in a later file are. A restart runs those on data that lacks the writes before them.
caveat-carried-over = some writes may run twice
    .long = A rewrite began while `aof_buf` could not be written, so those commands went to `{ $file }`, without their `SELECT`. A restart may run them in database 0, or on a new base file that holds them already.

## Crashes

down-title = Redis is not running
down-memory = Memory is gone
down-start = Start Redis
report-title = { $ending ->
        [shutdown] Last shutdown
        [failure] Last exit
       *[other] Last crash
    }
ending-kill = The kill
ending-power-cut = The power cut
ending-shutdown = The shutdown
ending-failure = The exit
report-checking = { $ending } ended the process.
report-nothing = { $ending } lost **nothing**.
report-other-keys = { $ending } lost no logged write, but **a restart does not bring the same keys back**.
report-refused = { $ending } ended the process, and **it cannot be started again** as things are.
report-lost-writes = { $ending } { $count ->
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
