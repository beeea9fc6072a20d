from goosesim.cli import main

main()
