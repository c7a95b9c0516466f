# The Memory figure, and the dialog that opens one page.

## The heading

memory-alone = { COUNT($keys) } 个键，占 { COUNT($pages) } 个{ $size ->
        [huge] [[huge-page|大页]]
       *[small] [[page|内存页]]
    }
    .bytes = （{ $size ->
            [huge] 已用{" "}
           *[small] {""}
        }{ $bytes }）
memory-shared = 共享 { COUNT($shared) } { $size ->
        [huge] 个[[huge-page|大页]]
       *[small] [[page|页]]
    }
memory-copied = **已复制 { COUNT($copied) } 页**
    .bytes = （+{ $extra }）
memory-added = **新页 +{ $size }**
memory-child = 子进程 { $pid }，{ $job ->
        [rdb] 快照
       *[aof] AOF 重写
    }：{ $detail }
    .medium = 子进程：{ $detail }
    .short = 子进程{ $stage ->
            [held] 挂起在 { $percent }%
            [ended] 已结束
           *[other] 完成 { $percent }%
        }
    .keys = { COUNT($done) } / { COUNT($total) } 个键{ $skipped ->
            [0] {""}
           *[other] ，{ COUNT($skipped) } 个已过期未写入
        }
    .ballast = 已写 { $written } / { $total }
    .stage = { $stage ->
            [held] ，已挂起
            [ended] ，已结束
            [read-diff] ，正在读管道
            [await-ack] ，等待父进程
            [sync] ，正在落盘
            [first-sync] ，正在落盘
           *[other] {""}
        }
memory-hold = 挂起子进程
    .next = 挂起下一个子进程
memory-will-hold = 将挂起下一个子进程
memory-release = 放行子进程
memory-description = { $summary }。{ $sentence }

## The picture

memory-process = Redis
memory-parent = 父进程
memory-ram = [[frame|RAM]]
memory-child-row = 子进程
memory-more = 另 { $count } 页
    .label = 另有 { $count } 页。打开其中的下一页。
page-kind = { $kind ->
        [table] 哈希表
        [entries] 键 → 值
        [keys] 键名
        [small-values] 较小的值
        [values] 值
        [large-value] 大的值
        [deadlines] 过期时间
        [databases] 数据库
        [unused] 空闲
       *[data] 数据
    }
    .short = { $kind ->
            [table] 哈希表
            [entries] 键→值
            [keys] 键名
            [small-values] 值
            [values] 值
            [large-value] 值
            [deadlines] 过期
            [databases] 数据库
            [unused] 空闲
           *[data] 数据
        }
page-label = “{ $name }”页，{ $state ->
        [copied] 已复制，原页留给子进程
        [shared] 与子进程共享
       *[own] 父进程独有
    }
page-tip = { $kind ->
        [table] 哈希表：由键名算出一个桶，桶指向这个键的节点。
        [entries] 节点把键和值连在一起。SET 会让它指向新的值。
        [keys] 各个键的名字。
        [deadlines] 各个键何时过期。
        [databases] 16 个数据库，各自记着键的数量，并指向自己的哈希表。
        [unused] 这一页上没有正在使用的内容。
        [data] 一些键的内容。选中这一页就能看到是哪些键。
       *[values] 各个键的值。大小相近的值放在同一页上。
    }
page-slots = { COUNT($count) } 个桶
page-keys = { COUNT($count) } 个键
page-amount = { COUNT($count) } { $kind ->
        [entries] 项
        [keys] 个键
        [deadlines] 个键
       *[values] 个值
    }
page-databases = 16 个库
page-copier = 因 #{ $write } 而复制
    .earlier = 早先已因 #{ $write } 复制
    .earlier-short = 早先复制
page-copy = 副本
page-new = fork 后新用
    .short = 新页
page-writer = 由 #{ $write } 写入
page-by = 因 #{ $write }
page-written = #{ $write } 写了 { $size }
heat-all = 全部内存页，每格 { COUNT($pages) } 页
    .short = 全部内存页
heat-label = 内存热力图。用方向键选择内存页。
legend-written = #{ $write } 写入的字节
legend-shared = 共享，只读
legend-childs = 子进程独有
legend-copy = 父进程的副本
legend-reading = 子进程正在读

