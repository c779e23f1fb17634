// A `Namelist` as a group. The usual designators are followed here. Any other, and any that is at
// fault, is left to namelists/designators.py, which has the messages.
#pragma once

#include <unordered_map>

#include "../namelists/reading.hpp"
#include "namelist_writing.hpp"

namespace editor {

class PythonGroup final : public Group {
public:
    explicit PythonGroup(PyObject* namelist)
        : namelist_(namelist), members_(attribute(namelist, NAME("_members"))) {}

    bool has(const std::string& name) override { return key_of(name); }

    void assign(std::string_view designator, NamelistReader& reader) override {
        reader_ = &reader, parts_.clear();
        take_designator(designator.data(), designator.data() + designator.size(), &parts_);
        if (assign_usual()) return;
        if (!variables_) variables_ = call_hook(NAME("members_of"), namelist_);
        const Reference targets = call_hook(NAME("targets_of"), designator, variables_);
        reader.pass_equals_sign();
        for_each(targets.get(), [&](PyObject* target) {
            if (!PyTuple_Check(target) && !is_true(attribute(target, NAME("is_writable"))))
                throw Fault{"read-only"};
            return fill_target(
                target, false, [&](const Item& item) { return reader.fill(item); },
                [&] { return reader.stored; });
        });
    }

    void write(NamelistWriter& writer) override { ObjectWriter(writer).components("", members_); }

private:
    // Where a variable is: an item of `holder`, or an attribute of it.
    struct Location {
        Reference holder, key;
        bool is_attribute = false;

        // Null if it is not there.
        Reference get() const {
            Reference value(
                (is_attribute ? PyObject_GetAttr : PyObject_GetItem)(holder.get(), key.get()));
            if (!value && !PyErr_ExceptionMatches(PyExc_Exception)) throw_error();
            return PyErr_Clear(), value;
        }

        void set(const Reference& value) const {
            if ((is_attribute ? PyObject_SetAttr : PyObject_SetItem)(holder.get(), key.get(),
                                                                     value.get()) < 0)
                throw_error();
        }
    };

    // A variable's value, which may have lower bounds other than 1.
    struct Variable {
        Reference value, lower_bounds;

        explicit Variable(const Location& location) : value(location.get()) {
            if (!value || Py_TYPE(value.get()) != python.indexed) return;
            lower_bounds = attribute(value.get(), NAME("lower_bounds")),
            value = attribute(value.get(), NAME("array"));
        }

        Size lower(int axis) const {
            return lower_bounds ? number_of(element(lower_bounds, axis)) : 1;
        }
    };

    PyObject* key_of(const std::string& name) {
        if (keys_.empty()) {
            for_each(members_.get(), [&](PyObject* key) {
                return keys_[in_lower_case(string_of(key))] = borrowed(key), true;
            });
        }
        const auto found = keys_.find(name);
        return found == keys_.end() ? nullptr : found->second.get();
    }

    // False, with nothing read, if the designator is not one of the usual ones.
    bool assign_usual() {
        Location location{members_, borrowed(key_of(in_lower_case(parts_[0].name)))};
        for (std::size_t k = 0; location.key && k + 1 < parts_.size(); ++k)
            location = component_of(location, parts_[k], parts_[k + 1].name);
        const Part& part = parts_.back();
        if (!location.key || part.count > 1) return false;
        const Variable variable(location);
        if (!variable.value) return false;
        if (is_array(variable.value.get())) return assign_array(variable, part);
        if (PyList_CheckExact(variable.value.get())) return assign_list(variable, part);
        if (InputScalar scalar; part.count || !scalar.open(variable.value.get(), false))
            return false;
        return reader_->pass_equals_sign(), assign_scalar(location), true;
    }

    // One element's component. Its key is null if that is not plain to see.
    Location component_of(const Location& location, const Part& part, std::string_view name) const {
        const Variable variable(location);
        Reference owner = variable.value;
        if (!owner || part.count > 1) return {};
        const bool is_list = PyList_CheckExact(owner.get()), is_structured = is_array(owner.get());
        if (is_list || is_structured) {
            const Reference shape =
                is_list ? tuple_of(Py_SIZE(owner.get())) : attribute(owner.get(), NAME("shape"));
            Axis axis;
            if (!part.count || Py_SIZE(shape.get()) != 1 ||
                parse_axis(part.lists[0], variable.lower(0), number_of(element(shape, 0)), false,
                           axis) ||
                axis.count > 1)
                return {};
            owner = is_list ? element(owner, axis.first)
                            : checked(PyObject_GetItem(owner.get(),
                                                       tuple_of(axis.first, Py_Ellipsis).get()));
        } else if (part.count) {
            return {};
        }
        const Reference key = object_of(in_lower_case(name));
        if (is_structured || PyDict_CheckExact(owner.get())) return {owner, key};
        const Reference fields =
            Location{owner, borrowed(NAME("__dataclass_fields__")), true}.get();
        const bool is_namespace =
            std::strcmp(Py_TYPE(owner.get())->tp_name, "types.SimpleNamespace") == 0;
        const bool is_field =
            fields && PyDict_Check(fields.get()) && PyDict_GetItem(fields.get(), key.get());
        return is_namespace || is_field ? Location{owner, key, true} : Location{};
    }

    bool assign_array(const Variable& variable, const Part& part) {
        if (array_.get() != variable.value.get()) {
            array_ = Reference(), view_.emplace();
            if (!view_->open(variable.value.get(), true)) return false;
            array_ = variable.value;
        }
        const ArrayView& view = *view_;
        Section section = part.count ? Section(view.first.address) : view.whole();
        const auto describe = [&](int axis, Size& lower, Size& size, Size& stride) {
            lower = variable.lower(axis), size = view.extent(axis), stride = view.stride(axis);
        };
        if (part.count && section.choose(part.lists[0], view.rank(), true, describe)) return false;
        reader_->pass_equals_sign();
        return view.transfer(section, [&](const Item& item) { return reader_->fill(item); }), true;
    }

    bool assign_list(const Variable& variable, const Part& part) {
        PyObject* list = variable.value.get();
        Axis axis{0, Py_SIZE(list), 1};
        if (part.count && parse_axis(part.lists[0], variable.lower(0), axis.count, true, axis))
            return false;
        if (array_.get() != list) {
            for (Size k = 0; k < Py_SIZE(list); ++k) {
                if (InputScalar scalar; !scalar.open(PyList_GET_ITEM(list, k), false)) return false;
            }
            array_ = variable.value;
        }
        reader_->pass_equals_sign();
        for (Size k = 0; k < axis.count &&
                         assign_scalar({variable.value, object_of(axis.first + k * axis.step)});)
            ++k;
        return true;
    }

    // False if the values have ended.
    bool assign_scalar(const Location& location) {
        const Reference old = location.get();
        InputScalar scalar;
        const Size before = reader_->stored;
        const bool goes_on = old && scalar.open(old.get(), false) && reader_->fill(scalar.item);
        if (reader_->stored != before) location.set(scalar.object());
        return goes_on;
    }

    PyObject* namelist_;
    Reference members_, variables_;
    std::unordered_map<std::string, Reference> keys_;  // by their names in lower case
    std::vector<Part> parts_;
    NamelistReader* reader_ = nullptr;
    // The array or list that was assigned to last, which has been checked
    Reference array_;
    std::optional<ArrayView> view_;
};

}  // namespace editor
