"""Sets and gets a handle's options, from strings and from option files."""

from nagio.support import arguments
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle, State, idle_state_of, state_of
from sdpa.opt.options import values
from sdpa.opt.options.kinds import Value
from sdpa.opt.options.option_file import settings_in
from sdpa.opt.options.values import Setting
from sdpa.opt.support import keywords, unit_output
from sdpa.opt.support.array_checks import violation


def set_option(handle: Handle, optstr: str, reporter: Reporter) -> None:
    state = idle_state_of(handle)
    _apply([values.parse(keywords.checked_text(optstr, "optstr", errno=11))], state, reporter)


def set_options_from_unit(handle: Handle, infile: int, reporter: Reporter) -> None:
    state = idle_state_of(handle)
    infile = arguments.integer(infile, "infile")
    if infile < 0:
        raise violation(3, f"infile = {infile}", "infile >= 0")
    _apply(settings_in(infile, reporter.manager), state, reporter)


def get_option(handle: Handle, optstr: str, reporter: Reporter) -> Value:
    state = state_of(handle)
    name = values.full_name(keywords.checked_text(optstr, "optstr", errno=11))
    return state.options.value(name, reporter.manager.advunit)


def _apply(settings: list[Setting], state: State, reporter: Reporter) -> None:
    changed = state.options
    for setting in settings:
        changed = changed.after(setting)
        if changed["List"] == "Yes":
            unit_output.write([str(setting)], _echo_unit(changed, reporter), reporter)
    state.options = changed


def _echo_unit(current: values.Options, reporter: Reporter) -> int:
    """Print File, unless that is a unit of a manager which only the solver will be given."""
    manager = reporter.manager
    unit = current.print_file(manager.advunit)
    return unit if unit < 0 or manager.inquire(unit).connected else manager.advunit
