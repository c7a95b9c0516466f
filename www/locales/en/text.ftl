# Scenario lines and pasted text: what is wrong with a line, and what each dot line does.

## Errors


error-at-line = Line { $line }: { $text }
error-unclosed-quote = The quote at column { $column } is never closed. Nothing was sent.
error-no-space-after-quote = The closing quote at column { $column } must be followed by a space. Nothing was sent.
error-unknown-line = There is no line called `{ $name }`. `.help` lists them.
error-usage = Expected `{ $usage }`
error-bad-duration = `{ $word }` is not a duration. Write it like `200ms`, `10s`, `5m`, `2h` or `1d`.
error-bad-size = `{ $word }` is not a size. Write it like `20000`, `64kb` or `2gb`.
error-out-of-range = `{ $word }` is out of range: it must be from { $least } to { $most }.
error-bad-argument = Expected `{ $usage }`
error-unknown-setting = Redis has no setting called `{ $name }`.
error-left-out-setting = `{ $name }` is a real Redis setting, but Durascope does not simulate it.
error-other-profile-setting = `{ $name }` is not a setting of this profile. Redis { $profile } has it: choose that at the top.
error-bad-setting = Invalid value for `{ $name }`: { $cause }.
error-late-header = `{ $name }` must come before every other line of a scenario. To replay one, use Share.
error-newer-version = It is in format version { $version }, from a newer Durascope.
error-encoding = The text is not UTF-8, UTF-16 or GBK. Save it as UTF-8.
error-data-file = This is an RDB or an AOF, not commands. To look inside it or start a lab from it, use “Open a file”.
error-info-output = This is the output of `INFO`, not commands, so nothing was run. `INFO persistence` shows the same fields for this lab.
error-server-log = This is a server’s log, not commands, so nothing was run. Type the commands that led to it, and compare it with this lab’s log.
error-shell-line = This is a line for a shell, and the lab has none, so nothing was run. Try `{ $nearest }`.
error-client-launch = This starts redis-cli from a shell, so nothing was run. The console is connected already: type just the command.
error-client-help = `HELP` belongs to redis-cli, not to the server. `.help` lists the lab’s lines, and typing a command shows its arguments.
error-client-word = `{ $word }` belongs to redis-cli, not to the server, and is not needed here. “New lab” begins afresh.
error-not-running = The server is not running. `.start` starts it.
error-already-running = The server is already running.
error-refused-to-start = The server refused to start: { $log }
error-no-reply = The server ended without replying: { $log }
error-no-child = There is no child. `BGSAVE` or `BGREWRITEAOF` forks one.
error-no-replica = There is no replica. `.replica start` adds one.
error-no-file = There is no file called `{ $name }`.
error-bad-file-name = `{ $name }` is not a file name, with at most one directory before it.
error-past-end = `{ $name }` is only { $size } long.
error-disk-full = There is no room for that on the disk.
error-no-repair = Cutting cannot repair `{ $name }`: it is sound, or the damage is in a snapshot.
error-too-much-work = At this rate the workload would send more than { COUNT($most) } commands. Wait less, or slow it down.
error-too-busy = The server is too busy for so long a wait, which was ended after { COUNT($most) } steps. Wait less.
error-history-full = The lab’s history is full at { COUNT($most) } actions. Go back, or begin a new lab.
error-memory-full = The lab has stopped before the page runs out of memory. Nothing is lost: you can read, go back, download and share. { error-holdings }
error-no-memory-for-line = This line could need { $needed_bytes } more, which the page does not have, so it was not run. { error-holdings }
error-holdings = It holds { $data_bytes } of data, { $file_bytes } of files, { $buffer_bytes } in buffers and { $history_bytes } of history. { $largest ->
        [files] To go on, stop the workload and delete a file.
        [buffers] To go on, stop the workload, and release or kill what the buffers are waiting for.
        [history] To go on, go back, or begin a new lab.
        [elsewhere] Another { $elsewhere_bytes } is taken by what else this page has open or has had. Reload it to free that.
       *[data] To go on, stop the workload and delete keys.
    }
