"""What `import jieba` finds when this folder is on the path. It puts the drop-in in its own place."""

import sys

if __name__ == "jieba":
    import fastseg.jieba

    sys.modules["jieba"] = fastseg.jieba
    fastseg.jieba.install()
elif __name__ == "__main__":
    from fastseg.jieba.__main__ import main

    sys.exit(main())
