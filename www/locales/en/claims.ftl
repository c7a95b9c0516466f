# Around the claims. Their own text is in www/course/claims.

course-claims = Is it true?
    .about = Things that books, blogs and interviewers say. Make up your mind, then run the experiment on three versions of Redis.

claim-quoted = “{ $claim }”
claim-run = Test it
claim-hide = Hide
claim-method = **The experiment.** { $method }
claim-why = **What it shows.** { $explain }
claim-result = The claim
claim-holds = ✓ holds
claim-fails = ✗ fails
claim-open = Open in the lab:
claim-link = Link to this claim
verdict-true = True
verdict-dated = No longer true
verdict-false = False
