"""The `bus` and `repairable` workloads as one would write them in SimPy: a process for each unit, and counters."""
import json
import random
import sys
import time

import simpy

GROUPS = [(16, 1e-4), (16, 1e-4), (8, 5e-5)]


def replica(repairable):
    env = simpy.Environment()
    working = [count for count, _ in GROUPS]
    need = 15 if repairable else 12
    end = env.timeout(10000 if repairable else 2000)
    failed = env.event()

    def is_up():
        return working[0] >= need and working[1] >= need and working[2] >= 1

    def unit(group, rate):
        while True:
            yield env.timeout(random.expovariate(rate))
            working[group] -= 1
            if not repairable:
                if not is_up() and not failed.triggered:
                    failed.succeed()
                return
            yield env.timeout(random.expovariate(1e-2))
            working[group] += 1

    for group, (count, rate) in enumerate(GROUPS):
        for _ in range(count):
            env.process(unit(group, rate))
    env.run(end | failed)
    return is_up()


random.seed(1)
replicas = int(sys.argv[2])
survived = sum(replica(sys.argv[1] == "repairable") for _ in range(replicas))
print(json.dumps({"estimate": survived / replicas, "replicas": replicas, "cpuSeconds": time.process_time()}))
