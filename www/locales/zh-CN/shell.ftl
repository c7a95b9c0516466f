# The frame around every page.

app-title = { $page } · Durascope
app-skip = 跳到正文

nav-label = 页面
nav-menu = 菜单
nav-lab = 实验室
nav-story = 图解
story-address = story/zh-CN/
nav-lessons = 课程
nav-open = 打开文件
nav-compare = 对比

menu-no-aof = 未开启 AOF
menu-profile = 模拟哪个 Redis
menu-profile-effect = 切换后重放实验
menu-profile-about = { $profile ->
        [vtextbook] 和书上讲的一样
        [v62] 单个 AOF 文件，重写时经管道传递
       *[v70] AOF 分成多个文件，由清单列出
    }
menu-policy = 写入何时落盘
menu-policy-always = 先落盘再回复，最安全也最慢
menu-policy-everysec = 回复后约一秒内落盘
menu-policy-no = 由内核决定，常在 30 秒之后
menu-policy-unused = AOF 未开启，此项不起作用。可在“配置”中开启 appendonly。

theme-to-dark = 切换到深色主题
theme-to-light = 切换到浅色主题
language-failed = 语言文件加载失败，未能切换到 { $name }。请检查网络后重试。如果网站刚刚更新过，请先刷新页面。

not-found-title = 没有这个页面
not-found-text = 链接可能输错了，或者不完整。
not-found-action = 前往实验室

dialog-close = 关闭
notice-dismiss = 关闭提示

storage-disabled = 浏览器不允许本页面存储数据，关闭标签页后内容就会丢失。请下载需要保留的内容。
storage-full = 浏览器分配给本站的存储空间已满，最新的更改没有保存。请下载需要保留的内容。

## Where a write is

place-memory = 仅在内存中
place-cache = 在页缓存中
place-disk = 已落盘
