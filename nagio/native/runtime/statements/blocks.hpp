// What gfortran's code passes to libgfortran.so.5, as -fdump-tree-original shows it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "../../editor/interface.hpp"

namespace runtime {

using editor::Size;

// A block packs its strings in two ways.
struct TextThenLength {
    char* text;
    std::size_t length;
    operator std::string_view() const { return {text, length}; }
};
struct LengthThenText {
    std::size_t length;
    char* text;
    operator std::string_view() const { return {text, length}; }
};

enum Iostat { END_OF_RECORD = -2, END_OF_FILE = -1, BAD_OPTION = 5002, MISSING_OPTION = 5003 };

// The start of every statement's block. A field has a value only if its flag is set.
struct CommonBlock {
    enum Flag : std::uint32_t {
        // The outcome, which the compiled code branches on.
        FAILED = 1,
        MET_END = 2,
        MET_EOR = 3,
        OUTCOME = 3,
        ERR = 1 << 2,
        END = 1 << 3,
        EOR = 1 << 4,
        IOSTAT = 1 << 5,
        IOMSG = 1 << 6,
        HANDLERS = ERR | END | EOR | IOSTAT | IOMSG,
    };
    std::uint32_t flags;
    std::int32_t unit;
    const char* source;
    std::int32_t line;
    LengthThenText iomsg;
    std::int32_t* iostat;

    bool has(std::uint32_t flag) const { return flags & flag; }

    // Whether the program has said what is to follow this failure.
    bool catches(int number) const {
        return has(IOSTAT | (number == END_OF_FILE ? END : number == END_OF_RECORD ? EOR : ERR));
    }

    void report(int number, std::string_view message) {
        flags &= ~OUTCOME;
        flags |= number == END_OF_FILE ? MET_END : number == END_OF_RECORD ? MET_EOR : FAILED;
        if (has(IOSTAT)) *iostat = number;
        if (has(IOMSG)) {
            std::memset(iomsg.text, ' ', iomsg.length);
            message.copy(iomsg.text, iomsg.length);
        }
    }
};

// That of READ, WRITE and INQUIRE(IOLENGTH=).
struct TransferBlock : CommonBlock {
    enum : std::uint32_t {
        LIST_DIRECTED = 1 << 7,
        REC = 1 << 9,
        SIZE = 1 << 10,
        FORMAT = 1 << 12,
        ADVANCE = 1 << 13,
        INTERNAL = 1 << 14,
        NAMELIST = 1 << 15,
        ID = 1 << 16,
        POS = 1 << 17,
        ASYNCHRONOUS = 1 << 18,
        BLANK = 1 << 19,
        DECIMAL = 1 << 20,
        DELIM = 1 << 21,
        PAD = 1 << 22,
        ROUND = 1 << 23,
        SIGN = 1 << 24,
        DEC_EXTENSIONS = 1 << 27,
    };
    std::int64_t rec, *size, *iolength;
    void* internal_descriptor;
    TextThenLength format;
    LengthThenText advance;
    TextThenLength internal_file;
    LengthThenText group;
    std::int32_t* id;
    std::int64_t pos;
    TextThenLength asynchronous;
    LengthThenText blank;
    TextThenLength decimal;
    LengthThenText delim;
    TextThenLength pad;
    LengthThenText round;
    TextThenLength sign;
};
static_assert(sizeof(CommonBlock) == 48 && sizeof(TransferBlock) == 272);

// The start of INQUIRE's. nagio/fortran/libraries/entries/blocks.py has the whole of it.
struct InquiryBlock : CommonBlock {
    enum : std::uint32_t { EXIST = 1 << 7, OPENED = 1 << 8, NUMBER = 1 << 9, POS = 1 << 13 };
    std::int32_t *exist, *opened, *number;
    void* other_answers[3];
    std::int64_t* pos;
};

struct ElementType {
    enum Code : std::int8_t {
        INTEGER = 1,
        LOGICAL,
        REAL,
        COMPLEX,
        DERIVED,
        CHARACTER,
        CLASS,
        UNSIGNED = 14
    };
    std::size_t size;
    std::int32_t version;
    std::int8_t rank;
    Code code;
    std::int16_t attribute;

    editor::Type type() const {
        switch (code) {
            case INTEGER:
                return editor::Type::INTEGER;
            case LOGICAL:
                return editor::Type::LOGICAL;
            case REAL:
                return editor::Type::REAL;
            case COMPLEX:
                return editor::Type::COMPLEX;
            case CHARACTER:
                return editor::Type::CHARACTER;
            case UNSIGNED:
                return editor::Type::UNSIGNED;
            default:
                return editor::Type::DERIVED;
        }
    }
};

// Only the first `rank` dimensions exist.
struct ArrayDescriptor {
    static constexpr int MOST_DIMENSIONS = 15;
    struct Axis {
        Size stride, lower, upper;  // the stride counts elements
        Size extent() const { return std::max<Size>(upper - lower + 1, 0); }
    };
    char* first;
    Size offset;
    ElementType element;
    Size span;
    Axis axes[MOST_DIMENSIONS];
};

// A polymorphic scalar: the object, and the table of its type.
struct ClassValue {
    void *object, *type_table;
};

inline std::string_view without_padding(std::string_view text) {
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace runtime
