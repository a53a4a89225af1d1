"""The names of the columns and roles in the files that `solve` and `rank` write."""

ROLE, RANK, WORTH = "role", "rank", "worth"
CRITICAL, RANKED, PROTECTED, REMAINING = "critical", "ranked", "protected", "remaining"
SOURCE = "source"  # a role too
SUPPLIED, CUT_OFF, NEVER_SUPPLIED = "supplied", "cut off", "never supplied"
