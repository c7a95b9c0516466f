# The write path and the rewrite. An attribute called `short` says the same in less room.

## A write's chip

chip-label = #{ $write } { $command }：{ $place ->
        [memory] 只在内存中
        [page-cache] 在页缓存中
        [disk] 已落盘
        [lost] 已在崩溃中丢失
       *[spare] 留给新 AOF 的副本
    }{ $told ->
        [yes] ，但客户端已收到成功回复
       *[no] {""}
    }

## What a write's place means for its client

callout-reply = 回复
    .ok = {" "}OK
callout-sent = 已发出{ $reply }
callout-others = { $others ->
        [0] {""}
       *[other] {" "}和另外 { COUNT($others) } 次写入
    }
callout-only-in-memory = **客户端已收到{ $reply }。**
    一旦崩溃，就会丢失 #{ $write }{ callout-others }。
    .short = **{ callout-sent }，**但只在内存中
callout-not-on-disk = **客户端已收到{ $reply }。**
    此刻断电，就会丢失 #{ $write }{ callout-others }。
    .short = **{ callout-sent }，**但还没落盘
callout-reply-waits = **客户端还没收到{ $reply }。**
    要先等 #{ $write } 落盘。
    .short = **落盘后**才发出{ $reply }
callout-stuck = **write() 还要等 { COUNT($seconds) } 秒，**直到{ $behind ->
        [fsync] {" "}fsync{" "}
       *[writeback] 内核回写
    }结束。{ $commands ->
        [0] 所有客户端都得跟着等。
       *[other] { COUNT($commands) } 条命令在等它。
    }
    .short = **还要卡 { COUNT($seconds) } 秒，**{ $commands ->
            [0] 客户端都在等。
           *[other] { COUNT($commands) } 条命令在等。
        }
callout-safe = **#{ $write } 安全了，**崩溃也不会丢。
    .short = **#{ $write } 安全了**
callout-safe-first = **#{ $write } 安全了，**客户端这才收到{ $reply }。
    .short = **先落盘，**才发出{ $reply }
callout-lost = { $count ->
        [1] **{ $ending }，#{ $write } 丢了。**
            { $answered ->
                [0] 当时还没有回复客户端。
               *[other] 客户端却以为它已保存。
            }
       *[other] **{ $ending }，丢了 { COUNT($count) } 次写入。**
            其中 { COUNT($answered) } 次已回复。
    }
    .short = { $count ->
            [1] **#{ $write } 已丢失**
           *[other] **丢失 { COUNT($count) } 次写入**
        }

## The three bands, and the arrows between them

write-path-title = 写入路径
write-path-about = 一次写入从 Redis 的内存进入页缓存，再从页缓存落到磁盘。
band-memory = Redis 的内存
    .fate = 进程结束就会丢
    .short-fate = 崩溃就丢
band-page-cache = [[page-cache|页缓存]]
    .fate = 进程被杀不丢，断电会丢
    .short-fate = 断电会丢
band-disk = 磁盘
    .fate = 进程被杀、断电都不丢
    .short-fate = 断电也不丢
flow-write = write()
    .short = write()
flow-write-postponed = write() 暂缓
    .short = 暂缓
flow-write-failing = write() 失败
    .short = 失败
flow-write-stalled = write() 卡住了
    .short = 卡住了
flow-fsync = [[fsync|fsync()]]
    .short = [[fsync|fsync()]]
flow-fsync-everysec = 每秒一次 [[fsync|fsync()]]
    .short = [[fsync|fsync()]]
flow-fsync-always = 每次回复前 [[fsync|fsync()]]
    .short = [[fsync|fsync()]]
flow-fsync-soon = { $seconds } 秒后 [[fsync|fsync()]]
    .short = { $seconds } 秒后
flow-fsync-running = [[fsync|fsync()]] 进行中，还需 { $seconds } 秒
    .short = [[fsync|fsync()]] 进行中
flow-fsync-ending = [[fsync|fsync()]] 进行中
    .short = [[fsync|fsync()]] 中
flow-fsync-suspended = 有子进程时不调用 [[fsync|fsync()]]
    .short = 不调用 [[fsync|fsync()]]
