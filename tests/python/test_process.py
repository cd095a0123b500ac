"""A good guest in someone's process: threads, signals, forks and memory."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import pytest
from designs import simulate
from methods import METHODS, answer, assert_same
from threadpoolctl import threadpool_info, threadpool_limits

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or forks")
PRELUDE = """
import os, resource, signal, sys, warnings
import numpy as np, multisel as ms
def data(n, p, q):
    values = np.random.default_rng(0).random((n, p + q))
    return values[:, :p], values[:, p:]
def threads():
    return len(os.listdir("/proc/self/task"))
def status(field):
    return 1024 * int(next(line for line in open("/proc/self/status") if line.startswith(field)).split()[1])
"""


def run(script, prelude=PRELUDE, **environment):
    env = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"} | environment
    done = subprocess.run(
        [sys.executable, "-c", prelude + script], env=env, capture_output=True, text=True, timeout=200, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_several_python_threads_at_once():
    X, Y = simulate(60, 14, 3)

    def call(method):
        return answer(method.function(X, method.targets(Y), **method.options))

    with ThreadPoolExecutor(4) as pool:
        for method, found in zip(METHODS * 2, pool.map(call, METHODS * 2), strict=True):
            assert_same(found, call(method), 0)


def test_python_runs_while_a_kernel_does():
    search = threading.Thread(target=ms.best_subset, args=simulate(50, 200, 1), kwargs={"sizes": 9, "time_limit": 0.5})
    search.start()
    turns = 0
    while search.is_alive():
        search.join(0.001)
        turns += 1
    assert turns > 20


LONG_CALLS = [
    "ms.mrsr_path(*data(2000, 5000, 20))",
    "ms.lars_path(*data(2000, 5000, 1))",
    "ms.stagewise_path(*data(2000, 5000, 1), step=1e-4)",
    "ms.stepwise_path(*data(3000, 2500, 2), direction='backward')",
    "ms.ridge_path(*data(3000, 2500, 2))",
    "ms.group_lasso_path(*data(1000, 5000, 50))",
    "ms.svs(*data(1000, 2000, 30), 20)",
    "ms.svs_path(*data(500, 1000, 30))",
    "ms.best_subset(*data(50, 300, 1), 9)",
    "ms.best_model(*data(200, 150, 1), 'aic')",
    "ms.uncorrelation(*data(4000, 3000, 1))",
    "ms.mic(*data(300, 5000, 100), shrinkage=0.5, bits_per_coef=0)",
    "ms.mic_test(*data(1000, 20000, 8000))",
    "ms.association_test(*data(1000, 20000, 8000))",
    "ms.association_test(*data(500, 20000, 20), correction='permutation', n_permutations=20000)",
    "ms.stability_selection(ms.mrsr_path, *data(400, 5000, 20), 50, n_pairs=2000)",
    "ms.split_test(ms.best_subset, *data(100, 300, 2), 9, method='auto')",
    "ms.posterior(*data(60, 700, 4), max_features=200, effort=100)",
    "ms.bands(data(500, 1, 1)[0].repeat(20000, axis=1))",
    "ms.least_squares(*data(4000, 3000, 2))",
    "ms.Moments.from_data(*data(5000, 6000, 1))",
]


@linux
@pytest.mark.slow
def test_ctrl_c_stops_every_kernel_and_leaves_the_library_usable():
    """The signal comes once the kernel is running; bench/ measures how soon it is heard."""
    script = f"""
warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, signal.default_int_handler)
make = data
def data(*shape):
    made = make(*shape)
    signal.setitimer(signal.ITIMER_REAL, 0.15)
    return made
for call in {LONG_CALLS!r}:
    try:
        eval(compile(call, "call", "eval"))
    except KeyboardInterrupt:
        print(len(ms.mrsr_path(*make(300, 1000, 3), max_features=5)))
"""
    assert run(script) == ["6"] * len(LONG_CALLS)


@linux
@pytest.mark.slow
def test_a_forked_child_works():
    script = """
X, Y = data(300, 2000, 4)
before = ms.mrsr_path(X, Y, max_features=30, n_threads=2).params
if os.fork() == 0:
    signal.alarm(60)
    after = ms.mrsr_path(X, Y, max_features=30, n_threads=2).params
    print((after == before).all(), ms.best_subset(X[:, :40], Y).optimal, flush=True)
    os._exit(0)
os.wait()
"""
    assert run(script) == ["True True"]


@linux
@pytest.mark.slow
def test_a_first_import_after_a_fork_from_a_user_of_openmp_has_threads():
    """The parent's pool is the system's libgomp, which the child inherits without its threads."""
    script = """
import ctypes, os, signal, threading
ctypes.CDLL("libgomp.so.1").GOMP_parallel(ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None), None, 2, 0)
if os.fork() == 0:
    signal.alarm(60)
    exec(%r)
    X, Y = data(300, 2000, 4)
    counts, before = [], threads()
    from multisel._native import core
    from multisel._call import Call
    call = Call(X, Y=Y, max_features=200, n_threads=3)
    core.mrsr_path(call.inputs.for_kernel, call.kernel_options(lambda *_: counts.append(threads())))
    print(max(counts) - before, threads() - before, flush=True)
    os._exit(0)
