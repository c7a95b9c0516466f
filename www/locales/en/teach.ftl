# Teachers' own lessons.

## In the list of lessons

course-shelf = From this site’s teacher
    .about = These were added to this copy of the site. They are not part of Durascope’s course.
teach-invitation = Teach with it
    .about = Write a lesson of your own in the browser, and send it as a link. Were you given one? Drop or paste it on this page.
teach-write = Write a lesson
label-guest = A teacher’s lesson

## A lesson that is not ours

guest-pick = Open a lesson file
guest-examining = Checking the lesson…
guest-banner = Not part of Durascope’s course.
guest-banner-draft = Your draft, as a learner sees it.
guest-edit = Edit a copy
guest-back-to-editor = Back to the editor
guest-faulty = This lesson has mistakes
guest-refused = This lesson cannot be opened
guest-refused-about = It is not part of Durascope’s course, so tell whoever gave it to you. Your labs and progress are unchanged.
guest-anyway = Play it anyway
guest-to-course = Go to the course
guest-see-why = See why.
guest-pasted = The pasted lesson
guest-not-opened = { $name } was not opened. { $cause }

## The teacher's page

teach-title = Write a lesson
teach-lead = As you type, the page plays your solution and names any mistake.
teach-text = The lesson’s text
teach-new = New…
teach-download = Download
teach-share = Share…
teach-try = Try it as a learner
teach-new-title = Begin another draft
teach-example = Start from the example
teach-from-lab = Or play the scene in the lab, and choose **Make a lesson from this lab** in its menu.
teach-to-lab = Go to the lab
teach-earlier = Earlier drafts
teach-earlier-draft = { $title } ({ $lines ->
        [one] 1 line
       *[other] { $lines } lines
    })
teach-untitled = Untitled
teach-replaced = Your earlier draft is kept under “New…”.
teach-not-stored = This draft cannot be stored in the browser, and a reload would lose it. Download it.
teach-stored-newer = The stored draft comes from a newer Durascope, and is left untouched. Reload to update this page. Until then, download what you write.
teach-stored-damaged = The draft stored in this browser is damaged, and could not be read.
teach-share-title = Give it to your learners
teach-link = A link
teach-link-about = The whole lesson is in the link, so nothing is uploaded. After a change, send a new one.
teach-link-too-long = A link holds at most { COUNT($most) } characters, and this lesson needs more. Send the file instead.
teach-share-file = **A file.** Download it. Learners drop it on this site, or open it from the list of lessons.
teach-share-site = **On your own copy of the site.** Put `{ $name }` beside `index.html`, and its name on a line of `lessons.txt`. It then shows in the list of lessons.
teach-make = Make a lesson from this lab
teach-drafting = Playing the lab again, to write a first draft…
teach-not-drafted = No lesson could be made from this lab. { $cause }

teach-status-examining = Playing the solution…
teach-status-sound = ✓ No mistakes: the solution reaches every goal
teach-status-faulty = { $count ->
        [one] 1 mistake
       *[other] { $count } mistakes
    }
teach-status-held = The last check of this draft never finished
teach-examine = Check it again
teach-to-do = { $count ->
        [one] 1 line marked TODO still needs your words.
       *[other] { $count } lines marked TODO still need your words.
    }
teach-line = Line { $line }
teach-step = Step { $step }
teach-near-misses = { $count ->
        [one] 1 near miss is caught
       *[other] { $count } near misses are caught
    }
teach-reached = Reached
teach-unreached = Not reached
teach-events = What happened. A check can ask for any of these after `events`, with only the fields that matter.
teach-no-events = No event followed. A check can still ask whether it was `typed`.

## The reference. Each line of a .rows is an item.

teach-help = Reference
teach-help-step = A step
    .rows =
        `setup`: lines that set the scene. Begin with `.profile textbook`, `6.2` or `7.0` for a new machine.
        `figures`: up to three of `write`, `loop`, `memory`, `rewrite`, `timers`, `files` and `timeline`.
        `tab`: what `files` shows: `log`, `keys`, `saved-now` or a file’s name.
        `goals`: each has `run`, the solution, and `check`, which decides.
        `answer`: the right choice, from 1. A step without one is a **task**, and offers no buttons.
        `outcomes`: a check for each choice, which says whether it came true.
        `suggest`: more commands to offer.
        `trial`: in a task, lines that put the learner’s work to the test.
teach-help-words = A step’s words
    .rows =
        They go under `[step.en]`, `[step.zh]` or both.
        `text` sets the scene, and `question` and `choices` ask.
        `goals` has a sentence for each goal, and `hint` helps on request.
        `saw` says what this learner’s lab showed, and `explain` why. In both, `{"{keys}"}` or any other probe in braces gives its reading.
        Backticks make code, `**` makes bold, and `[[fork]]` or `[[fork|your words]]` is a term.
