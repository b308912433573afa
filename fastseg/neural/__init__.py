"""The method `neural`: a pretrained encoder and small heads. Nothing else imports PyTorch or downloads."""

from importlib.util import find_spec

from fastseg.errors import SettingError

if not all(map(find_spec, ("torch", "transformers"))):
    raise SettingError("the method neural needs PyTorch and transformers: pip install torch transformers")
