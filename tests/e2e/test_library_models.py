"""Holds the built-in models against the real C library.

Each call in data/library/probes.txt is run natively under ASan: as it is, with bad descriptors and
paths, and with each pointer in turn NULL or gone. Whatever the library is seen to do becomes a
function whose contract denies it, and heapcheck must not prove that. So that this means something,
the same call with a contract that denies nothing must be proved.
"""

import enum
import re
import shutil
import signal
import subprocess
from collections import namedtuple
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data" / "library"
MODELS = Path(__file__).resolve().parents[2] / "frontend" / "model"
ASAN_STATUS = 99
POINTER_ARGUMENT = re.compile(r"\$([a-z_]{3,})")
NOTHING = "\\nothing"
VOID, INTEGER, POINTER, FLOATING = 0, 1, 5, 8  # as __builtin_classify_type has them

# `make` sets up the zeroed object at `p`, or gives `p` another value. Of an `is_opaque` one a model
# says only that it must be alive.
Kind = namedtuple("Kind", "type make is_opaque", defaults=("", False))
KINDS = {
    "buffer": Kind("char"),
    "text": Kind("char", 'strcpy(p, "12 a")'),
    "huge": Kind("char", "memset(p, '9', 400)"),
    "format": Kind("char", 'strcpy(p, "a%%")'),
    "mode": Kind("char", 'strcpy(p, "r+")'),
    "host": Kind("char", 'strcpy(p, "127.0.0.1")'),
    "path": Kind("char", 'strcpy(p, scratch("file"))'),
    "new_path": Kind("char", 'strcpy(p, scratch("new"))'),
    "folder": Kind("char", 'strcpy(p, scratch("folder"))'),
    "link": Kind("char", 'strcpy(p, scratch("link"))'),
    "template": Kind("char", 'strcpy(p, scratch("madeXXXXXX"))'),
    "block": Kind("char", "p = malloc(8)"),
    "slot": Kind("char *"),
    "int": Kind("int", "*p = 77"),
    "unsigned": Kind("unsigned", "*p = 77"),
    "pair": Kind("int"),
    "size": Kind("size_t"),
    "stream": Kind("FILE", "p = new_stream()", True),
    "dir": Kind("DIR", "p = new_dir()", True),
    "status": Kind("struct stat"),
    "address": Kind("struct sockaddr_un", 'set_address(p, "listener")'),
    "new_address": Kind("struct sockaddr_un", 'set_address(p, "new")'),
    "room": Kind("struct sockaddr_un"),
    "length": Kind("socklen_t", "*p = sizeof(struct sockaddr_un)"),
    "poll": Kind("struct pollfd", "*p = (struct pollfd){end, POLLIN}"),
    "signals": Kind("sigset_t", "memset(p, 0x55, sizeof *p)"),
    "instant": Kind("struct timespec", "p->tv_nsec = variant == FAILING ? -1 : 1"),
    "limit": Kind("struct timespec", "skip_null(p)"),
    "time": Kind("time_t", "*p = variant == FAILING ? INT64_MAX : 1"),
    "timeval": Kind("struct timeval"),
    "zone": Kind("struct timezone", "*p = (struct timezone){77, 77}"),
    "parts": Kind("struct tm", "p->tm_year = variant == FAILING ? INT32_MAX : 1"),
    "mutex": Kind("pthread_mutex_t", "", True),
    "held_mutex": Kind("pthread_mutex_t", "pthread_mutex_lock(p)", True),
    "rwlock": Kind("pthread_rwlock_t", "", True),
    "held_rwlock": Kind("pthread_rwlock_t", "pthread_rwlock_wrlock(p)", True),
    "condition": Kind("pthread_cond_t", "", True),
    "spin": Kind("pthread_spinlock_t", "pthread_spin_init(p, 0)", True),
    "mutex_options": Kind("pthread_mutexattr_t"),
    "condition_options": Kind("pthread_condattr_t"),
    "mtx": Kind("mtx_t", "", True),
    "cnd": Kind("cnd_t", "", True),
    "semaphore": Kind("sem_t", "sem_init(p, 0, 1)", True),
}


class Variant(enum.IntEnum):
    """As in harness.h."""
    PLAIN, FAILING, IS_NULL, IS_GONE, IS_KEPT = range(5)


Outcome = namedtuple("Outcome", "probe variant varied status has_started has_returned error "
                                "result_class result changed")


