#!/usr/bin/env python3
"""Measures bnb-cbs beside optimal peers, as whole processes on the MovingAI benchmark, and prints Markdown tables.

FOLDER holds maps/ and scen/. A peer is the path of its program; without it, its columns stay empty.

  nodes     the paper preset's nodes a second against CBSH2-RTC with the same features, and its memory a node
  speed     the time to a proof, the instances solved and the peak memory, against the faster peer on each instance
  ablation  the fast preset with each technique switched, and with each selector
  threads   DIVE on two threads against one, with as many agents as take one thread over a second; and the machine's
            ceiling, from two separate processes at once
  certify   the optima that are certified, the sizes of their certificates, and the times of both checkers
"""
import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

PAPER_GROUPS = [("empty-32-32", 51), ("random-32-32-20", 41), ("room-32-32-4", 20), ("warehouse_small", 38)]
LARGE_GROUPS = [("den520d", 80), ("Paris_1_256", 120)]
HARD_GROUPS = [("den312d", 50), ("empty-32-32", 102), ("empty-8-8", 26), ("maze-32-32-2", 22), ("random-32-32-20", 55),
               ("room-32-32-4", 30), ("warehouse-10-20-10-2-1", 100), ("warehouse_small", 70)]
TECHNIQUES = ["bypass", "target", "corridor", "rectangle", "mutex", "disjoint", "wdg", "lookahead", "components",
              "joint-search", "improve", "clusters", "branch-and-price"]
RTC_AS_PAPER = ["--heuristics=CG", "--rectangleReasoning=None", "--corridorReasoning=None", "--targetReasoning=0"]


@dataclass(frozen=True)
class Case:
    map: Path
    scen: Path
    agents: int

    def arguments(self, limit: float) -> list[str]:
        return ["-m", str(self.map), "-a", str(self.scen), "-k", str(self.agents), "-t", str(limit)]


@dataclass(frozen=True)
class Run:
    optimum: Optional[int]
    seconds: float
    mebibytes: float
    expanded: int = 0
    generated: int = 0


