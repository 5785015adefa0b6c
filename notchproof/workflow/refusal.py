"""After a run is refused, the last run's verdicts must not pass for those of the present config."""

import contextlib
import datetime
from collections.abc import Iterator
from pathlib import Path

from notchproof.errors import BadInput, Unfinished
from notchproof.inputs.config_file import result_folder
from notchproof.report.out_of_date import MARKERS
from notchproof.workflow.folder import Folder
from notchproof.workflow.lock import Lock


@contextlib.contextmanager
def marking_if_refused(config: Path, out: Path | None) -> Iterator[None]:
    """Marks the reports, and keeps all that they hold. The next run writes them anew."""
    try:
        yield
    except BadInput as refusal:
        why = f"A later run, on {datetime.date.today()}, was refused: {refusal}"
        # The refusal is the one message, even if the folder is in use or cannot be written.
        with contextlib.suppress(BadInput, Unfinished, OSError):
            _mark(Folder(out or result_folder(config)), why)
        raise


def _mark(folder: Folder, why: str) -> None:
    if folder.state.is_dir():
        with Lock(folder.state):
            texts = {name: content.decode() for name, content in folder.unedited(MARKERS).items()}
            folder.publish(
                {name: MARKERS[name](text, why).encode() for name, text in texts.items()}
            )
