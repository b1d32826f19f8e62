from rcsym.cli.main import run

run()
