# The byte viewer.

bytes-hex = 十六进制字节。方向键逐字节移动。
bytes-empty = 这个文件还没有内容。
bytes-hint = 点选任意字节或字段，查看它的含义。
bytes-place = 偏移 { $offset }（{ $hex }），{ $size }
bytes-place-unpacked = 解压后偏移 { $offset }，{ $size }
bytes-keys = { COUNT($count) } 个键
bytes-commands = { COUNT($count) } 条命令
bytes-entries = { COUNT($count) } 个元素
bytes-version = 版本 { $version }
bytes-cut = 不完整
bytes-checksum-right = CRC-64 ✓
bytes-checksum-wrong = CRC-64 ✗
bytes-checksum-off = 未校验
bytes-checksums = 文件中为 { $stored }，计算得 { $computed }
bytes-repeat = 向前 { $distance } 字节，复制 { $count } 字节
bytes-yields = 写到这里
bytes-repeats = 从这里复制
bytes-download-failed = 浏览器无法生成 { $name }，可能是太大了。
bytes-cached = 仅在页缓存中
bytes-loader = 载入到这里

## Colours

tint-frame = 文件结构
tint-opcode = 操作码
tint-key = 键
tint-value = 值
tint-time = 时间

## Runs of bits

bits-tag = 标记
bits-format = 格式
bits-number = 数值
bits-length = 长度
bits-distance = 距离
bits-sign = 符号
bits-exponent = 指数
bits-fraction = 尾数
bits-name = 名称
bits-data = 文本

## Sections

part-metadata = 元数据
    .about = 写入该文件的服务器的信息，以及函数和模块数据。Redis 会把其中几项写进服务器日志，不认识的名称直接跳过。
part-database = 数据库 { $index }
    .about = 一个数据库中的键，按哈希表顺序排列。空数据库不会写入文件。
part-commands = 命令
    .about = 按执行顺序记录的写命令，格式就是客户端使用的协议。载入时会重新执行一遍。命令部分没有校验和。
part-lines = 清单
    .about = 自 Redis 7.0 起，AOF 由多个文件组成：一个 base 文件，加上按顺序排列的 incr 文件。

## The frame of an RDB file

label-header = 文件头
    .about = 九个字符，说明这是什么文件、使用哪个版本的格式。
label-magic = 魔数
    .about = 快照都以 `REDIS` 开头，Valkey 9 起为 `VALKEY`。其他开头一律拒绝载入。
label-version = RDB 版本
    .about = 这是文件格式的版本，不是 Redis 的版本。服务器拒绝载入比自己新的版本。
label-aux = 辅助字段
    .about = 描述文件本身的名称和值，不是数据库中的键。
label-aux-opcode = 操作码 AUX
    .about = `FA`：后面是一个名称和一个值。
label-aux-name = 名称
    .about = 这个辅助字段记录的是什么。
label-aux-value = 值
    .about = 总是字符串；如果内容是整数，就按整数存储。
label-select-db = 选择数据库
    .about = 后面的键都属于这个数据库。
label-select-db-opcode = 操作码 SELECTDB
    .about = `FE`：后面是数据库编号。
label-db-index = 数据库编号
    .about = 与 `SELECT` 的参数相同。除非修改 `databases`，服务器有 16 个数据库。
label-resize-db = 哈希表大小
    .about = 让载入程序一次分配好哈希表，不必反复 rehash。
label-resize-db-opcode = 操作码 RESIZEDB
    .about = `FB`：后面是两个数量。
label-key-count = 键的数量
    .about = 用来预估主哈希表的大小。
label-expires-count = 带过期时间的键
    .about = 用来预估过期字典的大小。
label-end = 结束标记与校验和
    .about = 缺少它，载入程序就认为文件被截断，整个文件都不载入。
label-end-opcode = 操作码 EOF
    .about = `FF`：后面没有键了。
label-checksum = 校验和
    .about = 对前面所有字节计算的 CRC-64，任何一位出错都能发现。文件中为零表示 `rdbchecksum no`。

## Functions and cluster slots

label-function = 函数库
    .about = 通过 `FUNCTION LOAD` 载入的代码。自 Redis 7.0 起随数据一起保存。
label-function-opcode = 操作码 FUNCTION
    .about = `F5`：后面是函数库的代码。`F6` 是仅 7.0 候选版使用过的格式。
label-function-name = 库名
    .about = 正式版改为从代码的第一行读取名称。
label-function-engine = 引擎
    .about = 代码使用的语言。
label-function-has-description = 是否有描述
    .about = 为 1 表示后面有描述。
label-function-description = 描述
    .about = 关于该函数库的说明文字。
