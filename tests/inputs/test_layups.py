"""A layup that is plain is read, and one that is not is refused."""

import pytest

from notchproof import BadInput
from notchproof.meshes.specimens.base.layup import written


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("[0 90]s", "[0/90]s"),
        ("[0° +45° -45°] 2s", "[0/45/-45/0/45/-45]s"),
        ("[(±45) 0_2]s", "[45/-45/0/0]s"),
        ("[0, 90]s", "[0/90]s"),
        ("[(0,90)/± 45]s", "[0/90/45/-45]s"),
        ("[0/22,5]s", "[0/22.5]s"),
        ("[0; 22,5]s", "[0/22.5]s"),
        (["0/22", "5/22", "5/0"], "[0/22.5]s"),  # as YAML cuts [0/22,5/22,5/0]
    ],
)
def test_plain(typed, meant):
    assert written(typed) == meant


@pytest.mark.parametrize(
    "typed",
    [
        "[02/±45]s",
        "[0/902]s",
        "[0 2/90]s",
        "[15²/90]s",
        "[22,5]s",
        "[0,22,5]s",
        "[0/11,25]s",
        "[(0/90)0/45]s",
    ],
)
def test_not_plain(typed):
    with pytest.raises(BadInput, match=r"is ambiguous|is no layup"):
        written(typed)
