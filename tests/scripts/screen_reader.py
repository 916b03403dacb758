"""Reads or works Fermata's window through AT-SPI, with the library that the Orca screen reader uses.

Usage: screen_reader.py start | list | press NAME | focus NAME | set NAME NUMBER

`start` tells the desktop that a screen reader is running. `list` prints a line of JSON for each
control, and nothing if the window is not found.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, Gio, GLib


def start() -> None:
    change = GLib.Variant(
        "(ssv)", ("org.a11y.Status", "IsEnabled", GLib.Variant("b", True))
    )
    target = ("org.a11y.Bus", "/org/a11y/bus", "org.freedesktop.DBus.Properties", "Set")
    Gio.bus_get_sync(Gio.BusType.SESSION).call_sync(*target, change, None, 0, -1)


def descendants(node: Any) -> Iterator[Any]:
    for index in range(node.get_child_count()):
        if child := node.get_child_at_index(index):
            yield child
            yield from descendants(child)


def describe(node: Any) -> dict[str, object]:
    interfaces = node.get_interfaces()
    box = (
        node.get_extents(Atspi.CoordType.SCREEN) if "Component" in interfaces else None
    )
    return {
        "name": node.get_name(),
        "role": node.get_role_name(),
        "description": node.get_description(),
        "value": node.get_current_value() if "Value" in interfaces else None,
        "states": [state.value_nick for state in node.get_state_set().get_states()],
        "centre": box and [box.x + box.width // 2, box.y + box.height // 2],
    }


def named(name: str) -> Any:
    return next(
        node for node in descendants(Atspi.get_desktop(0)) if node.get_name() == name
    )


def main() -> None:
    match sys.argv[1:]:
        case ["start"]:
            start()
        case ["list"]:
            for node in descendants(Atspi.get_desktop(0)):
                print(json.dumps(describe(node)))
        case ["press", name]:
            named(name).do_action(0)
        case ["focus", name]:
            named(name).grab_focus()
        case ["set", name, number]:
            named(name).set_current_value(float(number))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
