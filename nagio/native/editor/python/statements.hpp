// Python's `read` and `write`, as callers of the statement core. statements/twin.py is their twin.
#pragma once

#include "../statements/transfer.hpp"
#include "namelist.hpp"

namespace editor {

// The arguments of one call, with null for those that it does not have.
struct Request {
    bool writes;
    PyObject *manager, *unit, *text, *fmt, *items, *rec, *pos, *advance, *modes;
    bool wants_size = false;
};

// A unit that the table has already, or null. This runs no Python code.
inline Reference find_connection(PyObject* manager, PyObject* unit, bool writes) {
    const bool is_star = PyUnicode_Check(unit) && PyUnicode_CompareWithASCIIString(unit, "*") == 0;
    const bool is_plain = PyLong_CheckExact(unit);
    if (!is_plain && !is_star && (PyBool_Check(unit) || !PyIndex_Check(unit) || is_array(unit)))
        return Reference();
    const Reference number = is_plain  ? borrowed(unit)
                             : is_star ? object_of(writes ? 6 : 5)
                                       : checked(PyNumber_Index(unit));
    Reference table;
    if (manager == Py_None || manager == python.default_manager) {
        if (PyList_GET_SIZE(python.active_scopes)) {
            PyObject* found;
            if (PyContextVar_Get(python.entered_scope, Py_None, &found) < 0) throw_error();
            const Reference scope(found);
            if (found != Py_None) table = attribute(found, NAME("table"));
        } else if (PyObject* connection = PyDict_GetItem(python.outermost_units, number.get())) {
            return borrowed(connection);
        } else {
            table = borrowed(python.outermost_table);
        }
        manager = python.default_manager;
    }
    if (!table || table.get() == Py_None) {
        if (!PyObject_TypeCheck(manager, python.manager)) return Reference();
        table = attribute(manager, NAME("_table"));
    }
    for (PyObject* name : {NAME("by_unit"), NAME("standard_units")}) {
        if (PyObject* connection = PyDict_GetItem(attribute(table.get(), name).get(), number.get()))
            return borrowed(connection);
    }
    return Reference();
}

class PythonStatement {
public:
    explicit PythonStatement(const Request& request) : request_(request) {}

    Reference run() {
        if (!take_control()) take_checked_control();
        return with_kind_of(control_, [&](auto* kind) {
            std::remove_pointer_t<decltype(kind)> transfer;
            Reference result = request_.writes ? write(transfer) : read(transfer);
            if constexpr (std::is_same_v<typename decltype(transfer)::Medium, TextOutput>) {
                if (!request_.unit) return internal_text(transfer.medium().text());
            }
            return result;
        });
    }

private:
    static bool take_number(PyObject* given, std::int64_t& number) {
        if (!given || given == Py_None) return true;
        if (!PyLong_CheckExact(given) && !PyObject_TypeCheck(given, python.generic)) return false;
        int overflow;
        number = PyIndex_Check(given) ? PyLong_AsLongLongAndOverflow(given, &overflow) : 0;
        return number > 0 || (PyErr_Clear(), false);
    }

    // False unless the control list is plainly in order.
    bool take_control() {
        PyObject *fmt = request_.fmt, *advance = request_.advance;
        control_.writes = request_.writes, control_.modes = modes_of(request_.modes);
        if (!take_number(request_.rec, control_.rec) || !take_number(request_.pos, control_.pos))
            return false;
        control_.advances =
            advance == Py_True || (advance != Py_False && place_of(advance, {"yes"}));
        if (!control_.advances && advance != Py_False && !place_of(advance, {"no"})) return false;
        if (PyUnicode_Check(fmt)) {
            if (!(program_ = borrowed(PyDict_GetItem(python.programs, fmt)))) return false;
            control_.form = Py_SIZE(program_.get()) ? Form::FORMATTED : Form::LIST_DIRECTED;
        } else if (fmt == Py_None || PyObject_TypeCheck(fmt, python.namelist)) {
            control_.form = fmt == Py_None ? Form::UNFORMATTED : Form::NAMELIST;
        } else {
            return false;
        }
        const bool is_listed =
            control_.form == Form::LIST_DIRECTED || control_.form == Form::NAMELIST;
        return !(control_.rec && (is_listed || !control_.advances)) &&
               (control_.advances ? !request_.wants_size : bool(program_)) &&
               (request_.modes == Py_None ||
                (fmt != Py_None && (is_listed || control_.modes.delim == Modes::Delim::UNSET)));
    }

