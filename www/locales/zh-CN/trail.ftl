# The sentences of a trail. Each is inside a button, so none has a term of the glossary.

trail-meanwhile = 与此同时

## Events, in short. One that is not here is told by its message in engine.ftl.

trail-execute = 修改了内存中的数据
trail-page-fault = **内核复制了 { COUNT($pages) } 个共享的内存页，**子进程看到的仍是旧数据。
    .huge = **内核复制了 { $bytes } 的大页，**子进程看到的仍是旧数据。
trail-grow = **值在原处放不下了，搬动了 { $moved_bytes }，所有客户端都在等。**{ $forked ->
        [yes] 旧页仍被子进程占着，这部分内存要用两份。
       *[no] 旧页已经释放。
    }
    .unmoved = **它写满了 { $bytes } 的新页，所有客户端都在等。**
trail-feed = { $to ->
        [both] 追加到 `aof_buf` 和重写缓冲区
        [rewrite-buf] 追加到重写缓冲区（此时还没有 AOF）
       *[aof-buf] 追加到 `aof_buf`，仍在内存中
    }
trail-postpone = 暂留在 `aof_buf`：磁盘还在忙上一次 fsync
trail-write-stall = **`write()` 总共要卡 { $wait }，所有客户端都得跟着等。**{ $behind ->
        [fsync] 磁盘还没做完上一次 fsync。
       *[writeback] 内核正在把这个文件写到磁盘。
    }
trail-create = 之后的写入都记到 AOF 的新文件（incr）
trail-fork = fork 出子进程（Redis 进程的副本）来{ $job ->
        [rdb] 保存数据的快照
       *[aof] 重写 AOF，去掉重复的写入
    }
trail-save-keys = { $lane ->
        [child] 子进程（Redis 的副本）把 fork 那一刻的键写进新文件
       *[other] 已把 { COUNT($total) } 个键中的 { COUNT($done) } 个写进新文件，所有客户端都在等
    }
trail-fsync = 等待 fsync 把文件写到磁盘
trail-rename = 新文件改名为 `{ $file }`
trail-save-point = 规则 `save { $seconds } { $changes }` 已满足：时间和修改次数都够了。Redis 开始给全部数据做快照。
trail-reap = { $ok ->
        [yes] Redis 发现子进程已经完成
       *[no] Redis 发现子进程失败了
    }
trail-hand-off = 把重写缓冲区里剩下的 { $bytes } 追加到新文件
trail-kill = **进程被杀了。**它的内存没了，但页缓存还在。
trail-power-cut = **断电了。**内存和页缓存都没了，只剩下磁盘。
trail-start = Redis 启动，内存是空的
trail-load-keys = 从快照载入了 { COUNT($loaded) } 个键{ $expired ->
        [0] {""}
       *[other] ，丢弃了 { COUNT($expired) } 个已过期的键
    }
trail-load-tail = 文件剩下的部分都是命令
trail-replay = 重新执行了 AOF 里的 { COUNT($count) } 条命令

## What an event means for a line

fact-written = `write()` 把它交给了页缓存，那仍是内存
fact-in-new-file = 新文件里有 #{ $write } 了，但还只在页缓存中
fact-reply-waits = **暂不回复**，直到 fsync 把 #{ $write } 写到磁盘。
fact-synced = fsync 把 #{ $write } 写到了磁盘，它安全了。
fact-written-back = 内核把 #{ $write } 写到了磁盘，它安全了。
fact-committed = 新文件已经落盘，#{ $write } 也随之安全了。
fact-answered-in-memory = **客户端已收到{ $is_ok ->
        [yes] {" "}OK
       *[no] 回复
    }，但 #{ $write } 只在内存中。**此刻一崩溃就会丢。
fact-answered-in-cache = **客户端已收到{ $is_ok ->
        [yes] {" "}OK
       *[no] 回复
    }，但 #{ $write } 还没落盘。**此刻断电就会丢。
fact-answered-on-disk = 等了 { $wait }，客户端这才收到{ $is_ok ->
        [yes] {" "}OK
       *[no] 回复
    }
fact-answered-late = 客户端等了 { $wait } 才收到回复
fact-lost = **#{ $write } 丢了。**崩溃时它还没落盘。
fact-swapped = **新 AOF 取代了旧 AOF**，只用了一次改名。

## What a write still waits for

awaits-write = 下一步：等磁盘允许，再 `write()`
awaits-fsync = 下一步：fsync 把它写到磁盘
awaits-kernel = 下一步：内核在 30 秒内把它写到磁盘
awaits-snapshot = 下一步：只有快照才能保存它
