# Around the lessons. Their own text is in www/course.

## Fetching the course

course-fetching = Loading the lessons…
course-failed = The lessons did not load. Check your connection and try again. If the site has just been updated, reload the page. Your progress is unchanged.
course-retry = Try again

## The list

course-title = Learn persistence by breaking it
course-lead = Guess what Redis will do, try it on a live server, and pull the plug to see whether you were right. If you know `SET` and `GET`, you know enough.
course-start = Start: one minute, two commands
course-continue = Continue: { $label }
course-unknown = There is no lesson called “{ $id }”. These are the ones we have.
course-lessons = Lessons
    .about = Three to five minutes each. Most run on Textbook Redis, the classic design, and say where today’s differs.
course-puzzles = Incidents
    .about = You are on call. Read the log, find the cause and save the data. The obvious fix is often the one that destroys it.
label-warm-up = Warm-up
label-lesson = Lesson { $number }
label-puzzle = Incident { $number }
standing-understood = ✓ Understood
standing-finished = Finished

## Progress

progress-count = { $understood } of { $total } understood, { $finished } finished
progress-rule = A lesson is understood once you do its task without “Show me”.
progress-kept = Your progress stays in this browser. Export it to hand it in, or to carry on elsewhere.
progress-export = Export
progress-import = Import
progress-imported = The progress in { $name } was added to yours.
progress-file-damaged = { $name } is not a Durascope progress file, or it is damaged. Your progress is unchanged.
progress-file-newer = { $name } comes from a newer Durascope. Reload to update this page, then try again. Your progress is unchanged.
progress-stored-damaged = The progress saved in this browser is damaged and could not be read. If you have exported it, you can import that file.
progress-stored-newer = The progress saved in this browser comes from a newer Durascope, and is left untouched. Reload to update this page, or export what you do now.

## A lesson

lesson-body = This step
lesson-step = Step { $step } of { $steps }
lesson-predict = Predict:
lesson-diagnose = Diagnose:
lesson-predicted = You predicted: { $choice }
lesson-diagnosed = ✓ { $choice }. Now put it right.
lesson-look-again = Not that. Look at the server log and the files again.
lesson-data-gone = The last copy of the data is gone. Luckily this is a lab.
lesson-right = **✓ As you predicted:** { $choice }
lesson-wrong = You predicted: { $chosen }. **Your lab says: { $choice }**
lesson-answer = **The answer:** { $choice }
lesson-today = **In other versions of Redis.** { $note }
lesson-compare = Compare the strategies side by side
lesson-hint = Hint
lesson-show = Show me
lesson-reset = Reset
lesson-try = Try it myself
lesson-again = Do it again
lesson-next-step = Next step
lesson-next = Next: { $label }
lesson-all = All lessons
lesson-free = Free play
lesson-resume = Back to the lesson
lesson-restart = Start over
lesson-first-try = Look first: the figure’s heading lists the files and keys. Only a right first answer counts as understood.
lesson-task = On your own
lesson-trial = Put it to the test
lesson-show-costs = After “Show me”, this counts as finished but not as understood.
lesson-whole = Show the whole machine
lesson-both-figures = Both figures
lesson-go-back = Go back
lesson-lost = The lesson’s solution no longer works from here. It still did just before { $line }.
lesson-too-late = The moment for this step has passed.
lesson-forbidden = { $line } is not allowed in this step. Find another way.
lesson-trial-failed = **It did not pass the test.** { $saw }
lesson-harmless = { $line } did no harm. The goal is still ahead.
lesson-untried = After { $line }, only the test can tell whether that is enough.
lesson-unforeseen = **None of the choices came true.**
lesson-another-way = Your run went another way than the lesson’s, which is explained below. There the answer is: **{ $choice }**
lesson-done = **✓ You did it.**
lesson-one-way = **This is one way to do it.**
lesson-cause-found = **✓ Right:** { $choice }
lesson-comma = { ", " }
lesson-you-ran = { $earlier ->
    [0] You ran { $lines }.
   *[other] You ended with { $lines }.
}
lesson-we-ran = We ran { $lines }.
lesson-only-helped = Finished. To have it count as understood, do it without “Show me” on a task.
lesson-only-guessed = Finished. To have it count as understood, find the cause at the first try.
goal-done = Done:
goal-current = Now:
goal-later = Later:

## The learner’s place in a lesson

place-resuming = Returning to where you left off…
place-skip = Start this step afresh
place-not-stored = This machine has grown too large to store. If you reload or leave, this step will start afresh.
place-too-large = Your machine was too large to store, so this step starts afresh.
place-no-replay = Your machine could not be brought back, or would take too long, so this step starts afresh.
place-lesson-changed = This lesson has changed since you left it, so this step starts afresh.
place-damaged = Your saved place in this lesson is damaged, so you start at the beginning of a step. The lessons that you have finished are not affected.
place-newer = Your place in this lesson was saved by a newer Durascope, and is left untouched. Reload to update this page, or press “Start over” to replace it. Until then, what you do in this lesson will not survive a reload.