teach-help-checks = Checks
    .rows =
        A check is probes joined by `and` or `or`: `keys >= 2 and events fork`.
        Compare with `=`, `!=`, `<`, `<=`, `>` or `>=`. A probe alone holds unless it reads zero or nothing.
        `keys`, `value KEY`, `exists GLOB`: the data. Also `replica-keys` and `replica-value KEY`.
        `typed GLOB`, `reply GLOB`, `logged GLOB`: the console and the server log. Quote a glob with spaces: `reply "GET *"`.
        `size FILE`, `holds FILE TEXT`: the files.
        `info FIELD`, `setting NAME`, `conf NAME`, `status`: the server.
        `at-risk kill`, `at-risk power-cut`, `lost`: writes that a crash would lose, or did.
        `events fork job=rdb`: how many such events the step has had. `A then B` counts each B after an A. Open a goal above to see its events.
        `last FIELD of EVENTS`, `most …`, `total …`, `time-since EVENTS`: their fields.
teach-help-moments = Moments
    .rows =
        `moments.copy = "first page-fault"` names an instant: `first`, `last` or a number, then events. `before` may go in front.
        `[[@copy|these words]]` takes the lab there, and `{"{keys @copy}"}` reads a probe there.
        `evidence = "before last power-cut"` is where the lab stands during the explanation.
teach-help-detours = Wrong turns
    .rows =
        `[[step.detour]]` has a `check`, and a sentence in `en` or `zh` that shows while it holds.
        Its `run` is a near miss, which must end on that detour.
        `forbid = ["writes", "CONFIG SET *"]` closes side doors, and `allow` opens some again.
teach-help-lines = Lines for the machine
    .about = Besides Redis’s commands, `setup` and `run` take these.
teach-help-terms = Terms

## The first draft of a lesson

draft-about =
    A first draft, made from your lab. It plays as it is.
    Put your own words wherever it says TODO.
draft-title = Give it a title
draft-summary = Say in one sentence what it teaches.
draft-goals = "run" is what you did. "check" is what followed, and decides whether the goal is reached.
draft-outcomes = A check for each choice, in their order. "answer" is the one that came true in your lab.
draft-text = Set the scene in a sentence or two.
draft-ask-reply = At the end, what will `{ $command }` reply?
draft-ask-lost = How many acknowledged writes will the crash lose?
draft-saw-lost = Acknowledged writes lost: **{ $probe }**.
draft-ask-keys = At the end, how many keys will the server have?
draft-choice = A tempting wrong answer
draft-goal = Run `{ $lines }`.
draft-hint = Say where to look.
draft-saw-reply = The reply: { $probe }
draft-saw-keys = Keys at the end: **{ $probe }**.
draft-explain = Explain why it went so.
draft-task =
    A lesson counts as understood once its task is done: a step with no question and no buttons.
    To add one, take the # off these lines and change them.

    {"[[step]]"}
    setup = ".profile 6.2"
    figures = ["files"]
    goals = [{"{"} run = ["SET a 1", "SAVE"], check = "holds dump.rdb a" {"}"}]
    {"["}step.{ $language }]
    text = "TODO Set the scene."
    goals = ["TODO Say what to achieve, but not how."]
    hint = "TODO"
    explain = "TODO"

## Mistakes: src/course/own/mistake.rs

