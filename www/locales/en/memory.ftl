# The Memory figure, and the dialog that opens one page.

## The heading

memory-alone = { $keys ->
        [one] 1 key
       *[other] { COUNT($keys) } keys
    } on { COUNT($pages) } { $size ->
        [huge] [[huge-page|huge { $pages ->
            [one] page
           *[other] pages
        }]]
       *[small] [[page|{ $pages ->
            [one] page
           *[other] pages
        }]]
    }
    .bytes = {" "}({ $bytes }{ $size ->
            [huge] {" "}in use
           *[small] {""}
        })
memory-shared = { COUNT($shared) } { $size ->
        [huge] [[huge-page|huge { $shared ->
            [one] page
           *[other] pages
        }]]
       *[small] [[page|{ $shared ->
            [one] page
           *[other] pages
        }]]
    } shared
memory-copied = **{ COUNT($copied) } copied**
    .bytes = {" "}(+{ $extra })
memory-added = **+{ $size } on new pages**
memory-child = Child { $pid }, { $job ->
        [rdb] snapshot
       *[aof] AOF rewrite
    }: { $detail }
    .medium = child: { $detail }
    .short = child { $stage ->
            [held] held at { $percent }%
            [ended] ended
           *[other] { $percent }% done
        }
    .keys = { $total ->
            [0] no keys
            [one] { COUNT($done) } of 1 key
           *[other] { COUNT($done) } of { COUNT($total) } keys
        }{ $skipped ->
            [0] {""}
           *[other] , { COUNT($skipped) } left out as expired
        }
    .ballast = { $written } of { $total } written
    .stage = { $stage ->
            [held] , held
            [ended] , ended
            [read-diff] , reading the pipe
            [await-ack] , waiting for the parent
            [sync] , syncing
            [first-sync] , syncing
           *[other] {""}
        }
memory-hold = Hold the child
    .next = Hold the next child
memory-will-hold = Holding the next child
memory-release = Release the child
memory-description = { $summary }. { $sentence }

## The picture

memory-process = Redis
memory-parent = parent
memory-ram = [[frame|RAM]]
memory-child-row = child
memory-more = { $count } more
    .label = { $count } more pages. Opens the next of them.
page-kind = { $kind ->
        [table] table
        [entries] key → value
        [keys] keys
        [small-values] small values
        [values] values
        [large-value] large value
        [deadlines] deadlines
        [databases] databases
        [unused] unused
       *[data] data
    }
    .short = { $kind ->
            [table] table
            [entries] key→value
            [keys] keys
            [small-values] values
            [values] values
            [large-value] value
            [deadlines] expiry
            [databases] DBs
            [unused] unused
           *[data] data
        }
page-label = Page of { $name }, { $state ->
        [copied] copied: the child keeps the original
        [shared] shared with the child
       *[own] the parent’s own
    }
page-tip = { $kind ->
        [table] The hash table: a key’s name picks a slot, which leads to its entry.
        [entries] An entry joins a key to its value. SET points it at the new value.
        [keys] The keys’ names.
        [deadlines] When keys expire.
        [databases] The 16 databases. Each counts its keys, and leads to its table.
        [unused] Nothing on this page is in use.
        [data] Parts of keys. Choose the page to find out which.
       *[values] Values. Those of about the same size share a page.
    }
page-slots = { COUNT($count) } slots
page-keys = { COUNT($count) } { $count ->
        [one] key
       *[other] keys
    }
page-amount = { COUNT($count) } { $kind ->
        [entries] { $count ->
            [one] entry
           *[other] entries
        }
        [keys] { $count ->
            [one] key
           *[other] keys
        }
        [deadlines] { $count ->
            [one] key
           *[other] keys
        }
       *[values] { $count ->
            [one] value
           *[other] values
        }
    }
page-databases = 16 DBs
page-copier = copied by #{ $write }
    .earlier = copied earlier, by #{ $write }
    .earlier-short = older copy
page-copy = the copy
page-new = new since the fork
    .short = new
