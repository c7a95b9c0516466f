figure-save = 保存为图片
figure-save-as = 保存为 { $format }

## The stage

subjects-label = 看哪一部分
subject-write = 写入
    .whole = 写入路径
subject-loop = 循环
    .whole = 事件循环
subject-memory = 内存
    .whole = 内存
subject-rewrite = 重写
    .whole = 重写
subject-timers = 定时器
    .whole = 定时器
subject-files = 文件
    .whole = 文件结构
subject-timeline = 时间线
    .whole = 时间线
stage-present = 放大：{ $subject }
stage-close = 整台机器
stage-keys = ← → 在关键时刻之间切换

## The event loop

loop-title = 事件循环
    .summary = 这些事都由一个线程轮流做，哪一步慢，所有客户端都得等。
    .short = 一个线程轮流做这些事
loop-sleep = 休眠
    .about = 等命令到来，或等定时器到点
    .short = 等命令到来
    .now = 没有事做。Redis 休眠，直到有命令到来，或轮到 `serverCron`。
loop-commands = 执行命令
    .about = 在内存中逐条执行，写命令追加到 `aof_buf`
    .short = 在内存中执行
    .now = Redis 在内存中执行命令。**回复先留着**，等这一轮结束才发。
loop-cron = serverCron
    .about = 到点时，发起快照和重写
    .short = 发起快照和重写
    .now = `serverCron` 检查保存条件、AOF 的大小和子进程。
loop-flush = 写 AOF
    .about = `write()` 把 `aof_buf` 交给页缓存
    .short = 交给页缓存
    .now = `flushAppendOnlyFile` 把 `aof_buf` 写入文件，**之后才发回复**。
loop-reply = 回复
    .about = 客户端到这时才收到 OK
    .short = 客户端收到 OK
    .now = 回复发出，循环从头再来。
loop-stuck = 还要等 { $time }
    .saving = 正在保存
loop-held-fsync = **还要在 `fsync` 里阻塞 { $time }。**磁盘写完之前，不发任何回复。
loop-held-write = **还要在 `write()` 里阻塞 { $time }**，因为磁盘仍在写这个文件。所有客户端都得等。
    .cron = `serverCron` 重试被推迟的 `write()`，**还要阻塞 { $time }。**所有客户端都得等。
loop-held-save = **Redis 正在亲自写快照。**全部落盘之前，所有客户端都得等。
loop-held-fork = **还要在 `fork` 里阻塞 { $time }**，它正在复制页表。所有客户端都得等。
loop-held-pages = **还要阻塞 { $time }**，内核正在复制内存页。所有客户端都得等。
loop-held-work = 手头这件事**还要忙 { $time }**，其他客户端都得等。
loop-loading = 循环还没开始，Redis 要先载入数据。
loop-down = Redis 没有运行。
loop-waiting = { $count ->
        [0] 没有命令在等
       *[other] { COUNT($count) } 条命令在等
    }
