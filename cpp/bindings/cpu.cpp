// Which instruction sets this machine can run. A module of its own, built without any of them, so that
// it is safe to load first.
#include <Python.h>

#include <array>

#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>
#endif

namespace {

struct Support {
    bool avx2 = false;
    bool avx512 = false;
};

/// Probes every feature that cmake/PythonModules.cmake enables, and that the system saves the registers.
Support probe() {
    Support out;
#if defined(_MSC_VER) && defined(_M_X64)
    std::array<int, 4> basic{};
    std::array<int, 4> extended{};
    __cpuid(basic.data(), 1);
    __cpuidex(extended.data(), 7, 0);
    const auto has = [](unsigned long long bits, unsigned long long wanted) { return (bits & wanted) == wanted; };
    const unsigned long long saved = has(basic[2], 1U << 27) ? _xgetbv(0) : 0;
    // /arch:AVX2 allows FMA, AVX, BMI1, AVX2 and BMI2; /arch:AVX512 allows F, DQ, CD, BW and VL.
    out.avx2 = has(saved, 0x6) && has(basic[2], 0x10001000) && has(extended[1], 0x128);
    out.avx512 = out.avx2 && has(saved, 0xe6) && has(extended[1], 0xd0030000);
#elif defined(__x86_64__)
    out.avx2 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("avx") &&
               __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    out.avx512 = out.avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512vl");
#endif
    return out;
}

int fill(PyObject* module) {
    const Support support = probe();
    if (PyModule_AddIntConstant(module, "avx2", support.avx2 ? 1 : 0) != 0) return -1;
    return PyModule_AddIntConstant(module, "avx512", support.avx512 ? 1 : 0);
}

}  // namespace

PyMODINIT_FUNC PyInit__cpu() {  // NOLINT(bugprone-reserved-identifier): Python dictates the name.
    static std::array<PyModuleDef_Slot, 2> slots{{{Py_mod_exec, reinterpret_cast<void*>(fill)}, {0, nullptr}}};
    static PyModuleDef definition{PyModuleDef_HEAD_INIT, "_cpu",  nullptr, 0,      nullptr,
                                  slots.data(),          nullptr, nullptr, nullptr};
    return PyModuleDef_Init(&definition);
}