flow-writeback = 不调用 [[fsync|fsync()]]，交给内核
    .short = 不调用 [[fsync|fsync()]]
flow-writeback-soon = 不调用 fsync()，{ $seconds } 秒后[[writeback|内核回写]]
    .short = { $seconds } 秒后[[writeback|回写]]
flow-at-end = 最后再追加
    .short = 最后追加
flow-hand-off = 已追加
    .short = 已追加

## aof_buf

buffer-empty = 空
aof-buf-about = aof_buf 存放已经执行、还没写入文件的命令。
aof-buf-normal = 每次写入都经过这里，再进入文件。
aof-buf-coming = #{ $write } 已改动数据，接着会来到这里。
aof-buf-left = #{ $write } 刚被 write() 写出。
aof-buf-down = Redis 没有运行，内存中的数据已消失。
aof-buf-loading = 载入数据期间不记录任何命令。
aof-buf-off = AOF 已关闭，不记录任何命令。
    .short = 已关闭
aof-buf-unlogged = 不在任何文件里
aof-buf-first-rewrite = 首次重写完成之前，AOF 保护不了任何数据。
aof-buf-postponed = fsync 还没结束。
    .short = 暂缓写入
aof-buf-failing = 每秒重试。
    .short = 磁盘已满
aof-buf-stalled = 磁盘正忙。

## Files

cache-empty = 没有待落盘的数据。
disk-empty = 还没有文件。SAVE、BGSAVE 或开启 AOF 都会生成文件。
disk-not-yet = 还没有哪个文件能在断电后保留。
disk-download-all = 全部下载
disk-free = 剩余 { $size }
disk-unwritable = 无法创建文件
disk-slow = fsync 耗时 { $time }
disk-bandwidth = { $size }/s
disk-fsync-errors = fsync 出错
disk-no-stalls = write 从不等待
file-open = 查看 { $name } 的字节
file-download = 下载 { $name }
file-childs = 子进程的{ $job ->
        [aof] 新 AOF
        [base] 新快照
       *[rdb] 快照
    }
    .by = { $progress }，由 Redis 的副本（子进程）写入
    .why = { $progress }。Redis 的副本（子进程）{ $job ->
            [aof] 把每个键只写一次，以去掉 AOF 里的重复。
            [base] 写出它，用来取代 AOF 中旧的部分。
           *[rdb] 保存的是复制那一刻的数据。
        }
file-filling = { file-filling.short }{ $skipped ->
        [0] {""}
       *[other] ；{ COUNT($skipped) } 个已过期，不写入
    }
    .short = { COUNT($done) } / { COUNT($total) } 个键
file-buffering = { $progress }，仍在缓冲区
file-ballast = 已写 { $written } / { $total }，{ $sent } 已送往磁盘
    .short = 已写 { $written } / { $total }
file-syncing = 正在写往磁盘
    .short = 正在落盘
file-writeback = 未落盘；{ $seconds } 秒后回写
    .short = 未落盘
file-name-pending = 文件名尚未落盘
    .short = 名字未落盘
file-age = { $age } 前保存
file-behind = { $writes ->
        [0] 与内存一致
       *[other] 落后 { COUNT($writes) } 次写入
    }
file-lacks = 缺少 #{ $write }
    .two = 缺少 #{ $first } 和 #{ $second }
file-lacks-unlogged = 缺少 DEBUG POPULATE 生成的键
file-other-data = 不是这台服务器的数据
file-changed = 被外部改动过
file-replaced = 旧文件，断电后留下的是它
    .short = 旧文件
file-tried = 重启时会尝试载入
file-loaded = 重启时载入

## The rewrite: what is going on

rewrite-title = [[rewrite|重写 AOF]]
    .purpose = 为了去掉重复的写入
    .why = 重写是为了去掉 AOF 里重复的写入。{ $sentence }
rewrite-step =
    .fork = fork 子进程
    .child = { $makes ->
            [base] 写新快照
           *[log] 写新 AOF
        }
    .hand-off = 补上新写入
    .swap = 替换
