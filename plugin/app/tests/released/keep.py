"""Writes `programs/`: code that uses every public name, and stops compiling if one breaks.

Run it at a release, on the JSON that rustdoc makes of the libraries: docs/install.md says how.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rust_text import Json, Writer

CRATES = [
    "fermata_dsp",
    "fermata_patch",
    "fermata_offline",
    "fermata_editor",
    "fermata_plugin",
]
# Traits that no program can name.
UNSTABLE = {"StructuralPartialEq", "Freeze", "UnsafeUnpin", "TrivialClone"}
NO_GENERICS: Json = {"params": [], "where_predicates": []}


def public_items(crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, int]]:
    """Each path by which an item can be reached, and the item's ID."""
    for item_id in module["inner"]["module"]["items"]:
        item = crate["index"][str(item_id)]
        if "module" in item["inner"]:
            yield from public_items(crate, item, f"{prefix}::{item['name']}")
        elif (use := item["inner"].get("use")) and use["is_glob"]:
            yield from public_items(crate, crate["index"][str(use["id"])], prefix)
        elif use:
            yield f"{prefix}::{use['name']}", use["id"]
        else:
            yield f"{prefix}::{item['name']}", item_id


def members(writer: Writer, ids: list[int]) -> list[Json]:
    return [writer.crate["index"][str(one)] for one in ids]


def call(
    writer: Writer, callee: str, function: Json, outer: Json, more: tuple[str, ...]
) -> str:
    """A function of the same signature that calls it."""
    inputs, arguments, result = [], [], writer
    for number, (name, written) in enumerate(function["sig"]["inputs"]):
        if (
            name == "self"
            and (borrow := written.get("borrowed_ref"))
            and not borrow["lifetime"]
        ):
            written = {"borrowed_ref": borrow | {"lifetime": "'s"}}
            more, result = ("'s", *more), replace(writer, elided="'s")
        inputs.append(f"a{number}: {writer.type(written)}")
        arguments.append(f"a{number}")
    output = function["sig"]["output"]
    returns = f" -> {result.type(output)}" if output else ""
    names, where = writer.generics(outer, function["generics"], more=more)
    head = (
        "const " * function["header"]["is_const"] + f"fn f{names}({', '.join(inputs)})"
    )
    return f"{head}{returns}{where} {{ {callee}({', '.join(arguments)}) }}"


def member(
    writer: Writer, owner: str, item: Json, outer: Json, more: tuple[str, ...]
) -> str:
    path = f"<{owner}>::{item['name']}"
    if function := item["inner"].get("function"):
        return call(writer, path, function, outer, more)
    names, where = writer.generics(outer, more=more)
    return f"fn f{names}() -> {writer.type(item['inner']['assoc_const']['type'])}{where} {{ {path} }}"


def impls(writer: Writer, ids: list[int]) -> Iterator[str]:
    """Its methods and constants, and its traits, automatic ones included."""
    traits = defaultdict(list)
    for item in members(writer, ids):
        impl = item["inner"]["impl"]
        if impl["blanket_impl"] or impl["is_negative"]:
            continue
        owner = writer.type(impl["for"])
        inside = writer.within(owner)
        if not impl["trait"]:
            for one in members(writer, impl["items"]):
                yield member(inside, owner, one, impl["generics"], ())
        elif (
            writer.crate["paths"][str(impl["trait"]["id"])]["path"][-1] not in UNSTABLE
        ):
            traits[owner, inside.generics(impl["generics"])].append(
                inside.path(impl["trait"]).replace("<&f", "<&'static f")
            )
    for (owner, (names, where)), bounds in traits.items():
        check = f"fn is(_: impl {' + '.join(sorted(bounds))}) {{}}"
        yield f"fn f{names}(it: {owner}){where} {{ {check} is(it); }}"


def fields(writer: Writer, ids: list[int]) -> dict[str, str]:
    return {
        one["name"]: writer.type(one["inner"]["struct_field"])
        for one in members(writer, ids)
    }


def struct(writer: Writer, path: str, item: Json) -> Iterator[str]:
    inner = item["inner"]["struct"]
    names, where = writer.generics(inner["generics"])
    own = (
        path
        + f"<{', '.join(one['name'] for one in inner['generics']['params'])}>"
        * bool(names)
    )
    if inner["kind"] == "unit":
        yield f"fn f() -> {own} {{ {path} }}"
    elif (plain := inner["kind"].get("plain")) and plain["fields"]:
        known = fields(writer, plain["fields"])
        body = "".join(
            f"let _: &{written} = &it.{name}; " for name, written in known.items()
        )
        if not plain["has_stripped_fields"] and "non_exhaustive" not in item["attrs"]:
            body += (
                f"let {path} {{ {', '.join(f'{name}: _' for name in known)} }} = it; "
            )
        yield f"fn f{names}(it: {own}){where} {{ {body}}}"
    yield from impls(writer, inner["impls"])


