# The lab page.

welcome-title = Watch a write reach the disk
welcome-text = Send `SET name grace` and follow it: ○ memory, ◐ [[page-cache|page cache]], ● disk. Then `BGSAVE`, and write again while the child runs to see a page [[copy-on-write|copied]].
welcome-story = New to this? Read the story →
lab-new = New lab
embed-open = Open in Durascope ↗
working = Progress
cancel = Cancel
list-separator = {", "}
place-lost = lost in a crash

panel-console = Console
panel-aof-buf = aof_buf
panel-rewrite-buf = Writes during a rewrite
panel-memory = Memory
panel-cron = serverCron
panel-bytes = Bytes, keys and log
panel-disk = Page cache and disk
panel-timeline = Controls and timeline

## Console

console-record = Commands and replies
console-input = Redis command
console-placeholder = a Redis command, or .help
console-try = Try:
console-tip = Tab completes · ↑ recalls
console-backlog = { $count ->
        [one] 1 line is
       *[other] { COUNT($count) } lines are
    } waiting
console-waiting = (no reply yet)
console-populated = As in Redis, this is neither logged nor counted as a change. Only a snapshot or a rewrite saves these keys.
console-cut = (the server ended without replying)
console-shut-down = (the server shut down as asked; Redis sends no reply to this)
console-clock-jump = Nothing was due sooner, so this step moved the clock by { $time }.
console-would-log = An AOF would log it as `{ $logged }`: { $why }.
console-logged-as = Logged as `{ $logged }`: { $why }.

## The process

process-title = Redis{ $status ->
        [loading] {" "}is loading
        [ready] {""}
       *[other] {" "}is not running
    }
process-dataset = modelled as { $size }
process-limit = RAM { $size }
process-huge-pages = { $kind ->
        [split] huge pages, split on a write
       *[yes] 2 MiB pages, old Linux
    }
process-no-overcommit = strict overcommit
process-terminating = SIGTERM: killed in { COUNT($seconds) } s
process-fate = lost if the process dies
process-workload = workload { COUNT($rate) }/s · stop

## Bytes, keys and log

keys-search = Search, or a pattern like user:*
keys-key = Key
keys-value = Value
keys-master = Master
keys-replica = Replica
keys-expired = expired, not yet deleted
dated-expired = The textbook leaves an expired key out of new files, and its replica still serves it. Today’s Redis writes it, and its replica answers nil.
keys-empty = No keys. SET one.
keys-count = Showing { COUNT($shown) } of { COUNT($total) }, the latest written first. A search looks through 5,000; a whole name is always found.

## Controls and timeline

control-back = Back
control-play = Play
control-pause = Pause
control-step = Step
control-speed = Speed
control-skip = To next save point
    .hint = Skips to just before the next automatic snapshot. It needs enough changes first.
control-loading = Redis is loading its data
control-down = Redis is not running
control-kill = Kill process
control-power-cut = Cut power
control-loses = loses { COUNT($count) }
control-faults = More…
status-paused = Paused: Step or Play

## Faults

faults-title = Speed, faults, load and a replica
faults-lead = Each button writes a line that you could also type. .help lists them all.
faults-crashes = Crashes
faults-disk = Disk
faults-files = Damage a file
faults-workload = Background workload
faults-memory = Memory and fork
faults-replica = Replica
fault-kill = kill -9
fault-torn = Power cut, torn write
fault-zero-tail = Power cut, zero-filled tail
fault-kill-child = Kill the child
fault-grace = Time to exit
fault-term = SIGTERM, then kill
fault-fsync-latency = An fsync takes
fault-write-stalls = write waits for a running fsync
    .yes = Yes
    .no = No
fault-bandwidth = Bandwidth
    .none = No limit
    .about = With a limit, a save also writes the modelled data size.
fault-fsync-errors = fsyncs fail
    .yes = Yes
    .no = No
fault-disk-free = Free space
    .all = Plenty
fault-writable = Directory is writable
    .yes = Yes
    .no = No
fault-dataset = Modelled data size
    .real = Real
fault-memory-limit = RAM
    .none = No limit
    .about = When it runs out, the lab kills the child. Linux kills the process with the highest score, which may be the parent unless `oom-score-adj` is on.
fault-overcommit = Overcommit
    .yes = Allowed
    .no = Strict
    .about = Strict refuses a fork unless a second copy would fit: `vm.overcommit_memory = 2`, or the default on an older kernel.
fault-huge-pages = Huge pages
    .no = Off
    .split = Split
    .yes = Copied whole
    .about = At a write, today’s Linux splits a shared huge page and copies 4 KiB. Until 2020 it copied all 2 MiB.
fault-child-duration = A child lives at least
fault-replica = Replica (see the keys tab)
    .stop = Off
    .start = On
fault-replica-lag = Its lag
fault-count = Bytes
fault-cut = Cut off the end
fault-append-zeros = Add zeros
fault-offset = Offset
fault-text = New bytes
fault-edit = Overwrite
fault-other = Other file
fault-copy = Copy over it
fault-delete = Delete the file
fault-rate = SETs a second
fault-keys = Keys
fault-size = Value size
fault-workload-start = Start
fault-workload-stop = Stop
fault-big-keys = Big keys (1 MiB)
fault-populate = Add 100,000 keys

## Settings

profile-textbook = Textbook Redis
profile-note = { $profile ->
        [vtextbook] This is the Redis that books teach. Today’s differs: it pipes (6.2) or drops (7.0) the [[rewrite-buffer|rewrite buffer]]; writes expired keys to snapshots and rewrites; answers nil for an expired key on a replica; serves some thirty commands while loading, every 2 MB; and defaults to `save 3600 1 300 100 60 10000`, rewrites from 64 MB, and the [[preamble]] on.
        [v62] Redis 6.2.14: RDB 9 with ziplists, one AOF file, and a [[rewrite-buffer|rewrite buffer]] that drains to the child through a pipe.
       *[v70] Redis 7.0.15: RDB 10 with listpacks, and an AOF of several files listed in a [[manifest]], with no rewrite buffer.
    }
settings-title = Settings
settings-keep = Also write changes to redis.conf. CONFIG SET alone is forgotten at a restart.
setting-appendonly = Log every write to the [[aof|AOF]]. It alone decides which file a restart loads.
setting-appendfsync = When the AOF is synced: before each reply, once a second, or when the kernel likes.
setting-no-appendfsync-on-rewrite = Skip every fsync while any child lives, even under `always`.
setting-aof-use-rdb-preamble = A rewrite begins the AOF with an RDB rather than with commands.
setting-auto-aof-rewrite-percentage = Rewrite once the AOF has grown this much. 100 is twice the size; 0 is never.
setting-auto-aof-rewrite-min-size = But not until it is larger than this.
setting-aof-load-truncated = Start even if the AOF ends in half a command.
setting-save = Pairs of seconds and changes. Empty turns automatic snapshots off.
setting-stop-writes-on-bgsave-error = Refuse writes after a failed BGSAVE.
setting-rdbcompression = Compress strings over 20 bytes with LZF.
setting-rdbchecksum = Write and check the CRC-64. Takes effect at the next start.
setting-hz = Ticks of serverCron a second.
