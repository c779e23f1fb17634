// The records of one READ. They come from the unit's port while that can give them, and from then
// on from a job's `RecordSource`, which takes every kind of stream and names every fault.
#pragma once

#include "context.hpp"

namespace editor {

class Input {
public:
    explicit Input(Context& context) : context_(context), unit_(context.unit) {
        if (unit_.port) ++unit_.port->readers;
        is_reading_ = unit_.port;
    }
    Input(const Input&) = delete;
    ~Input() { stop_reading(), drop(source_); }

    PyObject* source_if_any() const { return source_.get(); }

protected:
    void start() {
        rec_ = context_.control.rec, pos_ = context_.control.pos;
        if (unit_.is_on_loan && unit_.port->start_reading(context_.control)) {
            pos_ = 0;
        } else if (unit_.port) {
            const Gil gil;
            begin_job();
        }
    }

    bool goes_alone() const { return !source_ && unit_.goes_alone(); }
    Port& port() const { return *unit_.port; }

    // With the GIL, as is all that uses the source.
    void begin_job() {
        if (source_) return;
        if (!unit_.connection) {
            source_ = call_hook(NAME("InternalFile"), context_.internal_text);
            return;
        }
        source_ = call_hook(NAME("begin_read"), unit_.connection,
                            context_.control_for_job(rec_, pos_), context_.settings.is_gfortran);
    }

    void end_job() {
        stop_reading();
        if (unit_.connection) call_hook(NAME("end_read"), unit_.connection, true);
    }

    // A second failure must not hide the first.
    template <class Step>
    void abandon_job(const Step& first) noexcept {
        if (!source_ && !unit_.goes_alone()) return stop_reading();
        const Gil gil;
        const Reference nothing(guarded([&] {
            if (!source_) return port().settle(), borrowed(Py_None);
            first();
            return unit_.connection
                       ? call_hook(NAME("abandon_read"), unit_.connection, context_.was_interrupted)
                       : borrowed(Py_None);
        }));
        if (!nothing) PyErr_Clear();
        stop_reading();
    }

    void stop_reading() {
        if (std::exchange(is_reading_, false)) --port().readers;
    }

    Context& context_;
    Unit& unit_;
    Reference source_;
    std::int64_t rec_ = 0, pos_ = 0;  // where a job would have to go first

private:
    bool is_reading_;
};

// Formatted records.
class TextInput : public Input {
public:
    static constexpr char WHOLE = 0;

    Line line;
    Size at = 0;  // where in the line a parent statement and its child have left off

    Size size_of_children = 0;
    bool is_used_up = false;  // whether a child's list has taken the end of the line too

    explicit TextInput(Context& context) : Input(context) {}
    ~TextInput() { drop(held_); }

    using Input::start;

    // Goes to the next record. With a `separator`, a long one may come in pieces that end with that
    // or with a blank.
    NAGIO_INLINE void next(char separator = WHOLE) {
        if (is_peeking_) pass();
        at = 0, is_used_up = false;
        if (!goes_alone()) return next_from_job(separator);
        if (rec_) return next_slot();
        if (!port().look_at_line(unit_.connection, line, separator ? LONGEST_PIECE : LONGEST_LINE))
            return next_from_job(separator);
        if (context_.control.advances) return port().pass_line();
        port().stop_in_line(0), is_peeking_ = true;
    }

    // Passes over the record of a non-advancing READ, if it has one, and does not look at the next.
    void leave_record() {
        if (is_peeking_) pass();
        line = {};
    }

    // Passes over the pieces that remain of the record.
    void skip_rest() {
        if (!line.continues) return;
        const Gil gil;
        call_method(source(), NAME("skip_rest")), line.continues = false;
    }

    // Ends a non-advancing READ after so many bytes of its record.
    void stop_after(Size count) {
        is_peeking_ = false;
        if (goes_alone()) return port().stop_in_line(count);
        const Gil gil;
        call_method(source(), NAME("stop_after"), count);
    }

    // `size` is SIZE=.
    [[noreturn]] NAGIO_RARE void throw_end_of_record(Size size) {
        if (is_peeking_) pass();
        if (!context_.wants_cause) throw BareEndOfRecord{};
        const Gil gil;
        if (goes_alone() && !rec_ && port().passed >= 0)
            throw_error(call_hook(NAME("end_of_record"), unit_.connection, port().passed, size));
        throw_error(call_method(source(), NAME("end_of_record"), size));
    }

