"""What a signal handler raises comes out of the call, and the handlers are left as they were."""

import faulthandler
import os
import signal
import subprocess
import sys
import threading

import nlpml
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
SIGNALS = [signal.SIGALRM, signal.SIGTERM, signal.SIGUSR1, signal.SIGRTMIN]


@pytest.fixture(autouse=True)
def restored_handlers():
    before = {number: signal.getsignal(number) for number in SIGNALS}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def time_out(number, frame):
    raise TimeoutError(number)


def assemble_with_signals(problem, *numbers):
    """Sends the signals from another thread, which gets to run when the library has taken over from a callback."""
    problem.set_grid([0, 0], [90, 70], 0.1)
    problem.set_kernel(nlpml.KERNEL_FRACTIONAL, 0.5)
    problem.set_option("solver", nlpml.SOLVER_DIRECT)
    started = threading.Event()

    def send():
        started.wait()
        for number in numbers:
            signal.pthread_kill(threading.main_thread().ident, number)

    sender = threading.Thread(target=send)
    sender.start()
    problem.set_progress(lambda stage, fraction: started.set())
    try:
        problem.assemble()
    finally:
        started.set()
        sender.join()


@pytest.mark.parametrize("number", SIGNALS)
def test_any_handler_stops_a_long_call(problem, number):
    signal.signal(number, time_out)
    with pytest.raises(TimeoutError):
        assemble_with_signals(problem, number)
    assert problem.info("factor_seconds") == 0
    assert signal.getsignal(number) is time_out


def test_a_handler_may_exit_from_a_call_inside_a_callback(problem):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    outer = nlpml.Problem(1)
    outer.set_grid(0, 50, 0.1)
    outer.set_wavenumber(1)
    outer.set_kernel_profile(lambda r: assemble_with_signals(problem, signal.SIGTERM), 0.2)
    with pytest.raises(SystemExit, match="143"):
        outer.assemble()


def test_a_handler_that_a_handler_installs_is_heard_and_stays(problem):
    def first(number, frame):
        signal.signal(number, time_out)
        threading.Timer(0.01, os.kill, (os.getpid(), number)).start()

    signal.signal(signal.SIGUSR1, first)
    with pytest.raises(TimeoutError):
        assemble_with_signals(problem, signal.SIGUSR1)
    assert signal.getsignal(signal.SIGUSR1) is time_out


def test_a_callback_can_catch_its_own_timeout(problem):
    def factor(x, y):
        try:
            signal.raise_signal(signal.SIGALRM)
        except TimeoutError:
            return 1
        return 0

    f = problem.point_source([1.3, -0.3])
    expected = problem.solve(f)
    signal.signal(signal.SIGALRM, time_out)
    problem.set_bond_factor(factor)
    assert np.array_equal(problem.solve(f), expected)


def test_a_handler_set_from_c_stays(problem, tmp_path):
    signal.signal(signal.SIGUSR1, lambda *_: None)
    with open(tmp_path / "stack.txt", "w") as file:
        faulthandler.register(signal.SIGUSR1, file)
        problem.assemble()
        signal.raise_signal(signal.SIGUSR1)
        faulthandler.unregister(signal.SIGUSR1)
    assert "test_a_handler_set_from_c_stays" in (tmp_path / "stack.txt").read_text()


def test_threading_may_have_been_imported_on_another_thread():
    program = """
import _thread, signal, sys
sys.modules.pop("threading", None)
def work():
    try:
        import nlpml
        nlpml.Problem(1).set_wavenumber(2)
        print("called")
    finally:
        done.release()
done = _thread.allocate_lock()
done.acquire()
_thread.start_new_thread(work, ())
done.acquire()
import nlpml
problem = nlpml.Problem(shape=9, h=0.1, k=2, kernel=nlpml.kernels.Constant(0.1))
problem.set_progress(lambda *_: print(signal.getsignal(signal.SIGINT) is not signal.default_int_handler))
problem.assemble()
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert set(result.stdout.split()) == {"called", "True"}, result.stderr
