# The words of the story's figures. Each message has a figure's id, and its numbers come from figures.toml.

page =
    .description = Redis 怎样让数据挺过一次崩溃？从零搭起它的持久化，每一步都有真实的引擎让你动手弄坏。
    .lab = 实验室
    .story = 图解
    .lessons = 课程
    .open = 打开文件
    .compare = 对比
    .pages = 页面
    .other_language = English
    .theme = 切换浅色与深色
    .contents = 目录
    .open_in_lab = 在实验室中打开
    .save_picture = 保存图片
    .download = 下载
    .back = 上一步
    .next = 下一步
    .from_start = 从头看
    .time = 时间点
    .address = 这幅图的链接
    .starting = 正在启动引擎……
    .failed = 引擎没能启动，插图暂时不能操作。请检查网络后刷新。
    .no_script = 脚本已被禁用，插图不能操作，但不影响阅读。

plug =
    .title = 把红色手柄拖到任意时刻，然后断电。
    .on = 断电
    .off = 撤销断电
    .caption = { $choice ->
            [off] { $lost ->
                    [0] **什么都没丢。**所有写入都已落盘。
                   *[other] **丢了 { $lost } 次写入**，可客户端收到的都是 OK。
                }
           *[on] { $risk ->
                    [0] 此刻断电，**什么都不会丢**。
                   *[other] 此刻断电，会丢掉 **{ $risk } 次**已回复 OK 的写入。
                }
        }

forgets =
    .title = 一台只有内存的服务器
    .stop-0 = `SET name ada` 把键放进了内存，Redis 回复 OK。
    .stop-1 = 再来一条 `SET city london`，现在有 { $keys } 个键。
    .stop-2 = 进程被杀，内存随之消失。
    .stop-3 = 重启后只剩 **{ $keys } 个键**，`GET name` 返回 `{ $name }`。

log =
    .title = 还是这台服务器，但把写命令记了下来
    .stop-0 = `SET name ada` 被原样追加到文件里。
    .stop-1 = `INCR visits` 给计数器加一，也接在后面，文件现在是 { $size }。
    .stop-2 = `GET name` 不改数据，所以不记。文件还是 { $size }。
    .stop-3 = 进程被杀。内存没了，文件还在。
    .stop-4 = Redis 重启，把文件从头执行一遍。`GET name` 返回 **`{ $name }`**。

after =
    .title = `name` 是“ada”，`hat` 是三种颜色的集合。发一条命令试试。
    .label = 命令
    .fails = INCR name
    .random = SPOP hat
    .relative = EXPIRE name 60
    .caption = { $choice ->
            [fails] “ada”不是数字，`INCR` 失败了，**什么都没记**，文件末尾还是上一条命令。
            [random] `SPOP` 随机取走一种颜色，这次是 `{ $reply }`。文件里记的是**删掉这一个**（`SREM`）。
           *[relative] 60 秒后删除，可从何时算起？文件里记的是**过期时间本身**（`PEXPIREAT`）。
        }

three-places =
    .title = 跟着一条 `SET` 走，留意 OK 何时发出。
    .label = appendfsync
    .caption = 客户端正要发送 `SET name ada`。

policies =
    .title = 三台服务器收到同样的写入。拖动断电的时刻。
    .panel-0 = `always` 丢 **{ $always }** 次
    .panel-1 = `everysec` 丢 **{ $everysec }** 次
    .panel-2 = `no` 丢 **{ $no }** 次
    .caption = 台阶的高度，是已回复 OK、却还没落盘的写入次数。每道绿线是一次 fsync。

price =
    .title = 一条 `SET`，客户端要等多久
    .label = 一次 fsync
    .panel-0 = `always`：等了 **{ $always }**
    .panel-1 = `everysec`：等了 **{ $everysec }**
    .caption = 两边都要做这次 fsync，但只有 `always` 让客户端等它。

slow-disk =
    .title = 在 `everysec` 下把磁盘调慢，再拖动崩溃的时刻。
    .label = 一次 fsync
    .caption = 此刻断电丢 **{ $cut }** 次已回复 OK 的写入，进程被杀丢 **{ $kill }** 次。

grows =
    .title = 反复写三个键，然后重写。
    .label = 写入次数
    .stop-0 = 只有 { $keys } 个键，AOF 却有 **{ $size }**。
    .stop-1 = 照着内存重写之后只有 **{ $size }**，与写过多少次无关。

blocks =
    .title = 两台服务器写出同样的数据，请求还在不断到来。
    .label = 数据量
    .panel-0 = 自己写：客户端最多等 **{ $blocked }**
    .panel-1 = 交给子进程：最多等 **{ $forked }**
    .caption = 磁盘干的活一样多，区别在于谁来等。

copy-on-write =
    .title = 先 fork，再写入，看看内存页怎么变。
    .stop-0 = Redis 里有两个键，连同它自己的哈希表，一共占了几页。
    .stop-1 = `fork` 之后，父子进程指向同样的 { $pages } 页，**一页都没复制**。
    .stop-2 = `SET name grace` 写到了共享的页，内核先把它们复制了一份：**{ $copied }**。
    .stop-3 = `SET city paris` 写的页已归父进程独有，复制量还是 **{ $copied }**。
    .stop-4 = 子进程写完退出，旧的页随即释放，不需要任何合并。

