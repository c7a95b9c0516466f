# Scenario lines and pasted text: what is wrong with a line, and what each dot line does.

## Errors


error-at-line = 第 { $line } 行：{ $text }
error-unclosed-quote = 第 { $column } 列的引号没有闭合。未发送任何命令。
error-no-space-after-quote = 第 { $column } 列的右引号后面必须是空格。未发送任何命令。
error-unknown-line = 没有 `{ $name }` 这条指令。输入 `.help` 查看列表。
error-usage = 应为 `{ $usage }`
error-bad-duration = `{ $word }` 不是时长。请写成 `200ms`、`10s`、`5m`、`2h` 或 `1d`。
error-bad-size = `{ $word }` 不是大小。请写成 `20000`、`64kb` 或 `2gb`。
error-out-of-range = `{ $word }` 超出范围：必须在 { $least } 到 { $most } 之间。
error-bad-argument = 应为 `{ $usage }`
error-unknown-setting = Redis 没有名为 `{ $name }` 的配置项。
error-left-out-setting = `{ $name }` 是 Redis 真实的配置项，但 Durascope 没有模拟它。
error-other-profile-setting = 当前版本没有 `{ $name }` 这个配置项。Redis { $profile } 才有，可在页面顶部切换。
error-bad-setting = `{ $name }` 的值无效：{ $cause }。
error-late-header = `{ $name }` 必须写在场景的最前面。要重放场景，请点“分享”。
error-newer-version = 它的格式版本是 { $version }，来自更新的 Durascope。
error-encoding = 文本不是 UTF-8、UTF-16 或 GBK 编码。请另存为 UTF-8。
error-data-file = 这是 RDB 或 AOF 文件，不是命令。要查看它或用它开始实验，请点“打开文件”。
error-info-output = 这是 `INFO` 的输出，不是命令，因此什么也没有执行。输入 `INFO persistence` 可查看本实验的这些字段。
error-server-log = 这是服务器日志，不是命令，因此什么也没有执行。请输入产生这些内容的命令，再与本实验的服务器日志对照。
error-shell-line = 这是 shell 命令，而实验里没有 shell，因此什么也没有执行。可以试试 `{ $nearest }`。
error-client-launch = 这是在 shell 里启动 redis-cli，因此什么也没有执行。控制台已经连上服务器，直接输入命令即可。
error-client-help = `HELP` 是 redis-cli 自己的功能，不是服务器的命令。`.help` 会列出实验的指令；输入命令时会提示它的参数。
error-client-word = `{ $word }` 是 redis-cli 自己的功能，不是服务器的命令，这里用不到。要从头开始，请点“新建实验”。
error-not-running = 服务器没有运行。输入 `.start` 启动。
error-already-running = 服务器已经在运行。
error-refused-to-start = 服务器拒绝启动：{ $log }
error-no-reply = 服务器没有回复就退出了：{ $log }
error-no-child = 没有子进程。`BGSAVE` 或 `BGREWRITEAOF` 会 fork 一个。
error-no-replica = 没有从节点。`.replica start` 可添加一个。
error-no-file = 没有名为 `{ $name }` 的文件。
error-bad-file-name = `{ $name }` 不是有效的文件名（前面最多带一级目录）。
error-past-end = `{ $name }` 只有 { $size }。
error-disk-full = 磁盘放不下。
error-no-repair = 截断无法修复 `{ $name }`：它没有损坏，或者损坏在快照部分。
error-too-much-work = 按这个速率，后台负载将发送超过 { COUNT($most) } 条命令。请缩短等待时间或降低速率。
error-too-busy = 服务器太忙，这次等待在 { COUNT($most) } 步之后被中止。请缩短等待时间。
error-history-full = 历史记录已达 { COUNT($most) } 个操作的上限。请回退，或新建实验。
error-memory-full = 页面的内存快用完了，实验已停下。什么都没有丢：仍可读取、回退、下载和分享。{ error-holdings }
error-no-memory-for-line = 这一行可能还需要 { $needed_bytes }，页面没有这么多内存，所以没有执行。{ error-holdings }
error-holdings = 实验占用：数据 { $data_bytes }，文件 { $file_bytes }，缓冲区 { $buffer_bytes }，历史记录 { $history_bytes }。{ $largest ->
        [files] 要继续，请停止负载并删除一个文件。
        [buffers] 要继续，请停止负载，再放行或终止缓冲区正在等待的进程。
        [history] 要继续，请回退，或新建实验。
        [elsewhere] 另有 { $elsewhere_bytes } 被本页打开过的其他内容占用，刷新页面即可释放。
       *[data] 要继续，请停止负载并删除一些键。
    }
