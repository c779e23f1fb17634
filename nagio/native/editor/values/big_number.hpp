// Whole numbers of any size, for the values that do not fit the quick ways.
#pragma once

#include "../support/buffer.hpp"

namespace editor {

class BigNumber {
public:
    BigNumber() = default;

    // From bytes, the least significant first.
    BigNumber(const char* bytes, Size size) : limbs_(unsigned_size((size + 3) / 4)) {
        copy_bytes(reinterpret_cast<char*>(limbs_.data()), bytes, size);
        trim();
    }

    // Its lowest `size` bytes.
    void to_bytes(char* bytes, Size size) const {
        std::memset(bytes, 0, unsigned_size(size));
        const Size held = 4 * static_cast<Size>(limbs_.size());
        copy_bytes(bytes, reinterpret_cast<const char*>(limbs_.data()), std::min(size, held));
    }

    bool is_zero() const { return limbs_.empty(); }
    bool is_odd() const { return !is_zero() && limbs_[0] & 1; }

    Size bit_length() const {
        if (is_zero()) return 0;
        return 32 * static_cast<Size>(limbs_.size() - 1) + numbers::bit_width(limbs_.back());
    }

    void multiply_add(std::uint32_t factor, std::uint32_t addend) {
        std::uint64_t carry = addend;
        for (std::uint32_t& limb : limbs_) {
            carry += std::uint64_t{limb} * factor;
            limb = static_cast<std::uint32_t>(carry), carry >>= 32;
        }
        if (carry) limbs_.push_back(static_cast<std::uint32_t>(carry));
    }

    // Returns the remainder.
    NAGIO_INLINE std::uint32_t divide(std::uint32_t divisor) {
        std::uint64_t rest = 0;
        for (auto limb = limbs_.rbegin(); limb != limbs_.rend(); ++limb) {
            rest = rest << 32 | *limb;
            *limb = static_cast<std::uint32_t>(rest / divisor), rest %= divisor;
        }
        trim();
        return static_cast<std::uint32_t>(rest);
    }

    // Multiplies by 5^power, rounding down. Returns whether anything was lost.
    bool scale_by_five(Size power) {
        constexpr std::uint32_t FIVE_TO_13 = 1'220'703'125;
        bool is_inexact = false;
        for (; power >= 13; power -= 13) multiply_add(FIVE_TO_13, 0);
        for (; power <= -13; power += 13) is_inexact |= divide(FIVE_TO_13) != 0;
        std::uint32_t factor = 1;
        for (Size k = std::abs(power); k; --k) factor *= 5;
        if (power >= 0) return multiply_add(factor, 0), is_inexact;
        return divide(factor) != 0 || is_inexact;
    }

    // Multiplies by 2^power, rounding down. Returns whether anything was lost.
    bool scale_by_two(Size power) {
        if (power >= 0) {
            multiply_add(std::uint32_t{1} << power % 32, 0);
            if (!is_zero()) limbs_.insert(limbs_.begin(), unsigned_size(power / 32), 0);
            return false;
        }
        const auto kept = limbs_.begin() + std::min(-power / 32, static_cast<Size>(limbs_.size()));
        const bool is_inexact = std::any_of(limbs_.begin(), kept, [](auto limb) { return limb; });
        limbs_.erase(limbs_.begin(), kept);
        return divide(std::uint32_t{1} << -power % 32) != 0 || is_inexact;
    }

    // Its decimal digits, of which zero has none. This uses the number up.
    std::string take_digits() {
        std::string digits(limbs_.size() * 10 + 9, '0');
        for (std::size_t end = digits.size(); !is_zero(); end -= 9) {
            std::uint32_t group = divide(1'000'000'000);
            for (std::size_t k = end; group; group /= 10)
                digits[--k] += static_cast<char>(group % 10);
        }
        return digits.erase(0, digits.find_first_not_of('0'));
    }

private:
    void trim() {
        while (!limbs_.empty() && !limbs_.back()) limbs_.pop_back();
    }

    std::vector<std::uint32_t> limbs_;  // the least significant first
};

}  // namespace editor
