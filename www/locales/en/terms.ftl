# The glossary. Text refers to term-fsync as [[fsync]] or [[fsync|other words]].

## Files

term-rdb = RDB
    .about = A snapshot of the whole dataset in one compact binary file, `dump.rdb`. It loads fast, but holds nothing written after it was taken.
term-snapshot = snapshot
    .about = The dataset exactly as it was at one instant. `SAVE` writes one while clients wait; `BGSAVE` leaves the work to a child process.
term-aof = AOF
    .about = The append-only file: a log of every command that changed the data. Replaying it at startup rebuilds the dataset.
term-preamble = RDB preamble
    .about = A rewritten AOF can begin with a snapshot in RDB format, followed by later commands. This hybrid loads faster than commands alone.
term-manifest = manifest
    .about = Since Redis 7 the AOF is several files: one base and one or more incr files. The manifest lists which count, and in what order.
term-resp = RESP
    .about = The protocol that clients speak to Redis, and the format of commands in an AOF: a count of arguments, then each one with its length.
term-checksum = checksum
    .about = The last eight bytes of an RDB: a CRC-64 of everything before them, which reveals a damaged file when it is loaded.
term-ziplist = ziplist
    .about = How Redis 6 packs a small list, hash or sorted set: its entries end to end in one block of bytes.
term-listpack = listpack
    .about = The ziplist’s successor in Redis 7. Each entry records only its own length, so changing one never resizes its neighbours.

## The path of a write

term-aof-buf = AOF buffer
    .about = `aof_buf`: where a command waits, in the server’s memory, until the event loop writes it to the AOF. It dies with the process.
term-page-cache = page cache
    .about = The kernel’s copy of files in RAM. `write()` puts bytes here, not on the disk: they survive a killed process, but not a power cut.
term-fsync = fsync
    .about = The system call that waits until a file’s cached bytes are on the disk. It is slow, and the only way to be sure they survive a power cut.
term-appendfsync = fsync policy
    .about = `appendfsync` says when the AOF is synced: before each reply (`always`), about once a second in the background (`everysec`), or when the kernel chooses (`no`).
term-writeback = writeback
    .about = The kernel’s own flushing of the page cache to disk. Linux typically lets written data wait about 30 seconds.
term-acknowledged = acknowledged write
    .about = A write whose reply has been sent. The client believes it is done, whether or not it has reached the disk.
term-torn-write = torn write
    .about = A write that was only partly on the disk when the power failed, so the file ends in the middle of a command.

## Memory

term-fork = fork
    .about = The system call that clones a process. It copies the page table, not the data, and the server answers nobody until it returns.
term-child = child process
    .about = The clone made by `fork`. It sees the data as it was at that instant and writes it to a file while the parent goes on serving.
term-copy-on-write = copy-on-write
    .about = After a fork, parent and child share every page. The first write to a shared page makes the kernel copy it, so the other process keeps the old contents.
term-page = page
    .about = The unit in which the kernel manages a process’s memory, usually 4 KiB. Changing one byte of a shared page copies all of it.
term-frame = frame
    .about = A page-sized piece of physical RAM. Pages of two processes can point to the same frame.
term-page-table = page table
    .about = A process’s map from its pages to frames of RAM. It grows with the dataset, and so does the time that `fork` takes to copy it.
term-page-fault = page fault
    .about = The processor stops a write to a shared page and calls the kernel, which copies the page and lets the write go on.
term-huge-page = huge page
    .about = A 2 MiB page. The page table shrinks, so fork is quicker. Until 2020, one small write to a shared one made Linux copy all of it; today Linux splits it and copies 4 KiB.
term-overcommit = overcommit
    .about = The kernel’s promising more memory than it has. With `vm.overcommit_memory = 2` it does not, and may refuse a fork. Older kernels also refused a large one in the default mode, 0. Mode 1 never refuses.
term-oom-killer = out-of-memory killer
    .about = When RAM runs out, Linux kills the process with the highest score, which mostly goes by size. Parent and child score nearly alike, unless `oom-score-adj` is on and marks the child. In the lab it is always the child.

## The server

term-event-loop = event loop
    .about = The main thread’s cycle: read requests, run commands, write the AOF buffer, send replies. While one step blocks, every client waits.
term-server-cron = serverCron
    .about = Redis’s housekeeping timer, ten times a second by default. It checks save points, starts rewrites, notices finished children and removes expired keys.
term-dirty = dirty counter
    .about = `dirty`: how many changes have been made since the last successful snapshot. Save points are checked against it.
term-save-point = save point
    .about = A rule such as `save 60 10000`: start a background snapshot once 60 seconds have passed since the last one **and** there are at least 10,000 changes.
term-rewrite = AOF rewrite
    .about = Replaces a long AOF with a short one that gives the same data. A child writes it from memory; the old log is never read.
term-rewrite-buffer = rewrite buffer
    .about = Holds the writes made while a rewrite’s child runs, which the child cannot see, until they are added to the new AOF. Redis 7 does without it.
term-fake-client = fake client
    .about = A client with no connection, which Redis makes at startup to run the AOF’s commands as if someone had sent them.
term-expiry = expiry
    .about = A key past its deadline stays in memory until a command touches it or `serverCron` finds it. Only then is its deletion logged.
term-replica = replica
    .about = A server that keeps a copy of a master’s data: it loads a snapshot, then applies the master’s writes. It waits for the master to delete expired keys.
