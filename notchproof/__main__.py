import sys

from notchproof.cli.main import main

sys.exit(main())
