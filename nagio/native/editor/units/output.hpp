// The records of one WRITE. A small statement is put together whole, and goes to the unit's port if
// that can take it. Anything else goes to a job's `RecordSink`, in large pieces.
#pragma once

#include <optional>

#include "context.hpp"

namespace editor {

class Output {
public:
    explicit Output(Context& context) : context_(context), unit_(context.unit) {}
    Output(const Output&) = delete;
    ~Output() { drop(sink_); }

    PyObject* source_if_any() const { return sink_.get(); }

    // A unit that is not on loan is checked at once, though its job begins only with the data.
    void start() {
        if (unit_.is_on_loan || !unit_.connection) return;
        const Gil gil;
        sink();
    }

    void abandon() noexcept {
        if (!sink_) return;
        const Gil gil;
        if (!Reference(guarded([&] { return call_method(sink_.get(), NAME("abandon")); })))
            PyErr_Clear();
    }

protected:
    // A statement with less than this is written only once all of it has been made.
    static constexpr Size HELD = 1 << 20;
    static constexpr Size PIECE = 96 << 10;  // small enough to stay in the cache

    // With the GIL.
    PyObject* sink() {
        const Control& control = context_.control;
        if (!sink_)
            sink_ = call_hook(NAME("sink_for"), unit_.connection,
                              context_.control_for_job(control.rec, control.pos));
        return sink_.get();
    }

    // A function in the item list may have used the unit since the statement began.
    NAGIO_INLINE bool write_alone(Size records, Size open) {
        Port& port = *unit_.port;
        if (sink_ || !port.admits(context_.control, context_.defers)) return false;
        if (!port.write(unit_.connection, context_.control, data_.view(), records, open))
            return false;
        return port.settle(), true;
    }

    void commit() {
        call_method(sink(), NAME("commit"));
        const Reference done = std::move(sink_);
        call_method(done.get(), NAME("offer_loan"));
    }

    Context& context_;
    Unit& unit_;
    Reference sink_;
    Buffer data_;
    Size most_ = HELD;
};

// Formatted records. Columns count from the start of this statement's part of the record.
class TextOutput : public Output {
public:
    Size column = 0;
    int holds_record = 0;  // while above 0, the record in hand may yet be written over

    // Whether a CLOSE is to end the record. By default it does if the last has no line end.
    std::optional<bool> is_open;

    using Output::Output;

    // A non-advancing WRITE that has moved back leaves the next one to write over its last columns.
    void leave_tail() {
        if (column < length_ && !surplus_ && !context_.control.rec)
            tail_ = text().substr(text().size() - unsigned_size(length_ - column));
    }

    NAGIO_INLINE void start() {
        Output::start();
        if (unit_.port && !unit_.port->tail.empty()) take_tail();
    }

    // Where a field is to be put together. `place` then puts it at the column.
    NAGIO_INLINE Buffer& field() {
        if (column < length_) return aside_.resize(0), aside_;
        data_.fill(' ', column - length_), length_ = column;
        return field_start_ = data_.size(), data_;
    }

    // `surplus` is how many more bytes than columns the field has.
    NAGIO_INLINE void place(Size surplus = 0) {
        if (column < length_) return write_over(surplus);
        length_ = column += data_.size() - field_start_ - surplus, surplus_ += surplus;
        if (data_.size() > most_) spill();
    }

    NAGIO_INLINE void put(std::string_view text, Size columns) {
        field().add(text), place(size_of(text) - columns);
    }

    // With `stays`, the next record goes on in the same line.
    NAGIO_INLINE void end_record(bool stays = false) {
        if (!stays) keeps_apart() ? end_slot() : data_.add('\n');
        start_ = data_.size(), column = length_ = spilt_columns_ = surplus_ = 0;
        if (data_.size() > most_) spill();
    }

    std::string_view text() const { return data_.view(); }

    NAGIO_INLINE void end() {
        if (!unit_.connection) return;
        if (!(context_.control.rec ? write_slots_alone() : write_lines_alone())) {
            const Gil gil;
            pass_on(data_.size()), commit();
        }
        if (!tail_.empty()) unit_.port->tail = std::move(tail_);
    }

private:
    NAGIO_RARE void take_tail() {
        const Gil gil;
        const std::string tail = std::exchange(unit_.port->tail, {});
        if (context_.settings.is_gfortran &&
            is_true(call_hook(NAME("step_back_over"), unit_.connection, bytes_of(tail))))
            put(tail, size_of(tail)), column = 0;
    }

    // Whether the sink is to be given each record by itself.
    bool keeps_apart() const {
        return context_.control.rec || context_.layout().ends_records_otherwise;
    }

    static Size count_lines(std::string_view text) {
        Size count = 0;
        for (std::size_t at = 0; (at = text.find('\n', at)) != text.npos; ++at) ++count;
        return count;
    }

    bool may_go_alone() const {
        return unit_.is_on_loan && !sink_ && (!unit_.port->channel.only_ascii || is_ascii(text()));
    }

    NAGIO_INLINE bool write_lines_alone() {
        const std::int64_t recl = context_.layout().recl;
        if (!may_go_alone()) return false;
        const Size lines = count_lines(text());
        const std::int64_t so_far = std::max<std::int64_t>(unit_.port->written_so_far, 0);
        if (recl >= 0 && so_far + data_.size() - lines > recl) return false;  // it may be too long
        const Size open = data_.size() - (lines ? static_cast<Size>(text().rfind('\n')) + 1 : 0);
        return write_alone(lines, is_open.value_or(open || !lines) ? open : -1);
    }

