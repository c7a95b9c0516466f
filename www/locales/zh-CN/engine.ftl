# What the engine reports: events, and the reasons of its timers.

## Events

event-on-replica = 从节点上：{ $text }
event-execute = { $write ->
        [0] `{ $command }` 已执行。它没有修改数据，所以不记入 AOF。
       *[other] **#{ $write }** `{ $command }` 修改了内存。Redis 先执行命令，再记入 AOF。
    }
event-reject = `{ $command }` 在执行前被拒绝，什么都没有改变。
event-queue = `{ $command }` 进入事务队列，到 EXEC 时才执行。
event-page-fault = { $write ->
        [0] 服务器
       *[other] **#{ $write }**{" "}
    }写到了与子进程共享的内存页，内核于是{ $pages ->
        [1] 复制了第 { $page } 页
       *[other] 复制了 { COUNT($pages) } 页
    }（{ $bytes }）。父进程用副本，子进程仍用原页。
    .huge = { $write ->
            [0] 服务器
           *[other] **#{ $write }**{" "}
        }写到了与子进程共享的内存，内核于是复制了整整 { COUNT($pages) } 个大页（{ $bytes }）。父进程用副本，子进程仍用原页。
event-feed = { $write ->
        [0] 这次删除
       *[other] **#{ $write }**{" "}
    }以 { $bytes } 的 [[resp|RESP]] 追加到{ $to ->
        [both] {" "}`aof_buf`；因为正在重写，也追加到 AOF 重写缓冲区
        [rewrite-buf] {" "}AOF 重写缓冲区（此时还没有 AOF）
       *[aof-buf] {" "}`aof_buf`
    }。它仍然只在内存中。
event-reply = { $count ->
        [1] 回复
       *[other] { COUNT($count) } 条回复
    }已发出，客户端等了 { $wait }。
event-busy = 主线程忙于 DEBUG 命令，所有客户端都在等待。
event-create = 创建了 `{ $file }`。
event-write = { $bytes } 写入了 `{ $file }`，但只到了内核的[[page-cache|页缓存]]：进程被杀不会丢，断电会丢。
event-io-error = 无法改动 `{ $file }`：{ $error }。
event-fsync = { $lane ->
        [main] 主线程在等 `{ $file }` 的 { $disk_bytes } 落盘，所有客户端也只能跟着等。
        [child] 子进程在等 `{ $file }` 的 { $disk_bytes } 落盘。
       *[other] 后台线程在等 `{ $file }` 的 { $disk_bytes } 落盘。
    }
event-fsync-directory = 对目录 `{ $file }` 调用 fsync，让这次改名在断电后依然有效。
event-synced = [[fsync]] 完成：`{ $file }` 又有 { $disk_bytes } 落盘，断电也不会丢。
event-writeback = { $requested ->
        [yes] 内核按保存过程的要求，把 `{ $file }` 的 { $disk_bytes } 写到了磁盘。
       *[no] 30 秒后，内核自行把 `{ $file }` 的 { $disk_bytes } 写到了磁盘。
    }
event-sync-file-range = 保存过程先把 `{ $file }` 的 { $disk_bytes } 交给磁盘，这样最后一次 fsync 就不会太久。
event-write-stall = { $behind ->
        [fsync] `{ $file }` 的 fsync 还没结束
       *[writeback] 内核正在回写 `{ $file }`
    }，{ $lane ->
        [child] 子进程的 `write` 被卡住 { $wait }。
       *[other] 主线程的 `write` 被卡住 { $wait }，所有客户端都得跟着等。
    }
event-write-ballast = 保存过程又写出了 { $bytes }，对应 `.memory dataset` 模拟的那部分数据。
event-fsync-error = `{ $file }` 的 fsync 失败了：{ $error }。没有新的内容落盘。
event-grow = 值在原处放不下了，于是搬动了 { $moved_bytes }，用掉 { $bytes } 的新内存页，所有客户端都在等。{ $forked ->
        [yes] 子进程还占着旧页，这部分内存因此要两份。
       *[no] 旧页随即空了出来。
    }
    .unmoved = 这条命令写满了 { $bytes } 的新内存页，所有客户端都在等。每一页的第一次写入都是一次[[page-fault|缺页异常]]。
event-terminate = Redis 收到 SIGTERM。它有 { $wait } 用来保存并退出，超时就会被杀掉。
event-journal-commit = 文件系统的元数据提交完成：新建和改过的文件名从此不怕断电。
event-rename = `{ $from }` 改名为 `{ $file }`。改名是原子操作，谁也不会读到半个文件。
event-unlink = 删除了 `{ $file }`。
event-postpone = 上一次 fsync 还没结束，{ $bytes } 留在 `aof_buf` 中，最多推迟 2 秒。回复照常发出：此刻哪怕只是进程被杀，也会丢数据。
event-delayed-fsync = 两秒过去，fsync 仍未结束。Redis 不再等待，直接写入；`aof_delayed_fsync` 变为 { $count }。
event-skip-fsync = 跳过 fsync：有子进程在运行，且开启了 `no-appendfsync-on-rewrite`。
event-save-point = 满足[[save-point|保存条件]] `save { $seconds } { $changes }`，serverCron 发起 BGSAVE。
event-auto-rewrite = AOF 比上次重写后增长了 { COUNT($growth) }%，serverCron 发起新的重写。
event-lazy-expire = 查找时发现 `{ $key }` { $count ->
        [1] 已过期
       *[other] 等键已过期
    }，当场删除，并记录一条 DEL。