class Probe:
    """One call. Its pointers are a0, a1 and so on."""

    def __init__(self, name, arguments):
        self.name = name
        self.arguments = arguments
        self.kinds = POINTER_ARGUMENT.findall(arguments)
        numbers = iter(range(len(self.kinds)))
        self.call = f"({name})({POINTER_ARGUMENT.sub(lambda _: f'a{next(numbers)}', arguments)})"
        self.stream = None  # that is still open after the call
        if name in ("fopen", "fdopen", "fmemopen"):
            self.stream = "result"
        elif "stream" in self.kinds and name != "fclose":
            self.stream = f"a{self.kinds.index('stream')}"

    def native(self, index):
        lines = [f"static void probe{index}(int unused, ...) {{", "va_list list;",
                 "va_start(list, unused);"]
        for i, name in enumerate(self.kinds):
            kind = KINDS[name]
            lines += [f"{kind.type} *a{i};",
                      f"{{ {kind.type} *p = new_pages({i}); {kind.make};",
                      f"a{i} = as_passed({i}, p, {int(name == 'block')}); }}"]
        is_void = f"__builtin_types_compatible_p(__typeof__({self.call}), void)"
        lines += ["start();",
                  f"__auto_type result = __builtin_choose_expr({is_void}, ({self.call}, 0),"
                  f" {self.call});",
                  f"finish({len(self.kinds)});",
                  f"outcome->result_class = {is_void} ? {VOID} : __builtin_classify_type(result);",
                  "outcome->result = (long)result;", f"write_later({self.stream or 'NULL'});", "}"]
        return "\n".join(lines)

    def checked(self, name, result_class, null=None, spared=None, ensures="true", before="",
                after=""):
        """A function that makes the call, on valid pointers that it may all assign."""
        requires = ["true"]
        for i, kind in enumerate(self.kinds):
            requires.append(f"a{i} == NULL" if i == null else f"\\valid(a{i})")
            if kind == "slot" and i != null:
                requires.append(f"*a{i} == NULL")
        assigns = [f"*a{i}" for i in range(len(self.kinds)) if i not in (null, spared)]
        parameters = [f"{KINDS[kind].type} *a{i}" for i, kind in enumerate(self.kinds)]
        parameters += ["int file, int end, int listener, int unbound, va_list list"]
        type_ = "void *" if result_class == POINTER else "long "
        has_value = result_class in (POINTER, INTEGER)
        value = f"({type_}){self.call}" if has_value else f"({self.call}, 0)"
        if self.stream == "result":
            type_ = "FILE *"
        return (f"/*@ requires {' && '.join(requires)}; ensures {ensures};\n"
                f"    assigns {', '.join(assigns) or NOTHING}; */\n"
                f"{type_}{name}({', '.join(parameters)})\n"
                f"{{ {before} {type_}result = {value}; {after} return result; }}\n")