label-function-code = 代码
    .about = 源代码。载入时会重新编译。
label-slot-info = 槽的大小
    .about = 集群节点为每个槽维护一张哈希表，这里给出下一个槽的大小。
label-slot-import = 槽导入
    .about = 保存时，有槽正在迁入这个 Valkey 节点。
label-slot-opcode = 操作码 SLOT
    .about = `F4`：后面是槽号和两个数量。Valkey 的 `F3`：后面是任务名和槽区间。
label-slot = 槽
    .about = 集群 16384 个哈希槽之一。
label-slot-job = 任务
    .about = 迁移任务的名称。

## One key

label-entry = 键值对
    .about = 依次是过期时间（如果有）、类型字节、键和值。
label-expiry-opcode = 操作码 EXPIRETIME
    .about = 下一个键有过期时间：`FC` 后面是毫秒，较早的 `FD` 后面是秒。
label-expiry-ms = 过期时间
    .about = 自 1970 年起的毫秒数。它是绝对时刻而不是剩余时长，所以服务器停机期间键照样会过期。
label-expiry-seconds = 过期时间（秒）
    .about = 自 1970 年起的秒数。Redis 2.6 起改为写毫秒。
label-usage-opcode = 淘汰信息操作码
    .about = 下一个键的使用情况：`F8` 表示 LRU，`F9` 表示 LFU，`6B` 见于 Redis Enterprise。
label-idle-seconds = 空闲秒数
    .about = 距上次访问的时间。使用 LRU 策略时保存，重启后仍能正确淘汰。
label-frequency = 访问频率
    .about = 对数形式的访问计数，使用 LFU 策略时保存。
label-ram-lru = RAM LRU
    .about = Redis Enterprise 用它决定哪些值留在内存、哪些放到闪存。
label-value-type = 类型
    .about = 一个字节同时说明值的类型和编码。
label-key = 键
    .about = 键名，可以是任意字节。
label-value = 值
    .about = 数据本身。
label-item-count = 元素个数
    .about = 后面有多少个元素，一对算一个。
label-node-count = 节点个数
    .about = 值由一串小块组成，每一块都按内存中的原样保存。
label-node-container = 节点类型
    .about = 2 表示装有多个元素的 listpack，1 表示单个超大元素。
label-element = 元素
    .about = 列表中的一个元素，按从头到尾的顺序保存。
label-member = 成员
    .about = 一个成员，不允许重复。
label-field = 字段
    .about = 字段名。
label-score = 分值
    .about = 前一个成员的分值。
label-field-expiry = 字段过期时间
    .about = 该字段的过期时刻，自 1970 年起的毫秒数。0 或 -1 表示不过期。
label-field-expiry-offset = 字段过期时间（相对）
    .about = 比最早过期时间晚多少毫秒，再加一，这样数字更短。0 表示不过期。
label-earliest-expiry = 最早过期时间
    .about = 这个哈希中最先过期的字段的过期时刻。

## Strings

label-string-length = 长度
    .about = 后面有多少字节。没有结束符，所以内容可以是任意字节。
label-text = 内容
    .about = 原始字节，不做任何转义。
label-lzf-marker = 压缩标记
    .about = 超过 20 字节、且压缩后至少能省 4 字节的字符串才会被压缩。文件整体从不压缩。
label-compressed-length = 压缩后长度
    .about = LZF 指令占多少字节。
label-original-length = 原始长度
    .about = 解压后应该得到多少字节。
label-lzf-stream = LZF 指令
    .about = 指令只有两种：照抄后面几个字节，或者重复已经输出过的字节。
label-lzf-literal-count = 字面量长度
    .about = 后面的字节原样照抄。
label-lzf-literal = 字面量
    .about = 压缩器没有在前面找到相同内容，所以原样保存。
label-lzf-back-reference = 回溯引用
    .about = 这些字节前面出现过，所以只记录位置。复制区间可以与自身重叠，因此一长串重复只需 3 个字节。
label-expanded = 解压结果
    .about = 执行指令得到的内容。这些字节只存在于内存中。

## Compact encodings

label-ziplist = 压缩列表
    .about = 把小元素紧凑地放在一块连续内存里，不用指针。文件中的字节与内存中完全相同，载入只需一次拷贝。
label-listpack = 紧凑列表
    .about = listpack 是压缩列表的继任者。每个元素只记录自己的长度而不是前一个的，所以不会发生连锁更新。
label-pack-bytes = 总字节数
    .about = 整块的大小，包括这个字段本身。
label-ziplist-tail = 尾节点偏移量
    .about = 不必遍历就能直接找到表尾。
