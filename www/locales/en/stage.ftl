figure-save = Save as a picture
figure-save-as = Save as { $format }
