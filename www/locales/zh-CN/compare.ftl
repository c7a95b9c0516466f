# The Compare page.

compare-lead = 同样的负载，同一次崩溃，看看不同配置各有什么结果。
compare-presets = 对比场景
compare-no-preset = 没有名为“{ $name }”的对比，下面显示的是第一组。
compare-no-version = 这个链接的版本是“{ $version }”，当前的 Durascope 还不认识。请刷新页面获取最新版。下面显示的是第一组对比。
compare-superseded = 这个链接来自旧版 Durascope，结果与当时一致。那时模拟的机器比真实机器更少阻塞。
    .link = 查看现在的对比
compare-edit = 修改设置
compare-edited = 你修改了这组对比。当前网址已包含这些改动，可以直接分享。
compare-reset = 恢复预设
compare-workload = { COUNT($keys) } 个键，每个值 { $size } · 每秒 { COUNT($rate) } 次 SET，{ $spread ->
        [100] 随机写入所有键
       *[other] 集中在 { $spread }% 的键上
    } · 子进程至少运行 { $child } · { $process ->
        [0] { "" }
       *[other] 进程按 { $process } GiB 计 ·{ " " }
    }{ $touches ->
        [yes] { $fault_at } 时修改大 key ·{ " " }
       *[no] { "" }
    }{ $fails ->
        [yes] 从 { $fault_at } 起 fsync 出错 ·{ " " }
       *[no] { "" }
    }{ $at } 后{ $crash ->
        [kill] 被 kill -9
        [term] 收到 SIGTERM，限 { $grace } 内退出
       *[power-cut] 断电
    }
compare-configuration = 配置 { $letter }
compare-open = 在实验室打开
compare-open-what-if = 实验室只模拟 Redis 真实的行为，因此会改用全量快照来运行。
compare-what-if = 假想方案，Redis 并不支持
compare-running = 正在逐个配置运行负载……
compare-cancel = 取消
compare-cancelled = 已取消这次对比。
compare-failed = 运行提前中止：{ $cause }
compare-run = 运行

## Presets, and their runs

compare-preset-fsync = always / everysec / no
    .about = [[appendfsync]]是在安全和速度之间取舍。`always` 不丢数据，但每次回复都要等磁盘。`everysec` 最多丢大约一秒的写入，磁盘正常时谁也不用等。`no` 最长可能丢 30 秒，而且[[writeback]]一来，`write` 就得等积压的数据全部落盘。
    .version-1 = [[appendfsync]]是在安全和速度之间取舍。`always` 不丢数据，但每次回复都要等磁盘；`everysec` 不增加延迟，最多丢大约一秒的写入；`no` 则可能丢掉上次[[writeback]]之后的全部写入，最长 30 秒。
compare-preset-slow-disk = 磁盘变慢
    .about = 每次 [[fsync]] 要 4 秒，哪种策略都躲不开。`always` 的每次回复都要等。`everysec` 最多把 `write` 推迟两秒，之后主线程就卡在 `write` 里，直到 fsync 结束。`no` 也会卡一次，发生在[[writeback]]期间。
compare-preset-formats = RDB / AOF / 混合
    .about = [[rdb]] 文件最小、载入最快，但上次快照之后的写入会全部丢失。纯 [[aof]] 丢失不到一秒，却要逐条重放命令；[[preamble]]同样安全，文件更小，载入也更快。
compare-preset-snapshots = 低频 / 高频快照
    .about = 在[[snapshot]]落盘之前，可能丢失的写入会不断累积。缩短[[save-point]]的间隔能把它压低，可是不管改动多少，每次快照都要让服务器停下来 [[fork]]，再把整个数据集写一遍。
compare-preset-crowded-disk = 快照挤占磁盘
    .about = 一份 2 GiB 的[[snapshot]]，要让 100 MiB/s 的磁盘忙上 20 秒。`always` 每次回复前都要等 AOF 落盘，那几个字节只能排在快照后面。快照做得少，只是偶尔慢一阵；做得太勤，慢就成了常态。
compare-preset-pages = 4 KiB 页 / 大页
    .about = 子进程保存期间，每写一个共享页都会触发[[copy-on-write]]。2020 年以前的 Linux 会复制整个[[huge-page]]，寥寥几次写入就复制了整个数据集，每次都让服务器停顿一毫秒以上。如今的 Linux 会先拆分大页，只复制 4 KiB。
    .version-1 = 子进程保存期间，每写一个共享页都会触发[[copy-on-write]]。在 2020 年以前的 Linux 上开启[[huge-page]]后，寥寥几次写入就会复制整个数据集，而且每次都让服务器停顿一毫秒以上。
