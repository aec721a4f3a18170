"""Running a test suite, and comparing what two grammars make of it."""
