# The frame around every page.

app-title = { $page } · Durascope
app-skip = Skip to the content

nav-label = Pages
nav-menu = Menu
nav-lab = Lab
nav-story = Story
# Not a sentence: where the story is in this language.
story-address = story/
nav-lessons = Lessons
nav-open = Open a file
nav-compare = Compare

menu-no-aof = no AOF
menu-profile = Which Redis
menu-profile-effect = replays your lab
menu-profile-about = { $profile ->
        [vtextbook] As the books teach it
        [v62] One AOF file, rewritten through a pipe
       *[v70] An AOF of several files, with a manifest
    }
menu-policy = When a write is on disk
menu-policy-always = Before the reply. Safest, and slowest
menu-policy-everysec = About a second after the reply
menu-policy-no = When the kernel likes, often 30 s later
menu-policy-unused = The AOF is off, so this has no effect. Turn on appendonly in Settings.

theme-to-dark = Switch to the dark theme
theme-to-light = Switch to the light theme
language-failed = The page could not be switched to { $name }, because its text did not load. Check your connection and try again. If the site has just been updated, reload first.

not-found-title = No such page
not-found-text = The link may be mistyped or cut short.
not-found-action = Go to the lab

dialog-close = Close
notice-dismiss = Dismiss

storage-disabled = This browser does not let the page store anything, so your work will be gone when you close the tab. Download what you want to keep.
storage-full = The browser’s storage for this site is full, so your latest changes were not saved. Download what you want to keep.

## Where a write is

place-memory = in memory only
place-cache = in the page cache
place-disk = on disk