error-end-of-time = 实验的时钟最多走十年。
error-broken-link = 链接不完整，或在传递中被改动了。
error-link-too-large = 链接最多容纳 { COUNT($most) } 个字符，这个实验放不下。请改为导出文件。
hint-curly-quotes = 中文引号不能把多个词合成一个参数。请用英文直引号：`"like this"`。
hint-wide-space = 全角空格或不换行空格不能分隔参数。请用半角空格。

## Notes. Those on settings are followed by their names.

note-settings-taken = 已写入 redis.conf，{ $is_running ->
        [yes] 下次启动时生效：先 `.term`，再 `.start`。
       *[no] `.start` 时生效。
    }以下 { $names } 项在这里起作用：
note-settings-left-out = 以下 { $names } 项没有模拟，已忽略：
note-settings-of-other-profile = 以下 { $names } 项当前版本没有，Redis { $profile } 才有：
note-settings-without-effect = 这个实验来自旧版 Durascope，以下 { $names } 项在其中不起作用，新建实验才会模拟：
note-settings-missed = 以下 { $names } 项是真实的配置项，但没有模拟，所以不在回复中：
note-more-names = { $first }，另有 { $more } 项
note-comment-after-setting = 这里去掉了行尾注释，但 Redis 本身不允许在配置项后面写注释。
note-comment-after-command = 这里去掉了行尾注释，但 redis-cli 会把它当作参数发送。
note-comment-cut = 每段注释只保留前 { COUNT($most) } 个字符。空一行即可另起一段。
note-too-many-comments = 一个实验最多保留 { COUNT($most) } 段注释，多出的已丢弃。
note-taken-for-reply = 这一行被当作上面那条命令的回复。若要执行它，请在它前面空一行。
note-monitor = 正按原来的时间间隔重放 `MONITOR` 的输出：{ COUNT($commands) } 条命令，来自 { COUNT($clients) } 个客户端{ $shares ->
        [yes] ，它们共用九个连接。
       *[no] 。
    }

## redis.conf in the settings

conf-file = 完整的 redis.conf
conf-file-about = 下次启动时读取的就是它。要用自己的配置，把它粘贴到控制台，或拖放到实验页面上。
conf-file-download = 下载 redis.conf

## .help


help-conf = 修改 redis.conf，每次启动时读取
help-start = 启动服务器并完成载入
help-boot = 启动服务器，但不等它载入完
help-wait = 让时间流逝：200ms、10s、5m、2h、1d
help-step = 前进一步或若干步
help-send = 发送命令，不等回复
help-client = 切换到另一个连接
help-term = 发送 SIGTERM，过了 GRACE（默认 10s）再 kill -9；加上 & 则不等它退出
help-kill = 用 kill -9 杀掉服务器
help-power-cut = 断电，页缓存随之丢失
help-child = 挂起、放行或杀掉子进程
help-child-duration = 让每个子进程至少运行这么久
help-disk-fsync-latency = 设定每次 fsync 的耗时
help-disk-write-stalls = write 是否要等同一文件的 fsync
help-disk-bandwidth = 磁盘每秒能写的字节数，由快照和 AOF 共用
help-disk-fsync-errors = 让每次 fsync 都失败
help-disk-free = 设定磁盘剩余空间
help-disk-writable = 允许或禁止创建、改名和删除文件
help-memory-limit = 父子进程可用的内存总量
help-memory-overcommit = 设为 no 时，fork 需要一整份内存的余量
help-memory-huge-pages = 缺页时像旧版 Linux 那样复制 2 MiB，或像现在这样先拆分大页
help-memory-dataset = 把进程视为这么大，最多 64gb
help-file-cut = 截短文件
help-file-edit = 改写其中的字节
help-file-append = 在末尾追加字节
help-file-zeros = 在末尾追加零字节
help-file-repair = 像 redis-check-aof --fix 那样截断 AOF
help-file-copy = 用一个文件覆盖另一个
help-file-delete = 删除文件
help-file-put = 把文件放到磁盘上
help-workload = 后台负载：每秒 SET 次数、键的个数、值的大小
help-sample = 写入约 200 个示例键
help-replica = 添加或移除从节点
help-replica-lag = 延迟主节点发给它的内容
help-profile = 模拟哪个 Redis；只能写在开头
help-seed = 随机种子；只能写在开头
help-clock = 起始时间；只能写在开头
help-version = 场景格式的版本
help-help = 本列表