## The sentence and the note

memory-is-empty = 没有任何键
memory-gone = Redis 没有运行，它的内存已经消失。
memory-starting = Redis 正在启动，数据要从磁盘载入。
memory-loading = 正在把 `{ $file }` 载入内存，已读 { $percent }%。
memory-changed = **#{ $write }** 把 `{ $key }` 从 `{ $old }` 改成了 `{ $new }`。
memory-created = **#{ $write }** 新增了 `{ $key }` = `{ $new }`。
memory-deleted = **#{ $write }** 删除了 `{ $key }`，它原来是 `{ $old }`。
memory-stored = **#{ $write }** `{ $command }` 写了标出的这些字节。
memory-child-gone = 子进程已结束，它的旧页随之释放；**#{ $write }** 写入的内容留在 Redis 里。
memory-after-loss = **#{ $write } 丢了。**重启之后，`{ $key }` 是 `{ $value }`。
    .gone = **#{ $write } 丢了。**重启之后，`{ $key }` 不存在。
memory-key = `{ $key }` 分布在 { COUNT($count) } 个内存页上。
memory-tip = 选一个内存页，看看上面有哪些键。
memory-tip-empty = 还没有键。输入 `SET name ada`，第一个键就会出现在这里。
memory-tip-copied = 选一个被复制的页，对比父子进程各自看到的内容。
memory-tip-child = Redis 和它的副本（子进程）共享所有内存页，直到你改动某个键。
page-differs = 父进程看到 `{ $key }` = `{ $parent }`；子进程看到的仍是 `{ $child }`。
    .new = 父进程看到 `{ $key }` = `{ $parent }`；子进程里没有这个键。
    .deleted = 父进程已删除 `{ $key }`；子进程看到的仍是 `{ $child }`。
    .unseen = 父进程看得到 **#{ $write }** `{ $command }`；子进程看不到。
page-about = { $kind ->
        [table] 这一页是哈希表的桶，顺着它们能找到各个键。
        [databases] 这一页是 16 个数据库的结构，它们指向各自的哈希表。
        [unused] 这一页上没有正在使用的内容。
       *[other] 这一页上是一些键的内容。
    }
    .keys = 这一页上有 { COUNT($count) } 个键的内容，如 { $keys }。
    .some-keys = 这一页上有 { $keys } 等键的内容。
    .sharing = { $contents }{ $state ->
            [copied] 它已被复制。
           *[shared] 它与子进程共享。
        }
memory-cost = 为了改 { $stored }，#{ $write } 让内核复制了 { $copied }{ $size ->
        [huge] ：大页要整页复制
       *[small] ，相邻的键也在其中
    }。
    .none = #{ $write } 没有引起复制：这些页已经归父进程独有。
memory-huge = 图中每个页帧都是大页里的一块 4 KiB。
memory-dataset = 数据量按 { $size } 计算，图中只画真实的键。

## Looking inside a page

page-title = 第 { $page } 页
page-open = 查看内容
page-previous = 上一页
page-next = 下一页
page-own = 第 { $page } 页。
page-shared = 第 { $page } 页与子进程共享。
page-copied = 第 { $page } 页已被复制。
page-copied-by = 第 { $page } 页因 **#{ $write }** 被复制。
page-holds = 上面有 { COUNT($count) } 个键的内容。
page-holds-parts = 上面是{ $parts }。
page-searching = 正在查找上面的键……
page-free = 上面没有正在使用的内容。
page-facts = 分配器把它切成 { COUNT($slot) } 字节的槽位。{ $differing ->
        [0] {""}
       *[other] 两份副本的 4,096 字节中有 { COUNT($differing) } 字节不同。
    }
page-part = 在本页上的部分
page-parent-sees = 父进程看到的（页帧 { $frame }）
page-child-sees = 子进程看到的（页帧 { $frame }）
page-no-key = （无此键）
part-databases = 数据库结构
part-buckets = 哈希表的桶
part-entry = 哈希表节点
part-name = 键名
part-value = 值
part-deadline = 过期时间
