"""`python -m app` is `dsw`."""

from app.cli import main

main()
