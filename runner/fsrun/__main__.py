from fsrun.cli.app import main

main()
