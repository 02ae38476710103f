"""fsrun's commands in the background, on loopback or in network namespaces of the test's own."""

import os
import shutil
import subprocess
from contextlib import ExitStack, suppress

import psutil

from support.processes import PATIENCE, fsrun_program, wait_until


def why_no_namespaces():
    if absent := [tool for tool in ("ip", "nsenter", "unshare") if not shutil.which(tool)]:
        return f"needs {' and '.join(absent)}"
    trial = ["unshare", "--net", "ip", "link", "add", "name", "x0", "type", "veth"]
    if subprocess.run(trial, capture_output=True).returncode:
        return "needs the rights to make network namespaces"
    return ""


class Command:
    def __init__(self, process, log):
        self.process, self._log = process, log

    @property
    def log(self):
        return self._log.read_text()

    def wait_for(self, text, times=1):
        wait_until(lambda: self.log.count(text) >= times or self.process.poll() is not None)
        assert self.log.count(text) >= times, self.log

    def status(self):
        return self.process.wait(PATIENCE)


class Lab(ExitStack):
    """Ends all that it started on leaving."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self._logs = folder, 0

    def fsrun(self, *arguments, on=(), crew_size=None, **environment):
        self._logs += 1
        log = self._folder / f"{self._logs}.log"
        usual = {k: v for k, v in os.environ.items() if not k.startswith("RAY_")}
        homes = {"HOME": str(self._folder), "XDG_CONFIG_HOME": str(self._folder / "config")}
        with log.open("w") as file:
            process = self.start(
                [*on, *fsrun_program(crew_size), *map(str, arguments)],
                stdout=file,
                stderr=file,
                cwd=self._folder,
                env=usual | homes | environment,
            )
        return Command(process, log)

    def network(self, machines):
        """Machine k has 10.77.0.k+1, and no route out. Returns a command prefix for each."""
        holders = [self.start(["unshare", "--net", "sleep", "9999"]) for _ in range(machines)]
        wait_until(lambda: all(holder.name() == "sleep" for holder in holders))
        prefixes = [["nsenter", "--target", str(holder.pid), "--net"] for holder in holders]
        ip(prefixes[0], "link add eth0 type bridge")
        for k, holder in enumerate(holders[1:], 1):
            ip(prefixes[0], f"link add to{k} type veth peer name eth0 netns {holder.pid}")
            ip(prefixes[0], f"link set to{k} master eth0 up")
        for k, prefix in enumerate(prefixes):
            for words in (
                f"addr add 10.77.0.{k + 1}/24 dev eth0",
                "link set eth0 up",
                "link set lo up",
            ):
                ip(prefix, words)
        return prefixes

    def start(self, words, **options):
        process = psutil.Popen(words, **options)
        self.callback(_end, process)
        return process


def ip(prefix, words):
    subprocess.run([*prefix, "ip", *words.split()], check=True)


def _end(process):
    with suppress(psutil.NoSuchProcess):
        process.kill()
    process.wait()
