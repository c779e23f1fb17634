// A compiled format, and the walk through it. editing/format_control.py is its twin.
#pragma once

#include "../support/fault.hpp"
#include "../values/legacy_reals.hpp"

namespace editor {

// In the order of `_CODES` in editing/compiled.py. Those up to DT take an item.
// clang-format off
enum class Code : std::int64_t {
    I, B, O, Z, F, E, D, EN, ES, G, L, A, Q, DT,
    STRING, X, TL, T, P, S, SP, SS, BN, BZ, DC, DP, RU, RD, RZ, RN, RC, RP,
    DOLLAR, SLASH, COLON, OPEN, CLOSE, END
};
// clang-format on

inline const char* name_of(Code code) {
    constexpr const char* NAMES[] = {"I",  "B",  "O", "Z", "F", "E", "D",
                                     "EN", "ES", "G", "L", "A", "Q", "DT"};
    return NAMES[static_cast<int>(code)];
}

inline bool shows_bits(Code code) { return code >= Code::B && code <= Code::Z; }
inline bool is_for_reals(Code code) { return code >= Code::F && code <= Code::ES; }
inline unsigned base_of(Code code) {
    return code == Code::B ? 2 : code == Code::O ? 8 : code == Code::Z ? 16 : 10;
}

// A number that is absent is -1. For a string and for DT, the last three are the length and the
// offset of the text, and how many numbers follow it. For END, they are where the format goes back
// to, and whether it has T or TL.
struct Descriptor {
    Code code;
    std::int64_t repeat = 1, width = -1, digits = -1, exponent_digits = -1;
};

// With the width and digits that DEC's rules give, where the format leaves them out.
NAGIO_RARE inline Descriptor completed(Descriptor descriptor, const Item& item) {
    const Code code = descriptor.code;
    const bool is_real = item.type == Type::REAL;
    const int kind = is_real || !is_for_reals(code) ? item.kind : 8;
    if (descriptor.width >= 0 || code > Code::G || item.type == Type::CHARACTER) {
        if (code == Code::F && descriptor.digits < 0) descriptor.digits = 0;
    } else if (item.type == Type::LOGICAL) {
        descriptor.width = 2;
    } else if (code <= Code::Z || (code == Code::G && !is_real)) {
        descriptor.width = kind < 4 ? 7 : kind == 4 ? 12 : kind == 8 ? 23 : 44;
    } else {
        descriptor.width = kind <= 4 ? 15 : kind == 8 ? 25 : 42;
        descriptor.digits = kind <= 4 ? 7 : kind == 8 ? 16 : 33;
    }
    return descriptor;
}

class Group;

// What every editor is told of its statement.
struct Settings {
    Modes modes;  // the unit's, overridden by the statement's
    std::string_view program, group_name;
    Group* group = nullptr;
    bool advances = true, is_child = false;
    bool is_gfortran = false;  // whether to do as gfortran does, where Python's statements differ
    bool is_utf8 = false, swaps = false, shows_negative_zero = true, pads_exponents = false,
         has_dec_extensions = false;
    Reals reals = Reals::IEEE;

    bool has_decimal_comma() const { return modes.decimal == Modes::Decimal::COMMA; }
    char point() const { return has_decimal_comma() ? ',' : '.'; }
};

inline void override_modes(Modes& modes, const Modes& others) {
    const auto take = [](auto& mode, auto other) {
        if (other != decltype(other)::UNSET) mode = other;
    };
    take(modes.blank, others.blank), take(modes.decimal, others.decimal);
    take(modes.delim, others.delim), take(modes.pad, others.pad);
    take(modes.round, others.round), take(modes.sign, others.sign);
}

// Hands out a format's data descriptors, and obeys the others on the way. The editor has
// new_record(), literal(text), column() and go_to(column), and its settings take the modes.
class FormatControl {
public:
    int scale = 0;
    bool stays = false;  // whether $ has asked that the record be left open

    explicit FormatControl(std::string_view program) : program_(program.data()) {}

    // The descriptor for the next item. `count` then says how many items it has served.
    template <class Editor>
    NAGIO_INLINE Descriptor next(Editor& editor) {
        const Descriptor current = at(next_);
        return current.code <= Code::DT ? current : advance(editor, true);
    }

    std::int64_t repeats_left(const Descriptor& current) const { return current.repeat - used_; }

    NAGIO_INLINE void count(const Descriptor& current, std::int64_t items = 1) {
        if ((used_ += items) == current.repeat) ++next_, used_ = 0;
    }

    // Goes on to the next data descriptor, colon or end of the format, as no item is left.
    template <class Editor>
    void pass_to_end(Editor& editor) {
        advance(editor, false);
    }

    bool moves_back() const {
        Size index = next_;
        while (at(index).code != Code::END) ++index;
        return at(index).digits;
    }

    std::string_view text_of(const Descriptor& descriptor) const {
        return {program_ + descriptor.digits, unsigned_size(descriptor.width)};
    }

    DerivedRequest request_of(const Descriptor& descriptor) const {
        DerivedRequest request{"DT" + std::string(text_of(descriptor)), {}};
        const char* numbers = program_ + descriptor.digits + descriptor.width;
        for (Size k = 0; k < descriptor.exponent_digits; ++k)
            request.v_list.push_back(load<std::int32_t>(numbers + 4 * k));
        return request;
    }

private:
    static constexpr int DEEPEST = 32;

