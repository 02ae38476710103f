from fsrun.cli.main import main

main()
