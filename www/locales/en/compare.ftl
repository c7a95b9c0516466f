# The Compare page.

compare-lead = One workload and one crash, under different configurations.
compare-presets = Comparisons
compare-no-preset = There is no comparison called “{ $name }”, so this is the first one.
compare-no-version = This link is of version “{ $version }”, which this Durascope does not know. Reload to get the newest. Meanwhile, this is the first comparison.
compare-superseded = This link is from an earlier Durascope, and gives the results that it gave then. That machine blocked less than a real one.
    .link = See today’s comparison
compare-edit = Change the settings
compare-edited = You have changed this comparison. The page’s address now links to your version.
compare-reset = Back to the preset
compare-workload = { COUNT($keys) } keys of { $size } · { COUNT($rate) } SETs a second, on { $spread ->
        [100] any of them
       *[other] { $spread }% of them
    } · a child takes at least { $child } · { $process ->
        [0] { "" }
       *[other] the process counts as { $process } GiB ·{ " " }
    }{ $touches ->
        [yes] the big key is changed after { $fault_at } ·{ " " }
       *[no] { "" }
    }{ $fails ->
        [yes] fsyncs fail from { $fault_at } on ·{ " " }
       *[no] { "" }
    }{ $crash ->
        [kill] kill -9 after { $at }
        [term] SIGTERM after { $at }, with { $grace } to exit
       *[power-cut] power cut after { $at }
    }
compare-configuration = Configuration { $letter }
compare-open = Open in the lab
compare-open-what-if = The lab simulates only what Redis does, so it plays this run with full snapshots.
compare-what-if = What-if: not in Redis
compare-running = Running the workload under each configuration…
compare-cancel = Cancel
compare-cancelled = The comparison was cancelled.
compare-failed = A run stopped early: { $cause }
compare-run = Run

## Presets, and their runs

compare-preset-fsync = always / everysec / no
    .about = The [[appendfsync]] trades safety for speed. `always` loses nothing, but every reply waits for the disk. `everysec` risks about a second of writes, and on this healthy disk nobody waits. `no` risks up to 30 seconds, and when the kernel’s [[writeback]] comes, a `write` waits for all that has piled up.
    .version-1 = The [[appendfsync]] trades safety for speed. `always` loses nothing, but every reply waits for the disk; `everysec` risks about a second of writes at no cost in latency; `no` risks everything since the kernel’s last [[writeback]], up to 30 seconds.
compare-preset-slow-disk = A slow disk
    .about = Each [[fsync]] takes four seconds, and no policy keeps clients clear of it. Under `always` every reply waits. `everysec` puts its `write` off for two seconds at most, and then the main thread is stuck in it until the fsync ends. Under `no` the same happens once, during the kernel’s [[writeback]].
compare-preset-formats = RDB / AOF / hybrid
    .about = The [[rdb]] is the smallest and loads fastest, but loses everything since its last snapshot. A plain [[aof]] loses under a second, but must be replayed command by command; with an [[preamble]] it is just as safe, and smaller and quicker to load.
compare-preset-snapshots = Rare / frequent snapshots
    .about = Writes at risk climb until a [[snapshot]] reaches the disk. A shorter [[save-point]] keeps them low, but each snapshot stops the server for a [[fork]] and writes the whole dataset again, however little has changed.
compare-preset-crowded-disk = A crowded disk
    .about = A [[snapshot]] of 2 GiB keeps a disk of 100 MiB/s busy for twenty seconds. The AOF is synced before each reply, and its few bytes queue behind the snapshot’s. With rare snapshots that is one bad spell; with frequent ones, it is how the server usually is.
compare-preset-pages = 4 KiB / huge pages
    .about = While the child saves, each write to a shared page [[copy-on-write|copies it]]. Until 2020 Linux copied a whole [[huge-page|huge page]], so a few writes copied the whole dataset, each stalling the server for a millisecond or more. Today’s Linux splits the huge page and copies 4 KiB.
    .version-1 = While the child saves, each write to a shared page [[copy-on-write|copies it]]. With [[huge-page|huge pages]], on Linux until 2020, a few writes copy the whole dataset, and each of them stalls the server for a millisecond or more.
