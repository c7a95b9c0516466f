# The file layout figure. bytes.ftl explains each field.

layout-saved-now = RDB（若此刻保存）
layout-description = { $title } 的结构。{ $told }
layout-titled = **{ $title }：**{ $text }
layout-hint = 共 { $size }。点选任意一块，看看里面。

## Blocks in the books' words, where those differ from a field's label. `.short` is for a narrow block.

block-version = 版本
block-metadata = 元数据
    .short = 元数据
block-database = 数据库 { $index }
    .short = { $index } 号库
block-end-opcode = EOF
block-checksum = 校验和
    .short = 校验和
block-select-db = 选择数据库
    .short =
        选择
        数据库
block-resize-db = 哈希表大小
    .short =
        哈希表
        大小
block-entry = 键值对
block-preamble = RDB 前导
block-byte = { $offset }
block-piece = 偏移 { $offset } 起
block-aux-opcode = AUX
block-select-db-opcode = SELECTDB
block-resize-db-opcode = RESIZEDB
block-expiry-opcode = 操作码
block-previous-length = 前一项长度
block-back-length = 本项长度
block-ziplist-tail = 表尾偏移
block-pack-count = 元素个数
block-pack-end = 结束

layout-preamble = RDB 前导
    .about = 重写时在这里写下了一份完整的快照。后面的命令是此后的写入。
layout-expire-time = 过期时间
    .about = 只有设置了过期时间的键才有这一段。它是绝对时刻而不是剩余时长，所以服务器不运行时键照样会过期。
layout-byte = 字节
    .about = 八个二进制位，写作两位十六进制数。
layout-time-left = 保存后 { $time }
layout-items = { COUNT($count) } 项
layout-nodes = { COUNT($count) } 个节点
layout-words = { COUNT($count) } 个参数
layout-bytes = { COUNT($count) } 字节

## Folded neighbours

layout-tally = { COUNT($count) } { $noun }
layout-run = 为节省空间折叠在一起。从中点选，继续往下看。
layout-from = 偏移 { $offset } 起
layout-noun-keys = { $count ->
       *[other] 个键
    }
layout-noun-commands = { $count ->
       *[other] 条命令
    }
layout-noun-records = 条记录
layout-noun-lines = 行
layout-noun-bytes = 字节
layout-noun-parts = 项

## What a write did

layout-changed = **#{ $write } 改动了这些字节**，原来是 `{ $bytes }`（{ $meaning }）{ $checksum ->
        [yes] ，校验和也随之改变。
       *[no] 。
    }
layout-added = **#{ $write } 新增了这 { $size }**{ $checksum ->
        [yes] ，校验和也随之改变。
       *[no] 。
    }
layout-unchanged = **#{ $write }** 没有改变这些字节。
layout-removed = **#{ $write } 去掉了 `{ $key }`。**快照里不会留下它的痕迹。
layout-wrote = **#{ $write }** 写入了这个键。
layout-logged = **#{ $write } 追加了这条命令**，共 { $size }，写在文件末尾。
layout-missing = **#{ $write } 不在这个文件里。**

## The file as a whole

layout-loading = **正在载入：**已读 { $read }，共 { $size }
layout-cached = 最后 { $size } 还只在[[page-cache|页缓存]]里
layout-all-cached = 整个文件还只在[[page-cache|页缓存]]里
layout-stopped = **读取在偏移 { $offset } 处停止：**{ $fault }。
layout-wrong-checksum = **校验和不对。**保存之后有字节变了，但无从知道是哪一个。
layout-being-written = **这个文件还在写入。**目前写到这里。
layout-gone = 没有这个文件。
layout-down = 服务器没有运行，没有可保存的数据。
layout-large = 太大，无法实时跟随。
layout-some-keys = 只显示 { COUNT($keys) } 个键中的 { COUNT($shown) } 个。SAVE 会写出全部。

## Around the figure

layout-shown = 显示内容
layout-mode = 显示方式
layout-mode-layout = 结构
layout-mode-hex = 十六进制
layout-keys = 键
layout-log = 服务器日志
layout-read = 读取 { $size }
layout-out-of-date = 可能已过时：读取之后实验又有了变化。
