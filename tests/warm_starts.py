"""Start the product's helper processes without importing NumPy and pydantic a thousand times.

Imports are most of what a player's process costs in a test. So for each program one process, its template, makes them
and does nothing else, and each helper is a fork of it. The helper is still a child of the test's process, and runs the
same module with the same pipes, environment and folder.
"""

import ctypes
import gc
import importlib
import os
import runpy
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from multiprocessing.connection import Connection

PLAYER, CLEAN_ROOM = "commbits.players.transports.process", "commbits.experiments.batches.clean_room"
DEALERS = ("commbits.experiments.running.worker", "commbits.experiments.running.file_dealer")
# A protocol that is defined in a test brings the imports of its file along.
OF_TESTS = ("hypothesis.strategies", "pytest")
# A clean room loads even those that wait inside a function, as these do in support.py.
OF_SUPPORT = ("commbits.cli.main", "networkx", "scipy.special", "typer.testing")
# The programs that have a template, each with what it would import later, in most tests.
PROGRAMS = {
    PLAYER: (*OF_TESTS, "commbits.coding.jit", "scipy.sparse.csgraph"),
    CLEAN_ROOM: (*OF_TESTS, *OF_SUPPORT),
    **dict.fromkeys(DEALERS, (PLAYER,)),
    "commbits": ("commbits.api.runs", "commbits.cli.main", "scipy.special"),
}
READ_AT_THE_START = ("PYTHON", "LC_", "LANG", "NUMBA", "OPENBLAS")
ADOPT_ORPHANS = 36  # Linux's PR_SET_CHILD_SUBREAPER
STDIN, STREAMS = 0, range(3)


def fixed_part(env):
    """What a fork cannot change. It can be given another search path."""
    return {key: value for key, value in env.items() if key.startswith(READ_AT_THE_START) and key != "PYTHONPATH"}


@contextmanager
def adopting_orphans():
    prctl = ctypes.CDLL(None).prctl
    prctl(ADOPT_ORPHANS, 1, 0, 0, 0)
    try:
        yield
    finally:
        prctl(ADOPT_ORPHANS, 0, 0, 0, 0)


class Line:
    """The asking end of a socket to a process that runs `serve`."""

    def __init__(self, end):
        self._socket, self._connection = end, Connection(os.dup(end.fileno()))

    def fork(self, arguments, env, streams):
        """Returns the id of a new child of this process."""
        with adopting_orphans():
            socket.send_fds(self._socket, [b"!"], streams)
            self._connection.send((arguments, env, os.getcwd()))
            return self._connection.recv()

    def close(self):
        self._socket.close()
        self._connection.close()


