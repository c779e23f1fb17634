// Scans a long run of numbers: the block sizes, the objective or the matrices of a dense file.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "../column.hpp"
#include "numbers.hpp"
#include "pieces.hpp"

namespace scanner {

struct RunRules {
    const char* text;  // where the readable text starts, for looking back
    std::size_t most;  // numbers to take
    bool across_lines;
    bool comma_pairs;  // whether "1,5" is taken for two numbers, or left to Python
};

template <class Number>
struct Run {
    const char *begin, *end, *stop;
    Column<Number> numbers;
    std::vector<std::int64_t> breaks;  // for each line end, how many numbers precede it
    const char* line_start;            // just after the last of those, or null
    std::size_t first_index;           // of its numbers, among those of the whole text
    std::int64_t joined;               // numbers with only a comma between them and the last
};

// Whether the token starts a group like "1,5", whose comma may be a decimal one.
inline bool starts_comma_pair(const char* token, const char* end, const char* text) {
    return *end == ',' && (token == text || token[-1] != ',') &&
           std::all_of(token + is_sign(*token), end, is_digit);
}

template <class Number>
void scan_run_piece(Run<Number>& run, const RunRules& rules, std::size_t most) {
    const char *p = run.begin, *const run_end = run.end;
    run.numbers.resize(std::min(most, static_cast<std::size_t>(run_end - p) / 2 + 1));
    run.breaks.clear();
    run.line_start = nullptr;
    Number* const numbers = run.numbers.data();
    std::size_t count = 0;
    std::int64_t joined = 0;
    while (p < run_end && count < most) {
        if (is(*p, SEPARATOR)) {
            ++p;
        } else if (is(*p, LINE_END)) {
            if (!rules.across_lines) break;
            run.breaks.push_back(static_cast<std::int64_t>(count));
            run.line_start = p = skip_line_end(p);
        } else {
            const char* end = parse_number(p, numbers[count]);
            if (!end || (!rules.comma_pairs && starts_comma_pair(p, end, rules.text))) break;
            if (std::is_integral_v<Number> && numbers[count] == 0) break;  // no block has size 0
            joined += p - rules.text >= 2 && p[-1] == ',' && !ends_token(p[-2]);
            ++count;
            p = end;
        }
    }
    run.numbers.resize(count);
    run.joined = joined;
    run.stop = p;
}

// Joins the runs of the pieces into one.
template <class Number>
struct RunJob {
    void scan(Run<Number>& piece) const { scan_run_piece(piece, rules, rules.most); }

    void place(Run<Number>& piece) {
        if (count && count + piece.numbers.size() >= rules.most) {
            scan_run_piece(piece, rules, rules.most - count);  // again, to stop at the right place
        }
        piece.first_index = std::exchange(count, count + piece.numbers.size());
        for (const auto before : piece.breaks) {
            whole.breaks.push_back(static_cast<std::int64_t>(piece.first_index) + before);
        }
        if (piece.line_start) whole.line_start = piece.line_start;
        whole.joined += piece.joined;
        whole.stop = piece.stop;
    }

    void keep(Run<Number>& piece) const {
        Number* const destination = whole.numbers.data() + piece.first_index;
        std::copy_n(piece.numbers.data(), piece.numbers.size(), destination);
        piece.numbers = {};  // so that the next piece gets memory that is still in the cache
    }

    const RunRules& rules;
    Run<Number>& whole;
    std::size_t count;
};

// Takes numbers from [begin, end). The result's `end` is that of the last whole token.
template <class Number>
Run<Number> scan_run(const char* begin, const char* end, const RunRules& rules,
                     const Sharing& sharing) {
    constexpr int BOUNDARY = SEPARATOR | LINE_END;
    Run<Number> whole{begin, last_boundary(begin, end, BOUNDARY), begin, {}, {}, nullptr, 0, 0};
    if (whole.begin == whole.end) return whole;
    whole.numbers.reserve(std::min(rules.most, static_cast<std::size_t>(end - begin) / 2 + 1));
    std::vector<Run<Number>> pieces;
    RunJob<Number> job{rules, whole, 0};
    scan_pieces(begin, whole.end, BOUNDARY, sharing, pieces, job);
    whole.numbers.resize(job.count);
    return whole;
}

}  // namespace scanner
