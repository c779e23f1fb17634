// What native callers see of a READ or WRITE: begin, one call for each item, end.
//
// Another extension gets the `Core` from the capsule CORE_CAPSULE. Unless a function says so, its
// caller need not hold the GIL: the core takes it for the rare steps that need Python, and lets go
// of it while it waits for a unit. No function here throws, and none calls the user's code except
// through `NamelistMember::transfer`.
#pragma once

#include <Python.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace editor {

using Size = std::ptrdiff_t;

constexpr const char* CORE_CAPSULE = "nagio.native._editor.core";

enum class Type : std::uint8_t { INTEGER, UNSIGNED, LOGICAL, REAL, COMPLEX, CHARACTER, DERIVED };

// `count` values of one type, `stride` bytes apart. They need not be aligned.
struct Item {
    Type type;
    int kind;       // gfortran's. A complex has the kind of its parts, and a character 1 or 4.
    char* address;  // only read by a WRITE, and never used after `item` has returned
    Size size;      // of one value, in bytes: 16 for real(10), and 4 * length for character kind 4
    Size count = 1, stride = 0;
};

// The edit modes. A statement's own are UNSET unless it names them; it then has those of its unit.
struct Modes {
    enum class Blank : std::uint8_t { UNSET, IGNORED, ZERO } blank{};
    enum class Decimal : std::uint8_t { UNSET, POINT, COMMA } decimal{};
    enum class Delim : std::uint8_t { UNSET, NONE, APOSTROPHE, QUOTE } delim{};
    enum class Pad : std::uint8_t { UNSET, YES, NO } pad{};
    enum class Round : std::uint8_t {
        UNSET,
        UP,
        DOWN,
        ZERO,
        NEAREST,
        COMPATIBLE,
        PROCESSOR
    } round{};
    enum class Sign : std::uint8_t { UNSET, PLUS, SUPPRESS, PROCESSOR } sign{};
};

class Statement;

// What a DT descriptor, a list or a namelist tells the procedure that transfers a derived type.
struct DerivedRequest {
    std::string iotype;  // "DT" and the descriptor's string, "LISTDIRECTED", "NAMELIST", or empty
    std::vector<std::int32_t> v_list;
};

// One variable of a namelist group, or one component of it, named in lower case as "t%x". A
// variable of a derived type is followed by its components, whose addresses lie in its first
// element.
struct NamelistMember {
    struct Dimension {
        Size lower, upper, stride;  // the stride counts elements
    };
    std::string name;
    Item first;  // its first element. That of a derived type has the size of the whole type.
    std::vector<Dimension> dimensions;
    // For a derived type with its own procedure: runs that on one element, through `child`
    // statements. It returns false, after calling `fail`, if the statement must stop.
    bool (*transfer)(void* context, Statement&, char* element, const DerivedRequest&) = nullptr;
    void* context = nullptr;
};

enum class Form : std::uint8_t { UNFORMATTED, FORMATTED, LIST_DIRECTED, NAMELIST };

// A statement's control list.
struct Control {
    bool writes = false;
    Form form = Form::LIST_DIRECTED;
    std::string_view text;          // the format, or the group's name. Only `begin` looks at it.
    std::int64_t rec = 0, pos = 0;  // from 1, or 0 if absent
    bool advances = true;
    bool takes_end_of_record = false;  // true with IOSTAT= or EOR=: that failure then has no cause
    Modes modes;
    bool shows_negative_zero = true;  // false with -fno-sign-zero
    bool has_dec_extensions = false;  // true with -fdec
    bool pads_exponents = false;      // as gfortran does from version 14 on, under G0 and E0.d
    int standard = 0;        // with -pedantic, the year of the standard that formats must keep to
    bool is_legacy = false;  // true if no standard is warned of, as with -std=legacy
};

// Why a statement failed.
struct Failure {
    int iostat = 0;             // gfortran's number: -1 is the end of a file, and -2 of a record
    std::string message;        // gfortran's IOMSG
    PyObject* cause = nullptr;  // our exception, borrowed until the statement is released, or null
    bool is_fatal = false;      // not one of our errors, as Ctrl-C is not: no IOSTAT may catch it
};

// One READ or WRITE. It holds its unit until `end`. After a failure, `item` does nothing.
class Statement {
public:
    virtual bool item(const Item&) = 0;
    // For a namelist, in place of `item`: `end` then does the whole transfer.
    virtual void member(NamelistMember&&) = 0;

    // For an item of a derived type with its own procedure: moves on to the place for it. Returns
    // false after a failure, and if a list's null value or slash leaves the item as it is.
    virtual bool derived(DerivedRequest&) = 0;
    // Begins a statement of that procedure. It is ended and released like any other.
    virtual Statement& child(const Control&) = 0;
    // Fails the statement for a reason of the caller's, such as that procedure's IOSTAT.
    virtual void fail(int iostat, std::string_view message) = 0;

    virtual bool end() = 0;
    virtual const Failure* failure() const = 0;  // or null
    virtual std::int64_t size() const = 0;       // SIZE=
    // The last call. Without `end` before it, as after a STOP in an item, it gives the statement
    // up.
    virtual void release() = 0;

protected:
    ~Statement() = default;
};

// One caller's use of one manager's units, with gfortran's behaviour where Python's statements
// deliberately differ. Several threads may begin statements through it at once.
class Caller {
public:
    // A faulty control list or unit gives a statement that has failed already. A unit that is not
    // connected becomes fort.N.
    virtual Statement& begin(int unit, const Control&) = 0;

    // FLUSH, BACKSPACE and REWIND without Python, where the last statement has made that possible.
    // False means that nothing was done, and that Python's statement must do it.
    virtual bool flush(int unit) = 0;
    virtual bool backspace(int unit) = 0;
    virtual bool rewind(int unit) = 0;
    virtual bool is_connected(int unit) = 0;  // likewise: false means that Python must be asked
    virtual int get_byte(int unit) = 0;       // FGETC, likewise: the byte, or -1
    virtual bool put_byte(int unit, char byte) = 0;  // FPUTC
    virtual std::int64_t tell(int unit) = 0;         // likewise: the offset from 0, or -1

    // While a caller defers, it reads ahead of a unit's position and gathers small WRITEs, as
    // gfortran does. Python's statements always see those; the file object sees them only after
    // `hand_back`. The console, pipes and streams of unknown kinds are never deferred.
    virtual void set_deferring(bool) = 0;
    // With the GIL: opener(unit, is_unformatted) is to connect a unit that has had no OPEN.
    virtual void set_opener(PyObject* opener) = 0;
    // With the GIL: brings every file object up to date, but for those in the middle of a
    // statement. False means that a Python error is set. What could not be written is kept for the
    // next try.
    virtual bool hand_back() = 0;

    virtual void release() = 0;  // with the GIL

protected:
    ~Caller() = default;
};

struct Core {
    // With the GIL. It is cheap enough for each call into a library. Null means a Python error.
    Caller* (*open_caller)(PyObject* manager);
};

}  // namespace editor
