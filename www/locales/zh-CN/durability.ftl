# What survives: what a crash would cost, and what one did.

## If it crashed now

control-risk = 若此刻崩溃：进程被杀丢 **{ COUNT($kill) }** 次，断电丢 **{ COUNT($power) }** 次[[acknowledged|已确认的写入]]

risk-either = 若此刻崩溃，不论进程被杀还是断电，都{ $cost }
risk-each = 若此刻崩溃：进程被杀{ $kill }，断电{ $power }
risk-writes = 会丢 **{ COUNT($count) }** 次写入
risk-loses = 会丢 **{ COUNT($count) } 个键**
risk-changes = 会改变 **{ COUNT($count) } 个键**
risk-refuses = 会让 Redis **无法启动**
risk-unknown = **可能丢键**
risk-title = 若此刻崩溃
risk-lead = 复制一台机器，让它崩溃再重启，然后把它的键与内存中的键逐个比较。你的实验不受影响。
risk-after-kill = 进程被杀之后
risk-after-power-cut = 断电之后

## What a restart finds

restart-working = 正在复制一台机器并重启，好比较两边的键……
restart-same = { $count ->
        [0] 原本没有键，重启后也没有。
       *[other] 重启后，{ COUNT($count) } 个键全部原样恢复。
    }
restart-lost = **丢失 { COUNT($count) } 个键：**
restart-changed = **{ COUNT($count) } 个键变了：**
restart-came-back = **{ COUNT($count) } 个键重新出现：**
restart-others = 另有 { COUNT($count) } 个
restart-refused = **Redis 会拒绝启动。**服务器日志会写：`{ $log }`
caveat-aof-read-in-place-of-dump = 读的是 AOF，不是快照
    .long = 重启读的是 AOF，不是快照。redis.conf 写着 `appendonly yes`，但这台服务器还没有完整的 AOF，而重启不会退回去读快照。
caveat-dump-read-in-place-of-aof = 读的是快照，不是 AOF
    .long = 重启读的是快照，不是 AOF。服务器一直在写 AOF，但 redis.conf 写着 `appendonly no`，而重启只看 redis.conf。
caveat-missing-file = 缺少文件
    .long = 重启时要读 `{ $file }`，但它不见了。
caveat-changed-file = 文件被改动过
    .long = 服务器载入数据之后，`{ $file }` 被外部改动过，而重启时要读它。
caveat-other-data = 文件里是别的数据
    .long = 重启时要读的文件，并不是内存中这份数据较早的状态。
caveat-never-logged = 从未记入 AOF
    .long = `DEBUG POPULATE` 生成的键从未记入 AOF。它们不算写入，只有之后的快照或重写才会保存它们。
caveat-cannot-write = 磁盘不可写
    .long = 磁盘已满、无法创建文件或 fsync 出错，而开启 AOF 的服务器启动时可能要创建文件。
caveat-unfinished-tail = AOF 的结尾不完整
    .long = AOF 停在一条命令或一个事务的中间，而 `aof-load-truncated` 是 `no`。
caveat-damaged-tail = 文件结尾已损坏
    .long = 断电损坏了 `{ $file }` 的结尾。Redis 只会截掉 AOF 最后一个文件里的半条命令，从不截掉零字节。
caveat-gap-in-log = AOF 中间缺了一段
    .long = `{ $file }` 的结尾没有落盘，后面文件里的命令却已落盘。重启时执行这些命令，数据里少了它们之前的写入。
caveat-carried-over = 有些写入可能执行两次
    .long = 重写开始时 `aof_buf` 还写不进文件，这些命令于是进了 `{ $file }`，前面却没有它们的 `SELECT`。重启时它们可能在 0 号数据库里执行，也可能在已经包含它们的新 base 文件上再执行一次。

## Crashes

down-title = Redis 没有运行
down-memory = 内存已消失
down-start = 启动 Redis
report-title = { $ending ->
        [shutdown] 上次关闭
        [failure] 上次退出
       *[other] 上次崩溃
    }
ending-kill = 进程被杀
ending-power-cut = 断电
ending-shutdown = 这次关闭
ending-failure = 这次退出
report-checking = { $ending }之后，Redis 已停止运行。
report-nothing = { $ending }之后，数据**没有丢失**。
report-other-keys = { $ending }之后，已记录的写入都在，但**重启后的键与原来不同**。
report-refused = { $ending }之后，照现在的状况，Redis **无法再启动**。
report-lost-writes = { $ending }之后，丢了 **{ COUNT($count) } 次写入**，{ $count ->
        [1] 它{ $acknowledged ->
            [0] 还没有
           *[other] 已经
        }
       *[other] 其中 **{ COUNT($acknowledged) }** 次已经
    }[[acknowledged|向客户端确认]]。
report-acknowledged = 客户端已收到成功回复
report-unanswered = 尚未回复客户端
report-unlisted = 更早的还有 { COUNT($count) } 次。
was-keyspace = 当时只在键空间里
was-aof-buf = 当时在 aof_buf 里
was-rewrite-buf = 当时在 AOF 重写缓冲区里
was-page-cache = 当时在页缓存里
was-unread-file = 当时在 redis.conf 不会载入的文件里
repair-offer = `redis-check-aof --fix` 会在偏移 { COUNT($offset) } 处截断 `{ $file }`，丢弃下面这 { $size }{ $writes ->
        [0] ：
       *[other] {" "}以及其中 { COUNT($writes) } 次完整的写入：
    }
repair-cut = 截断
repair-look = 查看字节