    // Python raises the error if there is one, and otherwise gives the control list in its plain
    // form.
    void take_checked_control() {
        checked_ = call_hook(NAME("checked_control"), request_.fmt, request_.rec, request_.pos,
                             request_.advance, request_.modes, request_.wants_size);
        Size index = 0;
        for (PyObject** field : {&request_.fmt, &request_.rec, &request_.pos, &request_.advance})
            *field = PyTuple_GET_ITEM(checked_.get(), index++);
        program_ = Reference();
        if (!take_control()) take_checked_control();  // another thread has emptied the programs
    }

    void begin(Transfer& transfer) {
        Context& context = transfer.context;
        context.control = control_;
        if (program_) context.settings.program = content_of(program_.get());
        if (control_.form == Form::NAMELIST) {
            if (PyTuple_GET_SIZE(request_.items))
                throw_error(call_hook(NAME("fault"), "items with a namelist", "",
                                      request_.writes ? "WRITE" : "READ"));
            group_name_ = string_of(attribute(request_.fmt, NAME("_group")).get());
            group_ = std::make_unique<PythonGroup>(request_.fmt);
            context.settings.group_name = group_name_, context.settings.group = group_.get();
        }
        if (request_.text) context.internal_text = utf8_of(request_.text, encoded_text_);
        if (request_.unit) claim(transfer);
        transfer.begin();
    }

    // Finds the unit, and takes its lock.
    void claim(Transfer& transfer) {
        Unit& unit = transfer.context.unit;
        const auto hold = [&] {
            port_ = attribute(connection_.get(), NAME("port"));
            if (Py_TYPE(port_.get()) != Boxed<Port>::type)
                throw_error(call_hook(NAME("no_port"), connection_));
            unit = {connection_.get(), &Boxed<Port>::of(port_.get())};
            transfer.hold.take(unit.port->lock());
        };
        if ((connection_ = find_connection(request_.manager, request_.unit, request_.writes))) {
            if (hold(); (unit.is_on_loan = unit.port->lets_begin(control_, false))) return;
            transfer.hold.let_go();
        }
        connection_ =
            call_hook(NAME("connection_for"), request_.manager, request_.unit, request_.writes);
        hold(), unit.port->describe(unit.connection);
    }

    bool is_unformatted() const { return control_.form == Form::UNFORMATTED; }
    Size item_count() const { return PyTuple_GET_SIZE(request_.items); }
    PyObject* item_at(Size index) const { return PyTuple_GET_ITEM(request_.items, index); }

    static Reference internal_text(std::string_view text) {
        return object_of(text.substr(0, text.size() - (!text.empty() && text.back() == '\n')));
    }

    // WRITE

    Reference write(Transfer& transfer) {
        begin(transfer);
        transfer.run([&] { give_items(transfer); });
        if (!transfer.end()) throw_error(transfer.take_cause());
        return borrowed(Py_None);
    }

    void give_items(Transfer& transfer) {
        std::int64_t length = 0;
        const auto give = [&](const Item& item) {
            return length += stored_size(item), transfer.item(item);
        };
        for (Size k = 0; k < item_count(); ++k) {
            if (is_unformatted() && is_large(item_at(k))) return give_measured(transfer, k, length);
            if (!give_value(item_at(k), is_unformatted(), give)) return;
        }
    }

    static bool is_large(PyObject* value) {
        if (PyList_CheckExact(value))
            return Py_SIZE(value) && is_large(PyList_GET_ITEM(value, 0), 0);
        return is_large(value, 0);
    }

    static bool is_large(PyObject* value, int) {
        return is_array(value) && number_of(attribute(value, NAME("nbytes"))) >= 1 << 15;
    }

    // A large record goes out as it comes, so all its items are checked first, and its length told.
    void give_measured(Transfer& transfer, Size first, std::int64_t length) {
        const Reference rest = checked(PyTuple_GetSlice(request_.items, first, item_count()));
        const Reference values =
            checked(PySequence_List(call_hook(NAME("output_values"), rest).get()));
        give_value(values.get(), true,
                   [&](const Item& item) { return length += stored_size(item), true; });
        transfer.context.length = length;
        give_value(values.get(), true, [&](const Item& item) { return transfer.item(item); });
    }

    // READ

    // Whether what is read into the array outlives the statement. If not, Python has a warning to
    // give.
    static bool is_kept(PyObject* array) {
        if (Py_REFCNT(array) > 1) return true;
        const Reference base = attribute(array, NAME("base"));
        return base.get() != Py_None && Py_REFCNT(base.get()) > 2;
    }

