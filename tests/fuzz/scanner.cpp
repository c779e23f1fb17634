// libFuzzer on the scanner alone, which runs far more cases a second than it does through Python.
// The text has no byte beyond the padding that the scanner is promised.
#include <algorithm>
#include <cstring>
#include <string>

#include "../../sdpa/native/scanner/entries/entry_store.hpp"
#include "../../sdpa/native/scanner/entries/ordering.hpp"
#include "../../sdpa/native/scanner/text/number_runs.hpp"

using namespace scanner;

namespace {

void expect(bool condition) {
    if (!condition) std::abort();
}

// Whatever token the scanner takes, strtod must round it to the same double.
void check_number(const char* token) {
    double value;
    const char* end = parse_number(token, value);
    if (!end) return;
    std::string text(token, end);
    std::replace_if(text.begin(), text.end(), is_letter, 'e');
    const auto sign = text.find_first_of("+-", 1);
    if (sign != std::string::npos && text[sign - 1] != 'e') text.insert(sign, "e");
    const double expected = std::strtod(text.c_str(), nullptr);
    expect(std::memcmp(&value, &expected, sizeof value) == 0);
}

void check_entries(const char* begin, const char* end, const Sharing& sharing,
                   std::size_t capacity) {
    EntryStore store({0, 9, {{0, 90, false}, {90, 9, true}, {99, 9, false}}}, capacity);
    for (std::int64_t line = 1; begin < end;) {
        const auto progress = store.scan(begin, end, line, ~0u, sharing);
        begin = std::find(progress.stop, end, '\n') + 1;
        line = progress.line + 1;
    }
    if (store.count == 0 || store.count > capacity) return;
    for (std::int64_t k = 1; k < store.lines.size(); ++k) {
        expect(store.lines.line_of(k - 1) < store.lines.line_of(k));
    }
    const EntryArrays entries{store.count, store.matrices.data(), store.rows.data(),
                              store.columns.data(), store.values.data()};
    const bool repeats = Sorter(entries, KeyFormat(9, 108, 90), 9, sharing.threads).sort().size();
    const auto at = [&](std::size_t k) {
        return Entry{entries.matrices[k], entries.rows[k], entries.columns[k], 0};
    };
    for (std::size_t k = 1; k < store.count; ++k) {
        expect(repeats ? !in_order(at(k), at(k - 1)) : in_order(at(k - 1), at(k)));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::vector<char> text(size + PADDING, '7');
    std::copy_n(data, size, text.begin());
    const char *begin = text.data(), *end = begin + size;
    const Sharing sharing{size % 64 ? 1u : 2u, static_cast<std::ptrdiff_t>(1 + size % 97), nullptr};

    check_entries(begin, end, sharing, size % 5 ? 1000 : 3);
    const RunRules rules{begin, 1 + size % 40, size % 2 == 0, size % 3 == 0};
    expect(scan_run<double>(begin, end, rules, sharing).numbers.size() <= rules.most);
    expect(scan_run<std::int64_t>(begin, end, rules, sharing).numbers.size() <= rules.most);
    const char* last = last_boundary(begin, end, SEPARATOR | LINE_END);
    for (const char* p = begin; p < last; ++p) {
        if (p == begin || ends_token(p[-1])) check_number(p);
    }
    return 0;
}
