## The timeline

timeline-title = Timeline
timeline-clock = t = { $time }
timeline-span = Time shown
timeline-zoom-auto = Auto
timeline-zoom-all = All
timeline-across = { $span } across
timeline-zoomed = zoomed to { $span }
timeline-longest = longest wait { $time }
    .short = max wait { $time }
timeline-scrubber = Position in the lab’s history
timeline-description = A timeline of { $span }.{ $count ->
        [0] {""}
       *[other] {" "}Lately: { $events }.
    }
timeline-risk-now = { COUNT($count) } at risk
timeline-peak = up to { COUNT($count) }
timeline-at-risk = { $count ->
        [one] **1 write** has its OK, but a power cut now would lose it.
       *[other] **{ COUNT($count) } writes** have their OK, but a power cut now would lose them.
    }
timeline-safe = No [[acknowledged|acknowledged write]] is at risk.
timeline-down = Redis is not running.
timeline-blocked = **{ $what }**: until that is over, no client gets a reply.

lane-risk = writes at risk
    .short = at risk
lane-background = background
    .short = sync
lane-main = main thread
    .short = main
lane-child = [[child|child]]
    .short = [[child|child]]
lane-client = your client
    .short = you
lane-others = other clients
    .short = others
lane-replica = [[replica|replica]]
    .short = [[replica|replica]]

bar-waiting = { $count ->
        [one] client waits, { $time } so far
       *[other] { COUNT($count) } commands wait, up to { $time }
    }
bar-wait = { $count ->
        [one] client waited { $time }
       *[other] { COUNT($count) } commands waited up to { $time }
    }
bar-blocked = { $count ->
        [one] blocked { $time }
       *[other] { COUNT($count) } blocked, { $time }
    }
    .short = blocked
bar-others-wait = { bar-wait }
bar-fsync = { $count ->
        [one] fsync
       *[other] { COUNT($count) } fsyncs
    }
bar-writeback = kernel writeback
    .short = writeback
bar-rdb-child = BGSAVE child { $time }
    .short = BGSAVE child
bar-aof-child = rewrite child { $time }
    .short = rewrite child
bar-hand-off = hand-off { $time }
bar-kill = killed{ $count ->
        [0] {""}
       *[other] : { COUNT($count) } lost
    }
bar-power-cut = power cut{ $count ->
        [0] {""}
       *[other] : { COUNT($count) } lost
    }
bar-full-sync = gets a snapshot
bar-replica-load = { bar-load }
bar-replica-command = { bar-command }
bar-load = loading { $time }
bar-busy = busy { $time }
bar-save = SAVE { $time }
    .short = SAVE
bar-main-fsync = fsync { $time }
bar-command = { $count ->
        [one] a command
       *[other] { COUNT($count) } commands
    }
bar-page-copy = { $count ->
        [one] a page copy
       *[other] { COUNT($count) } page copies
    }, { $time }
bar-huge-page-copy = { $count ->
        [one] a huge page copy
       *[other] { COUNT($count) } huge page copies
    }, { $time }
bar-write-stall = write is stuck { $time }
    .short = stuck
bar-grow = new pages { $time }
bar-fork = fork { $time }
bar-background-fsync = fsync { $time }
bar-child-fsync = fsync { $time }
bar-shut-down = shut down { $time }
    .short = shut down
bar-down = down { $time }
    .short = down

## The timers

cron-title = [[server-cron|serverCron]]
cron-period = checks these every { $period }
    .short = every { $period }
cron-tick = checks these every { $period }, next in { $ms } ms
cron-stopped = It runs only once the server is ready.
cron-description = { $name }: { $why }
cron-changes = { COUNT($dirty) } of { COUNT($changes) } { $changes ->
        [one] change
       *[other] changes
    }
cron-changes-left = needs { COUNT($count) } more { $count ->
        [one] change
       *[other] changes
    }