label-pack-count = 元素个数
    .about = 字段和值算两个。65535 表示“太多了，需要遍历才知道”。
label-previous-length = 前一节点长度
    .about = 用于从后向前遍历。它从 1 字节变成 5 字节时，后面的节点可能也要跟着变，这就是连锁更新。
label-entry-length = 长度
    .about = 这个元素是字符串，后面有这么多字节。
label-entry-integer = 整数
    .about = 内容是整数的字符串按整数存储，并选用最短的形式。
label-back-length = 本元素长度
    .about = 放在元素末尾，用于从后向前遍历。
label-pack-end = 结束符
    .about = 没有元素以 `FF` 开头，所以用它表示结束。
label-intset = 整数集合
    .about = 元素较少的整数集合，有序排列，可以二分查找。
label-intset-width = 编码宽度
    .about = 每个成员占 2、4 或 8 字节。加入一个大数会让所有成员升级，而且不会降级。
label-intset-count = 成员个数
    .about = 后面有多少个整数。
label-zipmap = 压缩字典
    .about = zipmap 是 Redis 2.6 之前小哈希使用的编码。
label-zipmap-count = 字段个数
    .about = 254 表示“太多了，需要遍历才知道”。
label-zipmap-length = 长度
    .about = 一个字节，或者 `FE` 再加四个字节。
label-slack-length = 空闲长度
    .about = 值后面有多少个未使用的字节。
label-slack = 空闲字节
    .about = 值变短之后留下的空间。

## Streams

label-stream-node = Stream 节点
    .about = 放在同一个 listpack 中的一批消息。它们共用起始 ID，通常也共用字段名。
label-master-id = 主 ID
    .about = 节点中第一条消息的 ID。各条消息只保存与它的差值。
label-live-count = 有效消息数
    .about = 节点中未被删除的消息数。
label-deleted-count = 已删除消息数
    .about = `XDEL` 只是打上标记，字节要等整个节点删除时才释放。
label-field-count = 字段个数
    .about = 后面有多少个字段名。
label-master-end = 公共字段结束
    .about = 一个零，反向遍历到这里停止。
label-stream-entry = 消息
    .about = 一次 `XADD` 添加的内容。
label-entry-flags = 标志位
    .about = 1：已删除。2：字段名与节点相同，后面只有值。3：两者皆是。
label-ms-delta = 毫秒差值
    .about = 加到主 ID 的前半部分上。
label-seq-delta = 序号差值
    .about = 加到主 ID 的后半部分上。
label-part-count = 本消息的元素数
    .about = 向前回退这么多个 listpack 元素，就到达本消息的标志位。
label-stream-length = 消息总数
    .about = 即 `XLEN` 的返回值。
label-last-id = 最后的 ID
    .about = 添加过的最大 ID。即使这条消息已被删除，新 ID 也必须比它大。
label-first-id = 第一个 ID
    .about = 现存的最小 ID。
label-max-deleted-id = 已删除的最大 ID
    .about = 用来判断消费组的积压量是否还能算出来。
label-id-ms = 毫秒
    .about = ID 中连字符之前的部分。
label-id-seq = 序号
    .about = ID 中连字符之后的部分。
label-entries-added = 累计添加数
    .about = 包括已删除和已裁剪的消息。
label-group-count = 消费组个数
    .about = 后面有多少个消费组。
label-consumer-group = 消费组
    .about = 消费组读到了哪里，还有哪些消息没有确认。
label-group-name = 组名
    .about = `XGROUP CREATE` 指定的名称。
label-last-delivered-id = 最后投递的 ID
    .about = 消费组下次从它之后开始读。
label-entries-read = 已读消息数
    .about = 用来计算积压量。全 1 表示未知。
label-pending-count = 待确认消息数
    .about = 已投递但还没有用 `XACK` 确认的消息。
label-pending-entry = 待确认消息
    .about = 即使重启之后，也可以重新投递。
label-pending-id = 待确认 ID
    .about = 等待 `XACK` 的消息的 ID。
label-delivery-time = 最近投递时间
    .about = 自 1970 年起的毫秒数。
label-delivery-count = 投递次数
    .about = 这条消息被投递过多少次。
label-consumer-count = 消费者个数
    .about = 后面有多少个消费者。
label-consumer = 消费者
    .about = 组内的一个读取方，以及属于它的待确认消息。
label-consumer-name = 消费者名称
    .about = `XREADGROUP` 指定的名称。
label-seen-time = 最近出现时间
    .about = 它最近一次尝试读取的时刻。
label-active-time = 最近活跃时间
    .about = 它最近一次读到消息的时刻。

## Modules

