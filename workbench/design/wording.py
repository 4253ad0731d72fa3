"""Numbers as people read them."""


def counted(count: int, noun: str = "element") -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def true_minus(text: str) -> str:
    """For numbers that are shown. Files, and users' own text, keep their hyphens."""
    return text.replace("-", "−")


def signed(value: float, digits: int | None = None) -> str:
    """A number with a true minus sign, and never a negative zero."""
    return true_minus(f"{value + 0.0:.6g}" if digits is None else f"{round(value, digits) + 0.0:.{digits}f}")
