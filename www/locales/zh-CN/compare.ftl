# Configurations side by side.
