// A namelist's variables, whether they are Python's objects or compiled Fortran's memory.
#pragma once

#include "designators.hpp"

namespace editor {

class NamelistReader;
class NamelistWriter;

class Group {
public:
    // The name is in lower case.
    virtual bool has(const std::string& name) = 0;
    // Finds what the designator names, calls the reader's `pass_equals_sign`, and has it fill that.
    virtual void assign(std::string_view designator, NamelistReader&) = 0;
    virtual void write(NamelistWriter&) = 0;

protected:
    ~Group() = default;
};

}  // namespace editor
