// The one way through a READ or WRITE: begin, one call for each item, end.
//
// A transfer joins an editor to the records of its unit. Whatever either throws becomes its
// failure, with the exception that Python makes for it.
#pragma once

#include <memory>
#include <optional>
#include <type_traits>

#include "../editing/binary.hpp"
#include "../editing/formatted_input.hpp"
#include "../editing/formatted_output.hpp"
#include "../namelists/members.hpp"
#include "programs.hpp"

namespace editor {

struct KnownUnit;

class Transfer : public Statement {
public:
    Shared<std::shared_ptr<KnownUnit>> keeps_unit;
    Shared<Program> keeps_program;
    Hold hold;
    Context context;

    // Once `context` has the unit, whose lock is held.
    virtual void begin() = 0;
    // How many values a READ has stored.
    virtual Size stored() const = 0;
    // With the GIL, in a step of a READ: the answer to a `RecordProbe`.
    virtual Reference left_in_record() = 0;

    const Failure* failure() const override { return has_failed_ ? &failure_ : nullptr; }
    Reference take_cause() { return std::move(cause_); }

    void fail(int iostat, std::string_view message) override {
        if (!has_failed_) failure_ = {iostat, std::string(message)}, give_up();
    }

    // Runs a step of the statement, unless it has failed. Returns whether it is still sound.
    template <class Step>
    NAGIO_INLINE bool run(const Step& step) noexcept {
        if (has_failed_) return false;
        try {
            step();
        } catch (...) {
            note_failure();
        }
        return !has_failed_;
    }

    // For compiled Fortran, which has a format's text where Python has its program.
    void take_text_of(const Control& control) {
        if (control.form == Form::NAMELIST)
            context.settings.group_name = group_name_ = control.text;
        if (control.form != Form::FORMATTED) return;
        const auto& program = program_of(control);
        context.settings.program = program->code, keeps_program = program;
    }

    void release() override { delete this; }

    // Each thread keeps the memory of its last statement for its next.
    static void* operator new(std::size_t size) {
        void* memory = size <= USUAL_SIZE ? spare().release() : nullptr;
        return memory ? memory : ::operator new(std::max(size, USUAL_SIZE));
    }
    static void operator delete(void* memory) { spare().reset(memory); }
    virtual ~Transfer() { drop(cause_); }

protected:
    // Gives up the records, and leaves the unit fit for the next statement.
    virtual void abandon() noexcept = 0;
    // With the GIL: gives a fault in the data its place, and an error of the unit more detail.
    virtual Reference located(const Reference& complaint) = 0;
    virtual void explain(PyObject* error) = 0;
    // The job's source or sink, or null.
    virtual PyObject* records() const = 0;

    bool has_failed_ = false;

private:
    static constexpr std::size_t USUAL_SIZE = 4096;

    struct Free {
        void operator()(void* memory) const { ::operator delete(memory); }
    };
    static std::unique_ptr<void, Free>& spare() {
        thread_local std::unique_ptr<void, Free> memory;
        return memory;
    }

    void give_up() { has_failed_ = true, abandon(); }

    NAGIO_RARE void note_failure() noexcept {
        try {
            throw;
        } catch (const Stopped&) {
            if (!has_failed_)
                failure_ = {BAD_VALUE, "Error in a user-defined derived-type procedure"};
        } catch (const BareEndOfRecord&) {
            failure_ = {END_OF_RECORD, "End of record"};
        } catch (...) {
            const Gil gil;
            failure_ = {OS_ERROR, "Memory allocation failed"};
            const Reference error(guarded([&] { return current_error(); }));
            cause_ = error ? error : take_error();
            if (!error && !Reference(guarded([&] { return describe_cause(), object_of(true); })))
                cause_ = take_error(), failure_.is_fatal = true;
            failure_.cause = cause_.get();
            context.was_interrupted = !PyErr_GivenExceptionMatches(cause_.get(), PyExc_Exception);
        }
        if (!has_failed_) give_up();
    }

