# The visitor's labs: keeping, listing and sharing them.

## Keeping and sharing

share-title = Share
share-link = A link that replays this lab to this very step
share-embed = To embed it in a page
share-paused = Open it paused there, until its reader does something
share-panels = The parts that the embed shows
share-rewound = The lab is rewound, so the scenario ends at the step on screen.
share-comments = A line that starts with `#` is a caption: the first greets the reader, and each other explains the lines below it.
share-copy = Copy
share-copied = Copied.
share-copy-by-hand = The browser would not copy it. Select the text and copy it yourself.
share-scenario = The scenario, which you can edit or paste over
share-replay = Replay this text
share-too-long = This lab’s scenario is too long to show here. Export it as a file to read or edit it.
share-nothing-to-replay = There is no text to replay. Your lab is as it was.
share-export = Export as a file
share-import = Import a file
share-previous = Back to my previous lab
share-gbk = The file is not UTF-8, so it was read as GBK.
share-unreadable = { $name } could not be read, or is over 256 MiB. Your lab is as it was.
keep-replaying = Replaying the scenario…
keep-refused = That could not be opened. { $cause } Your lab is as it was.
keep-skipped = Not every line could run. { $cause }
keep-skipped-in-profile = Not every line could run in this profile. { $cause } This is a copy, and the original is as it was.
keep-set-aside = “{ $name }” has been set aside under “My labs”, with its text unchanged. { $cause }
keep-too-long = Its scenario is over { $size }, which is more than the page can replay.
keep-gone = That lab is no longer stored in this browser.
keep-forked = Another tab has changed this lab too. Both are kept: this tab goes on as “{ $name }”.
keep-branched = You took another path from an earlier step. The later actions are kept in “{ $name }”, under “My labs”.

## Captions

caption-label = About this lab
caption-shared = See how this lab got here, or carry on from here.
caption-place = { $number } of { $total }
caption-watch = Watch from the start
    .short = Watch
caption-skip = Skip to the end
    .short = Skip
caption-go-on = Paused: go on
    .short = Go on
caption-back = Back to the shared step
    .short = Go back

## My labs

labs-title = My labs
labs-about = A lab is listed once you change it. It stays in this browser until you delete it here or clear the site’s data.
labs-empty = No labs yet. Type a command, and this one will be listed.
labs-current = In this tab
labs-not-stored = Not saved
labs-set-aside = Set aside
labs-last-action = Last action:
labs-open = Open
labs-try-again = Try again
labs-rename = Rename
labs-name = The lab’s name
labs-save-name = Save
labs-copy = Copy
labs-download = Download
labs-download-this = Download this lab
labs-download-it = Download it
labs-delete = Delete
labs-deleted = Deleted “{ $name }”.
labs-renamed = Renamed “{ $name }”.
labs-undo = Undo

## Why a lab is set aside

labs-aside-unreadable = What is stored cannot be read.
labs-aside-incomplete = Not all of it can be replayed.
labs-aside-stuck = The engine failed or hung while replaying it.
labs-aside-newer = A newer Durascope stored it. Reload the page while online to get that version.

## The names that labs are given

labs-name-new = My lab
labs-name-previous = My previous lab
labs-name-link = From a link
labs-name-example = From an example
labs-name-text = Replayed text
labs-name-copy = { $name } (copy)
labs-name-fork = { $name } (second tab)
labs-name-branch = { $name } (another path)
labs-name-in-profile = { $name } ({ $profile })