def enum(writer: Writer, path: str, item: Json) -> Iterator[str]:
    inner, arms = item["inner"]["enum"], []
    variants = members(writer, inner["variants"])
    for variant in variants:
        kind = variant["inner"]["variant"]["kind"]
        ids = [] if kind == "plain" else kind.get("tuple") or kind["struct"]["fields"]
        known = fields(writer, ids)
        pattern = ", ".join(f"{name}: f_{name}" for name in known)
        checks = "".join(
            f"let _: {written} = f_{name}; " for name, written in known.items()
        )
        arms.append(f"It::{variant['name']} {{ {pattern} }} => {{ {checks}}}")
    arms += ["_ => {}"] * ("non_exhaustive" in item["attrs"])
    yield f"type It = {path}; fn f(it: It) {{ match it {{ {' '.join(arms)} }} }}"
    if all(one["inner"]["variant"]["kind"] == "plain" for one in variants):
        places = [
            f"It::{one['name']} as usize == {n}" for n, one in enumerate(variants)
        ]
        yield f"type It = {path}; assert!({' && '.join(places)});"
    yield from impls(writer, inner["impls"])


def trait(writer: Writer, path: str, item: Json) -> Iterator[str]:
    """Each member is used, and a type of the program's own supplies only the required ones."""
    inner, required = item["inner"]["trait"], []
    for one in members(writer, inner["items"]):
        yield member(
            writer.within("Any"), f"Any as {path}", one, NO_GENERICS, (f"Any: {path}",)
        )
        function, constant = (
            one["inner"].get("function"),
            one["inner"].get("assoc_const"),
        )
        if function and not function["has_body"]:
            inputs = [
                f"{name}: {writer.type(written)}"
                for name, written in function["sig"]["inputs"]
            ]
            output = writer.type(function["sig"]["output"] or {"tuple": []})
            required.append(
                f"fn {one['name']}({', '.join(inputs)}) -> {output} {{ loop {{}} }}"
            )
        elif constant and not constant["value"]:
            required.append(
                f"const {one['name']}: {writer.type(constant['type'])} = loop {{}};"
            )
    yield f"#[derive(Clone, Copy)] struct Own; impl {path} for Own {{ {' '.join(required)} }}"
    if inner["is_dyn_compatible"]:
        yield f"fn f(_: &dyn {path}) {{}}"


def uses(writer: Writer, path: str, item_id: int) -> Iterator[str]:
    defined = tuple(writer.crate["paths"][str(item_id)]["path"])
    if writer.public[defined] != path:
        yield f"use {path} as _;"
        return
    item = writer.crate["index"][str(item_id)]
    ((kind, inner),) = item["inner"].items()
    if kind == "function":
        yield call(writer, path, inner, NO_GENERICS, ())
    elif kind == "constant":
        yield f"const IT: {writer.type(inner['type'])} = {path};"
    elif kind == "static":
        yield f"static IT: &{writer.type(inner['type'])} = &{path};"
    else:
        yield from {"struct": struct, "enum": enum, "trait": trait}[kind](
            writer, path, item
        )


def main(folder: Path) -> None:
    public: dict[tuple[str, ...], str] = {}
    programs: dict[str, list[str]] = defaultdict(list)
    for name in CRATES:
        crate = json.loads((folder / f"{name}.json").read_text())
        items = list(public_items(crate, crate["index"][str(crate["root"])], name))
        for path, item_id in items:
            public.setdefault(tuple(crate["paths"][str(item_id)]["path"]), path)
        for path, item_id in items:
            module = "_".join(path.removeprefix("fermata_").split("::")[:-1])
            programs[module] += uses(Writer(crate, public), path, item_id)

    out, note = (
        Path(__file__).with_name("programs"),
        "//! Made by `keep.py`. Do not edit.\n\n",
    )
    for module, lines in programs.items():
        text = "".join(f"const _: () = {{ {line} }};\n" for line in lines)
        (out / f"{module}.rs").write_text(note + text)
    (out / "mod.rs").write_text(
        note + "".join(f"mod {name};\n" for name in sorted(programs))
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