compare-preset-big-key = A big key
    .about = One command changes one byte of a 16 MiB string. In place, that copies a [[page]]. Appended, it does not fit: the whole value moves to new pages while every client waits. The wait is as long without a [[child]], but with one the old pages cannot be freed, so the key is in memory twice.
compare-preset-rewrites = The three rewrites
    .about = The textbook design holds all writes made during an [[rewrite]] in the [[rewrite-buffer]] and stalls to flush it. 6.2 pipes most of them to the child, which shortens the stall but saves no memory: the child holds them instead. Both write them twice. 7.0 writes them once, to a new file, but pauses to sync the [[manifest]].
compare-preset-incremental = Incremental snapshots
    .about = **A what-if: Redis has no incremental snapshots.** After one full snapshot, B writes only the keys that changed, which is far less than A does. But it must remember each of them, which for small keys costs a good part of what the key itself does, and it must load every delta to recover.

compare-run-always = Sync every write
compare-run-everysec = Sync once a second
compare-run-no = Leave it to the kernel
compare-run-rdb = RDB
compare-run-aof = Plain AOF
compare-run-hybrid = Hybrid AOF
compare-run-rare = Rare snapshots
compare-run-frequent = Frequent snapshots
compare-run-small-pages = 4 KiB pages
compare-run-huge-pages = Huge pages, Linux until 2020
compare-run-split-pages = Huge pages, today’s Linux
compare-run-setrange = Change a byte, with a child
compare-run-append = Append a byte, with a child
compare-run-no-child = Append a byte, no child
compare-run-textbook = Rewrite buffer
compare-run-pipes = Buffer and pipe
compare-run-manifest = Multi-part AOF
compare-run-full = Full snapshots
compare-run-deltas = Incremental snapshots

## Plots

compare-plot-at-risk = Writes at risk
    .about = [[acknowledged|Acknowledged writes]] that a crash at that moment would lose.
compare-plot-latency = Command latency
    .about = The slowest reply at each moment, on a log scale.
compare-plot-written = Bytes written
    .about = All that has gone into files, temporary ones included.
compare-plot-files = File sizes
    .about = All files together, with the one a child is writing.
compare-plot-copied = Copied memory
    .about = Pages duplicated by [[copy-on-write]] while a child lives.
compare-plot-extra = Extra memory
    .about = Copied pages, pages new since the [[fork]], and the buffers of both parent and child.
compare-plot-buffers = Buffers and tracking
    .about = The parent’s AOF and rewrite buffers, or its set of changed keys.
compare-plot-recovery = Recovery time
    .about = Loading the files that the crash left.
compare-modelled = modelled
compare-peak = Peak
compare-forks = { $letter } forks
compare-cursor = { $plot }: the moment to read
compare-all-zero = This stayed at zero in every run.
compare-no-copies = No page was copied: that takes a write while a child lives.
compare-stage-snapshot = load the snapshot { $time }
compare-stage-commands = replay commands { $time }
compare-stage-deltas = apply deltas { $time }

compare-trade = What the deltas save, and what they cost
    .saved = { $amount } less to write
    .saved-bars = Bytes written until the crash
    .tracking = { $amount } to track changed keys
    .tracking-bars = Peak of buffers and tracking
    .per-key = Tracking is not free: it takes { $tracked } for each changed key, where a key and its value take { $stored }. At its peak that was { $percent }% on top of the whole dataset.
    .slower = { $amount } longer to recover
    .slower-bars = Recovery time, modelled
    .method = Each delta is taken at a [[fork]] of a server that saves in full, and counts as on disk when that snapshot does. Its latency and copied memory are not measured.
compare-restored = Restored from the snapshot and { $deltas ->
        [one] one delta
       *[other] { COUNT($deltas) } deltas
    }: { $mismatches ->
        [0] all { COUNT($keys) } keys match the latest full snapshot.
       *[other] { COUNT($mismatches) } of { COUNT($keys) } keys differ from the latest full snapshot.
    }

