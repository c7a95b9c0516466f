figure-save = 保存为图片
figure-save-as = 保存为 { $format }
