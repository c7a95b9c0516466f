# The lab page.

welcome-title = 看一次写入如何落盘
welcome-text = 发送 `SET name grace`，跟着它走：○ 内存、◐ [[page-cache|页缓存]]、● 磁盘。再发送 `BGSAVE`，趁子进程运行时再写一次，就能看到[[copy-on-write|写时复制]]。
welcome-story = 初次接触？先读图解 →
lab-new = 新建实验
embed-open = 在 Durascope 中打开 ↗
working = 进度
cancel = 取消
list-separator = 、
place-lost = 已在崩溃中丢失

panel-console = 控制台
panel-aof-buf = aof_buf
panel-rewrite-buf = 重写期间的写入
panel-memory = 内存
panel-cron = serverCron
panel-bytes = 字节、键和服务器日志
panel-disk = 页缓存和磁盘
panel-timeline = 控制和时间线

## Console

console-record = 命令和回复
console-input = Redis 命令
console-placeholder = 输入 Redis 命令或 .help
console-try = 试试：
console-tip = Tab 补全 · ↑ 历史
console-backlog = 还有 { COUNT($count) } 行在排队
console-waiting = （尚未回复）
console-populated = 和 Redis 一样，这条命令既不写入 AOF，也不算作修改。只有快照或重写才会保存这些键。
console-cut = （服务器未回复就退出了）
console-shut-down = （服务器已按要求关闭；Redis 不回复这条命令）
console-clock-jump = 这段时间里无事发生，所以这一步把时钟拨快了 { $time }。
console-would-log = 若开启 AOF，会记为 `{ $logged }`：{ $why }。
console-logged-as = AOF 里记为 `{ $logged }`：{ $why }。

## The process

process-title = Redis{ $status ->
        [loading] {" "}正在载入
        [ready] {" "}进程
       *[other] {" "}没有运行
    }
process-dataset = 按 { $size } 计
process-limit = 内存上限 { $size }
process-huge-pages = { $kind ->
        [split] 大页，写入时拆分
       *[yes] 2 MiB 大页，旧版 Linux
    }
process-no-overcommit = 严格 overcommit
process-terminating = SIGTERM：{ COUNT($seconds) } 秒后强杀
process-fate = 进程一崩溃就丢
process-workload = 后台负载 { COUNT($rate) }/秒 · 停止

## Bytes, keys and log

keys-search = 搜索，或输入 user:* 这样的模式
keys-key = 键
keys-value = 值
keys-master = 主节点
keys-replica = 从节点
keys-expired = 已过期，尚未删除
dated-expired = 教科书版不把过期键写入新文件，从节点却仍会返回它的值。如今的 Redis 会写入它，从节点则返回 nil。
keys-empty = 没有键。SET 一个吧。
keys-count = 共 { COUNT($total) } 个键，显示 { COUNT($shown) } 个，最近写入的在前。搜索只查 5,000 个；完整键名总能找到。

## Controls and timeline

control-back = 后退
control-play = 播放
control-pause = 暂停
control-step = 单步
control-speed = 速度
control-skip = 跳到下次自动保存
    .hint = 跳到下一次自动快照之前。需要先有足够的修改。
control-loading = Redis 正在载入数据
control-down = Redis 没有运行
control-kill = 杀进程
control-power-cut = 断电
control-loses = 丢 { COUNT($count) } 次
control-faults = 更多…
status-paused = 已暂停：请单步或播放

## Faults

faults-title = 速度、故障、负载和从节点
faults-lead = 每个按钮都对应一行可以手动输入的指令。.help 会列出全部。
faults-crashes = 崩溃
faults-disk = 磁盘
faults-files = 破坏文件
faults-workload = 后台负载
faults-memory = 内存和 fork
faults-replica = 从节点
fault-kill = 杀进程（kill -9）
fault-torn = 断电，写了一半
fault-zero-tail = 断电，尾部全是零
fault-kill-child = 杀掉子进程
fault-grace = 退出期限
fault-term = 先 SIGTERM，超时强杀
fault-fsync-latency = fsync 耗时
fault-write-stalls = write 要等进行中的 fsync
    .yes = 是
    .no = 否
