# The visitor's labs: keeping, listing and sharing them.

## Keeping and sharing

share-title = 分享
share-link = 把实验重放到当前这一步的链接
share-embed = 嵌入到网页
share-paused = 打开时停在这一步，读者一操作就继续
share-panels = 嵌入时显示哪些部分
share-rewound = 实验已回退，场景只到屏幕上的这一步。
share-comments = 以 `#` 开头的行是解说：第一段是开场白，其余各段解释它下面的几行。
share-copy = 复制
share-copied = 已复制。
share-copy-by-hand = 浏览器不允许自动复制。请选中文本手动复制。
share-scenario = 场景文本，可以修改或粘贴
share-replay = 重放这段文本
share-too-long = 这个实验的场景文本太长，无法在这里显示。如需查看或修改，请导出为文件。
share-nothing-to-replay = 没有可重放的文本。你的实验保持不变。
share-export = 导出为文件
share-import = 导入文件
share-previous = 回到上一个实验
share-gbk = 文件不是 UTF-8 编码，已按 GBK 读取。
share-unreadable = 无法读取 { $name }，或它超过了 256 MiB。你的实验保持不变。
keep-replaying = 正在重放场景……
keep-refused = 无法打开。{ $cause } 你的实验保持不变。
keep-skipped = 有的行未能执行。{ $cause }
keep-skipped-in-profile = 有的行在这个版本下无法执行。{ $cause } 这是一个副本，原实验保持不变。
keep-set-aside = “{ $name }”已搁置在“我的实验”里，内容原样保留。{ $cause }
keep-too-long = 它的场景文本超过了 { $size }，页面无法重放。
keep-gone = 浏览器里已经没有这个实验了。
keep-forked = 另一个标签页也修改了这个实验。两份都已保留，本标签页的这份叫“{ $name }”。
keep-branched = 你从较早的一步开始了新的分支。原先的后续操作保留在“我的实验”的“{ $name }”里。

## Captions

caption-label = 实验解说
caption-shared = 看看这个实验是怎么走到这一步的，或者接着往下做。
caption-place = { $number } / { $total }
caption-watch = 从头播放
    .short = 从头看
caption-skip = 跳到结尾
    .short = 跳过
caption-go-on = 已暂停，继续
    .short = 继续
caption-back = 回到分享的那一步
    .short = 返回

## My labs

labs-title = 我的实验
labs-about = 实验一经修改就会列在这里，并一直保存在这个浏览器中，除非你在这里删除它，或清除了网站数据。
labs-empty = 还没有实验。输入一条命令，当前实验就会列在这里。
labs-current = 当前实验
labs-not-stored = 未保存
labs-set-aside = 已搁置
labs-last-action = 最后的操作：
labs-open = 打开
labs-try-again = 重试
labs-rename = 重命名
labs-name = 实验名称
labs-save-name = 保存
labs-copy = 复制
labs-download = 下载
labs-download-this = 下载当前实验
labs-download-it = 下载这个实验
labs-delete = 删除
labs-deleted = 已删除“{ $name }”。
labs-renamed = 已重命名“{ $name }”。
labs-undo = 撤销

## Why a lab is set aside

labs-aside-unreadable = 保存的内容无法读取。
labs-aside-incomplete = 它无法完整重放。
labs-aside-stuck = 重放它时，引擎出错或卡住了。
labs-aside-newer = 它由更新版本的 Durascope 保存。请联网后刷新页面以获取新版本。

## The names that labs are given

labs-name-new = 实验
labs-name-previous = 上一个实验
labs-name-link = 来自链接的实验
labs-name-example = 来自示例的实验
labs-name-text = 重放的文本
labs-name-copy = { $name }（副本）
labs-name-fork = { $name }（另一标签页）
labs-name-branch = { $name }（分支）
labs-name-in-profile = { $name }（{ $profile }）
