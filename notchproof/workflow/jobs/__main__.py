"""python -m notchproof.workflow.jobs RULE OUTPUT, in the result folder's `.notchproof/`."""

import gc
import importlib
import os
import sys
import time
import traceback
from pathlib import Path

from notchproof.errors import BadInput
from notchproof.threads import ONE_THREAD
from notchproof.workflow.job_list import JobList
from notchproof.workflow.lock import end_with_the_run


def main(rule: str, output: str) -> None:
    end_with_the_run()
    os.environ.update(ONE_THREAD)  # before NumPy is imported
    state, started = Path.cwd(), time.perf_counter()
    try:
        # What the imports make is never garbage. Searching it would slow the start and the exit.
        gc.disable()
        job = importlib.import_module(f"notchproof.workflow.jobs.{rule}")
        gc.freeze()
        gc.enable()
        job.run(state, JobList.read(state), state / output)
        print(f"{rule} took {time.perf_counter() - started:.2f} s", file=sys.stderr)
    except BadInput as error:
        print(f"refused: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        print(f"stopped: {error or type(error).__name__}", file=sys.stderr)
        traceback.print_exc()
        sys.exit(3)


if __name__ == "__main__":
    main(*sys.argv[1:])
