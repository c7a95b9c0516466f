# Opening a real RDB or AOF file. The command line prints the English findings and verdicts too.

open-lead = 查看 RDB 或 AOF 文件中每个字节的含义，或者它为什么载入不了。文件只在浏览器中读取，不会上传。
open-drop = 把文件或文件夹拖到这里
open-drop-detail = 支持 RDB 1 至 12、Valkey、AOF，或整个 `appendonlydir` 目录。单个文件最大 1 GiB。
open-pick-files = 选择文件
open-pick-folder = 选择文件夹
open-paste = 粘贴字节
open-paste-label = 十六进制、`xxd` 的输出、`DUMP` 的返回值，或 AOF 的文本
open-paste-go = 解析这些字节
open-paste-bad = 第 { $line } 行不是十六进制、十六进制转储或带引号的字符串。
open-samples = 或者试试示例
open-samples-damaged = 或者看看损坏的文件
open-reading = 正在读取 { $name }…
open-cancel = 取消
open-too-large = { $name } 有 { $size }，超过了单个文件 1 GiB 的上限。
open-too-many = 文件超过了 { $most } 个。请选择数据目录本身。
open-no-memory = 浏览器内存不足，无法打开 { $name }。可以在命令行用 `durascope inspect` 读取。
open-unreadable = 浏览器无法读取 { $name }，文件可能已被移动或修改。
open-no-files = 里面没有文件。
open-another = 打开其他文件
open-files = 文件
open-sound = 完好
open-damaged = 已损坏
open-written-by = 由 { $server } 写入
open-expiring = { COUNT($count) } 个带过期时间
open-show = 定位
open-findings = 诊断
open-bytes = 字节
open-offset = 跳到偏移
open-offset-hint = 例如 117 或 0x75
open-offset-bad = 请输入 0 到 { $last } 之间的偏移，可用十进制或 0x 开头的十六进制。
open-search = 查找键
open-search-hint = 查找键：ada 或 user:*
open-search-none = 没有匹配的键。
open-search-busy = 正在查找…
open-search-more = 只显示前 { $count } 个。
open-map = 字节都用在哪里
open-map-by-type = 按类型
open-map-by-prefix = 按前缀
open-map-rest = 其他
open-largest = 占用最多
open-releases = 哪些版本能载入
open-first-release = RDB { $version } 始于 { $release }。
open-export = 导出
open-export-values = 键和值（JSON）
open-export-spans = 所有字段（JSON）
open-export-file = 当前文件
open-export-zip = 全部文件（zip）
open-export-too-large = JSON 太大，浏览器标签页无法生成。可以用 `durascope inspect` 导出。
open-repair-open = 打开修复后的副本
open-repair-download = 下载副本
open-repair-download-all = 连同其他文件一起下载
open-repair-failed = gzip 文件本身已损坏，或解压后超过 1 GiB。
open-stopped = 读取在偏移 { $offset } 处停止：{ $fault }。{ $field ->
        [none] {""}
       *[other] 此处应为：{ $field }。
    }

## Starting the lab from a file

open-lab = 用它启动实验室
open-lab-profile = 模拟版本
open-lab-as-is = 实验室将使用原始字节。
open-lab-converted = 该版本无法载入原文件，实验室将使用转换后的副本。你的文件不会被修改。
open-lab-nothing-lost = 没有任何内容被略去。
open-lab-left-out = 以下内容不会出现在实验室中：
open-lab-more = 以及另外 { COUNT($count) } 项
open-lab-list = 下载完整列表
open-lab-start = 启动实验室
open-lab-textbook = 教科书 Redis
why-stream = 实验室不模拟 Stream。
why-module = 这些数据只有对应的模块才能载入。
why-field-ttl = 哈希字段的过期时间是 Redis 7.0 之后才有的功能。
why-database = 实验室只有 0 到 15 号数据库。
why-function = 实验室不运行 Lua。
why-command = 实验室无法执行这些命令。
why-expired = 已经过期。和真实的服务器一样，载入时会丢弃它们。
why-damaged = 文件已损坏，最多只能载入损坏位置之前的内容。
why-missing-part = 清单列出了这些文件，但它们没有被打开。缺少它们，Redis 7.0 无法启动。
why-no-manifest = 这个文件只是多文件 AOF 中的一个。没有清单，实验室就得不到其余的文件。请打开整个文件夹。
why-other-file = 这些文件也打开了，但实验室只能从一个快照或一份 AOF 启动。

## Samples

sample-ziplists = Redis 6.2 快照
    .detail = 十个键：压缩列表、整数集合、过期时间和 LZF 压缩。
sample-listpacks = Redis 7.0 快照
    .detail = 同样的键，改用 listpack 编码。
