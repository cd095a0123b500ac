// Letting go of the GIL, and taking it back, in a way that survives the interpreter's exit.
//
// Python ends a daemon thread that asks for the GIL while it is exiting. With glibc that unwinds the thread's stack,
// which aborts the process at the first destructor. So such a thread is stopped where it stands, as Python 3.14 does.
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

/// Calls into Python. An unwinding that is no C++ exception is the end of this thread.
inline void surviving_exit(const std::function<void()>& call) {
    try {
        call();
    } catch (...) {
        if (!std::current_exception()) wait_for_exit();
        throw;
    }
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
