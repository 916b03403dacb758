"""Writes the types and bounds in rustdoc's JSON as Rust, by their public paths."""

from dataclasses import dataclass, replace
from typing import Any

Json = Any

# Where a program finds what our signatures take from other crates.
FACADES = {
    "emath": "egui",
    "egui": "egui",
    "nice_plug_core": "nice_plug::prelude",
    "clap_builder": "clap",
    "clap_sys": "clap_sys::entry",
}


@dataclass(frozen=True)
class Writer:
    """`public` gives the public path of each of our items, by the path that defines it."""

    crate: Json
    public: dict[tuple[str, ...], str]
    self_type: str = "Self"
    elided: str = ""

    def within(self, self_type: str) -> "Writer":
        return replace(self, self_type=self_type)

    def name(self, item_id: int) -> str:
        defined = tuple(self.crate["paths"][str(item_id)]["path"])
        if defined in self.public:
            return self.public[defined]
        if defined[0].startswith("fermata"):
            # It has no public path, so a program can only leave it to be inferred.
            return "_"
        if defined[0] in ("core", "alloc", "std"):
            depth = 3 if defined[1:3] == ("sync", "atomic") else 2
            return "::".join(["std", *defined[1:depth], defined[-1]])
        return f"{FACADES[defined[0]]}::{defined[-1]}"

    def path(self, path: Json) -> str:
        return self.name(path["id"]) + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        if not arguments:
            return ""
        if call := arguments.get("parenthesized"):
            output = f" -> {self.type(call['output'])}" if call["output"] else ""
            return f"({', '.join(map(self.type, call['inputs']))}){output}"
        angled = arguments["angle_bracketed"]
        parts = [
            self.type(one["type"]) if "type" in one else self.lifetime(one["lifetime"])
            for one in angled["args"]
        ]
        for one in angled["constraints"]:
            parts.append(
                f"{one['name']} = {self.type(one['binding']['equality']['type'])}"
            )
        return f"<{', '.join(parts)}>" if parts else ""

    def lifetime(self, name: str | None) -> str:
        return name if name and name != "'_" else self.elided or name or ""

    def type(self, written: Json) -> str:
        ((kind, inner),) = written.items()
        match kind:
            case "resolved_path":
                return self.expanded(inner)
            case "generic" | "primitive":
                return self.self_type if inner == "Self" else str(inner)
            case "borrowed_ref":
                lifetime = self.lifetime(inner["lifetime"])
                prefix = (lifetime and f"{lifetime} ") + "mut " * inner["is_mutable"]
                return f"&{prefix}{self.type(inner['type'])}"
            case "raw_pointer":
                return f"*{'mut' if inner['is_mutable'] else 'const'} {self.type(inner['type'])}"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "tuple":
                return f"({', '.join(map(self.type, inner))}{',' * (len(inner) == 1)})"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                traits = [self.path(one["trait"]) for one in inner["traits"]]
                joined = f"dyn {' + '.join(traits)}"
                return f"({joined})" if len(traits) > 1 else joined
        raise ValueError(f"no way to write a {kind}")

    def expanded(self, path: Json) -> str:
        """A crate's private `Result<T>` is written out."""
        defined = self.crate["paths"][str(path["id"])]["path"]
        if defined[0].startswith("fermata") and defined[-1] == "Result":
            return f"Result{self.arguments(path['args'])[:-1]}, {defined[0]}::Error>"
        return self.path(path)

    def bounds(self, bounds: list[Json]) -> str:
        def one(bound: Json) -> str:
            if "outlives" in bound:
                return str(bound["outlives"])
            trait = bound["trait_bound"]
            return ("?" if trait["modifier"] == "maybe" else "") + self.path(
                trait["trait"]
            )

        # What an `impl` captures cannot be named outside its function.
        return " + ".join(one(bound) for bound in bounds if "use" not in bound)

    def generics(
        self, *all_generics: Json, more: tuple[str, ...] = ()
    ) -> tuple[str, str]:
        """The list in angle brackets, and the `where` clause."""
        names, clauses = list(more), []
        for generics in all_generics:
            for parameter in generics["params"]:
                kind = parameter["kind"].get("type", {})
                if not kind.get("is_synthetic"):
                    bounds = self.bounds(kind.get("bounds", []))
                    names.append(parameter["name"] + (bounds and f": {bounds}"))
            for clause in generics["where_predicates"]:
                clause = clause["bound_predicate"]
                clauses.append(
                    f"{self.type(clause['type'])}: {self.bounds(clause['bounds'])}"
                )
        names.sort(key=lambda name: not name.startswith("'"))
        return (
            f"<{', '.join(names)}>" if names else "",
            f" where {', '.join(clauses)}" if clauses else "",
        )
