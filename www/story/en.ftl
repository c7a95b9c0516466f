# The words of the story's figures. Each message has a figure's id, and its numbers come from figures.toml.

page =
    .description = How Redis keeps its data through a crash, built up from nothing, with a real engine to break at every step.
    .lab = Lab
    .story = Story
    .lessons = Lessons
    .open = Open a file
    .compare = Compare
    .pages = Pages
    .other_language = 中文
    .theme = Change between light and dark
    .contents = Chapters
    .open_in_lab = Open in the lab
    .save_picture = Save picture
    .download = Download
    .back = Back
    .next = Next
    .from_start = From the start
    .time = The moment in time
    .address = Link to this figure
    .starting = Starting the engine…
    .failed = The engine could not start, so the figures stay as pictures. Check your connection, and reload.
    .no_script = Scripts are off, so the figures are pictures. The text tells the whole story.

plug =
    .title = Drag the red handle to any moment, and cut the power.
    .on = Cut the power
    .off = Undo the cut
    .caption = { $choice ->
            [off] { $lost ->
                    [0] **Nothing was lost.** Every write had reached the disk.
                    [one] **1 write is gone,** although its client was told OK.
                   *[other] **{ $lost } writes are gone,** although their clients were told OK.
                }
           *[on] { $risk ->
                    [0] A cut here would lose **nothing**.
                    [one] A cut here would lose **1 write** that was answered OK.
                   *[other] A cut here would lose **{ $risk } writes** that were answered OK.
                }
        }

forgets =
    .title = A server with memory, and nothing else
    .stop-0 = `SET name ada` put the key in memory. Redis answered OK.
    .stop-1 = `SET city london` too. That makes { $keys } keys.
    .stop-2 = The process is killed, and its memory goes with it.
    .stop-3 = It starts again with **{ $keys } keys**. `GET name` gives `{ $name }`.

log =
    .title = The same server, keeping a log
    .stop-0 = `SET name ada` is added to the file, just as the client sent it.
    .stop-1 = `INCR visits` adds one to a counter, and goes on the end. The log is { $size } long.
    .stop-2 = `GET name` changes nothing, so it is not logged. Still { $size }.
    .stop-3 = The process is killed. Memory is gone, but the file is not.
    .stop-4 = Redis starts again, and runs the log from the top. `GET name` gives **`{ $name }`**.

after =
    .title = `name` is “ada”, and `hat` is a set of three colours. Send a command.
    .label = The command
    .fails = INCR name
    .random = SPOP hat
    .relative = EXPIRE name 60
    .caption = { $choice ->
            [fails] “ada” is not a number, so `INCR` failed. **Nothing was logged:** the log still ends with the command before.
            [random] `SPOP` takes one colour out at random, and drew `{ $reply }`. The log says **remove that one** (`SREM`).
           *[relative] Delete it in 60 seconds, but from when? The log has **the deadline itself** (`PEXPIREAT`).
        }

three-places =
    .title = Follow one `SET`, and watch for the OK.
    .label = appendfsync
    .caption = A client is about to send `SET name ada`.

policies =
    .title = Three servers get the same writes. Drag the power cut.
    .panel-0 = `always` loses **{ $always }**
    .panel-1 = `everysec` loses **{ $everysec }**
    .panel-2 = `no` loses **{ $no }**
    .caption = The steps count answered writes that are not on the disk yet. Each green stroke is an fsync.

price =
    .title = One `SET`, and how long its client waits
    .label = An fsync takes
    .panel-0 = `always`: the reply takes **{ $always }**
    .panel-1 = `everysec`: the reply takes **{ $everysec }**
    .caption = The same fsync happens in both. Only under `always` does anyone wait for it.

slow-disk =
    .title = Slow the disk under `everysec`, and drag the crash.
    .label = An fsync takes
    .caption = Here a power cut loses **{ $cut }** answered writes, and a kill loses **{ $kill }**.

grows =
    .title = Write to three keys again and again. Then rewrite.
    .label = Writes
    .stop-0 = The log takes **{ $size }** to describe { $keys } keys.
    .stop-1 = Rewritten from memory, it takes **{ $size }**, however many writes there were.

blocks =
    .title = Two servers write out the same data, while requests keep coming.
    .label = Data
    .panel-0 = By itself: clients wait up to **{ $blocked }**
    .panel-1 = With a child: up to **{ $forked }**
    .caption = The disk has the same work in both. The difference is who waits for it.