    // Throws again what is being handled, unless that is a fault, whose exception it returns.
    Reference current_error() {
        try {
            throw;
        } catch (const Fault& fault) {
            Reference facts = checked(PyList_New(0));
            for (const std::string& fact : fault.facts) {
                if (PyList_Append(facts.get(), object_of(fact).get()) < 0) throw_error();
            }
            const Reference error = call_hook(NAME("error_for"), fault.name, fault.text, facts);
            failure_ = {fault.iostat, fault.iomsg};
            return is_in_data(error) ? located(error) : error;
        } catch (const Raised& raised) {
            Reference error(raised.error);
            if (!is_in_data(error)) throw_error(std::move(error));
            failure_ = {BAD_VALUE, string_of(checked(PyObject_Str(error.get())).get())};
            return located(error);
        }
    }

    static bool is_in_data(const Reference& error) {
        return PyErr_GivenExceptionMatches(
            error.get(), PyDict_GetItemString(PyModule_GetDict(hooks), "Unreadable"));
    }

    void describe_cause() {
        explain(cause_.get());
        if (!context.settings.is_gfortran) return;
        const Reference outcome = call_hook(NAME("outcome_of"), cause_, records());
        failure_ = {static_cast<int>(PyLong_AsLong(element(outcome, 0).get())),
                    string_of(element(outcome, 1).get()), nullptr, is_true(element(outcome, 2))};
    }

    Failure failure_;
    Reference cause_;
    std::string group_name_;
};

template <class Editor>
class TransferBy;

// Calls `use` with a null pointer to the kind of transfer that the control list asks for.
template <class Use>
NAGIO_INLINE auto with_kind_of(const Control& control, const Use& use) {
    const auto by = [&](auto* editor) {
        return use(static_cast<TransferBy<std::remove_pointer_t<decltype(editor)>>*>(nullptr));
    };
    const auto either = [&](auto* writer, auto* reader) {
        return control.writes ? by(writer) : by(reader);
    };
    if (control.form == Form::UNFORMATTED)
        return either(static_cast<BinaryWriter*>(nullptr), static_cast<BinaryReader*>(nullptr));
    if (control.form == Form::FORMATTED)
        return either(static_cast<FormatWriter*>(nullptr), static_cast<FormatReader*>(nullptr));
    if (control.form == Form::LIST_DIRECTED)
        return either(static_cast<ListWriter*>(nullptr), static_cast<ListReader*>(nullptr));
    return either(static_cast<NamelistWriter*>(nullptr), static_cast<NamelistReader*>(nullptr));
}

template <class Editor>
class TransferBy final : public Transfer {
public:
    using Medium = typename Editor::Medium;

    TransferBy() {}
    ~TransferBy() override {
        if (!has_failed_ && !has_ended_) abandon();
    }

    Medium& medium() { return *medium_; }

    void begin() override {
        Settings& settings = context.settings;
        settings.modes = context.layout().modes,
        override_modes(settings.modes, context.control.modes);
        settings.advances = context.control.advances;
        settings.is_utf8 = context.layout().is_utf8 && settings.is_gfortran,
        settings.swaps = context.layout().swaps, settings.reals = context.layout().reals;
        run([&] { medium_ = &own_.emplace(context), medium_->start(), start_editor(); });
    }

    // A child goes on in its parent's record, with the modes that the parent has there.
    void begin_within(Medium& medium, const Settings& inherited) {
        Settings& settings = context.settings;
        settings.modes = inherited.modes, override_modes(settings.modes, context.control.modes);
        settings.is_child = true, settings.is_utf8 = inherited.is_utf8,
        settings.swaps = inherited.swaps, settings.reals = inherited.reals;
        run([&] { medium_ = &medium, start_editor(); });
    }

    bool item(const Item& item) override {
        return run([&] { go_on(), editor_->item(item); });
    }