compare-preset-big-key = 大 key
    .about = 一条命令只改 16 MiB 字符串的一个字节。原地修改，只复制一个[[page]]；追加则放不下，整个值都得搬到新的内存页，所有客户端一起等。没有[[child]]时也要等这么久，但有子进程时旧页无法释放，这个键就占了两份内存。
compare-preset-rewrites = 三代 AOF 重写
    .about = 教科书版把 [[rewrite]]期间的新写入全部攒在[[rewrite-buffer|重写缓冲区]]里，最后停下来一次写出。6.2 通过管道把大部分交给子进程，停顿短了，内存却没省下：只是换成子进程拿着。两者都要写两遍。7.0 直接写进新文件，只写一遍，但要停下来等[[manifest]]落盘。
compare-preset-incremental = 增量快照
    .about = **这是假想方案：Redis 没有增量快照。**做完一次全量快照后，B 只写入变化过的键，写入量比 A 少得多。代价是每个变过的键都得记下来：键值较小时，这份记录抵得上键本身的一大块内存；恢复时还得逐个载入增量文件。

compare-run-always = 每次写入都 fsync
compare-run-everysec = 每秒 fsync
compare-run-no = 交给内核
compare-run-rdb = RDB
compare-run-aof = 纯 AOF
compare-run-hybrid = 混合持久化
compare-run-rare = 低频快照
compare-run-frequent = 高频快照
compare-run-small-pages = 4 KiB 页
compare-run-huge-pages = 大页，2020 年前的 Linux
compare-run-split-pages = 大页，如今的 Linux
compare-run-setrange = 改一个字节，有子进程
compare-run-append = 追加一个字节，有子进程
compare-run-no-child = 追加一个字节，无子进程
compare-run-textbook = 重写缓冲区
compare-run-pipes = 缓冲区加管道
compare-run-manifest = 多文件 AOF
compare-run-full = 全量快照
compare-run-deltas = 增量快照

## Plots

compare-plot-at-risk = 可能丢失的写入
    .about = 如果此刻发生崩溃，会丢掉多少次[[acknowledged]]。
compare-plot-latency = 命令延迟
    .about = 各时刻最慢的一次回复，纵轴为对数刻度。
compare-plot-written = 累计写入量
    .about = 写进文件的全部字节，包括临时文件。
compare-plot-files = 文件大小
    .about = 所有文件的总大小，包括子进程正在写的文件。
compare-plot-copied = 复制的内存
    .about = 子进程运行期间，因[[copy-on-write]]而多出的内存页。
compare-plot-extra = 额外内存
    .about = 被复制的页、[[fork]] 之后新用的页，以及父子进程各自的缓冲区。
compare-plot-buffers = 缓冲与跟踪开销
    .about = 父进程的 AOF 缓冲区和重写缓冲区，或变更键集合。
compare-plot-recovery = 恢复耗时
    .about = 崩溃后重启，载入留下的文件所需的时间。
compare-modelled = 模型估算
compare-peak = 峰值
compare-forks = { $letter } fork
compare-cursor = { $plot }：选择要查看的时刻
compare-all-zero = 这一项在每次运行中都始终为零。
compare-no-copies = 没有内存页被复制：只有子进程运行期间的写入才会触发复制。
compare-stage-snapshot = 载入快照 { $time }
compare-stage-commands = 重放命令 { $time }
compare-stage-deltas = 应用增量 { $time }

compare-trade = 增量快照的收益与代价
    .saved = 少写 { $amount }
    .saved-bars = 崩溃前的累计写入量
    .tracking = 跟踪变更键占用 { $amount }
    .tracking-bars = 缓冲与跟踪开销的峰值
    .per-key = 跟踪是有代价的：每记一个变更键要 { $tracked }，而一个键连同它的值也不过 { $stored }。峰值时，它在整个数据集之外又多占了 { $percent }%。
    .slower = 恢复多花 { $amount }
    .slower-bars = 恢复耗时（模型估算）
    .method = 服务器每次为全量快照 [[fork]] 时，就同时生成一个增量文件；那次快照落盘，增量文件才算落盘。增量方案的延迟和内存复制量没有测量。
compare-restored = 用全量快照加 { COUNT($deltas) } 个增量文件恢复后，{ $mismatches ->
        [0] 全部 { COUNT($keys) } 个键都与最新的全量快照一致。
       *[other] { COUNT($keys) } 个键中有 { COUNT($mismatches) } 个与最新的全量快照不一致。
    }

