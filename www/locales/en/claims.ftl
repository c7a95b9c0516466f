# Around the claims. Their own text is in www/course/claims.

course-claims = Is it true?
    .about = True today, true once in an older Redis, or false? Guess, and an experiment on three versions of Redis settles it.
claims-score = { $settled ->
        [0] { $total } claims. Only your first guess counts.
       *[other] **{ $understood } right** at the first guess · { $settled } of { $total } settled
    }

claim-quoted = “{ $claim }”
claim-guessed-right = ✓ You were right
claim-guessed-wrong = ✗ You said “{ $guess }”
claim-answer = Answer: { $verdict }
claim-seen = Seen
claim-show = Why?
claim-hide = Hide
claim-method = **The experiment.** { $method }
claim-why = **What it shows.** { $explain }
claim-result = The claim
claim-holds = holds
claim-fails = fails
claim-open = Open in the lab:
claim-link = Link to this claim
verdict-true = True
verdict-dated = True once
verdict-false = False
