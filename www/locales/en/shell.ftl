# The frame around every page.

app-title = { $page } · Durascope
app-skip = Skip to the content

nav-label = Pages
nav-menu = Menu
nav-lab = Lab
nav-lessons = Lessons
nav-open = Open a file
nav-compare = Compare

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
