// The namelist of a compiled program, as its members have been described one by one.
#pragma once

#include "../values/strings.hpp"
#include "reading.hpp"
#include "writing.hpp"

namespace editor {

// Thrown once the procedure of a derived type has failed the statement.
struct Stopped {};

class MemberGroup final : public Group {
public:
    explicit MemberGroup(Statement& statement) : statement_(statement) {}

    // gfortran joins the components of an extended type with +.
    void add(NamelistMember&& member) {
        const std::size_t cut = member.name.find_last_of("%+");
        Size parent = cut == member.name.npos ? NONE : static_cast<Size>(nodes_.size()) - 1;
        while (parent != NONE &&
               at(parent).member.name != std::string_view(member.name).substr(0, cut))
            parent = at(parent).parent;
        nodes_.push_back({std::move(member), parent});
        const Size added = static_cast<Size>(nodes_.size());
        for (Size above = added - 1; above != NONE; above = at(above).parent) at(above).end = added;
    }

    bool has(const std::string& name) override { return find(NONE, name) != NONE; }

    void assign(std::string_view designator, NamelistReader& reader) override {
        parts_.clear(), steps_.clear();
        take_designator(designator.data(), designator.data() + designator.size(), &parts_);
        designator_ = designator, reader_ = &reader;
        Size node = NONE;
        for (const Part& part : parts_) node = add_steps(node, part);
        int arrays = 0;
        for (std::size_t k = 0; k < steps_.size(); ++k) {
            Item item;
            arrays += section_of(k, 0, false, item).rank() > 0;  // this checks the subscripts too
        }
        if (arrays > 1)
            fail("Multiple sub-objects with non-zero rank in namelist object " +
                 at(node).member.name);
        reader.pass_equals_sign();
        fill_steps(0, 0, true);
    }

    void write(NamelistWriter& writer) override {
        for_each_child(NONE, [&](Size node) { return write_node(writer, node, "", 0), true; });
    }

private:
    static constexpr Size NONE = -1;

    struct Node {
        NamelistMember member;
        Size parent, end = 0;  // `end` is the index after its last descendant

        std::string_view name() const {
            return std::string_view(member.name).substr(member.name.find_last_of("%+") + 1);
        }
    };

    struct Step {
        Size node;
        Part part;
    };

    Node& at(Size node) { return nodes_[unsigned_size(node)]; }

    template <class Use>
    bool for_each_child(Size parent, const Use& use) {
        const Size end = parent == NONE ? static_cast<Size>(nodes_.size()) : at(parent).end;
        for (Size node = parent + 1; node < end; node = at(node).end) {
            if (!use(node)) return false;
        }
        return true;
    }

    // Members mostly come in their order, so the one after the last is tried first.
    Size find(Size parent, std::string_view name) {
        const auto is_named = [&](Size node) {
            return at(node).name().size() == name.size() && starts_with_word(name, at(node).name());
        };
        if (parent == NONE && last_found_ != NONE) {
            for (const Size node : {last_found_, at(last_found_).end}) {
                if (node < static_cast<Size>(nodes_.size()) && is_named(node))
                    return last_found_ = node;
            }
        }
        Size found = NONE;
        for_each_child(parent, [&](Size node) { return !is_named(node) || (found = node, false); });
        return parent == NONE && found != NONE ? last_found_ = found : found;
    }

    // The components of the type that another extends may be named without it.
    Size add_steps(Size parent, const Part& part) {
        Size node;
        while ((node = find(parent, part.name)) == NONE) {
            const bool extends = parent != NONE && at(parent).end > parent + 1 &&
                                 at(parent + 1).member.name[at(parent).member.name.size()] == '+';
            if (parent != NONE && at(parent).member.first.type != Type::DERIVED)
                fail("Attempt to get derived component for " + at(parent).member.name);
            if (!extends)
                fail("Cannot match namelist object name " + std::string(parent == NONE ? "" : "%") +
                     in_lower_case(part.name));
            steps_.push_back({++parent, {}});
        }
        return steps_.push_back({node, part}), node;
    }

    [[noreturn]] void fail(const std::string& iomsg) const {
        throw Fault{"designator", std::string(designator_), {iomsg}, iomsg};
    }

    Section whole(const NamelistMember& member, Size offset) const {
        Section section(member.first.address + offset);
        for (const auto& axis : member.dimensions)
            section.add(axis.upper - axis.lower + 1, axis.stride * member.first.size);
        return section;
    }

    // Whether a triplet has its second colon, and nothing after that.
    static bool lacks_stride(std::string_view subscripts) {
        int colons = 0;
        for (const char c : std::string(subscripts) + ',') {
            if (c == ',' && colons == 2) return true;
            colons = c == ',' ? 0 : colons + (c == ':' || (colons == 2 && c != ' '));
        }
        return false;
    }

    // gfortran has other words for a substring than for a subscript.
    static const char* substring_complaint(std::string_view text, const char* as_subscript) {
        const std::string_view complaint = as_subscript ? as_subscript : "";
        const auto colons = std::count(text.begin(), text.end(), ':');
        if (complaint.substr(0, 13) == "Bad character")
            return "Bad character in substring qualifier";
        if (colons != 1)
            return colons ? "Step not allowed in substring qualifier"
                          : "Missing colon in substring qualifier";
        return as_subscript ? "Substring out of range" : nullptr;
    }

