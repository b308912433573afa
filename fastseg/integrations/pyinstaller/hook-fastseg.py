import importlib.util
import sys

from PyInstaller.utils.hooks import collect_data_files

from fastseg.integrations.pyinstaller import folders_besides, modules_under

datas = collect_data_files("fastseg", subdir="data")
# These come only if the program imports them, since some would bring scikit-learn, pandas or Spark along.
hiddenimports = modules_under(
    *folders_besides("cli", "corpus", "explain", "integrations", "jieba", "neural", "training")
)
hiddenimports += ["fastseg.tokens", "concurrent.futures.thread"]
excludedimports = ["fastseg.neural"]  # or every program built beside PyTorch would carry it
if sys.version_info >= (3, 14):
    hiddenimports.append("compression.zstd")
elif importlib.util.find_spec("backports") and importlib.util.find_spec("backports.zstd"):
    hiddenimports.append("backports.zstd")
