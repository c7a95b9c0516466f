## The timeline

timeline-title = 时间线
timeline-clock = t = { $time }
timeline-span = 显示的时长
timeline-zoom-auto = 自动
timeline-zoom-all = 全部
timeline-across = 全长 { $span }
timeline-zoomed = 已放大到 { $span }
timeline-longest = 最长等待 { $time }
    .short = 最长等 { $time }
timeline-scrubber = 在实验历史中的位置
timeline-description = 全长 { $span } 的时间线。{ $count ->
        [0] {""}
       *[other] 最近：{ $events }。
    }
timeline-risk-now = { COUNT($count) } 次可能丢失
timeline-peak = 最多 { COUNT($count) }
timeline-at-risk = **{ COUNT($count) } 次写入**已经收到 OK，但此刻断电就会丢失。
timeline-safe = [[acknowledged|已确认的写入]]都不会因断电而丢失。
timeline-down = Redis 没有在运行。
timeline-blocked = **{ $what }**：在它结束之前，所有客户端都收不到回复。

lane-risk = 可能丢的写入
    .short = 可能丢失
lane-background = 后台 fsync
    .short = 后台
lane-main = 主线程
    .short = 主线程
lane-child = [[child|子进程]]
    .short = [[child|子进程]]
lane-client = 你的客户端
    .short = 你
lane-others = 其他客户端
    .short = 客户端
lane-replica = [[replica|从节点]]
    .short = [[replica|从节点]]

bar-waiting = { $count ->
        [1] 客户端已等了 { $time }
       *[other] { COUNT($count) } 条命令在等，最长 { $time }
    }
bar-wait = { $count ->
        [1] 客户端等了 { $time }
       *[other] { COUNT($count) } 条命令，最长等了 { $time }
    }
bar-blocked = { $count ->
        [1] 等了 { $time }
       *[other] { COUNT($count) } 条等了 { $time }
    }
    .short = 等待
bar-others-wait = { bar-wait }
bar-fsync = { $count ->
        [1] fsync
       *[other] { COUNT($count) } 次 fsync
    }
bar-writeback = 内核回写
    .short = 回写
bar-rdb-child = BGSAVE 子进程 { $time }
    .short = BGSAVE 子进程
bar-aof-child = 重写子进程 { $time }
    .short = 重写子进程
bar-hand-off = 交接 { $time }
bar-kill = 进程被杀{ $count ->
        [0] {""}
       *[other] ：丢了 { COUNT($count) } 次写入
    }
bar-power-cut = 断电{ $count ->
        [0] {""}
       *[other] ：丢了 { COUNT($count) } 次写入
    }
bar-full-sync = 收到快照
bar-replica-load = { bar-load }
bar-replica-command = { bar-command }
bar-load = 载入 { $time }
bar-busy = 忙碌 { $time }
bar-save = SAVE { $time }
    .short = SAVE
bar-main-fsync = fsync { $time }
bar-command = { COUNT($count) } 条命令
bar-page-copy = 复制 { COUNT($count) } 页，{ $time }
bar-huge-page-copy = 复制 { COUNT($count) } 个大页，{ $time }
bar-write-stall = write 卡住 { $time }
    .short = 卡住
bar-grow = 分配新页 { $time }
bar-fork = fork { $time }
bar-background-fsync = fsync { $time }
bar-child-fsync = fsync { $time }
bar-shut-down = 正常关闭 { $time }
    .short = 正常关闭
bar-down = 未运行 { $time }
    .short = 未运行

## The timers

cron-title = [[server-cron|serverCron]]
cron-period = 每 { $period } 检查一遍
    .short = 每 { $period }
