import sys
from argparse import Namespace

from notchproof.api.profiles import crack_line_stress
from notchproof.cli.words import check_new_picture, specimen_and_settings


def run(arguments: Namespace) -> int:
    specimen, settings = specimen_and_settings(arguments.words)
    check_new_picture(arguments.plot)
    try:
        profile = crack_line_stress(specimen, **settings)
    except ArithmeticError as error:
        print(f"notchproof: {error}", file=sys.stderr)
        return 1
    if arguments.plot:
        profile.plot(arguments.plot)
    print(profile.to_csv(), end="")
    if not profile.converged:
        print("Verification failed: the errors are wider than accuracy allows.", file=sys.stderr)
    return 0 if profile.converged else 1
