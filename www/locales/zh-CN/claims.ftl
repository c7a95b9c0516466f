# Around the claims. Their own text is in www/course/claims.

course-claims = 是真的吗？
    .about = 书上、博客里、面试中常见的说法。先自己判断，再到三个版本的 Redis 上做实验。

claim-quoted = “{ $claim }”
claim-run = 做个实验
claim-hide = 收起
claim-method = **实验：**{ $method }
claim-why = **结论：**{ $explain }
claim-result = 这个说法
claim-holds = ✓ 成立
claim-fails = ✗ 不成立
claim-open = 在实验室中打开：
claim-link = 本条链接
verdict-true = 正确
verdict-dated = 已过时
verdict-false = 错误
