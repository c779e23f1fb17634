// Where compiled statements keep a unit's position, while its connection has lent it.
//
// The port takes whole, plain records. Each function that may meet another says so with false, and
// leaves the position as it was. The statement then begins a job, which recalls the loan.
#pragma once

#include <array>

#include "channel.hpp"
#include "layout.hpp"
#include "lock.hpp"

namespace editor {

class Port {
public:
    Layout layout;
    Channel channel;
    std::atomic<bool> is_revoked{false};
    int readers = 0;  // READs that are under way. While there is one, the window must stay.
    std::int64_t passed = -1, read_so_far = -1, written_so_far = -1;  // as in Bookmark; -1 is None

    std::string tail;  // see TextOutput::leave_tail

    explicit Port(PyObject* lock) : lock_(borrowed(lock)) {}

    Lock& lock() const { return Boxed<Lock>::of(lock_.get()); }
    bool is_lent() const { return is_lent_; }

    void describe(PyObject* connection) {
        Reference specifiers = attribute(connection, NAME("specifiers"));
        if (specifiers.get() != specifiers_.get())
            layout = Layout(specifiers.get()), specifiers_ = std::move(specifiers);
    }

    // The loan, as the connection sees it

    void lend(PyObject* terms) {
        if (readers) return;
        const auto get = [&](PyObject* name) { return attribute(terms, name); };
        channel.open(terms);
        is_unformatted_ = is_true(get(NAME("is_unformatted")));
        passed = number_of(get(NAME("passed")));
        read_so_far = number_of(get(NAME("read_so_far")));
        written_so_far = number_of(get(NAME("written_so_far")));
        next_record_ = number_of(get(NAME("next_record")));
        has_gaps_ = is_true(get(NAME("has_gaps")));
        follows_ = get(NAME("follows"));
        last_job_ = nullptr, has_read_ = false, stepped_back_ = rest_size_ = -1;
        is_revoked = false, is_lent_ = true;
    }

    // A LoanReport's fields, or None if nothing has changed.
    Reference report(PyObject* connection) {
        if (!is_lent_ || !last_job_) return borrowed(Py_None);
        channel.deliver(connection);
        channel.is_deferred = false, rest_size_ = -1;
        channel.settle();
        const Reference writes = checked(PyList_New(0));
        for (const auto& [first, count, old_size] : direct_writes_) {
            if (PyList_Append(writes.get(), tuple_of(first, count, old_size).get()) < 0)
                throw_error();
        }
        const Window& window = channel.window;
        return tuple_of(last_job_, has_read_,
                        stepped_back_ < 0 ? Reference() : object_of(stepped_back_ > 0),
                        count_or_none(channel.mark()),
                        count_or_none(channel.can_seek() ? channel.position() : -1),
                        !channel.is_shared() || channel.is_astray(), bytes_of(window.data.view()),
                        window.index, count_or_none(passed), count_or_none(read_so_far),
                        count_or_none(written_so_far), next_record_, writes);
    }

    void clear() {
        is_lent_ = false;
        channel.close(readers > 0), direct_writes_.clear(), follows_ = Reference();
    }

    int traverse(visitproc visit, void* arg) const {
        Py_VISIT(follows_.get());
        return channel.traverse(visit, arg);
    }

    // The loan, as a statement sees it

    // Whether the statement may go on alone. If so, it ends with `settle`.
    NAGIO_INLINE bool admits(const Control& control, bool defers) {
        return suits(control) && is_usable(defers);
    }

    // A WRITE looks at the stream only once it has its data.
    NAGIO_INLINE bool lets_begin(const Control& control, bool defers) {
        return control.writes ? suits(control) && is_current() && !readers
                              : admits(control, defers);
    }

    NAGIO_INLINE bool suits(const Control& control) const {
        return is_lent_ && (control.form == Form::UNFORMATTED) == is_unformatted_ &&
               (control.rec > 0) == (layout.access == Access::DIRECT) &&
               (!control.pos || (layout.access == Access::STREAM && channel.can_seek())) &&
               (control.writes ? channel.can_write() : channel.can_read());
    }

    NAGIO_INLINE void settle() {
        channel.settle(read_so_far >= 0 ? std::max<Size>(rest_size_, 0) : 0), forget_lost_rest();
    }

    // Ends a deferral. False if that must wait for a READ that is under way.
    bool hand_back(PyObject* connection) {
        if (!is_lent_ || !channel.is_deferred) return true;
        channel.deliver(connection);
        if (readers) return false;
        channel.is_deferred = false, rest_size_ = -1;
        return channel.settle(), true;
    }

    // False if `rec` or `pos` is beyond any file.
    NAGIO_INLINE bool start_reading(const Control& control) {
        last_job_ = "read", has_read_ = true;
        return go_to(control);
    }

