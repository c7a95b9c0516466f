# Teachers' own lessons.

## In the list of lessons

course-shelf = 本站老师的课程
    .about = 这些课程由本站的维护者添加，不属于 Durascope 自带的课程。
teach-invitation = 用它来教课
    .about = 在浏览器里编写自己的课程，发个链接就能给学生。收到了别人写的课程？拖到或粘贴到本页即可。
teach-write = 编写课程
label-guest = 老师自编的课程

## A lesson that is not ours

guest-pick = 打开课程文件
guest-examining = 正在检查课程…
guest-banner = 这不是 Durascope 自带的课程。
guest-banner-draft = 这是学生眼中的草稿。
guest-edit = 编辑副本
guest-back-to-editor = 返回编辑器
guest-faulty = 这节课有错误
guest-refused = 无法打开这节课
guest-refused-about = 它不是 Durascope 自带的课程，请告诉把它发给你的人。你的实验和进度都没有变。
guest-anyway = 仍然开始
guest-to-course = 去看自带的课程
guest-see-why = 查看原因。
guest-pasted = 粘贴的课程
guest-not-opened = 未能打开“{ $name }”。{ $cause }

## The teacher's page

teach-title = 编写课程
teach-lead = 你一边写，页面一边演练解法，并指出每一处错误。
teach-text = 课程文本
teach-new = 新建…
teach-download = 下载
teach-share = 分享…
teach-try = 以学生身份试学
teach-new-title = 另起一份草稿
teach-example = 从示例开始
teach-from-lab = 也可以先在实验室里做一遍，再从菜单中选择**用这个实验生成课程**。
teach-to-lab = 去实验室
teach-earlier = 之前的草稿
teach-earlier-draft = { $title }（{ $lines } 行）
teach-untitled = 无标题
teach-replaced = 之前的草稿保留在“新建…”里。
teach-not-stored = 浏览器存不下这份草稿，刷新后就会丢失。请下载保存。
teach-stored-newer = 已保存的草稿来自更新的 Durascope，未作改动。请刷新以更新页面；在此之前，请把写好的内容下载保存。
teach-stored-damaged = 浏览器里保存的草稿已损坏，无法读取。
teach-share-title = 发给学生
teach-link = 链接
teach-link-about = 整节课都在链接里，不会上传任何内容。修改之后，请重新发一个链接。
teach-link-too-long = 链接最多容纳 { COUNT($most) } 个字符，这节课放不下。请改为发送文件。
teach-share-file = **文件。**下载后发给学生，他们把文件拖到本站，或从课程列表里打开即可。
teach-share-site = **放到你自己的站点上。**把 `{ $name }` 放在 `index.html` 旁边，再把文件名写进 `lessons.txt`，它就会出现在课程列表里。
teach-make = 用这个实验生成课程
teach-drafting = 正在重放实验，生成初稿…
teach-not-drafted = 无法用这个实验生成课程。{ $cause }

teach-status-examining = 正在演练解法…
teach-status-sound = ✓ 没有错误：解法达成了全部目标
teach-status-faulty = { $count } 处错误
teach-status-held = 上一次检查这份草稿时没能完成
teach-examine = 重新检查
teach-to-do = 还有 { $count } 行标着 TODO，等你来写。
teach-line = 第 { $line } 行
teach-step = 第 { $step } 步
teach-near-misses = 拦下了 { $count } 种错误做法
teach-reached = 已达成
teach-unreached = 未达成
teach-events = 期间发生的事件。可以写在条件的 `events` 后面，只保留你关心的字段。
teach-no-events = 没有发生任何事件。条件里仍可以用 `typed` 判断是否输入过。

## The reference. Each line of a .rows is an item.

teach-help = 速查
teach-help-step = 步骤
    .rows =
        `setup`：布置场景的命令。以 `.profile textbook`、`6.2` 或 `7.0` 开头，就换一台新机器。
        `figures`：从 `write`、`loop`、`memory`、`rewrite`、`timers`、`files`、`timeline` 中选至多三幅图。
        `tab`：`files` 显示什么，可以是 `log`、`keys`、`saved-now` 或文件名。
        `goals`：每个目标有解法 `run` 和判定条件 `check`。
        `answer`：正确选项的序号，从 1 数起。没有它的步骤是**任务**，不提供按钮。
        `outcomes`：每个选项配一个条件，判断它是否成真。
        `suggest`：额外提供的命令。
        `trial`：在任务里，用来检验学生成果的命令。
teach-help-words = 步骤的文字
    .rows =
        写在 `[step.zh]` 或 `[step.en]` 下面，也可以两种都写。
        `text` 交代场景，`question` 和 `choices` 是问题和选项。
        `goals` 给每个目标写一句话，`hint` 是提示。
        `saw` 说这位学生的实验里发生了什么，`explain` 解释原因。两者都可以用 `{"{keys}"}` 这样的写法引用探针的读数。
        反引号表示代码，`**` 表示加粗，`[[fork]]` 或 `[[fork|你的说法]]` 表示术语。