os.wait()
"""
    assert run(script % PRELUDE, prelude="") == ["2 0"]


@linux
@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "call"),
    [
        ((400, 100, 2), "ms.mrsr_path(X, Y, max_features=3)"),
        ((400, 100, 2), "ms.split_test(ms.mrsr_path, X, Y, 2, n_splits=400)"),
        ((100000, 1, 1), "ms.split_test(ms.mrsr_path, X, Y, 1, n_splits=400)"),
        ((100, 100, 1), "ms.Kinship.from_features(X)"),
    ],
    ids=["in a kernel", "between kernels", "while NumPy shuffles", "while NumPy decomposes"],
)
def test_a_daemon_thread_may_be_in_a_kernel_at_exit(shape, call):
    """The exit takes its time, so that each thread asks for the GIL during it."""
    script = f"""
import threading, time, types
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
sys.modules["lingering"] = types.ModuleType("lingering")
sys.modules["lingering"].last = Lingering()
X, Y = data(*{shape})
def work():
    while True: {call}
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
print("done")
"""
    assert [run(script) for _ in range(3)] == [["done"]] * 3


@linux
@pytest.mark.slow
@pytest.mark.parametrize("room", [25e6, 400e6])
def test_a_limit_that_leaves_no_room_for_thread_stacks_costs_only_the_threads(room):
    script = f"""
X, Y = data(1000, 300, 2)
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + {int(room)}, hard))
print(len(ms.mrsr_path(X, Y, max_features=5, n_threads=8)))
"""
    assert run(script, OMP_STACKSIZE="1G") == ["6"]


@linux
@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "environment", "shape"),
    [
        ("", {"OMP_NUM_THREADS": "1"}, (300, 2000, 4)),
        ("os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})", {}, (300, 2000, 4)),
        ("", {}, (50, 12, 2)),
    ],
    ids=["OMP_NUM_THREADS", "affinity", "small problem"],
)
def test_no_thread_is_started(limit, environment, shape):
    script = f"""
{limit}
X, Y = data(*{shape})
before = threads()
ms.mrsr_path(X, Y), ms.svs(X, Y, 0.1), ms.best_subset(X, Y, 2)
ms.mic(X, Y), ms.association_test(X, Y), ms.ridge_path(X, Y)
print(threads() - before)
"""
    assert run(script, **environment) == ["0"]


@pytest.mark.skipif(not ms.build_info()["openmp"], reason="threadpoolctl limits only OpenMP")
def test_threadpoolctl_is_honoured_and_no_setting_is_changed():
    before = threadpool_info()
    ms.mrsr_path(*simulate(300, 2000, 4), max_features=5, n_threads=3)
    assert threadpool_info() == before
    with threadpool_limits(1):
        assert ms.build_info()["threads"] == 1


@linux
@pytest.mark.slow
def test_what_cannot_fit_is_refused_with_its_size_and_the_remedy():
    script = """
wide, many = data(10, 1000000, 1), data(400, 400, 3000)
long_path = ms.mrsr_path(*many)
found = ms.association_test(*data(10, 20000, 3000), correction="bonferroni")
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
soft = status("VmSize") + 10**9
resource.setrlimit(resource.RLIMIT_AS, (soft if hard == resource.RLIM_INFINITY else min(soft, hard), hard))
for call in (
    lambda: ms.best_subset(*wide, 3),
    lambda: ms.Moments.from_data(*wide),
    lambda: ms.best_subset(*data(100, 60, 1), 10, top=10**9),
    lambda: long_path.coefs,
    lambda: found.pvalues,
    lambda: ms.svs(*data(100, 300, 2000), 1, target_covariance=np.eye(2000)),
):
    try:
        call()
    except MemoryError as error:
        print(error)
print(len(ms.best_subset(*wide, 1).model(1).support))
"""
    *errors, usable = run(script)
    assert (len(errors), usable) == (6, "1")
    assert all(" GB, and " in error and "available; " in error for error in errors)


@linux
@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "call", "megabytes"),
    [
        ((1000, 784, 784), "ms.mrsr_path(X, Y)", 200),
        ((100, 300, 1), "ms.best_subset(X, Y, 4, method='enumerate')", 20),
        ((20, 20000, 1), "ms.best_subset(X, Y, 2)", 200),
        ((100, 100000, 2000), "ms.association_test(X, Y)", 1000),
        ((400000, 100, 1), "ms.Moments.from_data(X, Y)", 50),
    ],
)
def test_peak_memory_beyond_the_input(shape, call, megabytes):
    (peak,) = run(f"X, Y = data(*{shape})\nbefore = status('VmRSS')\n{call}\nprint(status('VmHWM') - before)")
    assert int(peak) < megabytes * 1e6


@pytest.mark.slow
def test_the_environment_forces_an_instruction_set():
    for isa in ms.build_info()["isas"]:
        assert run("print(ms.build_info()['isa'])", MULTISEL_ISA=isa) == [isa]
    with pytest.raises(AssertionError, match="MULTISEL_ISA must be one of"):
        run("", MULTISEL_ISA="mmx")


@linux
@pytest.mark.slow
@pytest.mark.parametrize("before", ["fit(2)", "pass"])
def test_a_refused_thread_does_not_end_the_process(before):
    """libgomp starts threads anew for each calling thread, and after a smaller team."""
    script = f"""
import threading
X, Y = data(2000, 300, 1)
def fit(count):
    return len(ms.association_test(X, Y, n_threads=count))
def limited():
    resource.setrlimit(resource.RLIMIT_NPROC, (1, 1))
    print(fit(4) == expected)
expected = fit(4)
if os.getuid() == 0:
    os.setuid(65534)
{before}
limited() if {before != "pass"} else threading.Thread(target=limited).start()
"""
    assert run(script) == ["True"]
