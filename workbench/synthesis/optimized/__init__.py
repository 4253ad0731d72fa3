"""The optimised method: what was asked, at the least loss, on the hardware's own steps."""
