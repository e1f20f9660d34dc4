from solskin.cli import main

main()
