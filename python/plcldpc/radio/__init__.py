"""Moving files and test packets through the modem, by radio or by sample file."""
