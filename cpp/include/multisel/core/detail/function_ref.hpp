// A reference to something that can be called, for an argument that is not kept.
#pragma once

namespace multisel::detail {

/// As C++26's std::function_ref. For each lambda, std::function would have the compiler make some thirty functions.
template <class Signature>
class FunctionRef;

template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
public:
    FunctionRef() = default;

    /// `callable` must outlive this.
    template <class Callable>
    FunctionRef(const Callable& callable) : callable_(&callable), call_(&call<Callable>) {}

    explicit operator bool() const { return call_ != nullptr; }
    Result operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

private:
    template <class Callable>
    static Result call(const void* callable, Arguments... arguments) {
        return static_cast<Result>((*static_cast<const Callable*>(callable))(arguments...));
    }

    const void* callable_ = nullptr;
    Result (*call_)(const void*, Arguments...) = nullptr;
};

}  // namespace multisel::detail