flaw-too-large = A lesson can have at most { $most_bytes }, and this one has more.
flaw-unreadable = The file could not be read.
flaw-data-file = This is an RDB or an AOF, not a lesson. To look inside it, use “Open a file”.
flaw-not-a-plain-name = Only a file in this site’s own folder can be opened, by its plain name.
flaw-not-on-site = `{ $name }` could not be fetched from this site ({ $reason }).
flaw-syntax = This line cannot be read. Write `name = value`, with text in straight quotes.
flaw-quotes = A quote is missing here, or one too many. Text goes in `"…"`, and text of several lines in `"""…"""`.
flaw-brackets = A bracket or a comma is missing here or just above, or one too many.
flaw-backslash = Between double quotes a backslash must be doubled. Or put the text in single quotes.
flaw-given-twice = This field or table has been given already.
flaw-odd-space = This line has a no-break or full-width space, as pasted text often does. Type its spaces again.
flaw-lookalike = `{ $mark }` only looks like the right character. Type the plain ASCII one.
flaw-unknown-field = There is no field `{ $name }` here. Is it under the right heading? This one takes: { $known }.
flaw-misspelt-field = There is no field `{ $name }`. Did you mean `{ $meant }`?
flaw-missing-field = The field `{ $name }` is missing from the part that begins here.
flaw-wrong-shape = `{ $name }` needs { $shape } here.
shape-text = text in quotes
shape-number = a whole number, without quotes
shape-flag = `true` or `false`
shape-list = a list, such as `["a", "b"]`
shape-tables = a list of tables, such as `[[step]]` or `[{"{ … }"}]`
shape-table = a table of fields
flaw-unknown-word = `{ $word }` is not one of: { $known }.
flaw-too-long = `{ $name }` can have at most { COUNT($most) } characters.
flaw-too-many = `{ $name }` can have at most { $most } entries.
flaw-too-many-probes = One text can quote at most { $most } probes.
flaw-unknown-term = The glossary has no term `{ $term }`. The reference lists them.
flaw-unclosed-mark = The mark { $mark } is opened and never closed.
flaw-unforeseen = This is not a lesson: { $message }
flaw-too-much-work = This takes too much work: a lesson’s machine gets { COUNT($most) } steps. Wait less, or slow the workload.
flaw-too-much-memory = This takes too much memory: a lesson gets { $most_bytes }. `.memory dataset` makes a server count as large without filling it.
flaw-too-slow = This device has worked on it for over { $seconds } seconds, and has stopped. Use less data, or wait less.
flaw-holds-at-once = This check holds before its goal’s lines have run, so the learner has nothing to do.
flaw-holds-by-waiting = This task is passed by doing nothing.
flaw-unreached = The solution does not reach this goal.
    .clause = `{ $clause }` reads `{ $reading }`
flaw-solution-on-detour = This detour’s check holds during the solution, so no goal can be reached.
flaw-solution-forbidden = The solution runs `{ $line }`, which this step forbids.
flaw-other-outcome = The answer is choice { $answer }, but the solution leads to choice { $outcome }.
flaw-no-outcome = The answer is choice { $answer }, but after the solution none of these checks holds.
flaw-moment-missed = This moment never comes in the solution.
flaw-near-miss-passes = This near miss passes the step. Tighten the last goal’s check, or this detour’s.
flaw-near-miss-strays = This near miss does not end on its detour: the check does not hold, or an earlier detour’s does.

## Mistakes: src/course/fault.rs

fault-bad-line = A line cannot be read: { $error }
fault-unpaired-quotes = The quotes do not pair up in `{ $text }`.
fault-no-such-probe = “{ $text }” is not a probe. The reference lists them. Put spaces around `=`, and quotes around a value with spaces.
fault-no-such-setting = No setting called `{ $name }` is simulated.
fault-no-event-kind = The kind of event is missing, as in `events fork`.
fault-no-such-event = There is no event called `{ $name }`.
fault-bad-condition = After an event’s kind comes `field=value`, not `{ $word }`.
fault-bad-moment = The moment `{ $text }` must begin with `first`, `last` or a number from 1.
fault-version-zero = The version must be 1 or 2.
fault-no-machine = The first step needs a `setup` that begins with `.profile`, such as `.profile 6.2`.
fault-needs-version2 = `{ $field }` needs `version = 2` at the top of the file.
fault-only-version1 = Version 2 has `{ $instead }` instead of `{ $field }`.
fault-no-goals = A step needs at least one goal. If this is a diagnosis, put `incident = true` at the top of the file.
fault-trial-outside-task = Only a task can have a `trial`.
fault-suggest-in-task = A task offers nothing, so it has no `suggest`.
fault-too-many-figures = A step can show at most { $most } figures.
fault-no-answer = A step with a question needs an `answer`.
fault-task-needs-version2 = A step without an `answer` is a task, which needs `version = 2` at the top of the file.
fault-no-question = A step with an `answer` needs a `question`.
fault-unequal-choices = Each language needs the same number of choices.
fault-answer-is-no-choice = The answer must be one of the { $count } choices, counted from 1.
fault-outcomes-in-diagnosis = A diagnosis goes by its `answer` alone, and has no `outcomes`.
fault-outcome-count = There must be a check for each of the { $count } choices. Write `""` for one that cannot happen.
fault-empty-outcome = The answer’s own check must not be empty.
fault-unworded-goals = Each goal needs one sentence. Goals: { $checked }. Sentences here: { $worded }.
fault-no-such-moment = `@{ $name }` is not one of the step’s `moments`.
fault-moment-out-of-place = Only `saw` and `explain` can name a moment.
fault-no-such-goal = The step has no goal { $goal }.
