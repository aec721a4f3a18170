"""Long work runs in processes of its own, so that pages stay quick and it can be ended."""