teach-help-checks = 条件
    .rows =
        条件由探针组成，用 `and` 或 `or` 连接：`keys >= 2 and events fork`。
        可以用 `=`、`!=`、`<`、`<=`、`>`、`>=` 比较。只写探针时，读数不为零、不为空就算成立。
        `keys`、`value KEY`、`exists GLOB`：数据。从节点用 `replica-keys` 和 `replica-value KEY`。
        `typed GLOB`、`reply GLOB`、`logged GLOB`：控制台和服务器日志。带空格的模式要加引号：`reply "GET *"`。
        `size FILE`、`holds FILE TEXT`：文件。
        `info FIELD`、`setting NAME`、`conf NAME`、`status`：服务器。
        `at-risk kill`、`at-risk power-cut`、`lost`：崩溃会丢掉、或已经丢掉的写入。
        `events fork job=rdb`：本步里这类事件的次数。`A then B` 只数 A 之后的 B。展开上面的目标，可以看到它引发的事件。
        `last FIELD of EVENTS`、`most …`、`total …`、`time-since EVENTS`：事件的字段。
teach-help-moments = 时刻
    .rows =
        `moments.copy = "first page-fault"` 给某个时刻起名：先写 `first`、`last` 或序号，再写事件；前面还可以加 `before`。
        `[[@copy|这几个字]]` 会把实验带到那一刻，`{"{keys @copy}"}` 是探针在那一刻的读数。
        `evidence = "before last power-cut"` 指定讲解时实验停在哪里。
teach-help-detours = 弯路
    .rows =
        `[[step.detour]]` 有一个条件 `check`，和条件成立时显示的一句话 `zh` 或 `en`。
        它的 `run` 是一种错误做法，必须正好走到这条弯路上。
        `forbid = ["writes", "CONFIG SET *"]` 堵住取巧的办法，`allow` 再放开其中一部分。
teach-help-lines = 操作机器的命令
    .about = 除了 Redis 命令，`setup` 和 `run` 里还可以写这些。
teach-help-terms = 术语

## The first draft of a lesson

draft-about =
    这是根据你的实验生成的初稿，现在就可以试学。
    请把标着 TODO 的地方换成你自己的话。
draft-title = 起个标题
draft-summary = 用一句话说明这节课讲什么。
draft-goals = run 是你做过的操作；check 是随后发生的事，用来判定目标是否达成。
draft-outcomes = 按顺序给每个选项配一个条件。answer 是在你的实验里成真的那一个。
draft-text = 用一两句话交代场景。
draft-ask-reply = 最后，`{ $command }` 会回复什么？
draft-ask-lost = 这次崩溃会丢掉几条已确认的写入？
draft-saw-lost = 丢掉的已确认写入：**{ $probe }** 条。
draft-ask-keys = 最后，服务器里会有多少个键？
draft-choice = 一个容易误选的答案
draft-goal = 执行 `{ $lines }`。
draft-hint = 提示该看哪里。
draft-saw-reply = 回复是：{ $probe }
draft-saw-keys = 最后的键数：**{ $probe }**。
draft-explain = 解释为什么会这样。
draft-task =
    学生独立完成任务，这节课才算“已掌握”。任务是没有问题、也没有按钮的步骤。
    要添加任务，请去掉下面各行开头的 #，再改成你的内容。

    {"[[step]]"}
    setup = ".profile 6.2"
    figures = ["files"]
    goals = [{"{"} run = ["SET a 1", "SAVE"], check = "holds dump.rdb a" {"}"}]
    {"["}step.{ $language }]
    text = "TODO 交代场景。"
    goals = ["TODO 只说要做到什么，不说怎么做。"]
    hint = "TODO"
    explain = "TODO"

## Mistakes: src/course/own/mistake.rs

