// Scans a long run of numbers: the block sizes, the objective or the matrices of a dense file.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "column.hpp"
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
    std::int64_t joined;               // numbers with only a comma between them and the last
};

// Whether the token starts a group like "1,5", whose comma may be a decimal one.
inline bool starts_comma_pair(const char* token, const char* end, const char* text) {
    return *end == ',' && (token == text || token[-1] != ',') &&
           std::all_of(token + is_sign(*token), end, is_digit);
}

template <class Number>
bool scan_run_piece(Run<Number>& run, const RunRules& rules, std::size_t most) {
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
    return p == run_end;
}

// Takes numbers from [begin, end). The result's `end` is that of the last whole token.
template <class Number>
Run<Number> scan_run(const char* begin, const char* end, const RunRules& rules,
                     const Sharing& sharing) {
    constexpr int BOUNDARY = SEPARATOR | LINE_END;
    Run<Number> whole{begin, last_boundary(begin, end, BOUNDARY), begin, {}, {}, nullptr, 0};
    if (whole.begin == whole.end) return whole;
    std::vector<Run<Number>> pieces;
    const std::size_t used =
        scan_pieces(begin, whole.end, BOUNDARY, sharing, pieces,
                    [&](Run<Number>& piece) { return scan_run_piece(piece, rules, rules.most); });
    for (std::size_t k = 0; k < used && whole.numbers.size() < rules.most; ++k) {
        Run<Number>& piece = pieces[k];
        const std::size_t before = whole.numbers.size(), room = rules.most - before;
        if (before && piece.numbers.size() >= room) scan_run_piece(piece, rules, room);
        whole.numbers.resize(before + piece.numbers.size());
        std::copy_n(piece.numbers.data(), piece.numbers.size(), whole.numbers.data() + before);
        for (const auto count : piece.breaks) {
            whole.breaks.push_back(static_cast<std::int64_t>(before) + count);
        }
        if (piece.line_start) whole.line_start = piece.line_start;
        whole.joined += piece.joined;
        whole.stop = piece.stop;
    }
    return whole;
}

}  // namespace scanner