    void member(NamelistMember&& member) override {
        if constexpr (IS_NAMELIST) run([&] { members_->add(std::move(member)); });
    }

    bool derived(DerivedRequest& request) override {
        bool is_due = false;
        run([&] { go_on(), is_due = editor_->derived(request); });
        return is_after_child_ = is_due;
    }

    Statement& child(const Control& control) override {
        return *with_kind_of(control, [&](auto* kind) -> Transfer* {
            auto* child = new std::remove_pointer_t<decltype(kind)>;
            child->context.control = control, child->context.settings = context.settings;
            if constexpr (std::is_same_v<typename std::remove_pointer_t<decltype(kind)>::Medium,
                                         Medium>) {
                if (has_failed_) child->fail(failure()->iostat, failure()->message);
                if (child->run([&] { child->take_text_of(control); }))
                    child->begin_within(*medium_, editor_->settings);
            } else {
                child->fail(OPTION_CONFLICT,
                            "A child statement must read or write as its parent does");
            }
            return child;
        });
    }

    bool end() override {
        if (has_ended_) return !has_failed_;
        run([&] {
            go_on(), editor_->finish();
            if (own_) medium_->end();
        });
        has_ended_ = true, hold.let_go();
        return !has_failed_;
    }

    std::int64_t size() const override {
        if constexpr (READS) return editor_ ? editor_->size : 0;
        else return 0;
    }

    Size stored() const override {
        if constexpr (READS) return editor_ ? editor_->stored : 0;
        else return 0;
    }

    Reference left_in_record() override {
        if constexpr (READS && !IS_NAMELIST) return editor_->left_in_record();
        else return borrowed(Py_None);
    }

private:
    static constexpr bool READS = std::is_base_of_v<Input, Medium>,
                          READS_TEXT = std::is_same_v<Medium, TextInput>;
    static constexpr bool IS_NAMELIST =
        std::is_same_v<Editor, NamelistReader> || std::is_same_v<Editor, NamelistWriter>;

    void start_editor() {
        if constexpr (IS_NAMELIST) {
            if (context.settings.is_gfortran) context.settings.group = &members_.emplace(*this);
        }
        editor_.emplace(*medium_, context.settings).start();
    }

    NAGIO_INLINE void go_on() {
        if constexpr (READS_TEXT) {
            if (is_after_child_) is_after_child_ = false, editor_->go_on();
        }
    }

    void abandon() noexcept override {
        if (own_) own_->abandon();
    }

    PyObject* records() const override { return medium_ ? medium_->source_if_any() : nullptr; }

    Reference located(const Reference& complaint) override {
        if constexpr (std::is_same_v<Editor, NamelistReader>) {
            const Size column = editor_->fault_column();
            return call_hook(NAME("bad_assignment"), medium_->source(), complaint, column,
                             context.settings.group_name, editor_->subject);
        } else if constexpr (READS_TEXT) {
            const Size column = editor_->fault_column();
            return call_hook(NAME("bad_item"), medium_->source(), complaint, column,
                             editor_->count);
        } else if constexpr (READS) {
            return call_hook(NAME("bad_bytes"), medium_->source(), complaint);
        } else {
            return complaint;
        }
    }

    void explain([[maybe_unused]] PyObject* error) override {
        if constexpr (std::is_same_v<Editor, NamelistReader>) {
            call_hook(NAME("explain_namelist_error"), error, context.settings.group_name,
                      editor_ && editor_->has_found_group,
                      context.settings.is_gfortran ? context.unit.connection : nullptr);
        }
    }

    std::optional<Medium> own_;  // a child has none
    Medium* medium_ = nullptr;
    std::optional<std::conditional_t<IS_NAMELIST, MemberGroup, char>> members_;
    std::optional<Editor> editor_;
    bool has_ended_ = false, is_after_child_ = false;
};

}  // namespace editor
