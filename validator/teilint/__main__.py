from teilint.cli import run

run()