label-module-aux = 模块数据
    .about = 模块保存在键之外的状态。只有装了该模块的服务器才能载入这个文件。
label-module-aux-opcode = 操作码 MODULE_AUX
    .about = `F7`：后面是模块自己的数据。
label-module-id = 模块类型
    .about = 给出数据类型的名称，载入程序据此把后面的内容交给对应的模块。
label-module-when = 保存时机
    .about = 1 表示在键之前保存，2 表示在键之后。
label-module-opcode = 数据项类型
    .about = 1 有符号整数，2 无符号整数，3 单精度，4 双精度，5 字符串。有了它，即使不理解内容也能跳过。
label-module-value = 模块数据项
    .about = 只有模块自己知道它的含义。
label-module-end = 模块数据结束
    .about = 一个零。

## The AOF, its manifest, and the reply to DUMP

label-annotation = 注解
    .about = 载入时会跳过以 `#` 开头的行。`#TS` 记录 Unix 时间，可以据此把文件截回某个时刻。Redis 6.2 不接受这种行。
label-command = 命令
    .about = 一条写命令，格式是字符串数组。
label-argument-count = 参数个数
    .about = `*` 加上个数，命令名也算一个。
label-argument = 参数
    .about = 依次是长度、内容和换行。
label-argument-length = 长度
    .about = `$` 加上字节数，注意不是字符数。
label-line-end = 换行
    .about = CR LF。长度已经说明内容到哪里结束，所以载入程序不检查就跳过这两个字节。
label-manifest-line = 清单条目
    .about = 文件名、序号和类型：`b` 是 base 文件，`i` 是 incr 文件，`h` 是即将删除的历史文件。
label-payload = DUMP 序列化值
    .about = RDB 格式的单个值，不含键名，后面是版本和校验和。可以交给 `RESTORE`。
label-payload-version = RDB 版本
    .about = `RESTORE` 拒绝比服务器更新的版本。
label-piece = 偏移 { $offset } 起
    .about = 字段太多，无法一次列出，所以按位置分段。
label-trailing = 多余的字节
    .about = 载入程序读到校验和就结束，不会读取这些字节。
label-unread = 无法读取
    .about = 读取在这里停止。每个字段的位置都取决于前一个字段，所以后面的内容都不可信。

## How the bits of a field are laid out

form-little-endian = 小端序：低位字节在前，所以读作 { $reversed }。
form-float = IEEE 754 单精度浮点数，存储时低位字节在前，这里按高位在前显示。
form-double = IEEE 754 双精度浮点数，存储时低位字节在前，这里按高位在前显示。
form-score-text = RDB 8 之前，分值以文本保存，前面用一个字节表示长度。
form-score-code = 长度字节为 254 表示正无穷，255 表示负无穷。
form-stream-id = 两个 8 字节整数，高位字节在前，这样按字节排序就是按 ID 排序。
form-module-id = `81` 表示后面有 64 位：九个字符，每个 6 位，再加 10 位版本号。
form-length6 = 最高两位 `00` 表示其余六位就是数值：{ $value }。小于 64 的数只占一个字节。
form-length14 = 最高两位 `01` 表示数值占 14 位，高位在前：{ $value }。
form-length-wide = 最高两位 `10` 表示数值在后面，高位字节在前：`80` 后面是 4 字节，`81` 后面是 8 字节。
form-integer-string = 最高两位 `11` 表示“这不是长度”。该格式是 { $bits } 位小端整数：{ $tail } 即 { $value }。它占 { $size } 字节，写成文本则要 { $spelled } 字节。
form-lzf-marker = 最高两位 `11` 表示“这不是长度”，格式 3 是 LZF。
form-lzf-literal-count = 最高三位 `000` 表示字面量。其余五位是长度减一，所以长度为 { $value }。
form-lzf-short-match = 最高三位是长度减 2，其余 13 位是距离减 1。
form-lzf-long-match = 最高三位 `111` 表示第二个字节是长度减 9。它前后的 13 位是距离减 1。
form-previous-short = 小于 254 的长度只占一个字节。
form-previous-long = `FE` 表示长度在后面四个字节中，低位在前。
form-ziplist-immediate = `1111` 之后的四位是数值加一，所以 0 到 12 不需要额外的字节。
form-ziplist-integer = 最高两位 `11` 表示整数。该格式占 { $bits } 位，低位字节在前：{ $tail } 即 { $value }。
form-listpack-integer7 = 最高位为 `0`，其余七位就是数值：{ $value }。
form-listpack-integer13 = 最高三位 `110` 表示其余 13 位是有符号整数：{ $value }。
form-listpack-integer = `1111` 之后的格式表示 { $bits } 位整数，低位字节在前：{ $tail } 即 { $value }。
form-listpack-length6 = 最高两位 `10` 表示短字符串，其余六位是长度：{ $value }。
form-listpack-length12 = 最高四位 `1110` 表示字符串，其余 12 位是长度：{ $value }。
form-listpack-length32 = `F0` 表示长字符串，长度在后面四个字节中，低位在前。
form-back-length = 每字节七位，从右向左读。最高位为 `1` 表示左边还有一个字节。

