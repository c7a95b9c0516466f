# The glossary. Text refers to term-fsync as [[fsync]] or [[fsync|other words]].

## Files

term-rdb = RDB
    .about = 整个数据集在某一时刻的快照，保存为紧凑的二进制文件 `dump.rdb`。载入很快，但不包含快照之后的写入。
term-snapshot = 快照
    .about = 数据集在某一瞬间的完整状态。`SAVE` 生成快照时客户端只能等待；`BGSAVE` 则交给子进程去做。
term-aof = AOF
    .about = 只追加文件：按顺序记录每一条修改了数据的命令。启动时重放一遍，就能恢复数据集。
term-preamble = 混合持久化
    .about = 重写后的 AOF 以 RDB 格式的快照开头，后面再追加命令。这样载入比逐条重放命令快。
term-manifest = 清单文件
    .about = 从 Redis 7 起，AOF 由一个基础文件和若干增量文件组成。清单文件（manifest）记录哪些文件有效，以及载入顺序。
term-resp = RESP
    .about = 客户端与 Redis 通信的协议，也是 AOF 中命令的格式：先写参数个数，再逐个写出参数的长度和内容。
term-checksum = 校验和
    .about = RDB 的最后 8 个字节，是此前全部内容的 CRC-64。载入时据此发现文件是否损坏。
term-ziplist = 压缩列表
    .about = Redis 6 存放较小的列表、哈希和有序集合的方式（ziplist）：各元素首尾相接，放在一块连续内存里。
term-listpack = 紧凑列表
    .about = Redis 7 中取代压缩列表的结构（listpack）。每个元素只记录自己的长度，因此不会发生连锁更新。

## The path of a write

term-aof-buf = AOF 缓冲区
    .about = 即 `aof_buf`。命令先追加到服务器内存中的这块缓冲区，再由事件循环写入 AOF 文件。进程一崩溃，其中的内容就丢了。
term-page-cache = 页缓存
    .about = 内核在内存中保存的文件内容。`write()` 只是把数据写到这里，并没有落盘：进程被杀不会丢，断电就会丢。
term-fsync = fsync
    .about = 一个系统调用，等文件在页缓存中的数据真正落盘后才返回。它很慢，却是确保断电不丢数据的唯一办法。
term-appendfsync = 写回策略
    .about = `appendfsync` 决定 AOF 何时落盘：每次回复之前（`always`）、在后台大约每秒一次（`everysec`），或者交给内核决定（`no`）。
term-writeback = 内核回写
    .about = 内核自行把页缓存中的脏页写到磁盘。Linux 通常会让数据等待 30 秒左右。
term-acknowledged = 已确认的写入
    .about = 已经发出回复的写命令。不管有没有落盘，客户端都认为它成功了。
term-torn-write = 不完整写入
    .about = 断电时只有一部分落盘的写入，文件会在某条命令的中间戛然而止。

## Memory

term-fork = fork
    .about = 复制出一个子进程的系统调用。它只复制页表，不复制数据；在它返回之前，服务器无法处理任何请求。
term-child = 子进程
    .about = 由 `fork` 创建的进程。它看到的始终是 fork 那一刻的数据，并把它们写入文件；父进程则继续处理请求。
term-copy-on-write = 写时复制
    .about = fork 之后，父子进程共享所有内存页。第一次修改某个共享页时，内核才复制这一页，另一个进程看到的仍是旧内容。
term-page = 内存页
    .about = 内核管理进程内存的单位，通常是 4 KiB。哪怕只改共享页里的一个字节，也要复制整页。
term-frame = 物理页帧
    .about = 物理内存中一页大小的空间。两个进程的内存页可以指向同一个页帧。
term-page-table = 页表
    .about = 记录进程的每个内存页对应哪个物理页帧。数据越多页表越大，`fork` 复制它的时间也越长。
term-page-fault = 缺页异常
    .about = 写共享页时，处理器会中断这次写入并交给内核；内核复制该页之后，写入才继续。
term-huge-page = 内存大页
    .about = 2 MiB 的内存页。页表变小，fork 更快。2020 年以前，对共享大页的一次很小的写入就会让 Linux 复制整页；如今 Linux 会先拆分，只复制 4 KiB。
term-overcommit = 超额分配（overcommit）
    .about = 内核承诺的内存可以多于实际拥有的。`vm.overcommit_memory = 2` 时不允许这样做，fork 就可能被拒绝；旧内核在默认的模式 0 下也会拒绝很大的 fork。模式 1 从不拒绝。
term-oom-killer = OOM killer
    .about = 内存耗尽时，Linux 会杀死得分最高的进程，得分主要看占用多少内存。父子进程的得分相差无几，除非开启 `oom-score-adj` 给子进程加分。实验室里被杀的总是子进程。

## The server

term-event-loop = 事件循环
    .about = 主线程周而复始的工作：读取请求、执行命令、写出 AOF 缓冲区、发送回复。任何一步阻塞，所有客户端都得等。
term-server-cron = serverCron
    .about = Redis 的周期任务，默认每秒运行 10 次：检查保存条件、触发重写、回收已结束的子进程、删除过期键。
term-dirty = dirty 计数器
    .about = 记录上一次成功生成快照之后，数据被修改了多少次。保存条件就是拿它来判断的。
term-save-point = 保存条件
    .about = 形如 `save 60 10000` 的规则：距上次快照超过 60 秒，**并且**至少有 10000 次修改，就在后台生成快照。
term-rewrite = AOF 重写
    .about = 用一个更小、但能恢复出同样数据的 AOF 替换旧文件。子进程根据内存中的数据生成它，并不读取旧文件。
term-rewrite-buffer = AOF 重写缓冲区
    .about = 重写期间的新写入，子进程是看不到的；它们先存在这里，之后再追加到新的 AOF。Redis 7 不再需要它。
term-fake-client = 伪客户端
    .about = 没有网络连接的客户端。Redis 启动时用它执行 AOF 中的命令，效果和真实客户端发来的一样。
term-expiry = 过期删除
    .about = 键过期后仍留在内存里，直到被命令访问（惰性删除）或被 `serverCron` 发现（定期删除），这时才会在 AOF 里记一条删除。
term-replica = 从节点
    .about = 保存主节点数据副本的服务器：先载入快照，再不断执行主节点传来的写命令。过期键要等主节点通知才删除。