flaw-too-large = 一节课最多 { $most_bytes }，这一节超出了。
flaw-unreadable = 无法读取这个文件。
flaw-data-file = 这是 RDB 或 AOF 文件，不是课程。要查看它，请点“打开文件”。
flaw-not-a-plain-name = 只能打开本站目录里的文件，而且只能写文件名，不能带路径。
flaw-not-on-site = 没能从本站取到 `{ $name }`（{ $reason }）。
flaw-syntax = 这一行无法解析。请写成 `名称 = 值`，文字要放在半角引号里。
flaw-quotes = 这里少了或多了一个引号。文字放在 `"…"` 里，多行文字放在 `"""…"""` 里。
flaw-brackets = 这一行或上一行少了（或多了）括号或逗号。
flaw-backslash = 双引号里的反斜杠要写两遍，或者改用单引号。
flaw-given-twice = 这个字段或表前面已经写过了。
flaw-odd-space = 这一行里有全角空格或不换行空格，粘贴来的文字常会这样。请重新输入半角空格。
flaw-lookalike = `{ $mark }` 是全角或特殊字符，请改成半角的。
flaw-unknown-field = 这里没有 `{ $name }` 这个字段，是不是放错了位置？这里可以写：{ $known }。
flaw-misspelt-field = 没有 `{ $name }` 这个字段，你想写的是 `{ $meant }` 吗？
flaw-missing-field = 从这里开始的部分缺少 `{ $name }` 字段。
flaw-wrong-shape = `{ $name }` 在这里应当是{ $shape }。
shape-text = 带引号的文字
shape-number = 不带引号的整数
shape-flag = `true` 或 `false`
shape-list = 列表，例如 `["a", "b"]`
shape-tables = 由表组成的列表，例如 `[[step]]` 或 `[{"{ … }"}]`
shape-table = 由字段组成的表
flaw-unknown-word = 不能写 `{ $word }`，只能是：{ $known }。
flaw-too-long = `{ $name }` 最多 { COUNT($most) } 个字符。
flaw-too-many = `{ $name }` 最多 { $most } 项。
flaw-too-many-probes = 一段文字最多引用 { $most } 个探针。
flaw-unknown-term = 术语表里没有 `{ $term }`。“速查”里列出了全部术语。
flaw-unclosed-mark = 标记 { $mark } 只有开头，没有结尾。
flaw-unforeseen = 这不是一节课：{ $message }
flaw-too-much-work = 这里的工作量太大：课程里的一台机器最多运行 { COUNT($most) } 步。请缩短等待，或降低负载。
flaw-too-much-memory = 这里占用的内存太多：一节课最多使用 { $most_bytes }。用 `.memory dataset` 可以让服务器“显得”很大，而不必真的填满。
flaw-too-slow = 这台设备已经算了 { $seconds } 秒以上，只好停下。请减少数据，或缩短等待。
flaw-holds-at-once = 这个目标的命令还没执行，条件就已经成立，学生无事可做。
flaw-holds-by-waiting = 什么都不做也能通过这个任务。
flaw-unreached = 解法没有达成这个目标。
    .clause = `{ $clause }` 的读数是 `{ $reading }`
flaw-solution-on-detour = 演练解法时，这条弯路的条件成立了，目标因此无法达成。
flaw-solution-forbidden = 解法里的 `{ $line }` 被这一步禁止了。
flaw-other-outcome = 答案写的是选项 { $answer }，解法得到的却是选项 { $outcome }。
flaw-no-outcome = 答案写的是选项 { $answer }，但演练完解法，这些条件一个也不成立。
flaw-moment-missed = 解法里没有出现这个时刻。
flaw-near-miss-passes = 这种错误做法也能通过本步。请收紧最后一个目标的条件，或修改这条弯路的条件。
flaw-near-miss-strays = 这种错误做法没有走到它的弯路上：要么条件不成立，要么前面另一条弯路先成立了。

## Mistakes: src/course/fault.rs

fault-bad-line = 有一行无法解析：{ $error }
fault-unpaired-quotes = `{ $text }` 里的引号不成对。
fault-no-such-probe = “{ $text }”不是探针，“速查”里列出了全部探针。`=` 两边要有空格，带空格的值要加引号。
fault-no-such-setting = 模拟器里没有 `{ $name }` 这个配置项。
fault-no-event-kind = 缺少事件的种类，例如 `events fork`。
fault-no-such-event = 没有名为 `{ $name }` 的事件。
fault-bad-condition = 事件种类后面应当写 `字段=值`，而不是 `{ $word }`。
fault-bad-moment = 时刻 `{ $text }` 必须以 `first`、`last` 或从 1 起的序号开头。
fault-version-zero = 版本只能是 1 或 2。
fault-no-machine = 第一步必须有 `setup`，并以 `.profile` 开头，例如 `.profile 6.2`。
fault-needs-version2 = 要使用 `{ $field }`，请在文件开头写上 `version = 2`。
fault-only-version1 = 版本 2 用 `{ $instead }` 取代了 `{ $field }`。
fault-no-goals = 每一步至少要有一个目标。如果这一步是诊断，请在文件开头写上 `incident = true`。
fault-trial-outside-task = 只有任务才能有 `trial`。
fault-suggest-in-task = 任务不提供现成的命令，所以不能有 `suggest`。
fault-too-many-figures = 每一步最多显示 { $most } 幅图。
fault-no-answer = 有问题的步骤必须有 `answer`。
fault-task-needs-version2 = 没有 `answer` 的步骤是任务，需要在文件开头写上 `version = 2`。
fault-no-question = 有 `answer` 的步骤必须有 `question`。
fault-unequal-choices = 两种语言的选项数必须相同。
fault-answer-is-no-choice = 答案必须是这 { $count } 个选项之一，从 1 数起。
fault-outcomes-in-diagnosis = 诊断只看 `answer`，不能有 `outcomes`。
fault-outcome-count = { $count } 个选项必须各配一个条件；不可能发生的写 `""`。
fault-empty-outcome = 正确答案的条件不能为空。
fault-unworded-goals = 每个目标要配一句话：目标有 { $checked } 个，这里却有 { $worded } 句。
fault-no-such-moment = 这一步的 `moments` 里没有 `@{ $name }`。
fault-moment-out-of-place = 只有 `saw` 和 `explain` 可以引用时刻。
fault-no-such-goal = 这一步没有第 { $goal } 个目标。
