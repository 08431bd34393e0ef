from zrpsym.cli.app import main

main()