    Descriptor at(Size index) const {
        return load<Descriptor>(program_ + index * Size{sizeof(Descriptor)});
    }

    template <class Editor>
    Descriptor advance(Editor& editor, bool has_item) {
        for (;;) {
            const Descriptor current = at(next_);
            if (current.code <= Code::DT) return current;
            if (!has_item && (current.code == Code::END || current.code == Code::COLON))
                return current;
            if (current.code == Code::END) {
                if (current.width < 0) throw_exhausted();
                editor.new_record(), next_ = current.width;
            } else if (current.code == Code::SLASH) {
                editor.new_record(), count(current);
            } else {
                ++next_, obey(editor, current);
            }
        }
    }

    [[noreturn]] static void throw_exhausted() {
        throw Fault{"no descriptor",
                    {},
                    {},
                    "Insufficient data descriptors in format after reversion",
                    FORMAT_ERROR};
    }

    template <class Editor>
    NAGIO_INLINE void obey(Editor& editor, const Descriptor& current) {
        Modes& modes = editor.settings.modes;
        const Code code = current.code;
        if (code == Code::STRING) {
            editor.literal(text_of(current));
        } else if (code == Code::X) {
            editor.go_to(editor.column() + current.width);
        } else if (code == Code::OPEN) {
            loops_[depth_++] = current.repeat ? current.repeat : -1;
        } else if (code == Code::CLOSE && loops_[depth_ - 1] == 1) {
            --depth_;
        } else if (code == Code::CLOSE) {
            loops_[depth_ - 1] -= loops_[depth_ - 1] > 0, next_ = current.width + 1;
        } else if (code == Code::TL) {
            editor.go_to(std::max<Size>(0, editor.column() - current.width));
        } else if (code == Code::T) {
            editor.go_to(current.width - 1);
        } else if (code == Code::P) {
            scale = static_cast<int>(current.width);
        } else if (code <= Code::SS) {
            modes.sign = code == Code::SP ? Modes::Sign::PLUS : Modes::Sign::SUPPRESS;
        } else if (code <= Code::BZ) {
            modes.blank = code == Code::BZ ? Modes::Blank::ZERO : Modes::Blank::IGNORED;
        } else if (code <= Code::DP) {
            modes.decimal = code == Code::DC ? Modes::Decimal::COMMA : Modes::Decimal::POINT;
        } else if (code <= Code::RP) {
            modes.round =
                static_cast<Modes::Round>(1 + static_cast<int>(code) - static_cast<int>(Code::RU));
        } else if (code == Code::DOLLAR) {
            stays = true;
        }
    }

    const char* program_;
    Size next_ = 0;
    std::int64_t used_ = 0;  // of the next descriptor's repeats
    int depth_ = 0;
    std::int64_t loops_[DEEPEST];  // for each open group, the passes left; negative for no limit
};

// Whether the descriptor takes an item of this type. A complex comes as two reals.
inline bool suits(Code code, Type type, bool is_gfortran) {
    const bool is_integer = type == Type::INTEGER || type == Type::UNSIGNED;
    if (code == Code::DT || type == Type::DERIVED) return code == Code::DT && type == Type::DERIVED;
    if (code == Code::I || code == Code::Q) return is_integer;
    if (is_for_reals(code)) return type == Type::REAL;
    if (code == Code::G || is_gfortran) return true;
    if (code == Code::L) return is_integer || type == Type::LOGICAL;
    return is_integer || type == Type::REAL || (code == Code::A && type == Type::CHARACTER);
}

[[noreturn]] NAGIO_RARE inline void throw_unsuited(Code code, Type type, Size number) {
    const std::string wanted = code == Code::I || code == Code::Q ? "INTEGER"
                               : is_for_reals(code)               ? "REAL"
                                                                  : "numeric type";
    const std::string iomsg =
        code == Code::DT
            ? "Missing DTIO procedure or intrinsic type passed for item " + std::to_string(number) +
                  " in formatted transfer"
            : "Expected " + wanted + " for item " + std::to_string(number) +
                  " in formatted transfer, got " +
                  (type == Type::DERIVED ? "CLASS or DERIVED" : in_upper_case(name_of(type)));
    throw Fault{
        code == Code::DT ? "DT" : "type", {}, {name_of(type), name_of(code)}, iomsg, FORMAT_ERROR};
}

[[noreturn]] NAGIO_RARE inline void throw_unsuited(const Descriptor& descriptor, Type type,
                                                   Size number) {
    if (descriptor.code == Code::F && descriptor.width > 0 && descriptor.digits < 0)
        throw Fault{"no decimals",
                    {},
                    {std::to_string(descriptor.width)},
                    "Period required in format",
                    FORMAT_ERROR};
    throw_unsuited(descriptor.code, type, number);
}

// Calls `use` with the type and the address of each value. The parts of a complex come in turn.
template <class Use>
NAGIO_INLINE void for_each_part(const Item& item, const Use& use) {
    const Item part{Type::REAL, item.kind, nullptr, item.size / 2};
    char* address = item.address;
    for (Size k = 0; k < item.count; ++k, address += item.stride) {
        if (item.type != Type::COMPLEX) {
            use(item, address);
        } else {
            for (const Size offset : {Size{0}, part.size}) use(part, address + offset);
        }
    }
}

}  // namespace editor
