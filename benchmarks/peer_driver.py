"""Runs inside the peer's own environment: a grammar and inputs in, their timings out, as JSON."""

import json
import sys
from importlib import import_module
from time import process_time


def main() -> None:
    task = json.load(sys.stdin)
    peer = import_module("dynamicsyntax")
    began = process_time()
    parser = peer.icp(task["grammar"])
    load = (process_time() - began) * 1000
    timings = []
    for speaker, sentence in task["inputs"]:
        began = process_time()
        result = parser.parse(sentence, speaker=speaker)
        timings.append([(process_time() - began) * 1000, result.ok])
    print(json.dumps({"load": load, "timings": timings}))


if __name__ == "__main__":
    main()
