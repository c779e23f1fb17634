// Which libraries are attached, and to whom.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>

#include "../python.hpp"
#include "../statements/blocks.hpp"
#include "image.hpp"

namespace runtime {

// The entry points of one copy of libgfortran that internal files still use.
struct Libgfortran {
    using Step = void (*)(TransferBlock*);
    struct Direction {
        Step begin, end;
    };
    using Scalar = void (*)(TransferBlock*, void*, int);

    bool pads_exponents;  // under G0, as version 14 and later do
    Direction read, write;
    Scalar integer, unsigned_integer, logical, real, complex;
    void (*character)(TransferBlock*, void*, std::size_t, int);
    void (*array)(TransferBlock*, ArrayDescriptor*, int, std::size_t);
    void (*derived)(TransferBlock*, void*, void*);
    void (*member)(TransferBlock*, void*, const char*, int, std::size_t, ElementType, void*, void*);
    void (*dimension)(TransferBlock*, int, Size, Size, Size);

    explicit Libgfortran(const Image& user) {
        auto find = [&](auto& function, std::string name) {
            function = user.find<std::decay_t<decltype(function)>>("_gfortran_" + name);
        };
        pads_exponents = user.find("_gfortran_selected_logical_kind");
        find(read.begin, "st_read"), find(read.end, "st_read_done");
        find(write.begin, "st_write"), find(write.end, "st_write_done");
        find(integer, "transfer_integer"), find(unsigned_integer, "transfer_unsigned");
        find(logical, "transfer_logical"), find(real, "transfer_real");
        find(complex, "transfer_complex"), find(character, "transfer_character_wide");
        find(array, "transfer_array"), find(derived, "transfer_derived");
        find(member, "st_set_nml_dtio_var"), find(dimension, "st_set_nml_var_dim");
    }

    // With the GIL. A copy of libgfortran is never unloaded, and so neither is this.
    static const Libgfortran* of(const Image& user) {
        static auto& copies = *new std::map<void*, Libgfortran>;
        return &copies.try_emplace(user.find("_gfortran_st_read"), user).first->second;
    }
};

struct Attachment;

// An image whose imports are redirected, for as long as an attachment shares it.
struct Library : Image, std::enable_shared_from_this<Library> {
    explicit Library(void* handle) : Image(handle), libgfortran(Libgfortran::of(*this)) {}
    ~Library();

    // `find`, but quick from the second time on. The name must be a literal.
    void* original(const char* name) const {
        const std::lock_guard lock(mutex);
        void*& found = originals[name];
        return found ? found : found = find(name);
    }

    const Libgfortran* const libgfortran;
    // How libgomp enters and leaves a critical section with no name, and one with a name.
    using Step = void (*)(void*);
    const std::pair<Step, Step> critical[2] = {
        {find<Step>("GOMP_critical_start"), find<Step>("GOMP_critical_end")},
        {find<Step>("GOMP_critical_name_start"), find<Step>("GOMP_critical_name_end")}};
    mutable std::mutex mutex;
    mutable std::map<const char*, void*> originals;
    std::vector<std::weak_ptr<Attachment>> attachments;  // the latest is last
    PyTypeObject* f2py_type = nullptr;                   // of its routines, if they are guarded
    ternaryfunc f2py_call = nullptr;                     // how they were called before
};

// One `attach`: a library, the Fortran libraries that it needs, and the Python object that serves
// them. Calls that are under way share it, so a `detach` takes effect when they have ended.
struct Attachment {
    explicit Attachment(PyObject* host) : host(Py_NewRef(host)) {}
    ~Attachment() {
        HeldGil gil;
        libraries.clear();
        Py_DECREF(host);
    }

    const Libgfortran& libgfortran() const { return *libraries.back()->libgfortran; }

    const Library* library_at(const void* address) const {
        for (const auto& library : libraries)
            if (library->holds(address)) return library.get();
        return nullptr;
    }

    PyObject* const host;
    std::vector<std::shared_ptr<Library>> libraries;
    std::atomic<bool> is_detached{false};
    // The main program's options.
    std::atomic<bool> shows_negative_zero{true}, is_legacy{false}, has_own_layout{false};
    std::atomic<int> standard{0};
};

// Libraries join and leave it with the GIL, and any thread may look them up.
class Registry {
public:
    // Returns the library, and whether its imports have yet to be redirected.
    std::pair<Library*, bool> join(const std::shared_ptr<Attachment>& attachment, void* handle) {
        const std::lock_guard lock(mutex_);
        Library*& known = libraries_[handle];
        const bool is_new = !known;
        const auto library = is_new ? std::make_shared<Library>(handle) : known->shared_from_this();
        auto& all = library->attachments;
        all.erase(std::remove_if(all.begin(), all.end(), [](auto& each) { return each.expired(); }),
                  all.end());
        all.push_back(attachment);
        attachment->libraries.push_back(library);
        return {known = library.get(), is_new};
    }

    void leave(const Library& library) {
        const std::lock_guard lock(mutex_);
        libraries_.erase(library.handle());
    }

    // The latest attachment of the library at this address, or of any library if it is null.
    std::shared_ptr<Attachment> attachment_at(const void* address) {
        std::vector<std::weak_ptr<Attachment>> candidates;
        {
            const std::lock_guard lock(mutex_);
            for (const auto& [handle, library] : libraries_)
                if (!address || library->holds(address)) candidates = library->attachments;
        }
        std::shared_ptr<Attachment> latest;
        for (const auto& weak : candidates)
            if (auto each = weak.lock(); each && (!latest || !each->is_detached)) latest = each;
        return latest;
    }

    // Another thread may hold the lock at a fork.
    void renew_lock() { new (&mutex_) std::mutex; }

private:
    std::mutex mutex_;
    std::map<void*, Library*> libraries_;
};

inline Registry& registry = *new Registry;  // it outlives Python

inline Library::~Library() {
    registry.leave(*this);
    if (f2py_type) f2py_type->tp_call = f2py_call;
}

}  // namespace runtime