    // With the GIL: the job's source, which has been told of all that was read.
    PyObject* source() {
        begin_job();
        if (window_.index > reported_ || records_)
            call_method(source_.get(), NAME("passed"), window_.index - reported_, records_);
        reported_ = window_.index, records_ = 0;
        return source_.get();
    }

    NAGIO_INLINE void end() {
        if (is_peeking_) stop_after(at);
        skip_rest();
        if (goes_alone()) return stop_reading(), port().settle();
        if (!unit_.connection) return;
        const Gil gil;
        source(), end_job();
    }

    void abandon() noexcept {
        abandon_job([&] { source(); });
    }

private:
    static constexpr Size SHORTEST_STEP = 1 << 12, LONGEST_STEP = 1 << 18;
    static constexpr Size LONGEST_PIECE = 1 << 20, LONGEST_LINE = (1 << 25) - (1 << 17);

    void pass() {
        is_peeking_ = false;
        if (goes_alone()) return port().pass_line();
        const Gil gil;
        call_method(source(), NAME("read"));
    }

    void next_slot() {
        std::string_view slot;
        if (!port().look_at_slot(unit_.connection, slot, context_.settings.is_gfortran))
            return next_from_job(WHOLE);
        line = {slot.data(), size_of(slot), is_ascii(slot)};
        if (!line.is_ascii && port().channel.only_ascii) return next_from_job(WHOLE);
        port().pass_slot(), ++rec_;
    }

    // Plain lines are found in a copy of what the source has at hand, so that it need not be asked
    // for each.
    void next_from_job(char separator) {
        if (!unit_.connection && !source_ && !has_looked_) {
            window_.data.add(context_.internal_text), has_looked_ = true;
            if (!window_.left() || window_.data.end()[-1] != '\n') window_.data.add('\n');
        }
        if (take_from_window()) return;
        // Where lines are odd, little is gained by looking far.
        if (2 * window_.index < window_.data.size() && step_ > SHORTEST_STEP) step_ /= 8;
        const Gil gil;
        PyObject* from = source();
        window_.clear(), reported_ = 0;
        if (!context_.control.advances) return peek(from);
        if (std::exchange(has_read_, true) && !line.continues && unit_.connection) {
            look_ahead(from);
            if (take_from_window()) return void(step_ = std::min<Size>(8 * step_, LONGEST_STEP));
            window_.clear();
        }
        const char mark[] = {separator};
        held_ = separator ? call_method(from, NAME("read_piece"), bytes_of({mark, 1}))
                          : call_method(from, NAME("read"));
        Reference encoded;
        const std::string_view text = utf8_of(held_.get(), encoded);
        line = {text.data(), size_of(text), !encoded, is_true(attribute(from, NAME("continues"))),
                is_true(attribute(from, NAME("is_unended")))};
        if (encoded) held_ = std::move(encoded);
    }

    NAGIO_INLINE bool take_from_window() {
        Size size = context_.layout().recl;
        if (rec_) {
            if (window_.left() < size) return false;
            line = {window_.here(), size};
            if (!*line.text || !is_ascii(line.view()))
                return false;  // it may never have been written
        } else if (window_.find_line(line, size, only_ascii_) != Window::Found::LINE) {
            return false;
        }
        return window_.index += size, ++records_, true;
    }

    void look_ahead(PyObject* from) {
        only_ascii_ = is_true(attribute(from, NAME("has_code_page")));
        const Reference ahead = call_method(from, NAME("look_ahead"), step_);
        const std::string_view data = content_of(element(ahead, 0).get());
        window_.data.add(
            data.substr(unsigned_size(number_of(element(ahead, 1))), unsigned_size(step_)));
    }

    void peek(PyObject* from) {
        const Reference rest = call_method(from, NAME("peek"));
        held_ = element(rest, 0);
        const std::string_view text =
            content_of(held_.get()).substr(unsigned_size(number_of(element(rest, 1))));
        line = {text.data(), size_of(text), text.size() < 256 && is_ascii(text), false,
                is_true(attribute(from, NAME("is_unended")))};
        is_peeking_ = true;
    }

