from gazettal.cli import main

main()