copy-on-write =
    .title = Fork, write, and watch the pages.
    .stop-0 = Redis holds two keys. With its own tables, they take a few pages.
    .stop-1 = After `fork`, parent and child point at the same { $pages } pages. **None was copied.**
    .stop-2 = `SET name grace` wrote to shared pages, so the kernel copied them: **{ $copied }**.
    .stop-3 = `SET city paris` wrote to pages that are the parent’s own by now. Still **{ $copied }**.
    .stop-4 = The child has finished, and the old pages are freed. Nothing has to be merged.

big-writes =
    .title = One small write, while a child is at work
    .label = The write
    .small = A counter
    .big = A big value
    .huge = Huge pages
    .caption = { $choice ->
            [small] Raising a counter copied **{ $copied }**. Its client waited { $wait }.
            [big] The value outgrew its place, so all **{ $moved }** of it had to move. Its client waited { $wait }.
           *[huge] The same counter, in a huge page, copied **{ $copied }**. Its client waited { $wait }.
        }

fork-cost =
    .title = The more memory, the longer the fork.
    .label = Data
    .caption = The fork stops every client for **{ $fork }**.

missed =
    .title = A write arrives after the fork, and nobody keeps it.
    .stop-0 = Redis has forked. The child is writing `name` as it is now.
    .stop-1 = `SET name grace` is answered OK. The child knows nothing of it.
    .stop-2 = The child finishes. After a crash, its file brings back **`{ $name }`**, and not “grace”.

two-buffers =
    .title = A write arrives in the middle of a rewrite.
    .stop-0 = The log is { $size } long, and most of it is `INCR visits`.
    .stop-1 = A child starts on a new log. It sees the data as it was at the fork.
    .stop-2 = `SET name grace` arrives. The child cannot see it, so it goes into **both buffers**.
    .stop-3 = One copy has reached the old log, and is safe. The other waits for the child.
    .stop-4 = The child is done. The parent **adds the rewrite buffer** to the new log.
    .stop-5 = **One rename** puts the new log, of { $size }, in the old one’s place.

swap =
    .title = Look for a bad moment to crash. This server uses `always`.
    .caption = A restart from here reads the { $swaps ->
            [0] **old** log
           *[other] **new** log
        }, of { $size }, and loses **{ $risk }** answered writes.

cron =
    .title = Two rules for when to save. Drag the clock.
    .label = Clients are
    .idle = Idle
    .quiet = Quiet
    .busy = Busy
    .caption = Snapshots so far: **{ $saves }**. Changes since the last: **{ $dirty }**.

how-often =
    .title = Save more often, and drag the crash.
    .label = Save after
    .caption = A crash here loses **{ $risk }** writes. Forks so far: **{ $forks }**, which stopped every client for { $frozen } in all.

your-rdb =
    .title = Type anything. Then tap a block to look inside it.
    .label = Your words
    .words = Hello from the other side of a crash
    .caption = These **{ $size }** are a real `dump.rdb`. Redis 7 will load it, and `GET words` will give your words back.

hybrid =
    .title = The same data, rewritten in two ways, and one `SET` since
    .label = Rewritten as
    .commands = Commands
    .snapshot = A snapshot
    .caption = The file is **{ $size }**. To bring back { COUNT($keys) } keys, a restart replays **{ COUNT($replayed) }** commands.

torn =
    .title = The power went while `SET city london` was on its way to the disk.
    .stop-0 = Only the first part of the command is in the file.
    .stop-1 = Redis cut **{ $cut }** off the end, and replayed the rest.

which-file =
    .title = Two ways to turn the AOF on
    .panel-0 = In redis.conf only
    .panel-1 = With `CONFIG SET` first
    .stop-0 = Both are running, and both have their keys in `dump.rdb`.
    .stop-1 = After a restart, one has **{ $live } keys** from its AOF. The other never opened its snapshot, and has **{ $edited }**.
    .stop-2 = Shut down, turn the AOF off again, and start from the snapshot: still **{ $edited } keys**. It has been overwritten.

expired =
    .title = `ticket` had a minute to live when the server crashed.
    .label = Down for
    .caption = The file is the same. Keys loaded: **{ $keys }**. Dropped as expired: **{ $expired }**.

many-parts =
    .title = The same rewrite, in Redis 7
    .stop-0 = The AOF is a folder. A manifest lists its base, and a file of the writes since.
    .stop-1 = Just before the fork, Redis opens **a new file** for whatever comes next.
    .stop-2 = `SET name grace` is written **once**, to that file. There is no second buffer.
    .stop-3 = A new manifest lists the child’s base and that same file. The old parts are deleted.

yours =
    .title = Five writes a second, under your settings. Drag the crash.
    .label = redis.conf
    .caption = Here a power cut loses **{ COUNT($cut) }** answered writes, and a killed process loses **{ COUNT($kill) }**.
