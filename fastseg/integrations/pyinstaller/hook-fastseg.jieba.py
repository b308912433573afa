from fastseg.integrations.pyinstaller import modules_under

hiddenimports = modules_under("jieba")
# A spawned worker finds this one as a file, on the path that it inherits.
module_collection_mode = {"fastseg.jieba.alias.jieba": "py"}
