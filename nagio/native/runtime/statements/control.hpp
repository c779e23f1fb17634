// From the block of a READ or WRITE to the core's control list.
#pragma once

#include <strings.h>

#include <initializer_list>
#include <optional>

#include "blocks.hpp"

namespace runtime {

// The place of a specifier's value among `words`, from 1, or 0 if it is none of them.
inline int place_among(std::string_view value, std::initializer_list<std::string_view> words) {
    value = without_padding(value);
    int place = 0;
    for (const std::string_view word : words)
        if (++place,
            word.size() == value.size() && !strncasecmp(word.data(), value.data(), word.size()))
            return place;
    return 0;
}

// The specifiers that few statements have. Returns what is wrong with them, if anything.
inline std::optional<editor::Failure> read_specifiers(const TransferBlock& block,
                                                      editor::Control& control) {
    using B = TransferBlock;
    std::optional<editor::Failure> fault;
    auto choose = [&](auto& mode, std::uint32_t flag, const auto& value, const char* name,
                      std::initializer_list<std::string_view> words) {
        if (!block.has(flag)) return;
        const int place = place_among(value, words);
        mode = static_cast<std::decay_t<decltype(mode)>>(place);
        if (!place && !fault)
            fault = {BAD_OPTION,
                     std::string("Bad ") + name + " parameter in data transfer statement"};
    };
    editor::Modes& modes = control.modes;  // the words are in the order of its values
    int advance = 1, asynchronous = 0;
    choose(advance, B::ADVANCE, block.advance, "ADVANCE", {"yes", "no"});
    choose(asynchronous, B::ASYNCHRONOUS, block.asynchronous, "ASYNCHRONOUS", {"yes", "no"});
    choose(modes.decimal, B::DECIMAL, block.decimal, "DECIMAL", {"point", "comma"});
    choose(modes.round, B::ROUND, block.round, "ROUND",
           {"up", "down", "zero", "nearest", "compatible", "processor_defined"});
    choose(modes.sign, B::SIGN, block.sign, "SIGN", {"plus", "suppress", "processor_defined"});
    choose(modes.blank, B::BLANK, block.blank, "BLANK", {"null", "zero"});
    choose(modes.delim, B::DELIM, block.delim, "DELIM", {"none", "apostrophe", "quote"});
    choose(modes.pad, B::PAD, block.pad, "PAD", {"yes", "no"});
    control.advances = advance == 1;
    if (fault) return fault;
    if (block.has(B::EOR) && control.advances)
        return {{MISSING_OPTION, "EOR specification requires an ADVANCE specification of NO"}};
    return {};
}

inline std::optional<editor::Failure> read_control(const TransferBlock& block,
                                                   editor::Control& control) {
    using B = TransferBlock;
    if (block.has(B::NAMELIST)) control.form = editor::Form::NAMELIST, control.text = block.group;
    else if (block.has(B::FORMAT))
        control.form = editor::Form::FORMATTED, control.text = block.format;
    else if (!block.has(B::LIST_DIRECTED)) control.form = editor::Form::UNFORMATTED;
    control.takes_end_of_record = block.catches(END_OF_RECORD);
    control.has_dec_extensions = block.has(B::DEC_EXTENSIONS);
    if (block.has(B::REC) && (control.rec = block.rec) < 1)
        return {{BAD_OPTION, "Record number must be positive"}};
    if (block.has(B::POS) && (control.pos = block.pos) < 1)
        return {{BAD_OPTION, "POS=specifier must be positive"}};
    constexpr std::uint32_t RARE = B::ADVANCE | B::ASYNCHRONOUS | B::DECIMAL | B::ROUND | B::SIGN |
                                   B::BLANK | B::DELIM | B::PAD | B::EOR;
    return block.has(RARE) ? read_specifiers(block, control) : std::nullopt;
}

}  // namespace runtime
