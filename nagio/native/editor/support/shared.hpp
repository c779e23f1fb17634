// A shared pointer for one thread. Counting with atomics would cost a tenth of a small statement.
#pragma once

#include <utility>

namespace editor {

template <class Content>
class Shared {
public:
    Shared() = default;
    explicit Shared(Content content) : box_(new Box{std::move(content), 1}) {}
    Shared(const Shared& other) : box_(other.box_) {
        if (box_) ++box_->holders;
    }
    Shared& operator=(Shared other) noexcept { return std::swap(box_, other.box_), *this; }
    ~Shared() {
        if (box_ && !--box_->holders) delete box_;
    }

    explicit operator bool() const { return box_; }
    Content& operator*() const { return box_->content; }
    Content* operator->() const { return &box_->content; }

private:
    struct Box {
        Content content;
        int holders;
    };

    Box* box_ = nullptr;
};

}  // namespace editor