compare-summary = 汇总
    .lost = 实际丢失的写入
    .acknowledged = 已确认的写入
    .at-risk = 最多可能丢失
    .median = 延迟中位数
    .p99 = P99 延迟
    .slowest = 最大延迟
    .written = 累计写入量
    .files = 文件大小峰值
    .forks = fork 次数
    .copied = 内存复制峰值
    .extra = 额外内存峰值
    .buffers = 父进程缓冲区峰值
    .refused = 被拒绝的写入
    .end = 结束方式
    .recovery = 恢复耗时
    .note = * 为模型估算。丢失的写入指崩溃前已确认、重启后却不存在的写入。
compare-end-power-cut = 断电
compare-end-killed = 进程被杀
compare-end-shut-down = 按时关闭
compare-end-gave-up = 出错退出

compare-notes = 怎样读这些图
    .reading = 把指针移到图上，或用 Tab 键选中后按方向键，就能查看各图在同一时刻的数值。每个点是一小段时间内的最大值。
    .marks = 横轴从第一次写入开始，到崩溃为止。横轴下方的每条短线从一次 [[fork]] 开始，到[[child]]结束为止。
    .counted = **次数和字节数是实测的**：引擎真的执行了每条命令、写出了每个文件，并在崩溃后用留下的文件重启。
    .modelled = **时间是模型估算的。**每一步有固定的耗时，例如一条命令 10 µs，不计网络。载入一个键和重放一条命令的耗时，是在真实的 Redis 7.0.15 上测得的。

## The settings

compare-edit-title = 对比设置
compare-add = 添加第三个配置
compare-remove = 移除 { $letter }
compare-field-keys = 键的数量
compare-field-size = 值的大小（字节）
compare-field-rate = 每秒 SET 次数
compare-field-spread = 被写入的键占比（%）
compare-field-child = 子进程至少运行
compare-field-process = 进程按多少 GiB 计
compare-field-seed = 随机种子
compare-field-crash = 崩溃方式
compare-field-at = 崩溃时刻
compare-field-grace = SIGTERM 后的退出期限
compare-field-fault-at = 改大 key 或 fsync 出错的时刻
compare-field-profile = Redis 版本
compare-field-appendonly = 开启 AOF
compare-field-appendfsync = 写回策略
    .no = no
compare-field-aof-use-rdb-preamble = 混合持久化
compare-field-auto-aof-rewrite-percentage = 增长多少时重写（%）
compare-field-no-appendfsync-on-rewrite = 有子进程时不 fsync
compare-field-save = 保存条件
    .empty = 无
compare-field-huge-pages = 内存大页
    .no = 关闭
    .split = 拆分（如今）
    .yes = 整页复制（旧）
compare-field-fsync-latency = 单次 fsync 耗时
compare-field-write-stalls = write 要等 fsync
compare-field-bandwidth = 磁盘每秒字节数
    .empty = 不限
compare-field-fsync-errors = fsync 出错
compare-field-big-key = 大 key（MiB）
compare-field-touch = 修改它的命令
    .append = APPEND
    .setrange = SETRANGE
compare-field-incremental = 增量快照（假想）
compare-field-of = 配置 { $letter } 的“{ $field }”
compare-choice-power-cut = 断电
compare-choice-kill = kill -9
compare-choice-term = SIGTERM
compare-choice-yes = 是
compare-choice-no = 否
compare-choice-textbook = 教科书版

compare-problem = { $field }：{ $flaw }
compare-flaw-number = 请输入 { COUNT($least) } 到 { COUNT($most) } 之间的整数。
compare-flaw-duration = 请输入 { $least } 到 { $most } 之间的时长，并带上单位，例如 1500ms 或 2s。
compare-flaw-choice = 只能是以下之一：{ $choices }。
compare-flaw-save-points = 请成对填写秒数和修改次数，例如 60 1000；留空表示不自动保存。
compare-flaw-too-much-data = 数据总量会超过 { $most } MiB。请减少键的数量，或把值改小。
compare-flaw-too-much-traffic = 负载的写入量会超过 { $most } MiB。请降低速率、把值改小，或让崩溃提前。
compare-flaw-too-many-writes = 负载会发送超过 { COUNT($most) } 条命令。请降低速率，或让崩溃提前。
compare-flaw-needs-snapshots = 增量文件是用来代替快照的，请设置保存条件并关闭 AOF。
compare-flaw-bandwidth = 请输入 1mb 到 64gb 之间的大小，例如 100mb；留空表示不限。
compare-flaw-needs-crash = 增量文件在 fork 时生成，而关闭前的保存不经过 fork。请改用断电或 kill -9。
compare-flaw-needs-real-size = 增量文件只包含真实的键，请去掉磁盘带宽限制，或把进程大小设为 0 GiB。
compare-flaw-after-crash = 请填写崩溃之前的时刻。
