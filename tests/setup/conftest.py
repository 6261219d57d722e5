import json

import pytest


@pytest.fixture
def decoy_kernel(tmp_path, monkeypatch):
    """A broken kernel named python3, in the place that Jupyter searches first."""
    folder = tmp_path / "decoy" / "kernels" / "python3"
    folder.mkdir(parents=True)
    spec = {"argv": [str(folder / "no-such-python")], "display_name": "Decoy", "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "decoy"))