class Template:
    """A template that is started when it is first wanted, and again if the environment has changed."""

    def __init__(self, program, imports):
        self._command = [sys.executable, "-P", "-u", __file__, program, *imports]
        self._process = None
        self._lock = threading.Lock()
        self._usual_search_path = os.environ.get("PYTHONPATH", "")

    def fork(self, arguments, env, streams):
        with self._lock:
            if self._process and (self._process.poll() is not None or fixed_part(env) != self._fixed):
                self.close()
            if not self._process:
                self._start(env)

            try:
                return self._line.fork(arguments, env, streams)
            except BaseException:
                self.close()  # or the next request would get this one's answer
                raise

    def close(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            self._line.close()
            self._process = None

    def _start(self, env):
        self._fixed = fixed_part(env)
        our_end, its_end = socket.socketpair()
        self._line = Line(our_end)
        with its_end:
            self._process = subprocess.Popen(
                self._command,
                stdin=its_end,
                stdout=subprocess.DEVNULL,
                env={**env, "PYTHONPATH": self._usual_search_path},
                start_new_session=True,
            )


TEMPLATES = {program: Template(program, imports) for program, imports in PROGRAMS.items()}
# A large process is slow to fork. This one is for tests that make thousands of replays of a file's protocols.
SMALL_CLEAN_ROOM = Template(CLEAN_ROOM, ())


def close_templates():
    for template in (*TEMPLATES.values(), SMALL_CLEAN_ROOM):
        template.close()


class WarmProcess(subprocess.Popen):
    """A `Popen` for `python -m PROGRAM`. It forks the program's template if there is one, which needs Linux."""

    def _execute_child(self, command, *settings):
        arguments = command[command.index("-m") + 1 :]
        program = arguments[0]
        _, before_start, _, _, folder, env, _, _, _, *pipe_ends = settings[:15]
        if sys.platform != "linux" or program not in TEMPLATES or before_start or folder or not env:
            super()._execute_child(command, *settings)
            return

        its_input, _, _, its_output, _, its_errors = pipe_ends
        given = (its_input, its_output, its_errors)
        streams = [ours if stream == -1 else stream for ours, stream in zip(STREAMS, given, strict=True)]
        self.pid = TEMPLATES[program].fork(arguments, env, streams)
        self._child_created = True
        self._close_pipe_fds(*pipe_ends)


def serve():
    """In the template: fork for each request. It returns only in a helper, with its program and arguments."""
    with socket.socket(fileno=os.dup(STDIN)) as requests, Connection(os.dup(STDIN)) as connection:
        while True:
            is_open, streams, _, _ = socket.recv_fds(requests, 1, len(STREAMS))
            if not is_open:
                sys.exit()
            arguments, env, folder = connection.recv()

            helper = fork_an_orphan()
            if not helper:
                take_over(streams, env, folder)
                return arguments
            for stream in streams:
                os.close(stream)
            connection.send(helper)


def fork_an_orphan():
    """As `os.fork`, but by way of a process that ends at once, so that the test's process adopts the new one."""
    reader, writer = os.pipe()
    if between := os.fork():
        os.waitpid(between, 0)
        os.close(writer)
        with open(reader, "rb") as pipe:
            return int(pipe.read(20))

    between = os.getpid()
    if orphan := os.fork():
        os.write(writer, b"%20d" % orphan)
        os._exit(0)

    os.close(reader)
    os.close(writer)
    while os.getppid() == between:  # a helper asks to be killed when its parent ends
        time.sleep(0.001)
    return 0


def take_over(streams, env, folder):
    """Become what `launch` would have started."""
    os.setsid()
    for number, stream in zip(STREAMS, streams, strict=True):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)

    search_first = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    sys.path[:] = dict.fromkeys([*search_first, *sys.path])
    importlib.invalidate_caches()
    sys.modules["numpy.random"].seed()  # `random` seeds itself anew in a fork


def use_from_now_on(templates):
    """Have this process's helpers forked, for as long as it lives."""
    from commbits.players.transports import subprocesses

    subprocesses.Process = WarmProcess
    TEMPLATES.update(templates)


def leave_a_template():
    """In a dealer that has run nothing yet. Its helpers can be its children only if it has a template of its own."""
    our_end, its_end = socket.socketpair()
    if not os.fork():
        our_end.close()
        with its_end, open(os.devnull, "w") as nowhere:
            for number, stream in zip(STREAMS, (its_end, nowhere, nowhere), strict=True):
                os.dup2(stream.fileno(), number)
        run(serve())

    its_end.close()
    use_from_now_on(dict.fromkeys((PLAYER, CLEAN_ROOM), Line(our_end)))


def run(arguments):
    """As `python -m` does. It never returns."""
    program = arguments[0]
    if program in DEALERS:
        leave_a_template()
    if program != "commbits":
        del sys.modules[program]  # its only name is to be `__main__`

    sys.argv = arguments
    runpy.run_module(program, run_name="__main__", alter_sys=True)
    sys.exit()


if __name__ == "__main__":
    for name in ("numpy.random", *sys.argv[1:]):
        importlib.import_module(name)
    gc.freeze()  # a fork's collector would copy every page that it shares with the template
    run(serve())
