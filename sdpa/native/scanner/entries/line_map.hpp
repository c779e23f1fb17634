// The line that each entry came from, kept as evenly spaced runs: most files need only one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace scanner {

class LineMap {
public:
    // The next `count` entries stand on consecutive lines, from `line` on.
    void add(std::int64_t line, std::int64_t count) {
        if (count == 0) return;
        if (!continues_last_run(line, count)) runs_.push_back({size_, line, 1});
        size_ += count;
    }

    // `index` must be that of an entry that was added.
    std::int64_t line_of(std::int64_t index) const {
        const auto starts_later = [](std::int64_t k, const Run& run) { return k < run.index; };
        const Run& run = std::upper_bound(runs_.begin(), runs_.end(), index, starts_later)[-1];
        return run.line + (index - run.index) * run.step;
    }

    std::int64_t size() const { return size_; }

private:
    struct Run {
        std::int64_t index, line, step;
    };

    bool continues_last_run(std::int64_t line, std::int64_t count) {
        if (runs_.empty()) return false;
        Run& last = runs_.back();
        if (size_ - last.index == 1 && count == 1) last.step = line - last.line;
        return line == last.line + (size_ - last.index) * last.step &&
               (count == 1 || last.step == 1);
    }

    std::vector<Run> runs_;
    std::int64_t size_ = 0;
};

}  // namespace scanner