## Types of value

type-string = 字符串
    .about = 字符串：按整数、压缩形式或原样保存。
type-list = 列表
    .about = 列表：先是元素个数，再是每个元素。
type-set = 集合
    .about = 内存中为哈希表的集合：先是个数，再是无序的成员。
type-zset = 有序集合
    .about = 分值以文本保存的有序集合，用于 RDB 8 之前。
type-hash = 哈希
    .about = 内存中为哈希表的哈希：先是个数，再是字段和值。
type-zset2 = 有序集合
    .about = 内存中为跳跃表的有序集合。分值最高的在前，载入时总是插入表头。
type-module-pre-ga = 模块（早期格式）
    .about = 模块的值，没有任何结束标记，只有模块自己才能读完。
type-module = 模块
    .about = 由模块定义类型的值。
type-hash-zipmap = 哈希，zipmap
    .about = 保存在一个 zipmap 中的小哈希，用于 Redis 2.6 之前。
type-list-ziplist = 列表，ziplist
    .about = 保存在一个压缩列表中的小列表，用于 Redis 3.2 之前。
type-set-intset = 集合，intset
    .about = 保存在一个整数集合中的小集合。
type-zset-ziplist = 有序集合，ziplist
    .about = 保存在一个压缩列表中的小有序集合：成员与分值交替，分值小的在前。
type-hash-ziplist = 哈希，ziplist
    .about = 保存在一个压缩列表中的小哈希：字段与值交替。
type-list-quicklist = 列表，ziplist
    .about = 快速列表：由压缩列表串成的链表。
type-stream = Stream
    .about = Redis 5.0 至 6.2 的 Stream 格式。
type-hash-listpack = 哈希，listpack
    .about = 保存在一个 listpack 中的小哈希：字段与值交替。
type-zset-listpack = 有序集合，listpack
    .about = 保存在一个 listpack 中的小有序集合：成员与分值交替，分值小的在前。
type-list-quicklist2 = 列表，listpack
    .about = 快速列表：由 listpack 串成的链表。
type-stream2 = Stream
    .about = Redis 7.0 的 Stream 格式，增加了用于计算消费组积压量的计数。
type-set-listpack = 集合，listpack
    .about = 保存在一个 listpack 中的小集合，始于 Redis 7.2。
type-stream3 = Stream
    .about = Redis 7.2 起的 Stream 格式，增加了消费者的最近活跃时间。
type-hash-ttl-pre-ga = 哈希，字段 TTL
    .about = 字段带过期时间的哈希表，Redis 7.4 候选版的格式。
type-hash-listpack-ttl-pre-ga = 哈希，字段 TTL
    .about = 由字段、值和过期时间组成的 listpack，Redis 7.4 候选版的格式。
type-hash-ttl = 哈希，字段 TTL
    .about = 字段带过期时间的哈希表，始于 Redis 7.4。
type-hash-listpack-ttl = 哈希，字段 TTL
    .about = 由字段、值和过期时间组成的 listpack，始于 Redis 7.4。
type-hash-ttl-valkey = 哈希，字段 TTL
    .about = Valkey 中字段带过期时间的哈希。Redis 的同一编号表示另一种布局。

## Aux fields, by name

aux-redis-ver = 写入该文件的 Redis 版本。
aux-valkey-ver = 写入该文件的 Valkey 版本。
aux-redis-bits = 该服务器是 32 位还是 64 位，两者的文件格式相同。
aux-ctime = 开始保存的时刻，自 1970 年起的秒数。服务器日志据此显示文件是多久以前保存的。
aux-used-mem = 保存时服务器占用的内存字节数，大致就是载入所需的内存。
aux-aof-preamble = 为 1 表示这个快照是 AOF 文件的开头部分。
aux-aof-base = 为 1 表示这个快照是 AOF 的 base 文件。
aux-repl-id = 数据所属的复制 ID。配合偏移量，从节点重启后可以避免全量同步。
aux-repl-offset = 这个快照对应的复制偏移量。
aux-repl-stream-db = 复制流当时选中的数据库。
aux-lua = 缓存的 Lua 脚本。Redis 7.0 起不再保存。
