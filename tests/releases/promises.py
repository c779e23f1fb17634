"""What counts as a broken promise: the old description set against today's."""

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def broken(old, new, place=""):
    """A line for each thing in `old` that `new` lacks or has changed. Additions are allowed."""
    key = place.rpartition("/")[2]
    if key == "pickled_as":  # test_interface.py loads these
        return []
    if key == "parameters":
        return [f"{place}: {fault}" for fault in _parameter_faults(old, new)]
    if key in ("bases", "choices", "fixtures"):
        return [f"{place}: {item} is gone" for item in old if item not in new]
    if isinstance(old, dict) and isinstance(new, dict):
        gone = [f"{place}: {name} is gone" for name in old if name not in new]
        kept = [name for name in old if name in new]
        return gone + [f for name in kept for f in broken(old[name], new[name], f"{place}/{name}")]
    return [] if old == new else [f"{place}: was {old!r}, is {new!r}"]


def _parameter_faults(old, new):
    by_name = {parameter["name"]: (place, parameter) for place, parameter in enumerate(new)}
    for place, before in enumerate(old):
        name = before["name"]
        if name not in by_name:
            yield f"{name} is gone"
            continue
        new_place, now = by_name.pop(name)
        if before["kind"] in POSITIONAL and new_place != place:
            yield f"{name} has moved"
        if now["kind"] not in (before["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is now {now['kind']}"
        if "default" in before and now.get("default") != before["default"]:
            yield f"{name} has another default"
    for name, (_, added) in by_name.items():
        if "default" not in added and not added["kind"].startswith("VAR_"):
            yield f"{name} is new, and has no default"
