import sys

from labcalc.cli import main

sys.exit(main())
