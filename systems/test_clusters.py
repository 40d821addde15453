"""Runs under a real Slurm, and across two hosts. Both must give the bits of one process.

They change host names and networks, so matrix.sh starts them as root in namespaces of their own,
where nothing can reach beyond this machine and every daemon ends with the test.
"""

import json
import os
import re
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import BIN, PASSED, ProgramTest, read_results, settings

MANUAL = Path(__file__).parents[1] / "docs/parallel.md"
# The paper's preset, cut down to a few seconds in which sinks form and the mesh changes.
SMALL = settings("mesh.base_cells=16", "mesh.block_cells=8", "mesh.levels=2",
                 "problem.field_cells=16", "refinement.jeans_cells=4", "refinement.shocks=false",
                 "step.courant=0.2")
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def shell(command: str, folder: Path | None = None) -> str:
    done = subprocess.run(command, shell=True, text=True, capture_output=True, cwd=folder,
                          timeout=600)
    if done.returncode != 0:
        raise AssertionError(f"{command}\n{done.stdout}\n{done.stderr}")
    return done.stdout.strip()


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain until {what}")
        time.sleep(0.05)


def write_script(path: Path, text: str) -> Path:
    path.write_text(text)
    path.chmod(0o755)
    return path


class InNamespaces(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        links = json.loads(shell("ip -json link show up"))
        self.assertEqual([link["ifname"] for link in links], ["lo"], "start it through matrix.sh")
        self.out = self.scratch / "cloud"
        os.environ["OMPI_MCA_mpi_yield_when_idle"] = "1"

    def assert_as_one_process(self, ranks: int) -> None:
        self.assertEqual(read_results(self.out)["provenance"]["ranks"], ranks)
        self.assertGreater(read_results(self.out)["counters"]["sinks_created"], 0)
        self.expect(PASSED, ["infall-cluster", "--preset=paper", "--no-check", "--out=one", *SMALL])
        self.assert_same_run(self.out, self.scratch / "one")


class Slurm(InNamespaces):
    def setUp(self) -> None:
        super().setUp()
        here = self.scratch
        (here / "slurm.conf").write_text("\n".join([
            "ClusterName=test", "SlurmctldHost=localhost", "SlurmUser=root", "MpiDefault=pmix",
            f"AuthInfo=socket={here}/munge,cred_expire=5", f"StateSaveLocation={here}/state",
            f"SlurmdSpoolDir={here}/spool", f"SlurmctldPidFile={here}/slurmctld.pid",
            f"SlurmdPidFile={here}/slurmd.pid", "ProctrackType=proctrack/linuxproc",
            "TaskPlugin=task/none", "SelectType=select/cons_tres", "MailProg=/bin/true",
            "SlurmdParameters=config_overrides", "NodeName=localhost CPUs=2",
            "PartitionName=all Nodes=localhost Default=YES", ""]))
        write_script(here / "infall-cluster",
                     f'#!/bin/sh\nexec {BIN}/infall-cluster "$@" {" ".join(SMALL)}\n')
        os.environ |= {"SLURM_CONF": f"{here}/slurm.conf", "PATH": f"{here}:{os.environ['PATH']}"}
        shell(f"mungekey --create --keyfile={here}/key")
        self.daemon(f"munged --foreground --force --key-file={here}/key --socket={here}/munge "
                    f"--pid-file={here}/munged.pid --seed-file={here}/seed")
        wait_until((here / "munge").exists, "munged listens")
        self.daemon("slurmctld -D")
        self.daemon("slurmd -D")
        wait_until(self.is_up, "Slurm is up")

    def is_up(self) -> bool:
        log = (self.scratch / "daemons.log").read_text()
        self.assertNotIn("fatal:", log, log)
        return shell("sinfo --noheader --format=%T || true") == "idle"

    def daemon(self, command: str) -> None:
        with (self.scratch / "daemons.log").open("a") as log:
            process = subprocess.Popen(command.split(), stdout=log, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

    def submit(self, minutes: int) -> str:
        """The manual's script as it stands. These options override its size and its time."""
        script = re.findall(r"(?s)```sh\n(#!/bin/bash\n#SBATCH.*?)```", MANUAL.read_text())[0]
        return shell("sbatch --parsable --nodes=1 --ntasks-per-node=2 --cpus-per-task=1 "
                     f"--time={minutes} {write_script(self.scratch / 'job.sh', script)}",
                     self.scratch)

    def wait_for(self, job: str, state: str) -> None:
        def has_reached_it() -> bool:
            now = shell(f"squeue --noheader --states=all --format=%T -j {job}")
            if now in ("COMPLETED", "FAILED", "TIMEOUT"):
                self.assertEqual(now, state, (self.scratch / f"slurm-{job}.out").read_text())
            return now == state

        wait_until(has_reached_it, f"job {job} is {state}")

    def hold_soon_after(self, job: str, words: str) -> None:
        """Stops the ranks in mid-run, so that what Slurm does next never comes too late."""
        log = self.scratch / f"slurm-{job}.out"
        wait_until(lambda: log.exists() and words in log.read_text()
                   and any(self.out.glob("checkpoint_*.h5")), "the job computes")
        time.sleep(0.2)
        for pid in re.findall(r"^ *(\d+) +\d+ +0 ", shell(f"scontrol listpids {job}"), re.M):
            if Path(f"/proc/{pid}/comm").read_text().startswith("infall"):
                os.kill(int(pid), signal.SIGSTOP)

    def test_a_time_limit_and_a_requeue(self) -> None:
        first = self.submit(minutes=1)
        self.hold_soon_after(first, "on 2 x 1 threads")
        self.wait_for(first, "TIMEOUT")
        self.assertFalse(read_results(self.out)["finished"])

        second = self.submit(minutes=10)
        self.hold_soon_after(second, "Restarting from")
        shell(f"scontrol requeue {second}")
        self.wait_for(second, "PENDING")
        self.assertFalse(read_results(self.out)["finished"])
        self.wait_for(second, "COMPLETED")
        self.assert_as_one_process(ranks=2)

    def test_srun_without_pmix_makes_no_copies(self) -> None:
        done = subprocess.run("srun --mpi=none -n 2 infall-cluster --out cloud".split(),
                              cwd=self.scratch, text=True, capture_output=True, timeout=120)
        self.assertNotEqual(done.returncode, 0, done.stderr)
        # Open MPI 4 refuses by itself.
        self.assertRegex(done.stderr, "started 2 processes|not built with SLURM's PMI")
        self.assertFalse(self.out.exists())


class TwoHosts(InNamespaces):
    def test_ranks_on_both(self) -> None:
        (self.scratch / "hosts").write_text("127.0.0.1 localhost\n10.0.0.1 a\n10.0.0.2 b\n")
        shell(f"mount --bind {self.scratch}/hosts /etc/hosts && ip netns add a && ip netns add b &&"
              " ip link add wire netns a type veth peer name wire netns b")
        self.addCleanup(shell, "ip netns delete a; ip netns delete b; umount /etc/hosts")
        for number, host in enumerate("ab", 1):
            shell(f"ip -n {host} address add 10.0.0.{number}/24 dev wire && "
                  f"ip -n {host} link set wire up && ip -n {host} link set lo up")
        # It stands in for ssh.
        enter = write_script(self.scratch / "enter", '#!/bin/sh\nhost=$1\nshift\nexec ip netns exec'
                             ' "$host" unshare --uts sh -c "hostname $host; $*"\n')
        os.environ |= AS_ROOT | {"OMP_NUM_THREADS": "1"}
        shell(f"{enter} a mpirun --mca plm_rsh_agent {enter} --host a:2,b:1 --bind-to none -n 3 "
              f"{BIN}/infall-cluster --preset=paper --no-check --out=cloud {' '.join(SMALL)}",
              self.scratch)
        sent = json.loads(shell("ip -n b -json -stats link show wire"))[0]["stats64"]["tx"]["bytes"]
        self.assertGreater(sent, 10 << 20, "the halos must have crossed the wire")
        self.assert_as_one_process(ranks=3)
