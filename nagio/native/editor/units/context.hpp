// All that a statement is given at its beginning.
#pragma once

#include "../editing/program.hpp"
#include "port.hpp"

namespace editor {

struct Context {
    Unit unit;
    Control control;
    Settings settings;
    bool defers = false;
    bool wants_cause = true;       // false if IOSTAT or EOR will take the end of a record
    bool was_interrupted = false;  // by Ctrl-C or its like, so that a READ is to be undone
    std::string_view internal_text;
    // What Python's statements know beforehand, or -1: the bytes of an unformatted WRITE, and the
    // values of an array that is about to be read in parts.
    std::int64_t length = -1;
    Size values_ahead = -1;

    const Layout& layout() const {
        static const Layout INTERNAL;
        return unit.port ? unit.port->layout : INTERNAL;
    }

    // Python's `Control`, as far as a job needs it.
    Reference control_for_job(std::int64_t rec, std::int64_t pos) const {
        // A job asks only which kind of transfer it is.
        const char* fmt = control.form == Form::NAMELIST ? "namelist" : "text";
        return call_hook(
            NAME("Control"), control.form == Form::UNFORMATTED ? Reference() : object_of(fmt),
            count_or_none(rec ? rec : -1), count_or_none(pos ? pos : -1), control.advances);
    }
};

// The end of a record, for a statement that has no use for our exception.
struct BareEndOfRecord {};

}  // namespace editor