    // A faulty item must be refused before anything is read. Returns the number of scalars, or -1
    // if any item is not one of the usual ones.
    Size count_scalars(ArrayView& first) const {
        Size count = 0;
        for (Size k = 0; k < item_count(); ++k) {
            PyObject* item = item_at(k);
            InputScalar scalar;
            if (is_array(item)
                    ? !is_kept(item) || !(k ? ArrayView().open(item, true) : first.open(item, true))
                    : !scalar.open(item, false))
                return -1;
            count += !is_array(item);
        }
        return count;
    }

    static bool fill_array(Transfer& transfer, const ArrayView& view) {
        transfer.context.values_ahead = view.size();
        const bool goes_on =
            view.transfer(view.whole(), [&](const Item& item) { return transfer.item(item); });
        return transfer.context.values_ahead = -1, goes_on;
    }

    Reference read(Transfer& transfer) {
        ArrayView first;
        const Size count = count_scalars(first);
        if (count < 0) return read_any(transfer);
        const Reference scalars = checked(PyTuple_New(count + request_.wants_size));
        begin(transfer);
        for (Size k = 0, place = 0; k < item_count(); ++k) {
            PyObject* item = item_at(k);
            if (is_array(item)) {
                transfer.run([&] {
                    ArrayView view;
                    if (k) view.open_checked(item, true);
                    fill_array(transfer, k ? view : first);
                });
                continue;
            }
            InputScalar scalar;
            const Size before = transfer.stored();
            scalar.open(item, is_unformatted()), transfer.item(scalar.item);
            Reference value = transfer.stored() != before
                                  ? scalar.object()
                                  : borrowed(PyType_Check(item) ? Py_None : item);
            PyTuple_SET_ITEM(scalars.get(), place++, value.release());
        }
        if (!transfer.end()) {
            const Reference error = transfer.take_cause();
            call_hook(NAME("keep_scalars"), error,
                      checked(PyTuple_GetSlice(scalars.get(), 0, count)));
            throw_error(error);
        }
        if (request_.wants_size)
            PyTuple_SET_ITEM(scalars.get(), count, object_of(transfer.size()).release());
        const Size size = PyTuple_GET_SIZE(scalars.get());
        return size > 1 ? scalars : borrowed(size ? PyTuple_GET_ITEM(scalars.get(), 0) : Py_None);
    }

    // `InputList` turns any other items into targets, one by one.
    Reference read_any(Transfer& transfer) {
        const Reference variables = call_hook(NAME("InputList"), request_.items);
        begin(transfer);
        const auto give = [&](const Item& item) { return transfer.item(item); };
        const auto stored = [&] { return transfer.stored(); };
        transfer.run([&] {
            call_hook(NAME("begin_items"), variables,
                      is_unformatted() ? connection_.get() : nullptr,
                      control_.form == Form::LIST_DIRECTED);
            for_each(variables.get(), [&](PyObject* target) {
                if (PyTuple_Check(target))
                    return fill_target(target, is_unformatted(), give, stored);
                if (Py_TYPE(target) == python.stored_block)
                    return StoredView(target).fill(give, stored);
                if (Py_TYPE(target) != python.block) {
                    if (PyObject_SetAttr(target, NAME("answer"), transfer.left_in_record().get()) <
                        0)
                        throw_error();
                    return true;
                }
                const BlockView block(target, true);
                return block.views().size() == 1 ? fill_array(transfer, block.views()[0])
                                                 : block.transfer(give);
            });
        });
        if (!transfer.end()) {
            const Reference error = transfer.take_cause();
            call_method(variables.get(), NAME("give_up"), error);
            throw_error(error);
        }
        const char* function = request_.unit ? "nagio.fortran.read" : "nagio.fortran.read_internal";
        return call_method(variables.get(), NAME("result"), function,
                           count_or_none(request_.wants_size ? transfer.size() : -1));
    }

    Request request_;
    Control control_;
    Reference checked_, program_, connection_, port_, encoded_text_;
    std::string group_name_;
    std::unique_ptr<PythonGroup> group_;
};

// BACKSPACE, if the unit's port can do it alone.
inline bool backspace_alone(PyObject* manager, PyObject* unit) {
    const Reference connection =
        PyUnicode_Check(unit) ? Reference() : find_connection(manager, unit, false);
    const Reference object = connection ? attribute(connection.get(), NAME("port")) : Reference();
    if (!object || Py_TYPE(object.get()) != Boxed<Port>::type) return false;
    Port& port = Boxed<Port>::of(object.get());
    Hold hold;
    return hold.take(port.lock()), port.backspace(connection.get(), false);
}

}  // namespace editor
