"""The words for yes and no in attributes and in the columns of tables."""

_YES = {"true", "yes", "y", "x", "1", "1.0", "1,0"}
_NO = {"false", "no", "n", "0", "0.0", "0,0", "", "none", "nan"}


def truth(value: object) -> bool | None:
    """Whether a value says yes. A missing value says no, and None means that it says neither."""
    word = str(value).strip().lower()
    if word in _YES:
        return True
    return False if word in _NO else None