def lines_of(path):
    lines = (line.strip() for line in path.read_text().splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def read_probes():
    """The probes, and the names that have a reason for none."""
    probes, excused = [], set()
    for line in lines_of(DATA / "probes.txt"):
        names, sign, rest = re.match(r"([\w *]+)([:!])(.*)", line).groups()
        if sign == "!":
            assert rest.strip(), line
            excused.update(names.split())
        else:
            probes += [Probe(name, rest.strip()) for name in names.split()]
    return probes, excused


PROBES, EXCUSED = read_probes()
MODEL_LINES = {name: line for line in lines_of(MODELS / "library.models")
               for name in line.lstrip("! ").split("(")[0].split()}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("native")
    table = ", ".join(f"{{probe{i}, {len(probe.kinds)}}}" for i, probe in enumerate(PROBES))
    has_stream = "".join("y" if probe.stream else "n" for probe in PROBES)
    (folder / "probes.c").write_text("\n".join([
        '#include "harness.h"', *(probe.native(i) for i, probe in enumerate(PROBES)),
        f"static const Probe probes[] = {{{table}}};",
        f'int main(void) {{ observe_all(probes, {len(PROBES)}, "{has_stream}"); }}']))
    subprocess.run(["cc", "-w", "-fno-builtin", "-fsanitize=address", "-I", DATA, "probes.c",
                    "-pthread", "-lm", "-o", "probes"], cwd=folder, check=True)
    options = (f"handle_segv=0:exitcode={ASAN_STATUS}:symbolize=0:detect_leaks=0:"
               "allocator_may_return_null=1:check_printf=0")
    done = subprocess.run([folder / "probes"], cwd=folder, env={"ASAN_OPTIONS": options},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)
    return [Outcome(*map(int, line.split())) for line in done.stdout.splitlines()]


def has_crashed(outcome):
    return outcome.status & 0x7f in (signal.SIGSEGV, signal.SIGABRT) \
        or outcome.status == ASAN_STATUS << 8


def denials(probe, outcome):
    """What the run shows, each with the parts of a function that would be correct otherwise."""
    pointer = f"a{outcome.varied}"
    if outcome.variant == Variant.IS_NULL and has_crashed(outcome):
        yield f"crashes if {pointer} is NULL", {"null": outcome.varied}
    if outcome.variant == Variant.IS_GONE and (has_crashed(outcome) or outcome.error < 0):
        yield f"uses {pointer}", {"before": f"free((void *){pointer});"}
    if outcome.variant == Variant.IS_KEPT and has_crashed(outcome):
        stream = probe.stream
        yield f"keeps {pointer}", {"after": f"if ({stream}) {{ free({pointer}); fputc(1, {stream});"
                                            " abort(); }"}
    if outcome.variant > Variant.FAILING or not outcome.has_returned:
        return
    for i, kind in enumerate(probe.kinds):
        if outcome.changed >> i & 1 and not KINDS[kind].is_opaque:
            yield f"writes a{i}", {"spared": i}
    if outcome.error:
        yield "sets errno", {"before": "errno = 0;", "ensures": "errno == 0"}
    if outcome.result_class == INTEGER:
        yield f"returns {outcome.result}", {"ensures": f"\\result != {outcome.result}l"}
    elif outcome.result_class == POINTER:
        yield (f"returns {'a pointer' if outcome.result else 'NULL'}",
               {"ensures": f"\\result {'==' if outcome.result else '!='} NULL"})
    else:
        yield "returns", {"ensures": "false"}


def test_each_model_is_probed_or_excused():
    modelled = set(MODEL_LINES)
    probed = {probe.name for probe in PROBES}
    covered = EXCUSED | {name for name in modelled for each in probed
                         if name == each or (name.endswith("*") and each.startswith(name[:-1]))}
    assert covered == modelled
    assert not probed & EXCUSED


def test_the_probes_are_proper_calls(outcomes):
    assert len({outcome.probe for outcome in outcomes}) == len(PROBES)
    assert [(PROBES[outcome.probe].call, outcome) for outcome in outcomes
            if not outcome.has_started or (outcome.variant <= Variant.FAILING and outcome.status)
            or (outcome.status and not has_crashed(outcome))] == []


def test_models_allow_what_the_library_does(heapcheck, tmp_path, outcomes):
    classes = {each.probe: each.result_class for each in outcomes if each.variant == Variant.PLAIN}
    functions = [probe.checked(f"control{i}", classes[i]) for i, probe in enumerate(PROBES)]
    seen, tried = {}, set()
    for outcome in outcomes:
        probe = PROBES[outcome.probe]
        for fact, parts in denials(probe, outcome):
            # The functions of one line have one model, so each denial is tried on the first.
            key = (MODEL_LINES.get(probe.name, probe.name), probe.arguments, fact)
            fact = f"{probe.call} {fact}"
            if key not in tried:
                tried.add(key)
                name = f"denial{len(seen)}"
                seen[name] = fact
                functions.append(probe.checked(name, classes[outcome.probe], **parts))
    for fact in ("(strlen)(a0) crashes if a0 is NULL", "(write)(file, a0, 2) uses a0",
                 "(setbuf)(a0, a1) keeps a1", "(gettimeofday)(a0, a1) writes a1",
                 "(sysconf)(-5) sets errno", "(close)(file) returns -1"):
        assert fact in seen.values()
    (tmp_path / "calls.c").write_text("\n".join(['#include "headers.h"', *functions]))
    verdicts = heapcheck.verdicts("--no-cache", "-j1", "calls.c", "--", "-w", "-I", DATA)
    assert {"not proved": [probe.call for i, probe in enumerate(PROBES)
                           if verdicts[f"control{i}"] != "proved"],
            "denied": [fact for name, fact in seen.items() if verdicts[name] == "proved"]} \
        == {"not proved": [], "denied": []}


def test_the_prototypes_are_the_headers():
    listed = {name: line.split(":")[0] for line in lines_of(MODELS / "library.prototypes")
              for name in line.split()[1:] if not line.startswith("!")}
    probed = sorted(listed.keys() & {probe.name for probe in PROBES})
    clang = next(filter(None, map(shutil.which, ["clang-19", "clang"])))
    code = subprocess.run([clang, "-S", "-emit-llvm", "-o-", "-I", DATA, "-xc", "-"], check=True,
                          input=f'#include "headers.h"\nvoid *all[] = {{{", ".join(probed)}}};',
                          capture_output=True, text=True).stdout

    def letters(types):
        words = re.findall(r"\b(?:void|ptr|float|double|i\d+)\b|\.\.\.", types)
        return "".join({"double": "f", "...": "..."}.get(word, word[0]) for word in words)

    declared = {name: f"{letters(result)}({letters(parameters)})" for result, name, parameters
                in re.findall(r"^declare (.*) @(?:__isoc\d+_)?(\w+)\((.*)\)", code, re.M)}
    assert declared == {name: listed[name] for name in probed}
