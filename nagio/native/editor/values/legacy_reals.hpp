// IBM's and the VAX's reals, to and from IEEE's of the same size. items/foreign_reals.py is its
// twin.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdio>

#include "../support/fault.hpp"

namespace editor {

enum class Reals { IEEE, IBM, VAX_D, VAX_G };

// The value is sign * 0.fraction * 2 ** (step * (exponent - bias)). A VAX leaves out the fraction's
// first bit, and puts its 16-bit words in reverse. The bytes are in the machine's order.
class LegacyReal {
public:
    LegacyReal(Reals reals, Size size)
        : size_(static_cast<int>(size)),
          is_vax_(reals != Reals::IBM),
          step_(is_vax_ ? 1 : 4),
          exponent_bits_(!is_vax_                             ? 7
                         : reals == Reals::VAX_G && size == 8 ? 11
                                                              : 8),
          width_(8 * size_ - 1 - exponent_bits_),
          bias_(1 << (exponent_bits_ - 1)) {}

    void to_ieee(char* address) const {
        const std::uint64_t bits =
            turned(size_ == 4 ? load<std::uint32_t>(address) : load<std::uint64_t>(address));
        const bool is_negative = bits >> (8 * size_ - 1);
        const int exponent = static_cast<int>(bits >> width_) & (2 * bias_ - 1);
        const std::uint64_t fraction = (bits & (one() - 1)) | (is_vax_ ? one() : 0);
        double value = std::ldexp(static_cast<double>(fraction),
                                  step_ * (exponent - bias_) - width_ - is_vax_);
        if (is_negative) value = -value;
        if (is_vax_ && !exponent) value = is_negative ? NAN : 0;  // the reserved operand
        if (size_ == 8) return store(address, value);
        if (std::abs(value) > FLT_MAX) throw unfit("unfit value", value, "float32");
        store(address, static_cast<float>(value));
    }

    void from_ieee(char* address) const {
        const double value = size_ == 4 ? load<float>(address) : load<double>(address);
        if (!std::isfinite(value)) throw unfit("unfit item", value, name());
        int power;
        const double mantissa = std::frexp(std::abs(value), &power);
        const int precision = width_ + is_vax_;
        int exponent = std::max((power + 4096 + step_ - 1) / step_ - 4096 / step_, -bias_);
        auto fraction = static_cast<std::uint64_t>(
            std::nearbyint(std::ldexp(mantissa, precision + power - step_ * exponent)));
        if (fraction >> precision) fraction >>= step_, ++exponent;
        if ((exponent += bias_) >= 2 * bias_) throw unfit("unfit item", value, name());
        const bool is_zero = !fraction || (is_vax_ && !exponent);
        std::uint64_t bits = is_zero ? 0 : (fraction & (one() - 1)) | exponent * one();
        bits |= std::uint64_t{std::signbit(value) && !(is_zero && is_vax_)} << (8 * size_ - 1);
        size_ == 4 ? store(address, static_cast<std::uint32_t>(turned(bits)))
                   : store(address, turned(bits));
    }

private:
    std::uint64_t one() const { return std::uint64_t{1} << width_; }

    std::uint64_t turned(std::uint64_t bits) const {
        if (!is_vax_) return bits;
        std::uint64_t words = 0;
        for (int k = 0; k < size_; k += 2, bits >>= 16) words = words << 16 | (bits & 0xFFFF);
        return words;
    }

    const char* name() const {
        if (!is_vax_) return "an IBM real";
        return size_ == 4 ? "a VAX F real" : exponent_bits_ == 8 ? "a VAX D real" : "a VAX G real";
    }

    static Fault unfit(const char* fault, double value, const char* holder) {
        char text[32];
        std::snprintf(text, sizeof text, "%.6e", std::isnan(value) ? NAN : value);
        return {fault, {}, {text, holder}, "Value does not fit into its format", VALUE_OVERFLOW};
    }

    int size_;
    bool is_vax_;
    int step_, exponent_bits_, width_, bias_;
};

// Converts the reals among `size` bytes of an item's values, in place.
template <void (LegacyReal::*convert)(char*) const>
void convert_reals(Reals reals, const Item& item, char* bytes, Size size) {
    if (item.type != Type::REAL && item.type != Type::COMPLEX) return;
    if (item.kind != 4 && item.kind != 8)
        throw Fault{"legacy kind", {}, {}, "Only reals of kinds 4 and 8 can be converted"};
    const LegacyReal format(reals, item.kind);
    for (Size k = 0; k < size; k += item.kind) (format.*convert)(bytes + k);
}

}  // namespace editor
