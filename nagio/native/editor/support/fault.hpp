// What an editor throws when a value or a descriptor is wrong.
#pragma once

#include "buffer.hpp"

namespace editor {

// gfortran's IOSTAT numbers.
constexpr int END_OF_FILE = -1, END_OF_RECORD = -2, OS_ERROR = 5000, OPTION_CONFLICT = 5001,
              FORMAT_ERROR = 5006, BAD_VALUE = 5010, VALUE_OVERFLOW = 5011;

struct Fault {
    const char* name;  // in editing/faults.py, which has our message for it
    std::string text = {};
    std::vector<std::string> facts = {};
    std::string iomsg = {};  // gfortran's message
    int iostat = BAD_VALUE;
};

inline const char* name_of(Type type) {
    constexpr const char* NAMES[] = {"integer", "integer",   "logical", "real",
                                     "complex", "character", "derived"};
    return NAMES[static_cast<int>(type)];
}

inline char upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 32) : c; }
inline char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

inline std::string in_upper_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) c = upper(c);
    return result;
}

inline std::string in_lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) c = lower(c);
    return result;
}

}  // namespace editor
