"""The names of the columns and roles in the files that `solve` and `rank` write."""

ROLE = "role"
RANK = "rank"
WORTH = "worth"
CRITICAL = "critical"
RANKED = "ranked"
PROTECTED = "protected"
REMAINING = "remaining"
SOURCE = "source"  # a role too
SUPPLIED = "supplied"
CUT_OFF = "cut off"
NEVER_SUPPLIED = "never supplied"
