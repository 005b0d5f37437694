"""Showing users' text, such as the name of a file, as text."""


def printable(text: object) -> str:
    """Escape what would break the line or steer the terminal, and bytes that are not text."""
    return "".join(
        letter if letter.isprintable() or letter in "\xa0\u202f\u3000" else ascii(letter)[1:-1]
        for letter in str(text)
    )
