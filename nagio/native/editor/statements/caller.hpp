// Compiled Fortran's way to a manager's units. While a unit is on loan, it needs no GIL.
#pragma once

#include <unordered_map>

#include "transfer.hpp"

namespace editor {

// A connection and its port, kept alive for the statements that use them.
struct KnownUnit {
    Reference connection, port_object;
    Port& port;
    std::atomic<bool> has_deferred{false};

    explicit KnownUnit(Reference found)
        : connection(std::move(found)),
          port_object(attribute(connection.get(), NAME("port"))),
          port(Boxed<Port>::of(port_object.get())) {}
    ~KnownUnit() { drop(port_object), drop(connection); }
};

class UnitCaller final : public Caller {
public:
    explicit UnitCaller(PyObject* manager) : table_(attribute(manager, NAME("_table"))) {}

    Statement& begin(int unit, const Control& control) override {
        Transfer& transfer = *with_kind_of(control, [](auto* kind) -> Transfer* {
            return new std::remove_pointer_t<decltype(kind)>;
        });
        Context& context = transfer.context;
        context.control = control, context.defers = defers_.load(std::memory_order_relaxed);
        context.wants_cause = !control.takes_end_of_record;
        context.settings.is_gfortran = true;
        context.settings.pads_exponents = control.pads_exponents;
        context.settings.shows_negative_zero = control.shows_negative_zero;
        context.settings.has_dec_extensions = control.has_dec_extensions;
        if (transfer.run([&] { claim(unit, transfer), transfer.take_text_of(control); }))
            transfer.begin();
        return transfer;
    }

    bool flush(int unit) override {
        return alone(unit, false,
                     [](KnownUnit& known) { return known.port.flush(known.connection.get()); });
    }

    bool backspace(int unit) override {
        return alone(unit, false, [&](KnownUnit& known) {
            return known.port.backspace(known.connection.get(), defers_);
        });
    }

    bool rewind(int unit) override {
        return alone(unit, false, [&](KnownUnit& known) { return known.port.rewind(defers_); });
    }

    bool is_connected(int unit) override {
        return alone(unit, false, [](KnownUnit& known) {
            return known.port.is_lent() && !known.port.is_revoked;
        });
    }

    int get_byte(int unit) override {
        return alone(unit, -1, [&](KnownUnit& known) {
            return known.port.get_byte(known.connection.get(), defers_);
        });
    }

    bool put_byte(int unit, char byte) override {
        return alone(unit, false, [&](KnownUnit& known) {
            return known.port.put_byte(known.connection.get(), byte, defers_);
        });
    }

    std::int64_t tell(int unit) override {
        return alone(unit, std::int64_t{-1},
                     [&](KnownUnit& known) { return known.port.tell(defers_); });
    }

    void set_deferring(bool defers) override { defers_ = defers; }
    void set_opener(PyObject* opener) override { opener_ = borrowed(opener); }

    bool hand_back() override {
        Reference failure;
        for (const auto& known : all_units()) {
            if (!Reference(guarded([&] { return hand_back(*known), object_of(true); }))) {
                const Reference error = take_error();
                if (!failure) failure = error;
            }
        }
        return !failure || (set_error(failure), false);
    }

    void release() override { delete this; }

private:
    using Known = std::shared_ptr<KnownUnit>;

    static constexpr int ADVISORY_UNIT = 9;

    // The thread that made the call mostly does all its I/O, so it has units that need no mutex.
    Shared<Known>* own_place(int unit) {
        if (PyThread_get_thread_ident() != thread_) return nullptr;
        auto& [number, known] = own_[static_cast<unsigned>(unit) % std::size(own_)];
        if (number != unit) number = unit, known = {};
        return &known;
    }

    NAGIO_INLINE Shared<Known> find(int unit) {
        Shared<Known>* place = own_place(unit);
        if (place && *place) return *place;
        Known known;
        if (const std::lock_guard<std::mutex> guard(mutex_); units_.count(unit))
            known = units_[unit];
        if (!known && !(known = find_in_table(unit))) return {};
        return place ? *place = Shared<Known>(known) : Shared<Known>(known);
    }

