"""Seeing how a file is read."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, cast

from ._files import File, contents, is_open
from ._native import Function, as_bytes, ask_text, c_string, keyword_of, lib
from ._options import Options, Settings, for_text, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FLAG = re.compile(r"--([\w-]+)(?:[ =](?!--[a-z])((?:\$?'[^']*'|\\'|[^ '])+))?")


class Plan(dict[str, Any]):
    """The options that read a file with nothing left to guess. It is a dict, so pass it as `**plan`."""

    def flags(self) -> str:
        """The same as flags of the command, on one line and quoted for a shell."""
        with settings(self) as native:
            return ask_text(lib.vcpc_options_flags, native)


def _unquoted(word: str) -> str:
    if word.startswith("$'"):
        return re.sub(
            rb"\\x(..)", lambda found: bytes.fromhex(found[1].decode()), word[2:-1].encode()
        ).decode()
    return "'".join(part.replace("'", "") for part in word.split("'\\''"))


def _sniff(options: Options, function: Function, *arguments: object) -> Plan:
    with settings(options) as native:
        flags = ask_text(lib.vcpc_options_flags, Settings._make(function, *arguments, native))
    chosen = {keyword_of(flag): _unquoted(value) for flag, value in _FLAG.findall(flags)}
    given = {name: value for name, value in options.items() if name in chosen and name != "encoding"}
    return Plan(chosen | ({"header": int(chosen["header"])} if "header" in chosen else {}) | given)


def sniff(path: File, **options: Unpack[Options]) -> Plan:
    """Finds how a file is read, by its path or open, and gives its warnings. Named options stay."""
    if is_open(path):
        with contents(path) as text:
            return sniff_text(text, **options)
    return _sniff(options, lib.vcpc_options_sniff, c_string(cast(str, path)))


def sniff_text(text: str | bytes, **options: Unpack[Options]) -> Plan:
    """As `sniff`, for a text."""
    return _sniff(for_text(text, options), lib.vcpc_options_sniff_text, *as_bytes(text))