compare-summary = Summary
    .lost = Writes lost
    .acknowledged = Writes acknowledged
    .at-risk = Most writes at risk
    .median = Median latency
    .p99 = 99th percentile
    .slowest = Slowest reply
    .written = Bytes written
    .files = Files at their largest
    .forks = Forks
    .copied = Most memory copied
    .extra = Most extra memory
    .buffers = Parent’s buffers, at most
    .refused = Writes refused
    .end = How it ended
    .recovery = Recovery time
    .note = * Modelled. Lost writes are those acknowledged before the crash and missing after the restart.
compare-end-power-cut = power cut
compare-end-killed = killed
compare-end-shut-down = shut down in time
compare-end-gave-up = exited on an error

compare-notes = Reading these plots
    .reading = Point at a plot, or tab to it and use the arrow keys, to read every plot at the same moment. Each point is the highest value in its short interval.
    .marks = Time runs from the first write to the crash. A bar under the axis lasts from a [[fork]] until its [[child]] ends.
    .counted = **Counts and bytes are measured** on the engine: it runs every command, writes every file, crashes, and restarts from what is left.
    .modelled = **Times are modelled.** Each step has a fixed price, such as 10 µs for a command, with no network. The prices of loading a key and replaying a command were measured on Redis 7.0.15.

## The settings

compare-edit-title = What to compare
compare-add = Add a third configuration
compare-remove = Remove { $letter }
compare-field-keys = Keys
compare-field-size = Value size (bytes)
compare-field-rate = SETs a second
compare-field-spread = Keys written to (%)
compare-field-child = A child takes at least
compare-field-process = Process counts as (GiB)
compare-field-seed = Seed
compare-field-crash = Crash
compare-field-at = Crash after
compare-field-grace = Time to exit after SIGTERM
compare-field-fault-at = Big key or failing fsyncs after
compare-field-profile = Redis
compare-field-appendonly = AOF
compare-field-appendfsync = fsync policy
    .no = no
compare-field-aof-use-rdb-preamble = RDB preamble
compare-field-auto-aof-rewrite-percentage = Rewrite at growth (%)
compare-field-no-appendfsync-on-rewrite = No fsync during a child
compare-field-save = Save points
    .empty = none
compare-field-huge-pages = Huge pages
    .no = Off
    .split = Split (today)
    .yes = Copied (to 2020)
compare-field-fsync-latency = An fsync takes
compare-field-write-stalls = write waits for fsync
compare-field-bandwidth = Disk bytes a second
    .empty = no limit
compare-field-fsync-errors = fsyncs fail
compare-field-big-key = A big key (MiB)
compare-field-touch = Change it with
    .append = APPEND
    .setrange = SETRANGE
compare-field-incremental = Incremental (what-if)
compare-field-of = { $field } in { $letter }
compare-choice-power-cut = Power cut
compare-choice-kill = kill -9
compare-choice-term = SIGTERM
compare-choice-yes = Yes
compare-choice-no = No
compare-choice-textbook = Textbook

compare-problem = { $field }: { $flaw }
compare-flaw-number = give a whole number from { COUNT($least) } to { COUNT($most) }.
compare-flaw-duration = give a time from { $least } to { $most }, with its unit, such as 1500ms or 2s.
compare-flaw-choice = choose one of { $choices }.
compare-flaw-save-points = give pairs of seconds and changes, such as 60 1000, or leave it empty for none.
compare-flaw-too-much-data = the values would take more than { $most } MiB. Use fewer keys or smaller values.
compare-flaw-too-much-traffic = the workload would write more than { $most } MiB. Slow it down, use smaller values or crash sooner.
compare-flaw-too-many-writes = the workload would send more than { COUNT($most) } commands. Slow it down or crash sooner.
compare-flaw-needs-snapshots = deltas stand in for snapshots, so set a save point and turn the AOF off.
compare-flaw-bandwidth = give a size from 1mb to 64gb, such as 100mb, or leave it empty for no limit.
compare-flaw-needs-crash = deltas are taken at forks, and a shutdown saves without one. End with a power cut or kill -9.
compare-flaw-needs-real-size = deltas hold only the real keys, so remove the disk’s bandwidth or let the process count as 0 GiB.
compare-flaw-after-crash = give a time before the crash.
