// What the operating system lets this process use: cores and memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iomanip>
#include <iterator>
#include <set>
#include <sstream>
#include <string>
#include <thread>

#include "multisel/core/errors.hpp"

#if defined(__unix__) || defined(__APPLE__)
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#define MULTISEL_DETAIL_POSIX
#elif defined(_WIN32)
// Declared as <windows.h> does, which would bring its macros into the caller's code.
struct _MEMORYSTATUSEX;
extern "C" __declspec(dllimport) int __stdcall GlobalMemoryStatusEx(_MEMORYSTATUSEX*);
#endif

namespace multisel::detail {

/// The number after `skip` words of a file, or infinity where there is none ("max", -1, no file).
inline double number_in_file(const std::string& path, int skip = 0) {
    std::ifstream file(path);
    std::string word;
    while (skip-- > 0) file >> word;
    double value = 0;
    return (file >> value) && value >= 0 ? value : infinity;
}

/// The least `limit(folder)` over this process's control groups for `controller`, and their
/// ancestors. Covers both layouts of the hierarchy. `root` lets tests supply their own files.
inline double cgroup_limit(const std::string& controller, const std::string& root,
                           double (*limit)(const std::string&)) {
    double least = infinity;
    std::ifstream file(root + "/proc/self/cgroup");
    for (std::string line; std::getline(file, line);) {
        const auto first = line.find(':');
        const auto second = line.find(':', first + 1);
        if (second == std::string::npos) continue;
        const std::string names = line.substr(first + 1, second - first - 1);
        if (!names.empty() && text(",", names, ",").find(text(",", controller, ",")) == std::string::npos) continue;
        // The folder of several controllers may list them in another order, or be reached by one name only.
        std::set<std::string> folders{names};
        if (!names.empty()) folders.insert({controller, controller + ",cpuacct", "cpuacct," + controller});
        for (const std::string& folder : folders) {
            const std::string mount = text(root, "/sys/fs/cgroup", folder.empty() ? "" : "/", folder);
            for (std::string path = line.substr(second + 1);; path.erase(path.rfind('/'))) {
                least = std::min(least, limit(mount + path));
                if (path.find('/') == std::string::npos) break;
            }
        }
    }
    return least;
}

/// The container's CPU quota in cores, or infinity.
inline double cpu_quota(const std::string& root = "") {
    return cgroup_limit("cpu", root, [](const std::string& folder) {
        const double unified = number_in_file(folder + "/cpu.max");
        if (unified < infinity) return unified / number_in_file(folder + "/cpu.max", 1);
        const double split = number_in_file(folder + "/cpu.cfs_quota_us");
        return split < infinity ? split / number_in_file(folder + "/cpu.cfs_period_us") : infinity;
    });
}

/// The bytes that this process can still allocate, or infinity where the system does not say.
inline double available_memory() {
    double bytes = infinity;
#ifdef MULTISEL_DETAIL_POSIX
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
    const auto in_use = [page](int field) {
        const double pages = number_in_file("/proc/self/statm", field);
        return pages < infinity ? pages * page : 0.0;
    };
    const double container = cgroup_limit("memory", "", [](const std::string& folder) {
        return std::min(number_in_file(folder + "/memory.max"), number_in_file(folder + "/memory.limit_in_bytes"));
    });
    // Resident pages that are backed by a file (a memory-mapped X) can be evicted, so they are free.
    bytes = std::min(container, product(sysconf(_SC_PHYS_PAGES), page)) - (in_use(1) - in_use(2));
    for (const auto& [resource, field] : {std::pair{RLIMIT_AS, 0}, std::pair{RLIMIT_DATA, 5}}) {
        rlimit cap{};
        if (getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY) {
            bytes = std::min(bytes, static_cast<double>(cap.rlim_cur) - in_use(field));
        }
    }
#elif defined(_WIN32)
    struct {
        std::uint32_t length, load;
        std::uint64_t physical, free_physical, committable, free_committable, addresses, free_addresses, reserved;
    } status{};
    status.length = sizeof(status);
    if (GlobalMemoryStatusEx(reinterpret_cast<_MEMORYSTATUSEX*>(&status)) != 0)
        bytes = static_cast<double>(std::min({status.physical, status.free_committable, status.free_addresses}));
#endif
    return std::max(bytes, 0.0);
}

/// Throws OutOfMemory unless `doubles` more numbers fit. Requests under 64 MB skip the look-up.
inline void require_memory(double doubles, const char* what, const char* remedy) {
    const double bytes = 8 * doubles;
    if (bytes < 64e6) return;
    const double available = std::min(available_memory(), 9e18);
    if (bytes <= available) return;
    throw OutOfMemory(text(std::fixed, std::setprecision(2), what, " would take ", bytes / 1e9, " GB, and ",
                           available / 1e9, " GB are available; ", remedy));
}

/// Asks for huge pages under a large fresh matrix, whose first touch is otherwise mostly page faults. One that will be
/// touched only here and there is better off without.
inline void prefer_huge_pages([[maybe_unused]] Matrix& matrix, [[maybe_unused]] bool huge = true) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = 4096;
    const std::size_t bytes = sizeof(double) * static_cast<std::size_t>(matrix.size());
    if (bytes < 1024 * page) return;
    const std::size_t skip = page - reinterpret_cast<std::uintptr_t>(matrix.data()) % page;
    madvise(reinterpret_cast<char*>(matrix.data()) + skip, bytes - skip, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
#endif
}

/// The cores that this thread may run on.
inline int usable_cores() {
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
#endif
    return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

/// OMP_NUM_THREADS, which people set to hold back any numerical library; or no limit.
inline int threads_in_environment() {
    const char* given = std::getenv("OMP_NUM_THREADS");
    const long count = given != nullptr ? std::strtol(given, nullptr, 10) : 0;
    return count > 0 && count < 1000000 ? static_cast<int>(count) : 1000000;
}

#ifdef MULTISEL_DETAIL_POSIX
inline Index process_id() { return getpid(); }

inline bool address_space_is_limited() {
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        rlimit cap{};
        if (getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY) return true;
    }
    return false;
}
#else
inline Index process_id() { return 0; }
inline bool address_space_is_limited() { return false; }
#endif

/// Whether a thread may be refused even though another was just allowed: the user or the container may have only a few
/// thousand, which other programs use too, or OpenMP's threads are to have stacks of their own size.
inline bool threads_are_scarce() {
    constexpr double few = 4096;
#ifdef RLIMIT_NPROC
    rlimit cap{};
    if (getrlimit(RLIMIT_NPROC, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY && static_cast<double>(cap.rlim_cur) <= few)
        return true;
#endif
    static const bool scarce =
        std::getenv("OMP_STACKSIZE") != nullptr || std::getenv("GOMP_STACKSIZE") != nullptr ||
        cgroup_limit("pids", "", [](const std::string& folder) { return number_in_file(folder + "/pids.max"); }) <= few;
    return scarce;
}

/// Whether Linux marks this process as forked with no exec since (PF_FORKNOEXEC).
inline bool marked_as_forked() {
    constexpr unsigned fork_no_exec = 0x40;
    std::ifstream file("/proc/self/stat");
    const std::string all{std::istreambuf_iterator<char>(file), {}};
    // The flags are the seventh field after the program's name, which may hold anything.
    std::istringstream fields(all.substr(all.rfind(')') + 1));
    std::string skipped;
    for (int field = 0; field < 6; ++field) fields >> skipped;
    unsigned flags = 0;
    return (fields >> flags) && (flags & fork_no_exec) != 0;
}

inline const Index loading_process = process_id();

/// Whether this process was forked, before this library was loaded or after.
inline bool in_forked_child() {
    if (process_id() != loading_process) return true;
    static const bool marked = marked_as_forked();
    return marked;
}

}  // namespace multisel::detail
