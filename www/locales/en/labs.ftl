# The visitor's labs: keeping, listing and sharing them.

## Keeping and sharing

share-title = Share
share-link = A link that replays this lab to this very step
share-embed = To embed it in a page
share-copy = Copy
share-copied = Copied.
share-copy-by-hand = The browser would not copy it. Select the text and copy it yourself.
share-scenario = The scenario, which you can edit or paste over
share-replay = Replay this text
share-export = Export as a file
share-import = Import a file
share-previous = Back to my previous lab
share-gbk = The file is not UTF-8, so it was read as GBK.
share-unreadable = { $name } could not be read, or is over 256 MiB. Your lab is as it was.
keep-replaying = Replaying the scenario…
keep-refused = That could not be opened. { $cause } Your lab is as it was.
keep-skipped = Not every line could run. { $cause }
keep-unreadable = The lab stored in this browser could not be opened. { $cause } It has been set aside, under Share.