    // The elements that one step names, and their type, less any characters outside a substring.
    Section section_of(std::size_t step, Size offset, bool is_single, Item& item) {
        const NamelistMember& member = at(steps_[step].node).member;
        const Part& part = steps_[step].part;
        const int rank = static_cast<int>(member.dimensions.size()),
                  subscripts = rank && part.count;
        Section section =
            subscripts ? Section(member.first.address + offset) : whole(member, offset);
        item = member.first;
        const bool runs_on = is_single && step + 1 == steps_.size() && part.count == 1;
        const char* complaint =
            !subscripts ? nullptr
                        : section.choose(part.lists[0], rank, runs_on,
                                         [&](int k, Size& lower, Size& size, Size& stride) {
                                             const auto& axis = member.dimensions[unsigned_size(k)];
                                             lower = axis.lower, size = axis.upper - axis.lower + 1,
                                             stride = axis.stride * item.size;
                                         });
        if (!complaint && subscripts && lacks_stride(part.lists[0]))
            complaint = "Bad index triplet";
        if (!complaint && part.count > subscripts) {
            const std::string_view text = part.lists[subscripts];
            if (item.type != Type::CHARACTER || part.count > subscripts + 1)
                fail("Qualifier for a scalar or non-character namelist object " + member.name);
            Axis span{0, 0, 1};
            complaint =
                substring_complaint(text, parse_axis(text, 1, item.size / item.kind, false, span));
            section.address += span.first * item.kind, item.size = span.count * item.kind;
        }
        if (complaint) fail(complaint + (" for namelist variable " + member.name));
        return section;
    }

    // `offset` is how far this element of the variable lies from its first.
    bool fill_steps(std::size_t step, Size offset, bool is_single) {
        Item item;
        const Section section = section_of(step, offset, is_single, item);
        const Size node = steps_[step].node;
        if (step + 1 == steps_.size()) return fill_section(node, section, item);
        return for_each_element(node, section, [&](Size inner, bool is_alone) {
            return fill_steps(step + 1, inner, is_single && is_alone);
        });
    }

    template <class Use>
    bool for_each_element(Size node, const Section& section, const Use& use) {
        return section.for_each_run([&](char* address, Size count, Size stride) {
            for (Size k = 0; k < count; ++k) {
                if (!use(address + k * stride - at(node).member.first.address, count == 1))
                    return false;
            }
            return true;
        });
    }

    bool fill_section(Size node, const Section& section, Item item) {
        const NamelistMember& member = at(node).member;
        if (item.type != Type::DERIVED) {
            return section.for_each_run([&](char* address, Size count, Size stride) {
                return item.address = address, item.count = count, item.stride = stride,
                       reader_->fill(item);
            });
        }
        return for_each_element(node, section, [&](Size offset, bool) {
            if (!member.transfer)
                return for_each_child(node, [&](Size child) {
                    return fill_section(child, whole(at(child).member, offset),
                                        at(child).member.first);
                });
            if (!reader_->has_value(Type::DERIVED)) return false;
            reader_->hand_over(), run_procedure(member, offset), reader_->go_on();
            return true;
        });
    }

    void run_procedure(const NamelistMember& member, Size offset) {
        if (!member.transfer(member.context, statement_, member.first.address + offset,
                             {"NAMELIST", {}}))
            throw Stopped{};
    }

    void write_node(NamelistWriter& writer, Size node, const std::string& prefix, Size offset) {
        const NamelistMember& member = at(node).member;
        const std::string name = prefix + in_upper_case(at(node).name());
        const Section section = whole(member, offset);
        if (member.first.type == Type::DERIVED && !member.transfer) {
            Size number = 0;
            for_each_element(node, section, [&](Size inner, bool) {
                const std::string element = name + subscripts_of(member, number++) + "%";
                return for_each_child(node, [&](Size child) {
                    return write_node(writer, child, element, inner), true;
                });
            });
            return;
        }
        writer.open(name);
        if (member.transfer) {
            for_each_element(node, section,
                             [&](Size inner, bool) { return run_procedure(member, inner), true; });
        } else {
            section.for_each_run([&](char* address, Size count, Size stride) {
                return writer.add({member.first.type, member.first.kind, address, member.first.size,
                                   count, stride}),
                       true;
            });
        }
        writer.close();
    }

    static std::string subscripts_of(const NamelistMember& member, Size number) {
        std::string text;
        for (const auto& axis : member.dimensions) {
            const Size size = axis.upper - axis.lower + 1;
            text += (text.empty() ? "(" : ",") + std::to_string(axis.lower + number % size),
                number /= size;
        }
        return text.empty() ? text : text + ")";
    }

    Statement& statement_;
    std::vector<Node> nodes_;
    Size last_found_ = NONE;
    // Of the assignment in hand
    std::string_view designator_;
    std::vector<Part> parts_;
    std::vector<Step> steps_;
    NamelistReader* reader_ = nullptr;
};

}  // namespace editor
