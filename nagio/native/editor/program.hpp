// A compiled format, and the walk through it. editing/format_control.py is its twin.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "../numbers/bits.hpp"
#include "elements.hpp"

namespace editor {

// In the order of `_CODES` in editing/compiled.py.
enum class Code : std::int64_t {
    OTHER,
    I,
    F,
    E,
    D,
    ES,
    G,
    A,
    STRING,
    X,
    TL,
    T,
    P,
    SP,
    SS,
    BN,
    BZ,
    DC,
    DP,
    SLASH,
    COLON,
    OPEN,
    CLOSE,
    END
};

// A number that is absent is -1. A string's length and offset are in `width` and `digits`.
struct Descriptor {
    Code code;
    std::int64_t repeat, width, digits, exponent_digits;
};

struct Control {
    static constexpr int DEEPEST = 32;

    const char* program = nullptr;
    Size next = 0, index = 0;
    long long used = 0;
    int scale = 0, plus_sign = 0, blanks_are_zeros = 0, decimal_comma = 0, depth = 0;
    long long loops[DEEPEST];

    Descriptor descriptor() const {
        Descriptor found;
        std::memcpy(&found, program + next * Size{sizeof found}, sizeof found);
        return found;
    }

    void count(const Descriptor& current) {
        if (++used == current.repeat) ++next, used = 0;
    }

    // Obeys descriptors up to one that takes an item or, with no item left, ends the statement.
    // False means that Python must go on from here. `medium` has new_record() and literal().
    template <class Medium>
    NAGIO_INLINE bool advance(Medium& medium, bool has_item, Descriptor& current) {
        for (;;) {
            current = descriptor();
            if (current.code <= Code::A) return current.code != Code::OTHER;
            if (current.code == Code::END || current.code == Code::COLON) {
                if (!has_item) return true;
            }
            if (current.code == Code::END) {
                if (current.width < 0 || !medium.new_record()) return false;
                next = current.width, index = 0;
            } else if (current.code == Code::SLASH) {
                if (!medium.new_record()) return false;
                index = 0;
                count(current);
            } else if (current.code == Code::STRING) {
                if (!medium.literal(program + current.digits, current.width)) return false;
                ++next;
            } else {
                ++next;
                obey(current);
            }
        }
    }

private:
    void obey(const Descriptor& current) {
        switch (current.code) {
            case Code::OPEN:
                loops[depth++] = current.repeat ? current.repeat : -1;
                break;
            case Code::CLOSE:
                if (loops[depth - 1] == 1) {
                    --depth;
                } else {
                    loops[depth - 1] -= loops[depth - 1] > 0;
                    next = current.width + 1;
                }
                break;
            case Code::X:
                index += current.width;
                break;
            case Code::TL:
                index = std::max<Size>(0, index - current.width);
                break;
            case Code::T:
                index = current.width - 1;
                break;
            case Code::P:
                scale = static_cast<int>(current.width);
                break;
            case Code::SP:
            case Code::SS:
                plus_sign = current.code == Code::SP;
                break;
            case Code::BN:
            case Code::BZ:
                blanks_are_zeros = current.code == Code::BZ;
                break;
            case Code::DC:
            case Code::DP:
                decimal_comma = current.code == Code::DC;
                break;
            default:
                break;
        }
    }
};

}  // namespace editor
