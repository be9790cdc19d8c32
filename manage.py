#!/usr/bin/env python
from gazettal.cli import main

if __name__ == "__main__":
    main()