cron-changes-met = ✓ { COUNT($dirty) } { $dirty ->
        [one] change
       *[other] changes
    }
cron-time = { COUNT($elapsed) } s, needs over { COUNT($seconds) } s
cron-time-met = ✓ over { COUNT($seconds) } s
cron-save-fired = **{ $name } fired:**
    { COUNT($changes) } { $changes ->
        [one] change
       *[other] changes
    } in { COUNT($seconds) } s → BGSAVE
    .short = **{ $name } fired** → BGSAVE
    .long = Both conditions were met, so a [[child|child]] writes a [[snapshot|snapshot]]. When it is done, both start again.
cron-rewrite-fired = **{ $name } fired:**
    the AOF grew by { COUNT($growth) }%
    .short = **{ $name } fired**
    .long = The AOF was large enough and had grown enough, so a [[child|child]] [[rewrite|rewrites]] it.
cron-fsync = next fsync
cron-rewrite = auto rewrite
dated-loading = In the textbook, loading pauses every 1,000 keys to serve pub/sub alone. Today’s Redis pauses an RDB load every 2 MB, and also answers `INFO`, `CONFIG` and more.

## Why a timer has not fired: in a few words, in fewer, and in a sentence

why-no-save-points = never
    .short = never
    .long = There are no save points, so only SAVE and BGSAVE write a snapshot.
why-needs-changes = { COUNT($dirty) } of { COUNT($changes) } { $changes ->
        [one] change
       *[other] changes
    }
    .short = { COUNT($dirty) }/{ COUNT($changes) }
    .long = Too little has changed since the last snapshot.
why-needs-time = fires in { COUNT($left) } s
    .short = in { COUNT($left) } s
    .long = Enough has changed, but the last snapshot is too recent.
why-retries = retry in { COUNT($left) } s
    .short = in { COUNT($left) } s
    .long = The last try failed. The next is in { COUNT($left) } s.
why-waits-for-child = waits for the child
    .short = waits
    .long = It is due, but there is never more than one child.
why-due = at the next tick
    .short = next tick
    .long = It is due, and the next tick will start it.
why-aof-off = no AOF
    .short = no AOF
    .long = No append-only file is in use.
why-all-synced = nothing to sync
    .short = idle
    .long = Nothing has been written since the last fsync.
why-next-second = in { $wait }
    .short = { $wait }
    .long = Under everysec, an [[fsync|fsync]] takes new writes to the disk just after each new second.
why-syncing = running, { $wait } left
    .short = running
    .long = The background thread is syncing, for { $wait } more. Meanwhile writes are put off.
why-every-write = before each reply
    .short = each write
    .long = Under always, the main thread syncs before it replies.
why-left-to-kernel = left to the kernel
    .short = never
    .long = Under no, Redis never syncs. The kernel writes back within 30 s.
why-suspended = off while a child lives
    .short = suspended
    .long = no-appendfsync-on-rewrite skips every fsync until the child is gone.
why-never-rewrites = off
    .short = off
    .long = auto-aof-rewrite-percentage is 0.
why-scheduled = scheduled
    .short = queued
    .long = A rewrite was asked for, and starts when no other child is running.
why-rewriting = running
    .short = running
    .long = A child is rewriting the AOF now.
why-manual-rewrite = waits for the child
    .short = waits
    .long = The rewrite that is running was asked for by a command. This timer did not start it.
why-first-rewrite = after the first rewrite
    .short = waits
    .long = The AOF was just turned on. Its growth counts from the end of the rewrite that creates it.
why-too-small = { $size } of { $least }
    .short = too small
    .long = At { $size } the AOF is too small to rewrite. It must be over { $least }.
why-needs-growth = grown { $growth }% of { $percentage }%
    .short = { $growth }%/{ $percentage }%
    .long = The AOF has grown { $growth }% over the { $base } it was after the last rewrite or start. It needs { $percentage }%.