rewrite-down = Redis 没有运行，重写也随之结束。
    .short = Redis 没有运行。
rewrite-idle = AOF 记下每次写入，只会越来越长。`BGREWRITEAOF` 另写一份，每个键只写一次。
    .short = `BGREWRITEAOF` 会替换 AOF。
rewrite-scheduled = 重写已排队。等 serverCron 发现没有别的子进程，它就开始。
    .short = 重写正等待开始。
rewrite-forked = Redis 复制（fork）出一个子进程，它看到的是这一刻的数据。
    .short = Redis 复制出了子进程。
rewrite-writing = Redis 的副本（子进程）把每个键写一次。{ $way ->
        [buffer] 新的写入**既**进旧 AOF，**也**进重写缓冲区。
        [pipe] 新的写入**既**进旧 AOF，**也**经管道送给子进程。
        [manifest] 之后的写入**另记一个文件**（incr）。
       *[none] AOF 已关闭，新的写入不会被记录。
    }
    .short = 新的写入{ $way ->
            [buffer] 同时进入**两个**缓冲区。
            [pipe] 同时进入**两个**缓冲区。
            [manifest] 进入**新的 incr 文件**。
           *[none] 不会被记录。
        }
rewrite-written = Redis 的副本（子进程）写完了，等 Redis 启用它的文件。
    .short = 子进程写完了。
rewrite-handed-off = { $bytes ->
        [0] 重写缓冲区已没有要追加的内容：新 AOF 有了全部写入。
       *[other] **Redis 把重写缓冲区**（{ $size }）**追加到新 AOF**，它这才有了全部写入。
    }
    .short = Redis 向新 AOF 追加了 { $size }。
rewrite-swapped = **AOF 已替换：**{ $old } → { $new }。{ $shrank ->
        [yes] 新 AOF 只留数据，不留历史。
       *[no] 键要逐个写出，可省的重复又少，所以没变小。
    }
    .short = AOF 已替换：
        { $old } → { $new }
rewrite-first = 重写生成了第一份 AOF，大小 { $new }。
    .short = 上次重写：{ $new }
rewrite-failed = **重写失败了。**旧文件从未被改动，继续使用。
    .short = 上次重写失败了。

## The rewrite: its cards

rewrite-each-write = 每次写入
rewrite-buffer = [[rewrite-buffer|重写缓冲区]]
    .purpose = 收集 `BGREWRITEAOF` 期间的写入。
    .unused = 暂未使用。
    .waiting = 现在写点什么吧。
    .keeping = 留给新 AOF 的写入：
    .drained = 已送入管道。
    .asked = 子进程请求停止发送。
    .agreed = 余下的留在这里。
    .handed-off = 已追加到新 AOF。
rewrite-pipe = 管道
rewrite-child = 子进程
rewrite-manifest = [[manifest|清单文件]]
    .plain = AOF 的[[manifest|清单文件]]
    .purpose = 列出组成 AOF 的文件。
    .types = 这些文件合起来就是 AOF。
    .none = 还没有 AOF，清单是空的。
    .running = 这些文件合起来就是 AOF。除了最后一个，都将被新快照取代。
    .running-short = 只有最后一个会留下。
    .role = { $role ->
            [base] 快照
            [open] 之后的写入
            [history] 已被取代
           *[closed] 较早的写入
        }
rewrite-log = { $age ->
        [old] 旧 AOF
        [new] 新 AOF
       *[only] AOF
    }
    .parts = { $age ->
            [old] 旧文件
            [new] 新快照
           *[only] 快照
        }
    .in-use = **使用中**
    .growing = **使用中**，越写越长
    .gone = 已删除
rewrite-no-log = 没有 AOF
rewrite-no-incr = 没有 incr 文件
rewrite-incr = 之后的写入
    .since = { $file }，始于{ $since ->
            [fork] 重写开始时
           *[base] 快照之后
        }
    .kept = { $file }，保留
rewrite-new = 尚未开始
    .would = 将写入 { COUNT($keys) } 个键
    .as-forked = { $progress }，都是开始时的样子
    .failed = 已丢弃
