# Around the lessons. Their own text is in www/course.

## Fetching the course

course-fetching = 正在加载课程…
course-failed = 课程加载失败。请检查网络后重试。如果网站刚刚更新过，请刷新页面。你的进度没有变化。
course-retry = 重试

## The list

course-title = 亲手弄坏它，学会持久化
course-lead = 先猜 Redis 会怎么做，再到运行中的服务器上试一试，然后拔掉电源，看看你猜得对不对。会用 `SET` 和 `GET` 就够了。
course-start = 开始：一分钟，两条命令
course-continue = 继续：{ $label }
course-unknown = 没有名为“{ $id }”的课程。现有的课程都在下面。
course-lessons = 课程
    .about = 每课三到五分钟。大多使用“教科书 Redis”，也就是书上讲的经典设计；如今有变化的地方会另行说明。
course-puzzles = 事故排查
    .about = 今天你值班：读服务器日志，找原因，保住数据。最顺手的办法，往往正是毁掉数据的那一个。
label-warm-up = 热身
label-lesson = 第 { $number } 课
label-puzzle = 事故 { $number }
standing-understood = ✓ 已掌握
standing-finished = 已学完

## Progress

progress-count = 已掌握 { $understood } / { $total }，已学完 { $finished }
progress-rule = 不看演示、自己完成最后的任务，才算“已掌握”。
progress-kept = 进度只保存在这个浏览器里。导出后可以交作业，也可以换台设备继续。
progress-export = 导出
progress-import = 导入
progress-imported = 已合并 { $name } 中的进度。
progress-file-damaged = { $name } 不是 Durascope 的进度文件，或者已经损坏。你的进度没有变化。
progress-file-newer = { $name } 来自更新版本的 Durascope。请刷新页面完成更新后再试。你的进度没有变化。
progress-stored-damaged = 浏览器里保存的进度已损坏，无法读取。如果以前导出过，可以导入那个文件。
progress-stored-newer = 浏览器里的进度来自更新版本的 Durascope，我们不会改动它。请刷新页面完成更新，或者导出这次的进度。

## A lesson

lesson-body = 当前步骤
lesson-step = 第 { $step } 步，共 { $steps } 步
lesson-predict = 猜一猜：
lesson-diagnose = 找原因：
lesson-predicted = 你的预测：{ $choice }
lesson-diagnosed = ✓ { $choice }。现在动手解决。
lesson-look-again = 不是这个原因。再看看服务器日志和文件。
lesson-data-gone = 最后一份数据也没了。好在这里是实验室。
lesson-right = **✓ 猜对了：**{ $choice }
lesson-wrong = 你猜的是：{ $chosen }。**实验结果是：{ $choice }**
lesson-answer = **答案：**{ $choice }
lesson-today = **在其他版本的 Redis 里：**{ $note }
lesson-compare = 并排对比各种持久化方案
lesson-hint = 提示
lesson-show = 演示给我看
lesson-reset = 重置
lesson-try = 我自己试试
lesson-again = 再做一次
lesson-next-step = 下一步
lesson-next = 继续：{ $label }
lesson-all = 全部课程
lesson-free = 自由实验
lesson-resume = 回到课程
lesson-restart = 从头开始
lesson-first-try = 先查再答：点图的标题，可以查看各个文件和键。第一次就答对，才算掌握。
lesson-task = 自己试试
lesson-trial = 开始检验
lesson-show-costs = 看了演示，就只算学完，不算掌握。
lesson-whole = 显示整台机器
lesson-both-figures = 两张图一起看
lesson-go-back = 退回去
lesson-lost = 照课程的办法已经走不到目标了。在 { $line } 之前还来得及。
lesson-too-late = 这一步的时机已经错过了。
lesson-forbidden = 这一步不能用 { $line }，换个办法吧。
lesson-trial-failed = **没有通过检验。**{ $saw }
lesson-harmless = { $line } 不碍事，不过目标还没有达成。
lesson-untried = 已执行 { $line }。够不够，检验一下才知道。
lesson-unforeseen = **哪个选项都没有应验。**
lesson-another-way = 你的做法和课程不同。下面讲的是课程的做法，它的结果是：**{ $choice }**
lesson-done = **✓ 做到了。**
lesson-one-way = **这是其中一种做法。**
lesson-cause-found = **✓ 答对了：**{ $choice }
lesson-comma = 、
lesson-you-ran = { $earlier ->
    [0] 你执行了 { $lines }。
   *[other] 你最后执行了 { $lines }。
}
lesson-we-ran = 演示执行了 { $lines }。
lesson-only-helped = 已学完。不看演示、自己完成任务，才算掌握。
lesson-only-guessed = 已学完。第一次就找对原因，才算掌握。
goal-done = 已完成：
goal-current = 当前：
goal-later = 稍后：

## The learner’s place in a lesson

place-resuming = 正在回到你上次离开的位置…
place-skip = 重新开始这一步
place-not-stored = 这台机器的内容太多，存不下了。刷新或离开后，这一步会重新开始。
place-too-large = 你的机器内容太多，没能保存，所以这一步重新开始。
place-no-replay = 你的机器无法恢复，或者恢复起来太久，所以这一步重新开始。
place-lesson-changed = 你离开后这一课有过改动，所以这一步重新开始。
place-damaged = 这一课保存的位置已损坏，只能从某一步的开头继续。已完成的课程不受影响。
place-newer = 这一课的位置由更新版本的 Durascope 保存，我们不会改动它。请刷新页面完成更新，或者点“从头开始”覆盖它。在此之前，你在这一课的操作刷新后不会保留。
