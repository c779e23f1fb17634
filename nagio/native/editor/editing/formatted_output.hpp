// Formatted WRITE: values in the columns that a format names. editing/formatted_output.py is its
// twin.
#pragma once

#include "../units/output.hpp"
#include "fields.hpp"

namespace editor {

class FormatWriter {
public:
    using Medium = TextOutput;

    Settings settings;

    FormatWriter(TextOutput& output, const Settings& given)
        : settings(given), output_(output), control_(given.program) {}

    void start() {
        origin_ = output_.column;
        holds_record_ = control_.moves_back();
        output_.holds_record += holds_record_;
    }

    NAGIO_INLINE void item(const Item& item) {
        if (item.count > 1 && item.type != Type::REAL && item.type != Type::COMPLEX)
            return array(item);
        for_each_part(item, [&](const Item& part, const char* address) { value(part, address); });
    }

    bool derived(DerivedRequest& request) {
        const Descriptor descriptor = control_.next(*this);
        if (++count_, descriptor.code != Code::DT)
            throw_unsuited(descriptor.code, Type::DERIVED, count_);
        control_.count(descriptor);
        return request = control_.request_of(descriptor), true;
    }

    NAGIO_INLINE void finish() {
        control_.pass_to_end(*this);
        output_.holds_record -= holds_record_;
        if (settings.is_child) return;
        if (settings.advances && !control_.stays) return output_.end_record();
        if (settings.is_gfortran) output_.leave_tail(), output_.is_open = !settings.advances;
        output_.put({}, 0);  // the next WRITE starts after any final X
    }

    // For the format

    void new_record() { output_.end_record(control_.stays), origin_ = 0; }
    void literal(std::string_view text) {
        output_.put(text, settings.is_gfortran ? size_of(text) : count_characters(text));
    }
    Size column() const { return output_.column - origin_; }
    void go_to(Size column) { output_.column = origin_ + column; }

private:
    // The values that one descriptor repeats for go side by side, as far as they are usual ones.
    void array(const Item& item) {
        const char* address = item.address;
        for (Size left = item.count; left;) {
            const Descriptor descriptor = control_.next(*this);
            const Size most = static_cast<Size>(
                std::min<std::int64_t>({left, control_.repeats_left(descriptor), 1024}));
            Size done = side_by_side(item, address, most, descriptor);
            if (done) control_.count(descriptor, done), count_ += done;
            else value(item, address), done = 1;
            left -= done, address += done * item.stride;
        }
    }

    NAGIO_INLINE Size side_by_side(const Item item, const char* address, Size most,
                                   const Descriptor& descriptor) {
        const Size width = descriptor.width;
        Size done = 0;
        Buffer& field = output_.field();
        if (item.type == Type::INTEGER) {
            if (descriptor.code == Code::I && width >= 0 && descriptor.digits < 0 &&
                !sign_of(false, settings))
                done = add_small_integers(field, item, address, most, width);
        } else if (item.type == Type::LOGICAL && descriptor.code == Code::L &&
                   width <= WIDEST_USUAL) {
            for (; done < most; ++done, address += item.stride)
                *justify(field, 1, width) = 'F' + ('T' - 'F') * load_logical(address, item.size);
        } else if (item.type == Type::CHARACTER && descriptor.code == Code::A &&
                   item.size <= 4 * WIDEST_USUAL && width <= WIDEST_USUAL) {
            char text[4 * WIDEST_USUAL];
            for (Size columns; done < most && (columns = put_ascii(text, item, address)) >= 0;
                 ++done, address += item.stride) {
                if (width > 0) columns = std::min(columns, width);
                field.room(5 * WIDEST_USUAL + 32);
                char* place = justify(field, columns, width);
                if (columns <= 16) std::memcpy(place, text, 16);
                else copy_bytes(place, text, columns);
            }
        }
        return output_.place(), done;
    }

    NAGIO_INLINE void value(const Item& item, const char* address) {
        Descriptor descriptor = control_.next(*this);
        ++count_, control_.count(descriptor);
        const Code code = descriptor.code;
        if (code <= Code::G && descriptor.digits < 0 &&
            (descriptor.width < 0 ||
             (code == Code::F && item.type != Type::LOGICAL && item.type != Type::CHARACTER)))
            descriptor = completed(descriptor, item);
        if (item.type == Type::REAL && code >= Code::F && code <= Code::G) {
            add_real(output_.field(), Real(address, item.kind), item.kind, descriptor,
                     control_.scale, settings);
            return output_.place();
        }
        other_value(item, address, descriptor);
    }

    void other_value(const Item& item, const char* address, const Descriptor& descriptor) {
        const Code code = descriptor.code;
        const Type type = item.type;
        const bool is_integer = type == Type::INTEGER || type == Type::UNSIGNED;
        if (is_integer && is_for_reals(code) && !settings.is_gfortran)
            return integer_as_real(item, address, descriptor);
        if (!suits(code, type, settings.is_gfortran)) throw_unsuited(descriptor, type, count_);
        if (code == Code::Q) return;  // a WRITE passes over its item
        if (code == Code::A || (code == Code::G && type == Type::CHARACTER))
            return characters(item, address, descriptor.width);
        Buffer& field = output_.field();
        if (shows_bits(code)) {
            add_bits(field, item, address, descriptor);
        } else if (code == Code::L || type == Type::LOGICAL) {
            *justify(field, 1, descriptor.width) = load_logical(address, item.size) ? 'T' : 'F';
        } else {
            const Size least = code == Code::G || descriptor.digits < 0 ? 1 : descriptor.digits;
            add_integer(field, item, address, descriptor.width, least, settings);
        }
        output_.place();
    }

    // Python code says 0 for 0.0, so an integer may go where a real is due.
    NAGIO_RARE void integer_as_real(const Item& item, const char* address,
                                    const Descriptor& descriptor) {
        bool is_negative;
        const double size = std::strtod(digits_of(item, address, is_negative).c_str(), nullptr);
        add_real(output_.field(), Real(is_negative ? -size : size), 8, descriptor, control_.scale,
                 settings);
        output_.place();
    }

    // Any other type gives its bytes, as Hollerith data does.
    void characters(const Item& item, const char* address, Size width) {
        const Size size = significant_bytes(item);
        Text text = item.type == Type::CHARACTER
                        ? text_of(item, address, settings.is_utf8, scratch_)
                        : Text{{address, unsigned_size(size)}, size};
        if (width > 0) text = text.cut(width);
        Buffer& field = output_.field();
        field.fill(' ', width - text.columns), field.add(text.bytes);
        output_.place(size_of(text.bytes) - text.columns);
    }

    static constexpr Size WIDEST_USUAL = 256;

    TextOutput& output_;
    FormatControl control_;
    Buffer scratch_;
    Size origin_ = 0;  // the left limit of T and TL
    Size count_ = 0;
    bool holds_record_ = false;
};

}  // namespace editor
