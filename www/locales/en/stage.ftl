figure-save = Save as a picture
figure-save-as = Save as { $format }

## The stage

subjects-label = What to watch
subject-write = Write
    .whole = the path of a write
subject-loop = Loop
    .whole = the event loop
subject-memory = Memory
    .whole = memory
subject-rewrite = Rewrite
    .whole = the rewrite
subject-timers = Timers
    .whole = the timers
subject-files = Files
    .whole = the file’s layout
subject-timeline = Time
    .whole = the timeline
stage-present = Enlarge { $subject }
stage-close = Whole machine
stage-keys = ← → step between moments

## The event loop

loop-title = Event loop
    .summary = One thread does all of this, in turn, so whatever takes long keeps every client waiting.
    .short = one thread does all this, in turn
loop-sleep = sleep
    .about = Waits for a command, or for the timer
    .short = until a command comes
    .now = Nothing to do. Redis sleeps until a command comes, or until `serverCron` is due.
loop-commands = commands
    .about = Runs each in memory, and adds writes to `aof_buf`
    .short = run in memory
    .now = Redis runs the command in memory. **Its reply is kept** until the end of this turn.
loop-cron = serverCron
    .about = When it is due, starts saves and rewrites
    .short = starts saves and rewrites
    .now = `serverCron` checks the save points, the size of the AOF, and any child.
loop-flush = flush AOF
    .about = `write()` gives `aof_buf` to the page cache
    .short = to the page cache
    .now = `flushAppendOnlyFile` writes `aof_buf` to the file, **before any reply is sent**.
loop-reply = reply
    .about = Only now does the client get its OK
    .short = the client gets its OK
    .now = The replies go out, and the loop starts over.
loop-stuck = { $time } to go
    .saving = saving
loop-held-fsync = **Stuck for { $time } more in `fsync`.** No reply goes out until the disk has finished.
loop-held-write = **Stuck for { $time } more in `write()`,** as the disk is still busy with this file. No client is served.
    .cron = `serverCron` tried the held-back `write()` again, and is **stuck in it for { $time } more.** No client is served.
loop-held-save = **Redis writes the snapshot itself.** No client is served until all of it is on the disk.
loop-held-fork = **Stuck for { $time } more in `fork`,** which copies the page table. No client is served.
loop-held-pages = **Stuck for { $time } more** while the kernel copies pages. No client is served.
loop-held-work = **Busy for { $time } more** with one piece of work. No other client is served.
loop-loading = The loop has not begun. Redis loads its data first.
loop-down = Redis is not running.
loop-waiting = { $count ->
        [0] No command waits
        [one] 1 command waits
       *[other] { COUNT($count) } commands wait
    }