    // An earlier call may have left the unit on loan. The advisory unit is not gfortran's.
    NAGIO_RARE Known find_in_table(int unit) {
        const Gil gil;
        const Reference number = object_of(unit);
        PyObject* connection =
            PyDict_GetItem(attribute(table_.get(), NAME("by_unit")).get(), number.get());
        if (!connection && unit != ADVISORY_UNIT)
            connection =
                PyDict_GetItem(attribute(table_.get(), NAME("standard_units")).get(), number.get());
        const Known known =
            connection ? std::make_shared<KnownUnit>(borrowed(connection)) : nullptr;
        if (known) remember(unit, known);
        return known;
    }

    std::vector<Known> all_units() {
        const std::lock_guard<std::mutex> guard(mutex_);
        std::vector<Known> all;
        for (const auto& entry : units_) all.push_back(entry.second);
        return all;
    }

    static void hand_back(KnownUnit& known) {
        if (!known.has_deferred) return;
        Hold hold;
        hold.take(known.port.lock());
        known.has_deferred = !known.port.hand_back(known.connection.get());
    }

    // Finds the unit, and takes its lock.
    NAGIO_INLINE void claim(int unit, Transfer& transfer) {
        Context& context = transfer.context;
        KnownUnit* known =
            (transfer.keeps_unit = find(unit)) ? transfer.keeps_unit->get() : nullptr;
        if (known) transfer.hold.take(known->port.lock());
        const bool is_on_loan = known && known->port.lets_begin(context.control, context.defers);
        if (!is_on_loan) transfer.hold.let_go(), known = claim_slowly(unit, transfer);
        if (context.defers) known->has_deferred.store(true, std::memory_order_relaxed);
        context.unit = {known->connection.get(), &known->port, is_on_loan};
    }

    NAGIO_RARE KnownUnit* claim_slowly(int unit, Transfer& transfer) {
        Known known = transfer.keeps_unit ? *transfer.keeps_unit : nullptr;
        const Gil gil;
        const Control& control = transfer.context.control;
        Reference connection = call_hook(NAME("connection_for_gfortran"), table_, unit,
                                         control.form == Form::UNFORMATTED, opener_);
        if (!known || known->port_object.get() != attribute(connection.get(), NAME("port")).get()) {
            if (known) hand_back(*known);
            remember(unit, known = std::make_shared<KnownUnit>(std::move(connection)));
        }
        transfer.keeps_unit = Shared<Known>(known), transfer.hold.take(known->port.lock());
        known->port.describe(known->connection.get());
        call_hook(NAME("check_for_gfortran"), known->connection,
                  transfer.context.control_for_job(control.rec, control.pos), control.writes,
                  control.is_legacy, known->port.readers > 0);
        return known.get();
    }

    // What it replaces is freed only after the mutex, since that runs Python code.
    void remember(int unit, const Known& known) {
        if (Shared<Known>* place = own_place(unit)) *place = Shared<Known>(known);
        Known replaced;
        const std::lock_guard<std::mutex> guard(mutex_);
        replaced = std::exchange(units_[unit], known);
    }

    // Any failure is left to Python's statement, which will meet it again.
    template <class Result, class Step>
    Result alone(int unit, Result otherwise, const Step& step) noexcept {
        try {
            const Shared<Known> found = find(unit);
            if (!found) return otherwise;
            KnownUnit* known = found->get();
            Hold hold;
            hold.take(known->port.lock());
            if (defers_) known->has_deferred.store(true, std::memory_order_relaxed);
            return step(*known);
        } catch (const Raised& raised) {
            const Gil gil;
            if (PyErr_GivenExceptionMatches(raised.error, PyExc_KeyboardInterrupt))
                PyErr_SetInterrupt();
            Py_DECREF(raised.error);
        } catch (const std::bad_alloc&) {
        }
        return otherwise;
    }

    Reference table_, opener_;
    std::atomic<bool> defers_{false};
    std::mutex mutex_;
    std::unordered_map<int, Known> units_;
    const unsigned long thread_ = PyThread_get_thread_ident();
    std::pair<int, Shared<Known>> own_[16];
};

inline Caller* open_caller(PyObject* manager) {
    Caller* caller = nullptr;
    Reference(guarded([&] { return caller = new UnitCaller(manager), object_of(true); }));
    return caller;
}

}  // namespace editor
