"""What both methods use: results and their files, diagnostics, surrogates and parallel tasks."""