page-writer = written by #{ $write }
page-by = by #{ $write }
page-written = #{ $write } wrote { $size }
heat-all = all pages · { COUNT($pages) } per square
    .short = all pages
heat-label = Heat map of memory. The arrow keys choose a page.
legend-written = the bytes that #{ $write } wrote
legend-shared = shared, read-only
legend-childs = only the child’s
legend-copy = the parent’s copy
legend-reading = the child reads here

## The sentence and the note

memory-is-empty = No keys
memory-gone = Redis is not running. Its memory is gone.
memory-starting = Redis is starting. It has to load its data from the disk.
memory-loading = Loading `{ $file }` into memory: { $percent }% read.
memory-changed = **#{ $write }** changed `{ $key }` from `{ $old }` to `{ $new }`.
memory-created = **#{ $write }** added `{ $key }` = `{ $new }`.
memory-deleted = **#{ $write }** deleted `{ $key }`, which was `{ $old }`.
memory-stored = **#{ $write }** `{ $command }` wrote the marked bytes.
memory-child-gone = The child has ended. Its old pages are freed, and Redis keeps what **#{ $write }** wrote.
memory-after-loss = **#{ $write } was lost.** After the restart, `{ $key }` is `{ $value }`.
    .gone = **#{ $write } was lost.** After the restart, there is no `{ $key }`.
memory-key = `{ $key }` has parts on { $count ->
        [one] one page
       *[other] { COUNT($count) } pages
    }.
memory-tip = Choose a page to see the keys on it.
memory-tip-empty = No keys yet. `SET name ada` puts the first one here.
memory-tip-copied = Choose a copied page to compare what the parent and the child see.
memory-tip-child = Redis and its copy, the child, share every page until you change a key.
page-differs = The parent sees `{ $key }` = `{ $parent }`; the child still sees `{ $child }`.
    .new = The parent sees `{ $key }` = `{ $parent }`; the child has no such key.
    .deleted = The parent has deleted `{ $key }`; the child still sees `{ $child }`.
    .unseen = The parent sees **#{ $write }** `{ $command }`; the child does not.
page-about = { $kind ->
        [table] This page holds slots of the table that leads to the keys.
        [databases] This page holds the 16 databases, which lead to their tables.
        [unused] Nothing on this page is in use.
       *[other] This page holds parts of keys.
    }
    .keys = This page holds parts of { $count ->
            [one] one key: { $keys }
           *[other] { COUNT($count) } keys, such as { $keys }
        }.
    .some-keys = This page holds parts of keys such as { $keys }.
    .sharing = { $contents } { $state ->
            [copied] It was copied.
           *[shared] It is shared.
        }
memory-cost = To change { $stored }, #{ $write } had the kernel copy { $copied }{ $size ->
        [huge] : a huge page is copied whole
       *[small] , neighbours and all
    }.
    .none = #{ $write } copied nothing: its pages were the parent’s own.
memory-huge = Each frame here is a 4 KiB piece of a huge page.
memory-dataset = The data counts as { $size }. Only real keys are drawn.

## Looking inside a page

page-title = Page { $page }
page-open = Look inside
page-previous = Previous page
page-next = Next page
page-own = Page { $page }.
page-shared = Page { $page } is shared with the child.
page-copied = Page { $page } was copied.
page-copied-by = Page { $page } was copied by **#{ $write }**.
page-holds = It holds parts of { $count ->
        [one] one key
       *[other] { COUNT($count) } keys
    }.
page-holds-parts = It holds { $parts }.
page-searching = Looking for its keys…
page-free = Nothing on it is in use.
page-facts = The allocator cuts it into { COUNT($slot) }-byte slots.{ $differing ->
        [0] {""}
       *[other] {" "}The two copies differ in { COUNT($differing) } of 4,096 bytes.
    }
page-part = On this page
page-parent-sees = The parent sees (frame { $frame })
page-child-sees = The child sees (frame { $frame })
page-no-key = (no such key)
part-databases = the database headers
part-buckets = hash table buckets
part-entry = table entry
part-name = name
part-value = value
part-deadline = deadline
