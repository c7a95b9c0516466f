# The visitor's labs: keeping, listing and sharing them.

## Keeping and sharing

share-title = 分享
share-link = 把实验重放到当前这一步的链接
share-embed = 嵌入到网页
share-copy = 复制
share-copied = 已复制。
share-copy-by-hand = 浏览器不允许自动复制。请选中文本手动复制。
share-scenario = 场景文本，可以修改或粘贴
share-replay = 重放这段文本
share-export = 导出为文件
share-import = 导入文件
share-previous = 回到上一个实验
share-gbk = 文件不是 UTF-8 编码，已按 GBK 读取。
share-unreadable = 无法读取 { $name }，或它超过了 256 MiB。你的实验保持不变。
keep-replaying = 正在重放场景……
keep-refused = 无法打开。{ $cause } 你的实验保持不变。
keep-skipped = 有的行未能执行。{ $cause }
keep-unreadable = 无法打开浏览器里保存的实验。{ $cause } 它已另行保留，见“分享”。