    // Shows the line, or the rest of it, that is at the position.
    NAGIO_INLINE bool look_at_line(PyObject* connection, Line& line, Size limit) {
        if (rest_size_ >= 0) return line = rest_, line.text = channel.window.here(), true;
        for (Size scanned = 0;;) {
            const auto found =
                channel.window.find_line(rest_, rest_size_, channel.only_ascii, scanned);
            if (found == Window::Found::LINE) return line = rest_, true;
            rest_size_ = -1, scanned = channel.window.left();
            if (found == Window::Found::ODD || scanned > limit ||
                !channel.extend(connection, scanned, true))
                return false;
        }
    }

    NAGIO_INLINE void pass_line() { channel.window.index += rest_size_, pass_records(1); }

    void stop_in_line(Size count) {
        channel.window.index += count, rest_.length -= count, rest_size_ -= count;
        read_so_far = std::max<std::int64_t>(read_so_far, 0) + count;
    }

    // Shows the direct record at the position. One of zeros may never have been written.
    NAGIO_INLINE bool look_at_slot(PyObject* connection, std::string_view& slot, bool takes_gaps) {
        if (layout.recl > LONGEST_RECORD || !channel.want(connection, layout.recl)) return false;
        slot = {channel.window.here(), unsigned_size(layout.recl)};
        const bool may_be_gap = !takes_gaps && (has_gaps_ || !is_unformatted_);
        return !may_be_gap || slot.find_first_not_of('\0') != slot.npos;
    }

    void pass_slot() {
        channel.window.index += layout.recl;
        next_record_ = channel.position() / layout.recl + 1;
    }

    // Shows the data of the unformatted sequential record at the position.
    NAGIO_INLINE bool look_at_record(PyObject* connection, std::string_view& data) {
        const Size marker = layout.marker;
        if (!channel.want(connection, marker)) return false;
        const std::int64_t length = layout.load_marker(channel.window.here());
        if (length < 0 || length > LONGEST_RECORD || !channel.want(connection, length + 2 * marker))
            return false;
        data = {channel.window.here() + marker, unsigned_size(length)};
        return layout.load_marker(data.data() + length) == length;
    }

    NAGIO_INLINE void pass_record(Size length) {
        channel.window.index += length + 2 * layout.marker, pass_records(1);
    }

    // Writes a statement's whole records, as the file holds them. The last `open` bytes are those
    // of a record that is left open, if that is not negative.
    NAGIO_INLINE bool write(PyObject* connection, const Control& control, std::string_view data,
                            Size records, Size open) {
        const std::int64_t old_size = channel.size;
        if (channel.can_seek()) {
            const std::int64_t offset = offset_of(control);
            const bool ends_file = !is_unformatted_ && !control.rec && control.advances;
            const bool fits =
                ends_file ? offset == old_size : offset >= 0 && offset - old_size <= LONGEST_GAP;
            if (!fits || direct_writes_.size() >= MOST_DIRECT_WRITES) return false;
            go_to(control);
        }
        last_job_ = "write", stepped_back_ = 0;
        const std::int64_t before = std::exchange(passed, -1);  // which is unknown after a Ctrl-C
        channel.put(connection, data);
        if (control.rec) return note_direct_write(control.rec, records, old_size, data), true;
        const std::int64_t so_far = records ? 0 : std::max<std::int64_t>(written_so_far, 0);
        passed = before, pass_records(records);
        written_so_far = open < 0 ? -1 : so_far + open;
        return true;
    }

    // The other statements

    bool flush(PyObject* connection) {
        if (!is_lent_ || is_revoked || channel.has_failed) return false;
        return channel.deliver(connection), true;
    }

    std::int64_t tell(bool defers) {
        return is_lent_ && channel.can_seek() && is_usable(defers) ? channel.position() : -1;
    }

    // The window is dropped, so that what others have written since is seen.
    bool rewind(bool defers) {
        if (layout.access == Access::DIRECT || written_so_far >= 0 || !channel.can_read() ||
            tell(defers) < 0)
            return false;
        channel.go_to(0), channel.window.clear(), pass_records(0);
        last_job_ = "move", passed = 0, stepped_back_ = 1;
        return settle(), true;
    }

    // These two know nothing of records.
    int get_byte(PyObject* connection, bool defers) {
        if (!is_lent_ || !channel.can_read() || !is_usable(defers)) return -1;
        last_job_ = "read", has_read_ = true;
        const bool is_there =
            channel.want(connection, 1) && !(channel.only_ascii && *channel.window.here() & 0x80);
        const int byte = is_there ? channel.window.data.data()[channel.window.index++] & 0xFF : -1;
        if (is_there) pass_records(0), passed = -1;
        return settle(), byte;
    }

    bool put_byte(PyObject* connection, char byte, bool defers) {
        if (!is_lent_ || !channel.can_write() || byte & 0x80 || !is_usable(defers)) return false;
        last_job_ = "write", stepped_back_ = 0, passed = -1;
        return channel.put(connection, {&byte, 1}), pass_records(0), settle(), true;
    }

