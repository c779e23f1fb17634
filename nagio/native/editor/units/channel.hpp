// The stream of a unit whose position is lent, as bytes at offsets. connections/loans.py says which
// calls reach it. All that is read or written here goes through those calls.
#pragma once

#include "../support/objects.hpp"
#include "window.hpp"

namespace editor {

class Channel {
public:
    static constexpr Size BLOCK = 1 << 16;

    Window window;
    std::int64_t size = -1;  // of a file with direct or stream access, with what is gathered
    bool only_ascii = false, may_defer = false;
    // While a caller defers, nobody else looks at the stream, which need not stand at the position.
    bool is_deferred = false;
    bool has_failed = false;  // so that only Python can go on with it

    void open(PyObject* terms) {
        const Reference calls = attribute(terms, NAME("calls"));
        Size index = 0;
        for (Reference& function : calls_) {
            function = element(calls, index++);
            if (function.get() == Py_None) function = Reference();
        }
        holds_text_ = is_true(element(calls, index++));
        only_ascii = is_true(element(calls, index++));
        may_defer = is_true(element(calls, index++));
        mark_ = number_of(attribute(terms, NAME("mark")));
        size = stream_size_ = number_of(attribute(terms, NAME("size")));
        window.clear();
        window.data.add(content_of(attribute(terms, NAME("data")).get()));
        window.index = number_of(attribute(terms, NAME("data_index")));
        base_ = number_of(attribute(terms, NAME("offset"))) - window.index;
        stream_at_ = calls_[MARK] ? position() : UNKNOWN;
        step_ = SMALL_STEP, is_deferred = has_failed = false;
    }

    // A statement that is under way may still be looking at the window.
    void close(bool keeps_window) {
        for (Reference& function : calls_) function = Reference();
        gathered_.shrink();
        if (!keeps_window) window.data.shrink(), window.index = 0;
    }

    int traverse(visitproc visit, void* arg) const {
        for (const Reference& function : calls_) Py_VISIT(function.get());
        return 0;
    }

    bool can_read() const { return bool(calls_[READ]); }
    bool can_write() const { return bool(calls_[WRITE]); }
    bool can_seek() const { return bool(calls_[SEEK]); }
    bool is_shared() const { return bool(calls_[MARK]); }
    bool is_astray() const { return stream_at_ != position(); }
    std::int64_t position() const { return base_ + window.index; }
    std::int64_t mark() const { return is_shared() ? mark_ : -1; }

    // Whether the stream is as the last statement left it.
    bool is_undisturbed() {
        if (!is_shared() || is_deferred) return true;
        const Gil gil;
        const Reference mark = attempt(MARK);
        return mark && PyLong_Check(mark.get()) && number_of(mark) == mark_;
    }

    NAGIO_INLINE void go_to(std::int64_t offset) {
        if (offset >= base_ && offset - base_ <= window.data.size()) {
            window.index = static_cast<Size>(offset - base_);
        } else {
            window.clear(), base_ = offset, step_ = SMALL_STEP;
        }
    }

    // Whether so many bytes are in the window from its index on, once more have been read.
    NAGIO_INLINE bool want(PyObject* connection, Size count) {
        while (window.left() < count) {
            if (!extend(connection, count - window.left(), false)) return false;
        }
        return true;
    }

    // Adds to the window: `count` bytes, or the rest of a line, and more where that pays. False
    // means the end of the file, or anything else that Python must meet and name.
    NAGIO_RARE bool extend(PyObject* connection, Size count, bool is_for_line) {
        const Gil gil;
        deliver(connection);
        if (calls_[PEEK]) return peek();
        const Size dropped = std::max<Size>(0, window.index - HISTORY);
        window.data.replace(0, dropped, {}), window.index -= dropped, base_ += dropped;
        const std::int64_t end = base_ + window.data.size();
        // A forked child shares the offset of a file of our own, and may have moved it.
        if ((stream_at_ != end || !is_shared()) && !seek(end)) return false;
        const bool is_exact = is_shared() && !is_deferred && ++reads_ <= EXACT_READS;
        const Size amount =
            is_exact && !is_for_line ? count : std::max(count, is_exact ? BLOCK : step_);
        step_ = std::min(8 * step_, BLOCK), stream_at_ = UNKNOWN;
        const Reference data = attempt(is_exact && is_for_line ? READ_LINE : READ, amount);
        return data && take_in(data.get(), end);
    }

    // Makes the window end at the position, and start well before it.
    bool look_back(PyObject* connection) {
        const std::int64_t here = position();
        window.clear(), base_ = std::max<std::int64_t>(0, here - HISTORY);
        const bool is_there = want(connection, static_cast<Size>(here - base_));
        return go_to(here), is_there;
    }

    // After a statement: brings a stream that others can see to the position. The window keeps
    // `kept` bytes from there on, which are the rest of a record that is being read.
    NAGIO_INLINE void settle(Size kept = 0) {
        if (is_shared() && !is_deferred) settle_shared(kept);
    }