def timed(command: Sequence[str]) -> tuple[str, float, float]:
    """The output, the wall-clock seconds and the peak resident MiB of a program."""
    with tempfile.NamedTemporaryFile("r") as peak:
        began = time.perf_counter()
        # GNU time forks from a small process; a child of Python would count Python's own pages.
        done = subprocess.run(["time", "-qf", "%M", "-o", peak.name, *command], capture_output=True, text=True)
        return done.stdout, time.perf_counter() - began, int(peak.read().split()[-1]) / 1024


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.limit: float = options.limit

    def cases(self, group: tuple[str, int]) -> Iterator[Case]:
        name, agents = group
        folder: Path = self.options.folder
        for number in range(self.options.first, self.options.first + self.options.scenarios):
            for kind in ("even", "uniform"):
                scen = folder / "scen" / f"{name}-{kind}-{number}.scen"
                if scen.exists():
                    yield Case(folder / "maps" / f"{name}.map", scen, agents)
                    break

    def ours(self, case: Case, *extra: str) -> Run:
        out, seconds, peak = timed([self.options.program, "solve", *case.arguments(self.limit), "--json", "-", *extra])
        record = json.loads(out)
        optimum = record["objective"] if record["status"] == "optimal" else None
        return Run(optimum, seconds, peak, record["expanded"], record["generated"])

    def peer(self, program: str, case: Case, limit: float, *extra: str) -> Run:
        out, seconds, peak = timed(["timeout", str(2 * limit + 5), program, *case.arguments(limit), *extra])
        row = re.search(r"(Optimal|Timeout|No solutions|Nodesout),(-?\d+),[^,]*,(\d+),", out)
        return Run(int(row[2]) if row and row[1] == "Optimal" else None, seconds, peak, int(row[3]) if row else 0)

    def charged(self, run: Run) -> float:
        return self.limit if run.optimum is None else min(run.seconds, self.limit)

    def nodes(self) -> None:
        table("Group", "Runs", "Ours, nodes/s", "Peer, nodes/s", "Ratio", "Bytes a generated node")
        for group in PAPER_GROUPS + LARGE_GROUPS:
            rates, peer_rates, sizes = [], [], []
            for case in self.cases(group):
                # A short run measures start-up, so each side's run to its root node is taken off, and an instance
                # counts only if both sides search for 50 ms more than that.
                paper = ("--preset", "paper", "--selector", "best-first")
                run, root = self.ours(case, *paper), self.ours(case, *paper, "--node-limit", "0")
                if run.seconds < root.seconds + 0.05:
                    continue
                if self.options.rtc:
                    start = self.peer(self.options.rtc, case, 60, *RTC_AS_PAPER, "--nodeLimit=1")
                    theirs = self.peer(self.options.rtc, case, start.seconds + self.limit, *RTC_AS_PAPER)
                    if theirs.seconds < start.seconds + 0.05 or theirs.expanded < 2:
                        continue
                    peer_rates.append(theirs.expanded / (theirs.seconds - start.seconds))
                rates.append(run.expanded / (run.seconds - root.seconds))
                sizes.append((run.mebibytes - root.mebibytes) * 2**20 / run.generated)
            ours, peer = mean(rates), mean(peer_rates)
            ratio = ours / peer if ours and peer else None
            row(label(group), len(rates), ours, peer, ratio, statistics.median(sizes) if sizes else None)

    def speed(self) -> None:
        table("Group", "Instances", "Solved", "By a peer", "Ours, ms", "Peer, ms", "Ratio", "Our MiB", "Peer's MiB")
        peers: list[tuple[str, list[str]]] = [(self.options.chbp, ["--cluster_heuristics=CHBP"])]
        peers.append((self.options.rtc, []))
        everything: list[tuple[Run, Run]] = []
        losses = []
        for group in LARGE_GROUPS + PAPER_GROUPS + HARD_GROUPS:
            pairs = []
            for case in self.cases(group):
                run = self.ours(case)
                best = Run(None, self.limit, 0)
                for program, extra in peers:
                    if program:  # the second peer need not run for longer than the first did
                        theirs = self.peer(program, case, self.charged(best) + 0.01, *extra)
                        best = min(theirs, best, key=self.charged)
                if None not in (run.optimum, best.optimum) and run.optimum != best.optimum:
                    sys.exit(f"{case.scen.name}: our optimum is {run.optimum}, the peer's {best.optimum}")
                if self.charged(run) > self.charged(best) or run.optimum is None:
                    losses.append(f"{case.scen.name}, {case.agents}: {run.seconds:.3f} s, peer {best.seconds:.3f} s")
                pairs.append((run, best))
            self.speed_row(label(group), pairs)
            everything += pairs
        self.speed_row("All", everything)
        self.speed_row("Peer needs 0.1 s or more", [pair for pair in everything if self.charged(pair[1]) >= 0.1])
        print("\nSlower than a peer, or not solved:", *(losses or ["none"]), sep="\n- ")

    def speed_row(self, name: str, pairs: Sequence[tuple[Run, Run]]) -> None:
        if not pairs:
            return
        sides = list(zip(*pairs))
        times = [1000 * statistics.geometric_mean(map(self.charged, side)) for side in sides]
        row(name, len(pairs), *(sum(run.optimum is not None for run in side) for side in sides), *times,
            times[1] / times[0], *(max(run.mebibytes for run in side) for side in sides))

    def ablation(self) -> None:
        variants: list[list[str]] = [[]]
        variants += [[f"--{name}", "off"] for name in TECHNIQUES]
        variants += [["--rectangle", "off", "--mutex", "off"], ["--lagrangian", "off", "--branch-and-price", "off"]]
        variants += [["--selector", name] for name in ("dive", "plunge", "iterative-deepening")]
        runs: list[list[Run]] = [[] for _ in variants]
        for group in HARD_GROUPS:
            for case in self.cases(group):
                for variant, kept in zip(variants, runs):
                    kept.append(self.ours(case, *variant))
        table("Change", f"Solved of {len(runs[0])}", "Time", "Nodes")
        means = [(statistics.geometric_mean(map(self.charged, kept)),
                  statistics.geometric_mean(run.expanded + 1 for run in kept)) for kept in runs]
        for variant, kept, (seconds, nodes) in zip(variants, runs, means):
            row(f"`{' '.join(variant)}`" if variant else "none", sum(run.optimum is not None for run in kept),
                f"{seconds / means[0][0]:.2f}×", f"{nodes / means[0][1]:.2f}×")

    def long_run(self, case: Case, *extra: str) -> Optional[tuple[Case, Run]]:
        """Adds agents until the proof takes over a second. Nothing if the step to that passes the limit."""
        most = sum(".map" in line for line in case.scen.read_text().splitlines())
        while case.agents <= most:
            run = self.ours(case, *extra)
            if run.seconds > 1:
                return None if run.optimum is None else (case, run)
            case = replace(case, agents=case.agents + 1 + (case.agents // 20 if run.seconds < 0.2 else 0))
        return None

    def threads(self) -> None:
        table("Preset", "Scenario", "Agents", "One thread, s", "Two, s", "Speed-up", "Ceiling")
        for preset, groups in (("paper", PAPER_GROUPS[1:]), ("fast", HARD_GROUPS)):
            dive = ("--preset", preset, "--selector", "dive")
            ratios, ceilings = [], []
            for found in filter(None, (self.long_run(case, *dive) for group in groups for case in self.cases(group))):
                case, first = found
                # The run that chose the instance is more likely to be a slow one, so it is not the one that counts.
                one, two = self.ours(case, *dive), self.ours(case, *dive, "--threads", "2")
                if two.optimum not in (None, first.optimum):
                    sys.exit(f"{case.scen.name}: one thread finds {first.optimum}, and two {two.optimum}")
                ratios.append(self.charged(one) / self.charged(two))
                with ThreadPoolExecutor(2) as pool:
                    apart = [pool.submit(self.ours, case, *dive) for _ in range(2)]
                ceilings.append(sum(self.charged(one) / self.charged(run.result()) for run in apart))
                row(preset, case.scen.stem, case.agents, one.seconds, two.seconds, ratios[-1], ceilings[-1])
            row(preset, f"all {len(ratios)}", None, None, None, mean(ratios), mean(ceilings))

    def certified(self, case: Case) -> Optional[list[float]]:
        """The seconds without a certificate and with one, its kB, and each checker's seconds, if it is optimal."""
        extracted = os.path.join(os.path.dirname(self.options.program), "bnb-verify")
        with tempfile.NamedTemporaryFile() as file:
            plain, run = self.ours(case), self.ours(case, "--certificate", file.name)
            words = ["-m", str(case.map), "-a", str(case.scen), "-k", str(case.agents), "--certificate", file.name]
            checks = [timed([*checker, *words, "--json", "-"])
                      for checker in ([self.options.program, "verify"], [extracted])]
            verdicts = [json.loads(check[0]) for check in checks]
            if verdicts[0] != verdicts[1] or not verdicts[0]["valid"]:
                sys.exit(f"{case.scen.name}: the checkers say {verdicts}")
            if verdicts[0]["bound"] != run.optimum:
                return None
            return [plain.seconds, run.seconds, os.path.getsize(file.name) / 1000, *(check[1] for check in checks)]

    def certify(self) -> None:
        table("Map, agents", "Certified", "Solve, ms", "With a certificate", "kB", "`verify`, ms", "`bnb-verify`")
        everything: list[Optional[list[float]]] = []

        def show(name: str, runs: list[Optional[list[float]]]) -> None:
            done = [run for run in runs if run]
            means = (mean([run[at] * (1 if at == 2 else 1000) for run in done]) for at in range(5))
            row(name, f"{len(done)} of {len(runs)}", *means)

        for group in LARGE_GROUPS + PAPER_GROUPS + HARD_GROUPS:
            runs = [self.certified(case) for case in self.cases(group)]
            show(label(group), runs)
            everything += runs
        show("All", everything)


def mean(values: Sequence[float]) -> Optional[float]:
    return statistics.geometric_mean(values) if values else None


def label(group: tuple[str, int]) -> str:
    return f"{group[0]}, {group[1]}"


def row(*cells: object) -> None:
    def shown(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:,.{0 if cell >= 100 else 1 if cell >= 3 else 2}f}"
        return "" if cell is None else str(cell)

    print("|", " | ".join(map(shown, cells)), "|", flush=True)


def table(*heads: str) -> None:
    row(*heads)
    print("|---|" + "--:|" * (len(heads) - 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=["nodes", "speed", "ablation", "threads", "certify"])
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--rtc", help="the program of CBSH2-RTC")
    parser.add_argument("--chbp", help="the program of CBSH2-RTC-CHBP")
    parser.add_argument("--program", default=os.path.join(os.path.dirname(__file__), "../../build/bin/bnb-cbs"))
    parser.add_argument("--limit", type=float, default=10, help="seconds a run (10)")
    parser.add_argument("--first", type=int, default=1, help="the first scenario's number (1)")
    parser.add_argument("--scenarios", type=int, default=15, help="scenarios a group (15)")
    options = parser.parse_args()
    getattr(Bench(options), options.mode)()


if __name__ == "__main__":
    main()
