// Letting go of the GIL, and taking it back, in a way that survives the interpreter's exit.
//
// Python ends a daemon thread that asks for the GIL while it is exiting. With glibc that unwinds the thread's stack,
// and a destructor on the way then aborts the process or frees a Python object without the GIL. So such a thread is
// stopped where it stands, as Python 3.14 does. Whatever may let go of the GIL goes through this file.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <exception>
#include <functional>
#include <thread>
#include <utility>

namespace multisel::bindings {

[[noreturn]] inline void wait_for_exit() {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

/// Makes one call into Python, during which `call` must own no Python object. An unwinding that is no C++ exception is
/// the end of this thread.
template <class Call>
auto surviving_exit(const Call& call) {
    try {
        return call();
    } catch (...) {
        if (!std::current_exception()) wait_for_exit();
        throw;
    }
}

/// Takes over what a function of Python's C API has returned.
inline pybind11::object checked(PyObject* returned) {
    if (returned == nullptr) throw pybind11::error_already_set();
    return pybind11::reinterpret_steal<pybind11::object>(returned);
}

/// In place of `function(arguments...)`, which owns its arguments while Python runs.
template <class... Values>
pybind11::object call_python(const pybind11::handle& function, Values&&... arguments) {
    const pybind11::tuple packed = pybind11::make_tuple(std::forward<Values>(arguments)...);
    return checked(surviving_exit([&] { return PyObject_CallObject(function.ptr(), packed.ptr()); }));
}

inline pybind11::object imported(const char* module, const char* name) {
    return checked(surviving_exit([&] { return PyImport_ImportModule(module); })).attr(name);
}

/// The GIL is released while this lives.
class Released {
public:
    Released() : outer_(std::exchange(state(), PyEval_SaveThread())) {}
    Released(const Released&) = delete;
    Released& operator=(const Released&) = delete;
    ~Released() { restore(std::exchange(state(), outer_)); }

    /// Runs `body` with the GIL, from inside a kernel.
    static void hold(const std::function<void()>& body) {
        if (state() == nullptr) {
            // A kernel's own thread, or one that never let go.
            if (Py_IsInitialized() == 0 && PyGILState_GetThisThreadState() == nullptr) wait_for_exit();
            return surviving_exit([&] {
                const pybind11::gil_scoped_acquire held;
                surviving_exit(body);
            });
        }
        restore(std::exchange(state(), nullptr));
        std::exception_ptr failure;
        try {
            surviving_exit(body);
        } catch (...) {
            failure = std::current_exception();
        }
        state() = PyEval_SaveThread();
        if (failure) std::rethrow_exception(failure);
    }

private:
    /// What this thread saved, while it does not hold the GIL.
    static PyThreadState*& state() {
        static thread_local PyThreadState* saved = nullptr;
        return saved;
    }

    static void restore(PyThreadState* saved) {
        try {
            PyEval_RestoreThread(saved);
        } catch (...) {
            wait_for_exit();
        }
    }

    PyThreadState* outer_;
};

}  // namespace multisel::bindings