big-writes =
    .title = 子进程还在干活时，来一次小小的写入
    .label = 写的是
    .small = 计数器
    .big = 很大的值
    .huge = 内存大页
    .caption = { $choice ->
            [small] 计数器加一，复制了 **{ $copied }**，客户端等了 { $wait }。
            [big] 原来的位置放不下了，**{ $moved }** 整个搬家，客户端等了 { $wait }。
           *[huge] 同一个计数器放在内存大页里，复制了 **{ $copied }**，客户端等了 { $wait }。
        }

fork-cost =
    .title = 内存越大，fork 越久。
    .label = 数据量
    .caption = 这次 fork 让所有客户端停了 **{ $fork }**。

missed =
    .title = fork 之后来了一次写入，却没人记下它。
    .stop-0 = Redis 已经 fork，子进程正照着此刻的 `name` 写文件。
    .stop-1 = `SET name grace` 得到了 OK，子进程对此一无所知。
    .stop-2 = 子进程写完了。崩溃之后，它的文件找回的是 **`{ $name }`**，而不是“grace”。

two-buffers =
    .title = 重写到一半，来了一条写命令。
    .stop-0 = AOF 现在是 { $size }，大半都是 `INCR visits`。
    .stop-1 = 子进程开始写新的 AOF，它看到的是 fork 那一刻的数据。
    .stop-2 = `SET name grace` 来了。子进程看不到它，所以它**同时进入两个缓冲区**。
    .stop-3 = 一份已经写进旧的 AOF，安全了；另一份还在等子进程。
    .stop-4 = 子进程写完了，父进程**把重写缓冲区补到新文件末尾**。
    .stop-5 = **一次改名**，{ $size } 的新文件就取代了旧文件。

swap =
    .title = 找找哪一刻崩溃会丢数据。这台服务器用的是 `always`。
    .caption = 从这里重启，读到的是 { $size } 的{ $swaps ->
            [0] **旧**文件
           *[other] **新**文件
        }，丢掉 **{ $risk }** 次已回复 OK 的写入。

cron =
    .title = 两条保存条件。拖动时钟。
    .label = 客户端
    .idle = 没有写入
    .quiet = 只写一次
    .busy = 写个不停
    .caption = 已生成 **{ $saves }** 份快照，之后又有 **{ $dirty }** 次修改。

how-often =
    .title = 把间隔调短，再拖动崩溃的时刻。
    .label = 保存间隔
    .caption = 此刻崩溃会丢 **{ $risk }** 次写入。至今 fork 了 **{ $forks }** 次，所有客户端一共停了 { $frozen }。

your-rdb =
    .title = 随便写点什么，再点开任意一块看看。
    .label = 写入的值
    .words = 崩溃之后，我还在
    .caption = 这 **{ $size }** 就是一份真正的 `dump.rdb`。Redis 7 能载入它，`GET words` 会返回你写的内容。

hybrid =
    .title = 同样的数据，两种重写方式，之后又来了一条 `SET`
    .label = 重写成
    .commands = 命令
    .snapshot = 快照
    .caption = 文件是 **{ $size }**。重启时要找回 { COUNT($keys) } 个键，得重放 **{ COUNT($replayed) }** 条命令。

torn =
    .title = `SET city london` 正在落盘，电断了。
    .stop-0 = 文件里只有这条命令的前半截。
    .stop-1 = Redis 从末尾截掉了 **{ $cut }**，其余的照常重放。

which-file =
    .title = 开启 AOF 的两种做法
    .panel-0 = 只改 redis.conf
    .panel-1 = 先用 `CONFIG SET`
    .stop-0 = 两台都在运行，键也都存进了 `dump.rdb`。
    .stop-1 = 重启之后，一台从 AOF 找回了 **{ $live } 个键**；另一台根本没打开快照，只有 **{ $edited } 个**。
    .stop-2 = 正常关闭，再关掉 AOF、改从快照启动，还是 **{ $edited } 个键**：快照已经被覆盖了。

expired =
    .title = 服务器崩溃时，`ticket` 还有一分钟过期。
    .label = 停机时长
    .caption = 文件没变。载入了 **{ $keys }** 个键，因过期丢弃了 **{ $expired }** 个。

many-parts =
    .title = 同样的重写，换成 Redis 7
    .stop-0 = AOF 成了一个目录，清单文件列出基础文件和记录后续写入的增量文件。
    .stop-1 = fork 之前，Redis 先为接下来的写入**新开一个增量文件**。
    .stop-2 = `SET name grace` **只写一次**，就写在这个文件里，不再有第二个缓冲区。
    .stop-3 = 新的清单文件列出子进程写的基础文件和那个增量文件，旧文件被删除。

yours =
    .title = 每秒五次写入，用你的配置。拖动崩溃的时刻。
    .label = redis.conf
    .caption = 此刻断电丢 **{ COUNT($cut) }** 次已回复 OK 的写入，进程被杀丢 **{ COUNT($kill) }** 次。
