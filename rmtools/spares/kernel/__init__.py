"""The compiled event loop of `spares simulate`."""