sample-valkey = Valkey 9 快照
    .detail = 带消费组的 Stream、字段过期时间和一个函数。
sample-hybrid = 混合持久化的 AOF
    .detail = 前面是快照，后面是之后的命令。
sample-multi-part = 多文件 AOF
    .detail = 清单、base 文件和 incr 文件。
sample-zero-tail = 断电之后
    .detail = 末尾全是零的 AOF。
sample-flipped-bit = 一个比特翻转
    .detail = 读起来一切正常，只有校验和能发现。
sample-line-endings = 被编辑器保存过
    .detail = 丢失了回车符的 AOF。

## Kinds of file

kind-empty = 空文件
kind-rdb = RDB 快照
kind-aof = AOF
kind-hybrid = 带 RDB 前导的 AOF
kind-manifest = AOF 清单
kind-payload = DUMP 序列化值
kind-unknown = 未知格式

## What a server with default settings does

verdict-loads = 可以载入
verdict-truncates = 截掉末尾后载入
verdict-needs-databases = 需要调大 `databases`
verdict-needs-relaxed-check = 需要 `rdb-version-check relaxed`
verdict-needs-module = 需要对应的模块
verdict-unknown-command = 拒绝：有未知命令
verdict-annotations = 拒绝：有 `#TS` 行
verdict-multi-part = 不识别，以空库启动
verdict-foreign-record = 拒绝：有不支持的记录
verdict-version = 拒绝：不支持该 RDB 版本
verdict-damaged = 拒绝载入

## Repairs

remedy-cut = 把副本截到前 { COUNT($size) } 字节，可以保留所有完整的命令和事务，效果与 `redis-check-aof --fix` 相同。
remedy-undo = 这个改动可以撤销：撤销后的副本能够完整读取。
remedy-gunzip = 可以解压出一个副本。

## What the reader met

fault-cut-short = 数据提前结束
fault-bad-magic = 开头不是 REDIS
fault-version = { $number } 不是有效的 RDB 版本
fault-bad-encoding = 这个字节不属于任何已知编码
fault-bad-lzf = 压缩数据解压后与声明的长度不符
fault-bad-ziplist = 压缩列表的内容自相矛盾
fault-bad-listpack = listpack 的内容自相矛盾
fault-bad-zipmap = zipmap 的内容自相矛盾
fault-bad-intset = 整数集合的大小或顺序不对
fault-bad-score = 分值不是数字
fault-duplicate = 成员或字段重复
fault-unknown-type = { $number } 不是已知的类型或操作码
fault-bad-stream = Stream 的内容自相矛盾
fault-bad-module = 模块数据格式有误
fault-opaque-module = 模块数据没有结束标记
fault-unsupported = 实验室无法保存这种值
fault-checksum = 校验和不匹配
fault-bad-command = 这里不符合命令的协议格式
fault-bad-line-end = 这里没有 CR LF
fault-zeros = 后面全是零字节
fault-too-many-sections = 切换数据库超过 100,000 次

## Why a file cannot be read

finding-cut-short = 快照被截断了。
    .detail = 多半是复制中断或磁盘已满；长度字段损坏也会有同样的表现。Redis 完全不会载入它。截断位置之前的内容仍然可以查看和导出。
finding-cut-command = 最后一条命令不完整。
    .detail = 通常是崩溃或磁盘写满造成的。在默认的 `aof-load-truncated yes` 下，Redis 会丢弃这条命令并正常启动。
finding-zero-tail = 文件末尾有 { COUNT($count) } 个零字节。
    .detail = 断电后，文件大小可能已经更新，而数据还没有落盘。Redis 把这些零当作格式错误而不是截断，所以 `aof-load-truncated` 不起作用。
finding-bad-checksum = 校验和不匹配。
    .detail = 文件中记录的是 { $stored }，实际计算得到 { $computed }。保存之后内容发生了变化，但校验和无法指出位置。请从备份恢复：重算校验和只会掩盖损坏。
finding-line-endings = 换行符被改动过。
    .detail = 编辑器、Git 或文本模式的传输把它当成了文本。Redis 要求每个字节都保持原样。
finding-byte-order-mark = 文件开头有 BOM。
    .detail = 编辑器在最前面加了三个不可见的字节 EF BB BF。
finding-character-lengths = 长度是按字符数而不是字节数计算的。
    .detail = 生成它的程序把 é 或“京”这样的字符算作 1，而它们实际占多个字节。文件在偏移 { $whole } 之前是有效的。
finding-text-encoding = 文件经过了文本编码转换。
    .detail = 有程序把它当作文本读取后又重新保存，例如 PowerShell 的 `>`、编辑器或返回字符串的客户端库。请以二进制方式重新复制原文件。