    bool backspace(PyObject* connection, bool defers) {
        const bool has_records = layout.access == Access::SEQUENTIAL ||
                                 (layout.access == Access::STREAM && !is_unformatted_);
        if (!has_records || read_so_far >= 0 || written_so_far >= 0 || !channel.can_read() ||
            tell(defers) < 0)
            return false;
        last_job_ = "move";
        Size size = channel.position() ? size_of_last_record() : 0;
        if (size < 0 && channel.look_back(connection)) size = size_of_last_record();
        if (size >= 0) {
            channel.window.index -= size, rest_size_ = -1, stepped_back_ = 1;
            passed = passed > 0 ? passed - (size > 0) : channel.position() ? -1 : 0;
        }
        return settle(), size >= 0;
    }

private:
    static constexpr std::int64_t LONGEST_RECORD = 1 << 18, LONGEST_GAP = 1 << 26;
    static constexpr std::size_t MOST_DIRECT_WRITES = 1 << 14;

    NAGIO_INLINE bool is_usable(bool defers) {
        if (!is_current() || readers || !channel.is_undisturbed()) return false;
        if (channel.is_deferred && !defers) return false;  // a job will bring the stream up to date
        return channel.is_deferred = defers && channel.may_defer, true;
    }

    NAGIO_INLINE bool is_current() const {
        if (is_revoked.load(std::memory_order_relaxed) || channel.has_failed) return false;
        return follows_.get() == Py_None || channel.is_deferred || is_followed();
    }

    // Whether sys.stdout, or its like, is still the stream that the unit has.
    bool is_followed() const {
        const Gil gil;
        Reference holder;
        const char* name = utf8_of(PyTuple_GET_ITEM(follows_.get(), 0), holder).data();
        return PySys_GetObject(name) == PyTuple_GET_ITEM(follows_.get(), 1);
    }

    void forget_lost_rest() {
        if (rest_size_ > channel.window.left()) rest_size_ = -1;
    }

    // Negative if it is beyond any file.
    NAGIO_INLINE std::int64_t offset_of(const Control& control) const {
        constexpr std::int64_t FAR = std::int64_t{1} << 60, USUAL = std::int64_t{1} << 30;
        if (!control.rec)
            return control.pos > FAR ? -1 : control.pos ? control.pos - 1 : channel.position();
        const bool is_near =
            (control.rec < USUAL && layout.recl < USUAL) || control.rec < FAR / layout.recl;
        return is_near ? (control.rec - 1) * layout.recl : -1;
    }

    NAGIO_INLINE bool go_to(const Control& control) {
        if (!control.rec && !control.pos) return true;
        const std::int64_t offset = offset_of(control);
        if (offset < 0) return false;
        channel.go_to(offset), pass_records(0);
        if (control.pos) passed = offset ? -1 : 0, stepped_back_ = 1;
        return true;
    }

    NAGIO_INLINE void pass_records(Size count) {
        read_so_far = written_so_far = rest_size_ = -1;
        if (passed >= 0) passed += count;
    }

    // The bookmark needs to know only of those that make a gap, or put zeros into one.
    void note_direct_write(std::int64_t first, std::int64_t count, std::int64_t old_size,
                           std::string_view data) {
        const bool makes_gap = (first - 1) * layout.recl > old_size;
        has_gaps_ |= makes_gap;
        if (makes_gap || (has_gaps_ && data.find_first_not_of('\0') == data.npos))
            direct_writes_.push_back({first, count, old_size});
        next_record_ = first + count, rest_size_ = -1;
    }

    // With its line end or markers. It is negative unless the window has all of a plain record.
    Size size_of_last_record() const {
        const std::string_view before =
            channel.window.data.view().substr(0, unsigned_size(channel.window.index));
        const Size size = size_of(before), marker = layout.marker;
        if (is_unformatted_) {
            const std::int64_t length =
                size < 2 * marker ? -1 : layout.load_marker(before.data() + size - marker);
            const bool is_whole =
                length >= 0 && length <= size - 2 * marker &&
                layout.load_marker(before.data() + size - 2 * marker - length) == length;
            return is_whole ? length + 2 * marker : -1;
        }
        if (!size || before.back() != '\n') return -1;
        Size start = size - 1 - (size > 1 && before[before.size() - 2] == '\r');
        for (; start > 0 && before[unsigned_size(start - 1)] != '\n'; --start) {
            if (before[unsigned_size(start - 1)] == '\r') return -1;
        }
        return start || channel.position() == size ? size - start : -1;
    }

    Reference lock_, specifiers_, follows_;
    bool is_lent_ = false, is_unformatted_ = false, has_gaps_ = false, has_read_ = false;
    const char* last_job_ = nullptr;  // null until a statement has used the loan
    Size stepped_back_ = -1;          // -1 for no change
    std::int64_t next_record_ = 1;
    std::vector<std::array<std::int64_t, 3>> direct_writes_;
    Line rest_;            // the line at the position, if `rest_size_` is not negative
    Size rest_size_ = -1;  // with its line end
};

// One statement's unit.
struct Unit {
    PyObject* connection = nullptr;  // null for an internal file
    Port* port = nullptr;
    bool is_on_loan = false;  // whether the statement began without a job

    bool goes_alone() const { return is_on_loan && port->is_lent(); }
};

}  // namespace editor