    // Writes at the position, or at the file's end if the stream has no offsets. If that fails,
    // nothing of `data` is left in the file or here.
    NAGIO_INLINE void put(PyObject* connection, std::string_view data) {
        const Size count = size_of(data);
        const bool follows = !can_seek() || gathered_at_ + gathered_.size() == position();
        if (gathered_.size() && (!is_deferred || !follows || gathered_.size() + count > BLOCK))
            deliver(connection);
        if (is_deferred && count <= BLOCK) {
            if (!gathered_.size()) gathered_at_ = position();
            gathered_.add(data);
        } else {
            write(connection, data, position());
        }
        if (!can_seek()) return;
        const std::int64_t end = position() + count;
        if (count <= window.left())
            copy_bytes(window.data.data() + window.index, data.data(), count);
        else window.clear(), base_ = end;
        go_to(end), size = std::max(size, end);
    }

    // Writes what has been gathered. If that fails, it is kept for the next try.
    void deliver(PyObject* connection) {
        if (!gathered_.size()) return;
        write(connection, gathered_.view(), gathered_at_);
        gathered_.resize(0);
    }

    bool has_gathered() const { return gathered_.size(); }

private:
    enum Call { MARK, SEEK, READ, READ_LINE, PEEK, WRITE, CALLS };  // in the order of StreamCalls

    static constexpr std::int64_t UNKNOWN = -1;
    static constexpr Size SMALL_STEP = 1 << 10, HISTORY = 1 << 12;
    static constexpr int EXACT_READS = 4;  // after so many in one statement, it pays to read ahead

    // Null if the call has failed: Python will meet the fault again, and name it.
    template <class... Arguments>
    Reference attempt(Call which, const Arguments&... arguments) {
        Reference result(try_call(calls_[which].get(), arguments...));
        if (result) return result;
        has_failed = true;
        if (!PyErr_ExceptionMatches(PyExc_Exception)) throw_error();
        return PyErr_Clear(), result;
    }

    bool seek(std::int64_t offset) {
        stream_at_ = UNKNOWN;
        return attempt(SEEK, offset) && (stream_at_ = offset, true);
    }

    // A text stream's offsets count characters, so only the ASCII at the start of its text is
    // taken.
    bool take_in(PyObject* data, std::int64_t offset) {
        Size count = 0;
        if (PyBytes_Check(data)) {
            window.data.add(content_of(data)), count = Py_SIZE(data), stream_at_ = offset + count;
        } else if (PyUnicode_Check(data)) {
            const Size length = PyUnicode_GET_LENGTH(data);
            if (PyUnicode_IS_ASCII(data))
                window.data.add(static_cast<char*>(PyUnicode_DATA(data)), count = length);
            for (; count < length && PyUnicode_READ_CHAR(data, count) < 0x80; ++count)
                window.data.add(static_cast<char>(PyUnicode_READ_CHAR(data, count)));
            stream_at_ = offset + length;
        }
        return count > 0;
    }

    // A pipe only shows its bytes, and gives them up once they have been used.
    bool peek() {
        if (window.left()) return false;
        settle_shared(0);
        const Reference data = has_failed ? Reference() : attempt(PEEK, 1);
        return data && take_in(data.get(), 0);
    }

    NAGIO_RARE void settle_shared(Size kept) {
        const Gil gil;
        reads_ = 0;
        if (calls_[PEEK]) {
            const Size used = window.index;
            window.clear();
            if (used) attempt(READ, used);
        } else if (can_seek()) {
            if (is_astray()) seek(position());
            mark_ = position();
            if (kept) return window.data.resize(window.index + kept);
            window.clear(), base_ = mark_;
        }
    }

    NAGIO_RARE void write(PyObject* connection, std::string_view data, std::int64_t offset) {
        const Gil gil;
        Size done = 0;
        const auto fail = [&] {
            has_failed = true;
            if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception)) throw_error();
            const Reference cause = PyErr_Occurred() ? take_error() : Reference();
            const std::int64_t added = !can_seek() ? done : done ? offset + done - stream_size_ : 0;
            throw_error(call_method(connection, NAME("undo_write"), cause,
                                    std::max<std::int64_t>(added, 0)));
        };
        const bool is_there = !can_seek() || stream_at_ == offset;
        stream_at_ = UNKNOWN;
        if (!is_there && !Reference(try_call(calls_[SEEK].get(), offset))) fail();
        while (done < size_of(data)) {
            const std::string_view rest = data.substr(unsigned_size(done));
            const Reference count(
                try_call(calls_[WRITE].get(), holds_text_ ? object_of(rest) : bytes_of(rest)));
            if (!count || number_of(count) <= 0) fail();
            done += holds_text_ ? size_of(rest) : number_of(count);
        }
        if (can_seek())
            stream_at_ = offset + done, stream_size_ = std::max(stream_size_, stream_at_);
        if (const Reference mark = is_shared() ? attempt(MARK) : Reference())
            mark_ = number_of(mark);
    }

    Reference calls_[CALLS];
    bool holds_text_ = false;
    std::int64_t base_ = 0;  // the offset of the window's start
    std::int64_t stream_at_ = UNKNOWN, stream_size_ = -1, mark_ = 0;
    Size step_ = SMALL_STEP;
    int reads_ = 0;
    Buffer gathered_;
    std::int64_t gathered_at_ = 0;
};

}  // namespace editor
