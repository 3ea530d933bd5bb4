"""Builds the shared library with Cargo, and puts it and its header in the wheel."""

import json
import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        command = [os.environ.get("CARGO", "cargo"), "rustc", "--locked", "--lib", "--no-default-features"]
        command += ["--profile=sealed", "--crate-type=cdylib", "--message-format=json-render-diagnostics"]
        try:
            messages = subprocess.run(command, cwd=self.root, check=True, stdout=subprocess.PIPE).stdout
        except FileNotFoundError:
            raise RuntimeError("building vcpc from source needs Rust's cargo on the path") from None
        built = [
            Path(name) for line in messages.splitlines() for name in json.loads(line).get("filenames", [])
        ]
        library = [path for path in built if path.suffix in (".so", ".dylib", ".dll")][-1]
        build_data["force_include"][str(library)] = f"vcpc/libvcpc{library.suffix}"
        build_data["force_include"][str(Path(self.root, "include", "vcpc.h"))] = "vcpc/vcpc.h"
        # ctypes does not tie the wheel to one Python version.
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