event-active-expire = serverCron 抽查带过期时间的键，删除了{ $count ->
        [1] {" "}`{ $key }`
       *[other] 其中 { COUNT($count) } 个
    }，每个都记录一条 DEL。
event-fork = [[fork]] 出子进程 { $pid } 来{ $job ->
        [rdb] 生成快照
       *[aof] 重写 AOF
    }。只复制了页表：父子进程共享同样的 { COUNT($pages) } 个内存页。
event-fork-refused = 内核拒绝了 fork：在严格的 overcommit 下（模式 2，或较旧的内核），它不肯再许诺一份同样大的内存。
event-save-keys = { $lane ->
        [child] 子进程读的是 fork 那一刻的内存，
       *[other] 主线程顾不上任何请求，
    }{ $skipped ->
        [0] 已保存 { COUNT($done) } / { COUNT($total) } 个键
       *[other] 已遍历 { COUNT($done) } / { COUNT($total) } 个键，其中 { COUNT($skipped) } 个已过期，没有写入
    }。
event-child-exit = 子进程 { $pid } { $ok ->
        [yes] 完成任务并退出
       *[no] 失败退出
    }。父进程要到下一次 serverCron 才会知道。
event-child-killed = { $oom ->
        [yes] 内存耗尽，内核杀死了子进程 { $pid }；真实的内核也可能选中父进程
       *[no] 子进程 { $pid } 被杀死
    }。旧文件完好无损。
event-reap = serverCron 发现子进程的{ $job ->
        [rdb] 快照
       *[aof] 重写
    }{ $ok ->
        [yes] 已成功结束。父进程到这时才收尾。
       *[no] 失败了。
    }
event-pipe-write = 父进程把 { $bytes } 从 AOF 重写缓冲区送进通往子进程的管道。
event-pipe-read = 子进程从管道读走了 { $bytes } 的新写入。
event-ask-stop = 子进程已保存所有键，也读空了管道。它发出 `!`：请停止发送。
event-agree-stop = 父进程回答 `!`。此后的写入留在它的 AOF 重写缓冲区里。
event-hand-off = 父进程把 AOF 重写缓冲区里剩下的 { $bytes } 追加到新文件。新文件就位之前，不执行任何命令。
event-start = Redis 启动（进程 { $pid }），内存是空的，先读取 redis.conf。
event-choose = { $choice ->
        [aof] `appendonly` 为 yes，所以载入 `{ $file }`，根本不打开快照。
        [rdb] `appendonly` 为 no，所以载入 `{ $file }`，不理会 AOF。
        [rdb-ignored] `appendonly` 为 yes，却没有 `{ $file }`。即使快照就在旁边，它也**以空库启动**。
       *[other] 没有 `{ $file }`，以空库启动。
    }
event-load-keys = 从快照读到 `{ $key }`。已载入 { COUNT($loaded) } 个键{ $expired ->
        [0] 。
       *[other] ，另有 { COUNT($expired) } 个因已过期而丢弃。
    }
event-load-tail = [[preamble|RDB 前导]]在偏移 { COUNT($offset) } 处结束，其后都是命令。
event-replay = [[fake-client|伪客户端]]发送 `{ $command }`。已重放 { COUNT($count) } 条。
event-truncate = `{ $file }` 的末尾是不完整的命令或事务，最后 { $bytes } 在偏移 { COUNT($offset) } 处被截掉。
event-ready = 就绪，内存中有 { COUNT($keys) } 个键。
event-exit = { $status ->
        [0] Redis 按要求关闭。
       *[other] Redis 无法继续，已退出。原因见服务器日志。
    }
event-kill = 进程被杀。它的内存和缓冲区都没了；页缓存属于内核，依然还在。
event-power-cut = 断电了。内存和页缓存都没了，只剩下磁盘。
event-delay-sync = 从节点请求同步。数据将不经文件直接发送，而传输一旦开始，别的从节点就无法加入，所以主节点先等 { $wait }。
event-stream-snapshot = 子进程把快照（{ $bytes }）直接写进了从节点的连接，主节点的磁盘上什么也没保存。
event-await-replica = 从节点还缺一些写入，主节点退出前最多等它 { $wait }。这期间读命令照常执行，写命令得不到回复。
event-full-sync = 主节点的快照（{ $bytes }）已送达。从节点连同过期键一起载入，之后不断执行主节点传来的命令。

## Why a timer has or has not fired

## Why a command is logged differently

reason-absolute-deadline = 相对时间在每次重放时都会重新计时
reason-already-expired = 过期时间已过，等于直接删除
reason-random-choice = 重放时必须删掉完全相同的成员
reason-float-result = 别的机器可能有不同的舍入结果
reason-read-dropped = 重放只需要其中的写，不需要读
reason-chosen-key = 重放只需要真正弹出了元素的那个键
