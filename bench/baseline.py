"""Downloads a ZIP, unpacks it to disk, and prints the milliseconds that took."""

import shutil
import sys
import tempfile
import time
import urllib.request
import zipfile
from pathlib import Path

direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

with tempfile.TemporaryDirectory(dir=sys.argv[2]) as folder:
    archive = Path(folder, "content.zip")
    started = time.perf_counter()
    with direct.open(sys.argv[1]) as response, archive.open("wb") as file:
        shutil.copyfileobj(response, file, 1024 * 1024)
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(Path(folder, "unpacked"))
    print((time.perf_counter() - started) * 1000)