finding-gzip = 这是 gzip 压缩文件。
    .detail = Redis 不会解压文件，请先用 `gunzip` 解压。
finding-archive = 这是 { $format } 压缩包。
    .detail = 请先解压，再打开里面的文件。
finding-not-redis = 这不是 Redis 的文件。
    .detail = 快照以 `REDIS` 和版本号开头，AOF 以 `*` 和数字开头，清单以 `file` 开头。
finding-length-past-end = 有一个长度超出了文件末尾。
    .detail = 它后面还有完整的命令，说明是长度损坏而不是文件被截断。启动 Redis 之前请先备份：Redis 会截掉偏移 { $whole } 之后的全部内容。
finding-garbage-tail = 最后一条命令之后的内容不是命令。
    .detail = 有别的程序从偏移 { $whole } 起向文件末尾写入了内容。
finding-damaged = 文件已损坏。
    .detail = 偏移 { $whole } 之前的内容是有效的。在这里截断会丢掉后面的全部内容，所以不提供自动修复。
finding-too-new = RDB { $version } 比 Durascope 支持的版本更新。
    .detail = 已尽可能多地读取。文件本身很可能是完好的。
finding-opaque-module = 文件中有早期模块格式的值。
    .detail = 只有 Redis 4.0 的候选版写过这种格式，也只有模块自己才能读完它。

## What is wrong with one that can

finding-unfinished-transaction = 最后一个事务没有 EXEC。
    .detail = 服务器在写入这个事务时停止了。Redis 会丢弃从偏移 { $offset } 的 MULTI 开始的内容，保证事务不会只执行一半。
finding-tangled-transaction = MULTI 和 EXEC 不配对。
    .detail = 问题出在偏移 { $offset }。很可能是一个事务因崩溃被截断后，又追加了新的写命令，Redis 可能把它们当成该事务的一部分。
finding-duplicate-key = 键“{ $key }”出现了两次。
    .detail = 服务器不会写出这样的文件，Redis 也拒绝载入。
finding-empty-snapshot = 快照文件是空的。
    .detail = 即使没有任何键，快照也应该有文件头。Redis 拒绝载入零字节的快照。
finding-bad-manifest = 清单格式有误。
    .detail = Redis 将无法启动：{ $reason }
finding-missing-part = 清单中列出的“{ $name }”不存在。
    .detail = 缺少它 Redis 无法启动。如果只打开了清单，请改为打开整个文件夹。

## Notes

finding-empty = 文件是空的。
    .detail = 作为 AOF 它是有效的，只是还没有命令；作为快照则无效。
finding-preamble = 命令从偏移 { $offset } 开始。
    .detail = 前面是二进制的快照。服务器启动时两部分都能载入，但 `redis-cli --pipe` 只接受命令，遇到 `REDIS` 就会报错。
finding-newer-version = RDB { $version } 比 Durascope 支持的版本更新。
    .detail = 这里按已知的最新版本的规则读取。
finding-no-checksum = 校验和为零。
    .detail = 保存时设置了 `rdbchecksum no`，即使有字节被改动也无法发现。
finding-trailing = 结束标记之后还有 { COUNT($count) } 个字节。
    .detail = Redis 会忽略它们。无盘复制发送的快照末尾就有 40 个这样的字节。
finding-expired = 有 { COUNT($count) } 个键已经过期。
    .detail = 过期时间是绝对时刻。主节点载入快照时会丢弃这些键，所以旧快照载入后可能是空的。它们的值仍然在文件里。
finding-module = 文件中有模块类型 { $name } 的数据。
    .detail = `redis-check-rdb` 会跳过这些数据并通过检查，但没有该模块的服务器会拒绝启动。
finding-unknown-command = Durascope 不认识命令“{ $name }”。
    .detail = 它可能是模块命令、被重命名的命令或较新的命令。不认识它的服务器会拒绝启动。
finding-enterprise = 文件由 Redis Enterprise 保存。
    .detail = 键前面带有操作码 6B，Redis 和 Valkey 都不接受。
finding-pre-release-function = 文件中有预发布格式的函数。
    .detail = 这是 Redis 7.0 候选版写入的格式，现在的版本不接受。
finding-unlisted = 清单没有要求载入这个文件。
    .detail = 它可能是重写后遗留的文件。
finding-lone-part = 这只是多文件 AOF 中的一个文件。
    .detail = 完整的数据由 base 文件和其后的 incr 文件组成，这个文件可能只包含其中一部分。请连同可读的清单一起，打开整个文件夹。
finding-skipped = 不是 Redis 的数据文件。
    .detail = 已跳过。