    // A direct record is padded at once, if that makes it as long as it should be.
    void end_slot() {
        const std::int64_t recl = context_.layout().recl;
        const Size size = data_.size() - slot_start_;
        if (!context_.control.rec || size > recl || recl > PIECE) are_padded_ = false;
        else data_.fill(' ', recl - size);
        slots_.push_back({std::exchange(slot_start_, data_.size()), size});
    }

    bool write_slots_alone() {
        if ((slots_.empty() && !has_spilt_slots_) || slot_start_ < data_.size())
            end_slot();  // which $ has left open
        return are_padded_ && may_go_alone() && write_alone(static_cast<Size>(slots_.size()), -1);
    }

    NAGIO_RARE void write_over(Size surplus) {
        const Size columns = aside_.size() - surplus, covered = std::min(columns, length_ - column);
        const std::string_view record = text().substr(unsigned_size(start_));
        Size offset = column - spilt_columns_, size = covered;
        if (surplus_) {
            offset = size_of(cut_characters(record, offset));
            size = size_of(cut_characters(record.substr(unsigned_size(offset)), covered));
        }
        data_.replace(start_ + offset, size, aside_.view());
        column += columns, length_ = std::max(length_, column),
                           surplus_ += surplus - (size - covered);
    }

    NAGIO_RARE void spill() {
        const Size count = keeps_apart() ? slot_start_ : holds_record ? start_ : data_.size();
        if (unit_.connection && count) {
            const Gil gil;
            pass_on(count);
            if (count > start_) spilt_columns_ = length_, surplus_ = 0;
            data_.replace(0, count, {}), start_ = std::max<Size>(start_ - count, 0),
                                         slot_start_ = 0;
        }
        most_ = std::max(PIECE, 2 * data_.size());
    }

    void pass_on(Size count) {
        const std::string_view part = text().substr(0, unsigned_size(count));
        if (!keeps_apart()) {
            call_method(sink(), NAME("put_lines"), bytes_of(part), count_lines(part),
                        is_open ? object_of(*is_open) : Reference());
            return;
        }
        const Size start = context_.control.rec ? count : slot_start_;  // of an unfinished record
        const std::vector<Slot> slots = std::exchange(slots_, {});
        has_spilt_slots_ = true;
        if (std::exchange(are_padded_, true) && context_.control.rec && is_ascii(part)) {
            call_method(sink(), NAME("put_padded"), bytes_of(part),
                        static_cast<Size>(slots.size()));
            return;
        }
        const Reference records = checked(PyList_New(0));
        for (const Slot& slot : slots) {
            const Reference record = bytes_of({part.data() + slot.start, unsigned_size(slot.size)});
            if (PyList_Append(records.get(), record.get()) < 0) throw_error();
        }
        call_method(sink(), NAME("put_records"), records);
        if (start < count)
            call_method(sink(), NAME("put_lines"), bytes_of(part.substr(unsigned_size(start))), 0);
    }

    struct Slot {
        Size start, size;  // without the padding
    };

    Buffer aside_;
    std::string tail_;
    std::vector<Slot> slots_;  // the finished records, if they are kept apart
    bool are_padded_ = true, has_spilt_slots_ = false;
    Size start_ = 0;  // where in `data_` the record in hand starts
    Size length_ = 0, spilt_columns_ = 0, surplus_ = 0;  // of that record
    Size field_start_ = 0, slot_start_ = 0;
};

// One unformatted record, or bytes for a stream.
class ByteOutput : public Output {
public:
    explicit ByteOutput(Context& context)
        : Output(context),
          marker_(context.layout().access == Access::SEQUENTIAL ? context.layout().marker : 0) {
        data_.fill(0, marker_);
    }

    // Room for bytes that the caller then puts there.
    NAGIO_INLINE char* add(Size count) {
        if (data_.size() > most_) spill();
        char* place = data_.room(count);
        return data_.grow(count), place;
    }

    NAGIO_INLINE void put(const char* address, Size count) {
        if (count < PIECE) return copy_bytes(add(count), address, count);
        const Gil gil;
        spill();
        const Reference memory =
            checked(PyMemoryView_FromMemory(const_cast<char*>(address), count, PyBUF_READ));
        call_hook(NAME("use_memory"), attribute(sink(), NAME("put")), memory);
    }

    NAGIO_INLINE void end() {
        const Size size = data_.size() - marker_;
        if (unit_.is_on_loan && !has_started_ && frame(size) && write_alone(1, -1)) return;
        const Gil gil;
        data_.resize(marker_ + size), context_.length = size;
        spill(), commit();
    }

private:
    NAGIO_INLINE bool frame(Size size) {
        const Layout& layout = context_.layout();
        if ((layout.recl >= 0 && size > layout.recl) ||
            (layout.longest_subrecord > 0 && size > layout.longest_subrecord))
            return false;
        if (context_.control.rec)
            return layout.recl <= HELD && (data_.fill(0, layout.recl - size), true);
        if (!marker_) return true;
        layout.store_marker(data_.room(marker_), size), data_.grow(marker_);
        return layout.store_marker(data_.data(), size), true;
    }

    NAGIO_RARE void spill() {
        const Gil gil;
        if (!std::exchange(has_started_, true))
            call_method(sink(), NAME("start"), count_or_none(context_.length));
        call_method(sink(), NAME("put"), bytes_of(data_.view().substr(unsigned_size(marker_))));
        data_.resize(marker_), most_ = 4 * PIECE;
    }

    Size marker_;  // the room for it at the start of `data_`
    bool has_started_ = false;
};

}  // namespace editor