cron-tick = 每 { $period } 检查一遍，{ $ms } ms 后再查
cron-stopped = 服务器就绪后它才运行。
cron-description = { $name }：{ $why }
cron-changes = 修改 { COUNT($dirty) } / { COUNT($changes) } 次
cron-changes-left = 还差 { COUNT($count) } 次修改
cron-changes-met = ✓ 已修改 { COUNT($dirty) } 次
cron-time = { COUNT($elapsed) } 秒，需超过 { COUNT($seconds) } 秒
cron-time-met = ✓ 已超过 { COUNT($seconds) } 秒
cron-save-fired = **{ $name } 已触发：**
    { COUNT($seconds) } 秒 { COUNT($changes) } 次修改 → BGSAVE
    .short = **{ $name } 已触发** → BGSAVE
    .long = 两个条件都满足了，于是[[child|子进程]]开始写[[snapshot|快照]]。写完后两者重新计数。
cron-rewrite-fired = **{ $name }已触发：**
    AOF 增长了 { COUNT($growth) }%
    .short = **{ $name }已触发**
    .long = AOF 够大，增长也够多，于是[[child|子进程]]开始[[rewrite|重写]]它。
cron-fsync = 下次 fsync
cron-rewrite = 自动重写
dated-loading = 教科书版每载入 1,000 个键停一下，只处理发布订阅命令。如今的 Redis 每载入 2 MB 的 RDB 停一下，还会响应 `INFO`、`CONFIG` 等命令。

## Why a timer has not fired: in a few words, in fewer, and in a sentence

why-no-save-points = 从不
    .short = 从不
    .long = 没有保存条件，只有 SAVE 和 BGSAVE 才会生成快照。
why-needs-changes = 修改 { COUNT($dirty) } / { COUNT($changes) } 次
    .short = { COUNT($dirty) }/{ COUNT($changes) }
    .long = 上次快照之后的修改还不够多。
why-needs-time = { COUNT($left) } 秒后触发
    .short = { COUNT($left) } 秒后
    .long = 修改次数够了，但距上次快照还不够久。
why-retries = { COUNT($left) } 秒后重试
    .short = { COUNT($left) } 秒后
    .long = 上一次失败了，{ COUNT($left) } 秒后再试。
why-waits-for-child = 等待子进程
    .short = 等待
    .long = 条件已满足，但同一时刻只能有一个子进程。
why-due = 下一次执行时
    .short = 即将触发
    .long = 条件已满足，下一次 serverCron 就会发起。
why-aof-off = 没有 AOF
    .short = 没有 AOF
    .long = 当前没有在用的 AOF 文件。
why-all-synced = 无需 fsync
    .short = 无需 fsync
    .long = 上次 fsync 之后没有新的写入。
why-next-second = { $wait } 后
    .short = { $wait }
    .long = everysec 在每个整秒之后用 [[fsync|fsync]] 把新的写入送到磁盘。
why-syncing = 进行中，还需 { $wait }
    .short = 进行中
    .long = 后台线程正在 fsync，还需 { $wait }。其间写入会被推迟。
why-every-write = 每次回复之前
    .short = 每次写入
    .long = always 策略下，主线程先 fsync，再回复。
why-left-to-kernel = 交给内核
    .short = 从不
    .long = no 策略下 Redis 从不调用 fsync，由内核在 30 秒内回写。
why-suspended = 有子进程时跳过
    .short = 已跳过
    .long = no-appendfsync-on-rewrite 已开启，子进程结束之前一律跳过 fsync。
why-never-rewrites = 已关闭
    .short = 已关闭
    .long = auto-aof-rewrite-percentage 为 0。
why-scheduled = 已排队
    .short = 已排队
    .long = 已请求重写，没有别的子进程时就会开始。
why-rewriting = 进行中
    .short = 进行中
    .long = 子进程正在重写 AOF。
why-manual-rewrite = 等待子进程
    .short = 等待
    .long = 正在进行的重写由命令发起，不是这个定时器触发的。
why-first-rewrite = 首次重写之后
    .short = 等待
    .long = AOF 刚刚开启。生成它的那次重写结束后，才开始计算增长。
why-too-small = { $size } / { $least }
    .short = 还太小
    .long = AOF 现为 { $size }，超过 { $least } 才会重写。
why-needs-growth = 增长 { $growth }% / { $percentage }%
    .short = { $growth }%/{ $percentage }%
    .long = AOF 比上次重写或启动时的 { $base } 增长了 { $growth }%，需要达到 { $percentage }%。
