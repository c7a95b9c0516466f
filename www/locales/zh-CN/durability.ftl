# What survives: the files, what a crash would cost, and what one did.

## Page cache and disk

cache-title = 内核[[page-cache|页缓存]]
cache-fate = 杀进程不丢，断电会丢
cache-empty = 没有待落盘的数据。字节从 write() 到 fsync 之间停留在这里。
disk-title = 磁盘
disk-fate = 两种情况都不丢
disk-empty = 还没有文件。SAVE、BGSAVE 或开启 AOF 都会生成文件。
disk-download-all = 全部下载
disk-free = 剩余 { $size }
disk-unwritable = 无法创建文件
disk-slow = fsync 耗时 { $time }
file-download = 下载 { $name }
file-buffering = { COUNT($done) } / { COUNT($total) } 个键，尚未写出
file-filling = { COUNT($done) } / { COUNT($total) } 个键
file-syncing = 正在落盘
file-writeback = 未同步；{ $seconds } 秒后回写
file-name-pending = 文件名尚未落盘
file-age = { $age } 前保存
file-behind = 落后 { COUNT($changes) } 次修改
file-loaded = 重启时载入

## If it crashed now

control-risk = 若此刻崩溃：杀进程丢 **{ COUNT($kill) }** 次，断电丢 **{ COUNT($power) }** 次[[acknowledged|已确认的写入]]

## Crashes

down-title = Redis 没有运行
down-memory = 内存中的数据已消失
down-start = 启动 Redis
report-title = 上次崩溃
report-summary = { $cause ->
        [kill] 杀进程
        [power-cut] 断电
       *[exit] 这次退出
    }{ $count ->
        [0] **没有丢失**任何写入：重启时载入的文件里都有。
       *[other] 丢失了 **{ COUNT($count) } 次写入**，其中[[acknowledged|已确认]]的有 **{ COUNT($acknowledged) }** 次。
    }
report-acknowledged = 客户端已收到成功回复
report-unanswered = 尚未回复客户端
report-unlisted = 更早的还有 { COUNT($count) } 次。
was-keyspace = 只在键空间里
was-aof-buf = 在 aof_buf 里
was-rewrite-buf = 在 AOF 重写缓冲区里
was-page-cache = 在页缓存里
was-unread-file = 在 redis.conf 不会载入的文件里
repair-offer = `redis-check-aof --fix` 会在偏移 { COUNT($offset) } 处截断 `{ $file }`，丢弃下面这 { $size }{ $writes ->
        [0] ：
       *[other] {" "}以及其中 { COUNT($writes) } 次完整的写入：
    }
repair-cut = 截断
repair-look = 查看字节