    Window window_;
    Reference held_;  // keeps the line of a job alive
    Size reported_ = 0, records_ = 0, step_ = SHORTEST_STEP;
    bool is_peeking_ = false, has_read_ = false, has_looked_ = false, only_ascii_ = false;
};

// One unformatted record, or the bytes of a stream.
class ByteInput : public Input {
public:
    explicit ByteInput(Context& context) : Input(context) {}
    ~ByteInput() { drop(held_); }

    NAGIO_INLINE void start() {
        Input::start();
        if (!goes_alone()) return;
        std::string_view data{port().channel.window.here(),
                              unsigned_size(port().channel.window.left())};
        const bool is_there =
            access() == Access::STREAM ||
            (rec_ ? port().look_at_slot(unit_.connection, data, context_.settings.is_gfortran)
                  : port().look_at_record(unit_.connection, data));
        if (is_there) return show(data);
        const Gil gil;
        begin_job();
    }

    NAGIO_INLINE void take(char* address, Size count) {
        if (count > end_ - next_ && !see_more(count)) return take_from_job(address, count);
        copy_bytes(address, next_, count), next_ += count;
    }

    // The next bytes, as far as they are at hand, and whether the record certainly has no more.
    std::string_view ahead(bool& is_all) {
        if (!goes_alone() && next_ == end_) see_more(1);
        return is_all = goes_alone() && access() != Access::STREAM, view_of(next_, end_);
    }

    // How many values to look at for their kind: those of a whole array, at its first part.
    Size values_to_check(const Item& item) {
        return context_.values_ahead < 0 ? item.count : std::exchange(context_.values_ahead, 0);
    }

    std::string rest() {
        if (goes_alone() && access() != Access::STREAM) return {std::exchange(next_, end_), end_};
        const Gil gil;
        return std::string(content_of(call_method(source(), NAME("rest")).get()));
    }

    // With the GIL: what is left of the record or the stream, in writable memory of its own.
    Reference remainder() {
        if (!goes_alone() || access() == Access::STREAM)
            return call_method(source(), NAME("remainder"));
        const char* first = std::exchange(next_, end_);
        return checked(PyByteArray_FromStringAndSize(first, end_ - first));
    }

    // With the GIL: the job's source, which stands at the next byte.
    PyObject* source() {
        begin_job();
        if (next_ != first_) call_method(source_.get(), NAME("passed"), next_ - first_, 0);
        show({});
        return source_.get();
    }

    NAGIO_INLINE void end() {
        if (!goes_alone()) {
            const Gil gil;
            return call_method(source(), NAME("end")), end_job();
        }
        if (access() == Access::STREAM) port().channel.window.index += next_ - first_;
        else if (rec_) port().pass_slot();
        else port().pass_record(end_ - first_);
        stop_reading(), port().settle();
    }

    void abandon() noexcept {
        abandon_job([&] { call_method(source_.get(), NAME("give_up")); });
    }

private:
    static constexpr Size LARGE = 1 << 15;  // more are read straight into their place

    Access access() const { return context_.layout().access; }
    void show(std::string_view data) { first_ = next_ = data.data(), end_ = next_ + data.size(); }

    NAGIO_RARE bool see_more(Size count) {
        const Size taken = next_ - first_;
        if (goes_alone() && access() == Access::STREAM && count < LARGE && taken < 8 * LARGE) {
            Channel& channel = port().channel;
            const bool is_there = channel.want(unit_.connection, taken + count);
            show({channel.window.here(), unsigned_size(channel.window.left())}), next_ += taken;
            if (is_there) return true;
        }
        if (count >= LARGE) return false;
        const Gil gil;
        held_ = element(call_method(source(), NAME("look_ahead"), 2 * LARGE), 0);
        show(content_of(held_.get()));
        return count <= end_ - next_;
    }

    NAGIO_RARE void take_from_job(char* address, Size count) {
        const Gil gil;
        const Reference memory = checked(PyMemoryView_FromMemory(address, count, PyBUF_WRITE));
        call_hook(NAME("use_memory"), attribute(source(), NAME("fill")), memory);
    }

    const char *first_ = nullptr, *next_ = nullptr, *end_ = nullptr;
    Reference held_;  // keeps those of a job alive
};

}  // namespace editor
