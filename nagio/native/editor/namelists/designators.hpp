// What stands before an equals sign, such as t(2)%name(1:3), and the sections of arrays that it
// names. namelists/designators.py is its twin.
#pragma once

#include <charconv>

#include "../support/fault.hpp"

namespace editor {

inline bool is_letter(char c) { return lower(c) >= 'a' && lower(c) <= 'z'; }
inline bool is_in_name(char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; }

inline const char* skip_space(const char* p, const char* end) {
    while (p < end && (*p == ' ' || *p == '\t')) ++p;
    return p;
}

// A name, and what stands in up to two pairs of brackets after it.
struct Part {
    std::string_view name, lists[2] = {};
    int count = 0;
};

// Returns where the part that starts at `p` ends, or null if none starts there.
inline const char* take_part(const char* p, const char* end, Part& part) {
    if (p == end || !is_letter(*p)) return nullptr;
    const char* stop = std::find_if_not(p, end, is_in_name);
    for (part = {view_of(p, stop)}; part.count < 2;) {
        const char* open = skip_space(stop, end);
        if (open == end || *open != '(') break;
        const char* close =
            std::find_if(open + 1, end, [](char c) { return c == '(' || c == ')' || c == '='; });
        if (close == end || *close != ')') break;
        part.lists[part.count++] = view_of(open + 1, close), stop = close + 1;
    }
    return stop;
}

// Likewise for a whole designator. It adds the parts to `parts`, if that is given.
inline const char* take_designator(const char* p, const char* end,
                                   std::vector<Part>* parts = nullptr) {
    const char* stop = nullptr;
    for (Part part; const char* next = take_part(p, end, part); p = skip_space(p + 1, end)) {
        if (parts) parts->push_back(part);
        if (p = skip_space(stop = next, end); p == end || *p != '%') break;
    }
    return stop;
}

// The elements along one axis.
struct Axis {
    Size first, count, step;  // `first` counts from 0
};

// Sets `axis` from a subscript or a triplet. Returns what is wrong with it, or null.
inline const char* parse_axis(std::string_view text, Size lower, Size size, bool runs_on,
                              Axis& axis) {
    Size numbers[3] = {lower, lower + size - 1, 1};
    const char *p = text.data(), *end = p + text.size();
    int field = 0;
    for (bool is_given;; ++field, ++p) {
        p = skip_space(p, end);
        if ((is_given = p < end && *p != ':')) {
            const auto [stop, error] =
                std::from_chars(p + (*p == '+' && p + 1 < end && p[1] != '-'), end, numbers[field]);
            if (error != std::errc() ||
                numbers[field] !=
                    std::clamp<Size>(numbers[field], -PTRDIFF_MAX / 4, PTRDIFF_MAX / 4))
                return "Bad character in index";
            p = skip_space(stop, end);
        }
        if (p == end && !field && !is_given) return "Null index field";
        if (p == end) break;
        if (*p != ':' || field == 2)
            return *p == ':' ? "Bad index triplet" : "Bad character in index";
    }
    if (!field && !runs_on) numbers[1] = numbers[0];
    const auto [first, last, step] = numbers;
    if (!step) return "Bad range in index";
    const Size count = (last - first + step) / step;
    const auto is_within = [&](Size index) { return index >= lower && index < lower + size; };
    if (!is_within(first) || !is_within(count > 0 ? first + (count - 1) * step : last))
        return "Index out of range";
    axis = {first - lower, count, step};
    return count > 0 ? nullptr : "Bad range in index";
}

// Some elements of an array, by columns.
class Section {
public:
    static constexpr int MOST_AXES = 64;

    char* address;

    explicit Section(char* first) : address(first) {}

    int rank() const { return rank_; }

    // `stride` counts bytes.
    void add(Size count, Size stride) {
        is_empty_ |= count <= 0;
        if (count == 1) return;
        if (rank_ && axes_[rank_ - 1].count * axes_[rank_ - 1].stride == stride)
            axes_[rank_ - 1].count *= count;
        else axes_[rank_++] = {count, stride};
    }

    // Adds the axes that the `subscripts` choose. `describe(axis, lower, size, stride)` tells of
    // the array's own. As in gfortran, the values of a single element may run on into those after
    // it.
    template <class Describe>
    const char* choose(std::string_view subscripts, int rank, bool runs_on,
                       const Describe& describe) {
        if (std::count(subscripts.begin(), subscripts.end(), ',') != rank - 1)
            return "Bad number of index fields";
        runs_on &= subscripts.find(':') == subscripts.npos;
        for (int k = 0; k < rank; ++k) {
            const std::string_view text = subscripts.substr(0, subscripts.find(','));
            subscripts.remove_prefix(std::min(text.size() + 1, subscripts.size()));
            Size lower, size, stride;
            Axis axis;
            describe(k, lower, size, stride);
            if (const char* complaint = parse_axis(text, lower, size, runs_on, axis))
                return complaint;
            address += axis.first * stride, add(axis.count, axis.step * stride);
        }
        return nullptr;
    }

    // Calls use(address, count, stride) for each evenly spaced run, until it returns false.
    template <class Use>
    bool for_each_run(const Use& use) const {
        if (is_empty_) return true;
        if (!rank_) return use(address, 1, 0);
        Size index[MOST_AXES];
        std::fill_n(index, rank_, 0);
        for (char* place = address; use(place, axes_[0].count, axes_[0].stride);) {
            int k = 1;
            for (; k < rank_ && ++index[k] == axes_[k].count; ++k)
                place -= (index[k] - 1) * axes_[k].stride, index[k] = 0;
            if (k == rank_) return true;
            place += axes_[k].stride;
        }
        return false;
    }

    // The address of the element numbered `index`, from 0.
    char* at(Size index) const {
        if (rank_ == 1) return address + index * axes_[0].stride;
        char* place = address;
        for (int k = 0; k < rank_; index /= axes_[k++].count)
            place += index % axes_[k].count * axes_[k].stride;
        return place;
    }

private:
    struct {
        Size count, stride;
    } axes_[MOST_AXES];
    int rank_ = 0;
    bool is_empty_ = false;
};

}  // namespace editor
