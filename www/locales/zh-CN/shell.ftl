# The frame around every page.

app-title = { $page } · Durascope
app-skip = 跳到正文

nav-label = 页面
nav-menu = 菜单
nav-lab = 实验室
nav-lessons = 课程
nav-open = 打开文件
nav-compare = 对比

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
