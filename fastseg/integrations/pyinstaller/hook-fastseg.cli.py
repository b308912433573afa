from fastseg.integrations.pyinstaller import modules_under

hiddenimports = modules_under("cli", "corpus")
