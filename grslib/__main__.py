import sys

from grslib.workbook.cli import main

if __name__ == "__main__":
    sys.exit(main())