fault-bandwidth = 带宽
    .none = 不限
    .about = 限制带宽后，保存时会按模拟的数据量写盘。
fault-fsync-errors = fsync 出错
    .yes = 是
    .no = 否
fault-disk-free = 剩余空间
    .all = 充足
fault-writable = 目录可写
    .yes = 是
    .no = 否
fault-dataset = 模拟的数据量
    .real = 实际
fault-memory-limit = 内存上限
    .none = 不限
    .about = 内存耗尽时，实验室总是杀子进程。Linux 杀的是得分最高的进程；不开启 `oom-score-adj`，被杀的也可能是父进程。
fault-overcommit = 内存超额分配（overcommit）
    .yes = 允许
    .no = 严格
    .about = 严格模式下，放不下第二份内存就拒绝 fork。这对应 `vm.overcommit_memory = 2`，或旧内核的默认行为。
fault-huge-pages = 内存大页
    .no = 关闭
    .split = 拆分
    .yes = 整页复制
    .about = 写共享的大页时，如今的 Linux 先拆分，只复制 4 KiB；2020 年以前则复制整个 2 MiB。
fault-child-duration = 子进程至少运行
fault-replica = 从节点（见“键”标签）
    .stop = 关闭
    .start = 开启
fault-replica-lag = 复制延迟
fault-count = 字节数
fault-cut = 从末尾截掉
fault-append-zeros = 追加零
fault-offset = 偏移
fault-text = 新内容
fault-edit = 改写
fault-other = 目标文件
fault-copy = 复制过去
fault-delete = 删除文件
fault-rate = 每秒 SET 数
fault-keys = 键数
fault-size = 值大小
fault-workload-start = 开始
fault-workload-stop = 停止
fault-big-keys = 大 key（1 MiB）
fault-populate = 添加 10 万个键

## Settings

profile-textbook = 教科书 Redis
profile-note = { $profile ->
        [vtextbook] 这是书上讲的 Redis。今天的 Redis 有所不同：[[rewrite-buffer|AOF 重写缓冲区]]改走管道（6.2）或被取消（7.0）；快照和重写会写入已过期的键；从节点对过期键返回 nil；载入时每 2 MB 处理一次请求，约三十条命令可用；默认值为 `save 3600 1 300 100 60 10000`、64 MB 起才重写、开启[[preamble|混合持久化]]。
        [v62] Redis 6.2.14：RDB 9，使用 ziplist；单个 AOF 文件；[[rewrite-buffer|AOF 重写缓冲区]]经管道送往子进程。
       *[v70] Redis 7.0.15：RDB 10，使用 listpack；AOF 由[[manifest|清单文件]]列出的多个文件组成，没有重写缓冲区。
    }
settings-title = 配置
settings-keep = 同时写入 redis.conf。只用 CONFIG SET 的话，重启后就失效了。
setting-appendonly = 把每次写入记到 [[aof|AOF]]。重启时载入哪个文件只由它决定。
setting-appendfsync = AOF 何时 fsync：每次回复前、每秒一次，或交给内核。
setting-no-appendfsync-on-rewrite = 只要有子进程就跳过 fsync，`always` 也不例外。
setting-aof-use-rdb-preamble = 混合持久化：重写时以 RDB 而不是命令作为 AOF 的开头。
setting-auto-aof-rewrite-percentage = AOF 比上次重写后增长了这么多（%）就重写。100 表示翻倍，0 表示从不。
setting-auto-aof-rewrite-min-size = 但必须先超过这个大小。
setting-aof-load-truncated = 即使 AOF 以半条命令结尾，也照常启动。
setting-save = 成对的秒数和修改次数。留空则关闭自动快照。
setting-stop-writes-on-bgsave-error = BGSAVE 失败后拒绝写入。
setting-rdbcompression = 用 LZF 压缩超过 20 字节的字符串。
setting-rdbchecksum = 写入并校验 CRC-64。下次启动时生效。
setting-hz = serverCron 每秒执行的次数。
