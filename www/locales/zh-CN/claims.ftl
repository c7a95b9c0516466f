# Around the claims. Their own text is in www/course/claims.

course-claims = 是真的吗？
    .about = 这些说法是真的，是假的，还是只在旧版本里成立？先猜，再到三个版本的 Redis 上做实验。
claims-score = { $settled ->
        [0] 共 { $total } 条，只有第一次猜的算数。
       *[other] 一次就**猜对 { $understood } 条** · 已揭晓 { $settled } / { $total }
    }

claim-quoted = “{ $claim }”
claim-guessed-right = ✓ 猜对了
claim-guessed-wrong = ✗ 你猜的是“{ $guess }”
claim-answer = 答案：{ $verdict }
claim-seen = 已看过
claim-show = 为什么
claim-hide = 收起
claim-method = **实验：**{ $method }
claim-why = **结论：**{ $explain }
claim-result = 这个说法
claim-holds = 成立
claim-fails = 不成立
claim-open = 在实验室中打开：
claim-link = 本条链接
verdict-true = 真的
verdict-dated = 曾经是真的
verdict-false = 假的