error-end-of-time = A lab’s clock stops after ten years.
error-broken-link = The link is cut short, or was changed on its way.
error-link-too-large = A link holds at most { COUNT($most) } characters, and this lab needs more. Export it as a file instead.
hint-curly-quotes = Curly quotes do not group words. Use straight ones: `"like this"`.
hint-wide-space = A full-width or non-breaking space does not separate words. Use an ordinary one.

## Notes. Those on settings are followed by their names.

note-settings-taken = Taken as redis.conf. { $is_running ->
        [yes] It is read at the next start: `.term`, then `.start`.
       *[no] It is read at `.start`.
    } { $names ->
        [one] This setting matters here:
       *[other] These { $names } settings matter here:
    }
note-settings-left-out = { $names ->
        [one] This setting is not simulated, and is ignored:
       *[other] These { $names } settings are not simulated, and are ignored:
    }
note-settings-of-other-profile = { $names ->
        [one] This profile lacks a setting that Redis { $profile } has:
       *[other] This profile lacks { $names } settings that Redis { $profile } has:
    }
note-settings-without-effect = This lab is from an older Durascope, which did not simulate { $names ->
        [one] this setting.
       *[other] these settings.
    } A new lab does:
note-settings-missed = { $names ->
        [one] A real setting is missing from the reply, because it is not simulated:
       *[other] { $names } real settings are missing from the reply, because they are not simulated:
    }
note-more-names = { $first } and { $more } more
note-comment-after-setting = The trailing comment is dropped here, but Redis itself allows no comment after a setting.
note-comment-after-command = The trailing comment is dropped here, but redis-cli would send it as arguments.
note-comment-cut = Only the first { COUNT($most) } characters of a comment are kept. A blank line begins another.
note-too-many-comments = A lab keeps { COUNT($most) } comments, and drops any more.
note-taken-for-reply = This is taken for the reply to the prompt above. To run it, put a blank line before it.
note-monitor = Replaying the output of `MONITOR` with its timing: { $commands ->
        [one] one command
       *[other] { COUNT($commands) } commands
    } from { $clients ->
        [one] one client
       *[other] { COUNT($clients) } clients
    }{ $shares ->
        [yes] , who share nine connections.
       *[no] .
    }

## redis.conf in the settings

conf-file = The whole redis.conf
conf-file-about = The next start reads this. To bring your own, paste it into the console or drop it on the lab.
conf-file-download = Download redis.conf

## .help


help-conf = edit redis.conf, which is read at each start
help-start = start the server and finish loading
help-boot = start it without waiting for it to load
help-wait = let time pass: 200ms, 10s, 5m, 2h, 1d
help-step = let one thing happen, or several
help-send = send a command without waiting for its reply
help-client = type on another connection
help-term = SIGTERM, then kill -9 after GRACE (10s); with & the next line does not wait
help-kill = kill -9 the server
help-power-cut = lose power, and with it the page cache
help-child = stop, resume or kill the forked child
help-child-duration = make every child take at least this long
help-disk-fsync-latency = make each fsync take this long
help-disk-write-stalls = whether a write waits for an fsync of the same file
help-disk-bandwidth = the bytes a second that saves and the AOF share
help-disk-fsync-errors = make every fsync fail
help-disk-free = leave this much room on the disk
help-disk-writable = allow or refuse creating, renaming and deleting files
help-memory-limit = the RAM that parent and child share
help-memory-overcommit = with no, a fork needs room for a whole copy
help-memory-huge-pages = a fault copies 2 MiB, as on old Linux, or splits them, as today
help-memory-dataset = count the process as this large, up to 64gb
help-file-cut = cut a file short
help-file-edit = overwrite some of its bytes
help-file-append = add bytes to its end
help-file-zeros = add zero bytes to its end
help-file-repair = cut an AOF as redis-check-aof --fix does
help-file-copy = copy one file over another
help-file-delete = delete a file
help-file-put = put a file on the disk
help-workload = SETs per second in the background, over so many keys, of this size
help-sample = write about 200 sample keys
help-replica = add or remove a replica
help-replica-lag = delay what the master sends it
help-profile = which Redis; only at the top
help-seed = decides every random choice; only at the top
help-clock = the time at the start; only at the top
help-version = the scenario format
help-help = this list
