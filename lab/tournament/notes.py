"""Old names of what is in `standings`."""

# FORWARDER: notes.count_lists, shares_taken -> standings; changes -> standings.old_rules_warnings
from mspacbot.lab.tournament import standings

changes = standings.old_rules_warnings
count_lists = standings.count_lists
shares_taken = standings.shares_taken
